"""Means of independent samples with their 95 % intervals, and the verdicts that they give on claims."""

import math
from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple

import numpy as np

from sumo_v2x.model.intervals import student_975
from sumo_v2x.model.parameters import Floats

RESAMPLES = 400
ROUNDING = 1e-9  # a difference this small is floating-point noise
TOLERANCE_PERCENT = 5.0  # how near a formula must come to what it predicts
UNDECIDED = "The 95 % interval spans the limit. More snapshots or runs would narrow it."


class ClaimVerdict(StrEnum):
    HOLDS = "holds"
    FAILS = "does not hold"
    UNCLEAR = "unclear"


class Estimate(NamedTuple):
    """A mean and its 95 % interval."""

    mean: float
    low: float
    high: float

    def within(self, least: float, most: float) -> ClaimVerdict:
        """Only an interval wholly inside the limits, or wholly outside, decides."""
        if least <= self.low and self.high <= most:
            return ClaimVerdict.HOLDS
        return ClaimVerdict.FAILS if self.high < least or self.low > most else ClaimVerdict.UNCLEAR

    def positive(self) -> ClaimVerdict:
        return self.within(ROUNDING, math.inf)

    def negated(self) -> "Estimate":
        return Estimate(-self.mean, -self.high, -self.low)

    def text(self, unit: str = "", digits: int = 1, sign: str = "") -> str:
        mean = f"{self.mean:{sign}z.{digits}f}".replace("-", "−")
        return f"{mean} ± {(self.high - self.low) / 2:.{digits}f} {unit}".rstrip()


def all_of(*verdicts: ClaimVerdict) -> ClaimVerdict:
    """The worst of the verdicts."""
    if ClaimVerdict.FAILS in verdicts:
        return ClaimVerdict.FAILS
    return ClaimVerdict.UNCLEAR if ClaimVerdict.UNCLEAR in verdicts else ClaimVerdict.HOLDS


def half_width(samples: Floats) -> Floats:
    """Student's interval for the mean over the first axis."""
    return np.asarray(student_975(len(samples) - 1) * samples.std(axis=0, ddof=1) / math.sqrt(len(samples)))


def mean_of(samples: Floats) -> Estimate:
    mean, margin = float(samples.mean()), float(half_width(samples))
    return Estimate(mean, mean - margin, mean + margin)


def excess_percent(samples: Floats, base: Floats) -> Floats:
    """Paired samples whose mean is how far one mean lies above the other, and whose spread is that ratio's."""
    ratio = samples.mean(axis=0) / base.mean(axis=0)
    return np.asarray(100 * (ratio - 1 + (samples - ratio * base) / np.abs(base.mean(axis=0))))


def percent_above(samples: Floats, base: Floats) -> Estimate:
    return mean_of(excess_percent(samples, base))


def mode_of(shares: Floats, bins: Floats) -> Estimate:
    """The fullest bin of a histogram that has one row a sample, with a bootstrap interval."""
    count = len(shares)
    weights = np.random.default_rng(0).multinomial(count, np.full(count, 1 / count), RESAMPLES)
    resampled_modes = bins[(weights @ shares).argmax(axis=1)]
    low, high = np.quantile(resampled_modes, (0.025, 0.975), method="nearest")
    return Estimate(float(bins[shares.sum(axis=0).argmax()]), float(low), float(high))


@dataclass(frozen=True)
class Claim:
    """A claim of the paper beside our measurement: a row of claims.csv."""

    name: str
    source: str  # where the paper makes it
    paper_says: str
    holds_if: str
    measured: str
    verdict: ClaimVerdict
    why: str


def judged(
    name: str,
    source: str,
    paper_says: str,
    holds_if: str,
    measured: str,
    verdict: ClaimVerdict,
    *reasons: tuple[bool, str],
) -> Claim:
    """Each reason for a failure comes with a test of its premise, so that none is given against the data."""
    why = {
        ClaimVerdict.HOLDS: "",
        ClaimVerdict.UNCLEAR: UNDECIDED,
        ClaimVerdict.FAILS: " ".join(reason for shown, reason in reasons if shown) or "These data do not show why.",
    }
    return Claim(name, source, paper_says, holds_if, measured, verdict, why[verdict])
