"""A vehicle's drive along one route, and the clock that it was seen on."""

from typing import NamedTuple

import numpy as np

from sumo_v2x.model.parameters import Floats
from sumo_v2x.network.itinerary import Itinerary
from sumo_v2x.traffic.recording.importing.samples import Samples

SHORTEST_GAP_S, LONGEST_GAP_S = 60.0, 300.0
START, END = 0, -1  # a drive's two sides
FASTEST_MPS = 100.0
SPEEDING = 1.2  # of the limit: as fast as a vehicle is taken to drive while unseen
SURELY_ON = 2.5  # deviations of the noise: how far beyond a junction a trip must be seen, for the road there to count
MISSED_POINTS = 3  # that a receiver may drop in a row


class SeenDrive(NamedTuple):
    way: Itinerary
    samples: Samples  # in order of time
    along_m: Floats  # at each of them
    noise_m: float = 0.0  # of their x and y. Without any, the recording keeps these.
    teleports: tuple[tuple[float, float], ...] = ()  # the times of the samples before and after each

    def outer_speed_mps(self, side: int) -> float:
        """At the first or the last sample."""
        if np.isfinite(self.samples["speed_mps"][side]):
            return float(self.samples["speed_mps"][side])
        if len(self.samples) == 1:
            return self.way.top_speed_mps
        inner, time_s = 1 if side == START else -2, self.samples["time_s"]
        return float((self.along_m[side] - self.along_m[inner]) / (time_s[side] - time_s[inner]))

    def reach_m(self, unseen_s: float) -> float:
        """How far beyond its outermost sample the vehicle can have got."""
        return SPEEDING * self.way.top_speed_mps * unseen_s + SURELY_ON * self.noise_m


class Pace(NamedTuple):
    """How often a vehicle was seen."""

    interval_s: float
    steady: bool  # as SUMO's clock is

    @classmethod
    def of(cls, samples: Samples, usual_s: float) -> "Pace":
        intervals_s = np.sort(np.diff(samples["time_s"]))
        if not len(intervals_s):
            return cls(usual_s, True)
        interval_s = float(intervals_s[int(0.8 * (len(intervals_s) - 1))])
        return cls(interval_s, bool(interval_s - intervals_s[0] < 0.002))

    def gap_s(self, simulated: bool) -> float:
        """The longest time between two samples that is no gap. SUMO drops no sample, but receivers do."""
        if simulated and self.steady:
            return 1.5 * self.interval_s
        return min(LONGEST_GAP_S, max(SHORTEST_GAP_S, (MISSED_POINTS + 1.5) * self.interval_s))
