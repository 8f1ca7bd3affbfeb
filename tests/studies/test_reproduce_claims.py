"""Every verdict follows the data: it flips when they are changed to say the opposite."""

from dataclasses import replace

import numpy as np
import pytest

from sumo_v2x.studies.paper.claims import formula_claims, sumo_claims
from sumo_v2x.studies.paper.evidence import ClaimVerdict
from sumo_v2x.studies.paper.formulas import evaluate
from sumo_v2x.studies.paper.realized import CONTENDERS, FIXED_TIMES_S, Measures, Realized

pytestmark = pytest.mark.slow
HOLDS, FAILS = ClaimVerdict.HOLDS, ClaimVerdict.FAILS
RUNS = 8


@pytest.fixture(scope="module")
def formulas():
    return evaluate(30, seed=1)


def by_name(claims):
    return {claim.name: claim for claim in claims}


def changed(data, path, change):
    """A copy of the data with `change` applied to the array at a dotted path."""
    name, _, rest = path.partition(".")
    old = data[name] if isinstance(data, dict) else getattr(data, name)
    new = {name: changed(old, rest, change) if rest else change(old)}
    if isinstance(data, dict):
        return data | new
    return data._replace(**new) if isinstance(data, tuple) else replace(data, **new)


def peak_at_9_s(shares):
    return np.broadcast_to(np.eye(21)[9], shares.shape)


def distributed_ahead(data, factor):
    return changed(data, "distributed_plans.score", lambda _: factor * data.global_plans.score)


FORMULA_FLIPS = [
    ("best_t_inside", HOLDS, lambda f: changed(f, "routing.best_time_s", lambda t: 0 * t + 20)),
    ("latency_least_at_T", HOLDS, lambda f: changed(f, "routing.best_time_s", lambda t: t - 11)),
    ("global_scores_best", HOLDS, lambda f: changed(f, "routing.score", lambda s: s[:, :, [0, 1, 0]])),
    ("global_quickest", HOLDS, lambda f: changed(f, "routing.latency_s", lambda s: s[:, ::-1])),
    ("broadcast_order", HOLDS, lambda f: changed(f, "printed_scheme_score", lambda s: s[:, :, ::-1])),
    ("broadcast_effect", FAILS, lambda f: changed(f, "scheme_score", lambda s: s * np.linspace(1, 0.9, 5))),
    ("best_t_falls", HOLDS, lambda f: changed(f, "band_time_s", lambda t: t[:, ::-1])),
    ("best_t_falls", HOLDS, lambda f: changed(f, "band_time_s", lambda t: t - np.array([0, 1.5, 0]))),
    ("backhaul_helps", HOLDS, lambda f: changed(f, "backhaul.latency_s", lambda s: s[:, ::-1])),
    ("backhaul_helps", HOLDS, lambda f: changed(f, "backhaul.rate_gbps", lambda s: s[:, ::-1])),
    ("backhaul_fades", FAILS, lambda f: replace(f, backhaul=f.backhaul._make(v[:, [0, 0]] for v in f.backhaul))),
    ("distributed_gain_alpha_0.5", FAILS, lambda f: distributed_ahead(f, 1.047)),
    ("distributed_gain_alpha_1", FAILS, lambda f: distributed_ahead(f, 1.029)),
    ("t_9_for_latency", FAILS, lambda f: changed(f, "hop_time_share", peak_at_9_s)),
    ("t_9_for_rate", FAILS, lambda f: changed(f, "hop_time_share", peak_at_9_s)),
    ("concave", FAILS, lambda f: changed(f, "checks.dip_between_trials", np.negative)),
    ("printed_rate", FAILS, lambda f: changed(f, "checks.printed_gbps", lambda _: 1.02 * f.checks.exact_gbps)),
]


@pytest.mark.parametrize(("name", "verdict", "contradict"), FORMULA_FLIPS)
def test_formula_verdicts_flip(formulas, name, verdict, contradict):
    before, after = (by_name(formula_claims(data))[name] for data in (formulas, contradict(formulas)))
    assert before.verdict is verdict
    assert {before.verdict, after.verdict} == {HOLDS, FAILS}
    assert all(bool(claim.why) == (claim.verdict is FAILS) for claim in (before, after))


def test_a_reason_is_dropped_when_the_data_contradict_it(formulas):
    name = "distributed_gain_alpha_0.5"
    assert "slowest hop" in by_name(formula_claims(formulas))[name].why
    too_far_ahead = by_name(formula_claims(distributed_ahead(formulas, 1.3)))[name]
    assert (too_far_ahead.verdict, too_far_ahead.why) == (FAILS, "These data do not show why.")


def measures(latency_s, rate_gbps):
    """Runs in which every formula is right, but for 0.1 % of noise."""
    random = np.random.default_rng(3)
    levels = {name: rate_gbps if name.endswith("gbps") else latency_s for name in Measures._fields}
    levels |= {"source_onward_share": 0.5, "paper_source_onward_share": 1.0, "candidate_lag_s": 0.0}
    return Measures(*(np.array(level) * random.normal(1, 0.001, (RUNS, len(latency_s))) for level in levels.values()))


def as_the_paper_says():
    count = len(FIXED_TIMES_S)
    rank = np.array([{"distributed": 0, "global": 1}.get(name, 2) for name in CONTENDERS])
    routing = measures(80 + 5 * rank, 4 - 0.2 * rank)
    return Realized(
        measures(np.linspace(120, 90, count), np.full(count, 3.0)),
        measures(np.full(count, 85), np.full(count, 4.0)),
        {"paper": routing, "off-peak": routing},
    )


SUMO_FLIPS = [
    ("sumo_transit", "no_backhaul.paper_transit_s", lambda s: s - 10 * np.eye(len(FIXED_TIMES_S))[3]),
    ("sumo_lowest_hop_mean", "no_backhaul.paper_gbps", lambda rate: 1.1 * rate),
    ("sumo_bundle_rate", "no_backhaul.printed_gbps", lambda rate: 0.9 * rate),
    ("sumo_search_helps", "no_backhaul.latency_s", lambda s: s[:, ::-1]),
    ("sumo_backhaul_helps", "full_backhaul.latency_s", lambda s: 2 * s),
    ("sumo_backhaul_helps", "full_backhaul.bundle_gbps", lambda rate: rate / 2),
    ("sumo_routing_paper", "routing.paper.latency_s", lambda s: 0 * s + 90),
    ("sumo_routing_off_peak", "routing.off-peak.bundle_gbps", lambda rate: 1 / rate),
    ("sumo_distributed", "routing.paper.bundle_gbps", lambda rate: 1 / rate),
]


@pytest.mark.parametrize(("name", "path", "change"), SUMO_FLIPS)
def test_sumo_verdicts_flip(name, path, change):
    agreeing = as_the_paper_says()
    assert by_name(sumo_claims(agreeing))[name].verdict is HOLDS
    assert by_name(sumo_claims(changed(agreeing, path, change)))[name].verdict is FAILS


def test_every_claim_has_a_flip(formulas):
    names = {claim.name for claim in formula_claims(formulas) + sumo_claims(as_the_paper_says())}
    assert names == {flip[0] for flip in FORMULA_FLIPS + SUMO_FLIPS}


def test_noise_leaves_a_verdict_unclear():
    scatter = 1 + 0.2 * np.resize([1, -1], (RUNS, 1))
    noisy = changed(as_the_paper_says(), "no_backhaul.transit_s", lambda s: s * scatter)
    assert by_name(sumo_claims(noisy))["sumo_transit"].verdict is ClaimVerdict.UNCLEAR


def test_a_formula_that_is_too_slow_is_not_blamed_on_delays_it_leaves_out():
    lagging = changed(as_the_paper_says(), "no_backhaul.candidate_lag_s", lambda s: s + 7)
    too_quick, too_slow = (
        by_name(sumo_claims(changed(lagging, "no_backhaul.paper_transit_s", change)))["sumo_transit"]
        for change in (lambda s: s - 10, lambda s: s + 10)
    )
    assert "7.0 s a bundle" in too_quick.why
    assert (too_slow.verdict, too_slow.why) == (FAILS, "These data do not show why.")
