"""The graph that routes are searched on.

Under the paper model a state is an RSU and an arc a link. Under the calibrated model a hop's cost depends on the
courier's approach, the link by which it came. So each link is a state too, and an arc is a turn from it into the next.
"""

from collections.abc import Sequence
from functools import cached_property, lru_cache
from itertools import pairwise

import numpy as np

from sumo_v2x.calibration.estimates import LinkSet
from sumo_v2x.calibration.visits import NONE
from sumo_v2x.model.parameters import Ints


class Arcs:
    """The first states are the RSUs themselves (approach unknown), and the first arcs their links, in that order.

    A state's arcs are numbered consecutively, in the order of its RSU's links.
    """

    def __init__(self, links: LinkSet, by_approach: bool) -> None:
        self.links, self.by_approach = links, by_approach
        rsu_count = len(links.rsus)
        self.state_rsu: Ints = np.arange(rsu_count)
        if by_approach:
            self.state_rsu = np.concatenate((self.state_rsu, links.head))
        self.tail, self.link = links.leaving(self.state_rsu)
        self.head: Ints = rsu_count + self.link if by_approach else links.head[self.link]
        self._first_arc: Ints = np.searchsorted(self.tail, np.arange(len(self.state_rsu) + 1))
        self._place_at_rsu: Ints = np.arange(len(links)) - self._first_arc[links.tail]  # of each link

    def state(self, rsu: str, previous: str | None) -> int:
        came_by = self.links.link_index.get((previous or "", rsu)) if self.by_approach else None
        return self.links.rsu_index[rsu] if came_by is None else len(self.links.rsus) + came_by

    def states_at(self, rsu: int) -> Ints:
        return np.flatnonzero(self.state_rsu == rsu)

    def links_from(self, rsu: int) -> range:
        return range(self._first_arc.item(rsu), self._first_arc.item(rsu + 1))

    def arc(self, state: int | Ints, link: int | Ints) -> Ints:
        """The arc from each state into a link that leaves its RSU."""
        return np.asarray(self._first_arc[state] + self._place_at_rsu[link])

    def turn(self, came_by: Ints, link: Ints) -> Ints:
        """The arc into each link for a courier that came by another, or by NONE."""
        return np.where(came_by == NONE, link, self.arc(len(self.links.rsus) + came_by, link))

    @cached_property
    def leaving(self) -> list[list[tuple[int, int, int]]]:
        """Each state's arcs, with the state and RSU that they lead to. A* is plain Python, where lists are quickest."""
        heads, head_rsus = self.head.tolist(), self.links.head[self.link].tolist()
        return [
            [(arc, heads[arc], head_rsus[arc]) for arc in range(first, end)]
            for first, end in pairwise(self._first_arc.tolist())
        ]

    def along(self, start: int, route: Sequence[str]) -> list[int]:
        arcs, state = [], start
        for pair in pairwise(route):
            arcs.append(self._first_arc.item(state) + self._place_at_rsu.item(self.links.link_index[pair]))
            state = self.head.item(arcs[-1])
        return arcs

    def route(self, arcs: Sequence[int]) -> tuple[str, ...]:
        pairs = [self.links.pairs[self.link.item(arc)] for arc in arcs]
        return (pairs[0][0], *(next_rsu for _, next_rsu in pairs))


@lru_cache(maxsize=8)
def arcs_of(links: LinkSet, by_approach: bool) -> Arcs:
    return Arcs(links, by_approach)
