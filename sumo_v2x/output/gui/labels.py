"""Labels: text as small pictures, and room for them on the map.

sumo-gui's own text will not do: it has one size and colour for all POIs, and no known width.
"""

import importlib.util
import math
from collections.abc import Iterable, Mapping, Sequence
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from PIL import Image, ImageDraw, ImageFont

from sumo_v2x.network.roads import Point
from sumo_v2x.output.gui import geometry
from sumo_v2x.output.gui.canvas import PANEL_PX, Label, View
from sumo_v2x.output.gui.colours import INK, MUTED, PANEL, WHITE, Colour
from sumo_v2x.output.text import shortened

_OVERSAMPLING = 4
_TILE_PX = 3
_ANCHOR_PX = 22  # what a line starts from is not in its way
_TAKEN, _CROSSING = 1e6, 100.0


class Style(NamedTuple):
    ink: Colour = WHITE
    paper: Colour = WHITE
    size_px: int = 13
    bold: bool = False
    margin_px: tuple[int, int] = (7, 4)


@cache
def font(size_px: int, bold: bool = False) -> ImageFont.FreeTypeFont:
    """DejaVu Sans, which matplotlib ships, so it is there on every system."""
    package = importlib.util.find_spec("matplotlib")
    assert package and package.origin
    folder = Path(package.origin).parent / "mpl-data" / "fonts" / "ttf"
    return ImageFont.truetype(folder / ("DejaVuSans-Bold.ttf" if bold else "DejaVuSans.ttf"), size_px)


class Labels:
    """Makes each label once. sumo-gui never frees a picture, so spell numbers digit by digit."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._made: dict[tuple[str, Style], Label] = {}

    def of(self, text: str, style: Style) -> Label:
        if (text, style) not in self._made:
            self._made[text, style] = _render(text, style, self._folder / f"label{len(self._made)}.png")
        return self._made[text, style]

    def key(self, ids: Mapping[str, str]) -> Label:
        """The list of ids by their short labels. It is larger than the room that it gets, and runs off the window."""
        image = Image.new("RGB", (256, 2048), PANEL)  # powers of two, which sumo-gui draws unscaled
        draw = ImageDraw.Draw(image)
        draw.text((10, 8), "Ids of the RSUs", INK, font(12, bold=True))
        draw.text((10, 23), "R7 is the 7th in rsus.csv", MUTED, font(11))
        for row, (label, name) in enumerate(ids.items()):
            draw.text((10, 42 + 14 * row), label, INK, font(11, bold=True))
            draw.text((46, 42 + 14 * row), shortened(" ".join(name.split()), 20), INK, font(11))
        image.save(self._folder / "key.png")
        return Label(str(self._folder / "key.png"), *image.size)


def _render(text: str, style: Style, path: Path) -> Label:
    face, lines = font(style.size_px * _OVERSAMPLING, style.bold), text.split("\n")
    (across_px, down_px), line_px = style.margin_px, style.size_px + 3
    width_px = max(1, math.ceil(max(map(face.getlength, lines)) / _OVERSAMPLING) + 2 * across_px)
    height_px = len(lines) * line_px + 2 * down_px
    image = Image.new("RGB", (width_px * _OVERSAMPLING, height_px * _OVERSAMPLING), style.paper)
    for index, line in enumerate(lines):
        middle = (image.width / 2, (down_px + (index + 0.5) * line_px) * _OVERSAMPLING)
        ImageDraw.Draw(image).text(middle, line, style.ink, face, anchor="mm")
    # sumo-gui stretches any other size to a power of two, coarsely.
    width, height = (1 << math.ceil(math.log2(1.5 * side_px)) for side_px in (width_px, height_px))
    image.resize((width, height), Image.Resampling.LANCZOS).save(path)
    return Label(str(path), width_px, height_px)


class Layout:
    """Finds room for labels, in pixels. A place is either taken, or has a cost for what a label there would hide."""

    def __init__(self, view: View) -> None:
        self._view = view
        self._cost = np.zeros((view.height_px // _TILE_PX + 1, view.width_px // _TILE_PX + 1))

    def avoid(self, points: Iterable[Point], radius: float, cost: float = _TAKEN) -> None:
        """Keeps labels off these points: altogether, or as far as `cost` makes it worth while."""
        for x, y in points:
            tiles = self._tiles((x - radius, y - radius), (2 * radius, 2 * radius))
            np.maximum(tiles, cost, out=tiles)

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
        x, y = corners[best]
        self._tiles((x - 2, y - 2), (size[0] + 4, size[1] + 4))[:] = _TAKEN
        return best

    def _price(self, corner: Point, size: Point) -> float:
        (x, y), view = corner, self._view
        inside = PANEL_PX + 2 <= x <= view.right_px - size[0] - 2 and 2 <= y <= view.height_px - size[1] - 2
        return float(self._tiles(corner, size).sum()) if inside else _TAKEN

    def _line_price(self, start: Point, end: Point) -> float:
        points = geometry.dotted((start, end), 2 * _TILE_PX)
        return self.path_price(point for point in points if math.dist(point, start) >= _ANCHOR_PX)

    def path_price(self, points: Iterable[Point]) -> float:
        return sum(min(float(self._tiles(point, (0, 0)).sum()), _CROSSING) for point in points)

    def _tiles(self, corner: Point, size: Point) -> NDArray[np.float64]:
        columns, rows = (
            slice(max(0, int(start // _TILE_PX)), max(0, int((start + side) // _TILE_PX) + 1))
            for start, side in zip(corner, size, strict=True)
        )
        return self._cost[rows, columns]


def nearest_in(corner: Point, size: Point, point: Point) -> Point:
    """The point just inside a box that is nearest to `point`."""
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
