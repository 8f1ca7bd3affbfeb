"""A bundle as its user sent it, and the fragments in which it travels. To routers, each of those is a `Bundle`."""

import math
from bisect import bisect_left
from collections.abc import Sequence
from typing import NamedTuple

from sumo_v2x.delivery.bundles import Bundle, BundleState, Status
from sumo_v2x.network.roads import Point

_ROUNDING = 1 - 1e-9  # so that 2.1 MB make seven fragments of 0.3 MB


class WholeBundle(NamedTuple):
    """One that is not cut is its own only fragment."""

    number: int  # as in bundles.csv
    size_mb: float
    origin: Point  # where its source was when it was made
    fragments: slice  # their places among each router's states


def fragment_count(size_mb: float, fragment_mb: float | None) -> int:
    return math.ceil(size_mb / fragment_mb * _ROUNDING) if fragment_mb else 1


def fragment_sizes_mb(size_mb: float, fragment_mb: float | None) -> list[float]:
    """The last has what is left over."""
    full = fragment_count(size_mb, fragment_mb) - 1
    if not (full and fragment_mb):
        return [size_mb]
    return [*[fragment_mb] * full, round(size_mb - full * fragment_mb, 12)]


def whole_of(fragment: Bundle, wholes: Sequence[WholeBundle]) -> WholeBundle:
    return wholes[bisect_left(wholes, fragment.number, key=lambda whole: whole.fragments.stop)]


def deciding(fragments: Sequence[BundleState]) -> BundleState:
    """The fragment whose fate is the bundle's: the first to fail, else one under way, else the last to arrive."""
    if len(fragments) == 1:
        return fragments[0]
    if failed := [state for state in fragments if state.status in (Status.LOST, Status.EXPIRED)]:
        return min(failed, key=lambda state: state.ended_s or 0)
    if under_way := [state for state in fragments if state.status is Status.IN_FLIGHT]:
        return min(under_way, key=lambda state: state.transfers)
    return max(fragments, key=lambda state: state.ended_s or 0)
