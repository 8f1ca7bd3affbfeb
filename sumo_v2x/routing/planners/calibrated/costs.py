"""What the calibrated model expects of a hop: the mean over recent couriers, shrunk toward the Poisson formulas.

A courier either follows the link, being bound along it anyway, or must hand the bundle over.
"""

import math
from functools import cached_property
from typing import NamedTuple

import numpy as np

from sumo_v2x.calibration import hop_samples
from sumo_v2x.calibration.estimates import Estimates
from sumo_v2x.model.hop import HopCost, poisson_hop
from sumo_v2x.model.parameters import Bools, Floats, Hops, Ints
from sumo_v2x.routing.planners.costs import Costs, Goal

POISSON_WEIGHT = 3  # the Poisson values count as this many couriers
ALL_APPROACHES_WEIGHT = 10  # a link's mean over all approaches counts as this many couriers from one approach
RATE_STEPS = 14


def _shrunk_mean(total: Floats, count: Floats, prior: Floats, weight: Floats | float) -> Floats:
    """The mean of `count` samples and `weight` more that equal the prior. Counts and weights have one value a row."""
    per_row = (-1, *[1] * (total.ndim - 1))
    count, weight = np.reshape(count, per_row), np.reshape(weight, per_row)
    return np.asarray((total + weight * prior) / (count + weight))


class _CourierTotals(NamedTuple):
    """By row: how many recent couriers followed the link and how many handed over, and the summed costs of each."""

    followed: Floats
    followed_s: Floats
    handed: Floats
    handed_cost: HopCost


class CalibratedCosts(Costs):
    """Arrays run over the rows of `table`, and then over the discovery times of `grid_s`, unless said otherwise.

    With many RSUs, most turns have had no courier, and share a row. So there are three runs of rows: each link over
    all its approaches, each link for the approaches without a courier, and the turns that had one.
    """

    by_approach = True

    def __init__(
        self, estimates: Estimates, goal: Goal, wired: Bools, destination: int | None, free_dwell_s: Floats
    ) -> None:
        """`free_dwell_s` is each link's dwell on empty roads."""
        super().__init__(estimates, goal, wired, destination)
        assert estimates.recent is not None
        radio, rate_per_s = goal.radio, estimates.rate_per_s
        onward_share = rate_per_s / self.entry_per_s[estimates.links.tail]
        if estimates.count is not None:
            # After n vehicles in a time W, the expected wait for the next is W / (n − ½), not W / n.
            rate_per_s = rate_per_s * (1 - 0.5 / np.maximum(estimates.count, 1))
        self.hops = self.hops._replace(rate_per_s=rate_per_s, onward_share=onward_share)
        self._search_limit_s = np.maximum(hop_samples.search_limit_s(radio, estimates.dwell_s, free_dwell_s), 0)

        samples = hop_samples.from_visits(estimates, estimates.recent, radio, self.hops.relay_s, free_dwell_s)
        self._samples = samples.where(self.usable[samples.link])
        self._handovers = self._samples.where(~self._samples.onward)
        self._link_count = len(estimates.links)
        self.row, self._row_link = self._number_rows()

        self._step_gbps, levels = self._rate_steps()
        self.levels_gbps: Floats = self._step_gbps * np.arange(levels, dtype=float)  # for a bundle's lowest rate so far
        self.choice_columns = self._choice_columns()

    def _number_rows(self) -> tuple[Ints, Ints]:
        """Each arc's row, and each row's link."""
        links, link = np.arange(self._link_count), self.arcs.link
        had_courier = np.zeros(len(link), bool)
        had_courier[self.arcs.turn(self._samples.came_by, self._samples.link)] = True
        had_courier[links] = False  # these arcs are no turns
        row = len(links) + link
        row[links] = links
        row[had_courier] = 2 * len(links) + np.arange(had_courier.sum())
        return row, np.concatenate((links, links, link[had_courier]))

    def _row_of(self, samples: hop_samples.Samples) -> Ints:
        return self.row[self.arcs.turn(samples.came_by, samples.link)]

    def _add_turns_to_links(self, totals: Floats) -> None:
        """A courier whose approach is unknown may be like any that was seen."""
        turns = slice(2 * self._link_count, None)
        np.add.at(totals, self._row_link[turns], totals[turns].copy())

    @cached_property
    def _totals(self) -> _CourierTotals:
        samples, rows = self._samples, len(self._row_link)
        row = self._row_of(samples)
        followed = np.bincount(row, samples.onward, rows).astype(float)
        followed_s = np.bincount(row, samples.onward * samples.latency_s, rows).astype(float)
        dwell_s = self.estimates.dwell_s[self._row_link]
        handed, cost = hop_samples.totals(self._handovers, row[~samples.onward], dwell_s, self.grid_s, self.goal.radio)
        for totals in (followed, followed_s, handed, *cost):
            self._add_turns_to_links(totals)
        return _CourierTotals(followed, followed_s, handed, cost)

    def _toward_poisson(self, total: Floats, count: Floats, poisson: Floats) -> Floats:
        """The means of the first rows, as many as are given, each shrunk toward its link's Poisson value."""
        link = self._row_link[: len(count)]
        # However many couriers were sampled, they all met the same few vehicles where a link is quiet.
        carriers = np.inf if self.estimates.count is None else np.maximum(self.estimates.count[link], 1)
        return _shrunk_mean(total, count, poisson[link], POISSON_WEIGHT * (1 + count / carriers))

    def _toward_link(self, total: Floats, count: Floats, by_link: Floats, rows: Ints | None = None) -> Floats:
        """The means of these rows, or of all: each approach's is shrunk toward that of all its link's approaches."""
        rows = np.arange(len(total)) if rows is None else rows
        prior = by_link[self._row_link[rows]]
        mean = _shrunk_mean(total[rows], count[rows], prior, ALL_APPROACHES_WEIGHT)
        any_approach = rows < self._link_count
        mean[any_approach] = prior[any_approach]
        return mean

    def _handover_mean_by_link(self, total: Floats, poisson: Floats) -> Floats:
        links = slice(self._link_count)
        return self._toward_poisson(total[links], self._totals.handed[links], poisson)

    @cached_property
    def table(self) -> HopCost:
        """Over all couriers, wherever they are bound."""
        followed, followed_s, handed, handed_cost = self._totals
        poisson = self.formula(np.arange(self._link_count), self.grid_s)
        total_s = handed_cost.latency_s + followed_s[:, None]
        total_gbps = handed_cost.rate_gbps + followed[:, None] * self.goal.radio.cellular_gbps
        return HopCost(
            self._toward_poisson(total_s, followed + handed, poisson.latency_s),
            self._toward_poisson(total_gbps, followed + handed, poisson.rate_gbps),
        )

    def at(self, arcs: Ints, discovery_s: Floats) -> HopCost:
        """Each arc at its own discovery time, interpolated between the columns of `table`."""
        # From its dwell on, a row no longer changes.
        time_s = np.where(discovery_s >= self.dwell_s[arcs], self.grid_s[-1], discovery_s)
        column = np.interp(time_s, self.grid_s, np.arange(len(self.grid_s)))
        rows, before, after = self.row[arcs], np.floor(column).astype(np.int64), np.ceil(column).astype(np.int64)

        def interpolated(values: Floats) -> Floats:
            return np.asarray(values[rows, before] + (column - before) * (values[rows, after] - values[rows, before]))

        return HopCost(interpolated(self.table.latency_s), interpolated(self.table.rate_gbps))

    @cached_property
    def follow_share(self) -> Floats:
        """The chance that the courier is bound along the link."""
        totals = self._totals
        return self._toward_link(totals.followed, totals.followed + totals.handed, self.hops.onward_share)

    @cached_property
    def follow_s(self) -> Floats:
        """The latency if it is, whatever the discovery time."""
        drive_s = self.estimates.dwell_s + self.estimates.gap_s
        return self._toward_link(self._totals.followed_s, self._totals.followed, drive_s)

    @cached_property
    def handover_s(self) -> Floats:
        """The latency if it is not."""
        none_follow = self.hops._replace(onward_share=np.zeros(self._link_count))
        hops = Hops(*(column[:, None] for column in none_follow))
        poisson = poisson_hop(hops, np.minimum(self.grid_s, self._search_limit_s[:, None]), self.goal.radio)
        total_s = self._totals.handed_cost.latency_s
        return self._toward_link(total_s, self._totals.handed, self._handover_mean_by_link(total_s, poisson.latency_s))

    def _choice_columns(self) -> Ints:
        """The discovery times that a plan chooses from: the fixed one, or every other of the grid and its last."""
        if self.goal.discovery_s is not None:
            return np.searchsorted(self.grid_s, [self.goal.discovery_s])
        last = len(self.grid_s) - 1
        return np.append(np.arange(0, last, 2), last)

    def _rate_steps(self) -> tuple[float, int]:
        """The step between the levels of rate, and their number. One level is enough where rate has no weight."""
        radio = self.goal.radio
        top_gbps = max(radio.v2v_gbps + radio.cellular_gbps, radio.v2i_gbps)
        step_gbps = top_gbps / RATE_STEPS
        if radio.cellular_gbps > step_gbps:  # the commonest rate is then a level itself
            step_gbps = radio.cellular_gbps / round(radio.cellular_gbps / step_gbps)
        levels = 1 + math.ceil(top_gbps / step_gbps) if self.goal.alpha else 1
        return step_gbps, levels

    def level(self, rate_gbps: float) -> int:
        """The nearest one."""
        return round(min(rate_gbps / self._step_gbps, len(self.levels_gbps) - 1))

    @cached_property
    def follow_survival(self) -> Floats:
        """For each level but the lowest, whether the rate of a hop that stays with its courier reaches it."""
        return np.clip((self.goal.radio.cellular_gbps - self.levels_gbps[:-1]) / self._step_gbps, 0, 1)

    def handover_survival(self, rows: Ints) -> Floats:
        """By row, time of `choice_columns` and level but the lowest: the chance that a handover's rate reaches it."""
        return self._toward_link(self._reaching, self._totals.handed, self._link_survival, rows)

    @cached_property
    def _reaching(self) -> Floats:
        reaching = self._count_reaching(self._handovers, self._row_of(self._handovers), len(self._row_link))
        self._add_turns_to_links(reaching)
        return reaching

    @cached_property
    def _link_survival(self) -> Floats:
        poisson = hop_samples.from_poisson(self.hops, self.goal.radio, self._search_limit_s)
        poisson_share = self._count_reaching(poisson, poisson.link, self._link_count) / hop_samples.POISSON_SAMPLES
        return self._handover_mean_by_link(self._reaching, poisson_share)

    def _count_reaching(self, samples: hop_samples.Samples, group: Ints, groups: int) -> Floats:
        """How many samples of each group reach each level. One between two counts in part, so the mean is kept."""
        levels, times_s = len(self.levels_gbps), self.grid_s[self.choice_columns]
        reaching = np.empty((groups, len(times_s), levels - 1))
        if levels == 1:
            return reaching
        rates_gbps = hop_samples.rates_gbps(samples, self.estimates.dwell_s[samples.link], times_s, self.goal.radio)
        for time, rate_gbps in enumerate(rates_gbps):
            steps = rate_gbps / self._step_gbps
            level_below = steps.astype(np.int64)
            slot = level_below * groups + group
            at_least = np.bincount(slot, None, levels * groups).reshape(levels, groups)
            for level in reversed(range(1, levels)):
                at_least[level - 1] += at_least[level]
            toward_next = np.bincount(slot, steps - level_below, levels * groups).reshape(levels, groups)
            reaching[:, time] = (at_least[1:] + toward_next[:-1]).T
        return reaching
