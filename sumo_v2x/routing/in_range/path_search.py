"""The quickest paths from one radio over the links that exist now: an A* search, compiled by Numba.

Radios are known by their numbers, and places are x + iy, as in `delivery/kernels.py`. The functions here call
that file's, and Numba's cache does not notice when those change: delete `__pycache__` here after editing them.
"""

import heapq
import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sumo_v2x.delivery import kernels
from sumo_v2x.delivery.kernels import STEPS_KEPT, Ranges, Tiles, Track, compiled, inner
from sumo_v2x.model.parameters import Floats, Ints

HOP_S = 0.5  # on top of a transfer's own time, so that fewer hops are better than more
MAX_EXPANDED = 48  # radios whose neighbours one search looks at
FORESEEN_S = 4.0  # for so long, radios are taken to keep their course. Later links count as they are now


class Search(NamedTuple):
    """What is asked."""

    holder: int
    destinations: Ints
    size_gbit: float
    limit_s: float  # costlier paths are of no use
    price: float  # what a second on the air costs, in seconds
    stride_m: float  # how far a hop is expected to get


class Network(NamedTuple):
    """What a search knows besides the contacts."""

    by_distance_gbps: Floats  # as `Rates` gives it
    wired: NDArray[np.bool_]  # [rsu, rsu]
    backhaul_gbps: float
    queue_s: Floats  # [radio] how long it takes to send what it holds
    room_gbit: Floats  # [radio]


class Paths(NamedTuple):
    reached: Ints  # the radios whose cheapest path is known, the holder first. A destination comes last
    cost_s: Floats  # [radio]
    before: Ints  # [radio] the one before it on its path


@inner
def _gbps(ranges: Ranges, table: Floats, here: complex, there: complex) -> float:
    metres = int(min(abs(there - here) + 0.5, table.shape[1] - 1))
    hidden_gbps, in_sight_gbps = table[0, metres], table[1, metres]
    return float(
        in_sight_gbps if in_sight_gbps > hidden_gbps and kernels.line_of_sight(ranges, here, there) else hidden_gbps
    )


@inner
def _place_at(track: Track, step: int, radio: int, time_s: float) -> complex:
    """Where a radio is then, if it keeps its course and speed."""
    before, latest = (step - 1) % STEPS_KEPT, step % STEPS_KEPT
    steps = (time_s - track.times_s[latest]) / max(track.times_s[latest] - track.times_s[before], 1e-9)
    return complex(track.places[latest, radio] + steps * (track.places[latest, radio] - track.places[before, radio]))


@inner
def _transfer_s(
    track: Track, ranges: Ranges, step: int, table: Floats, one: int, other: int, size_gbit: float, start_s: float
) -> float:
    """How long a transfer takes at the mean of its first and its last rate. Infinite if the two would part."""
    first_gbps = _gbps(ranges, table, _place_at(track, step, one, start_s), _place_at(track, step, other, start_s))
    if first_gbps == 0:
        return math.inf
    end_s = start_s + size_gbit / first_gbps
    last_gbps = _gbps(ranges, table, _place_at(track, step, one, end_s), _place_at(track, step, other, end_s))
    return size_gbit / math.sqrt(first_gbps * last_gbps) if last_gbps > 0 else math.inf


@compiled
def find_paths(
    track: Track, ranges: Ranges, tiles: Tiles, step: int, moment: tuple[float, int], network: Network, search: Search
) -> Paths:
    """It looks towards the destination first, and stops there, or after MAX_EXPANDED radios."""
    places, now_s = track.places[step % STEPS_KEPT], moment[0]
    cost_s, before = np.full(len(places), search.limit_s), np.zeros(len(places), np.int64)
    after_s = np.zeros(len(places))  # when the bundle would be there, from now
    done, is_destination = np.zeros(len(places), np.int64), np.zeros(len(places), np.bool_)
    is_destination[search.destinations] = True
    goal = places[search.destinations[np.argmin(np.abs(places[search.destinations] - places[search.holder]))]]
    quickest_hop_s = HOP_S + search.price * search.size_gbit / network.by_distance_gbps[:, :, 1, 0].max()

    cost_s[search.holder] = 0.0
    heap, reached = [(0.0, search.holder)], [search.holder][:0]
    while heap and len(reached) < MAX_EXPANDED:
        _, radio = heapq.heappop(heap)
        if done[radio]:
            continue
        done[radio] = 1
        reached.append(radio)
        if is_destination[radio]:
            break
        neighbours = kernels.around(track, ranges, tiles, step, moment, radio, done)
        if radio <= track.rsus:
            neighbours = np.append(neighbours, np.flatnonzero(network.wired[radio]))
        for other in neighbours:
            if done[other] or (network.room_gbit[other] < search.size_gbit and not is_destination[other]):
                continue
            from_rsu, to_rsu = int(radio <= track.rsus), int(other <= track.rsus)
            if from_rsu and to_rsu and network.wired[radio, other]:
                transfer_s = hop_s = search.size_gbit / network.backhaul_gbps
            elif cost_s[radio] + quickest_hop_s < cost_s[other] and not np.isnan(places[other].real):
                table = network.by_distance_gbps[from_rsu, to_rsu]
                start_s = now_s + after_s[radio] if after_s[radio] < FORESEEN_S else now_s
                transfer_s = _transfer_s(track, ranges, step, table, radio, other, search.size_gbit, start_s)
                hop_s = search.price * transfer_s
            else:
                continue
            through_s = cost_s[radio] + HOP_S + hop_s + network.queue_s[other]
            if through_s < cost_s[other]:
                cost_s[other], before[other], after_s[other] = through_s, radio, after_s[radio] + transfer_s
                to_go_m = 0.0 if is_destination[other] or np.isnan(goal.real) else abs(goal - places[other])
                heapq.heappush(heap, (through_s + to_go_m / search.stride_m * quickest_hop_s, other))
    return Paths(np.array(reached), cost_s, before)
