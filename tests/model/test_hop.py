import numpy as np
import pytest
from scipy import special, stats

from sumo_v2x.model.hop import _scaled_e1, paper_hop, poisson_hop
from sumo_v2x.model.intervals import count_interval, mean_interval, student_975
from sumo_v2x.model.parameters import Hops, RadioParameters


def one_hop(rate, exits, dwell=20.0, gap=0.0):
    return Hops(*map(np.float64, (rate, dwell, gap, 1 / exits, np.nan)))


@pytest.mark.parametrize(
    ("t", "hops", "radio", "latency", "rate"),
    [
        (0, one_hop(0.1, 3), RadioParameters(), 40.0000, 3.0113),
        (9, one_hop(0.1, 3), RadioParameters(), 28.1314, 3.7893),
        (20, one_hop(0.1, 3), RadioParameters(), 22.7067, 2.8105),
        (9, one_hop(0.25, 2), RadioParameters(), 21.2648, 4.8690),
        (9, one_hop(0.03, 3), RadioParameters(), 47.1424, 2.5538),
        (9, one_hop(0.1, 3, dwell=35, gap=40), RadioParameters(), 87.1971, 4.5605),
        (9, one_hop(0.1, 3), RadioParameters(trial_s=2, decode_error=0.3), 28.9343, 3.7248),
        (25, one_hop(0.1, 3), RadioParameters(), 22.7067, 2.8105),
    ],
)
def test_worked_values(t, hops, radio, latency, rate):
    assert paper_hop(hops, np.float64(t), radio) == pytest.approx((latency, rate), abs=5e-5)


@pytest.mark.parametrize(("rate", "t"), [(0.1, 9), (0.02, 15), (0.3, 2), (0.1, 0)])
def test_the_poisson_values_are_the_means_of_the_protocol(rate, t):
    draw, n = np.random.default_rng(1), 400_000
    onward, lag, wait = draw.random(n) < 1 / 3, draw.exponential(1 / rate, n), draw.exponential(1 / rate, n)
    latency = 5 + np.select([onward, lag <= t], [20, 20 + lag], 40 + wait)
    found = (4.15 * (20 - lag) + 4.37 * (20 - t)) / 20
    gbps = np.select([onward, lag <= t], [4.37, found], (5.83 * (20 - t) + 4.37 * t) / (40 + wait))
    exact = poisson_hop(one_hop(rate, 3, gap=5), np.float64(t), RadioParameters())
    for value, sample in zip(exact, (latency, gbps), strict=True):
        assert value == pytest.approx(sample.mean(), abs=4 * stats.sem(sample))


def test_our_special_functions_match_scipy():
    x = np.geomspace(1e-6, 500, 60)
    assert _scaled_e1(x) == pytest.approx(np.exp(x) * special.exp1(x), rel=1e-6)
    for degrees in range(1, 200):
        assert student_975(degrees) == pytest.approx(stats.t.ppf(0.975, degrees), rel=2e-4)
    for count in (5, 30, 1000):
        exact = stats.gamma.ppf(0.025, count), stats.gamma.ppf(0.975, count + 1)
        assert count_interval(count) == pytest.approx(exact, rel=0.01)


@pytest.mark.slow
def test_batch_means_cover_the_mean_of_a_correlated_series_where_a_plain_interval_does_not():
    noise = np.random.default_rng(2).normal(size=(1000, 204))
    series = [np.convolve(row, np.ones(5), "valid") for row in noise]

    def coverage(batches):
        return np.mean([low <= 0 <= high for low, high in (mean_interval(row, batches) for row in series)])

    assert 0.92 <= coverage(10) <= 0.97
    assert coverage(200) < 0.7
