"""What the router asks its planner, and what it is told."""

import math
from typing import NamedTuple

from sumo_v2x.delivery.bundles import Bundle
from sumo_v2x.delivery.nodes import Node

SIZE_STEP = 3.0  # bundles within about this factor in size have the same errand


class Errand(NamedTuple):
    """What bundles that share their plans have in common."""

    destinations: tuple[Node, ...]  # any one of them will do
    size_mb: float
    from_any_rsu: bool


class PathPlan(NamedTuple):
    path: tuple[Node, ...]  # after the holder. Empty if that should keep the bundle
    time_s: float  # expected, up to the delivery


def errand_of(bundle: Bundle, usual_mb: float) -> Errand:
    size_mb = usual_mb * SIZE_STEP ** round(math.log(bundle.size_mb / usual_mb, SIZE_STEP))
    return Errand(bundle.destinations, size_mb, bundle.from_any_rsu)
