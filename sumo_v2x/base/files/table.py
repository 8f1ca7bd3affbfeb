"""Read a table as people and spreadsheets save it."""

import csv
import io
import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from pathlib import Path
from types import MappingProxyType

from sumo_v2x.base.errors import InputError
from sumo_v2x.base.files.header import Header, find_header
from sumo_v2x.base.files.numbers import decimal_marks, is_ambiguous, parse_number
from sumo_v2x.base.files.opening import row_error
from sumo_v2x.base.files.text import read_text
from sumo_v2x.base.files.write import unguard


class Table:
    """The rows below a header. Cells stay text until a row is asked for a number."""

    def __init__(self, path: Path, header: Header, lines: Sequence[str]) -> None:
        self.path = path
        self.columns = header.known
        self.positions = {column: position for position, column in enumerate(header.columns) if column}
        self.rows = [Row(line, cells, self) for line, cells in _records(path, header, lines)]
        self._separator = header.separator
        self._marks: dict[str, set[str]] = {}

    def decimal_mark(self, column: str, mark: str) -> str | None:
        """The decimal mark that settles a number such as 1,234, whose one mark is `mark`; None if nothing does.

        The column's other numbers decide, and failing those the other known columns and the separator.
        """
        marks = self._marks_in(column)
        if not marks:
            marks = {shown for other in self.columns for shown in self._marks_in(other)}
            if mark == "." and self._separator == ",":
                marks.add(".")
        return next(iter(marks)) if len(marks) == 1 else None

    def _marks_in(self, column: str) -> set[str]:
        if column not in self._marks:
            self._marks[column] = decimal_marks(row.cells[self.positions[column]] for row in self.rows)
        return self._marks[column]


@dataclass(frozen=True, slots=True)
class Row:
    """One row. A column that the table lacks reads as empty."""

    line: int
    cells: list[str]
    table: Table = field(repr=False)

    def error(self, cause: str) -> InputError:
        """An error that names the file and this row."""
        return row_error(self.table.path, cause, self.line)

    def optional_text(self, column: str) -> str | None:
        position = self.table.positions.get(column)
        return None if position is None else unguard(self.cells[position]) or None

    def text(self, column: str) -> str:
        text = self.optional_text(column)
        if text is None:
            raise self.error(f"{column} is empty. Fill it in, or remove the row.")
        return text

    def optional_number(self, column: str, minimum: float | None = None) -> float | None:
        return None if self.optional_text(column) is None else self.number(column, minimum)

    def number(self, column: str, minimum: float | None = None) -> float:
        text = self.text(column)
        if is_ambiguous(text):
            value = parse_number(text, self._settle(column, text))
        elif (value := parse_number(text, ".")) is None:
            value = parse_number(text, ",")
        if value is None or not math.isfinite(value):
            raise self.error(f"{column} is {text[:40]!r}, which is not a finite number. Write one, without a unit.")
        if minimum is not None and value < minimum:
            raise self.error(f"{column} is {text}, but must be at least {minimum:g}.")
        return value

    def _settle(self, column: str, text: str) -> str:
        mark = text[-4]
        decimal_mark = self.table.decimal_mark(column, mark)
        if decimal_mark is None:
            raise self.error(
                f"{column} is {text}, which is ambiguous: {mark!r} may mark decimals or thousands. "
                f"Write {text}0 or {text.replace(mark, '')}."
            )
        return decimal_mark


def read_table(
    path: Path,
    required: Sequence[str],
    optional: Sequence[str] = (),
    aliases: Mapping[str, str] = MappingProxyType({}),
) -> Table:
    """Read the required and optional columns, and ignore the rest. `aliases` maps other names to these columns."""
    lines = io.StringIO(read_text(path)).readlines()
    return Table(path, find_header(path, lines, required, optional, aliases), lines)


def _records(path: Path, header: Header, lines: Sequence[str]) -> Iterator[tuple[int, list[str]]]:
    """Each row that holds data, with its first line, padded to the header's width."""
    width = max(position for position, name in enumerate(header.names) if name) + 1
    # The blank line at the end makes a quote left open in the last row span lines, like any other.
    body = [*lines[header.last_line :], "\n"]
    reader = csv.reader(body, delimiter=header.separator, skipinitialspace=True)
    start = 0
    try:
        for record in reader:
            line = header.last_line + start + 1
            if reader.line_num > start + 1:
                # Only a strict reader tells a wrapped cell from an open quote that swallows the rows below.
                spanned = body[start : reader.line_num]
                next(csv.reader(spanned, delimiter=header.separator, skipinitialspace=True, strict=True))
            cells = [cell.strip() for cell in record]
            if any(cells) and not body[start].startswith(("# ", "#\n", "```")):
                if any(cells[width:]) or (len(cells) > len(header.names) and _may_be_split(cells, header.separator)):
                    cause = (
                        f"{len(cells)} cells, but the header names {width} columns. Name every column, "
                        f"and put quotes round any value that holds {header.separator!r}."
                    )
                    raise row_error(path, cause, line)
                yield line, cells + [""] * (width - len(cells))
            start = reader.line_num
    except csv.Error:
        cause = "a quote is not closed, or a cell is far too long. Close or remove the quote."
        raise row_error(path, cause, header.last_line + start + 1) from None


def _may_be_split(cells: Sequence[str], separator: str) -> bool:
    """Whether a spare empty cell may come from a bare decimal comma, as in `A,B,0,5,`, not a trailing separator."""
    return (
        separator == ","
        and "." not in decimal_marks(cells)
        and any(whole.lstrip("-").isdigit() and fraction.isdigit() for whole, fraction in pairwise(cells))
    )
