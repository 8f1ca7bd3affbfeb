"""The load that was offered and carried, and traffic that ends early."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from sumo_v2x.model.parameters import Floats
from sumo_v2x.output.records import BundleRecord

MIN_QUIET_S = 60.0
LAST_S = 300.0
TRICKLE = 0.1  # of the usual rate of entries
MIN_EXPECTED = 30  # entries, so that a trickle is not chance


class LoadPeriod(NamedTuple):
    """The time in which bundles were made."""

    start_s: float
    end_s: float

    @property
    def length_s(self) -> float:
        return self.end_s - self.start_s


def load_metrics(bundles: Sequence[BundleRecord], period: LoadPeriod) -> dict[str, float | None]:
    if period.length_s <= 0:
        return {"offered_gbps": None, "throughput_gbps": None}
    return {
        "offered_gbps": _gbit(bundles) / period.length_s,
        "throughput_gbps": _gbit(bundle for bundle in bundles if bundle.delivered_s is not None) / period.length_s,
    }


def _gbit(bundles: Iterable[BundleRecord]) -> float:
    return sum(bundle.size_mb for bundle in bundles) * 8 / 1000


def traffic_end_s(entries_s: Floats, period: LoadPeriod) -> float | None:
    """When vehicles' entries into cells fell below half their rate for good, if they then all but stopped."""
    entries_s = entries_s[entries_s > period.start_s]
    if not len(entries_s):
        return None
    # A city drains for long after its demand has ended, and that tail lowers the first estimate of the rate.
    busy = len(entries_s)
    for _ in range(3):
        rate_per_s = busy / (entries_s[busy - 1] - period.start_s)
        surplus = np.arange(len(entries_s)) - rate_per_s / 2 * entries_s
        busy = int(surplus.argmax()) + 1
    longest_gap_s = np.diff(entries_s[:busy], prepend=period.start_s).max()
    stopped = period.end_s - entries_s[-1] > max(MIN_QUIET_S, 2 * longest_gap_s)
    expected = rate_per_s * LAST_S
    trickling = expected >= MIN_EXPECTED and (entries_s > period.end_s - LAST_S).sum() < TRICKLE * expected
    ended = stopped or (trickling and entries_s[busy - 1] < period.end_s - LAST_S)
    return float(entries_s[busy - 1]) if ended else None
