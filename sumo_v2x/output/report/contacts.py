"""The distributions of contact and inter-contact times."""

from collections.abc import Mapping
from typing import Any

from sumo_v2x.output.contacts_text import PAIRS, TIMES, contact_rows
from sumo_v2x.output.report.charts import Axis, Chart, Series, line

COLOURS = {"v2v": "#2379a8", "v2i": "#c0392b"}


def section(figures: Mapping[str, Any]) -> dict[str, Any]:
    legend = {name: COLOURS[kind] for kind, name in PAIRS.items()}
    return {"legend": legend, "charts": _charts(figures), "rows": contact_rows(figures)}


def _charts(figures: Mapping[str, Any]) -> list[Chart]:
    charts = []
    for key, name in TIMES.items():
        curves = {kind: figures[kind][key]["percentiles"] for kind in PAIRS if figures[kind][key]["percentiles"]}
        if not curves:
            continue
        x = Axis.linear(f"{name}, s", 0, max(max(curve.values()) for curve in curves.values()))
        y = Axis.linear("At most that long, %", 0, 100)
        series = [
            Series(PAIRS[kind], COLOURS[kind], line(x, y, list(curve.values()), list(map(float, curve))), "line")
            for kind, curve in curves.items()
        ]
        charts.append(Chart(name, x, y, series))
    return charts
