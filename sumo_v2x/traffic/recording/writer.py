"""Writes a recording piece by piece, so that it is usable as far as it got."""

import gzip
import io
import json
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.json
import pyarrow.parquet as pq
from numpy.typing import NDArray

from sumo_v2x.base.errors import InputError
from sumo_v2x.base.files.opening import read_chunks
from sumo_v2x.base.files.write import write_atomic
from sumo_v2x.base.files.xml import MAX_XML_BYTES
from sumo_v2x.network.buildings import BUILDINGS_FILE
from sumo_v2x.traffic.recording.format import (
    CHANGES,
    FIT_FILE,
    MANIFEST_FILE,
    MEASURES,
    MOVEMENT,
    NETWORK_FILE,
    Change,
    Manifest,
    Stamp,
    piece_file,
)

PIECE_ROWS = 250_000
PIECE_S = 600.0

# One vehicle at one step. `trip` and `road` are numbers that `Writer.add_piece` is given the names for.
ROW = np.dtype(
    [(name, np.int32) for name in ("step", "trip", "road", "route_index")] + [(name, np.float64) for name in MEASURES]
)
Rows = NDArray[Any]
ROW_BYTES = np.dtype((np.void, ROW.itemsize))  # numpy copies a ROW field by field, and this in one go
CHANGES_SCHEMA = pa.schema(
    {
        "step": pa.int32(),
        **dict.fromkeys(("vehicle", "kind", "vehicle_class"), pa.string()),
        **dict.fromkeys(("speed_factor", "max_speed_mps", "accel_mps2", "rerouting_period_s"), pa.float64()),
        "devices": pa.list_(pa.string()),
        "route_id": pa.string(),
        "route": pa.list_(pa.string()),
    }
)


def start_recording(folder: Path, net_file: Path, manifest: Manifest, buildings: Path | None = None) -> "Writer":
    """Replaces any recording in the folder. Its manifest goes first, so that old and new pieces never pass for one."""
    network = gzip.compress(b"".join(read_chunks(net_file, MAX_XML_BYTES)), compresslevel=3, mtime=0)
    for name in (MANIFEST_FILE, BUILDINGS_FILE, FIT_FILE):
        (folder / name).unlink(missing_ok=True)
    for table in (MOVEMENT, CHANGES):
        for piece in (folder / table).glob(f"{'[0-9]' * 6}.parquet"):
            piece.unlink()
    writer = Writer(folder, manifest)
    writer.add_file(folder / NETWORK_FILE, network)
    if buildings:
        writer.add_file(folder / BUILDINGS_FILE, buildings.read_bytes())
    return writer


class Writer:
    def __init__(self, folder: Path, manifest: Manifest) -> None:
        self._folder, self.manifest = folder, manifest
        try:
            for table in (MOVEMENT, CHANGES):
                (folder / table).mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise InputError(f"Cannot write to {folder} ({error.strerror}). Choose another --out.") from None
        self._write_manifest()

    def add_piece(
        self,
        last_step: int,
        rows: Rows,
        changes: Sequence[Change],
        trips: Mapping[int, tuple[str, str]],
        roads: Sequence[str],
    ) -> None:
        """Each trip's `rows` are in order of time, without gaps. `trips` gives its vehicle's id and class."""
        number = len(self.manifest.last_steps)
        movement = _movement_table(rows, trips, roads)
        words = ["vehicle", "vehicle_class", "road"]
        packed = {name: "DELTA_BINARY_PACKED" for name in movement.column_names if name not in words}
        files = {
            MOVEMENT: _parquet(movement, use_dictionary=words, column_encoding=packed),
            CHANGES: _parquet(_table_of([change._asdict() for change in changes], CHANGES_SCHEMA)),
        }
        for table, content in files.items():
            self.add_file(piece_file(self._folder, table, number), content)
        self.manifest.last_steps.append(last_step)
        self._write_manifest()

    def add_file(self, path: Path, content: bytes) -> None:
        write_atomic(path, content)
        self.manifest.stamps[path.relative_to(self._folder).as_posix()] = Stamp.of(content)

    def finish(self) -> None:
        self.manifest.complete = True
        self._write_manifest()

    def _write_manifest(self) -> None:
        write_atomic(self._folder / MANIFEST_FILE, self.manifest.model_dump_json(indent=1) + "\n")


def _movement_table(rows: Rows, trips: Mapping[int, tuple[str, str]], roads: Sequence[str]) -> Any:
    rows = rows.view(ROW_BYTES).take(np.argsort(rows["trip"], kind="stable")).view(ROW)
    firsts = np.diff(rows["trip"], prepend=-1) != 0
    numbers, trip_of_row = rows["trip"][firsts], np.cumsum(firsts) - 1
    columns = {
        "step": _numbers(rows["step"]),
        "vehicle": _words([trips[number][0] for number in numbers.tolist()], trip_of_row),
        "vehicle_class": _words([trips[number][1] for number in numbers.tolist()], trip_of_row),
        "road": _words(roads, rows["road"]),
        "route_index": _numbers(rows["route_index"]),
    }
    for quantity, (column, units) in MEASURES.items():
        values = np.rint(rows[quantity] * units)
        # Some map projections put their zone's number in front of x. An empty piece must suit those too.
        wide = quantity in ("x", "y") and (not len(values) or abs(values).max() >= np.iinfo(np.int32).max)
        columns[column] = _numbers(values, np.int64 if wide else np.int32)
    fields = [pa.field(name, values.type, nullable=False) for name, values in columns.items()]
    return pa.Table.from_arrays(list(columns.values()), schema=pa.schema(fields))


# The next three avoid `pa.array`, which imports pandas: that takes a tenth of the time of a small scenario.


def _numbers(values: NDArray[Any], kind: type = np.int32) -> Any:
    return pa.Array.from_buffers(pa.from_numpy_dtype(kind), len(values), [None, pa.py_buffer(values.astype(kind))])


def _table_of(records: list[dict[str, Any]], schema: Any) -> Any:
    lines = "\n".join(map(json.dumps, records)).encode() + b"\n"
    reading = pyarrow.json.ReadOptions(use_threads=False, block_size=len(lines) + 1)
    return pyarrow.json.read_json(io.BytesIO(lines), reading, pyarrow.json.ParseOptions(explicit_schema=schema))


def _words(words: Sequence[str], word_of_row: NDArray[Any]) -> Any:
    """A column of text that holds each word once, and only those in use."""
    codes: dict[str, int] = {}
    code_of_word = np.zeros(len(words), np.int32)
    for index in np.flatnonzero(np.bincount(word_of_row)).tolist():
        code_of_word[index] = codes.setdefault(words[index], len(codes))
    encoded = [word.encode() for word in codes]
    ends = np.cumsum([0, *map(len, encoded)], dtype=np.int32)
    dictionary = pa.StringArray.from_buffers(len(encoded), pa.py_buffer(ends), pa.py_buffer(b"".join(encoded)))
    return pa.DictionaryArray.from_arrays(_numbers(code_of_word[word_of_row]), dictionary, safe=False)


def _parquet(table: Any, **options: Any) -> bytes:
    stream = pa.BufferOutputStream()
    pq.write_table(table, stream, compression="zstd", write_statistics=False, write_page_checksum=True, **options)
    return bytes(stream.getvalue())
