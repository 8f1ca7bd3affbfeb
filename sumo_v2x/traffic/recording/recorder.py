"""Records a running SUMO. A question costs a twentieth of moving a vehicle, so only what can have changed is asked."""

from collections.abc import Callable, Sequence
from itertools import chain, compress
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sumo_v2x.traffic import skipping
from sumo_v2x.traffic.recording.format import MEASURES, NO_ROAD, OPTIONS, Change, Kind, Manifest
from sumo_v2x.traffic.recording.writer import PIECE_ROWS, PIECE_S, ROW, ROW_BYTES, Rows, Writer
from sumo_v2x.traffic.source import TrafficSource
from sumo_v2x.traffic.sumo.config import is_true

_OFF_ROAD = 0  # the number of NO_ROAD


def manifest_of(source: TrafficSource, name: str) -> Manifest:
    """What the source itself tells of its traffic."""
    getters, facts = source.getters, source.facts()
    return Manifest(
        source=name,
        begin_s=source.begin_s,
        step_s=getters.simulation.getDeltaT(),
        options={option: getters.simulation.getOption(option) for option in OPTIONS},
        rerouters=getters.rerouter.getIDCount(),
        calibrators=getters.calibrator.getIDCount(),
        sumo_version=facts["version"],
        command=facts["command"],
    )


def record(source: TrafficSource, writer: Writer, duration_s: float, after_step: Callable[[], bool | None]) -> bool:
    """Keeps that much of the traffic, and says whether it got to the end. `after_step` stops it by returning True."""
    recorder, end_s = Recorder(source.getters, writer), source.begin_s + duration_s - 1e-6
    try:
        while source.now_s < end_s:
            source.step()
            recorder.note_step()
            if after_step():
                break
    finally:
        recorder.flush()
    if source.now_s >= end_s:
        writer.finish()
    return writer.manifest.complete


class Recorder:
    """`sumo` has SUMO's `simulation` and `vehicle`. Call `note_step` after each step, and `flush` at the end."""

    def __init__(self, sumo: Any, writer: Writer) -> None:
        self._simulation, self._vehicle, self._writer = sumo.simulation, sumo.vehicle, writer
        self._step = self._trips_begun = 0
        self._road_numbers = {NO_ROAD: _OFF_ROAD}
        # The vehicles now in the network, in the same order in both.
        self._names: list[str] = []
        self._now: Rows = np.zeros(0, ROW)
        self._plans: dict[str, Change] = {}
        self._steered: dict[str, None] = {}  # whose route may change at any step. The others' is checked on each road.
        # SUMO reuses the ids that it makes up, so two new routes in one step can bring back the old id.
        self._fickle: set[str] = set()  # the vehicles to which that can happen
        self._all_steered = skipping.anything_can_happen(sumo)
        # The piece in the making.
        self._trips: dict[int, tuple[str, str]] = {}
        self._rows: list[Rows] = []
        self._row_count = 0
        self._changes: list[Change] = []
        self._admit([*self._vehicle.getIDList(), *self._vehicle.getTeleportingIDList()], Kind.PRESENT)
        self._read_vehicles(())

    def note_step(self) -> None:
        simulation = self._simulation
        self._step += 1
        arrived, departed = simulation.getArrivedIDList(), simulation.getDepartedIDList()
        teleported = simulation.getStartingTeleportIDList()
        parked, unparked = simulation.getParkingStartingVehiclesIDList(), simulation.getParkingEndingVehiclesIDList()
        self._note(arrived, Kind.ARRIVED)
        self._drop(arrived)
        self._note([name for name in departed if name in arrived], Kind.DEPARTED)
        self._admit([name for name in departed if name not in arrived], Kind.DEPARTED)
        self._note(teleported, Kind.TELEPORT_STARTED)
        self._note(simulation.getEndingTeleportIDList(), Kind.TELEPORT_ENDED)
        self._note(parked, Kind.PARKING_STARTED)
        self._note(unparked, Kind.PARKING_ENDED)
        self._read_vehicles((*teleported, *parked, *unparked))
        if self._row_count >= PIECE_ROWS or len(self._rows) * self._writer.manifest.step_s >= PIECE_S:
            self.flush()

    def flush(self) -> None:
        """Writes the steps that were noted in full."""
        steps, self._rows, self._row_count = self._rows, [], 0
        if not steps:
            return
        written = self._writer.manifest.last_steps
        last_step = (written[-1] if written else -1) + len(steps)
        changes = [change for change in self._changes if change.step <= last_step]
        self._writer.add_piece(last_step, _joined(steps), changes, self._trips, list(self._road_numbers))
        self._changes = []
        self._trips = {trip: self._trips[trip] for trip in self._now["trip"].tolist()}

    def _note(self, names: Sequence[str], kind: Kind) -> None:
        for name in names:
            self._changes.append(Change(self._step, name, kind))

    def _describe(self, name: str, kind: Kind) -> Change:
        vehicle = self._vehicle

        def has(device: str) -> bool:
            return bool(vehicle.getParameter(name, f"has.{device}.device") == "true")

        period_s = float(vehicle.getParameter(name, "device.rerouting.period")) if has("rerouting") else None
        change = self._plans[name] = Change(
            self._step,
            name,
            kind,
            vehicle_class=vehicle.getVehicleClass(name),
            speed_factor=vehicle.getSpeedFactor(name),
            max_speed_mps=vehicle.getMaxSpeed(name),
            accel_mps2=vehicle.getAccel(name),
            rerouting_period_s=period_s,
            devices=tuple(filter(has, skipping.STEERING_DEVICES)),
            route_id=vehicle.getRouteID(name),
            route=vehicle.getRoute(name),
        )
        self._changes.append(change)
        manifest = self._writer.manifest
        if "!var#" in str(change.route_id) and (change.devices or manifest.rerouters or manifest.calibrators):
            self._fickle.add(name)
        if self._all_steered or change.devices or period_s:
            self._steered[name] = None
        return change

    def _begin_trip(self, change: Change) -> int:
        self._trips_begun += 1
        self._trips[self._trips_begun] = change.vehicle, str(change.vehicle_class)
        return self._trips_begun

    def _read_classes(self) -> None:
        for place, (name, trip) in enumerate(zip(self._names, self._now["trip"].tolist(), strict=True)):
            if self._vehicle.getVehicleClass(name) != self._trips[trip][1]:
                self._now["trip"][place] = self._begin_trip(self._describe(name, Kind.RECLASSED))

    def _admit(self, names: list[str], kind: Kind) -> None:
        if not names:
            return
        rows = np.zeros(len(names), ROW)
        for place, name in enumerate(names):
            change = self._describe(name, kind)
            rows["trip"][place] = self._begin_trip(change)
            self._names.append(name)
        self._now = _joined([self._now, rows])

    def _drop(self, names: Sequence[str]) -> None:
        places = [self._names.index(name) for name in names if name in self._plans]
        if not places:
            return
        stays = np.ones(len(self._names), bool)
        stays[places] = False
        self._now = self._now.view(ROW_BYTES)[stays].view(ROW)
        for place in sorted(places, reverse=True):
            name = self._names.pop(place)
            del self._plans[name]
            self._steered.pop(name, None)
            self._fickle.discard(name)

    def _read_vehicles(self, shifted: Sequence[str]) -> None:
        """`shifted` are those that SUMO may have put elsewhere without their driving there."""
        vehicle, names, manifest = self._vehicle, self._names, self._writer.manifest
        now = self._now = self._now.view(ROW_BYTES).copy().view(ROW)
        now["step"] = self._step
        if manifest.calibrators:
            self._read_classes()

        unsure = (now["road"] == _OFF_ROAD) | is_true(manifest.options["mesosim"])
        rerouted = self._read_routes(list(self._steered))
        for name in filter(self._plans.__contains__, (*shifted, *rerouted)):
            unsure[names.index(name)] = True

        x, y = np.fromiter(chain.from_iterable(map(vehicle.getPosition, names)), float, 2 * len(names)).reshape(-1, 2).T
        east_m, north_m = x - now["x"], y - now["y"]
        moving = unsure | (east_m != 0) | (north_m != 0) | (now["speed_mps"] != 0)
        now["x"], now["y"] = x, y
        places, movers = moving.nonzero()[0], list(compress(names, moving.tolist()))
        lane_m, speed_mps = _ask(vehicle.getLanePosition, movers), _ask(vehicle.getSpeed, movers)
        # Whoever has come just as far along the lane as the speed says is still on the same road.
        unsure[places] |= abs(lane_m - now["lane_m"][places] - speed_mps * manifest.step_s) > 1e-6
        now["lane_m"][places], now["speed_mps"][places] = lane_m, speed_mps
        # Whoever has moved straight ahead has kept the angle.
        heading = np.radians(now["angle"])
        turned = (unsure | (abs(east_m * np.cos(heading) - north_m * np.sin(heading)) > 1e-6)).nonzero()[0]
        now["angle"][turned] = _ask(vehicle.getAngle, [names[place] for place in turned.tolist()])
        self._read_roads(unsure.nonzero()[0])

        self._rows.append(now)
        self._row_count += len(now)

    def _read_routes(self, names: list[str]) -> list[str]:
        """Notes which of these vehicles have new routes, and returns them."""
        vehicle, plans = self._vehicle, self._plans
        rerouted = [name for name in names if vehicle.getRouteID(name) != plans[name].route_id]
        for name in rerouted:
            self._describe(name, Kind.REROUTED)
        for name in filter(self._fickle.__contains__, names):
            if vehicle.getRoute(name) != plans[name].route:
                rerouted.append(self._describe(name, Kind.REROUTED).vehicle)
        return rerouted

    def _read_roads(self, places: NDArray[np.intp]) -> None:
        vehicle, now, numbers = self._vehicle, self._now, self._road_numbers
        names = [self._names[place] for place in places.tolist()]
        self._read_routes(names)
        roads = [numbers.setdefault(road, len(numbers)) for road in map(vehicle.getRoadID, names)]
        now["road"][places] = roads
        now["route_index"][places] = _ask(vehicle.getRouteIndex, names)
        if _OFF_ROAD in roads:
            for quantity in MEASURES:
                now[quantity][now["road"] == _OFF_ROAD] = 0


def _ask(getter: Callable[[str], float], names: list[str]) -> NDArray[np.float64]:
    return np.fromiter(map(getter, names), np.float64, len(names))


def _joined(parts: Sequence[Rows]) -> Rows:
    return np.concatenate([part.view(ROW_BYTES) for part in parts]).view(ROW)
