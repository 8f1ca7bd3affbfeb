"""The calibrated model's plans in a run: they know the courier, and what the bundle has been through."""

import math
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from sumo_v2x.routing.planners.calibrated.costs import CalibratedCosts
from sumo_v2x.routing.planners.calibrated.lookahead import Lookahead, RsuStage, ScoreRule, Timing
from sumo_v2x.routing.planners.problem import Plan, Planner, Problem, per_estimates

LEAST_PER_S = 1e-7  # of score, so that at α = 1 ties go to the lower latency


class BundleProgress(NamedTuple):
    """What the RSU knows of a bundle and its courier."""

    first_rsu: str
    courier_next_rsu: str | None = None
    lowest_rate_gbps: float = math.inf


@dataclass(frozen=True)
class OpenPlan(Plan):
    """The best plan for now. While its bundle waits for a vehicle, one that is bound elsewhere may change it."""

    timing: Timing


def best(problem: Problem, progress: BundleProgress, avoid: frozenset[int], timing: Timing) -> Plan | None:
    """The best next hop, and the likeliest route after it. Its latency is the mean over all the routes it may take."""
    planner, rule = problem.planner, score_rule(problem, progress.first_rsu, timing)
    here = planner.estimates.links.rsu_index[problem.rsu]
    stage = _lookahead(planner, problem.end, rule, frozenset()).stage(here)  # this one serves most bundles
    if stage and not avoid.isdisjoint(stage.rsus_ahead):
        stage = _lookahead(planner, problem.end, rule, avoid).stage(here)
    if stage is None:
        return None
    return _opened(problem, _plan(problem, stage, progress), timing)


def along(problem: Problem, progress: BundleProgress, route: tuple[str, ...]) -> Plan:
    """The route at its best common discovery time."""
    rule = score_rule(problem, progress.first_rsu, "common")
    link_index = problem.planner.estimates.links.link_index
    stage = _last_stage(problem.planner, problem.end, rule)
    for pair in reversed(list(pairwise(route))):
        stage = _stage_before(problem.planner, stage, rule, link_index[pair])
    return _plan(problem, stage, progress)


@per_estimates
def expected_latency_s(problem: Problem, progress: BundleProgress, plan: Plan) -> float:
    """Of a plan that keeps to its route, whoever made it."""
    costs = _costs(problem.planner, problem.end)
    rows = costs.row[costs.arcs.along(problem.start, plan.route)]
    times_s = np.broadcast_to(plan.discovery_s, len(rows))
    handover_s = [np.interp(t, costs.grid_s, costs.handover_s[row]) for row, t in zip(rows, times_s, strict=True)]
    share = costs.follow_share[rows]
    share[0] = progress.courier_next_rsu == plan.route[1]  # the first courier is known
    return float(share @ costs.follow_s[rows] + (1 - share) @ handover_s)


@per_estimates
def score_rule(problem: Problem, first_rsu: str, timing: Timing) -> ScoreRule:
    """The weights are those at the bundle's first RSU, so that all RSUs on the route work toward the same score."""
    whole = problem.planner.problem(first_rsu, problem.destination)
    scale = whole.scale if whole.reachable else problem.scale
    return ScoreRule(scale.per_gbps, max(scale.per_s, LEAST_PER_S), timing)


def _costs(planner: Planner, destination: int) -> CalibratedCosts:
    costs = planner.costs(destination)
    assert isinstance(costs, CalibratedCosts)
    return costs


@per_estimates
def _lookahead(planner: Planner, destination: int, rule: ScoreRule, avoid: frozenset[int]) -> Lookahead:
    return Lookahead(_costs(planner, destination), rule, destination, avoid)


@per_estimates
def _last_stage(planner: Planner, destination: int, rule: ScoreRule) -> RsuStage:
    return RsuStage(_costs(planner, destination), rule, {})


@per_estimates
def _stage_before(_: Planner, next_stage: RsuStage, rule: ScoreRule, link: int) -> RsuStage:
    """A stage with no choice but that link."""
    return RsuStage(next_stage.costs, rule, {link: next_stage})


@per_estimates
def _opened(_: Problem, plan: Plan, timing: Timing) -> OpenPlan:
    return OpenPlan(**vars(plan), timing=timing)


def _plan(problem: Problem, stage: RsuStage, progress: BundleProgress) -> Plan:
    courier_link = problem.planner.estimates.links.link_index.get((problem.rsu, progress.courier_next_rsu or ""))
    return _chosen(problem, stage, courier_link, stage.costs.level(progress.lowest_rate_gbps))


@per_estimates
def _chosen(problem: Problem, stage: RsuStage, courier_link: int | None, level: int) -> Plan:
    route = stage.choose(problem.start, courier_link, level)
    return replace(problem.from_table(route.arcs, np.array(route.columns)), latency_s=route.latency_s)
