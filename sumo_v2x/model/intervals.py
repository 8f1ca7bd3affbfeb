"""95 % intervals that allow for correlated samples."""

import math
from functools import cache

import numpy as np

from sumo_v2x.model.parameters import Floats

NORMAL_975 = 1.959964
MIN_BATCHES, MAX_BATCHES = 4, 10
COUNT_BINS = 20


def student_975(degrees: int) -> float:
    """The 97.5 % point of Student's t. Importing SciPy for it would add a fifth to a short run."""
    if degrees <= 4:
        return (12.706205, 4.302653, 3.182446, 2.776445)[degrees - 1]
    z = NORMAL_975
    series = (  # Abramowitz and Stegun 26.7.5
        z,
        (z**3 + z) / 4,
        (5 * z**5 + 16 * z**3 + 3 * z) / 96,
        (3 * z**7 + 19 * z**5 + 17 * z**3 - 15 * z) / 384,
        (79 * z**9 + 776 * z**7 + 1482 * z**5 - 1920 * z**3 - 945 * z) / 92160,
    )
    return sum(term / degrees**power for power, term in enumerate(series))


@cache
def student_point(degrees: int, chance: float) -> float:
    """The value that Student's t exceeds, in either direction, with that chance."""
    # With t = sqrt(degrees) * tan(angle), the density of the angle is proportional to cos(angle) ** (degrees - 1).
    angles = np.linspace(math.pi / 2, 0, 20_001)
    density = np.cos((angles[1:] + angles[:-1]) / 2) ** (degrees - 1)
    beyond = np.append(0.0, density.cumsum() / density.sum())
    return math.sqrt(degrees) * math.tan(np.interp(chance, beyond, angles))


def mean_interval(
    values: Floats, batches: int, lowest: float = -math.inf, highest: float = math.inf
) -> tuple[float, float] | None:
    """Batch means: neighbours in `values` may be correlated, as long as whole batches are nearly independent.

    The interval is cut to the values that are possible, from `lowest` to `highest`, which costs it no coverage.
    """
    batches = min(batches, len(values))
    if batches < 2:
        return None
    means = np.array([batch.mean() for batch in np.array_split(values, batches)])
    half_width = student_975(batches - 1) * means.std(ddof=1) / math.sqrt(batches)
    return max(lowest, float(values.mean() - half_width)), min(highest, float(values.mean() + half_width))


def share_interval(hits: Floats, batches: int, independent: float) -> tuple[float, float] | None:
    """For the mean of zeros and ones: Wilson's interval, with as many trials as the spread of the batches is worth.

    Where the batches all agree, as at a share of 0 or 1, the spread says nothing and `independent` trials count.
    """
    interval = mean_interval(hits, batches)
    if interval is None:
        return None
    share, half_width = float(hits.mean()), (interval[1] - interval[0]) / 2
    trials = share * (1 - share) * (NORMAL_975 / half_width) ** 2 if half_width > 1e-12 else independent
    return wilson_interval(share, min(trials, len(hits)))


def wilson_interval(share: float, trials: float) -> tuple[float, float]:
    """For a share of independent trials. It stays within 0 and 1, and has a width even at those."""
    weight = NORMAL_975**2 / trials
    centre = (share + weight / 2) / (1 + weight)
    half_width = math.sqrt(weight * share * (1 - share) + weight**2 / 4) / (1 + weight)
    low = 0.0 if share == 0 else centre - half_width  # exactly, which rounding would miss
    high = 1.0 if share == 1 else centre + half_width
    return low, high


def batch_count(period_s: float, memory_s: float) -> int:
    """As many batches as leave each twice as long as the time over which samples hang together."""
    return int(min(MAX_BATCHES, max(MIN_BATCHES, period_s / max(2 * memory_s, 1e-9))))


def dispersion(counts: Floats) -> float:
    """Variance over mean of the counts in equal bins: 1 for Poisson arrivals, more for bursts."""
    return float(counts.var(ddof=1) / counts.mean()) if len(counts) > 1 and counts.any() else math.nan


def count_interval(count: float, spread: float = 1.0) -> tuple[float, float]:
    """Byar's Poisson interval, widened where the dispersion `spread` shows that vehicles come in bursts."""
    burst = spread if spread > 1 else 1.0
    bursts, z = count / burst, NORMAL_975

    def limit(n: float, sign: int) -> float:
        return burst * n * max(0.0, 1 - 1 / (9 * n) + sign * z / (3 * math.sqrt(n))) ** 3

    low = limit(bursts, -1) if count > 0 else 0.0
    return low, limit(bursts + 1, 1)
