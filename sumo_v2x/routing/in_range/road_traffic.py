"""How many vehicles use each road, how fast they go and where they turn, learnt from those that have been seen."""

import math
from bisect import bisect_right
from collections import Counter, defaultdict
from itertools import pairwise

from sumo_v2x.delivery.routes import road_index
from sumo_v2x.network.roads import RoadNet
from sumo_v2x.traffic.events import Journey, TrafficView

FREE_SHARE = 0.8  # of the speed limit, which stands in until vehicles have been seen on a road
FREE_SIGHTINGS = 5.0  # that speed counts as much as so many sightings
CRAWL_MPS = 0.5  # even a jam moves
MEMORY_S = 1800.0
AHEAD_M = 1000.0  # of a route that counts at once: a vehicle drives less than this between two surveys
AHEAD_S = 100.0  # about as long as it takes to drive that
PARKED_AFTER_S = 90.0  # longer than a red light
STANDING_MPS = 0.1

Place = tuple[str, float]  # a road, and metres along it


class RoadTraffic:
    """Counts each vehicle once for every road of its planned route. Older counts fade."""

    def __init__(self, net: RoadNet, traffic: TrafficView, begin_s: float) -> None:
        self._net, self._traffic = net, traffic
        self._faded_s, self._period_s = begin_s, 0.0
        self.vehicles: dict[str, float] = defaultdict(float)  # by road
        self.turns: dict[tuple[str, str], float] = defaultdict(float)  # by road and next road
        self.parked: list[Place] = []
        self._sightings: dict[str, float] = defaultdict(float)
        self._speed_sum_mps: dict[str, float] = defaultdict(float)
        # By vehicle: its route and how many roads of it are counted, and where and since when it stands.
        self._counted: dict[str, tuple[tuple[str, ...], int]] = {}
        self._stops: dict[str, tuple[float, float]] = {}

    def survey(self, now_s: float) -> int:
        """Looks at every vehicle now on the road, and at its route ahead. Returns how many there are."""
        names = self._traffic.positions().vehicles
        self._counted = {name: self._counted[name] for name in names if name in self._counted}
        self._stops = {name: self._stops[name] for name in names if name in self._stops}
        self.parked = []
        roads_seen: list[str] = []
        turns_seen: list[tuple[str, str]] = []
        for name in names:
            journey = self._traffic.journey(name)
            if journey is None:
                continue
            roads, here = journey.itinerary.roads, road_index(journey)
            if self.stood_s(name, journey, now_s) >= PARKED_AFTER_S:
                self.parked.append((roads[here], journey.along_m - journey.itinerary.road_start_m[here]))
                continue
            self._sightings[roads[here]] += 1
            self._speed_sum_mps[roads[here]] += max(0.0, journey.speed_mps)
            counted_roads, first = self._counted.get(name, (roads, 0))
            if counted_roads is not roads and counted_roads[:first] != roads[:first]:  # it has a new route
                first = here
            last = max(first, bisect_right(journey.itinerary.road_start_m, journey.along_m + AHEAD_M))
            roads_seen += roads[first:last]
            turns_seen += pairwise(roads[first : last + 1])
            self._counted[name] = roads, last
        for road, vehicles in Counter(roads_seen).items():
            self.vehicles[road] += vehicles
        for turn, vehicles in Counter(turns_seen).items():
            self.turns[turn] += vehicles
        return len(names)

    def stood_s(self, vehicle: str, journey: Journey, now_s: float) -> float:
        """How long a vehicle has been seen to stand where it is."""
        if journey.speed_mps > STANDING_MPS:
            return 0.0
        along_m, since_s = self._stops.get(vehicle, (math.inf, now_s))
        if abs(journey.along_m - along_m) > 1.0:
            self._stops[vehicle] = journey.along_m, now_s
            return 0.0
        return now_s - since_s

    def fade(self, now_s: float) -> None:
        """Brings the counts up to this time."""
        elapsed_s, self._faded_s = now_s - self._faded_s, now_s
        kept = math.exp(-elapsed_s / MEMORY_S)
        self._period_s = (self._period_s + elapsed_s) * kept
        for counts in (self.vehicles, self._sightings, self._speed_sum_mps):
            for road in counts:
                counts[road] *= kept
        for turn in self.turns:
            self.turns[turn] *= kept

    def flow_per_s(self, road: str) -> float:
        """The counts include the vehicles that have yet to come."""
        return self.vehicles[road] / (self._period_s + AHEAD_S)

    def speed_mps(self, road: str) -> float:
        free_mps = FREE_SHARE * self._net.roads[road].speed_mps
        total_mps = self._speed_sum_mps[road] + FREE_SIGHTINGS * free_mps
        return max(CRAWL_MPS, total_mps / (self._sightings[road] + FREE_SIGHTINGS))
