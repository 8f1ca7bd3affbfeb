"""Things that are due between traffic events. SUMO owns the clock; this only orders what happens within a step."""

import heapq
import itertools
import math
from collections.abc import Callable


class Agenda:
    def __init__(self, now_s: float) -> None:
        self.now_s = now_s
        self.next_s = math.inf
        self._queue: list[tuple[float, int, Callable[[], None]]] = [(math.inf, -1, lambda: None)]
        self._order = itertools.count()

    def at(self, time_s: float, action: Callable[[], None]) -> None:
        heapq.heappush(self._queue, (max(time_s, self.now_s), next(self._order), action))
        self.next_s = self._queue[0][0]

    def run_next(self) -> None:
        self.now_s, _, action = heapq.heappop(self._queue)
        self.next_s = self._queue[0][0]
        action()

    def run_until(self, time_s: float) -> None:
        while self.next_s <= time_s:
            self.run_next()
        self.now_s = time_s
