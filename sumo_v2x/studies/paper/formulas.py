"""The experiments of the paper's section V, by its formulas. The first axis of every result runs over snapshots."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple, TypeVar

import numpy as np

from sumo_v2x.model.closed_forms import mean_minimum_rate_gbps, printed_rate_gbps
from sumo_v2x.model.parameters import PAPER_DWELL_S, Floats, RadioParameters
from sumo_v2x.model.radio.broadcast import Scheme, discovery
from sumo_v2x.model.score import Scale
from sumo_v2x.studies.paper.snapshot import CLOSED_GRID_EXITS, LINKS, Snapshot, SnapshotPlan, baseline_route

RATE_RANGE_PER_S = (0.05, 0.3)
BANDS_PER_S = {"off-peak": (0.05, 0.15), "in-between": (0.1, 0.2), "rush hour": (0.2, 0.3)}
BAND_MIDDLES_PER_S: Floats = np.mean(list(BANDS_PER_S.values()), axis=1)
ALPHAS = (0.0, 0.5, 1.0)
FOR_LATENCY, BALANCED, FOR_RATE = range(len(ALPHAS))
POLICIES = ("global", "spr", "gpsr")
SCHEMES = (Scheme.FD, Scheme.CD, Scheme.SD)
BEAMS = (1, 2, 4, 8, 16)  # with one beam, every scheme is TD
WHOLE_TIMES_S: Floats = np.arange(PAPER_DWELL_S + 1)
PRINTED_SNAPSHOTS = 200  # (24) is slow, and the paired differences of Figure 5 need no more

Record = TypeVar("Record", bound=tuple[Floats, ...])


class Routing(NamedTuple):
    """Figures 3 and 4. At each t, `global` takes the route that is best there."""

    score: Floats  # α, policy, t
    latency_s: Floats  # policy, t; at α = 0
    best_time_s: Floats  # α


class Backhaul(NamedTuple):
    """Figure 6: without backhaul and with it, against t."""

    latency_s: Floats  # at α = 0
    rate_gbps: Floats  # at α = 1


class Plans(NamedTuple):
    """Table II: one algorithm's plan for each α."""

    score: Floats
    latency_s: Floats
    rate_gbps: Floats


class Checks(NamedTuple):
    """What the derivation assumes, on `global`'s plan at α = 0.5."""

    printed_gbps: Floats  # (24)
    exact_gbps: Floats  # the mean of the minimum, which (24) sets out to give
    dip_between_trials: Floats  # how far the score sinks below a chord, over the first few trials
    dip_at_whole_trials: Floats  # the same over all t, in steps of whole trials


@dataclass(frozen=True)
class Formulas:
    routing: Routing
    scheme_score: Floats  # Figure 5: α, scheme, beams
    printed_scheme_score: Floats  # the same with (24) as the rate
    band_time_s: Floats  # Figure 6: the best t in each band
    backhaul: Backhaul
    global_plans: Plans
    distributed_plans: Plans
    closed_global_plans: Plans  # with the closed grid's Deg of 1, 2 and 3
    closed_distributed_plans: Plans
    hop_time_share: Floats  # Figure 7: α, whole seconds of t
    checks: Checks


def evaluate(count: int, seed: int, after_snapshot: Callable[[], None] = lambda: None) -> Formulas:
    # One draw serves every range of λ, so that all comparisons are paired.
    levels = np.random.default_rng(seed).random((count, len(LINKS)))
    routing, schemes, printed, bands, backhaul, shares, checks = [], [], [], [], [], [], []
    plans: list[list[Plans]] = []
    for number, level in enumerate(levels):
        rate_per_s = np.interp(level, (0, 1), RATE_RANGE_PER_S)
        snapshot, closed = Snapshot(rate_per_s), Snapshot(rate_per_s, CLOSED_GRID_EXITS)
        common = [snapshot.global_choice(alpha) for alpha in ALPHAS]
        own = [snapshot.distributed_choice(alpha) for alpha in ALPHAS]
        routing.append(_routing(snapshot, common))
        schemes.append(_scheme_scores(snapshot, rate_per_s))
        if number < PRINTED_SNAPSHOTS:
            printed.append(_printed_scheme_scores(snapshot, common[BALANCED].route))
        bands.append([_best_time_s(np.interp(level, (0, 1), band)) for band in BANDS_PER_S.values()])
        backhaul.append(_backhaul(snapshot, Snapshot(rate_per_s, backhaul=True)))
        on_closed = [list(map(choose, ALPHAS)) for choose in (closed.global_choice, closed.distributed_choice)]
        plans.append([_plans(choices) for choices in (common, own, *on_closed)])
        shares.append([_time_shares(choice) for choice in own])
        checks.append(_checks(snapshot, common[BALANCED]))
        after_snapshot()
    global_plans, distributed_plans, closed_global, closed_distributed = map(_stacked, zip(*plans, strict=True))
    return Formulas(
        routing=_stacked(routing),
        scheme_score=np.array(schemes),
        printed_scheme_score=np.array(printed),
        band_time_s=np.array(bands),
        backhaul=_stacked(backhaul),
        global_plans=global_plans,
        distributed_plans=distributed_plans,
        closed_global_plans=closed_global,
        closed_distributed_plans=closed_distributed,
        hop_time_share=np.array(shares),
        checks=_stacked(checks),
    )


def _stacked(records: Sequence[Record]) -> Record:
    """One record of the same kind, each field of which is an array over the given records."""
    fields = (np.array(values) for values in zip(*records, strict=True))
    return type(records[0])(*fields)


def _routing(snapshot: Snapshot, common: Sequence[SnapshotPlan]) -> Routing:
    baselines = [baseline_route(policy) for policy in POLICIES[1:]]
    latency_s = snapshot.by_route.latency_s
    return Routing(
        np.array([[scores.max(axis=0), *scores[baselines]] for scores in map(snapshot.scores, ALPHAS)]),
        np.array([latency_s.min(axis=0), *latency_s[baselines]]),
        np.array([choice.discovery_s[0] for choice in common]),
    )


def _by_scheme(best_scores: Callable[[RadioParameters], list[float]]) -> Floats:
    trials_s = [[discovery(scheme, beams).trial_s for beams in BEAMS] for scheme in SCHEMES]
    scores = {trial_s: best_scores(RadioParameters(trial_s=trial_s)) for trial_s in np.unique(trials_s).tolist()}
    by_scheme_beams_alpha = np.array([[scores[trial_s] for trial_s in row] for row in trials_s])
    return np.moveaxis(by_scheme_beams_alpha, -1, 0)


def _scheme_scores(td: Snapshot, rate_per_s: Floats) -> Floats:
    """All schemes are scored on TD's scale: on its own, each would reach 1 at α = 1."""
    scales = [td.scale(alpha) for alpha in ALPHAS]

    def best_scores(radio: RadioParameters) -> list[float]:
        cost = (td if radio == td.radio else Snapshot(rate_per_s, radio=radio)).by_route
        return [scale.score(*cost).max() for scale in scales]

    return _by_scheme(best_scores)


def _printed_scheme_scores(td: Snapshot, route: int) -> Floats:
    hops = td.hops(route)

    def cost(radio: RadioParameters) -> tuple[Floats, Floats]:
        latency_s = td.route_cost(route, WHOLE_TIMES_S, radio).latency_s
        return latency_s, printed_rate_gbps(hops, WHOLE_TIMES_S, radio)

    td_latency_s, td_gbps = cost(td.radio)
    scales = [Scale.of(alpha, td_gbps.max(), td_latency_s.min(), td_latency_s[0]) for alpha in ALPHAS]

    def best_scores(radio: RadioParameters) -> list[float]:
        latency_s, rate_gbps = cost(radio)
        return [scale.score(latency_s, rate_gbps).max() for scale in scales]

    return _by_scheme(best_scores)


def _best_time_s(rate_per_s: Floats) -> float:
    return float(Snapshot(rate_per_s).global_choice(ALPHAS[BALANCED]).discovery_s[0])


def _backhaul(*snapshots: Snapshot) -> Backhaul:
    return Backhaul(
        np.array([snapshot.by_route.latency_s.min(axis=0) for snapshot in snapshots]),
        np.array([snapshot.by_route.rate_gbps.max(axis=0) for snapshot in snapshots]),
    )


def _plans(choices: Sequence[SnapshotPlan]) -> Plans:
    return Plans(
        score=np.array([choice.score for choice in choices]),
        latency_s=np.array([choice.latency_s for choice in choices]),
        rate_gbps=np.array([choice.rate_gbps for choice in choices]),
    )


def _time_shares(choice: SnapshotPlan) -> Floats:
    nearest_s = np.floor(choice.discovery_s + 0.5).astype(np.int64)
    return np.bincount(nearest_s, minlength=len(WHOLE_TIMES_S)) / len(nearest_s)


def _checks(snapshot: Snapshot, choice: SnapshotPlan) -> Checks:
    hops, time_s, radio = snapshot.hops(choice.route), choice.discovery_s[:1], snapshot.radio
    scale = snapshot.scale(ALPHAS[BALANCED])
    first_trials = snapshot.route_cost(choice.route, np.arange(9) * radio.trial_s / 2, radio)
    return Checks(
        printed_rate_gbps(hops, time_s, radio)[0],
        mean_minimum_rate_gbps(hops, time_s, radio)[0],
        deepest_dip(scale.score(*first_trials)),
        deepest_dip(snapshot.scores(ALPHAS[BALANCED])[choice.route]),
    )


def deepest_dip(values: Floats) -> Floats:
    """How far an evenly sampled curve lies below the chord of two neighbours at most. Never above 0 if concave."""
    return np.asarray(np.diff(values, 2).max() / 2)
