"""What is kept of each bundle and hop. The fields are the columns of bundles.csv and hops.csv."""

from dataclasses import dataclass
from enum import StrEnum


class Status(StrEnum):
    DELIVERED = "delivered"
    LOST = "lost"
    EXPIRED = "expired"
    IN_FLIGHT = "in_flight"


class Outcome(StrEnum):
    COURIER = "courier"
    CANDIDATE = "candidate"
    RSU = "rsu"
    BACKHAUL = "backhaul"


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
