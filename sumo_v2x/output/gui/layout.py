"""Finds room for labels, so that none covers another."""

import math
from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import NDArray

from sumo_v2x.network.roads import Point
from sumo_v2x.output.gui import geometry
from sumo_v2x.output.gui.camera import View
from sumo_v2x.output.gui.panel import PANEL_PX

_TILE_PX = 3
_ANCHOR_PX = 22  # what a line starts from is not in its way
_TAKEN, _CROSSING = 1e6, 100.0


class Layout:
    """All in pixels. A place is either taken, or has a cost for what a label there would hide."""

    def __init__(self, view: View) -> None:
        self._view = view
        self._cost = np.zeros((view.height_px // _TILE_PX + 1, view.width_px // _TILE_PX + 1))

    def copy(self) -> "Layout":
        other = Layout(self._view)
        other._cost = self._cost.copy()
        return other

    def spare(self, points: Iterable[Point], radius: float, cost: float = _TAKEN) -> None:
        for x, y in points:
            tiles = self._tiles((x - radius, y - radius), (2 * radius, 2 * radius))
            np.maximum(tiles, cost, out=tiles)

    def take(self, corner: Point, size: Point) -> None:
        self._tiles((corner[0] - 2, corner[1] - 2), (size[0] + 4, size[1] + 4))[:] = _TAKEN

    def place(self, corners: Sequence[Point], size: Point, tolerance: float, anchor: Point | None = None) -> int | None:
        """Takes the cheapest free place and gives its index. Each is `tolerance` dearer than the one before.

        With an `anchor`, a line will join it to the label, and should cross nothing.
        """
        costs = [self._price(corner, size) + tolerance * index for index, corner in enumerate(corners)]
        if anchor:
            costs = [
                cost + self._line_price(anchor, nearest_in(corner, size, anchor))
                for cost, corner in zip(costs, corners, strict=True)
            ]
        if min(costs) >= _TAKEN:
            return None
        best = costs.index(min(costs))
        self.take(corners[best], size)
        return best

    def _price(self, corner: Point, size: Point) -> float:
        (x, y), view = corner, self._view
        inside = PANEL_PX + 2 <= x <= view.width_px - size[0] - 2 and 2 <= y <= view.height_px - size[1] - 2
        return float(self._tiles(corner, size).sum()) if inside else _TAKEN

    def _line_price(self, start: Point, end: Point) -> float:
        span = math.dist(start, end)
        steps = ((distance, 0.0) for distance in range(_ANCHOR_PX, int(span), 2 * _TILE_PX))
        return self.path_price(geometry.placed(steps, start, geometry.heading(start, end)))

    def path_price(self, points: Iterable[Point]) -> float:
        return sum(min(float(self._tiles(point, (0, 0)).sum()), _CROSSING) for point in points)

    def _tiles(self, corner: Point, size: Point) -> NDArray[np.float64]:
        columns, rows = (
            slice(max(0, int(start // _TILE_PX)), max(0, int((start + side) // _TILE_PX) + 1))
            for start, side in zip(corner, size, strict=True)
        )
        return self._cost[rows, columns]


def nearest_in(corner: Point, size: Point, point: Point) -> Point:
    x, y = (min(max(at, start + 2), start + side - 2) for at, start, side in zip(point, corner, size, strict=True))
    return x, y


def around(anchor: Point, size: Point, gaps: Iterable[float]) -> list[Point]:
    """Upper left corners for a label near a point: at each gap, the diagonals and then the sides."""
    sides = ((1, -1), (-1, -1), (1, 1), (-1, 1), (0, -1), (0, 1), (1, 0), (-1, 0))
    return [
        (anchor[0] + dx * gap + (dx - 1) * size[0] / 2, anchor[1] + dy * gap + (dy - 1) * size[1] / 2)
        for gap in gaps
        for dx, dy in sides
    ]
