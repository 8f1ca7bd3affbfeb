"""Where the radios have been in the latest steps, as arrays. It gives each node its number."""

import random
from collections.abc import Callable, Sequence
from itertools import count, repeat

import numpy as np

from sumo_v2x.delivery.kernels import STEPS_KEPT, Track
from sumo_v2x.delivery.nodes import UNPLACED, Node, Nodes
from sumo_v2x.traffic.events import Event, Gone

NOWHERE = complex(np.nan, np.nan)


class Motion:
    """The RSUs have the numbers from 1. A vehicle gets that of one that has left, or else a new one."""

    def __init__(self, nodes: Nodes, seed: int) -> None:
        self._nodes = nodes
        # RSUs draw their ranks, as their names often lead across a grid.
        rsus = random.Random(seed).sample(list(nodes.rsus.values()), len(nodes.rsus))
        for number, rsu in enumerate(rsus, 1):
            rsu.number = number
        self.node_of: dict[int, Node] = {rsu.number: rsu for rsu in rsus}
        places = np.full((STEPS_KEPT, len(rsus) + 1), NOWHERE)
        places[0, 1:] = self._rsu_places = [complex(*rsu.position) for rsu in rsus]
        self.track = Track(places, np.full(STEPS_KEPT, nodes.agenda.now_s), np.arange(len(rsus) + 1), len(rsus))
        self.step = 0
        self.newcomers: list[Node] = []  # the vehicles that were first seen at the end of the latest step
        self.on_growth: list[Callable[[int], None]] = []  # told the new size
        self._numbers: dict[str, int] = {}  # of the vehicles, by name
        self._free: list[int] = []
        self.gone: list[int] = []  # the numbers of those that left in it
        self._unnamed: dict[int, str] = {}
        self._next_rank = count(len(rsus) + 1)

    @property
    def size(self) -> int:
        """All numbers are below this. It grows with the traffic."""
        return len(self.track.ranks)

    @property
    def start_s(self) -> float:
        """When the latest step began."""
        return float(self.track.times_s.item((self.step - 1) % STEPS_KEPT))

    @property
    def end_s(self) -> float:
        return float(self.track.times_s.item(self.step % STEPS_KEPT))

    def begin_step(self, now_s: float, events: Sequence[Event]) -> None:
        """Notes where the radios are at the end of the step."""
        for number in self.gone:  # its place was empty for a step, so no track leads from one vehicle to the next
            self.node_of.pop(number).number = UNPLACED
            self._free.append(number)
        gone = (event.vehicle for event in events if type(event) is Gone)
        self.gone = [self._numbers.pop(name) for name in gone if name in self._numbers]

        names, xy = self._nodes.traffic.positions()
        numbers = np.fromiter(map(self._numbers.get, names, repeat(UNPLACED)), np.int64, len(names))
        for row in sorted(np.flatnonzero(numbers == UNPLACED).tolist(), key=names.__getitem__):
            numbers[row] = self._admit(names[row])
        self.step += 1
        places = self.track.places[self.step % STEPS_KEPT]
        places.fill(NOWHERE)
        places[1 : self.track.rsus + 1] = self._rsu_places
        places.real[numbers], places.imag[numbers] = xy[:, 0], xy[:, 1]
        self.track.times_s[self.step % STEPS_KEPT] = now_s

    def end_step(self) -> None:
        """Newcomers get their nodes only now, as one may have the name of a vehicle that left during the step."""
        self.newcomers = [self._nodes.vehicle(name) for name in self._unnamed.values()]
        for number, node in zip(self._unnamed, self.newcomers, strict=True):
            self.node_of[number], node.number = node, number
        self._unnamed.clear()

    def _admit(self, name: str) -> int:
        if not self._free:
            self._grow()
        number = self._numbers[name] = self._free.pop()
        self._unnamed[number] = name
        self.track.ranks[number] = next(self._next_rank)
        return number

    def _grow(self) -> None:
        size, more = self.size, 64 + self.size // 3
        places = np.pad(self.track.places, ((0, 0), (0, more)), constant_values=NOWHERE)
        self.track = self.track._replace(places=places, ranks=np.pad(self.track.ranks, (0, more)))
        self._free += reversed(range(size, size + more))
        for listener in self.on_growth:
            listener(self.size)
