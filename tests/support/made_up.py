"""Traffic without SUMO: trips written by hand or drawn at random, and a controller to run on them."""

import math
import random
from bisect import bisect_right
from itertools import pairwise
from typing import NamedTuple

from sumo_v2x.engine.controller import Controller
from sumo_v2x.engine.declarations import Stream
from sumo_v2x.engine.settings import load
from sumo_v2x.network.backhaul import with_backhaul
from sumo_v2x.network.cells import CellGraph, LinkPath, Rsu
from sumo_v2x.output.collect import collect
from sumo_v2x.traffic.events import Entered, Gone, Left, Outlook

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


class Probe:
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


def controller_for(cells, trips, duration_s, links=None, probe=None, **options):
    settings = load(**{"duration": duration_s, "warmup": 0, "policy": "global", **options})
    flows = settings.flows or [Stream(source=settings.source, destination=settings.destination)]
    return Controller(settings, with_backhaul(cells, settings.backhaul), flows, probe or Probe(trips), 0.0, links)


def drive(controller, events, duration_s, step_s=1.0, after_step=lambda: None):
    times_s, done = [event.time_s for event in events], 0
    for step in range(1, round(duration_s / step_s) + 1):
        upto = bisect_right(times_s, step * step_s)
        controller.advance(step * step_s, events[done:upto])
        done = upto
        after_step()
    return collect(controller, None, {}, None)


def simulate(cells, trips, duration_s, events=None, step_s=1.0, **options):
    return drive(controller_for(cells, trips, duration_s, **options), events or events_of(trips), duration_s, step_s)
