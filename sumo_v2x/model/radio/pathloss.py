"""Propagation by 3GPP TR 37.885 (urban grid) and TR 38.901 (UMi street canyon).

`distance_m` is measured along the ground, and `heights_m` are the two antennas'. Losses leave out shadowing.
"""

from math import exp, hypot, log10

Heights = tuple[float, float]

URBAN_LOS_SHADOWING_DB = 3.0  # NLOSv too
URBAN_NLOS_SHADOWING_DB = 4.0
UMI_LOS_SHADOWING_DB = 4.0
UMI_NLOS_SHADOWING_DB = 7.82

SHORTEST_DISTANCE_M = 10.0  # UMi's lower limit; nearer ends count as this far apart in both models
BLOCKER_HEIGHT_M = 1.6  # a car
LIGHT_M_PER_S = 299_792_458.0


def urban_los_probability(distance_m: float) -> float:
    """TR 37.885, Table 6.2-1: the chance that no vehicle is in the way, given that no building is."""
    return min(1.0, 1.05 * exp(-0.0114 * distance_m))


def urban_los_loss_db(distance_m: float, carrier_ghz: float, heights_m: Heights) -> float:
    """TR 37.885, Table 6.2.1-1, for LOS and, before blockage, for NLOSv."""
    return 38.77 + 16.7 * log10(_slant_m(distance_m, heights_m)) + 18.2 * log10(carrier_ghz)


def urban_nlos_loss_db(distance_m: float, carrier_ghz: float, heights_m: Heights) -> float:
    """TR 37.885, Table 6.2.1-1, with a building in the way."""
    return 36.85 + 30 * log10(_slant_m(distance_m, heights_m)) + 18.9 * log10(carrier_ghz)


def blockage_loss_db(distance_m: float, heights_m: Heights, deviate: float) -> float:
    """TR 37.885's extra loss behind a vehicle (NLOSv), for a standard normal deviate: Gaussian in dB, clipped at 0."""
    if min(heights_m) > BLOCKER_HEIGHT_M:
        return 0.0
    mean_db, sigma_db = (9.0, 4.5) if max(heights_m) < BLOCKER_HEIGHT_M else (5.0, 4.0)
    far_db = max(0.0, 15 * log10(_slant_m(distance_m, heights_m)) - 41)
    return max(0.0, mean_db + far_db + sigma_db * deviate)


def umi_los_probability(distance_m: float) -> float:
    """TR 38.901, clause 7.4: the chance of line of sight in a street canyon."""
    if distance_m <= 18:
        return 1.0
    return 18 / distance_m + (1 - 18 / distance_m) * exp(-distance_m / 36)


def umi_los_loss_db(distance_m: float, carrier_ghz: float, heights_m: Heights) -> float:
    """TR 38.901, clause 7.4, UMi LOS. The heights are the station's, then the user's, and both exceed 1 m."""
    station_m, user_m = heights_m
    breakpoint_m = 4 * (station_m - 1) * (user_m - 1) * carrier_ghz * 1e9 / LIGHT_M_PER_S
    slant_m = _slant_m(distance_m, heights_m)
    at_one_metre_db = 32.4 + 20 * log10(carrier_ghz)
    if distance_m <= breakpoint_m:
        return at_one_metre_db + 21 * log10(slant_m)
    return at_one_metre_db + 40 * log10(slant_m) - 9.5 * log10(breakpoint_m**2 + (station_m - user_m) ** 2)


def umi_nlos_loss_db(distance_m: float, carrier_ghz: float, heights_m: Heights) -> float:
    """TR 38.901, clause 7.4, UMi NLOS. The heights are the station's, then the user's."""
    user_m = heights_m[1]
    loss_db = 22.4 + 35.3 * log10(_slant_m(distance_m, heights_m)) + 21.3 * log10(carrier_ghz) - 0.3 * (user_m - 1.5)
    return max(loss_db, umi_los_loss_db(distance_m, carrier_ghz, heights_m))


def _slant_m(distance_m: float, heights_m: Heights) -> float:
    return hypot(distance_m, heights_m[0] - heights_m[1])
