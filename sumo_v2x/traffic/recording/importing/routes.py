"""Finds the route that a vehicle drove from the roads on which SUMO says that it was."""

import heapq
from collections.abc import Iterator
from functools import lru_cache

import numpy as np

from sumo_v2x.network.itinerary import CellLayout
from sumo_v2x.network.roads import RoadNet
from sumo_v2x.traffic.recording.importing.drives import FASTEST_MPS, Pace, SeenDrive
from sumo_v2x.traffic.recording.importing.lanes import UNKNOWN, Lanes
from sumo_v2x.traffic.recording.importing.samples import Samples
from sumo_v2x.traffic.tracker import MESO_LAG_M

CLOSED_ROAD_PENALTY = 3.0  # a bus lane or a footpath is rarely the way between two samples
DETOUR_M = 30.0
IMPOSSIBLE_SPEEDING = 2.0  # of the limit
HALTED_MPS = 0.1  # SUMO's measure of waiting


class RouteFinder:
    """SUMO teleports a vehicle that has waited for `teleport_after_s`. `by_segments` is for mesoscopic positions."""

    def __init__(self, net: RoadNet, lanes: Lanes, teleport_after_s: float, by_segments: bool) -> None:
        self._net, self._names, self._layout = net, lanes.names, CellLayout(net, [])
        self._teleport_after_s, self._by_segments = teleport_after_s, by_segments
        self._path = lru_cache(maxsize=65536)(self._quickest_path)
        self.broken = 0  # trips

    def drives(self, samples: Samples, pace: Pace) -> Iterator[SeenDrive]:
        """One id's samples in order give a drive for each trip, and more where no road joins two of them."""
        placed = samples["road"] != UNKNOWN
        if not placed.any():
            return
        gaps_so_far = np.cumsum(np.diff(samples["time_s"], prepend=-np.inf) > pace.gap_s(simulated=True))
        samples, gaps = samples[placed], np.diff(gaps_so_far[placed]) > 0
        time_s = samples["time_s"]
        x = np.where(samples["onward"] == UNKNOWN, samples["x"], np.nan)  # a mesoscopic junction has no true position
        leaps = np.hypot(np.diff(x), np.diff(samples["y"])) > FASTEST_MPS * np.diff(time_s) + 2 * MESO_LAG_M
        starts, teleports = [], []
        for after in np.flatnonzero(gaps | leaps) + 1:
            if not self._is_teleport(samples[:after], samples[after:], pace):
                starts.append(after)  # the id is used again, or the vehicle left the area that was written
            elif gaps[after - 1]:
                teleports.append((time_s[after - 1], time_s[after]))
        for trip in np.split(samples, starts):
            for drive in self._drives_of(self._at_segment_starts(trip) if self._by_segments else trip):
                if self._by_segments:
                    _time_leaps(drive, pace)
                first_s, last_s = drive.samples["time_s"][[0, -1]]
                yield drive._replace(teleports=tuple(gap for gap in teleports if first_s <= gap[0] < last_s))

    def _is_teleport(self, before: Samples, after: Samples, pace: Pace) -> bool:
        """A teleport follows a long wait, and moves the vehicle on along roads, at about their speed."""
        time_s = before["time_s"]
        moved = (np.diff(before["road"]) != 0) | (abs(np.diff(before["offset_m"])) > HALTED_MPS * np.diff(time_s))
        waited_s = time_s[-1] - time_s[1:][moved].max(initial=time_s[0])
        onward = self._between(before, after)
        if onward is None or not waited_s or waited_s < self._teleport_after_s - 2 * pace.interval_s:
            return False
        passing_s = sum(
            road.length_m / max(road.speed_mps, 1.0) for road in map(self._net.roads.__getitem__, onward[:-1])
        )
        return bool(passing_s <= IMPOSSIBLE_SPEEDING * (after["time_s"][0] - time_s[-1]))

    def _at_segment_starts(self, trip: Samples) -> Samples:
        """A mesoscopic position is right only at the moment when it leaps to the next segment."""
        leaps = np.append(True, (np.diff(trip["road"]) != 0) | (np.diff(trip["offset_m"]) != 0))
        kept, end = trip.compress(leaps), trip[-1:].copy()
        if not leaps[-1]:
            road_m = self._net.roads[self._names[end["road"][0]]].length_m
            end["offset_m"] = np.clip(road_m, end["offset_m"], end["offset_m"] + MESO_LAG_M)
            kept = np.concatenate([kept, end])
        for quantity in ("x", "y", "angle"):
            kept[quantity] = np.nan
        return kept

    def _drives_of(self, trip: Samples) -> Iterator[SeenDrive]:
        stays = self._without_strays(np.split(trip, np.flatnonzero(np.diff(trip["road"])) + 1))
        route, indices, first = [self._names[stays[0]["road"][0]]], [0], 0
        for number in range(1, len(stays)):
            onward = self._between(stays[number - 1], stays[number])
            if onward is None:
                self.broken += not first
                yield self._drive(route, stays[first:number], indices)
                route, indices, first = [self._names[stays[number]["road"][0]]], [0], number
            else:
                route += onward
                indices.append(len(route) - 1)
        yield self._drive(route, stays[first:], indices)

    def _drive(self, route: list[str], stays: list[Samples], indices: list[int]) -> SeenDrive:
        if stays[-1]["onward"][-1] != UNKNOWN:
            route.append(self._names[stays[-1]["onward"][-1]])
        way, samples = self._layout.itinerary(tuple(route)), np.concatenate(stays)
        starts_m = np.array([*way.road_start_m, way.length_m])
        index = np.repeat(indices, [len(stay) for stay in stays])
        along_m = np.clip(starts_m[index] + samples["offset_m"], starts_m[index], starts_m[index + 1])
        return SeenDrive(way, samples, np.maximum.accumulate(along_m))

    def _without_strays(self, stays: list[Samples]) -> list[Samples]:
        """Drops roads that no vehicle could have fitted in: above all the oncoming lane, in overtaking."""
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


def _time_leaps(drive: SeenDrive, pace: Pace) -> None:
    """A mesoscopic leap shows only at the next sample. The speed tells how much earlier it came."""
    time_s, speed_mps = drive.samples["time_s"], drive.samples["speed_mps"]
    for before, metres in enumerate(np.diff(drive.along_m)):
        if metres > 0 and speed_mps[before] > 0:
            seen_s, due_s = time_s[before + 1], time_s[before] + metres / speed_mps[before]
            time_s[before + 1] = min(seen_s, max(due_s, seen_s - 0.99 * pace.interval_s))
    speed_mps[:] = np.nan  # which the even drive between leaps now gives
