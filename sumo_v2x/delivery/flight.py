"""A bundle under way: who holds it, and the hops it has made."""

import csv
import io
from dataclasses import dataclass, field
from enum import StrEnum
from typing import NamedTuple

from sumo_v2x.delivery.records import BundleRecord, HopRecord, Outcome, Status
from sumo_v2x.model.hop import candidate_rate_gbps, stored_gbit
from sumo_v2x.model.parameters import Protocol
from sumo_v2x.routing.problem import Plan

SHORTEST_S = 1e-6


class Holder(NamedTuple):
    name: str
    is_rsu: bool


class Role(StrEnum):
    """What a bundle's holder is doing with it."""

    WAITING = "waiting_for_pickup"
    CARRIED = "carried"
    SEARCHING = "searching"
    STORED = "stored_at_rsu"
    NO_ROUTE = "no_route"
    SENDING = "in_transfer"


class Bundle(NamedTuple):
    number: int
    source: str
    destination: str
    size_mb: float
    created_s: float


@dataclass(slots=True, eq=False)
class Stay:
    """One vehicle's time in one cell."""

    vehicle: str
    cell: str
    previous_cell: str | None
    next_cell: str | None
    entered_s: float
    left_s: float | None = None
    parked_s: float | None = None

    @property
    def parked(self) -> bool:
        return self.parked_s is not None

    def until_s(self, otherwise_s: float) -> float:
        """When it parked or left. A parked vehicle takes no further part."""
        return next((time_s for time_s in (self.parked_s, self.left_s) if time_s is not None), otherwise_s)


@dataclass(slots=True, eq=False)
class Hop:
    rsu: str
    start_s: float
    courier: Stay | None
    carrier: Stay | None  # the last vehicle to hold the bundle
    outcome: Outcome = Outcome.COURIER
    planned_rsu: str | None = None
    discovery_s: float = 0.0
    found_s: float = 0.0  # τ of equation (13)
    stored_s: float = 0.0
    next_rsu: str = ""
    end_s: float = 0.0

    def rate_gbps(self, protocol: Protocol, now_s: float) -> float:
        """Equations (12) to (14) with measured times. A vehicle that is still in the cell counts until now."""
        if self.outcome is Outcome.COURIER:
            return protocol.cellular_gbps
        timed = self.courier or self.carrier
        if timed is None:
            return protocol.relay_gbps
        dwell_s = max(SHORTEST_S, timed.until_s(now_s) - self.start_s)
        discovery_s = min(self.discovery_s, dwell_s)
        if self.outcome is Outcome.CANDIDATE:
            return candidate_rate_gbps(protocol, dwell_s, discovery_s, min(self.found_s, dwell_s))
        link_gbps, until_s = protocol.relay_gbps, self.end_s
        if self.outcome is Outcome.RSU and self.carrier:
            link_gbps, until_s = protocol.v2i_gbps, self.carrier.until_s(until_s)
        return stored_gbit(protocol, dwell_s, discovery_s, link_gbps) / max(dwell_s, until_s - self.start_s)


@dataclass(slots=True, eq=False)
class Flight:
    bundle: Bundle
    holder: Holder
    held_since_s: float
    role: Role = Role.WAITING
    status: Status = Status.IN_FLIGHT
    reason: str | None = None
    hop: Hop | None = None  # the one in progress
    hops: list[Hop] = field(default_factory=list)
    visited: frozenset[str] = frozenset()
    plan: Plan | None = None
    predicted_s: tuple[float | None, float | None] = (None, None)  # by the paper model and the calibrated one
    pickup_s: float | None = None
    ended_s: float | None = None
    transfers: int = 0
    rsu_airtime_s: float = 0.0
    turn: int = 0  # counts changes of role, so that a timer set in an earlier one can tell that it is stale

    @property
    def size_gbit(self) -> float:
        return self.bundle.size_mb * 8 / 1000

    def records(
        self, policy: str, protocol: Protocol, now_s: float, oracle_latency_s: float | None = None
    ) -> tuple[BundleRecord, list[HopRecord]]:
        bundle = self.bundle
        hops = [self._hop_record(policy, index, hop, protocol, now_s) for index, hop in enumerate(self.hops, 1)]
        delivered_s = self.ended_s if self.status is Status.DELIVERED else None
        latency_s = None if delivered_s is None else delivered_s - bundle.created_s
        return BundleRecord(
            policy,
            bundle.number,
            bundle.source,
            bundle.destination,
            self.status,
            bundle.created_s,
            self.pickup_s,
            delivered_s,
            latency_s,
            None if latency_s is None else hops[-1].end_s - hops[0].start_s,
            None if latency_s is None else min(hop.rate_gbps for hop in hops),
            route_text([bundle.source, *(hop.next_rsu for hop in hops)]),
            *self.predicted_s,
            oracle_latency_s,
            self.role.value if self.status is Status.IN_FLIGHT else self.reason,
            bundle.size_mb,
            self.size_gbit / latency_s if latency_s else None,
            self.transfers,
            self.rsu_airtime_s,
        ), hops

    def _hop_record(self, policy: str, index: int, hop: Hop, protocol: Protocol, now_s: float) -> HopRecord:
        stored_s = min(hop.stored_s, hop.end_s - hop.start_s)
        lag_s = hop.carrier.entered_s - hop.start_s if hop.outcome is Outcome.CANDIDATE and hop.carrier else 0.0
        return HopRecord(
            policy,
            self.bundle.number,
            index,
            hop.rsu,
            hop.next_rsu,
            hop.outcome,
            hop.courier.vehicle if hop.courier else None,
            hop.carrier.vehicle if hop.carrier else None,
            hop.start_s,
            hop.end_s,
            hop.discovery_s,
            hop.rate_gbps(protocol, now_s),
            hop.planned_rsu,
            max(0.0, lag_s - stored_s),
            stored_s,
        )


def route_text(rsus: list[str] | tuple[str, ...]) -> str:
    """Ids with spaces between them, as SUMO writes routes. A name that holds a space is put in quotes."""
    text = io.StringIO()
    csv.writer(text, delimiter=" ", lineterminator="").writerow(rsus)
    return text.getvalue()


def route_of(text: str) -> list[str]:
    return next(csv.reader([text], delimiter=" "))
