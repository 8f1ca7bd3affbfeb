import re
from itertools import combinations
from pathlib import Path

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.special import exp1

from sumo_v2x.model.closed_forms import (
    HopDistribution,
    all_failure_rate_gbps,
    all_success_rate_gbps,
    mean_longest_wait_s,
    mean_minimum_rate_gbps,
    mixture_rate_gbps,
    printed_rate_gbps,
)
from sumo_v2x.model.parameters import Hops, RadioParameters

PAGE = Path(__file__).parents[2] / "docs" / "maintainers" / "formulas.md"
DEFAULT = RadioParameters()
NOISY = RadioParameters(decode_error=0.3, trial_s=2.0)
SLOW_V2V = RadioParameters(decode_error=0.3, trial_s=2.0, v2v_gbps=2.0, v2i_gbps=9.0, cellular_gbps=3.0)
RATES_PER_S = np.array([0.05, 0.1, 0.2, 0.3])
DRAWS = 200_000


def make_hops(rate_per_s, dwell_s=20.0, onward_share=1 / 3):
    rate_per_s = np.asarray(rate_per_s, dtype=float)
    ones = np.ones_like(rate_per_s)
    return Hops(rate_per_s, dwell_s * ones, 0 * ones, onward_share * ones, np.nan * ones)


def at(discovery_s, radio, hops=None):
    return HopDistribution(hops or make_hops(RATES_PER_S), np.array([discovery_s]), radio)


def equation_13(radio, t, tau, dwell_s=20.0):
    return (radio.v2v_gbps * (dwell_s - tau) + radio.cellular_gbps * (dwell_s - t)) / dwell_s


def equation_14(radio, t, tau, dwell_s=20.0):
    return (radio.v2i_gbps * (dwell_s - t) + radio.cellular_gbps * t) / (2 * dwell_s + tau)


def draw_trials(radio, hop_count, seed=1):
    return np.random.default_rng(seed).geometric(radio.trial_success, (DRAWS, hop_count))


def draw_waits_s(rate_per_s, seed=2):
    return np.random.default_rng(seed).exponential(1 / rate_per_s, (DRAWS, len(rate_per_s)))


def assert_is_mean_of(value, samples):
    assert value == pytest.approx(samples.mean(), abs=4 * samples.std() / np.sqrt(len(samples)) + 1e-9)


@pytest.mark.parametrize("radio", [DEFAULT, RadioParameters(decode_error=0.3, trial_s=0.5)])
def test_theorem_1_agrees_with_monte_carlo(radio):
    rates_gbps = equation_13(radio, 15, draw_trials(radio, 4) * radio.trial_s).min(axis=1)
    assert_is_mean_of(all_success_rate_gbps(at(15.0, radio))[0], rates_gbps)


def test_theorem_1_counts_a_search_that_outlasts_t_as_taking_no_time():
    most_trials = draw_trials(NOISY, 4).max(axis=1)
    rates_gbps = equation_13(NOISY, 9, np.where(most_trials <= 4, most_trials * NOISY.trial_s, 0))
    assert_is_mean_of(all_success_rate_gbps(at(9.0, NOISY))[0], rates_gbps)


def test_theorem_2_agrees_with_monte_carlo_and_understates_the_mean_rate():
    longest_s = draw_waits_s(RATES_PER_S).max(axis=1)
    assert_is_mean_of(mean_longest_wait_s(RATES_PER_S), longest_s)
    rate_gbps = all_failure_rate_gbps(at(9.0, DEFAULT))[0]
    assert rate_gbps == pytest.approx(equation_14(DEFAULT, 9, longest_s.mean()), rel=0.003)
    assert rate_gbps / equation_14(DEFAULT, 9, longest_s).mean() == pytest.approx(0.94, abs=0.005)


def test_the_longest_wait_matches_exact_sums():
    rates_per_s = [0.001, 0.02, 0.3, 2.0]
    subsets = [subset for size in range(1, 5) for subset in combinations(rates_per_s, size)]
    assert mean_longest_wait_s(np.array(rates_per_s)) == pytest.approx(-sum((-1) ** len(s) / sum(s) for s in subsets))
    assert mean_longest_wait_s(np.full(40, 0.1)) == pytest.approx(sum(10 / n for n in range(1, 41)))


@pytest.mark.parametrize(
    ("radio", "t", "dwell_s"),
    [
        (DEFAULT, 9.0, 20.0),
        (DEFAULT, 20.0, 20.0),
        (NOISY, 14.0, 20.0),
        (SLOW_V2V, 19.0, 20.0),
        (NOISY, 17.0, np.array([15.0, 20, 30, 45])),
    ],
)
def test_the_mixture_is_equation_50_with_its_product(radio, t, dwell_s):
    search_s = np.minimum(t, dwell_s)
    successes = equation_13(radio, search_s, draw_trials(radio, 4) * radio.trial_s, dwell_s).min(axis=1)
    failures = equation_14(radio, search_s, draw_waits_s(RATES_PER_S), dwell_s).min(axis=1)
    product = np.mean(successes <= radio.cellular_gbps) * np.mean(failures <= radio.cellular_gbps)
    expected = (1 - product) * radio.cellular_gbps + product * np.minimum(successes, failures).clip(0).mean()
    assert mixture_rate_gbps(at(t, radio, make_hops(RATES_PER_S, dwell_s)))[0] == pytest.approx(expected, rel=0.005)


def test_equation_24_by_hand_for_two_hops_without_decoding_errors():
    radio = RadioParameters(decode_error=0)
    missed = np.exp(-9 * np.array([0.1, 0.2]))
    all_success, all_failure = np.prod(2 / 3 * (1 - missed)), np.prod(2 / 3 * missed)
    expected = (
        all_success * equation_13(radio, 9, radio.trial_s)
        + all_failure * equation_14(radio, 9, 1 / 0.1 + 1 / 0.2 - 1 / 0.3)
        + (1 - all_success - all_failure) * radio.cellular_gbps
    )
    assert printed_rate_gbps(make_hops([0.1, 0.2]), np.array([9.0]), radio) == pytest.approx([expected])


def test_with_different_dwell_times_the_theorems_take_the_lowest_reading():
    dwell_s = np.array([8.0, 20, 30, 45])
    for theorem in (all_success_rate_gbps, all_failure_rate_gbps):
        readings = [theorem(at(12.0, NOISY, make_hops(RATES_PER_S, common_s)))[0] for common_s in dwell_s]
        assert theorem(at(12.0, NOISY, make_hops(RATES_PER_S, dwell_s))) == pytest.approx([min(readings)])


def play_protocol(hops, t, radio):
    """The lowest hop rate of each of many bundles."""
    generator = np.random.default_rng(3)
    shape = (DRAWS // len(hops.rate_per_s), len(hops.rate_per_s))
    t = np.minimum(t, hops.dwell_s)
    arrival_s, wait_s = generator.exponential(1 / hops.rate_per_s, (2, *shape))
    found = (arrival_s <= t) & (generator.geometric(radio.trial_success, shape) * radio.trial_s <= t)
    handed_over = np.where(
        found, equation_13(radio, t, arrival_s, hops.dwell_s), equation_14(radio, t, wait_s, hops.dwell_s)
    )
    return np.where(generator.random(shape) < hops.onward_share, radio.cellular_gbps, handed_over).min(axis=1)


def random_route(hop_count):
    generator = np.random.default_rng(hop_count)
    return make_hops(*generator.uniform([0.02, 8, 0.1], [0.4, 90, 0.8], (hop_count, 3)).T)


@pytest.mark.slow
@pytest.mark.parametrize("radio", [DEFAULT, SLOW_V2V])
@pytest.mark.parametrize("hops", [make_hops([0.1]), make_hops(RATES_PER_S), random_route(6), random_route(40)])
def test_the_exact_mean_agrees_with_monte_carlo(hops, radio):
    discovery_s = np.array([0.0, 1.0, 9.0, 20.0, 60.0])
    for t, rate_gbps in zip(discovery_s, mean_minimum_rate_gbps(hops, discovery_s, radio), strict=True):
        assert_is_mean_of(rate_gbps, play_protocol(hops, t, radio))


@pytest.mark.parametrize(("rate_per_s", "dwell_s"), [(0.001, 5.0), (0.1, 20.0), (1.0, 300.0)])
def test_one_hop_without_a_search_matches_the_exponential_integral(rate_per_s, dwell_s):
    load = 2 * rate_per_s * dwell_s
    expected = DEFAULT.v2i_gbps * dwell_s * rate_per_s * np.exp(load) * exp1(load)
    found = mean_minimum_rate_gbps(make_hops([rate_per_s], dwell_s, onward_share=0), np.zeros(1), DEFAULT)
    assert found == pytest.approx([expected], rel=1e-3)


@pytest.mark.parametrize("hop_count", [2, 6, 40])
def test_the_quadrature_matches_an_adaptive_one(hop_count):
    hops = random_route(hop_count)
    route = at(15.0, DEFAULT, hops)
    expected, _ = quad(lambda x: route.exceeds(x).prod(), 0, 9, points=[DEFAULT.cellular_gbps], limit=500, epsabs=1e-5)
    assert mean_minimum_rate_gbps(hops, np.array([15.0]), DEFAULT) == pytest.approx([expected], rel=1e-4)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("rate_gbps", [printed_rate_gbps, mean_minimum_rate_gbps])
class TestBothRates:
    def test_couriers_that_always_go_on_give_the_cellular_rate(self, rate_gbps):
        found = rate_gbps(make_hops(RATES_PER_S, onward_share=1), np.array([0.0, 9.0]), DEFAULT)
        assert found == pytest.approx([DEFAULT.cellular_gbps] * 2)

    def test_an_empty_street_that_no_courier_takes_gives_nothing(self, rate_gbps):
        assert rate_gbps(make_hops([0], onward_share=0), np.array([9.0]), DEFAULT) == pytest.approx([0], abs=1e-6)

    def test_discovery_stops_at_the_dwell_time(self, rate_gbps):
        at_dwell, beyond = rate_gbps(make_hops(RATES_PER_S), np.array([20.0, 500.0]), NOISY)
        assert beyond == pytest.approx(at_dwell)

    def test_times_together_equal_times_alone(self, rate_gbps):
        hops, discovery_s = random_route(40), np.linspace(0, 90, 7)
        alone = [rate_gbps(hops, np.array([t]), NOISY)[0] for t in discovery_s]
        assert rate_gbps(hops, discovery_s, NOISY) == pytest.approx(alone)


def test_a_whole_number_of_trials_is_not_rounded_down():
    assert at(0.3, RadioParameters(trial_s=0.1)).trials[0, 0] == 3


def equation_16(hops, t):
    """With the default radio, whose decoding errors are negligible once a few trials fit."""
    wait_s, missed = 1 / hops.rate_per_s[:, None], np.exp(-np.outer(hops.rate_per_s, t))
    handed_over = (1 - missed) * equation_13(DEFAULT, t, wait_s) + missed * equation_14(DEFAULT, t, wait_s)
    return (DEFAULT.cellular_gbps / 3 + 2 / 3 * handed_over).min(axis=0)


def documented_rows(hop_count):
    """The rows of the page's two tables for routes of that length."""
    times_s = np.linspace(0, 20, 41)
    routes = [make_hops(rates) for rates in np.random.default_rng(1).uniform(0.05, 0.3, (200, hop_count))]
    exact = np.mean([mean_minimum_rate_gbps(hops, times_s, DEFAULT) for hops in routes], axis=0)
    printed = np.mean([printed_rate_gbps(hops, times_s, DEFAULT) for hops in routes], axis=0)
    of_means = np.mean([equation_16(hops, times_s) for hops in routes], axis=0)
    for column in np.searchsorted(times_s, [0, 9, 15, 20]):
        others = [f"{rate[column]:.2f} ({rate[column] / exact[column] - 1:+.0%})" for rate in (of_means, printed)]
        yield f"| {hop_count} | {times_s[column]:g} | {exact[column]:.2f} | {' | '.join(others)} |"
    yield (
        f"| {hop_count} | " + " | ".join(f"{times_s[rate.argmax()]:g} s" for rate in (exact, of_means, printed)) + " |"
    )


@pytest.mark.parametrize("hop_count", [1, 4, 8])
@pytest.mark.slow
def test_the_documented_figures_are_current(hop_count):
    documented = re.findall(rf"^\| {hop_count} \|.*", PAGE.read_text(encoding="utf-8").replace("−", "-"), re.MULTILINE)
    assert documented == list(documented_rows(hop_count))
