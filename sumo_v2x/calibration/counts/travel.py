"""Dwell and gap from the travel times or speeds that come with counts."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from itertools import pairwise

from sumo_v2x.calibration.counts.files import Count, Place
from sumo_v2x.calibration.counts.volumes import TurnGraph
from sumo_v2x.calibration.estimates import free_flow
from sumo_v2x.network.cells import CellGraph, Link
from sumo_v2x.network.itinerary import CellLayout

FREE_SLOWNESS = 1.15  # time beyond this multiple of that at the speed limit is spent in the queue at a road's end
QUEUE_M_PER_VEHICLE = 15.0  # twice a car's room: a queue at its longest is twice its mean


class TravelTimes:
    def __init__(
        self,
        counts: Iterable[Count],
        streets: TurnGraph,
        cells: CellGraph,
        layout: CellLayout,
        lanes: Mapping[str, int],
    ) -> None:
        self._lanes = lanes
        self._streets, self._cells, self._layout, self._roads = streets, cells, layout, streets.net.roads
        self._vehicles: dict[Place, float] = defaultdict(float)
        self._total_s: dict[Place, float] = defaultdict(float)
        self._period_s: dict[Place, float] = defaultdict(float)
        for count in counts:
            length_m = self._length_m(count.place)
            travel_s = count.travel_s or (length_m / count.speed_mps if count.speed_mps else None)
            if length_m and travel_s and count.vehicles:
                self._vehicles[count.place] += count.vehicles
                self._total_s[count.place] += count.vehicles * travel_s
                self._period_s[count.place] += count.end_s - count.begin_s

    def dwell_and_gap_s(self, link: Link) -> tuple[float | None, float | None]:
        """Each is None where a road that it needs has no time."""
        path, travel_s = self._cells.paths.get(link), self._travel_s(Place("link", *link))
        if path is None:
            return None, None
        if travel_s is not None:
            usual = free_flow(self._cells, link, 0.0)
            return usual.dwell_s * travel_s / path.drive_s, usual.gap_s * travel_s / path.drive_s
        bounds_m = self._layout.itinerary(path.roads).bounds_m
        gap_s = self._between_s(path.roads, bounds_m[1], bounds_m[2]) if self._timed(path.roads) else None
        total_s = weights = 0.0
        for approach, weight in self._approaches((path.roads[0],), 0.0):
            roads = approach + path.roads[1:]
            route = self._layout.itinerary(roads)
            visit = len(route.cells) - 2
            dwell_s = self._between_s(roads, *route.bounds_m[2 * visit : 2 * visit + 2])
            if dwell_s is not None:
                total_s, weights = total_s + weight * dwell_s, weights + weight
        return total_s / weights if weights else None, gap_s

    def _length_m(self, place: Place) -> float:
        if place.kind == "link" and place[1:] in self._cells.paths:
            return self._cells.paths[place[1:]].length_m
        return self._roads[place.first].length_m if place.kind == "edge" else 0.0

    def _travel_s(self, place: Place) -> float | None:
        return self._total_s[place] / self._vehicles[place] if place in self._vehicles else None

    def _timed(self, roads: Iterable[str]) -> bool:
        return all(Place("edge", name) in self._vehicles for name in roads)

    def _approaches(self, roads: tuple[str, ...], before_m: float) -> list[tuple[tuple[str, ...], float]]:
        """The timed ways into a cell that end with these roads, each with its share of their vehicles."""
        earlier = {
            turn.first: self._vehicles[Place("edge", turn.first)]
            for turn in self._streets.into[roads[0]]
            if self._timed([turn.first]) and turn.first not in roads
            if self._roads[turn.first].start != self._roads[roads[0]].end
        }
        if before_m >= self._cells.radius_m or not earlier:
            return [(roads, 1.0)] if before_m else []
        return [
            (longer, share * vehicles / sum(earlier.values()))
            for name, vehicles in earlier.items()
            for longer, share in self._approaches((name, *roads), before_m + max(self._roads[name].length_m, 10.0))
        ]

    def _between_s(self, roads: tuple[str, ...], from_m: float, to_m: float) -> float | None:
        route, total_s = self._layout.itinerary(roads), 0.0
        for name, (start_m, next_m) in zip(roads, pairwise([*route.road_start_m, route.length_m]), strict=True):
            part_m, travel_s = min(to_m, next_m) - max(from_m, start_m), self._travel_s(Place("edge", name))
            if part_m <= 0:
                continue
            if travel_s is None:
                return None
            road = self._roads[name]
            free_s = min(travel_s, FREE_SLOWNESS * road.length_m / max(road.speed_mps, 0.1))
            total_s += part_m * free_s / road.length_m
            place, delay_s, end_m = Place("edge", name), travel_s - free_s, start_m + road.length_m
            queued = delay_s * self._vehicles[place] / self._period_s[place]  # Little's law
            queue_m = min(road.length_m, QUEUE_M_PER_VEHICLE * (1 + queued / self._lanes.get(name, 1)))
            total_s += delay_s * max(0.0, min(to_m, end_m) - max(from_m, end_m - queue_m)) / queue_m
        return total_s
