"""What `sweep` returns, and the table that it prints at the end."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from sumo_v2x.base.console import printable
from sumo_v2x.output import measures
from sumo_v2x.output.measures import Measure
from sumo_v2x.output.remarks import MANY
from sumo_v2x.output.summary_text import RATE_NOTE
from sumo_v2x.output.text import NOTHING, aligned, decimals, shortened
from sumo_v2x.studies.sweep.grid import Label, described
from sumo_v2x.studies.sweep.tables import Row, SweepTable, traffic_end_caveat

if TYPE_CHECKING:
    import pandas as pd

MAX_ROWS = 24
MAX_MESSAGES = 5
MAX_LABEL = 28
UNLIKE = "†"
NOT_SHOWN = {"prediction"}  # the closing table has none, so remarks on them are left to caveats.csv


def _frame(table: SweepTable) -> "pd.DataFrame":
    import pandas as pd

    frame = pd.DataFrame(table.cells(), columns=list(table.columns))
    return frame.astype({column: "float64" for column in frame if len(frame) and frame[column].isna().all()})


class SweepResults:
    """`manifest` is sweep.json, and each table a DataFrame like its CSV file. `print` shows the main figures.

    `complete` says whether every point and seed has results. If not, `failures` says why.
    """

    results = cached_property(lambda self: _frame(self._tables["results"]))
    intervals = cached_property(lambda self: _frame(self._tables["intervals"]))
    differences = cached_property(lambda self: _frame(self._tables["differences"]))
    failures = cached_property(lambda self: _frame(self._tables["failures"]))
    caveats = cached_property(lambda self: _frame(self._tables["caveats"]))

    def __init__(self, folder: Path, manifest: dict[str, Any], tables: Mapping[str, SweepTable]) -> None:
        self.folder, self.manifest, self._tables = folder, manifest, tables
        self.complete: bool = manifest["complete"]

    def __str__(self) -> str:
        return printable(_text(self.manifest, self._tables))


def _text(manifest: Mapping[str, Any], tables: Mapping[str, SweepTable]) -> str:
    axes, policies, seeds = list(manifest["grid"]), manifest["policies"], len(manifest["seeds"])
    rows = sorted(tables["intervals"].rows, key=lambda row: [_rank(row[axis], manifest["grid"][axis]) for axis in axes])
    shown = rows[: max(1, MAX_ROWS // len(policies)) * len(policies)]
    baseline = policies[0]
    labels = [[axis, *(short_label(row[axis]) if row["policy"] == baseline else "" for row in shown)] for axis in axes]
    figures = _columns(shown, baseline, tables["differences"].rows)
    columns = [*labels, *([title, *cells] for title, cells in figures.items())]
    text = [aligned(list(zip(*columns, strict=True)), len(axes) + 1)]
    if len(shown) < len(rows):
        text.append(f"… and {len(rows) - len(shown)} more rows in intervals.csv.")
    samples = "recordings" if manifest["recordings"] else "seeds"
    spread = (
        f"± and brackets give 95 % intervals over {seeds} {samples}" if seeds > 1 else f"intervals need two {samples}"
    )
    has_rate = any(row["rate_gbps"] for row in shown)
    means = "Latency and rate are means" if has_rate else "Latency is a mean"
    text.append(f"{means} over delivered bundles, and percentiles count all; {spread}.")
    if has_rate:
        text.append(RATE_NOTE)
    if any(row["undelivered"] > MANY * row["created"] and row["latency_s"] for row in shown):
        text.append("Where many bundles are undelivered, the means probably flatter the policy.")
    if any(cell.startswith(UNLIKE) for cell in figures.get(f"minus {baseline}, s", ())):
        text.append(
            f"{UNLIKE} With one seed or more, the two left different bundles behind, lost or still under way. "
            "So their medians are compared, and not their means."
        )
    if any(row["saturated_seeds"] for row in shown):
        text.append(
            "* The network is saturated, with one seed or more. Queues grow with the duration, or drop bundles."
        )
    text += manifest["caveats"] + _caveats(axes, tables["caveats"].rows)
    return "\n".join(text + _by_message("Failed at", "error", axes, tables["failures"].rows, "failures.csv"))


def _rank(value: Label, values: Sequence[Label]) -> tuple[bool, float]:
    """Numbers rise, and words follow them in the file's order."""
    return (True, values.index(value)) if isinstance(value, str) else (False, value)


def short_label(value: object) -> str:
    return shortened(value, MAX_LABEL, is_path="/" in str(value))


def _columns(rows: Sequence[Row], baseline: str, differences: Sequence[Row]) -> dict[str, list[str]]:
    """Each title's cells, one for each row. A figure that no row has gets no column."""
    columns = {
        "policy": [row["policy"] for row in rows],
        measures.UNDELIVERED.name: [
            f"{row['undelivered']} of {row['created']}" if row["seeds"] else NOTHING for row in rows
        ],
    }
    by_row = {(gap["point"], gap["policy"]): gap for gap in differences if gap["baseline"] == baseline}
    gaps = [by_row.get((row["point"], row["policy"])) for row in rows]
    on_time, latency = measures.ON_TIME, measures.LATENCY
    if any(row["on_time"] is not None for row in rows):
        columns[on_time.title] = [_with_interval(row, "on_time", on_time) for row in rows]
        if differences:
            columns[f"minus {baseline}, points"] = [_with_interval(g, "on_time", on_time) if g else "" for g in gaps]
    columns[latency.title] = [_with_interval(row, "latency_s", latency) for row in rows]
    if differences:
        columns[latency.titled(f"minus {baseline}")] = [_gap(gap) for gap in gaps]
    if any(row["offered_gbps"] is not None for row in rows):
        columns[latency.titled("Median")] = [latency.number(row["latency_all_p50_s"]) for row in rows]
        columns[latency.titled("95th")] = [latency.number(row["latency_all_p95_s"]) for row in rows]
        throughput = throughput_measure(rows)
        columns[throughput.title] = [_throughput(row, throughput) for row in rows]
    if any(row["overhead_ratio"] is not None for row in rows):
        columns["Overhead"] = [measures.OVERHEAD.number(row["overhead_ratio"]) for row in rows]
    if any(row["rate_gbps"] for row in rows):
        rate = measures.RATE.fitted([row["rate_gbps"] for row in rows])
        columns[rate.title] = [_with_interval(row, "rate_gbps", rate) for row in rows]
    return columns


def throughput_measure(rows: Sequence[Row]) -> Measure:
    """In the unit that suits the lightest load."""
    return measures.THROUGHPUT.fitted([min(filter(None, (row["offered_gbps"] for row in rows)), default=None)])


def _gap(gap: Row | None) -> str:
    if gap is None:
        return ""
    tenths = replace(measures.LATENCY, digits_below_1=None)
    if gap["comparable_seeds"] == gap["seeds"]:
        return f"mean {_with_interval(gap, 'latency_s', tenths)}"
    return f"{UNLIKE} median {_with_interval(gap, 'latency_all_p50_s', tenths)}"


def _throughput(row: Row, measure: Measure) -> str:
    if row["offered_gbps"] is None:
        return NOTHING
    measure = replace(measure, digits=decimals([row["offered_gbps"]], measure.scale))
    carried, offered = (measure.number(row[name]) for name in ("throughput_gbps", "offered_gbps"))
    return f"{'* ' if row['saturated_seeds'] else ''}{carried} of {offered}"


def _with_interval(row: Row, name: str, measure: Measure) -> str:
    interval = None if row[f"{name}_low"] is None else (row[f"{name}_low"], row[f"{name}_high"])
    return measure.with_interval({"mean": row[name], "ci95": interval}, lowest=-math.inf)


def _caveats(axes: Sequence[str], rows: Sequence[Row]) -> list[str]:
    """Seeds differ in when their traffic ends, so one line gives the duration that suits them all."""
    rows = [row for row in rows if row["kind"] not in NOT_SHOWN]
    shortest_s = min((row["duration_s"] for row in rows if "duration_s" in row), default=0)
    merged = [row | {"caveat": traffic_end_caveat(shortest_s)} if "duration_s" in row else row for row in rows]
    return _by_message("At", "caveat", axes, merged, "caveats.csv")


def _by_message(opening: str, column: str, axes: Sequence[str], rows: Sequence[Row], file: str) -> list[str]:
    """A line for each message in that column, with where it came up."""
    by_message = defaultdict(list)
    for row in rows:
        by_message[row[column]].append(row)
    lines = []
    for message, (first, *others) in list(by_message.items())[:MAX_MESSAGES]:
        place = described({name: first[name] for name in (*axes, "seed")})
        lines.append(f"{opening} {place}{f' and {len(others)} more' if others else ''}: {message}")
    if len(by_message) > MAX_MESSAGES:
        lines.append(f"… and {len(by_message) - MAX_MESSAGES} more in {file}.")
    return lines
