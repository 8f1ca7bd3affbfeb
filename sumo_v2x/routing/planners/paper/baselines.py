"""The paper's two baselines, which choose a route by the map alone."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import lru_cache

from sumo_v2x.network.cells import Link
from sumo_v2x.network.roads import Point
from sumo_v2x.routing.planners.policy import Policy, Request
from sumo_v2x.routing.planners.problem import Plan

UNKNOWN_MM = 250_000  # a backhaul pair in a table that places no RSU


class ShortestPath(Policy):
    """The route of fewest metres."""

    name = "spr"

    def plan(self, request: Request) -> Plan | None:
        onward = _next_rsus(tuple(request.lengths_m.items()), request.destination)
        if request.rsu not in onward:
            return None
        route = [request.rsu]
        while route[-1] != request.destination:
            route.append(min(onward[route[-1]]))  # ties go by id, blind to the traffic
        return request.along(route)


@lru_cache(maxsize=256)
def _next_rsus(lengths_m: tuple[tuple[tuple[str, str], float], ...], destination: str) -> dict[str, list[str]]:
    """For each RSU that can reach the destination, the next RSUs of its shortest routes."""
    import networkx as nx

    backward = nx.DiGraph()
    backward.add_node(destination)
    for (rsu, next_rsu), length_m in lengths_m:
        # In whole millimetres, so that equal routes tie, and never 0.
        length_mm = UNKNOWN_MM if math.isnan(length_m) else round(length_m * 1000) + 1
        backward.add_edge(next_rsu, rsu, weight=length_mm)
    return dict(nx.dijkstra_predecessor_and_distance(backward, destination)[0])


class Gpsr(Policy):
    """Greedy forwarding by position, with perimeter mode round voids (Karp and Kung, 2000)."""

    name = "gpsr"

    def plan(self, request: Request) -> Plan | None:
        route = _gpsr_route(request.rsu, request.destination, tuple(request.links), tuple(request.positions.items()))
        return request.along(route) if route else None


@lru_cache(maxsize=256)
def _gpsr_route(source: str, destination: str, links: tuple[Link, ...], at: tuple[tuple[str, Point], ...]) -> list[str]:
    return _GpsrWalk(source, destination, links, dict(at)).route()


class _GpsrWalk:
    """One packet's walk, with its loops cut out.

    GPSR assumes a planar graph of two-way links, and a city has one-way streets and links that cross. So the walk
    takes no link twice and steps back from dead ends, which reaches the destination whenever a route exists.
    """

    def __init__(self, source: str, destination: str, links: Iterable[Link], positions: dict[str, Point]) -> None:
        self._source, self._destination, self._at = source, destination, positions
        self._unused: dict[str, list[str]] = defaultdict(list)
        for rsu, next_rsu in links:
            self._unused[rsu].append(next_rsu)
        self._stuck_at: str | None = None  # where perimeter mode began
        self._face_m = 0.0  # how far from the destination the present face was entered

    def route(self) -> list[str]:
        """Empty if there is none."""
        walk = [self._source]
        while walk and walk[-1] != self._destination:
            if self._unused[walk[-1]]:
                onward = self._choose(walk[-1], walk[-2] if len(walk) > 1 else None)
                self._unused[walk[-1]].remove(onward)
                walk.append(onward)
            else:
                walk.pop()
        return list(_without_loops(walk))

    def _to_go_m(self, rsu: str) -> float:
        return round(math.dist(self._at[rsu], self._at[self._destination]), 6)

    def _choose(self, rsu: str, previous: str | None) -> str:
        if self._destination in self._unused[rsu]:
            return self._destination
        if self._stuck_at is not None and self._to_go_m(rsu) < self._to_go_m(self._stuck_at):
            self._stuck_at = None
        if self._stuck_at is None:
            nearest = min(self._unused[rsu], key=lambda other: (self._to_go_m(other), other))
            if self._to_go_m(nearest) < self._to_go_m(rsu):
                return nearest
            self._stuck_at, self._face_m, previous = rsu, self._to_go_m(rsu), None
        onward = self._right_hand(rsu, previous or self._destination)
        while self._crossing_m(self._stuck_at, rsu, onward) < self._face_m - 1e-6:
            self._face_m = self._crossing_m(self._stuck_at, rsu, onward)
            onward = self._right_hand(rsu, onward)
        return onward

    def _right_hand(self, rsu: str, reference: str) -> str:
        """The first link anticlockwise from the line to `reference`."""
        x, y = self._at[rsu]

        def bearing(other: str) -> float:
            return math.atan2(self._at[other][1] - y, self._at[other][0] - x)

        def turn(other: str) -> float:
            """A link on the line itself comes last."""
            return (bearing(other) - bearing(reference) - 1e-9) % math.tau

        return min(self._unused[rsu], key=turn)

    def _crossing_m(self, origin: str, rsu: str, onward: str) -> float:
        """How far from the destination the link crosses the line from `origin` to it; inf if it does not."""
        start, end, a, b = (complex(*self._at[name]) for name in (origin, self._destination, rsu, onward))
        if start == end:
            return math.inf
        a, b = (a - start) / (end - start), (b - start) / (end - start)  # the line is now 0…1 on the real axis
        if a.imag * b.imag >= 0:
            return math.inf
        share = a.real + (b.real - a.real) * a.imag / (a.imag - b.imag)
        return (1 - share) * abs(end - start) if 0 < share < 1 else math.inf


def _without_loops(walk: list[str]) -> Iterator[str]:
    last = {rsu: place for place, rsu in enumerate(walk)}
    place = 0
    while place < len(walk):
        yield walk[place]
        place = last[walk[place]] + 1
