"""The rate of one link at one moment, by TR 37.885's urban model."""

import struct
from hashlib import blake2b
from math import floor
from statistics import NormalDist

from sumo_v2x.model.radio import pathloss
from sumo_v2x.model.radio.budget import LinkBudget, LinkKind

__all__ = ["Channel", "LinkKind"]

_normal_deviate = NormalDist().inv_cdf


class Channel:
    """Draws blockage and shadowing anew each second for each pair of radios.

    The draws are hashed, not streamed, so that all policies meet the same channel in whatever order they ask.
    """

    def __init__(self, budget: LinkBudget, seed: int) -> None:
        self._budget = budget
        self._seed = seed

    def rate_gbps(
        self, kind: LinkKind, ends: tuple[str, str], distance_m: float, in_sight: bool, time_s: float
    ) -> float:
        """The rate between two radios, or 0.0 out of reach. `in_sight` says that no building is in the way."""
        budget = self._budget
        distance_m = max(distance_m, pathloss.SHORTEST_DISTANCE_M)
        heights_m = budget.heights_m(kind)
        state_draw, blockage_draw, shadowing_draw = self._uniform_draws(ends, time_s)
        if in_sight:
            loss_db = pathloss.urban_los_loss_db(distance_m, budget.carrier_ghz, heights_m)
            sigma_db = pathloss.URBAN_LOS_SHADOWING_DB
            if state_draw > pathloss.urban_los_probability(distance_m):
                loss_db += pathloss.blockage_loss_db(distance_m, heights_m, _normal_deviate(blockage_draw))
        else:
            loss_db = pathloss.urban_nlos_loss_db(distance_m, budget.carrier_ghz, heights_m)
            sigma_db = pathloss.URBAN_NLOS_SHADOWING_DB
        loss_db += sigma_db * _normal_deviate(shadowing_draw)
        return budget.rate_gbps(budget.lossless_snr_db(kind) - loss_db)

    def _uniform_draws(self, ends: tuple[str, str], time_s: float) -> list[float]:
        """Three independent numbers strictly between 0 and 1."""
        key = f"{self._seed}\0{min(ends)}\0{max(ends)}\0{floor(time_s)}"
        words = struct.unpack("<3I", blake2b(key.encode(), digest_size=12).digest())
        return [(word + 0.5) / 2**32 for word in words]
