"""The graph that the search runs on.

Under the paper model a state is an RSU and an arc a link. Under the calibrated model a hop's cost depends on the side
that the courier comes from, so each link is a state too, and an arc is a turn from one link into the next.
"""

from collections.abc import Sequence
from functools import lru_cache
from itertools import pairwise

import numpy as np

from sumo_v2x.calibration.estimates import LinkSet
from sumo_v2x.model.parameters import Ints


class Arcs:
    """The first states are the RSUs themselves (side unknown), and the first arcs their links, in the same order."""

    def __init__(self, links: LinkSet, by_side: bool) -> None:
        self.links, self.by_side = links, by_side
        rsu_count = len(links.rsus)
        self.state_rsu: Ints = np.arange(rsu_count)
        if by_side:
            self.state_rsu = np.concatenate((self.state_rsu, links.head))
        self.tail, self.link = links.leaving(self.state_rsu)
        self.head: Ints = rsu_count + self.link if by_side else links.head[self.link]
        self.first: Ints = np.searchsorted(self.tail, np.arange(len(self.state_rsu) + 1))
        self._first_link = self.first[:rsu_count][links.tail]
        # The search itself is plain Python, where lists are quicker than arrays.
        self.leaving: list[list[tuple[int, int, int]]] = [[] for _ in self.state_rsu]  # arc, state and RSU it leads to
        ends = zip(self.tail.tolist(), self.head.tolist(), self.state_rsu[self.head].tolist(), strict=True)
        for arc, (tail, head, rsu) in enumerate(ends):
            self.leaving[tail].append((arc, head, rsu))
        self.padded: Ints = np.full((max(1, *map(len, self.leaving)), len(self.leaving)), len(self.link))
        self.padded[np.arange(len(self.link)) - self.first[self.tail], self.tail] = np.arange(len(self.link))

    def state(self, rsu: str, previous: str | None) -> int:
        came_by = self.links.link_index.get((previous or "", rsu)) if self.by_side else None
        return self.links.rsu_index[rsu] if came_by is None else len(self.links.rsus) + came_by

    def arc(self, came_by: Ints, link: Ints) -> Ints:
        """The arcs into `link` for couriers that came by a link (or by none, -1)."""
        turn = self.first[len(self.links.rsus) + came_by] + link - self._first_link[link]
        return np.where(came_by < 0, link, turn)

    def along(self, start: int, route: Sequence[str]) -> list[int]:
        arcs = []
        for _, next_rsu in pairwise(route):
            target = self.links.rsu_index[next_rsu]
            arc, start = next((arc, state) for arc, state, rsu in self.leaving[start] if rsu == target)
            arcs.append(arc)
        return arcs

    def route(self, arcs: Sequence[int]) -> tuple[str, ...]:
        pairs = [self.links.pairs[link] for link in self.link[list(arcs)].tolist()]
        return (pairs[0][0], *(next_rsu for _, next_rsu in pairs))


@lru_cache(maxsize=8)
def arcs_of(links: LinkSet, by_side: bool) -> Arcs:
    return Arcs(links, by_side)
