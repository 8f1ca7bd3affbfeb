"""GeOpps (Leontiadis and Mascolo, 2007): one copy, passed to the node whose planned route promises it soonest."""

import math

from sumo_v2x.delivery.bundles import Copy
from sumo_v2x.delivery.nodes import Node
from sumo_v2x.routing.router import Router

DRIVING_MPS = 10.0  # along a planned route
ONWARD_MPS = 2.5  # in a straight line from where the route leaves off, waiting for other vehicles included
FRESH_S = 2.0  # for which a score is kept


class GeOpps(Router):
    name = "geopps"

    def __init__(self) -> None:
        self._scores_s: dict[tuple[Node, Node | None], float] = {}  # by node and destination. None is any RSU
        self._targets: dict[Node, tuple[float, float]] = {}  # where the destinations were when first scored for
        self._stale_s = -math.inf

    def is_better(self, neighbour: Node, holder: Node, destination: Node) -> bool:
        return self.score_s(neighbour, destination) < self.score_s(holder, destination)

    def is_better_for_any_rsu(self, neighbour: Node, holder: Node) -> bool:
        return self._to_best_rsu_s(neighbour) < self._to_best_rsu_s(holder)

    def choose(self, copy: Copy, neighbours: list[Node]) -> Node | None:
        if copy.bundle.to_any_rsu:
            return min(neighbours, key=self._to_best_rsu_s)
        return min(neighbours, key=lambda node: self.score_s(node, copy.bundle.destination))

    def score_s(self, node: Node, destination: Node) -> float:
        """The time to the point of a node's route that is nearest the destination, plus the time from there."""
        now_s = self.now_s
        if now_s >= self._stale_s:
            self._scores_s, self._targets, self._stale_s = {}, {}, now_s + FRESH_S
        score_s = self._scores_s.get((node, destination))
        if score_s is None:
            if destination not in self._targets:
                self._targets[destination] = destination.position
            ahead_m, away_m = node.closest_approach(self._targets[destination])
            score_s = self._scores_s[node, destination] = ahead_m / DRIVING_MPS + away_m / ONWARD_MPS
        return score_s

    def _to_best_rsu_s(self, node: Node) -> float:
        if self.now_s >= self._stale_s or (node, None) not in self._scores_s:
            best_s = min(self.score_s(node, rsu) for rsu in self.surroundings.nodes.rsus.values())
            self._scores_s[node, None] = best_s
        return self._scores_s[node, None]
