"""A sweep's closing table, as text."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

from sumo_v2x.results.closing import aligned, number
from sumo_v2x.studies.sweep.grid import described
from sumo_v2x.studies.sweep.tables import Row, Table

MAX_ROWS = 24
MAX_ERRORS = 5
MAX_LABEL = 28


def closing_text(axes: Sequence[str], policies: Sequence[str], seeds: int, tables: Mapping[str, Table]) -> str:
    baseline = policies[0]
    gaps = {(row["point"], row["policy"]): row for row in tables["differences"].rows if row["baseline"] == baseline}
    rows = tables["intervals"].rows
    shown = rows[: max(1, MAX_ROWS // len(policies)) * len(policies)]
    lines = [(*axes, "policy", "Undelivered", "Latency, s", *([f"minus {baseline}"] if gaps else []), "Rate, Gbit/s")]
    for row in shown:
        gap = gaps.get((row["point"], row["policy"]))
        lines.append(
            (
                *(shortened(row[axis]) if row["policy"] == baseline else "" for axis in axes),
                row["policy"],
                f"{row['undelivered']} of {row['created']}" if row["seeds"] else "–",
                _with_interval(row, "latency_s", 1),
                *([_with_interval(gap, "latency_s", 1) if gap else ""] if gaps else []),
                _with_interval(row, "rate_gbps", 2),
            )
        )
    text = [aligned(lines, len(axes) + 1)]
    if len(shown) < len(rows):
        text.append(f"… and {len(rows) - len(shown)} more rows in intervals.csv.")
    spread = f"± is a 95 % interval over {seeds} seeds" if seeds > 1 else "intervals need two seeds or more"
    text.append(f"Means are over delivered bundles; {spread}.")
    if any(row["undelivered"] > 0.25 * row["created"] for row in rows):
        text.append("Where many bundles are undelivered, the means probably flatter the policy.")
    return "\n".join(text + _failures(axes, tables["failures"].rows))


def shortened(label: object) -> str:
    text, half = str(label), MAX_LABEL // 2
    if len(text) <= MAX_LABEL:
        return text
    return (
        f"…{text[1 - MAX_LABEL :]}" if "/" in text else f"{text[:half]}…{text[1 - half :]}"
    )  # paths differ at the end


def _with_interval(row: Row, name: str, digits: int) -> str:
    half_width = "" if row[f"{name}_high"] is None else f" ± {row[f'{name}_high'] - row[name]:.{digits}f}"
    return number(row[name], digits) + half_width


def _failures(axes: Sequence[str], rows: Sequence[Row]) -> list[str]:
    by_error = defaultdict(list)
    for row in rows:
        by_error[row["error"]].append(row)
    lines = []
    for error, (first, *others) in list(by_error.items())[:MAX_ERRORS]:
        place = described({name: first[name] for name in (*axes, "seed")})
        lines.append(f"Failed at {place}{f' and {len(others)} more' if others else ''}: {error}")
    return lines
