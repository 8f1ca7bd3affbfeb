"""Checks every point, fixes what the traffic decides, and packs the files. Nets and pilot runs are shared."""

import hashlib
import logging
import tempfile
from collections.abc import Callable, Collection
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

from sumo_v2x.base.errors import InputError
from sumo_v2x.base.files.write import csv_text
from sumo_v2x.engine import scenario
from sumo_v2x.engine.controller import check_load
from sumo_v2x.engine.deployment import deploy, equipment
from sumo_v2x.engine.settings import Flow, Settings
from sumo_v2x.network.placement import RouteSample
from sumo_v2x.network.roads import RoadNet
from sumo_v2x.routing.registry import routers
from sumo_v2x.studies.sweep import choices, shared_run
from sumo_v2x.studies.sweep.grid import Grid, GridPoint, Label, described
from sumo_v2x.studies.sweep.isolation import isolated
from sumo_v2x.studies.sweep.parcel import Parcel, module_file
from sumo_v2x.studies.sweep.point import TRAFFIC, Point
from sumo_v2x.traffic.scenarios import NAMES
from sumo_v2x.traffic.sumo.config import SumoConfig

_DEPLOYMENT = (
    *TRAFFIC,
    *("warmup", "rsus", "backhaul", "rates", "source", "destination", "flows", "vehicle_classes", "penetration"),
)
_log = logging.getLogger("sumo_v2x")

Value = TypeVar("Value")


@dataclass(frozen=True)
class Study:
    axes: dict[str, list[Label]]
    seeds: list[int]
    policies: list[str]
    points: list[Point]
    parcel: Parcel
    placed: dict[str, str]  # the RSU files that were made for `auto:N`


def prepare(grid: Grid, stored: Collection[str] = ()) -> Study:
    """`stored` has the digests of the points of the sweep that this one resumes."""
    names = list(routers(grid.points[0].settings.policy))
    with tempfile.TemporaryDirectory() as scratch:
        preparer = _Preparer(Path(scratch))
        points = []
        for number, given in enumerate(grid.points, 1):
            try:
                points.append(preparer.point(number, given))
            except InputError as error:
                place = f", at {described(given.values)}" if given.values else ""
                raise InputError(f"{grid.path}{place}: {error}") from None
    points = choices.shared(points, stored)
    used = {str(point.settings.get("rsus")) for point in points}
    placed = {name: table for name, table in preparer.placed.items() if name in used}
    return Study(grid.axes, grid.seeds, names, points, preparer.parcel, placed)


def check_sumo_starts(study: Study, points: list[Point]) -> None:
    """Only SUMO knows whether it accepts a user's scenario and options."""
    distinct = {(point.settings.get("scenario"), *point.settings.get("sumo_args", ())): point for point in points}
    trials = [point.settings for (name, *options), point in distinct.items() if options or name not in (None, *NAMES)]
    if trials:
        isolated(partial(shared_run.try_starting, trials), study.parcel.needed_by(map(str, trials)))


class _Preparer:
    def __init__(self, scratch: Path) -> None:
        self.parcel = Parcel()
        self.placed: dict[str, str] = {}
        self._scratch = scratch
        self._known: dict[tuple[object, ...], Any] = {}

    def _once(self, key: tuple[object, ...], make: Callable[[], Value]) -> Value:
        if key not in self._known:
            self._known[key] = make()
        return self._known[key]  # type: ignore[no-any-return]

    def point(self, number: int, given: GridPoint) -> Point:
        config, traffic = self._once(("traffic", *_of(given.settings, TRAFFIC)), lambda: self._traffic(given.settings))
        settings = scenario.with_defaults(given.settings, config)
        period_s = scenario.period_after_warmup_s(settings)
        settings.goal()  # a link budget can still fail here
        flows, chosen = self._once(
            ("deployment", *_of(settings, _DEPLOYMENT)), lambda: self._deployment(settings, config, traffic)
        )
        bundles = check_load(settings, flows, period_s)
        policy, sources = self._once(("policies",), lambda: self._policies(settings))
        shipped = _plain(settings.model_copy(update={**traffic, **chosen, "policy": policy}))
        shipped.pop("seed", None)
        return Point(number, given.values, settings, config.net_file, shipped, sources, bundles)

    def _traffic(self, settings: Settings) -> tuple[SumoConfig, dict[str, Any]]:
        config = scenario.sumo_config(settings, self._scratch)
        name = scenario.built_in(settings) or self.parcel.configuration(config)
        return config, {"scenario": name, "sumo_args": self.parcel.arguments(config)}

    def _policies(self, settings: Settings) -> tuple[tuple[str, ...], list[str]]:
        """Also digests of the modules that are not shipped, so that a change to them is noticed."""
        shipped = tuple(map(self.parcel.policy, settings.policy))
        installed = filter(None, map(module_file, shipped))
        return shipped, [hashlib.sha256(Path(file).read_bytes()).hexdigest() for file in installed]

    def _deployment(
        self, settings: Settings, config: SumoConfig, traffic: dict[str, Any]
    ) -> tuple[tuple[Flow, ...], dict[str, Any]]:
        classes = equipment(settings).classes
        net_key = (config.net_file, classes, config.inner_lanes)
        net = self._once(("net", *net_key), lambda: RoadNet(*net_key))
        deployment = deploy(settings, net, lambda: self._sample(settings, traffic))
        filled = deployment.settings
        chosen = {name: getattr(filled, name) for name in ("warmup", "rsus", "source", "destination")}
        for name in ("rsus", "backhaul", "rates"):
            if isinstance(value := getattr(filled, name), str) and Path(value).is_absolute():
                chosen[name] = self.parcel.file(Path(value))
        if isinstance(filled.rsus, str) and filled.rsus.startswith("auto:"):
            # Fixed here, because intervals over seeds would otherwise mix different deployments.
            table = csv_text(
                ("rsu", "junctions"), [(rsu.name, " ".join(rsu.junctions)) for rsu in deployment.cells.rsus]
            )
            chosen["rsus"] = self.parcel.content("rsus.csv", table.encode())
            self.placed[chosen["rsus"]] = table
        return deployment.flows, chosen

    def _sample(self, settings: Settings, traffic: dict[str, Any]) -> RouteSample:
        def pilot() -> RouteSample:
            _log.info("Sampling the traffic of seed %d, to choose what was not given…", settings.seed)
            own = {name: getattr(settings, name) for name in ("duration", "backend", "seed", "vehicle_classes")}
            return isolated(partial(shared_run.pilot, own | traffic), self.parcel.needed_by([str(traffic)]))

        routes, period_s = self._once(("pilot", *_of(settings, (*TRAFFIC, "vehicle_classes"))), pilot)
        return RouteSample({route: count * settings.penetration for route, count in routes.items()}, period_s)


def _of(settings: Settings, names: tuple[str, ...]) -> tuple[object, ...]:
    return tuple(getattr(settings, name) for name in names)


def _plain(settings: Settings) -> dict[str, Any]:
    """Without defaults, so that a setting added by a later release leaves the digests of stored sweeps alone."""
    return settings.model_dump(mode="json", exclude_defaults=True)
