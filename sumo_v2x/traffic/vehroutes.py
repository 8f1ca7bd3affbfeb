"""Turns SUMO's vehroute output into the cell events that a live run gives.

The file says when each vehicle left each road. The bounds of cells lie within roads, so their times are estimated.
"""

import logging
import math
import re
from array import array
from bisect import bisect_left, bisect_right
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from operator import itemgetter
from pathlib import Path
from typing import NamedTuple
from xml.etree.ElementTree import Element

import numpy as np

from sumo_v2x.errors import InputError
from sumo_v2x.files.opening import file_error, read_chunks
from sumo_v2x.files.xml import MAX_XML_BYTES, iter_elements, root_tag
from sumo_v2x.network.itinerary import Itinerary, Surveyor
from sumo_v2x.network.placement import RouteSample
from sumo_v2x.network.roads import RoadNet
from sumo_v2x.traffic.config import is_true, resolve, seconds
from sumo_v2x.traffic.equipment import Equipment
from sumo_v2x.traffic.events import Entered, Event, Gone, Left

BASE_POSITION_M = 5.1  # where SUMO puts the front of a car that departs
LONG_TRIP_SHARE = 0.99
QUEUE_SPACING_M, START_LAG_S = 7.5, 1.0  # SUMO's default car: length plus gap, and reaction time
FREE_SHARE = 0.25  # of a road's vehicles are taken to be unhindered
FREE_SLOWNESS = 1.25  # but slower than this over the time at the speed limit is delay

_SUMO_TYPES = {
    "DEFAULT_VEHTYPE": "passenger",
    "DEFAULT_BIKETYPE": "bicycle",
    "DEFAULT_PEDTYPE": "pedestrian",
    "DEFAULT_TAXITYPE": "taxi",
    "DEFAULT_RAILTYPE": "rail",
}
_OLD_CLASSES = {
    **{f"public_{name}": name for name in ("emergency", "authority", "army")},
    "public_transport": "bus",
    "transport": "truck",
}
_NEEDS_EXIT_TIMES = "Run SUMO with --vehroute-output FILE --vehroute-output.exit-times."
_log = logging.getLogger("sumo_v2x")


class Trip(NamedTuple):
    """Times are on TraCI's clock, which is a step ahead of the one in SUMO's files."""

    vehicle: str
    vehicle_type: str
    roads: tuple[str, ...]
    depart_s: float
    depart_m: float
    exits_s: Sequence[float]  # one for each road that it has left
    arrival_m: float | None  # on the last of those roads; None while it is under way


class Recording(NamedTuple):
    """The trips of the equipped vehicles, and the period in which the file misses next to none."""

    trips: list[Trip]
    begin_s: float
    end_s: float
    stopped_s: float  # when SUMO stopped

    def sample(self) -> RouteSample:
        return RouteSample(Counter(trip.roads for trip in self.trips), self.stopped_s - self.begin_s)


def vehicle_classes(paths: Iterable[Path]) -> dict[str, str]:
    """The class of each vehicle type that these files, or those that they include, define."""
    classes, queue = {}, list(paths)
    for path in queue:
        for element in iter_elements(path, {"vType", "include"}):
            if element.tag == "vType":
                classes[element.get("id", "")] = _class_of(element)
            elif (included := resolve(path.parent, element.get("href", ""))) not in queue:
                queue.append(included)
    return classes


def _class_of(vehicle_type: Element) -> str:
    name = vehicle_type.get("vClass", "passenger")
    return _OLD_CLASSES.get(name, name)


def run_options(path: Path) -> dict[str, str]:
    """The options of the run, which SUMO lists in a comment at the top of its outputs."""
    head = next(read_chunks(path, MAX_XML_BYTES), b"").decode(errors="replace").partition("<routes")[0]
    return dict(re.findall(r'<([\w.-]+) value="([^"]*)"', head))


def read_recording(
    path: Path, net: RoadNet, equipment: Equipment, classes: Mapping[str, str], options: Mapping[str, str]
) -> Recording:
    """`classes` are those of the vehicle types that the file does not define, and `options` those of its run."""
    if (tag := root_tag(path)) != "routes":
        raise file_error(path, f"this is a <{tag}> file, not vehroute output. {_NEEDS_EXIT_TIMES}")
    step_s, classes = seconds(options.get("step-length", "1")), {**_SUMO_TYPES, **classes}
    known_routes: dict[tuple[str, ...], tuple[str, ...]] = {}
    trips = []
    for element in iter_elements(path, {"vehicle", "vType"}):
        if element.tag == "vType":
            classes[element.get("id", "")] = _class_of(element)
            continue
        try:
            trip = _trip(element, net, step_s)
        except InputError as error:
            raise file_error(path, f"vehicle {element.get('id')!r}: {error}") from None
        trips.append(trip._replace(roads=known_routes.setdefault(trip.roads, trip.roads)))
    if not trips:
        raise file_error(
            path, f"it holds no vehicle. {_NEEDS_EXIT_TIMES} If none arrives, add --vehroute-output.write-unfinished."
        )
    if unknown := sorted({trip.vehicle_type for trip in trips} - classes.keys()):
        _log.warning(
            "%s does not give the class of the vehicle types %s, so they count as cars. Give the SCENARIO as well.",
            *(path, ", ".join(unknown[:5]) + (", …" if len(unknown) > 5 else "")),
        )
    equipped = [trip for trip in trips if equipment.fitted(trip.vehicle, classes.get(trip.vehicle_type, "passenger"))]
    if not equipped:
        raise file_error(path, "none of its vehicles carries data. Check --vehicle-classes and --penetration.")

    first_s = min(trip.depart_s for trip in trips) - step_s
    begin_s = min(first_s, seconds(options.get("begin", "0"))) if options else first_s
    stopped_s = seconds(options.get("end", "-1"))
    if stopped_s < 0:
        stopped_s = max(trip.exits_s[-1] + step_s / 2 if trip.exits_s else trip.depart_s for trip in trips)
    if is_true(options.get("vehroute-output.write-unfinished")) or any(trip.arrival_m is None for trip in trips):
        return Recording(equipped, begin_s, stopped_s, stopped_s)
    # The file lacks the vehicles that were still driving, and they entered cells up to a trip's time before the end.
    long_trip_s = np.quantile([trip.exits_s[-1] - trip.depart_s for trip in equipped], LONG_TRIP_SHARE)
    return Recording(equipped, begin_s, stopped_s - math.ceil(long_trip_s), stopped_s)


def _trip(vehicle: Element, net: RoadNet, step_s: float) -> Trip:
    # A rerouted vehicle lists its earlier plans too, but only the route that it drove has times.
    route = next((route for route in vehicle.iter("route") if "exitTimes" in route.attrib), None)
    if route is None:
        raise InputError(f"its route has no exit times. {_NEEDS_EXIT_TIMES}")
    edges = route.get("edges", "").split()
    normal = [index for index, edge in enumerate(edges) if not edge.startswith(":")]
    if (skipped := vehicle.get("departEdge", "0")).isdecimal() and 0 < int(skipped) < len(normal):
        edges = edges[normal[int(skipped)] :]
    roads = tuple(edge for edge in edges if not edge.startswith(":"))
    if (stranger := next((road for road in roads if road not in net.roads), None)) or not roads:
        raise InputError(f"the network has no edge {stranger or ''!r}. Give the SCENARIO or --net of that run.")
    # A vehicle leaves at some moment of the step that the file names.
    timed = zip(edges, map(seconds, route.attrib["exitTimes"].split()), strict=False)
    exits_s = array("d", (time_s + step_s / 2 for edge, time_s in timed if time_s >= 0 and not edge.startswith(":")))
    arrival_m = None
    if (arrival_s := seconds(vehicle.get("arrival", "-1"))) >= 0:
        # The inner edges listed are one lane's. A vehicle that took a lane with fewer is a time short, not stranded.
        if len(roads) < len(edges) and "arrivalEdge" not in vehicle.attrib:
            exits_s.extend([arrival_s] * min(1, len(roads) - len(exits_s)))
        exits_s[max(0, len(exits_s) - 1) :] = array("d", [arrival_s + step_s / 2])
        roads = roads[: len(exits_s)]
        arrival_m = _position_m(vehicle.get("arrivalPos"), net.roads[roads[-1]].length_m, math.inf)
    return Trip(
        vehicle.get("id", ""),
        vehicle.get("type", "DEFAULT_VEHTYPE").partition("@")[0],  # SUMO's name for one vehicle's copy of a type
        roads,
        _depart_s(vehicle, exits_s) + step_s,
        _position_m(vehicle.get("departPos"), net.roads[roads[0]].length_m, BASE_POSITION_M),
        exits_s[: len(roads) - (arrival_m is None)],
        arrival_m,
    )


def _depart_s(vehicle: Element, exits_s: Sequence[float]) -> float:
    depart = vehicle.get("depart", "")
    return exits_s[0] if depart.isalpha() and exits_s else seconds(depart)  # "triggered", for one


def _position_m(text: str | None, length_m: float, default_m: float) -> float:
    try:
        position_m = float(text or default_m)
    except ValueError:
        position_m = default_m
    return min(length_m, position_m) if position_m >= 0 else max(0.0, length_m + position_m)


def lane_counts(net_file: Path) -> dict[str, int]:
    """How many lanes of each road cars can queue on."""

    def for_cars(lane: Element) -> bool:
        allowed, barred = (lane.get(name, "").split() for name in ("allow", "disallow"))
        return not {"passenger", "all"}.isdisjoint(allowed) if allowed else {"passenger", "all"}.isdisjoint(barred)

    edges = iter_elements(net_file, {"edge"})
    return {edge.get("id", ""): max(1, sum(map(for_cars, edge.iter("lane")))) for edge in edges}


def cell_events(recording: Recording, surveyor: Surveyor, lanes: Mapping[str, int]) -> list[Event]:
    """In order of time."""
    clock = _Clock(recording, surveyor, lanes)
    events = [event for trip in recording.trips for event in _events(trip, surveyor.itinerary(trip.roads), clock)]
    events.sort(key=itemgetter(0))
    return events


def _events(trip: Trip, way: Itinerary, clock: "_Clock") -> Iterator[Event]:
    legs, time_s = clock.legs(trip, way), trip.depart_s
    ends_m = [leg.end_m for leg in legs]
    bound = bisect_right(way.bounds_m, trip.depart_m) // 2 * 2
    while bound < len(way.bounds_m) and (place := bisect_left(ends_m, way.bounds_m[bound])) < len(legs):
        time_s = max(time_s, clock.passing_s(legs[place], way.bounds_m[bound]))
        if time_s > clock.stopped_s:
            return
        cell = bound // 2
        if bound % 2:
            yield Left(time_s, trip.vehicle)
        else:
            yield Entered(time_s, trip.vehicle, way.cells[cell], way.cell_after(cell))
        bound += 1
    if trip.arrival_m is not None:
        time_s = max(time_s, trip.exits_s[-1])
        if bound % 2:
            yield Left(time_s, trip.vehicle)
        yield Gone(time_s, trip.vehicle, "trip_ended")


class _Leg(NamedTuple):
    """From one stop line to the next, in metres along the route."""

    road: str
    start_m: float
    end_m: float
    start_s: float
    end_s: float  # infinite on the road that a vehicle was on when SUMO stopped


class _Clock:
    """Newell's kinematic waves: a vehicle passes a point when it gets there freely or when the queue makes room."""

    def __init__(self, recording: Recording, surveyor: Surveyor, lanes: Mapping[str, int]) -> None:
        self._roads, self._lanes, self.stopped_s = surveyor.net.roads, lanes, recording.stopped_s
        order: dict[str, list[tuple[float, float]]] = defaultdict(list)
        paces: dict[str, list[float]] = defaultdict(list)
        for trip in recording.trips:
            for road, start_m, end_m, start_s, end_s in self.legs(trip, surveyor.itinerary(trip.roads)):
                order[road].append((end_s, start_s))
                if end_m > start_m and end_s < math.inf:
                    paces[road].append((end_s - start_s) / (end_m - start_m))
        self._order = {road: sorted(times) for road, times in order.items()}
        self._free_s_per_m = {
            road: min(
                float(np.quantile(paces[road], FREE_SHARE)) if paces[road] else math.inf,
                FREE_SLOWNESS / max(self._roads[road].speed_mps, 0.1),
            )
            for road in order
        }

    def legs(self, trip: Trip, way: Itinerary) -> list[_Leg]:
        exits_s = [*trip.exits_s, *([math.inf] if trip.arrival_m is None else [])]
        ends_m = [way.road_start_m[index] + self._roads[trip.roads[index]].length_m for index in range(len(exits_s))]
        if trip.arrival_m is not None:
            ends_m[-1] = way.road_start_m[-1] + trip.arrival_m
        return list(map(_Leg, trip.roads, [trip.depart_m, *ends_m], ends_m, [trip.depart_s, *exits_s], exits_s))

    def passing_s(self, leg: _Leg, at_m: float) -> float:
        if at_m <= leg.start_m:
            return leg.start_s
        to_go_m = leg.end_m - at_m
        s_per_m = min(self._free_s_per_m[leg.road], (leg.end_s - leg.start_s) / (leg.end_m - leg.start_m))
        time_s = leg.start_s + (at_m - leg.start_m) * s_per_m
        order, places = self._order[leg.road], to_go_m / QUEUE_SPACING_M
        ahead = bisect_left(order, (leg.end_s, leg.start_s)) - math.ceil(places * self._lanes.get(leg.road, 1))
        if ahead >= 0:
            time_s = max(time_s, order[ahead][0] + places * START_LAG_S)
        return min(time_s, leg.end_s - to_go_m * s_per_m)
