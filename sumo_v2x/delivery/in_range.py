"""`--link range`: two radios are in contact anywhere, while they are near enough.

Vehicles are taken to drive straight and steadily from one step's position to the next, which gives each contact its
moment within the step. A vehicle takes part in a step only if it drove all through it.
"""

import math
import random
from collections.abc import Mapping, Sequence
from itertools import count
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sumo_v2x.base.errors import InputError
from sumo_v2x.delivery.agenda import Agenda
from sumo_v2x.delivery.contacts import NOBODY, Contacts
from sumo_v2x.delivery.nodes import Node, Nodes, Visit
from sumo_v2x.model.parameters import Floats, Ints
from sumo_v2x.network.sight_grid import SightGrid
from sumo_v2x.traffic.events import Event, Gone, TrafficView

Places = NDArray[np.complex128]  # x + iy, so that a difference or a distance is one operation

FASTEST_MPS = 100.0  # a vehicle that moves further in a step was teleported
LONGEST_STRAIGHT_S = 2.0  # over a longer step, a straight line is a poor guess at a vehicle's way
MAX_PAIRS = 2_000_000  # near each other at once
_SHIFT = 32  # a pair's key holds the numbers of both nodes


class _Frame(NamedTuple):
    """The radios at the end of a step, in the order of their numbers."""

    numbers: Ints
    places: Places


class RangeContacts(Contacts):
    """Without line of sight the range is `hidden_range_m`. `sight` is needed only where the two ranges differ."""

    anywhere = True

    def __init__(
        self,
        nodes: Nodes,
        agenda: Agenda,
        traffic: TrafficView,
        ranges_m: Sequence[float],
        sight: SightGrid | None,
        seed: int,
    ) -> None:
        super().__init__(nodes)
        self.range_m, self.hidden_range_m = ranges_m[0], ranges_m[-1]
        self.sure_range_m = self.hidden_range_m
        self._agenda, self._traffic, self._sight = agenda, traffic, sight
        # Contacts that begin together go by these numbers. RSUs draw theirs, as their names often lead across a grid.
        rsus = random.Random(seed).sample(list(nodes.rsus.values()), len(nodes.rsus))
        self._nodes = dict(enumerate(rsus))
        self._numbers: dict[str, int] = {}  # of vehicles, by name
        self._next_number = count(len(self._nodes))
        self._gone: list[int] = []
        self._since_s: dict[Node, dict[Node, float]] = {rsu: {} for rsu in nodes.rsus.values()}
        self._rsus = _Frame(np.arange(len(self._nodes)), np.array([complex(*rsu.position) for rsu in rsus]))
        self._frame, self._frame_s = self._rsus, agenda.now_s
        self._open: Ints = np.empty(0, np.int64)  # the keys of the pairs in contact at the end of the step
        self._took_part = self._open  # the numbers of the radios in the step
        self._changes: list[tuple[float, int, int]] = []  # latest first; each begins a contact or ends it
        self._newcomers: list[tuple[int, str]] = []
        self._longest_step_s = 0.0

    def around(self, node: Node) -> Mapping[Node, object]:
        return self._since_s.get(node, NOBODY)

    def since_s(self, node: Node, other: Node) -> float:
        """When the present contact of two nodes began: infinite if there is none, and long ago over backhaul."""
        if other in self.wires.get(node, ()):
            return -math.inf
        return self._since_s[node].get(other, math.inf) if node in self._since_s else math.inf

    def note_entry(self, visit: Visit) -> None:
        """Cells make no contacts here."""

    def caveats(self) -> list[str]:
        if self._longest_step_s <= LONGEST_STRAIGHT_S:
            return []
        return [
            f"Positions came up to {self._longest_step_s:g} s apart, and vehicles are taken to drive straight between "
            "them, so contacts are rough. Use steps of 1 s."
        ]

    def begin_step(self, now_s: float, events: Sequence[Event]) -> None:
        before, before_s = self._frame, min(self._frame_s, now_s)
        gone = (event.vehicle for event in events if type(event) is Gone)
        self._gone = [self._numbers.pop(name) for name in gone if name in self._numbers]
        self._frame, self._frame_s = self._read_frame(), now_s
        self.ends_early_s = now_s - before_s  # the next step is likely to be as long
        self._longest_step_s = max(self._longest_step_s, now_s - before_s)

        numbers, rows_before, rows = np.intersect1d(before.numbers, self._frame.numbers, True, return_indices=True)
        start, end = before.places[rows_before], self._frame.places[rows]
        drove = np.abs(end - start) <= FASTEST_MPS * (now_s - before_s)
        keys, shares = self._find_changes(numbers[drove], start[drove], end[drove])
        order = np.lexsort((keys, shares))[::-1]
        keys, times_s = keys[order], np.minimum(before_s + shares[order] * (now_s - before_s), now_s)
        firsts, seconds = np.divmod(keys, 1 << _SHIFT)
        self._changes = list(zip(times_s.tolist(), firsts.tolist(), seconds.tolist(), strict=True))

    def play_until(self, time_s: float) -> None:
        changes, agenda, nodes, since_s = self._changes, self._agenda, self._nodes, self._since_s
        while changes and changes[-1][0] <= time_s:
            at_s, first, second = changes.pop()
            if agenda.next_s <= at_s:
                agenda.run_until(at_s)
            agenda.now_s = at_s
            one, other = nodes[first], nodes[second]
            if since_s[one].pop(other, None) is None:
                since_s[one][other] = since_s[other][one] = at_s
                listeners = self.on_begin
            else:
                del since_s[other][one]
                listeners = self.on_end
            for listener in listeners:
                listener(one, other)

    def end_step(self) -> None:
        """Newcomers get their nodes only now, as one may have the name of a vehicle that left during the step."""
        for number in self._gone:
            del self._since_s[self._nodes.pop(number)]
        for number, name in self._newcomers:
            node = self._nodes[number] = self.nodes.vehicle(name)
            self._since_s[node] = {}

    def _read_frame(self) -> _Frame:
        names, xy = self._traffic.positions()
        self._newcomers = [(next(self._next_number), name) for name in sorted(set(names) - self._numbers.keys())]
        self._numbers.update((name, number) for number, name in self._newcomers)
        numbers = np.fromiter(map(self._numbers.__getitem__, names), np.int64, len(names))
        order = np.argsort(numbers)
        places = xy[order, 0] + 1j * xy[order, 1]
        return _Frame(np.append(self._rsus.numbers, numbers[order]), np.append(self._rsus.places, places))

    def _find_changes(self, numbers: Ints, start: Places, end: Places) -> tuple[Ints, Floats]:
        """The key of each pair whose contact begins or ends, and the share of the step that has passed by then."""
        middle = (start + end) / 2
        leeway_m = float(np.abs(end - start).max(initial=0.0))
        one, other = _pairs_within(middle, self.range_m + leeway_m)
        keys = (numbers[one] << _SHIFT) + numbers[other]
        apart, apart_at_end = start[one] - start[other], end[one] - end[other]
        reach_m = np.full(len(keys), self.range_m)
        distance_m, distance_at_end_m = np.abs(apart), np.abs(apart_at_end)
        if self._sight:
            far = np.flatnonzero(np.maximum(distance_m, distance_at_end_m) > self.hidden_range_m)
            reach_m[far[~self._sight.in_sight(middle[one[far]], middle[other[far]])]] = self.hidden_range_m
        inside, inside_at_end = distance_m <= reach_m, distance_at_end_m <= reach_m

        # At the start of a step, vehicles come and go, and so does line of sight.
        if self._sight:
            at_once = np.setxor1d(self._open, keys[inside], assume_unique=True)
        else:  # the same, without sorting all pairs
            joins = ~np.isin(numbers, self._took_part)
            parting = self._contacts_of(np.setdiff1d(self._took_part, numbers, assume_unique=True))
            at_once = np.append(parting, keys[inside & (joins[one] | joins[other])])
        self._open, self._took_part = keys[inside_at_end], numbers
        rows = np.flatnonzero(~(inside & inside_at_end) & (distance_m <= reach_m + 2 * leeway_m))
        keys, inside, inside_at_end = keys[rows], inside[rows], inside_at_end[rows]
        enters, leaves = _crossings(apart[rows], apart_at_end[rows] - apart[rows], reach_m[rows])
        brushes = ~inside & ~inside_at_end & (enters > 0) & (enters < leaves) & (leaves < 1)
        begins, ends = (~inside & inside_at_end) | brushes, (inside & ~inside_at_end) | brushes
        shares = np.concatenate([np.zeros(len(at_once)), enters[begins], leaves[ends]])
        return np.concatenate([at_once, keys[begins], keys[ends]]), shares.clip(0, 1)

    def _contacts_of(self, numbers: Ints) -> Ints:
        """The keys of the open contacts of these radios."""
        ends = self._open.view(np.int32)  # both halves of each key
        return self._open[np.unique(np.flatnonzero(np.isin(ends, numbers, kind="sort")) // 2)]


def _pairs_within(places: Places, distance_m: float) -> tuple[Ints, Ints]:
    """The rows of all pairs so near, the lower first."""
    from scipy.spatial import cKDTree  # slow to import, and most runs never need it

    pairs = cKDTree(places.view(float).reshape(-1, 2)).query_pairs(distance_m, output_type="ndarray")
    if len(pairs) > MAX_PAIRS:
        raise InputError(f"Over {MAX_PAIRS:,} pairs of radios are in range at once. Lower --range or --penetration.")
    return pairs[:, 0].copy(), pairs[:, 1].copy()


def _crossings(apart: Places, change: Places, reach_m: Floats) -> tuple[Floats, Floats]:
    """Solves |apart + share · change| = reach for the share. Where the line misses the circle, both are equal."""
    change_m2 = np.maximum(np.abs(change) ** 2, 1e-30)
    nearest = -(apart * change.conj()).real / change_m2
    half = np.sqrt(np.maximum(0, nearest**2 - (np.abs(apart) ** 2 - reach_m**2) / change_m2))
    return nearest - half, nearest + half
