"""Differences bundle by bundle. All policies meet the same traffic, so pairing takes much of its noise out."""

from dataclasses import dataclass
from enum import StrEnum

import numpy as np

from sumo_v2x.model.intervals import MIN_BATCHES, batch_count, mean_interval
from sumo_v2x.model.parameters import Floats
from sumo_v2x.output.closing import NOTHING
from sumo_v2x.output.report.journeys import Journeys

MIN_PAIRS = 2 * MIN_BATCHES
SAME_S = 1e-4


class Verdict(StrEnum):
    LOWER = "faster"
    HIGHER = "slower"
    UNCLEAR = "no clear difference"
    SAME = "the same"
    TOO_FEW = "too few to tell"
    UNLIKE = "left different bundles behind"


@dataclass(frozen=True, slots=True)
class Difference:
    pairs: int
    mean_s: float
    half_width_s: float | None  # of the 95 % interval
    verdict: Verdict
    lower_share: float = 0.0  # of the pairs

    def text(self, signed: bool = True) -> str:
        if not self.pairs:
            return NOTHING
        size_s = max(abs(self.mean_s), self.half_width_s or 0)
        digits = 0 if size_s >= 100 else 1 if size_s >= 1 else 2
        sign = "" if not signed or not round(self.mean_s, digits) else "+" if self.mean_s > 0 else "−"
        interval = f" ± {self.half_width_s:,.{digits}f}" if self.half_width_s else ""
        return f"{sign}{abs(self.mean_s):,.{digits}f}{interval} s"


def paired(values_s: Floats, others_s: Floats, created_s: Floats) -> Difference:
    """The mean of values less others, over the bundles that have both, with an interval from batch means."""
    both = ~np.isnan(values_s - others_s)
    values_s, others_s, created_s = values_s[both], others_s[both], created_s[both]
    gaps_s = values_s - others_s
    if not len(gaps_s):
        return Difference(0, np.nan, None, Verdict.TOO_FEW)
    if np.abs(gaps_s).max() < SAME_S:
        return Difference(len(gaps_s), 0.0, None, Verdict.SAME)
    period_s, memory_s = float(np.ptp(created_s)), float(max(values_s.mean(), others_s.mean()))
    interval = mean_interval(gaps_s, batch_count(period_s, memory_s))
    # Bundles that were all under way together rode the same vehicles, and count as one observation.
    if interval is None or len(gaps_s) < MIN_PAIRS or period_s < 2 * memory_s:
        return Difference(len(gaps_s), float(gaps_s.mean()), None, Verdict.TOO_FEW)
    low, high = interval
    verdict = Verdict.LOWER if high < 0 else Verdict.HIGHER if low > 0 else Verdict.UNCLEAR
    return Difference(len(gaps_s), float(gaps_s.mean()), (high - low) / 2, verdict, float((gaps_s < -SAME_S).mean()))


def latency_difference(policy: Journeys, other: Journeys) -> Difference:
    if not policy.alike(other):
        return Difference(0, np.nan, None, Verdict.UNLIKE)
    _, own, others = np.intersect1d(policy.number, other.number, return_indices=True)
    return paired(policy.latency_s[own], other.latency_s[others], policy.created_s[own])
