"""The latency and rate of every arc against the discovery time, under the paper model or the calibrated one."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np

from sumo_v2x.calibration import hop_samples
from sumo_v2x.calibration.estimates import Estimates
from sumo_v2x.model.hop import HopCost, paper_hop, poisson_hop
from sumo_v2x.model.parameters import PAPER_DWELL_S, Bools, Floats, Hops, Ints, RadioParameters
from sumo_v2x.routing.planners.arcs import arcs_of
from sumo_v2x.routing.planners.search import CostTable

POISSON_WEIGHT = 3  # the Poisson values count as this many sampled entries
NEVER_S = 1e8  # backhaul is no use toward an RSU that waits this long for a courier
JUMPS = 40  # θ jumps at each multiple of Δt; after this many, by next to nothing


@dataclass(frozen=True)
class Goal:
    """What a plan is to achieve, and by which model."""

    alpha: float = 0.5
    discovery_s: float | None = None  # fixed instead of optimised
    model: str = "paper"
    rate_model: str = "min-of-means"
    radio: RadioParameters = field(default_factory=RadioParameters)
    refine: bool = False  # search t finely, as `plan` does. In a run, the estimates' noise dwarfs the gain


class Sampled(NamedTuple):
    """By arc: how many recent couriers were bound along it and how many were not, and the summed costs of each kind."""

    followed: Floats
    followed_s: Floats
    handed: Floats
    handed_cost: HopCost
    handovers: hop_samples.Samples


@lru_cache(maxsize=64)
def _steps_s(step_s: float, longest_s: int) -> Floats:
    """Even steps up to the paper's dwell, then steps that grow in proportion."""
    growth = 1 + (0.2 if step_s >= 1 else step_s / PAPER_DWELL_S)
    beyond = np.arange(1, np.log(max(longest_s / PAPER_DWELL_S, 1)) / np.log(growth) + 1)
    return np.concatenate((np.arange(round(PAPER_DWELL_S / step_s) + 1) * step_s, PAPER_DWELL_S * growth**beyond))


class Costs:
    """What each arc costs. `destination` matters only with backhaul: there a bundle needs no new courier."""

    def __init__(
        self,
        estimates: Estimates,
        goal: Goal,
        wired: Bools,
        destination: int | None,
        free_dwell_s: Floats | None = None,
    ) -> None:
        self.estimates, self.goal = estimates, goal
        self.free_dwell_s = estimates.dwell_s if free_dwell_s is None else free_dwell_s  # on empty roads
        links = estimates.links
        self._visits = estimates.recent if goal.model == "calibrated" and len(links) else None
        self.arcs = arcs_of(links, self._visits is not None)
        entry_per_s = np.maximum(estimates.entry_rate_per_s, 1e-9)
        pickup_s = np.where(links.head == destination, 0.0, 1 / entry_per_s[links.head])
        share = 1 / estimates.exits if self._visits is None else estimates.rate_per_s / entry_per_s[links.tail]
        rate_per_s = estimates.rate_per_s
        if self._visits is not None and estimates.count is not None:
            # After n vehicles in a time W, the expected wait for the next is W / (n − ½), not W / n.
            rate_per_s = rate_per_s * (1 - 0.5 / np.maximum(estimates.count, 1))
        self.hops = Hops(
            rate_per_s,
            estimates.dwell_s,
            estimates.gap_s,
            np.where(estimates.rate_per_s > 0, share, 0.0),
            np.where(wired, goal.radio.backhaul_s + pickup_s, np.nan),
        )
        self.usable: Bools = (estimates.rate_per_s > 0) | (wired & (pickup_s < NEVER_S))
        self.dwell_s: Floats = estimates.dwell_s[self.arcs.link]
        self.grid_s = self.grid(0.25 if goal.refine else 1.0)

    def grid(self, step_s: float) -> Floats:
        """Discovery times from 0 to the longest dwell, with the points where the score jumps."""
        goal, longest_s = self.goal, float(self.estimates.dwell_s[self.usable].max(initial=0.0))
        jumps_s = goal.radio.trial_s * np.arange(1, JUMPS + 1)
        matters = (1 - goal.radio.trial_success) ** np.arange(JUMPS) > 1e-4
        times_s = np.concatenate((_steps_s(step_s, int(longest_s) + 1), jumps_s[matters & (jumps_s > step_s / 4)]))
        fixed_s = () if goal.discovery_s is None else (goal.discovery_s,)
        return np.array(sorted({0.0, *times_s[times_s < longest_s].tolist(), longest_s, *fixed_s}))

    @cached_property
    def fine_grid_s(self) -> Floats:
        return self.grid(0.01)

    def formula(self, link: Ints, discovery_s: Floats, one_exit_share: float = 1.0) -> HopCost:
        """One row a link, from the formulas alone. `one_exit_share` stands in for p = 1."""
        hop = paper_hop if self.goal.model == "paper" else poisson_hop
        hops = Hops(*(column[link, None] for column in self.hops))
        share = np.where(hops.onward_share < 1, hops.onward_share, one_exit_share)
        cost = hop(hops._replace(onward_share=share), discovery_s, self.goal.radio)
        return HopCost(np.where(self.usable[link, None], cost.latency_s, np.inf), cost.rate_gbps)

    @cached_property
    def sampled(self) -> Sampled:
        assert self._visits is not None
        radio, link, links = self.goal.radio, self.arcs.link, len(self.estimates.links)
        samples = hop_samples.from_visits(self.estimates, self._visits, radio, self.hops.relay_s, self.free_dwell_s)
        arc = self.arcs.arc(samples.came_by, samples.link)
        followed = np.bincount(arc, samples.onward, len(link)).astype(float)
        followed_s = np.bincount(arc, samples.onward * samples.latency_s, len(link)).astype(float)
        handovers = samples.where(~samples.onward)
        handed, handed_cost = hop_samples.totals(handovers, arc[~samples.onward], self.dwell_s, self.grid_s, radio)
        for by_arc in (followed, followed_s, handed, *handed_cost):  # a courier whose side is unknown may be any entry
            np.add.at(by_arc, link[links:], by_arc[links:].copy())
        return Sampled(followed, followed_s, handed, handed_cost, handovers)

    @cached_property
    def table(self) -> HopCost:
        """One row an arc, one column a time of `grid_s`."""
        links = len(self.estimates.links)
        by_link = self.formula(np.arange(links), self.grid_s)
        if self._visits is None:
            return by_link
        link, seen = self.arcs.link, self.sampled
        count = seen.followed + seen.handed
        sums = (
            seen.handed_cost.latency_s + seen.followed_s[:, None],
            seen.handed_cost.rate_gbps + seen.followed[:, None] * self.goal.radio.cellular_gbps,
        )
        # However many couriers were sampled, they all met the same few vehicles where a link is quiet.
        carriers = np.inf if self.estimates.count is None else np.maximum(self.estimates.count[link], 1)
        prior_weight = (POISSON_WEIGHT * (1 + count / carriers))[:, None]
        weight = count[:, None] + prior_weight
        latency_s, rate_gbps = (
            (total + prior_weight * prior[link]) / weight for total, prior in zip(sums, by_link, strict=True)
        )
        return HopCost(latency_s, rate_gbps)

    @cached_property
    def by_common_time(self) -> CostTable:
        return CostTable(self.arcs, self.table)

    def rows(self, arcs: Sequence[int]) -> tuple[Floats, HopCost]:
        """The discovery times on offer, and the costs of these arcs at each."""
        index = np.array(arcs)
        if self.goal.refine:
            return self.fine_grid_s, self.formula(index, self.fine_grid_s)
        return self.grid_s, HopCost(self.table.latency_s[index], self.table.rate_gbps[index])

    def at(self, arcs: Ints, discovery_s: Floats) -> HopCost:
        """Each arc at its own discovery time."""
        if self._visits is None:
            latency_s, rate_gbps = self.formula(arcs, discovery_s[:, None])
            return HopCost(latency_s[:, 0], rate_gbps[:, 0])
        # From its dwell on, a row no longer changes.
        column_s = np.where(discovery_s >= self.dwell_s[arcs], self.grid_s[-1], discovery_s)
        place = np.interp(column_s, self.grid_s, np.arange(len(self.grid_s)))
        low, high, share = place.astype(np.int64), np.ceil(place).astype(np.int64), place % 1
        latency_s, rate_gbps = (
            values[arcs, low] + share * (values[arcs, high] - values[arcs, low]) for values in self.table
        )
        return HopCost(latency_s, rate_gbps)
