"""Finds roads that run far above one another, which distances on the map take to be side by side."""

import math
from functools import lru_cache
from itertools import pairwise

import numpy as np

from sumo_v2x.base.remarks import Remark
from sumo_v2x.network.roads import RoadNet

# Roads this near on the map and this far apart in height are on two levels. A hillside is not so steep, nor is the
# usual bridge over a road so high.
BESIDE_M, ABOVE_M = 15.0, 12.0
STEEPEST = 0.4  # a road with a steeper slope has a stray height, as maps made of OpenStreetMap often do


@lru_cache(maxsize=1)  # sweeps and `place` make many deployments on one network
def height_caveats(net: RoadNet) -> tuple[Remark, ...]:
    lines = net.lines_with_heights()
    lines = [line for line in lines if not any(_is_too_steep(*piece) for piece in pairwise(line))]
    heights_m = [z for line in lines for _, _, z in line]
    if not heights_m or max(heights_m) - min(heights_m) <= ABOVE_M:
        return ()
    from scipy.spatial import KDTree  # slow to import, and most networks are flat

    pieces = (piece for line in lines for piece in pairwise(line))
    points = np.concatenate([np.linspace(*piece, 2 + int(math.dist(*piece) / BESIDE_M)) for piece in pieces])
    one, other = KDTree(points[:, :2]).query_pairs(BESIDE_M, output_type="ndarray").T
    apart_m = np.abs(points[one, 2] - points[other, 2])
    if apart_m.max(initial=0.0) <= ABOVE_M:
        return ()
    x, y, _ = points[one[apart_m.argmax()]]
    text = (
        f"Roads run up to {apart_m.max():.0f} m above one another, as at x {x:.0f}, y {y:.0f}. Distances are measured "
        "on the map, so vehicles in a tunnel or on a bridge reach those above and below them. "
        "Expect too many contacts there, or keep the RSUs and the ends away from it."
    )
    return (Remark("height", text),)


def _is_too_steep(start: tuple[float, ...], end: tuple[float, ...]) -> bool:
    return start[2] != end[2] and abs(end[2] - start[2]) > 1 + STEEPEST * math.dist(start[:2], end[:2])
