"""Each link's traffic over a whole period: the rows of rates.csv and rates_over_time.csv."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from sumo_v2x.calibration.estimates import LinkSet, sums_by_link
from sumo_v2x.calibration.visits import NONE, VisitLog, Visits
from sumo_v2x.model.intervals import COUNT_BINS, count_interval, dispersion
from sumo_v2x.model.parameters import Floats
from sumo_v2x.network.cells import CellGraph

BIN_S = 300.0
MAX_BINS = 200


@dataclass(frozen=True, slots=True)
class RateRecord:
    """A row of rates.csv. `rate_per_s` is the arrival rate λ, with its 95 % interval."""

    rsu: str
    next_rsu: str
    count: float | None
    rate_per_s: float | None
    rate_low: float | None
    rate_high: float | None
    dwell_s: float | None
    gap_s: float | None
    exits: int
    length_m: float | None


@dataclass(frozen=True, slots=True)
class RateBin:
    rsu: str
    next_rsu: str
    begin_s: float
    end_s: float
    count: float
    rate_per_s: float


class MeasuredRates:
    """Counts the vehicles that entered a cell after `begin_s`, by the link on which they went on.

    `share` is that of the vehicles which the log holds. Rates are scaled up to all of them.
    """

    def __init__(self, cells: CellGraph, log: VisitLog, begin_s: float, end_s: float, share: float = 1.0) -> None:
        self.cells, self.begin_s, self.end_s, self._share = cells, begin_s, end_s, share
        visits = log.after(begin_s)
        count = np.searchsorted(visits.entered_s, end_s, side="right")
        self.visits = Visits._make(column[:count] for column in visits)
        self.links = LinkSet(cells.names, cells.paths).including(self.visits.cell, self.visits.next_cell)
        self.link = self.links.find(self.visits.cell, self.visits.next_cell)

    def counts(self, bins: int) -> Floats:
        """One row a link, one column for each of that many equal parts of the period."""
        known = self.link != NONE
        share = (self.visits.entered_s[known] - self.begin_s) / (self.end_s - self.begin_s)
        slot = self.link[known] * bins + np.minimum((share * bins).astype(np.int64), bins - 1)
        return np.bincount(slot, minlength=len(self.links) * bins).reshape(-1, bins).astype(float)

    def rates(self) -> Iterator[RateRecord]:
        period_s, visits = (self.end_s - self.begin_s) * self._share, self.visits
        if period_s <= 0:
            return
        dwell_s, gap_s = self._means(visits.left_s - visits.entered_s), self._means(visits.reached_s - visits.left_s)
        for index, (link, counts) in enumerate(zip(self.links.pairs, self.counts(COUNT_BINS), strict=True)):
            count, path = int(counts.sum()), self.cells.paths.get(link)
            low, high = count_interval(count, dispersion(counts))
            rates_per_s = count / period_s, low / period_s, high / period_s
            exits, length_m = self.cells.exits[link[0]], path.length_m if path else None
            yield RateRecord(*link, count, *rates_per_s, dwell_s[index], gap_s[index], exits, length_m)

    def over_time(self) -> Iterator[RateBin]:
        period_s = self.end_s - self.begin_s
        if period_s <= 0:
            return
        bins = min(MAX_BINS, max(min(4, math.ceil(period_s / 60)), round(period_s / BIN_S)))
        edges_s = np.linspace(self.begin_s, self.end_s, bins + 1).tolist()
        for link, counts in zip(self.links.pairs, self.counts(bins).tolist(), strict=True):
            for index, count in enumerate(counts):
                rate_per_s = count * bins / (period_s * self._share)
                yield RateBin(*link, edges_s[index], edges_s[index + 1], int(count), rate_per_s)

    def _means(self, values: Floats) -> list[float | None]:
        seen, totals = sums_by_link(self.link, values, len(self.links))
        return [total / count if count else None for count, total in zip(seen.tolist(), totals.tolist(), strict=True)]
