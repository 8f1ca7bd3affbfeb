"""Saturation, on a line whose capacity is known: a transfer takes 4 s, and an RSU makes one at a time."""

import random

import pytest

import sumo_v2x
from tests.support.made_up import drive, events_of, line, moving_controller, trip

ROUTERS = "global,opportunistic,epidemic,spray-and-wait,geopps"
SLOW = {"size": 1, "v2i_rate": 0.002, "v2v_rate": 0.002}
FAST = {"size": 1, "v2i_rate": 1, "v2v_rate": 1}
REACHES = [{}, {"range": 100}, {"range": 100, "interference": True}]


def figures(trips, duration_s, names="ABC", policy=ROUTERS, **options):
    options = {"source": names[0], "destination": names[-1], "policy": policy} | options
    controller = moving_controller(line(names), trips, duration_s, **options)
    return drive(controller, events_of(trips), duration_s).summary["policies"]


def saturated(*arguments, **options):
    return {name for name, own in figures(*arguments, **options).items() if own["saturated"]}


def steady(duration_s, headway_s=10, names="ABC"):
    return {f"v{start_s}": trip(start_s + 0.5, names) for start_s in range(0, duration_s, headway_s)}


@pytest.mark.parametrize("reach", REACHES, ids=str)
@pytest.mark.parametrize("seed", [1, 2])
def test_twice_the_sources_rate_saturates_every_router_and_a_fiftieth_none(reach, seed):
    trips = {f"v{start_s}": trip(start_s + 0.5, "ABC") for start_s in random.Random(seed).sample(range(500), 50)}
    assert saturated(trips, 500, interval=2, **SLOW, **reach) == set(ROUTERS.split(","))
    assert not saturated(trips, 500, interval=8, **SLOW | {"size": 0.04}, **reach)


@pytest.mark.parametrize("cap", [{"buffer": 5}, {"ttl": 120}], ids=str)
def test_a_backlog_that_is_dropped_still_counts(cap):
    assert saturated(steady(500), 500, interval=2, **SLOW, **cap) == set(ROUTERS.split(","))
    assert not saturated(steady(500), 500, interval=10, **FAST, **cap)


def test_buffers_too_small_for_the_traffic_saturate_idle_radios():
    found = figures(steady(600, 40), 600, policy="geopps", interval=2, buffer=2, **FAST)["geopps"]
    assert found["saturated"] and found["radio_load"] < 0.05


@pytest.mark.parametrize("ttl_s", [None, 500])
def test_rare_vehicles_saturate_a_radio_that_is_mostly_idle(ttl_s):
    """Each takes 5 bundles at most, and 10 are made until the next."""
    found = figures(steady(2000, 100), 2000, policy="opportunistic,geopps", interval=10, ttl=ttl_s, **SLOW)
    assert all(own["saturated"] and own["radio_load"] < 1 for own in found.values())


@pytest.mark.parametrize("reach", REACHES[:2], ids=str)
def test_slow_backhaul_saturates(reach):
    wired = {"policy": "opportunistic,epidemic,first-contact", "backhaul": "all", "backhaul_rate": 0.2, **reach}
    assert len(saturated({}, 400, interval=2, **wired)) == 3  # B needs 8 s for each bundle
    assert not saturated({}, 400, interval=20, **wired)


@pytest.mark.parametrize("duration_s", [130, 200, 270, 340, 480, 620])
def test_a_red_light_does_not(duration_s):
    platoons = {f"v{start_s}": trip(start_s + 0.5, "ABC") for start_s in range(0, 700, 5) if start_s % 120 < 45}
    rates = {"size": 1, "v2i_rate": 0.04, "v2v_rate": 0.04}
    assert not saturated(platoons, duration_s, policy="global,opportunistic,geopps", interval=1, **rates)


@pytest.mark.parametrize("duration_s", [100, 260, 400])
def test_long_journeys_that_are_filling_the_road_do_not(duration_s):
    names = "ABCDEFGHIJKL"
    found = figures(steady(400, names=names), duration_s, names, "global,geopps", interval=10, **SLOW)
    assert all(own["delivered"] < 0.6 * own["created"] and not own["saturated"] for own in found.values())


def test_a_poor_router_or_a_missing_route_does_not():
    class Picky(sumo_v2x.Router):
        def choose(self, copy, neighbours):
            if copy.bundle.destination in neighbours:
                return copy.bundle.destination
            return neighbours[0] if copy.node.is_rsu and copy.bundle.number % 5 == 0 else None

    found = figures(steady(600), 600, policy=[Picky], interval=2, **FAST)["Picky"]
    assert 0 < found["delivered"] < 0.25 * found["created"] and not found["saturated"]
    assert not saturated(steady(300, names="AB"), 300, interval=10, buffer=2, **FAST)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("range_m", "interval_s", "wanted"),
    [("320,170", 4, True), ("320,170", 40, False), (None, 3.25, True), (None, 4, False)],
)
def test_radios_that_share_a_channel_saturate_below_their_rate(tmp_path, range_m, interval_s, wanted):
    options = {"radio": "80211p", "vehicle_classes": "bus", "policy": "geopps", "duration": 1000, "report": False}
    results = sumo_v2x.run(range=range_m, interval=interval_s, out=tmp_path, **options)
    own = results.summary["policies"]["geopps"]
    assert own["offered_gbps"] < 0.5 * results.summary["link_rates_gbps"]["v2i"]
    assert own["saturated"] == ("The network is saturated" in str(results)) == wanted
