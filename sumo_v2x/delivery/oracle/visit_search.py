"""The earliest deliveries over a log of cell visits.

The search is Dijkstra's, over the times at which RSUs and visiting vehicles first hold the bundle. Two things keep it
exact yet cheap.

**An RSU dominates its cell.** Visits too brief for any transfer are dropped: vehicles just carry on through them. If
an RSU holds the bundle from R, it can serve every other visit that ends at R + v2i_s or later, and only who leaves
with the bundle matters. So V2V is of use only for the few who leave sooner, and a vehicle that arrives with the bundle
after R adds nothing (after R + v2i_s, if V2V is the faster). Passing it on twice in one cell adds nothing either: two
V2V transfers take as long as an upload and a download. That fails only where V2V is the faster and some visit is too
brief for that upload and download. In such a *relay cell* every transfer is tried.

**An earlier bundle can wait for a later one.** Bundles are taken latest first, and each starts from the times that the
last one reached. Only improvements spread, so all bundles together pass over the visits about once.
"""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from heapq import heappop, heappush
from itertools import chain, pairwise
from math import inf

import numpy as np

from sumo_v2x.model.parameters import Floats, Ints, RadioParameters

# A relay cell notes who is present at one departure in so many.
_CENSUS_EVERY = 16


class VisitSearch:
    """Earliest deliveries over a log of cell visits.

    `left_s` is NaN for a visit still under way at `end_s`, and `following` is the row of the same vehicle's next
    visit, or -1. `backhaul` holds directed pairs of cells.
    """

    def __init__(
        self,
        cell: Ints,
        entered_s: Floats,
        left_s: Floats,
        following: Ints,
        end_s: float,
        radio: RadioParameters,
        backhaul: Collection[tuple[int, int]],
    ) -> None:
        self._visits = _Visits(cell, entered_s, np.fmin(left_s, end_s), following, radio)
        self._end_s = end_s
        self._protocol = radio
        self._backhaul = backhaul

    def latencies_s(self, source: int, destination: int, created_s: Floats) -> Floats:
        """Each bundle's lowest latency, or NaN where no delivery can complete by the end of the run."""
        search = _Search(self._visits, self._protocol, self._backhaul, source, destination)
        latest_first = np.argsort(created_s)[::-1]
        delivered_s = np.empty(len(created_s))
        delivered_s[latest_first] = [search.deliver(time_s) for time_s in created_s[latest_first].tolist()]
        return np.where(delivered_s <= self._end_s, delivered_s - created_s, np.nan)


class _Visits:
    """The visits long enough for a transfer, numbered by cell and then by exit time."""

    def __init__(self, cell: Ints, entered_s: Floats, left_s: Floats, following: Ints, radio: RadioParameters) -> None:
        quickest_s = min(radio.v2i_s, radio.v2v_s)
        cell, entered_s, left_s, following = _usable_in_order(cell, entered_s, left_s, following, quickest_s)

        # Memory views index faster than arrays, and take a quarter of the room of lists.
        self.cell: Sequence[int] = cell.data
        self.entered_s: Sequence[float] = entered_s.data
        self.left_s: Sequence[float] = left_s.data
        self.following: Sequence[int] = following.data
        self.next_cell: Sequence[int] = cell[following].data
        self.next_entered_s: Sequence[float] = np.where(following >= 0, entered_s[following], inf).data
        # Cell c has the visits from starts[c] up to starts[c + 1].
        self.starts: list[int] = [0, *np.bincount(cell).cumsum().tolist()]
        self.relay_cells: set[int] = set()
        self._census: dict[int, list[int]] = {}
        only_uploads = np.zeros(len(cell), bool)
        for number, (start, stop) in enumerate(pairwise(self.starts)):
            entries_s, exits_s = entered_s[start:stop], left_s[start:stop]
            via_rsu_s = entries_s + radio.v2i_s + radio.v2i_s
            if radio.v2v_s < radio.v2i_s and (via_rsu_s > exits_s).any():
                self.relay_cells.add(number)
                self._take_census(start, stop)
            else:  # most arrivals need only upload: nobody leaves too soon for the RSU
                only_uploads[start:stop] = exits_s[np.searchsorted(exits_s, entries_s + quickest_s)] >= via_rsu_s
        self.only_uploads: Sequence[int] = only_uploads.data

    def present(self, cell: int, from_s: float, until_s: float) -> Iterable[int]:
        """All who are in a relay cell at some time in this span, and a few who are not."""
        start, stop = self.starts[cell], self.starts[cell + 1]
        first, last = bisect_left(self.left_s, from_s, start, stop), bisect_left(self.left_s, until_s, start, stop)
        last += (stop - last) % _CENSUS_EVERY
        return chain(range(first, last), self._census[last] if last < stop else ())

    def _take_census(self, start: int, stop: int) -> None:
        present: list[int] = []
        for leaver in range(stop - _CENSUS_EVERY, start - 1, -_CENSUS_EVERY):
            later = chain(range(leaver, leaver + _CENSUS_EVERY), present)
            present = self._census[leaver] = [visit for visit in later if self.entered_s[visit] <= self.left_s[leaver]]


def _usable_in_order(
    cell: Ints, entered_s: Floats, left_s: Floats, following: Ints, quickest_s: float
) -> tuple[Ints, Floats, Floats, Ints]:
    """Drops the visits too brief for a transfer, and sorts the rest. `following` is renumbered to match."""
    usable = entered_s + quickest_s <= left_s
    following = following.copy()
    while (skipping := np.flatnonzero((following >= 0) & ~usable[following])).size:
        following[skipping] = following[following[skipping]]
    rows = np.lexsort((left_s, cell))
    rows = rows[usable[rows]]
    number = np.full(len(cell) + 1, -1, following.dtype)  # the spare last entry keeps -1 as it is
    number[rows] = np.arange(len(rows))
    return cell[rows], entered_s[rows], left_s[rows], number[following[rows]]


class _Search:
    """The earliest times known for one source and destination."""

    def __init__(
        self,
        visits: _Visits,
        radio: RadioParameters,
        backhaul: Collection[tuple[int, int]],
        source: int,
        destination: int,
    ) -> None:
        self.visits, self.source, self.destination = visits, source, destination
        self.v2i_s, self.v2v_s, self.backhaul_s = radio.v2i_s, radio.v2v_s, radio.backhaul_s
        cells = max(len(visits.starts) - 1, source, destination, *chain.from_iterable(backhaul)) + 1
        self.starts = visits.starts + visits.starts[-1:] * cells  # some RSUs see no visit
        self.wired: list[list[int]] = [[] for _ in range(cells)]
        for sender, receiver in backhaul:
            self.wired[sender].append(receiver)
        self.rsu_holds_s = [inf] * cells
        self.rsu_served_s = [inf] * cells  # the earliest time from which the RSU's transfers have been tried
        self.dominated_s = [inf] * cells  # arrivals from then on add nothing
        self.margin_s = self.v2i_s if self.v2v_s < self.v2i_s else 0.0
        self.visit_holds_s: dict[int, float] = defaultdict(lambda: inf)
        self.queue: list[tuple[float, int]] = []  # a visit's number, or ~cell for an RSU

    def deliver(self, created_s: float) -> float:
        """When the destination first holds a bundle that is no younger than any before it."""
        queue, rsu_holds_s = self.queue, self.rsu_holds_s
        self._give_rsu(self.source, created_s)
        while queue and queue[0][0] < rsu_holds_s[self.destination]:
            time_s, holder = heappop(queue)
            if holder < 0:
                if time_s == rsu_holds_s[~holder]:
                    self._spread_from_rsu(~holder, time_s)
            elif time_s == self.visit_holds_s[holder]:
                self._spread_from_vehicle(holder, time_s)
        queue.clear()
        return rsu_holds_s[self.destination]

    def _give_rsu(self, cell: int, time_s: float) -> None:
        if time_s < self.rsu_holds_s[cell]:
            self.rsu_holds_s[cell] = time_s
            if cell not in self.visits.relay_cells:
                self.dominated_s[cell] = time_s + self.margin_s
            heappush(self.queue, (time_s, ~cell))

    def _give_vehicle(self, visit: int, time_s: float) -> None:
        if time_s <= self.visits.left_s[visit] and time_s < self.visit_holds_s[visit]:
            self.visit_holds_s[visit] = time_s
            heappush(self.queue, (time_s, visit))
            if time_s + self.v2i_s <= self.visits.left_s[visit]:
                self._give_rsu(self.visits.cell[visit], time_s + self.v2i_s)

    def _carry_on(self, leavers: Iterable[int]) -> None:
        visits = self.visits
        next_entered_s, next_cell, dominated_s = visits.next_entered_s, visits.next_cell, self.dominated_s
        for visit in leavers:
            if next_entered_s[visit] < dominated_s[next_cell[visit]]:
                if visits.only_uploads[visits.following[visit]]:
                    self._give_rsu(next_cell[visit], next_entered_s[visit] + self.v2i_s)
                else:
                    self._give_vehicle(visits.following[visit], next_entered_s[visit])

    def _spread_from_rsu(self, cell: int, time_s: float) -> None:
        visits, served_s = self.visits, self.rsu_served_s[cell]
        self.rsu_served_s[cell] = time_s
        for receiver in self.wired[cell]:
            self._give_rsu(receiver, time_s + self.backhaul_s)
        if cell in visits.relay_cells:
            for visit in visits.present(cell, time_s, served_s):
                self._give_vehicle(visit, max(time_s, visits.entered_s[visit]) + self.v2i_s)
        else:
            self._carry_on(self._leaving(cell, time_s + self.v2i_s, served_s + self.v2i_s))

    def _spread_from_vehicle(self, visit: int, time_s: float) -> None:
        visits = self.visits
        cell, left_s = visits.cell[visit], visits.left_s[visit]
        if cell in visits.relay_cells:
            self._carry_on([visit])
            for other in visits.present(cell, time_s, left_s):
                if (done_s := max(time_s, visits.entered_s[other]) + self.v2v_s) <= left_s:
                    self._give_vehicle(other, done_s)
        else:
            for other in self._leaving(cell, time_s, self.rsu_holds_s[cell] + self.v2i_s):
                done_s = max(time_s, visits.entered_s[other]) + self.v2v_s
                if other == visit or done_s <= min(left_s, visits.left_s[other]):
                    self._carry_on([other])

    def _leaving(self, cell: int, from_s: float, before_s: float) -> range:
        left_s, stop = self.visits.left_s, self.starts[cell + 1]
        first = bisect_left(left_s, from_s, self.starts[cell], stop)
        return range(first, bisect_left(left_s, before_s, first, stop))
