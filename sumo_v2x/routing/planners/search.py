"""The exact search for the best loop-free route, without listing routes.

A table gives every arc a latency and a rate in each of several columns (say, one for each common discovery time).
Two sweeps back from the destination give each state its lowest latency and highest rate in every column. Together they
bound the score, which rules out most columns and steers an A* search through the rest.
"""

import heapq
from collections.abc import Collection, Sequence
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from sumo_v2x.model.hop import HopCost
from sumo_v2x.model.parameters import Floats
from sumo_v2x.model.score import Scale
from sumo_v2x.routing.planners.arcs import Arcs

INF = float("inf")
TIE = 1e-12
_GRAIN = 2.0**30  # on this grain, sums of latencies are exact, so equal routes tie whatever the order of their hops


def on_grain(latency_s: Floats) -> Floats:
    return np.rint(latency_s * _GRAIN) / _GRAIN


class CostTable:
    """Every arc's latency (infinite if unusable) and rate in each column. All destinations share one table."""

    def __init__(self, arcs: Arcs, cost: HopCost) -> None:
        self.arcs = arcs
        self._latency_s = on_grain(cost.latency_s)
        self._rate_gbps = np.where(np.isfinite(self._latency_s), cost.rate_gbps, 0.0)

    def column(self, column: int) -> tuple[Sequence[float], Sequence[float]]:
        """Its latencies and rates, as memory views: they index faster than arrays, and cost nothing to make."""
        return self._latency_s[:, column].data, self._rate_gbps[:, column].data

    def least_latency_s(self, destination: int) -> Floats:
        """One row a state."""
        return self._sweep(self._latency_steps, destination, np.add, np.minimum, arrived=0.0, cut_off=np.inf)

    def most_gbps(self, destination: int) -> Floats:
        """One row a state."""
        rates_gbps, steps = self._ranked_rates
        rank = self._sweep(steps, destination, np.minimum, np.maximum, arrived=len(rates_gbps) - 1, cut_off=0)
        return np.take_along_axis(rates_gbps, rank, axis=0)

    @cached_property
    def _latency_steps(self) -> Floats:
        return self._padded(self._latency_s, np.inf)[self.arcs.padded]

    @cached_property
    def _ranked_rates(self) -> tuple[Floats, NDArray[Any]]:
        """Each column's rates in order, and the steps as ranks in it. Only order matters, and small ranks are quick."""
        rates_gbps = self._padded(self._rate_gbps, 0.0, np.inf)
        order, columns = rates_gbps.argsort(axis=0), np.arange(rates_gbps.shape[1])
        rank = np.empty(order.shape, np.min_scalar_type(len(order)))
        rank[order, columns] = np.arange(len(order))[:, None]
        return rates_gbps[order, columns], rank[self.arcs.padded]

    @staticmethod
    def _padded(values: Floats, *rows: float) -> Floats:
        return np.concatenate((values, np.repeat(np.array(rows)[:, None], values.shape[1], axis=1)))

    def _sweep(
        self, steps: NDArray[Any], destination: int, extend: np.ufunc, better: np.ufunc, arrived: float, cut_off: float
    ) -> NDArray[Any]:
        """Bellman–Ford, in all columns at once. `steps` has the cost of each state's first, second, … arc."""
        at_destination = np.flatnonzero(self.arcs.state_rsu == destination)
        best = np.full(steps.shape[1:], cut_off, steps.dtype)
        best[at_destination] = arrived
        while True:
            onward = best.take(self.arcs.padded_head, axis=0)
            improved = better.reduce(extend(onward, steps, out=onward))
            improved[at_destination] = arrived
            if improved.tobytes() == best.tobytes():
                return best
            best = improved


class Found(NamedTuple):
    """The best route in one column."""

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

    def __init__(self, table: CostTable, destination: int) -> None:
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
            route = self.best_in(column, start, scale, avoid, floor)
            if route:
                found.append(route)
                floor = max(floor, route.score - margin - TIE)
        return sorted((route for route in found if route.score >= floor), key=lambda route: route.rank)

    def best_in(
        self, column: int, start: int, scale: Scale, avoid: Collection[int] = (), floor: float = -INF
    ) -> Found | None:
        """Where the side matters, a loop can pay. The RSUs that a result repeats are then watched, until none is."""
        banned = {*avoid, self._arcs.state_rsu.item(start)}
        watched: dict[int, int] = {}
        while True:
            route = self._a_star(column, start, scale, banned, watched, floor)
            rsus = [self._arcs.head_rsu[arc] for arc in route.arcs] if route and self._arcs.by_side else []
            if len(set(rsus)) == len(rsus):
                return route
            watched |= {rsu: 1 << rsu for rsu in rsus if rsus.count(rsu) > 1}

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
                        rank = (-bound, total_s, hops + 1, (*path, arc))
                        heapq.heappush(queue, (*rank, onward, rsu, reached_s, left_gbps, seen | mark))
        return None
