"""The window that sumo-gui starts with: its options, its view settings, and the panel with the legend."""

import io
from pathlib import Path

from PIL import Image, ImageDraw

from sumo_v2x.base.files.write import write_atomic
from sumo_v2x.output.gui import colours, geometry
from sumo_v2x.output.gui.canvas import PANEL_PX, Layer
from sumo_v2x.output.gui.colours import Colour
from sumo_v2x.output.gui.labels import font
from sumo_v2x.output.gui.story import Family, Subject
from sumo_v2x.output.text import shortened

WINDOW_PX = (1280, 960)
SETTINGS_FILE, PANEL_FILE = "v2x-view.xml", "v2x-panel.png"
_LANE_KINDS = ("road", "sidewalk", "bike lane", "railway", "rails on road", "no passenger", "closed", "connector")
MARGIN_PX = 20
IMAGE_PX = (512, 2048)  # powers of two, which sumo-gui draws unscaled; the part left of the panel is off the screen
TOTALS = ("Time", "Bundles made", "Under way", "Delivered", "Lost or expired", "Mean latency")

_TOTALS_TOP_PX, _TOTAL_PX, _KEY_PX = 104, 24, 42
_ICON_PX, _TEXT_PX = MARGIN_PX + 16, MARGIN_PX + 46
_OVERSAMPLING = 3


def window_options(folder: Path, panel: Image.Image) -> dict[str, str]:
    """Writes the files that the options name."""
    picture = io.BytesIO()
    panel.save(picture, "png")
    write_atomic(folder / PANEL_FILE, picture.getvalue())
    write_atomic(folder / SETTINGS_FILE, _view_settings(*panel.size))
    return {
        "gui-settings-file": str(folder / SETTINGS_FILE),
        "window-size": "{},{}".format(*WINDOW_PX),
        "window-pos": "0,0",
        "start": "true",
        "quit-on-end": "true",
        "delay": "0",  # the viewer keeps the pace, since TraCI cannot change this one after the warm-up
    }


def _view_settings(panel_width_px: int, panel_height_px: int) -> str:
    road, car = (",".join(map(str, colour)) for colour in (colours.ROAD, colours.CAR))
    lanes = "".join(f'<entry name="{kind}" color="{road}"/>' for kind in _LANE_KINDS)
    return f"""<viewsettings>
    <scheme name="sumo_v2x">
        <opengl dither="1"/>
        <background backgroundColor="white" showGrid="0"/>
        <edges laneEdgeMode="0" laneShowBorders="0" showLinkDecals="0" showLinkRules="1" showRails="0">
            <colorScheme name="uniform">
                {lanes}
            </colorScheme>
        </edges>
        <vehicles vehicleMode="1" vehicleQuality="1" vehicle_minSize="0" vehicle_exaggeration="2" showBlinker="0">
            <colorScheme name="uniform"><entry color="{car}"/></colorScheme>
        </vehicles>
        <junctions junctionMode="0" drawCrossingsAndWalkingareas="0">
            <colorScheme name="uniform"><entry color="{road}"/></colorScheme>
        </junctions>
        <additionals add_minSize="20"/>
        <pois poi_minSize="0"/>
        <polys poly_minSize="0"/>
        <legend showSizeLegend="0"/>
    </scheme>
    <decal file="{PANEL_FILE}" screenRelative="1" layer="{Layer.PANEL:d}"
           centerX="{PANEL_PX - panel_width_px // 2}" centerY="{panel_height_px // 2}"
           width="{panel_width_px}" height="{panel_height_px}"/>
</viewsettings>
"""


def total_middle_px(row: int) -> int:
    return _TOTALS_TOP_PX + row * _TOTAL_PX


def panel_image(subject: Subject, vehicle_ends: bool) -> Image.Image:
    pen, policy, follow = _Pen(), subject.policy, subject.follow
    pen.text(MARGIN_PX, 34, "Data carried by cars", 20, bold=True)
    subtitle = f"{shortened(policy, 16)}, bundle {follow}" if follow else f"Policy: {shortened(policy, 26)}"
    pen.text(MARGIN_PX, 60, subtitle, 14, colours.MUTED)
    for row, name in enumerate(TOTALS):
        pen.text(MARGIN_PX, total_middle_px(row), name, 14)
    y = total_middle_px(len(TOTALS))
    for rule_y in (82, y - 2):
        pen.bar(MARGIN_PX, PANEL_PX - MARGIN_PX, rule_y, 1, colours.ROAD)
    y += 28
    for icon, colour, name, meaning in _keys(subject, vehicle_ends):
        pen.icon(icon, colour, y)
        pen.text(_TEXT_PX, y - 8, name, 13, bold=True)
        pen.text(_TEXT_PX, y + 9, meaning, 12, colours.MUTED)
        y += _KEY_PX
    return pen.finished()


def _keys(subject: Subject, vehicle_ends: bool) -> list[tuple[str, Colour, str, str]]:
    """The entries of the legend that apply: icon, colour, name and meaning."""
    planned, other = subject.family is Family.PAPER, subject.family is Family.OTHER
    in_range = subject.range_m is not None
    in_cells = planned or not (other or in_range)  # only hops from cell to cell have candidates
    keys = [
        (other, "car", colours.COURIER, "Carrier", "has a bundle not yet delivered"),
        (not other, "car", colours.COURIER, "Courier", "carries a bundle of data"),
        (planned, "car", colours.SEARCHING, "Searching courier", "will not follow the route"),
        (in_cells, "car", colours.CANDIDATE, "Candidate", "took it over from a courier"),
        (not other, "hollow car", colours.INK, "Former courier", "has just passed it on"),
        (vehicle_ends, "car", colours.INK, "Destination", "a bundle is on its way to it"),
        (True, "arrow", colours.TRANSFER, "Transfer", "a copy is sent" if other else "the bundle changes hands"),
        (True, "cell", colours.INK, "Roadside unit (RSU)", "and what it covers" if in_range else "and its radio cell"),
        (subject.has_buildings, "box", colours.BUILDING, "Building", "blocks the line of sight"),
        (in_range, "ring", colours.RANGE, "A car's range", f"{subject.range_m or 0:.0f} m in line of sight"),
        (True, "box", colours.STORED, "Stored bundles", "held by an RSU" if other else "wait at an RSU for a car"),
        (planned, "band", colours.ROUTE, "Planned route", "from source to destination"),
        (not other, "line", colours.LINK, "Traffic λ, as in 0.21 →", "cars a second to the next RSU"),
        (True, "small car", colours.CAR, "Other cars", "have no such bundle" if other else "carry nothing"),
    ]
    return [key[1:] for key in keys if key[0]]


class _Pen:
    """Shapes are drawn large and reduced, for smooth edges. Text is set afterwards, for sharp ones."""

    def __init__(self) -> None:
        self._shapes = Image.new("RGB", (PANEL_PX * _OVERSAMPLING, 880 * _OVERSAMPLING), colours.PANEL)
        self._texts: list[tuple[int, int, str, int, Colour, bool]] = []

    def text(self, x: int, y: int, text: str, size_px: int, colour: Colour = colours.INK, bold: bool = False) -> None:
        self._texts.append((x, y, text, size_px, colour, bold))

    def fill(self, outline: geometry.Outline, colour: Colour) -> None:
        ImageDraw.Draw(self._shapes).polygon(geometry.placed(outline, (0, 0), 0, _OVERSAMPLING), colour)

    def bar(self, left: float, right: float, y: float, height: float, colour: Colour) -> None:
        top, bottom = y - height / 2, y + height / 2
        self.fill(((left, top), (right, top), (right, bottom), (left, bottom)), colour)

    def icon(self, kind: str, colour: Colour, y: int) -> None:
        x = _ICON_PX
        if kind == "car":
            self.fill(geometry.car((x, y), 0, 11), colour)
        elif kind == "hollow car":
            self.fill(geometry.car((x, y), 0, 12), colour)
            self.fill(geometry.car((x, y), 0, 10), colours.WHITE)
        elif kind == "small car":
            self.bar(x - 5, x + 5, y, 4, colour)
        elif kind == "arrow":
            self.fill(geometry.arrow(((x - 16, y), (x + 16, y)), 3.5), colour)
        elif kind == "ring":
            self.fill(geometry.disc((x, y), 16), colour)
            self.fill(geometry.disc((x, y), 14.5), colours.PANEL)
        elif kind == "cell":
            for radius, shade in ((17, colours.LINK), (16, colours.CELL), (6, colour)):
                self.fill(geometry.disc((x, y), radius), shade)
        else:
            self.bar(x - 16, x + 16, y, {"box": 18, "band": 14, "line": 4}[kind], colour)

    def finished(self) -> Image.Image:
        image, left = Image.new("RGB", IMAGE_PX, colours.PANEL), IMAGE_PX[0] - PANEL_PX
        image.paste(self._shapes.reduce(_OVERSAMPLING), (left, 0))
        draw = ImageDraw.Draw(image)
        for x, y, text, size_px, colour, bold in self._texts:
            draw.text((left + x, y), text, colour, font(size_px, bold), anchor="lm")
        draw.line((IMAGE_PX[0] - 1, 0, IMAGE_PX[0] - 1, IMAGE_PX[1]), colours.ROAD)
        return image
