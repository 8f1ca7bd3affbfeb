"""One policy's figures in summary.json."""

from collections import Counter
from collections.abc import Iterable, Sequence
from statistics import fmean
from typing import Any

import numpy as np

from sumo_v2x.delivery.records import BundleRecord, HopRecord, Outcome, Status
from sumo_v2x.model.intervals import batch_count, mean_interval


def policy_figures(bundles: Sequence[BundleRecord], hops: Sequence[HopRecord]) -> dict[str, Any]:
    """Means are over delivered bundles, which `bundles` holds in order of creation."""
    statuses = Counter(bundle.status for bundle in bundles)
    delivered = [bundle for bundle in bundles if bundle.status is Status.DELIVERED]
    latency_s = _mean(bundle.latency_s for bundle in delivered)
    # Bundles that are under way at the same time meet the same vehicles.
    batches = batch_count(delivered[-1].created_s - delivered[0].created_s, latency_s) if latency_s else 0
    oracle_s = _mean(bundle.oracle_latency_s for bundle in delivered)
    bounded_s = _mean(bundle.latency_s for bundle in delivered if bundle.oracle_latency_s is not None)
    outcomes = Counter(hop.outcome for hop in hops)
    return {
        "created": len(bundles),
        **{status.value: statuses[status] for status in Status},
        **{
            name: _spread([getattr(bundle, name) for bundle in delivered], batches)
            for name in ("latency_s", "transit_s", "rate_gbps", "goodput_gbps")
        },
        **{
            name: _mean(getattr(bundle, name) for bundle in delivered)
            for name in ("paper_transit_s", "calibrated_transit_s", "transfers", "rsu_airtime_s")
        },
        "oracle_latency_s": oracle_s,
        "oracle_ratio": bounded_s / oracle_s if bounded_s and oracle_s else None,
        "outcomes": {outcome.value: outcomes[outcome] / len(hops) if hops else None for outcome in Outcome},
        "reasons": dict(sorted(Counter(bundle.reason for bundle in bundles if bundle.reason).items())),
    }


def _mean(values: Iterable[float | None]) -> float | None:
    known = [value for value in values if value is not None]
    return fmean(known) if known else None


def _spread(values: list[float], batches: int) -> dict[str, Any]:
    if not values:
        return dict.fromkeys(("mean", "ci95", "p50", "p95"))
    ordered = np.sort(values)
    interval = mean_interval(np.array(values), batches)
    p50, p95 = np.interp(np.array([0.5, 0.95]) * (len(values) - 1), np.arange(len(values)), ordered).tolist()
    return {"mean": fmean(values), "ci95": list(interval) if interval else None, "p50": p50, "p95": p95}
