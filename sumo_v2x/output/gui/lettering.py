"""Text as small pictures. sumo-gui's own text has one size and colour for all POIs, and no known width."""

import importlib.util
import math
from collections.abc import Collection
from functools import cache
from pathlib import Path
from typing import NamedTuple

from PIL import Image, ImageDraw, ImageFont

from sumo_v2x.output.gui.colours import WHITE, Colour

LONGEST_NAME = 14
_OVERSAMPLING = 4


class Style(NamedTuple):
    ink: Colour = WHITE
    paper: Colour = WHITE
    size_px: int = 13
    bold: bool = False
    margin_px: tuple[int, int] = (7, 4)


class Plate(NamedTuple):
    file: str
    width_px: int
    height_px: int


@cache
def font(size_px: int, bold: bool = False) -> ImageFont.FreeTypeFont:
    """DejaVu Sans, which matplotlib ships, so it is there on every system."""
    package = importlib.util.find_spec("matplotlib")
    assert package and package.origin
    folder = Path(package.origin).parent / "mpl-data" / "fonts" / "ttf"
    return ImageFont.truetype(folder / ("DejaVuSans-Bold.ttf" if bold else "DejaVuSans.ttf"), size_px)


class Plates:
    """sumo-gui never frees a picture, so texts must come from a small set: spell numbers digit by digit."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._made: dict[tuple[str, Style], Plate] = {}

    def of(self, text: str, style: Style) -> Plate:
        if (text, style) not in self._made:
            self._made[text, style] = _render(text, style, self._folder / f"plate{len(self._made)}.png")
        return self._made[text, style]


def _render(text: str, style: Style, path: Path) -> Plate:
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
    return Plate(str(path), width_px, height_px)


def shortened(name: str, longest: int = LONGEST_NAME) -> str:
    """Keeps both ends: joined junctions all start with `cluster_`."""
    name = " ".join(name.split())
    head = longest // 3
    return name if len(name) <= longest else f"{name[:head]}…{name[head + 1 - longest :]}"


def short_names(names: Collection[str]) -> dict[str, str]:
    """Names that come out the same are numbered."""
    alike: dict[str, list[str]] = {}
    for name in names:
        alike.setdefault(shortened(name), []).append(name)
    return {
        name: short if len(group) == 1 else f"{short} ({number})"
        for short, group in alike.items()
        for number, name in enumerate(group, 1)
    }
