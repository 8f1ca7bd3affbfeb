"""RSUs from what the user gives: junction ids, a CSV, or a SUMO POI file."""

import logging
import math
from collections.abc import Callable, Mapping, Sequence
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

from sumo_v2x.base.errors import InputError, first_few, look_alikes, suggest
from sumo_v2x.base.files.table import Row, read_table
from sumo_v2x.base.files.xml import is_xml, iter_elements
from sumo_v2x.network.cells import Rsu, owners, roadside_rsus
from sumo_v2x.network.roads import Point, RoadNet
from sumo_v2x.network.roadside import REACH_M, Carriageways, farthest_m, spots_beside

MAX_RSUS = 1000
NO_JUNCTION = "none"  # in the column of junctions, keeps an RSU at its point
_ALIASES = {
    **dict.fromkeys(("id", "name", "rsu_id"), "rsu"),
    **dict.fromkeys(("junction", "junction_id", "node"), "junctions"),
    **dict.fromkeys(("longitude", "lng", "long"), "lon"),
    "latitude": "lat",
}
_log = logging.getLogger("sumo_v2x")

# From a network's file and the XML attributes of POIs by their ids, to where they stand. Only SUMO knows that.
Locator = Callable[[Path, Mapping[str, Mapping[str, str]]], dict[str, Point]]


_Located = Callable[[dict[str, dict[str, str]]], dict[str, Point]]


class _GivenRsu(NamedTuple):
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
    check_count(len(ids), least=0)
    try:
        rsus = [at_junctions(net, name, [name]) for name in ids]
    except InputError as error:
        raise InputError(f"{error} Ends and RSUs that you leave out are chosen for you.") from None
    return _checked(rsus)


def from_file(net: RoadNet, path: Path, locate: Locator) -> list[Rsu]:
    def located(pois: dict[str, dict[str, str]]) -> dict[str, Point]:
        try:
            return locate(net.path, pois) if pois else {}
        except InputError as error:
            raise InputError(f"{path}: {error}") from None

    sites = _from_pois(net, path, located) if is_xml(path) else _from_table(net, path, located)
    in_degrees = all(site.point and abs(site.point[0]) <= 180 and abs(site.point[1]) <= 90 for site in sites)
    hint = " If x and y are degrees, name them lon and lat." if in_degrees else ""
    rsus = _checked([site.rsu for site in sites], f"{path}: ", hint)
    for one, other in look_alikes(rsu.name for rsu in rsus):
        if one not in net.junctions or other not in net.junctions:
            _log.warning("%s: the RSUs %r and %r differ only by case or a dot. They count as two.", path, one, other)
    return _across_medians(net, sites) if any(site.point for site in sites) else rsus


def _across_medians(net: RoadNet, sites: Sequence[_GivenRsu]) -> list[Rsu]:
    """An RSU on a divided road hears both carriageways, unless the other has an RSU of its own."""
    carriageways, rsus = Carriageways(net), []
    taken = set(owners(site.rsu for site in sites))
    for rsu, point in sites:
        junctions = carriageways.both_sides(point, rsu.junctions, taken)[0] if point else []
        rsus.append(at_junctions(net, rsu.name, junctions) if junctions else rsu)
        taken.update(rsus[-1].junctions)
    return rsus


def rsu_caveats(net: RoadNet, rsus: Sequence[Rsu], radius_m: float) -> list[str]:
    """Sentences on the RSUs whose cells are not what the user may expect."""
    far = [rsu.name for rsu in rsus if farthest_m(net, rsu.position, rsu.beside) > radius_m / 2]
    said = one_way_caveats(net, rsus)
    if far:
        said.append(
            f"These RSUs stand over half a cell's radius from a road that they hear: {first_few(far)}. "
            "Cells are measured along the road, so theirs are longer than a circle round the RSU would be."
        )
    return said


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
        f"These RSUs hear only one direction of a divided road: {first_few(names)}. "
        f"An RSU given by x and y hears both, if both have a junction within {REACH_M:.0f} m, "
        f"or if its junctions are given as {NO_JUNCTION}."
    ]


def _from_table(net: RoadNet, path: Path, located: _Located) -> list[_GivenRsu]:
    rows = read_table(path, (), ("rsu", "junctions", "x", "y", "lon", "lat"), _ALIASES).rows
    check_count(len(rows), least=0)
    on_globe = {
        f"row_{row.line}": {column: repr(row.number(column)) for column in ("lon", "lat")}
        for row in rows
        if _has(row, "lon", "lat") and not _has(row, "x", "y") and not _junctions(net, row)
    }
    points = located(on_globe)
    return [_from_row(net, row, points.get(f"row_{row.line}")) for row in rows]


def _has(row: Row, *columns: str) -> bool:
    return all(row.optional_text(column) for column in columns)


def _junctions(net: RoadNet, row: Row) -> list[str]:
    listed = row.optional_text("junctions") or ""
    return [] if listed.lower() == NO_JUNCTION and listed not in net.junctions else listed.split()


def _from_row(net: RoadNet, row: Row, point: Point | None) -> _GivenRsu:
    name, listed = row.optional_text("rsu"), _junctions(net, row)
    if _has(row, "x", "y") and not listed:
        point = row.number("x"), row.number("y")
    try:
        if listed:
            return _GivenRsu(at_junctions(net, name or listed[0], listed), None)
        if point:
            return _GivenRsu(
                _beside_road(net, name, point) if _has(row, "junctions") else _at_point(net, name, point), point
            )
        if name and not any(_has(row, column) for column in ("junctions", "x", "y", "lon", "lat")):
            return _GivenRsu(at_junctions(net, name, [name]), None)
        raise InputError("The RSU has no place. Give a junction id, x and y, or lon and lat.")
    except InputError as error:
        raise row.error(str(error)) from None


def _from_pois(net: RoadNet, path: Path, located: _Located) -> list[_GivenRsu]:
    pois = [dict(poi.attrib) for poi in iter_elements(path, {"poi"})]
    check_count(len(pois), least=0)
    # SUMO refuses an id that is missing, repeated or has a space, so each goes by its place in the file.
    points = located({f"no.{number}": poi for number, poi in enumerate(pois, 1)})
    sites = []
    for number, poi in enumerate(pois, 1):
        point = points[f"no.{number}"]
        try:
            sites.append(_GivenRsu(_at_point(net, poi.get("id"), point), point))
        except InputError as error:
            raise InputError(f"{path}, POI {poi.get('id')!r}: {error}") from None
    return sites


def _at_point(net: RoadNet, name: str | None, point: Point) -> Rsu:
    """An RSU at the junction that is within reach of the point, or else beside the road there."""
    distance_m, junction = _nearest_junction(net, point)
    return at_junctions(net, name or junction, [junction]) if distance_m <= REACH_M else _beside_road(net, name, point)


def _nearest_junction(net: RoadNet, point: Point) -> tuple[float, str]:
    usable = {junction for road in net.roads.values() if road.usable for junction in (road.start, road.end)}
    return min((math.dist(point, net.junctions[name]), name) for name in usable or net.junctions)


def _beside_road(net: RoadNet, name: str | None, point: Point) -> Rsu:
    spots = spots_beside(net, point, REACH_M)
    if not spots:
        raise InputError(
            f"No road passes within {REACH_M:.0f} m of the RSU, and the nearest junction is "
            f"{_nearest_junction(net, point)[0]:.0f} m away. Check the coordinates and their order. "
            "Degrees go under lon and lat."
        )
    return Rsu(name or f"{spots[0].road}@{spots[0].along_m:.0f}", (), point, spots)


def check_count(count: int, least: int = 2) -> None:
    if not least <= count <= MAX_RSUS:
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
    for road, stops in roadside_rsus(rsus).items():
        for (first_m, first), (second_m, second) in pairwise(stops):
            if second_m - first_m < 1:
                raise InputError(
                    f"{where}RSUs {first!r} and {second!r} stand at the same point of the road {road!r}. "
                    f"Remove one.{hint}"
                )
    return rsus
