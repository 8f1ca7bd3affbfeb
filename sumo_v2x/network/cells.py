"""The cell graph: RSUs and the links that the roads make between them."""

import heapq
import math
from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import NamedTuple

from sumo_v2x.base.errors import InputError, suggest
from sumo_v2x.network.roads import Point, Road, RoadNet

CELL_RADIUS_M = 125.0  # the default
Link = tuple[str, str]


class Spot(NamedTuple):
    """A point of a road."""

    road: str
    along_m: float


class Rsu(NamedTuple):
    """A roadside unit. It hears the vehicles that drive through its junctions, or else past the spots beside it.

    Its cell is measured from those. `position` is where its radio is: their centre, unless the user's point is kept.
    """

    name: str
    junctions: tuple[str, ...]
    position: Point
    beside: tuple[Spot, ...] = ()


class LinkPath(NamedTuple):
    """The shortest drive from an RSU to the next."""

    length_m: float
    drive_s: float
    roads: tuple[str, ...] = ()


@dataclass(frozen=True)
class CellGraph:
    """What is known of the cells before any vehicle is seen. Traffic may add links."""

    rsus: tuple[Rsu, ...]
    paths: dict[Link, LinkPath]
    exits: dict[str, int]  # by RSU, the directions in which a car can drive on
    backhaul: frozenset[Link] = frozenset()
    full_backhaul: bool = False  # every link has backhaul, also those that traffic adds
    radius_m: float = CELL_RADIUS_M

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(rsu.name for rsu in self.rsus)

    def has_backhaul(self, link: Link) -> bool:
        return self.full_backhaul or link in self.backhaul

    def reachable(self, source: str) -> set[str]:
        return reachable_over((*self.paths, *self.backhaul), source)


def reachable_over(links: Collection[Link], source: str) -> set[str]:
    """The source, and the RSUs to which a chain of these links leads from it."""
    onward = defaultdict(list)
    for rsu, next_rsu in links:
        onward[rsu].append(next_rsu)
    found, frontier = {source}, [source]
    while frontier:
        fresh = set(onward[frontier.pop()]) - found
        found |= fresh
        frontier += fresh
    return found


def check_ends(names: Collection[str], source: str | None, destination: str | None) -> None:
    for role, name in (("source", source), ("destination", destination)):
        if name is not None and name not in names:
            raise InputError(f"Unknown RSU {name!r} as the {role}. {suggest(name, names)}")
    if source is not None and source == destination:
        raise InputError(f"The source and the destination are both {source!r}. Name two RSUs.")


def owners(rsus: Iterable[Rsu]) -> dict[str, str]:
    """Junction → the RSU that stands at it."""
    return {junction: rsu.name for rsu in rsus for junction in rsu.junctions}


def roadside_rsus(rsus: Iterable[Rsu]) -> dict[str, list[tuple[float, str]]]:
    """Road → the metres along it and the name of each RSU that stands beside it, in driving order."""
    found = defaultdict(list)
    for rsu in rsus:
        for road, along_m in rsu.beside:
            found[road].append((along_m, rsu.name))
    return {road: sorted(stops) for road, stops in found.items()}


def centre_of(net: RoadNet, junctions: Sequence[str]) -> Point:
    xs, ys = zip(*(net.junctions[junction] for junction in junctions), strict=True)
    return sum(xs) / len(xs), sum(ys) / len(ys)


class _CutRoads:
    """The roads, cut in pieces at the RSUs beside them, so that every RSU stands at junctions."""

    def __init__(self, net: RoadNet, rsus: Sequence[Rsu]) -> None:
        self.roads, self.turns_m, self.owner = dict(net.roads), dict(net.turns_m), owners(rsus)
        self.whole: dict[str, str] = {}  # piece → its road, whose name the first piece keeps
        for name, stops in roadside_rsus(rsus).items():
            road, piece, start_m = net.roads[name], name, 0.0
            for along_m, rsu in stops:
                cut = f"{name} at {rsu}"  # names the junction and the piece after it; no id of SUMO's has a space
                self.roads[piece] = self.roads[piece]._replace(end=cut, length_m=along_m - start_m)
                self.roads[cut] = road._replace(start=cut, length_m=road.length_m - along_m)
                self.turns_m[piece], self.turns_m[cut] = {cut: 0.0}, net.turns_m[name]
                self.owner[cut], self.whole[cut] = rsu, name
                piece, start_m = cut, along_m
        # Road → each usable next road, the way across the junction, and that road's length.
        self.onward = {
            name: [
                (road, across_m, self.roads[road].length_m)
                for road, across_m in turns.items()
                if self.roads[road].usable
            ]
            for name, turns in self.turns_m.items()
        }


def cell_graph(whole_net: RoadNet, rsus: Sequence[Rsu], radius_m: float = CELL_RADIUS_M) -> CellGraph:
    net = _CutRoads(whole_net, rsus)
    owner = net.owner
    leaving, entering, inner = defaultdict(list), defaultdict(list), defaultdict(list)
    for name, road in net.roads.items():
        start, end = owner.get(road.start), owner.get(road.end)
        if road.usable and start != end:
            leaving[start].append(name)
            entering[end].append(name)
        elif road.usable and start is not None:
            inner[start].append(road)
    ordered = tuple(sorted(rsus))
    paths: dict[Link, LinkPath] = {}
    exits = {}
    for name in (rsu.name for rsu in ordered):
        paths |= _paths_from(net, name, leaving[name])
        exits[name] = _exits(net, entering[name], leaving[name], inner[name])
    return CellGraph(ordered, paths, exits, radius_m=radius_m)


def _exits(net: _CutRoads, entering: list[str], leaving: list[str], inner: list[Road]) -> int:
    """The paper's Deg: the most directions open to a car, from any side. It cannot cross to another carriageway."""
    side_of = {net.roads[name].end: {net.roads[name].end} for name in entering}
    for road in inner:
        joined = side_of.get(road.start, {road.start}) | side_of.get(road.end, {road.end})
        side_of |= dict.fromkeys(joined, joined)
    ways_out = [net.roads[name] for name in leaving if net.roads[name].public]
    most = 1
    for way_in in (net.roads[name] for name in entering if net.roads[name].public):
        onward = {road.end for road in ways_out if road.start in side_of[way_in.end]}
        most = max(most, len(onward - {way_in.start}))
    return most


def _paths_from(net: _CutRoads, rsu: str, first_roads: list[str]) -> dict[Link, LinkPath]:
    """The links to the RSUs whose shortest path passes no other. Dijkstra, until every open path has passed one."""
    queue = [(net.roads[name].length_m, False, name, "") for name in first_roads]
    heapq.heapify(queue)
    direct_paths = len(queue)
    came_from: dict[str, str] = {}
    shortest_m: dict[str, float] = {}
    reached = {rsu}
    paths = {}
    while direct_paths:
        length_m, passed_rsu, name, previous = heapq.heappop(queue)
        direct_paths -= not passed_rsu
        if name in came_from:
            continue
        came_from[name] = previous
        other = net.owner.get(net.roads[name].end)
        if other is not None:
            if other not in reached and not passed_rsu:
                paths[rsu, other] = _trace(net, came_from, name, length_m)
            reached.add(other)
            passed_rsu = True
        for onward, across_m, road_m in net.onward[name]:
            total_m = length_m + across_m + road_m
            if onward not in came_from and total_m <= shortest_m.get(onward, math.inf):
                shortest_m[onward] = total_m
                heapq.heappush(queue, (total_m, passed_rsu, onward, name))
                direct_paths += not passed_rsu
    return paths


def _trace(net: _CutRoads, came_from: dict[str, str], last: str, length_m: float) -> LinkPath:
    roads = [last]
    while came_from[roads[-1]]:
        roads.append(came_from[roads[-1]])
    drive_s = sum(net.roads[name].length_m / max(net.roads[name].speed_mps, 0.1) for name in roads)
    whole_roads = [net.whole.get(name, name) for name in reversed(roads)]
    return LinkPath(length_m, drive_s, tuple(name for name, _ in groupby(whole_roads)))
