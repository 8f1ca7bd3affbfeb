"""The record of every stay of a vehicle in a cell. Estimates, rates.csv and the oracle are all drawn from it."""

import math
from array import array
from bisect import bisect_right
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from sumo_v2x.model.parameters import Floats, Ints
from sumo_v2x.traffic.events import RELOADED, Entered, Event, Gone, Left, Rerouted

NONE = -1


class Visits(NamedTuple):
    """Parallel arrays in order of entry. Cells are indices into the sorted RSU names; NaN is "not yet"."""

    cell: Ints
    previous_cell: Ints
    next_cell: Ints
    entered_s: Floats
    left_s: Floats
    reached_s: Floats  # entry into the next cell

    def where(self, keep: np.ndarray) -> "Visits":
        return Visits(*(column[keep] for column in self))


class VisitLog:
    def __init__(self, rsus: Sequence[str]) -> None:
        self.rsus = tuple(rsus)
        self._index: dict[str | None, int] = {None: NONE, **{name: index for index, name in enumerate(rsus)}}
        self._cell, self._previous_cell, self._next_cell = array("i"), array("i"), array("i")
        self._entered_s, self._left_s, self._reached_s = array("d"), array("d"), array("d")
        self._earlier = array("i")  # the row of the same vehicle's visit before
        self._latest: dict[str, int] = {}
        self._turned_away: dict[str, int] = {}  # vehicle → the visit from which it is now bound elsewhere

    def record(self, events: Iterable[Event]) -> None:
        latest, index, cells = self._latest, self._index, self._cell
        for event in events:
            if type(event) is Entered:
                time_s, vehicle, cell, next_cell = event
                earlier = latest.get(vehicle, NONE)
                origin = self._turned_away.pop(vehicle, earlier)
                if origin != NONE:
                    self._next_cell[origin], self._reached_s[origin] = index[cell], time_s
                self._previous_cell.append(NONE if origin == NONE else cells[origin])
                latest[vehicle] = len(cells)
                cells.append(index[cell])
                self._next_cell.append(index[next_cell])
                self._entered_s.append(time_s)
                self._left_s.append(math.nan)
                self._reached_s.append(math.nan)
                self._earlier.append(earlier)
            elif type(event) is Left:
                row = latest[event.vehicle]
                self._left_s[row] = event.time_s
                if not event.passed:
                    self._next_cell[row] = NONE
                    self._turned_away[event.vehicle] = self._last_passed(row)
            elif type(event) is Rerouted:
                self._redirect(event.vehicle, index[event.next_cell])
            elif type(event) is Gone:
                if event.reason != RELOADED:  # else it was on its link when time stopped, as at the end of a run
                    self._redirect(event.vehicle, NONE)
                latest.pop(event.vehicle, None)
                self._turned_away.pop(event.vehicle, None)

    def _last_passed(self, row: int) -> int:
        row = self._earlier[row]
        while row != NONE and self._next_cell[row] == NONE:
            row = self._earlier[row]
        return row

    def _redirect(self, vehicle: str, next_cell: int) -> None:
        """Makes the vehicle's last link the one that it will really drive."""
        row = self._turned_away.get(vehicle, self._latest.get(vehicle, NONE))
        if row != NONE:
            self._next_cell[row], self._reached_s[row] = next_cell, math.nan

    def after(self, time_s: float) -> Visits:
        """A copy of the visits that began after that time."""
        first = bisect_right(self._entered_s, time_s)
        cells = (
            np.asarray(column[first:]).astype(np.int64) for column in (self._cell, self._previous_cell, self._next_cell)
        )
        times = (np.asarray(column[first:]) for column in (self._entered_s, self._left_s, self._reached_s))
        return Visits(*cells, *times)  # type: ignore[arg-type]

    def entries_after(self, time_s: float) -> tuple[Ints, Ints, Floats]:
        """Their cell, next cell and entry time alone, for a look that is taken often."""
        first = bisect_right(self._entered_s, time_s)
        return np.asarray(self._cell[first:]), np.asarray(self._next_cell[first:]), np.asarray(self._entered_s[first:])

    def rows_up_to(self, row: int) -> list[int]:
        """All visits of one vehicle, as far as this one."""
        rows = []
        while row != NONE:
            rows.append(row)
            row = self._earlier[row]
        return rows[::-1]

    def stays(self) -> tuple[Ints, Floats, Floats, Ints]:
        """Every visit's cell, entry and exit, and the row of the same vehicle's next visit, or NONE."""
        earlier = np.array(self._earlier)
        following = np.full_like(earlier, NONE)
        following[earlier[earlier != NONE]] = np.flatnonzero(earlier != NONE)
        return np.array(self._cell), np.array(self._entered_s), np.array(self._left_s), following
