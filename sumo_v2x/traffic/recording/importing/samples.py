"""Turns the rows of a file into numbers. Vehicles are numbered as they appear."""

import math
import zlib
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from sumo_v2x.base.errors import InputError
from sumo_v2x.base.files.opening import file_error
from sumo_v2x.traffic.recording.importing.lanes import UNKNOWN, LanePlace, Lanes

# `road`, `onward` and `offset_m` are as in `LanePlace`. What the file does not tell is UNKNOWN or NaN.
SAMPLE = np.dtype(
    [(name, np.int32) for name in ("vehicle", "type", "road", "onward")]
    + [(name, np.float64) for name in ("time_s", "offset_m", "x", "y", "z", "speed_mps", "angle")]
)
Samples = NDArray[Any]
_FIELD_OF_COLUMN = {"time": "time_s", "speed": "speed_mps", "x": "x", "y": "y", "z": "z", "angle": "angle"}
_SPELL_S = 600


def wrong_network(path: Path, cause: str) -> InputError:
    return file_error(path, f"it does not fit this network: {cause}. Give the network that SUMO ran on.")


def by_vehicle(samples: Samples) -> list[Samples]:
    """Of samples that are sorted by vehicle."""
    return np.split(samples, np.flatnonzero(np.diff(samples["vehicle"])) + 1) if len(samples) else []


class Sampler:
    """Takes the tables of a reader in turn, and learns what holds for the whole file."""

    def __init__(self, path: Path, lanes: Lanes) -> None:
        self.path, self.lanes = path, lanes
        self.vehicles: dict[str, int] = {}
        self.types: dict[str, int] = {}
        self.counts = np.zeros(0, np.int64)  # of each vehicle's samples
        self._hashes: list[int] = []
        self.first_s, self.last_s = math.inf, -math.inf
        self.period_s = math.inf  # the least time between two steps that show vehicles
        self._latest_s: list[float] = []
        self.names_roads = False
        self.inner_lanes = False  # unless the file names every road, and none inside a junction

    def samples(self, frame: Any) -> Samples:
        self.first_s, self.last_s = min(self.first_s, frame["time"].min()), max(self.last_s, frame["time"].max())
        frame = frame[frame["id"] != ""]
        samples = np.zeros(len(frame), SAMPLE)
        if not len(frame):
            return samples
        for column, field in _FIELD_OF_COLUMN.items():
            samples[field] = frame[column]
        samples["vehicle"], samples["type"] = (
            _numbered(frame["id"], self.vehicles),
            _numbered(frame["type"], self.types),
        )
        counts = np.bincount(samples["vehicle"], minlength=len(self.vehicles))
        counts[: len(self.counts)] += self.counts
        self.counts = counts
        self._note_times(samples["time_s"])
        self._look_up_roads(samples, frame)
        return samples

    def lots(self, samples: Samples) -> NDArray[np.float64]:
        """A lot from 0 to 1, the same for ten minutes of a vehicle's track, in whatever order the rows come."""
        self._hashes += [zlib.crc32(name.encode()) for name in list(self.vehicles)[len(self._hashes) :]]
        spell = (samples["time_s"] - self.first_s) // _SPELL_S
        return np.asarray((np.array(self._hashes)[samples["vehicle"]] * math.pi + spell * math.sqrt(2)) % 1)

    def _note_times(self, times_s: NDArray[np.float64]) -> None:
        distinct_s = np.union1d(self._latest_s, times_s)
        self.period_s = round(float(np.diff(distinct_s).min(initial=self.period_s)), 3)
        self._latest_s = [distinct_s[-1]]

    def _look_up_roads(self, samples: Samples, frame: Any) -> None:
        codes, names = pd.factorize(frame["lane"].where(frame["lane"] != "", frame["edge"]))
        for name in names:
            if name and name not in self.lanes.places:
                raise wrong_network(self.path, f"the network has no lane or edge {name!r}")
        places = np.array([self.lanes.places.get(name, LanePlace(UNKNOWN)) for name in names])
        samples["road"], samples["onward"], start_m = places[codes].T
        samples["offset_m"] = start_m + frame["pos"].to_numpy()
        self.names_roads |= any(names)
        self.inner_lanes |= any(name == "" or name.startswith(":") for name in names)


def _numbered(column: Any, numbers: dict[str, int]) -> Any:
    codes, names = pd.factorize(column)
    return np.array([numbers.setdefault(name, len(numbers)) for name in names.tolist()])[codes]
