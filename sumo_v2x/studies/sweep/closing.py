"""The table that a sweep prints at the end."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from sumo_v2x.base.remarks import Remark
from sumo_v2x.output import measures
from sumo_v2x.output.answer import behind
from sumo_v2x.output.measures import Measure
from sumo_v2x.output.ranking import Lead, Ranking
from sumo_v2x.output.remarks import MANY
from sumo_v2x.output.sheet import WIDTH, Column, Sheet, TextTable, width
from sumo_v2x.output.summary_text import RATE_NOTE
from sumo_v2x.output.text import NOTHING, decimals, figure, listed, shortened
from sumo_v2x.studies.sweep.grid import Label, described
from sumo_v2x.studies.sweep.tables import OWN_FIGURE, Row, SweepTable, traffic_end_caveat

MAX_ROWS = 24  # without --details
MAX_MESSAGES = 5
MAX_LABEL = 28
MAX_LABELS_WIDTH = 56  # beyond which the points are numbered, and listed under the table
UNLIKE = "†"
BEHIND = "Behind the best"
NOT_SHOWN = {"prediction"}  # the closing table has none, so remarks on them are left to caveats.csv


def closing_sheet(manifest: Mapping[str, Any], tables: Mapping[str, SweepTable], details: bool) -> Sheet:
    axes, policies, seeds = list(manifest["grid"]), manifest["policies"], len(manifest["seeds"])
    rows = sorted(tables["intervals"].rows, key=lambda row: [_rank(row[axis], manifest["grid"][axis]) for axis in axes])
    shown = rows if details else rows[: max(1, MAX_ROWS // len(policies)) * len(policies)]
    samples = "recordings" if manifest["recordings"] else "seeds"
    cells = _Cells(shown, f"too few {samples}")
    labels, key = _labels(axes, shown, policies[0])
    figures = cells.main_columns(details)
    if details or (len(policies) > 1 and BEHIND not in figures):
        figures |= cells.differences(policies[0], tables["differences"].rows)
    if details:
        figures |= cells.other_columns()
    rate = cells.rate(details)
    if details or width([*labels, *_columns(figures | rate)]) <= WIDTH:
        figures |= rate
    sheet: Sheet = [TextTable([*labels, *_columns(figures)], len(labels)), *key]
    if len(shown) < len(rows):
        sheet.append(f"… and {len(rows) - len(shown)} more rows in intervals.csv.")
    if BEHIND in figures:
        rankings = [row["ranking"] for row in rows[:: len(policies)] if row["ranking"]]
        sheet += ["", _verdict(rankings, "recordings" if any(row["same_traffic"] for row in rows) else samples), ""]
        sheet.append(f"{BEHIND} compares all bundles, seed by seed. An undelivered one counts up to the run's end.")
    spread = f"with 95 % intervals over {seeds} {samples}" if seeds > 1 else f"and intervals need two {samples}"
    sheet.append(f"Latency is the mean of delivered bundles, {spread}.")
    sheet += [RATE_NOTE] if rate.keys() & figures.keys() else []
    sheet += _footnotes(shown, figures)
    sheet += manifest["caveats"] + _caveats(axes, tables["caveats"].rows, details)
    sheet += _by_message("Failed at", "error", axes, tables["failures"].rows, "failures.csv")
    return sheet if details else [*sheet, "--details shows more."]


def _columns(figures: Mapping[str, Sequence[str]]) -> list[Column]:
    return [[title, *cells] for title, cells in figures.items()]


def _labels(axes: Sequence[str], rows: Sequence[Row], first_policy: str) -> tuple[list[Column], list[str]]:
    """The columns that say what each row is, and a key to the points if their values would take too much room."""

    def column(name: str) -> Column:
        return [name, *(short_label(row[name]) if row["policy"] == first_policy else "" for row in rows)]

    policies = ["policy", *(short_label(row["policy"]) for row in rows)]
    labels = [*map(column, axes), policies]
    if width(labels) <= MAX_LABELS_WIDTH:
        return labels, []
    points = {row["point"]: described({axis: short_label(row[axis]) for axis in axes}) for row in rows}
    return [column("point"), policies], [f"Point {number}: {values}" for number, values in points.items()]


def _verdict(rankings: Sequence[Ranking], samples: str) -> str:
    """Each point is judged by itself."""
    clear: Counter[str] = Counter()
    for ranking in rankings:
        if ranking.behind(Lead.CLEAR) and not ranking.behind(Lead.CHANCE, Lead.TOO_FEW):
            clear[" with ".join([ranking.best, *(gap.policy for gap in ranking.behind(Lead.NONE))])] += 1
    ties = sum(ranking.behind(Lead.NONE) == ranking.gaps for ranking in rankings)
    unsure = len(rankings) - clear.total() - ties

    def where(count: int) -> str:
        return f" at {count} of {len(rankings)} points" if len(rankings) > 1 else ""

    winners = listed([f"{who}{where(count)}" for who, count in clear.most_common()])
    said = [f"Best, by more than chance explains: {winners}."] if clear else []
    said += [f"The best one's lead could be chance{where(unsure)}: add {samples}."] if unsure else []
    said += [f"All took equally long{where(ties)}."] if ties else []
    return " ".join(said)


def _footnotes(rows: Sequence[Row], figures: Mapping[str, Sequence[str]]) -> list[str]:
    said = []
    if any(row["undelivered"] > MANY * row["created"] and row["latency_s"] for row in rows):
        said.append("Where many bundles are undelivered, that mean probably flatters the policy.")
    if any(cell.startswith(UNLIKE) for cells in figures.values() for cell in cells):
        said.append(
            f"{UNLIKE} With one seed or more, the two left different bundles behind, lost or still under way. "
            "So their medians are compared, and not their means."
        )
    if any(row["saturated_seeds"] for row in rows):
        said.append("* The network is saturated, with one seed or more. Queues grow with time, or drop bundles.")
    return said


def _rank(value: Label, values: Sequence[Label]) -> tuple[bool, float]:
    """Numbers rise, and words follow them in the file's order."""
    return (True, values.index(value)) if isinstance(value, str) else (False, value)


def short_label(value: object) -> str:
    return shortened(value, MAX_LABEL, is_path="/" in str(value))


def throughput_measure(rows: Sequence[Row]) -> Measure:
    """In the unit that suits the lightest load."""
    return measures.THROUGHPUT.fitted([min(filter(None, (row["offered_gbps"] for row in rows)), default=None)])


class _Cells:
    """Makes columns: each title's cells, one for each row. A figure that no row has gets no column."""

    def __init__(self, rows: Sequence[Row], too_few: str) -> None:
        self._rows, self._too_few = rows, too_few

    def _any(self, name: str) -> bool:
        return any(row.get(name) is not None for row in self._rows)

    def _spread(self, row: Row, name: str, measure: Measure, size: float | None = None) -> str:
        interval = None if row[f"{name}_low"] is None else (row[f"{name}_low"], row[f"{name}_high"])
        return measure.if_telling({"mean": row[name], "ci95": interval}, self._too_few, size)

    def _spreads(self, name: str, measure: Measure) -> dict[str, list[str]]:
        return {measure.title: [self._spread(row, name, measure) for row in self._rows]}

    def main_columns(self, details: bool) -> dict[str, list[str]]:
        rows = self._rows
        delivered = [f"{row['created'] - row['undelivered']} of {row['created']}" for row in rows]
        columns = {"Delivered": [cell if row["seeds"] else NOTHING for cell, row in zip(delivered, rows, strict=True)]}
        if self._any("on_time"):
            columns |= self._spreads("on_time", measures.ON_TIME if details else replace(measures.ON_TIME, digits=0))
        columns |= self._spreads("latency_s", measures.LATENCY)
        if any(row["ranking"] and row["ranking"].gaps for row in rows):
            columns[BEHIND] = [self._behind(row) for row in rows]
        if self._any("offered_gbps") and (details or any(row["saturated_seeds"] for row in rows)):
            throughput = throughput_measure(rows)
            columns[throughput.title] = [_throughput(row, throughput) for row in rows]
        return columns

    def _behind(self, row: Row) -> str:
        if row["ranking"] is None:
            return NOTHING
        gap = next((gap for gap in row["ranking"].gaps if gap.policy == row["policy"]), None)
        return behind(gap, "too few recordings" if row["same_traffic"] else self._too_few)

    def differences(self, baseline: str, differences: Sequence[Row]) -> dict[str, list[str]]:
        if not differences:
            return {}
        by_row = {(gap["point"], gap["policy"]): gap for gap in differences if gap["baseline"] == baseline}
        gaps = [(row, by_row.get((row["point"], row["policy"]))) for row in self._rows]
        minus, columns = f"minus {short_label(baseline)}", {}
        if self._any("on_time"):
            columns[f"{minus}, points"] = [self._spread(g, "on_time", measures.ON_TIME) if g else "" for _, g in gaps]
        columns[measures.LATENCY.titled(minus)] = [self._gap(row, gap) if gap else "" for row, gap in gaps]
        return columns

    def _gap(self, row: Row, gap: Row) -> str:
        alike = gap["comparable_seeds"] == gap["seeds"]
        what, name = ("mean", "latency_s") if alike else (f"{UNLIKE} median", "latency_all_p50_s")
        larger_s = max(row[name] or 0, (row[name] or 0) - (gap[name] or 0))  # of the two that are compared
        return f"{what} {self._spread(gap, name, replace(measures.LATENCY, digits_below_1=None), larger_s)}"

    def other_columns(self) -> dict[str, list[str]]:
        rows, latency, columns = self._rows, measures.LATENCY, {}
        if self._any("offered_gbps"):
            for title, name in (("Median of all", "latency_all_p50_s"), ("95th of all", "latency_all_p95_s")):
                columns[latency.titled(title)] = [latency.number(row[name]) for row in rows]
        if self._any("overhead_ratio"):
            columns["Overhead"] = [measures.OVERHEAD.number(row["overhead_ratio"]) for row in rows]
        names = dict.fromkeys(name for row in rows for name in row if name.startswith(OWN_FIGURE))
        for name in (name for name in names if f"{name}_low" in names):
            columns[short_label(name)] = [figure(row.get(name)) for row in rows]
        return columns

    def rate(self, details: bool) -> dict[str, list[str]]:
        is_cellular = any(row["rate_is_cellular"] for row in self._rows)
        if not self._any("rate_gbps") or (is_cellular and not details):
            return {}
        rate = measures.RATE_WITH_CELLULAR if is_cellular else measures.RATE
        return self._spreads("rate_gbps", rate.fitted([row["rate_gbps"] for row in self._rows]))


def _throughput(row: Row, measure: Measure) -> str:
    if row["offered_gbps"] is None:
        return NOTHING
    measure = replace(measure, digits=decimals([row["offered_gbps"]], measure.scale))
    carried, offered = (measure.number(row[name]) for name in ("throughput_gbps", "offered_gbps"))
    return f"{'* ' if row['saturated_seeds'] else ''}{carried} of {offered}"


def _caveats(axes: Sequence[str], rows: Sequence[Row], details: bool) -> list[str]:
    """Seeds differ in when their traffic ends, so one line gives the duration that suits them all."""
    rows = [row for row in rows if row["kind"] not in NOT_SHOWN]
    if not details:
        rows = [row for row in rows if Remark(row["kind"], "").changes_headline or row["kind"] == "no_effect"]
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
