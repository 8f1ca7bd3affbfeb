"""The link budget: from powers and arrays to a rate, and to the three mean rates that the formulas take."""

from dataclasses import dataclass, fields
from enum import Enum
from math import hypot, isfinite, log2, log10
from statistics import NormalDist, fmean
from typing import NamedTuple

from sumo_v2x.base.errors import InputError
from sumo_v2x.model.radio import pathloss

THERMAL_NOISE_DBM_PER_HZ = -174.0


class LinkKind(Enum):
    V2V = "v2v"
    UPLINK = "uplink"  # a vehicle sends to an RSU
    DOWNLINK = "downlink"  # an RSU sends


@dataclass(frozen=True)
class LinkBudget:
    """The radios. The first six defaults are the paper's Table I."""

    carrier_ghz: float = 28.0
    bandwidth_ghz: float = 1.0
    rsu_power_dbm: float = 30.0
    vehicle_power_dbm: float = 23.0
    rsu_elements: int = 8 * 16
    vehicle_elements: int = 4 * 4
    rsu_noise_figure_db: float = 7.0
    vehicle_noise_figure_db: float = 13.0
    shannon_share: float = 0.6  # how much of the Shannon capacity a link attains
    min_snr_db: float = -10.0  # below it a link is out of reach
    max_snr_db: float = 30.0  # above it the rate grows no more
    vehicle_height_m: float = 1.6
    rsu_height_m: float = 5.0
    cellular_mast_height_m: float = 10.0
    cellular_user_height_m: float = 1.5
    cell_radius_m: float = 125.0  # this and the next only say where the mean rates place users
    street_width_m: float = 20.0

    def __post_init__(self) -> None:
        for field in fields(self):
            value = getattr(self, field.name)
            if not isfinite(value):
                raise InputError(f"The link budget's {field.name} must be a finite number, not {value}.")
            if field.name in _EXCLUSIVE_MINIMA and value <= (minimum := _EXCLUSIVE_MINIMA[field.name]):
                raise InputError(f"The link budget's {field.name} must be above {minimum:g}, not {value:g}.")
        if not 0.5 <= self.carrier_ghz <= 100:
            raise InputError(f"The link budget's carrier_ghz must be from 0.5 to 100, not {self.carrier_ghz:g}.")
        if self.shannon_share > 1:
            raise InputError(f"The link budget's shannon_share must be at most 1, not {self.shannon_share:g}.")
        if self.min_snr_db >= self.max_snr_db:
            raise InputError("The link budget's min_snr_db must be below its max_snr_db.")

    def heights_m(self, kind: LinkKind) -> pathloss.Heights:
        return (self.vehicle_height_m if kind is LinkKind.V2V else self.rsu_height_m, self.vehicle_height_m)

    def lossless_snr_db(self, kind: LinkKind) -> float:
        """The SNR before path loss, with aligned beams, one stream and no interference."""
        power_dbm = self.rsu_power_dbm if kind is LinkKind.DOWNLINK else self.vehicle_power_dbm
        noise_figure_db = self.rsu_noise_figure_db if kind is LinkKind.UPLINK else self.vehicle_noise_figure_db
        far_elements = self.vehicle_elements if kind is LinkKind.V2V else self.rsu_elements
        gain_db = 10 * log10(self.vehicle_elements * far_elements)
        noise_dbm = THERMAL_NOISE_DBM_PER_HZ + 10 * log10(self.bandwidth_ghz * 1e9) + noise_figure_db
        return power_dbm + gain_db - noise_dbm

    def rate_gbps(self, snr_db: float) -> float:
        """The attenuated and truncated Shannon bound."""
        if snr_db < self.min_snr_db:
            return 0.0
        return self.bandwidth_ghz * self.shannon_share * log2(1 + 10 ** (min(snr_db, self.max_snr_db) / 10))


_EXCLUSIVE_MINIMA = {
    "bandwidth_ghz": 0.0,
    "rsu_elements": 0.0,
    "vehicle_elements": 0.0,
    "shannon_share": 0.0,
    "vehicle_height_m": 0.0,
    "rsu_height_m": 0.0,
    "cellular_mast_height_m": 1.0,  # UMi's breakpoint counts heights from 1 m
    "cellular_user_height_m": 1.0,
    "cell_radius_m": pathloss.SHORTEST_DISTANCE_M,
    "street_width_m": 0.0,
}


class MeanRates(NamedTuple):
    v2v_gbps: float
    v2i_gbps: float
    cellular_gbps: float  # r_O


def mean_rates(budget: LinkBudget) -> MeanRates:
    """The rates averaged over position, line of sight, blockage and shadowing, each on evenly spaced quantiles."""
    nearest_m = pathloss.SHORTEST_DISTANCE_M
    along_street_m = [nearest_m + share * (budget.cell_radius_m - nearest_m) for share in _DISTANCE_QUANTILES]
    from_rsu_m = _distances_from_crossing_m(budget)
    rates = MeanRates(
        v2v_gbps=fmean(_urban_rate_gbps(budget, LinkKind.V2V, distance_m) for distance_m in along_street_m),
        v2i_gbps=fmean(_urban_rate_gbps(budget, LinkKind.UPLINK, distance_m) for distance_m in from_rsu_m),
        cellular_gbps=fmean(_cellular_rate_gbps(budget, distance_m) for distance_m in from_rsu_m),
    )
    if min(rates) == 0:
        raise InputError("The link budget leaves a link out of reach everywhere. Raise the powers or the elements.")
    return rates


def _quantiles(count: int) -> list[float]:
    return [(index + 0.5) / count for index in range(count)]


_DISTANCE_QUANTILES = _quantiles(48)
_DEVIATES = [NormalDist().inv_cdf(share) for share in _quantiles(32)]


def _distances_from_crossing_m(budget: LinkBudget) -> list[float]:
    """Quantiles of the distance to a user placed uniformly on two crossing streets, within the cell."""
    radius_m = budget.cell_radius_m
    half_width_m = min(budget.street_width_m / 2, radius_m)
    # By symmetry, half of one arm up to the diagonal stands for the whole crossing.
    places = [(along * radius_m, across * half_width_m) for along in _quantiles(250) for across in _quantiles(10)]
    distances_m = sorted(hypot(x, y) for x, y in places if y <= x and hypot(x, y) <= radius_m)
    return [
        max(pathloss.SHORTEST_DISTANCE_M, distances_m[int(share * len(distances_m))]) for share in _DISTANCE_QUANTILES
    ]


def _urban_rate_gbps(budget: LinkBudget, kind: LinkKind, distance_m: float) -> float:
    heights_m = budget.heights_m(kind)
    snr_db = budget.lossless_snr_db(kind) - pathloss.urban_los_loss_db(distance_m, budget.carrier_ghz, heights_m)
    sigma_db = pathloss.URBAN_LOS_SHADOWING_DB
    blocked_gbps = fmean(
        _shadowed_rate_gbps(budget, snr_db - pathloss.blockage_loss_db(distance_m, heights_m, deviate), sigma_db)
        for deviate in _DEVIATES
    )
    clear = pathloss.urban_los_probability(distance_m)
    return clear * _shadowed_rate_gbps(budget, snr_db, sigma_db) + (1 - clear) * blocked_gbps


def _cellular_rate_gbps(budget: LinkBudget, distance_m: float) -> float:
    path = (distance_m, budget.carrier_ghz, (budget.cellular_mast_height_m, budget.cellular_user_height_m))
    snr_db = budget.lossless_snr_db(LinkKind.DOWNLINK)
    los_gbps = _shadowed_rate_gbps(budget, snr_db - pathloss.umi_los_loss_db(*path), pathloss.UMI_LOS_SHADOWING_DB)
    nlos_gbps = _shadowed_rate_gbps(budget, snr_db - pathloss.umi_nlos_loss_db(*path), pathloss.UMI_NLOS_SHADOWING_DB)
    clear = pathloss.umi_los_probability(distance_m)
    return clear * los_gbps + (1 - clear) * nlos_gbps


def _shadowed_rate_gbps(budget: LinkBudget, snr_db: float, sigma_db: float) -> float:
    return fmean([budget.rate_gbps(snr_db + sigma_db * deviate) for deviate in _DEVIATES])
