"""How well tracks fit the roads that they were matched to."""

from pathlib import Path
from typing import Any

import numpy as np

from sumo_v2x.base.errors import InputError
from sumo_v2x.model.parameters import Floats
from sumo_v2x.traffic.recording.importing.lanes import Lanes
from sumo_v2x.traffic.recording.importing.samples import Samples

LEAST_SHARE = 0.6  # of the places within the map's bounds that moving vehicles were seen at
FARTHEST_M = 16.0  # the median distance from the roads that about 25 m of noise gives
KEPT_POINTS = 20_000  # for the picture
_BIN_M, _BINS = 0.05, 4000


class Scatter:
    """Every so many of the points that it is given, so that it never holds many."""

    def __init__(self) -> None:
        self.count, self._every = 0, 1
        self._points: list[tuple[float, float]] = []

    def add(self, samples: Samples) -> None:
        self._points += samples[-self.count % self._every :: self._every][["x", "y"]].tolist()
        self.count += len(samples)
        while len(self._points) > KEPT_POINTS:
            self._points, self._every = self._points[::2], 2 * self._every

    @property
    def xy(self) -> Floats:
        return np.array(self._points).reshape(-1, 2)


class Fit:
    def __init__(self, lanes: Lanes) -> None:
        self.lanes = lanes
        self.points = self.standing = self.vehicles = self.vehicles_used = 0
        self.used, self.unused = Scatter(), Scatter()
        self._outside = 0
        self._stays = self._stays_used = 0  # on the map. A queue counts once among these.
        self._distances = np.zeros(_BINS, np.int64)

    def add(self, used: Samples, distances_m: Floats, unused: Samples) -> None:
        self.used.add(used)
        self.unused.add(unused)
        self._outside += int((~self.lanes.holds(unused["x"], unused["y"])).sum())
        np.add.at(self._distances, np.minimum(distances_m / _BIN_M, _BINS - 1).astype(int), 1)

    def add_stays(self, x: Floats, y: Floats, used: Any) -> None:
        self._stays += int((self.lanes.holds(x, y) | used).sum())
        self._stays_used += int(used.sum())

    def distance_m(self, share: float) -> float:
        """That share of the points in use lie at most so far from their lanes."""
        return _BIN_M * int(np.searchsorted(np.cumsum(self._distances), share * self.used.count))

    def summary(self) -> str:
        return (
            f"{_share(self.used.count, self.points)} of {self.points:,} points and {self.vehicles_used:,} of "
            f"{self.vehicles:,} vehicles were matched to roads. Half of those points lie within "
            f"{self.distance_m(0.5):.1f} m of a lane, and 95 % within {self.distance_m(0.95):.1f} m."
        )

    def left_out(self) -> str:
        """Why the other points were not used, or nothing if there are next to none."""
        counts = {
            "are of parked vehicles, or alone in time": self.standing,
            "lie outside the map": self._outside,
            "fit no road": self.unused.count - self._outside,
            "have no position": self.points - self.standing - self.used.count - self.unused.count,
        }
        said = [f"{_share(count, self.points)} {why}" for why, count in counts.items() if count >= self.points / 1000]
        return f"Of all points, {'; '.join(said)}." if said else ""

    def check(self, path: Path) -> None:
        """Refuses a fit so poor that the matched roads are not to be trusted."""
        if not self._stays:
            raise InputError(
                f"{path}: no vehicle drives on the map. Check the ids and the times: a vehicle needs a point every "
                "few minutes at least, and times count in seconds."
            )
        if self._stays_used < LEAST_SHARE * self._stays:
            cause = f"only {_share(self._stays_used, self._stays)} of the positions on the map follow its roads"
        elif self.distance_m(0.5) > FARTHEST_M:
            cause = f"half of the positions are over {self.distance_m(0.5):.0f} m from its roads"
        else:
            return
        raise PoorFit(
            f"{path}: it does not fit this network: {cause}. Probably it is the wrong map, or one that lacks many "
            "streets or is shifted. If not, check that each id is one vehicle, and that times count in seconds.",
            self,
        )


class PoorFit(InputError):
    def __init__(self, message: str, fit: Fit) -> None:
        super().__init__(message)
        self.fit = fit


def _share(part: int, whole: int) -> str:
    return f"{100 * part / whole:.1f} %"
