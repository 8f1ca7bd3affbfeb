"""`global`, Algorithm 1: the route and the one discovery time that score best."""

from collections.abc import Collection, Iterator
from dataclasses import replace
from itertools import islice

import numpy as np

from sumo_v2x.model import closed_forms
from sumo_v2x.model.hop import HopCost
from sumo_v2x.model.parameters import Hops
from sumo_v2x.model.score import Scale, best_column
from sumo_v2x.routing.planners.problem import MARGIN, Plan, Problem, best_plan, distinct

ALL_ROUTES_UP_TO = 200
SHORTLIST = 50
ROUTE_RATES = {"printed": closed_forms.printed_rate_gbps, "mean-of-min": closed_forms.mean_minimum_rate_gbps}


def optimise(problem: Problem, avoid: Collection[int]) -> Plan | None:
    if problem.goal.discovery_s is not None:
        column = int(np.searchsorted(problem.costs.grid_s, problem.goal.discovery_s))
        route = problem.common.best_in(column, problem.start, problem.scale, avoid)
        return problem.from_table(route.arcs, column) if route else None
    if problem.goal.refine:  # a finer t might lift a near route above the best
        near = problem.common.best(problem.start, problem.scale, avoid, MARGIN)
        return best_plan(problem.with_common_time(arcs) for arcs in distinct(near))
    found = problem.common.best(problem.start, problem.scale, avoid)
    return problem.from_table(found[0].arcs, found[0].column) if found else None


def _by_latency(problem: Problem, avoid: Collection[int]) -> Iterator[tuple[str, ...]]:
    import networkx as nx

    links = problem.planner.estimates.links
    least_s = problem.costs.table.latency_s[: len(links)].min(axis=1)
    graph = nx.DiGraph()
    for link in np.flatnonzero(problem.costs.usable).tolist():
        if links.head[link] not in avoid:
            graph.add_edge(*links.pairs[link], weight=least_s[link])
    return map(tuple, nx.shortest_simple_paths(graph, problem.rsu, problem.destination, "weight"))


def optimise_route_rate(problem: Problem, avoid: Collection[int]) -> Plan | None:
    """For a rate that belongs to the whole route, (24) or the mean of the minimum. Routes must then be listed."""
    usual = optimise(problem, avoid)
    if usual is None:
        return None
    routes = list(islice(_by_latency(problem, avoid), ALL_ROUTES_UP_TO + 1))
    if len(routes) > ALL_ROUTES_UP_TO:
        routes = list(dict.fromkeys((*routes[:SHORTLIST], usual.route)))
    costs, goal = problem.costs, problem.goal
    curves = {}
    for route in routes:
        arcs = costs.arcs.along(problem.start, route)
        hops = Hops(*(column[costs.arcs.link[arcs]] for column in costs.hops))
        rate_gbps = ROUTE_RATES[goal.rate_model](hops, costs.grid_s, goal.radio)
        curves[tuple(arcs)] = HopCost(costs.table.latency_s[arcs].sum(axis=0), rate_gbps)
    latency_s, rate_gbps = (np.array(values) for values in zip(*curves.values(), strict=True))
    scale = Scale.of(goal.alpha, rate_gbps.max(), latency_s.min(), latency_s[:, 0].min())
    plans = []
    for route_arcs, curve in curves.items():
        scores = scale.score(*curve)
        fixed_s = goal.discovery_s
        column = best_column(scores, curve.latency_s) if fixed_s is None else np.searchsorted(costs.grid_s, fixed_s)
        plan = problem.from_table(route_arcs, int(column))
        plans.append(replace(plan, rate_gbps=float(curve.rate_gbps[column]), score=float(scores[column])))
    return best_plan(plans)
