"""The score that weighs a route's rate against its latency."""

from typing import NamedTuple

import numpy as np

from sumo_v2x.model.hop import HopCost, Value
from sumo_v2x.model.parameters import Floats

MIN_SPAN_SHARE = 0.1


class Scale(NamedTuple):
    """Equation (17), normalised: score = α C / C_best − (1−α) (L − L_best) / max(L_0 − L_best, 0.1 L_best)."""

    per_gbps: float
    per_s: float
    best_latency_s: float

    @classmethod
    def of(cls, alpha: float, best_gbps: float, best_latency_s: float, no_search_latency_s: float) -> "Scale":
        span_s = max(no_search_latency_s - best_latency_s, MIN_SPAN_SHARE * best_latency_s)
        return cls(alpha / best_gbps, (1 - alpha) / span_s, best_latency_s)

    def score(self, latency_s: Value, rate_gbps: Value) -> Value:
        return self.per_gbps * rate_gbps - self.per_s * (latency_s - self.best_latency_s)


FASTEST = Scale(per_gbps=0.0, per_s=1.0, best_latency_s=0.0)
WIDEST = Scale(per_gbps=1.0, per_s=0.0, best_latency_s=0.0)


def one_hop_scores(alpha: float, cost: HopCost) -> Floats:
    """Equation (20): each row scored as a route of one hop, over discovery times that start at 0."""
    best_s = cost.latency_s.min(axis=1, keepdims=True)
    span_s = np.maximum(cost.latency_s[:, :1] - best_s, MIN_SPAN_SHARE * best_s)
    rate_share = cost.rate_gbps / cost.rate_gbps.max(axis=1, keepdims=True)
    return np.asarray(alpha * rate_share - (1 - alpha) * (cost.latency_s - best_s) / span_s)


def best_column(scores: Floats, latency_s: Floats) -> np.ndarray:
    """Along the last axis, the highest score; ties go to the lower latency."""
    tied = scores >= scores.max(axis=-1, keepdims=True) - 1e-12
    return np.asarray(np.where(tied, latency_s, np.inf).argmin(axis=-1))
