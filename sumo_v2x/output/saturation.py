"""Whether a policy was offered more than it could carry, judged from its bundles alone.

That takes two things. The backlog keeps growing, and the bundles are in each other's way. The backlog alone would not
tell: it also grows under a poor router, and while the first bundles are still on a long journey.
"""

import math
from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from sumo_v2x.engine.ends import ANY_RSU, VEHICLE
from sumo_v2x.output.load import LoadPeriod
from sumo_v2x.output.records import BundleRecord, NodeKind, TransferRecord

GROWING = 0.1  # of the bundles due, that a growing backlog gains
CHANCE_SIGMAS = 2.0
CHANCE_FALLS = 5  # times its largest fall, a backlog's climb is no chance
IDLE = 0.01  # a radio load that holds nothing up
QUEUED = 0.4  # of the latency, spent behind other bundles
ON_AIR = 0.4  # of the time, for the average RSU
DROPPED = 0.25  # of the bundles


class Carried(NamedTuple):
    """What one policy did in a run."""

    bundles: Sequence[BundleRecord]  # in order of creation
    paths: Sequence[TransferRecord]  # of the delivered bundles, each in order
    period: LoadPeriod
    rsus: int
    top_link_gbps: float

    @property
    def delivered(self) -> list[BundleRecord]:
        return [bundle for bundle in self.bundles if bundle.delivered_s is not None]


def saturation(run: Carried) -> dict[str, float | bool | None]:
    """Two keys of a policy's summary."""
    if run.period.length_s <= 0:
        return {"radio_load": None, "saturated": False}
    on_air = sum(bundle.rsu_airtime_s for bundle in run.bundles) / (max(1, run.rsus) * run.period.length_s)
    if not run.delivered:
        load = _least_load(run)
        return {"radio_load": load, "saturated": load > 1 and on_air > 0}
    load = _path_load(run)
    if load > 1:
        return {"radio_load": load, "saturated": _backlog_grows(run, sigmas=0)}
    # Below that, contacts may be too rare, the channel may be shared, or copies may take the time.
    crowded = on_air > ON_AIR or (load > IDLE and _queues(run)) or _overflows(run)
    return {"radio_load": max(load, on_air), "saturated": crowded and _backlog_grows(run, CHANCE_SIGMAS)}


def _backlog_grows(run: Carried, sigmas: float) -> bool:
    """The backlog is what the oracle has delivered and the policy has not, so dropped bundles stay in it.

    Only its lowest point in each quarter of the run counts, because a queue at a red light clears again.
    """
    delivered = run.delivered
    due_s = np.sort([b.created_s + b.oracle_latency_s for b in run.bundles if b.oracle_latency_s is not None])
    arrived_s = np.sort(np.array([bundle.delivered_s for bundle in delivered], dtype=float))
    bounds_s = np.linspace(arrived_s[0], run.period.end_s, 5)

    def lowest(quarter: int) -> int:
        from_s, to_s = bounds_s[quarter - 1 : quarter + 1]
        times_s = np.append(from_s, arrived_s[(from_s <= arrived_s) & (arrived_s <= to_s)])
        return int((due_s.searchsorted(times_s, "right") - arrived_s.searchsorted(times_s, "right")).min())

    due = int(((bounds_s[1] < due_s) & (due_s <= bounds_s[3])).sum())
    # Chance would also have made the backlog fall at times, so a steady climb counts sooner than a ragged one.
    after_each = due_s.searchsorted(arrived_s, "right") - np.arange(len(arrived_s))
    largest_fall = 1 + int((np.maximum.accumulate(after_each) - after_each).max())
    by_chance = min(sigmas * math.sqrt(due), CHANCE_FALLS * largest_fall)
    return lowest(3) >= lowest(2) and lowest(4) - lowest(2) > max(GROWING * due, by_chance)


def _least_load(run: Carried) -> float:
    """The share of the time that the busiest source needs to send each bundle once, at the top rate."""
    offered_gbit: dict[str, float] = defaultdict(float)
    for bundle in run.bundles:
        offered_gbit[bundle.source] += bundle.size_mb * 8 / 1000 / (run.rsus if bundle.source == ANY_RSU else 1)
    return max(offered_gbit.values(), default=0.0) / run.top_link_gbps / run.period.length_s


def _path_load(run: Carried) -> float:
    """The share of the time that the busiest node needs, if each flow's bundles all go as its delivered ones did."""
    made, arrived = Counter(map(_flow, run.bundles)), Counter(map(_flow, run.delivered))
    stands_for = {bundle.bundle: made[_flow(bundle)] / arrived[_flow(bundle)] for bundle in run.delivered}
    needed_s: dict[tuple[NodeKind, str], float] = defaultdict(float)
    for leg in run.paths:
        for kind, name in ((leg.sender_kind, leg.sender), (leg.receiver_kind, leg.receiver)):
            bundles = stands_for[leg.bundle] if kind is NodeKind.RSU else 1  # the others would meet other vehicles
            needed_s[kind, name] += bundles * (leg.end_s - leg.start_s)
    return max(needed_s.values(), default=0.0) / run.period.length_s


def _flow(bundle: BundleRecord) -> tuple[str | float, ...]:
    ends = (VEHICLE if end.startswith(VEHICLE) else end for end in (bundle.source, bundle.destination))
    return *ends, bundle.size_mb


def _queues(run: Carried) -> bool:
    """A time to live cuts the queues short, so less counts where many bundles expired without ever being sent."""
    unsent = sum(bundle.reason == "ttl" and not bundle.transfers for bundle in run.bundles)
    return _queued_share(run) > (QUEUED / 2 if unsent > DROPPED * len(run.bundles) else QUEUED)


def _queued_share(run: Carried) -> float:
    """Of the latency of the later deliveries, the part in which a bundle's holder had begun to send others instead."""
    starts_s = defaultdict(list)
    for leg in sorted(run.paths, key=lambda leg: leg.start_s):
        starts_s[leg.sender_kind, leg.sender].append(leg.start_s)
    delivered = sorted(run.delivered, key=lambda bundle: bundle.delivered_s or 0)
    later = delivered[len(delivered) // 2 :]
    held_since_s = {bundle.bundle: bundle.created_s for bundle in later}
    queued_s = 0.0
    for leg in run.paths:
        if leg.bundle in held_since_s:
            own_s = starts_s[leg.sender_kind, leg.sender]
            first_s = own_s[bisect_left(own_s, min(held_since_s[leg.bundle], leg.start_s))]
            queued_s += leg.start_s - first_s
            held_since_s[leg.bundle] = leg.end_s
    return queued_s / (sum(bundle.latency_s or 0 for bundle in later) or 1)


def _overflows(run: Carried) -> bool:
    """Whether full buffers dropped many bundles of the flows that have a route."""
    routed = set(map(_flow, run.delivered))
    reasons = [bundle.reason for bundle in run.bundles if _flow(bundle) in routed]
    return reasons.count("buffer_full") > DROPPED * len(reasons)
