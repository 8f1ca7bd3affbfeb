"""Finds the route that a vehicle drove from the places where it was seen."""

import heapq
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from sumo_v2x.model.parameters import Floats
from sumo_v2x.network.itinerary import CellLayout, Itinerary
from sumo_v2x.network.roads import RoadNet
from sumo_v2x.traffic.recording.fcd.lanes import UNKNOWN, Lanes
from sumo_v2x.traffic.recording.fcd.samples import Samples

CLOSED_ROAD_PENALTY = 3.0  # a bus lane or a footpath is rarely the way between two samples
DETOUR_M = 30.0
IMPOSSIBLE_SPEEDING = 2.0  # of the limit


class Drive(NamedTuple):
    way: Itinerary
    time_s: Floats
    along_m: Floats


class RouteFinder:
    def __init__(self, net: RoadNet, lanes: Lanes) -> None:
        self._net, self._names, self._layout = net, lanes.names, CellLayout(net, [])
        self._path = lru_cache(maxsize=65536)(self._quickest_path)

    def drives(self, samples: Samples) -> Iterator[Drive]:
        """One vehicle's samples in order give one drive, or more where no road joins two of them."""
        samples = samples[samples["road"] != UNKNOWN]
        if not len(samples):
            return
        stays = self._without_strays(np.split(samples, np.flatnonzero(np.diff(samples["road"])) + 1))
        route, indices, first = [self._names[stays[0]["road"][0]]], [0], 0
        for number in range(1, len(stays)):
            onward = self._between(stays[number - 1], stays[number])
            if onward is None:
                yield self._drive(route, stays[first:number], indices)
                route, indices, first = [self._names[stays[number]["road"][0]]], [0], number
            else:
                route += onward
                indices.append(len(route) - 1)
        yield self._drive(route, stays[first:], indices)

    def _drive(self, route: list[str], stays: list[Samples], indices: list[int]) -> Drive:
        if stays[-1]["onward"][-1] != UNKNOWN:
            route.append(self._names[stays[-1]["onward"][-1]])
        way = self._layout.itinerary(tuple(route))
        starts_m = np.array([*way.road_start_m, way.length_m])
        index = np.repeat(indices, [len(stay) for stay in stays])
        along_m = starts_m[index] + np.concatenate([stay["offset_m"] for stay in stays])
        along_m = np.maximum.accumulate(np.clip(along_m, starts_m[index], starts_m[index + 1]))
        return Drive(way, np.concatenate([stay["time_s"] for stay in stays]), along_m)

    def _without_strays(self, stays: list[Samples]) -> list[Samples]:
        """Drops roads that no vehicle could have fitted in: the oncoming lane, or a bridge overhead."""
        doubts = [self._doubt(stays, number) for number in range(len(stays))]
        while any(doubts):
            worst = int(np.argmax(doubts))  # goes first, since a stray puts its neighbours in doubt too
            del stays[worst], doubts[worst]
            doubts[worst - 1 : worst + 1] = self._doubt(stays, worst - 1), self._doubt(stays, worst)
        return stays

    def _doubt(self, stays: list[Samples], number: int) -> float:
        """The metres of impossible detour that a stay asks for, for each of its samples."""
        if not 0 < number < len(stays) - 1:
            return 0.0
        before, stay, after = stays[number - 1 : number + 2]
        if not (self._too_fast(before, stay) or self._too_fast(stay, after)):
            return 0.0
        detour_m = self._metres(before, stay) + self._metres(stay, after) - self._metres(before, after)
        return detour_m / len(stay) if detour_m > DETOUR_M else 0.0

    def _too_fast(self, stay: Samples, following: Samples) -> bool:
        roads = (self._names[stay["road"][-1]], *(self._between(stay, following) or ()))
        most_mps = IMPOSSIBLE_SPEEDING * max(self._net.roads[road].speed_mps for road in roads)
        return bool(self._metres(stay, following) > most_mps * (following["time_s"][0] - stay["time_s"][-1]))

    def _metres(self, stay: Samples, following: Samples) -> float:
        onward = self._between(stay, following)
        if onward is None:
            return np.inf
        passed = (self._names[stay["road"][-1]], *onward)[:-1]
        roads_m = sum(self._net.roads[road].length_m for road in passed)
        return float(roads_m + following["offset_m"][0] - stay["offset_m"][-1])

    def _between(self, stay: Samples, following: Samples) -> tuple[str, ...] | None:
        """The roads after that of one stay, up to that of the next."""
        start, end = self._names[stay["road"][-1]], self._names[following["road"][0]]
        if stay["onward"][-1] == UNKNOWN or start == end:
            return self._path(start, end)
        onward = self._names[stay["onward"][-1]]
        rest = self._path(onward, end)
        return None if rest is None else (onward, *rest)

    def _quickest_path(self, start: str, end: str) -> tuple[str, ...] | None:
        queue: list[tuple[float, str, tuple[str, ...]]] = [(0.0, start, ())]
        done = set()
        while queue:
            drive_s, name, path = heapq.heappop(queue)
            if name == end:
                return path
            if name in done:
                continue
            done.add(name)
            for onward, across_m in self._net.turns_m[name].items():
                road = self._net.roads[onward]
                metres = across_m + (0 if onward == end else road.length_m)
                more_s = metres / max(road.speed_mps, 0.1) * (1 if road.public else CLOSED_ROAD_PENALTY)
                heapq.heappush(queue, (drive_s + more_s, onward, (*path, onward)))
        return None
