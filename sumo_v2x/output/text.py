"""Numbers, names and tables as plain text, for the terminal, the report and sumo-gui alike."""

import math
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

from sumo_v2x.base.console import printable

NOTHING = "–"
LONGEST_LABEL = 16
_RATE_UNITS = (("Gbit/s", 1.0), ("Mbit/s", 1e3), ("kbit/s", 1e6), ("bit/s", 1e9))


def number(value: float | None, digits: int = 1, scale: float = 1.0) -> str:
    """The value times `scale`, or a dash if there is none."""
    return NOTHING if value is None else f"{scale * value:.{digits}f}"


def with_interval(spread: Mapping[str, Any], digits: int = 1, scale: float = 1.0, lowest: float = 0.0) -> str:
    """As in "90 ± 4", or "733 (0 to 1570)" where the interval is lopsided or reaches the lowest possible value."""
    mean = number(spread["mean"], digits, scale)
    if not spread["ci95"]:
        return mean
    low, high = max(lowest, spread["ci95"][0]), spread["ci95"][1]
    if math.isclose(spread["mean"] - low, high - spread["mean"], rel_tol=1e-6, abs_tol=1e-12):
        return f"{mean} ± {number((high - low) / 2, digits, scale)}"
    return f"{mean} ({number(low, digits, scale)} to {number(high, digits, scale)})"


def rate_unit(rates_gbps: Iterable[float | None]) -> tuple[str, float]:
    """The unit that suits the highest of the rates, and how many of it make a Gbit/s."""
    highest = max(filter(None, rates_gbps), default=1e-3)
    return next((unit for unit in _RATE_UNITS if highest * unit[1] >= 1), _RATE_UNITS[-1])


def decimals(values: Iterable[float | None], scale: float = 1.0) -> int:
    """As many as give the highest value three significant digits."""
    highest = scale * max(filter(None, values), default=1 / scale)
    return max(0, 2 - math.floor(math.log10(highest)))


def rate_text(rate_gbps: float) -> str:
    """A rate in the unit that suits it, as in "12.5 Mbit/s"."""
    if not rate_gbps:
        return "nothing"
    unit, scale = rate_unit([rate_gbps])
    return f"{number(rate_gbps, decimals([rate_gbps], scale), scale)} {unit}"


def figure(value: float | None) -> str:
    """Three significant digits, and never an exponent."""
    if value is None or not math.isfinite(value):
        return NOTHING
    if not value:
        return "0"
    decimals = min(6, max(0, 2 - math.floor(math.log10(abs(float(f"{value:.3g}"))))))
    return f"{value:,.{decimals}f}".replace("-", "−")


def tenths(value: float) -> str:
    return f"{round(value, 1) + 0.0:,.1f}" if math.isfinite(value) else NOTHING  # adding 0.0 turns −0.0 into 0.0


def seconds(value_s: float | None) -> str:
    text = figure(value_s)
    return text if text == NOTHING else f"{text} s"


def percent(share: float) -> str:
    """Only none is 0 %, and only all is 100 %."""
    if 0 < share < 0.005 or 0.995 <= share < 1:
        return "<1 %" if share < 0.5 else ">99 %"
    return f"{100 * share:.0f} %"


def counted(count: float, noun: str) -> str:
    return f"{count:,.0f} {noun}{'' if round(count) == 1 else 's'}"


def listed(items: Sequence[str], most: int = 6) -> str:
    if len(items) > most:
        items = [*items[: most - 1], f"{len(items) - most + 1:,} more"]
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))


def span(values: Iterable[float], as_text: Callable[[float], str] = figure) -> str:
    ordered = sorted(values)
    low, high = as_text(ordered[0]), as_text(ordered[-1])
    return low if low == high else f"{low} to {high}"


def aligned(rows: Sequence[Sequence[str]], text_columns: int = 1) -> str:
    """Text to the left and figures to the right, with a rule under the first row."""
    rows = [[printable(cell) for cell in row] for row in rows]  # first, since spelling out widens a cell
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = [
        "  ".join(
            cell.ljust(width) if place < text_columns else cell.rjust(width)
            for place, (cell, width) in enumerate(zip(row, widths, strict=True))
        ).rstrip()
        for row in rows
    ]
    return "\n".join([lines[0], "─" * (sum(widths) + 2 * len(widths) - 2), *lines[1:]])


def shortened(label: object, most: int, is_path: bool = False) -> str:
    """Cut to that many characters. A path keeps its end, where paths differ, and other text both ends."""
    text = str(label)
    if len(text) <= most:
        return text
    head = 0 if is_path else (most - 1) // 2
    return f"{text[:head]}…{text[head + 1 - most :]}"


def short_names(ids: Sequence[str]) -> dict[str, str]:
    """Each RSU's label in pictures: its id if that is easy to read, and otherwise R7 for the seventh of rsus.csv."""
    awkward = {name: row for row, name in enumerate(ids, 1) if len(name) > LONGEST_LABEL or re.search(r"\d{6}", name)}
    prefix = "R"
    while {f"{prefix}{row}" for row in awkward.values()} & set(ids):
        prefix += "R"
    return {name: f"{prefix}{awkward[name]}" if name in awkward else name for name in ids}
