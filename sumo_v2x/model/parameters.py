"""What the formulas take: the radio's constants and each hop's traffic."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
RangesByRsus = tuple[tuple[float, float], ...]  # in and out of sight, for pairs with no RSU, one and two
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]

PAPER_DWELL_S = 20.0


@dataclass(frozen=True)
class RadioParameters:
    """The constants of discovery and transfer."""

    decode_error: float = 0.001  # ε, for the beacon and for the reply
    trial_s: float = 0.02  # Δt
    v2v_gbps: float = 4.15
    v2i_gbps: float = 5.83
    cellular_gbps: float = 4.37  # r_O
    backhaul_gbps: float = 10.0
    size_mb: float = 100.0

    @property
    def trial_success(self) -> float:
        return (1 - self.decode_error) ** 2

    @property
    def size_gbit(self) -> float:
        return self.size_mb * 8 / 1000

    @property
    def v2v_s(self) -> float:
        return self.size_gbit / self.v2v_gbps

    @property
    def v2i_s(self) -> float:
        return self.size_gbit / self.v2i_gbps

    @property
    def backhaul_s(self) -> float:
        return self.size_gbit / self.backhaul_gbps

    @property
    def relay_gbps(self) -> float:
        """The rate of an upload that goes on over backhaul: the slower of the two links."""
        return min(self.v2i_gbps, self.backhaul_gbps)


def reserve_s(transfer_s: float) -> float:
    """How long before leaving a cell a vehicle starts a transfer: enough to let another go first."""
    return 2 * transfer_s + 0.1


class Hops(NamedTuple):
    """The traffic on some hops. The fields broadcast against each other and against the discovery time."""

    rate_per_s: Floats  # λ
    dwell_s: Floats  # T
    gap_s: Floats  # G
    onward_share: Floats  # p: the share of couriers that are themselves bound for the next cell
    relay_s: Floats  # from the courier's exit to the next courier's entry over backhaul; NaN without backhaul
