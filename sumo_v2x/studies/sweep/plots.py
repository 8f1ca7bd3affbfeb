"""One picture for each setting that varies. Each combination of the other settings gets a row of panels."""

import itertools
import math
import textwrap
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from sumo_v2x.results import style
from sumo_v2x.studies.sweep.closing import shortened
from sumo_v2x.studies.sweep.grid import Label, described
from sumo_v2x.studies.sweep.preparation import Study
from sumo_v2x.studies.sweep.tables import Row, Table

MAX_PANEL_ROWS = 6
MAX_TICKS = 8
PANEL_LETTERS = 28  # that fit along a panel
_MARKERS = "osD^vPX*"
_UNITS = {
    **dict.fromkeys(("duration", "warmup", "memory", "interval", "ttl", "discovery", "trial"), "s"),
    **dict.fromkeys(("v2v_rate", "v2i_rate", "cellular_rate", "backhaul_rate"), "Gbit/s"),
    "size": "MB",
}


def plots(study: Study, tables: Mapping[str, Table]) -> Iterator[tuple[str, bytes]]:
    """File names and their PNG content."""
    axes = {name: values for name, values in study.axes.items() if len(values) > 1}
    gaps = [row for row in tables["differences"].rows if row["baseline"] == study.policies[0]]
    panels = [
        ("Latency, s", "latency_s", tables["intervals"].rows),
        *([(f"Latency minus {study.policies[0]}'s, s", "latency_s", gaps)] if gaps else []),
        ("Undelivered, %", "undelivered_percent", [_with_percent(row) for row in tables["intervals"].rows]),
        ("Rate, Gbit/s", "rate_gbps", tables["intervals"].rows),
    ]
    for axis in axes or ["policy"]:
        others = {name: values for name, values in axes.items() if name != axis}
        yield f"{axis}.png", _picture(study, axis, axes.get(axis, study.policies), others, panels)


def _picture(
    study: Study,
    axis: str,
    values: Sequence[Label],
    others: Mapping[str, Sequence[Label]],
    panels: Sequence[tuple[str, str, Sequence[Row]]],
) -> bytes:
    combinations = list(itertools.product(*others.values()))
    shown = combinations[:MAX_PANEL_ROWS]
    with style.figure(2.6 * len(panels), 2.1 * len(shown) + 0.8) as figure:
        grid = figure.subplots(len(shown), len(panels), sharex=True, sharey="col", squeeze=False)
        for column, (title, measure, rows) in enumerate(panels):
            lines = defaultdict(list)
            for row in rows:
                lines[tuple(row[name] for name in others), row["policy"]].append(row)
            grid[0, column].set_title(title)
            for combination, panel in zip(shown, grid[:, column], strict=True):
                _draw(panel, axis, values, measure, {policy: lines[combination, policy] for policy in study.policies})
                if "baseline" in rows[0]:
                    panel.axhline(0, color=style.COLOURS[0], linewidth=0.8)
            if measure == "undelivered_percent":
                grid[0, column].set_ylim(0, min(102, 1.05 * grid[0, column].get_ylim()[1]))
            grid[-1, column].set_xlabel(f"{axis}, {_UNITS[axis]}" if axis in _UNITS else axis)
        for combination, panel in zip(shown, grid[:, 0], strict=True):
            labels = (described({name: shortened(value)}) for name, value in zip(others, combination, strict=True))
            panel.set_ylabel("\n".join(textwrap.fill(label, PANEL_LETTERS) for label in labels))
        note = f"Means over delivered bundles, with 95 % intervals over {len(study.seeds)} seeds."
        note = note if len(study.seeds) > 1 else "Means over delivered bundles, for one seed."
        if len(shown) < len(combinations):
            note += f" The first {len(shown)} of {len(combinations)} combinations; intervals.csv has all."
        figure.supxlabel(note, fontsize=8, color="#555555")
        figure.legend(*grid[0, 0].get_legend_handles_labels(), loc="outside upper center", ncols=6)
        return style.rendered(figure, "png")


def _draw(panel: Any, axis: str, values: Sequence[Label], measure: str, lines: Mapping[str, Sequence[Row]]) -> None:
    numbers = [float(value) for value in values if not isinstance(value, str)]
    numeric = len(numbers) == len(values)
    logarithmic = numeric and 0 < 50 * min(numbers) <= max(numbers)
    place = dict(zip(values, numbers if numeric else range(len(values)), strict=True))
    if logarithmic:
        panel.set_xscale("log")
        panel.minorticks_off()
    low, high = min(place.values()), max(place.values())
    for index, (policy, rows) in enumerate(lines.items()):
        # Side by side, so that equal results do not hide each other.
        shift = 0 if axis == "policy" else (index - (len(lines) - 1) / 2) * (0.015 if numeric else 0.5 / len(lines))
        rows = sorted(rows, key=lambda row: place[row[axis]])
        xs = [place[row[axis]] for row in rows]
        xs = [x * (high / low) ** shift if logarithmic else x + shift * (high - low if numeric else 1) for x in xs]
        means = [math.nan if row[measure] is None else row[measure] for row in rows]
        errors = [0 if row[f"{measure}_high"] is None else abs(row[f"{measure}_high"] - row[measure]) for row in rows]
        look = {"color": style.COLOURS[index % len(style.COLOURS)], "marker": _MARKERS[index % len(_MARKERS)]}
        if rows:
            line = "-" if numeric else "none"
            panel.errorbar(xs, means, errors, label=policy, linestyle=line, markersize=3.5, linewidth=1, **look)
    if not numeric:
        labels = [shortened(value) for value in values]
        crowded = max(map(len, labels)) * len(labels) > PANEL_LETTERS
        panel.set_xticks(range(len(values)), [textwrap.fill(label, 14) for label in labels], rotation=90 * crowded)
        panel.set_xlim(-0.5, len(values) - 0.5)
    elif logarithmic and len(values) <= MAX_TICKS:
        panel.set_xticks(numbers, [f"{number:g}" for number in numbers])


def _with_percent(row: Row) -> Row:
    shares = {"undelivered_percent": row["delivered_share"], "undelivered_percent_high": row["delivered_share_low"]}
    return row | {name: None if share is None else 100 * (1 - share) for name, share in shares.items()}
