"""What each figure shows."""

import numpy as np

from sumo_v2x.model.parameters import Floats
from sumo_v2x.studies.paper.chart import Panel, PanelSeries, SeriesKind
from sumo_v2x.studies.paper.evidence import excess_percent
from sumo_v2x.studies.paper.formulas import (
    ALPHAS,
    BALANCED,
    BAND_MIDDLES_PER_S,
    BEAMS,
    FOR_LATENCY,
    FOR_RATE,
    POLICIES,
    SCHEMES,
    WHOLE_TIMES_S,
    Formulas,
)
from sumo_v2x.studies.paper.realized import CONTENDERS, FIXED_TIMES_S, SCENARIOS, Measures, Realized
from sumo_v2x.studies.paper.snapshot import TIMES_S

FORMULA_FIGURES = ("figure3", "figure4", "figure5", "figure6", "figure7")
SUMO_FIGURES = ("sumo-no-backhaul", "sumo-full-backhaul", *(f"sumo-routing-{name}" for name in SCENARIOS))
_TIME, _SCORE, _LATENCY, _RATE = "Discovery time t (s)", "Score", "Latency (s)", "Rate (Gbit/s)"
_TIME_TICKS_S = (0, 5, 10, 15, 20)


def formula_figures(found: Formulas) -> dict[str, list[Panel]]:
    figures = (_figure3, _figure4, _figure5, _figure6, _figure7)
    return {name: figure(found) for name, figure in zip(FORMULA_FIGURES, figures, strict=True)}


def sumo_figures(found: Realized) -> dict[str, list[Panel]]:
    figures = (
        _against_time(found.no_backhaul, "no backhaul"),
        _against_time(found.full_backhaul, "full backhaul"),
        *(_by_policy(found.routing[name], name) for name in SCENARIOS),
    )
    return dict(zip(SUMO_FIGURES, figures, strict=True))


def _curves(title: str, y_label: str, labels: list[str], samples: Floats) -> Panel:
    """The axes of `samples` are snapshot, label and t."""
    series = [PanelSeries(label, samples[:, look], look) for look, label in enumerate(labels)]
    return Panel(title, _TIME, y_label, TIMES_S, series, _TIME_TICKS_S)


def _figure3(found: Formulas) -> list[Panel]:
    score = found.routing.score[:, :, 0]
    balanced = [PanelSeries("α = 0.5", score[:, BALANCED], BALANCED)]
    return [
        Panel("Global, equal weights", _TIME, _SCORE, TIMES_S, balanced, _TIME_TICKS_S),
        _curves("Global, three weights", _SCORE, [f"α = {alpha:g}" for alpha in ALPHAS], score),
    ]


def _figure4(found: Formulas) -> list[Panel]:
    score, names = found.routing.score, list(POLICIES)
    return [
        _curves("Routing, α = 0.5", _SCORE, names, score[:, BALANCED]),
        _curves("Routing, α = 1", _SCORE, names, score[:, FOR_RATE]),
        _curves("Routing, α = 0", _LATENCY, names, found.routing.latency_s),
    ]


def _figure5(found: Formulas) -> list[Panel]:
    joined = SeriesKind.JOINED_POINTS

    def against_td(scores: Floats) -> Floats:
        return excess_percent(scores, scores[:, :1])

    def panel(alpha: int) -> Panel:
        series = [
            PanelSeries(
                f"{scheme.upper()}, by (24)", against_td(found.printed_scheme_score[:, alpha, look]), look, joined
            )
            for look, scheme in enumerate(SCHEMES)
        ]
        series.append(PanelSeries("FD, by (16)", against_td(found.scheme_score[:, alpha, 0]), len(SCHEMES), joined))
        title, beams = f"Best score by scheme, α = {ALPHAS[alpha]:g}", np.array(BEAMS, float)
        return Panel(title, "Simultaneous beams M (1 is TD)", "Change from TD (%)", beams, series, BEAMS, 2)

    return [panel(BALANCED), panel(FOR_RATE)]


def _figure6(found: Formulas) -> list[Panel]:
    best = [PanelSeries("global", found.band_time_s, kind=SeriesKind.JOINED_POINTS)]
    cases = ["no backhaul", "full backhaul"]
    return [
        Panel("Best t, α = 0.5", "Band's mean λ (vehicles/s)", _TIME, BAND_MIDDLES_PER_S, best, (0.1, 0.15, 0.2, 0.25)),
        _curves("Backhaul, α = 0", _LATENCY, cases, found.backhaul.latency_s),
        _curves("Backhaul, α = 1", _RATE, cases, found.backhaul.rate_gbps),
    ]


def _figure7(found: Formulas) -> list[Panel]:
    def panel(title: str, alpha: int) -> Panel:
        shares = [PanelSeries("distributed", 100 * found.hop_time_share[:, alpha], kind=SeriesKind.BARS)]
        return Panel(
            title, "A hop's best discovery time t (s)", "Share of hops (%)", WHOLE_TIMES_S, shares, _TIME_TICKS_S
        )

    return [panel("Lowest latency, α = 0", FOR_LATENCY), panel("Highest rate, α = 1", FOR_RATE)]


def _like_beside_like(found: Measures, formula_kind: SeriesKind) -> list[tuple[str, str, list[PanelSeries]]]:
    """Each realized figure with the formulas for that very figure: a title, an axis label and the series."""

    def beside(realized: Floats, *formulas: tuple[str, Floats, int]) -> list[PanelSeries]:
        known = (PanelSeries(*formula, formula_kind) for formula in formulas if np.isfinite(formula[1]).all())
        return [PanelSeries("SUMO", realized, 0, SeriesKind.POINTS), *known]

    transit = beside(
        found.transit_s, ("paper (22)", found.paper_transit_s, 1), ("calibrated", found.calibrated_transit_s, 2)
    )
    hop_mean = beside(
        found.lowest_hop_mean_gbps, ("paper (16)", found.paper_gbps, 1), ("calibrated", found.calibrated_gbps, 2)
    )
    bundle = beside(found.bundle_gbps, ("paper (24)", found.printed_gbps, 1), ("exact mean", found.exact_gbps, 3))
    return [("Transit", "Time (s)", transit), ("Lowest hop mean", _RATE, hop_mean), ("Bundle rate", _RATE, bundle)]


def _against_time(found: Measures, case: str) -> list[Panel]:
    return [
        Panel(f"{title}, {case}", _TIME, y_label, np.array(FIXED_TIMES_S), series, _TIME_TICKS_S)
        for title, y_label, series in _like_beside_like(found, SeriesKind.CURVE)
    ]


def _by_policy(found: Measures, scenario: str) -> list[Panel]:
    return [
        Panel(f"{title}, {scenario} scenario", "Policy", y_label, CONTENDERS, series)
        for title, y_label, series in _like_beside_like(found, SeriesKind.POINTS)
    ]
