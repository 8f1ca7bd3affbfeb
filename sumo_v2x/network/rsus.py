"""RSUs from what the user gives: junction ids, a CSV, or a SUMO POI file."""

import math
from collections.abc import Sequence
from pathlib import Path

from sumo_v2x.errors import InputError, suggest
from sumo_v2x.files.table import Row, read_table
from sumo_v2x.files.xml import is_xml, iter_elements
from sumo_v2x.network.cells import CELL_RADIUS_M, Rsu
from sumo_v2x.network.roads import Point, RoadNet

MAX_RSUS = 1000
_ALIASES = {
    **dict.fromkeys(("id", "name", "rsu_id"), "rsu"),
    **dict.fromkeys(("junction", "junction_id", "node"), "junctions"),
    **dict.fromkeys(("longitude", "lng", "long"), "lon"),
    "latitude": "lat",
}


def at_junctions(net: RoadNet, name: str, junctions: Sequence[str]) -> Rsu:
    for junction in junctions:
        if junction not in net.junctions:
            raise InputError(f"Unknown RSU {junction!r}: no junction has that id. {suggest(junction, net.junctions)}")
    covered = sorted({member for junction in junctions for member in net.crossing(junction)})
    xs, ys = zip(*(net.junctions[junction] for junction in covered), strict=True)
    return Rsu(name, tuple(covered), (sum(xs) / len(xs), sum(ys) / len(ys)))


def from_ids(net: RoadNet, ids: Sequence[str]) -> list[Rsu]:
    _check_count(len(ids))
    return _checked([at_junctions(net, name, [name]) for name in ids])


def from_file(net: RoadNet, path: Path) -> list[Rsu]:
    return _checked(_from_pois(net, path) if is_xml(path) else _from_table(net, path), f"{path}: ")


def _from_table(net: RoadNet, path: Path) -> list[Rsu]:
    rows = read_table(path, (), ("rsu", "junctions", "x", "y", "lon", "lat"), _ALIASES).rows
    _check_count(len(rows))
    return [_from_row(net, row) for row in rows]


def _from_row(net: RoadNet, row: Row) -> Rsu:
    name, listed = row.optional_text("rsu"), row.optional_text("junctions")
    x, y, lon, lat = (None if listed else row.optional_number(column) for column in ("x", "y", "lon", "lat"))
    try:
        if listed:
            junctions = listed.split()
        elif x is not None and y is not None:
            junctions = [_nearest(net, (x, y))]
        elif lon is not None and lat is not None:
            junctions = [_nearest(net, net.from_lon_lat(lon, lat))]
        elif name and (x, y, lon, lat) == (None,) * 4:
            junctions = [name]
        else:
            raise InputError("The RSU has no place. Give a junction id, x and y, or lon and lat.")
        return at_junctions(net, name or junctions[0], junctions)
    except InputError as error:
        raise row.error(str(error)) from None


def _from_pois(net: RoadNet, path: Path) -> list[Rsu]:
    pois = [dict(poi.attrib) for poi in iter_elements(path, {"poi"})]
    _check_count(len(pois))
    rsus = []
    for poi in pois:
        try:
            junction = _nearest(net, _poi_position(net, poi))
        except InputError as error:
            raise InputError(f"{path}, POI {poi.get('id')!r}: {error}") from None
        rsus.append(at_junctions(net, poi.get("id", junction), [junction]))
    return rsus


def _poi_position(net: RoadNet, poi: dict[str, str]) -> Point:
    try:
        if "lane" in poi:
            return net.on_lane(poi["lane"], float(poi["pos"]))
        if "x" in poi:
            return float(poi["x"]), float(poi["y"])
        return net.from_lon_lat(float(poi["lon"]), float(poi["lat"]))
    except InputError:
        raise
    except (KeyError, ValueError):
        raise InputError("It has no place. Give numbers for x and y, lon and lat, or lane and pos.") from None


def _nearest(net: RoadNet, point: Point) -> str:
    usable = {junction for road in net.roads.values() if road.usable for junction in (road.start, road.end)}
    distance_m, junction = min((math.dist(point, net.junctions[name]), name) for name in usable or net.junctions)
    if not distance_m <= CELL_RADIUS_M:
        raise InputError(
            f"The nearest junction is {distance_m:.0f} m away, and an RSU must be within {CELL_RADIUS_M:.0f} m of one. "
            "Check the coordinates and their order."
        )
    return junction


def _check_count(count: int) -> None:
    if not 2 <= count <= MAX_RSUS:
        raise InputError(f"Give between 2 and {MAX_RSUS} RSUs, not {count}.")


def _checked(rsus: list[Rsu], where: str = "") -> list[Rsu]:
    names: set[str] = set()
    owner: dict[str, str] = {}
    for rsu in rsus:
        if rsu.name in names:
            raise InputError(f"{where}RSU {rsu.name!r} is given twice. Remove one.")
        names.add(rsu.name)
        for junction in rsu.junctions:
            if owner.setdefault(junction, rsu.name) != rsu.name:
                raise InputError(
                    f"{where}RSUs {owner[junction]!r} and {rsu.name!r} stand at the same crossing "
                    f"(junction {junction!r}). Remove one."
                )
    return rsus
