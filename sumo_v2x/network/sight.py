"""Line of sight on a road net that has no buildings: whatever is not street is taken as built up."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from math import ceil, dist, inf, sqrt
from typing import NamedTuple

from sumo_v2x.network.roads import Point
from sumo_v2x.network.sight_grid import NARROWEST_CORRIDOR_M

_TILE_M = 40.0
_STRIDE_M = 0.01  # carries the walk past a corridor's edge; a thinner wall goes unseen


class _Corridor(NamedTuple):
    """All points within `radius_m` of a straight piece of centre line that starts at (x, y)."""

    x: float
    y: float
    heading_x: float
    heading_y: float
    length_m: float
    radius_m: float


class StreetMap:
    """The open space of a city: a corridor with round ends along each street."""

    def __init__(self, streets: Iterable[tuple[Sequence[Point], float]]) -> None:
        """Take each street's centre line and paved width in metres. A line of one point is a round open place."""
        self._tiles: dict[tuple[int, int], list[_Corridor]] = defaultdict(list)
        for line, width_m in streets:
            radius_m = max(width_m, NARROWEST_CORRIDOR_M) / 2
            for start, end in pairwise(line) if len(line) != 1 else [(line[0], line[0])]:
                corridor = _Corridor(*start, *_heading(start, end), dist(start, end), radius_m)
                for tile in set(_tiles_under(corridor)):
                    self._tiles[tile].append(corridor)

    def in_sight(self, a: Point, b: Point) -> bool:
        """Whether the straight line from a to b, ends included, stays within the streets."""
        a, b = min(a, b), max(a, b)  # one direction for both orders, so that rounding cannot tell them apart
        heading_x, heading_y = _heading(a, b)
        length_m = dist(a, b)
        walked_m = 0.0
        while True:
            x, y = a[0] + walked_m * heading_x, a[1] + walked_m * heading_y
            free_m = -inf
            for corridor in self._tiles.get((int(x // _TILE_M), int(y // _TILE_M)), ()):
                free_m = max(free_m, _free_run_m(corridor, x, y, heading_x, heading_y))
                if walked_m + free_m >= length_m:
                    return True
            if free_m < 0:
                return False
            walked_m = min(walked_m + free_m + _STRIDE_M, length_m)


def _heading(start: Point, end: Point) -> Point:
    length_m = dist(start, end)
    return ((end[0] - start[0]) / length_m, (end[1] - start[1]) / length_m) if length_m else (1.0, 0.0)


def _tiles_under(corridor: _Corridor) -> Iterator[tuple[int, int]]:
    """Every tile that the corridor may touch, with repeats. Short pieces keep a diagonal from filling its whole box."""
    x, y, heading_x, heading_y, length_m, radius_m = corridor
    pieces = max(1, ceil(length_m / (2 * _TILE_M)))
    step_x, step_y = heading_x * length_m / pieces, heading_y * length_m / pieces
    reach_x, reach_y = abs(step_x) / 2 + radius_m, abs(step_y) / 2 + radius_m
    for piece in range(pieces):
        middle_x, middle_y = x + (piece + 0.5) * step_x, y + (piece + 0.5) * step_y
        for column in range(int((middle_x - reach_x) // _TILE_M), int((middle_x + reach_x) // _TILE_M) + 1):
            for row in range(int((middle_y - reach_y) // _TILE_M), int((middle_y + reach_y) // _TILE_M) + 1):
                yield column, row


def _free_run_m(corridor: _Corridor, x: float, y: float, ray_x: float, ray_y: float) -> float:
    """How far a ray from (x, y) runs before it leaves the corridor; −inf if it starts outside."""
    start_x, start_y, heading_x, heading_y, length_m, radius_m = corridor
    across = (y - start_y) * heading_x - (x - start_x) * heading_y
    if abs(across) > radius_m:
        return -inf
    along = (x - start_x) * heading_x + (y - start_y) * heading_y
    beyond = -along if along < 0 else max(0.0, along - length_m)
    if beyond * beyond + across * across > radius_m * radius_m:
        return -inf

    ray_along = ray_x * heading_x + ray_y * heading_y
    ray_across = ray_y * heading_x - ray_x * heading_y
    if ray_across:
        to_wall_m = ((radius_m if ray_across > 0 else -radius_m) - across) / ray_across
        along_at_wall = along + to_wall_m * ray_along
        if 0 <= along_at_wall <= length_m:
            return to_wall_m
        leaves_by_far_end = along_at_wall > length_m
    else:
        leaves_by_far_end = ray_along > 0

    if leaves_by_far_end:
        along -= length_m
    to_nearest_m = -(along * ray_along + across * ray_across)
    half_chord_m = sqrt(max(0.0, radius_m**2 - along**2 - across**2 + to_nearest_m**2))
    return max(0.0, to_nearest_m + half_chord_m)
