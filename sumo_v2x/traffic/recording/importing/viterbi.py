"""The compiled core of map matching: the hidden Markov model of Newson and Krumm (2009), solved by Viterbi's method.

The hidden state is a place on a road. Costs are negative log-likelihoods. A point may also be explained by no road:
as an outlier that the trip goes on past, or as lying between two trips.
"""

import heapq
import math
from typing import Any, NamedTuple, TypeVar, cast

import numpy as np
from numba import njit

from sumo_v2x.model.parameters import Floats, Ints

CELL_M = 80.0  # of the grid that tells which roads are near a point
COLUMN = 2**31  # a cell's number is its column times this, plus its row
CANDIDATES = 12  # the most roads that are tried for a point
FARTHEST = 4.0  # standard deviations of the noise, from a point to a road that is tried

NO_ROAD_COST = 6.0  # of a point that no road explains: as much as 3.5 standard deviations
END_COST = 8.0  # of ending or beginning a trip within a track
CLOSED_COST = 0.7  # of a point on a road that is closed to the vehicle
BEAM = 2 * END_COST  # a state that is so much worse than the best is given up
DETOUR_M_PER_S = 1.5  # how the likely excess of the way over the straight line grows with the time between points
METRES_PER_COST = 20.0  # the detour that the search takes to avoid a turn with a cost of 1
MOST_OUTLIERS, OUTLIERS_S = 5, 12.0  # in a row. More than one are passed over only within that time.
JUNCTION_M = 40.0  # how far before its road's start a place may lie

Function = TypeVar("Function")


def _compiled(function: Function) -> Function:
    return cast(Function, njit(cache=True)(function))


def _inlined(function: Function) -> Function:
    """A call would count references to every array of the map, which takes longer than a short loop."""
    return cast(Function, njit(inline="always")(function))


class RoadMap(NamedTuple):
    """The network as arrays. The segments of road r are those from `first_segment[r]` to `first_segment[r + 1]`."""

    length_m: Floats
    fastest_mps: Floats  # at which anyone may be seen to drive there
    closed: Any
    first_segment: Ints
    segments: Floats  # x, y, z, east, north, rise per metre, length, and the metres along the road of start and end
    first_turn: Ints
    turn_to: Ints
    turn_m: Floats
    turn_cost: Floats
    cells: Ints  # sorted, and repeated for each road near that cell
    cell_road: Ints


class Points(NamedTuple):
    """A track in order of time. A point may stand for a stay, from `first_s` to `last_s`. z and angle may be NaN."""

    x: Floats
    y: Floats
    z: Floats
    angle: Floats
    first_s: Floats
    last_s: Floats


class _Candidates(NamedTuple):
    """A row for each point, best first. The road is -1 where there are no more."""

    road: Ints
    segment: Ints
    offset_m: Floats
    cost: Floats


class _Ways(NamedTuple):
    """The best way from the end of one road to the start of each other. Metres are infinite where there is none."""

    metres: Floats
    cost: Floats
    came_from: Ints


@_compiled
def stays_of(x: Floats, y: Floats, radius_m: float) -> Ints:
    """Numbers each run of points that keep within the radius of their mean. One that strays far, alone, gets -1."""
    stay = np.zeros(len(x), np.int64)
    number, count, mean_x, mean_y = 0, 1, x[0], y[0]
    for point in range(1, len(x)):
        away_m = math.hypot(x[point] - mean_x, y[point] - mean_y)
        if away_m > radius_m:
            if point + 1 < len(x) and math.hypot(x[point + 1] - mean_x, y[point + 1] - mean_y) <= radius_m:
                stay[point] = number if away_m < 2 * radius_m else -1
                continue
            number, count = number + 1, 0
        stay[point] = number
        count += 1
        mean_x += (x[point] - mean_x) / count
        mean_y += (y[point] - mean_y) / count
    return stay


@_compiled
def match(net: RoadMap, points: Points, noise_m: float) -> tuple[Ints, Ints, Ints, Floats, Ints]:
    """Each point's trip (-1 for none), index into the roads, segment and metres along its road; and the roads.

    The roads are the routes of all trips, one after the other.
    """
    count, roads = len(points.x), len(net.length_m)
    found = _candidates(net, points, noise_m)
    ways = _Ways(np.full(roads, np.inf), np.empty(roads), np.empty(roads, np.int64))
    score = np.full((count, CANDIDATES), np.inf)
    # Where each state came from: the point (-1 if a trip begins here), its candidate, and whether on one road.
    source = np.full((count, CANDIDATES, 3), -1, np.int32)
    between = np.zeros(count + 1)  # the least cost of the first so many points, with no trip left open
    ends_trip = np.zeros(count, np.bool_)
    best = np.zeros(count, np.int64)

    for point in range(count):
        # A track's first trip begins for nothing, also after one outlier.
        score[point] = (point * NO_ROAD_COST if point <= 1 else between[point] + END_COST) + found.cost[point]
        for earlier in range(point - 1, max(-1, point - 2 - MOST_OUTLIERS), -1):
            outliers = point - earlier - 1
            if outliers > 1 and points.first_s[point] - points.last_s[earlier] > OUTLIERS_S:
                break
            hope = score[earlier, best[earlier]] + outliers * NO_ROAD_COST
            if found.road[point, 0] >= 0 and (not outliers or hope < score[point, best[point]] + 2):
                _step(net, points, found, ways, score, source, earlier, point, best[earlier], noise_m)
                best[point] = np.argmin(score[point])
        ending = score[point, best[point]] + (END_COST if point < count - 1 else 0.0)
        ends_trip[point] = ending < between[point] + NO_ROAD_COST
        between[point + 1] = min(ending, between[point] + NO_ROAD_COST)
    if count > 1 and score[-2, best[-2]] + NO_ROAD_COST < between[-1]:  # the last point is an outlier
        ends_trip[-2], ends_trip[-1] = True, False

    # Backwards along the best states. So trips and roads are counted from the end at first.
    trip, index, segment = np.full(count, -1), np.zeros(count, np.int64), np.zeros(count, np.int64)
    offset_m, route = np.zeros(count), [0][:0]  # Numba needs an example of the items
    point, trips = count - 1, 0
    while point >= 0:
        if ends_trip[point]:
            state = best[point]
            route.append(found.road[point, state])
            while True:
                trip[point], index[point] = trips, len(route) - 1
                segment[point], offset_m[point] = found.segment[point, state], found.offset_m[point, state]
                earlier, earlier_state, on_one_road = source[point, state]
                if earlier < 0:
                    break
                if not on_one_road:
                    _add_way(net, ways, found.road[earlier, earlier_state], found.road[point, state], route)
                point, state = earlier, earlier_state
            trips += 1
        point -= 1
    backwards = np.empty(len(route), np.int64)
    for place, road in enumerate(route):
        backwards[len(route) - 1 - place] = road
    for point in range(count):
        if trip[point] >= 0:
            trip[point], index[point] = trips - 1 - trip[point], len(route) - 1 - index[point]
    return trip, index, segment, offset_m, backwards


@_compiled
def _candidates(net: RoadMap, points: Points, noise_m: float) -> _Candidates:
    shape = len(points.x), CANDIDATES
    found = _Candidates(np.full(shape, -1), np.zeros(shape, np.int64), np.zeros(shape), np.full(shape, np.inf))
    for point in range(len(points.x)):
        cell = math.floor(points.x[point] / CELL_M) * COLUMN + math.floor(points.y[point] / CELL_M)
        near = np.searchsorted(net.cells, cell)
        while near < len(net.cells) and net.cells[near] == cell:
            road = net.cell_road[near]
            near += 1
            cost, segment, offset_m = _nearest(net, road, points, point, noise_m)
            if cost > FARTHEST**2 / 2:
                continue
            cost += CLOSED_COST * net.closed[road]
            place = CANDIDATES - 1
            if cost >= found.cost[point, place]:
                continue
            while place > 0 and cost < found.cost[point, place - 1]:  # makes room, in order of cost
                found.road[point, place] = found.road[point, place - 1]
                found.segment[point, place] = found.segment[point, place - 1]
                found.offset_m[point, place] = found.offset_m[point, place - 1]
                found.cost[point, place] = found.cost[point, place - 1]
                place -= 1
            found.road[point, place], found.segment[point, place] = road, segment
            found.offset_m[point, place], found.cost[point, place] = offset_m, cost
    return found


@_inlined
def _nearest(net: RoadMap, road: int, points: Points, point: int, noise_m: float) -> tuple[float, int, float]:
    """The cost, the segment and the metres along the road of its place that is nearest to the point."""
    segments, x, y, z = net.segments, points.x[point], points.y[point], points.z[point]
    least_m2, nearest, nearest_ahead_m = np.inf, 0, 0.0
    for one in range(net.first_segment[road], net.first_segment[road + 1]):
        dx, dy, east, north = x - segments[one, 0], y - segments[one, 1], segments[one, 3], segments[one, 4]
        ahead_m = min(max(dx * east + dy * north, 0.0), segments[one, 6])
        squared_m2 = (dx - ahead_m * east) ** 2 + (dy - ahead_m * north) ** 2
        if not math.isnan(z):
            squared_m2 += (z - segments[one, 2] - ahead_m * segments[one, 5]) ** 2
        if squared_m2 < least_m2:
            least_m2, nearest, nearest_ahead_m = squared_m2, one, ahead_m
    cost = least_m2 / (2 * noise_m**2)
    if not math.isnan(points.angle[point]):
        heading = math.radians(points.angle[point])
        cost += 1 - segments[nearest, 3] * math.sin(heading) - segments[nearest, 4] * math.cos(heading)
    start_m, end_m = segments[nearest, 7], segments[nearest, 8]
    return cost, nearest, start_m + (end_m - start_m) * nearest_ahead_m / segments[nearest, 6]


@_compiled
def _step(
    net: RoadMap,
    points: Points,
    found: _Candidates,
    ways: _Ways,
    score: Floats,
    source: Any,
    earlier: int,
    point: int,
    best_earlier: int,
    noise_m: float,
) -> None:
    """Lowers the scores of a point's states wherever a drive from the earlier point explains them better."""
    straight_m = math.hypot(points.x[point] - points.x[earlier], points.y[point] - points.y[earlier])
    elapsed_s = points.first_s[point] - points.last_s[earlier]
    detour_m = 2 + noise_m + DETOUR_M_PER_S * elapsed_s  # the mean of an exponential distribution
    for state in range(CANDIDATES):
        road, offset_m = found.road[earlier, state], found.offset_m[earlier, state]
        spare = BEAM + score[earlier, best_earlier] - score[earlier, state]
        if road < 0 or spare <= 0:
            continue
        so_far = score[earlier, state] + (point - earlier - 1) * NO_ROAD_COST
        rest_m = net.length_m[road] - offset_m
        reached = _search(net, ways, road, straight_m + spare * detour_m - rest_m + JUNCTION_M, found.road[point])
        for target in range(CANDIDATES):
            onward, onward_m = found.road[point, target], found.offset_m[point, target]
            if onward < 0:
                break
            longest_m = max(net.fastest_mps[road], net.fastest_mps[onward]) * elapsed_s + 20 + 8 * noise_m
            for on_one_road in range(1 + (onward == road)):
                if on_one_road:
                    driven_m = onward_m - offset_m
                    cost = (min(0.0, driven_m) / (2 * noise_m)) ** 2  # only noise moves a vehicle backwards
                else:
                    driven_m, cost = rest_m + ways.metres[onward] + onward_m, ways.cost[onward]
                if driven_m <= longest_m:
                    total = so_far + cost + abs(driven_m - straight_m) / detour_m + found.cost[point, target]
                    if total < score[point, target]:
                        score[point, target] = total
                        source[point, target, 0], source[point, target, 1] = earlier, state
                        source[point, target, 2] = on_one_road
        for other in reached:
            ways.metres[other] = np.inf


@_compiled
def _search(net: RoadMap, ways: _Ways, start: int, most_m: float, targets: Ints) -> list[int]:
    """Dijkstra's search from the end of a road. Returns the roads for which it has filled in `ways`."""
    reached = [0][:0]
    missing = 0
    for target in targets:
        missing += target >= 0
    queue = [(0.0, 0.0, 0.0, start, -1)]
    while queue and missing:
        _, metres, cost, road, came_from = heapq.heappop(queue)
        if came_from >= 0:
            if ways.metres[road] < np.inf:
                continue
            ways.metres[road], ways.cost[road], ways.came_from[road] = metres, cost, came_from
            reached.append(road)
            for target in targets:
                missing -= target == road
            metres += net.length_m[road]
        for turn in range(net.first_turn[road], net.first_turn[road + 1]):
            onward, onward_m, onward_cost = net.turn_to[turn], metres + net.turn_m[turn], cost + net.turn_cost[turn]
            if onward_m <= most_m and ways.metres[onward] == np.inf:
                heapq.heappush(queue, (onward_m + METRES_PER_COST * onward_cost, onward_m, onward_cost, onward, road))
    return reached


@_compiled
def _add_way(net: RoadMap, ways: _Ways, start: int, end: int, route: list[int]) -> None:
    """Appends the roads before `end`, back to `start`."""
    reached = _search(net, ways, start, np.inf, np.full(1, end))
    route.append(ways.came_from[end])
    while route[-1] != start:
        route.append(ways.came_from[route[-1]])
    for road in reached:
        ways.metres[road] = np.inf
