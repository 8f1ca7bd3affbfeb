"""The calibrated model's plans in a run: they know the courier, and what the bundle has been through."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from sumo_v2x.routing.planners.lookahead import Aim, Choice, Stage, Timing, Ways, nearest_first
from sumo_v2x.routing.planners.problem import Plan, Problem
from sumo_v2x.routing.planners.prospects import Prospects

LEAST_PER_S = 1e-7  # of score, so that at α = 1 ties go to the lower latency


class Journey(NamedTuple):
    """What the RSU knows of a bundle and its courier."""

    source: str
    courier_next_rsu: str | None = None
    lowest_rate_gbps: float = math.inf


def best(problem: Problem, journey: Journey, visited: frozenset[str], timing: Timing) -> Plan | None:
    """The best next hop, and the likeliest route after it. Its latency is the mean over all the routes it may take."""
    if not problem.reachable:
        return None
    aim, index = _aim(problem, journey.source, timing), problem.planner.estimates.links.rsu_index
    here, avoid = index[problem.rsu], frozenset(index[rsu] for rsu in visited)
    stage = _ways(problem, aim, frozenset()).stage(here)
    if stage and not avoid.isdisjoint(stage.ahead):
        stage = _ways(problem, aim, avoid).stage(here)
    return _plan(problem, _choose(problem, stage, journey)) if stage else None


def along(problem: Problem, journey: Journey, route: Sequence[str]) -> Plan:
    """The route at its best common discovery time."""
    aim, prospects = _aim(problem, journey.source, Timing.COMMON), _prospects(problem)
    link_index = problem.planner.estimates.links.link_index
    stages = problem.planner.once(("route stages", prospects, aim), dict[tuple[str, ...], Stage])
    onward: dict[int, Stage] = {}
    for first in reversed(range(len(route))):
        rest = tuple(route[first:])
        if rest not in stages:
            stages[rest] = Stage(prospects, aim, onward)
        if first:
            onward = {link_index[route[first - 1], route[first]]: stages[rest]}
    return _plan(problem, _choose(problem, stages[tuple(route)], journey))


def expected_latency_s(problem: Problem, journey: Journey, plan: Plan) -> float:
    """Of a plan that keeps to its route, whoever made it."""
    prospects, grid_s = _prospects(problem), problem.costs.grid_s
    arcs = problem.costs.arcs.along(problem.start, plan.route)
    times_s = np.broadcast_to(plan.discovery_s, len(arcs))
    handover_s = [np.interp(t, grid_s, prospects.handover_s[arc]) for arc, t in zip(arcs, times_s, strict=True)]
    share = prospects.onward_share[arcs]
    share[0] = journey.courier_next_rsu == plan.route[1]
    return float(share @ prospects.follow_s[arcs] + (1 - share) @ handover_s)


def _prospects(problem: Problem) -> Prospects:
    return problem.planner.once(("prospects", problem.costs), lambda: Prospects(problem.costs))


def _aim(problem: Problem, source: str, timing: Timing) -> Aim:
    """The weights are those at the source, so that all RSUs on the way work toward the same score."""
    whole = problem.planner.problem(source, problem.destination)
    scale = (whole if whole.reachable else problem).scale
    return Aim(scale.per_gbps, max(scale.per_s, LEAST_PER_S), timing)


def _ways(problem: Problem, aim: Aim, avoid: frozenset[int]) -> Ways:
    def make() -> Ways:
        prospects = _prospects(problem)
        return Ways(prospects, aim, nearest_first(prospects, aim, problem.end, avoid))

    return problem.planner.once(("ways", problem.end, aim, avoid), make)


def _courier_link(problem: Problem, journey: Journey) -> int | None:
    return problem.planner.estimates.links.link_index.get((problem.rsu, journey.courier_next_rsu or ""))


def _choose(problem: Problem, stage: Stage, journey: Journey) -> Choice:
    link, level = _courier_link(problem, journey), _prospects(problem).level(journey.lowest_rate_gbps)
    return problem.planner.once((stage, problem.start, link, level), lambda: stage.choose(problem.start, link, level))


def _plan(problem: Problem, choice: Choice) -> Plan:
    def make() -> Plan:
        plan = problem.from_table(choice.arcs, np.array(choice.columns))
        return replace(plan, latency_s=choice.latency_s)

    return problem.planner.once((problem, choice), make)
