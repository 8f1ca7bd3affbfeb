"""What the calibrated model expects of a hop, apart for a courier that is bound along it and for one that is not."""

import math
from functools import cached_property

import numpy as np

from sumo_v2x.calibration import hop_samples
from sumo_v2x.model.hop import poisson_hop
from sumo_v2x.model.parameters import Floats, Hops, Ints
from sumo_v2x.routing.planners.costs import POISSON_WEIGHT, Costs

ALL_SIDES_WEIGHT = 10  # a link's mean over all sides counts as this many couriers from one side
RATE_STEPS = 14


class Prospects:
    """Rows are arcs unless said otherwise, and columns the discovery times of `costs.grid_s`."""

    def __init__(self, costs: Costs) -> None:
        self.costs = costs
        self._link, self._radio = costs.arcs.link, costs.goal.radio
        self._step_gbps, levels = self._rate_steps()
        self.levels_gbps: Floats = self._step_gbps * np.arange(levels, dtype=float)  # for a bundle's lowest rate so far
        self.columns = self._columns()
        links, seen, estimates = len(costs.estimates.links), costs.sampled, costs.estimates
        hops = Hops(*(column[:, None] for column in costs.hops._replace(onward_share=np.zeros(links))))
        self._limit_s = np.maximum(hop_samples.search_limit_s(self._radio, estimates.dwell_s, costs.free_dwell_s), 0)
        poisson_s = poisson_hop(hops, np.minimum(costs.grid_s, self._limit_s[:, None]), self._radio).latency_s
        entries = seen.followed + seen.handed
        # However many couriers were sampled, they all met the same few vehicles where a link is quiet.
        carriers = np.inf if estimates.count is None else np.maximum(estimates.count, 1)
        self._poisson_weight = POISSON_WEIGHT * (1 + seen.handed[:links] / carriers)

        self.onward_share = self._by_side(seen.followed, entries, costs.hops.onward_share)
        self.follow_s = self._by_side(seen.followed_s, seen.followed, estimates.dwell_s + estimates.gap_s)
        total_s, count, weight = seen.handed_cost.latency_s, seen.handed[:, None], self._poisson_weight[:, None]
        self.handover_s = self._by_side(
            total_s, count, (total_s[:links] + weight * poisson_s) / (count[:links] + weight)
        )

    def _by_side(self, total: Floats, count: Floats, all_sides: Floats) -> Floats:
        """Each side's mean, drawn toward that of all sides where it rests on few couriers."""
        mean = (total + ALL_SIDES_WEIGHT * all_sides[self._link]) / (count + ALL_SIDES_WEIGHT)
        mean[: len(all_sides)] = all_sides
        return mean

    def _columns(self) -> Ints:
        """The discovery times to choose from: the fixed one, or every other of the grid and its last."""
        grid_s, fixed_s = self.costs.grid_s, self.costs.goal.discovery_s
        if fixed_s is not None:
            return np.searchsorted(grid_s, [fixed_s])
        return np.append(np.arange(0, len(grid_s) - 1, 2), len(grid_s) - 1)

    def _rate_steps(self) -> tuple[float, int]:
        """The step between the levels of rate, and their number. One level is enough where rate has no weight."""
        cellular_gbps = self._radio.cellular_gbps
        top_gbps = max(self._radio.v2v_gbps + cellular_gbps, self._radio.v2i_gbps)
        step_gbps = top_gbps / RATE_STEPS
        if cellular_gbps > step_gbps:  # the commonest rate is then a level itself
            step_gbps = cellular_gbps / round(cellular_gbps / step_gbps)
        return step_gbps, 1 + math.ceil(top_gbps / step_gbps) if self.costs.goal.alpha else 1

    def level(self, rate_gbps: float) -> int:
        """The nearest one."""
        return round(min(rate_gbps / self._step_gbps, len(self.levels_gbps) - 1))

    @cached_property
    def follow_keeps(self) -> Floats:
        """For each level but the lowest, 1 if a hop that stays with its courier reaches it, and 0 if it does not."""
        return np.clip((self._radio.cellular_gbps - self.levels_gbps[:-1]) / self._step_gbps, 0, 1)

    @cached_property
    def handover_keeps(self) -> Floats:
        """By arc, time of `columns` and level but the lowest: the chance that a handover's rate reaches that level."""
        costs, links, arcs = self.costs, len(self.costs.estimates.links), len(self._link)
        if len(self.levels_gbps) == 1:
            return np.zeros((arcs, len(self.columns), 0))
        samples = costs.sampled.handovers
        reached = self._reached(samples, costs.arcs.arc(samples.came_by, samples.link), arcs)
        np.add.at(reached, self._link[links:], reached[links:].copy())
        poisson = hop_samples.from_poisson(costs.hops, self._radio, self._limit_s)
        poisson_share = self._reached(poisson, poisson.link, links) / hop_samples.POISSON_SAMPLES
        count, weight = costs.sampled.handed[:, None, None], self._poisson_weight[:, None, None]
        return self._by_side(reached, count, (reached[:links] + weight * poisson_share) / (count[:links] + weight))

    def _reached(self, samples: hop_samples.Samples, group: Ints, groups: int) -> Floats:
        """How many samples of each group reach each level. One between two counts in part, so the mean is kept."""
        costs, levels, columns = self.costs, len(self.levels_gbps), len(self.columns)
        at, beyond = np.empty((2, groups, columns, levels))
        mean_dwell_s, times_s = costs.estimates.dwell_s[samples.link], costs.grid_s[self.columns]
        for column, rate_gbps in enumerate(hop_samples.rates_gbps(samples, mean_dwell_s, times_s, self._radio)):
            place = rate_gbps / self._step_gbps
            below = place.astype(np.int64)
            slot = group * levels + below
            at[:, column] = np.bincount(slot, None, groups * levels).reshape(groups, levels)
            beyond[:, column] = np.bincount(slot, place - below, groups * levels).reshape(groups, levels)
        return np.asarray(at[..., :0:-1].cumsum(axis=-1)[..., ::-1] + beyond[..., :-1], float)
