"""What can be known of where trips end. TraCI does not tell a vehicle's arrivalPos, so it is learnt from the past."""

import math

from sumo_v2x.network.itinerary import Itinerary

EARLY_SHARE = 0.1  # of trips: a few buses that end at a stop do not make every car suspect
CHOOSY_FOR_S = 300.0  # after a vehicle that was sure to drive the whole link


class TripEnds:
    def __init__(self) -> None:
        self.often_early = False  # on the last road, rather than at its end
        self._ended = self._early = 0
        self._last_sure_s: dict[tuple[str, str], float] = {}

    def note(self, early: bool) -> None:
        self._ended += 1
        self._early += early
        self.often_early = self._early > EARLY_SHARE * self._ended

    def safe_until_m(self, route: Itinerary) -> float:
        return route.road_start_m[-1] if self.often_early else route.length_m

    def bound_for(self, route: Itinerary, index: int, now_s: float) -> str | None:
        """The cell after that one. A vehicle that may stop short of it counts only on links that have no better."""
        next_cell = route.cell_after(index)
        if next_cell is None or not self.often_early or index < 0:
            return next_cell
        link = route.cells[index], next_cell
        if route.bounds_m[2 * index + 2] <= self.safe_until_m(route):
            self._last_sure_s[link] = now_s
        elif now_s - self._last_sure_s.get(link, -math.inf) < CHOOSY_FOR_S:
            return None
        return next_cell
