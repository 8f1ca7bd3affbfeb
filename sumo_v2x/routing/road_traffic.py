"""How many vehicles use each road, how fast they go and where they turn, learnt from those that have been seen."""

import math
from bisect import bisect_right
from collections import defaultdict

from sumo_v2x.network.roads import RoadNet
from sumo_v2x.traffic.events import TrafficView

FREE_SHARE = 0.8  # of the speed limit, which stands in until vehicles have been seen on a road
FREE_WEIGHT = 5.0  # as so many sightings
MEMORY_S = 1800.0
AHEAD_M = 1000.0  # of a route that counts at once: a vehicle drives less than this between two surveys
CRAWL_MPS = 0.5  # even a jam moves


class RoadTraffic:
    """Counts each vehicle once for every road of its planned route. Older counts fade."""

    def __init__(self, net: RoadNet, traffic: TrafficView, begin_s: float) -> None:
        self._net, self._traffic = net, traffic
        self._faded_s, self._period_s = begin_s, 0.0
        self._counted_until: dict[str, tuple[tuple[str, ...], int]] = {}
        self.vehicles: dict[str, float] = defaultdict(float)  # by road, as are the next three
        self.turns: dict[str, dict[str, float]] = defaultdict(lambda: defaultdict(float))
        self._sightings: dict[str, float] = defaultdict(float)
        self._speed_sum_mps: dict[str, float] = defaultdict(float)

    def survey(self) -> None:
        """Looks at every vehicle now on the road, and at its route ahead."""
        counted = {}
        for name in self._traffic.positions().vehicles:
            journey = self._traffic.journey(name)
            if journey is None:
                continue
            roads, starts_m = journey.itinerary.roads, journey.itinerary.road_start_m
            here = max(0, bisect_right(starts_m, journey.along_m) - 1)
            self._sightings[roads[here]] += 1
            self._speed_sum_mps[roads[here]] += max(0.0, journey.speed_mps)
            known_roads, first = self._counted_until.get(name, (roads, 0))
            if known_roads is not roads and known_roads[:first] != roads[:first]:  # it has a new route
                first = here
            last = max(first, bisect_right(starts_m, journey.along_m + AHEAD_M))
            for index in range(first, last):
                self.vehicles[roads[index]] += 1
                if index + 1 < len(roads):
                    self.turns[roads[index]][roads[index + 1]] += 1
            counted[name] = roads, last
        self._counted_until = counted

    def fade(self, now_s: float) -> None:
        """Brings the counts up to this time."""
        elapsed_s, self._faded_s = now_s - self._faded_s, now_s
        kept = math.exp(-elapsed_s / MEMORY_S)
        self._period_s = (self._period_s + elapsed_s) * kept
        for counts in (self.vehicles, self._sightings, self._speed_sum_mps, *self.turns.values()):
            for road in counts:
                counts[road] *= kept

    def flow_per_s(self, road: str) -> float:
        return self.vehicles.get(road, 0.0) / max(self._period_s, 1.0)

    def speed_mps(self, road: str) -> float:
        free_mps = FREE_SHARE * self._net.roads[road].speed_mps
        total_mps = self._speed_sum_mps.get(road, 0.0) + FREE_WEIGHT * free_mps
        return max(CRAWL_MPS, total_mps / (self._sightings.get(road, 0.0) + FREE_WEIGHT))
