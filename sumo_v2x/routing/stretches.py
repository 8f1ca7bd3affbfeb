"""For `opportunistic` under `--link range`: the expected time to the destination from every stretch of road.

A bundle on a stretch either rides on, or jumps to the best vehicle or RSU that happens to be in range. Each stretch in
range holds a vehicle by chance, as often as its traffic suggests. The values are the fixed point of that choice.
"""

import math
from bisect import bisect_right
from collections.abc import Iterable
from functools import cache

import numpy as np

from sumo_v2x.model.parameters import Floats, Ints, RadioParameters
from sumo_v2x.network.cells import CellGraph
from sumo_v2x.network.roads import RoadNet
from sumo_v2x.routing.road_traffic import RoadTraffic
from sumo_v2x.traffic.events import Journey

LOST_S = 1800.0  # what it costs when a trip ends with the bundle aboard
LOOK_AHEAD_M = 800.0  # along a vehicle's own route; beyond, it counts as any vehicle
STRETCH_SHARE = 0.4  # of the range: the length of a stretch
REACH_SHARE = 0.85  # of the range: how near the middles of two stretches must be, as vehicles stand anywhere on them
JUMP_S = 0.5  # on top of a transfer's own time, so that fewer jumps are better than more
PLATOON = 2.0  # vehicles that come together, and so offer one chance
RSU_WAIT_S = 5.0  # after which an RSU has other vehicles round it
MOST_IN_RANGE = 64
MOST_ROUNDS, SETTLED_S = 400, 0.1


class Stretches:
    """The roads that have had traffic, cut into stretches, as of one moment. RSUs are stretches that do not move."""

    def __init__(self, net: RoadNet, cells: CellGraph, traffic: RoadTraffic, range_m: float, v2v_s: float) -> None:
        from scipy.spatial import KDTree

        self.rsus = {rsu.name: index for index, rsu in enumerate(cells.rsus)}
        self.of_road: dict[str, range] = {}
        points = [rsu.position for rsu in cells.rsus]
        crossing_s, occupied = [RSU_WAIT_S] * len(points), [1.0] * len(points)
        for road in traffic.vehicles:
            length_m = net.roads[road].length_m
            count = math.ceil(length_m / (STRETCH_SHARE * range_m))
            self.of_road[road] = range(len(points), len(points) + count)
            points += [net.on_lane(f"{road}_0", (piece + 0.5) * length_m / count) for piece in range(count)]
            across_m = min(net.turns_m[road].values(), default=0.0)
            time_s = (length_m + across_m) / count / traffic.speed_mps(road)
            crossing_s += [time_s] * count
            # A slow transfer may outlast the contact, and oncoming vehicles part at twice the speed.
            stays_in_range = math.exp(-v2v_s * 2 * traffic.speed_mps(road) / range_m)
            occupied += [-math.expm1(-traffic.flow_per_s(road) * time_s / PLATOON) * stays_in_range] * count
        self.size, self.crossing_s = len(points), np.array(crossing_s)
        self._moves = self._list_moves(traffic)
        # A row for each stretch. Where it has fewer in range, the rest is `size`, which is never occupied.
        _, nearest = KDTree(points).query(points, MOST_IN_RANGE, distance_upper_bound=REACH_SHARE * range_m)
        nearest[nearest == np.arange(self.size)[:, None]] = self.size
        self.in_range = np.sort(nearest)[:, : max(1, (nearest < self.size).sum(axis=1).max())]
        self.occupied = np.append(occupied, 0.0)[self.in_range]

    def mean_onward(self, values: Floats) -> Floats:
        """For each stretch, the mean value of the one that its vehicles reach next. A trip that ends counts as 0."""
        starts, ends, chances = self._moves
        return np.bincount(starts, chances * values[ends], self.size).astype(float)

    def _list_moves(self, traffic: RoadTraffic) -> tuple[Ints, Ints, Floats]:
        """From which stretch to which vehicles drive, and with what chance."""
        moves = [(rsu, rsu, 1.0) for rsu in self.rsus.values()]
        for road, stretches in self.of_road.items():
            moves += [(stretch, stretch + 1, 1.0) for stretch in stretches[:-1]]
            for next_road, vehicles in traffic.turns.get(road, {}).items():
                if next_road in self.of_road:
                    moves.append((stretches[-1], self.of_road[next_road][0], vehicles / traffic.vehicles[road]))
        starts, ends, chances = zip(*moves, strict=True)
        return np.array(starts), np.array(ends), np.array(chances)


class StretchValues:
    """The expected times to one RSU. `backhaul` has the pairs of RSUs that it joins."""

    def __init__(
        self, stretches: Stretches, destination: str, radio: RadioParameters, backhaul: Iterable[tuple[str, str]]
    ) -> None:
        self._stretches, self._jump_s, self._wire_s = stretches, JUMP_S + radio.v2v_s, JUMP_S + radio.backhaul_s
        self._wired = [(stretches.rsus[rsu], stretches.rsus[other]) for rsu, other in backhaul]
        self._values_s = np.full(stretches.size, LOST_S)
        for _ in range(MOST_ROUNDS):
            before_s = self._values_s
            self._improve(stretches.rsus[destination])
            if (before_s - self._values_s).max() < SETTLED_S:
                break
        self._jumps = cache(self._list_jumps)
        self._along = cache(self._value_roads)

    def of_rsu(self, name: str) -> float:
        return float(self._values_s[self._stretches.rsus[name]])

    def of_vehicle(self, journey: Journey) -> float:
        """By its place and its own planned route."""
        roads, starts_m = journey.itinerary.roads, journey.itinerary.road_start_m
        here = max(0, bisect_right(starts_m, journey.along_m) - 1)
        last = bisect_right(starts_m, journey.along_m + LOOK_AHEAD_M, here + 1)
        values_s = self._along(roads[here:last], last == len(roads))
        end_m = starts_m[here + 1] if here + 1 < len(roads) else journey.itinerary.length_m
        place = (len(values_s) - 1) * (journey.along_m - starts_m[here]) / max(end_m - starts_m[here], 0.1)
        place = min(max(0.0, place - 0.5), len(values_s) - 1.001)  # each value is for the middle of its stretch
        low = int(place)
        return values_s[low] + (place - low) * (values_s[low + 1] - values_s[low])

    def _improve(self, destination: int) -> None:
        """One round of value iteration. Values only fall."""
        stretches, rows = self._stretches, np.arange(self._stretches.size)
        offers_s = np.append(self._values_s + self._jump_s, LOST_S)[stretches.in_range]
        order = offers_s.argsort(axis=1)
        self._offers_s, occupied = offers_s[rows[:, None], order], stretches.occupied[rows[:, None], order]
        # Column k: the chance that none of the k best is there, and what those contribute to the mean.
        self._none_of = np.cumprod(np.column_stack((np.ones(len(rows)), 1 - occupied)), axis=1)
        taken_s = self._none_of[:, :-1] * occupied * self._offers_s
        self._taken_s = np.cumsum(np.column_stack((np.zeros(len(rows)), taken_s)), axis=1)

        riding_s = stretches.crossing_s + LOST_S + stretches.mean_onward(self._values_s - LOST_S)
        better = (self._offers_s < riding_s[:, None]).sum(axis=1)
        values_s = self._taken_s[rows, better] + self._none_of[rows, better] * riding_s
        # An RSU waits until one of the k best comes. Solving for that saves many rounds.
        rsus = slice(len(stretches.rsus))
        none_of = self._none_of[rsus]
        waiting_s = (self._taken_s[rsus] + none_of * RSU_WAIT_S) / np.maximum(1 - none_of, 1e-9)
        values_s[rsus] = waiting_s.min(axis=1)
        values_s[destination] = 0.0
        for rsu, other in self._wired:
            values_s[rsu] = min(values_s[rsu], values_s[other] + self._wire_s)
        self._values_s = np.minimum(values_s, self._values_s)

    def _list_jumps(self, stretch: int) -> tuple[list[float], list[float], list[float]]:
        return self._offers_s[stretch].tolist(), self._taken_s[stretch].tolist(), self._none_of[stretch].tolist()

    def _value_roads(self, roads: tuple[str, ...], trip_ends: bool) -> list[float]:
        """For a vehicle that will drive these roads: the values of the first one's stretches, and of the next."""
        of_road = self._stretches.of_road
        path = [stretch for road in roads for stretch in of_road.get(road, ())]
        values_s = [LOST_S if trip_ends or not path else float(self._values_s[path[-1]])]
        for stretch in reversed(path):
            offers_s, taken_s, none_of = self._jumps(stretch)
            riding_s = self._stretches.crossing_s.item(stretch) + values_s[-1]
            better = bisect_right(offers_s, riding_s)
            values_s.append(min(LOST_S, taken_s[better] + none_of[better] * riding_s))
        if roads[0] not in of_road:
            return [values_s[-1]] * 2
        return values_s[::-1][: len(of_road[roads[0]]) + 1]
