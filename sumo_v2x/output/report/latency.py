"""The distribution of latency. It counts every bundle, also those that did not arrive."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from sumo_v2x.output.figures import arrival_curve
from sumo_v2x.output.report.charts import Axis, Chart, Series, steps
from sumo_v2x.output.report.columns import thinned
from sumo_v2x.output.report.journeys import Journeys

MAX_POINTS = 400
MAX_FLOWS = 30
LONG_TAIL = 8  # the slowest bundle over the highest median, beyond which the axis is logarithmic


@dataclass(frozen=True, slots=True)
class FlowRow:
    ends: tuple[str, str]
    created: int
    by_policy: list[tuple[float | None, int]]  # mean latency, and bundles not delivered


def distribution(policies: Sequence[Journeys]) -> Chart:
    curves = {policy: arrival_curve(policy.bundles, policy.end_s) for policy in policies if policy.delivered}
    ordered_s = {policy: times_s.round(6) for policy, (times_s, _) in curves.items()}
    slowest_s = max(times_s[-1] for times_s in ordered_s.values())
    if slowest_s > LONG_TAIL * max(np.median(times_s) for times_s in ordered_s.values()):
        fastest_s = min(times_s[0] for times_s in ordered_s.values())
        x = Axis.decades("Latency, s (logarithmic)", max(fastest_s, slowest_s / 1e4), slowest_s)
    else:
        x = Axis.linear("Latency, s", 0, slowest_s)
    y = Axis.linear("Delivered within that time, % of all bundles", 0, 100)
    series = []
    for place, (policy, times_s) in enumerate(ordered_s.items()):
        kept = np.array(thinned(len(times_s), MAX_POINTS))
        shares = 100 * curves[policy][1][kept]
        path = steps(x, y, [0, *times_s[kept], x.ticks[-1]], [0, *shares, shares[-1]])
        series.append(Series(policy.name, policy.colour, path, "dashed" if place % 2 else "line"))
    return Chart("Distribution of latency by policy", x, y, series)


def by_flow(policies: Sequence[Journeys]) -> list[FlowRow]:
    """One row for each pair of source and destination, those with the most undelivered bundles first."""
    places: dict[tuple[str, str], list[list[int]]] = defaultdict(lambda: [[] for _ in policies])
    for index, policy in enumerate(policies):
        for place, bundle in enumerate(policy.bundles):
            places[bundle.source, bundle.destination][index].append(place)
    rows = []
    for ends, own_places in places.items():
        cells = []
        for policy, own in zip(policies, own_places, strict=True):
            times_s = policy.latency_s[own][policy.arrived[own]]
            cells.append((float(times_s.mean()) if len(times_s) else None, len(own) - len(times_s)))
        rows.append(FlowRow(ends, len(own_places[0]), cells))
    return sorted(rows, key=lambda row: -sum(undelivered for _, undelivered in row.by_policy))
