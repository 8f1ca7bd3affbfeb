"""The network's lanes as lines on the map: where a point lies on them, and where a route runs."""

from collections.abc import Sequence
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import sumolib
from numpy.typing import NDArray
from scipy.spatial import KDTree

from sumo_v2x.model.parameters import Floats, Ints
from sumo_v2x.network.roads import RoadNet

UNKNOWN = -1
SEGMENT_M = 4.0
CANDIDATES = 6
HALF_A_LANE_M = 1.7


class Place(NamedTuple):
    """A lane or edge, told by a road. One inside a junction lies past that road's end, on the way to `onward`."""

    road: int
    onward: int = UNKNOWN
    start_m: float = 0.0


class Lanes:
    """Roads are numbered in the order of `names`."""

    def __init__(self, net_file: Path, net: RoadNet) -> None:
        self._map = sumolib.net.readNet(
            str(net_file), withInternal=True, withMacroConnectors=True, withFoes=False, lxml=False
        )
        self.names = list(net.roads)
        self.numbers = {name: number for number, name in enumerate(self.names)}
        self.places: dict[str, Place] = {}  # by the id of a lane or an edge
        self.first_inner: dict[tuple[str, str], str] = {}  # turn → the internal edge that it starts on
        self.classes: dict[str, set[str]] = {}
        self._lines: dict[str, Floats] = {}
        for name, road in self.numbers.items():
            edge = self._map.getEdge(name)
            self.classes[name] = set().union(*(lane.getPermissions() for lane in edge.getLanes()))
            self.places[name] = Place(road)
            self.places.update({lane.getID(): Place(road) for lane in edge.getLanes()})
            self._lines[name] = _line(edge.getLanes()[edge.getLaneNumber() // 2])
            for onward, connections in edge.getOutgoing().items():
                if onward.getID() in self.numbers:
                    for connection in connections:
                        self._add_turn(name, onward.getID(), connection, edge.getLength())

    def _add_turn(self, road: str, onward: str, connection: Any, start_m: float) -> None:
        while connection is not None and connection.getViaLaneID():
            lane = self._map.getLane(connection.getViaLaneID())
            inner = lane.getEdge().getID()
            self.first_inner.setdefault((road, onward), inner)
            self.places[lane.getID()] = self.places[inner] = Place(self.numbers[road], self.numbers[onward], start_m)
            start_m += lane.getLength()
            connection = next(iter(lane.getOutgoing()), None)

    def from_lon_lat(self, lon: Floats, lat: Floats) -> tuple[Floats, Floats] | None:
        """None unless these are degrees, of places on this map."""
        if not self._map.hasGeoProj() or np.nanmax(abs(lon)) > 180 or np.nanmax(abs(lat)) > 90:
            return None
        x, y = self._map.getGeoProj()(lon, lat)
        east_m, north_m = self._map.getLocationOffset()
        x, y = x + east_m, y + north_m
        left, bottom, right, top = self._map.getBoundary()
        on_map = left - 1000 < np.nanmedian(x) < right + 1000 and bottom - 1000 < np.nanmedian(y) < top + 1000
        return (x, y) if on_map else None

    def point(self, road: int, along_m: float) -> tuple[float, float]:
        metres, x, y = self._lines[self.names[road]]
        return float(np.interp(along_m, metres, x)), float(np.interp(along_m, metres, y))

    def route_line(self, route: Sequence[str], road_start_m: Sequence[float]) -> Floats:
        """Three rows: metres along the route, x and y."""
        lines = [self._lines[road] for road in route]
        line = np.concatenate(lines, axis=1)
        line[0] += np.repeat(road_start_m, [part.shape[1] for part in lines])
        return line

    def match(self, x: Floats, y: Floats, angle: Floats, on_road: Ints) -> tuple[Ints, Floats]:
        """The road under each point and the metres along it. UNKNOWN inside junctions and off the roads.

        Where `on_road` is not UNKNOWN, no other road is considered.
        """
        tree, segments = self._segments
        _, nearby = tree.query(np.column_stack([x, y]), k=list(range(1, min(CANDIDATES, tree.n) + 1)))
        road, start_m, end_m, x0, y0, x1, y1 = segments[:, nearby]
        length_m = np.hypot(x1 - x0, y1 - y0)
        east, north = (x1 - x0) / length_m, (y1 - y0) / length_m
        dx, dy = x[:, None] - x0, y[:, None] - y0
        ahead_m, aside_m = dx * east + dy * north, abs(dx * north - dy * east)
        beyond_m = np.maximum(0, np.maximum(-ahead_m, ahead_m - length_m))
        heading = np.radians(angle)[:, None]
        askew = np.nan_to_num(1 - east * np.sin(heading) - north * np.cos(heading))  # 0 in line, 2 against
        fits = (aside_m < HALF_A_LANE_M) & (beyond_m < 0.2) & (askew < 1)
        fits &= (on_road[:, None] == UNKNOWN) | (on_road[:, None] == road)
        best: tuple[NDArray[Any], ...] = np.arange(len(x)), np.where(fits, aside_m + askew, np.inf).argmin(axis=1)
        along_m = start_m + np.clip(ahead_m / length_m, 0, 1) * (end_m - start_m)
        return np.where(fits[best], road[best], UNKNOWN).astype(np.int64), along_m[best]

    @cached_property
    def _segments(self) -> tuple[Any, Floats]:
        """Every lane in short straight pieces, and a search tree of their middles."""
        parts = []
        for road, name in enumerate(self.names):
            for lane in self._map.getEdge(name).getLanes():
                metres, x, y = _line(lane)
                cuts_m = np.union1d(metres, np.arange(0, metres[-1], SEGMENT_M))
                x, y = np.interp(cuts_m, metres, x), np.interp(cuts_m, metres, y)
                parts.append([np.full(len(x) - 1, road), cuts_m[:-1], cuts_m[1:], x[:-1], y[:-1], x[1:], y[1:]])
        segments = np.concatenate(parts, axis=1)
        segments = segments[:, np.hypot(*(segments[5:] - segments[3:5])) > 1e-6]
        return KDTree((segments[3:5] + segments[5:]).T / 2), segments


def _line(lane: Any) -> Floats:
    """Three rows: lane position, x and y. A lane's length need not be that of its shape."""
    x, y = np.array(lane.getShape(), float).T
    metres = np.concatenate([[0], np.cumsum(np.hypot(np.diff(x), np.diff(y)))])
    return np.array([metres * lane.getLength() / max(metres[-1], 1e-9), x, y])
