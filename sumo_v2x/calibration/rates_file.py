"""Reads rates.csv, or a user's own table of rates."""

import logging
from collections import Counter
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from sumo_v2x.base.errors import InputError
from sumo_v2x.base.files.table import Row, read_table
from sumo_v2x.calibration.estimates import MIN_DWELL_S, LinkEstimate
from sumo_v2x.network.cells import Link

MAX_LINKS = 20_000
MAX_VALUE = 1e6
MAX_RATE_PER_S = 10.0  # a lane carries about 0.6 vehicles a second
_OPTIONAL = ("dwell_s", "gap_s", "exits", "length_m", "rate_low")
_log = logging.getLogger("sumo_v2x")


class RatesTable(NamedTuple):
    links: dict[Link, LinkEstimate]
    lengths_m: dict[Link, float]
    undetermined: list[Link]  # a calibration from counts leaves their rate empty
    calibrated: bool = False  # written by `calibrate` or `run`, so nobody typed its ids


def read_rates(path: Path, fallback: Callable[[Link], LinkEstimate] | None = None) -> RatesTable:
    """`fallback` supplies a missing dwell or gap. Without it they are the paper's."""
    table = read_table(path, ("rsu", "next_rsu", "rate_per_s"), _OPTIONAL)
    if not 0 < len(table.rows) <= MAX_LINKS:
        raise InputError(f"{path} has {len(table.rows)} links. Give between 1 and {MAX_LINKS}.")
    rows: dict[Link, Row] = {}
    for row in table.rows:
        link = row.text("rsu"), row.text("next_rsu")
        if link[0] == link[1]:
            raise row.error(f"the link leads from {link[0]!r} to itself. Remove the row.")
        if rows.setdefault(link, row) is not row:
            raise row.error(f"the link {link[0]} → {link[1]} is in row {rows[link].line} too. Keep one of them.")
    outgoing = Counter(rsu for rsu, _ in rows)
    rates = RatesTable({}, {}, [], "rate_low" in table.columns)
    for link, row in rows.items():
        if "rate_low" in table.columns and row.optional_text("rate_per_s") is None:
            rates.undetermined.append(link)
            continue
        usual = fallback(link) if fallback else LinkEstimate(0.0)
        rates.links[link] = LinkEstimate(
            _rate_per_s(row),
            max(MIN_DWELL_S, _number(row, "dwell_s", 0, usual.dwell_s)),
            _number(row, "gap_s", 0, usual.gap_s),
            _number(row, "exits", 1, max(1, outgoing[link[0]] - 1)),
        )
        length_m = row.optional_number("length_m", 0)
        if length_m:
            rates.lengths_m[link] = length_m
    if rates.undetermined:
        _log.warning("%s gives no rate for %d of its %d links.", path, len(rates.undetermined), len(rows))
    return rates


def _rate_per_s(row: Row) -> float:
    rate = row.number("rate_per_s", 0)
    if rate > MAX_RATE_PER_S:
        raise row.error(
            f"rate_per_s is {rate:g}, but a road carries at most {MAX_RATE_PER_S:g} vehicles a second. "
            f"If these are vehicles an hour, divide the column by 3600: this one is then {rate / 3600:.3g}."
        )
    return rate


def _number(row: Row, column: str, minimum: float, default: float) -> float:
    if row.optional_text(column) is None:
        return default
    value = row.number(column, minimum)
    if value > MAX_VALUE:
        raise row.error(f"{column} is {value:g}, but must be at most {MAX_VALUE:g}. Check its unit.")
    return value
