"""Who is called the best, on made-up bundles whose truth is known."""

from types import SimpleNamespace

import numpy as np
import pytest
from scipy import stats

from sumo_v2x.delivery.bundles import Status
from sumo_v2x.model.intervals import student_point
from sumo_v2x.output.ranking import Lead, rank_run

NOISE_S = np.random.default_rng(1).uniform(60, 140, 160)


def ranked(latencies_s, deadline_s=None, interval_s=20.0):
    """A latency of infinity is a lost bundle. One that would arrive after the end is still under way."""
    count = len(next(iter(latencies_s.values())))
    end_s, bundles = count * interval_s, []
    for policy, own_s in latencies_s.items():
        for number, time_s in enumerate(np.asarray(own_s).tolist()):
            arrived = number * interval_s + time_s <= end_s
            status = Status.DELIVERED if arrived else Status.LOST if time_s == np.inf else Status.IN_FLIGHT
            made = {"policy": policy, "bundle": number, "created_s": number * interval_s, "status": status}
            bundles.append(SimpleNamespace(**made, latency_s=time_s if arrived else None))
    return rank_run(bundles, end_s, deadline_s)


def leads(ranking):
    return ranking.best, {gap.policy: gap.lead for gap in ranking.gaps}


@pytest.mark.parametrize("degrees", [1, 2, 3, 9, 99, 5000])
@pytest.mark.parametrize("chance", [0.05, 0.004, 0.0004])
def test_students_points_are_scipys(degrees, chance):
    assert student_point(degrees, chance) == pytest.approx(stats.t.isf(chance / 2, degrees), rel=1e-3)


def by_rare_vehicles(random, count, wait_s, lost=0.0):
    """All bundles that wait take the next vehicle, and share its fate. Each policy has vehicles of its own."""
    created_s = 20.0 * np.arange(count)
    leave_s = np.cumsum(random.exponential(wait_s, int(60 * count / wait_s) + 50))
    ride_s = np.where(random.random(len(leave_s)) < lost, np.inf, random.exponential(20, len(leave_s)))
    taken = np.searchsorted(leave_s, created_s)
    return leave_s[taken] + ride_s[taken] - created_s


EQUAL = {
    "two": (2, 165, 30, 0.0, None),
    "rare vehicles": (2, 165, 200, 0.0, None),
    "a short run": (2, 30, 60, 0.0, None),
    "losses and a deadline": (2, 165, 60, 0.2, 100.0),
    "the best of six": (6, 90, 60, 0.05, None),
}


def false_alarms(case, runs):
    policies, count, wait_s, lost, deadline_s = EQUAL[case]
    random, alarms = np.random.default_rng(2), 0
    for _ in range(runs):
        ranking = ranked({n: by_rare_vehicles(random, count, wait_s, lost) for n in range(policies)}, deadline_s)
        alarms += bool(ranking and ranking.behind(Lead.CLEAR))
    return alarms


@pytest.mark.parametrize("case", EQUAL)
def test_equal_policies_are_called_different_in_one_run_of_twenty_at_most(case):
    assert false_alarms(case, 400) <= stats.binom.isf(0.01, 400, 0.05)


def test_a_policy_that_waits_half_as_long_is_mostly_found():
    random = np.random.default_rng(3)
    runs = [{"slow": by_rare_vehicles(random, 165, 60), "quick": by_rare_vehicles(random, 165, 30)} for _ in range(50)]
    assert sum(leads(ranked(run)) == ("quick", {"slow": Lead.CLEAR}) for run in runs) >= 35


def test_pairing_finds_a_gap_far_below_the_noise():
    ranking = ranked({"slow": NOISE_S + np.tile([1.0, 2.0], 80), "quick": NOISE_S, "twin": NOISE_S})
    assert leads(ranking) == ("quick", {"twin": Lead.NONE, "slow": Lead.CLEAR})
    assert ranking.gaps[1].size == pytest.approx(1.5, abs=0.1)


@pytest.mark.parametrize("deadline_s", [None, 150.0])
def test_delivering_only_the_easy_bundles_does_not_win(deadline_s):
    picky_s = np.where(NOISE_S < 110, 5.0, np.inf)
    assert leads(ranked({"picky": picky_s, "honest": NOISE_S}, deadline_s)) == ("honest", {"picky": Lead.CLEAR})


def test_a_policy_that_delivers_nothing_is_clearly_behind_even_among_many():
    others = {f"none{n}": np.full(160, np.inf) for n in range(10)}
    assert leads(ranked(others | {"a": NOISE_S})) == ("a", dict.fromkeys(others, Lead.CLEAR))
    assert ranked(others) is None


def test_the_deadline_decides_before_the_latency():
    mostly_quick_s = np.where(np.arange(160) % 4, 10.0, 200.0)
    assert ranked({"steady": NOISE_S, "uneven": mostly_quick_s}).best == "uneven"
    ranking = ranked({"steady": NOISE_S, "uneven": mostly_quick_s}, deadline_s=150.0)
    assert leads(ranking) == ("steady", {"uneven": Lead.CLEAR})
    assert ranking.gaps[0].by_deadline and ranking.gaps[0].size == pytest.approx(0.25, abs=0.01)
    assert ranked({"steady": NOISE_S, "uneven": mostly_quick_s}, deadline_s=300.0).best == "uneven"


@pytest.mark.parametrize(("count", "latency_s"), [(5, 2.0), (30, 200.0)])
def test_few_bundles_or_a_short_run_tell_nothing(count, latency_s):
    assert leads(ranked({"a": [latency_s] * count, "b": [latency_s + 10] * count})) == ("a", {"b": Lead.TOO_FEW})
