"""Checks every point, fixes what the traffic decides, packs the files, and groups the points into SUMO runs."""

import hashlib
import json
import logging
import re
import tempfile
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

from sumo_v2x.base.errors import InputError
from sumo_v2x.base.files.opening import read_chunks
from sumo_v2x.base.files.write import csv_text
from sumo_v2x.base.files.xml import MAX_XML_BYTES
from sumo_v2x.engine import scenario
from sumo_v2x.engine.declarations import PATHS, Group, Stream, in_groups
from sumo_v2x.engine.deployment import deploy, equipment
from sumo_v2x.engine.radio import Cells
from sumo_v2x.engine.rsu_setting import split_auto
from sumo_v2x.engine.settings import Settings
from sumo_v2x.engine.workload import check_load
from sumo_v2x.network.cells import Rsu
from sumo_v2x.network.placement import RouteSample
from sumo_v2x.network.roads import RoadNet
from sumo_v2x.output.tables import rsu_records, to_csv
from sumo_v2x.routing.registry import routers
from sumo_v2x.studies.sweep import worker
from sumo_v2x.studies.sweep.grid import Combination, Label, SweepFile, described
from sumo_v2x.studies.sweep.parcel import Parcel, module_file
from sumo_v2x.studies.sweep.processes import isolated
from sumo_v2x.traffic.recording.format import MOVEMENT, Recording
from sumo_v2x.traffic.scenarios import NAMES

# Every point of a batch keeps its bundles and its log of visits until the run ends.
MAX_BATCH_POINTS = 50
MAX_BATCH_BUNDLES = 200_000
_TRAFFIC, _DEPLOYMENT = in_groups(Group.TRAFFIC), in_groups(Group.DEPLOYMENT)
_ENDS = ("source", "destination")
_CHOSEN = ("rsus", *_ENDS)
# One point's choice is sure to be valid for another only if they agree in these, as given.
_SAME_TASK = [name for name in _DEPLOYMENT if name not in ("warmup", "penetration", "buildings")]
_log = logging.getLogger("sumo_v2x")

Value = TypeVar("Value")


@dataclass(frozen=True)
class SweepPoint:
    """One combination of the grid's values, ready for a worker."""

    number: int
    values: dict[str, Label]
    given: Settings  # before the traffic chose anything
    network: str  # the same for points on the same roads
    recorded: bool  # whether its traffic is a recording
    settings: dict[str, Any]  # as a worker gets them: no seed, no defaults, and files by their shipped names
    sources: list[str]  # digests of the policies that are not shipped
    bundles: int  # over all policies

    @cached_property
    def digest(self) -> str:
        """Names its stored results: it changes with any setting or file that they depend on, but for the seed."""
        return hashlib.sha256(json.dumps([self.settings, self.sources], sort_keys=True).encode()).hexdigest()[:16]

    @property
    def traffic(self) -> str:
        return json.dumps([self.settings.get(name) for name in _TRAFFIC])


@dataclass(frozen=True)
class PreparedSweep:
    """A sweep that has been checked and can run."""

    axes: dict[str, list[Label]]
    seeds: list[int]
    policies: list[str]
    points: list[SweepPoint]
    parcel: Parcel
    placed: dict[str, str]  # the RSU files that were made for `auto:N`
    recordings: dict[int, str]  # the shipped name of each seed's own recording, if they have one

    def with_traffic_of(self, seed: int, point: SweepPoint) -> SweepPoint:
        """The point as that seed runs it. So each recording's results are stored under a digest of their own."""
        if not self.recordings:
            return point
        return replace(point, settings=point.settings | {"scenario": self.recordings[seed]})


class Batch(NamedTuple):
    """The points that share one SUMO run."""

    points: tuple[SweepPoint, ...]
    seed: int
    crashed_before: bool = False

    def after_crash(self) -> list["Batch"]:
        """Halves, which corner a point that kills its process. A lone point gets one more try."""
        if len(self.points) == 1 and self.crashed_before:
            return []
        middle = len(self.points) // 2
        return [Batch(half, self.seed, True) for half in (self.points[:middle], self.points[middle:]) if half]


def prepare(grid: SweepFile, stored: Collection[str] = ()) -> PreparedSweep:
    """`stored` has the digests of the points of the sweep that this one resumes."""
    names = list(routers(grid.points[0].settings.policy))
    _check_replicates(list(grid.recordings.values()))
    with tempfile.TemporaryDirectory() as scratch:
        preparer = _Preparer(Path(scratch), grid.recordings.values())
        recordings = {
            seed: preparer.parcel.recording(recording, played_s=0) for seed, recording in grid.recordings.items()
        }
        points = []
        for number, given in enumerate(grid.points, 1):
            try:
                points.append(preparer.point(number, given))
            except InputError as error:
                place = f", at {described(given.values)}" if given.values else ""
                raise InputError(f"{grid.path or 'The sweep'}{place}: {error}") from None
    points = shared_choices(points, stored)
    used = {str(point.settings.get("rsus")) for point in points}
    placed = {name: table for name, table in preparer.placed.items() if name in used}
    return PreparedSweep(grid.axes, grid.seeds, names, points, preparer.parcel, placed, recordings)


def _check_replicates(recordings: Sequence[Recording]) -> None:
    """An interval over recordings needs different traffic on the same roads."""
    by_movement: dict[bytes, Recording] = {}
    for recording in recordings:
        movement = hashlib.sha256()
        for path in recording.files:
            if path.parent.name == MOVEMENT:
                movement.update(path.read_bytes())
        twin = by_movement.setdefault(movement.digest(), recording)
        if twin is not recording:
            raise InputError(
                f"{twin.path} and {recording.path} hold the same traffic, which would make the intervals too narrow. "
                "Remove one, or record it with another --seed."
            )
        if _network(recording) != _network(recordings[0]):
            raise InputError(
                f"{recordings[0].path} and {recording.path} have different networks. "
                "To compare them, list them as scenario in [grid]."
            )
    origins = [(each.manifest.source, each.manifest.seed) for each in recordings if each.manifest.seed is not None]
    if len(set(origins)) < len(origins):
        _log.warning("Some recordings share their scenario's name and their seed, so the intervals may be too narrow.")


def _network(files: scenario.ScenarioFiles) -> str:
    """Each recording has its own copy of the network, so those are told apart by content, less the dated header."""
    if not isinstance(files, Recording):
        return str(files.net_file)
    text = b"".join(read_chunks(files.net_file, MAX_XML_BYTES))
    return hashlib.sha256(re.sub(rb"(?s)<!--.*?-->", b"", text)).hexdigest()


def check_sumo_starts(study: PreparedSweep, points: list[SweepPoint]) -> None:
    """Only SUMO knows whether it accepts a user's scenario and options."""
    points = [point for point in points if not point.recorded]
    distinct = {(point.settings.get("scenario"), *point.settings.get("sumo_args", ())): point for point in points}
    trials = [point.settings for (name, *options), point in distinct.items() if options or name not in (None, *NAMES)]
    if trials:
        isolated(partial(worker.try_starting, trials), study.parcel.needed_by(map(str, trials)))


def batches(runs: Iterable[tuple[SweepPoint, int]]) -> list[Batch]:
    """Seed by seed, so that a sweep that is cut short covers the whole grid with fewer seeds."""
    groups: dict[tuple[int, str], dict[str, SweepPoint]] = defaultdict(dict)
    for point, seed in runs:
        groups[seed, point.traffic].setdefault(point.digest, point)  # two values can mean the same
    made = []
    for (seed, _), group in sorted(groups.items()):
        taken: list[SweepPoint] = []
        for point in group.values():
            bundles = point.bundles + sum(other.bundles for other in taken)
            if taken and (len(taken) == MAX_BATCH_POINTS or bundles > MAX_BATCH_BUNDLES):
                made.append(Batch(tuple(taken), seed))
                taken = []
            taken.append(point)
        made.append(Batch(tuple(taken), seed))
    return made


def shared_choices(points: Sequence[SweepPoint], stored: Collection[str]) -> list[SweepPoint]:
    """Gives each point the RSUs and ends of the first like it. `stored` points keep theirs, and go first.

    If each chose as `run` does, thinner traffic would get a nearer destination, and look the better for it.
    The longest range leads, since ends that need a vehicle at that range need one at any.
    """
    first: dict[object, SweepPoint] = {}
    for point in sorted(points, key=lambda point: (point.digest not in stored, -_reach_m(point.given))):
        first.setdefault(_task(point, _SAME_TASK), point)
    agreed = []
    for point in points:
        leader = point if point.digest in stored else first[_task(point, _SAME_TASK)]
        choice = {name: leader.settings[name] for name in _CHOSEN if name in leader.settings}
        agreed.append(replace(point, settings=point.settings | choice))
    if agreed != list(points):
        _log.info("The traffic would choose other RSUs or ends at some points. To compare, all take the first choice.")
    if _differ(agreed, ("rsus",)):
        _log.warning("Points differ in their automatic RSUs. To compare them, give `rsus` one of the files in rsus/.")
    ends = _differ(agreed, _ENDS)
    if ends:
        listed = ", ".join(" → ".join(pair) for pair in ends[:4])
        _log.warning("Points differ in their automatic ends (%s). To compare them, give both ends.", listed)
    return agreed


def _reach_m(settings: Settings) -> float:
    reach = settings.resolved_radio().reach
    return 0.0 if isinstance(reach, Cells) else reach.by_rsus_m[2][0]


def _task(point: SweepPoint, names: Sequence[str]) -> object:
    return point.network, *_of(point.given, names)


def _differ(points: Sequence[SweepPoint], names: Sequence[str]) -> list[tuple[str, ...]]:
    """The choices among points that were given the same on one network, if there is more than one."""
    made: dict[object, dict[tuple[str, ...], None]] = defaultdict(dict)  # ordered sets
    for point in points:
        if all(name in point.settings for name in names):
            made[_task(point, names)][tuple(str(point.settings[name]) for name in names)] = None
    return next((list(choices) for choices in made.values() if len(choices) > 1), [])


class _Preparer:
    """Makes the points. Those that can share a parsed net, a pilot run or a deployment do."""

    def __init__(self, scratch: Path, replicates: Iterable[Recording]) -> None:
        self._replicates = list(replicates)
        self._shortest = min(self._replicates, key=lambda recording: recording.duration_s, default=None)
        self.parcel = Parcel()
        self.placed: dict[str, str] = {}
        self._scratch = scratch
        self._known: dict[tuple[object, ...], Any] = {}

    def _once(self, key: tuple[object, ...], make: Callable[[], Value]) -> Value:
        if key not in self._known:
            self._known[key] = make()
        return self._known[key]  # type: ignore[no-any-return]

    def point(self, number: int, given: Combination) -> SweepPoint:
        files, traffic = self._once(("traffic", *_of(given.settings, _TRAFFIC)), lambda: self._traffic(given.settings))
        settings = scenario.with_defaults(given.settings, files)
        if self._shortest:  # all recordings are played for equally long
            settings = settings.changed(duration=scenario.with_defaults(given.settings, self._shortest).duration)
        if isinstance(files, Recording):  # only the pieces that some point plays are shipped
            for recording in (files, *self._replicates):
                self.parcel.recording(recording, played_s=settings.duration_s)
        period_s = scenario.period_after_warmup_s(settings)
        deciding = (*_of(settings, _TRAFFIC + _DEPLOYMENT), settings.resolved_radio().reach)
        if settings.bundles:  # its rows take this size, and must fit this buffer
            deciding += (settings.size, settings.buffer)
        flows, chosen = self._once(("deployment", *deciding), lambda: self._deployment(settings, files, traffic))
        bundles = check_load(settings, flows, period_s)
        policy, sources = self._once(("policies",), lambda: self._policies(settings))
        shipped = settings.changed(**traffic, **chosen, policy=policy).without_defaults()
        shipped.pop("seed", None)
        network = self._once(("network", files.net_file), lambda: _network(files))
        return SweepPoint(
            number, given.values, settings, network, isinstance(files, Recording), shipped, sources, bundles
        )

    def _traffic(self, settings: Settings) -> tuple[scenario.ScenarioFiles, dict[str, Any]]:
        files = scenario.scenario_files(settings, self._scratch)
        if isinstance(files, Recording):
            return files, {"scenario": self.parcel.recording(files, played_s=0)}
        name = scenario.built_in(settings) or self.parcel.configuration(files)
        return files, {"scenario": name, "sumo_args": self.parcel.arguments(files)}

    def _policies(self, settings: Settings) -> tuple[tuple[str, ...], list[str]]:
        """Also digests of the modules that are not shipped, so that a change to them is noticed."""
        shipped = tuple(map(self.parcel.policy, settings.policy))
        installed = filter(None, map(module_file, shipped))
        return shipped, [hashlib.sha256(Path(file).read_bytes()).hexdigest() for file in installed]

    def _deployment(
        self, settings: Settings, files: scenario.ScenarioFiles, traffic: dict[str, Any]
    ) -> tuple[tuple[Stream, ...], dict[str, Any]]:
        scenario.check_vehicle_ends(settings, files)
        classes = equipment(settings).classes
        net_key = (files.net_file, classes, files.inner_lanes)
        net = self._once(("net", *net_key), lambda: RoadNet(*net_key))
        deployment = deploy(settings, net, lambda: self._sample(settings, traffic))
        filled = deployment.settings
        chosen = {name: getattr(filled, name) for name in ("warmup", "rsus", "source", "destination")}
        automatic = isinstance(filled.rsus, str) and split_auto(filled.rsus)[1] is not None
        for name in _DEPLOYMENT:
            value = None if name == "rsus" and automatic else getattr(filled, name)
            if name in PATHS and isinstance(value, str) and Path(value).is_absolute():
                chosen[name] = self.parcel.file(Path(value))
        if automatic:
            # Fixed here, because intervals over seeds would otherwise mix different deployments.
            table = _rsus_csv(deployment.cells.rsus)
            chosen["rsus"] = self.parcel.content("rsus.csv", table.encode())
            self.placed[chosen["rsus"]] = table
        return deployment.flows, chosen

    def _sample(self, settings: Settings, traffic: dict[str, Any]) -> RouteSample:
        def pilot() -> RouteSample:
            _log.info("Sampling the traffic of seed %d, to choose what was not given…", settings.seed)
            own = {name: getattr(settings, name) for name in (*_TRAFFIC, "vehicle_classes")}
            return isolated(partial(worker.pilot, own | traffic), self.parcel.needed_by([str(traffic)]))

        routes, period_s = self._once(("pilot", *_of(settings, (*_TRAFFIC, "vehicle_classes"))), pilot)
        return RouteSample({route: count * settings.penetration for route, count in routes.items()}, period_s)


def _rsus_csv(rsus: Sequence[Rsu]) -> str:
    """Positions are given only if an RSU is at no junction: the digests of stored sweeps depend on this text."""
    if all(rsu.junctions for rsu in rsus):
        return csv_text(("rsu", "junctions"), [(rsu.name, " ".join(rsu.junctions)) for rsu in rsus])
    return to_csv("rsus", rsu_records(rsus))


def _of(settings: Settings, names: Sequence[str]) -> tuple[object, ...]:
    return tuple(getattr(settings, name) for name in names)
