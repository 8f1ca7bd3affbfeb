"""Reads SUMO's vehroute output: which trips it holds, of which vehicles, and what it cannot tell."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple
from xml.etree.ElementTree import Element

from sumo_v2x.base.errors import InputError, first_few
from sumo_v2x.base.files.opening import file_error
from sumo_v2x.base.files.xml import iter_elements, root_tag
from sumo_v2x.network.placement import RouteSample
from sumo_v2x.network.roads import RoadNet
from sumo_v2x.traffic.equipment import Equipment, current_class
from sumo_v2x.traffic.sumo.config import is_true, resolve, seconds
from sumo_v2x.traffic.vehroutes.period import Period, find_period, state_time_s
from sumo_v2x.traffic.vehroutes.trips import NEEDS_EXIT_TIMES, STOPPING_PLACES, Trip, read_trip

MIN_NUMBERED, MIN_NUMBERED_SHARE = 20, 0.7  # fewer of a flow's numbers than this are more than those still driving

_SUMO_TYPES = {
    "DEFAULT_VEHTYPE": "passenger",
    "DEFAULT_BIKETYPE": "bicycle",
    "DEFAULT_PEDTYPE": "pedestrian",
    "DEFAULT_TAXITYPE": "taxi",
    "DEFAULT_RAILTYPE": "rail",
}


class VehrouteFile(NamedTuple):
    """The trips of the equipped vehicles."""

    trips: list[Trip]
    period: Period
    share: float  # of all vehicles, SUMO wrote
    penetration: float
    caveats: list[str]

    def sample(self) -> RouteSample:
        period_s = self.period.stopped_s - self.period.begin_s
        return RouteSample(Counter(trip.roads for trip in self.trips), period_s * self.share)


@dataclass
class Definitions:
    """What the output names, but only the scenario's files define."""

    classes: dict[str, str] = field(default_factory=dict)  # of each vehicle type
    places: dict[tuple[str, str], dict[str, str]] = field(default_factory=dict)
    selective: bool = False  # some types or vehicles set for themselves whether they are written


def read_definitions(paths: Iterable[Path]) -> Definitions:
    """From these files and those that they include."""
    found, queue = Definitions(), list(paths)
    for path in queue:
        for element in iter_elements(path, {"vType", "include", "param", *STOPPING_PLACES}):
            name = element.get("id", "")
            if element.tag == "vType":
                found.classes[name] = _class_of(element)
            elif element.tag == "param":
                found.selective |= element.get("key") == "device.vehroute.probability" or (
                    element.get("key") == "has.vehroute.device" and not is_true(element.get("value"))
                )
            elif element.tag in STOPPING_PLACES:
                found.places[element.tag, name] = dict(element.attrib)
                if element.tag == "trainStop":  # which SUMO writes as a bus stop
                    found.places["busStop", name] = dict(element.attrib)
            else:
                queue += {resolve(path.parent, element.get("href", ""))}.difference(queue)
    return found


def _class_of(vehicle_type: Element) -> str:
    return current_class(vehicle_type.get("vClass", "passenger"))


def read_recording(
    path: Path,
    net: RoadNet,
    equipment: Equipment,
    defined: Definitions,
    options: Mapping[str, str],
    duration_s: float | None,
) -> VehrouteFile:
    """`options` are those of the file's run, and `duration_s` is the user's."""
    if root_tag(path) != "routes":
        raise file_error(path, f"this is a <{root_tag(path)}> file, not vehroute output. {NEEDS_EXIT_TIMES}")
    loaded_s, caveats = state_time_s(path, options), []
    if loaded_s is None and "load-state" in options:
        loaded_s = _first_arrival_s(path)
        caveats.append(
            f"The run began with the state {options['load-state']}, which was not found. So the period begins with "
            f"the first arrival, at {loaded_s:.10g} s."
        )
    classes = {**_SUMO_TYPES, **defined.classes}
    trips = list(_trips(path, net, classes, defined, options, -math.inf if loaded_s is None else loaded_s))
    if not trips:
        raise file_error(
            path, f"it holds no vehicle. {NEEDS_EXIT_TIMES} If none arrives, add --vehroute-output.write-unfinished."
        )
    first_s = min(trip.depart_s for trip in trips) - seconds(options.get("step-length", "1"))
    begin_s = min(first_s, seconds(options.get("begin", "0"))) if options else first_s
    period = find_period(trips, net, options, begin_s if loaded_s is None else loaded_s, duration_s)
    share, doubts = _written_share(trips, options, defined)
    caveats += [*period.caveats, *doubts, *_doubts(trips, options, classes)]
    if any(trip.times_lost for trip in trips):
        placed = [trip for trip in trips if trip.arrival_m is not None or trip.depart_s > period.begin_s]
        if len(placed) < len(trips):
            caveats.append(f"{len(trips) - len(placed)} vehicles of the state are left out: their times fit no road.")
        trips = placed
    equipped = [trip for trip in trips if equipment.fitted(trip.vehicle, classes.get(trip.vehicle_type, "passenger"))]
    if not equipped:
        raise file_error(path, "none of its vehicles carries data. Check --vehicle-classes and --penetration.")
    return VehrouteFile(equipped, period, share, equipment.penetration, caveats)


def _trips(
    path: Path, net: RoadNet, classes: dict[str, str], defined: Definitions, options: Mapping[str, str], loaded_s: float
) -> Iterator[Trip]:
    """Adds the file's own vehicle types to `classes`."""
    step_s = seconds(options.get("step-length", "1"))
    known_routes: dict[tuple[str, ...], tuple[str, ...]] = {}
    for element in iter_elements(path, {"vehicle", "vType"}):
        if element.tag == "vType":
            classes[element.get("id", "")] = _class_of(element)
            continue
        try:
            trip = read_trip(element, net, step_s, defined.places, loaded_s)
        except InputError as error:
            raise file_error(path, f"vehicle {element.get('id')!r}: {error}") from None
        yield trip._replace(roads=known_routes.setdefault(trip.roads, trip.roads))


def _first_arrival_s(path: Path) -> float:
    arrivals_s = (seconds(vehicle.get("arrival", "-1")) for vehicle in iter_elements(path, {"vehicle"}))
    first_s = min((arrival_s for arrival_s in arrivals_s if arrival_s >= 0), default=None)
    if first_s is None:
        raise file_error(path, "it cannot tell when its run began. Put the state that the run loaded beside it.")
    return first_s


def _written_share(trips: Sequence[Trip], options: Mapping[str, str], defined: Definitions) -> tuple[float, list[str]]:
    """The share of all vehicles that SUMO wrote, and what to say of it."""
    try:
        probability = float(options.get("device.vehroute.probability", "-1"))
    except ValueError:
        probability = -1.0
    if defined.selective or probability == 0 or (probability < 1 and "device.vehroute.explicit" in options):
        return 1.0, [
            "SUMO wrote only chosen vehicles or types, and the file cannot tell their share. The rates are of these "
            "alone, and so too low."
        ]
    if 0 < probability < 1:
        return probability, [
            f"SUMO wrote {100 * probability:g} % of the vehicles, so the rates are the counts scaled up by "
            f"{1 / probability:.3g}. The Poisson verdict is that of the sample, which looks more random than the whole."
        ]
    numbers = defaultdict(list)  # SUMO numbers a flow's vehicles in turn
    for trip in trips:
        flow, dot, number = trip.vehicle.rpartition(".")
        if dot and number.isdecimal():
            numbers[flow].append(int(number))
    seen, issued = sum(map(len, numbers.values())), sum(max(its) - min(its) + 1 for its in numbers.values())
    if issued >= MIN_NUMBERED and seen < MIN_NUMBERED_SHARE * issued:
        return 1.0, [
            f"The file holds {seen} of the {issued} vehicles that its flows numbered. If the others drove too, "
            "the rates are too low."
        ]
    return 1.0, []


def _doubts(trips: Sequence[Trip], options: Mapping[str, str], classes: Mapping[str, str]) -> Iterator[str]:
    unknown = sorted({trip.vehicle_type for trip in trips} - classes.keys())
    if unknown:
        names = first_few(unknown)
        yield f"The file lacks the class of the vehicle types {names}, so they count as cars. Give the SCENARIO."
    if is_true(options.get("vehroute-output.skip-ptlines")):
        yield "SUMO left public transport out of the file (--vehroute-output.skip-ptlines), and so do the rates."
    if is_true(options.get("vehroute-output.intended-depart")):
        yield (
            "The file gives intended departures (--vehroute-output.intended-depart). A wait to enter the network "
            "looks like time on the first road, so dwell and gap there may be too long."
        )
    guessed = sum(any(fix.guessed for fix in trip.fixes) for trip in trips)
    if guessed:
        yield (
            f"The file lacks the place or time of stops of {guessed} vehicles. These are estimated, so time may be "
            "misplaced between dwell and gap. The SCENARIO gives the places."
        )


def lane_counts(net_file: Path) -> dict[str, int]:
    """How many lanes of each road cars can queue on."""

    def for_cars(lane: Element) -> bool:
        allowed, barred = (lane.get(name, "").split() for name in ("allow", "disallow"))
        return not {"passenger", "all"}.isdisjoint(allowed) if allowed else {"passenger", "all"}.isdisjoint(barred)

    edges = iter_elements(net_file, {"edge"})
    return {edge.get("id", ""): max(1, sum(map(for_cars, edge.iter("lane")))) for edge in edges}
