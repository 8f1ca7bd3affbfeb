"""Vehicles' planned routes as lines that follow the roads' shapes. All routers share what is worked out here."""

import math
from bisect import bisect_right
from collections.abc import Callable
from functools import cache, lru_cache, partial
from typing import NamedTuple

from sumo_v2x.network.roads import Point, RoadNet, RoadShape
from sumo_v2x.traffic.events import Journey

POINTS_KEPT = 64  # for so many points, each road's nearest place is remembered


class _Nearest(NamedTuple):
    away_m: float  # to a millimetre, so that the first of two equally near places wins
    along_m: float


def road_index(journey: Journey) -> int:
    """Which road of its route a vehicle is on, or has just left for a junction."""
    return max(0, bisect_right(journey.itinerary.road_start_m, journey.along_m) - 1)


class Routes:
    def __init__(self, net: RoadNet) -> None:
        self._net = net
        self._line = cache(self._line_of)
        self._nearest_by_road = lru_cache(POINTS_KEPT)(self._finder_for)

    def points_ahead(self, journey: Journey) -> list[Point]:
        index, route = road_index(journey), journey.itinerary
        line = self._line(route.roads[index])
        passed = bisect_right(line.along_m, journey.along_m - route.road_start_m[index])
        points = list(line.points[passed:])
        for road in route.roads[index + 1 :]:
            points += self._line(road).points[1:]
        return points

    def closest_approach(self, journey: Journey, point: Point) -> tuple[float, float]:
        """The metres up to the first place ahead that is nearest the point, and those from there to the point."""
        index, route, nearest_on = road_index(journey), journey.itinerary, self._nearest_by_road(point)
        driven_m = journey.along_m - route.road_start_m[index]
        places = list(map(nearest_on, route.roads[index:]))
        if places[0].along_m < driven_m:
            places[0] = self._nearest(point, route.roads[index], driven_m)
        aways_m = [place.away_m for place in places]
        best = aways_m.index(min(aways_m))
        along_m = route.road_start_m[index + best] + places[best].along_m
        return max(0.0, along_m - journey.along_m), aways_m[best]

    def _line_of(self, road: str) -> RoadShape:
        """A road's shape, drawn on to the middle of its junctions."""
        shape, ends, junctions = self._net.shape(road), self._net.roads[road], self._net.junctions
        points = (junctions[ends.start], *shape.points, junctions[ends.end])
        return RoadShape(points, (0.0, *shape.along_m, shape.along_m[-1]))

    def _finder_for(self, point: Point) -> Callable[[str], _Nearest]:
        return cache(partial(self._nearest, point))

    def _nearest(self, point: Point, road: str, from_m: float = 0.0) -> _Nearest:
        """The place on a road that is nearest the point, at least `from_m` along it."""
        points, along_m = self._line(road)
        target = complex(*point)
        from_m = min(from_m, along_m[-1])
        best = _Nearest(math.inf, from_m)
        for piece in range(len(points) - 1):
            start_m, end_m = along_m[piece], along_m[piece + 1]
            if end_m < from_m:
                continue
            start, end = complex(*points[piece]), complex(*points[piece + 1])
            least_share = (from_m - start_m) / (end_m - start_m) if start_m < from_m else 0.0
            share = ((target - start) / (end - start)).real if end != start else 0.0
            share = min(1.0, max(least_share, share))
            away_m = round(abs(start + share * (end - start) - target), 3)
            if away_m < best.away_m:
                best = _Nearest(away_m, start_m + share * (end_m - start_m))
        return best
