"""Line of sight, looked up in a picture of the city that says of each pixel whether it is open or built up."""

import math
from collections.abc import Iterable, Sequence
from functools import cache
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sumo_v2x.network.roads import Floats, Point

NARROWEST_CORRIDOR_M = 20.0  # wall to wall, as the paper's streets
FINEST_PIXEL_M = 1.0
MOST_PIXELS = 100_000_000  # a map of more than 100 km² gets larger pixels
# Between the points of a line that are looked at. A thinner corner may go unseen, and a house is thinner than a block.
STREETS_STRIDE_M, BUILDINGS_STRIDE_M = 6.0, 3.0
HALF_LANE_M = 1.6
RAYS = 720  # round an RSU, for its coverage
_PIECE_M = 30.0  # short pieces keep a diagonal street from filling its whole box
_STRIP = 64  # columns, for the same reason

Places = NDArray[np.complex128]  # x + iy


class SightGrid:
    """The pixel `open[column, row]` begins at `origin + pixel_m * (column + 1j * row)`.

    The picture's rim stands for all that lies beyond the map.
    """

    def __init__(
        self, streets: Iterable[tuple[Sequence[Point], float]], buildings: Sequence[Floats] | None = None
    ) -> None:
        """Takes each street's centre line and paved width in metres. A line of one point is a round place.

        With `buildings`, as outlines, all else is open. Without them, all that is not street is taken as built up.
        """
        pieces = [
            (complex(*start), complex(*end), width_m / 2)
            for line, width_m in streets
            for start, end in pairwise(line if len(line) > 1 else [*line, *line])
        ]
        if buildings is None:
            self._guess_from(pieces)
        else:
            self._draw(buildings, pieces)

    def in_sight(self, here: Places, there: Places) -> NDArray[np.bool_]:
        """For each pair of places, whether the straight line between them is open.

        It looks at the middle of each line, then at the quarters, and so on, as most lines are soon found blocked.
        """
        start, end = self._in_pixels(here), self._in_pixels(there)
        x, y, way_x, way_y = np.array([start.real, start.imag, (end - start).real, (end - start).imag], np.float32)
        longest_m = np.abs(there - here).max(initial=0.0)
        clear, parts = np.arange(len(start)), 1
        while longest_m / parts > self.stride_m:
            parts *= 2
            shares = np.arange(1, parts, 2, dtype=np.float32)[:, None] / parts
            columns, rows = x[clear] + shares * way_x[clear], y[clear] + shares * way_y[clear]
            clear = clear[self._is_open(columns, rows).all(axis=0)]
        seen = np.zeros(len(start), bool)
        seen[clear] = True
        return seen

    def sees(self, here: Point, there: Point) -> bool:
        """`in_sight` for one pair, without the cost of arrays."""
        start, end = ((complex(*point) - self.origin) / self.pixel_m for point in sorted((here, there)))
        x, y, way_x, way_y = start.real, start.imag, end.real - start.real, end.imag - start.imag
        halvings = math.ceil(math.log2(max(1.0, math.dist(here, there) / self.stride_m)))
        (columns, rows), is_open = self.open.shape, self.open.item
        for share in _shares(halvings):
            column, row = x + share * way_x, y + share * way_y
            if not (is_open(int(column), int(row)) if 0 <= column < columns and 0 <= row < rows else is_open(0, 0)):
                return False
        return True

    def coverage(self, position: Point, in_sight_m: float, out_of_sight_m: float) -> tuple[Point, ...]:
        """The outline of what a radio there reaches: `out_of_sight_m` all round, and up to `in_sight_m` in the open."""
        headings = np.exp(2j * np.pi * np.arange(RAYS) / RAYS)
        step_m = max(self.pixel_m, in_sight_m / 1000)
        distances_m = np.arange(step_m, in_sight_m, step_m)
        clear = self.is_open(complex(*position) + headings[:, None] * distances_m)
        blocked_at_m = np.where(clear, in_sight_m, distances_m).min(axis=1, initial=in_sight_m)
        outline = complex(*position) + headings * np.maximum(blocked_at_m, out_of_sight_m)
        return tuple((point.real, point.imag) for point in outline.tolist())

    def is_open(self, places: Places) -> NDArray[np.bool_]:
        pixels = self._in_pixels(places)
        return self._is_open(pixels.real, pixels.imag)

    def fill(self, shape: Any, is_open: bool) -> None:
        """Sets the pixels whose centres lie in a shapely geometry, but for the rim."""
        import shapely

        west, south, east, north = shape.bounds
        columns = self._covered(west, east, axis=0)
        for first in range(columns.start, columns.stop, _STRIP):
            strip = range(first, min(first + _STRIP, columns.stop))
            x = self.origin.real + (np.arange(strip.start, strip.stop) + 0.5) * self.pixel_m
            part = shape
            if len(columns) > _STRIP:
                part = shapely.make_valid(shape) & shapely.box(x[0] - 1, south, x[-1] + 1, north)
            rows = range(0) if part.is_empty else self._covered(part.bounds[1], part.bounds[3], axis=1)
            y = self.origin.imag + (np.arange(rows.start, rows.stop) + 0.5) * self.pixel_m
            inside = shapely.contains_xy(shape, x[:, None], y)
            self.open[strip.start : strip.stop, rows.start : rows.stop][inside] = is_open

    def _guess_from(self, pieces: list[tuple[complex, complex, float]]) -> None:
        corridors = [(start, end, max(radius_m, NARROWEST_CORRIDOR_M / 2)) for start, end, radius_m in pieces]
        ends = np.array([(start, end) for start, end, _ in corridors])
        self._lay_out(ends, margin_m=max(radius_m for _, _, radius_m in corridors))
        self.stride_m = STREETS_STRIDE_M
        for corridor in corridors:
            self._open_street(*corridor)

    def _draw(self, buildings: Sequence[Floats], pieces: list[tuple[complex, complex, float]]) -> None:
        corners = np.concatenate(buildings) if buildings else np.zeros((1, 2))
        self._lay_out(corners[:, 0] + 1j * corners[:, 1], margin_m=0.0)
        self.open[:] = True
        self.stride_m = BUILDINGS_STRIDE_M if buildings else math.inf
        if not buildings:
            return
        import shapely

        building_of_corner = np.repeat(np.arange(len(buildings)), [len(outline) for outline in buildings])
        shapes = shapely.polygons(shapely.linearrings(corners, indices=building_of_corner))
        for shape in shapes:
            self.fill(shape, is_open=False)
        # A road that leads through or under a building is open along its length, or its vehicles would be blind.
        ends = np.array([(start.real, start.imag, end.real, end.imag) for start, end, _ in pieces]).reshape(-1, 2, 2)
        outer_lane_m = np.array([max(0.0, radius_m - HALF_LANE_M) for _, _, radius_m in pieces])
        covered, _ = shapely.STRtree(shapes).query(shapely.linestrings(ends), "dwithin", outer_lane_m)
        for index in np.unique(covered):
            start, end, radius_m = pieces[index]
            self._open_street(start, end, max(radius_m, outer_lane_m[index] + self.pixel_m))

    def _lay_out(self, places: Places, margin_m: float) -> None:
        """Makes a picture, all built up, that holds these places with a margin and a rim."""
        width_m, height_m = np.ptp(places.real) + 2 * margin_m, np.ptp(places.imag) + 2 * margin_m
        self.pixel_m: float = max(FINEST_PIXEL_M, math.sqrt(width_m * height_m / MOST_PIXELS))
        self.origin = complex(complex(places.real.min(), places.imag.min()) - (margin_m + 2 * self.pixel_m) * (1 + 1j))
        self.open = np.zeros((int(width_m / self.pixel_m) + 5, int(height_m / self.pixel_m) + 5), bool)

    def _in_pixels(self, places: Places) -> Places:
        return (places - self.origin) * (1 / self.pixel_m)

    def _is_open(self, x: NDArray[np.floating], y: NDArray[np.floating]) -> NDArray[np.bool_]:
        """Takes places in pixels."""
        columns, rows = self.open.shape
        return self.open.take(x.clip(0, columns - 1).astype(np.int32) * rows + y.clip(0, rows - 1).astype(np.int32))

    def _covered(self, low_m: float, high_m: float, axis: int) -> range:
        """The columns or rows between two coordinates, less the rim."""
        origin_m = self.origin.imag if axis else self.origin.real
        first, last = (int((at_m - origin_m) / self.pixel_m) for at_m in (low_m, high_m))
        first = max(first, 1)
        return range(first, max(first, min(last + 1, self.open.shape[axis] - 1)))

    def _open_street(self, start: complex, end: complex, radius_m: float) -> None:
        """Opens the pixels whose centres lie within `radius_m` of a straight piece of centre line."""
        first, way = (start - self.origin) / self.pixel_m, (end - start) / self.pixel_m
        parts = 1 + int(min(abs((end - start).real), abs((end - start).imag)) / _PIECE_M)
        for part in range(parts):
            self._open_piece(first + way * part / parts, way / parts, radius_m / self.pixel_m)

    def _open_piece(self, start: complex, way: complex, radius: float) -> None:
        """All three are in pixels."""
        end, (columns, rows) = start + way, self.open.shape
        left, right = int(min(start.real, end.real) - radius), int(max(start.real, end.real) + radius) + 1
        low, high = int(min(start.imag, end.imag) - radius), int(max(start.imag, end.imag) + radius) + 1
        left, right, low, high = max(left, 0), min(right, columns), max(low, 0), min(high, rows)
        if left >= right or low >= high:
            return
        x, y = np.arange(left, right)[:, None] + (0.5 - start.real), np.arange(low, high) + (0.5 - start.imag)
        if way:  # measure from the nearest point of the line
            inverse = way / abs(way) ** 2
            share = np.minimum(np.maximum(x * inverse.real + y * inverse.imag, 0.0), 1.0)
            x, y = x - share * way.real, y - share * way.imag
        self.open[left:right, low:high] |= x * x + y * y <= radius * radius


@cache
def _shares(halvings: int) -> tuple[float, ...]:
    """The middle, the quarters, the eighths and so on."""
    return tuple(odd / 2**level for level in range(1, halvings + 1) for odd in range(1, 2**level, 2))
