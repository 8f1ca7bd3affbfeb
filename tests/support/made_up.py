"""Traffic without SUMO: trips written by hand or drawn at random, and a controller to run on them."""

import math
import random
from bisect import bisect_right
from itertools import pairwise
from types import SimpleNamespace
from typing import NamedTuple

import numpy as np

from sumo_v2x.engine.controller import Controller
from sumo_v2x.engine.declarations import Stream
from sumo_v2x.engine.settings import load
from sumo_v2x.network.backhaul import with_backhaul
from sumo_v2x.network.cells import CellGraph, LinkPath, Rsu
from sumo_v2x.network.roads import Road, RoadShape
from sumo_v2x.network.sight_grid import SightGrid
from sumo_v2x.output.collect import collect
from sumo_v2x.traffic.events import Entered, Gone, Journey, Left, Outlook, Positions

SPEED_MPS = 12.5


class Visit(NamedTuple):
    cell: str
    entered_s: float
    left_s: float


def trip(start_s, cells, dwell_s=20.0, gap_s=0.0):
    step_s = dwell_s + gap_s
    return [Visit(cell, start_s + n * step_s, start_s + n * step_s + dwell_s) for n, cell in enumerate(cells)]


def graph(positions, links, exits=2):
    rsus = tuple(Rsu(name, (name,), at) for name, at in sorted(positions.items()))
    ways = {(a, b): LinkPath(math.dist(positions[a], positions[b]), 20.0) for a, b in links}
    return CellGraph(rsus, ways, dict.fromkeys(positions, exits))


def line(names):
    return graph({name: (250.0 * n, 0.0) for n, name in enumerate(names)}, pairwise(names))


def grid(size):
    at = {f"{chr(65 + x)}{y}": (250.0 * x, 250.0 * y) for x in range(size) for y in range(size)}
    return graph(at, [(a, b) for a in at for b in at if math.dist(at[a], at[b]) == 250], exits=3)


def poisson_line(names, entries_per_s, onward_share, duration_s, seed):
    """Poisson entries into every cell, each bound for the next with that chance."""
    draw, trips = random.Random(seed), {}
    for first, name in enumerate(names):
        time_s = 0.0
        while (time_s := time_s + draw.expovariate(entries_per_s * (1 - onward_share if first else 1))) < duration_s:
            last = first
            while last + 1 < len(names) and draw.random() < onward_share:
                last += 1
            trips[f"{name}{len(trips)}"] = trip(time_s, names[first : last + 1])
    return trips


def random_walks(cells, starts_per_s, duration_s, seed, begin_s=0.0):
    """Rough traffic: uneven dwells, some too short for a transfer, gaps, and trips that end anywhere."""
    draw, trips, start_s = random.Random(seed), {}, begin_s
    while (start_s := start_s + draw.expovariate(starts_per_s)) < duration_s:
        cell, time_s, visits = draw.choice(cells.names), start_s, []
        for _ in range(draw.randint(1, 7)):
            dwell_s = draw.choice([draw.uniform(0.01, 1), *(draw.uniform(8, 45) for _ in range(9))])
            visits.append(Visit(cell, time_s, time_s + dwell_s))
            time_s += dwell_s + draw.choice([0, draw.uniform(0, 20)])
            cell = draw.choice([b for a, b in cells.paths if a == cell])
        trips[f"v{seed}.{len(trips)}"] = visits
    return trips


def events_of(trips):
    events = []
    for vehicle, visits in trips.items():
        for visit, onward in zip(visits, [*visits[1:], None], strict=True):
            events += [
                Entered(visit.entered_s, vehicle, visit.cell, onward and onward.cell),
                Left(visit.left_s, vehicle),
            ]
        events.append(Gone(visits[-1].left_s, vehicle, "trip_ended"))
    return sorted(events, key=lambda event: event.time_s)


class SteadyTraffic:
    """Each vehicle crosses its cell at a steady speed, which it could exceed by the factor `headroom`."""

    def __init__(self, trips, headroom=1.0):
        self.trips, self.headroom = trips, headroom

    def outlook(self, vehicle, cell, at_s):
        visit = [visit for visit in self.trips[vehicle] if visit.cell == cell and visit.entered_s <= at_s][-1]
        speed_mps = 250 / (visit.left_s - visit.entered_s)
        to_exit_m = max(0.0, (visit.left_s - at_s) * speed_mps)
        return Outlook(to_exit_m, to_exit_m - 125, speed_mps, speed_mps * self.headroom)

    def position(self, vehicle, at_s):
        raise NotImplementedError

    def journey(self, vehicle):
        """Its vehicles tell only their next cell."""


class Streets:
    """Stands in for a road net: straight streets between the RSUs, each road named "start end"."""

    def __init__(self, cells):
        self.junctions = {rsu.name: rsu.position for rsu in cells.rsus}
        pairs = [*cells.paths, *((name, name) for name in self.junctions)]
        self.roads = {f"{a} {b}": Road(a, b, 250.0, SPEED_MPS, True, True) for a, b in pairs}
        self.turns_m = {road: {} for road in self.roads}
        self._links = list(cells.paths)

    def on_lane(self, lane, along_m):
        start, end = (np.array(self.junctions[name]) for name in lane.removesuffix("_0").split())
        return tuple(start + (end - start) * along_m / 250)

    def shape(self, road):
        return RoadShape(tuple(self.junctions[name] for name in road.split()), (0.0, 250.0))

    def streets(self):
        return [([self.junctions[a], self.junctions[b]], 7.0) for a, b in self._links]


class Moving(SteadyTraffic):
    """The same trips with positions: each visit leads from halfway along a street, past the RSU, to halfway on."""

    def __init__(self, cells, trips):
        super().__init__(trips)
        self.clock = lambda: 0.0
        junctions = {rsu.name: complex(*rsu.position) for rsu in cells.rsus}
        self._tracks = {}
        for vehicle, visits in trips.items():
            at = [junctions[visit.cell] for visit in (visits[0], *visits, visits[-1])]
            times_s = [t for v in visits for t in (v.entered_s, (v.entered_s + v.left_s) / 2, v.left_s)]
            places = [p for a, b, c in zip(at, at[1:], at[2:], strict=False) for p in ((a + b) / 2, b, (b + c) / 2)]
            # A lane's offset keeps distances from being exactly a range.
            lane = complex(*(random.Random(f"{vehicle}{axis}").uniform(-3, 3) for axis in "xy"))
            self._tracks[vehicle] = np.array(times_s), np.array(places) + lane

    def place(self, vehicle, at_s):
        """x + iy, or None outside its trip."""
        visits = self.trips[vehicle]
        return np.interp(at_s, *self._tracks[vehicle]) if visits[0].entered_s <= at_s < visits[-1].left_s else None

    def position(self, vehicle, at_s):
        place = self.place(vehicle, at_s)
        return None if place is None else (place.real, place.imag)

    def positions(self):
        now_s = self.clock()
        driving = [name for name, visits in self.trips.items() if visits[0].entered_s <= now_s < visits[-1].left_s]
        return Positions(driving, np.array([self.position(name, now_s) for name in driving]).reshape(-1, 2))

    def journey(self, vehicle):
        visits = self.trips[vehicle]
        roads = tuple(f"{a.cell} {b.cell}" for a, b in pairwise([visits[0], *visits]))
        junctions_m = 250.0 * np.arange(len(roads) + 1)
        times_s = [visits[0].entered_s, *((visit.entered_s + visit.left_s) / 2 for visit in visits)]
        along_m, soon_m = np.interp([self.clock(), self.clock() + 0.01], times_s, junctions_m).tolist()
        itinerary = SimpleNamespace(roads=roads, road_start_m=junctions_m[:-1].tolist(), length_m=junctions_m[-1])
        itinerary.cells, itinerary.top_speed_mps = [visit.cell for visit in visits], SPEED_MPS
        itinerary.bounds_m = [at_m + side_m for at_m in junctions_m[1:].tolist() for side_m in (-125, 125)]
        return Journey(itinerary, along_m, (soon_m - along_m) / 0.01)


def moving_controller(cells, trips, duration_s, **options):
    """A controller whose vehicles have positions and routes, as every link model and router needs."""
    traffic = Moving(cells, trips)
    controller = controller_for(cells, trips, duration_s, traffic=traffic, net=Streets(cells), **options)
    traffic.clock = lambda: controller.now_s
    return controller


def controller_for(cells, trips, duration_s, traffic=None, net=None, **options):
    settings = load(**{"duration": duration_s, "warmup": 0, "policy": "global", **options})
    flows = settings.flows or [Stream(source=settings.source, destination=settings.destination)]
    cells = with_backhaul(cells, settings.backhaul)
    sight = SightGrid(net.streets()) if net else None
    return Controller(settings, cells, flows, traffic or SteadyTraffic(trips), 0.0, net=net, sight=sight)


def step_through(controller, events, duration_s, step_s=1.0, after_step=lambda: None):
    times_s, done = [event.time_s for event in events], 0
    for step in range(1, round(duration_s / step_s) + 1):
        upto = bisect_right(times_s, step * step_s)
        controller.advance(step * step_s, events[done:upto])
        done = upto
        after_step()


def drive(controller, events, duration_s, step_s=1.0, after_step=lambda: None):
    step_through(controller, events, duration_s, step_s, after_step)
    return collect(controller, None, {}, None)


def simulate(cells, trips, duration_s, events=None, step_s=1.0, **options):
    return drive(controller_for(cells, trips, duration_s, **options), events or events_of(trips), duration_s, step_s)
