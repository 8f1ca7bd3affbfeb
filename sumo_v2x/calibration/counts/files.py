"""Reads counts, as SUMO's edgeData and edgeRelation XML or as a table, checks them, and says what they leave open."""

import math
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple
from xml.etree.ElementTree import Element

from sumo_v2x.base.errors import suggest
from sumo_v2x.base.files.numbers import parse_number
from sumo_v2x.base.files.opening import file_error
from sumo_v2x.base.files.table import Row, read_table
from sumo_v2x.base.files.xml import head_text, is_xml, iter_elements, root_tag
from sumo_v2x.calibration.counts.times import Interval, clock_s, read_intervals
from sumo_v2x.calibration.rates_file import MAX_RATE_PER_S
from sumo_v2x.network.cells import Link
from sumo_v2x.network.roads import RoadNet

MAX_VALUE = 1e9
MAX_LANE_RATE_PER_S = 2.0  # over three times what a lane carries
SPARE_VEHICLES = 10  # a short interval may catch a bunch
_OPTIONAL = ("edge", "from", "to", "rsu", "next_rsu", "traveltime", "speed", "speed_kmh", "date")
_SUMO_COLUMNS = ("interval_id", "edge_departed", "edge_arrived")  # of edgeData written as CSV
_ALIASES = {
    **dict.fromkeys(("begin_s", "start", "start_s", "begin_time", "start_time", "interval_begin"), "begin"),
    **dict.fromkeys(("end_s", "end_time", "interval_end"), "end"),
    **dict.fromkeys(("counts", "vehicles", "entered", "edge_entered", "edge_relation_count"), "count"),
    **dict.fromkeys(("edge_id", "road"), "edge"),
    **dict.fromkeys(("from_edge", "edge_relation_from"), "from"),
    **dict.fromkeys(("to_edge", "next_edge", "edge_relation_to"), "to"),
    **dict.fromkeys(("speed_mps", "speed_m/s", "edge_speed"), "speed"),
    "speed_km/h": "speed_kmh",
    **dict.fromkeys(("traveltime_s", "edge_traveltime"), "traveltime"),
}


class Place(NamedTuple):
    """What a count is of. Trips that start or end on a road are turns from or to ""."""

    kind: str  # edge, turn or link
    first: str
    second: str = ""

    def __str__(self) -> str:
        return f"the {self.kind} {' → '.join(repr(name) for name in self[1:] if name)}"


class Count(NamedTuple):
    place: Place
    begin_s: float
    end_s: float
    vehicles: float
    where: str  # in the file
    travel_s: float | None = None
    speed_mps: float | None = None


class _Listing:
    """What one of SUMO's measurements lists in each interval."""

    def __init__(self) -> None:
        self.places: dict[Interval, set[Place]] = defaultdict(set)
        self.sumo_edges: set[Place] = set()  # watched throughout, whether listed or not


def read_counts(path: Path) -> list[Count]:
    counts = _from_xml(path) if is_xml(path) else _from_table(path)
    by_place = defaultdict(list)
    for count in counts:
        if count.end_s <= count.begin_s:
            raise file_error(path, "the interval does not end after it begins. Check begin and end.", count.where)
        by_place[count.place].append(count)
    for place, its_counts in by_place.items():
        for earlier, later in pairwise(sorted(its_counts, key=lambda count: count.begin_s)):
            if (earlier.begin_s, earlier.end_s) == (later.begin_s, later.end_s):
                cause = f"{place} is counted for the same interval in {earlier.where}. Add them up, or keep one."
                raise file_error(path, cause, later.where)
            if later.begin_s < earlier.end_s - 1e-6:
                cause = f"the interval overlaps that of {earlier.where} for {place}. Mend the times, or keep one."
                raise file_error(path, cause, later.where)
    return counts


def counted_links(counts: Sequence[Count]) -> list[Link]:
    return sorted({(count.place.first, count.place.second) for count in counts if count.place.kind == "link"})


def check_places(path: Path, counts: Sequence[Count], net: RoadNet, rsus: Collection[str] | None, hint: str) -> None:
    """`rsus` is None where they are not yet known, and `hint` says how to choose another network."""
    first_seen: dict[Place, str] = {}
    for count in counts:
        first_seen.setdefault(count.place, count.where)
    for place, where in first_seen.items():
        names = [name for name in place[1:] if name]
        if place.kind == "link":
            for name in names:
                if rsus is not None and name not in rsus:
                    raise file_error(path, f"there is no RSU {name!r}. {suggest(name, rsus)} {hint}", where)
            if place.first == place.second:
                raise file_error(path, f"{place} leads to itself. Remove the row.", where)
            continue
        for name in names:
            if name not in net.roads:
                raise file_error(path, f"the network has no edge {name!r}. {suggest(name, net.roads)} {hint}", where)
        if len(names) == 2 and place.second not in net.turns_m[place.first]:
            raise file_error(
                path, f"the network lacks {place}. Give edges that follow each other, in that order.", where
            )


def check_capacity(path: Path, counts: Sequence[Count], lanes: Mapping[str, int]) -> None:
    """A count that no road can carry shows that the times are in another unit."""
    for count in counts:
        period_s, most_per_s = count.end_s - count.begin_s, MAX_RATE_PER_S
        if count.place.kind != "link":
            most_per_s = min(most_per_s, MAX_LANE_RATE_PER_S * lanes.get(count.place.first or count.place.second, 1))
        if count.vehicles > SPARE_VEHICLES + most_per_s * period_s:
            cause = (
                f"{count.vehicles:g} vehicles in {period_s:g} s are more than {count.place} can carry. Give the number "
                "in the interval, not vehicles an hour, and times as seconds, 07:15 or 2024-03-31 07:15."
            )
            raise file_error(path, cause, count.where)


def _from_table(path: Path) -> list[Count]:
    table = read_table(path, ("begin", "end", "count"), (*_OPTIONAL, *_SUMO_COLUMNS), _ALIASES)
    if not table.rows:
        raise file_error(path, "there are no counts below the header. Add a row for each place and interval.")
    counts: list[Count] = []
    by_sumo, listings = "interval_id" in table.columns, defaultdict[str | None, _Listing](_Listing)
    for row, (begin_s, end_s) in zip(table.rows, read_intervals(table.rows), strict=True):
        listing, edge = listings[row.optional_text("interval_id")], row.optional_text("edge")
        places = listing.places[begin_s, end_s]
        if by_sumo and (edge or ":").startswith(":") and not row.optional_text("to"):
            continue  # an empty interval, or a way across a junction
        vehicles = row.number("count", 0)
        if vehicles > MAX_VALUE:
            raise row.error(f"count is {vehicles:g}, but must be at most {MAX_VALUE:g}. Give a number of vehicles.")
        speed_kmh, travel_s = row.optional_number("speed_kmh", 0), row.optional_number("traveltime", 0)
        speed_mps = speed_kmh / 3.6 if speed_kmh else row.optional_number("speed", 0)
        departed, arrived = (row.optional_number(column, 0) for column in ("edge_departed", "edge_arrived"))
        count = Count(_place(row), begin_s, end_s, vehicles + (departed or 0), f"row {row.line}", travel_s, speed_mps)
        counts += _with_trips(count, departed, arrived)
        if by_sumo and count.place.kind == "edge":
            places.add(count.place)
            listing.sumo_edges.add(count.place)
    if not counts:
        raise file_error(path, "all its intervals are empty. Count where vehicles drive.")
    return [*counts, *(zero for listing in listings.values() for zero in _omitted_zeros(listing))]


def _place(row: Row) -> Place:
    given = {name for name in _OPTIONAL[:5] if row.optional_text(name)}
    if given == {"edge"}:
        return Place("edge", row.text("edge"))
    if given in ({"from", "to"}, {"edge", "to"}):
        return Place("turn", row.text("from" if "from" in given else "edge"), row.text("to"))
    if given == {"rsu", "next_rsu"}:
        return Place("link", row.text("rsu"), row.text("next_rsu"))
    found = f"it gives {' and '.join(sorted(given))}" if given else "it does not say what was counted"
    raise row.error(f"{found}. Give either edge, or from and to, or rsu and next_rsu.")


def _from_xml(path: Path) -> list[Count]:
    counts: list[Count] = []
    listings = defaultdict[str | None, _Listing](_Listing)
    head = head_text(path)
    by_sumo = "meandata_file.xsd" in head or ("<meandata" in head and "<sumoConfiguration" in head)
    for interval in iter_elements(path, {"interval"}):
        where = f"interval {interval.get('begin')} to {interval.get('end')}"
        begin_s, end_s = (_attribute(path, where, interval, name) for name in ("begin", "end"))
        if begin_s is None or end_s is None:
            raise file_error(path, "it lacks its begin or end. Give both.", where)
        first, listing = len(counts), listings[interval.get("id") if by_sumo else None]
        for element in interval:
            if element.tag == "edgeRelation" or (element.tag == "edge" and not element.get("id", "").startswith(":")):
                counts += _from_element(path, where, element, begin_s, end_s)
                if element.tag == "edge" and (by_sumo or "sampledSeconds" in element.attrib):
                    listing.sumo_edges.add(Place("edge", element.get("id", "").strip()))
        listing.places[begin_s, end_s].update(count.place for count in counts[first:])
    if not counts:
        raise file_error(
            path, f"this <{root_tag(path)}> file holds no counts. Give SUMO's edgeData or edgeRelation XML, or a CSV."
        )
    return [*counts, *(zero for listing in listings.values() for zero in _omitted_zeros(listing))]


def _from_element(path: Path, interval: str, element: Element, begin_s: float, end_s: float) -> Iterator[Count]:
    is_turn = element.tag == "edgeRelation"
    names = [element.get(name, "").strip() for name in (("from", "to") if is_turn else ("id",))]
    where = f"{interval}, <{element.tag}> {' → '.join(names)}"
    if not all(names):
        raise file_error(path, f"it lacks its {'from or to' if is_turn else 'id'}. Add it.", where)
    count, entered, left, departed, arrived, travel_s, speed_mps = (
        _attribute(path, where, element, name)
        for name in ("count", "entered", "left", "departed", "arrived", "traveltime", "speed")
    )
    if count is None and entered is not None:
        count = entered + (departed or 0)
    elif count is None and left is not None:
        count = left + (arrived or 0)
    if count is None:
        wanted = "count" if is_turn else "entered, left or count"
        raise file_error(path, f"it has no attribute {wanted}. Give numbers of vehicles for whole edges.", where)
    place = Place("turn" if is_turn else "edge", *names)
    yield from _with_trips(Count(place, begin_s, end_s, count, where, travel_s, speed_mps), departed, arrived)


def _with_trips(count: Count, departed: float | None, arrived: float | None) -> Iterator[Count]:
    yield count
    road = count.place.first
    for place, vehicles in ((Place("turn", "", road), departed), (Place("turn", road), arrived)):
        if vehicles and count.place.kind == "edge":
            yield Count(place, count.begin_s, count.end_s, vehicles, count.where)


def _attribute(path: Path, where: str, element: Element, name: str) -> float | None:
    text = element.get(name)
    if text is None:
        return None
    try:
        value: float | None = float(text)
    except ValueError:
        value = clock_s(text.strip()) if ":" in text else parse_number(text.strip(), ".")
    if value is None or not math.isfinite(value) or value > MAX_VALUE:
        raise file_error(path, f"{name} is {text[:40]!r}. Write a plain number, with a point for decimals.", where)
    if value < 0:
        raise file_error(path, f"{name} is {text}, but must be at least 0.", where)
    return value


def _omitted_zeros(listing: _Listing) -> Iterator[Count]:
    """SUMO and its tools leave out what no vehicle used in an interval."""
    listed, sumo_edges = listing.places, listing.sumo_edges
    turns = {place for places in listed.values() for place in places if place.kind == "turn" and all(place)}
    for (begin_s, end_s), places in listed.items():
        watched = {place.first for place in places & turns}
        absent = {turn for turn in turns if turn.first in watched}.union(() if watched else sumo_edges) - places
        yield from (Count(place, begin_s, end_s, 0.0, f"interval {begin_s:g} to {end_s:g}") for place in sorted(absent))


def count_caveats(path: Path, counts: Sequence[Count], definitions: Sequence[Path], run: range | None) -> list[str]:
    """`definitions` are the additional files that may have asked SUMO for the counts, and `run` its seconds."""
    said = [_classes(path, definitions), *_period(counts, run)]
    head = head_text(path)
    if ("meandata_file.xsd" in head or "interval_id" in head) and "entered" in head and "departed" not in head:
        said.append(
            "The counts lack `departed`, so each road's count misses the vehicles that started on it. "
            "Add departed and arrived to the edgeData's writeAttributes."
        )
    return said


def _classes(path: Path, definitions: Sequence[Path]) -> str:
    name = next(iter_elements(path, {"interval"})).get("id") if is_xml(path) else None
    covered = "whichever vehicle classes were counted, which the file does not say"
    for definition in definitions:
        for element in iter_elements(definition, {"edgeData"}):
            if element.get("id") == name and Path(element.get("file", "")).name in path.name:
                types = element.get("vTypes")
                covered = f"only the vehicle types {types}" if types else "all vehicle classes, bicycles and trams too"
    return f"The counts cover {covered}. Every class is taken to carry data: --vehicle-classes cannot filter a count."


def _period(counts: Sequence[Count], run: range | None) -> Iterator[str]:
    intervals = sorted({(count.begin_s, count.end_s) for count in counts})
    begin_s = end_s = intervals[0][0]
    uncounted_s = 0.0
    for its_begin_s, its_end_s in intervals:
        uncounted_s += max(0.0, its_begin_s - end_s)
        end_s = max(end_s, its_end_s)
    if uncounted_s >= 1:
        yield (
            f"No interval covers {uncounted_s:.10g} s between the first and the last. The rates leave that time out; "
            "if no vehicle came then, add counts of 0."
        )
    if run and (begin_s > run.start + 1 or end_s < run.stop - 1):
        yield (
            f"SUMO was set to run from {run.start} to {run.stop} s, but the intervals cover {begin_s:.10g} to "
            f"{end_s:.10g} s. It writes empty intervals too, so the rest was not counted, and the rates leave it out."
        )
