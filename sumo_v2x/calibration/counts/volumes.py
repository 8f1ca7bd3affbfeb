"""What a set of counts says of every road and turn, given that vehicles are neither made nor lost."""

import math
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from itertools import pairwise

from sumo_v2x.base.errors import InputError
from sumo_v2x.calibration.counts.files import Place
from sumo_v2x.model.parameters import Floats
from sumo_v2x.network.cells import CellGraph, owners
from sumo_v2x.network.roads import RoadNet

LOOK_AROUND = 12  # how many roads away a count still caps another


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
