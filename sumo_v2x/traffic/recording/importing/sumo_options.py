"""What the way in which SUMO ran means for its FCD. An XML file lists SUMO's options; a table does not."""

import contextlib
import math
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

import numpy as np
from sumolib.miscutils import parseTime

from sumo_v2x.base.errors import InputError
from sumo_v2x.base.files.xml import iter_elements, named_files
from sumo_v2x.network.roads import VEHICLE_CLASSES
from sumo_v2x.traffic.recording.importing.samples import Samples
from sumo_v2x.traffic.sumo.config import is_true

Options = Mapping[str, str]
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
SHORTEST_WAIT_S = 5.0  # before a teleport, where the file does not tell
FINE_INTERVAL_S = 2.0  # up to which a file shows when a mesoscopic position leaps
_DEMAND = {"vType", "vehicle", "trip", "flow"}


def classes_of_types(type_files: Sequence[Path]) -> dict[str, str]:
    """FCD tells a vehicle's type, but not its class. A table may give the class as the type."""
    classes = {name: name for name in VEHICLE_CLASSES} | BUILT_IN_TYPES
    for path in type_files:
        classes |= {kind.get("id", ""): kind.get("vClass", "passenger") for kind in iter_elements(path, {"vType"})}
    return classes


def is_utm(options: Options) -> bool:
    return is_true(options.get("fcd-output.utm", ""))


def teleport_after_s(options: Options) -> float:
    if not options:
        return SHORTEST_WAIT_S
    wait_s = float(parseTime(options.get("time-to-teleport", "300")))
    return wait_s if wait_s > 0 else math.inf


def is_by_segments(options: Options, tracks: Sequence[Samples]) -> bool:
    """Whether the positions are mesoscopic: they halt while the vehicle drives, and then leap."""
    if options:
        return is_true(options.get("mesosim", "")) and not is_true(options.get("meso-interpolate-pos", ""))
    signs = moves = 0
    for track in tracks:
        moved_m = np.hypot(np.diff(track["x"]), np.diff(track["y"]))
        moved_m = np.where(np.isnan(moved_m), abs(np.diff(track["offset_m"])), moved_m)
        halts_in_motion = (moved_m == 0) & (track["speed_mps"][1:] > 1) & (np.diff(track["road"]) == 0)
        leaps = (moved_m[:-1] == 0) & (moved_m[1:] > 20 * np.diff(track["time_s"])[1:] + 10)
        signs += int(halts_in_motion.sum() + leaps.sum())
        moves += int((moved_m > 0).sum())
    return signs > 0.2 * moves


def thinning_caveats(path: Path, options: Options, type_files: Sequence[Path]) -> Iterator[str]:
    """What kept vehicles out of the file, or may have."""
    everyone = options.get("device.fcd.probability", "").rstrip("0.") == "1"
    names = AREA_OPTIONS if everyone else (*VEHICLE_OPTIONS, *AREA_OPTIONS)
    filters = [f"--{name} {options[name]}" for name in names if options.get(name, "-1") != "-1"]
    demand = type_files or [
        file for option in ("route-files", "additional-files") for file in named_files(path, options, option)
    ]
    with contextlib.suppress(InputError):  # a file that merely has the name
        filters += _thinning_parameters(demand)[:3]
    if filters:
        yield (
            f"The FCD was written with {' and '.join(filters)}, so it holds a share of the traffic, and rates count "
            "only that share."
        )
    elif not options or (options.get("route-files") and not demand):
        unknown = "The FCD's route files were not found" if options else "The FCD does not tell SUMO's options"
        yield (
            f"{unknown}. If it holds only a share of the vehicles, as with device.fcd.probability, rates are those "
            "of these vehicles alone."
        )


def _thinning_parameters(files: Sequence[Path]) -> list[str]:
    found = []
    for element in (element for file in files for element in iter_elements(file, _DEMAND)):
        for key, value in ((param.get("key"), param.get("value", "")) for param in element.iterfind("param")):
            share = key == "device.fcd.probability" and value.rstrip("0.") != "1"
            if share or (key == "has.fcd.device" and not is_true(value)):
                found.append(f"{key} {value} for the {element.tag} {element.get('id')!r}")
    return found
