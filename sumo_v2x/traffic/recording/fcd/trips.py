"""Turns a drive into a recording's rows and changes, filling in the steps that a thinned file leaves out."""

import math

import numpy as np

from sumo_v2x.model.parameters import Floats, Ints
from sumo_v2x.network.roads import RoadNet
from sumo_v2x.traffic.recording.fcd.lanes import Lanes
from sumo_v2x.traffic.recording.fcd.routes import Drive
from sumo_v2x.traffic.recording.fcd.samples import Samples
from sumo_v2x.traffic.recording.format import MEASURES, NO_ROAD, Change, Kind, Manifest
from sumo_v2x.traffic.recording.writer import ROW, Rows

SPEEDING = 1.2  # of the limit: as fast as a vehicle is taken to drive while unseen


class TripMaker:
    """`road_numbers` holds the numbers that the rows use for roads."""

    def __init__(self, net: RoadNet, lanes: Lanes, manifest: Manifest, period_s: float, last_s: float) -> None:
        self._net, self._lanes, self._manifest, self._period_s = net, lanes, manifest, period_s
        roads = dict.fromkeys([NO_ROAD, *net.roads, *lanes.first_inner.values()])
        self.road_numbers = {name: number for number, name in enumerate(roads)}
        self.last_step = int(self._steps(np.array(last_s)))

    def _steps(self, times_s: Floats) -> Ints:
        """FCD's times are one step behind TraCI's clock."""
        return np.rint((times_s - self._manifest.begin_s) / self._manifest.step_s).astype(np.int64) + 1

    def trip(
        self, name: str, vehicle_class: str, samples: Samples, drive: Drive, whole: bool
    ) -> tuple[Rows, list[Change]]:
        """`samples` include those that lay on no road. A drive is `whole` if it is the vehicle's only one."""
        seen = self._steps(samples["time_s"])
        period = int(np.diff(seen).min()) if len(seen) > 1 else round(self._period_s / self._manifest.step_s)
        known, known_m = self._with_ends(drive, samples, seen, period if whole else 1)
        steps = np.arange(known[0], known[-1] + 1)
        along_m = np.interp(steps, known, known_m)
        rows = self._rows(drive, steps, along_m)
        for quantity in ("x", "y", "angle", "speed_mps"):
            given = np.isfinite(samples[quantity])
            rows[quantity][seen[given] - steps[0]] = samples[quantity][given]

        first = int(steps[0])
        departure = Change(
            first,
            name,
            Kind.DEPARTED,
            vehicle_class=vehicle_class,
            speed_factor=1.0,
            max_speed_mps=drive.way.top_speed_mps,
            accel_mps2=self._most_accel_mps2(along_m, rows["speed_mps"]),
            devices=(),
            route_id="driven",
            route=drive.way.roads,
        )
        changes = [departure]
        for gap in np.flatnonzero(np.diff(seen) > 1.5 * period):  # SUMO leaves out a vehicle while teleporting it
            start, end = int(seen[gap]) + 1, int(seen[gap + 1])
            changes += [Change(start, name, Kind.TELEPORT_STARTED), Change(end, name, Kind.TELEPORT_ENDED)]
            rows["road"][start - first : end - first] = self.road_numbers[NO_ROAD]
            for quantity in MEASURES:
                rows[quantity][start - first : end - first] = 0
        if steps[-1] < self.last_step:
            changes.append(Change(int(steps[-1]) + 1, name, Kind.ARRIVED))
        return rows, changes

    def _most_accel_mps2(self, along_m: Floats, speed_mps: Floats) -> float:
        """It tells the tracker only how long the vehicle may be left unread."""
        driven_mps = np.diff(along_m) / self._manifest.step_s
        gains_mps = np.concatenate([driven_mps - speed_mps[:-1], np.diff(driven_mps)])
        return float(gains_mps.max(initial=0.0) / self._manifest.step_s)

    def _with_ends(self, drive: Drive, samples: Samples, seen: Ints, period: int) -> tuple[Ints, Floats]:
        """The steps at which the place is known, with the trip's likely first and last."""
        known, known_m = self._steps(drive.time_s), drive.along_m
        first_mps, last_mps = np.nan_to_num(samples["speed_mps"][[0, -1]], nan=drive.way.top_speed_mps)
        before, before_m = self._unseen(known_m[0], first_mps, drive, known[0] - seen[0], period)
        after, after_m = self._unseen(drive.way.length_m - known_m[-1], last_mps, drive, seen[-1] - known[-1], period)
        first, last = max(1, known[0] - before), min(self.last_step, known[-1] + after)
        if first < known[0]:
            known_m = np.append(known_m[0] - before_m * (known[0] - first) / before, known_m)
            known = np.append(first, known)
        if last > known[-1]:
            known_m = np.append(known_m, known_m[-1] + after_m * (last - known[-1]) / after)
            known = np.append(known, last)
        return known, known_m

    def _unseen(self, room_m: float, speed_mps: float, drive: Drive, sure: int, period: int) -> tuple[int, float]:
        """The steps and metres that a trip runs on beyond its outermost place. It lasts `sure` steps at least."""
        step_s, most = self._manifest.step_s, sure + period - 1
        if room_m > SPEEDING * drive.way.top_speed_mps * most * step_s:  # the end of the route is out of reach
            steps = sure + (period - 1) // 2
            return steps, min(room_m, speed_mps * steps * step_s)
        needed = math.ceil(room_m / max(speed_mps * step_s, 1e-3))
        return max(sure, min(needed, most)), room_m

    def _rows(self, drive: Drive, steps: Ints, along_m: Floats) -> Rows:
        route, starts_m = drive.way.roads, np.array(drive.way.road_start_m)
        index = np.maximum(0, np.searchsorted(starts_m, along_m, "right") - 1)
        lengths_m = np.array([self._net.roads[road].length_m for road in route])[index]
        inner = [self._lanes.first_inner.get(turn, turn[0]) for turn in zip(route, (*route[1:], ""), strict=True)]
        numbers = np.array([[self.road_numbers[road] for road in roads] for roads in (route, inner)])
        offset_m = along_m - starts_m[index]
        in_junction = (offset_m > lengths_m) & (numbers[0] != numbers[1])[index]

        rows = np.zeros(len(steps), ROW)
        rows["step"], rows["route_index"] = steps, index
        rows["road"] = numbers[in_junction.astype(int), index]
        rows["lane_m"] = offset_m - lengths_m * in_junction
        rows["speed_mps"][1:] = np.diff(along_m) / self._manifest.step_s
        rows["speed_mps"][0] = rows["speed_mps"][:2][-1]
        metres, x, y = self._lanes.route_line(route, drive.way.road_start_m)
        rows["x"], rows["y"] = np.interp(along_m, metres, x), np.interp(along_m, metres, y)
        east, north = (
            np.interp(along_m + 0.5, metres, axis) - np.interp(along_m - 0.5, metres, axis) for axis in (x, y)
        )
        rows["angle"] = np.degrees(np.arctan2(east, north)) % 360
        return rows
