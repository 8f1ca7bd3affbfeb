"""The latency and rate of one hop: the paper's formulas, and the exact values under Poisson arrivals."""

from typing import NamedTuple, TypeVar

import numpy as np

from sumo_v2x.model.parameters import Floats, Hops, RadioParameters

Value = TypeVar("Value", float, Floats)
NEGLIGIBLE = 1e-30  # a chance that changes no sum with 1


class HopCost(NamedTuple):
    latency_s: Floats
    rate_gbps: Floats


def candidate_rate_gbps(radio: RadioParameters, dwell_s: Value, discovery_s: Value, wait_s: Value) -> Value:
    """Equation (13): the candidate was found `wait_s` after the courier's entry."""
    return (radio.v2v_gbps * (dwell_s - wait_s) + radio.cellular_gbps * (dwell_s - discovery_s)) / dwell_s


def stored_gbit(radio: RadioParameters, dwell_s: Value, discovery_s: Value, upload_gbps: Value) -> Value:
    """The numerator of equation (14)."""
    return upload_gbps * (dwell_s - discovery_s) + radio.cellular_gbps * discovery_s


def decode_failure(radio: RadioParameters, discovery_s: Floats) -> Floats:
    """θ: every trial that fits in the discovery time fails."""
    trials = np.floor(discovery_s / radio.trial_s + 1e-9)  # 0.3 / 0.1 is just under 3 in floating point
    miss = 1 - radio.trial_success
    # Powers that underflow are slow to compute, and would be most of the time of a plan.
    matters = trials * np.log(max(miss, NEGLIGIBLE)) >= np.log(NEGLIGIBLE)
    return np.power(miss, trials, out=np.zeros_like(trials), where=matters)


def paper_hop(hops: Hops, discovery_s: Floats, radio: RadioParameters) -> HopCost:
    """Equations (21) and (23), with the gap G added and ζ = p r_O."""
    headway_s = _headway_s(hops)
    t = np.minimum(discovery_s, hops.dwell_s)
    found = -np.expm1(-hops.rate_per_s * t) * (1 - decode_failure(radio, t))
    wait_s = np.minimum(headway_s, hops.dwell_s)
    per_stored_s = 1 / (2 * hops.dwell_s + headway_s)
    return _mix(hops, t, radio, found, lag_s=np.zeros_like(t), wait_s=wait_s, per_stored_s=per_stored_s)


def poisson_hop(hops: Hops, discovery_s: Floats, radio: RadioParameters) -> HopCost:
    """The exact means under Poisson arrivals: the candidate's lag counts, and E[1/x] replaces 1/E[x]."""
    headway_s = _headway_s(hops)
    t = np.minimum(discovery_s, hops.dwell_s)
    arrives = -np.expm1(-hops.rate_per_s * t)
    lag_s = np.clip(headway_s - t * (1 - arrives) / np.maximum(arrives, 1e-12), 0, t)  # E[τ | τ ≤ t]
    found = arrives * (1 - decode_failure(radio, t))
    per_stored_s = _scaled_e1(2 * hops.dwell_s / headway_s) / headway_s  # E[1 / (2T + τ)]
    return _mix(hops, t, radio, found, lag_s=lag_s, wait_s=lag_s, per_stored_s=per_stored_s)


def _headway_s(hops: Hops) -> Floats:
    # A link without traffic is usable only over backhaul, where the headway drops out.
    return 1 / np.maximum(hops.rate_per_s, 1e-9)


def _mix(
    hops: Hops, t: Floats, radio: RadioParameters, found: Floats, lag_s: Floats, wait_s: Floats, per_stored_s: Floats
) -> HopCost:
    """Equations (9) and (15): the three outcomes, weighted. Backhaul replaces the RSU's handover where there is any."""
    dwell_s, p = hops.dwell_s, hops.onward_share
    wired = ~np.isnan(hops.relay_s)
    carried_s = dwell_s + hops.gap_s
    stored_s = np.where(wired, dwell_s + hops.relay_s, carried_s + dwell_s + _headway_s(hops))
    upload_gbps = np.where(wired, radio.relay_gbps, radio.v2i_gbps)
    stored_gbps = stored_gbit(radio, dwell_s, t, upload_gbps) * np.where(wired, 1 / stored_s, per_stored_s)
    found_gbps = candidate_rate_gbps(radio, dwell_s, t, wait_s)
    return HopCost(
        p * carried_s + (1 - p) * (found * (carried_s + lag_s) + (1 - found) * stored_s),
        p * radio.cellular_gbps + (1 - p) * (found * found_gbps + (1 - found) * stored_gbps),
    )


_STEP = 0.5
_NODES = np.exp(np.arange(-32, 4, _STEP))


def _scaled_e1(x: Floats) -> Floats:
    """eˣ E₁(x) = ∫ e⁻ᵘ / (x + u) du, summed over log u. Importing SciPy for it would add a fifth to a short run."""
    return np.asarray((_STEP * _NODES * np.exp(-_NODES) / (np.asarray(x)[..., None] + _NODES)).sum(axis=-1))
