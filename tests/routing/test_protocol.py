"""The paper's protocol on traffic small enough to work out by hand. 100 MB take 0.137 s by V2I, 0.193 s by V2V."""

import math

import pytest

from sumo_v2x.delivery.rates import Rates
from sumo_v2x.traffic.events import Entered, Gone, Left, Parked, Rerouted
from tests.support.made_up import SteadyTraffic, events_of, graph, line, poisson_line, simulate, trip

V2I_S = 0.8 / 5.83
AB = line("AB")


def one_bundle(trips, cells=AB, **options):
    usual = {"source": "A", "destination": cells.names[-1], "interval": 1000, "discovery": 9, "model": "paper"}
    results = simulate(cells, trips, 110, **usual | {"decode_error": 0} | options)
    return results.bundles.iloc[0], results.hops


def test_a_courier_bound_for_the_next_cell_carries_on():
    bundle, hops = one_bundle({"007": trip(3, "AB", gap_s=5)})
    assert (bundle.status, bundle.pickup_s, bundle.transit_s, bundle.route) == ("delivered", 3, 25, "A B")
    assert bundle.latency_s == pytest.approx(28 + V2I_S)
    assert hops[["outcome", "courier", "carrier", "rate_gbps"]].values.tolist() == [["courier", "007", "007", 4.37]]
    assert (bundle.transfers, bundle.rsu_airtime_s) == (2, pytest.approx(2 * V2I_S))
    assert bundle.goodput_gbps == pytest.approx(0.8 / bundle.latency_s)


def test_a_candidate_is_one_that_enters_after_the_courier():
    bundle, hops = one_bundle({"early": trip(1, "AB"), "courier": trip(3, "A"), "later": trip(7, "AB")}, warmup=2)
    assert hops[["outcome", "courier", "carrier", "lag_s"]].values.tolist() == [["candidate", "courier", "later", 4]]
    assert bundle.transit_s == 24
    assert bundle.rate_gbps == pytest.approx((4.15 * (20 - 4.02) + 4.37 * (20 - 9)) / 20)


def test_the_rsu_hands_over_only_once_the_courier_has_left():
    bundle, hops = one_bundle({"courier": trip(3, "A"), "too late": trip(15, "AB"), "next": trip(30, "AB")})
    assert hops[["outcome", "carrier", "end_s"]].values.tolist() == [["rsu", "next", 50]]
    assert hops.stored_s[0] == pytest.approx(30 - 12)
    assert bundle.rate_gbps == pytest.approx((5.83 * 11 + 4.37 * 9) / (20 + 7 + 20))


def test_over_backhaul_the_next_rsu_acts_as_a_source():
    trips = {"courier": trip(3, "A"), "next": trip(30, "BC")}
    bundle, hops = one_bundle(trips, line("ABC"), backhaul=[("A", "B")])
    assert hops[["outcome", "start_s", "end_s"]].values.tolist() == [["backhaul", 3, 30], ["courier", 30, 50]]
    assert hops.rate_gbps[0] == pytest.approx((5.83 * 11 + 4.37 * 9) / 27)
    bundle, _ = one_bundle({"courier": trip(3, "A")}, backhaul="all", backhaul_rate=0.4)
    assert bundle.delivered_s == pytest.approx(23 + 2)


def test_a_courier_stops_searching_in_time_to_upload():
    bundle, hops = one_bundle({"courier": trip(3, "A", dwell_s=8), "next": trip(30, "AB")}, size=2000)
    assert (bundle.status, hops.outcome[0]) == ("delivered", "rsu")


def test_couriers_that_leave_together_all_have_time_to_upload():
    trips = {str(n): trip(3 + 4 * n, "A", dwell_s=24 - 4 * n) for n in range(4)} | {"next": trip(50, "AB")}
    options = {"source": "A", "destination": "B", "interval": 4, "discovery": 30, "model": "paper", "size": 500}
    assert "lost" not in set(simulate(AB, trips, 60, **options).bundles.status)


def test_a_courier_held_at_a_light_keeps_searching():
    trips = {"courier": trip(3, "A", dwell_s=40), "later": trip(21, "AB")}
    _, hops = one_bundle(trips, discovery=20, traffic=SteadyTraffic(trips, headroom=4))
    assert hops.outcome[0] == "candidate"


@pytest.mark.slow
def test_trials_that_do_not_fit_or_are_not_decoded_find_nobody():
    trips = {"courier": trip(3, "A"), "later": trip(11, "AB"), "next": trip(30, "AB")}
    assert one_bundle(trips, trial=0.9)[1].outcome[0] == "candidate"
    assert one_bundle(trips, trial=1.1)[1].outcome[0] == "rsu"
    found = [one_bundle(trips, trial=0.4, decode_error=0.5, seed=seed)[1].outcome[0] for seed in range(150)]
    assert found.count("candidate") / 150 == pytest.approx(1 - 0.75**2, abs=0.12)


def test_custody_stays_with_the_sender_when_a_transfer_breaks():
    bundle, hops = one_bundle({"brief": trip(3, "AB", dwell_s=0.1), "next": trip(10, "AB")})
    assert (hops.courier[0], bundle.transfers) == ("next", 2)
    assert bundle.rsu_airtime_s == pytest.approx(0.1 + 2 * V2I_S)


def test_a_radio_serves_one_transfer_at_a_time():
    bundles = simulate(AB, {"v": trip(3, "AB")}, 60, source="A", destination="B", interval=1, ttl=30).bundles
    assert bundles.delivered_s[:3].tolist() == pytest.approx([23 + V2I_S, 23 + 2 * V2I_S, 23 + 3 * V2I_S])
    assert set(bundles.status[4:30]) == {"expired"}


def test_a_carrier_that_is_rerouted_leads_to_a_new_plan():
    cells = graph({"A": (0, 0), "B": (250, 0), "C": (0, 250), "D": (500, 0)}, ["AB", "BD", "AC", "CB"])
    trips = {"v": trip(3, "ACBD", gap_s=5), "other": trip(40, "AB")}
    events = [Entered(3, "v", "A", "B") if event == Entered(3, "v", "A", "C") else event for event in events_of(trips)]

    def rerouted_at(time_s):
        return one_bundle(trips, cells, events=sorted([*events, Rerouted(time_s, "v", "C")], key=lambda e: e[0]))

    bundle, hops = rerouted_at(25)  # between cells: it can only ride on
    assert (bundle.route, hops.planned_rsu[0]) == ("A C B D", "B")
    bundle, hops = rerouted_at(15)  # still in the cell: it uploads
    assert (hops.outcome[0], hops.carrier[0]) == ("rsu", "other")


@pytest.mark.parametrize(("enters_s", "outcome"), [(410, "candidate"), (440, "rsu")])
@pytest.mark.parametrize("free", "BC")
def test_a_waiting_bundle_takes_the_first_vehicle_on_either_of_two_equal_routes(free, enters_s, outcome):
    """Vehicles have driven both ways alike, but now only one comes. A fixed plan would miss it on one of the two."""
    cells = graph({"A": (0, 0), "B": (250, 0), "C": (0, 250), "D": (250, 250)}, ["AB", "BD", "AC", "CD"])
    trips = {f"{way}{n}": trip(30.0 * n + 1, f"A{way}D") for way in "BC" for n in range(12)}
    trips |= {"courier": trip(403, "A"), "only": trip(enters_s, f"A{free}D")}
    options = {"source": "A", "destination": "D", "interval": 1000, "warmup": 400, "alpha": 0}
    results = simulate(cells, trips, 500, policy="global,distributed,joint", **options)
    assert set(results.bundles.route) == {f"A {free} D"} and set(results.bundles.status) == {"delivered"}
    assert set(results.hops.outcome[results.hops.hop == 1]) == {outcome}
    fixed = simulate(cells, trips, 500, model="paper", **options).bundles
    assert (fixed.status[0] == "delivered") == (free == "B")


def test_a_bundle_is_lost_with_a_vehicle_that_vanishes():
    events = [Entered(3, "v", "A", "B"), Left(23, "v"), Gone(25, "v", "vehicle_removed")]
    bundle, _ = one_bundle({"v": trip(3, "AB")}, events=events)
    assert (bundle.status, bundle.reason) == ("lost", "vehicle_removed")


def test_a_carrier_that_parks_gives_the_bundle_up():
    trips = {"parks": trip(3, "AB", dwell_s=500), "next": trip(30, "AB")}
    _, hops = one_bundle(trips, events=sorted([*events_of(trips), Parked(10, "parks")], key=lambda e: e[0]))
    assert hops[["outcome", "carrier"]].values.tolist() == [["rsu", "next"]]


def test_a_changing_rate_is_integrated_and_a_candidate_out_of_reach_is_not_found(monkeypatch):
    def fading_gbps(rates, sender, receiver):
        """Half the V2I rate until 4 s, and no V2V at all."""
        return (sender.is_rsu or receiver.is_rsu) * 5.83 * (0.5 if sender._nodes.agenda.now_s < 3.99 else 1)

    monkeypatch.setattr(Rates, "steady_s", 0.1)
    monkeypatch.setattr(Rates, "wireless_gbps", fading_gbps)
    trips = {"courier": trip(3, "A"), "later": trip(7, "AB"), "next": trip(30, "AB")}
    bundle, hops = one_bundle(trips, size=5.83 * 125)  # one second at the full rate
    assert hops.outcome[0] == "rsu"
    assert bundle.rsu_airtime_s == pytest.approx(1.5 + 3)


@pytest.mark.parametrize(("entries_per_s", "t"), [(0.3, 9), (0.6, 3)])
@pytest.mark.slow
def test_poisson_traffic_gives_the_exact_poisson_values(entries_per_s, t):
    p, rate, duration_s = 1 / 3, entries_per_s / 3, 60_000
    trips = poisson_line("ABCD", entries_per_s, p, duration_s, seed=t)
    options = {"source": "A", "destination": "D", "discovery": t, "size": 0.1, "interval": 50, "warmup": 600}
    results = simulate(line("ABCD"), trips, duration_s, step_s=10, **options)
    beta, hops, done = math.exp(-rate * t), results.hops, results.bundles.dropna(subset="transit_s")
    for outcome, share in {"courier": p, "candidate": (1 - p) * (1 - beta), "rsu": (1 - p) * beta}.items():
        assert (hops.outcome == outcome).mean() == pytest.approx(
            share, abs=3 * math.sqrt(share * (1 - share) / len(hops))
        )
    transit_s = 3 * (20 + (1 - p) * (1 / rate - (t + 1 / rate) * beta + beta * (20 + 1 / rate)))
    assert done.transit_s.mean() == pytest.approx(transit_s, abs=3 * done.transit_s.sem())
    assert done.calibrated_transit_s.mean() == pytest.approx(transit_s, rel=0.015)


def test_parking_ends_the_dwell_of_the_hop_rate():
    trips = {"parks": trip(3, "AB", dwell_s=500), "next": trip(30, "AB")}
    bundle, _ = one_bundle(trips, events=sorted([*events_of(trips), Parked(15, "parks")], key=lambda e: e[0]))
    assert bundle.rate_gbps == pytest.approx((5.83 * 3 + 4.37 * 9) / 47)


def test_an_rsu_gives_a_vehicle_no_more_than_it_can_upload_again():
    trips = {"ends soon": trip(61, "A", dwell_s=10), **{str(n): trip(80.0 + 5 * n, "AB") for n in range(12)}}
    bundles = simulate(AB, trips, 200, source="A", destination="B", interval=1).bundles
    assert set(bundles.status[:100]) == {"delivered"}


def test_backhaul_is_not_used_toward_an_rsu_that_no_vehicle_passes():
    cells = graph({"A": (0, 0), "M": (100, 0), "R": (100, 200), "Z": (200, 0)}, ["AR", "RZ"])
    trips = {str(n): trip(5.0 * n, "ARZ") for n in range(100)}
    options = {"source": "A", "destination": "Z", "warmup": 200, "backhaul": [("A", "M"), ("M", "Z")]}
    bundles = simulate(cells, trips, 400, policy="spr,gpsr", **options).bundles
    assert set(bundles.query("created_s < 340").route) == {"A R Z"}
