"""The parts of a SUMO network that cells are measured on."""

import math
from collections.abc import Collection
from functools import cached_property
from itertools import accumulate, pairwise
from pathlib import Path
from typing import Any, NamedTuple
from xml.sax import SAXException

import numpy as np
import sumolib
from numpy.typing import NDArray

from sumo_v2x.base.errors import InputError

Point = tuple[float, float]
Floats = NDArray[np.float64]
Street = tuple[list[Point], float]  # centre line and paved width in metres

MOTOR_CLASSES = (
    *("passenger", "private", "taxi", "hov", "evehicle", "vip", "emergency", "authority", "army"),
    *("bus", "coach", "delivery", "truck", "trailer", "motorcycle", "moped", "custom1", "custom2", "ignoring"),
)
VEHICLE_CLASSES = frozenset(sumolib.net.lane.SUMO_VEHICLE_CLASSES) | {"ignoring"}


class Road(NamedTuple):
    start: str
    end: str
    length_m: float
    speed_mps: float
    usable: bool  # by some class of vehicle that carries data
    public: bool  # open to cars


class RoadShape(NamedTuple):
    """A road's centre line. Distances are SUMO's lane positions, which may differ from the length as drawn."""

    points: tuple[Point, ...]
    along_m: tuple[float, ...]  # of each point: 0 for the first, and the road's length for the last


class RoadNet:
    """Junctions, roads (SUMO's normal edges) and the turns between them."""

    def __init__(self, path: Path, classes: Collection[str] = MOTOR_CLASSES, inner_lanes: bool = True) -> None:
        self.path = path.absolute()
        self.sumolib_net = _read(path)
        edges = [edge for edge in self.sumolib_net.getEdges() if edge.getFunction() in ("", "connector")]
        self.roads = {edge.getID(): _road(edge, classes) for edge in edges}
        if not self.roads:
            raise InputError(f"{path} holds no roads. Give a SUMO network (.net.xml), as netconvert writes it.")
        ends = {junction for road in self.roads.values() for junction in (road.start, road.end)}
        self.junctions: dict[str, Point] = {
            name: self.sumolib_net.getNode(name).getCoord()[:2] for name in sorted(ends)
        }
        self.roundabouts = [tuple(sorted(ring.getNodes())) for ring in self.sumolib_net.getRoundabouts()]
        self.turns_m: dict[str, dict[str, float]] = {}  # road → next road → the way across the junction
        self.inner_start_m: dict[str, float] = {}  # internal edge → how far across its junction it starts
        self.inner_origin: dict[str, str] = {}  # internal edge → the road that leads onto it
        self._shapes: dict[str, RoadShape] = {}
        for edge in edges:
            self.turns_m[edge.getID()] = {
                onward.getID(): self._measure_turn(connections) if inner_lanes else 0.0
                for onward, connections in edge.getOutgoing().items()
                if onward.getID() in self.roads
            }

    def _measure_turn(self, connections: list[Any]) -> float:
        total_m = 0.0
        for connection in connections:
            across_m, origin = 0.0, connection.getFrom().getID()
            while connection is not None and connection.getViaLaneID():
                lane = self.sumolib_net.getLane(connection.getViaLaneID())
                self.inner_start_m[lane.getEdge().getID()] = across_m
                self.inner_origin[lane.getEdge().getID()] = origin
                across_m += lane.getLength()
                connection = next(iter(lane.getOutgoing()), None)
            total_m += across_m
        return total_m / len(connections)

    def are_opposite(self, one: str, other: str) -> bool:
        """Whether two roads are the two directions of one street."""
        return (self.roads[one].start, self.roads[one].end) == (self.roads[other].end, self.roads[other].start)

    def crossing(self, junction: str) -> tuple[str, ...]:
        """The junctions of the roundabout that this one is part of, or itself alone."""
        return next((ring for ring in self.roundabouts if junction in ring), (junction,))

    def streets(self) -> list[Street]:
        """The shape of each usable road, from junction centre to junction centre."""
        edges = (self.sumolib_net.getEdge(name) for name, road in self.roads.items() if road.usable)
        return [(edge.getShape(True), sum(lane.getWidth() for lane in edge.getLanes())) for edge in edges]

    def centre_line(self, road: str) -> list[Point]:
        return [(x, y) for x, y, *_ in self.sumolib_net.getEdge(road).getShape()]

    def lines_with_heights(self) -> list[list[tuple[float, float, float]]]:
        """The centre line of each usable road, as x, y and z."""
        return [self.sumolib_net.getEdge(name).getShape3D() for name, road in self.roads.items() if road.usable]

    def shape(self, road: str) -> RoadShape:
        if road not in self._shapes:
            points = self.centre_line(road)
            drawn_m = list(accumulate((math.dist(*piece) for piece in pairwise(points)), initial=0.0))
            length_m = self.roads[road].length_m
            along_m = [length_m * so_far_m / (drawn_m[-1] or 1.0) for so_far_m in drawn_m[:-1]]
            self._shapes[road] = RoadShape(tuple(points), (*along_m, length_m))
        return self._shapes[road]

    def roads_near(self, point: Point, within_m: float) -> list[str]:
        """The usable roads that pass so near the point, and a few that do not."""
        x, y = point
        return [
            name
            for name, (left, bottom, right, top) in self._boxes.items()
            if left - within_m <= x <= right + within_m and bottom - within_m <= y <= top + within_m
        ]

    @cached_property
    def _boxes(self) -> dict[str, tuple[float, float, float, float]]:
        lines = {name: self.centre_line(name) for name, road in self.roads.items() if road.usable}
        return {name: sumolib.geomhelper.addToBoundingBox(line) for name, line in lines.items()}

    def on_lane(self, lane: str, along_m: float) -> Point:
        try:
            shape = self.sumolib_net.getLane(lane).getShape()
        except (KeyError, IndexError, ValueError):
            raise InputError(f"The network has no lane {lane!r}. Check that the file is for this network.") from None
        x, y = sumolib.geomhelper.positionAtShapeOffset(shape, along_m)[:2]
        return x, y

    @property
    def projection(self) -> str | None:
        """As the network's <location> names it, or None if the network has no place on the globe."""
        projection: str = self.sumolib_net._location.get("projParameter", "!")
        return None if projection == "!" else projection

    @property
    def offset(self) -> complex:
        """What is added to projected coordinates, as x + iy."""
        return complex(*self.sumolib_net.getLocationOffset()[:2])

    def from_degrees(self, lon: Floats, lat: Floats) -> tuple[Floats, Floats]:
        """x and y in the network's metres. It must have a projection."""
        if self.projection == "-":  # netconvert's --simple-projection, which sumolib lacks
            x, y = lon * 111_320 * np.cos(np.radians(lat)), lat * 111_136
        else:
            x, y = self.sumolib_net.convertLonLat2XY(lon, lat, rawUTM=True)
        return x + self.offset.real, y + self.offset.imag


def _read(path: Path) -> Any:
    if not path.is_file():
        raise InputError(f"The network file {path} does not exist. Check the path.")
    try:
        return sumolib.net.readNet(str(path), withInternal=True, withMacroConnectors=True, withFoes=False, lxml=False)
    except (SAXException, KeyError, ValueError, IndexError, AttributeError, OSError, EOFError) as error:
        raise InputError(f"{path} is not a readable SUMO network ({error}). Rebuild it with netconvert.") from None


def _road(edge: Any, classes: Collection[str]) -> Road:
    allowed = set().union(*(lane.getPermissions() for lane in edge.getLanes()))
    return Road(
        edge.getFromNode().getID(),
        edge.getToNode().getID(),
        edge.getLength(),
        max(lane.getSpeed() for lane in edge.getLanes()),
        usable=not allowed.isdisjoint(set(classes) - {"ignoring"}),
        public="passenger" in allowed,
    )
