"""Read a table as people and spreadsheets save it: find its header and separator, then its rows."""

import csv
import difflib
import io
import logging
import math
import re
import unicodedata
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import chain, islice, pairwise
from pathlib import Path

from sumo_v2x.base.errors import InputError
from sumo_v2x.base.files.numbers import decimal_marks, is_ambiguous, parse_number
from sumo_v2x.base.files.opening import file_error, read_chunks
from sumo_v2x.base.files.text import decode, marked_encoding, normal_key, read_text
from sumo_v2x.base.files.write import unguard

MAX_LINES_ABOVE_HEADER = 1000
_SEPARATORS = ",;\t|"
_SEPARATOR_LINE = re.compile(r'"?sep=(.)"?[,;\s]*', re.IGNORECASE)
_MAX_HEADER_LINES = 10  # names may be wrapped inside their cells
_Naming = Callable[[list[str]], list[str | None]]  # gives the known column for each name of a header
_log = logging.getLogger("sumo_v2x")


@dataclass(frozen=True)
class Header:
    """One line of a file, read as a header under one separator."""

    line: int
    last_line: int
    separator: str
    names: list[str]  # as typed
    columns: list[str | None]  # the known column that each name stands for

    @property
    def known(self) -> set[str]:
        return {column for column in self.columns if column}

    @property
    def unknown_names(self) -> list[str]:
        return [name for name, column in zip(self.names, self.columns, strict=True) if name and not column]


class Table:
    """Rows below a header, after so many `lines_above`. Cells stay text until a row is asked for a number."""

    def __init__(self, path: Path, header: Header, lines: Sequence[str], lines_above: int) -> None:
        self.path, self._names = path, header.names
        self.columns, self.ignored = header.known, header.unknown_names
        self.positions = {column: position for position, column in enumerate(header.columns) if column}
        self.rows = [Row(line, cells, self) for line, cells in _records(path, header, lines, lines_above)]
        self._separator = header.separator
        self._marks: dict[str, set[str]] = {}

    def title(self, column: str) -> str:
        """The column's name as typed."""
        return self._names[self.positions[column]]

    def cells(self, column: str) -> list[str]:
        position = self.positions[column]
        return [row.cells[position] for row in self.rows]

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
            self._marks[column] = decimal_marks(self.cells(column))
        return self._marks[column]


@dataclass(frozen=True, slots=True)
class Row:
    """One row. A column that the table lacks reads as empty."""

    line: int
    cells: list[str]
    table: Table = field(repr=False)

    def error(self, cause: str) -> InputError:
        """An error that names the file and this row."""
        return file_error(self.table.path, cause, f"row {self.line}")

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
        value = parse_number(text, self._settle(column, text) if is_ambiguous(text) else ".")
        if value is None:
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
    path: Path, required: Sequence[str], optional: Sequence[str] = (), aliases: Mapping[str, str] | None = None
) -> Table:
    """Read the required and optional columns, and ignore the rest. `aliases` maps other names to these columns.

    The header is the first row that names every required column, and at least one known column.
    """
    lines = io.StringIO(read_text(path)).readlines()
    spellings = {_bare(alias): column for alias, column in (aliases or {}).items()}
    spellings |= {_bare(column): column for column in (*required, *optional)}
    header = _header(path, lines, required, optional, lambda names: [spellings.get(_bare(name)) for name in names])
    _warn_of_near_misses(path, header, optional)
    return Table(path, header, lines[header.last_line :], header.last_line)


def stream_table(
    path: Path, required: Sequence[str], names: Mapping[str, Sequence[str]], limit_bytes: int, block_lines: int
) -> Iterator[Table]:
    """Read a table of any length, a block of rows at a time. `names` is as for `best_columns`."""
    lines = _lines(path, limit_bytes)
    top = list(islice(lines, MAX_LINES_ABOVE_HEADER + _MAX_HEADER_LINES))
    header = _header(path, top, required, (), lambda titles: best_columns(titles, names))
    lines, lines_above = chain(top[header.last_line :], lines), header.last_line
    while block := list(islice(lines, block_lines)):
        if "".join(block).count('"') % 2:  # a cell may be wrapped
            for line in islice(lines, _MAX_HEADER_LINES):
                block.append(line)
                if line.count('"') % 2:
                    break
        table = Table(path, header, block, lines_above)
        width = len(header.names)
        table.rows = [row for row in table.rows if row.cells[:width] != header.names]  # of files that were joined
        if table.rows:
            yield table
        lines_above += len(block)


def best_columns(titles: Sequence[str], names: Mapping[str, Sequence[str]]) -> list[str | None]:
    """The column that each title stands for. Each column takes the first of its `names` that is among the titles."""
    bare = list(map(_bare, titles))
    column_of: dict[str, str] = {}
    for column, its_names in names.items():
        for name in map(_bare, its_names):
            if name in bare and name not in column_of:
                column_of[name] = column
                break
    return [column_of.get(name) for name in bare]


def _lines(path: Path, limit_bytes: int) -> Iterator[str]:
    """The lines of `read_text`, without holding the whole file."""
    chunks = read_chunks(path, limit_bytes)
    head = next(chunks, b"")
    newlines, rest = io.IncrementalNewlineDecoder(None, translate=True), ""
    for text in chain(decode(path, chain([head], chunks), marked_encoding(head) or "utf-8"), [None]):
        whole, newline, rest = (rest + newlines.decode(text or "", final=text is None)).rpartition("\n")
        yield from io.StringIO(unicodedata.normalize("NFC", whole + newline))
    if rest := rest.removesuffix("\x1a"):
        yield unicodedata.normalize("NFC", rest)


def _header(
    path: Path, lines: Sequence[str], required: Sequence[str], optional: Sequence[str], columns_of: _Naming
) -> Header:
    rejected = []
    for header in _readings(lines, columns_of):
        if header.known and header.known.issuperset(required):
            _refuse_repeats(path, header)
            return header
        rejected.append(header)
    if not rejected:
        raise file_error(
            path, f"there is no table in the file. Start it with the row {','.join(required or optional)}."
        )
    raise _missing_columns(path, max(rejected, key=_likeness), required, optional)


@lru_cache(maxsize=1024)
def _bare(name: str) -> str:
    """What `Dwell (s)`, `DwellS` and `dwell_s` have in common."""
    return re.sub(r"[_()\[\]#\ufeff\u200b]", "", normal_key(name))


def _likeness(header: Header) -> tuple[int, int]:
    return len(header.known), sum(map(bool, header.names))


def _readings(lines: Sequence[str], columns_of: _Naming) -> Iterator[Header]:
    """Each line near the top, under the separator that suits it best."""
    declared = _SEPARATOR_LINE.fullmatch(lines[0]) if lines else None
    separators = declared[1] if declared and declared[1] not in '"\n' else _SEPARATORS
    indices = range(1 if declared else 0, min(len(lines), MAX_LINES_ABOVE_HEADER + 1))
    # Comments come last: they may mention columns, yet numpy writes the real header as one.
    for index in sorted(indices, key=lambda index: lines[index].lstrip().startswith("#")):
        readings = []
        for separator in separators:
            reader = csv.reader(lines[index : index + _MAX_HEADER_LINES], delimiter=separator, skipinitialspace=True)
            try:
                names = [name.strip() for name in next(reader)]
            except csv.Error:
                continue
            if any(names):
                readings.append(Header(index + 1, index + reader.line_num, separator, names, columns_of(names)))
        if readings:
            yield max(readings, key=lambda header: (len(header.known), len(header.names)))


def _refuse_repeats(path: Path, header: Header) -> None:
    for column in sorted(header.known):
        places = [str(index + 1) for index, other in enumerate(header.columns) if other == column]
        if len(places) > 1:
            cause = f"columns {' and '.join(places)} each stand for {column!r}. Keep one, and rename the rest."
            raise file_error(path, cause, f"row {header.line}")


def _warn_of_near_misses(path: Path, header: Header, optional: Sequence[str]) -> None:
    """A mistyped optional column would otherwise give way to its default in silence."""
    absent = [column for column in optional if column not in header.known]
    for name in header.unknown_names:
        for column in difflib.get_close_matches(normal_key(name), absent, n=1, cutoff=0.75):
            _log.warning("%s, row %d: column %r is ignored. Did you mean %r?", path, header.line, name, column)


def _missing_columns(path: Path, header: Header, required: Sequence[str], optional: Sequence[str]) -> InputError:
    missing = [column for column in required if column not in header.known]
    cause = f"no column {' or '.join(map(repr, missing))}." if missing else "no column has a known name."
    typed = {normal_key(name): name for name in header.unknown_names}
    for column in missing or optional:
        for near in difflib.get_close_matches(column, typed, n=1, cutoff=0.55):
            return file_error(path, f"{cause} Found {typed[near]!r}. Did you mean {column!r}?", f"row {header.line}")
    found = ", ".join(repr(name[:40]) for name in header.names[:12])
    needed = ", ".join(required) if required else f"some of {', '.join(optional)}"
    fix = f"The header must name {needed}, separated by commas, semicolons or tabs."
    return file_error(path, f"{cause} Found {found}. {fix}", f"row {header.line}")


def _records(path: Path, header: Header, lines: Sequence[str], lines_above: int) -> Iterator[tuple[int, list[str]]]:
    """Each row that holds data, with its first line, padded to the header's width."""
    width = max(position for position, name in enumerate(header.names) if name) + 1
    # The blank line at the end makes a quote left open in the last row span lines, like any other.
    body = [*lines, "\n"]
    reader = csv.reader(body, delimiter=header.separator, skipinitialspace=True)
    start = 0
    try:
        for record in reader:
            line = lines_above + start + 1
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
                    raise file_error(path, cause, f"row {line}")
                yield line, cells + [""] * (width - len(cells))
            start = reader.line_num
    except csv.Error:
        cause = "a quote is not closed, or a cell is far too long. Close or remove the quote."
        raise file_error(path, cause, f"row {lines_above + start + 1}") from None


def _may_be_split(cells: Sequence[str], separator: str) -> bool:
    """Whether a spare empty cell may come from a bare decimal comma, as in `A,B,0,5,`, not a trailing separator."""
    return (
        separator == ","
        and "." not in decimal_marks(cells)
        and any(whole.lstrip("-").isdigit() and fraction.isdigit() for whole, fraction in pairwise(cells))
    )
