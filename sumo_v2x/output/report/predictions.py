"""The transit that each model predicted at pickup, against the transit that followed."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from sumo_v2x.model.parameters import Floats
from sumo_v2x.output.report.charts import Axis, Chart, Series, dots, line
from sumo_v2x.output.report.columns import thinned
from sumo_v2x.output.report.differences import Difference, paired
from sumo_v2x.output.report.journeys import Journeys

MODELS = ("calibrated", "paper")
MAX_DOTS = 300  # for each policy


@dataclass(frozen=True, slots=True)
class Prediction:
    """Over the delivered bundles for which both models gave a figure."""

    policy: Journeys
    realized_s: Floats
    predicted_s: dict[str, Floats]
    errors: dict[str, Difference]  # predicted less realized

    def relative_error(self, model: str) -> float:
        return self.errors[model].mean_s / float(self.realized_s.mean())


def predictions(policies: Sequence[Journeys]) -> list[Prediction]:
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
