"""The paper's claims, judged by what vehicles did in SUMO."""

from sumo_v2x.model.parameters import Floats
from sumo_v2x.studies.paper.evidence import (
    TOLERANCE_PERCENT,
    Claim,
    Estimate,
    Verdict,
    all_of,
    judged,
    mean_of,
    percent_above,
)
from sumo_v2x.studies.paper.realized import CONTENDERS, FIXED_TIMES_S, Measures, Realized

_AT_EVERY_TIME = f"it is within {TOLERANCE_PERCENT:g} % at every t, without backhaul"

SAME_PERCENT = 5


def sumo_claims(found: Realized) -> list[Claim]:
    return [
        _transit(found.no_backhaul),
        _lowest_hop_mean(found.no_backhaul),
        _bundle_rate(found.no_backhaul),
        _search_helps(found.no_backhaul),
        _backhaul_helps(found),
        *(_beats_baselines(name, measures) for name, measures in found.routing.items()),
        _distributed_beats_global(found.routing["paper"]),
    ]


class _Errors:
    """A formula against SUMO at each fixed t, in per cent of SUMO's figure."""

    def __init__(self, formula: Floats, realized: Floats) -> None:
        self.percent = [percent_above(*pair) for pair in zip(formula.T, realized.T, strict=True)]
        self.worst = max(range(len(self.percent)), key=lambda column: abs(self.percent[column].mean))

    @property
    def verdict(self) -> Verdict:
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
            calibrated.verdict is Verdict.HOLDS,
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


def _backhaul_helps(found: Realized) -> Claim:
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
