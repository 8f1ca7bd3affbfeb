"""Takes a file's rows in any order, and gives each vehicle's track in order of time, in the network's metres."""

import math
from collections.abc import Iterator
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

import numpy as np

from sumo_v2x.base.files.opening import file_error
from sumo_v2x.network.roads import RoadNet
from sumo_v2x.traffic.recording.importing.coordinates import conversion_for
from sumo_v2x.traffic.recording.importing.drives import FASTEST_MPS
from sumo_v2x.traffic.recording.importing.lanes import UNKNOWN, Lanes
from sumo_v2x.traffic.recording.importing.samples import SAMPLE, Sampler, Samples, by_vehicle, wrong_network
from sumo_v2x.traffic.recording.importing.shelves import Shelves

SAMPLES_A_GROUP = 100_000
SURVEYED_SAMPLES = 20_000
MOST_DAYS = 31
ASTRAY_M = 25.0  # from the middle of the road that the row names
APART_M = 100.0  # two points of one receiver and second can differ by less
CLASHING_SHARE = 0.05
_FARTHEST_M = 1e9


class Tracks(Sampler):
    """Call `add` with each table and then `sort`, which takes the `survey`: a small share of the tracks."""

    def __init__(self, path: Path, net: RoadNet, lanes: Lanes, scratch: Path, gps: bool) -> None:
        super().__init__(path, lanes)
        self._net, self._gps = net, gps
        self._read, self._groups = Shelves(scratch / "read"), Shelves(scratch / "groups")
        self.count = 0

    def add(self, frame: Any) -> None:
        samples = self.samples(frame)
        self._read.put(0, samples)
        self.count += len(samples)

    def sort(self, vehicles_a_group: int, utm: bool) -> None:
        self._check_times()
        self._names, self._type_names = list(self.vehicles), list(self.types)
        # Vehicles go in order of id, so that the order of the rows changes nothing.
        order = sorted(range(len(self._names)), key=self._names.__getitem__)
        self._rank = np.argsort(order)
        by_size = (np.cumsum(self.counts[order]) - self.counts[order]) // SAMPLES_A_GROUP
        group_of = (by_size + np.arange(len(order)) // vehicles_a_group)[self._rank]
        self._group_count, surveyed = int(group_of.max()) + 1, []
        for samples in self._read.take(0):
            self._groups.spread(samples, group_of[samples["vehicle"]])
            surveyed.append(samples[self.lots(samples) * self.count < SURVEYED_SAMPLES])
        some = np.concatenate(surveyed)
        if len(some) < SURVEYED_SAMPLES / 10 < self.count:  # few tracks, and the lots missed them
            some = np.concatenate(list(self._groups.take(0)))
            self._groups.put(0, some)

        placed = (some["road"] != UNKNOWN) & np.isfinite(some["offset_m"])
        if not (placed | np.isfinite(some["x"] + some["y"])).any():
            needed = "lon and lat" if self._gps else "x and y, or lane and pos"
            raise file_error(self.path, f"positions are missing. It needs the columns {needed}.")
        if math.isinf(self.period_s):
            raise file_error(self.path, "it shows vehicles at one moment only. Record a longer time.")
        self._convert = conversion_for(self.path, some, self._net, self.lanes, utm)
        some = self._in_order(some)
        self._check_named_roads(some)
        self.survey = by_vehicle(some)
        self._check_speeds()
        intervals_s = [np.diff(track["time_s"]) for track in self.survey if len(track) > 1]
        self.interval_s = float(np.median([np.median(one) for one in intervals_s] or [self.period_s]))
        least_s = min((one.min() for one in intervals_s), default=self.period_s)
        self.own_clocks = self._gps or bool(least_s > 1.5 * self.period_s)

    def each(self) -> Iterator[tuple[str, Samples]]:
        """Each vehicle's id and track, once."""
        for group in range(self._group_count):
            for samples in by_vehicle(self._in_order(np.concatenate([np.zeros(0, SAMPLE), *self._groups.take(group)]))):
                yield self._names[samples["vehicle"][0]], samples

    def type_of(self, samples: Samples) -> str:
        return self._type_names[int(samples["type"][0])].partition("@")[0]

    def _check_times(self) -> None:
        if not self.vehicles:
            fix = "Give a row for each point." if self._gps else "Check the scenario, and that 'id' was written."
            raise file_error(self.path, f"no vehicle is in it. {fix}")
        if self.last_s - self.first_s > MOST_DAYS * 86400:
            first, last = (_moment(time_s) for time_s in (self.first_s, self.last_s))
            raise file_error(
                self.path,
                f"its times run from {first} to {last}, and the limit is {MOST_DAYS} days. Remove the rows with a "
                "wrong time, or cut it to the hours that you study.",
            )

    def _in_order(self, samples: Samples) -> Samples:
        """With one sample for each vehicle and time."""
        keys = samples["y"], samples["x"], samples["time_s"], self._rank[samples["vehicle"]]
        samples = samples.take(np.lexsort(keys))
        x, y = self._convert(samples["x"], samples["y"])
        on_earth = (abs(x) < _FARTHEST_M) & (abs(y) < _FARTHEST_M)
        samples["x"], samples["y"] = np.where(on_earth, x, np.nan), np.where(on_earth, y, np.nan)
        self._place_on_named_roads(samples)
        repeated = (np.diff(samples["time_s"], prepend=np.nan) == 0) & (np.diff(samples["vehicle"], prepend=-1) == 0)
        self._check_repeats(samples[np.flatnonzero(repeated) - 1], samples[repeated], len(samples))
        return samples.compress(~repeated)

    def _place_on_named_roads(self, samples: Samples) -> None:
        """For the rows that name a road, but no position along it."""
        loose = (samples["road"] != UNKNOWN) & np.isnan(samples["offset_m"])
        placeable = np.flatnonzero(loose & (samples["onward"] == UNKNOWN) & np.isfinite(samples["x"]))
        placeable = placeable[np.argsort(samples["road"][placeable])]
        for rows in np.split(placeable, np.flatnonzero(np.diff(samples["road"][placeable])) + 1):
            if len(rows):
                road, x, y = samples["road"][rows[0]], samples["x"][rows], samples["y"][rows]
                samples["offset_m"][rows] = self.lanes.metres_along(road, x, y)
        samples["road"][np.isnan(samples["offset_m"])] = UNKNOWN

    def _check_repeats(self, firsts: Samples, repeats: Samples, among: int) -> None:
        """Of pairs of rows with the same id and time. Merged, two vehicles would drive a route of neither."""
        if self._gps:
            clashes = np.hypot(firsts["x"] - repeats["x"], firsts["y"] - repeats["y"]) > APART_M
            if clashes.sum() <= CLASHING_SHARE * among:
                return
            fix = "Give each vehicle an id of its own, and times with their seconds"
        else:
            fields = "road", "offset_m", "x", "y"
            clashes = np.any([abs(firsts[field] - repeats[field]) > 0 for field in fields], axis=0)
            fix = "Give the file of one run as SUMO wrote it"
        if clashes.any():
            vehicle, time_s = repeats[clashes][["vehicle", "time_s"]][0].tolist()
            raise file_error(
                self.path,
                f"the vehicle {self._names[vehicle]!r} is in two places at {_moment(time_s)}. {fix}: pandas and "
                "spreadsheets turn the id 1.10 into 1.1, and may drop seconds.",
            )

    def _check_speeds(self) -> None:
        """Times in minutes, or in days as a spreadsheet keeps them, would make every vehicle a rocket."""
        speeds_mps = []
        for track in self.survey:
            if len(track) > 1 and not self.names_roads:
                one, other = track[len(track) // 4], track[-1 - len(track) // 4]
                metres = math.hypot(other["x"] - one["x"], other["y"] - one["y"])
                speeds_mps.append(metres / (other["time_s"] - one["time_s"]))
        if sum(speed_mps > FASTEST_MPS for speed_mps in speeds_mps) > len(speeds_mps) / 2:
            cause = f"its vehicles would drive at {3.6 * np.nanmedian(speeds_mps):,.0f} km/h"
            raise file_error(self.path, f"{cause}. Check that times count in seconds, or write them as dates.")

    def _check_named_roads(self, samples: Samples) -> None:
        """Two networks can have the same ids, as any two grids do."""
        samples = samples[(samples["road"] != UNKNOWN) & (samples["onward"] == UNKNOWN) & np.isfinite(samples["x"])]
        some = samples[:: len(samples) // 200 + 1][["road", "offset_m", "x", "y"]].tolist()
        astray_m = [math.dist(self.lanes.point(road, offset_m), (x, y)) for road, offset_m, x, y in some]
        if astray_m and np.median(astray_m) > ASTRAY_M:
            cause = f"vehicles are about {np.median(astray_m):.0f} m from the lanes that it names"
            raise wrong_network(self.path, cause)


def _moment(time_s: float) -> str:
    return f"{datetime.fromtimestamp(time_s, UTC):%Y-%m-%d %H:%M:%S}" if 1e8 < time_s < 1e11 else f"{time_s:g} s"
