"""The options and view settings that sumo-gui starts with."""

import io
from pathlib import Path

from PIL import Image

from sumo_v2x.base.files.write import write_atomic
from sumo_v2x.output.gui import colours
from sumo_v2x.output.gui.canvas import Layer
from sumo_v2x.output.gui.panel import PANEL_PX

WINDOW_PX = (1280, 960)
SETTINGS_FILE, PANEL_FILE = "v2x-view.xml", "v2x-panel.png"
_LANE_KINDS = ("road", "sidewalk", "bike lane", "railway", "rails on road", "no passenger", "closed", "connector")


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
