"""Queues: many bundles at once, and radios that are busy."""

import pytest

import sumo_v2x
from tests.support.invariants import check_books
from tests.support.made_up import line, simulate, trip


def test_opportunistic_gives_a_whole_queue_to_the_one_vehicle_that_comes():
    options = {"source": "A", "destination": "B", "interval": 1, "policy": "opportunistic"}
    bundles = simulate(line("AB"), {"v": trip(40, "AB")}, 90, **options).bundles
    assert set(bundles.status[:50]) == {"delivered"}


@pytest.mark.parametrize("policy", ["global", "opportunistic"])
def test_downloads_do_not_starve_a_last_upload(policy):
    """B is busy loading a vehicle for A just when the courier from A must upload or lose its bundle."""
    flows = [
        {"source": "A", "destination": "C", "interval": 1000, "size": 1000},
        {"source": "B", "destination": "C", "interval": 3, "size": 1000},
    ]
    trips = {"courier": trip(1, "AB"), **{f"taker{n}": trip(37.9 + n / 100, "BC", dwell_s=60) for n in range(3)}}
    bundles = simulate(line("ABC"), trips, 60, flows=flows, policy=policy, discovery=20, decode_error=0.99).bundles
    assert "lost" not in set(bundles.status)


def test_a_vehicle_that_passes_no_other_rsu_uploads_first():
    trips = {"goes on": trip(30, "ABC"), "ends": trip(30.5, "AB")}
    results = simulate(line("ABC"), trips, 90, source="A", destination="B", interval=0.3, policy="spr")
    done = results.bundles.dropna(subset="delivered_s").merge(results.hops, on="bundle")
    last_s = done.groupby("carrier").delivered_s.max()
    assert last_s["ends"] < last_s["goes on"] and set(results.bundles.status) == {"delivered", "in_flight"}


@pytest.mark.parametrize(
    ("load", "most"), [({"interval": 1, "duration": 900}, 0.7), ({"interval": 5, "penetration": 0.1}, 0.8)]
)
@pytest.mark.slow
def test_opportunistic_stays_ahead_under_load_and_in_thin_traffic(tmp_path, load, most):
    results = sumo_v2x.run("paper", alpha=0, policy="global,opportunistic", out=tmp_path, report=False, **load)
    check_books(results)
    planned, ours = results.summary["policies"].values()
    assert ours["delivered"] >= 0.99 * planned["delivered"] and ours["lost"] == 0
    assert ours["latency_s"]["mean"] < most * planned["latency_s"]["mean"]
