"""GeOpps (Leontiadis and Mascolo, 2007): one copy, passed to the node whose planned route promises it soonest."""

import math
from itertools import pairwise

from sumo_v2x.delivery.bundles import Copy
from sumo_v2x.delivery.nodes import Node
from sumo_v2x.routing.router import Router

DRIVING_MPS = 10.0  # along a planned route
ONWARD_MPS = 2.5  # in a straight line from where the route leaves off, waiting for other vehicles included
FRESH_S = 2.0  # for which a score is kept


class GeOpps(Router):
    name = "geopps"

    def __init__(self) -> None:
        self._scores_s: dict[tuple[Node, Node], float] = {}
        self._stale_s = -math.inf

    def is_better(self, neighbour: Node, holder: Node, destination: Node) -> bool:
        return self.score_s(neighbour, destination) < self.score_s(holder, destination)

    def choose(self, copy: Copy, neighbours: list[Node]) -> Node | None:
        return min(neighbours, key=lambda node: self.score_s(node, copy.bundle.destination))

    def score_s(self, node: Node, destination: Node) -> float:
        if self.now_s >= self._stale_s:
            self._scores_s, self._stale_s = {}, self.now_s + FRESH_S
        if (node, destination) not in self._scores_s:
            self._scores_s[node, destination] = delivery_time_s(node.route, destination.position)
        return self._scores_s[node, destination]


def delivery_time_s(route: list[tuple[float, float]], destination: tuple[float, float]) -> float:
    """The time to the point of a route that is nearest the destination, plus the time from there."""
    points = [complex(x - destination[0], y - destination[1]) for x, y in route]  # as seen from the destination
    nearest_m, to_nearest_m, driven_m = abs(points[0]), 0.0, 0.0
    for start, end in pairwise(points):
        length_m = abs(end - start)
        if length_m and abs(start) - length_m < nearest_m:
            share = min(1.0, max(0.0, (start / (start - end)).real))
            distance_m = abs(start + share * (end - start))
            if distance_m < nearest_m - 1e-6:
                nearest_m, to_nearest_m = distance_m, driven_m + share * length_m
        driven_m += length_m
    return to_nearest_m / DRIVING_MPS + nearest_m / ONWARD_MPS
