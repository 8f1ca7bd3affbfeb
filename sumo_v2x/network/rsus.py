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
from sumo_v2x.base.remarks import Remark
from sumo_v2x.network.cells import CellGraph, Rsu, centre_of, owners, roadside_rsus
from sumo_v2x.network.roads import Point, RoadNet
from sumo_v2x.network.roadside import REACH_M, Carriageways, farthest_m, spots_beside

MAX_RSUS = 1000
CUTTING = 0.75  # in cell diameters: RSUs nearer than this take over a quarter of the radius from each other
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
    point: Point | None  # None where only its junctions were given
    named: bool = False  # whether its junctions were given


def at_junctions(net: RoadNet, name: str, junctions: Sequence[str]) -> Rsu:
    for junction in junctions:
        if junction not in net.junctions:
            raise InputError(f"Unknown RSU {junction!r}: no junction has that id. {suggest(junction, net.junctions)}")
    covered = sorted({member for junction in junctions for member in net.crossing(junction)})
    return Rsu(name, tuple(covered), centre_of(net, covered))


def from_ids(net: RoadNet, ids: Sequence[str]) -> list[Rsu]:
    check_count(len(ids), least=0)
    try:
        rsus = [at_junctions(net, name, [name]) for name in ids]
    except InputError as error:
        raise InputError(f"{error} Ends and RSUs that you leave out are chosen for you.") from None
    return _checked(rsus)


def from_file(net: RoadNet, path: Path, locate: Locator, keep_points: bool = False) -> list[Rsu]:
    """A point near a junction has its cell there. With `keep_points` its radio stays at the point all the same."""

    def located(pois: dict[str, dict[str, str]]) -> dict[str, Point]:
        try:
            return locate(net.path, pois) if pois else {}
        except InputError as error:
            raise InputError(f"{path}: {error}") from None

    sites = _from_pois(net, path, located) if is_xml(path) else _from_table(net, path, located, keep_points)
    in_degrees = all(site.point and abs(site.point[0]) <= 180 and abs(site.point[1]) <= 90 for site in sites)
    hint = " If x and y are degrees, name them lon and lat." if in_degrees else ""
    if keep_points and not in_degrees:
        sites = _one_to_a_junction(net, sites)
    rsus = _checked([site.rsu for site in sites], f"{path}: ", hint)
    for one, other in look_alikes(rsu.name for rsu in rsus):
        if one not in net.junctions or other not in net.junctions:
            _log.warning("%s: the RSUs %r and %r differ only by case or a dot. They count as two.", path, one, other)
    if any(site.point and not site.named for site in sites):
        rsus = _across_medians(net, sites)
    if keep_points:
        rsus = [_at_own_point(net, rsu, site, path) for rsu, site in zip(rsus, sites, strict=True)]
    return rsus


def _one_to_a_junction(net: RoadNet, sites: Sequence[_GivenRsu]) -> list[_GivenRsu]:
    """Of several points near one junction, the nearest has its cell there, and the others beside their roads."""
    taken, settled = set(owners(site.rsu for site in sites if site.named)), list(sites)
    off_m = {
        n: math.dist(site.point, site.rsu.position) for n, site in enumerate(sites) if site.point and not site.named
    }
    for number in sorted(off_m, key=off_m.__getitem__):
        rsu, point, _ = sites[number]
        if point and not taken.isdisjoint(rsu.junctions):
            own_name = None if rsu.name in rsu.junctions else rsu.name
            settled[number] = _GivenRsu(_beside_road(net, own_name, point), point)
        taken.update(rsu.junctions)
    return settled


def _at_own_point(net: RoadNet, rsu: Rsu, site: _GivenRsu, path: Path) -> Rsu:
    if site.point is None or math.dist(site.point, rsu.position) < 0.01:  # a run's rsus.csv rounds the centre
        return rsu
    if site.named and min(math.dist(site.point, net.junctions[name]) for name in rsu.junctions) > REACH_M:
        _log.warning("%s: the point of the RSU %r is far from its junctions. It stands at these.", path, rsu.name)
        return rsu
    return rsu._replace(position=site.point)


def _across_medians(net: RoadNet, sites: Sequence[_GivenRsu]) -> list[Rsu]:
    """An RSU on a divided road hears both carriageways, unless the other has an RSU of its own."""
    carriageways, rsus = Carriageways(net), []
    taken = set(owners(site.rsu for site in sites))
    for rsu, point, named in sites:
        junctions = carriageways.both_sides(point, rsu.junctions, taken)[0] if point and not named else []
        rsus.append(at_junctions(net, rsu.name, junctions) if junctions else rsu)
        taken.update(rsus[-1].junctions)
    return rsus


def rsu_caveats(net: RoadNet, cells: CellGraph) -> list[Remark]:
    """Remarks on the RSUs whose cells are not what the user may expect."""
    rsus = [_at_cell_centre(net, rsu) for rsu in cells.rsus]
    far = [rsu.name for rsu in rsus if farthest_m(net, rsu.position, rsu.beside) > cells.radius_m / 2]
    said = [*one_way_caveats(net, rsus), *_cut_cells(rsus, cells)]
    if far:
        text = (
            f"These RSUs stand over half a cell's radius from a road that they hear: {first_few(far)}. "
            "Cells are measured along the road, so theirs are longer than a circle round the RSU would be. "
            "Move them nearer to the road."
        )
        said.append(Remark("long_cell", text))
    return said


def _at_cell_centre(net: RoadNet, rsu: Rsu) -> Rsu:
    return rsu._replace(position=centre_of(net, rsu.junctions)) if rsu.junctions else rsu


def _cut_cells(rsus: Sequence[Rsu], cells: CellGraph) -> list[Remark]:
    """Cells that would overlap meet halfway, so a near neighbour takes a part of an RSU's cell."""
    at = {rsu.name: rsu.position for rsu in rsus}
    apart_m: dict[tuple[str, ...], float] = {}
    for link, path in cells.paths.items():
        pair, length_m = tuple(sorted(link)), max(path.length_m, math.dist(at[link[0]], at[link[1]]))
        if length_m < CUTTING * 2 * cells.radius_m:
            apart_m[pair] = min(length_m, apart_m.get(pair, math.inf))
    if not apart_m:
        return []
    nearest_first = sorted(apart_m, key=lambda pair: (apart_m[pair], pair))
    pairs = [f"{one} and {other} ({apart_m[one, other]:.0f} m apart)" for one, other in nearest_first]
    text = (
        f"These RSUs cut each other's cells, which meet halfway: {first_few(pairs, 3)}. Vehicles reach each of them "
        "later, and for less time, than if it stood alone. Remove one of the two, or lower --cell-radius."
    )
    return [Remark("cut_cell", text)]


def one_way_caveats(net: RoadNet, rsus: Sequence[Rsu]) -> list[Remark]:
    """Names the RSUs that stand on a divided road and miss its other carriageway."""
    carriageways, taken = Carriageways(net), owners(rsus)
    names = [rsu.name for rsu in rsus if carriageways.misses_one(rsu, taken)]
    if not names:
        return []
    text = (
        f"These RSUs hear only one direction of a divided road: {first_few(names)}. "
        f"An RSU given by x and y hears both, if both have a junction within {REACH_M:.0f} m, "
        f"or if its junctions are given as {NO_JUNCTION}."
    )
    return [Remark("one_carriageway", text)]


def _from_table(net: RoadNet, path: Path, located: _Located, keep_points: bool) -> list[_GivenRsu]:
    rows = read_table(path, (), ("rsu", "junctions", "x", "y", "lon", "lat"), _ALIASES).rows
    check_count(len(rows), least=0)
    on_globe = {
        f"row_{row.line}": {column: repr(row.number(column)) for column in ("lon", "lat")}
        for row in rows
        if _has(row, "lon", "lat") and not _has(row, "x", "y") and (keep_points or not _junctions(net, row))
    }
    points = located(on_globe)
    return [_from_row(net, row, points.get(f"row_{row.line}"), keep_points) for row in rows]


def _has(row: Row, *columns: str) -> bool:
    return all(row.optional_text(column) for column in columns)


def _junctions(net: RoadNet, row: Row) -> list[str]:
    listed = row.optional_text("junctions") or ""
    return [] if listed.lower() == NO_JUNCTION and listed not in net.junctions else listed.split()


def _from_row(net: RoadNet, row: Row, point: Point | None, keep_points: bool) -> _GivenRsu:
    name, listed = row.optional_text("rsu"), _junctions(net, row)
    if _has(row, "x", "y") and (keep_points or not listed):
        point = row.number("x"), row.number("y")
    try:
        if listed:
            return _GivenRsu(at_junctions(net, name or listed[0], listed), point, named=True)
        if point:
            return _GivenRsu(
                _beside_road(net, name, point) if _has(row, "junctions") else _at_point(net, name, point), point
            )
        if name and not any(_has(row, column) for column in ("junctions", "x", "y", "lon", "lat")):
            return _GivenRsu(at_junctions(net, name, [name]), None, named=True)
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
