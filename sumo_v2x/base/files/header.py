"""Find a table's header, and with it the separator."""

import csv
import difflib
import logging
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from sumo_v2x.base.errors import InputError
from sumo_v2x.base.files.opening import file_error, row_error
from sumo_v2x.base.files.text import normal_key

MAX_LINES_ABOVE_HEADER = 1000

_SEPARATORS = ",;\t|"
_SEPARATOR_LINE = re.compile(r'"?sep=(.)"?[,;\s]*', re.IGNORECASE)
_MAX_HEADER_LINES = 10  # names may be wrapped inside their cells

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


def find_header(
    path: Path, lines: Sequence[str], required: Sequence[str], optional: Sequence[str], aliases: Mapping[str, str]
) -> Header:
    """The first row that names every required column, and at least one known column."""
    spellings = {_bare(alias): column for alias, column in aliases.items()}
    spellings |= {_bare(column): column for column in (*required, *optional)}
    rejected = []
    for header in _readings(lines, spellings):
        if header.known and header.known.issuperset(required):
            _refuse_repeats(path, header)
            _warn_of_near_misses(path, header, optional)
            return header
        rejected.append(header)
    if not rejected:
        raise file_error(
            path, f"there is no table in the file. Start it with the row {','.join(required or optional)}."
        )
    raise _missing_columns(path, max(rejected, key=_likeness), required, optional)


def _bare(name: str) -> str:
    """What `Dwell (s)`, `DwellS` and `dwell_s` have in common."""
    return re.sub(r"[_()\[\]#\ufeff\u200b]", "", normal_key(name))


def _likeness(header: Header) -> tuple[int, int]:
    return len(header.known), sum(map(bool, header.names))


def _readings(lines: Sequence[str], spellings: Mapping[str, str]) -> Iterator[Header]:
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
                columns = [spellings.get(_bare(name)) for name in names]
                readings.append(Header(index + 1, index + reader.line_num, separator, names, columns))
        if readings:
            yield max(readings, key=lambda header: (len(header.known), len(header.names)))


def _refuse_repeats(path: Path, header: Header) -> None:
    for column in sorted(header.known):
        places = [str(index + 1) for index, other in enumerate(header.columns) if other == column]
        if len(places) > 1:
            cause = f"columns {' and '.join(places)} each stand for {column!r}. Keep one, and rename the rest."
            raise row_error(path, cause, header.line)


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
        if near := difflib.get_close_matches(column, typed, n=1, cutoff=0.55):
            return row_error(path, f"{cause} Found {typed[near[0]]!r}. Did you mean {column!r}?", header.line)
    found = ", ".join(repr(name[:40]) for name in header.names[:12])
    needed = ", ".join(required) if required else f"some of {', '.join(optional)}"
    fix = f"The header must name {needed}, separated by commas, semicolons or tabs."
    return row_error(path, f"{cause} Found {found}. {fix}", header.line)
