"""What is kept of each bundle and hop. The fields are the columns of bundles.csv and hops.csv."""

import csv
import io
from dataclasses import dataclass

from sumo_v2x.delivery.bundles import BundleState, Status
from sumo_v2x.delivery.hops import Hop, Outcome
from sumo_v2x.model.parameters import RadioParameters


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
    route: str
    paper_transit_s: float | None
    calibrated_transit_s: float | None
    oracle_latency_s: float | None
    reason: str | None  # why it was lost or expired, or what it is waiting for
    size_mb: float
    goodput_gbps: float | None
    transfers: int
    rsu_airtime_s: float


def bundle_records(
    policy: str, state: BundleState, radio: RadioParameters, now_s: float, oracle_latency_s: float | None = None
) -> tuple[BundleRecord, list[HopRecord]]:
    """A bundle's row of bundles.csv, and its rows of hops.csv."""
    bundle = state.bundle
    hops = [_hop_record(policy, bundle.number, index, hop, radio, now_s) for index, hop in enumerate(state.hops, 1)]
    delivered_s = state.ended_s if state.status is Status.DELIVERED else None
    latency_s = None if delivered_s is None else delivered_s - bundle.created_s
    record = BundleRecord(
        policy=policy,
        bundle=bundle.number,
        source=bundle.source.name,
        destination=bundle.destination.name,
        status=state.status,
        created_s=bundle.created_s,
        pickup_s=state.pickup_s,
        delivered_s=delivered_s,
        latency_s=latency_s,
        transit_s=None if latency_s is None else hops[-1].end_s - hops[0].start_s,
        rate_gbps=None if latency_s is None else min(hop.rate_gbps for hop in hops),
        route=route_text([bundle.source.name, *(hop.next_rsu for hop in hops)]),
        paper_transit_s=state.paper_transit_s,
        calibrated_transit_s=state.calibrated_transit_s,
        oracle_latency_s=oracle_latency_s,
        reason=state.activity.value if state.status is Status.IN_FLIGHT else state.reason,
        size_mb=bundle.size_mb,
        goodput_gbps=bundle.size_gbit / latency_s if latency_s else None,
        transfers=state.transfers,
        rsu_airtime_s=state.rsu_airtime_s,
    )
    return record, hops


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


def route_of(text: str) -> list[str]:
    return next(csv.reader([text], delimiter=" "))
