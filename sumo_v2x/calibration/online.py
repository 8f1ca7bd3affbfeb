"""Estimates of λ, dwell and gap that follow the traffic as it runs, from the past alone."""

from collections.abc import Mapping

import numpy as np

from sumo_v2x.calibration.change import drift_s, queue_s, steady_windows_s
from sumo_v2x.calibration.estimates import MIN_DWELL_S, Estimates, LinkEstimate, LinkSet, free_flow, sums_by_link
from sumo_v2x.calibration.visits import NONE, VisitLog
from sumo_v2x.model.parameters import Floats, Ints
from sumo_v2x.network.cells import CellGraph, Link

CHECK_EVERY_S = 30.0
RENEW_AFTER_SHARE = 1 / 8  # of the shortest window in use: sooner, the estimates would barely differ
TIMES_EVERY_S = 120.0  # dwells and gaps are looked at this often, and renew the estimates if one has moved
MOVED_SHARE = 0.02

GUESS_PER_S = 0.1
GUESS_WEIGHT_S, GUESS_LIFE_S = 20.0, 120.0
CALIBRATION_WEIGHT_S = 900.0


class OnlineEstimator:
    """Each link averages over the longest recent window in which its rate shows no change, `memory_s` at most.

    Until traffic is seen a starting value stands in, and fades: the calibration if one is given, else a guess.
    """

    def __init__(
        self,
        cells: CellGraph,
        log: VisitLog,
        start_s: float,
        memory_s: float,
        calibration: Mapping[Link, LinkEstimate] | None = None,
    ) -> None:
        self._cells, self._log, self._start_s, self._memory_s = cells, log, start_s, memory_s
        self._calibration = calibration
        self._prior = self._prior_for(LinkSet(cells.names, (*cells.ways, *cells.backhaul, *(calibration or ()))))
        self._next_check_s, self._next_look_s = start_s + CHECK_EVERY_S, start_s + TIMES_EVERY_S
        self.current = self.estimate(start_s)

    def _prior_for(self, links: LinkSet) -> Estimates:
        return Estimates.of({link: self._starting_value(link) for link in links.pairs}, links.rsus)

    def _starting_value(self, link: Link) -> LinkEstimate:
        if self._calibration and link in self._calibration:
            return self._calibration[link]._replace(exits=self._cells.exits[link[0]])
        guessed = self._calibration is None and link in self._cells.ways
        return free_flow(self._cells, link, GUESS_PER_S if guessed else 0.0)

    def update(self, now_s: float) -> bool:
        """Renews `current` when that is due, and says whether it did."""
        if now_s < self._next_check_s:
            return False
        self._next_check_s = now_s + CHECK_EVERY_S
        self._prior, link, window_s = self._observe(now_s)
        stale = now_s - self.current.time_s >= RENEW_AFTER_SHARE * window_s.min(initial=self._memory_s)
        if not stale and now_s < self._next_look_s:
            return False
        self._next_look_s = now_s + TIMES_EVERY_S
        fresh = self._summarise(now_s, self._prior, link, window_s)
        if stale or _times_differ(fresh, self.current):
            self.current = fresh
        return self.current is fresh

    def estimate(self, now_s: float) -> Estimates:
        """Changes nothing, so that watching a run cannot alter it."""
        return self._summarise(now_s, *self._observe(now_s))

    def _longest_s(self, now_s: float) -> float:
        return max(0.0, min(self._memory_s, now_s - self._start_s))

    def _observe(self, now_s: float) -> tuple[Estimates, Ints, Floats]:
        """The starting values of all links known by now, the link of each visit in memory, and each link's window."""
        cell, next_cell, entered_s = self._log.entries_after(now_s - self._longest_s(now_s))
        prior = self._prior
        link = prior.links.find(cell, next_cell)
        if (links := prior.links.including(cell[link == NONE], next_cell[link == NONE])) is not prior.links:
            prior = self._prior_for(links)
            link = prior.links.find(cell, next_cell)
        return prior, link, steady_windows_s(link, now_s - entered_s, len(links), self._longest_s(now_s))

    def _summarise(self, now_s: float, prior: Estimates, link: Ints, window_s: Floats) -> Estimates:
        visits = self._log.after(now_s - self._longest_s(now_s))
        links, age_s = prior.links, now_s - visits.entered_s
        since_s = now_s - np.append(window_s, 0.0)[link]
        weight_s, life_s = (
            (GUESS_WEIGHT_S, GUESS_LIFE_S) if self._calibration is None else (CALIBRATION_WEIGHT_S, self._memory_s)
        )
        weight_s *= min(1.0, max(0.0, 1 - (now_s - self._start_s) / life_s))
        count, _ = sums_by_link(np.where(visits.entered_s > since_s, link, NONE), age_s, len(links))
        prior_count = weight_s * prior.rate_per_s

        def duration_s(from_s: Floats, to_s: Floats, otherwise: Floats) -> Floats:
            seen, total_s = sums_by_link(np.where(to_s > since_s, link, NONE), to_s - from_s, len(links))
            weight = prior_count + (seen + prior_count == 0)
            mean_s = (total_s + weight * otherwise) / (seen + weight)
            latest_s = mean_s + drift_s(link, from_s, to_s, mean_s, now_s)
            return np.asarray(np.maximum(latest_s, queue_s(link, from_s, to_s, mean_s, now_s)))

        cell_window_s = np.full(len(links.rsus), self._memory_s)
        np.minimum.at(cell_window_s, links.tail, window_s)
        return Estimates(
            links,
            (count + prior_count) / (window_s + weight_s),
            np.maximum(duration_s(visits.entered_s, visits.left_s, prior.dwell_s), MIN_DWELL_S),
            duration_s(visits.left_s, visits.reached_s, prior.gap_s),
            prior.exits,
            now_s,
            visits.where(age_s <= cell_window_s[visits.cell]),
            count + prior_count,
        )


def _times_differ(one: Estimates, other: Estimates) -> bool:
    if one.links is not other.links:
        return True
    return not np.allclose(one.dwell_s + one.gap_s, other.dwell_s + other.gap_s, rtol=MOVED_SHARE)
