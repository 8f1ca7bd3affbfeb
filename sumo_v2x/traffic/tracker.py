"""Follows SUMO's vehicles along their routes and reports when they cross the bounds of cells.

The events are those of reading every vehicle at every step. `skipping` says which readings can be left out.
"""

import math
from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import chain, compress
from operator import itemgetter
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sumo_v2x.base.remarks import Remark
from sumo_v2x.network.itinerary import CellLayout, Itinerary
from sumo_v2x.traffic import skipping
from sumo_v2x.traffic.equipment import Equipment
from sumo_v2x.traffic.events import RELOADED, Entered, Event, Gone, Journey, Left, Outlook, Parked, Positions, Rerouted
from sumo_v2x.traffic.sumo.config import is_true
from sumo_v2x.traffic.trip_ends import TripEnds

# How far behind the truth a position may be: by an inner lane of other length, or by a mesoscopic segment.
MICRO_LAG_M, MESO_LAG_M = 10.0, 150.0
MARGIN_M = 3.0  # for the small leaps of a position at a change of lane, or into a parking space
MESO_HALT_S = 1.0  # the longest that a position halts without the vehicle doing so
MIN_ACCEL_MPS2 = 1.0
NOWHERE_M = -1e9  # SUMO's position of a vehicle that is on no lane is below this
# Readings are rounded to the whole numbers that a recording keeps, so that a run on one is the live run exactly.
# Routers that break ties or draw lots would turn a millimetre into another path.
MM, CM, DECIDEGREES = 1000, 100, 10  # in one unit of lane position or speed, of x or y, and of angle


@dataclass(slots=True, init=False, eq=False)
class _Vehicle:
    name: str
    route_id: str
    route: Itinerary
    top_speed_mps: float  # what its roads allow, or the most that it has been seen to drive
    accel_mps2: float | None  # None if it is read at every step
    bound: int  # the next of route.bounds_m to be crossed: odd while inside a cell
    bound_m: float
    alert_m: float  # from here it is read at every step, as it nears that bound or the end of its route
    index: int  # into its route, at the latest reading, as are the next three
    along_m: float
    speed_mps: float
    seen_s: float
    arrears_m: float  # how far a mesoscopic position is about to leap
    due: int  # the tick of its next reading

    def head_for(self, bound: int) -> None:
        bounds_m = self.route.bounds_m
        self.bound, self.bound_m = bound, bounds_m[bound] if bound < len(bounds_m) else math.inf
        self.alert_m = min(self.bound_m, self.route.length_m - MICRO_LAG_M) - MARGIN_M


def has_coarse_positions(sumo: Any) -> bool:
    """Whether SUMO is mesoscopic and gives positions only by segments."""
    if not is_true(sumo.simulation.getOption("mesosim")):
        return False
    try:
        return not is_true(sumo.simulation.getOption("meso-interpolate-pos"))
    except Exception:  # an older SUMO lacks the option, and each backend has its own exception for that
        return True


class Tracker:
    """The events and the `TrafficView` of one set of cells and equipped vehicles.

    `sumo` is the traci or libsumo module, a traci connection, or a source's getters.
    `read_all` reads every vehicle at every step, as is needed where a host program may change them between steps.
    """

    def __init__(self, sumo: Any, layout: CellLayout, equipment: Equipment, read_all: bool = False) -> None:
        self._sumo, self._simulation, self._vehicle = sumo, sumo.simulation, sumo.vehicle
        self._layout, self._equipment = layout, equipment
        self._step_s: float = sumo.simulation.getDeltaT()
        self._now_s: float = sumo.simulation.getTime()
        self._before_s: float = self._now_s
        self._meso = is_true(sumo.simulation.getOption("mesosim"))
        self._coarse = has_coarse_positions(sumo)
        self._lag_m = MESO_LAG_M if self._meso else MICRO_LAG_M
        self._read_all = read_all or skipping.anything_can_happen(sumo)
        self._tick = 0
        self._classes: dict[str, str] = {}  # of all vehicles on the road, at the latest check
        self._followed: dict[str, _Vehicle] = {}
        self._just_gone: dict[str, _Vehicle] = {}
        self._due: dict[int, list[_Vehicle]] = defaultdict(list)
        self._events: list[Event] = []
        self._positions: Positions | None = None  # of this step, once asked for
        self._ends = TripEnds()
        self._miscounted: set[str] = set()  # whose route index SUMO has put on another road than the vehicle
        self.teleports = 0
        self.moves = 0  # of a vehicle that was put across a bound, and did not drive there
        self.surprised_s: float | None = None  # when a vehicle left unread proved to have done more than it could

    def advance(self, now_s: float) -> list[Event]:
        """The events since the last call, in order."""
        self._begin(now_s)
        arrived, departed = self._simulation.getArrivedIDList(), self._simulation.getDepartedIDList()
        teleported = self._simulation.getStartingTeleportIDList()
        self.teleports += len(teleported)
        for name in arrived:
            self._drop(name, "trip_ended")
        if self._read_all:
            self._check_all_vehicles(departed)
            self._read([vehicle for vehicle in self._followed.values() if vehicle.due == self._tick])
        else:
            for name in departed:
                if name not in arrived and self._equipment.fitted(name, self._vehicle.getVehicleClass(name)):
                    self._admit(name)
            self._read([self._followed[name] for name in teleported if name in self._followed], teleported=True)
            self._read([vehicle for vehicle in self._due.pop(self._tick, ()) if vehicle.due == self._tick])
            if self.surprised_s is not None:
                self._stop_skipping()
        for name in self._simulation.getParkingStartingVehiclesIDList():
            self._events.append(Parked(now_s, name))
        self._events.sort(key=itemgetter(0, 1))
        return self._events

    def join(self) -> list[Event]:
        """Takes in the vehicles that are already driving."""
        self._events = []
        self._check_all_vehicles(())
        return self._events

    def restart(self, now_s: float) -> list[Event]:
        """After a reload: the old vehicles are gone, and those now driving are new."""
        self._begin(now_s)
        for name in sorted(self._followed):
            self._drop(name, RELOADED)
        self._classes = {}
        departed = self._simulation.getDepartedIDList()
        self._check_all_vehicles(departed)
        # A restored vehicle entered its cell in time that we never saw, so it counts from its next cell on.
        restored = {event.vehicle for event in self._events if type(event) is Entered}.difference(departed)
        for name in restored:
            self._followed[name].head_for(self._followed[name].bound + 1)
        return [event for event in self._events if type(event) is not Entered or event.vehicle not in restored]

    def caveats(self) -> list[Remark]:
        """Where the events may be off."""
        said = []
        if self._coarse:
            text = (
                "SUMO gave mesoscopic positions only by segments of about 100 m, so dwell, gap and latency are rough, "
                "and transfers break. Run SUMO with --meso-interpolate-pos."
            )
            said.append(Remark("rough_positions", text))
        if self.surprised_s is not None:
            text = (
                f"At {self.surprised_s:g} s a vehicle proved to have changed its route or outrun its acceleration "
                "between readings, so some cell entries and exits up to then are late. From then on, every vehicle "
                "was read at every step."
            )
            said.append(Remark("cell_times", text))
        if self.moves:
            text = (
                f"A teleport, a jump or a host put vehicles into or out of a cell {self.moves} times. They count "
                "for the cells that they passed, which shortens dwell and gap."
            )
            said.append(Remark("cell_times", text))
        if self._miscounted:
            text = (
                f"SUMO lost the place of {len(self._miscounted)} vehicles on their routes, as it does when a parked "
                "one is moved off the road. Their cell entries and exits are estimated from their roads."
            )
            said.append(Remark("cell_times", text))
        return said

    def _begin(self, now_s: float) -> None:
        self._before_s, self._now_s = self._now_s, now_s
        self._tick += 1
        self._events, self._just_gone, self._positions = [], {}, None

    def _stop_skipping(self) -> None:
        self._read_all = True
        self._due.clear()
        for vehicle in self._followed.values():
            vehicle.accel_mps2, vehicle.due = None, self._tick + 1
            self._classes[vehicle.name] = self._vehicle.getVehicleClass(vehicle.name)

    def _check_all_vehicles(self, departed: Iterable[str]) -> None:
        """Finds the vehicles that were added, removed, put off the road or given another class."""
        lane_m_of, class_of = self._vehicle.getLanePosition, self._vehicle.getVehicleClass
        classes = {name: class_of(name) for name in self._vehicle.getIDList() if lane_m_of(name) > NOWHERE_M}
        for name in self._vehicle.getTeleportingIDList():  # which also lists those that a host has left off the road
            if name in self._classes or not self._read_all:
                classes[name] = class_of(name)
        # An id that departs while we still follow it was removed and used again.
        for name in (*departed, *sorted(self._followed.keys() - classes.keys())):
            self._drop(name, "vehicle_removed")
        for name, vehicle_class in classes.items():
            if vehicle_class == self._classes.get(name):
                continue
            if not self._equipment.fitted(name, vehicle_class):
                self._drop(name, "vehicle_removed")
            elif name not in self._followed:
                self._admit(name)
        self._classes = classes

    def _admit(self, name: str) -> None:
        vehicle = self._followed[name] = _Vehicle()
        vehicle.name, vehicle.accel_mps2, vehicle.arrears_m = name, None, 0.0
        if not self._read_all and not skipping.steers_itself(self._sumo, name):
            vehicle.accel_mps2 = max(MIN_ACCEL_MPS2, self._vehicle.getAccel(name))
        self._read_route(vehicle)
        vehicle.index = self._vehicle.getRouteIndex(name)
        vehicle.along_m = self._locate(vehicle, vehicle.index)
        vehicle.speed_mps, vehicle.seen_s = self._speed_mps(name), self._now_s
        vehicle.head_for(bisect_right(vehicle.route.bounds_m, vehicle.along_m))
        if vehicle.bound % 2:
            self._events.append(self._entry(vehicle, self._now_s))
        vehicle.due = self._tick + 1
        if not self._read_all:
            self._due[vehicle.due].append(vehicle)

    def _drop(self, name: str, reason: str) -> None:
        self._classes.pop(name, None)
        vehicle = self._followed.pop(name, None)
        if vehicle is None:
            return
        time_s = self._before_s  # a host acts between steps
        if reason == "trip_ended":
            time_s = self._now_s
            self._finish_trip(vehicle)
        if vehicle.bound % 2:
            self._events.append(Left(time_s, name))
        self._events.append(Gone(time_s, name, reason))
        vehicle.due = -1
        self._just_gone[name] = vehicle

    def _finish_trip(self, vehicle: _Vehicle) -> None:
        """SUMO's "arrived" also covers an arrivalPos short of the route's end, and a vehicle taken out of a jam."""
        speed_mps = vehicle.top_speed_mps if self._meso or self._jumped() else vehicle.speed_mps
        reach_m = vehicle.along_m + speed_mps * (self._now_s - vehicle.seen_s)
        early = reach_m + self._lag_m < vehicle.route.length_m
        self._ends.note(early)
        if not early:
            self._cross(vehicle, vehicle.route.length_m)

    def _jumped(self) -> bool:
        return self._now_s - self._before_s > 1.5 * self._step_s

    def _read(self, vehicles: list[_Vehicle], teleported: bool = False) -> None:
        """The hot path: reports what has happened to each vehicle since its last reading, and sets the next."""
        road_of, lane_m_of, speed_of = self._vehicle.getRoadID, self._vehicle.getLanePosition, self._vehicle.getSpeed
        index_of, steps_short_of = self._vehicle.getRouteIndex, skipping.steps_short_of
        now_s, step_s, tick, due = self._now_s, self._step_s, self._tick, self._due
        for vehicle in vehicles:
            name, accel_mps2 = vehicle.name, vehicle.accel_mps2
            index, speed_mps = index_of(name), round(speed_of(name) * MM) / MM
            if (accel_mps2 is None or index != vehicle.index) and self._has_new_route(vehicle):
                self._reroute(vehicle, index)
            if road_of(name) == vehicle.route.roads[index]:  # the usual case of _locate
                along_m = vehicle.route.road_start_m[index] + round(lane_m_of(name) * MM) / MM
            else:
                along_m = self._locate(vehicle, index)
            if along_m < vehicle.along_m:
                along_m = self._fall_back(vehicle, index, along_m)
            if speed_mps < 0:  # SUMO's answer while it teleports a vehicle
                speed_mps, accel_mps2 = 0.0, None
            if along_m >= vehicle.bound_m:
                self._check_drive(vehicle, along_m, speed_mps, teleported)
                self._cross(vehicle, along_m)
            if self._meso:
                self._reckon_arrears(vehicle, along_m, speed_mps)
            if speed_mps > vehicle.top_speed_mps:
                vehicle.top_speed_mps = speed_mps
            vehicle.index, vehicle.along_m = index, along_m
            vehicle.speed_mps, vehicle.seen_s = speed_mps, now_s
            steps = 1
            if accel_mps2 is not None:
                steps = steps_short_of(vehicle.alert_m - along_m, speed_mps, accel_mps2, step_s)
            vehicle.due = tick + steps
            if not self._read_all:
                due[tick + steps].append(vehicle)

    def _speed_mps(self, name: str) -> float:
        return max(0.0, float(round(self._vehicle.getSpeed(name) * MM) / MM))

    def _locate(self, vehicle: _Vehicle, index: int) -> float:
        """Metres along the route. The index is used because the road id skips short edges."""
        road: str = self._vehicle.getRoadID(vehicle.name)
        lane_m: float = round(self._vehicle.getLanePosition(vehicle.name) * MM) / MM
        route = vehicle.route
        start_m = route.road_start_m[index]
        if road == route.roads[index]:
            return start_m + lane_m
        net = self._layout.net
        stop_line_m = start_m + net.roads[route.roads[index]].length_m
        if road in route.roads[index:] and not net.are_opposite(road, route.roads[index]):
            self._miscounted.add(vehicle.name)
            return route.road_start_m[route.roads.index(road, index)] + lane_m
        if road in net.roads:  # it overtakes on the oncoming lane, whose metres run the other way
            return max(start_m, stop_line_m - lane_m)
        if road not in net.inner_start_m:  # teleporting
            return start_m
        across_m = net.inner_start_m[road] + lane_m
        onward_m = route.road_start_m[index + 1] if index + 1 < len(route.roads) else stop_line_m
        if net.inner_origin[road] != route.roads[index]:  # it overtakes across the junction
            return max(stop_line_m, onward_m - across_m)
        return min(stop_line_m + across_m, onward_m)

    def _fall_back(self, vehicle: _Vehicle, index: int, along_m: float) -> float:
        """Where a vehicle is that SUMO puts behind its last position. Only a host really moves one back."""
        # A mesoscopic vehicle at the end of its road is at metre 0, and so is one whose teleport begins.
        unplaced = (self._meso and index == vehicle.index) or not self._vehicle.getRoadID(vehicle.name)
        if unplaced or vehicle.along_m - along_m < MICRO_LAG_M:
            return vehicle.along_m
        bound = bisect_right(vehicle.route.bounds_m, along_m)
        if bound < vehicle.bound:
            self.moves += 1
            self._turn_away(vehicle, vehicle.route, vehicle.bound, bound // 2)
        vehicle.along_m = along_m
        return along_m

    def _reckon_arrears(self, vehicle: _Vehicle, along_m: float, speed_mps: float) -> None:
        """A mesoscopic position halts at the end of each segment while the vehicle drives on, and then catches up."""
        driven_to_m = vehicle.along_m + vehicle.arrears_m + speed_mps * (self._now_s - self._before_s)
        vehicle.arrears_m = min(max(0.0, driven_to_m - along_m), speed_mps * max(self._step_s, MESO_HALT_S))

    def _check_drive(self, vehicle: _Vehicle, along_m: float, speed_mps: float, teleported: bool) -> None:
        """A vehicle has crossed a bound. Notes if it did so unread, or faster than it drives."""
        driven_from_m = along_m - speed_mps * (self._now_s - self._before_s)
        if teleported:
            self.moves += 1
        elif vehicle.seen_s < self._before_s:
            if driven_from_m > vehicle.bound_m:
                self.surprised_s = self.surprised_s or self._now_s
            vehicle.along_m = driven_from_m
        elif driven_from_m - vehicle.along_m > 2 * self._lag_m and not self._jumped():
            self.moves += 1

    def _cross(self, vehicle: _Vehicle, along_m: float) -> None:
        """Reports every bound up to `along_m`, timed as if the vehicle held its speed since the last step."""
        while along_m >= vehicle.bound_m:
            time_s = self._before_s
            if vehicle.bound_m > vehicle.along_m:
                share = (vehicle.bound_m - vehicle.along_m) / (along_m - vehicle.along_m)
                time_s = min(self._now_s, time_s + share * (self._now_s - self._before_s))
            vehicle.head_for(vehicle.bound + 1)
            self._events.append(self._entry(vehicle, time_s) if vehicle.bound % 2 else Left(time_s, vehicle.name, True))

    def _entry(self, vehicle: _Vehicle, time_s: float) -> Entered:
        route, index = vehicle.route, vehicle.bound // 2
        return Entered(time_s, vehicle.name, route.cells[index], self._ends.bound_for(route, index, time_s))

    def _has_new_route(self, vehicle: _Vehicle) -> bool:
        route_id = self._vehicle.getRouteID(vehicle.name)
        if route_id != vehicle.route_id:
            return True
        # SUMO reuses the ids that it makes up, so a vehicle that is steered twice in a step can get its old id back.
        may_be_reused = vehicle.accel_mps2 is None and "!var#" in route_id
        return bool(may_be_reused and self._vehicle.getRoute(vehicle.name) != vehicle.route.roads)

    def _read_route(self, vehicle: _Vehicle) -> None:
        vehicle.route_id = self._vehicle.getRouteID(vehicle.name)
        vehicle.route = self._layout.itinerary(self._vehicle.getRoute(vehicle.name))
        allowed_mps = vehicle.route.top_speed_mps * self._vehicle.getSpeedFactor(vehicle.name)
        vehicle.top_speed_mps = max(0.1, min(allowed_mps, self._vehicle.getMaxSpeed(vehicle.name)))

    def _reroute(self, vehicle: _Vehicle, route_index: int) -> None:
        old, old_bound = vehicle.route, vehicle.bound
        self._read_route(vehicle)
        if vehicle.accel_mps2 is not None and vehicle.route.roads != old.roads:
            self.surprised_s = self.surprised_s or self._now_s
        route, along_m = vehicle.route, self._locate(vehicle, route_index)
        driven = max(1, bisect_left(old.road_start_m, vehicle.along_m))
        counted_anew = old.roads[:driven] != route.roads[:driven]  # as by setRouteID
        bound = bisect_right(route.bounds_m, along_m) if counted_anew else min(old_bound, len(route.bounds_m))
        index, time_s = bound // 2, self._before_s
        stays = bool(old_bound % 2 and bound % 2) and route.cells[index] == old.cells[old_bound // 2]
        if stays and route.bounds_m[2 * index] <= along_m + self._layout.radius_m:
            vehicle.head_for(bound)
            self._events.append(Rerouted(time_s, vehicle.name, self._ends.bound_for(route, index, time_s)))
        else:
            self._turn_away(vehicle, old, old_bound, index)
        if counted_anew:
            vehicle.along_m = along_m

    def _turn_away(self, vehicle: _Vehicle, old: Itinerary, old_bound: int, index: int) -> None:
        """The vehicle leaves any cell that it was in, and heads for that cell of its present route."""
        if old_bound % 2:
            passed = old.junction_m[old_bound // 2] <= vehicle.along_m
            self._events.append(Left(self._before_s, vehicle.name, passed))
        vehicle.head_for(2 * index)
        self._events.append(Rerouted(self._before_s, vehicle.name, vehicle.route.cell_after(index - 1)))

    def outlook(self, vehicle: str, cell: str, at_s: float) -> Outlook:
        state = self._followed.get(vehicle) or self._just_gone[vehicle]
        route = state.route
        index = (state.bound - 1) // 2
        while index >= 0 and route.cells[index] != cell:
            index -= 1
        if index < 0 or state.due < 0:  # it leaves within this step
            return Outlook(0.0, 0.0, state.top_speed_mps, state.top_speed_mps)
        along_m, speed_mps = self._peek(state)
        along_m += state.arrears_m - speed_mps * (self._now_s - at_s)
        to_exit_m = max(0.0, min(route.bounds_m[2 * index + 1], self._ends.safe_until_m(route)) - along_m)
        return Outlook(to_exit_m, route.junction_m[index] - along_m, speed_mps, max(speed_mps, state.top_speed_mps))

    def journey(self, vehicle: str) -> Journey | None:
        state = self._followed.get(vehicle)
        return None if state is None else Journey(state.route, *self._peek(state))

    def _peek(self, vehicle: _Vehicle) -> tuple[float, float]:
        """Metres along the route and speed at the end of this step, also of a vehicle that was left unread."""
        if vehicle.seen_s >= self._now_s or self._has_new_route(vehicle):
            return vehicle.along_m, vehicle.speed_mps
        along_m = self._locate(vehicle, self._vehicle.getRouteIndex(vehicle.name))
        return max(vehicle.along_m, along_m), self._speed_mps(vehicle.name)

    def positions(self) -> Positions:
        if self._positions is None:
            names = list(self._followed)
            xy = self._points(names)
            on_road = xy[:, 0] > NOWHERE_M
            self._positions = Positions(list(compress(names, on_road.tolist())), xy[on_road])
        return self._positions

    def _points(self, names: list[str]) -> NDArray[np.float64]:
        if self._meso:
            points = [self.position(name, self._now_s) or (-math.inf, -math.inf) for name in names]
        elif hasattr(self._vehicle, "getPositions"):  # a recording answers for many at once
            return np.asarray(self._vehicle.getPositions(names))
        else:
            points = list(map(self._vehicle.getPosition, names))
        return np.fromiter(chain.from_iterable(points), float).reshape(-1, 2).round(2)  # to CM

    def position(self, vehicle: str, at_s: float) -> tuple[float, float] | None:
        if vehicle not in self._followed:  # SUMO has forgotten one whose trip ended, though it drove part of the step
            return self._on_route(self._just_gone[vehicle], at_s) if vehicle in self._just_gone else None
        if not self._vehicle.getRoadID(vehicle):
            return None
        if self._meso:
            return self._on_route(self._followed[vehicle], at_s)
        x, y = (round(metres * CM) / CM for metres in self._vehicle.getPosition(vehicle))
        back_m = self._speed_mps(vehicle) * (self._now_s - at_s)
        heading = math.radians(round(self._vehicle.getAngle(vehicle) * DECIDEGREES) / DECIDEGREES)
        return x - back_m * math.sin(heading), y - back_m * math.cos(heading)

    def _on_route(self, vehicle: _Vehicle, at_s: float) -> tuple[float, float]:
        """The place that follows from the vehicle's latest reading."""
        route = vehicle.route
        along_m = min(route.length_m, max(0.0, vehicle.along_m + vehicle.speed_mps * (at_s - vehicle.seen_s)))
        index = max(0, bisect_right(route.road_start_m, along_m) - 1)
        road = route.roads[index]
        lane_m = min(along_m - route.road_start_m[index], self._layout.net.roads[road].length_m)
        return self._layout.net.on_lane(f"{road}_0", lane_m)
