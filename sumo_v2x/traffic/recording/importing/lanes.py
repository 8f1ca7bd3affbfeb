"""The network's lanes as lines on the map: which place an id names, and where a route runs."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
import shapely

from sumo_v2x.model.parameters import Floats
from sumo_v2x.network.roads import RoadNet

UNKNOWN = -1
Turn = tuple[str, str]


class LanePlace(NamedTuple):
    """A lane or edge, told by a road. One inside a junction lies past that road's end, on the way to `onward`."""

    road: int
    onward: int = UNKNOWN
    start_m: float = 0.0


class Lanes:
    """Roads are numbered in the order of `names`. A line has four rows: metres along its road, x, y and z."""

    def __init__(self, net: RoadNet) -> None:
        self._net, self._map = net, net.sumolib_net
        self.names = list(net.roads)
        self.numbers = {name: number for number, name in enumerate(self.names)}
        self.places: dict[str, LanePlace] = {}  # by the id of a lane or an edge
        self.first_inner: dict[Turn, str] = {}  # the internal edge that a turn starts on
        self.classes: dict[str, set[str]] = {}
        self.turn_classes: dict[Turn, set[str]] = defaultdict(set)
        self.lines: dict[str, Floats] = {}  # of each road's middle lane
        self._crossings: list[tuple[Turn, list[Any]]] = []  # the internal lanes of each connection
        self._u_turns: set[Turn] = set()
        for name, road in self.numbers.items():
            edge = self._map.getEdge(name)
            self.classes[name] = set().union(*(lane.getPermissions() for lane in edge.getLanes()))
            self.places[name] = LanePlace(road)
            self.places.update({lane.getID(): LanePlace(road) for lane in edge.getLanes()})
            self.lines[name] = _line([edge.getLanes()[edge.getLaneNumber() // 2]])
            for onward, connections in edge.getOutgoing().items():
                if onward.getID() in self.numbers:
                    for connection in connections:
                        self._add_turn((name, onward.getID()), connection, edge.getLength())
        _, x, y, z = np.concatenate(list(self.lines.values()), axis=1)
        self.box: tuple[float, float, float, float] = x.min(), y.min(), x.max(), y.max()
        self.has_heights = bool(np.ptp(z) > 0)

    def _add_turn(self, turn: Turn, connection: Any, start_m: float) -> None:
        self.turn_classes[turn] |= connection.getFromLane().getPermissions() & connection.getToLane().getPermissions()
        if connection.getDirection().lower() == "t":
            self._u_turns.add(turn)
        road, onward, crossing = self.numbers[turn[0]], self.numbers[turn[1]], []
        while connection is not None and connection.getViaLaneID():
            lane = self._map.getLane(connection.getViaLaneID())
            inner = lane.getEdge().getID()
            self.first_inner.setdefault(turn, inner)
            self.places[lane.getID()] = self.places[inner] = LanePlace(road, onward, start_m)
            start_m += lane.getLength()
            crossing.append(lane)
            connection = next(iter(lane.getOutgoing()), None)
        if crossing:
            self._crossings.append((turn, crossing))

    def turns_round(self, road: str, onward: str) -> bool:
        return (road, onward) in self._u_turns or self._net.are_opposite(road, onward)

    def holds(self, x: Floats, y: Floats, margin_m: float = 50.0) -> Any:
        """Whether each point is in the box round the roads."""
        left, bottom, right, top = self.box
        return (left - margin_m < x) & (x < right + margin_m) & (bottom - margin_m < y) & (y < top + margin_m)

    def point(self, road: int, along_m: float) -> tuple[float, float]:
        metres, x, y, _ = self.lines[self.names[road]]
        return float(np.interp(along_m, metres, x)), float(np.interp(along_m, metres, y))

    def metres_along(self, road: int, x: Floats, y: Floats) -> Floats:
        line = self.lines[self.names[road]]
        share = shapely.line_locate_point(shapely.linestrings(line[1:3].T), shapely.points(x, y), normalized=True)
        return np.asarray(np.nan_to_num(share) * line[0, -1])

    def route_line(self, route: Sequence[str], road_start_m: Sequence[float]) -> Floats:
        lines = [self.lines[road] for road in route]
        line = np.concatenate(lines, axis=1)
        line[0] += np.repeat(road_start_m, [part.shape[1] for part in lines])
        return line

    def driving_lines(self) -> Iterator[tuple[int, Floats]]:
        """Every lane but the pavements, with its road. A way across a junction belongs half to either road."""
        for name, road in self.numbers.items():
            for lane in self._map.getEdge(name).getLanes():
                if lane.getPermissions() - {"pedestrian"}:
                    yield road, _line([lane])
        for (name, onward), crossing in self._crossings:
            line = _line(crossing)
            half_m = line[0, -1] / 2
            middle = [[np.interp(half_m, line[0], axis)] for axis in line]
            first, second = (
                np.hstack([line[:, line[0] < half_m], middle]),
                np.hstack([middle, line[:, line[0] > half_m]]),
            )
            first[0] += self._net.roads[name].length_m
            second[0] -= 2 * half_m
            yield self.numbers[name], first
            yield self.numbers[onward], second


def _line(lanes: Sequence[Any]) -> Floats:
    """Of lanes that follow each other. A lane's length need not be that of its shape."""
    x, y, z = np.array([point for lane in lanes for point in lane.getShape3D()], float).T
    metres = np.concatenate([[0], np.cumsum(np.hypot(np.diff(x), np.diff(y)))])
    return np.array([metres * sum(lane.getLength() for lane in lanes) / max(metres[-1], 1e-9), x, y, z])
