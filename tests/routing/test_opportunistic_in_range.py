"""`opportunistic` in range, mostly on the straight road, where the right way is plain to see."""

import pytest

import sumo_v2x
from tests.support.straight_road import cars, scenario, straight_road

pytestmark = pytest.mark.slow

CAR = '<vehicle id="{}" type="car" route="r" depart="{}" departSpeed="max"/>'
PARKED = (
    '<vehicle id="{0}" type="car" depart="0" departPos="{2}"><route edges="{1}"/>'
    '<stop edge="{1}" endPos="{2}" duration="2000" parking="true"/></vehicle>'
)


@pytest.fixture(scope="module")
def net(tmp_path_factory):
    return straight_road(tmp_path_factory.mktemp("road"))


def run(net, folder, demand, end_s, **options):
    usual = {"rsus": "A,B", "source": "A", "destination": "B", "size": 1, "policy": "opportunistic", "report": False}
    return sumo_v2x.run(scenario(folder, net, demand, end_s=end_s), out=folder / "out", **usual | options)


def test_a_parked_car_that_reaches_both_rsus_relays_every_bundle(net, tmp_path):
    bundles = run(net, tmp_path, PARKED.format("p", "AB", 250), 600, range=300).bundles
    assert list(bundles.status) == ["delivered"] * 15 and bundles.latency_s.max() < 1


def test_rsus_that_reach_each_other_need_no_vehicle(tmp_path):
    options = {"radio": "80211p", "vehicle_classes": "bus", "policy": "opportunistic", "report": False}
    results = sumo_v2x.run("paper", duration=600, out=tmp_path, **options)
    assert list(results.bundles.status) == ["delivered"] * 15


def test_the_only_car_is_not_let_go_in_the_hope_of_another(net, tmp_path):
    (tmp_path / "rsus.csv").write_text("rsu,x,y\nw,400,-5\ne,1620,-5\n")
    options = {"rsus": tmp_path / "rsus.csv", "source": "w", "destination": "e", "warmup": 0, "interval": 1000}
    bundles = run(net, tmp_path, CAR.format("v", 10), 250, range=50, **options).bundles
    assert bundles.latency_s[0] == pytest.approx(bundles.oracle_latency_s[0], abs=0.5)


def test_an_unbroken_chain_takes_as_long_as_the_oracle(net, tmp_path):
    options = {"rsus": "A,C", "destination": "C", "warmup": 220, "v2v_rate": 0.08, "v2i_rate": 0.08}
    bundles = run(net, tmp_path, cars(400, period_s=5), 400, range=125, **options).bundles
    assert bundles.oracle_latency_s.max() < 1.5 and (bundles.latency_s < 1.25 * bundles.oracle_latency_s).all()


def test_two_fast_links_are_preferred_to_one_slow_one(net, tmp_path):
    """The RSUs reach each other, slowly. From 100 s a car stands between them."""
    (tmp_path / "rsus.csv").write_text("rsu,x,y\nw,575,-5\ne,925,-5\n")
    options = {"rsus": tmp_path / "rsus.csv", "source": "w", "destination": "e", "warmup": 20, "radio": "80211p"}
    car = PARKED.format("p", "AB", 250).replace('depart="0"', 'depart="100"')
    results = run(net, tmp_path, car, 200, interval=100, **options)
    assert list(results.transfers.receiver) == ["e", "p", "e"]
    assert results.bundles.latency_s[1] < 0.7 * results.bundles.latency_s[0]


def test_a_bundle_goes_from_car_to_car_without_rsus(net, tmp_path):
    """The car v passes the one at 600 m, and is within 125 m of the one at 1,400 m from 127 s."""
    demand = PARKED.format("from", "AB", 100) + PARKED.format("to", "BC", 400) + CAR.format("v", 0)
    options = {"rsus": "none", "source": "vehicle:from", "destination": "vehicle:to", "warmup": 10, "interval": 1000}
    bundles = run(net, tmp_path, demand, 200, range=125, **options).bundles
    assert bundles.delivered_s[0] == pytest.approx(127, abs=1.5)


def test_senders_that_hear_each_other_take_turns(net, tmp_path):
    """Sharing the channel, both bundles would take as long as the second does."""
    (tmp_path / "rsus.csv").write_text("rsu,x,y\na,600,-5\nb,650,-5\nc,700,-5\nd,750,-5\n")
    flows = [{"source": "a", "destination": "b"}, {"source": "c", "destination": "d"}]
    options = {"rsus": tmp_path / "rsus.csv", "source": None, "destination": None, "flows": flows, "cell_radius": 20}
    bundles = run(net, tmp_path, cars(1), 30, warmup=10, radio="80211p", **options).bundles
    assert list(bundles.latency_s) == pytest.approx([1.6, 3.2], abs=0.1)


def test_a_queue_that_outlasts_the_time_to_live_sends_its_newest_bundles(net, tmp_path):
    """Two hops take 4 s, and a bundle comes every second. Sent in order, nearly all would expire half way."""
    options = {"warmup": 10, "interval": 1, "ttl": 20, "v2i_rate": 0.004}
    bundles = run(net, tmp_path, PARKED.format("p", "AB", 250), 130, range=300, **options).bundles
    assert (bundles.status == "delivered").sum() >= 27
