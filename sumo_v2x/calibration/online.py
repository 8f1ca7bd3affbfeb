"""Estimates of λ, dwell and gap that follow the traffic as it runs, from the past alone.

Throughout, `link` has one entry a visit, and a time of NaN is "not yet".
"""

from collections.abc import Mapping

import numpy as np

from sumo_v2x.calibration.estimates import MIN_DWELL_S, Estimates, LinkEstimate, LinkSet, free_flow, sums_by_link
from sumo_v2x.calibration.visits import NONE, VisitLog
from sumo_v2x.model.parameters import Bools, Floats, Ints
from sumo_v2x.network.cells import CellGraph, Link

CHECK_EVERY_S = 30.0
RENEW_AFTER_SHARE = 1 / 8  # of the shortest window in use: sooner, the estimates would barely differ
TIMES_EVERY_S = 120.0  # dwells and gaps are looked at this often, and renew the estimates if one has moved
MOVED_SHARE = 0.02

GUESS_PER_S = 0.1
GUESS_WEIGHT_S, GUESS_LIFE_S = 20.0, 120.0
CALIBRATION_WEIGHT_S = 900.0

# For telling a real change from chance
SHORTEST_WINDOW_S = 120.0
WINDOW_RATIO = 1.5
CHANGE_SIGMAS = 4.0
LATELY_S = 240.0  # a few signal cycles
MIN_FRESH = 5
DRIFT_SIGMAS = 2.0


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
        self._prior = self._prior_for(LinkSet(cells.names, (*cells.paths, *cells.backhaul, *(calibration or ()))))
        self._next_check_s, self._next_look_s = start_s + CHECK_EVERY_S, start_s + TIMES_EVERY_S
        self.current = self.estimate(start_s)

    def _prior_for(self, links: LinkSet) -> Estimates:
        return Estimates.of({link: self._starting_value(link) for link in links.pairs}, links.rsus)

    def _starting_value(self, link: Link) -> LinkEstimate:
        if self._calibration and link in self._calibration:
            return self._calibration[link]._replace(exits=self._cells.exits[link[0]])
        guessed = self._calibration is None and link in self._cells.paths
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
        links = prior.links.including(cell[link == NONE], next_cell[link == NONE])
        if links is not prior.links:
            prior = self._prior_for(links)
            link = prior.links.find(cell, next_cell)
        return prior, link, _steady_windows_s(link, now_s - entered_s, len(links), self._longest_s(now_s))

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
            latest_s = mean_s + _drift_s(link, from_s, to_s, mean_s, now_s)
            return np.asarray(np.maximum(latest_s, _queue_s(link, from_s, to_s, mean_s, now_s)))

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


def _drift_s(link: Ints, from_s: Floats, to_s: Floats, mean_s: Floats, now_s: float) -> Floats:
    """How far each link's latest durations lie from its mean, beyond what chance explains.

    Queues grow while the flow stays the same, and those stuck in one have not finished. So a vehicle that is overdue
    counts too, as likely to be late by as much again.
    """
    usual_s = np.append(mean_s, np.nan)[link]
    overdue_s = np.where(np.isnan(to_s), now_s - from_s - usual_s, 0.0)
    latest = (to_s > now_s - LATELY_S) | (overdue_s > 0)
    link, off_s = link[latest], np.where(overdue_s > 0, 2 * overdue_s, to_s - from_s - usual_s)[latest]
    count, total_s = sums_by_link(link, off_s, len(mean_s))
    shift_s = total_s / np.maximum(count, 1)
    variance = (sums_by_link(link, off_s**2, len(mean_s))[1] - count * shift_s**2) / np.maximum(count - 1, 1)
    noise = DRIFT_SIGMAS**2 * variance / np.maximum(count, 1)
    return np.asarray(shift_s * np.clip(1 - noise / np.maximum(shift_s**2, 1e-12), 0, 1) * (count >= MIN_FRESH))


def _queue_s(link: Ints, from_s: Floats, to_s: Floats, mean_s: Floats, now_s: float) -> Floats:
    """Where a link is filling up, the time that those on it need to clear at the present outflow. Elsewhere 0."""

    def count(which: Bools) -> Floats:
        return np.bincount(link[which] + 1, minlength=len(mean_s) + 1)[1:].astype(float)

    before_s = now_s - LATELY_S
    now, before = count((from_s <= now_s) & np.isnan(to_s)), count((from_s <= before_s) & ~(to_s <= before_s))
    cleared = count(to_s > before_s)
    filling = (now - before > DRIFT_SIGMAS * np.sqrt(now + before)) & (before > 0) & (cleared >= MIN_FRESH)
    # A platoon or a red light fills a link too, but in a queue most vehicles are overdue.
    on_link_s = np.nan_to_num(now_s - from_s) * np.isnan(to_s)
    filling &= count(on_link_s > np.append(mean_s, 0.0)[link] + 1e-6) >= np.maximum(MIN_FRESH, now / 2)
    # An outflow that has all but stopped would give any time at all, so the vehicle in front sets a limit.
    longest_s = np.zeros(len(mean_s) + 1)
    np.maximum.at(longest_s, link + 1, on_link_s)
    return np.where(filling, np.minimum(LATELY_S * now / np.maximum(cleared, 1), 2 * longest_s[1:]), 0.0)


def _steady_windows_s(link: Ints, age_s: Floats, size: int, longest_s: float) -> Floats:
    """For each link, the longest window whose count agrees with that of every shorter one (a likelihood-ratio test)."""
    windows_s = [longest_s]
    while windows_s[0] / WINDOW_RATIO >= SHORTEST_WINDOW_S:
        windows_s.insert(0, windows_s[0] / WINDOW_RATIO)
    if len(windows_s) == 1:
        return np.full(size, longest_s)
    span_s = np.array(windows_s)
    firsts = np.searchsorted(-age_s, -span_s)  # visits are in order of entry, so each window is a tail of them
    counts = np.array([np.bincount(link[first:] + 1, minlength=size + 1)[1:] for first in firsts]).T
    short, long = np.nonzero(span_s[:, None] < span_s)
    expected = counts[:, long] * span_s[short] / span_s[long]
    deviance = _surprise(counts[:, short], expected)
    deviance += _surprise(counts[:, long] - counts[:, short], counts[:, long] - expected)
    return np.asarray(span_s[np.where(deviance > CHANGE_SIGMAS**2, long - 1, len(span_s) - 1).min(axis=1)])


def _surprise(seen: Ints, expected: Floats) -> Floats:
    return np.asarray(2 * seen * np.log(np.maximum(seen, 1e-9) / np.maximum(expected, 1e-9)))
