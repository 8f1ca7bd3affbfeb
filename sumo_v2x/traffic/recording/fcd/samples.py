"""Puts the rows of an FCD file on the roads of a network, and checks that they belong there."""

import math
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from sumo_v2x.base.errors import InputError
from sumo_v2x.base.files.opening import file_error
from sumo_v2x.traffic.recording.fcd.lanes import UNKNOWN, Lanes, Place

# `road`, `onward` and `offset_m` are as in `Place`. A road is UNKNOWN where a point lay on none.
SAMPLE = np.dtype(
    [(name, np.int32) for name in ("trip", "road", "onward")]
    + [(name, np.float64) for name in ("time_s", "offset_m", "x", "y", "speed_mps", "angle")]
)
Samples = NDArray[Any]

ASTRAY_M = 25.0  # from the middle of the road that the row names
LEAST_SHARE_ON_ROADS = 0.5  # the rest may be inside junctions, or parked


class Sampler:
    """Takes the tables of `read_fcd` in turn. Vehicles are numbered as they appear."""

    def __init__(self, path: Path, lanes: Lanes) -> None:
        self._path, self._lanes = path, lanes
        self._numbers: dict[str, int] = {}
        self._rows = self._rows_on_roads = 0
        self.vehicles: list[tuple[str, str]] = []  # id and type
        self.first_s, self.last_s = math.inf, -math.inf
        self.period_s = math.inf  # the least time between two steps that show vehicles
        self._latest_s: list[float] = []
        self.inner_lanes = False  # unless the file names every road, and none inside a junction

    def samples(self, frame: Any) -> Samples:
        self.first_s, self.last_s = min(self.first_s, frame["time"].min()), max(self.last_s, frame["time"].max())
        frame = frame[frame["id"] != ""]
        samples = np.zeros(len(frame), SAMPLE)
        if not len(frame):
            return samples
        for field, column in {"time_s": "time", "speed_mps": "speed", "x": "x", "y": "y", "angle": "angle"}.items():
            samples[field] = frame[column]
        self._note_times(samples["time_s"])
        self._number(samples, frame)
        self._look_up_roads(samples, frame)
        self._use_points(samples)
        self._rows += len(samples)
        self._rows_on_roads += int(np.count_nonzero(samples["road"] != UNKNOWN))
        return samples

    def check_all(self) -> None:
        if not self.vehicles:
            raise file_error(self._path, "no vehicle is in it. Check the scenario, and that 'id' was written.")
        if self._rows_on_roads < LEAST_SHARE_ON_ROADS * self._rows:
            raise self._wrong_network(f"only {self._rows_on_roads / self._rows:.0%} of the positions lie on a road")
        if math.isinf(self.period_s):
            raise file_error(self._path, "it shows vehicles at one moment only. Record a longer time.")

    def check_repeats(self, firsts: Samples, repeats: Samples) -> None:
        """Of pairs of rows with the same id and time. Merged, two vehicles would drive a route of neither."""
        differ = np.any([abs(firsts[field] - repeats[field]) > 0 for field in ("road", "offset_m", "x", "y")], axis=0)
        if differ.any():
            trip, time_s = repeats[differ][["trip", "time_s"]][0].tolist()
            raise file_error(
                self._path,
                f"the vehicle {self.vehicles[trip][0]!r} is in two places at {time_s:g} s. Give the file of one run "
                "as SUMO wrote it: pandas and spreadsheets turn the id 1.10 into 1.1.",
            )

    def _note_times(self, times_s: NDArray[np.float64]) -> None:
        distinct_s = np.union1d(self._latest_s, times_s)
        self.period_s = round(float(np.diff(distinct_s).min(initial=self.period_s)), 3)
        self._latest_s = [distinct_s[-1]]

    def _number(self, samples: Samples, frame: Any) -> None:
        firsts = frame.drop_duplicates("id")
        for name, vehicle_type in zip(firsts["id"], firsts["type"], strict=True):
            if name not in self._numbers:
                self._numbers[name] = len(self.vehicles)
                self.vehicles.append((name, vehicle_type.partition("@")[0]))
        codes, names = pd.factorize(frame["id"])
        samples["trip"] = np.array([self._numbers[name] for name in names])[codes]

    def _look_up_roads(self, samples: Samples, frame: Any) -> None:
        codes, names = pd.factorize(frame["lane"].where(frame["lane"] != "", frame["edge"]))
        for name in names:
            if name and name not in self._lanes.places:
                raise self._wrong_network(f"the network has no lane or edge {name!r}")
        places = np.array([self._lanes.places.get(name, Place(UNKNOWN)) for name in names])
        samples["road"], samples["onward"], start_m = places[codes].T
        samples["offset_m"] = start_m + frame["pos"].to_numpy()
        self.inner_lanes |= any(name == "" or name.startswith(":") for name in names)

    def _use_points(self, samples: Samples) -> None:
        """Checks the rows that tell their place on a road, and finds that place for the others."""
        placed = (samples["road"] != UNKNOWN) & np.isfinite(samples["offset_m"])
        has_point = np.isfinite(samples["x"]) & np.isfinite(samples["y"])
        if not (placed | has_point).any():
            raise file_error(self._path, "positions are missing. It needs the columns x and y, or lane and pos.")
        if has_point.any():
            metres = self._lanes.from_lon_lat(samples["x"], samples["y"])
            if metres is not None:
                samples["x"], samples["y"] = metres
        self._check_points(samples[placed & has_point & (samples["onward"] == UNKNOWN)])
        loose = samples[~placed & has_point]
        samples["road"][~placed] = samples["onward"][~placed] = UNKNOWN
        if len(loose):
            found = self._lanes.match(loose["x"], loose["y"], loose["angle"], loose["road"])
            samples["road"][~placed & has_point], samples["offset_m"][~placed & has_point] = found

    def _check_points(self, samples: Samples) -> None:
        """Two networks can have the same ids, as any two grids do."""
        some = samples[:: len(samples) // 200 + 1][["road", "offset_m", "x", "y"]].tolist()
        astray_m = [math.dist(self._lanes.point(road, offset_m), (x, y)) for road, offset_m, x, y in some]
        if astray_m and np.median(astray_m) > ASTRAY_M:
            raise self._wrong_network(f"vehicles are about {np.median(astray_m):.0f} m from the lanes that it names")

    def _wrong_network(self, cause: str) -> InputError:
        return file_error(self._path, f"it does not fit this network: {cause}. Give the network that SUMO ran on.")
