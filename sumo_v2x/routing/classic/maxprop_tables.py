"""MaxProp's chances of meeting, what each node has heard of the others', and the costs that follow.

A node's chances follow from the list of its meetings. So one log of all meetings is kept, and an entry of that log
stands for a node's table as it was then. A later entry is a newer table, and swapping tables is taking maxima.
"""

import heapq
import math
from array import array

import numpy as np
from numpy.typing import NDArray

from sumo_v2x.base.errors import InputError
from sumo_v2x.delivery.kernels import compiled
from sumo_v2x.delivery.nodes import Node
from sumo_v2x.model.parameters import Floats

Numbers = NDArray[np.int32]

MEETINGS_KEPT = 50  # in a table. An earlier one would add under 1e-15 to a chance
MAX_NODES = 10_000  # at once. What they have heard takes 400 MB
MAX_MEETINGS = 50_000_000  # their log takes 800 MB
BATCH = 10_000
NO_ENTRY, NO_ROW = 0, -1
PARTNER, PREVIOUS = 0, 1  # an entry: the id of the node that was met, and the entry of the meeting before


class Tables:
    """A node has an id for good, and a row while it is in the network."""

    def __init__(self) -> None:
        self._ids: dict[Node, int] = {}
        self._rows = array("i")  # by id
        self._free_rows: list[int] = []
        self._heard: Numbers = np.zeros((0, 0), np.int32)  # [a, b]: the latest of b's entries that a has heard of
        self._log: Numbers = np.zeros((1024, 2), np.int32)
        self._entries = 1
        self._waiting: list[int] = []  # the ids of the pairs that are not yet in the log

    def meet(self, one: Node, other: Node) -> None:
        ids = self._ids
        if one not in ids:
            self._admit(one)
        if other not in ids:
            self._admit(other)
        self._waiting += ids[one], ids[other]
        if len(self._waiting) > BATCH:
            self._catch_up()

    def forget(self, node: Node) -> None:
        """No path leads through a vehicle that has left."""
        if node in self._ids:
            self._catch_up()
            own_id = self._ids.pop(node)
            row, self._rows[own_id] = self._rows[own_id], NO_ROW
            self._heard[row] = self._heard[:, row] = NO_ENTRY
            self._free_rows.append(row)

    def costs(self, node: Node, destinations: list[Node]) -> dict[Node, float]:
        """The least sum of (1 − chance) over a path to each destination, by what the node has heard."""
        costs = dict.fromkeys(destinations, math.inf)
        known = [destination for destination in destinations if destination in self._ids]
        if node in self._ids and known:
            self._catch_up()
            rows, start = np.asarray(self._rows), self._rows[self._ids[node]]
            ends = rows[[self._ids[destination] for destination in known]]
            costs.update(zip(known, _cheapest(self._log, rows, self._heard[start], start, ends).tolist(), strict=True))
        return costs

    def _admit(self, node: Node) -> None:
        if not self._free_rows:
            size, more = len(self._heard), 100
            if size >= MAX_NODES:
                raise InputError(f"maxprop handles at most {MAX_NODES:,} radios at once. Lower --penetration.")
            self._heard = np.pad(self._heard, (0, more))
            self._free_rows += range(size, size + more)
        self._ids[node] = len(self._rows)
        self._rows.append(self._free_rows.pop())

    def _catch_up(self) -> None:
        entries = self._entries + len(self._waiting)
        if entries > 2 * MAX_MEETINGS:
            raise InputError(f"maxprop handles at most {MAX_MEETINGS:,} contacts. Lower --duration or --penetration.")
        if entries > len(self._log):
            self._log = np.pad(self._log, ((0, entries + entries // 4 - len(self._log)), (0, 0)))
        pairs = np.array(self._waiting, np.int32).reshape(-1, 2)
        _note_meetings(self._log, self._entries, np.asarray(self._rows), self._heard, pairs)
        self._entries, self._waiting = entries, []


@compiled
def _note_meetings(log: Numbers, entry: int, rows: Numbers, heard: Numbers, pairs: Numbers) -> None:
    for one, other in pairs:
        for own, partner in ((one, other), (other, one)):
            row = rows[own]
            log[entry, PARTNER], log[entry, PREVIOUS] = partner, heard[row, row]
            heard[row, row] = entry
            entry += 1
        ones, others = heard[rows[one]], heard[rows[other]]
        for row in range(len(ones)):
            newer = max(ones[row], others[row])
            ones[row], others[row] = newer, newer


@compiled
def _cheapest(log: Numbers, rows: Numbers, tables: Numbers, start: int, ends: Numbers) -> Floats:
    """Dijkstra's search from one row, until the costs of `ends` are sure. `tables` has an entry for each row."""
    costs, chances = np.full(len(tables), math.inf), np.zeros(len(tables))
    met = np.empty(MEETINGS_KEPT, np.int64)
    costs[start] = 0.0
    queue = [(0.0, np.int64(start))]
    while queue:
        cost, row = heapq.heappop(queue)
        if cost > costs[row]:
            continue
        if _all_within(costs, ends, cost):
            break
        count, entry, share = 0, tables[row], 1.0
        for _ in range(MEETINGS_KEPT):
            if entry == NO_ENTRY:
                break
            partner, entry = rows[log[entry, PARTNER]], log[entry, PREVIOUS]
            if entry != NO_ENTRY:  # the first meeting of all had the whole chance
                share /= 2
            if partner != NO_ROW:
                chances[partner] += share
                met[count] = partner
                count += 1
        for partner in met[:count]:
            onward = cost + 1 - chances[partner]
            chances[partner] = 0.0
            if onward < costs[partner]:
                costs[partner] = onward
                heapq.heappush(queue, (onward, partner))
    return costs[ends]


@compiled
def _all_within(costs: Floats, ends: Numbers, cost: float) -> bool:
    beyond = 0
    for end in ends:
        beyond += costs[end] > cost
    return beyond == 0
