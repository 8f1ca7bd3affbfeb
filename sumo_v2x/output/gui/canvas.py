"""Drawing in sumo-gui: shapes and pictures on the map, and the camera that looks at them."""

import itertools
from collections.abc import Collection, Iterable
from enum import IntEnum
from pathlib import Path
from typing import Any, NamedTuple

from PIL import Image

from sumo_v2x.network.roads import Point
from sumo_v2x.output.gui.colours import WHITE, Colour
from sumo_v2x.output.gui.geometry import Outline

VIEW_ID = "View #0"
PANEL_PX = 300  # the width of the panel that covers the left of the window


class Layer(IntEnum):
    """sumo-gui draws roads a little above 0, and vehicles at some hundreds."""

    CELL = 0  # over a city's land and buildings, which mostly lie below 0
    BUILDING = 19
    CELL_EDGE = 20
    ROUTE = 21
    LINK = 22
    RANGE = 23
    RATE = 1000
    LEADER = 1010
    RSU_RIM = 1020
    RSU = 1030
    BADGE = 1035
    TRANSFER = 1040
    CARRIER_RIM = 1050
    CARRIER = 1060
    LABEL = 1070
    PANEL = 1100
    TOTALS = 1110


class Shape(NamedTuple):
    """A polygon: filled, unless it has a line width."""

    outline: Outline
    colour: Colour
    layer: Layer
    line_m: float = 0.0


class PlacedImage(NamedTuple):
    file: str
    centre: Point
    width_m: float
    height_m: float
    layer: Layer


Mark = Shape | PlacedImage


class Canvas:
    """Keeps sumo-gui's POIs and polygons equal to a list of marks, so that nothing can be left behind."""

    def __init__(self, sumo: Any) -> None:
        self._poi, self._polygon = sumo.poi, sumo.polygon
        taken = {*self._poi.getIDList(), *self._polygon.getIDList()}
        ids = (f"sumo_v2x.{number}" for number in itertools.count())
        self._fresh_ids = (name for name in ids if name not in taken)
        self._shown: dict[Mark, str] = {}

    def show(self, marks: Iterable[Mark]) -> None:
        before = self._shown
        self._shown = {mark: before.pop(mark, "") or self._add(mark) for mark in dict.fromkeys(marks)}
        for mark, name in before.items():
            (self._polygon if isinstance(mark, Shape) else self._poi).remove(name)

    def _add(self, mark: Mark) -> str:
        name, layer = next(self._fresh_ids), int(mark.layer)
        if isinstance(mark, Shape):
            half_m = mark.line_m / 2 or 1.0  # SUMO's line width counts to each side
            self._polygon.add(name, mark.outline, mark.colour, not mark.line_m, "", layer, half_m)
        else:
            self._poi.add(name, *mark.centre, WHITE, "", layer, mark.file, mark.width_m, mark.height_m)
        return name


class Label(NamedTuple):
    file: str
    width_px: int
    height_px: int


class View(NamedTuple):
    """The part of the map that the window shows. Pixels count from the upper left corner."""

    left_m: float
    top_m: float
    m_per_px: float
    width_px: int
    height_px: int
    key_px: int = 0  # the width of the key to the RSUs' labels, which covers the right of the window

    @property
    def right_px(self) -> int:
        return self.width_px - self.key_px

    def to_px(self, point: Point) -> Point:
        return (point[0] - self.left_m) / self.m_per_px, (self.top_m - point[1]) / self.m_per_px

    def to_m(self, pixel: Point) -> Point:
        return self.left_m + pixel[0] * self.m_per_px, self.top_m - pixel[1] * self.m_per_px

    def shows(self, point: Point) -> bool:
        x, y = self.to_px(point)
        return PANEL_PX <= x <= self.right_px and 0 <= y <= self.height_px

    def picture(self, label: Label, corner_px: Point, layer: Layer) -> PlacedImage:
        centre = self.to_m((round(corner_px[0]) + label.width_px / 2, round(corner_px[1]) + label.height_px / 2))
        return PlacedImage(label.file, centre, label.width_px * self.m_per_px, label.height_px * self.m_per_px, layer)


class Camera:
    """TraCI does not tell the window's size in pixels, so a screenshot measures it whenever its shape changes."""

    def __init__(self, sumo: Any, scratch: Path, key_px: int) -> None:
        self._gui, self._probe = sumo.gui, scratch / "size.bmp"
        self._key_px = key_px
        self._size_px: tuple[int, int] | None = None
        self._measured_shape = 0.0
        self._measuring = False

    def stepped(self) -> None:
        if self._measuring and self._probe.exists():
            with Image.open(self._probe) as image:
                self._size_px = image.size
            self._probe.unlink()
        (left, bottom), (right, top) = self._gui.getBoundary(VIEW_ID)
        shape = (right - left) / (top - bottom)
        self._measuring = self._size_px is None or abs(shape - self._measured_shape) > 1e-4
        if self._measuring:
            self._measured_shape = shape
            self._gui.screenshot(VIEW_ID, str(self._probe))

    def view(self) -> View | None:
        if self._size_px is None:
            return None
        (left, _), (right, top) = self._gui.getBoundary(VIEW_ID)
        # Rounded, or the noise of panning would pass for a zoom and all would be drawn anew.
        return View(left, top, float(f"{(right - left) / self._size_px[0]:.6g}"), *self._size_px, self._key_px)

    def frame(self, view: View, points: Collection[Point], margin_m: float) -> View:
        """Fits the points into the space beside the panel."""
        xs, ys = zip(*points, strict=True)
        m_per_px = max(
            (max(xs) - min(xs) + 2 * margin_m) / max(view.right_px - PANEL_PX, view.width_px / 3),
            (max(ys) - min(ys) + 2 * margin_m) / view.height_px,
        )
        return self.centre(view._replace(m_per_px=m_per_px), ((min(xs) + max(xs)) / 2, (min(ys) + max(ys)) / 2))

    def centre(self, view: View, point: Point) -> View:
        left = point[0] - (view.right_px + PANEL_PX) / 2 * view.m_per_px
        top = point[1] + view.height_px / 2 * view.m_per_px
        right, bottom = left + view.width_px * view.m_per_px, top - view.height_px * view.m_per_px
        self._gui.setBoundary(VIEW_ID, left, bottom, right, top)
        return self.view() or view

    def keep_in_sight(self, view: View, point: Point) -> View:
        """Moves only as far as keeps the point in the middle third, since a still map is easier to read."""
        x, y = view.to_px(point)
        middle_x, middle_y = (view.right_px + PANEL_PX) / 2, view.height_px / 2
        slack_px = min(abs(view.right_px - PANEL_PX), view.height_px) / 6
        dx, dy = (round(off - min(max(off, -slack_px), slack_px)) for off in (x - middle_x, y - middle_y))
        return self.centre(view, view.to_m((middle_x + dx, middle_y + dy))) if dx or dy else view
