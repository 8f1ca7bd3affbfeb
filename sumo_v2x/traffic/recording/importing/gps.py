"""Reads GPS tracks, from tables or GPX files, as a series of tables like those of `read_fcd`."""

import glob
import logging
import math
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from sumo_v2x.base.errors import first_few
from sumo_v2x.base.files.numbers import is_ambiguous, parse_number
from sumo_v2x.base.files.opening import file_error, read_chunks
from sumo_v2x.base.files.table import Table, best_columns, stream_table
from sumo_v2x.base.files.write import unguard
from sumo_v2x.base.files.xml import is_xml, iter_elements, root_tag
from sumo_v2x.model.parameters import Floats
from sumo_v2x.traffic.recording.importing import times
from sumo_v2x.traffic.recording.importing.table import BATCH_ROWS, COLUMNS, MAX_FCD_BYTES, WORDS, parquet_frames

_TRACKED = ("vehicle", "veh", "car", "taxi", "cab", "bus", "truck", "device", "unit", "driver", "user", "object")
_TRIPS = ("track", "trip", "trajectory", "traj", "trace")
_EAST, _NORTH = ("x", "x_m", "easting", "vehicle_x"), ("y", "y_m", "northing", "vehicle_y")
# The names of each column, the likeliest first. Case, spaces and underscores do not matter.
NAMES = {
    "id": [
        *(f"{word}_{end}" for word in _TRACKED for end in ("id", "no", "number", "name")),
        *("vehicle", "vehicle_ref", "plate", "vin", "imei", *_TRACKED[1:]),
        *(f"{word}_id" for word in _TRIPS),
        *(*_TRIPS, "id", "uid", "name"),
    ],
    "time": [
        *("timestamp", "datetime", "time", "time_s", "time_ms", "timestamp_s", "timestamp_ms", "timestep_time"),
        *(f"{word}_utc" for word in ("timestamp", "datetime", "time")),
        *("utc_time", "utc", "gps_time", "fix_time", "recorded_at", "recorded_at_time", "local_time"),
        *("epoch", "epoch_s", "epoch_ms", "epoch_time", "unix_time", "unix_timestamp", "ts", "t", "seconds", "date"),
    ],
    "date": ["date", "utc_date", "gps_date", "local_date"],
    "lon": ["lon", "longitude", "lng", "long", "lon_deg", "longitude_deg", "gps_lon", "gps_longitude", *_EAST],
    "lat": ["lat", "latitude", "lat_deg", "latitude_deg", "gps_lat", "gps_latitude", *_NORTH],
    "type": ["vehicle_class", "vclass", "class", "vehicle_type", "type"],
}
_SUFFIXES = (".gpx", ".csv", ".tsv", ".txt", ".parquet")
_NO_VALUE = {"", "na", "n/a", "#n/a", "nan", "null", "none", "-", "\\n"}
_TIME_FIX = "Write it as 2024-12-31 23:59:59, or in seconds."
_log = logging.getLogger("sumo_v2x")


def read_gps(paths: Sequence[Path]) -> Iterator[Any]:
    files = [file for path in paths for file in _files(path)]
    names: set[str] = set()
    frames: list[Any] = []
    for file in files:
        for columns in _gpx(file, names) if is_xml(file) else _table(file, names, alone=len(files) == 1):
            frames.append(pd.DataFrame(columns))
            if sum(map(len, frames)) >= BATCH_ROWS / 2 or len(frames) >= 200:
                yield _joined(frames)
                frames = []
    if frames:
        yield _joined(frames)


def _joined(frames: list[Any]) -> Any:
    frame = pd.concat(frames, ignore_index=True).reindex(columns=COLUMNS)
    for column in WORDS:
        frame[column] = frame[column].astype("string").fillna("")
    return frame


def _files(path: Path) -> list[Path]:
    """Those of a folder, or of a pattern that the shell has left as it is, as Windows' does."""
    if path.is_dir():
        found = [file for file in path.rglob("[!.]*") if file.name.lower().removesuffix(".gz").endswith(_SUFFIXES)]
        if not found:
            raise file_error(path, "this folder holds no GPX file and no table. Name the files themselves.")
        return sorted(found)
    return [path] if path.exists() else sorted(map(Path, glob.glob(str(path)))) or [path]  # noqa: PTH207


def _unique(name: str, taken: set[str]) -> str:
    """Loggers give every track the same name."""
    unique, number = name, len(taken)
    while unique in taken:
        number += 1
        unique = f"{name}#{number}"
    taken.add(unique)
    return unique


def _stem(path: Path) -> str:
    return Path(path.name.removesuffix(".gz")).stem


def _gpx(path: Path, names: set[str]) -> Iterator[dict[str, Any]]:
    """Each track is a vehicle."""
    namespace, brace, root = root_tag(path).rpartition("}")
    if root != "gpx":
        fix = "Give it as --fcd." if root == "fcd-export" else "Give GPX or a table."
        raise file_error(path, f"this is <{root}>, not <gpx>. {fix}")
    prefix, found = namespace + brace, False
    reader = times.TimeReader(str(path), list)
    for track in iter_elements(path, {f"{prefix}trk"}):
        points = [(point, point.findtext(f"{prefix}time", "").strip()) for point in track.iter(f"{prefix}trkpt")]
        rows = []
        for point, time in points:
            try:
                if time:
                    rows.append((reader.seconds(time), float(point.attrib["lon"]), float(point.attrib["lat"])))
            except (ValueError, KeyError, OverflowError):
                cause = f"the point of {time[:40]!r} has no readable time, lon or lat. Mend or delete it."
                raise file_error(path, cause) from None
        if rows:
            found = True
            name = _unique(track.findtext(f"{prefix}name", "").strip() or _stem(path), names)
            yield {"id": name, **dict(zip(("time", "x", "y"), np.array(rows).T, strict=True))}
    if not found:
        raise file_error(path, "it holds no track with times. Export the recorded track, not a route or waypoints.")


def _table(path: Path, names: set[str], alone: bool) -> Iterator[dict[str, Any]]:
    """Among several files, one that has no ids is one vehicle."""
    required = ("id", "time", "lon", "lat") if alone else ("time", "lon", "lat")
    if next(read_chunks(path, MAX_FCD_BYTES), b"").startswith(b"PAR1"):
        yield from _parquet(path, required)
        return

    def tables() -> Iterator[Table]:
        return stream_table(path, required, NAMES, MAX_FCD_BYTES, BATCH_ROWS // 2)

    reader = times.TimeReader(str(path), lambda: (text for table in tables() for text in _times_of(table)))
    own_name, timeless = "", []
    for table in tables():
        timeless += _drop_rows_without_time(table)
        if not table.rows:
            continue
        if "id" in table.columns:
            ids = _ids(table)
        else:
            own_name = own_name or _unique(_stem(path), names)
            ids = [own_name] * len(table.rows)
        types = table.cells("type") if "type" in table.columns else ""
        x, y = _positions(table, "lon"), _positions(table, "lat")
        yield {"id": ids, "type": types, "time": _seconds(table, ids, reader), "x": x, "y": y}
    if timeless:
        _log.warning("%s: the rows without a time were left out: %s.", path, first_few(list(map(str, timeless))))


def _drop_rows_without_time(table: Table) -> list[int]:
    """Such as a row of units or of totals. Returns their lines."""
    digit = re.compile(r"\d").search
    timeless = {
        row.line
        for row, time, lon in zip(table.rows, table.cells("time"), table.cells("lon"), strict=True)
        if not digit(time) and (time.lower() in (*_NO_VALUE, "total") or not digit(lon))
    }
    table.rows = [row for row in table.rows if row.line not in timeless]
    return sorted(timeless)


def _ids(table: Table) -> list[str]:
    cells = table.cells("id")
    if "" in cells:
        table.rows[cells.index("")].text("id")  # which refuses it
    tidied = {cell: " ".join(unguard(cell).split()) for cell in set(cells)}
    return [tidied[cell] for cell in cells]


def _times_of(table: Table) -> list[str]:
    """With the date in front, if that has a column of its own."""
    texts = table.cells("time")
    if "date" in table.columns and any(":" in text[:3] for text in texts[:2]):
        return [f"{day.partition(' 00:00')[0]} {text}" for day, text in zip(table.cells("date"), texts, strict=True)]
    return texts


def _seconds(table: Table, ids: list[str], reader: times.TimeReader) -> Floats:
    texts = _times_of(table)
    if parse_number(texts[0], ".") is not None or parse_number(texts[0], ",") is not None:
        numbers = _plain_numbers(texts)
        if numbers is None or not np.isfinite(numbers).all():
            numbers = np.array([row.number("time") for row in table.rows])
        try:
            in_ms = table.title("time").lower().rstrip(")]").endswith("ms")
            return numbers / 1000 if in_ms else reader.from_numbers(numbers, ids)
        except ValueError:
            raise table.rows[0].error(f"the times from here on are not all dates. {_TIME_FIX}") from None
    seconds: dict[str, float] = {}
    for row, text in zip(table.rows, texts, strict=True):
        if text not in seconds:
            try:
                seconds[text] = reader.seconds(text)
            except (ValueError, OverflowError):
                raise row.error(f"the time {text[:40]!r} is unreadable. {_TIME_FIX}") from None
    return np.array([seconds[text] for text in texts])


def _positions(table: Table, column: str) -> Floats:
    """NaN where the receiver had no fix."""
    cells = table.cells(column)
    numbers = _plain_numbers(cells)
    if numbers is not None:
        return numbers
    pairs = zip(table.rows, cells, strict=True)
    return np.array([math.nan if cell.lower() in _NO_VALUE else row.number(column) for row, cell in pairs])


def _plain_numbers(texts: list[str]) -> Floats | None:
    """The quick way, for a column that clearly has decimal points or none."""
    with suppress(ValueError):
        numbers = np.array(texts, float)
        dotted = [text for text in texts if "." in text]
        if not dotted or not all(map(is_ambiguous, dotted)):
            return numbers
    return None


def _parquet(path: Path, required: Sequence[str]) -> Iterator[dict[str, Any]]:
    def our_names(titles: list[str]) -> dict[str, str]:
        names = {title: column for title, column in zip(titles, best_columns(titles, NAMES), strict=True) if column}
        for column in {*required, "id"} - {*names.values()}:
            raise file_error(path, f"no column {column!r}. The table must name id, time, lon and lat.")
        return names

    reader = times.TimeReader(str(path), list)
    for frame in parquet_frames(path, our_names):
        time = frame["time"]
        try:
            if pd.api.types.is_numeric_dtype(time):
                seconds = reader.from_numbers(time.to_numpy(float), frame["id"])
            else:
                codes, texts = pd.factorize(time.astype(str), use_na_sentinel=False)
                seconds = np.array([reader.seconds(str(text)) for text in texts])[codes]
            x, y = frame["lon"].to_numpy(float), frame["lat"].to_numpy(float)
            if not np.isfinite(seconds).all() or frame["id"].isna().any():
                raise ValueError
        except (ValueError, OverflowError):
            raise file_error(
                path, "an id or a time is missing, or a time or a position is unreadable. Mend it."
            ) from None
        yield {"id": frame["id"].astype(str), "type": frame.get("type", ""), "time": seconds, "x": x, "y": y}
