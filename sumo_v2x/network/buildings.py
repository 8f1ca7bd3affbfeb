"""The buildings in SUMO's polygon files, as outlines in the network's metres."""

import gzip
import re
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple
from xml.etree.ElementTree import Element, tostring

import numpy as np

from sumo_v2x.base.files.opening import file_error
from sumo_v2x.base.files.write import write_atomic
from sumo_v2x.base.files.xml import iter_elements, root_tag
from sumo_v2x.network.roads import Floats, RoadNet

BUILDINGS_FILE = "buildings.poly.xml.gz"  # in a recording
MAX_BUILDINGS = 1_000_000
NEAR_M = 1000.0  # a building farther than this from the box round the network is off the map
SMALLEST_M = 0.05  # where the usual building is smaller, its coordinates are degrees
_BUILDING = re.compile(r"buildings?\b(?!\.no$)", re.IGNORECASE)  # polyconvert writes building, or building.house
_UNTYPED = ("", "unknown")
_OTHER_FILES = {
    "osm": "this is an OpenStreetMap file. Make polygons of it with polyconvert --osm-files FILE --net-file NET.",
    "net": "this is a network. Give the polygon file that goes with it (.poly.xml).",
}


class _Polygon(NamedTuple):
    """A <poly> as written, with the <location> that stands above it in its file."""

    path: Path
    attributes: dict[str, str]
    location: dict[str, str]

    @property
    def type(self) -> str:
        return self.attributes.get("type", "").strip().lower()


def scenario_buildings(files: Iterable[Path], net: RoadNet) -> list[Floats]:
    """The polygons of a building type in a scenario's additional files. Each is an array of rows x, y."""
    return _on_map(_outlines(_typed_buildings(files), net), net)


def named_buildings(path: Path, net: RoadNet) -> list[Floats]:
    """The buildings of a file that the user named as such, in which a polygon without a type counts too."""
    polygons = list(_polygons(path))
    if not polygons:
        cause = "there is no <poly> in it. Give a SUMO polygon file, as polyconvert or netedit writes it."
        raise file_error(path, _OTHER_FILES.get(root_tag(path), cause))
    # Among typed buildings, "unknown" is polyconvert's word for whatever else the map had.
    untyped = ("",) if any(_BUILDING.match(polygon.type) for polygon in polygons) else _UNTYPED
    outlines = _outlines([each for each in polygons if _BUILDING.match(each.type) or each.type in untyped], net)
    near = _on_map(outlines, net)
    if outlines and not near:
        x, y = outlines[0][0]
        raise file_error(
            path,
            f"its buildings lie off the map, the first at x {x:.0f}, y {y:.0f}. "
            "Make the file for this network, with polyconvert --net-file.",
        )
    return near


def save_buildings(files: Iterable[Path], target: Path) -> bool:
    """Copies the buildings of a scenario's additional files into one polygon file, and says whether there were any."""
    elements, location = [], None
    for polygon in _typed_buildings(files):
        if polygon.location != location:
            location = polygon.location
            elements.append(Element("location", location))
        kept = {name: value for name, value in polygon.attributes.items() if name in ("id", "type", "geo", "shape")}
        elements.append(Element("poly", kept))
    if elements:
        lines = ["<additional>", *(tostring(element, "unicode") for element in elements), "</additional>\n"]
        write_atomic(target, gzip.compress("\n".join(lines).encode(), compresslevel=6, mtime=0))
    return bool(elements)


def _typed_buildings(files: Iterable[Path]) -> list[_Polygon]:
    present = filter(Path.is_file, files)  # SUMO itself reports a missing one
    return [polygon for path in present for polygon in _polygons(path) if _BUILDING.match(polygon.type)]


def _polygons(path: Path, included_by: tuple[Path, ...] = ()) -> Iterator[_Polygon]:
    location: dict[str, str] = {}
    for element in iter_elements(path, {"poly", "location", "include"}):
        if element.tag == "poly":
            yield _Polygon(path, element.attrib, location)
        elif element.tag == "location":
            location = element.attrib
        elif (included := (path.parent / element.get("href", "")).resolve()) not in included_by:
            yield from _polygons(included, (*included_by, included))


def _outlines(polygons: Sequence[_Polygon], net: RoadNet) -> list[Floats]:
    if not polygons:
        return []
    if len(polygons) > MAX_BUILDINGS:
        raise file_error(polygons[-1].path, f"there are over {MAX_BUILDINGS:,} buildings. Cut the file to the network.")
    written = [_corners(polygon) for polygon in polygons]
    all_in_degrees = np.median([np.ptp(corners, axis=0).max() for corners in written[:100]]) < SMALLEST_M
    outlines = []
    for polygon, corners in zip(polygons, written, strict=True):
        if len(corners) < 3:
            continue
        if all_in_degrees or polygon.attributes.get("geo", "").lower() in ("1", "true", "yes", "on", "x", "t"):
            outlines.append(_from_degrees(polygon, corners, net))
        else:
            outlines.append(corners + _shift(polygon, net))
    return outlines


def _corners(polygon: _Polygon) -> Floats:
    try:
        points = (point.split(",") for point in polygon.attributes.get("shape", "").split())
        corners = np.array([(float(x), float(y)) for x, y, *_ in points])
    except ValueError:
        corners = np.empty(0)
    if not corners.size or not np.isfinite(corners).all():
        name = polygon.attributes.get("id", "")
        raise file_error(
            polygon.path, 'its shape is not a list of points. Write shape="x,y x,y x,y".', f"poly {name!r}"
        )
    return corners


def _from_degrees(polygon: _Polygon, corners: Floats, net: RoadNet) -> Floats:
    if net.projection is None:
        cause = "its buildings are in degrees, and the network has no geographic projection. Give them in metres."
        raise file_error(polygon.path, cause)
    return np.column_stack(net.from_degrees(corners[:, 0], corners[:, 1]))


def _shift(polygon: _Polygon, net: RoadNet) -> tuple[float, float]:
    """A file that was made for another cut of the same map has the same projection, and another offset."""
    if net.projection is None or polygon.location.get("projParameter") != net.projection:
        return 0.0, 0.0
    try:
        x, y = map(float, polygon.location.get("netOffset", "").split(",")[:2])
    except ValueError:
        raise file_error(polygon.path, 'the netOffset of its <location> is not "x,y". Write the file again.') from None
    return net.offset.real - x, net.offset.imag - y


def _on_map(outlines: Sequence[Floats], net: RoadNet) -> list[Floats]:
    points = np.array([point for road in net.roads for point in net.centre_line(road)])
    low, high = points.min(axis=0) - NEAR_M, points.max(axis=0) + NEAR_M
    return [each for each in outlines if ((each.max(axis=0) >= low) & (each.min(axis=0) <= high)).all()]
