"""Imports an FCD file. Its rows are regrouped on disk, by vehicle and then by time, so that any length fits."""

import math
import pickle
import tempfile
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sumo_v2x.base.errors import RunError
from sumo_v2x.base.files.xml import is_xml, iter_elements, run_options
from sumo_v2x.network.roads import MOTOR_CLASSES, VEHICLE_CLASSES, RoadNet
from sumo_v2x.traffic.recording.fcd.lanes import Lanes
from sumo_v2x.traffic.recording.fcd.routes import Drive, RouteFinder
from sumo_v2x.traffic.recording.fcd.samples import Sampler, Samples
from sumo_v2x.traffic.recording.fcd.table import NO_PERSONS, read_fcd
from sumo_v2x.traffic.recording.fcd.trips import TripMaker
from sumo_v2x.traffic.recording.format import Change, Kind, Manifest
from sumo_v2x.traffic.recording.writer import ROW, start_recording

VEHICLES_A_GROUP = 500
PIECE_STEPS = 200
UNFINISHED_SHARE = 0.02
VEHICLE_OPTIONS = ("device.fcd.probability", "device.fcd.explicit")
AREA_OPTIONS = ("fcd-output.filter-edges.input-file", "fcd-output.filter-shapes")
BUILT_IN_TYPES = {
    "DEFAULT_VEHTYPE": "passenger",
    "DEFAULT_BIKETYPE": "bicycle",
    "DEFAULT_TAXITYPE": "taxi",
    "DEFAULT_RAILTYPE": "rail",
    "DEFAULT_PEDTYPE": "pedestrian",
    "DEFAULT_CONTAINERTYPE": "container",
}


class _Shelves:
    """Numbered lists that are kept on disk."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        folder.mkdir()

    def put(self, shelf: int, item: Any) -> None:
        with (self._folder / str(shelf)).open("ab") as file:
            pickle.dump(item, file)

    def spread(self, rows: NDArray[Any], shelf_of_row: NDArray[Any]) -> None:
        for shelf in np.unique(shelf_of_row).tolist():
            self.put(shelf, rows[shelf_of_row == shelf])

    def take(self, shelf: int) -> list[Any]:
        path, items = self._folder / str(shelf), []
        if path.exists():
            with path.open("rb") as file:
                while file.peek(1):
                    items.append(pickle.load(file))
            path.unlink()
        return items


def import_fcd(fcd_file: Path, net_file: Path, folder: Path, type_files: Sequence[Path] = ()) -> None:
    """`type_files` are route or additional files whose vTypes tell the classes, which FCD does not."""
    classes = {name: name for name in VEHICLE_CLASSES} | BUILT_IN_TYPES
    for path in type_files:
        classes |= {kind.get("id", ""): kind.get("vClass", "passenger") for kind in iter_elements(path, {"vType"})}
    with tempfile.TemporaryDirectory() as scratch:
        try:
            _Import(fcd_file, net_file, classes, Path(scratch)).write(folder)
        except OSError as error:
            raise RunError(f"Cannot sort the FCD in {scratch} ({error.strerror}). Set TMPDIR elsewhere.") from error


def _filters(options: Mapping[str, str]) -> list[str]:
    """Those of SUMO's options that kept vehicles out of the file."""
    everyone = options.get("device.fcd.probability", "").rstrip("0.") == "1"
    names = AREA_OPTIONS if everyone else (*VEHICLE_OPTIONS, *AREA_OPTIONS)
    return [f"--{name} {options[name]}" for name in names if options.get(name, "-1") != "-1"]


class _Import:
    def __init__(self, fcd_file: Path, net_file: Path, classes: Mapping[str, str], scratch: Path) -> None:
        self._net_file, self._classes = net_file, classes
        self._samples, self._rows, self._changes = (_Shelves(scratch / name) for name in ("samples", "rows", "changes"))
        net = RoadNet(net_file)
        self._lanes = Lanes(net_file, net)
        sampler = self._sampler = Sampler(fcd_file, self._lanes)
        # SUMO's tables list persons among the vehicles. Only vehicles have a lane, though not in every file.
        table = not is_xml(fcd_file)
        by_lane = table and any((frame["lane"] != "").any() for frame in read_fcd(fcd_file))
        self._options = {} if table else run_options(fcd_file)
        self._may_hold_persons = table and not by_lane
        person_types = [name for name, its_class in classes.items() if its_class in ("pedestrian", "container")]
        for frame in read_fcd(fcd_file):
            frame.loc[frame["lane"] == "" if by_lane else frame["type"].isin(person_types), "id"] = ""
            samples = sampler.samples(frame)
            self._samples.spread(samples, samples["trip"] // VEHICLES_A_GROUP)
        sampler.check_all()

        self._manifest = Manifest(
            source=fcd_file.name,
            begin_s=sampler.first_s,
            step_s=sampler.period_s / math.ceil(sampler.period_s),
            inner_lanes=sampler.inner_lanes,
            foresight=True,
        )
        if not self._manifest.inner_lanes:
            net = RoadNet(net_file, inner_lanes=False)
        self._finder = RouteFinder(net, self._lanes)
        self._maker = TripMaker(net, self._lanes, self._manifest, sampler.period_s, sampler.last_s)
        self._trips: dict[int, tuple[str, str]] = {}
        self._guessed_types: set[str] = set()
        self._departures: list[tuple[int, bool]] = []  # the step, and whether the file ends before the trip
        self._broken = self._lost = 0

    def write(self, folder: Path) -> None:
        for group in range(math.ceil(len(self._sampler.vehicles) / VEHICLES_A_GROUP)):
            self._shelve_trips(np.concatenate(self._samples.take(group)))
        if any(cut for _, cut in self._departures):
            self._manifest.sound_s = self._sound_duration_s()
        self._manifest.caveats = list(self._caveats())
        writer = start_recording(folder, self._net_file, self._manifest)
        last_step, roads = self._maker.last_step, list(self._maker.road_numbers)
        for piece in range(last_step // PIECE_STEPS + 1):
            rows = np.concatenate([np.zeros(0, ROW), *self._rows.take(piece)])
            changes = [change for some in self._changes.take(piece) for change in some]
            changes.sort(key=lambda change: (change.step, change.kind != Kind.ARRIVED))
            writer.add_piece(min(last_step, (piece + 1) * PIECE_STEPS - 1), rows, changes, self._trips, roads)
        writer.finish()

    def _shelve_trips(self, group: Samples) -> None:
        group = group[np.lexsort((group["time_s"], group["trip"]))]
        repeated = (np.diff(group["time_s"], prepend=np.nan) == 0) & (np.diff(group["trip"], prepend=-1) == 0)
        self._sampler.check_repeats(group[np.flatnonzero(repeated) - 1], group[repeated])
        group = group[~repeated]
        all_rows = [np.zeros(0, ROW)]
        changes_by_piece: dict[int, list[Change]] = {}
        for samples in np.split(group, np.flatnonzero(np.diff(group["trip"])) + 1):
            for rows, changes in self._trips_of(samples):
                all_rows.append(rows)
                for change in changes:
                    changes_by_piece.setdefault(change.step // PIECE_STEPS, []).append(change)
        rows = np.concatenate(all_rows)
        self._rows.spread(rows, rows["step"] // PIECE_STEPS)
        for piece, changes in changes_by_piece.items():
            self._changes.put(piece, changes)

    def _trips_of(self, samples: Samples) -> Iterator[tuple[NDArray[Any], list[Change]]]:
        name, vehicle_type = self._sampler.vehicles[samples["trip"][0]]
        drives = list(self._finder.drives(samples))
        self._lost += not drives
        self._broken += len(drives) > 1
        cuts = np.searchsorted(samples["time_s"], [drive.time_s[0] for drive in drives[1:]])
        for drive, its_samples in zip(drives, np.split(samples, cuts), strict=False):
            vehicle_class = self._class_of(vehicle_type, drive)
            rows, changes = self._maker.trip(name, vehicle_class, its_samples, drive, whole=len(drives) == 1)
            rows["trip"] = len(self._trips)
            self._trips[len(self._trips)] = name, vehicle_class
            self._departures.append((changes[0].step, changes[-1].kind != Kind.ARRIVED))
            yield rows, changes

    def _class_of(self, vehicle_type: str, drive: Drive) -> str:
        if vehicle_type in self._classes:
            return self._classes[vehicle_type]
        self._guessed_types.add(vehicle_type)
        allowed = set.intersection(*(self._lanes.classes[road] for road in drive.way.roads)) - {"ignoring"}
        likely = ("passenger", "bus", "tram", "rail", "bicycle", *MOTOR_CLASSES, *sorted(allowed))
        return next((name for name in likely if name in allowed), "passenger")

    def _sound_duration_s(self) -> int:
        """The longest time from the begin in which nearly all who depart also arrive within the file."""
        steps, cut = np.array(self._departures).T
        departed, unfinished = (np.cumsum(np.bincount(steps, weights)) for weights in (None, cut))
        return int(np.flatnonzero(unfinished <= UNFINISHED_SHARE * departed)[-1] * self._manifest.step_s)

    def _caveats(self) -> Iterator[str]:
        yield (
            "FCD holds no planned routes, so the driven ones stand in: where vehicles were rerouted, policies had "
            "foresight. Nor does it tell who parks."
        )
        if not self._options:
            yield (
                "The FCD does not tell SUMO's options. If it holds only some of the vehicles, as with "
                "--device.fcd.probability, rates are those of these vehicles alone."
            )
        elif filters := _filters(self._options):
            yield f"The FCD was written with {' and '.join(filters)}, so rates count only that part of the traffic."
        if self._sampler.period_s > 1:
            yield (
                f"The FCD shows vehicles every {self._sampler.period_s:g} s. Their way in between is interpolated, "
                "and short roads at the ends of trips may be missing, which lowers rates there."
            )
        if unfinished := sum(cut for _, cut in self._departures):
            sound_s = self._manifest.sound_s
            advice = f"Keep --duration to {sound_s:.0f} s or less, or write" if sound_s else "Write"
            yield (
                f"The routes of {unfinished} vehicles stop where the FCD ends, so rates are too low in its last "
                f"minutes. {advice} a longer file."
            )
        if self._guessed_types:
            yield "FCD holds no vehicle classes, so vehicles were taken for cars wherever their roads allow cars."
        if self._may_hold_persons:
            yield f"The FCD names no lanes, so any persons of unknown type were taken for vehicles. {NO_PERSONS}"
        if self._broken:
            yield f"The trips of {self._broken} vehicles were split where no road joins two of their positions."
        if self._lost:
            yield f"{self._lost} vehicles of the FCD were never seen on a road, and were left out."
