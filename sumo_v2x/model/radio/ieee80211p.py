"""IEEE 802.11p at 6 Mbit/s in a channel of 10 MHz, with no packets: chances and shares in place of frames.

The constants were fitted to ns-3's figures for single links and for standing pairs. docs/concepts/radio.md has more.
"""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from sumo_v2x.base.errors import InputError
from sumo_v2x.model.parameters import Floats, RangesByRsus
from sumo_v2x.model.radio.budget import THERMAL_NOISE_DBM_PER_HZ, LinkBudget

FULL_GBPS = 0.00506  # goodput: what the frames' overhead leaves
BANDWIDTH_HZ = 10e6
SENSED_DB = 2.0  # the SNR at which a preamble is detected, and a short beacon read
FRAME_GBIT = 1400 * 8e-9
STALLED = FRAME_GBIT / FULL_GBPS  # of the full rate. A link that carries less than a frame a second is out of reach
COLLISIONS = 0.055  # the share of the channel that is lost with each doubling of the senders
STEADY_M = 150.0  # Nakagami's m in place of no fading. It gives the error model's soft edge
LONGEST_M = 10_000
# The SNR at which goodput is about half, by 1/m. Retries with a longer backoff make it rise with the fading.
_NEEDED_DB = {1 / STEADY_M: 3.5, 1 / 10: 3.85, 1 / 3: 4.6, 1.0: 6.4, 2.0: 8.7}
_THREE_DBI = 10**0.3
# The entries of a link budget that count, and their defaults.
BUDGET: dict[str, float] = {
    "carrier_ghz": 5.9,
    "rsu_power_dbm": 23.0,
    "vehicle_power_dbm": 23.0,
    "rsu_elements": _THREE_DBI,
    "vehicle_elements": _THREE_DBI,
    "rsu_noise_figure_db": 9.0,
    "vehicle_noise_figure_db": 9.0,
    "rsu_height_m": 1.5,
    "vehicle_height_m": 1.5,
}


@dataclass(frozen=True)
class Ieee80211p:
    """Its tables are indexed by [the sender is an RSU, the receiver is one, they are in sight, whole metres apart]."""

    budget: LinkBudget
    nakagami_m: float  # infinite without fading

    def __post_init__(self) -> None:
        if min(self.budget.rsu_height_m, self.budget.vehicle_height_m) <= 1:
            raise InputError("802.11p's path loss counts heights from 1 m. Give the link budget heights above that.")

    def ranges_m(self, share: float) -> RangesByRsus:
        """How far a link keeps that share of the full rate, in the stronger of its two directions."""
        reach_m = np.maximum(np.count_nonzero(self.goodput_table() >= share, axis=-1) - 0.5, 0.5)
        by_rsus = reach_m[0, 0], np.maximum(reach_m[0, 1], reach_m[1, 0]), reach_m[1, 1]
        return tuple((float(in_sight_m), float(out_of_sight_m)) for out_of_sight_m, in_sight_m in by_rsus)

    def goodput_table(self) -> Floats:
        """The share of the full rate that a link has when it is alone."""
        needed_db = float(np.interp(1 / self.nakagami_m, list(_NEEDED_DB), list(_NEEDED_DB.values())))
        shares = _chance_above(self, needed_db)
        if shares[..., -1].max() >= STALLED:
            raise InputError(f"With this link budget 802.11p reaches beyond {LONGEST_M:,} m. Lower power or height.")
        return np.where(shares >= STALLED, shares, 0.0)

    def hearing_table(self) -> Floats:
        """The chance that a frame is sensed, or a beacon read. It ends where that chance has all but vanished."""
        chances = _chance_above(self, SENSED_DB)
        return chances[..., : np.count_nonzero(chances.max(axis=(0, 1, 2)) > 0.005) + 1].copy()

    def snr_db(self, from_rsu: bool, to_rsu: bool, in_sight: bool, distance_m: Floats) -> Floats:
        """Before fading. In sight the path loss is WINNER+ B1's, and round a corner that of TR 37.885."""
        budget = self.budget
        power_dbm = budget.rsu_power_dbm if from_rsu else budget.vehicle_power_dbm
        noise_figure_db = budget.rsu_noise_figure_db if to_rsu else budget.vehicle_noise_figure_db
        noise_dbm = THERMAL_NOISE_DBM_PER_HZ + 10 * math.log10(BANDWIDTH_HZ) + noise_figure_db
        gain_db = height_gain_db = 0.0
        for is_rsu in (from_rsu, to_rsu):
            gain_db += 10 * math.log10(budget.rsu_elements if is_rsu else budget.vehicle_elements)
            height_gain_db += 17.3 * math.log10((budget.rsu_height_m if is_rsu else budget.vehicle_height_m) - 1)
        log_d, log_f = np.log10(np.maximum(distance_m, 1.0)), math.log10(budget.carrier_ghz)
        loss_db = np.maximum(22.7 * log_d + 27 + 20 * log_f, 40 * log_d + 7.56 - height_gain_db + 2.7 * log_f)
        if not in_sight:
            loss_db = np.maximum(loss_db, 36.85 + 30 * log_d + 18.9 * log_f)
        return np.asarray(power_dbm + gain_db - loss_db - noise_dbm)


@lru_cache(maxsize=16)
def _chance_above(model: Ieee80211p, threshold_db: float) -> Floats:
    """The chance that a frame's faded SNR is above a threshold: Q(m, m · threshold / SNR)."""
    from scipy.special import gammaincc

    m, distances_m = min(model.nakagami_m, STEADY_M), np.arange(LONGEST_M + 1.0)
    table = np.empty((2, 2, 2, len(distances_m)))
    for from_rsu, to_rsu, in_sight in np.ndindex(2, 2, 2):
        snr_db = model.snr_db(bool(from_rsu), bool(to_rsu), bool(in_sight), distances_m)
        table[from_rsu, to_rsu, in_sight] = gammaincc(m, m * 10 ** ((threshold_db - snr_db) / 10))
    return table


def channel_share(senders: Floats) -> Floats:
    """The share of the time that each of so many senders gets, where they sense each other."""
    return np.asarray((1 - COLLISIONS * np.log2(senders)) / senders)


def stalls_per_s(frames_per_s: Floats) -> Floats:
    """How often a whole second passes with no frame, where frames get through at random (a Poisson stream)."""
    return frames_per_s * np.exp(-frames_per_s)
