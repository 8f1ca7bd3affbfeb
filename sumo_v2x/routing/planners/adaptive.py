"""The calibrated model's plans in a run: they know the courier, and what the bundle has been through."""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from sumo_v2x.routing.planners.costs import Costs
from sumo_v2x.routing.planners.lookahead import Aim, Stage, Stages, Timing
from sumo_v2x.routing.planners.problem import Plan, Planner, Problem, per_estimates
from sumo_v2x.routing.planners.prospects import Prospects

LEAST_PER_S = 1e-7  # of score, so that at α = 1 ties go to the lower latency


class Journey(NamedTuple):
    """What the RSU knows of a bundle and its courier."""

    source: str
    courier_next_rsu: str | None = None
    lowest_rate_gbps: float = math.inf


@dataclass(frozen=True)
class OpenPlan(Plan):
    """The best plan for now. While its bundle waits for a vehicle, one that is bound elsewhere may change it."""

    timing: Timing


def best(problem: Problem, journey: Journey, avoid: frozenset[int], timing: Timing) -> Plan | None:
    """The best next hop, and the likeliest route after it. Its latency is the mean over all the routes it may take."""
    planner, aim = problem.planner, _aim(problem, journey.source, timing)
    here = planner.estimates.links.rsu_index[problem.rsu]
    stage = _stages(planner, problem.end, aim, frozenset()).stage(here)
    if stage and not avoid.isdisjoint(stage.ahead):
        stage = _stages(planner, problem.end, aim, avoid).stage(here)
    return _opened(problem, _plan(problem, stage, journey), timing) if stage else None


def along(problem: Problem, journey: Journey, route: tuple[str, ...]) -> Plan:
    """The route at its best common discovery time."""
    aim, stage = _aim(problem, journey.source, "common"), None
    for first in reversed(range(len(route))):
        stage = _route_stage(problem.planner, problem.end, aim, route[first : first + 2], stage)
    assert stage is not None
    return _plan(problem, stage, journey)


@per_estimates
def expected_latency_s(problem: Problem, journey: Journey, plan: Plan) -> float:
    """Of a plan that keeps to its route, whoever made it."""
    prospects, grid_s = _prospects(problem.planner, problem.costs), problem.costs.grid_s
    arcs = problem.costs.arcs.along(problem.start, plan.route)
    times_s = np.broadcast_to(plan.discovery_s, len(arcs))
    handover_s = [np.interp(t, grid_s, prospects.handover_s[arc]) for arc, t in zip(arcs, times_s, strict=True)]
    share = prospects.onward_share[arcs]
    share[0] = journey.courier_next_rsu == plan.route[1]
    return float(share @ prospects.follow_s[arcs] + (1 - share) @ handover_s)


@per_estimates
def _prospects(_: Planner, costs: Costs) -> Prospects:
    return Prospects(costs)


@per_estimates
def _aim(problem: Problem, source: str, timing: Timing) -> Aim:
    """The weights are those at the source, so that all RSUs on the route work toward the same score."""
    whole = problem.planner.problem(source, problem.destination)
    scale = (whole if whole.reachable else problem).scale
    return Aim(scale.per_gbps, max(scale.per_s, LEAST_PER_S), timing)


@per_estimates
def _stages(planner: Planner, destination: int, aim: Aim, avoid: frozenset[int]) -> Stages:
    return Stages(_prospects(planner, planner.costs(destination)), aim, destination, avoid)


@per_estimates
def _route_stage(planner: Planner, destination: int, aim: Aim, hop: tuple[str, ...], later: Stage | None) -> Stage:
    """A stage with no choice but `hop`, which leads to `later`. Without one, it is the destination's."""
    onward = {planner.estimates.links.link_index[hop[0], hop[1]]: later} if later else {}
    return Stage(_prospects(planner, planner.costs(destination)), aim, onward)


@per_estimates
def _opened(_: Problem, plan: Plan, timing: Timing) -> OpenPlan:
    return OpenPlan(**vars(plan), timing=timing)


def _plan(problem: Problem, stage: Stage, journey: Journey) -> Plan:
    courier_link = problem.planner.estimates.links.link_index.get((problem.rsu, journey.courier_next_rsu or ""))
    return _chosen(problem, stage, courier_link, stage.prospects.level(journey.lowest_rate_gbps))


@per_estimates
def _chosen(problem: Problem, stage: Stage, courier_link: int | None, level: int) -> Plan:
    choice = stage.choose(problem.start, courier_link, level)
    return replace(problem.from_table(choice.arcs, np.array(choice.columns)), latency_s=choice.latency_s)
