"""The charts of latency: its distribution, each flow's mean, and predicted against realized transit."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from sumo_v2x.engine.ends import VEHICLE
from sumo_v2x.model.parameters import Floats
from sumo_v2x.output.metrics import arrival_curve
from sumo_v2x.output.report.charts import Axis, Chart, Series, dots, line, steps, thinned
from sumo_v2x.output.report.policies import Difference, PolicyRun, paired

MAX_POINTS = 400
MAX_FLOWS = 30
MAX_NAMED_VEHICLES = 6  # beyond which flows from or to vehicles are pooled
LONG_TAIL = 8  # the slowest bundle over the highest median, beyond which the axis is logarithmic
MODELS = ("calibrated", "paper")
MAX_DOTS = 300  # for each policy


@dataclass(frozen=True, slots=True)
class FlowRow:
    ends: tuple[str, str]
    created: int
    by_policy: list[tuple[float | None, int]]  # mean latency, and bundles not delivered


def distribution(policies: Sequence[PolicyRun], deadline_s: float | None) -> Chart:
    """The share of all bundles, delivered or not, that arrives within each time."""
    curves = {policy: arrival_curve(policy.bundles, policy.end_s) for policy in policies if policy.delivered}
    ordered_s = {policy: times_s.round(6) for policy, (times_s, _) in curves.items()}
    slowest_s = max(times_s[-1] for times_s in ordered_s.values())
    if slowest_s > LONG_TAIL * max(np.median(times_s) for times_s in ordered_s.values()):
        fastest_s = min(times_s[0] for times_s in ordered_s.values())
        x = Axis.decades("Time since a bundle was made, s (logarithmic)", max(fastest_s, slowest_s / 1e4), slowest_s)
    else:
        x = Axis.linear("Time since a bundle was made, s", 0, slowest_s)
    y = Axis.linear("Delivered, % of bundles watched that long", 0, 100)
    series = []
    if deadline_s and x.ticks[0] <= deadline_s <= x.ticks[-1]:
        series.append(Series("The deadline", "#777777", line(x, y, [deadline_s] * 2, [0, 100]), "guide"))
    for place, (policy, times_s) in enumerate(ordered_s.items()):
        kept = np.array(thinned(len(times_s), MAX_POINTS))
        shares = 100 * curves[policy][1][kept]
        path = steps(x, y, [0, *times_s[kept], x.ticks[-1]], [0, *shares, shares[-1]])
        series.append(Series(policy.name, policy.colour, path, "dashed" if place % 2 else "line"))
    return Chart("Distribution of latency by policy", x, y, series)


def by_flow(policies: Sequence[PolicyRun]) -> list[FlowRow]:
    """One row for each pair of source and destination, those with the most undelivered bundles first."""
    places: dict[tuple[str, str], list[list[int]]] = defaultdict(lambda: [[] for _ in policies])
    ends_seen = {end for policy in policies for one in policy.bundles for end in (one.source, one.destination)}
    vehicles = [end for end in ends_seen if end.startswith(VEHICLE)]
    pooled = dict.fromkeys(vehicles if len(vehicles) > MAX_NAMED_VEHICLES else (), f"{VEHICLE}any")
    for index, policy in enumerate(policies):
        for place, bundle in enumerate(policy.bundles):
            source, destination = (pooled.get(end, end) for end in (bundle.source, bundle.destination))
            places[source, destination][index].append(place)
    rows = []
    for ends, own_places in places.items():
        cells = []
        for policy, own in zip(policies, own_places, strict=True):
            times_s = policy.latency_s[own][policy.arrived[own]]
            cells.append((float(times_s.mean()) if len(times_s) else None, len(own) - len(times_s)))
        rows.append(FlowRow(ends, len(own_places[0]), cells))
    return sorted(rows, key=lambda row: -sum(undelivered for _, undelivered in row.by_policy))


@dataclass(frozen=True, slots=True)
class Prediction:
    """Over the delivered bundles for which both models gave a figure."""

    policy: PolicyRun
    realized_s: Floats
    predicted_s: dict[str, Floats]
    errors: dict[str, Difference]  # predicted less realized

    def relative_error(self, model: str) -> float:
        return self.errors[model].mean_s / float(self.realized_s.mean())


def predictions(policies: Sequence[PolicyRun]) -> list[Prediction]:
    """What each model predicted at pickup, for the policies that plan a route."""
    found = []
    for policy in policies:
        predicted_s = {model: policy.predicted_s(model) for model in MODELS}
        known = np.isfinite(list(predicted_s.values())).all(axis=0) & (policy.transit_s > 0)
        if known.any():
            predicted_s = {model: times_s[known] for model, times_s in predicted_s.items()}
            realized_s, created_s = policy.transit_s[known], policy.created_s[known]
            errors = {model: paired(times_s, realized_s, created_s) for model, times_s in predicted_s.items()}
            found.append(Prediction(policy, realized_s, predicted_s, errors))
    return found


def scatter_charts(found: Sequence[Prediction]) -> list[Chart]:
    """One for each model, on the same scale."""
    if not found:
        return []
    columns_s = [times_s for one in found for times_s in (one.realized_s, *one.predicted_s.values())]
    all_s = np.concatenate([np.append(_sampled(times_s), times_s.mean()) for times_s in columns_s])
    x, y = (Axis.linear(f"{kind} transit, s", all_s.min(), all_s.max()) for kind in ("Predicted", "Realized"))
    charts = []
    for model in MODELS:
        series = [Series("Predicted equals realized", "#777777", line(x, y, x.ticks, y.ticks), "guide")]
        for one in found:
            path = dots(x, y, _sampled(one.predicted_s[model]), _sampled(one.realized_s))
            series.append(Series(one.policy.name, one.policy.colour, path, "dots"))
        for one in found:
            path = dots(x, y, one.predicted_s[model].mean(keepdims=True), one.realized_s.mean(keepdims=True))
            label = f"Mean of {one.policy.name}"
            series += [Series(label, "#1f2933", path, "ring"), Series(label, one.policy.colour, path, "mean")]
        charts.append(Chart(f"{model.capitalize()} model", x, y, series))
    return charts


def _sampled(times_s: Floats) -> Floats:
    return times_s[thinned(len(times_s), MAX_DOTS)]
