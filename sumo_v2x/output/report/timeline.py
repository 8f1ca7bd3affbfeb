"""Sample bundles, hop by hop."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from sumo_v2x.delivery.hops import Outcome
from sumo_v2x.engine.ends import VEHICLE
from sumo_v2x.output.records import BundleRecord, HopRecord, NodeKind
from sumo_v2x.output.report.charts import Axis, column
from sumo_v2x.output.report.policies import Part, PolicyRun
from sumo_v2x.output.report.words import Names

MAX_HOPS = 24
_HOW = {
    Outcome.COURIER: "courier drove on",
    Outcome.CANDIDATE: "handed to a candidate",
    Outcome.RSU: "through the RSU",
    Outcome.BACKHAUL: "over backhaul",
}


@dataclass(frozen=True, slots=True)
class TimelineRow:
    label: str
    how: str
    vehicles: str
    start_s: float  # since the bundle was made
    pieces_s: list[tuple[Part | None, float]]  # None stands for hops that are left out

    @property
    def duration_s(self) -> float:
        return sum(time_s for _, time_s in self.pieces_s)


@dataclass(frozen=True, slots=True)
class ShownBundle:
    title: str
    bundle: BundleRecord
    latency_s: float
    legs: list[TimelineRow]


@dataclass(frozen=True, slots=True)
class Timeline:
    policy: PolicyRun
    axis: Axis
    samples: list[ShownBundle]


def timeline(policy: PolicyRun, names: Names) -> Timeline | None:
    """A policy's fastest, median and slowest bundle, step by step."""
    titles = _chosen(policy)
    if not titles:
        return None
    hops: dict[int, list[HopRecord]] = {policy.bundles[place].bundle: [] for place in titles}
    for hop in policy.hops:
        if hop.bundle in hops:
            hops[hop.bundle].append(hop)
    samples = []
    for place, title in titles.items():
        bundle, latency_s = policy.bundles[place], float(policy.latency_s[place])
        if policy.told_by_hops:
            legs = _legs(bundle, hops[bundle.bundle], float(policy.created_s[place]), latency_s, names)
        else:
            legs = _transfer_legs(policy, place, names)
        samples.append(ShownBundle(title, bundle, latency_s, legs))
    end_s = max(leg.start_s + leg.duration_s for sample in samples for leg in sample.legs)
    return Timeline(policy, Axis.linear("Seconds since the bundle was made", 0, end_s), samples)


def _chosen(policy: PolicyRun) -> dict[int, str]:
    """Titles by place among the policy's bundles."""
    if not policy.delivered:
        if not policy.told_by_hops:
            return {}
        furthest = Counter(hop.bundle for hop in policy.hops).most_common(1)
        return {int(np.searchsorted(policy.number, number)): "Most hops" for number, _ in furthest}
    order = np.argsort(policy.latency_s, kind="stable")[: policy.delivered].tolist()
    if len(order) == 1:
        return {order[0]: "The only one delivered"}
    return {order[0]: "Fastest", order[len(order) // 2]: "Median", order[-1]: "Slowest"}


def _legs(
    bundle: BundleRecord, hops: Sequence[HopRecord], created_s: float, latency_s: float, names: Names
) -> list[TimelineRow]:
    if not hops:
        return [TimelineRow(f"At {names(bundle.source)}", "no hop on record", "", 0.0, [(None, latency_s)])]
    starts_s, ends_s = ((column(hops, name) - created_s).tolist() for name in ("start_s", "end_s"))
    legs = [TimelineRow(f"At {names(bundle.source)}", Part.PICKUP, "", 0.0, [(Part.PICKUP, starts_s[0])])]
    shown = len(hops) if len(hops) <= MAX_HOPS else MAX_HOPS - 1
    legs += [_hop_leg(*hop, names) for hop in zip(hops[:shown], starts_s, ends_s, strict=False)]
    if shown < len(hops):
        rest_s = ends_s[-1] - starts_s[shown]
        legs.append(
            TimelineRow(f"{len(hops) - shown} more hops", "see hops.csv", "", starts_s[shown], [(None, rest_s)])
        )
    if bundle.latency_s is not None:
        upload = (Part.UPLOAD, latency_s - ends_s[-1])
        legs.append(TimelineRow(f"At {names(bundle.destination)}", Part.UPLOAD, "", ends_s[-1], [upload]))
    return legs


def _transfer_legs(policy: PolicyRun, place: int, names: Names) -> list[TimelineRow]:
    """One leg for each holder of the copy that arrived first."""
    path, pieces_s = policy.paths[policy.bundles[place].bundle], policy.pieces_s(place)
    shown = len(path) if len(path) <= MAX_HOPS else MAX_HOPS - 1
    legs, start_s = [], 0.0
    for index, transfer in enumerate(path[:shown]):
        ends = (transfer.sender, transfer.sender_kind), (transfer.receiver, transfer.receiver_kind)
        label = names.route([name if kind is NodeKind.RSU else VEHICLE + name for name, kind in ends])
        (part, held_s), on_air = pieces_s[2 * index : 2 * index + 2]
        how = f"{part}, then sent" if held_s >= 0.05 else "sent at once"
        legs.append(
            TimelineRow(label, how, f"{transfer.sender} → {transfer.receiver}", start_s, [(part, held_s), on_air])
        )
        start_s += legs[-1].duration_s
    if shown < len(path) or not path:
        rest_s = float(policy.latency_s[place]) - start_s
        legs.append(
            TimelineRow(f"{len(path) - shown} more transfers", "see transfers.csv", "", start_s, [(None, rest_s)])
        )
    return legs


def _hop_leg(hop: HopRecord, start_s: float, end_s: float, names: Names) -> TimelineRow:
    lag_s, stored_s, discovery_s = (float(column([hop], name)[0]) for name in ("lag_s", "stored_s", "discovery_s"))
    carried_s = max(0.0, end_s - start_s - lag_s - stored_s)
    # hops.csv says how long a bundle was stored, not from when. A courier uploads when its search ends.
    searched_s = min(discovery_s, carried_s) if stored_s and hop.courier else 0.0
    pieces_s = [
        (Part.CARRIED, searched_s),
        (Part.STORED, stored_s),
        (Part.LAG, lag_s),
        (Part.CARRIED, carried_s - searched_s),
    ]
    strayed = hop.planned_rsu not in (None, hop.next_rsu)
    return TimelineRow(
        names.route((hop.rsu, hop.next_rsu)),
        "left the planned route" if strayed else _HOW[hop.outcome],
        " → ".join(dict.fromkeys(filter(None, (hop.courier, hop.carrier)))),
        start_s,
        [(part, time_s) for part, time_s in pieces_s if time_s > 0],
    )
