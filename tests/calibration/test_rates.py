"""The intervals of λ, on streams whose true rate is known."""

import numpy as np
import pytest

from sumo_v2x.calibration.rates import MeasuredRates
from sumo_v2x.calibration.visits import VisitLog
from sumo_v2x.network.cells import CellGraph, LinkPath, Rsu
from sumo_v2x.traffic.events import Entered, Left

CELLS = CellGraph(
    (Rsu("A", ("A",), (0, 0)), Rsu("B", ("B",), (250, 0))), {("A", "B"): LinkPath(250, 20)}, {"A": 1, "B": 1}
)
PERIOD_S = 3300.0
STREAMS = 1000


def measured(times_s, begin_s=0.0, end_s=PERIOD_S):
    log = VisitLog(CELLS.names)
    log.record(Entered(time_s, str(index), "A", "B") for index, time_s in enumerate(np.sort(times_s).tolist()))
    return next(MeasuredRates(CELLS, log, begin_s, end_s).rates())


def poisson(draw, rate_per_s):
    return draw.uniform(0, PERIOD_S, draw.poisson(rate_per_s * PERIOD_S))


def platoons(draw, rate_per_s, size):
    """Platoons at random, of a geometric number of vehicles 2 s apart."""
    leaders_s = poisson(draw, rate_per_s / size)
    return np.concatenate([leader_s + 2 * np.arange(draw.geometric(1 / size)) for leader_s in leaders_s]) % PERIOD_S


def coverage(stream, rate_per_s):
    draw = np.random.default_rng(1)
    rates = (measured(stream(draw, rate_per_s)) for _ in range(STREAMS))
    return np.mean([rate.rate_low <= rate_per_s <= rate.rate_high for rate in rates])


# Counts are whole numbers, so an interval round a handful of vehicles has to err on the safe side.
@pytest.mark.parametrize(("vehicles", "at_most"), [(5, 0.995), (30, 0.98), (700, 0.975)])
@pytest.mark.slow
def test_intervals_cover_the_rate_of_a_poisson_stream(vehicles, at_most):
    assert 0.94 <= coverage(poisson, vehicles / PERIOD_S) <= at_most


@pytest.mark.parametrize("size", [3, 8])
@pytest.mark.slow
def test_intervals_widen_for_platoons(size):
    assert coverage(lambda draw, rate_per_s: platoons(draw, rate_per_s, size), 0.1) >= 0.91


def test_intervals_do_not_collapse_when_every_green_lets_the_same_number_through():
    rate = measured([start_s + 2 * place + 1 for start_s in np.arange(0, PERIOD_S, 55) for place in range(10)])
    assert (rate.rate_high - rate.rate_low) * PERIOD_S == pytest.approx(2 * 1.96 * np.sqrt(600), rel=0.02)


def test_an_empty_link_has_the_exact_poisson_bound():
    rate = measured([])
    assert (rate.count, rate.rate_low, rate.dwell_s) == (0, 0, None)
    assert rate.rate_high * PERIOD_S == pytest.approx(-np.log(0.025), rel=0.01)


def test_only_entries_within_the_period_count():
    log = VisitLog(CELLS.names)
    for vehicle, time_s, dwell_s in (("early", 50, 5), ("first", 150, 10), ("second", 250, 20), ("late", 350, 5)):
        log.record([Entered(time_s, vehicle, "A", "B"), Left(time_s + dwell_s, vehicle)])
        log.record([Entered(time_s + dwell_s + 3, vehicle, "B", None)])
    (rate,) = MeasuredRates(CELLS, log, 100, 300).rates()
    assert (rate.count, rate.rate_per_s, rate.dwell_s, rate.gap_s) == (2, 0.01, 15, 3)
