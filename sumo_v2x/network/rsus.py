"""RSUs from what the user gives: junction ids, a CSV, or a SUMO POI file."""

import logging
import math
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from sumo_v2x.base.errors import InputError, look_alikes, suggest
from sumo_v2x.base.files.table import Row, read_table
from sumo_v2x.base.files.xml import is_xml, iter_elements
from sumo_v2x.network.carriageways import Carriageways
from sumo_v2x.network.cells import CELL_RADIUS_M, Rsu, owners
from sumo_v2x.network.pois import locate
from sumo_v2x.network.roads import Point, RoadNet

MAX_RSUS = 1000
_ALIASES = {
    **dict.fromkeys(("id", "name", "rsu_id"), "rsu"),
    **dict.fromkeys(("junction", "junction_id", "node"), "junctions"),
    **dict.fromkeys(("longitude", "lng", "long"), "lon"),
    "latitude": "lat",
}
_log = logging.getLogger("sumo_v2x")


class _Site(NamedTuple):
    rsu: Rsu
    point: Point | None  # None where its junctions were named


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
    sites = _from_pois(net, path) if is_xml(path) else _from_table(net, path)
    in_degrees = all(site.point and abs(site.point[0]) <= 180 and abs(site.point[1]) <= 90 for site in sites)
    hint = " If x and y are degrees, name them lon and lat." if in_degrees else ""
    rsus = _checked([site.rsu for site in sites], f"{path}: ", hint)
    for one, other in look_alikes(rsu.name for rsu in rsus):
        if one not in net.junctions or other not in net.junctions:
            _log.warning("%s: the RSUs %r and %r differ only by case or a dot. They count as two.", path, one, other)
    return _across_medians(net, sites) if any(site.point for site in sites) else rsus


def _across_medians(net: RoadNet, sites: Sequence[_Site]) -> list[Rsu]:
    """An RSU on a divided road hears both carriageways, unless the other has an RSU of its own."""
    carriageways, rsus = Carriageways(net), []
    taken = set(owners(site.rsu for site in sites))
    for rsu, point in sites:
        junctions = carriageways.both_sides(point, rsu.junctions, taken)[0] if point else []
        rsus.append(at_junctions(net, rsu.name, junctions) if junctions else rsu)
        taken.update(rsus[-1].junctions)
    return rsus


def one_way_caveats(net: RoadNet, rsus: Sequence[Rsu]) -> list[str]:
    """Names the RSUs that stand on a divided road and miss its other carriageway."""
    carriageways, taken, names = Carriageways(net), owners(rsus), []
    for rsu in rsus:
        junctions, out_of_reach = carriageways.both_sides(rsu.position, rsu.junctions, taken)
        if out_of_reach or len(junctions) > len(rsu.junctions):
            names.append(rsu.name)
    if not names:
        return []
    return [
        f"These RSUs hear only one direction of a divided road: {', '.join(names[:5])}{', …' * (len(names) > 5)}. "
        f"An RSU given by x and y hears both, if both have a junction within {CELL_RADIUS_M:.0f} m."
    ]


def _from_table(net: RoadNet, path: Path) -> list[_Site]:
    rows = read_table(path, (), ("rsu", "junctions", "x", "y", "lon", "lat"), _ALIASES).rows
    _check_count(len(rows))
    on_globe = {
        f"row_{row.line}": {column: repr(row.number(column)) for column in ("lon", "lat")}
        for row in rows
        if _has(row, "lon", "lat") and not _has(row, "x", "y") and not _has(row, "junctions")
    }
    points = _located(net, path, on_globe) if on_globe else {}
    return [_from_row(net, row, points.get(f"row_{row.line}")) for row in rows]


def _has(row: Row, *columns: str) -> bool:
    return all(row.optional_text(column) for column in columns)


def _from_row(net: RoadNet, row: Row, point: Point | None) -> _Site:
    name, listed = row.optional_text("rsu"), row.optional_text("junctions")
    if _has(row, "x", "y") and not listed:
        point = row.number("x"), row.number("y")
    try:
        if listed:
            junctions = listed.split()
        elif point:
            junctions = [_nearest(net, point)]
        elif name and not any(_has(row, column) for column in ("x", "y", "lon", "lat")):
            junctions = [name]
        else:
            raise InputError("The RSU has no place. Give a junction id, x and y, or lon and lat.")
        return _Site(at_junctions(net, name or junctions[0], junctions), point)
    except InputError as error:
        raise row.error(str(error)) from None


def _from_pois(net: RoadNet, path: Path) -> list[_Site]:
    pois = [dict(poi.attrib) for poi in iter_elements(path, {"poi"})]
    _check_count(len(pois))
    # SUMO refuses an id that is missing, repeated or has a space, so each goes by its place in the file.
    points = _located(net, path, {f"no.{number}": poi for number, poi in enumerate(pois, 1)})
    sites = []
    for number, poi in enumerate(pois, 1):
        point = points[f"no.{number}"]
        try:
            junction = _nearest(net, point)
        except InputError as error:
            raise InputError(f"{path}, POI {poi.get('id')!r}: {error}") from None
        sites.append(_Site(at_junctions(net, poi.get("id", junction), [junction]), point))
    return sites


def _located(net: RoadNet, path: Path, pois: dict[str, dict[str, str]]) -> dict[str, Point]:
    try:
        return locate(net.path, pois)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def _nearest(net: RoadNet, point: Point) -> str:
    usable = {junction for road in net.roads.values() if road.usable for junction in (road.start, road.end)}
    distance_m, junction = min((math.dist(point, net.junctions[name]), name) for name in usable or net.junctions)
    if not distance_m <= CELL_RADIUS_M:
        raise InputError(
            f"The nearest junction is {distance_m:.0f} m away, and an RSU must be within {CELL_RADIUS_M:.0f} m of one. "
            "Check the coordinates and their order. Degrees go under lon and lat."
        )
    return junction


def _check_count(count: int) -> None:
    if not 2 <= count <= MAX_RSUS:
        raise InputError(f"Give between 2 and {MAX_RSUS} RSUs, not {count}.")


def _checked(rsus: list[Rsu], where: str = "", hint: str = "") -> list[Rsu]:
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
                    f"(junction {junction!r}). Remove one.{hint}"
                )
    return rsus
