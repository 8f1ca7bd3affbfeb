"""The RSUs and equipped vehicles of a run, and which vehicle is in which cell. All routers share them."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import count
from typing import Self

from sumo_v2x.delivery.agenda import Agenda
from sumo_v2x.delivery.routes import Routes, road_index
from sumo_v2x.network.cells import CellGraph
from sumo_v2x.network.roads import Point, RoadNet
from sumo_v2x.traffic.events import Journey, TrafficView

UNPLACED = 0


class Unique:
    """A part of the run. A router's note may refer to it, and a deep copy of the note refers to the same."""

    __slots__ = ()

    def __deepcopy__(self, memo: object) -> Self:
        return self


@dataclass(slots=True, eq=False)
class Node(Unique):
    """An RSU or an equipped vehicle: anything that has a radio and can hold bundles."""

    name: str
    is_rsu: bool
    _nodes: "Nodes" = field(repr=False)
    last_visit: "Visit | None" = field(default=None, repr=False)
    gone: bool = field(default=False, repr=False)  # it is no longer in the network
    number: int = field(default=UNPLACED, repr=False)  # its place in arrays, where contacts go by positions

    @property
    def position(self) -> Point:
        """x and y in the net's metres. Both are NaN for a vehicle that is on no road."""
        if self.is_rsu:
            return self._nodes.rsu_positions[self.name]
        position = None if self.gone else self._nodes.traffic.position(self.name, self._nodes.agenda.now_s)
        return position or (math.nan, math.nan)

    @property
    def speed_mps(self) -> float:
        journey = self._journey()
        return journey.speed_mps if journey else 0.0

    @property
    def roads(self) -> tuple[str, ...]:
        """The rest of a vehicle's planned route as SUMO's edge ids, from the one that it is on."""
        journey = self._journey()
        return journey.itinerary.roads[road_index(journey) :] if journey else ()

    @property
    def route(self) -> list[Point]:
        """The rest of the planned route as a line: the node's position, and then each bend and junction ahead."""
        journey, routes = self._journey(), self._nodes.routes
        return [self.position, *routes.points_ahead(journey)] if journey and routes else [self.position]

    def closest_approach(self, point: Point) -> tuple[float, float]:
        """The metres to drive until the planned route is nearest a point, and the metres from there to the point."""
        journey, routes = self._journey(), self._nodes.routes
        if journey and routes:
            return routes.closest_approach(journey, point)
        return 0.0, math.dist(self.position, point)

    def _journey(self) -> Journey | None:
        return None if self.is_rsu or self.gone else self._nodes.traffic.journey(self.name)

    @property
    def visit(self) -> "Visit | None":
        """The visit of a vehicle that is now in a cell."""
        visit = self.last_visit
        return visit if visit and visit.left_s is None else None


@dataclass(slots=True, eq=False)
class Visit(Unique):
    """One vehicle's time in one cell."""

    vehicle: Node
    cell: str
    previous_cell: str | None
    next_cell: str | None
    entered_s: float
    left_s: float | None = None
    parked_s: float | None = None
    number: int = field(default=0, repr=False)  # of all visits, in order of entry

    @property
    def parked(self) -> bool:
        return self.parked_s is not None

    def until_s(self, otherwise_s: float) -> float:
        """When the vehicle parked or left, if it has. A parked vehicle takes no further part."""
        if self.parked_s is not None:
            return self.parked_s
        return otherwise_s if self.left_s is None else self.left_s


class Nodes:
    """Finds nodes by name and by cell."""

    def __init__(self, cells: CellGraph, agenda: Agenda, traffic: TrafficView, net: RoadNet | None) -> None:
        self.cells, self.agenda, self.traffic, self.net = cells, agenda, traffic, net
        self.routes = Routes(net) if net else None
        self.rsu_positions = {rsu.name: rsu.position for rsu in cells.rsus}
        self.rsus = {name: Node(name, True, self) for name in cells.names}
        self.vehicles: dict[str, Node] = {}
        self._entries = count()
        # Of each cell: its RSU, which has no visit, and then its vehicles in order of entry.
        self.members: dict[str, dict[Node, Visit | None]] = {name: {rsu: None} for name, rsu in self.rsus.items()}

    def in_cell(self, cell: str) -> Iterable[Visit]:
        """The visits now under way in a cell, in order of entry."""
        return filter(None, self.members[cell].values())

    def vehicle(self, name: str) -> Node:
        """The node of a vehicle that is in the network. It is made when first asked for."""
        if name not in self.vehicles:
            self.vehicles[name] = Node(name, False, self)
        return self.vehicles[name]

    def enter(self, name: str, cell: str, next_cell: str | None, time_s: float) -> Visit:
        vehicle = self.vehicle(name)
        previous_cell = vehicle.last_visit.cell if vehicle.last_visit else None
        visit = Visit(vehicle, cell, previous_cell, next_cell, time_s, number=next(self._entries))
        vehicle.last_visit = self.members[cell][vehicle] = visit
        return visit

    def leave(self, visit: Visit, time_s: float) -> None:
        visit.left_s = time_s
        del self.members[visit.cell][visit.vehicle]
