"""What a recording's folder holds.

    recording.json         the manifest, rewritten after each piece
    network.net.xml.gz
    buildings.poly.xml.gz  if the scenario has any
    fit.png                if the traffic was matched to the roads
    movement/N.parquet     a row for each vehicle and step, ordered by vehicle and then step
    changes/N.parquet      departures, new routes, arrivals, teleports and parking, in order

Step 0 is the state at `begin_s`, and step k the state at `begin_s + k * step_s`.
"""

import json
import os
import zlib
from enum import StrEnum
from pathlib import Path
from typing import NamedTuple

from pydantic import BaseModel, Field, ValidationError

from sumo_v2x.base.errors import InputError
from sumo_v2x.network.buildings import BUILDINGS_FILE
from sumo_v2x.traffic.tracker import CM, DECIDEGREES, MM

FORMAT = 1
MANIFEST_FILE = "recording.json"
NETWORK_FILE = "network.net.xml.gz"
FIT_FILE = "fit.png"
MOVEMENT, CHANGES = "movement", "changes"
CONTENTS = (MANIFEST_FILE, NETWORK_FILE, BUILDINGS_FILE, FIT_FILE, MOVEMENT, CHANGES)

# Whole numbers, because Parquet packs their differences into a few bits. Quantity → its column and units in one.
MEASURES = {
    "lane_m": ("lane_position_mm", MM),
    "speed_mps": ("speed_mm_s", MM),
    "x": ("x_cm", CM),
    "y": ("y_cm", CM),
    "angle": ("angle_decidegrees", DECIDEGREES),
}
OPTIONS = ("mesosim", "meso-interpolate-pos")  # of SUMO, which say how positions are to be read
NO_ROAD = ""  # of a vehicle that is being teleported, whose measures are all 0
COPY_AGAIN = "Copy the recording's whole folder again, or record anew."


class Kind(StrEnum):
    PRESENT = "present"  # at step 0, from a saved state
    DEPARTED = "departed"
    REROUTED = "rerouted"
    RECLASSED = "reclassed"  # by a calibrator
    ARRIVED = "arrived"
    TELEPORT_STARTED = "teleport_started"
    TELEPORT_ENDED = "teleport_ended"
    PARKING_STARTED = "parking_started"
    PARKING_ENDED = "parking_ended"


class Change(NamedTuple):
    """The fields after `kind` are given when a vehicle appears, or gets a new route or class."""

    step: int
    vehicle: str
    kind: str
    vehicle_class: str | None = None
    speed_factor: float | None = None
    max_speed_mps: float | None = None
    accel_mps2: float | None = None
    rerouting_period_s: float | None = None  # None without a rerouting device
    devices: tuple[str, ...] | None = None  # those others that can change its route
    route_id: str | None = None
    route: tuple[str, ...] | None = None


class Stamp(NamedTuple):
    """Tells a file from the one of that name in another recording."""

    size_bytes: int
    crc32: int

    @classmethod
    def of(cls, content: bytes) -> "Stamp":
        return cls(len(content), zlib.crc32(content))


class Manifest(BaseModel):
    format: int = FORMAT
    source: str  # the name of the scenario or FCD file
    built_in: bool = False  # whether that is one of our scenarios
    seed: int | None = None  # of the traffic
    begin_s: float
    step_s: float = Field(gt=0)
    inner_lanes: bool = True
    options: dict[str, str] = dict.fromkeys(OPTIONS, "false")
    rerouters: int = 0
    calibrators: int = 0
    sumo_version: str | None = None
    command: list[str] = []
    foresight: bool = False  # driven routes stand in for planned ones
    sound_s: float | None = None  # how much of it is free of the routes that an FCD file's end cuts short
    traffic_s: float | None = None  # how much of it has traffic, if an FCD file goes on long after that
    caveats: list[str] = []
    stamps: dict[str, Stamp] = {}  # by the file's path in the folder. Early recordings have none.
    last_steps: list[int] = []  # of each piece
    complete: bool = False

    def time_s(self, step: int) -> float:
        """SUMO's clock counts milliseconds."""
        return round((self.begin_s + step * self.step_s) * 1000) / 1000


class Recording:
    """What is known of a recording without playing it."""

    def __init__(self, folder: Path) -> None:
        self.manifest = _read_manifest(folder)
        self.path = folder.absolute()
        self.net_file, self.inner_lanes = self.path / NETWORK_FILE, self.manifest.inner_lanes
        last_steps = self.manifest.last_steps
        if not last_steps or not last_steps[-1]:
            raise InputError(f"The recording {folder} was stopped before it held any traffic. Record again.")
        self.files = [self.path / MANIFEST_FILE, self.net_file]
        if BUILDINGS_FILE in self.manifest.stamps or (self.path / BUILDINGS_FILE).is_file():
            self.files.append(self.path / BUILDINGS_FILE)
        for number in range(len(last_steps)):
            self.files += [piece_file(self.path, MOVEMENT, number), piece_file(self.path, CHANGES, number)]
        for path in self.files:
            if not path.is_file():
                raise damaged(path)
        for path in self.files:  # a piece's content is checked when it is played
            stamp = self.manifest.stamps.get(path.relative_to(self.path).as_posix())
            if stamp and stamp.size_bytes != path.stat().st_size:
                raise damaged(path)
        self.end_s = self.manifest.time_s(last_steps[-1])
        self.duration_s = round(self.end_s - self.manifest.begin_s, 3)

    def default_duration_s(self, warmup_s: float) -> float:
        """All of it, but for the end of an imported file that is empty, or that cuts routes short."""
        sound_s = self.manifest.sound_s or 0.0
        return sound_s if sound_s > 2 * warmup_s else self.manifest.traffic_s or self.duration_s

    @property
    def caveats(self) -> list[str]:
        cut_short = f"The recording was interrupted, and holds only the first {self.duration_s:g} s."
        return self.manifest.caveats + ([] if self.manifest.complete else [cut_short])


def piece_file(folder: Path, table: str, number: int) -> Path:
    return folder / table / f"{number:06d}.parquet"


def is_recording(path: Path) -> bool:
    return os.path.isfile(path / MANIFEST_FILE)  # noqa: PTH113  Path's raises for a name that is too long


def _read_manifest(folder: Path) -> Manifest:
    path = folder / MANIFEST_FILE
    if not is_recording(folder):
        raise InputError(f"{folder} is a folder, but not a recording. Give a .sumocfg file, or what `record` wrote.")
    try:
        content = json.loads(path.read_bytes())
        if content["format"] > FORMAT:
            raise InputError(
                f"{folder} has format {content['format']}, and this version reads up to {FORMAT}. Upgrade sumo-v2x."
            )
        return Manifest.model_validate(content)
    except (OSError, json.JSONDecodeError, UnicodeError, ValidationError, KeyError, TypeError):
        raise damaged(path) from None


def damaged(path: Path) -> InputError:
    return InputError(f"{path} is missing or damaged, or is of another recording. {COPY_AGAIN}")
