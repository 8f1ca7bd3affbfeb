"""A bundle's way from its entry into one cell to its entry into the next."""

from dataclasses import dataclass
from enum import StrEnum

from sumo_v2x.delivery.nodes import Visit
from sumo_v2x.model.hop import candidate_rate_gbps, stored_gbit
from sumo_v2x.model.parameters import RadioParameters

SHORTEST_DWELL_S = 1e-6  # the rates divide by it


class Outcome(StrEnum):
    """How a bundle crossed a cell."""

    COURIER = "courier"
    CANDIDATE = "candidate"
    RSU = "rsu"
    BACKHAUL = "backhaul"


@dataclass(slots=True, eq=False)
class Hop:
    rsu: str
    start_s: float
    courier: Visit | None  # the vehicle that brought the bundle
    carrier: Visit | None  # the last vehicle to hold it
    outcome: Outcome = Outcome.COURIER
    planned_rsu: str | None = None
    discovery_s: float = 0.0
    found_s: float = 0.0  # τ of equation (13)
    stored_s: float = 0.0
    next_rsu: str = ""
    end_s: float = 0.0

    def rate_gbps(self, radio: RadioParameters, now_s: float) -> float:
        """Equations (12) to (14) with measured times. A vehicle that is still in the cell counts until now."""
        if self.outcome is Outcome.COURIER:
            return radio.cellular_gbps
        timed = self.courier or self.carrier
        if timed is None:
            return radio.relay_gbps
        dwell_s = max(SHORTEST_DWELL_S, timed.until_s(now_s) - self.start_s)
        discovery_s = min(self.discovery_s, dwell_s)
        if self.outcome is Outcome.CANDIDATE:
            return candidate_rate_gbps(radio, dwell_s, discovery_s, min(self.found_s, dwell_s))
        link_gbps, until_s = radio.relay_gbps, self.end_s
        if self.outcome is Outcome.RSU and self.carrier:
            link_gbps, until_s = radio.v2i_gbps, self.carrier.until_s(until_s)
        return stored_gbit(radio, dwell_s, discovery_s, link_gbps) / max(dwell_s, until_s - self.start_s)
