"""The calibrated model's plans in a run, on made-up traffic."""

import math
import random
from functools import cache

import pytest

from sumo_v2x import InputError, Policy
from sumo_v2x.routing.planners.built_in import POLICIES
from sumo_v2x.routing.planners.calibrated.lookahead import Lookahead
from sumo_v2x.routing.planners.calibrated.plans import BundleProgress, score_rule
from sumo_v2x.routing.planners.policy import Request
from tests.support.made_up import controller_for, drive, events_of, grid, line, poisson_line, simulate, trip

GRID = grid(3)
OPTIMISERS = ("global", "distributed", "joint")
ENDS = {"source": "A2", "destination": "C0", "warmup": 300, "size": 1}


@cache
def wandering(duration_s):
    """Vehicles that turn at random, but never back."""
    draw, trips, start_s = random.Random(1), {}, 0.0
    while (start_s := start_s + draw.expovariate(0.4)) < duration_s:
        cells = [draw.choice(GRID.names)]
        while len(cells) < 7:
            cells.append(draw.choice([b for a, b in GRID.paths if a == cells[-1] and b not in cells[-2:]]))
        trips[f"v{len(trips)}"] = trip(start_s, cells, gap_s=1)
    return trips


def planners_after(cells, trips, duration_s, **options):
    controller = controller_for(cells, trips, duration_s, **options)
    results = drive(controller, events_of(trips), duration_s, step_s=10)
    return controller.planners, results


@cache
def planner(**options):
    return planners_after(GRID, wandering(1500), 1500, interval=1000, **ENDS | options)[0].planner


def plan(policy, rsu="A2", visited=(), courier_next_rsu=None, lowest_rate_gbps=math.inf, **options):
    progress = BundleProgress("A2", courier_next_rsu, lowest_rate_gbps)
    return POLICIES[policy]().plan(Request(planner(**options).problem(rsu, "C0"), frozenset(visited), 0.0, progress))


@pytest.mark.parametrize("policy", OPTIMISERS)
def test_a_plan_follows_the_courier_where_that_is_no_detour(policy):
    for onward in ("A1", "B2"):
        assert plan(policy, courier_next_rsu=onward, alpha=0).route[1] == onward
    assert plan(policy, "B1", courier_next_rsu="B2", alpha=0).route[1] in ("B0", "C1")


@pytest.mark.parametrize("policy", OPTIMISERS)
def test_the_paper_s_algorithms_ignore_the_courier(policy):
    assert len({plan(policy, courier_next_rsu=onward, model="paper") for onward in ("A1", "B2", None)}) == 1


@pytest.mark.parametrize("policy", OPTIMISERS)
def test_a_plan_goes_round_visited_rsus_or_gives_up(policy):
    assert plan(policy, "B1", visited=("B0", "C1")) is None
    assert plan(policy, "B0", visited=("B1",), courier_next_rsu="B1").route == ("B0", "C0")
    assert plan(policy, "A0", visited=("B0", "B1")).route == ("A0", "A1", "A2", "B2", "C2", "C1", "C0")


@pytest.mark.parametrize("policy", (*OPTIMISERS, "spr", "gpsr"))
def test_a_bundle_that_has_lost_its_rate_is_sent_the_quickest_way(policy):
    quickest, hopeful = plan(policy, "B0", alpha=0), plan(policy, "B0", alpha=1)
    assert hopeful.latency_s > quickest.latency_s + 0.1
    assert plan(policy, "B0", lowest_rate_gbps=0.0, alpha=1).latency_s == pytest.approx(quickest.latency_s)


def test_a_fixed_discovery_time_is_kept():
    assert {plan(policy, discovery=7.3).discovery_s for policy in POLICIES} == {(7.3,) * 4}


@pytest.mark.slow
def test_the_optimisers_beat_the_shortest_path_in_what_they_are_asked_for():
    quick, wide = (
        simulate(GRID, wandering(3000), 3000, step_s=10, interval=5, policy=[*OPTIMISERS, "spr"], alpha=alpha, **ENDS)
        for alpha in (0, 1)
    )
    latency_s, rate_gbps = (
        quick.bundles.groupby("policy").latency_s.mean(),
        wide.bundles.groupby("policy").rate_gbps.mean(),
    )
    for policy in OPTIMISERS:
        assert latency_s[policy] < 0.98 * latency_s["spr"]
        assert rate_gbps[policy] > max(rate_gbps["spr"], quick.summary["policies"][policy]["rate_gbps"]["mean"])
        figures = quick.summary["policies"][policy]
        assert figures["calibrated_transit_s"] == pytest.approx(figures["transit_s"]["mean"], rel=0.05)


@pytest.mark.slow
def test_the_score_at_alpha_1_is_the_mean_of_the_lowest_hop_rate():
    trips = poisson_line("ABCD", 0.3, 1 / 3, 9000, seed=1)
    options = {"source": "A", "destination": "D", "alpha": 1, "discovery": 9, "size": 0.1, "interval": 10}
    planners, results = planners_after(line("ABCD"), trips, 9000, memory=9000, **options)
    problem = planners.planner.problem("A", "D")
    rule = score_rule(problem, "A", "common")
    stage = Lookahead(problem.costs, rule, problem.end, avoid=()).stage(0)
    followed, handed = (stage.choose(problem.start, link, stage.costs.level(math.inf)).score for link in (0, None))
    realized_gbps = results.bundles.rate_gbps.mean()
    assert (followed / 3 + 2 * handed / 3) / rule.per_gbps == pytest.approx(realized_gbps, rel=0.04)
    assert results.hops.groupby("hop").rate_gbps.mean().min() > 1.2 * realized_gbps  # the lowest mean is far from it


def test_a_policy_of_one_s_own_sees_the_courier_s_next_cell_and_the_lengths():
    seen = []

    class Curious(Policy):
        def plan(self, request):
            seen.append((request.rsu, request.courier_next_rsu, request.lengths_m))
            return request.along("ABC"["ABC".index(request.rsu) :])

    simulate(line("ABC"), {"v": trip(3, "AB")}, 60, source="A", destination="C", interval=1000, policy=[Curious])
    assert seen == [("A", "B", {("A", "B"): 250, ("B", "C"): 250}), ("B", None, {("B", "C"): 250})]


def test_a_policy_of_one_s_own_can_ask_for_the_best_plan():
    request = Request(planner().problem("A2", "C0"))
    assert request.best("joint").score >= request.best().score > request.along(request.best().route, 0).score
    with pytest.raises(InputError, match="common, own, joint"):
        request.best("fast")
