"""Follows SUMO's vehicles along their routes and reports when they cross the bounds of cells.

A vehicle is asked where it is only when it could have reached its next bound.
"""

import math
from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from operator import itemgetter
from typing import Any

from sumo_v2x.network.cells import CELL_RADIUS_M
from sumo_v2x.network.itinerary import Itinerary, Surveyor
from sumo_v2x.traffic.config import is_true
from sumo_v2x.traffic.equipment import Equipment
from sumo_v2x.traffic.events import Entered, Event, Gone, Left, Outlook, Parked, Rerouted
from sumo_v2x.traffic.trip_ends import TripEnds

MAX_UNSEEN_M = 2 * CELL_RADIUS_M  # at most between polls, as a new route may bring a nearer bound
# How far behind the truth a position may be: by an inner lane of other length, or by a mesoscopic segment.
MICRO_LAG_M, MESO_LAG_M = 10.0, 150.0


@dataclass(slots=True, init=False, eq=False)
class _Vehicle:
    name: str
    route_id: str
    way: Itinerary
    top_speed_mps: float
    bound: int  # the next of way.bounds_m to be crossed: odd while inside a cell
    bound_m: float
    road: str | None  # at the latest poll, as are the next three
    road_start_m: float
    along_m: float
    seen_s: float
    due: int

    def head_for(self, bound: int) -> None:
        bounds_m = self.way.bounds_m
        self.bound, self.bound_m = bound, bounds_m[bound] if bound < len(bounds_m) else math.inf


class Tracker:
    """`sumo` is the traci or libsumo module, a traci connection, or their `Getters`."""

    def __init__(self, sumo: Any, surveyor: Surveyor, equipment: Equipment) -> None:
        self._simulation, self._vehicle = sumo.simulation, sumo.vehicle
        self._road_of: Callable[[str], str] = sumo.vehicle.getRoadID
        self._lane_position_of: Callable[[str], float] = sumo.vehicle.getLanePosition
        self._surveyor, self._equipment = surveyor, equipment
        self._step_s: float = sumo.simulation.getDeltaT()
        self._now_s = self._before_s = sumo.simulation.getTime()
        self._lag_m = MESO_LAG_M if is_true(sumo.simulation.getOption("mesosim")) else MICRO_LAG_M
        self._tick = 0
        self._present: set[str] = set()
        self._followed: dict[str, _Vehicle] = {}
        self._just_gone: dict[str, _Vehicle] = {}
        self._due: dict[int, list[_Vehicle]] = defaultdict(list)
        self._events: list[Event] = []
        self._ends = TripEnds()
        self.teleports = 0

    def advance(self, now_s: float, check_roll: bool = False) -> list[Event]:
        """The events since the last call, in order. `check_roll` finds vehicles that a host added or removed."""
        followed = self._followed
        self._before_s, self._now_s = self._now_s, now_s
        first_tick = self._tick + 1
        self._tick += max(1, round((now_s - self._before_s) / self._step_s))
        self._events, self._just_gone = [], {}
        arrived, departed = self._simulation.getArrivedIDList(), self._simulation.getDepartedIDList()
        for name in arrived:
            self._drop(name, "trip_ended")
        if check_roll:
            self._call_roll(departed)
        else:
            for name in departed:
                if name not in arrived:
                    self._admit(name)
        for name in self._simulation.getStartingTeleportIDList():
            self.teleports += 1
            if name in followed:
                self._poll([followed[name]])
        for tick in range(first_tick, self._tick + 1):
            self._poll([vehicle for vehicle in self._due.pop(tick, ()) if vehicle.due == tick])
        for name in self._simulation.getParkingStartingVehiclesIDList():
            self._events.append(Parked(now_s, name))
        self._events.sort(key=itemgetter(0))
        return self._events

    def join(self) -> list[Event]:
        """Takes in the vehicles that are already driving."""
        self._events = []
        self._call_roll(())
        return self._events

    def restart(self, now_s: float) -> list[Event]:
        """After a reload: the old vehicles are gone, and those now driving are new."""
        self._before_s, self._now_s, self._events = self._now_s, now_s, []
        for name in sorted(self._present):
            self._drop(name, "simulation_reloaded")
        self._call_roll(())
        return self._events

    def _call_roll(self, departed: tuple[str, ...]) -> None:
        listed = (*self._vehicle.getIDList(), *self._vehicle.getTeleportingIDList())
        present = set(listed)
        # An id that departs while we still follow it was removed and used again.
        for name in sorted((self._present - present) | self._present.intersection(departed)):
            self._drop(name, "vehicle_removed")
        if len(present) > len(self._present):
            for name in (*departed, *listed):
                if name in present and name not in self._present:
                    self._admit(name)

    def _admit(self, name: str) -> None:
        self._present.add(name)
        if not self._equipment.fitted(name, self._vehicle.getVehicleClass(name)):
            return
        vehicle = self._followed[name] = _Vehicle()
        vehicle.name, vehicle.road, vehicle.road_start_m = name, None, 0.0
        self._read_route(vehicle)
        vehicle.along_m, vehicle.seen_s = self._locate(vehicle), self._now_s
        vehicle.head_for(bisect_right(vehicle.way.bounds_m, vehicle.along_m))
        if vehicle.bound % 2:
            self._events.append(self._entry(vehicle, self._now_s))
        self._schedule([vehicle])

    def _drop(self, name: str, reason: str) -> None:
        self._present.discard(name)
        vehicle = self._followed.pop(name, None)
        if vehicle is None:
            return
        time_s = self._before_s  # a host acts between steps
        if reason == "trip_ended":
            time_s = self._now_s
            # "Arrived" also covers an arrivalPos short of the route's end, and a vehicle taken out of a jam.
            reach_m = vehicle.along_m + vehicle.top_speed_mps * (time_s - vehicle.seen_s) + self._lag_m
            self._ends.note(early=reach_m < vehicle.way.length_m)
            if reach_m >= vehicle.way.length_m:
                self._cross(vehicle, vehicle.way.length_m, vehicle.top_speed_mps)
        if vehicle.bound % 2:
            self._events.append(Left(time_s, name))
        self._events.append(Gone(time_s, name, reason))
        vehicle.due = -1
        self._just_gone[name] = vehicle

    def _poll(self, vehicles: list[_Vehicle]) -> None:
        """The hot path. Most polls find the vehicle on the same road and short of its bound, and ask no more."""
        road_of, lane_position_of, now_s = self._road_of, self._lane_position_of, self._now_s
        for vehicle in vehicles:
            road, lane_m = road_of(vehicle.name), lane_position_of(vehicle.name)
            along_m = vehicle.road_start_m + lane_m
            if road != vehicle.road or not vehicle.along_m <= along_m < vehicle.bound_m:
                along_m = self._catch_up(vehicle, road, lane_m)
            vehicle.along_m, vehicle.seen_s = along_m, now_s
        self._schedule(vehicles)

    def _catch_up(self, vehicle: _Vehicle, road: str, lane_m: float) -> float:
        """Reports what has happened to a vehicle since its last poll, and returns how far along its route it is."""
        if self._has_new_route(vehicle):
            self._reroute(vehicle)
        along_m = self._along_m(vehicle, road, lane_m)
        vehicle.road, vehicle.road_start_m = road or None, along_m - lane_m  # a teleport has no road
        if along_m >= vehicle.bound_m:
            flat_out = abs(along_m - vehicle.along_m - vehicle.top_speed_mps * (self._now_s - vehicle.seen_s)) < 1e-6
            self._cross(vehicle, along_m, vehicle.top_speed_mps if flat_out else self._vehicle.getSpeed(vehicle.name))
        return along_m

    def _has_new_route(self, vehicle: _Vehicle) -> bool:
        route_id = self._vehicle.getRouteID(vehicle.name)
        # SUMO reuses the ids that it makes up, so two new routes between polls can bring back the old id.
        reused = "!var#" in route_id and self._vehicle.getRoute(vehicle.name) != vehicle.way.roads
        return bool(reused or route_id != vehicle.route_id)

    def _read_route(self, vehicle: _Vehicle) -> None:
        vehicle.route_id = self._vehicle.getRouteID(vehicle.name)
        vehicle.way = self._surveyor.itinerary(self._vehicle.getRoute(vehicle.name))
        allowed_mps = vehicle.way.top_speed_mps * self._vehicle.getSpeedFactor(vehicle.name)
        vehicle.top_speed_mps = max(0.1, min(allowed_mps, self._vehicle.getMaxSpeed(vehicle.name)))

    def _locate(self, vehicle: _Vehicle) -> float:
        return self._along_m(vehicle, self._road_of(vehicle.name), self._lane_position_of(vehicle.name))

    def _along_m(self, vehicle: _Vehicle, road: str, lane_m: float) -> float:
        """Metres along the route. The index is used because the road id skips short edges."""
        index: int = self._vehicle.getRouteIndex(vehicle.name)
        way = vehicle.way
        if road == way.roads[index]:
            return way.road_start_m[index] + lane_m
        net = self._surveyor.net
        if road not in net.inner_start_m or index + 1 == len(way.roads):  # teleporting
            return way.road_start_m[index]
        stop_line_m = way.road_start_m[index] + net.roads[way.roads[index]].length_m
        return min(stop_line_m + net.inner_start_m[road] + lane_m, way.road_start_m[index + 1])

    def _cross(self, vehicle: _Vehicle, along_m: float, speed_mps: float) -> None:
        """Reports every bound up to `along_m`, timed within the step by the speed that SUMO held during it."""
        now_s, earliest_s = self._now_s, self._before_s
        if speed_mps <= 0 or now_s - earliest_s > 1.5 * self._step_s:
            speed_mps = max(1e-6, (along_m - vehicle.along_m) / max(now_s - vehicle.seen_s, self._step_s))
        while along_m >= vehicle.bound_m:
            time_s = now_s - (along_m - vehicle.bound_m) / speed_mps
            if time_s < earliest_s:
                time_s = earliest_s
            vehicle.head_for(vehicle.bound + 1)
            self._events.append(self._entry(vehicle, time_s) if vehicle.bound % 2 else Left(time_s, vehicle.name, True))

    def _entry(self, vehicle: _Vehicle, time_s: float) -> Entered:
        way, index = vehicle.way, vehicle.bound // 2
        return Entered(time_s, vehicle.name, way.cells[index], self._ends.bound_for(way, index, time_s))

    def _reroute(self, vehicle: _Vehicle) -> None:
        old, old_bound = vehicle.way, vehicle.bound
        self._read_route(vehicle)
        way, along_m = vehicle.way, self._locate(vehicle)
        driven = max(1, bisect_left(old.road_start_m, vehicle.along_m))
        if old.roads[:driven] != way.roads[:driven]:  # setRouteID starts the count anew
            vehicle.bound, vehicle.along_m = bisect_right(way.bounds_m, along_m), along_m
        vehicle.head_for(min(vehicle.bound, len(way.bounds_m)))
        index, time_s = vehicle.bound // 2, self._before_s
        stays = bool(old_bound % 2 and vehicle.bound % 2) and way.cells[index] == old.cells[old_bound // 2]
        if stays and way.bounds_m[2 * index] <= along_m + CELL_RADIUS_M:
            self._events.append(Rerouted(time_s, vehicle.name, self._ends.bound_for(way, index, time_s)))
            return
        if old_bound % 2:
            self._events.append(Left(time_s, vehicle.name, passed=old.junction_m[old_bound // 2] <= vehicle.along_m))
        vehicle.head_for(2 * index)
        self._events.append(Rerouted(time_s, vehicle.name, way.cell_after(index - 1)))

    def _schedule(self, vehicles: list[_Vehicle]) -> None:
        tick, step_s, due = self._tick, self._step_s, self._due
        for vehicle in vehicles:
            ahead_m = vehicle.bound_m - vehicle.along_m
            if ahead_m > MAX_UNSEEN_M:
                ahead_m = MAX_UNSEEN_M
            vehicle.due = tick + (math.ceil(ahead_m / (vehicle.top_speed_mps * step_s)) or 1)
            due[vehicle.due].append(vehicle)

    def outlook(self, vehicle: str, cell: str, at_s: float) -> Outlook:
        state = self._followed.get(vehicle) or self._just_gone[vehicle]
        way = state.way
        index = (state.bound - 1) // 2
        while index >= 0 and way.cells[index] != cell:
            index -= 1
        if index < 0 or state.due < 0:  # it leaves within this step
            return Outlook(0.0, 0.0, state.top_speed_mps, state.top_speed_mps)
        road, lane_m = self._road_of(vehicle), self._lane_position_of(vehicle)
        speed_mps = max(0.0, self._vehicle.getSpeed(vehicle))
        if road == state.road:
            along_m = state.road_start_m + lane_m
        elif self._has_new_route(state):  # which the next poll will survey
            along_m = state.along_m + state.top_speed_mps * (self._now_s - state.seen_s)
        else:
            along_m = self._along_m(state, road, lane_m)
        along_m -= speed_mps * (self._now_s - at_s)
        to_exit_m = max(0.0, min(way.bounds_m[2 * index + 1], self._ends.safe_until_m(way)) - along_m)
        return Outlook(to_exit_m, way.junction_m[index] - along_m, speed_mps, max(speed_mps, state.top_speed_mps))

    def position(self, vehicle: str, at_s: float) -> tuple[float, float] | None:
        if vehicle not in self._followed:
            return self._last_position(self._just_gone[vehicle], at_s) if vehicle in self._just_gone else None
        if not self._road_of(vehicle):
            return None
        x, y = self._vehicle.getPosition(vehicle)
        back_m = self._vehicle.getSpeed(vehicle) * (self._now_s - at_s)
        heading = math.radians(self._vehicle.getAngle(vehicle))
        return x - back_m * math.sin(heading), y - back_m * math.cos(heading)

    def _last_position(self, vehicle: _Vehicle, at_s: float) -> tuple[float, float]:
        """SUMO has forgotten a vehicle whose trip ended in this step, though it drove for part of it."""
        way = vehicle.way
        along_m = min(way.length_m, vehicle.along_m + vehicle.top_speed_mps * (at_s - vehicle.seen_s))
        index = max(0, bisect_right(way.road_start_m, along_m) - 1)
        return self._surveyor.net.on_lane(f"{way.roads[index]}_0", along_m - way.road_start_m[index])
