"""What summary.json says of each policy: counts, means and intervals. Bundles are in order of creation."""

import math
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from statistics import fmean
from typing import Any

import numpy as np

from sumo_v2x.delivery.bundles import Status
from sumo_v2x.delivery.hops import Outcome
from sumo_v2x.model.intervals import batch_count, mean_interval, share_interval
from sumo_v2x.model.parameters import Floats
from sumo_v2x.output.load import LoadPeriod, load_metrics
from sumo_v2x.output.records import BundleRecord, HopRecord

Metrics = Mapping[str, Any]
UNLIKE = 0.05  # how far two policies' delivered bundles may differ, in number or in effect on a mean


def policy_metrics(
    bundles: Mapping[str, Sequence[BundleRecord]],
    hops: Mapping[str, Sequence[HopRecord]],
    period: LoadPeriod,
    deadline_s: float | None = None,
    top_gbps: float = math.inf,
) -> dict[str, dict[str, Any]]:
    """The figures of each policy, from its bundles and hops. No rate can be above `top_gbps`."""
    return {
        name: {
            **_counts_and_means(own, hops[name], top_gbps),
            "latency_all_s": {
                "p50": latency_quantile_s(own, period.end_s, 0.5),
                "p95": latency_quantile_s(own, period.end_s, 0.95),
            },
            "latency_at_least_s": _mean(latency_at_least_s(bundle, period.end_s) for bundle in own),
            "on_time": _on_time(own, period.end_s, deadline_s),
            "independent_bundles": _independent(own, deadline_s),
            **load_metrics(own, period),
            "not_comparable_with": [other for other in bundles if not alike(own, bundles[other], period.end_s)],
        }
        for name, own in bundles.items()
    }


def top_rate_gbps(link_rates_gbps: Mapping[str, float]) -> float:
    """The highest rate that a hop can have. While two vehicles talk, the RSU serves its cellular users too."""
    return max(link_rates_gbps["v2v"] + link_rates_gbps["cellular"], link_rates_gbps["v2i"])


def arrival_curve(bundles: Sequence[BundleRecord], end_s: float) -> tuple[Floats, Floats]:
    """The delivered bundles' latencies in order, and the share of all bundles that arrives within each.

    This is Kaplan and Meier's estimate: a bundle still under way counts for as long as it has been watched.
    One that was lost or expired never arrives.
    """
    arrived = np.array([bundle.latency_s is not None for bundle in bundles], dtype=bool)
    times_s = np.array([_watched_s(bundle, end_s) for bundle in bundles], dtype=float)
    order = np.lexsort((~arrived, times_s))
    arrived, times_s = arrived[order], times_s[order]
    still_watched = np.arange(len(bundles), 0, -1)
    shares = 1 - np.cumprod(1 - arrived / still_watched)
    return times_s[arrived], shares[arrived]


def _watched_s(bundle: BundleRecord, end_s: float) -> float:
    if bundle.latency_s is not None:
        return bundle.latency_s
    return end_s - bundle.created_s if bundle.status is Status.IN_FLIGHT else math.inf


def latency_at_least_s(bundle: BundleRecord, end_s: float) -> float:
    """A bundle that did not arrive, for whatever reason, counts until the run's end."""
    return end_s - bundle.created_s if bundle.latency_s is None else bundle.latency_s


def latency_quantile_s(bundles: Sequence[BundleRecord], end_s: float, share: float) -> float | None:
    """The time within which that share of all bundles arrives. None if the run does not show so many arriving."""
    times_s, shares = arrival_curve(bundles, end_s)
    enough_s = times_s[shares >= share - 1e-9]
    return float(enough_s[0]) if len(enough_s) else None


def alike(bundles: Sequence[BundleRecord], others: Sequence[BundleRecord], end_s: float) -> bool:
    """Whether two policies delivered so nearly the same bundles that their means can be compared."""
    arrived, others_arrived = ({one.bundle for one in own if one.latency_s is not None} for own in (bundles, others))
    either = arrived | others_arrived
    if len(arrived ^ others_arrived) > UNLIKE * len(either):
        return False
    for own in (bundles, others):
        # A few bundles that are stuck for long would also move the mean, had they been counted at their age.
        mean_s = _mean(one.latency_s for one in own)
        with_stuck_s = _mean(one.latency_s or end_s - one.created_s for one in own if one.bundle in either)
        if mean_s and with_stuck_s and with_stuck_s > (1 + UNLIKE) * mean_s:
            return False
    return True


def comparable(policies: Mapping[str, Metrics], name: str, other: str) -> bool:
    """What `alike` found for two policies of a summary. One from an earlier release has only counts to go by."""
    if "not_comparable_with" in policies[name]:
        return other not in policies[name]["not_comparable_with"]
    fewer, more = sorted(policies[one]["delivered"] for one in (name, other))
    return bool(more - fewer <= UNLIKE * more)


def _on_time(bundles: Sequence[BundleRecord], end_s: float, deadline_s: float | None) -> dict[str, Any]:
    """Younger bundles are left out even if they have arrived, since counting only the quick ones would flatter."""
    due = [bundle for bundle in bundles if deadline_s and bundle.created_s + deadline_s <= end_s + 1e-9]
    if not due or deadline_s is None:
        return {"mean": None, "ci95": None, "bundles": 0}
    hits = np.array([bundle.latency_s is not None and bundle.latency_s <= deadline_s for bundle in due], dtype=float)
    batches = batch_count(due[-1].created_s - due[0].created_s, _memory_s(due, deadline_s))
    interval = share_interval(hits, batches, _independent(due, deadline_s))
    return {"mean": float(hits.mean()), "ci95": list(interval) if interval else None, "bundles": len(due)}


def _memory_s(bundles: Sequence[BundleRecord], deadline_s: float | None) -> float:
    """How far apart two bundles must be made for their fates to hang on other vehicles."""
    return min(_mean(bundle.latency_s for bundle in bundles) or math.inf, deadline_s or math.inf)


def _independent(bundles: Sequence[BundleRecord], deadline_s: float | None) -> int:
    """How many of the bundles are that far apart."""
    if not bundles:
        return 0
    return min(len(bundles), 1 + int((bundles[-1].created_s - bundles[0].created_s) / _memory_s(bundles, deadline_s)))


def _counts_and_means(bundles: Sequence[BundleRecord], hops: Sequence[HopRecord], top_gbps: float) -> dict[str, Any]:
    """Means are over delivered bundles."""
    statuses = Counter(bundle.status for bundle in bundles)
    delivered = [bundle for bundle in bundles if bundle.status is Status.DELIVERED]
    latency_s = _mean(bundle.latency_s for bundle in delivered)
    # Bundles that are under way at the same time meet the same vehicles.
    batches = batch_count(delivered[-1].created_s - delivered[0].created_s, latency_s) if latency_s else 0
    oracle_s = _mean(bundle.oracle_latency_s for bundle in delivered)
    bounded_s = _mean(bundle.latency_s for bundle in delivered if bundle.oracle_latency_s is not None)
    transfers = sum(bundle.transfers for bundle in bundles)
    arrived = sum(bundle.fragments for bundle in delivered)
    highest = {"rate_gbps": top_gbps}
    outcomes = Counter(hop.outcome for hop in hops)
    return {
        "created": len(bundles),
        **{status.value: statuses[status] for status in Status},
        **{
            name: _spread([getattr(bundle, name) for bundle in delivered], batches, highest.get(name, math.inf))
            for name in ("latency_s", "transit_s", "rate_gbps", "goodput_gbps")
        },
        **{
            name: _mean(getattr(bundle, name) for bundle in delivered)
            for name in ("paper_transit_s", "calibrated_transit_s", "transfers", "rsu_airtime_s")
        },
        "overhead_ratio": (transfers - arrived) / arrived if delivered else None,
        "oracle_latency_s": oracle_s,
        "oracle_ratio": bounded_s / oracle_s if bounded_s and oracle_s else None,
        "outcomes": {outcome.value: outcomes[outcome] / len(hops) if hops else None for outcome in Outcome},
        "reasons": dict(sorted(Counter(bundle.reason for bundle in bundles if bundle.reason).items())),
    }


def _mean(values: Iterable[float | None]) -> float | None:
    known = [value for value in values if value is not None]
    return fmean(known) if known else None


def _spread(column: list[float | None], batches: int, highest: float) -> dict[str, Any]:
    values = [value for value in column if value is not None]
    if not values:
        return dict.fromkeys(("mean", "ci95", "p50", "p95"))
    ordered = np.sort(values)
    interval = mean_interval(np.array(values), batches, 0.0, max(highest, fmean(values)))
    p50, p95 = np.interp(np.array([0.5, 0.95]) * (len(values) - 1), np.arange(len(values)), ordered).tolist()
    return {"mean": fmean(values), "ci95": list(interval) if interval else None, "p50": p50, "p95": p95}
