from collections import defaultdict

import numpy as np
import pytest

from sumo_v2x.routing.planners.anypath import Onward, best_offer_s
from tests.support.invariants import TransferLog
from tests.support.made_up import controller_for, drive, events_of, grid, line, random_walks, simulate, trip


def one_bundle(trips, cells, **options):
    ends = {"source": "A", "destination": cells.names[-1], "interval": 1000, "warmup": 10}
    results = simulate(cells, trips, 100, policy="opportunistic", **ends, **options)
    return results.bundles.iloc[0], results.hops


def test_it_takes_vehicles_that_are_already_in_the_cell_and_about_to_leave():
    trips = {"first": trip(1, "ABC"), "ahead": trip(4, "BC")}
    bundle, hops = one_bundle(trips, line("ABC"))
    assert hops[["outcome", "carrier", "end_s"]].values.tolist() == [
        ["courier", "first", 21],
        ["candidate", "ahead", 24],
    ]
    assert bundle.latency_s == pytest.approx(bundle.oracle_latency_s)
    assert hops.rate_gbps[1] == pytest.approx((4.15 + 4.37) * (20 - hops.discovery_s[1]) / 20)


def test_it_leaves_the_bundle_with_the_rsu_when_nobody_is_bound_its_way():
    _, hops = one_bundle({"first": trip(1, "AB"), "later": trip(50, "BC")}, line("ABC"))
    assert hops[["outcome", "carrier"]].values.tolist() == [["courier", "first"], ["rsu", "later"]]


def test_it_uses_backhaul_without_waiting_for_a_vehicle():
    bundle, hops = one_bundle({"v": trip(1, "ABC")}, line("ABC"), backhaul="all")
    assert (list(hops.outcome), bundle.latency_s) == (["backhaul"] * 2, pytest.approx(0.16))


@pytest.mark.slow
def test_no_holder_gets_a_bundle_back_within_a_hop():
    trips = random_walks(grid(3), 0.8, 2000, seed=5)
    controller = controller_for(grid(3), trips, 2000, policy="opportunistic", source="A2", destination="C0", warmup=300)
    log, senders = TransferLog(controller.routers[0]), defaultdict(list)
    assert drive(controller, events_of(trips), 2000).summary["policies"]["opportunistic"]["delivered"] > 70
    for transfer in log.transfers:
        if transfer.completed:
            hops_before = sum(hop.end_s < transfer.end_s for hop in transfer.copy.state.hops)
            senders[transfer.copy.bundle, hops_before].append(transfer.sender)
    assert all(len(set(holders)) == len(holders) for holders in senders.values())


@pytest.mark.parametrize("known_s", [25, 45, 70, np.inf])
def test_the_expected_best_offer_matches_monte_carlo(known_s):
    links, draw = [Onward(0.05, 20, 10), Onward(0.2, 30, 20)], np.random.default_rng(1)
    offers = [link.dwell_s + link.beyond_s + draw.exponential(1 / link.rate_per_s, 200_000) for link in links]
    assert best_offer_s(known_s, links) == pytest.approx(np.minimum(known_s, np.min(offers, axis=0)).mean(), rel=2e-3)


def busy_line(**options):
    """A bundle every 2 s, and a vehicle every 5 s."""
    trips = {str(n): trip(5.0 * n, "ABC") for n in range(120)}
    return simulate(line("ABC"), trips, 600, source="A", destination="C", interval=2, warmup=100, **options)


def test_what_the_backhaul_cannot_carry_goes_by_vehicle():
    results = busy_line(policy="opportunistic", backhaul="all", backhaul_rate=0.4)  # it carries every other bundle
    assert (results.bundles.status == "delivered").sum() >= 240
    assert {"backhaul", "courier"} <= set(results.hops.outcome)


def test_an_overloaded_backhaul_keeps_delivering_and_is_called_saturated():
    slow = {
        "backhaul": "all",
        "backhaul_rate": 0.2,
        "interval": 2,
    }  # B takes 4 s to receive a bundle, and 4 s to send it
    results = simulate(line("ABC"), {}, 400, source="A", destination="C", policy="opportunistic", **slow)
    assert (results.bundles.status == "delivered").sum() == pytest.approx(400 / (2 * 4), abs=1)
    assert results.summary["policies"]["opportunistic"]["saturated"]


def test_small_buffers_lose_nothing_where_the_vehicles_have_room_between_them():
    trips = {str(n): trip(30.0 * (n // 3) + n % 3, "ABC") for n in range(60)}  # three together, every 30 s
    options = {"source": "A", "destination": "C", "interval": 7, "warmup": 100, "buffer": 200}
    results = simulate(line("ABC"), trips, 590, policy="opportunistic", **options)
    assert set(results.bundles.status) == {"delivered", "in_flight"}
