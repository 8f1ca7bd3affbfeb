"""A log of cell visits, sorted so that the oracle's search can look things up in it."""

import math
from bisect import bisect_left
from collections.abc import Iterable, Sequence
from itertools import chain, pairwise

import numpy as np

from sumo_v2x.model.parameters import Floats, Ints, RadioParameters

NONE = -1
EXITS_PER_SNAPSHOT = 16


class VisitTable:
    """The visits long enough for a transfer, numbered by cell and then by exit time.

    `following` is the row of the same vehicle's next visit, or NONE. Vehicles just carry on through briefer visits.
    """

    def __init__(self, cell: Ints, entered_s: Floats, left_s: Floats, following: Ints, radio: RadioParameters) -> None:
        quickest_s = min(radio.v2i_s, radio.v2v_s)
        usable = entered_s + quickest_s <= left_s
        rows = np.lexsort((left_s, cell))
        rows = rows[usable[rows]]
        self._number = np.full(len(cell) + 1, NONE, following.dtype)  # by row. The spare last entry keeps NONE as it is
        self._number[rows] = np.arange(len(rows))
        following = self._number[_next_usable(following, usable)[rows]]
        cell, entered_s, left_s = cell[rows], entered_s[rows], left_s[rows]

        # Memory views index faster than arrays, and take a quarter of the room of lists.
        self.cell: Sequence[int] = cell.data
        self.entered_s: Sequence[float] = entered_s.data
        self.left_s: Sequence[float] = left_s.data
        self.following: Sequence[int] = following.data
        self.next_cell: Sequence[int] = cell[following].data
        self.next_entered_s: Sequence[float] = np.where(following == NONE, math.inf, entered_s[following]).data
        self._spans = dict(enumerate(pairwise([0, *np.bincount(cell).cumsum().tolist()])))  # of each cell's numbers
        self._snapshots: dict[int, dict[int, list[int]]] = {}  # by cell

        self.relay_cells: set[int] = set()
        only_uploads = np.zeros(len(cell), bool)
        for number, (start, stop) in self._spans.items():
            entries_s, exits_s = entered_s[start:stop], left_s[start:stop]
            via_rsu_s = entries_s + radio.v2i_s + radio.v2i_s
            if radio.v2v_s < radio.v2i_s and (via_rsu_s > exits_s).any():
                self.relay_cells.add(number)
            else:
                next_exit_s = exits_s[np.searchsorted(exits_s, entries_s + quickest_s)]
                only_uploads[start:stop] = next_exit_s >= via_rsu_s
        # True for most visits: nobody leaves so soon after this entry that the RSU could not pass the bundle on.
        self.only_uploads: Sequence[int] = only_uploads.data

    def numbers(self, rows: Iterable[int]) -> list[int]:
        """Those rows of the log that are in the table, by their numbers here."""
        return [number for number in map(self._number.item, rows) if number != NONE]

    def leaving(self, cell: int, from_s: float, before_s: float) -> range:
        start, stop = self._spans.get(cell, (0, 0))
        first = bisect_left(self.left_s, from_s, start, stop)
        return range(first, bisect_left(self.left_s, before_s, first, stop))

    def present(self, cell: int, from_s: float, until_s: float) -> Iterable[int]:
        """All who are in a cell at some time in this span, and a few who are not."""
        if cell not in self._snapshots:
            self._snapshots[cell] = self._take_snapshots(cell)
        start, stop = self._spans.get(cell, (0, 0))
        leaving = self.leaving(cell, from_s, until_s)
        # Whoever leaves later does so before the next snapshot, or is in it.
        snapshot = start + EXITS_PER_SNAPSHOT * math.ceil((leaving.stop - start) / EXITS_PER_SNAPSHOT)
        return chain(range(leaving.start, min(snapshot, stop)), self._snapshots[cell].get(snapshot, ()))

    def _take_snapshots(self, cell: int) -> dict[int, list[int]]:
        """For one visit in so many: who is in the cell as it ends."""
        start, stop = self._spans.get(cell, (0, 0))
        snapshots: dict[int, list[int]] = {}
        for visit in reversed(range(start, stop, EXITS_PER_SNAPSHOT)):
            next_one = min(visit + EXITS_PER_SNAPSHOT, stop)
            later = chain(range(visit, next_one), snapshots.get(next_one, ()))
            snapshots[visit] = [other for other in later if self.entered_s[other] <= self.left_s[visit]]
        return snapshots


def _next_usable(following: Ints, usable: np.ndarray) -> Ints:
    following = following.copy()
    while (skipping := np.flatnonzero((following != NONE) & ~usable[following])).size:
        following[skipping] = following[following[skipping]]
    return following
