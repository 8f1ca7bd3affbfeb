"""What the calibrated model expects of a hop, apart for a courier that goes the hop's way and for one that does not."""

from bisect import bisect
from functools import cached_property

import numpy as np

from sumo_v2x.calibration import replay
from sumo_v2x.model.hop import poisson_hop
from sumo_v2x.model.parameters import Floats, Hops, Ints
from sumo_v2x.routing.costs import POISSON_WEIGHT, Costs

ALL_SIDES_WEIGHT = 10  # a link's mean over all sides counts as this many couriers from one side
RATE_LEVELS = 16


class Prospects:
    """Rows are arcs unless said otherwise, and columns the discovery times of `costs.grid_s`."""

    def __init__(self, costs: Costs) -> None:
        self.costs = costs
        self._link, self._protocol = costs.arcs.link, costs.goal.protocol
        self.columns, self.levels_gbps = self._columns(), self._levels_gbps()
        self._midpoints_gbps = ((self.levels_gbps[1:] + self.levels_gbps[:-1]) / 2).tolist()
        links, seen, estimates = len(costs.estimates.links), costs.replayed, costs.estimates
        hops = Hops(*(column[:, None] for column in costs.hops._replace(onward_share=np.zeros(links))))
        poisson_s = poisson_hop(hops, costs.grid_s, self._protocol).latency_s
        entries = seen.followed + seen.handed
        # However many couriers were replayed, they all met the same few vehicles where a link is quiet.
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

    def _levels_gbps(self) -> Floats:
        """The values that a bundle's lowest rate so far is rounded to. One is enough where rate has no weight."""
        protocol = self._protocol
        if self.costs.goal.alpha == 0:
            return np.zeros(1)
        top_gbps = max(protocol.v2v_gbps + protocol.cellular_gbps, protocol.v2i_gbps)
        return np.union1d(np.linspace(0, top_gbps, RATE_LEVELS - 1), [protocol.cellular_gbps])

    def level(self, rate_gbps: float) -> int:
        """The nearest one."""
        return bisect(self._midpoints_gbps, rate_gbps)

    @cached_property
    def follow_keeps(self) -> Floats:
        """For each level but the lowest, 1 if a hop that stays with its courier keeps it, else 0."""
        return (self.levels_gbps[1:] <= self._protocol.cellular_gbps).astype(float)

    @cached_property
    def handover_keeps(self) -> Floats:
        """By arc, time of `columns` and level but the lowest: the chance that a handover's rate reaches that level."""
        costs, links, arcs = self.costs, len(self.costs.estimates.links), len(self._link)
        if len(self.levels_gbps) == 1:
            return np.zeros((arcs, len(self.columns), 0))
        tried = costs.replayed.handovers
        reached = self._reached(tried, costs.arcs.arc(tried.came_by, tried.link), arcs)
        np.add.at(reached, self._link[links:], reached[links:].copy())
        poisson = replay.poisson_trials(costs.hops, self._protocol)
        poisson_share = self._reached(poisson, poisson.link, links) / replay.POISSON_TRIALS
        count, weight = costs.replayed.handed[:, None, None], self._poisson_weight[:, None, None]
        return self._by_side(reached, count, (reached[:links] + weight * poisson_share) / (count[:links] + weight))

    def _reached(self, tried: replay.Trials, group: Ints, groups: int) -> Floats:
        """How many trials of each group reach each level. One between two counts in part, so the mean is kept."""
        costs, levels, columns = self.costs, len(self.levels_gbps), len(self.columns)
        times_s = np.minimum(costs.grid_s[self.columns], costs.estimates.dwell_s[tried.link, None])
        place = np.interp(replay.rates_gbps(tried, times_s, self._protocol), self.levels_gbps, np.arange(levels))
        below = place.astype(np.int64)
        slot = ((group[:, None] * columns + np.arange(columns)) * levels + below).ravel()
        at, beyond = (
            np.bincount(slot, weights, groups * columns * levels).reshape(groups, columns, levels)
            for weights in (None, (place - below).ravel())
        )
        return np.asarray(at[..., :0:-1].cumsum(axis=-1)[..., ::-1] + beyond[..., :-1], float)
