"""Where delivery is slow: a map of latency by the place where vehicles made their bundles."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from sumo_v2x.engine.ends import VEHICLE
from sumo_v2x.network.roads import Point
from sumo_v2x.output.metrics import latency_quantile_s
from sumo_v2x.output.records import BundleRecord
from sumo_v2x.output.report.charts import Axis, shade
from sumo_v2x.output.report.maps import BaseMap
from sumo_v2x.output.report.policies import PolicyRun
from sumo_v2x.output.results import StreetLines
from sumo_v2x.output.tables import RsuRecord
from sumo_v2x.output.text import counted, seconds

SIDES_M = (50, 100, 200, 300, 500, 1000, 2000, 5000, 10_000, 50_000)
BUNDLES_A_SQUARE, MAX_SQUARES = 5, 300
MIN_BUNDLES = 10

Square = tuple[int, int]


@dataclass(frozen=True, slots=True)
class Patch:
    path: str
    colour: str | None  # None where fewer than half are seen to arrive
    title: str


@dataclass(frozen=True, slots=True)
class OriginMaps:
    base: BaseMap
    side_m: int
    scale: Axis
    patches: dict[PolicyRun, list[Patch]]


def origin_maps(policies: Sequence[PolicyRun], rsus: Sequence[RsuRecord], streets: StreetLines) -> OriginMaps | None:
    """None unless vehicles made enough bundles. The squares are the smallest that hold several each, on average."""
    made = len(_from_vehicles(policies[0])) if policies else 0
    if made < MIN_BUNDLES:
        return None
    most = min(MAX_SQUARES, made / BUNDLES_A_SQUARE)
    side_m = next((side_m for side_m in SIDES_M if len(_by_square(policies[0], side_m)) <= most), SIDES_M[-1])
    squares = {policy: _by_square(policy, side_m) for policy in policies}
    medians_s = {
        (policy, square): latency_quantile_s(bundles, policy.end_s, 0.5)
        for policy in policies
        for square, bundles in squares[policy].items()
    }
    scale = Axis.linear("Median latency, s", 0, round(max(filter(None, medians_s.values()), default=1), 6), 5)
    base = BaseMap(rsus, streets, [corner for square in squares[policies[0]] for corner in _corners(square, side_m)])

    def patch(policy: PolicyRun, square: Square) -> Patch:
        bundles, median_s = squares[policy][square], medians_s[policy, square]
        path = f"M{' '.join(base.points(_corners(square, side_m)))}Z"
        title = f"{sum(one.latency_s is not None for one in bundles)} of {counted(len(bundles), 'bundle')} arrived"
        if median_s is None:
            return Patch(path, None, title)
        return Patch(path, shade(scale, median_s), f"{title}, half within {seconds(median_s)}")

    return OriginMaps(base, side_m, scale, {one: [patch(one, square) for square in squares[one]] for one in policies})


def _from_vehicles(policy: PolicyRun) -> list[tuple[float, float, BundleRecord]]:
    return [
        (one.origin_x, one.origin_y, one)
        for one in policy.bundles
        if one.source.startswith(VEHICLE) and one.origin_x is not None and one.origin_y is not None
    ]


def _by_square(policy: PolicyRun, side_m: int) -> dict[Square, list[BundleRecord]]:
    """Squares are centred on round numbers, so that the two sides of a grid's street are in one."""
    squares = defaultdict(list)
    for x, y, bundle in _from_vehicles(policy):
        squares[math.floor(x / side_m + 0.5), math.floor(y / side_m + 0.5)].append(bundle)
    return squares


def _corners(square: Square, side_m: int) -> list[Point]:
    offsets = ((-0.5, -0.5), (0.5, -0.5), (0.5, 0.5), (-0.5, 0.5))
    return [((square[0] + across) * side_m, (square[1] + up) * side_m) for across, up in offsets]
