"""Restores the short first and last roads that fall between a trip's end and its nearest sample.

If trips take half an interval to drive their last road, only half are seen on it. So each one that is seen there
stands for one more that was last seen on the road before. As many of those are driven on, and no more.
"""

from collections import Counter, defaultdict
from typing import NamedTuple

import numpy as np

from sumo_v2x.network.itinerary import CellLayout
from sumo_v2x.network.roads import RoadNet
from sumo_v2x.traffic.recording.importing.drives import END, START, SURELY_ON, SeenDrive

FEWEST_WITNESSES = 5  # trips that were seen to end on the same roads
SHORTEST_INTERVAL_S = 1.5
LEAST_ROAD_M = 5.0
Roads = tuple[str, ...]


class _End(NamedTuple):
    """A drive's start or end, looking inwards."""

    roads: Roads
    seen_within_m: list[float]  # a trip has that road as its outermost, if its outermost sample is so near this end
    room_m: float  # to its outermost sample


class UnseenRoads:
    """Call `learn` with all drives, and then `completed` with each. The file covers `first_s` to `last_s`."""

    def __init__(self, net: RoadNet, first_s: float, last_s: float) -> None:
        self._layout, self._first_s, self._last_s = CellLayout(net, []), first_s, last_s
        # By the side and the outermost road that was seen: how many trips lack which roads, outermost first.
        self._lacking: dict[tuple[int, str], dict[Roads, float]] = defaultdict(lambda: defaultdict(float))
        self._witnesses: Counter[tuple[int, Roads]] = Counter()

    def learn(self, drive: SeenDrive, interval_s: float) -> None:
        for side in self._sides(drive, interval_s):
            end, window_m = _end(drive, side), drive.outer_speed_mps(side) * interval_s
            if end.room_m > drive.reach_m(interval_s):
                continue  # it ends anywhere on its road
            for place in range(1, len(end.roads)):
                if end.seen_within_m[place - 1] >= window_m:
                    break
                missed_m = min(window_m, end.seen_within_m[place]) - end.seen_within_m[place - 1]
                self._lacking[side, end.roads[place]][end.roads[:place]] += missed_m / end.seen_within_m[0]
                self._witnesses[side, end.roads[:place]] += 1

    def completed(self, drive: SeenDrive, interval_s: float) -> SeenDrive:
        for side in self._sides(drive, interval_s):
            lacking = self._lacking.get((side, drive.way.roads[side]), {})
            for roads in sorted(lacking, key=lacking.__getitem__, reverse=True):
                if lacking[roads] < 0.5 or self._witnesses[side, roads] < FEWEST_WITNESSES:
                    continue
                longer = self._with(drive, side, roads)
                if _end(longer, side).room_m <= longer.reach_m(interval_s):
                    drive = longer
                    lacking[roads] -= 1
                    break
        return drive

    def _sides(self, drive: SeenDrive, interval_s: float) -> list[int]:
        """Not those at which the file itself begins or ends."""
        first_s, last_s = drive.samples["time_s"][[START, END]]
        margins_s = {START: first_s - self._first_s, END: self._last_s - last_s}
        return [side for side, margin_s in margins_s.items() if margin_s >= interval_s > SHORTEST_INTERVAL_S]

    def _with(self, drive: SeenDrive, side: int, roads: Roads) -> SeenDrive:
        if side == END:
            return drive._replace(way=self._layout.itinerary(drive.way.roads + roads[::-1]))
        way = self._layout.itinerary(roads + drive.way.roads)
        return drive._replace(way=way, along_m=drive.along_m + way.road_start_m[len(roads)])


def _end(drive: SeenDrive, side: int) -> _End:
    way, bounds_m = drive.way, np.append(drive.way.road_start_m, drive.way.length_m)
    if side == START:
        roads, within_m, room_m = way.roads, bounds_m[1:], drive.along_m[START]
    else:
        roads, within_m, room_m = way.roads[::-1], way.length_m - bounds_m[-2::-1], way.length_m - drive.along_m[END]
    return _End(roads, np.maximum(LEAST_ROAD_M, within_m - SURELY_ON * drive.noise_m).tolist(), room_m)
