"""Reach as a disc: two radios are in contact anywhere, while they are near enough.

No list of contacts is kept. A question is answered from the radios' positions when it is asked, and the beginnings and
ends of contacts are looked for only between radios with different marks. So a run pays for what its routers use.
"""

import heapq
import math
from collections.abc import Hashable, Sequence

import numpy as np

from sumo_v2x.base.errors import InputError
from sumo_v2x.base.remarks import Remark
from sumo_v2x.delivery import kernels
from sumo_v2x.delivery.contacts import Contacts
from sumo_v2x.delivery.motion import Motion
from sumo_v2x.delivery.nodes import UNPLACED, Node, Nodes, Visit
from sumo_v2x.model.parameters import Floats, Ints, RangesByRsus
from sumo_v2x.network.sight_grid import SightGrid
from sumo_v2x.traffic.events import Event

LONGEST_STRAIGHT_S = 2.0  # over a longer step, a straight line is a poor guess at a vehicle's way
MAX_CHANGES = 2_000_000  # of contacts, in one step
NO_PAIR, EVERY_PAIR = -1, 2**63 - 1  # below and above the rank of any pair
NOBODY = np.zeros(0, np.int64)
NO_BEACONS = np.empty((0, 0, 0, 0))


def disc(ranges_m: RangesByRsus, sight: SightGrid | None, beacons: Floats, seed: int) -> kernels.Ranges:
    """With no `sight`, all is in sight."""
    in_sight_m, out_of_sight_m = (np.array(column, float) for column in zip(*ranges_m, strict=True))
    if sight is None:
        return kernels.Ranges(
            in_sight_m, in_sight_m, kernels.pack(np.ones((1, 1), bool)), 0j, 1.0, math.inf, beacons, seed
        )
    picture = kernels.pack(sight.open), sight.origin, sight.pixel_m, sight.stride_m
    return kernels.Ranges(in_sight_m, out_of_sight_m, *picture, beacons, seed)


class RangeContacts(Contacts):
    """`useful_m` is where links are still good. Where they fade, that is short of their `ranges`."""

    anywhere = True

    def __init__(self, nodes: Nodes, motion: Motion, ranges: kernels.Ranges, useful_m: RangesByRsus) -> None:
        super().__init__(nodes)
        self._useful_m = useful_m
        self.bare_ranges = ranges._replace(beacons=NO_BEACONS)  # who could talk, whether they know of each other or not
        self.motion, self.ranges, self._agenda = motion, ranges, nodes.agenda
        self.sure_range_m = self.range_m(rsus=1, in_sight=False)
        self._marks: dict[Node, int] = {}  # only those that have any
        self._marks_by_number: Ints = np.zeros(motion.size, np.int64)
        self._all_marked = False
        self._tiles: kernels.Tiles | None = None
        self._changes: list[tuple[float, int, int, int, bool]] = []  # a heap of those still to come in this step
        self._listed: set[Node] = set()  # the radios all of whose changes are in that heap
        self._played = (self._agenda.now_s, EVERY_PAIR)  # the time and the pair's rank of the latest change
        self._longest_step_s = 0.0
        motion.on_growth.append(self._make_room)

    @property
    def tiles(self) -> kernels.Tiles:
        if self._tiles is None:
            self._tiles = kernels.sort_into_tiles(self.motion.track, self.motion.step, self.ranges.in_sight_m.max())
        return self._tiles

    def numbers_around(self, node: Node, excused: Ints = NOBODY) -> Ints:
        """It leaves out the radios whose entry in `excused` is not 0."""
        motion = self.motion
        return kernels.around(motion.track, self.ranges, self.tiles, motion.step, self._moment(), node.number, excused)

    def around(self, node: Node) -> list[Node]:
        return self.nodes_of(self.numbers_around(node))

    def nodes_of(self, numbers: Ints) -> list[Node]:
        return list(map(self.motion.node_of.__getitem__, numbers.tolist()))

    def in_reach(self, one: Node, other: Node) -> bool:
        motion = self.motion
        return kernels.in_contact(motion.track, self.ranges, motion.step, self._moment(), one.number, other.number)

    def in_range_since(self, one: Node, other: Node, time_s: float) -> bool:
        """Whether two radios have been in range from that time until now."""
        motion, ends = self.motion, (one.number, other.number)
        return kernels.in_range_since(motion.track, self.bare_ranges, motion.step, self._moment(), *ends, time_s)

    def longest_first(self, node: Node, others: list[Node]) -> list[Node]:
        if len(others) < 2:
            return others
        motion, numbers = self.motion, np.array([other.number for other in others])
        ages = kernels.contact_ages(motion.track, self.ranges, motion.step, self._moment(), node.number, numbers)
        return [others[index] for index in sorted(range(len(others)), key=ages.__getitem__)]

    def range_m(self, rsus: int, in_sight: bool) -> float:
        return self._useful_m[rsus][0 if in_sight else 1]

    def mark(self, node: Node, what: Hashable) -> None:
        if self._all_marked:
            return
        # The sum of a node's marks stands for the set of them.
        marks = self._marks.pop(node, 0) ^ hash(what)
        if marks:
            self._marks[node] = marks
        if node.number == UNPLACED:
            return
        self._marks_by_number[node.number] = marks
        if node not in self._listed and self._played < (self.motion.end_s, EVERY_PAIR):
            self._listed.add(node)
            for change in self._find_changes(node.number):  # with all, as it may get other marks in this step
                heapq.heappush(self._changes, change)

    def mark_all(self) -> None:
        self._all_marked = True
        self._make_room(self.motion.size)

    def note_entry(self, visit: Visit) -> None:
        """Cells make no contacts here."""

    def caveats(self) -> list[Remark]:
        if self._longest_step_s <= LONGEST_STRAIGHT_S:
            return []
        text = (
            f"Positions came up to {self._longest_step_s:g} s apart, and vehicles are taken to drive straight between "
            "them, so contacts are rough. Use steps of 1 s."
        )
        return [Remark("rough_positions", text)]

    def begin_step(self, now_s: float, events: Sequence[Event]) -> None:
        motion = self.motion
        motion.begin_step(now_s, events)
        self.ends_early_s = now_s - motion.start_s  # the next step is likely to be as long
        self._longest_step_s = max(self._longest_step_s, self.ends_early_s)
        self._tiles, self._listed, self._played = None, set(), (motion.start_s, NO_PAIR)
        self._changes = self._find_changes(kernels.EVERY) if self._marks or self._all_marked else []
        heapq.heapify(self._changes)

    def play_until(self, time_s: float) -> None:
        changes, agenda, node_of = self._changes, self._agenda, self.motion.node_of
        while True:
            change_s = changes[0][0] if changes else math.inf
            if agenda.next_s <= change_s and agenda.next_s <= time_s:
                agenda.run_next()  # it may mark a radio, and so add changes
            elif change_s <= time_s:
                _, rank, one, other, begins = heapq.heappop(changes)
                if self._played != (change_s, rank):
                    self._played, agenda.now_s = (change_s, rank), change_s
                    for listener in self.on_begin if begins else self.on_end:
                        listener(node_of[one], node_of[other])
            else:
                break
        self._played = max(self._played, (time_s, EVERY_PAIR))

    def end_step(self) -> None:
        self.motion.end_step()
        if not self._all_marked:
            for node in self.motion.newcomers:
                self._marks_by_number[node.number] = self._marks.get(node, 0)

    def _make_room(self, radios: int) -> None:
        more = radios - len(self._marks_by_number)
        self._marks_by_number = np.arange(radios) if self._all_marked else np.pad(self._marks_by_number, (0, more))

    def _moment(self) -> tuple[float, int]:
        """What is due at some time happens before the contacts that change at that time."""
        now_s = self._agenda.now_s
        return self._played if now_s <= self._played[0] else (now_s, NO_PAIR)

    def _find_changes(self, only: int) -> list[tuple[float, int, int, int, bool]]:
        motion, marks = self.motion, self._marks_by_number
        found = kernels.changes(motion.track, self.ranges, self.tiles, motion.step, self._moment(), only, marks)
        if len(found) > MAX_CHANGES:
            raise InputError(f"Over {MAX_CHANGES:,} contacts begin or end in a step. Lower --range or --penetration.")
        return found
