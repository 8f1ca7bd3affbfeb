"""The graph that the search runs on.

Under the paper model a state is an RSU and an arc a link. Under the calibrated model a hop's cost depends on the side
that the courier comes from, so each link is a state too, and an arc is a turn from one link into the next.
"""

from collections.abc import Sequence
from functools import cached_property, lru_cache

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
        self.head_rsu: list[int] = self.state_rsu[self.head].tolist()
        ends = zip(self.tail.tolist(), self.head.tolist(), self.head_rsu, strict=True)
        for arc, (tail, head, rsu) in enumerate(ends):
            self.leaving[tail].append((arc, head, rsu))
        # Row k has each state's k-th arc, or one past the last arc where it has fewer.
        self.padded: Ints = np.full((max(1, *map(len, self.leaving)), len(self.leaving)), len(self.link))
        self.padded[np.arange(len(self.link)) - self.first[self.tail], self.tail] = np.arange(len(self.link))
        self.padded_head: Ints = np.append(self.head, 0)[self.padded]

    def state(self, rsu: str, previous: str | None) -> int:
        came_by = self.links.link_index.get((previous or "", rsu)) if self.by_side else None
        return self.links.rsu_index[rsu] if came_by is None else len(self.links.rsus) + came_by

    def arc(self, came_by: Ints, link: Ints) -> Ints:
        """The arcs into `link` for couriers that came by a link (or by none, -1)."""
        turn = self.first[len(self.links.rsus) + came_by] + link - self._first_link[link]
        return np.where(came_by < 0, link, turn)

    @cached_property
    def _toward(self) -> dict[tuple[int, str], tuple[int, int]]:
        """From a state and the next RSU, to the arc and the state that it leads to."""
        names = self.links.rsus
        return {(tail, names[rsu]): (arc, head) for tail, arcs in enumerate(self.leaving) for arc, head, rsu in arcs}

    def along(self, start: int, route: Sequence[str]) -> list[int]:
        arcs = []
        for next_rsu in route[1:]:
            arc, start = self._toward[start, next_rsu]
            arcs.append(arc)
        return arcs

    def route(self, arcs: Sequence[int]) -> tuple[str, ...]:
        names = self.links.rsus
        return (self.links.pairs[self.link[arcs[0]]][0], *[names[self.head_rsu[arc]] for arc in arcs])


@lru_cache(maxsize=8)
def arcs_of(links: LinkSet, by_side: bool) -> Arcs:
    return Arcs(links, by_side)
