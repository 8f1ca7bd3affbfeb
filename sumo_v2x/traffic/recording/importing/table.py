"""Reads an FCD file, whatever its format, as a series of tables with the same columns."""

import io
import logging
import re
import tempfile
from collections.abc import Callable, Iterator
from itertools import chain
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.csv
import pyarrow.parquet
from sumolib.miscutils import parseTime

from sumo_v2x.base.files.numbers import is_ambiguous
from sumo_v2x.base.files.opening import file_error, read_chunks
from sumo_v2x.base.files.text import decode, marked_encoding
from sumo_v2x.base.files.xml import is_xml, iter_elements, root_tag

MAX_FCD_BYTES = 200_000_000_000
BATCH_ROWS = 100_000
BATCH_CHARACTERS = 8_000_000
WORDS = ("id", "type", "lane", "edge")
NUMBERS = ("x", "y", "z", "angle", "speed", "pos")
COLUMNS = ("time", *WORDS, *NUMBERS)
PREFIXES = ("vehicle_", "timestep_vehicle_", "timestep_", "", "person_", "container_")
CUT_OFF = "Let SUMO finish writing it, or copy it again."
NO_PERSONS = "Write it as XML, or with --person-device.fcd.probability 0."

_log = logging.getLogger("sumo_v2x")


def read_fcd(path: Path) -> Iterator[Any]:
    """DataFrames with all of COLUMNS: "" or NaN where the file has no value. A row without an id marks a step."""
    head = next(read_chunks(path, MAX_FCD_BYTES), b"")
    if not head.strip():
        raise file_error(path, "the file is empty. Write it with sumo --fcd-output.")
    if head.startswith(b"PAR1"):
        frames = parquet_frames(path, lambda titles: _our_names(path, titles))
    elif is_xml(path):
        frames = _xml(path)
    else:
        frames = _csv(path, head)
    for frame in frames:
        if len(frame):
            yield _tidied(path, frame)


def _xml(path: Path) -> Iterator[Any]:
    if root_tag(path) != "fcd-export":
        raise file_error(path, f"this is <{root_tag(path)}>, not <fcd-export>. Write it with sumo --fcd-output.")
    rows = []
    for step in iter_elements(path, {"timestep"}):
        time = {"time": step.get("time")}
        rows += [time, *(vehicle.attrib | time for vehicle in step.iterfind("vehicle"))]
        if len(rows) >= BATCH_ROWS:
            yield pd.DataFrame(rows, columns=COLUMNS)
            rows = []
    yield pd.DataFrame(rows, columns=COLUMNS)


def parquet_frames(path: Path, our_names: Callable[[list[str]], dict[str, str]]) -> Iterator[Any]:
    """With the columns that `our_names` picks from the file's titles, and under those names."""
    with tempfile.TemporaryFile() as unpacked:  # Parquet is read from its end, which gzip cannot reach
        unpacked.writelines(read_chunks(path, MAX_FCD_BYTES))
        try:
            file = pyarrow.parquet.ParquetFile(unpacked)
            names = our_names(file.schema_arrow.names)
            for batch in file.iter_batches(BATCH_ROWS, columns=list(names), use_threads=False):
                yield batch.to_pandas().rename(columns=names)
        except (pa.ArrowException, OSError):
            raise file_error(path, f"the Parquet data is cut off or damaged. {CUT_OFF}") from None


def _csv(path: Path, head: bytes) -> Iterator[Any]:
    texts = decode(path, read_chunks(path, MAX_FCD_BYTES), marked_encoding(head) or "utf-8")
    header, _, rest = next(texts).lstrip("\ufeff\r\n").replace("\r", "\n").partition("\n")
    separator = max(";,\t|", key=header.count)
    separator = separator if separator in header else " "
    titles = [title.strip(' "') for title in header.split(separator)]
    names = _our_names(path, titles)
    empty_rows = re.compile(rf"\n[ \t{separator}]+(?=\n|$)")  # as spreadsheets leave them
    for lines in _whole_lines(chain([rest], texts)):
        block = empty_rows.sub("", "\n" + lines)[1:]
        if not block.strip():
            continue
        try:
            table = pyarrow.csv.read_csv(
                io.BytesIO(block.encode()),
                pyarrow.csv.ReadOptions(column_names=titles, use_threads=False),
                pyarrow.csv.ParseOptions(delimiter=separator),
                pyarrow.csv.ConvertOptions(column_types=dict.fromkeys(names, pa.string()), include_columns=list(names)),
            )
        except pa.ArrowInvalid as error:
            if block.count("\n") == 0:
                raise file_error(path, f"the last row is cut off. {CUT_OFF}") from None
            cause = " ".join(str(error).split())[:200]
            raise file_error(path, f"a row does not fit the header ({cause}). Mend or delete it.") from None
        if not lines.endswith("\n"):  # SUMO ends every row, but some editors do not
            _log.warning("%s: the last row has no line break, so the file may be cut off. %s", path, CUT_OFF)
        yield table.to_pandas().rename(columns=names)


def _whole_lines(texts: Iterator[str]) -> Iterator[str]:
    """Blocks of whole lines, and last whatever follows the last line break."""
    pending = ""
    for text in chain(texts, [None]):
        pending += (text or "").replace("\r", "\n")
        if text is None or len(pending) >= BATCH_CHARACTERS:
            block, _, pending = pending.rpartition("\n")
            if block.strip():
                yield block + "\n"
    if pending.strip():
        yield pending


def _our_names(path: Path, titles: list[str]) -> dict[str, str]:
    """The file's title → ours. Unless told not to, SUMO puts in front the tag of whoever it wrote first."""
    names = {}
    for column in COLUMNS:
        spellings = [prefix + column for prefix in PREFIXES]
        found = [title for spelling in spellings for title in titles if title.lower() == spelling]
        if found:
            names[found[0]] = column
        elif column in ("time", "id"):
            raise file_error(
                path, f"the column {column!r} is missing. Give SUMO's --fcd-output, with its header, or use --gps."
            )
    if "person_id" in names and {"lane", "type"}.isdisjoint(names.values()):
        raise file_error(path, f"it holds persons, and no lane or type to tell them from vehicles. {NO_PERSONS}")
    return names


def _tidied(path: Path, frame: Any) -> Any:
    frame = frame.reindex(columns=COLUMNS)
    for column in WORDS:
        frame[column] = frame[column].astype("string").fillna("").str.strip()
    for column in NUMBERS:
        try:
            frame[column] = _numbers(frame[column])
        except (ValueError, pa.ArrowException):
            raise file_error(path, f"the column {column!r} holds something other than numbers. Mend it.") from None
    codes, times = pd.factorize(frame["time"], use_na_sentinel=False)
    try:
        frame["time"] = np.array([_seconds(str(time)) for time in times], float)[codes]
    except ValueError:
        frame["time"] = np.nan
    if not np.isfinite(frame["time"]).all():
        raise file_error(path, "a time is missing or unreadable. Give seconds, or hours:minutes:seconds.")
    return frame


def _seconds(text: str) -> Any:
    """A comma is a decimal mark, unless it may as well group thousands."""
    return parseTime(text if is_ambiguous(text.strip()) else text.replace(",", "."))


def _numbers(column: Any) -> Any:
    if pd.api.types.is_numeric_dtype(column):
        return column.astype(float)
    texts = column.astype("string").fillna("").str.strip().str.replace(",", ".").replace("", "nan")
    return pa.array(texts).cast(pa.float64()).to_numpy(zero_copy_only=False)
