"""`rsu:any` as an end and `--rsus none`, on a straight road.

The car v sets out from S at 0 s at 10 m/s. It is within 125 m of A from 37 to 62 s, of B from 87 to 112 s, and of C
from 137 to 162 s. A bundle takes 2 s between a vehicle and an RSU.
"""

import math

import pytest
import traci

import sumo_v2x
from sumo_v2x.routing.registry import BUILT_IN
from sumo_v2x.traffic.sumo.command import sumo_home
from tests.support.straight_road import scenario, straight_road
from tests.support.town import make_town

pytestmark = pytest.mark.slow

CAR = '<vehicle id="{}" type="car" route="r" depart="{}" departSpeed="max"/>'
USUAL = {"rsus": "A,B,C", "size": 1, "v2i_rate": 0.004, "v2v_rate": 0.008, "report": False}
RADIOS = [{}, {"range": 125}]


@pytest.fixture(scope="module")
def road(tmp_path_factory):
    folder = tmp_path_factory.mktemp("road")
    return scenario(folder, straight_road(folder), CAR.format("v", 0), end_s=220)


@pytest.fixture(scope="module")
def town(tmp_path_factory):
    return make_town(tmp_path_factory.mktemp("town"))


@pytest.mark.parametrize("radio", RADIOS)
@pytest.mark.parametrize("ends", [("vehicle:v", "rsu:any"), ("RSU:Any", "vehicle:v")])
def test_every_policy_uses_the_first_rsu_that_there_is_time_for(road, tmp_path, radio, ends):
    """Bundles are made at 12.5 s, at 62.5 s with too little of A's cell left, at 112.5 s likewise, and at 162.5 s."""
    options = {"source": ends[0], "destination": ends[1], "warmup": 12.5, "interval": 50, "policy": BUILT_IN}
    results = sumo_v2x.run(road, out=tmp_path, **USUAL | radio | options | {"report": not radio})
    for policy, bundles in sumo_v2x.load(tmp_path).bundles.groupby("policy"):
        assert bundles.rsu.fillna("").tolist() == ["A", "B", "C", ""], policy
        assert set(zip(bundles.source, bundles.destination, strict=True)) == {(ends[0].lower(), ends[1])}
        assert bundles.delivered_s.tolist() == pytest.approx([40, 90, 140, math.nan], abs=0.5, nan_ok=True), policy
        assert bundles.oracle_latency_s.tolist() == pytest.approx(bundles.latency_s.tolist(), abs=0.3, nan_ok=True)
    assert results.summary["complete"]


@pytest.mark.parametrize("radio", [{}, {"range": 60, "backhaul": "all"}, {"v2v_rate": 0.001}])
@pytest.mark.parametrize("end", ["source", "destination"])
def test_the_oracle_is_the_least_of_its_runs_with_each_rsu_alone(town, tmp_path, radio, end):
    def oracle_s(rsu):
        options = {"source": "vehicle:any", "destination": "vehicle:any", end: rsu, "policy": "first-contact"}
        options |= {"rsus": "A2,B1,C0", "cell_radius": 50, "duration": 150, "warmup": 20, "interval": 3, "force": True}
        return sumo_v2x.run(town.recorded, out=tmp_path, **USUAL | radio | options).bundles.oracle_latency_s

    each_s = [oracle_s(rsu).fillna(math.inf) for rsu in ("A2", "B1", "C0")]
    least_s = list(map(min, *each_s))
    assert oracle_s("rsu:any").fillna(math.inf).tolist() == pytest.approx(least_s)
    assert all(alone_s.tolist() != least_s for alone_s in each_s)


class Greedy(sumo_v2x.Router):
    """It knows of one destination only."""

    def is_better(self, neighbour, holder, destination):
        assert destination is self.rsu(destination.name)
        return math.dist(neighbour.position, destination.position) < math.dist(holder.position, destination.position)

    def choose(self, copy, neighbours):
        return neighbours[0]


def test_a_bundle_that_is_made_just_past_an_rsu_is_passed_back(tmp_path):
    """At 66 s v is 155 m past A. w, 100 m behind, is still in A's range, and u is 100 m ahead."""
    ahead = '<vehicle id="u" type="car" route="r" depart="0" departPos="105" departSpeed="max"/>'
    road = scenario(tmp_path, straight_road(tmp_path), ahead + CAR.format("v", 0) + CAR.format("w", 10), end_s=120)
    options = {"source": "vehicle:v", "destination": "rsu:any", "warmup": 66, "interval": 1000, "range": 125}
    results = sumo_v2x.run(road, out=tmp_path / "out", policy=[Greedy, "prophet"], **USUAL | options)
    assert results.transfers.receiver.tolist() == ["w", "A"] * 2
    assert results.bundles.oracle_latency_s.tolist() == pytest.approx([1 + 2] * 2)
    assert results.bundles.latency_s[0] == pytest.approx(1 + 2)


def test_geopps_looks_beyond_the_rsu_that_was_nearest(tmp_path):
    """At 72 s v is 215 m past A and 285 m short of B. Only u, 100 m ahead, can help."""
    ahead = '<vehicle id="u" type="car" route="r" depart="0" departPos="105" departSpeed="max"/>'
    road = scenario(tmp_path, straight_road(tmp_path), ahead + CAR.format("v", 0), end_s=120)
    options = {"source": "vehicle:v", "destination": "rsu:any", "warmup": 72, "interval": 1000, "range": 125}
    results = sumo_v2x.run(road, out=tmp_path / "out", policy=[Greedy, "geopps"], **USUAL | options)
    assert results.bundles.rsu.tolist() == ["B", "B"]
    assert results.bundles.delivered_s.tolist() == pytest.approx([90, 80], abs=0.5)


def test_a_host_sends_to_any_rsu_and_from_it(road):
    traci.start([str(sumo_home() / "bin" / "sumo"), "-c", str(road), "--no-step-log"])
    try:
        told = []
        options = {name: value for name, value in USUAL.items() if name != "report"}
        plugin = sumo_v2x.attach(traci, policy="global", on_delivery=told.append, **options)
        for time_s, ends in ((20, ("vehicle:v", "rsu:any")), (70, ("rsu:any", "vehicle:v")), (120, None)):
            while traci.simulation.getTime() < time_s:
                traci.simulationStep()
            if ends:
                plugin.send(*ends)
    finally:
        traci.close()
    assert [(bundle.rsu, round(bundle.delivered_s)) for bundle in told] == [("A", 40), ("B", 90)]


def test_vehicles_alone_pass_a_bundle_down_the_road(tmp_path):
    """Three cars drive 100 m apart, and a bundle takes 1 s from one to the next."""
    demand = "".join(CAR.format(name, 10 * place) for place, name in enumerate("uvw"))
    road = scenario(tmp_path, straight_road(tmp_path), demand, end_s=100)
    options = {"rsus": "None", "range": 125, "source": "vehicle:w", "destination": "vehicle:u", "warmup": 30}
    policy = "baselines,epidemic-ack,maxprop"
    results = sumo_v2x.run(road, out=tmp_path / "out", policy=policy, **USUAL | options | {"report": True})
    stored = sumo_v2x.load(tmp_path / "out")
    assert stored.rsus.empty and len(stored.bundles) == 4 * 7
    assert stored.bundles.oracle_latency_s.tolist() == pytest.approx([2] * 28)
    assert stored.bundles.latency_s.tolist() == pytest.approx([2] * 28, abs=1)
    assert "RSU" not in " ".join(results.summary["caveats"])


@pytest.mark.parametrize(
    ("options", "said"),
    [
        ({"source": "A", "destination": "rsu:any"}, "would be there already"),
        ({"source": "rsu:any", "destination": "rsu:any"}, "would be there already"),
        ({"rsus": "none", "policy": "epidemic"}, "Use --range"),
        ({"rsus": "none", "range": 100, "policy": "epidemic,spr,joint"}, "no route for spr, joint,"),
        ({"rsus": "none", "range": 100, "policy": "epidemic", "source": "A"}, "'A' is no vehicle"),
        ({"rsus": "none", "range": 100, "policy": "epidemic", "destination": "rsu:any"}, "'rsu:any' is no vehicle"),
    ],
)
def test_what_cannot_work_is_refused(road, tmp_path, options, said):
    with pytest.raises(sumo_v2x.InputError, match=said):
        sumo_v2x.run(road, out=tmp_path / "out", warmup=10, **USUAL | options)
    assert not (tmp_path / "out").exists()
