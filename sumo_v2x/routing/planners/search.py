"""The exact search for the best loop-free route, without listing routes.

A table gives every arc a latency and a rate in each of several columns (say, one for each common discovery time).
Bellman–Ford gives each state its lowest latency and highest rate to the destination in every column. Together they
bound the score, which rules out most columns and steers an A* search through the rest.
"""

import heapq
from collections import Counter, deque
from collections.abc import Collection, Sequence
from functools import cached_property
from math import inf
from typing import NamedTuple

import numpy as np

from sumo_v2x.model.hop import HopCost
from sumo_v2x.model.parameters import Floats, Ints
from sumo_v2x.model.score import Scale
from sumo_v2x.routing.planners.arcs import Arcs

TIE = 1e-12
_TICKS_PER_S = 2.0**30


def rounded_s(latency_s: Floats) -> Floats:
    """To about a nanosecond. Sums of such numbers are exact, so equal routes tie whatever the order of their hops."""
    return np.rint(latency_s * _TICKS_PER_S) / _TICKS_PER_S


class _Turns(NamedTuple):
    """The usable arcs at one RSU."""

    states: Ints
    rows: Ints  # of the table, by link and state
    heads: Ints  # the state that each link leads to
    previous_rsus: list[int]  # those with a usable link to this one


class CostTable:
    """Every arc's latency (infinite if unusable) and rate in each column. All destinations share one table.

    Arcs may share a row of `cost`, and then `row` gives each arc's.
    """

    def __init__(self, arcs: Arcs, cost: HopCost, row: Ints | None = None) -> None:
        self.arcs = arcs
        self._row = np.arange(len(arcs.link)) if row is None else row
        self._latency_s = rounded_s(cost.latency_s)
        self._rate_gbps = np.where(np.isfinite(self._latency_s), cost.rate_gbps, 0.0)

    def column(self, column: int) -> tuple[Sequence[float], Sequence[float]]:
        """Its latencies and rates by arc, as memory views, which Python indexes faster than arrays."""
        return self._latency_s[self._row, column].data, self._rate_gbps[self._row, column].data

    def least_latency_s(self, destination: int) -> Floats:
        """One row a state."""
        return self._bellman_ford(self._latency_s, destination, np.add, np.minimum, arrived=0.0, no_route=inf)

    def most_gbps(self, destination: int) -> Floats:
        """One row a state."""
        return self._bellman_ford(self._rate_gbps, destination, np.minimum, np.maximum, arrived=inf, no_route=0.0)

    @cached_property
    def _turns(self) -> list[_Turns]:
        """By RSU."""
        arcs, links = self.arcs, self.arcs.links
        usable_arcs = np.take(np.isfinite(self._latency_s).any(axis=1), self._row)
        usable_links = np.unique(arcs.link[usable_arcs])
        turns = []
        for rsu in range(len(links.rsus)):
            states = arcs.states_at(rsu)
            leaving = usable_links[links.tail[usable_links] == rsu]
            coming = usable_links[links.head[usable_links] == rsu]
            rows = self._row[arcs.arc(states, leaving[:, None])]
            turns.append(_Turns(states, rows, arcs.head[leaving], links.tail[coming].tolist()))
        return turns

    def _bellman_ford(
        self, costs: Floats, destination: int, extend: np.ufunc, better: np.ufunc, arrived: float, no_route: float
    ) -> Floats:
        """In all columns at once. An RSU is looked at again whenever one that it leads to has improved."""
        turns = self._turns
        best = np.full((len(self.arcs.state_rsu), costs.shape[1]), no_route)
        best[turns[destination].states] = arrived
        queue = deque(turns[destination].previous_rsus)
        while queue:
            rsu = queue.popleft()
            if rsu == destination:
                continue
            states, rows, heads, previous_rsus = turns[rsu]
            improved = better.reduce(extend(costs[rows], best[heads, None]))
            if (improved != best[states]).any():
                best[states] = improved
                queue.extend([other for other in previous_rsus if other not in queue])
        return best


class FoundRoute(NamedTuple):
    """The best route in one column."""

    score: float
    latency_s: float
    arcs: tuple[int, ...]
    column: int

    @property
    def rank(self) -> tuple[float, float, int, tuple[int, ...]]:
        """Ties go to lower latency, then fewer hops, then ids."""
        return -round(self.score, 12), self.latency_s, len(self.arcs), self.arcs


class _PartialRoute(NamedTuple):
    """From the start to some state. The first four fields put the most promising first."""

    minus_bound: float  # on the score of any route that begins so
    least_total_s: float
    hops: int
    arcs: tuple[int, ...]
    state: int
    rsu: int
    latency_s: float
    gbps: float
    visited: frozenset[int]  # only the RSUs that are watched for loops

    def dominates(self, other: "_PartialRoute") -> bool:
        """Whether it is as good in every way as another to the same state."""
        return self.latency_s <= other.latency_s and self.gbps >= other.gbps and self.visited <= other.visited


class RouteSearch:
    """Routes to one destination."""

    def __init__(self, table: CostTable, destination: int) -> None:
        self._table, self._arcs, self._destination = table, table.arcs, destination
        self._columns: dict[int, tuple[Sequence[float], ...]] = {}

    @cached_property
    def least_latency_s(self) -> Floats:
        return self._table.least_latency_s(self._destination)

    @cached_property
    def most_gbps(self) -> Floats:
        return self._table.most_gbps(self._destination)

    def best(self, start: int, scale: Scale, avoid: Collection[int] = (), margin: float = 0.0) -> list[FoundRoute]:
        """The best route of every column that comes within `margin` of the best of all, best first."""
        least_s = self.least_latency_s[start]
        columns = np.flatnonzero(least_s < inf)
        bounds = scale.score(least_s[columns], self.most_gbps[start, columns])
        order = np.argsort(-bounds, kind="stable")
        found, min_score = [], -inf
        for column, bound in zip(columns[order].tolist(), bounds[order].tolist(), strict=True):
            if bound < min_score:
                break
            route = self.best_in(column, start, scale, avoid, min_score)
            if route:
                found.append(route)
                min_score = max(min_score, route.score - margin - TIE)
        return sorted((route for route in found if route.score >= min_score), key=lambda route: route.rank)

    def best_in(
        self, column: int, start: int, scale: Scale, avoid: Collection[int] = (), min_score: float = -inf
    ) -> FoundRoute | None:
        """Where the approach matters, a loop can pay. The RSUs that a result repeats are watched, until none is."""
        banned = {*avoid, self._arcs.state_rsu.item(start)}
        watched: set[int] = set()
        while True:
            route = self._a_star(column, start, scale, banned, watched, min_score)
            if route is None or not self._arcs.by_approach:
                return route
            visits = Counter(self._arcs.links.head.item(self._arcs.link[arc]) for arc in route.arcs)
            repeated = {rsu for rsu, count in visits.items() if count > 1}
            if not repeated:
                return route
            watched |= repeated

    def _column(self, column: int) -> tuple[Sequence[float], ...]:
        """Each arc's latency and rate, and each state's bounds on them."""
        if column not in self._columns:
            bounds = self.least_latency_s[:, column].data, self.most_gbps[:, column].data
            self._columns[column] = (*self._table.column(column), *bounds)
        return self._columns[column]

    def _a_star(
        self, column: int, start: int, scale: Scale, banned: set[int], watched: set[int], min_score: float
    ) -> FoundRoute | None:
        arc_s, arc_gbps, least_s, most_gbps = self._column(column)
        per_gbps, per_s, best_latency_s = scale
        leaving = self._arcs.leaving
        settled: dict[int, list[_PartialRoute]] = {}
        # Without weight on the rate, all routes get the same one, so that latency alone decides which survive.
        start_gbps = most_gbps[start] if per_gbps else 0.0
        queue = [_PartialRoute(0.0, 0.0, 0, (), start, -1, 0.0, start_gbps, frozenset())]
        while queue:
            route = heapq.heappop(queue)
            if route.rsu == self._destination:
                return FoundRoute(-route.minus_bound, route.latency_s, route.arcs, column)
            known = settled.setdefault(route.state, [])
            if any(other.dominates(route) for other in known):
                continue
            known.append(route)
            for arc, state, rsu in leaving[route.state]:
                latency_s = route.latency_s + arc_s[arc]
                total_s = latency_s + least_s[state]
                if total_s == inf or rsu in banned or rsu in route.visited:
                    continue
                gbps = min(route.gbps, arc_gbps[arc], most_gbps[state])
                bound = per_gbps * gbps - per_s * (total_s - best_latency_s)
                if bound >= min_score:
                    arcs = (*route.arcs, arc)
                    visited = route.visited | {rsu} if rsu in watched else route.visited
                    longer = _PartialRoute(-bound, total_s, len(arcs), arcs, state, rsu, latency_s, gbps, visited)
                    heapq.heappush(queue, longer)
        return None
