"""What is learnt from SUMO before a run: how long the scenario lasts, and which roads are driven."""

import tempfile
from collections import Counter
from collections.abc import Callable
from functools import lru_cache
from pathlib import Path
from typing import Any

from sumo_v2x.base.errors import InputError
from sumo_v2x.network.placement import RouteSample
from sumo_v2x.traffic.equipment import Equipment
from sumo_v2x.traffic.source import TrafficSource
from sumo_v2x.traffic.sumo import session
from sumo_v2x.traffic.sumo.command import sumo_command
from sumo_v2x.traffic.sumo.config import SumoConfig, seconds
from sumo_v2x.traffic.sumo.own import own_sumo

MIN_PERIOD_S = 600.0
MIN_VEHICLES = 400
LOOK_EVERY_S = 5.0
REACH_M = 50 * LOOK_EVERY_S  # the farthest that a vehicle drives between two looks

Lengths = Callable[[str], float]  # of a road, by its id


def own_duration_s(config: SumoConfig, backend: str) -> float | None:
    """How long plain SUMO would simulate. None if the configuration has no end."""
    return None if config.end_s is None else config.end_s - _begin_s(config, backend)


@lru_cache(maxsize=16)
def _begin_s(config: SumoConfig, backend: str) -> float:
    if not config.get("load-state"):
        return seconds(config.get("begin") or "0")
    # The state's own time, its offset and `begin` all have a say, so SUMO is started to read its clock.
    with (
        tempfile.TemporaryDirectory() as folder,
        session.start(sumo_command(config, 1, None, Path(folder)), backend) as sumo,
    ):
        return float(sumo.api.simulation.getTime())


def sample_routes(config: SumoConfig, equipment: Equipment, duration_s: float, backend: str) -> RouteSample:
    """Samples a SUMO that is started for that alone."""
    with (
        tempfile.TemporaryDirectory() as folder,
        own_sumo(sumo_command(config, equipment.seed, None, Path(folder)), backend) as source,
    ):
        return sample_source(source, equipment, duration_s, lambda road: source.api.lane.getLength(f"{road}_0"))


def sample_source(source: TrafficSource, equipment: Equipment, duration_s: float, length_m: Lengths) -> RouteSample:
    """Steps the source until enough vehicles have driven, for at most `duration_s`."""
    elapsed_s = looked_s = 0.0
    trails = _DrivenRoads(source.getters, equipment.classes, length_m)
    while elapsed_s < duration_s - 1e-6 and (elapsed_s < MIN_PERIOD_S or trails.vehicles < MIN_VEHICLES):
        source.step()
        elapsed_s = source.now_s - source.begin_s
        trails.note_trip_ends()
        if elapsed_s >= looked_s + LOOK_EVERY_S:
            trails.look()
            looked_s = elapsed_s
    trails.close()
    if not trails.vehicles:
        raise InputError(
            f"No vehicle that carries data departed between {source.begin_s:g} and {source.now_s:g} s. "
            "Check the scenario's begin time and demand, and --vehicle-classes."
        )
    routes = Counter(map(tuple, trails.driven))
    return RouteSample({route: count * equipment.penetration for route, count in routes.items()}, elapsed_s)


class _DrivenRoads:
    """The roads that vehicles have driven. Their routes at departure would not do, since rerouting changes those."""

    def __init__(self, sumo: Any, classes: frozenset[str], length_m: Lengths) -> None:
        self._sumo, self._classes, self._length_m = sumo, classes, length_m
        self.vehicles = 0
        self.driven: list[list[str]] = []
        self._plans_hold = True  # until some vehicle is rerouted, or stops short
        self._trail: dict[str, list[str]] = {}
        self._place: dict[str, tuple[tuple[str, ...], int]] = {}  # each vehicle's route and index when last seen
        for name in sumo.vehicle.getIDList():  # those of a saved state
            self._follow(name)

    def note_trip_ends(self) -> None:
        arrived = self._sumo.simulation.getArrivedIDList()
        for name in self._sumo.simulation.getDepartedIDList():
            if name not in arrived:
                self._follow(name)
        for name in arrived:
            if name in self._place:
                self._finish(name)

    def look(self) -> None:
        for name, (old_route, old_index) in self._place.items():
            route, index = self._place[name] = self._locate(name)
            self._plans_hold &= route == old_route
            last_road, behind = old_route[old_index], route[: index + 1]
            if behind[: old_index + 1] == old_route[: old_index + 1]:
                self._trail[name] += behind[old_index + 1 :]
            elif last_road in behind:  # a new route, which does not start with the roads driven
                self._trail[name] += behind[len(behind) - behind[::-1].index(last_road) :]
            else:
                self._start_trail(name, route[index])

    def close(self) -> None:
        """Where every vehicle has kept to its route, those still under way are trusted to do so too."""
        self.look()
        if self._plans_hold:
            for name, (route, index) in self._place.items():
                self._trail[name] += route[index + 1 :]

    def _locate(self, name: str) -> tuple[tuple[str, ...], int]:
        return self._sumo.vehicle.getRoute(name), self._sumo.vehicle.getRouteIndex(name)

    def _follow(self, name: str) -> None:
        if name not in self._place and self._sumo.vehicle.getVehicleClass(name) in self._classes:
            self.vehicles += 1
            route, index = self._place[name] = self._locate(name)
            self._start_trail(name, route[index])

    def _start_trail(self, name: str, road: str) -> None:
        self._trail[name] = [road]
        self.driven.append(self._trail[name])

    def _finish(self, name: str) -> None:
        """A trip can end before its route does, so the rest counts only if it was within reach of the last look."""
        route, index = self._place.pop(name)
        trail, rest = self._trail.pop(name), route[index + 1 :]
        if sum(map(self._length_m, rest[:-1])) <= REACH_M:
            trail += rest
        else:
            self._plans_hold = False
