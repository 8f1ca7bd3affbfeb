"""The paper's claims, judged first by its own formulas and then by what vehicles did in SUMO."""

import math
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from sumo_v2x.model.parameters import PAPER_DWELL_S, Floats, RadioParameters
from sumo_v2x.studies.paper.evidence import (
    ROUNDING,
    TOLERANCE_PERCENT,
    Claim,
    ClaimVerdict,
    Estimate,
    all_of,
    judged,
    mean_of,
    mode_of,
    percent_above,
)
from sumo_v2x.studies.paper.formulas import (
    ALPHAS,
    BALANCED,
    BAND_MIDDLES_PER_S,
    BEAMS,
    FOR_LATENCY,
    FOR_RATE,
    WHOLE_TIMES_S,
    Formulas,
)
from sumo_v2x.studies.paper.realized import CONTENDERS, FIXED_TIMES_S, Measures, Realized

PUBLISHED_BEST_TIME_S = 9.0

_AT_EVERY_TIME = f"it is within {TOLERANCE_PERCENT:g} % at every t, without backhaul"

SAME_PERCENT = 5


class Published(NamedTuple):
    global_score: float
    distributed_score: float
    gain_percent: float


PUBLISHED = {0.5: Published(0.4269, 0.4469, 4.7), 1.0: Published(0.8688, 0.8938, 2.9)}  # Table II, by α


def formula_claims(found: Formulas) -> list[Claim]:
    """The claims that the formulas can settle."""
    return [
        _best_time_inside(found),
        _latency_least_at_dwell(found),
        _beats_baselines_in_score(found),
        _beats_baselines_in_latency(found),
        _scheme_order(found),
        _scheme_effect(found),
        _best_time_falls(found),
        _backhaul_helps(found),
        _backhaul_fades(found),
        _distributed_gain(found, BALANCED),
        _distributed_gain(found, FOR_RATE),
        _usual_best_time(found, FOR_LATENCY, "t_9_for_latency", "Fig. 7a", "latency is most often lowest"),
        _usual_best_time(found, FOR_RATE, "t_9_for_rate", "Fig. 7b", "rate is most often highest"),
        _concave(found),
        _printed_rate(found),
    ]


def _best_time_inside(found: Formulas) -> Claim:
    best_s = mean_of(found.routing.best_time_s[:, BALANCED])
    least_s, most_s = PAPER_DWELL_S / 4, 3 * PAPER_DWELL_S / 4
    return judged(
        "best_t_inside",
        "Fig. 3a",
        "At α = 0.5 the best t lies in the middle of [0, T]",
        f"it is {least_s:g} to {most_s:g} s",
        best_s.text("s"),
        best_s.within(least_s, most_s),
    )


def _latency_least_at_dwell(found: Formulas) -> Claim:
    best_s = mean_of(found.routing.best_time_s[:, FOR_LATENCY])
    first_s, last_s = found.routing.latency_s[:, 0, [0, -1]].mean(axis=0)
    return judged(
        "latency_least_at_T",
        "Fig. 3b",
        "Latency is lowest as t nears T",
        "that t is within 1 s of T",
        f"t = {best_s.text('s')}; latency {first_s:.1f} s at t = 0 and {last_s:.1f} s at T",
        best_s.within(PAPER_DWELL_S - 1, math.inf),
    )


def _beats_baselines_in_score(found: Formulas) -> Claim:
    best = found.routing.score.max(axis=-1)
    leads = [mean_of(best[:, alpha, 0] - best[:, alpha, other]) for alpha in (BALANCED, FOR_RATE) for other in (1, 2)]
    return judged(
        "global_scores_best",
        "Fig. 4a",
        "Global scores above SPR and GPSR",
        "all four leads are above 0",
        "It leads by {} and {} at α = 0.5, and by {} and {} at α = 1".format(*(lead.text("", 3) for lead in leads)),
        all_of(*(lead.positive() for lead in leads)),
    )


def _beats_baselines_in_latency(found: Formulas) -> Claim:
    least_s = found.routing.latency_s.min(axis=-1)
    spr, gpsr = (mean_of(least_s[:, other] - least_s[:, 0]) for other in (1, 2))
    return judged(
        "global_quickest",
        "Fig. 4b",
        "Global has lower latency than SPR and GPSR",
        "both savings are above 0",
        f"It saves {spr.text('s')} and {gpsr.text('s')}, each at its best t",
        all_of(spr.positive(), gpsr.positive()),
    )


def _scheme_order(found: Formulas) -> Claim:
    scores = found.printed_scheme_score[:, BALANCED]
    td = scores[:, 0, 0]  # any scheme with one beam
    fd, cd, sd = scores[:, :, -1].T  # with the most beams
    losses = (percent_above(scheme, td).text("%", 3, "+") for scheme in (sd, fd, cd))
    return judged(
        "broadcast_order",
        "Fig. 5",
        "TD scores best, then SD, then FD and CD alike",
        f"so at {BEAMS[-1]} beams and α = 0.5, by (24)",
        "Against TD: SD {}, FD {}, CD {}. Our model of Δt was built to give this order".format(*losses),
        all_of(mean_of(td - sd).positive(), mean_of(sd - fd).positive(), mean_of(fd - cd).within(-ROUNDING, ROUNDING)),
    )


def _scheme_effect(found: Formulas) -> Claim:
    def most_lost(scores: Floats) -> Estimate:
        """By FD with the most beams against TD, at either α."""
        fd, td = scores[:, :, 0, -1], scores[:, :, 0, 0]
        return max(percent_above(fd[:, alpha], td[:, alpha]).negated() for alpha in (BALANCED, FOR_RATE))

    by_means, printed = most_lost(found.scheme_score), most_lost(found.printed_scheme_score)
    return judged(
        "broadcast_effect",
        "Sec. VI",
        "The broadcast scheme matters to latency and rate",
        f"FD with {BEAMS[-1]} beams costs 1 % of the score, by either rate",
        f"FD with {BEAMS[-1]} beams costs up to {by_means.text('%', 3)} by (16) and {printed.text('%', 3)} by (24)",
        max(by_means, printed).within(1, math.inf),
        (
            abs(by_means.mean) < 0.01,
            f"One trial decodes {100 * RadioParameters().trial_success:.1f} % of the time, and even the slowest "
            "scheme fits many into t. The paper states no Δt, and no size for the effect.",
        ),
    )


def _best_time_falls(found: Formulas) -> Claim:
    low_s, middle_s, high_s = found.band_time_s.T
    share = (BAND_MIDDLES_PER_S[1] - BAND_MIDDLES_PER_S[0]) / np.ptp(BAND_MIDDLES_PER_S)
    bend_s, limit_s = mean_of(middle_s - low_s - share * (high_s - low_s)), 0.1 * (low_s - high_s).mean()
    falls = (mean_of(lighter - heavier).positive() for lighter, heavier in pairwise(found.band_time_s.T))
    return judged(
        "best_t_falls",
        "Fig. 6a",
        "The best t falls almost linearly as traffic grows",
        "it falls, and the middle band is off the line by under a tenth of the fall",
        f"{low_s.mean():.1f}, {middle_s.mean():.1f} and {high_s.mean():.1f} s; off by {bend_s.text('s', 2, '+')}",
        all_of(*falls, bend_s.within(-limit_s, limit_s)),
    )


def _backhaul_helps(found: Formulas) -> Claim:
    latency, rate = (percent_above(values[:, 1, 0], values[:, 0, 0]) for values in found.backhaul)
    return judged(
        "backhaul_helps",
        "Fig. 6b",
        "At small t, backhaul lowers latency and raises the rate",
        "both at t = 0",
        f"Latency {latency.text('%', sign='+')}, rate {rate.text('%', sign='+')}",
        all_of(latency.negated().positive(), rate.positive()),
    )


def _backhaul_fades(found: Formulas) -> Claim:
    latency, rate = (percent_above(values[:, 1, -1], values[:, 0, -1]) for values in found.backhaul)
    return judged(
        "backhaul_fades",
        "Fig. 6b",
        "At large t, results with and without backhaul are exactly the same",
        "both differ by under 1 % at t = T",
        f"Latency {latency.text('%', sign='+')}, rate {rate.text('%', sign='+')}",
        all_of(latency.within(-1, 1), rate.within(-1, 1)),
        (
            latency.mean < 0 < rate.mean,
            "Even a search of T fails with probability e^(−λT), which is 37 % at λ = 0.05, and backhaul then helps.",
        ),
    )


def _distributed_gain(found: Formulas, alpha: int) -> Claim:
    own, common = found.distributed_plans, found.global_plans
    gain, latency, rate = (
        percent_above(ours[:, alpha], base[:, alpha]) for ours, base in zip(own, common, strict=True)
    )
    closed_gain = percent_above(
        found.closed_distributed_plans.score[:, alpha], found.closed_global_plans.score[:, alpha]
    )
    published = PUBLISHED[ALPHAS[alpha]].gain_percent
    return judged(
        f"distributed_gain_alpha_{ALPHAS[alpha]:g}",
        "Table II",
        f"At α = {ALPHAS[alpha]:g}, distributed scores {published} % above global",
        "the gain is within half of that figure",
        f"Gain {gain.text('%', sign='+')}; with the closed grid's Deg, {closed_gain.text('%', sign='+')}",
        gain.within(published / 2, 3 * published / 2),
        (
            gain.high < 0 and rate.high < -ROUNDING,
            f"Each hop trades its own rate against its own latency, but only the slowest hop's rate counts. The "
            f"route's rate falls by {-rate.mean:.1f} %, and its latency moves by {abs(latency.mean):.2f} %.",
        ),
        (
            alpha == FOR_RATE and abs(gain.mean) < 0.05,
            "Only the slowest hop's rate counts in (16), and global can already choose the t that suits that hop.",
        ),
    )


def _usual_best_time(found: Formulas, alpha: int, name: str, source: str, what: str) -> Claim:
    shares = found.hop_time_share[:, alpha]
    mode_s = mode_of(shares, WHOLE_TIMES_S)
    return judged(
        name,
        source,
        f"A hop's {what} at t = 9 s",
        "the fullest bin is within 1 s of that",
        f"{mode_s.mean:g} s, for {100 * shares.mean(axis=0).max():.0f} % of hops",
        mode_s.within(PUBLISHED_BEST_TIME_S - 1, PUBLISHED_BEST_TIME_S + 1),
        (
            alpha == FOR_LATENCY and mode_s.low == PAPER_DWELL_S,
            "In (21) a longer search costs no latency, so the best t is T. The paper says so itself of Fig. 3b.",
        ),
        (
            alpha == FOR_RATE and 0 < mode_s.mean < PAPER_DWELL_S,
            "There is such a peak, but its place depends on the three link rates, which the paper does not state.",
        ),
    )


def _concave(found: Formulas) -> Claim:
    between, whole = found.checks.dip_between_trials, found.checks.dip_at_whole_trials
    dips = np.maximum(between, whole)
    broken = dips > ROUNDING
    return judged(
        "concave",
        "App. A",
        "A route's score is concave in t",
        "no snapshot is a counterexample",
        f"Not concave in {broken.sum()} of {len(dips)} snapshots; deepest dip {max(0.0, dips.max()):.4f}",
        ClaimVerdict.FAILS if broken.any() else ClaimVerdict.HOLDS,
        (bool((between > ROUNDING).any()), "The floor in ⌊t/Δt⌋ makes the score jump at whole trials."),
        (bool((whole <= ROUNDING).all()), "It does little harm: in steps of 0.1 s, every curve is concave."),
    )


def _printed_rate(found: Formulas) -> Claim:
    printed_gbps, exact_gbps = found.checks.printed_gbps, found.checks.exact_gbps
    error = percent_above(printed_gbps, exact_gbps)
    return judged(
        "printed_rate",
        "Sec. IV",
        "Equation (24) gives a route's mean rate",
        f"it is within {TOLERANCE_PERCENT:g} % of the exact mean, on global's plan",
        f"{printed_gbps.mean():.2f} against {exact_gbps.mean():.2f} Gbit/s: {error.text('%', sign='+')}",
        error.within(-TOLERANCE_PERCENT, TOLERANCE_PERCENT),
        (
            error.mean > 0,
            "(35) leaves out the wait for the candidate, and (50) multiplies two probabilities where it needs their "
            "union, which hides the slow hops.",
        ),
    )


def sumo_claims(found: Realized) -> list[Claim]:
    """The claims that only vehicles can settle."""
    return [
        _transit(found.no_backhaul),
        _lowest_hop_mean(found.no_backhaul),
        _bundle_rate(found.no_backhaul),
        _search_helps(found.no_backhaul),
        _backhaul_helps_in_sumo(found),
        *(_beats_baselines(name, measures) for name, measures in found.routing.items()),
        _distributed_beats_global(found.routing["paper"]),
    ]


class _Errors:
    """A formula against SUMO at each fixed t, in per cent of SUMO's figure."""

    def __init__(self, formula: Floats, realized: Floats) -> None:
        self.percent = [percent_above(*pair) for pair in zip(formula.T, realized.T, strict=True)]
        self.worst = max(range(len(self.percent)), key=lambda column: abs(self.percent[column].mean))

    @property
    def verdict(self) -> ClaimVerdict:
        return all_of(*(error.within(-TOLERANCE_PERCENT, TOLERANCE_PERCENT) for error in self.percent))

    def __str__(self) -> str:
        return f"{self.percent[self.worst].text('%', sign='+')} (t = {FIXED_TIMES_S[self.worst]:g} s)"


def _transit(found: Measures) -> Claim:
    paper = _Errors(found.paper_transit_s, found.transit_s)
    short_s = (found.transit_s - found.paper_transit_s).mean(axis=0)
    lag_s = found.candidate_lag_s[:, -1].mean()
    onward, assumed = mean_of(found.source_onward_share[:, 0]), found.paper_source_onward_share[:, 0].mean()
    return judged(
        "sumo_transit",
        "Sec. IV; in SUMO",
        "Equation (22) gives the time from pickup to the last cell",
        _AT_EVERY_TIME,
        f"Largest error {paper}; calibrated model {_Errors(found.calibrated_transit_s, found.transit_s)}",
        paper.verdict,
        (
            short_s[0] > 0 and onward.high < assumed,
            f"At the source, 1/Deg has {100 * assumed:.0f} % of couriers going the planned way, and "
            f"{100 * onward.mean:.0f} % do.",
        ),
        (
            short_s[-1] > 0 and lag_s > 0,
            f"(5) gives a handover no delay, but candidates trail their couriers: by {lag_s:.1f} s a bundle at t = T, "
            f"where (22) is {short_s[-1]:.1f} s short.",
        ),
    )


def _lowest_hop_mean(found: Measures) -> Claim:
    paper, calibrated = (
        _Errors(rate, found.lowest_hop_mean_gbps) for rate in (found.paper_gbps, found.calibrated_gbps)
    )
    return judged(
        "sumo_lowest_hop_mean",
        "Sec. III; in SUMO",
        "Equation (16) gives the lowest of the hops' mean rates",
        _AT_EVERY_TIME,
        f"Largest error {paper}; calibrated model {calibrated}",
        paper.verdict,
        (
            calibrated.verdict is ClaimVerdict.HOLDS,
            "The calibrated model meets the limit by replaying real arrivals in place of 1/Deg and 1/λ.",
        ),
    )


def _bundle_rate(found: Measures) -> Claim:
    printed = _Errors(found.printed_gbps, found.bundle_gbps)
    printed_gbps, realized_gbps = found.printed_gbps[:, :-1].mean(axis=0), found.bundle_gbps[:, :-1].mean(axis=0)
    printed_span, realized_span = (rates.max() - rates.min() for rates in (printed_gbps, realized_gbps))
    return judged(
        "sumo_bundle_rate",
        "Sec. IV; in SUMO",
        "Equation (24) gives the mean of a bundle's lowest hop rate",
        _AT_EVERY_TIME,
        f"Largest error {printed}; exact mean {_Errors(found.exact_gbps, found.bundle_gbps)}",
        printed.verdict,
        (
            printed_span < realized_span / 4,
            f"Up to t = {FIXED_TIMES_S[-2]:g} s, (24) stays near {printed_gbps.mean():.2f} Gbit/s, while bundles get "
            f"{realized_gbps.min():.2f} to {realized_gbps.max():.2f}.",
        ),
    )


def _search_helps(found: Measures) -> Claim:
    first_s, last_s = found.latency_s[:, 0], found.latency_s[:, -1]
    return judged(
        "sumo_search_helps",
        "Fig. 3b; in SUMO",
        "A longer search lowers latency",
        "it is lower at t = T than at t = 0",
        f"{mean_of(first_s).text('s')} at t = 0, {mean_of(last_s).text('s')} at T",
        mean_of(first_s - last_s).positive(),
    )


def _backhaul_helps_in_sumo(found: Realized) -> Claim:
    latency = percent_above(found.full_backhaul.latency_s[:, 0], found.no_backhaul.latency_s[:, 0])
    rate = percent_above(found.full_backhaul.bundle_gbps[:, 0], found.no_backhaul.bundle_gbps[:, 0])
    return judged(
        "sumo_backhaul_helps",
        "Fig. 6b; in SUMO",
        "At small t, backhaul lowers latency and raises the rate",
        "both at t = 0",
        f"Latency {latency.text('%', sign='+')}, bundle rate {rate.text('%', sign='+')}",
        all_of(latency.negated().positive(), rate.positive()),
    )


def _beats_baselines(scenario: str, found: Measures) -> Claim:
    ours, baselines = CONTENDERS.index("global"), [CONTENDERS.index(name) for name in ("spr", "gpsr")]

    def against_baselines(values: Floats) -> list[Estimate]:
        return [percent_above(values[:, ours], values[:, other]) for other in baselines]

    latency, rate = against_baselines(found.latency_s), against_baselines(found.bundle_gbps)
    most_expected = max(abs(change.mean) for change in against_baselines(found.paper_transit_s))
    model_error = abs(percent_above(found.paper_transit_s[:, ours], found.transit_s[:, ours]).mean)
    return judged(
        f"sumo_routing_{scenario.replace('-', '_')}",
        f"Sec. VI; in SUMO, `{scenario}`",
        "Global improves considerably on SPR and GPSR",
        "against each, latency is 1 % lower or more, and the bundle rate at most 1 % lower",
        "Against SPR and GPSR: latency {} and {}, bundle rate {} and {}".format(
            *(change.text("%", sign="+") for change in (*latency, *rate))
        ),
        all_of(*(change.within(-100, -1) for change in latency), *(change.within(-1, float("inf")) for change in rate)),
        (
            most_expected < model_error,
            f"Global plans by (22), which puts both baselines within {most_expected:.1f} % of it and is itself "
            f"off by {model_error:.1f} %.",
        ),
    )


def _distributed_beats_global(found: Measures) -> Claim:
    own, common = CONTENDERS.index("distributed"), CONTENDERS.index("global")
    latency, rate = (
        percent_above(values[:, own], values[:, common]) for values in (found.latency_s, found.bundle_gbps)
    )
    return judged(
        "sumo_distributed",
        "Sec. VI; in SUMO, `paper`",
        "Distributed has lower latency and a higher rate than global",
        "both at α = 0.5",
        f"Latency {latency.text('%', sign='+')}, bundle rate {rate.text('%', sign='+')}",
        all_of(latency.negated().positive(), rate.positive()),
        (
            abs(latency.mean) < SAME_PERCENT and rate.mean < SAME_PERCENT,
            "All streets carry the same traffic, so a time for each hop has nothing to adapt to.",
        ),
    )
