"""`distributed`, Algorithm 2: each hop takes the discovery time that is best for it alone; then the best route."""

from collections.abc import Collection

import numpy as np

from sumo_v2x.model.hop import HopCost
from sumo_v2x.model.parameters import Floats
from sumo_v2x.model.score import best_column, one_hop_scores
from sumo_v2x.routing.planners.costs import Costs
from sumo_v2x.routing.planners.problem import Plan, Planner, Problem, per_estimates
from sumo_v2x.routing.planners.search import CostTable

ARCS_AT_ONCE = 16  # keeps the fine grid's arrays in the processor's cache
# Where Deg = 1 every t scores the same, yet real couriers do turn off, at a source above all. The tie goes to the t
# that would be best with two exits.
ONE_EXIT_SHARE = 0.5


@per_estimates
def _own_times(planner: Planner, costs: Costs) -> tuple[Floats, HopCost, CostTable]:
    """Each arc's discovery time, and its cost there as a table of one column."""
    goal, times_s = planner.goal, np.zeros(len(costs.dwell_s))
    usable = np.flatnonzero(costs.usable[costs.arcs.link])
    for arcs in np.array_split(usable, 1 + len(usable) // ARCS_AT_ONCE if goal.refine else 1):
        if costs.arcs.by_side:
            grid_s, cost = costs.rows(arcs.tolist())
        else:
            grid_s = costs.fine_grid_s if goal.refine else costs.grid_s
            cost = costs.formula(arcs, grid_s, ONE_EXIT_SHARE)
        times_s[arcs] = grid_s[best_column(one_hop_scores(goal.alpha, cost), cost.latency_s)]
    times_s = np.minimum(times_s, costs.dwell_s)
    chosen = HopCost(np.full((len(times_s), 1), np.inf), np.zeros((len(times_s), 1)))
    chosen.latency_s[usable, 0], chosen.rate_gbps[usable, 0] = costs.at(usable, times_s[usable])
    return times_s, chosen, CostTable(costs.arcs, chosen)


def optimise(problem: Problem, avoid: Collection[int]) -> Plan | None:
    times_s, cost, table = _own_times(problem.planner, problem.costs)
    found = problem.planner.search(table, problem.end).best_in(0, problem.start, problem.scale, avoid)
    if found is None:
        return None
    arcs = np.array(found.arcs)
    return problem.plan_of(found.arcs, times_s[arcs], HopCost(cost.latency_s[arcs, 0], cost.rate_gbps[arcs, 0]))
