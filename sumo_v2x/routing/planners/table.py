"""Every arc's latency and rate in each of several columns, and the best that each state can do in each column."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sumo_v2x.model.hop import HopCost
from sumo_v2x.model.parameters import Floats
from sumo_v2x.routing.planners.arcs import Arcs

_GRAIN = 2.0**30  # on this grain, sums of latencies are exact, so equal routes tie whatever the order of their hops


def on_grain(latency_s: Floats) -> Floats:
    return np.rint(latency_s * _GRAIN) / _GRAIN


class Table:
    """An unusable arc has infinite latency. The searches for all destinations share one table."""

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
