"""Plays a recording in SUMO's place. It answers SUMO's getters for the present step, so one tracker serves both."""

from collections import defaultdict
from pathlib import Path
from types import SimpleNamespace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sumo_v2x.base.errors import InputError
from sumo_v2x.base.remarks import Remark, as_remarks
from sumo_v2x.traffic.recording.format import NO_ROAD, Change, Kind, Manifest, Recording
from sumo_v2x.traffic.recording.pieces import pieces
from sumo_v2x.traffic.skipping import STEERING_DEVICES
from sumo_v2x.traffic.source import TrafficSource

_DEVICE_OF_KEY = {f"has.{device}.device": device for device in STEERING_DEVICES}


class RecordedTraffic(TrafficSource):
    """A recording as a traffic source."""

    def __init__(self, recording: Recording) -> None:
        super().__init__(Playback(recording.path, recording.manifest))
        self._recording = recording

    def step(self) -> bool:
        self.getters.simulationStep()
        self.now_s = self.getters.getTime()
        return True

    def facts(self) -> dict[str, Any]:
        manifest = self._recording.manifest
        return {"version": manifest.sumo_version, "command": manifest.command, "recording": str(self._recording.path)}

    def caveats(self) -> list[Remark]:
        return as_remarks(self._recording.caveats, "traffic_data")


class Playback:
    """Stands where the libsumo module would: it has `simulationStep`, `simulation` and `vehicle`."""

    def __init__(self, folder: Path, manifest: Manifest) -> None:
        self._folder, self._manifest = folder, manifest
        self.simulation = self.vehicle = self  # the two domains' getters have different names
        self.rerouter = SimpleNamespace(getIDCount=lambda: manifest.rerouters)
        self.calibrator = SimpleNamespace(getIDCount=lambda: manifest.calibrators)
        self._step = self._piece_number = self._last_step = -1
        self._pieces = pieces(folder, manifest)
        self._plans: dict[str, Change] = {}
        self._offsets: dict[str, int] = {}
        self.simulationStep()

    def simulationStep(self) -> None:
        if self._step == self._last_step:
            self._open_next_piece()
        self._step += 1
        self._listed: dict[str, list[str]] = defaultdict(list)
        for change in self._piece.changes.get(self._step, ()):
            self._listed[change.kind].append(change.vehicle)
            if change.route is not None:
                self._plans[change.vehicle] = change
            elif change.kind == Kind.ARRIVED:
                self._plans.pop(change.vehicle, None)
        for name in self._listed[Kind.ARRIVED]:
            if name not in self._plans:  # its id may be in use again
                self._offsets.pop(name, None)
        self._offsets.update(self._piece.new_offsets.get(self._step, {}))

    def _open_next_piece(self) -> None:
        self._piece_number += 1
        if self._piece_number == len(self._manifest.last_steps):
            raise InputError(f"{self._folder} ends at {self.getTime():g} s. Shorten the run, or record more.")
        self._last_step = self._manifest.last_steps[self._piece_number]
        piece = self._piece = next(self._pieces)
        # A memoryview gives plain Python numbers, and sooner than an array does.
        self._road_names, self._road, self._route_index = piece.road_names, piece.road.data, piece.route_index.data
        self._lane_m, self._speed_mps = piece.measure("lane_m").data, piece.measure("speed_mps").data

    # The getters of SUMO's `simulation`.

    def getTime(self) -> float:
        return self._manifest.time_s(self._step)

    def getDeltaT(self) -> float:
        return self._manifest.step_s

    def getOption(self, option: str) -> str:
        return self._manifest.options[option]

    def getDepartedIDList(self) -> tuple[str, ...]:
        return tuple(self._listed[Kind.DEPARTED])

    def getArrivedIDList(self) -> tuple[str, ...]:
        return tuple(self._listed[Kind.ARRIVED])

    def getStartingTeleportIDList(self) -> tuple[str, ...]:
        return tuple(self._listed[Kind.TELEPORT_STARTED])

    def getEndingTeleportIDList(self) -> tuple[str, ...]:
        return tuple(self._listed[Kind.TELEPORT_ENDED])

    def getParkingStartingVehiclesIDList(self) -> tuple[str, ...]:
        return tuple(self._listed[Kind.PARKING_STARTED])

    def getParkingEndingVehiclesIDList(self) -> tuple[str, ...]:
        return tuple(self._listed[Kind.PARKING_ENDED])

    # The getters of SUMO's `vehicle`. A vehicle that has arrived, or is yet to depart, is a KeyError.

    def getIDList(self) -> tuple[str, ...]:
        return tuple(sorted(name for name in self._plans if self.getRoadID(name) != NO_ROAD))

    def getTeleportingIDList(self) -> tuple[str, ...]:
        return tuple(sorted(name for name in self._plans if self.getRoadID(name) == NO_ROAD))

    def getVehicleClass(self, name: str) -> str:
        return self._plans[name].vehicle_class or ""

    def getSpeedFactor(self, name: str) -> float:
        return self._plans[name].speed_factor or 0.0

    def getMaxSpeed(self, name: str) -> float:
        return self._plans[name].max_speed_mps or 0.0

    def getAccel(self, name: str) -> float:
        return self._plans[name].accel_mps2 or 0.0

    def getParameter(self, name: str, key: str) -> str:
        plan = self._plans[name]
        if key == "device.rerouting.period":
            return str(plan.rerouting_period_s)
        if key == "has.rerouting.device":
            return str(plan.rerouting_period_s is not None).lower()
        return str(_DEVICE_OF_KEY[key] in (plan.devices or ())).lower()

    def getRouteID(self, name: str) -> str:
        return self._plans[name].route_id or ""

    def getRoute(self, name: str) -> tuple[str, ...]:
        return self._plans[name].route or ()

    def getRouteIndex(self, name: str) -> int:
        return self._route_index[self._offsets[name] + self._step]

    def getRoadID(self, name: str) -> str:
        return self._road_names[self._road[self._offsets[name] + self._step]]

    def getLanePosition(self, name: str) -> float:
        return self._lane_m[self._offsets[name] + self._step]

    def getSpeed(self, name: str) -> float:
        return self._speed_mps[self._offsets[name] + self._step]

    def getPosition(self, name: str) -> tuple[float, float]:
        row = self._offsets[name] + self._step
        return self._piece.measure("x").item(row), self._piece.measure("y").item(row)

    def getPositions(self, names: list[str]) -> NDArray[np.float64]:
        """A row of x and y for each vehicle. SUMO has no such getter."""
        rows = np.fromiter(map(self._offsets.__getitem__, names), np.intp, len(names)) + self._step
        return np.column_stack([self._piece.measure("x")[rows], self._piece.measure("y")[rows]])

    def getAngle(self, name: str) -> float:
        return self._piece.measure("angle").item(self._offsets[name] + self._step)
