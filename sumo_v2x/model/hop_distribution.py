"""A hop's rate as a random variable: which way the hop ends, and the rate that each search or wait gives."""

import numpy as np

from sumo_v2x.model.parameters import Floats, Hops, RadioParameters

_TINY = 1e-12


class HopDistribution:
    """The rates of a route's k hops at K discovery times. The last two axes of every array broadcast to (k, K)."""

    def __init__(self, hops: Hops, discovery_s: Floats, radio: RadioParameters) -> None:
        rate_per_s, dwell_s, onward_share = np.broadcast_arrays(hops.rate_per_s, hops.dwell_s, hops.onward_share)
        self.radio = radio
        self.rate_per_s: Floats = np.maximum(rate_per_s, _TINY)[:, None]  # an empty street gives the limit λ → 0
        self.dwell_s: Floats = dwell_s[:, None]
        self.onward_share: Floats = onward_share[:, None]
        self.search_s: Floats = np.minimum(discovery_s, self.dwell_s)
        # The nudge keeps a whole number of trials, such as 0.06 / 0.02, from rounding down.
        self.trials = np.floor(self.search_s / radio.trial_s + 1e-9).astype(np.int64)

        self._decoded_share = (1 - self.onward_share) * (1 - (1 - radio.trial_success) ** self.trials)
        self.success_share: Floats = self._decoded_share * self.arrives_within(self.search_s)  # (4)
        self.failure_share: Floats = 1 - self.onward_share - self.success_share  # (7)

        left_s = self.dwell_s - self.search_s
        self._best_success_gbps = radio.v2v_gbps + radio.cellular_gbps * left_s / self.dwell_s
        self._failure_gbit = radio.v2i_gbps * left_s + radio.cellular_gbps * self.search_s

    def success_rate_gbps(self, found_after_s: Floats | float) -> Floats:
        """Equation (13)."""
        rate_gbps: Floats = self._best_success_gbps - self.radio.v2v_gbps * found_after_s / self.dwell_s
        return rate_gbps

    def failure_rate_gbps(self, wait_s: Floats | float) -> Floats:
        """Equation (14)."""
        return self._failure_gbit / (2 * self.dwell_s + wait_s)

    def search_for_s(self, rate_gbps: Floats) -> Floats:
        """Equation (13) solved for τ; negative where no success gives that rate."""
        found_after_s: Floats = (self._best_success_gbps - rate_gbps) * (self.dwell_s / self.radio.v2v_gbps)
        return found_after_s

    def wait_for_s(self, rate_gbps: Floats) -> Floats:
        """Equation (14) solved for τ; negative where no failure gives that rate."""
        return self._failure_gbit / np.maximum(rate_gbps, _TINY) - 2 * self.dwell_s

    def arrives_within(self, time_s: Floats) -> Floats:
        """The chance that a vehicle bound for the next cell enters within that time."""
        return 1 - np.exp(-self.rate_per_s * np.maximum(time_s, 0))

    def exceeds(self, rate_gbps: Floats) -> Floats:
        """P(C_h > x), over the three ways that a hop ends."""
        chance: Floats = (
            self.onward_share * (rate_gbps < self.radio.cellular_gbps)
            + self._decoded_share * self.arrives_within(np.minimum(self.search_for_s(rate_gbps), self.search_s))
            + self.failure_share * self.arrives_within(self.wait_for_s(rate_gbps))
        )
        return chance
