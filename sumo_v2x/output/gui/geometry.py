"""Outlines in the plane, for the map and the legend alike."""

import math
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise

from sumolib import geomhelper
from sumolib.geomhelper import angleTo2D, move2side, polyLength, positionAtShapeOffset, rotationAtShapeOffset

from sumo_v2x.network.roads import Point

Outline = tuple[Point, ...]

_CAR = ((1.15, 0.0), (0.45, 0.62), (-0.9, 0.62), (-0.9, -0.62), (0.45, -0.62))


def placed(outline: Iterable[Point], origin: Point, angle: float, scale: float = 1.0) -> Outline:
    """The outline scaled, turned anticlockwise by `angle` radians, and moved to `origin`."""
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
    curve = []
    for step in range(33):  # a cubic Bézier curve
        t, s = step / 32, 1 - step / 32
        x = 3 * s * s * t * (span / 4 - flare) + 3 * s * t * t * (3 * span / 4 + flare) + t**3 * span
        curve.append((x, 4 * rise * s * t))
    points = placed(curve, start, angleTo2D(start, end))
    return tuple(point for point in points if min(math.dist(point, start), math.dist(point, end)) >= clearance)


def arrow(path: Sequence[Point], width: float) -> Outline:
    """The outline of an arrow that follows a path."""
    tip = path[-1]
    neck, _ = along(path, polyLength(path) - 3.2 * width)
    shaft = [*(point for point in path if math.dist(point, tip) > 3.6 * width), neck]
    left_barb, right_barb = placed(((0.0, 1.8 * width), (0.0, -1.8 * width)), neck, angleTo2D(neck, tip))
    return (*move2side(shaft, -width / 2), left_barb, tip, right_barb, *reversed(move2side(shaft, width / 2)))


def nearest_part(centre: Point, radius: float, others: Iterable[Point]) -> Outline:
    """The part of a disc that is nearer to its centre than to any of the others."""
    near = [other for other in others if 0 < math.dist(centre, other) < 2 * radius]
    outline = []
    for x, y in disc((0.0, 0.0), 1.0, 120):
        reach = radius
        for other in near:
            dx, dy = other[0] - centre[0], other[1] - centre[1]
            towards = x * dx + y * dy
            if towards > 0:
                reach = min(reach, (dx * dx + dy * dy) / (2 * towards))
        outline.append((centre[0] + reach * x, centre[1] + reach * y))
    return tuple(outline)


def along(path: Sequence[Point], distance: float) -> tuple[Point, float]:
    """The point at this distance along a path, and the heading there. Past the end, it is the end."""
    heading = rotationAtShapeOffset(path, max(0.0, distance))
    return positionAtShapeOffset(path, max(0.0, distance)), angleTo2D(*path[-2:]) if heading is None else heading


def onward_from(path: Sequence[Point], point: Point) -> Outline:
    """The rest of a path from where it comes nearest to a point."""
    distance = geomhelper.polygonOffsetWithMinimumDistanceToPoint(point, path)
    index, _ = geomhelper.indexAtShapeOffset(path, distance)
    return (along(path, distance)[0], *path[-1 if index is None else index + 1 :])


def bends(path: Sequence[Point], least: float = 0.15) -> list[Point]:
    """The points where a path turns by more than `least` radians."""
    return [
        point
        for before, point, after in zip(path, path[1:], path[2:], strict=False)
        if abs(math.remainder(angleTo2D(point, after) - angleTo2D(before, point), math.tau)) > least
    ]


def dotted(path: Sequence[Point], spacing: float) -> Iterator[Point]:
    """Points along a path, about `spacing` apart. A very long piece gets no more than 200."""
    for start, end in pairwise(path):
        count = min(200, math.ceil(math.dist(start, end) / spacing))
        for index in range(count):
            yield start[0] + (end[0] - start[0]) * index / count, start[1] + (end[1] - start[1]) * index / count
