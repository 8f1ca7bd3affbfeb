"""What is kept of each bundle, hop and transfer. The fields are the columns of their CSV files."""

import csv
import io
import math
from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum

from sumo_v2x.delivery.bundles import Activity, BundleState, Status
from sumo_v2x.delivery.fragments import WholeBundle, deciding
from sumo_v2x.delivery.hops import Hop, Outcome
from sumo_v2x.delivery.nodes import Node
from sumo_v2x.engine.ends import ANY_RSU, VEHICLE
from sumo_v2x.model.parameters import RadioParameters


class NodeKind(StrEnum):
    """A vehicle and an RSU may have the same id."""

    RSU = "rsu"
    VEHICLE = "vehicle"


@dataclass(frozen=True, slots=True)
class TransferRecord:
    policy: str
    bundle: int
    sender: str
    receiver: str
    start_s: float
    end_s: float
    sender_kind: NodeKind
    receiver_kind: NodeKind


@dataclass(frozen=True, slots=True)
class HopRecord:
    policy: str
    bundle: int
    hop: int
    rsu: str
    next_rsu: str
    outcome: Outcome
    courier: str | None
    carrier: str | None
    start_s: float
    end_s: float
    discovery_s: float
    rate_gbps: float
    planned_rsu: str | None  # differs from next_rsu where the carrier turned off
    lag_s: float  # how long after the courier a candidate entered the cell
    stored_s: float


@dataclass(frozen=True, slots=True)
class BundleRecord:
    """A row of bundles.csv, with its columns as attributes. `on_delivery` gets one, without the oracle's latency."""

    policy: str
    bundle: int
    source: str
    destination: str
    status: Status
    created_s: float
    pickup_s: float | None
    delivered_s: float | None
    latency_s: float | None
    transit_s: float | None
    rate_gbps: float | None
    route: str | None
    paper_transit_s: float | None
    calibrated_transit_s: float | None
    oracle_latency_s: float | None
    reason: str | None  # why it was lost or expired, or what it is waiting for
    size_mb: float
    goodput_gbps: float | None
    transfers: int
    rsu_airtime_s: float
    rsu: str | None = None  # which one `rsu:any` was
    origin_x: float | None = None  # where the source was when the bundle was made
    origin_y: float | None = None
    fragments: int = 1


def bundle_records(
    policy: str,
    whole: WholeBundle,
    states: Sequence[BundleState],
    radio: RadioParameters,
    now_s: float,
    oracle_latency_s: float | None = None,
) -> tuple[BundleRecord, list[HopRecord]]:
    """A bundle's row of bundles.csv, and its rows of hops.csv. `states` are all those of the policy.

    Of its fragments, the deciding one gives the times and the way. No model predicts the slowest of several.
    """
    fragments = states[whole.fragments]
    state = deciding(fragments)
    bundle, uncut = state.bundle, len(fragments) == 1
    unknown = bundle.from_any_rsu or math.isnan(whole.origin[0])
    origin_x, origin_y = (None if unknown else round(metres, 2) for metres in whole.origin)
    hops = [_hop_record(policy, whole.number, index, hop, radio, now_s) for index, hop in enumerate(state.hops, 1)]
    delivered_s = state.ended_s if state.status is Status.DELIVERED else None
    latency_s = None if delivered_s is None else delivered_s - bundle.created_s
    record = BundleRecord(
        policy=policy,
        bundle=whole.number,
        source=ANY_RSU if bundle.from_any_rsu else end_name(bundle.source),
        destination=ANY_RSU if bundle.to_any_rsu else end_name(bundle.destination),
        status=state.status,
        created_s=bundle.created_s,
        pickup_s=state.pickup_s,
        delivered_s=delivered_s,
        latency_s=latency_s,
        transit_s=hops[-1].end_s - hops[0].start_s if hops and latency_s is not None else None,
        rate_gbps=min(hop.rate_gbps for hop in hops) if hops and latency_s is not None else None,
        route=route_text(_rsus_reached(state)) or None,
        paper_transit_s=state.paper_transit_s if uncut else None,
        calibrated_transit_s=state.calibrated_transit_s if uncut else None,
        oracle_latency_s=oracle_latency_s,
        reason=_activity(state).value if state.status is Status.IN_FLIGHT else state.reason,
        size_mb=whole.size_mb,
        goodput_gbps=whole.size_mb * 8 / 1000 / latency_s if latency_s else None,
        transfers=sum(fragment.transfers for fragment in fragments),
        rsu_airtime_s=sum(fragment.rsu_airtime_s for fragment in fragments),
        origin_x=origin_x,
        origin_y=origin_y,
        fragments=len(fragments),
        rsu=_which_rsu(state),
    )
    return record, hops


def transfer_records(policy: str, bundle: int, state: BundleState) -> list[TransferRecord]:
    """A bundle's rows of transfers.csv: the path of the copy that arrived first."""
    records = []
    for leg in state.path:
        sender_kind, receiver_kind = (
            NodeKind.RSU if end.is_rsu else NodeKind.VEHICLE for end in (leg.sender, leg.receiver)
        )
        row = (leg.sender.name, leg.receiver.name, leg.start_s, leg.end_s)
        records.append(TransferRecord(policy, bundle, *row, sender_kind, receiver_kind))
    return records


def end_name(node: Node) -> str:
    return node.name if node.is_rsu else VEHICLE + node.name


def _which_rsu(state: BundleState) -> str | None:
    if state.path and state.bundle.from_any_rsu:
        return state.path[0].sender.name
    return state.path[-1].receiver.name if state.path and state.bundle.to_any_rsu else None


def _rsus_reached(state: BundleState) -> list[str]:
    """The cells that the bundle has been in. Once it has moved, only a router with hops knows them."""
    first = state.hops[0] if state.hops else state.hop
    if first:
        return [first.rsu, *(hop.next_rsu for hop in state.hops)]
    source = state.bundle.source
    in_first_cell = not state.transfers or state.pickup_s is not None
    return [source.name] if source.is_rsu and in_first_cell and not state.bundle.from_any_rsu else []


def _activity(state: BundleState) -> Activity:
    """A router need not say what it is doing with a bundle. Where the copies are then tells."""
    if state.activity is not Activity.WAITING or state.hop:
        return state.activity
    if not all(node.is_rsu for node in state.copies):
        return Activity.CARRIED
    return Activity.WAITING if state.copies.keys() <= set(state.bundle.sources) else Activity.STORED


def _hop_record(policy: str, bundle: int, index: int, hop: Hop, radio: RadioParameters, now_s: float) -> HopRecord:
    stored_s = min(hop.stored_s, hop.end_s - hop.start_s)
    lag_s = hop.carrier.entered_s - hop.start_s if hop.outcome is Outcome.CANDIDATE and hop.carrier else 0.0
    return HopRecord(
        policy=policy,
        bundle=bundle,
        hop=index,
        rsu=hop.rsu,
        next_rsu=hop.next_rsu,
        outcome=hop.outcome,
        courier=hop.courier.vehicle.name if hop.courier else None,
        carrier=hop.carrier.vehicle.name if hop.carrier else None,
        start_s=hop.start_s,
        end_s=hop.end_s,
        discovery_s=hop.discovery_s,
        rate_gbps=hop.rate_gbps(radio, now_s),
        planned_rsu=hop.planned_rsu,
        lag_s=max(0.0, lag_s - stored_s),
        stored_s=stored_s,
    )


def route_text(rsus: list[str] | tuple[str, ...]) -> str:
    """Ids with spaces between them, as SUMO writes routes. A name that holds a space is put in quotes."""
    text = io.StringIO()
    csv.writer(text, delimiter=" ", lineterminator="").writerow(rsus)
    return text.getvalue()


def route_of(text: str | None) -> list[str]:
    return next(csv.reader([text or ""], delimiter=" "))
