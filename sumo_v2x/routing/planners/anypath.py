"""For `opportunistic`: the expected time to the destination from each cell, when any useful vehicle may be taken."""

import heapq
import math
from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from sumo_v2x.routing.planners.problem import Planner, per_estimates


class Onward(NamedTuple):
    """A link that brings a bundle nearer."""

    rate_per_s: float
    dwell_s: float
    beyond_s: float  # from leaving this cell to the destination


class CellValue(NamedTuple):
    time_s: float
    onward: dict[str, Onward]
    backhaul_to: str | None  # set where backhaul beats waiting for a vehicle
    by_vehicle_s: float  # the time for a bundle that does wait for one


@per_estimates
def cell_values(planner: Planner, destination: str) -> dict[str, CellValue]:
    """The value of each cell that can reach the destination, settled in Dijkstra's order.

    The bundle leaves with the first vehicle on any link that beats waiting on.
    """
    coming = defaultdict(list)
    for (rsu, next_rsu), estimate in planner.estimates.table.items():
        coming[next_rsu].append((rsu, estimate))
    onward: dict[str, dict[str, Onward]] = defaultdict(dict)
    values: dict[str, CellValue] = {}
    queue: list[tuple[float, str, str]] = [(0.0, destination, "")]  # time, cell, and where its backhaul leads
    while queue:
        time_s, cell, backhaul_to = heapq.heappop(queue)
        if cell in values:
            continue
        values[cell] = CellValue(time_s, onward[cell], backhaul_to or None, _waiting_s(onward[cell].values()))
        for rsu, estimate in coming[cell]:
            if rsu in values:
                continue
            if planner.cells.has_backhaul((rsu, cell)):
                heapq.heappush(queue, (time_s + planner.goal.radio.backhaul_s, rsu, cell))
            if estimate.rate_per_s > 0:
                onward[rsu][cell] = Onward(estimate.rate_per_s, estimate.dwell_s, estimate.gap_s + time_s)
                heapq.heappush(queue, (_waiting_s(onward[rsu].values()), rsu, ""))
    return values


def _waiting_s(links: Iterable[Onward]) -> float:
    """The mean wait for the first vehicle on any of the better links, and the mean time beyond: (1 + Σ λ b) / Σ λ."""
    rate_per_s, numerator, time_s = 0.0, 1.0, math.inf
    for link in sorted(links, key=lambda link: link.beyond_s):
        if link.beyond_s < time_s:
            rate_per_s += link.rate_per_s
            numerator += link.rate_per_s * link.beyond_s
            time_s = numerator / rate_per_s
    return time_s


def best_offer_s(known_s: float, links: Iterable[Onward]) -> float:
    """The expected best of a known offer and those of the vehicles yet to enter, which come as Poisson streams.

    It is the integral over time of the chance that no vehicle has delivered yet. That chance falls exponentially, and
    faster from each moment at which a vehicle on one more link could first arrive.
    """
    streams = sorted((link.dwell_s + link.beyond_s, link.rate_per_s) for link in links)
    moments = [(first_s, rate_per_s) for first_s, rate_per_s in streams if first_s < known_s]
    moments.append((known_s, 0.0))
    expected_s, since_s, rate_per_s, none_yet = 0.0, 0.0, 0.0, 1.0
    for until_s, added_per_s in moments:
        if rate_per_s:
            one_arrives = -math.expm1(-rate_per_s * (until_s - since_s))
            expected_s += none_yet * one_arrives / rate_per_s
            none_yet *= 1 - one_arrives
        else:
            expected_s = until_s
        since_s, rate_per_s = until_s, rate_per_s + added_per_s
    return expected_s
