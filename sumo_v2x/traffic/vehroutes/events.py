"""Turns recorded trips into the cell events that a live run gives.

The file says when each vehicle left each road. The bounds of cells lie within roads, so their times are estimated.
"""

import math
from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterator, Mapping
from operator import itemgetter
from typing import NamedTuple

import numpy as np

from sumo_v2x.network.itinerary import CellLayout, Itinerary
from sumo_v2x.traffic.events import Entered, Event, Gone, Left
from sumo_v2x.traffic.vehroutes.reading import VehrouteFile
from sumo_v2x.traffic.vehroutes.trips import Trip

QUEUE_SPACING_M, START_LAG_S = 7.5, 1.0  # SUMO's default car: length plus gap, and reaction time
FREE_SHARE = 0.25  # of a road's vehicles are taken to be unhindered
FREE_SLOWNESS = 1.25  # but slower than this over the time at the speed limit is delay


def cell_events(output: VehrouteFile, layout: CellLayout, lanes: Mapping[str, int]) -> list[Event]:
    """In order of time."""
    clock = _Clock(output, layout, lanes)
    events = [event for trip in output.trips for event in _events(trip, layout.itinerary(trip.roads), clock)]
    events.sort(key=itemgetter(0))
    return events


def _events(trip: Trip, route: Itinerary, clock: "_Clock") -> Iterator[Event]:
    legs, time_s = clock.legs(trip, route), trip.depart_s
    ends_m = [leg.end_m for leg in legs]
    bound = bisect_right(route.bounds_m, trip.depart_m) // 2 * 2
    for bound_m in route.bounds_m[bound:]:
        place = bisect_left(ends_m, bound_m)
        if place == len(legs):
            break
        time_s = max(time_s, clock.passing_s(legs[place], bound_m))
        if time_s > clock.stopped_s:
            return
        cell = bound // 2
        if bound % 2:
            yield Left(time_s, trip.vehicle)
        else:
            yield Entered(time_s, trip.vehicle, route.cells[cell], route.cell_after(cell))
        bound += 1
    if trip.arrival_m is not None:
        time_s = max(time_s, trip.exits_s[-1])
        if bound % 2:
            yield Left(time_s, trip.vehicle)
        yield Gone(time_s, trip.vehicle, "trip_ended")


class _Leg(NamedTuple):
    """From one stop line or stop to the next, in metres along the route."""

    road: str
    start_m: float
    end_m: float
    start_s: float
    end_s: float  # infinite on the road that a vehicle was on when SUMO stopped
    to_stop_line: bool = True


class _Clock:
    """Newell's kinematic waves: a vehicle passes a point when it gets there freely or when the queue makes room."""

    def __init__(self, output: VehrouteFile, layout: CellLayout, lanes: Mapping[str, int]) -> None:
        self._roads, self._lanes, self.stopped_s = layout.net.roads, lanes, output.period.stopped_s
        self._share = output.share * output.penetration  # of a queue's vehicles are among the trips
        order: dict[str, list[tuple[float, float]]] = defaultdict(list)
        paces: dict[str, list[float]] = defaultdict(list)
        for trip in output.trips:
            for road, start_m, end_m, start_s, end_s, to_line in self.legs(trip, layout.itinerary(trip.roads)):
                order[road] += [(end_s, start_s)] if to_line else []
                if to_line and end_m > start_m and end_s < math.inf:
                    paces[road].append((end_s - start_s) / (end_m - start_m))
        self._order = {road: sorted(times) for road, times in order.items()}
        self._free_s_per_m = {
            road: min(
                float(np.quantile(paces[road], FREE_SHARE)) if paces[road] else math.inf,
                FREE_SLOWNESS / max(self._roads[road].speed_mps, 0.1),
            )
            for road in order
        }

    def legs(self, trip: Trip, route: Itinerary) -> list[_Leg]:
        exits_s = [*trip.exits_s, *([math.inf] if trip.arrival_m is None else [])]
        ends_m = [route.road_start_m[index] + self._roads[trip.roads[index]].length_m for index in range(len(exits_s))]
        if trip.arrival_m is not None:
            ends_m[-1] = route.road_start_m[-1] + trip.arrival_m
        legs, start_m, start_s = [], trip.depart_m, trip.depart_s
        for index, (road, end_m, end_s) in enumerate(zip(trip.roads, ends_m, exits_s, strict=False)):
            for fix in trip.fixes:
                if fix.road == index:
                    at_m = min(end_m, route.road_start_m[index] + fix.at_m)
                    legs.append(_Leg(road, start_m, at_m, start_s, fix.time_s, to_stop_line=False))
                    start_m, start_s = at_m, fix.time_s
            legs.append(_Leg(road, start_m, end_m, start_s, end_s))
            start_m, start_s = end_m, end_s
        return legs

    def passing_s(self, leg: _Leg, at_m: float) -> float:
        if at_m <= leg.start_m or leg.start_s == math.inf:
            return leg.start_s
        to_go_m = leg.end_m - at_m
        s_per_m = min(self._free_s_per_m[leg.road], (leg.end_s - leg.start_s) / (leg.end_m - leg.start_m))
        time_s = leg.start_s + (at_m - leg.start_m) * s_per_m
        order, places = self._order[leg.road], to_go_m / QUEUE_SPACING_M
        ahead = bisect_left(order, (leg.end_s, leg.start_s)) - math.ceil(
            places * self._lanes.get(leg.road, 1) * self._share
        )
        if ahead >= 0 and leg.to_stop_line:
            time_s = max(time_s, order[ahead][0] + places * START_LAG_S)
        return min(time_s, leg.end_s - to_go_m * s_per_m)
