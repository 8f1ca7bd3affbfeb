"""One piece of a recording in memory. A column is read from disk when it is first needed."""

import sys
from collections import defaultdict
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
from numpy.typing import NDArray

from sumo_v2x.base.errors import InputError
from sumo_v2x.traffic.recording.format import CHANGES, MEASURES, MOVEMENT, NO_ROAD, Change, damaged, piece_file

NO_ANSWER = -(2.0**30)  # SUMO's, of a vehicle that is on no road
_OVERFLOWED = {-(2**31), 2**31 - 1}  # what processors make of a number that is too large for 32 bits


class Piece:
    """A stretch is one vehicle's rows for consecutive steps. Its row for a step is its offset plus that step."""

    def __init__(self, folder: Path, number: int) -> None:
        self._movement_file = piece_file(folder, MOVEMENT, number)
        self._measures: dict[str, NDArray[np.float64]] = {}
        self.changes: dict[int, list[Change]] = defaultdict(list)
        *columns, routes = _read(piece_file(folder, CHANGES, number), list(Change._fields), ["route.list.element"])
        rows = zip(*(column.to_pylist() for column in columns), _routes(routes), strict=True)
        for step, *facts, devices, route_id, route in rows:
            self.changes[step].append(Change._make((step, *facts, route and tuple(devices), route_id, route)))

        columns = _read(self._movement_file, ["step", "vehicle", "vehicle_class", "road", "route_index"])
        steps, vehicles, classes, roads, indices = columns
        self.road_names: list[str] = roads.dictionary.to_pylist()
        self.road, self.route_index = _numbers(roads.indices), _numbers(indices)
        self._off_road = self.road == (self.road_names.index(NO_ROAD) if NO_ROAD in self.road_names else -1)

        step = self.step = _numbers(steps)
        starts = np.ones(len(step), bool)
        starts[1:] = np.diff(step) != 1
        for words in (vehicles, classes):
            starts[1:] |= np.diff(_numbers(words.indices)) != 0
        first_rows = np.flatnonzero(starts)
        names = self._names = vehicles.dictionary.to_pylist()
        self._vehicle = _numbers(vehicles.indices)
        # The offsets of the stretches that start at each step, by vehicle.
        self.new_offsets: dict[int, dict[str, int]] = defaultdict(dict)
        codes = self._vehicle[first_rows].tolist()
        for row, first_step, code in zip(first_rows.tolist(), step[first_rows].tolist(), codes, strict=True):
            self.new_offsets[first_step][names[code]] = row - first_step

    def vehicle_at(self, row: int) -> str:
        return str(self._names[self._vehicle[row]])

    def measure(self, quantity: str) -> NDArray[np.float64]:
        if quantity not in self._measures:
            column, units = MEASURES[quantity]
            numbers = _numbers(_read(self._movement_file, [column])[0])
            if len(numbers) and numbers.itemsize == 4 and _OVERFLOWED & {numbers.min(), numbers.max()}:
                raise InputError(
                    f"{self._movement_file} lost the vehicles' positions: an earlier release could not keep "
                    "coordinates of over 21,474 km. Record again."
                )
            self._measures[quantity] = numbers / units
            self._measures[quantity][self._off_road] = NO_ANSWER
        return self._measures[quantity]


def _routes(column: Any) -> list[tuple[str, ...] | None]:
    """Each road's name is made once, and shared by all routes. That is much quicker than `to_pylist`, and smaller."""
    names = list(map(sys.intern, column.values.dictionary.to_pylist()))
    roads = [names[code] for code in _numbers(column.values.indices).tolist()]
    return [tuple(roads[start:stop]) or None for start, stop in pairwise(_numbers(column.offsets).tolist())]


def _read(path: Path, columns: list[str], as_dictionary: list[str] | None = None) -> list[Any]:
    try:
        with pq.ParquetFile(path, read_dictionary=as_dictionary, page_checksum_verification=True) as file:
            table = file.read(columns, use_threads=False)
        return [table[name].combine_chunks() for name in columns]
    except (OSError, KeyError, pa.ArrowException):
        raise damaged(path) from None


def _numbers(column: Any) -> NDArray[Any]:
    """Not `to_numpy`, which takes half a second to import pandas."""
    if not len(column):
        return np.zeros(0, np.int32)
    width = column.type.byte_width
    return np.frombuffer(column.buffers()[1], f"i{width}", len(column), width * column.offset)
