"""Line of sight for many pairs at once. As in `sight`, whatever is not street is taken as built up."""

import math
from collections.abc import Iterable, Sequence
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from sumo_v2x.network.roads import Point
from sumo_v2x.network.sight import NARROWEST_CORRIDOR_M

FINEST_PIXEL_M = 1.0
MOST_PIXELS = 100_000_000  # a map of more than 100 km² gets larger pixels
STRIDE_M = 6.0  # between the points that are looked at; a thinner corner may go unseen
_PIECE_M = 50.0  # short pieces keep a diagonal street from filling its whole box


class SightGrid:
    """The open space of a city as a picture, which says of each pixel whether it is street."""

    def __init__(self, streets: Iterable[tuple[Sequence[Point], float]]) -> None:
        """Takes each street's centre line and paved width in metres. A line of one point is a round open place."""
        pieces = [
            (complex(*start), complex(*end), max(width_m, NARROWEST_CORRIDOR_M) / 2)
            for line, width_m in streets
            for start, end in pairwise([line[0], *line])
        ]
        ends = np.array([end for _, end, _ in pieces])
        margin_m = max(radius_m for _, _, radius_m in pieces)
        width_m, height_m = np.ptp(ends.real) + 2 * margin_m, np.ptp(ends.imag) + 2 * margin_m
        self._pixel_m = max(FINEST_PIXEL_M, math.sqrt(width_m * height_m / MOST_PIXELS))
        # A rim of built-up pixels stands for all that lies beyond the map.
        self._origin = complex(ends.real.min(), ends.imag.min()) - (margin_m + 2 * self._pixel_m) * (1 + 1j)
        self._open = np.zeros((int(width_m / self._pixel_m) + 5, int(height_m / self._pixel_m) + 5), bool)
        for start, end, radius_m in pieces:
            stops = np.linspace(start, end, 2 + int(abs(end - start) / _PIECE_M), dtype=np.complex128)
            for first, last in pairwise(self._in_pixels(stops)):
                self._paint(first, last, radius_m / self._pixel_m)

    def in_sight(self, here: NDArray[np.complex128], there: NDArray[np.complex128]) -> NDArray[np.bool_]:
        """For each pair of places x + iy, whether the straight line between them stays within the streets.

        It looks at the middle of each line, then at the quarters, and so on, as most lines are soon found blocked.
        """
        start, end = self._in_pixels(here), self._in_pixels(there)
        x, y, way_x, way_y = np.array([start.real, start.imag, (end - start).real, (end - start).imag], np.float32)
        longest_m = np.abs(there - here).max(initial=0.0)
        clear, parts = np.arange(len(start)), 1
        while longest_m / parts > STRIDE_M:
            parts *= 2
            shares = np.arange(1, parts, 2, dtype=np.float32)[:, None] / parts
            columns, rows = x[clear] + shares * way_x[clear], y[clear] + shares * way_y[clear]
            pixels = columns.astype(np.int32) * self._open.shape[1] + rows.astype(np.int32)
            clear = clear[self._open.take(pixels).all(axis=0)]
        seen = np.zeros(len(start), bool)
        seen[clear] = True
        return seen

    def _in_pixels(self, places: NDArray[np.complex128]) -> NDArray[np.complex128]:
        pixels, (columns, rows) = (places - self._origin) * (1 / self._pixel_m), self._open.shape
        pixels.real.clip(0, columns - 1, out=pixels.real)
        pixels.imag.clip(0, rows - 1, out=pixels.imag)
        return pixels

    def _paint(self, start: complex, end: complex, radius: float) -> None:
        """Opens the pixels whose centres lie within `radius` of a straight piece of centre line."""
        left, right = int(min(start.real, end.real) - radius), int(max(start.real, end.real) + radius) + 1
        low, high = int(min(start.imag, end.imag) - radius), int(max(start.imag, end.imag) + radius) + 1
        offset = np.arange(left, right)[:, None] + 1j * np.arange(low, high) + (0.5 + 0.5j) - start
        share = (offset / (end - start)).real.clip(0, 1) if end != start else 0.0
        self._open[left:right, low:high] |= np.abs(offset - share * (end - start)) <= radius
