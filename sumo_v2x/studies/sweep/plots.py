"""One picture for each setting that varies. Each combination of the other settings gets a row of panels."""

import itertools
import math
import textwrap
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from matplotlib.figure import Figure

from sumo_v2x.engine.declarations import ABOUT
from sumo_v2x.model.parameters import Floats
from sumo_v2x.output import measures, style
from sumo_v2x.output.measures import LATENCY, ON_TIME
from sumo_v2x.studies.sweep.closing import short_label, throughput_measure
from sumo_v2x.studies.sweep.grid import Label, described
from sumo_v2x.studies.sweep.preparation import PreparedSweep
from sumo_v2x.studies.sweep.tables import Row, SweepTable

MAX_PANEL_ROWS = 6
MAX_TICKS = 8
PANEL_LETTERS = 28  # that fit along a panel
WIDE = 20  # the highest value over the lowest, from which an axis is logarithmic
_MARKERS = "osD^vPX*"
_UNITS = {"S": "s", "M": "m", "MB": "MB", "GBPS": "Gbit/s"}  # as a declaration has them, and as an axis does


class PanelColumn(NamedTuple):
    """What one column of panels shows."""

    title: str
    column: str
    rows: Sequence[Row]
    scale: float = 1.0


def plots(study: PreparedSweep, tables: Mapping[str, SweepTable]) -> Iterator[tuple[str, bytes]]:
    """File names and their PNG content."""
    for name, figure in figures(study, tables):
        yield f"{name}.png", style.rendered(figure, "png")


def figures(study: PreparedSweep, tables: Mapping[str, SweepTable]) -> Iterator[tuple[str, Figure]]:
    axes = [name for name, values in study.axes.items() if len(values) > 1]
    rows = [_with_undelivered(row) for row in tables["intervals"].rows]
    baseline = study.policies[0]
    gaps = [
        gap
        for gap in tables["differences"].rows
        if gap["baseline"] == baseline and gap["comparable_seeds"] == gap["seeds"]
    ]
    rate, load = measures.RATE.fitted([row["rate_gbps"] for row in rows]), throughput_measure(rows)
    mean = PanelColumn(LATENCY.titled("Mean latency of delivered"), "latency_s", rows)
    median = PanelColumn(LATENCY.titled("Median latency of all"), "latency_all_p50_s", rows)
    on_time = PanelColumn(ON_TIME.title, "on_time", rows, ON_TIME.scale)
    throughput = PanelColumn(load.title, "throughput_gbps", rows, load.scale)
    panels = [
        mean,
        PanelColumn(LATENCY.titled(f"Mean minus {baseline}'s"), "latency_s", gaps),
        median,
        on_time,
        PanelColumn(measures.UNDELIVERED.title, "undelivered_share", rows, measures.UNDELIVERED.scale),
        PanelColumn(rate.titled("Rate with cellular"), "rate_gbps", rows, rate.scale),
    ]
    if any(row["latency_s"] and not row["rate_gbps"] for row in rows):  # routers without hops have no rate to show
        panels.append(PanelColumn(measures.OVERHEAD.title, "overhead_ratio", rows))
    for axis in axes or ["policy"]:
        declared = ABOUT[axis].unit.partition("[")[0] if axis in ABOUT else ""
        label = f"{axis}, {_UNITS[declared]}" if declared in _UNITS else axis
        yield axis, _picture(study, axis, label, panels, axis)

    costed = [row for row in rows if row["on_time"] is not None and row["overhead_ratio"] is not None]
    if len({row["policy"] for row in costed}) > 1:
        yield "overhead", _on_time_against_overhead(study, costed)

    load_axis = next((axis for axis in ("interval", "size") if axis in axes), None)
    if load_axis and any(row["offered_gbps"] for row in rows):
        for row in rows:
            row["load"] = row["offered_gbps"] and row["offered_gbps"] * load.scale
        slowest = PanelColumn(LATENCY.titled("95th percentile of all"), "latency_all_p95_s", rows)
        panels = [throughput, mean, median, slowest, on_time]
        yield "load", _picture(study, "load", load.titled(measures.OFFERED.name), panels, load_axis)


def _on_time_against_overhead(study: PreparedSweep, rows: Sequence[Row]) -> Figure:
    """What each policy achieves, against what it costs. One panel for each of the first points."""
    points = [point for point in study.points if any(row["point"] == point.number for row in rows)]
    shown = points[:MAX_PANEL_ROWS]
    across = min(len(shown), 3)
    down = math.ceil(len(shown) / across)
    with style.figure(2.6 * across + 2.2, 2.4 * down + 0.6) as figure:
        grid = figure.subplots(down, across, sharex=True, sharey=True, squeeze=False)
        marks = {}
        for plot, point in itertools.zip_longest(grid.flat, shown):
            if point is None:
                plot.set_visible(False)
                continue
            for row in (row for row in rows if row["point"] == point.number):
                x, x_errors = _with_errors([row], "overhead_ratio", 1)
                y, y_errors = _with_errors([row], "on_time", 100)
                look = _look(study.policies.index(row["policy"]))
                marks[row["policy"]] = plot.errorbar(x, y, y_errors, x_errors, linestyle="none", linewidth=1, **look)
            title = described({name: short_label(value) for name, value in point.values.items()})
            plot.set_title(textwrap.fill(title, PANEL_LETTERS), fontsize=9.5)
            plot.set(xlabel="Overhead: extra transfers a delivery", ylim=(-4, 104))
            plot.tick_params(labelbottom=True)
        for plot in grid[:, 0]:
            plot.set_ylabel(ON_TIME.title)
        if _is_wide([1 + row["overhead_ratio"] for row in rows]):
            grid[0, 0].set_xscale("symlog", linthresh=1)
            grid[0, 0].xaxis.set_major_formatter("{x:g}")
        grid[0, 0].set_xlim(0, 1.3 * max(1, *(row["overhead_ratio_high"] or row["overhead_ratio"] for row in rows)))
        note = _samples_note(study) + (f" The first {len(shown)} of {len(points)} points." if shown != points else "")
        if len(rows) < len(points) * len(study.policies):
            note += " A policy has no mark where one of its runs delivered nothing."
        figure.supxlabel(textwrap.fill(note, 44 * across + 30), fontsize=8, color="#555555")
        figure.legend(marks.values(), marks.keys(), loc="outside right upper")
        return figure


def _look(policy_number: int) -> dict[str, str]:
    colour, marker = style.COLOURS[policy_number % len(style.COLOURS)], _MARKERS[policy_number % len(_MARKERS)]
    return {"color": colour, "marker": marker}


def _with_errors(rows: Sequence[Row], column: str, scale: float) -> tuple[Floats, Floats]:
    """The means, and how far their intervals reach below and above."""
    means, lows, highs = (
        scale * np.array([row[column + end] for row in rows], dtype=float) for end in ("", "_low", "_high")
    )
    return means, np.nan_to_num(np.abs([means - lows, highs - means]))


def _picture(study: PreparedSweep, axis: str, label: str, panels: Sequence[PanelColumn], setting: str) -> Figure:
    """`axis` is the column that runs along the bottom, under that `label`. It is, or follows from, `setting`."""
    others = {name: values for name, values in study.axes.items() if len(values) > 1 and name != setting}
    rows = [row for row in panels[0].rows if row[axis] is not None]
    values = list(dict.fromkeys(row[axis] for row in rows))
    panels = [panel for panel in panels if any(row[panel.column] is not None for row in panel.rows)] or panels[:1]
    combinations = list(itertools.product(*others.values()))
    shown = combinations[:MAX_PANEL_ROWS]
    with style.figure(2.6 * len(panels), 2.1 * len(shown) + 0.9) as figure:
        grid = figure.subplots(len(shown), len(panels), sharex=True, sharey="col", squeeze=False)
        for column, panel in enumerate(panels):
            lines = defaultdict(list)
            for row in panel.rows:
                if row[axis] is not None:
                    lines[tuple(row[name] for name in others), row["policy"]].append(row)
            for combination, plot in zip(shown, grid[:, column], strict=True):
                _draw(plot, axis, values, panel, {policy: lines[combination, policy] for policy in study.policies})
                if "baseline" in panel.rows[0]:
                    plot.axhline(0, color=style.COLOURS[0], linewidth=0.8)
                if panel.column == "throughput_gbps":
                    ends = [min(values), max(values)]
                    plot.plot(ends, ends, ":", color="#777777", linewidth=1, label="all that is offered")
            grid[0, column].set_title(panel.title, fontsize=9.5)
            _scale(grid[0, column], panel)
            grid[-1, column].set_xlabel(label)
        for combination, plot in zip(shown, grid[:, 0], strict=True):
            named = zip(others, combination, strict=True)
            labels = (described({name: short_label(value)}) for name, value in named)
            plot.set_ylabel("\n".join(textwrap.fill(text, PANEL_LETTERS) for text in labels))
        note = _note(study, rows, len(combinations))
        figure.supxlabel(textwrap.fill(note, 44 * len(panels)), fontsize=8, color="#555555")
        figure.legend(*grid[0, 0].get_legend_handles_labels(), loc="outside upper center", ncols=7)
        return figure


def _samples_note(study: PreparedSweep) -> str:
    seeds, sample = len(study.seeds), "recording" if study.recordings else "seed"
    note = f"Means over {seeds} {sample}s, with 95 % intervals." if seeds > 1 else f"One {sample}."
    if seeds > 1 and not study.recordings and any(point.recorded for point in study.points):
        note += " The seeds share one recording, so the intervals leave out how traffic varies."
    return note


def _note(study: PreparedSweep, rows: Sequence[Row], combinations: int) -> str:
    note = _samples_note(study)
    if any(row["saturated_seeds"] for row in rows):
        note += " Hollow marks: saturated."
    note += " A percentile is left out where too few bundles arrived, and a difference where different ones did."
    if combinations > MAX_PANEL_ROWS:
        note += f" The first {MAX_PANEL_ROWS} of {combinations} combinations; intervals.csv has all."
    return note


def _is_wide(values: Sequence[float]) -> bool:
    return bool(values) and 0 < WIDE * min(values) <= max(values)


def _scale(plot: Any, panel: PanelColumn) -> None:
    means = [panel.scale * row[panel.column] for row in panel.rows if row[panel.column] is not None]
    if panel.scale == 100:
        plot.set_ylim(0, min(102, 1.05 * plot.get_ylim()[1]))
    elif _is_wide(means) and "baseline" not in panel.rows[0]:
        plot.set_yscale("log")
        plot.set_ylim(min(means) / 1.5, max(means) * 2)
        plot.yaxis.set_major_formatter("{x:g}")


def _draw(
    plot: Any, axis: str, values: Sequence[Label], panel: PanelColumn, lines: Mapping[str, Sequence[Row]]
) -> None:
    numbers = [float(value) for value in values if not isinstance(value, str)]
    numeric = len(numbers) == len(values)
    logarithmic = numeric and _is_wide(numbers)
    place = dict(zip(values, numbers if numeric else range(len(values)), strict=True))
    if logarithmic:
        plot.set_xscale("log")
        plot.xaxis.set_major_formatter("{x:g}")
        plot.minorticks_off()
    low, high = min(place.values()), max(place.values())
    for index, (policy, rows) in enumerate(lines.items()):
        # Side by side, so that equal results do not hide each other.
        shift = 0 if axis == "policy" else (index - (len(lines) - 1) / 2) * (0.01 if numeric else 0.5 / len(lines))
        rows = sorted(rows, key=lambda row: place[row[axis]])
        xs = [place[row[axis]] for row in rows]
        xs = [x * (high / low) ** shift if logarithmic else x + shift * (high - low if numeric else 1) for x in xs]
        means, errors = _with_errors(rows, panel.column, panel.scale)
        look = _look(index)
        if rows:
            line = "-" if numeric else "none"
            plot.errorbar(xs, means, errors, label=policy, linestyle=line, markersize=3.5, linewidth=1, **look)
            saturated = np.where([row.get("saturated_seeds", 0) for row in rows], means, np.nan)
            plot.plot(xs, saturated, linestyle="none", markersize=4.5, markerfacecolor="white", zorder=3, **look)
        if not numeric and panel.column.startswith("latency_all"):
            upright = {"rotation": 90, "ha": "center", "va": "center", "transform": plot.get_xaxis_transform()}
            for x, row in zip(xs, rows, strict=True):
                if row[panel.column] is None and row["undelivered"]:
                    plot.text(x, 0.5, "too few arrived", color=look["color"], fontsize=8, **upright)
    if not numeric:
        labels = [short_label(value) for value in values]
        crowded = max(map(len, labels)) * len(labels) > PANEL_LETTERS
        plot.set_xticks(range(len(values)), [textwrap.fill(label, 14) for label in labels], rotation=90 * crowded)
        plot.set_xlim(-0.5, len(values) - 0.5)
    elif logarithmic and len(values) <= MAX_TICKS and axis != "load":
        plot.set_xticks(numbers, [f"{number:g}" for number in numbers])


def _with_undelivered(row: Row) -> Row:
    opposite = {"": "", "_low": "_high", "_high": "_low"}
    delivered = {f"undelivered_share{end}": row[f"delivered_share{other}"] for end, other in opposite.items()}
    return row | {name: None if share is None else 1 - share for name, share in delivered.items()}
