"""Imports FCD or GPS tracks. Rows are regrouped on disk, by vehicle and then by time, so that any length fits."""

import math
import tempfile
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from sumo_v2x.base.errors import RunError
from sumo_v2x.base.files.opening import file_error
from sumo_v2x.base.files.xml import is_xml, run_options
from sumo_v2x.network.roads import MOTOR_CLASSES, RoadNet
from sumo_v2x.traffic.recording.format import Manifest
from sumo_v2x.traffic.recording.importing import sumo_options
from sumo_v2x.traffic.recording.importing.drives import Pace, SeenDrive
from sumo_v2x.traffic.recording.importing.fit import Fit
from sumo_v2x.traffic.recording.importing.gps import read_gps
from sumo_v2x.traffic.recording.importing.lanes import Lanes
from sumo_v2x.traffic.recording.importing.routes import RouteFinder
from sumo_v2x.traffic.recording.importing.samples import Samples
from sumo_v2x.traffic.recording.importing.shelves import Shelves
from sumo_v2x.traffic.recording.importing.table import NO_PERSONS, read_fcd
from sumo_v2x.traffic.recording.importing.timetable import Timetable
from sumo_v2x.traffic.recording.importing.tracks import Tracks
from sumo_v2x.traffic.recording.importing.trips import TripMaker
from sumo_v2x.traffic.recording.importing.unseen_roads import UnseenRoads
from sumo_v2x.traffic.recording.writer import start_recording

if TYPE_CHECKING:
    from sumo_v2x.traffic.recording.importing.matching import Matcher

Progress = Callable[[float, float], None]
VEHICLES_A_GROUP = 500
FINDING, MAKING, WRITING = (0, 0.65), (0.65, 0.9), (0.9, 1)  # each stage's part of the work that follows reading
DAY_S = 86400
EPOCH_S = 1e8  # later times than this are dates
IDLE_SHARE = 0.2


class _File(NamedTuple):
    """What is to be imported."""

    path: Path
    frames: Iterable[Any]
    classes: Mapping[str, str]  # by type
    gps: bool
    options: Mapping[str, str]  # SUMO's
    caveats: Sequence[str]


def import_fcd(
    fcd_file: Path,
    net_file: Path,
    folder: Path,
    type_files: Sequence[Path] = (),
    buildings: Path | None = None,
    progress: Progress | None = None,
) -> Fit | None:
    """`type_files` are the scenario's route and additional files. There is a fit if the file names no roads."""
    classes = sumo_options.classes_of_types(type_files)
    table = not is_xml(fcd_file)
    options = {} if table else run_options(fcd_file)
    caveats = [
        "FCD holds no planned routes, so the driven ones stand in: where vehicles were rerouted, policies had "
        "foresight. Nor does it tell who parks.",
        *sumo_options.thinning_caveats(fcd_file, options, type_files),
    ]
    # SUMO's tables list persons among the vehicles. Only vehicles have a lane, though not in every file.
    by_lane = table and any((frame["lane"] != "").any() for frame in read_fcd(fcd_file))
    if table and not by_lane:
        caveats.append(f"The FCD names no lanes, so any persons of unknown type were taken for vehicles. {NO_PERSONS}")
    person_types = [name for name, its_class in classes.items() if its_class in ("pedestrian", "container")]

    def frames() -> Iterator[Any]:
        for frame in read_fcd(fcd_file):
            frame.loc[frame["lane"] == "" if by_lane else frame["type"].isin(person_types), "id"] = ""
            yield frame

    return _import(_File(fcd_file, frames(), classes, False, options, caveats), net_file, folder, buildings, progress)


def import_gps(
    paths: Sequence[Path],
    net_file: Path,
    folder: Path,
    type_files: Sequence[Path] = (),
    buildings: Path | None = None,
    progress: Progress | None = None,
) -> Fit | None:
    """`paths` are tables, GPX files, or folders of them."""
    caveats = [
        "The traffic is that of GPS tracks, so rates count only the tracked vehicles. Their driven routes stand in "
        "for planned ones, so policies had foresight."
    ]
    named = paths[0] if len(paths) == 1 else paths[0].with_name(f"{paths[0].name} and {len(paths) - 1} more")
    file = _File(named, read_gps(paths), sumo_options.classes_of_types(type_files), True, {}, caveats)
    return _import(file, net_file, folder, buildings, progress)


def _import(file: _File, net_file: Path, folder: Path, buildings: Path | None, progress: Progress | None) -> Fit | None:
    with tempfile.TemporaryDirectory() as scratch:
        try:
            return _Import(file, net_file, Path(scratch), progress or (lambda *_: None)).write(folder, buildings)
        except OSError as error:
            raise RunError(f"Cannot sort the rows in {scratch} ({error.strerror}). Set TMPDIR elsewhere.") from error


class _Import:
    def __init__(self, file: _File, net_file: Path, scratch: Path, progress: Progress) -> None:
        self._file, self._net_file, self._progress = file, net_file, progress
        net = RoadNet(net_file)
        self._lanes = Lanes(net)
        tracks = self._tracks = Tracks(file.path, net, self._lanes, scratch, file.gps)
        for frame in file.frames:
            tracks.add(frame)
            progress(0, tracks.count)
        tracks.sort(VEHICLES_A_GROUP, utm=sumo_options.is_utm(file.options))

        first_s = math.floor(tracks.first_s) if tracks.own_clocks else tracks.first_s
        self._manifest = Manifest(
            source=file.path.name,
            begin_s=first_s,
            step_s=1.0 if tracks.own_clocks else tracks.period_s / math.ceil(tracks.period_s),
            inner_lanes=tracks.inner_lanes,
            foresight=True,
        )
        if not tracks.inner_lanes:
            net = RoadNet(net_file, inner_lanes=False)
        by_segments = not file.gps and sumo_options.is_by_segments(file.options, tracks.survey)
        if by_segments and (tracks.interval_s > sumo_options.FINE_INTERVAL_S or not tracks.names_roads):
            raise file_error(
                file.path,
                "its positions halt and leap, as mesoscopic ones do. Run SUMO with --meso-interpolate-pos, or give "
                "real tracks as --gps.",
            )
        self._finder = RouteFinder(net, self._lanes, sumo_options.teleport_after_s(file.options), by_segments)
        self._matcher = None if tracks.names_roads else self._ready_matcher(net)
        self._maker = TripMaker(net, self._lanes, self._manifest.model_copy(), tracks.last_s)
        self._drives, self._unseen = Shelves(scratch / "drives"), UnseenRoads(net, tracks.first_s, tracks.last_s)
        self._timetable = Timetable(scratch, self._maker.last_step)
        self._guessed_classes = False
        self._lost = 0

    def _ready_matcher(self, net: RoadNet) -> "Matcher":
        from sumo_v2x.traffic.recording.importing.matching import Matcher  # loads Numba

        matcher, tracks = Matcher(net, self._lanes, simulated=not self._file.gps), self._tracks
        some = [(track, Pace.of(track, tracks.interval_s), self._told_class(track)) for track in tracks.survey]
        fit = matcher.learn_noise([(track, pace, told or "passenger") for track, pace, told in some])
        if fit.used.count + fit.unused.count > fit.points / 2:  # else the survey says too little
            fit.check(self._file.path)
        return matcher

    def write(self, folder: Path, buildings: Path | None) -> Fit | None:
        manifest, timetable = self._manifest, self._timetable
        self._find_drives()
        self._make_trips()
        if not timetable.trips:
            raise file_error(self._file.path, "no vehicle is on a road for as long as a step. Record a longer time.")

        manifest.sound_s, manifest.traffic_s = timetable.sound_s(manifest.step_s), timetable.traffic_s(manifest.step_s)
        if manifest.begin_s > EPOCH_S:
            manifest.begin_s %= DAY_S  # as in SUMO, the clock counts from the midnight before
        manifest.caveats = [*self._file.caveats, *self._caveats()]
        writer = start_recording(folder, self._net_file, manifest, buildings)
        for share in timetable.write(writer, list(self._maker.road_numbers)):
            self._report(WRITING, share)
        writer.finish()
        return self._matcher.fit if self._matcher else None

    def _report(self, stage: tuple[float, float], share: float) -> None:
        self._progress((stage[0] + (stage[1] - stage[0]) * share) * self._tracks.count, self._tracks.count)

    def _find_drives(self) -> None:
        done = 0
        for name, samples in self._tracks.each():
            pace = Pace.of(samples, self._tracks.interval_s)
            if self._matcher:
                drives = self._matcher.drives(samples, pace, self._told_class(samples) or "passenger")
            else:
                drives = list(self._finder.drives(samples, pace))
                self._lost += not drives
            for drive in drives:
                self._unseen.learn(drive, pace.interval_s)
            done += len(samples)
            self._drives.put(0, (name, drives, pace.interval_s, done / self._tracks.count))
            self._report(FINDING, done / self._tracks.count)
        if self._matcher:
            self._matcher.fit.check(self._file.path)

    def _make_trips(self) -> None:
        for name, seen, interval_s, share in self._drives.take(0):
            drives = [self._unseen.completed(drive, interval_s) for drive in seen]
            classes = [self._told_class(drive.samples) or self._guessed_class(drive) for drive in drives]
            for rows, changes in self._maker.trips(name, drives, classes, interval_s):
                self._timetable.add(rows, changes)
            self._report(MAKING, share)

    def _told_class(self, samples: Samples) -> str | None:
        vehicle_type = self._tracks.type_of(samples)
        return self._file.classes.get(vehicle_type) or self._file.classes.get(vehicle_type.lower())

    def _guessed_class(self, drive: SeenDrive) -> str:
        self._guessed_classes = True
        allowed = set.intersection(*(self._lanes.classes[road] for road in drive.way.roads)) - {"ignoring"}
        likely = ("passenger", "bus", "tram", "rail", "bicycle", *MOTOR_CLASSES, *sorted(allowed))
        return next((name for name in likely if name in allowed), "passenger")

    def _caveats(self) -> Iterator[str]:
        file, timetable = "the tracks" if self._file.gps else "the FCD", self._timetable
        if self._matcher:
            yield f"{self._matcher.fit.summary()} {self._matcher.fit.left_out()}".strip()
        if self._tracks.interval_s > 1.5:
            yield (
                f"Vehicles are seen about every {self._tracks.interval_s:.3g} s. Their way in between is interpolated, "
                "and short roads at the ends of trips are inferred or missing, so rates there are rough."
            )
        if self._manifest.sound_s is not None:
            sound_s = self._manifest.sound_s
            advice = f"Keep --duration to {sound_s:.0f} s or less, or write" if sound_s else "Write"
            yield (
                f"The routes of {timetable.unfinished} vehicles stop where {file} end{'' if self._file.gps else 's'}, "
                f"so rates are too low in the last minutes. {advice} a longer file."
            )
        if (idle := timetable.idle_share()) > IDLE_SHARE:
            yield (
                f"For {100 * idle:.0f} % of the time no vehicle is on the roads, and rates are means over that time "
                f"too. For those of the busy hours, cut {file} to these."
            )
        if self._guessed_classes:
            yield "The file tells no vehicle classes, so vehicles were taken for cars wherever their roads allow cars."
        if self._finder.broken:
            yield f"The trips of {self._finder.broken} vehicles were split where no road joins two of their positions."
        if self._lost:
            yield f"{self._lost} vehicles of the FCD were never seen on a road, and were left out."
