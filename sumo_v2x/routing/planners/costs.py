"""The latency and rate of every arc against the discovery time, from a hop's formulas."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property, lru_cache

import numpy as np

from sumo_v2x.calibration.estimates import Estimates
from sumo_v2x.model.hop import HopCost, paper_hop, poisson_hop
from sumo_v2x.model.parameters import PAPER_DWELL_S, Bools, Floats, Hops, Ints, RadioParameters
from sumo_v2x.routing.planners.arcs import arcs_of
from sumo_v2x.routing.planners.search import CostTable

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


@lru_cache(maxsize=64)
def _steps_s(step_s: float, longest_s: int) -> Floats:
    """Even steps up to the paper's dwell, then steps that grow in proportion."""
    even_s = np.arange(round(PAPER_DWELL_S / step_s) + 1) * step_s
    growth = 1 + (0.2 if step_s >= 1 else step_s / PAPER_DWELL_S)
    growing_steps = np.log(max(longest_s / PAPER_DWELL_S, 1)) / np.log(growth)
    growing_s = PAPER_DWELL_S * growth ** np.arange(1, growing_steps + 1)
    return np.concatenate((even_s, growing_s))


class Costs:
    """What each arc costs. `destination` matters only with backhaul: there a bundle needs no new courier."""

    by_approach = False

    def __init__(self, estimates: Estimates, goal: Goal, wired: Bools, destination: int | None) -> None:
        self.estimates, self.goal = estimates, goal
        links, driven = estimates.links, estimates.rate_per_s > 0
        self.arcs = arcs_of(links, self.by_approach)
        self.entry_per_s = np.maximum(estimates.entry_rate_per_s, 1e-9)
        pickup_s = np.where(links.head == destination, 0.0, 1 / self.entry_per_s[links.head])
        self.hops = Hops(
            estimates.rate_per_s,
            estimates.dwell_s,
            estimates.gap_s,
            onward_share=np.where(driven, 1 / estimates.exits, 0.0),
            relay_s=np.where(wired, goal.radio.backhaul_s + pickup_s, np.nan),
        )
        self.usable: Bools = driven | (wired & (pickup_s < NEVER_S))  # by link
        self.dwell_s: Floats = estimates.dwell_s[self.arcs.link]
        self.grid_s = self.grid(0.25 if goal.refine else 1.0)

    def grid(self, step_s: float) -> Floats:
        """Discovery times from 0 to the longest dwell, with the points where the score jumps."""
        radio, longest_s = self.goal.radio, float(self.estimates.dwell_s[self.usable].max(initial=0.0))
        jumps_s = radio.trial_s * np.arange(1, JUMPS + 1)
        all_failed_before = (1 - radio.trial_success) ** np.arange(JUMPS)
        jumps_s = jumps_s[(all_failed_before > 1e-4) & (jumps_s > step_s / 4)]
        times_s = np.concatenate((_steps_s(step_s, int(longest_s) + 1), jumps_s))
        fixed_s = () if self.goal.discovery_s is None else (self.goal.discovery_s,)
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
    def row(self) -> Ints:
        """Each arc's row of `table`. A link's own arc has the row of the same number."""
        return np.arange(len(self.arcs.link))

    @cached_property
    def table(self) -> HopCost:
        """One column a time of `grid_s`."""
        return self.formula(self.arcs.link, self.grid_s)

    @cached_property
    def by_common_time(self) -> CostTable:
        return CostTable(self.arcs, self.table, self.row)

    def on_grid(self, arcs: Sequence[int] | Ints) -> HopCost:
        """One row for each of these arcs, and one column a time of `grid_s`."""
        rows = self.row[np.asarray(arcs)]
        return HopCost(self.table.latency_s[rows], self.table.rate_gbps[rows])

    def curves(self, arcs: Sequence[int]) -> tuple[Floats, HopCost]:
        """The discovery times on offer, and the costs of these arcs at each."""
        if self.goal.refine:
            return self.fine_grid_s, self.formula(np.array(arcs), self.fine_grid_s)
        return self.grid_s, self.on_grid(arcs)

    def at(self, arcs: Ints, discovery_s: Floats) -> HopCost:
        """Each arc at its own discovery time."""
        latency_s, rate_gbps = self.formula(arcs, discovery_s[:, None])
        return HopCost(latency_s[:, 0], rate_gbps[:, 0])
