import random
from dataclasses import replace

import numpy as np
import pytest

from sumo_v2x.calibration.estimates import LinkEstimate
from sumo_v2x.calibration.online import OnlineEstimator
from sumo_v2x.calibration.rates import MeasuredRates
from sumo_v2x.calibration.visits import VisitLog
from sumo_v2x.routing.planners.calibrated.costs import POISSON_WEIGHT
from sumo_v2x.routing.planners.costs import Goal
from sumo_v2x.routing.planners.problem import Planner
from sumo_v2x.traffic.events import Entered, Left, Rerouted
from tests.support.made_up import events_of, grid, line, random_walks, trip


def estimator_at(time_s, events, cells=None, calibration=None):
    cells = cells or line("ABC")
    log = VisitLog(cells.names)
    log.record(event for event in events if event.time_s <= time_s)
    return OnlineEstimator(cells, log, 0.0, 1800, calibration).estimate(time_s)


def stream(rate_at, duration_s, seed=1):
    draw, time_s, trips = random.Random(seed), 0.0, {}
    while (time_s := time_s + draw.expovariate(rate_at(time_s))) < duration_s:
        trips[str(time_s)] = trip(time_s, "AB", dwell_s=33, gap_s=7)
    return events_of(trips)


def test_it_starts_from_a_guess_on_empty_roads_which_then_fades():
    assert estimator_at(0, []).table["A", "B"] == pytest.approx((0.1, 20, 0, 2))
    assert estimator_at(200, []).table["A", "B"].rate_per_s == 0


def test_it_measures_rate_dwell_and_gap():
    rate, dwell_s, gap_s, _ = estimator_at(3000, stream(lambda _: 0.2, 3000)).table["A", "B"]
    assert rate == pytest.approx(0.2, abs=3 * (0.2 / 1800) ** 0.5)
    assert (dwell_s, gap_s) == pytest.approx((33, 7))


@pytest.mark.parametrize(("before", "after"), [(0.25, 0.04), (0.04, 0.25)])
def test_it_forgets_old_traffic_within_minutes_of_a_change(before, after):
    found = [
        estimator_at(2240, stream(lambda time_s: before if time_s < 2000 else after, 2300, seed)).rate_per_s[0]
        for seed in range(10)
    ]
    assert np.mean(found) == pytest.approx(after, abs=0.04)


def test_a_growing_queue_shows_before_its_vehicles_get_through():
    trips = {str(n): trip(5.0 * n, "AB", dwell_s=30 if 5 * n < 1500 else 900) for n in range(400)}
    assert estimator_at(1490, events_of(trips)).dwell_s[0] == pytest.approx(30)
    assert estimator_at(1700, events_of(trips)).dwell_s[0] > 100


def test_a_link_that_fills_up_is_given_the_time_of_a_vehicle_entering_now():
    # From 1000 s on, vehicles come every 4 s and leave every 8 s, so one that enters at 1300 s stays for 330 s.
    trips = {str(n): trip(4.0 * n, "AB", dwell_s=30 + max(0, 4 * n - 1000)) for n in range(400)}
    assert estimator_at(1300, events_of(trips)).dwell_s[0] == pytest.approx(330, rel=0.05)


def test_a_platoon_at_a_red_light_is_no_growing_queue():
    # The light is red for 45 s of every 90, and 20 more vehicles come just before it turns green at 1845 s.
    entries_s = [*np.arange(0.0, 1845, 4), *np.arange(1835, 1844.9, 0.5)]
    trips = {str(n): trip(t, "AB", dwell_s=10 + max(0, 45 - t % 90)) for n, t in enumerate(entries_s)}
    usual_s = estimator_at(1790, events_of(trips)).dwell_s[0]
    assert estimator_at(1845, events_of(trips)).dwell_s[0] == pytest.approx(usual_s, rel=0.1)


def test_a_short_blockage_is_not_taken_for_an_endless_one():
    # From 1000 s on nothing leaves, and at 1220 s five vehicles have left within the last four minutes.
    trips = {str(n): trip(4.0 * n, "AB", dwell_s=30 if 4 * n < 972 else 400) for n in range(400)}
    assert 240 < estimator_at(1220, events_of(trips)).dwell_s[0] < 500


@pytest.mark.slow
def test_chance_bursts_leave_a_constant_dwell_and_gap_alone():
    events = stream(lambda _: 0.2, 4000)
    for time_s in range(300, 4000, 30):
        assert estimator_at(time_s, events).table["A", "B"][1:3] == pytest.approx((33, 7))


def test_a_calibration_stands_in_until_traffic_is_seen():
    calibration, events = {("A", "B"): LinkEstimate(0.3, 50, 9)}, stream(lambda _: 0.1, 2000)
    assert estimator_at(0, events, calibration=calibration).table["A", "B"][:3] == pytest.approx((0.3, 50, 9))
    assert estimator_at(2000, events, calibration=calibration).table["A", "B"][:3] == pytest.approx(
        (0.1, 33, 7), rel=0.2
    )


def test_a_vehicle_counts_for_the_link_that_it_really_drives():
    events = [
        *(Entered(1, "v", "A", "B"), Left(21, "v"), Entered(21, "v", "B", None)),
        *(Left(25, "v", passed=False), Rerouted(25, "v", "C"), Entered(60, "v", "C", None)),
    ]
    table = estimator_at(200, events).table
    assert {link for link, value in table.items() if value.rate_per_s} == {("A", "C")}
    assert table["A", "C"][:3] == pytest.approx((1 / 200, 20, 39))


def test_the_replay_equals_the_protocol_s_rule_applied_entry_by_entry():
    cells, trips = grid(2), random_walks(grid(2), 0.3, 900, seed=3)
    # Vehicles keep entering after the last entry that is replayed, so that no outcome is left to a guess.
    trips |= {f"{a}{b}{n}": trip(1475.0 + n, (a, b), dwell_s=1) for a, b in cells.paths for n in range(2)}
    log = VisitLog(cells.names)
    log.record(events_of(trips))
    estimates = OnlineEstimator(cells, log, 0.0, 1800).estimate(1500)
    dwell_s, gap_s = np.array([(rate.dwell_s, rate.gap_s) for rate in MeasuredRates(cells, log, 0, 1500).rates()]).T
    estimates = replace(estimates, dwell_s=dwell_s, gap_s=gap_s, recent=log.after(0), count=None)
    costs = Planner(estimates, Goal(model="calibrated"), cells).costs(0)
    stays = [
        (visits[n - 1].cell if n else None, *visit, *((visits[n + 1][:2]) if n + 1 < len(visits) else (None, None)))
        for visits in trips.values()
        for n, visit in enumerate(visits)
    ]
    bound = sorted((s[2], s[3], s[5]) for s in stays if (s[1], s[4]) == ("A1", "B1"))
    mean_dwell_s = estimates.table["A1", "B1"].dwell_s

    def hop(stay, t):
        _, _, start, left, next_cell, reached = stay
        dwell, t = left - start, min(t, mean_dwell_s)
        if next_cell == "B1":
            return reached - start, 4.37
        entered, _, reached = next(other for other in bound if other[0] > start and other[1] - other[0] >= 0.8 / 4.15)
        if (found := entered - start + 0.02 / 0.999**2) <= min(t, dwell - 0.1 - 1.6 / 5.83):
            return reached - start, (4.15 * (dwell - found) + 4.37 * (dwell - min(t, dwell))) / dwell
        _, gone, reached = next(other for other in bound if other[0] > left and other[1] - other[0] >= 0.8 / 5.83)
        return reached - start, (5.83 * (dwell - min(t, dwell)) + 4.37 * min(t, dwell)) / (gone - start)

    for previous in ("A0", None):
        couriers = [s for s in stays if s[1] == "A1" and s[2] < 1470 and previous in (None, s[0])]
        [arc] = costs.arcs.along(costs.arcs.state("A1", previous), ("A1", "B1"))
        prior = costs.formula(costs.arcs.link[[arc]], costs.grid_s)
        for column, t in enumerate(costs.grid_s):
            total = np.sum([hop(stay, t) for stay in couriers], axis=0) + POISSON_WEIGHT * np.array(prior)[:, 0, column]
            assert np.array(costs.on_grid([arc]))[:, 0, column] == pytest.approx(
                total / (len(couriers) + POISSON_WEIGHT)
            )


def test_looking_at_the_estimates_changes_nothing():
    log = VisitLog("ABC")
    estimator = OnlineEstimator(line("ABC"), log, 0.0, 1800)
    log.record([Entered(1, "v", "A", "C")])
    assert ("A", "C") in estimator.estimate(5).table
    log.record([Rerouted(10, "v", "B")])
    assert estimator.update(30) and ("A", "C") not in estimator.current.table


def test_a_lone_rsu_has_no_link_to_estimate():
    cells, log = line("A"), VisitLog(["A"])
    log.record([Entered(1.0, "v", "A", None)])
    assert len(OnlineEstimator(cells, log, 0.0, 900.0).estimate(300.0).rate_per_s) == 0
