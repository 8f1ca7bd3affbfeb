"""Finds the drives that explain a track of positions: GPS points, or FCD that names no lanes."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np
from scipy.linalg import solveh_banded
from scipy.optimize import isotonic_regression

from sumo_v2x.model.parameters import Floats, Ints
from sumo_v2x.network.itinerary import CellLayout
from sumo_v2x.network.roads import RoadNet
from sumo_v2x.traffic.recording.importing import viterbi
from sumo_v2x.traffic.recording.importing.drives import SURELY_ON, Pace, SeenDrive
from sumo_v2x.traffic.recording.importing.fit import Fit
from sumo_v2x.traffic.recording.importing.lanes import Lanes
from sumo_v2x.traffic.recording.importing.road_map import RoadMaps
from sumo_v2x.traffic.recording.importing.samples import Samples

FIRST_GUESS_M, MOST_NOISE_M = 10.0, 25.0  # standard deviations, along one axis
EXACT_M = 0.3  # less noise than this is rounding
LEAST_NOISE_M = 2.0  # that the model allows for, as a vehicle changes lanes or overtakes
# Nine points in ten lie within 1.645 deviations of their lane. Where there are several lanes, another is often nearer.
NOISE_PER_90TH_PERCENTILE = 1.15 / 1.645
STAY = 2.5  # deviations: points that keep so close together are matched as one
PARKED_S = 600.0
SHORTEST_TRIP_M, SHORTEST_TRIP = 30.0, 6.0  # in metres and in deviations: less may be a standing vehicle's drift
ACCEL_MPS2 = 1.5  # by which speed typically changes in a second


class Matcher:
    """`simulated` tracks are SUMO's, unless they prove to be noisy. `fit` sums up those matched so far."""

    def __init__(self, net: RoadNet, lanes: Lanes, simulated: bool) -> None:
        self._net, self._lanes, self._simulated = net, lanes, simulated
        self._maps, self._layout = RoadMaps(net, lanes), CellLayout(net, [])
        self.noise_m = FIRST_GUESS_M
        self.fit = Fit(lanes)

    def learn_noise(self, tracks: Sequence[tuple[Samples, Pace, str]]) -> Fit:
        """Matches some tracks, each with its class, until the noise is what they show. Returns how they fit."""
        for _ in range(5):
            for track in tracks:
                self.drives(*track)
            fit, self.fit = self.fit, Fit(self._lanes)
            if not (fit.used.count or self._simulated):
                break
            before_m = self.noise_m
            self.noise_m = min(MOST_NOISE_M, NOISE_PER_90TH_PERCENTILE * fit.distance_m(0.9))
            if self.noise_m < EXACT_M:
                self.noise_m = 0.0
            if abs(self.noise_m - before_m) <= 0.1 * before_m:
                break
        return fit

    def drives(self, samples: Samples, pace: Pace, vehicle_class: str) -> list[SeenDrive]:
        """Of one vehicle's samples, in order of time."""
        self.fit.points += len(samples)
        samples = samples[np.isfinite(samples["x"]) & np.isfinite(samples["y"])]
        drives = [drive for part in self._parts(samples, pace) for drive in self._match(part, vehicle_class)]
        self.fit.vehicles += 1
        self.fit.vehicles_used += bool(drives)
        return drives

    @property
    def _exact(self) -> bool:
        return self._simulated and not self.noise_m

    def _stays(self, samples: Samples) -> Ints:
        radius_m = STAY * (EXACT_M if self._exact else max(self.noise_m, LEAST_NOISE_M))
        return viterbi.stays_of(samples["x"].copy(), samples["y"].copy(), radius_m)

    def _parts(self, samples: Samples, pace: Pace) -> Iterator[Samples]:
        """Cuts a track at its gaps, and leaves out the times when the vehicle is parked."""
        if not len(samples):
            return
        time_s = samples["time_s"]
        cuts, parked = np.diff(time_s) > pace.gap_s(self._exact), np.zeros(len(samples), bool)
        if not self._exact:
            stay = np.maximum.accumulate(self._stays(samples))
            cuts &= np.diff(stay) != 0  # some receivers rest while the vehicle does
            firsts = np.flatnonzero(np.diff(stay, prepend=-1))
            lasts = np.append(firsts[1:], len(stay)) - 1
            long = time_s[lasts] - time_s[firsts] > PARKED_S
            for first, last in zip(firsts[long], lasts[long], strict=True):
                cuts[first:last], parked[first + 1 : last] = True, True
        self.fit.standing += int(parked.sum())
        for start, stop in pairwise([0, *(np.flatnonzero(cuts) + 1).tolist(), len(samples)]):
            if not parked[start]:
                yield samples[start:stop]

    def _match(self, samples: Samples, vehicle_class: str) -> Iterator[SeenDrive]:
        if not self._moves(samples):
            self.fit.standing += len(samples)
            return
        stay = self._stays(samples)
        strays, samples, stay = samples[stay < 0], samples[stay >= 0], stay[stay >= 0]
        points = self._points(samples, stay)
        noise_m = max(self.noise_m, LEAST_NOISE_M)
        trip, index, segment, offset_m, roads = viterbi.match(self._maps.for_class(vehicle_class), points, noise_m)

        # The samples of a stay lie ahead of it, or behind it, along the same piece of lane.
        x, y, _, east, north, _, _, _, _ = self._maps.segments[segment[stay]].T
        aside_m = abs((samples["x"] - x) * north - (samples["y"] - y) * east)
        ahead_m = (samples["x"] - points.x[stay]) * east + (samples["y"] - points.y[stay]) * north
        used = np.zeros(len(samples), bool)
        for number in range(trip.max() + 1):
            its = trip[stay] == number
            if self._moves(samples[its]):
                used |= its
                yield self._drive(samples[its], roads, index[stay[its]], offset_m[stay[its]] + ahead_m[its])
        self.fit.add(samples[used], aside_m[used], np.concatenate([samples[~used], strays]))
        self.fit.add_stays(points.x, points.y, np.bincount(stay, used) > 0)

    def _moves(self, samples: Samples) -> bool:
        if self._exact:
            return True
        return float(max(np.ptp(samples["x"]), np.ptp(samples["y"]))) > max(
            SHORTEST_TRIP_M, SHORTEST_TRIP * self.noise_m
        )

    def _points(self, samples: Samples, stay: Ints) -> viterbi.Points:
        sizes = np.bincount(stay)
        lasts = np.cumsum(sizes) - 1
        x, y, z = (np.bincount(stay, samples[axis]) / sizes for axis in "xyz")
        if not self._lanes.has_heights:
            z[:] = np.nan
        time_s = samples["time_s"]
        return viterbi.Points(x, y, z, samples["angle"][lasts], time_s[lasts - sizes + 1], time_s[lasts])

    def _drive(self, samples: Samples, roads: Ints, index: Ints, offset_m: Floats) -> SeenDrive:
        route = tuple(self._lanes.names[road] for road in roads[index[0] : index[-1] + 1].tolist())
        starts_m = np.array(self._layout.itinerary(route).road_start_m)
        along_m = starts_m[index - index[0]] + offset_m
        if self.noise_m:
            along_m = _smoothed(samples["time_s"], along_m, self.noise_m)
        along_m = isotonic_regression(along_m).x

        # Noise alone can put the first point before a junction, or the last one past it.
        ends_m = starts_m + [self._net.roads[road].length_m for road in route]
        first, last, doubt_m = 0, len(route) - 1, SURELY_ON * self.noise_m
        while doubt_m and first < last and along_m[0] > min(starts_m[first + 1] - doubt_m, ends_m[first] - doubt_m / 3):
            first += 1
        while doubt_m and first < last and along_m[-1] < max(ends_m[last - 1] + doubt_m, starts_m[last] + doubt_m / 3):
            last -= 1
        way = self._layout.itinerary(route[first : last + 1])
        along_m = np.clip(along_m - starts_m[first], 0, way.length_m)
        return SeenDrive(way, samples, along_m, self.noise_m)


def _smoothed(time_s: Floats, along_m: Floats, noise_m: float) -> Floats:
    """Whittaker's smoother: the likeliest places, if speed changes as in a random walk."""
    if len(time_s) < 3:
        return along_m
    per_s = 1 / np.maximum(np.diff(time_s), 0.01)
    # Each change of speed is early · one place + middle · the next + late · the one after.
    early, late = per_s[:-1], per_s[1:]
    middle = -early - late
    weight = noise_m**2 / (ACCEL_MPS2**2 * (1 / early + 1 / late) / 2)
    bands = np.zeros((3, len(time_s)))  # the diagonal, and the two below it
    bands[0] = 1
    bands[0, :-2] += weight * early**2
    bands[0, 1:-1] += weight * middle**2
    bands[0, 2:] += weight * late**2
    bands[1, :-2] += weight * early * middle
    bands[1, 1:-1] += weight * middle * late
    bands[2, :-2] = weight * early * late
    return np.asarray(solveh_banded(bands, along_m, lower=True, check_finite=False))
