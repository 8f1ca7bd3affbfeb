"""A route's rate as a mean of minima: the paper's (24)–(52) as printed, and the exact value.

Each field of `hops` runs over one route's k hops, `discovery_s` over K common discovery times, and results have
shape (K,). Backhaul is ignored. docs/maintainers/formulas.md says how the printed forms are read.
"""

from collections.abc import Callable
from math import ceil, log

import numpy as np

from sumo_v2x.model.parameters import Floats, Hops, RadioParameters

_NEGLIGIBLE = 1e-15
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(8)
# Waits, in means, at which to cut an integral: the chance of waiting longer bends smoothly between them.
_CUT_WAITS = np.array([1 / 64, 1 / 8, 1, 4, 16])[:, None, None]
_MOST_CUT_TRIALS = 32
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
        return np.asarray(self._best_success_gbps - self.radio.v2v_gbps * found_after_s / self.dwell_s)

    def failure_rate_gbps(self, wait_s: Floats | float) -> Floats:
        """Equation (14)."""
        return self._failure_gbit / (2 * self.dwell_s + wait_s)

    def search_for_s(self, rate_gbps: Floats) -> Floats:
        """Equation (13) solved for τ; negative where no success gives that rate."""
        return np.asarray((self._best_success_gbps - rate_gbps) * (self.dwell_s / self.radio.v2v_gbps))

    def wait_for_s(self, rate_gbps: Floats) -> Floats:
        """Equation (14) solved for τ; negative where no failure gives that rate."""
        return self._failure_gbit / np.maximum(rate_gbps, _TINY) - 2 * self.dwell_s

    def arrives_within(self, time_s: Floats) -> Floats:
        """The chance that a vehicle bound for the next cell enters within that time."""
        return 1 - np.exp(-self.rate_per_s * np.maximum(time_s, 0))

    def exceeds(self, rate_gbps: Floats) -> Floats:
        """P(C_h > x), over the three ways that a hop ends."""
        return np.asarray(
            self.onward_share * (rate_gbps < self.radio.cellular_gbps)
            + self._decoded_share * self.arrives_within(np.minimum(self.search_for_s(rate_gbps), self.search_s))
            + self.failure_share * self.arrives_within(self.wait_for_s(rate_gbps))
        )


def printed_rate_gbps(hops: Hops, discovery_s: Floats, radio: RadioParameters) -> Floats:
    """Equation (24), with (25)–(27), slips included."""
    route = HopDistribution(hops, discovery_s, radio)
    all_success = route.success_share.prod(axis=0)
    all_failure = route.failure_share.prod(axis=0)
    return np.asarray(
        all_success * all_success_rate_gbps(route)
        + all_failure * all_failure_rate_gbps(route)
        + (1 - all_success - all_failure) * mixture_rate_gbps(route)
    )


def mean_minimum_rate_gbps(hops: Hops, discovery_s: Floats, radio: RadioParameters) -> Floats:
    """E[min C_h] = ∫ Π P(C_h > x) dx, with C_h by (12)–(14) under Poisson arrivals."""
    route = HopDistribution(hops, discovery_s, radio)
    waits_s = _CUT_WAITS / route.rate_per_s
    kinks_gbps = (
        np.full((1, len(discovery_s)), radio.cellular_gbps),
        route.failure_rate_gbps(0.0),
        route.success_rate_gbps(0.0),
        route.success_rate_gbps(route.search_s),
    )
    bends_gbps = (
        route.failure_rate_gbps(waits_s).min(axis=1),
        route.success_rate_gbps(np.minimum(waits_s[-2:], route.search_s)).min(axis=1),
    )
    return _integral(lambda x: route.exceeds(x).prod(axis=1), np.concatenate(kinks_gbps + bends_gbps))


def all_success_rate_gbps(route: HopDistribution) -> Floats:
    """Theorem 1, (34) and (35). Where T differs, the lowest result over the hops' own T and min(t, T)."""
    miss = 1 - route.radio.trial_success
    trials = np.arange(min(route.trials.max(initial=0), _trials_that_matter(miss)) + 1)
    most_trials_pmf = np.diff((1 - miss**trials) ** len(route.rate_per_s), prepend=0.0)  # (37)
    partial_sums_s = np.cumsum(trials * most_trials_pmf) * route.radio.trial_s
    longest_search_s = partial_sums_s[np.minimum(route.trials, trials[-1])]
    return np.asarray(route.success_rate_gbps(longest_search_s).min(axis=0))


def all_failure_rate_gbps(route: HopDistribution) -> Floats:
    """Theorem 2, (42). Where T differs, the lowest result over the hops' own T and min(t, T)."""
    return np.asarray(route.failure_rate_gbps(mean_longest_wait_s(route.rate_per_s[:, 0])).min(axis=0))


def mean_longest_wait_s(rate_per_s: Floats) -> float:
    """Equation (43), integrated by parts: ∫ 1 − Π (1 − e^(−λη)) dη."""
    # On a logarithmic axis the integrand dies away at both ends, so a plain sum converges fast for any spread of λ.
    step = 0.1
    wait_s = np.exp(np.arange(-24, 4, step)) / rate_per_s.min()
    still_waiting = 1 - (-np.expm1(-np.outer(rate_per_s, wait_s))).prod(axis=0)
    return float(step * wait_s @ still_waiting)


def mixture_rate_gbps(route: HopDistribution) -> Floats:
    """Equations (50)–(52). As printed, (50) multiplies the two distribution functions that (52) combines as a union."""
    radio = route.radio
    miss = 1 - radio.trial_success

    def all_successes_exceed(rate_gbps: Floats) -> Floats:
        trials_in_time = np.maximum(np.ceil(route.search_for_s(rate_gbps) / radio.trial_s) - 1, 0)
        chance: Floats = (1 - miss**trials_in_time).prod(axis=1)  # the sum of (37)
        return chance

    def all_failures_exceed(rate_gbps: Floats) -> Floats:
        chance: Floats = route.arrives_within(route.wait_for_s(rate_gbps)).prod(axis=1)  # the integral of (45)
        return chance

    top_gbps = route.failure_rate_gbps(0.0).min(axis=0, keepdims=True)
    cut_trials = np.arange(1, min(_trials_that_matter(miss), _MOST_CUT_TRIALS) + 1, dtype=np.float64)[:, None, None]
    steps_gbps = route.success_rate_gbps(cut_trials * radio.trial_s).min(axis=1)
    bends_gbps = route.failure_rate_gbps(_CUT_WAITS / route.rate_per_s).min(axis=1)
    cuts_gbps = np.clip(np.concatenate((top_gbps, steps_gbps, bends_gbps)), 0, top_gbps)
    mean_rho_gbps = _integral(lambda x: all_successes_exceed(x) * all_failures_exceed(x), cuts_gbps)  # (51), (52)

    cellular_gbps = np.full((1, 1, 1), radio.cellular_gbps)
    rho_is_lower = (1 - all_successes_exceed(cellular_gbps)[0]) * (1 - all_failures_exceed(cellular_gbps)[0])
    return np.asarray((1 - rho_is_lower) * radio.cellular_gbps + rho_is_lower * mean_rho_gbps)


def _trials_that_matter(miss: float) -> int:
    """The count of trials that all miss with a negligible chance."""
    return ceil(log(_NEGLIGIBLE) / log(min(max(miss, _NEGLIGIBLE), 1 - _NEGLIGIBLE)))


def _integral(integrand: Callable[[Floats], Floats], cuts: Floats) -> Floats:
    """Gauss–Legendre from 0 to the highest cut, piece by piece between cuts, for each of their K columns.

    The integrand maps points of shape (n, 1, K) to values of shape (n, K).
    """
    ends = np.sort(cuts, axis=0)
    widths = np.diff(ends, axis=0, prepend=0.0)
    distinct = widths.any(axis=1)  # hops with the same T repeat their cuts
    ends, half_widths = ends[distinct], widths[distinct] / 2
    points = ends - half_widths * (1 - _NODES[:, None, None])
    values = integrand(points.reshape(len(_NODES) * len(ends), 1, cuts.shape[1])).reshape(points.shape)
    return np.asarray(np.einsum("n,npk,pk->k", _WEIGHTS, values, half_widths))
