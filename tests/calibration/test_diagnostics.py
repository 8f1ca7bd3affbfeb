"""The Poisson verdicts, on streams whose kind is known."""

import numpy as np
import pytest
from scipy import stats

from sumo_v2x.calibration.diagnostics import diagnose_arrivals, diagnose_counts, dispersion_test

LINK = ("A", "B")
PERIOD_S = 3300.0


def poisson(draw, rate_per_s):
    return np.sort(draw.uniform(0, PERIOD_S, draw.poisson(rate_per_s * PERIOD_S)))


def share(verdict, stream, streams=100):
    draw = np.random.default_rng(1)
    return np.mean([diagnose_arrivals(LINK, stream(draw), 0, PERIOD_S).poisson == verdict for _ in range(streams)])


@pytest.mark.parametrize("rounding", [np.asarray, np.ceil], ids=["continuous", "whole seconds"])
@pytest.mark.parametrize("rate_per_s", [0.015, 0.1, 0.3, 1.0])
@pytest.mark.slow
def test_poisson_traffic_passes_19_times_in_20(rate_per_s, rounding):
    assert 0.93 <= share("yes", lambda draw: rounding(poisson(draw, rate_per_s)), 1000) <= 0.975


def test_traffic_held_at_a_red_light_fails():
    def released(draw):
        times_s, last_s = [], 0.0
        for arrival_s in poisson(draw, 0.12):
            last_s = max(arrival_s, last_s + 2)
            last_s += max(0.0, 45 - last_s % 90)
            times_s.append(last_s)
        return np.array(times_s)

    assert share("no", released) > 0.95


def test_a_timetable_fails_as_too_even():
    diagnosis = diagnose_arrivals(LINK, np.arange(5, PERIOD_S, 10.0), 0, PERIOD_S)
    assert (diagnosis.poisson, diagnosis.headway_cv) == ("no", 0)
    assert "too even" in diagnosis.note
    assert "not exponential" in diagnosis.note


def test_a_rate_that_doubles_fails():
    def doubling(draw):
        extra_s = poisson(draw, 0.15)
        return np.sort([*poisson(draw, 0.15), *extra_s[extra_s > PERIOD_S / 2]])

    assert share("no", doubling) > 0.95


def test_few_vehicles_get_no_verdict():
    diagnosis = diagnose_arrivals(LINK, np.arange(5, PERIOD_S, 200.0), 0, PERIOD_S)
    assert (diagnosis.poisson, diagnosis.dispersion_p) == ("unknown", None)
    assert "too few" in diagnosis.note


def test_dispersion_allows_for_intervals_of_unequal_length():
    counts, durations_s = np.array([9.0, 25, 31, 8]), np.array([60.0, 120, 180, 60])
    reference = stats.chisquare(counts, counts.sum() * durations_s / durations_s.sum())
    assert dispersion_test(counts, durations_s) == pytest.approx(
        (reference.statistic / 3, 2 * min(reference.pvalue, 1 - reference.pvalue))
    )


@pytest.mark.slow
def test_poisson_counts_pass_19_times_in_20():
    draw, minutes_s = np.random.default_rng(1), np.full(60, 60.0)
    verdicts = [diagnose_counts(LINK, draw.poisson(6, 60).astype(float), minutes_s).poisson for _ in range(1000)]
    assert 930 <= verdicts.count("yes") <= 970


@pytest.mark.parametrize(("intervals", "duration_s"), [(4, 60.0), (24, 3600.0)])
def test_coarse_counts_get_no_verdict(intervals, duration_s):
    diagnosis = diagnose_counts(LINK, np.arange(intervals) * 50.0, np.full(intervals, duration_s))
    assert diagnosis.poisson == "unknown"
    assert "too coarse" in diagnosis.note
