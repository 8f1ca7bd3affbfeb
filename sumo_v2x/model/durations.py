"""The distribution of many durations, some of which were cut short by the end of the watch, in bounded memory."""

import math
from collections import defaultdict
from dataclasses import dataclass
from typing import Any

import numpy as np

BINS_PER_E = 100  # so each bin is 1 % wide
SHORTEST_S = 1e-3
PERCENTS = (1, *range(5, 100, 5), 99)


@dataclass(slots=True)
class _Bin:
    ended: int = 0
    ended_s: float = 0.0  # in all
    endless: int = 0


def _bin_of(duration_s: float) -> int:
    return round(BINS_PER_E * math.log(max(duration_s, SHORTEST_S)))


class Durations:
    def __init__(self) -> None:
        self._bins: defaultdict[int, _Bin] = defaultdict(_Bin)

    def add(self, duration_s: float) -> None:
        counts = self._bins[_bin_of(duration_s)]
        counts.ended += 1
        counts.ended_s += duration_s

    def add_endless(self, watched_s: float) -> None:
        """One that after this time proved never to end, as a wait for a vehicle that has left the network."""
        self._bins[_bin_of(watched_s)].endless += 1

    def figures(self, cut_s: list[float]) -> dict[str, Any]:
        """Of those that end. `cut_s` says how long each of those still going on has lasted.

        Leaving them out would favour short ones. So each counts for as long as it was watched, and then hands its
        weight to the longer ones: the estimate of Aalen and Johansen, or with no endless ones of Kaplan and Meier.
        `ending_share` is the share that ends within the longest time watched, and the other figures are of these.
        """
        cut = np.sort([_bin_of(watched_s) for watched_s in cut_s])
        left = sum(counts.ended + counts.endless for counts in self._bins.values())
        going_on, times_s, weights = 1.0, [], []
        for place, counts in sorted(self._bins.items()):
            watched = left + len(cut) - int(cut.searchsorted(place))
            if counts.ended:
                times_s.append(counts.ended_s / counts.ended)
                weights.append(going_on * counts.ended / watched)
            going_on *= 1 - (counts.ended + counts.endless) / watched
            left -= counts.ended + counts.endless
        ended = sum(counts.ended for counts in self._bins.values())
        figures = {"ended": ended, "cut": len(cut), "ending_share": sum(weights) if self._bins or cut_s else None}
        if not ended:
            return figures | {"mean": None, "p50": None, "p95": None, "percentiles": {}}
        percents = 100 * np.cumsum(weights) / sum(weights)
        at = {str(percent): times_s[percents.searchsorted(percent - 1e-9)] for percent in PERCENTS}
        mean_s = float(np.average(times_s, weights=weights))
        return figures | {"mean": mean_s, "p50": at["50"], "p95": at["95"], "percentiles": at}
