"""A figure as data, from which both its picture and its CSV file are made."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum, auto
from string import ascii_lowercase
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from sumo_v2x.base.files.write import csv_text
from sumo_v2x.model.parameters import Floats
from sumo_v2x.output import style
from sumo_v2x.studies.paper.evidence import half_width

PICTURE_KINDS = ("png", "pdf")
COLUMN_WIDTH_IN, PANEL_HEIGHT_IN = 3.5, 2.45
_MARKERS = ("o", "s", "^", "D")
_DASHES = ("-", "--", ":", "-.")
_MARKERS_A_CURVE = 5


class SeriesKind(Enum):
    CURVE = auto()  # a line in the band of its interval
    MARKED_CURVE = auto()  # for many x: a few markers tell the lines apart
    JOINED_POINTS = auto()  # for few x: a marker on each
    POINTS = auto()  # markers with error bars
    BARS = auto()


@dataclass(frozen=True)
class PanelSeries:
    label: str
    samples: Floats  # one row a snapshot or run, one column an x
    look: int = 0  # picks the colour, the marker and the dashes
    kind: SeriesKind = SeriesKind.MARKED_CURVE


@dataclass(frozen=True)
class Panel:
    title: str
    x_label: str
    y_label: str
    x: Floats | Sequence[str]
    series: Sequence[PanelSeries]
    x_ticks: Sequence[float] = ()
    legend_columns: int = 3


def as_csv(panels: Sequence[Panel]) -> str:
    rows = [
        (letter, series.label, panel.x_label, x, panel.y_label, mean, mean - margin, mean + margin)
        for letter, panel in zip(ascii_lowercase, panels, strict=False)
        for series in panel.series
        for x, mean, margin in zip(panel.x, series.samples.mean(axis=0), half_width(series.samples), strict=True)
    ]
    return csv_text(("panel", "series", "x_axis", "x", "y_axis", "mean", "ci95_low", "ci95_high"), rows)


def pictures(panels: Sequence[Panel]) -> dict[str, bytes]:
    """Panels are stacked, so that the figure fills one column of a journal without being scaled."""
    with style.figure(COLUMN_WIDTH_IN, PANEL_HEIGHT_IN * len(panels)) as figure:
        rows = figure.subplots(len(panels), gridspec_kw={"hspace": 0.07})
        for letter, panel, axes in zip(ascii_lowercase, panels, rows, strict=False):
            _draw_panel(axes, panel, letter)
        figure.align_ylabels()
        return {kind: style.rendered(figure, kind) for kind in PICTURE_KINDS}


def _draw_panel(axes: Axes, panel: Panel, letter: str) -> None:
    handles = []
    for place, series in enumerate(panel.series):
        stagger = (place + 0.5) / len(panel.series)
        if isinstance(panel.x, np.ndarray):
            x = panel.x
        else:  # names, at each of which the series stand side by side
            offset = 0.6 * (stagger - 0.5)
            x = np.arange(len(panel.x), dtype=float) + offset
        handles.append(_draw_series(axes, x, series, stagger))
    if not isinstance(panel.x, np.ndarray):
        axes.set_xticks(range(len(panel.x)), [name.replace(", ", ",\n") for name in panel.x], fontsize=8)
        axes.set_xlim(-0.5, len(panel.x) - 0.5)
        axes.grid(False, axis="x")
    elif panel.x_ticks:
        axes.set_xticks(panel.x_ticks)
    axes.set(xlabel=panel.x_label, ylabel=panel.y_label)
    # Above the axes, no data can run into the legend.
    axes.legend(
        handles=handles,
        title=f"({letter}) {panel.title}",
        title_fontproperties={"weight": "bold", "size": 8.5},
        alignment="left",
        loc="lower left",
        bbox_to_anchor=(0, 1),
        ncols=panel.legend_columns,
        fontsize=8,
        borderpad=0,
        borderaxespad=0.5,
        columnspacing=0.9,
        handlelength=1.9,
        handletextpad=0.4,
        labelspacing=0.45,
    )


def _draw_series(axes: Axes, x: Floats, series: PanelSeries, stagger: float) -> Any:
    """`stagger`, from 0 to 1, varies the markers' places or sizes, so that lines which coincide stay visible."""
    mean, margin = series.samples.mean(axis=0), half_width(series.samples)
    colour, marker = style.COLOURS[series.look], _MARKERS[series.look]
    look: dict[str, Any] = {"color": colour, "label": series.label}
    if series.kind is SeriesKind.BARS:
        bars = axes.bar(x, mean, 0.85, yerr=margin, error_kw={"linewidth": 0.8}, **look)
        axes.set_ylim(bottom=0)
        return bars
    if series.kind is SeriesKind.POINTS:
        return axes.errorbar(x, mean, margin, fmt=marker, markersize=3.5, elinewidth=0.9, capsize=2, zorder=3, **look)
    axes.fill_between(x, mean - margin, mean + margin, color=colour, alpha=0.2, linewidth=0)
    if series.kind is SeriesKind.MARKED_CURVE:
        step = len(x) // _MARKERS_A_CURVE
        look |= {"marker": marker, "markersize": 4, "markevery": (int(stagger * step), step)}
    elif series.kind is SeriesKind.JOINED_POINTS:
        look |= {"marker": marker, "markersize": max(3.5, 10 - 16 * stagger)}
    return axes.plot(x, mean, linestyle=_DASHES[series.look], linewidth=1.3, markerfacecolor="white", **look)[0]
