"""Outlines in the plane, for the map and the legend alike."""

import math
from collections.abc import Iterable, Sequence
from itertools import pairwise
from operator import mul

from sumo_v2x.network.roads import Point

Outline = tuple[Point, ...]

_CAR = ((1.15, 0.0), (0.45, 0.62), (-0.9, 0.62), (-0.9, -0.62), (0.45, -0.62))


def heading(start: Point, end: Point) -> float:
    """In radians, anticlockwise from east."""
    return math.atan2(end[1] - start[1], end[0] - start[0])


def placed(outline: Iterable[Point], origin: Point, angle: float, scale: float = 1.0) -> Outline:
    cos, sin = scale * math.cos(angle), scale * math.sin(angle)
    return tuple((origin[0] + x * cos - y * sin, origin[1] + x * sin + y * cos) for x, y in outline)


def disc(centre: Point, radius: float, corners: int = 24) -> Outline:
    angles = (math.tau * index / corners for index in range(corners))
    return placed(((math.cos(angle), math.sin(angle)) for angle in angles), centre, 0.0, radius)


def car(centre: Point, angle: float, size: float) -> Outline:
    return placed(_CAR, centre, angle, size)


def bow(start: Point, end: Point, rise: float, clearance: float = 0.0) -> Outline:
    """A curve that keeps clear of both ends, on the left if `rise` is positive. Between near ends it is a loop."""
    span = math.dist(start, end)
    flare = max(0.0, abs(rise) - span / 2)
    xs, ys = (0.0, span / 4 - flare, 3 * span / 4 + flare, span), (0.0, 4 * rise / 3, 4 * rise / 3, 0.0)
    curve = []
    for share in (index / 32 for index in range(33)):
        weights = [math.comb(3, power) * share**power * (1 - share) ** (3 - power) for power in range(4)]
        curve.append((sum(map(mul, weights, xs)), sum(map(mul, weights, ys))))
    points = placed(curve, start, heading(start, end))
    return tuple(point for point in points if min(math.dist(point, start), math.dist(point, end)) >= clearance)


def arrow(path: Sequence[Point], width: float) -> Outline:
    tip = path[-1]
    neck, _ = along(path, max(0.0, 1 - 3.2 * width / length(path)))
    shaft = [*(point for point in path if math.dist(point, tip) > 3.6 * width), neck]
    left_barb, right_barb = placed(((0.0, 1.8 * width), (0.0, -1.8 * width)), neck, heading(neck, tip))
    return (*to_the_right(shaft, -width / 2), left_barb, tip, right_barb, *reversed(to_the_right(shaft, width / 2)))


def nearest_part(centre: Point, radius: float, others: Iterable[Point]) -> Outline:
    """The part of a disc that is nearer to its centre than to any of the others."""
    near = [other for other in others if 0 < math.dist(centre, other) < 2 * radius]
    outline = []
    for x, y in disc((0.0, 0.0), 1.0, 120):
        reach = radius
        for other in near:
            dx, dy = other[0] - centre[0], other[1] - centre[1]
            if (towards := x * dx + y * dy) > 0:
                reach = min(reach, (dx * dx + dy * dy) / (2 * towards))
        outline.append((centre[0] + reach * x, centre[1] + reach * y))
    return tuple(outline)


def length(path: Sequence[Point]) -> float:
    return sum(math.dist(start, end) for start, end in pairwise(path))


def along(path: Sequence[Point], share: float) -> tuple[Point, float]:
    """The point that lies this share of the way along a path, and the heading there."""
    left = share * length(path)
    for start, end in pairwise(path):
        if 0 < (piece := math.dist(start, end)) >= left:
            return placed([(left, 0.0)], start, heading(start, end))[0], heading(start, end)
        left -= piece
    return path[-1], heading(path[-2], path[-1])


def bends(path: Sequence[Point], least: float = 0.15) -> list[Point]:
    """The points where a path turns by more than `least` radians."""
    return [
        point
        for before, point, after in zip(path, path[1:], path[2:], strict=False)
        if abs(math.remainder(heading(point, after) - heading(before, point), math.tau)) > least
    ]


def to_the_right(path: Sequence[Point], distance: float) -> Outline:
    before, after = (path[0], *path[:-1]), (*path[1:], path[-1])
    return tuple(
        placed([(0.0, -distance)], point, heading(start, end))[0]
        for start, point, end in zip(before, path, after, strict=True)
    )
