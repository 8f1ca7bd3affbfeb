"""How many vehicles drove a link, as far as counts on its roads can tell.

Vehicles are neither made nor lost, so a set of counts says something of every road and turn: their volumes.
A cut is a set of roads and turns that each vehicle of the link crosses once. Its count is an upper bound. Less those
that joined before the cut and those that leave after it, it is a lower bound.
"""

import math
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from itertools import accumulate, pairwise
from typing import NamedTuple

import numpy as np

from sumo_v2x.base.errors import InputError
from sumo_v2x.calibration.counts.files import Place
from sumo_v2x.model.parameters import Floats
from sumo_v2x.network.cells import CellGraph, Link, owners
from sumo_v2x.network.roads import RoadNet

LOOK_AROUND = 12  # how many roads away a count still caps another

MAX_DETOUR = 2.75  # drivers in Bologna go 2.5 times the shortest way; round a block of a grid it is 3
# Counts at two points differ by the vehicles between them, and counters err.
AGREE_VEHICLES, AGREE_SHARE = 5.0, 0.1
_DISAGREE = "the counts along its road disagree: a counter errs, or trips end there"
_OTHER_WAYS = "its shortest road is settled, but vehicles may take other ways too"


class TurnGraph:
    """The roads that data can travel on, and the turns that vehicles are taken to make between them.

    Unless it is counted, nobody turns back between RSUs, and trips start and end only where the roads do.
    """

    def __init__(self, net: RoadNet, cells: CellGraph, counted: Collection[Place]) -> None:
        import networkx as nx

        for rsu in cells.rsus:
            if not rsu.junctions:
                raise InputError(
                    f"Street counts need RSUs at junctions, and {rsu.name!r} stands between two. "
                    "Use a scenario or --vehroutes."
                )
        self.net, self.owner = net, owners(cells.rsus)
        roads = [name for name, road in net.roads.items() if road.usable]
        self.into: dict[str, list[Place]] = {name: [] for name in roads}
        self.out_of: dict[str, list[Place]] = {name: [] for name in roads}
        needed = {Place("turn", *turn) for path in cells.paths.values() for turn in pairwise(path.roads)}
        for name in roads:
            for onward in filter(self.into.__contains__, net.turns_m[name]):
                turn, road = Place("turn", name, onward), net.roads[name]
                if net.roads[onward].end != road.start or road.end in self.owner or turn in counted or turn in needed:
                    self.out_of[name].append(turn)
                    self.into[onward].append(turn)
        self.between_rsus = nx.DiGraph()  # roads, joined by the turns that pass no RSU
        self.between_rsus.add_nodes_from(roads)
        for name in roads:
            for turn in () if net.roads[name].end in self.owner else self.out_of[name]:
                self.between_rsus.add_edge(name, turn.second, across_m=net.turns_m[name][turn.second])
        self.open_ends: set[Place] = set()
        for name in roads:
            for turns, trips in ((self.into[name], Place("turn", "", name)), (self.out_of[name], Place("turn", name))):
                if not turns:
                    self.open_ends.add(trips)
                if not turns or trips in counted:
                    turns.append(trips)
        self.trips = {turn for turn in counted if turn.kind == "turn" and not all(turn)} - self.open_ends
        self.balances: dict[Place, list[tuple[Place, list[Place]]]] = defaultdict(list)  # a road is its turns' sum
        for name in roads:
            for turns in (self.into[name], self.out_of[name]):
                for place in (Place("edge", name), *turns):
                    self.balances[place].append((Place("edge", name), turns))


class Volumes:
    """The vehicles on each road and turn, known or capped. `counts` has the same intervals for every place."""

    def __init__(self, streets: TurnGraph, counts: Mapping[Place, Floats]) -> None:
        self._streets, self.known = streets, dict(counts)
        for trips in streets.trips - counts.keys():  # a road's count lists its trips wherever there are any
            road = counts.get(Place("edge", trips.first or trips.second))
            if road is not None:
                self.known[trips] = 0 * road
        queue = list(self.known)
        for place in queue:
            for road_place, turns in streets.balances.get(place, ()):
                queue += self._settle(road_place, turns)
        self._totals = {place: max(0.0, float(vehicles.sum())) for place, vehicles in self.known.items()}
        self._caps = dict(self._totals)
        changed = list(self._totals)
        for _ in range(2 * LOOK_AROUND):
            near = {id(turns): (road, turns) for place in changed for road, turns in streets.balances.get(place, ())}
            changed = [place for balance in near.values() for place in self._cap(*balance)]

    def at_least(self, places: Iterable[Place]) -> float:
        return sum(self._totals.get(place, 0.0) for place in places)

    def at_most(self, places: Iterable[Place]) -> float:
        return sum(self._caps.get(place, math.inf) for place in places)

    def _settle(self, road: Place, turns: list[Place]) -> list[Place]:
        """Works out the one unknown of a balance, if only one is left."""
        unknown = [place for place in (road, *turns) if place not in self.known]
        if len(unknown) != 1:
            return []
        turning = sum(self.known[turn] for turn in turns if turn in self.known)
        self.known[unknown[0]] = turning if unknown[0] == road else self.known[road] - turning  # type: ignore[assignment]
        return unknown

    def _cap(self, road: Place, turns: list[Place]) -> list[Place]:
        spare = max(0.0, self.at_most([road]) - self.at_least(turns))
        caps = {road: self.at_most(turns), **dict.fromkeys(turns, spare)}
        lower = {place: cap for place, cap in caps.items() if place not in self.known and cap < self.at_most([place])}
        self._caps |= lower
        return list(lower)


class FlowBounds(NamedTuple):
    low: float
    high: float
    counts: Floats | None = None  # for each interval, where the link is determined
    why_not: str | None = None
    counted: bool = True  # on the link's own roads


class _Cut(NamedTuple):
    places: list[Place]
    behind: int  # how many of the corridor's roads lie before it, or in it
    ahead: int  # the first that lies after it, or in it


class Corridors:
    """A link's shortest way, and all that vehicles might take instead."""

    def __init__(self, streets: TurnGraph, link: Link, length_m: float) -> None:
        self._shortest, self._all = (_Corridor(streets, link, detour * length_m + 1) for detour in (1, MAX_DETOUR))

    def find(self, volumes: Volumes) -> FlowBounds:
        found = self._all.find(volumes)
        if found.counts is not None or found.why_not == _DISAGREE:
            return found
        direct = self._shortest.find(volumes)
        if direct.why_not == _DISAGREE:
            return found._replace(why_not=_DISAGREE)
        high = self._all.max_flow(volumes) if 0 < found.high < math.inf else found.high
        if direct.counts is not None and high <= direct.counts.sum() + 1e-9:
            return direct
        why_not = found.why_not if direct.counts is None or not found.counted else _OTHER_WAYS
        return found._replace(low=min(high, max(found.low, direct.low)), high=high, why_not=why_not)


class _Corridor:
    """The roads of the ways from one RSU to the next that pass no other and are at most `limit_m` long."""

    def __init__(self, streets: TurnGraph, link: Link, limit_m: float) -> None:
        self._streets, self._link = streets, link
        self._roads = self._roads_in_order(limit_m)
        rank = {name: index for index, name in enumerate(self._roads)}
        self._inner = {
            turn
            for name in self._roads
            for turn in streets.out_of[name]
            if not self._is_last(name) and not self._is_first(turn.second) and rank.get(turn.second, -1) > rank[name]
        }
        self._cuts = self._sweep()

    def find(self, volumes: Volumes) -> FlowBounds:
        streets, roads = self._streets, self._roads
        joining = [0.0 if self._is_first(name) else self._side(volumes, name, streets.into[name]) for name in roads]
        leaving = [0.0 if self._is_last(name) else self._side(volumes, name, streets.out_of[name]) for name in roads]
        joined, will_leave = [0.0, *accumulate(joining)], [0.0, *accumulate(leaving[::-1])][::-1]
        strays = [joined[cut.behind] + will_leave[cut.ahead] for cut in self._cuts]
        low = max([0.0, *(volumes.at_least(cut.places) - stray for cut, stray in zip(self._cuts, strays, strict=True))])
        high = min((volumes.at_most(cut.places) for cut in self._cuts), default=math.inf)
        if low - high > AGREE_VEHICLES + AGREE_SHARE * low:
            return FlowBounds(high, low, why_not=_DISAGREE)
        known = [index for index, cut in enumerate(self._cuts) if all(place in volumes.known for place in cut.places)]
        if not known:
            partly = any(Place("edge", name) in volumes.known for name in roads)
            why = "only some of its ways are counted" if partly else "no count on its road"
            return FlowBounds(min(low, high), high, why_not=why, counted=partly)
        best = self._cuts[min(known, key=strays.__getitem__)]
        exact = joined[best.behind] + will_leave[best.ahead] < 1e-9
        if exact or low >= high > 0:
            if not exact:
                best = min((self._cuts[index] for index in known), key=lambda cut: volumes.at_most(cut.places))
            return FlowBounds(low, high, np.sum([volumes.known[place] for place in best.places], axis=0))
        doubt = [streets.net.roads[roads[index]].start for index in range(best.behind) if joining[index] > 0]
        doubt += [streets.net.roads[roads[index]].end for index in range(best.ahead, len(roads)) if leaving[index] > 0]
        junctions = list(dict.fromkeys(doubt))
        named = ", ".join(junctions[:3]) + (f" and {len(junctions) - 3} more" if len(junctions) > 3 else "")
        return FlowBounds(low, high, why_not=f"traffic can join or leave, and no turn counts settle it (at {named})")

    def max_flow(self, volumes: Volumes) -> float:
        """The tightest upper bound, over all cuts and not only those of the sweep. Some cut must be capped."""
        import networkx as nx

        graph = nx.DiGraph()  # 0 is the first RSU, 1 the second
        for name in self._roads:
            end = (name, "end")
            if self._is_first(name):
                graph.add_edge(0, name)
            if self._is_last(name):
                graph.add_edge(end, 1)
            graph.add_edge(name, end, capacity=volumes.at_most([Place("edge", name)]))
            for turn in () if self._is_last(name) else self._streets.out_of[name]:
                graph.add_edge(end, turn.second, capacity=volumes.at_most([turn]))
        return float(nx.maximum_flow_value(graph, 0, 1))

    def _side(self, volumes: Volumes, road: str, turns: list[Place]) -> float:
        """The most vehicles that make one of these turns and do not stay in the corridor."""
        rest = volumes.at_most([Place("edge", road)]) - volumes.at_least(turn for turn in turns if turn in self._inner)
        return max(0.0, min(rest, volumes.at_most(turn for turn in turns if turn not in self._inner)))

    def _is_first(self, road: str) -> bool:
        return bool(road) and self._streets.owner.get(self._streets.net.roads[road].start) == self._link[0]

    def _is_last(self, road: str) -> bool:
        return self._streets.owner.get(self._streets.net.roads[road].end) == self._link[1]

    def _roads_in_order(self, limit_m: float) -> list[str]:
        """In an order in which every way runs down the list."""
        import networkx as nx

        streets, roads = self._streets, self._streets.net.roads

        def distances_m(graph: nx.DiGraph, starts: Iterable[str]) -> dict[str, float]:
            """Along roads, each counted whole."""
            graph.add_node("")
            graph.add_edges_from((("", name) for name in starts), across_m=0.0)
            found = nx.single_source_dijkstra_path_length(
                graph, "", limit_m, lambda _, onward, turn: turn["across_m"] + roads[onward].length_m
            )
            graph.remove_node("")
            return {name: found[name] for name in sorted(found, key=lambda name: (found[name], name)) if name}

        from_m = distances_m(streets.between_rsus, filter(self._is_first, streets.into))
        to_m = distances_m(streets.between_rsus.subgraph(from_m).reverse(), filter(self._is_last, from_m))
        near = {name: to_m[name] for name in to_m if from_m[name] + to_m[name] - roads[name].length_m <= limit_m}

        # Depth first, nearest first, so that only turns which close a loop run backwards.
        graph = nx.DiGraph()
        graph.add_node("")
        for name in ("", *near):
            onward = streets.between_rsus[name] if name else filter(self._is_first, near)
            farthest_first = sorted(filter(near.__contains__, onward), key=lambda other: -near[other])
            graph.add_edges_from((name, other) for other in reversed(farthest_first))
        return list(nx.dfs_postorder_nodes(graph, ""))[-2::-1]

    def _sweep(self) -> list[_Cut]:
        """The cuts through and after each road in turn, from the first RSU to the second."""
        streets, cuts = self._streets, []
        front = [Place("edge", name) for name in self._roads if self._is_first(name)]
        for index, name in enumerate(self._roads):
            if not self._is_first(name):
                front = [place for place in front if place.second != name] + [Place("edge", name)]
            cuts.append(_Cut(front, index + 1, index))
            if not self._is_last(name):
                front = [place for place in front if place != Place("edge", name)]
                front += [turn for turn in streets.out_of[name] if turn in self._inner]
                cuts.append(_Cut(front, index + 1, index + 1))
        return cuts
