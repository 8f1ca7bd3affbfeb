"""The earliest deliveries over a log of cell visits.

The search is Dijkstra's, over the times at which RSUs and visiting vehicles first hold the bundle. Three things keep
it exact yet cheap.

**The RSU serves its cell.** Once it holds the bundle, it can give it to every vehicle that stays for one more download.
So V2V is of use only for the few who leave sooner, and a vehicle that arrives with the bundle after that adds nothing.
Passing it on twice in one cell adds nothing either, as long as an upload and a download would do. They may not where
V2V is the faster: in a cell with a visit too brief for both, and in the cells of a vehicle that is an end. In such a
*relay cell* every transfer is tried.

**An earlier bundle can wait for a later one.** Bundles are taken latest first, and each starts from the times that the
last one reached. Only improvements spread, so all bundles together pass over the visits about once.

**Most bundles arrive soon.** So the search looks only a little way ahead, and starts again if that was too little.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from heapq import heappop, heappush
from math import inf
from typing import NamedTuple

import numpy as np

from sumo_v2x.delivery.oracle.visit_table import VisitTable
from sumo_v2x.model.parameters import Floats, Ints, RadioParameters

FIRST_LOOK_AHEAD_S, LOOK_AHEAD_GROWTH = 60.0, 3


class End(NamedTuple):
    """A source or a destination: the RSU of any of these cells, or the vehicle of these visits, given in order."""

    cells: Collection[int] = ()
    visits: Sequence[int] = ()


class VisitSearch:
    """`left_s` is NaN for a visit still under way at `end_s`. `backhaul` holds directed pairs of cells."""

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
        self._visits = VisitTable(cell, entered_s, np.fmin(left_s, end_s), following, radio)
        self._end_s, self._radio = end_s, radio
        self._wires: dict[int, list[int]] = {}
        for sender, receiver in backhaul:
            self._wires.setdefault(sender, []).append(receiver)

    def latencies_s(self, source: End, destination: End, created_s: Floats) -> Floats:
        """Each bundle's lowest latency, or NaN where no delivery can complete by the end of the run."""
        visits = self._visits
        source, destination = (End(end.cells, visits.numbers(end.visits)) for end in (source, destination))
        last_chance_s = self._end_s
        if not destination.cells:
            last_chance_s = max((visits.left_s[visit] for visit in destination.visits), default=-inf)
        latest_s, ahead_s = max(created_s.tolist(), default=inf), FIRST_LOOK_AHEAD_S
        while True:
            horizon_s = min(latest_s + ahead_s, last_chance_s)
            search = _Search(visits, self._radio, self._wires, source, destination, horizon_s)
            if search.deliver(latest_s) <= horizon_s or horizon_s == last_chance_s:
                break
            ahead_s *= LOOK_AHEAD_GROWTH
        latest_first = np.argsort(created_s)[::-1]
        delivered_s = np.empty(len(created_s))
        delivered_s[latest_first] = [search.deliver(time_s) for time_s in created_s[latest_first].tolist()]
        return np.where(delivered_s <= horizon_s, delivered_s - created_s, np.nan)


class _Search:
    """The earliest times known for one source and destination. They are exact up to `horizon_s`."""

    def __init__(
        self,
        visits: VisitTable,
        radio: RadioParameters,
        wires: dict[int, list[int]],
        source: End,
        destination: End,
        horizon_s: float,
    ) -> None:
        self.visits, self.wires, self.horizon_s = visits, wires, horizon_s
        self.source, self.destination = source, destination
        self.v2i_s, self.v2v_s, self.backhaul_s = radio.v2i_s, radio.v2v_s, radio.backhaul_s
        self.destination_visits: dict[int, list[int]] = {}  # by cell
        for visit in destination.visits:
            self.destination_visits.setdefault(visits.cell[visit], []).append(visit)
        self.relay_cells, self.margin_s = visits.relay_cells, 0.0
        if self.v2v_s < self.v2i_s:
            cells_of_ends = {visits.cell[visit] for visit in (*source.visits, *destination.visits)}
            self.relay_cells, self.margin_s = visits.relay_cells | cells_of_ends, self.v2i_s
        self.delivered_s = inf
        self.rsu_holds_s: dict[int, float] = defaultdict(lambda: inf)
        self.rsu_tried_s: dict[int, float] = defaultdict(lambda: horizon_s)  # its transfers from then on are tried
        self.too_late_s: dict[int, float] = defaultdict(lambda: inf)  # to arrive in a cell with the bundle
        self.visit_holds_s: dict[int, float] = defaultdict(lambda: inf)
        self.queue: list[tuple[float, bool, int]] = []  # a time, whether an RSU holds it, and its cell or the visit

    def deliver(self, created_s: float) -> float:
        """When the destination first holds a bundle that is no younger than any before it."""
        queue = self.queue
        for cell in self.source.cells:
            self._give_rsu(cell, created_s)
        for visit in self.source.visits:
            self._give_vehicle(visit, max(created_s, self.visits.entered_s[visit]))
        while queue and queue[0][0] < min(self.delivered_s, self.horizon_s):
            time_s, is_rsu, holder = heappop(queue)
            if is_rsu and time_s == self.rsu_holds_s[holder]:
                self._spread_from_rsu(holder, time_s)
            elif not is_rsu and time_s == self.visit_holds_s[holder]:
                self._spread_from_vehicle(holder, time_s)
        queue.clear()
        return self.delivered_s

    def _give_rsu(self, cell: int, time_s: float) -> None:
        if time_s < self.rsu_holds_s[cell]:
            self.rsu_holds_s[cell] = time_s
            if cell in self.destination.cells:
                self.delivered_s = min(self.delivered_s, time_s)
            if cell not in self.relay_cells:
                self.too_late_s[cell] = time_s + self.margin_s
            heappush(self.queue, (time_s, True, cell))

    def _give_vehicle(self, visit: int, time_s: float) -> None:
        if time_s <= self.visits.left_s[visit] and time_s < self.visit_holds_s[visit]:
            self.visit_holds_s[visit] = time_s
            heappush(self.queue, (time_s, False, visit))
            if time_s + self.v2i_s <= self.visits.left_s[visit]:
                self._give_rsu(self.visits.cell[visit], time_s + self.v2i_s)

    def _give_destination(self, cell: int, from_s: float, until_s: float, transfer_s: float) -> None:
        """If it is a vehicle, and meets one that holds the bundle in this cell for that span."""
        for visit in self.destination_visits.get(cell, ()):
            done_s = max(from_s, self.visits.entered_s[visit]) + transfer_s
            if done_s <= min(until_s, self.visits.left_s[visit]):
                self.delivered_s = min(self.delivered_s, done_s)

    def _carry_on(self, leavers: Iterable[int]) -> None:
        visits = self.visits
        next_entered_s, next_cell, too_late_s = visits.next_entered_s, visits.next_cell, self.too_late_s
        for visit in leavers:
            if next_entered_s[visit] < too_late_s[next_cell[visit]]:
                cell, next_visit = next_cell[visit], visits.following[visit]
                may_meet_an_end = cell in self.destination_visits or cell in self.relay_cells
                if visits.only_uploads[next_visit] and not may_meet_an_end:
                    self._give_rsu(cell, next_entered_s[visit] + self.v2i_s)
                else:
                    self._give_vehicle(next_visit, next_entered_s[visit])

    def _spread_from_rsu(self, cell: int, time_s: float) -> None:
        visits, tried_s = self.visits, self.rsu_tried_s[cell]
        self.rsu_tried_s[cell] = time_s
        self._give_destination(cell, time_s, inf, self.v2i_s)
        for receiver in self.wires.get(cell, ()):
            self._give_rsu(receiver, time_s + self.backhaul_s)
        if cell in self.relay_cells:
            for visit in visits.present(cell, time_s, tried_s):
                self._give_vehicle(visit, max(time_s, visits.entered_s[visit]) + self.v2i_s)
        else:
            self._carry_on(visits.leaving(cell, time_s + self.v2i_s, tried_s + self.v2i_s))

    def _spread_from_vehicle(self, visit: int, time_s: float) -> None:
        visits = self.visits
        cell, left_s = visits.cell[visit], visits.left_s[visit]
        self._give_destination(cell, time_s, left_s, self.v2v_s)
        if cell in self.relay_cells:
            self._carry_on([visit])
            for other in visits.present(cell, time_s, left_s):
                if (done_s := max(time_s, visits.entered_s[other]) + self.v2v_s) <= left_s:
                    self._give_vehicle(other, done_s)
        else:
            for other in visits.leaving(cell, time_s, min(self.rsu_holds_s[cell], self.horizon_s) + self.v2i_s):
                done_s = max(time_s, visits.entered_s[other]) + self.v2v_s
                if other == visit or done_s <= min(left_s, visits.left_s[other]):
                    self._carry_on([other])
