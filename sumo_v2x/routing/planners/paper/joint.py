"""`joint`: the best route and per-hop discovery times together.

Given a floor on the rate, each hop simply takes its lowest latency that meets the floor, and the best route is a
shortest path. What is left is a search over floors. Between two floors the score cannot exceed that of the higher
floor's rate with the lower floor's latency, so only the intervals that might hide a better plan are split further.
The calibrated model's plans in a run come from `calibrated/plans.py` instead.
"""

from collections.abc import Collection, Iterator, Sequence
from functools import cached_property

import numpy as np

from sumo_v2x.model.hop import HopCost
from sumo_v2x.model.parameters import Floats
from sumo_v2x.model.score import FASTEST, best_column
from sumo_v2x.routing.planners.costs import Costs
from sumo_v2x.routing.planners.paper.algorithms import distributed_plan, global_plan
from sumo_v2x.routing.planners.problem import Plan, Planner, Problem, best_plan, per_estimates
from sumo_v2x.routing.planners.search import CostTable, RouteSearch

FIRST_FLOORS = 32
SPLIT = 4
TOLERANCE = 2e-4  # of score
ROUTE_STEP_S = 0.04  # of t while `plan` chooses among routes; the chosen ones get the fine grid
FRONTIER_FLOORS = 200


class _LatencyByFloor:
    """For each row of a table, the lowest latency that meets a floor."""

    def __init__(self, cost: HopCost) -> None:
        self.rate_gbps = np.where(np.isfinite(cost.latency_s), cost.rate_gbps, 0.0)
        self._latency_s = cost.latency_s

    @cached_property
    def levels_gbps(self) -> Floats:
        return np.unique(self.rate_gbps[self.rate_gbps > 0])

    def latency_s(self, floors_gbps: Floats) -> Floats:
        """One column for each floor. The floors must be in rising order."""
        rows, width = len(self.rate_gbps), len(floors_gbps) + 1
        floors_met = np.searchsorted(floors_gbps, self.rate_gbps, side="right")
        slot = np.arange(rows)[:, None] * width + floors_met
        least_s = np.full(rows * width, np.inf)
        np.minimum.at(least_s, slot.ravel(), self._latency_s.ravel())
        by_highest_floor_s = least_s.reshape(rows, width)[:, 1:]
        # An entry that meets a floor meets all the lower ones too.
        return np.fliplr(np.minimum.accumulate(np.fliplr(by_highest_floor_s), axis=1))


@per_estimates
def _latency_by_floor(planner: Planner, costs: Costs) -> _LatencyByFloor:
    if planner.goal.refine:
        return _LatencyByFloor(costs.formula(costs.arcs.link, costs.grid(ROUTE_STEP_S)))
    return _LatencyByFloor(costs.on_grid(np.arange(len(costs.arcs.link))))


@per_estimates
def _floor_table(planner: Planner, costs: Costs, floors_gbps: tuple[float, ...]) -> CostTable:
    """One column for each floor on the rate."""
    latency_s = _latency_by_floor(planner, costs).latency_s(np.array(floors_gbps))
    return CostTable(costs.arcs, HopCost(latency_s, np.broadcast_to(floors_gbps, latency_s.shape)))


def _search(problem: Problem, floors_gbps: Floats) -> RouteSearch:
    return problem.planner.search(_floor_table(problem.planner, problem.costs, tuple(floors_gbps)), problem.end)


def _meeting_floor(problem: Problem, arcs: Sequence[int], floor_gbps: float) -> Plan:
    """The route with each hop at its quickest discovery time that meets the floor."""
    grid_s, cost = problem.costs.curves(arcs)
    floor_gbps = min(floor_gbps, cost.rate_gbps.max(axis=1).min())
    latency_s = np.where(cost.rate_gbps >= floor_gbps, cost.latency_s, np.inf)
    return problem.with_times(arcs, grid_s[latency_s.argmin(axis=1)])


def _best_times(problem: Problem, arcs: Sequence[int]) -> Plan:
    """The best floor for one route, among all the rates that its hops offer."""
    _, cost = problem.costs.curves(arcs)
    by_floor = _LatencyByFloor(cost)
    floors_gbps = by_floor.levels_gbps[by_floor.levels_gbps <= by_floor.rate_gbps.max(axis=1).min()]
    latency_s = by_floor.latency_s(floors_gbps).sum(axis=0)
    return _meeting_floor(
        problem, arcs, floors_gbps[best_column(problem.scale.score(latency_s, floors_gbps), latency_s)]
    )


def _plans(problem: Problem, avoid: Collection[int], to_beat: float) -> Iterator[Plan]:
    by_floor, scale, start = _latency_by_floor(problem.planner, problem.costs), problem.scale, problem.start
    levels_gbps = by_floor.levels_gbps
    # Floors are indices into the rates on offer. An interval runs from its floor to just under its end.
    floors = np.unique(np.searchsorted(levels_gbps, np.linspace(levels_gbps[0], levels_gbps[-1], FIRST_FLOORS)))
    ends = np.append(floors[1:], len(levels_gbps))
    tried = set()
    while True:
        search = _search(problem, levels_gbps[floors])
        least_s = search.least_latency_s[start]
        usable = np.flatnonzero(np.isfinite(least_s))
        bounds = scale.score(least_s[usable], levels_gbps[ends[usable] - 1])
        open_intervals = []
        highest_bound_first = usable[np.argsort(-bounds, kind="stable")]
        for column in highest_bound_first.tolist():
            top_gbps = levels_gbps[ends[column] - 1]
            if scale.score(least_s[column], top_gbps) < to_beat:
                break
            found = search.best_in(column, start, FASTEST, avoid)
            if found is None:
                continue
            if found.arcs not in tried:
                tried.add(found.arcs)
                plan = _best_times(problem, found.arcs)
                yield plan
                to_beat = max(to_beat, plan.score)
            open_intervals.append((floors[column], ends[column], scale.score(found.latency_s, top_gbps)))
        # At α = 1 the highest floor is the whole score, and it is cheap to find exactly.
        slack = TOLERANCE if scale.per_s else -1e-12
        cuts = [
            np.unique(np.linspace(low, end, SPLIT + 1).astype(np.int64))
            for low, end, bound in sorted(open_intervals)
            if bound > to_beat + slack and end - low > 1
        ]
        if not cuts:
            return
        floors, ends = np.concatenate([cut[:-1] for cut in cuts]), np.concatenate([cut[1:] for cut in cuts])


def joint_plan(problem: Problem, avoid: Collection[int]) -> Plan | None:
    # The paper's plans are joint plans too. Starting from them prunes the floors, and rules out ending below them.
    start = best_plan((global_plan(problem, avoid), distributed_plan(problem, avoid)))
    if start is None:
        return None
    tuned = _best_times(problem, problem.costs.arcs.along(problem.start, start.route))
    return best_plan((start, tuned, *_plans(problem, avoid, max(start.score, tuned.score))))


def frontier(problem: Problem) -> list[Plan]:
    """The plans that no other beats in both latency and rate, from the quickest to the one with the highest rate."""
    if not problem.reachable:
        return []
    by_floor, arcs = _latency_by_floor(problem.planner, problem.costs), problem.costs.arcs
    best = HopCost(by_floor.latency_s(np.zeros(1)), by_floor.rate_gbps.max(axis=1, keepdims=True))
    extremes = RouteSearch(CostTable(arcs, best), problem.end)
    found = extremes.best_in(0, problem.start, FASTEST)
    assert found is not None
    plans = [_meeting_floor(problem, found.arcs, 0.0)]
    top_gbps = extremes.most_gbps[problem.start, 0]
    floors_gbps = np.linspace(min(plans[0].rate_gbps, top_gbps), top_gbps, FRONTIER_FLOORS)
    search = _search(problem, floors_gbps)
    for column, floor_gbps in enumerate(floors_gbps):
        found = search.best_in(column, problem.start, FASTEST)
        if found:
            plans.append(_meeting_floor(problem, found.arcs, floor_gbps))
    kept: list[Plan] = []
    for plan in sorted(plans, key=lambda plan: (plan.latency_s, -plan.rate_gbps)):
        if not kept or plan.rate_gbps > kept[-1].rate_gbps + 1e-9:
            kept.append(plan)
    return kept
