"""Turns drives into a recording's rows and changes, on one clock. Steps between samples are filled in."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from sumo_v2x.model.parameters import Floats, Ints
from sumo_v2x.network.roads import RoadNet
from sumo_v2x.traffic.recording.format import MEASURES, NO_ROAD, Change, Kind, Manifest
from sumo_v2x.traffic.recording.importing.drives import END, START, SeenDrive
from sumo_v2x.traffic.recording.importing.lanes import Lanes
from sumo_v2x.traffic.recording.writer import ROW, Rows

INSTANT = 1e-3  # of a step


class TripMaker:
    """`road_numbers` holds the numbers that the rows use for roads. The file ends at `last_s`."""

    def __init__(self, net: RoadNet, lanes: Lanes, manifest: Manifest, last_s: float) -> None:
        self._net, self._lanes, self._manifest, self._last_s = net, lanes, manifest, last_s
        roads = dict.fromkeys([NO_ROAD, *net.roads, *lanes.first_inner.values()])
        self.road_numbers = {name: number for number, name in enumerate(roads)}
        self.last_step = math.floor(self._steps(last_s))

    def _steps(self, times_s: Floats | float) -> Floats:
        """With fractions, for times between two steps. FCD's times are one step behind TraCI's clock."""
        return np.asarray(np.round((times_s - self._manifest.begin_s) / self._manifest.step_s, 4) + 1)

    def trips(
        self, name: str, drives: Sequence[SeenDrive], classes: Sequence[str], interval_s: float
    ) -> Iterator[tuple[Rows, list[Change]]]:
        """Of one vehicle's drives, in order. It was seen once in `interval_s`."""
        # Two drives share the time between them, so that they never overlap.
        firsts_s, lasts_s = (np.array([drive.samples["time_s"][end] for drive in drives]) for end in (START, END))
        unseen_s = [interval_s, *np.minimum(interval_s, (firsts_s[1:] - lasts_s[:-1]) / 2), interval_s]
        arrived = 0
        for number, (drive, vehicle_class) in enumerate(zip(drives, classes, strict=True)):
            goes_on = number == len(drives) - 1 and lasts_s[number] + interval_s > self._last_s + INSTANT
            known, known_m = self._with_ends(drive, unseen_s[number], unseen_s[number + 1])
            first = max(1, arrived, math.floor(known[0]) + 1)
            last = self.last_step if goes_on else min(self.last_step, math.ceil(known[-1]) - 1)
            if first == arrived and last > first + 1:
                first += 1  # an id that arrives and departs in one step passes for a trip within that step
            if first <= last:
                steps = np.arange(first, last + 1)
                yield self._trip(name, vehicle_class, drive, steps, np.interp(steps, known, known_m))
                arrived = last + 1

    def _trip(
        self, name: str, vehicle_class: str, drive: SeenDrive, steps: Ints, along_m: Floats
    ) -> tuple[Rows, list[Change]]:
        rows, first = self._rows(drive, steps, along_m), int(steps[0])
        if not drive.noise_m:
            seen = self._steps(drive.samples["time_s"])
            on_a_step = (seen % 1 == 0) & (seen >= first) & (seen <= steps[-1])
            for quantity in ("x", "y", "angle", "speed_mps"):
                given = on_a_step & np.isfinite(drive.samples[quantity])
                rows[quantity][seen[given].astype(int) - first] = drive.samples[quantity][given]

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
        for before_s, after_s in drive.teleports:  # SUMO leaves out a vehicle while teleporting it
            start, end = max(first, int(self._steps(before_s))) + 1, int(self._steps(after_s))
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

    def _with_ends(self, drive: SeenDrive, most_before_s: float, most_after_s: float) -> tuple[Floats, Floats]:
        """The steps at which the place is known, between the likely moments and places of departure and arrival."""
        time_s, along_m = drive.samples["time_s"], drive.along_m
        before, before_m = self._unseen(drive, along_m[0], drive.outer_speed_mps(START), most_before_s)
        after, after_m = self._unseen(drive, drive.way.length_m - along_m[-1], drive.outer_speed_mps(END), most_after_s)
        known = self._steps(time_s)
        return (
            np.concatenate([[known[0] - before], known, [known[-1] + after]]),
            np.concatenate([[along_m[0] - before_m], along_m, [along_m[-1] + after_m]]),
        )

    def _unseen(self, drive: SeenDrive, room_m: float, speed_mps: float, most_s: float) -> tuple[float, float]:
        """The steps and metres that a trip runs on beyond its outermost sample: to the route's end, if in reach."""
        if room_m > drive.reach_m(most_s):
            unseen_s, room_m = most_s / 2, min(room_m, speed_mps * most_s / 2)
        else:
            unseen_s = min(most_s, room_m / max(speed_mps, 1e-3))
        return max(INSTANT, round(unseen_s / self._manifest.step_s, 4)), room_m

    def _rows(self, drive: SeenDrive, steps: Ints, along_m: Floats) -> Rows:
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
        metres, x, y, _ = self._lanes.route_line(route, drive.way.road_start_m)
        rows["x"], rows["y"] = np.interp(along_m, metres, x), np.interp(along_m, metres, y)
        east, north = (
            np.interp(along_m + 0.5, metres, axis) - np.interp(along_m - 0.5, metres, axis) for axis in (x, y)
        )
        rows["angle"] = np.degrees(np.arctan2(east, north)) % 360
        return rows
