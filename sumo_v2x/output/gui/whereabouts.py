"""Where to draw a holder. sumo-gui paints after the next step, so a vehicle is put where it will be by then."""

import math
from functools import cache
from typing import Any, NamedTuple

from sumo_v2x.delivery.nodes import Node
from sumo_v2x.network.cells import CellGraph
from sumo_v2x.network.roads import Point
from sumo_v2x.output.gui import geometry

_NOSE_M = 4.0  # SUMO gives the front bumper, and the mark is to cover the car


class Pose(NamedTuple):
    point: Point
    angle: float = 0.0


class _Lane(NamedTuple):
    shape: geometry.Outline
    length_m: float
    onward: dict[str, str]  # next road → the first lane on the way there


class Whereabouts:
    def __init__(self, sumo: Any, cells: CellGraph) -> None:
        self._sumo, self._step_s = sumo, sumo.simulation.getDeltaT()
        self._rsus = {rsu.name: Pose(rsu.position) for rsu in cells.rsus}
        self._lane = cache(self._read_lane)
        self._driving: set[str] | None = None
        self._poses: dict[Node, Pose | None] = {}
        self._last_seen: dict[Node, Pose] = {}

    def stepped(self) -> None:
        self._last_seen = {node: pose for node in self._poses if (pose := self.last_seen(node))}
        self._driving, self._poses = None, {}

    def of(self, holder: Node) -> Pose | None:
        """None for a vehicle that has arrived or is being teleported."""
        if holder.is_rsu:
            return self._rsus[holder.name]
        if self._driving is None:
            self._driving = set(self._sumo.vehicle.getIDList())
        if holder not in self._poses:
            self._poses[holder] = self._predict(holder.name) if holder.name in self._driving else None
        return self._poses[holder]

    def last_seen(self, holder: Node) -> Pose | None:
        pose = self._rsus[holder.name] if holder.is_rsu else self._poses.get(holder)
        return pose or self._last_seen.get(holder)

    def locate(self, holder: Node) -> Point | None:
        """Where it is, or where it vanished."""
        pose = self.of(holder) or self.last_seen(holder)
        return pose.point if pose else None

    def _predict(self, name: str) -> Pose:
        vehicle = self._sumo.vehicle
        if not (lane_id := vehicle.getLaneID(name)):  # parked, or a mesoscopic run
            return Pose(vehicle.getPosition(name), math.radians(90 - vehicle.getAngle(name)))
        lane = self._lane(lane_id)
        along_m = vehicle.getLanePosition(name) + vehicle.getSpeed(name) * self._step_s - _NOSE_M
        if along_m > lane.length_m:
            roads = list(vehicle.getRoute(name)[vehicle.getRouteIndex(name) + 1 :])
            while along_m > lane.length_m and roads and (lane_id := lane.onward.get(roads[0])):
                along_m, lane = along_m - lane.length_m, self._lane(lane_id)
                if not lane_id.startswith(":"):
                    roads.pop(0)
        return Pose(*geometry.along(lane.shape, along_m / lane.length_m))

    def _read_lane(self, name: str) -> _Lane:
        lanes = self._sumo.lane
        onward = {lanes.getEdgeID(link[0]): link[4] or link[0] for link in lanes.getLinks(name)}
        return _Lane(lanes.getShape(name), max(lanes.getLength(name), 0.1), onward)
