"""The exact search for the best loop-free route, without listing routes.

A table gives every arc a latency and a rate in each of several columns (say, one for each common discovery time).
Two sweeps back from the destination give each state its lowest latency and highest rate in every column. Together they
bound the score, which rules out most columns and steers an A* search through the rest.
"""

import heapq
from collections.abc import Collection, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from sumo_v2x.model.parameters import Floats
from sumo_v2x.model.score import Scale
from sumo_v2x.routing.planners.table import Table

INF = float("inf")
TIE = 1e-12


class Found(NamedTuple):
    score: float
    latency_s: float
    arcs: tuple[int, ...]
    column: int

    @property
    def rank(self) -> tuple[float, float, int, tuple[int, ...]]:
        """Ties go to lower latency, then fewer hops, then ids."""
        return -round(self.score, 12), self.latency_s, len(self.arcs), self.arcs


class Search:
    """Routes to one destination."""

    def __init__(self, table: Table, destination: int) -> None:
        self._table, self._arcs, self._destination = table, table.arcs, destination
        self._columns: dict[int, tuple[Sequence[float], ...]] = {}

    @cached_property
    def least_latency_s(self) -> Floats:
        return self._table.least_latency_s(self._destination)

    @cached_property
    def most_gbps(self) -> Floats:
        return self._table.most_gbps(self._destination)

    def best(self, start: int, scale: Scale, avoid: Collection[int] = (), margin: float = 0.0) -> list[Found]:
        """The best route of every column that comes within `margin` of the best of all, best first."""
        least_s = self.least_latency_s[start]
        columns = np.flatnonzero(least_s < INF)
        bounds = scale.score(least_s[columns], self.most_gbps[start, columns])
        order = np.argsort(-bounds, kind="stable")
        found, floor = [], -INF
        for column, bound in zip(columns[order].tolist(), bounds[order].tolist(), strict=True):
            if bound < floor:
                break
            if route := self.best_in(column, start, scale, avoid, floor):
                found.append(route)
                floor = max(floor, route.score - margin - TIE)
        return sorted((route for route in found if route.score >= floor), key=lambda route: route.rank)

    def best_in(
        self, column: int, start: int, scale: Scale, avoid: Collection[int] = (), floor: float = -INF
    ) -> Found | None:
        """Where the side matters, a loop can pay. The RSUs that a result repeats are then watched, until none is."""
        banned = {*avoid, self._arcs.state_rsu.item(start)}
        watched: dict[int, int] = {}
        while (route := self._a_star(column, start, scale, banned, watched, floor)) and self._arcs.by_side:
            rsus = [self._arcs.head_rsu[arc] for arc in route.arcs]
            if len(set(rsus)) == len(rsus):
                break
            watched |= {rsu: 1 << rsu for rsu in rsus if rsus.count(rsu) > 1}
        return route

    def _a_star(
        self, column: int, start: int, scale: Scale, banned: set[int], watched: dict[int, int], floor: float
    ) -> Found | None:
        if column not in self._columns:
            bounds = self.least_latency_s[:, column].data, self.most_gbps[:, column].data
            self._columns[column] = (*self._table.column(column), *bounds)
        latency_s, rate_gbps, least_s, most_gbps = self._columns[column]
        per_gbps, per_s, best_latency_s = scale
        leaving, destination = self._arcs.leaving, self._destination
        settled: dict[int, list[tuple[float, float, int]]] = {}
        path: tuple[int, ...] = ()
        # Without weight on the rate, all labels get the same one, so that latency alone decides which survive.
        queue = [(0.0, 0.0, 0, path, start, -1, 0.0, most_gbps[start] if per_gbps else 0.0, 0)]
        while queue:
            loss, _, hops, path, state, rsu, so_far_s, gbps, seen = heapq.heappop(queue)
            if rsu == destination:
                return Found(-loss, so_far_s, path, column)
            labels = settled.setdefault(state, [])
            for other_s, other_gbps, other_seen in labels:
                if other_s <= so_far_s and other_gbps >= gbps and not other_seen & ~seen:
                    break
            else:
                labels.append((so_far_s, gbps, seen))
                for arc, onward, rsu in leaving[state]:
                    reached_s = so_far_s + latency_s[arc]
                    total_s = reached_s + least_s[onward]
                    penalty = per_s * (total_s - best_latency_s)
                    if per_gbps * gbps - penalty < floor or total_s == INF or rsu in banned:  # most arcs end here
                        continue
                    left_gbps, mark = min(gbps, rate_gbps[arc], most_gbps[onward]), watched.get(rsu, 0)
                    bound = per_gbps * left_gbps - penalty
                    if bound >= floor and not seen & mark:
                        label = (
                            -bound,
                            total_s,
                            hops + 1,
                            (*path, arc),
                            onward,
                            rsu,
                            reached_s,
                            left_gbps,
                            seen | mark,
                        )
                        heapq.heappush(queue, label)
        return None
