"""Which part of the map the window shows, and how metres become pixels."""

from collections.abc import Collection
from pathlib import Path
from typing import Any, NamedTuple

from PIL import Image

from sumo_v2x.network.roads import Point
from sumo_v2x.output.gui.canvas import Layer, Picture
from sumo_v2x.output.gui.lettering import Plate
from sumo_v2x.output.gui.panel import PANEL_PX

VIEW_ID = "View #0"


class View(NamedTuple):
    """Pixels count from the upper left corner."""

    left_m: float
    top_m: float
    m_per_px: float
    width_px: int
    height_px: int

    def to_px(self, point: Point) -> Point:
        return (point[0] - self.left_m) / self.m_per_px, (self.top_m - point[1]) / self.m_per_px

    def to_m(self, pixel: Point) -> Point:
        return self.left_m + pixel[0] * self.m_per_px, self.top_m - pixel[1] * self.m_per_px

    def shows(self, point: Point) -> bool:
        x, y = self.to_px(point)
        return PANEL_PX <= x <= self.width_px and 0 <= y <= self.height_px

    def picture(self, plate: Plate, corner_px: Point, layer: Layer) -> Picture:
        centre = self.to_m((round(corner_px[0]) + plate.width_px / 2, round(corner_px[1]) + plate.height_px / 2))
        return Picture(plate.file, centre, plate.width_px * self.m_per_px, plate.height_px * self.m_per_px, layer)


class Camera:
    """TraCI does not tell the window's size in pixels, so a screenshot measures it whenever its shape changes."""

    def __init__(self, sumo: Any, scratch: Path) -> None:
        self._gui, self._probe = sumo.gui, scratch / "size.bmp"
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
        return View(left, top, float(f"{(right - left) / self._size_px[0]:.6g}"), *self._size_px)

    def frame(self, view: View, points: Collection[Point], margin_m: float) -> View:
        """Fits the points into the space beside the panel."""
        xs, ys = zip(*points, strict=True)
        m_per_px = max(
            (max(xs) - min(xs) + 2 * margin_m) / max(view.width_px - PANEL_PX, view.width_px / 3),
            (max(ys) - min(ys) + 2 * margin_m) / view.height_px,
        )
        return self.centre(view._replace(m_per_px=m_per_px), ((min(xs) + max(xs)) / 2, (min(ys) + max(ys)) / 2))

    def centre(self, view: View, point: Point) -> View:
        left = point[0] - (view.width_px + PANEL_PX) / 2 * view.m_per_px
        top = point[1] + view.height_px / 2 * view.m_per_px
        right, bottom = left + view.width_px * view.m_per_px, top - view.height_px * view.m_per_px
        self._gui.setBoundary(VIEW_ID, left, bottom, right, top)
        return self.view() or view

    def keep_in_sight(self, view: View, point: Point) -> View:
        """Moves only as far as keeps the point in the middle third, since a still map is easier to read."""
        x, y = view.to_px(point)
        middle_x, middle_y = (view.width_px + PANEL_PX) / 2, view.height_px / 2
        slack_px = min(abs(view.width_px - PANEL_PX), view.height_px) / 6
        dx, dy = (round(off - min(max(off, -slack_px), slack_px)) for off in (x - middle_x, y - middle_y))
        return self.centre(view, view.to_m((middle_x + dx, middle_y + dy))) if dx or dy else view
