"""One <vehicle> of SUMO's vehroute output as a trip: its roads, when it left each, and where it stopped."""

import math
from array import array
from bisect import bisect_left
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple
from xml.etree.ElementTree import Element

from sumo_v2x.base.errors import InputError
from sumo_v2x.network.roads import RoadNet
from sumo_v2x.traffic.sumo.config import seconds

BASE_POSITION_M = 5.1  # where SUMO puts the front of a car that departs
BRAKING_S = 3.0  # that SUMO's default car loses in town by slowing for a stop and speeding up again
NEEDS_EXIT_TIMES = "Run SUMO with --vehroute-output FILE --vehroute-output.exit-times."
STOPPING_PLACES = ("busStop", "trainStop", "containerStop", "parkingArea", "chargingStation")

Places = Mapping[tuple[str, str], Mapping[str, str]]  # the attributes of each stopping place, by its tag and id


class Fix(NamedTuple):
    """A point within a road at which the vehicle is known to have been."""

    road: int  # its place in the trip
    at_m: float
    time_s: float
    guessed: bool = False


class Trip(NamedTuple):
    """Times are on TraCI's clock, which is a step ahead of the one in SUMO's files."""

    vehicle: str
    vehicle_type: str
    roads: tuple[str, ...]
    depart_s: float
    depart_m: float
    exits_s: Sequence[float]  # one for each road that it has left
    arrival_m: float | None  # on the last of those roads; None while it is under way
    fixes: tuple[Fix, ...] = ()  # where each of its stops began and ended
    times_lost: bool = False  # it came from a saved state that lacked the times of its earlier roads

    @property
    def last_seen_s(self) -> float:
        known_s = (fix.time_s for fix in self.fixes if not fix.guessed and fix.time_s < math.inf)
        return max([self.depart_s, *self.exits_s[-1:], *known_s])


def read_trip(vehicle: Element, net: RoadNet, step_s: float, places: Places, loaded_s: float) -> Trip:
    """`loaded_s` is the time of the state that the run began with, or minus infinity."""
    # A rerouted vehicle lists its earlier plans too, but only the route that it drove has times.
    route = next((route for route in vehicle.iter("route") if "exitTimes" in route.attrib), None)
    if route is None:
        raise InputError(f"its route has no exit times. {NEEDS_EXIT_TIMES}")
    edges = route.get("edges", "").split()
    normal = [index for index, edge in enumerate(edges) if not edge.startswith(":")]
    skipped = vehicle.get("departEdge", "0")
    if skipped.isdecimal() and 0 < int(skipped) < len(normal):
        edges = edges[normal[int(skipped)] :]
    roads = tuple(edge for edge in edges if not edge.startswith(":"))
    stranger = next((road for road in roads if road not in net.roads), None)
    if stranger or not roads:
        raise InputError(f"the network has no edge {stranger or ''!r}. Give the SCENARIO or --net of that run.")
    # A vehicle leaves at some moment of the step that the file names.
    timed = zip(edges, map(seconds, route.attrib["exitTimes"].split()), strict=False)
    exits_s = array("d", (time_s + step_s / 2 for edge, time_s in timed if time_s >= 0 and not edge.startswith(":")))
    depart_s = _depart_s(vehicle, exits_s) + step_s
    depart_m = _position_m(vehicle.get("departPos"), net.roads[roads[0]].length_m, BASE_POSITION_M)
    arrival_s, arrival_m, times_lost = seconds(vehicle.get("arrival", "-1")), None, False
    if arrival_s >= 0:
        # The inner edges listed are one lane's. A vehicle that took a lane with fewer is a time short, not stranded.
        if len(roads) < len(edges) and "arrivalEdge" not in vehicle.attrib:
            exits_s.extend([arrival_s] * min(1, len(roads) - len(exits_s)))
        exits_s[max(0, len(exits_s) - 1) :] = array("d", [arrival_s + step_s / 2])
        restored = depart_s <= loaded_s <= exits_s[0] and "arrivalEdge" not in vehicle.attrib
        if restored and len(exits_s) < len(roads):  # the times are those of its last roads
            roads, times_lost = roads[-len(exits_s) :], True
            depart_s, depart_m = exits_s[0] - _drive_s(net, roads[0], net.roads[roads[0]].length_m), 0.0
        roads = roads[: len(exits_s)]
        arrival_m = _position_m(vehicle.get("arrivalPos"), net.roads[roads[-1]].length_m, math.inf)
    trip = Trip(
        vehicle.get("id", ""),
        vehicle.get("type", "DEFAULT_VEHTYPE").partition("@")[0],  # SUMO's name for one vehicle's copy of a type
        roads,
        depart_s,
        depart_m,
        exits_s[: len(roads) - (arrival_m is None)],
        arrival_m,
        times_lost=times_lost,
    )
    return trip._replace(fixes=tuple(_fixes(vehicle, trip, net, step_s, places)))


def _fixes(vehicle: Element, trip: Trip, net: RoadNet, step_s: float, places: Places) -> Iterator[Fix]:
    last = Fix(0, trip.depart_m, trip.depart_s)
    for element in vehicle.iter("stop"):
        place = next(
            (places.get((tag, element.attrib[tag]), {}) for tag in STOPPING_PLACES if tag in element.attrib), {}
        )
        stop = {**place, **element.attrib}
        road = stop.get("edge") or stop.get("lane", "").rpartition("_")[0]
        started_s, ended_s = (seconds(stop.get(name, "-1")) for name in ("started", "ended"))
        if started_s >= 0:
            index = max(last.road, min(bisect_left(trip.exits_s, started_s + step_s / 2), len(trip.roads) - 1))
        elif road in trip.roads[last.road : len(trip.exits_s)]:
            index = trip.roads.index(road, last.road)
        else:
            continue
        if index > last.road:
            last = Fix(index, 0.0, trip.exits_s[index - 1])
        length_m = net.roads[trip.roads[index]].length_m
        exit_s = trip.exits_s[index] if index < len(trip.exits_s) else math.inf
        placed = road == trip.roads[index]
        if placed:
            end_m = _position_m(stop.get("endPos"), length_m, math.inf)
        else:  # as far as it can have come, and no nearer than lets it leave the road in time
            end_m = last.at_m + (started_s - last.time_s) / _drive_s(net, trip.roads[index], 1.0)
            if ended_s >= 0 and exit_s < math.inf:
                before_s, after_s = max(step_s, started_s - last.time_s), max(0.0, exit_s - ended_s - step_s)
                end_m = last.at_m + (length_m - last.at_m) * before_s / (before_s + after_s)
        end_m = max(last.at_m, min(end_m, length_m))
        start_m = end_m
        if "speed" in stop and placed:  # a waypoint, which is driven through
            start_m = min(end_m, max(last.at_m, _position_m(stop.get("startPos"), length_m, end_m)))
        guessed = started_s < 0 or not placed
        if started_s < 0:
            started_s = last.time_s + _drive_s(net, road, start_m - last.at_m) + BRAKING_S
            ended_s = max(started_s + seconds(stop.get("duration", "0")), seconds(stop.get("until", "0")))
        for at_m, time_s in (
            (start_m, started_s + step_s / 2),
            (end_m, ended_s + step_s if ended_s >= 0 else math.inf),
        ):
            last = Fix(index, at_m, min(exit_s, max(last.time_s, time_s)), guessed)
            yield last
        if last.time_s == math.inf:  # it stood there still when SUMO stopped
            return


def _drive_s(net: RoadNet, road: str, metres: float) -> float:
    return metres / max(net.roads[road].speed_mps, 0.1)


def _depart_s(vehicle: Element, exits_s: Sequence[float]) -> float:
    depart = vehicle.get("depart", "")
    return exits_s[0] if depart.isalpha() and exits_s else seconds(depart)  # "triggered", for one


def _position_m(text: str | None, length_m: float, default_m: float) -> float:
    try:
        position_m = float(text or default_m)
    except ValueError:
        position_m = default_m
    return min(length_m, position_m) if position_m >= 0 else max(0.0, length_m + position_m)
