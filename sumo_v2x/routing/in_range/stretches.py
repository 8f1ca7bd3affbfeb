"""The roads cut into short stretches, and which stretches a radio link joins. An RSU is a stretch of its own."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.spatial import KDTree

from sumo_v2x.delivery.surroundings import Surroundings
from sumo_v2x.model.parameters import Floats, Ints
from sumo_v2x.network.roads import RoadNet

LENGTH_SHARE = 0.4  # of the range out of sight: the length of a stretch
SHORTEST_M = 15.0
WEAKEST_SHARE = 0.3  # of its full rate. A weaker link to a vehicle is not counted on
MAX_LINKS = 2_000_000
BATCH_LINKS = 100_000  # found at once, which bounds the memory
# To lose a bundle costs this time, or else that of crossing the whole map at this speed.
LOST_S, SLOW_MPS = 3600.0, 5.0


class Links(NamedTuple):
    """A town has millions, so the types are narrow."""

    senders: NDArray[np.int32]
    receivers: NDArray[np.int32]
    gbps: NDArray[np.float32]


class Stretches:
    """They are numbered: first the RSUs, and then each road's from its start to its end."""

    def __init__(self, surroundings: Surroundings, by_distance_gbps: Floats) -> None:
        assert surroundings.net is not None
        self.net, self._sight, self._gbps = surroundings.net, surroundings.sight, by_distance_gbps
        self.range_m = surroundings.contacts.range_m(rsus=0, in_sight=False)
        self._length_m = max(SHORTEST_M, LENGTH_SHARE * self.range_m)
        self.of_rsu = {rsu.name: number for number, rsu in enumerate(surroundings.cells.rsus)}
        self.of_road: dict[str, range] = {}
        middles = [complex(*rsu.position) for rsu in surroundings.cells.rsus]
        for name, road in self.net.roads.items():
            if road.usable:
                count = max(1, math.ceil(road.length_m / self._length_m))
                self.of_road[name] = range(len(middles), len(middles) + count)
                middles += _middles(self.net, name, count)
        self.middles = np.array(middles)
        self.lost_s = max(LOST_S, float(np.ptp(self.middles.real) + np.ptp(self.middles.imag)) / SLOW_MPS)

        rsus, roads = np.split(np.arange(len(middles)), [len(self.of_rsu)])
        # With a long range there would be too many links. Then one stretch in so many receives for them all.
        in_range = self._tree(roads).query_ball_point(
            self._tree(roads[::50]).data, self._reach_m(0, 0), return_length=True
        )
        links = float(in_range.mean()) * len(roads)
        self.one_in = math.ceil(links / MAX_LINKS)
        receivers = np.random.default_rng(0).permutation(roads)[:: self.one_in]
        batches = math.ceil(links / self.one_in / BATCH_LINKS)
        kinds = [
            *(self._links(some, receivers, from_rsu=0, to_rsu=0) for some in np.array_split(roads, batches)),
            self._links(roads, rsus, from_rsu=0, to_rsu=1),
            self._links(rsus, receivers, from_rsu=1, to_rsu=0),
            self._links(rsus, rsus, from_rsu=1, to_rsu=1),
        ]
        self.links = Links(*(np.concatenate(column) for column in zip(*kinds, strict=True)))

    def at(self, road: str, along_m: float) -> int:
        stretches = self.of_road[road]
        share = along_m / max(self.net.roads[road].length_m, 0.1)
        return stretches[min(max(0, int(share * len(stretches))), len(stretches) - 1)]

    def _links(self, senders: Ints, receivers: Ints, from_rsu: int, to_rsu: int) -> Links:
        reach_m = self._reach_m(from_rsu, to_rsu)
        near = self._tree(senders).sparse_distance_matrix(self._tree(receivers), reach_m, output_type="ndarray")
        senders, receivers, table = senders[near["i"]], receivers[near["j"]], self._gbps[from_rsu, to_rsu]
        # Vehicles are anywhere on their stretches, so two at the edge of their range often miss each other.
        metres = near["v"] if from_rsu or to_rsu else near["v"] + self._length_m / 3
        hidden_gbps, gbps = table[:, np.minimum(metres, table.shape[1] - 1).astype(int)]
        if self._sight:
            doubtful = np.flatnonzero(gbps > 1.05 * hidden_gbps)
            in_sight = self._sight.in_sight(self.middles[senders[doubtful]], self.middles[receivers[doubtful]])
            gbps[doubtful[~in_sight]] = hidden_gbps[doubtful[~in_sight]]
        good = (gbps > self._weakest_gbps(from_rsu, to_rsu)) & (senders != receivers)
        return Links(senders[good].astype(np.int32), receivers[good].astype(np.int32), gbps[good].astype(np.float32))

    def _weakest_gbps(self, from_rsu: int, to_rsu: int) -> float:
        return 0.0 if from_rsu and to_rsu else WEAKEST_SHARE * float(self._gbps[from_rsu, to_rsu].max())

    def _reach_m(self, from_rsu: int, to_rsu: int) -> float:
        return float(np.count_nonzero(self._gbps[from_rsu, to_rsu, 1] > self._weakest_gbps(from_rsu, to_rsu)))

    def _tree(self, stretches: Ints) -> KDTree:
        return KDTree(np.column_stack((self.middles[stretches].real, self.middles[stretches].imag)))


def _middles(net: RoadNet, road: str, count: int) -> list[complex]:
    shape = net.shape(road)
    along_m = (np.arange(count) + 0.5) * (shape.along_m[-1] / count)
    return list(np.interp(along_m, shape.along_m, [complex(*point) for point in shape.points]).tolist())
