"""The snapshot solver against the product's optimisers, and the intervals against SciPy and simulation."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import sumo_v2x
from sumo_v2x.studies.paper.evidence import ClaimVerdict, Estimate, all_of, mean_of, mode_of, percent_above
from sumo_v2x.studies.paper.formulas import ALPHAS, POLICIES, RATE_RANGE_PER_S, deepest_dip, evaluate
from sumo_v2x.studies.paper.snapshot import CLOSED_GRID_EXITS, CROSSROADS_EXITS, LINKS, ROUTES, Snapshot


def draw(seed):
    return np.random.default_rng(seed).uniform(*RATE_RANGE_PER_S, len(LINKS))


def planned(rate_per_s, exits=3, **options):
    """Without `exits`, `plan` counts them itself."""
    rates = pd.DataFrame(LINKS.pairs, columns=["rsu", "next_rsu"]).assign(rate_per_s=rate_per_s)
    return sumo_v2x.plan(rates.assign(exits=exits) if exits else rates, "A2", "C0", **options)


def test_the_grid_has_the_papers_twelve_routes():
    assert sorted(len(route) - 1 for route in ROUTES) == [4] * 6 + [6] * 4 + [8] * 2


@pytest.mark.parametrize("policy", ["global", "distributed"])
@pytest.mark.parametrize("alpha", ALPHAS)
@pytest.mark.parametrize(("closed", "backhaul"), [(False, False), (True, False), (False, True)])
def test_choices_agree_with_plan(policy, alpha, closed, backhaul):
    for seed in range(3):
        snapshot = Snapshot(draw(seed), CLOSED_GRID_EXITS if closed else CROSSROADS_EXITS, backhaul=backhaul)
        choice = getattr(snapshot, f"{policy}_choice")(alpha)
        plan = planned(
            draw(seed), None if closed else 3, policy=policy, alpha=alpha, backhaul="all" if backhaul else "none"
        )
        # `plan` steps t by 0.01 s and a snapshot by 0.1 s.
        assert choice.score == pytest.approx(plan.score, abs=1e-3)
        assert choice.rate_gbps == pytest.approx(plan.rate_gbps, rel=4e-3)
        if alpha < 1:  # at α = 1, routes that share a bottleneck tie
            assert ROUTES[choice.route] == plan.route
            assert choice.latency_s == pytest.approx(plan.latency_s, rel=2e-3)
            assert choice.discovery_s == pytest.approx(plan.discovery_s, abs=0.11)


@pytest.mark.slow
def test_the_experiments_agree_with_plan():
    found, rate_per_s = evaluate(1, seed=5), draw(5)
    for place, policy in enumerate(POLICIES):
        for level, alpha in enumerate(ALPHAS):
            plan = planned(rate_per_s, policy=policy, alpha=alpha, discovery=9)
            assert found.routing.score[0, level, place, 90] == pytest.approx(plan.score, abs=1e-4)
        quickest = planned(rate_per_s, policy=policy, alpha=0, discovery=9)
        assert found.routing.latency_s[0, place, 90] == pytest.approx(quickest.latency_s)
    wired = planned(rate_per_s, alpha=0, discovery=2, backhaul="all")
    assert found.backhaul.latency_s[0, 1, 20] == pytest.approx(wired.latency_s)
    rush_hour = planned(np.interp(rate_per_s, RATE_RANGE_PER_S, (0.2, 0.3)))
    assert found.band_time_s[0, 2] == pytest.approx(rush_hour.discovery_s[0], abs=0.11)
    own = planned(rate_per_s, policy="distributed")
    assert found.distributed_plans.score[0, 1] == pytest.approx(own.score, abs=1e-3)
    assert found.hop_time_share[0, 1] @ np.arange(21) == pytest.approx(np.mean(own.discovery_s), abs=0.5)


def test_a_dip_is_the_depth_below_a_chord():
    assert deepest_dip(np.sqrt(np.arange(9.0))) < 0
    assert deepest_dip(np.array([0.0, 1, 1, 2, 2])) == 0.5


def test_the_interval_of_a_mean_is_students():
    samples = np.random.default_rng(1).normal(size=8)
    expected = stats.ttest_1samp(samples, 0).confidence_interval()
    assert mean_of(samples)[1:] == pytest.approx(tuple(expected), rel=1e-3)


def test_the_interval_of_a_paired_ratio_covers_the_truth():
    random, covered = np.random.default_rng(2), 0
    for _ in range(2000):
        base = random.normal(100, 10, 8)
        estimate = percent_above(1.5 * base + random.normal(0, 2, 8), base)
        covered += estimate.low <= 50 <= estimate.high
    assert covered / 2000 == pytest.approx(0.95, abs=0.015)


def test_a_mode_is_uncertain_only_between_bins_that_nearly_tie():
    bins, one_hot = np.array([5.0, 9.0]), np.eye(2)
    assert mode_of(one_hot[[0] * 21 + [1] * 19], bins) == (5, 5, 9)
    assert mode_of(one_hot[[0] * 5 + [1] * 35], bins) == (9, 9, 9)


def test_only_a_whole_interval_decides():
    assert Estimate(2, 1.5, 2.5).within(1, 3) is ClaimVerdict.HOLDS
    assert Estimate(2, 0.5, 2.5).within(1, 3) is ClaimVerdict.UNCLEAR
    assert Estimate(4, 2.9, 5.1).within(1, 3) is ClaimVerdict.UNCLEAR
    assert Estimate(4, 3.5, 4.5).within(1, 3) is ClaimVerdict.FAILS
    assert Estimate(1e-15, 1e-15, 1e-15).positive() is ClaimVerdict.FAILS
    assert all_of(ClaimVerdict.HOLDS, ClaimVerdict.UNCLEAR) is ClaimVerdict.UNCLEAR
    assert all_of(ClaimVerdict.UNCLEAR, ClaimVerdict.FAILS, ClaimVerdict.HOLDS) is ClaimVerdict.FAILS
