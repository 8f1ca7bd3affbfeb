"""Whether the arrivals on each link look like a Poisson stream."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from sumo_v2x.calibration.rates import MeasuredRates
from sumo_v2x.model.parameters import Floats
from sumo_v2x.network.cells import Link

LEVEL = 0.05  # shared between the tests, so that Poisson traffic fails this often in all
MIN_VEHICLES = 30
MIN_BINS, BIN_S, MIN_PER_BIN = 8, 60.0, 3.0
COARSEST_BIN_S = 300.0
GRID_S = 1.0  # SUMO inserts vehicles at whole steps
SHORT_HEADWAY_S = 4.0  # below this, car following sets the headway, so only the share of these is tested
MAX_CLASSES, MIN_PER_CLASS = 10, 6


@dataclass(frozen=True, slots=True)
class Diagnosis:
    """A row of diagnostics.csv."""

    rsu: str
    next_rsu: str
    poisson: str  # yes, no or unknown
    dispersion: float | None
    dispersion_p: float | None
    headway_cv: float | None
    headway_p: float | None
    note: str | None


def arrivals_s(measured: MeasuredRates) -> dict[Link, Floats]:
    """For each link, when its vehicles entered its first cell, in order."""
    order = np.argsort(measured.link, kind="stable")
    starts = np.searchsorted(measured.link[order], np.arange(len(measured.links)))
    return dict(zip(measured.links.pairs, np.split(measured.visits.entered_s[order], starts)[1:], strict=True))


def diagnose_links(measured: MeasuredRates) -> Iterator[Diagnosis]:
    for link, times_s in arrivals_s(measured).items():
        yield diagnose_arrivals(link, times_s, measured.begin_s, measured.end_s)


def diagnose_arrivals(link: Link, times_s: Floats, begin_s: float, end_s: float) -> Diagnosis:
    if len(times_s) < MIN_VEHICLES:
        return untested(link, _too_few(len(times_s)))
    bins = int(max(MIN_BINS, min((end_s - begin_s) / BIN_S, len(times_s) / MIN_PER_BIN)))
    counts = np.histogram(times_s, bins, (begin_s, end_s))[0].astype(float)
    spread, spread_p = dispersion_test(counts, np.ones(bins))
    headways_s = np.diff(times_s)
    variation = float(headways_s.std(ddof=1) / headways_s.mean()) if headways_s.any() else None
    headway_p = headway_test(times_s)
    tests = 1 if headway_p is None else 2
    faults = [_uneven(spread)] if spread_p < LEVEL / tests else []
    if headway_p is not None and headway_p < LEVEL / tests:
        faults.append("headways are not exponential")
    note = "; ".join(faults) or ("traffic is too dense for the headway test" if headway_p is None else None)
    return Diagnosis(*link, "no" if faults else "yes", spread, spread_p, variation, headway_p, note)


def diagnose_counts(link: Link, counts: Floats, durations_s: Floats) -> Diagnosis:
    """Counts hold no headways, so their dispersion decides alone."""
    coarse = f"counts too coarse to test: it takes {MIN_BINS} intervals of at most {COARSEST_BIN_S:g} s"
    if len(counts) < MIN_BINS:
        return untested(link, coarse)
    if counts.sum() < MIN_VEHICLES:
        return untested(link, _too_few(counts.sum()))
    groups = int(max(MIN_BINS, min(len(counts), counts.sum() / MIN_PER_BIN)))
    spread, spread_p = dispersion_test(merged(counts, groups), merged(durations_s, groups))
    if durations_s.max() > COARSEST_BIN_S:
        return Diagnosis(*link, "unknown", spread, spread_p, None, None, coarse)
    verdict, note = ("no", _uneven(spread)) if spread_p < LEVEL else ("yes", "by dispersion alone")
    return Diagnosis(*link, verdict, spread, spread_p, None, None, note)


def untested(link: Link, why: str) -> Diagnosis:
    return Diagnosis(*link, "unknown", None, None, None, None, why)


def merged(values: Floats, groups: int) -> Floats:
    """The sums over that many runs of neighbours."""
    return np.array([group.sum() for group in np.array_split(values, min(groups, len(values)))])


def dispersion_test(counts: Floats, durations_s: Floats) -> tuple[float, float]:
    """Variance over mean about a steady rate, and its two-sided p-value (Pearson's χ²)."""
    from scipy.special import chdtrc

    expected, degrees = durations_s * counts.sum() / durations_s.sum(), len(counts) - 1
    pearson = float(((counts - expected) ** 2 / expected).sum())
    above = float(chdtrc(degrees, pearson))
    return pearson / degrees, 2 * min(above, 1 - above)


def headway_test(times_s: Floats) -> float | None:
    """The p-value of Pearson's χ² for exponential headways. None if too few are long.

    The rate is fitted to the same classes, which costs exactly one degree of freedom.
    """
    from scipy.special import chdtrc

    # Moving each arrival at random leaves a Poisson stream Poisson, and undoes its rounding to the grid.
    headways_s = np.diff(np.sort(times_s + np.random.default_rng(0).uniform(0, GRID_S, len(times_s))))
    mean_s = headways_s.mean()
    classes = min(MAX_CLASSES, len(headways_s) // MIN_PER_CLASS)
    long_share = min(np.exp(-SHORT_HEADWAY_S / mean_s), 1 - 1 / classes)
    long_classes = min(classes - 1, int(long_share * len(headways_s) / MIN_PER_CLASS + 1e-9))
    if long_classes < 2:
        return None
    edges_s = -mean_s * np.log(long_share * (1 - np.arange(long_classes) / long_classes))
    seen = np.bincount(np.searchsorted(edges_s, headways_s), minlength=long_classes + 1)
    rates_per_s = np.geomspace(1 / 4, 4, 1001)[:, None] / mean_s
    expected = -len(headways_s) * np.diff(np.exp(-rates_per_s * np.array([0.0, *edges_s, np.inf])))
    pearson = ((seen - expected) ** 2 / np.maximum(expected, 1e-12)).sum(axis=1).min()
    return float(chdtrc(long_classes - 1, pearson))


def _too_few(vehicles: float) -> str:
    return f"too few vehicles to test: it takes {MIN_VEHICLES}" if vehicles else "no vehicle"


def _uneven(spread: float) -> str:
    return "counts vary more than Poisson (bursts or a changing rate)" if spread > 1 else "counts are too even"
