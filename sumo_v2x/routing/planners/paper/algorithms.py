"""The paper's two optimisers, `global` and `distributed`."""

from collections.abc import Collection, Iterator
from dataclasses import replace
from itertools import islice

import numpy as np

from sumo_v2x.model import closed_forms
from sumo_v2x.model.hop import HopCost
from sumo_v2x.model.parameters import Floats, Hops
from sumo_v2x.model.score import Scale, best_column, one_hop_scores
from sumo_v2x.routing.planners.costs import Costs
from sumo_v2x.routing.planners.problem import MARGIN, Plan, Planner, Problem, best_plan, distinct, per_estimates
from sumo_v2x.routing.planners.search import CostTable

ALL_ROUTES_UP_TO = 200
SHORTLIST = 50
ROUTE_RATES = {"printed": closed_forms.printed_rate_gbps, "mean-of-min": closed_forms.mean_minimum_rate_gbps}
ARCS_AT_ONCE = 16  # keeps the fine grid's arrays in the processor's cache
# Where Deg = 1 every t scores the same, yet real couriers do turn off, at a source above all. The tie goes to the t
# that would be best with two exits.
ONE_EXIT_SHARE = 0.5


def global_plan(problem: Problem, avoid: Collection[int]) -> Plan | None:
    """Algorithm 1: the route and the one discovery time that score best."""
    if problem.goal.discovery_s is not None:
        column = int(np.searchsorted(problem.costs.grid_s, problem.goal.discovery_s))
        route = problem.common.best_in(column, problem.start, problem.scale, avoid)
        return problem.from_table(route.arcs, column) if route else None
    if problem.goal.refine:  # a finer t might lift a near route above the best
        near = problem.common.best(problem.start, problem.scale, avoid, MARGIN)
        return best_plan(problem.with_common_time(arcs) for arcs in distinct(near))
    found = problem.common.best(problem.start, problem.scale, avoid)
    return problem.from_table(found[0].arcs, found[0].column) if found else None


def distributed_plan(problem: Problem, avoid: Collection[int]) -> Plan | None:
    """Algorithm 2: each hop takes the discovery time that is best for it alone; then the best route."""
    times_s, cost, table = _own_times(problem.planner, problem.costs)
    found = problem.planner.search(table, problem.end).best_in(0, problem.start, problem.scale, avoid)
    if found is None:
        return None
    arcs = np.array(found.arcs)
    return problem.plan_of(found.arcs, times_s[arcs], HopCost(cost.latency_s[arcs, 0], cost.rate_gbps[arcs, 0]))


@per_estimates
def _own_times(planner: Planner, costs: Costs) -> tuple[Floats, HopCost, CostTable]:
    """Each arc's discovery time, and its cost there as a table of one column."""
    goal, times_s = planner.goal, np.zeros(len(costs.dwell_s))
    usable = np.flatnonzero(costs.usable[costs.arcs.link])
    batches = 1 + len(usable) // ARCS_AT_ONCE if goal.refine else 1
    for arcs in np.array_split(usable, batches):
        if costs.by_approach:
            grid_s, cost = costs.curves(arcs.tolist())
        else:
            grid_s = costs.fine_grid_s if goal.refine else costs.grid_s
            cost = costs.formula(arcs, grid_s, ONE_EXIT_SHARE)
        times_s[arcs] = grid_s[best_column(one_hop_scores(goal.alpha, cost), cost.latency_s)]
    times_s = np.minimum(times_s, costs.dwell_s)
    chosen = HopCost(np.full((len(times_s), 1), np.inf), np.zeros((len(times_s), 1)))
    chosen.latency_s[usable, 0], chosen.rate_gbps[usable, 0] = costs.at(usable, times_s[usable])
    return times_s, chosen, CostTable(costs.arcs, chosen)


def global_plan_by_route_rate(problem: Problem, avoid: Collection[int]) -> Plan | None:
    """For a rate that belongs to the whole route, (24) or the mean of the minimum. Routes must then be listed."""
    usual = global_plan(problem, avoid)
    if usual is None:
        return None
    routes = list(islice(_routes_by_latency(problem, avoid), ALL_ROUTES_UP_TO + 1))
    if len(routes) > ALL_ROUTES_UP_TO:
        routes = [*routes[:SHORTLIST], usual.route]
    costs, goal = problem.costs, problem.goal
    curves = {}
    for route in routes:
        arcs = costs.arcs.along(problem.start, route)
        hops = Hops(*(column[costs.arcs.link[arcs]] for column in costs.hops))
        rate_gbps = ROUTE_RATES[goal.rate_model](hops, costs.grid_s, goal.radio)
        curves[tuple(arcs)] = HopCost(costs.on_grid(arcs).latency_s.sum(axis=0), rate_gbps)
    latency_s = np.array([curve.latency_s for curve in curves.values()])
    rate_gbps = np.array([curve.rate_gbps for curve in curves.values()])
    scale = Scale.of(goal.alpha, rate_gbps.max(), latency_s.min(), latency_s[:, 0].min())
    plans = []
    for route_arcs, curve in curves.items():
        scores = scale.score(*curve)
        fixed_s = goal.discovery_s
        column = best_column(scores, curve.latency_s) if fixed_s is None else np.searchsorted(costs.grid_s, fixed_s)
        plan = problem.from_table(route_arcs, int(column))
        plans.append(replace(plan, rate_gbps=float(curve.rate_gbps[column]), score=float(scores[column])))
    return best_plan(plans)


def _routes_by_latency(problem: Problem, avoid: Collection[int]) -> Iterator[tuple[str, ...]]:
    import networkx as nx

    links = problem.planner.estimates.links
    least_s = problem.costs.table.latency_s[: len(links)].min(axis=1)
    graph = nx.DiGraph()
    for link in np.flatnonzero(problem.costs.usable).tolist():
        if links.head[link] not in avoid:
            graph.add_edge(*links.pairs[link], weight=least_s[link])
    return map(tuple, nx.shortest_simple_paths(graph, problem.rsu, problem.destination, "weight"))
