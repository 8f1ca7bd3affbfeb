"""PRoPHET (Lindgren, Doria and Schelén, 2003): copy to a neighbour that is likelier to meet the destination."""

import numpy as np

from sumo_v2x.base.errors import InputError
from sumo_v2x.delivery.bundles import Copy
from sumo_v2x.delivery.nodes import Node
from sumo_v2x.routing.router import Router

ON_MEETING = 0.75
TRANSITIVITY = 0.25
AGEING, AGEING_S = 0.98, 30.0
AGE_EVERY_S = 1.0
MAX_NODES = 10_000  # at once. Their table takes 800 MB


class Prophet(Router):
    name = "prophet"
    keeps_copy = True

    def __init__(self) -> None:
        self._p = np.zeros((0, 0))  # P(a, b), the delivery predictability
        self._rows: dict[Node, int] = {}
        self._rsu_rows = np.zeros(0, np.int64)
        self._free_rows: list[int] = []
        self._aged_s = 0.0

    def on_contact(self, one: Node, other: Node) -> None:
        if self.now_s >= self._aged_s + AGE_EVERY_S:
            self._p *= AGEING ** ((self.now_s - self._aged_s) / AGEING_S)
            self._aged_s = self.now_s
        first, second = self._row(one), self._row(other)
        for a, b in (first, second), (second, first):
            own = self._p[a]
            own[b] += (1 - own[b]) * ON_MEETING
            own += (1 - own) * self._p[b] * (own[b] * TRANSITIVITY)
            own[a] = 0

    def on_gone(self, vehicle: Node) -> None:
        if vehicle in self._rows:
            row = self._rows.pop(vehicle)
            self._p[row] = self._p[:, row] = 0
            self._free_rows.append(row)

    def predictability(self, node: Node, destination: Node) -> float:
        rows = self._rows
        return self._p.item(rows[node], rows[destination]) if node in rows and destination in rows else 0.0

    def is_better(self, neighbour: Node, holder: Node, destination: Node) -> bool:
        return self.predictability(neighbour, destination) > self.predictability(holder, destination)

    def is_better_for_any_rsu(self, neighbour: Node, holder: Node) -> bool:
        return self._to_likeliest_rsu(neighbour) > self._to_likeliest_rsu(holder)

    def choose(self, copy: Copy, neighbours: list[Node]) -> Node | None:
        if copy.bundle.to_any_rsu:
            return max(neighbours, key=self._to_likeliest_rsu)
        return max(neighbours, key=lambda node: self.predictability(node, copy.bundle.destination))

    def _to_likeliest_rsu(self, node: Node) -> float:
        return max(self._p[self._rows[node]].take(self._rsu_rows).tolist(), default=0.0) if node in self._rows else 0.0

    def _row(self, node: Node) -> int:
        if node not in self._rows:
            if not self._free_rows:
                self._grow()
            self._rows[node] = self._free_rows.pop()
            if node.is_rsu:
                self._rsu_rows = np.append(self._rsu_rows, self._rows[node])
        return self._rows[node]

    def _grow(self) -> None:
        size, more = len(self._p), 100
        if size >= MAX_NODES:
            raise InputError(f"prophet handles at most {MAX_NODES:,} radios at once. Lower --penetration.")
        self._p = np.pad(self._p, (0, more))
        self._free_rows += range(size, size + more)
