"""`--bundles FILE`: a table with a row for each bundle."""

import math
import re
from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from pydantic import SkipValidation

from sumo_v2x.base.errors import InputError
from sumo_v2x.base.files.opening import file_error
from sumo_v2x.base.files.table import read_table
from sumo_v2x.engine.declarations import MAX_SIZE_MB, MIN_SIZE_MB, Declared, Stream

_ALIASES = {"time": "time_s", "from": "source", "to": "destination", "size": "size_mb"}
_SOME_SIZE = re.compile(r"(?i)size|byte|(?<![a-z])[kmg]i?b(?![a-z])")


class Listed(NamedTuple):
    """A row. Rows sort by their time, and then by their place in the file."""

    time_s: float  # on SUMO's clock
    line: int
    source: str
    destination: str
    size_mb: float


class ListedFlow(Stream):
    """The rows that have the same two ends."""

    path: Path
    rows: SkipValidation[Sequence[Listed]]

    def error(self, cause: object) -> InputError:
        """An error that names the first of them."""
        return file_error(self.path, str(cause), f"row {self.rows[0].line}")


def read_bundles(path: Path, settings: Declared) -> tuple[ListedFlow, ...]:
    """A row without a size takes the run's."""
    table = read_table(path, ("time_s", "source", "destination"), ("size_mb",), _ALIASES)
    if "size_mb" not in table.columns and (other := next(filter(_SOME_SIZE.search, table.ignored), None)):
        raise file_error(path, f"column {other[:40]!r} is not read. Give the sizes in MB, in a column size_mb.")
    by_ends = defaultdict(list)
    for row in table.rows:
        time_s, ends = row.number("time_s", minimum=0), (row.text("source"), row.text("destination"))
        size_mb = row.optional_number("size_mb", MIN_SIZE_MB) or settings.size
        if size_mb > MAX_SIZE_MB:
            raise row.error(f"size_mb is {size_mb:g}, but must be at most {MAX_SIZE_MB:g}. Give it in MB.")
        if size_mb > (settings.buffer or math.inf):
            raise row.error(f"{size_mb:g} MB do not fit a buffer of {settings.buffer:g} MB. Raise --buffer.")
        by_ends[ends].append(Listed(time_s, row.line, *ends, size_mb))
    if not by_ends:
        raise file_error(path, "the table has no rows. Add one for each bundle.")
    return tuple(
        ListedFlow(source=source, destination=destination, path=path, rows=rows)
        for (source, destination), rows in by_ends.items()
    )


def listed_rows(flows: Sequence[Stream]) -> list[Listed]:
    return [row for flow in flows if isinstance(flow, ListedFlow) for row in flow.rows]
