"""A live calibration's counts against SUMO's own vehroute output, read here without any of the package's code."""

import random
from collections import Counter
from functools import reduce
from itertools import pairwise
from operator import and_, or_
from pathlib import Path
from xml.etree import ElementTree

import pytest
import sumolib

import sumo_v2x
from sumo_v2x.traffic.sumo.command import sumo_home

pytestmark = pytest.mark.slow

BRUNSWICK = sumo_home() / "tools" / "game" / "bs3d" / "bs.net.xml"
CITIES = Path(__file__).resolve().parents[3] / "shared" / "scenarios"
# Noise on the travel times makes every new search a possible change of mind.
FICKLE = ["--device.rerouting.probability", "1", "--weights.random-factor", "10", "--weights.random-factor.dynamic"]
REROUTING = [*FICKLE, "--device.rerouting.period", "30"]
NOTICED_WITHIN_S = 30  # a new route is seen at the vehicle's next poll


@pytest.fixture(autouse=True)
def no_plot(monkeypatch):
    monkeypatch.setattr("sumo_v2x.api.calibrating._draw", lambda *_: None)


def calibrated(config, folder, extra, **options):
    output = ["--vehroute-output", str(folder / "routes.xml"), "--vehroute-output.exit-times"]
    arguments = [*output, "--vehroute-output.write-unfinished", *extra]
    return sumo_v2x.calibrate(config, out=folder / "out", warmup=0, report=False, sumo_args=arguments, **options)


def sumo_counts(routes, net, rsus, end_s, ignored_types=()):
    """For each link, the vehicles that must be counted and those that may be. Only vehicles under way can differ."""
    owner = {junction: row.rsu for row in rsus.itertuples() for junction in row.junctions.split()}
    ends = {edge.get("id"): (edge.get("from"), edge.get("to")) for edge in ElementTree.parse(net).iter("edge")}

    def links(route, driven):
        edges = route.get("edges").split()
        junctions = [ends[edges[0]][0], *(ends[edge][1] for edge in edges)]
        cells = [(owner[junction], index <= driven) for index, junction in enumerate(junctions) if junction in owner]
        steps = [((rsu, other), passed) for (rsu, passed), (other, _) in pairwise(cells) if rsu != other]
        begun = [link for link, passed in steps if passed]
        # A cell begins before its junction, so the link of the next junction may be counted already.
        return Counter(begun), Counter(link for link, _ in steps[: len(begun) + 1])

    must, may = Counter(), Counter()
    for vehicle in ElementTree.parse(routes).iter("vehicle"):
        if vehicle.get("type") in ignored_types:
            continue
        *earlier, last = vehicle.iter("route")
        driven = sum(time != "-1" for time in last.get("exitTimes").split())
        fresh = [route for route in earlier if float(route.get("replacedAtTime")) > end_s - NOTICED_WITHIN_S]
        plans = [last] if vehicle.get("arrival") else [last, *fresh]
        begun, possible = zip(*(links(route, driven) for route in plans), strict=True)
        must += reduce(and_, begun)
        may += reduce(or_, possible)
    return must, may


def live_counts(results):
    return Counter({(row.rsu, row.next_rsu): row.count for row in results.rates.itertuples() if row.count})


def rerouted_under_way(routes):
    vehicles = ElementTree.parse(routes).iter("vehicle")
    return sum(any(route.get("replacedOnEdge") for route in vehicle.iter("route")) for vehicle in vehicles)


@pytest.fixture(scope="module")
def brunswick(tmp_path_factory):
    """300 trips across a part of Brunswick, all of which end before the run does."""
    folder, net, draw = tmp_path_factory.mktemp("brunswick"), sumolib.net.readNet(str(BRUNSWICK)), random.Random(1)
    roads = [edge for edge in net.getEdges() if edge.allows("passenger") and edge.getLength() > 30]
    trips = []
    while len(trips) < 300:
        start, end = draw.sample(roads, 2)
        if net.getShortestPath(start, end, vClass="passenger")[0]:
            ends = f'from="{start.getID()}" to="{end.getID()}"'
            trips.append(f'<trip id="{len(trips)}" depart="{2 * len(trips)}" {ends}/>')
    (folder / "trips.xml").write_text(f"<routes>{''.join(trips)}</routes>")
    # This network is from a game, and its signals jam the traffic without a player.
    options = f'<net-file value="{BRUNSWICK}"/><route-files value="trips.xml"/><end value="1500"/>'
    options += '<tls.all-off value="true"/>'
    (folder / "brunswick.sumocfg").write_text(f"<configuration>{options}</configuration>")
    return folder / "brunswick.sumocfg"


@pytest.mark.parametrize("rerouting", [[], REROUTING], ids=["fixed", "rerouted"])
@pytest.mark.parametrize("model", [[], ["--mesosim"]], ids=["micro", "meso"])
def test_counts_equal_sumos_when_every_trip_has_ended(brunswick, tmp_path, model, rerouting):
    check_exactly(brunswick, tmp_path, model, rerouting)


def test_counts_equal_sumos_when_routes_change_faster_than_vehicles_are_polled(brunswick, tmp_path):
    check_exactly(brunswick, tmp_path, ["--mesosim"], [*FICKLE, "--device.rerouting.period", "2"])


def check_exactly(brunswick, tmp_path, model, rerouting):
    results = calibrated(brunswick, tmp_path, [*model, *rerouting])
    must, may = sumo_counts(tmp_path / "routes.xml", BRUNSWICK, results.rsus, results.summary["end_s"])
    assert must == may
    assert must.total() > 200
    assert (rerouted_under_way(tmp_path / "routes.xml") > 20) == bool(rerouting)
    assert live_counts(results) == must


@pytest.mark.parametrize("rerouting", [[], REROUTING], ids=["fixed", "rerouted"])
@pytest.mark.parametrize(
    ("config", "net", "rsus", "duration_s"),
    [
        ("bologna/run.sumocfg", "bologna/joined_buslanes.net.xml", "b4,a34,b15,a9,b0,a78,b9,a40,a12", 300),
        ("wildau/output_configuration.sumocfg", "wildau/Netzmodell2.net.xml", "auto:9", 450),
    ],
    ids=["bologna", "wildau"],
)
def test_counts_in_a_city_differ_only_by_vehicles_under_way(tmp_path, config, net, rsus, duration_s, rerouting):
    if not (CITIES / config).is_file():
        pytest.skip(f"needs DLR's scenario at {CITIES / config}")
    results = calibrated(CITIES / config, tmp_path, rerouting, rsus=rsus, duration=duration_s)
    end_s = results.summary["end_s"]
    must, may = sumo_counts(tmp_path / "routes.xml", CITIES / net, results.rsus, end_s, ignored_types=["pt_train"])
    assert must.total() > 200
    assert not rerouting or rerouted_under_way(tmp_path / "routes.xml") > 10
    assert must <= live_counts(results) <= may
