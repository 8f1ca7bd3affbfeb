"""Figures that are known by hand, on a road S-A-B-C-T with junctions 500 m apart."""

import random
from itertools import pairwise

import pytest
import traci

import sumo_v2x
from sumo_v2x.traffic.sumo.command import sumo_home
from tests.support.cities import CAR, make_city, sumo_tool

pytestmark = pytest.mark.slow

ROADS = ["SA", "AB", "BC", "CT"]
CARS = '<flow id="f" route="r" departSpeed="max" end="3600" period="{}"/>'
ENDS = {"rsus": "A,B,C", "source": "A", "destination": "C", "policy": "opportunistic"}


def road(folder, demand=None, speed=10, two_way=False, additional=""):
    """By default a car every 10 s at 10 m/s: each link has a λ of 0.1, and a dwell and a gap of 25 s."""
    nodes = "".join(f'<node id="{name}" x="{500 * number}" y="0"/>' for number, name in enumerate("SABCT"))
    pairs = [*pairwise("SABCT"), *(pairwise("TCBAS") if two_way else ())]
    edges = "".join(f'<edge id="{a}{b}" from="{a}" to="{b}" speed="{speed}"/>' for a, b in pairs)
    files = {
        "nod.xml": f"<nodes>{nodes}</nodes>",
        "edg.xml": f"<edges>{edges}</edges>",
        "add.xml": f"<additional>{additional}</additional>",
        "rou.xml": f'<routes>{CAR}<route id="r" edges="{" ".join(ROADS)}"/>{demand or CARS.format(10)}</routes>',
        "road.sumocfg": '<configuration><net-file value="net.xml"/><route-files value="rou.xml"/>'
        '<additional-files value="add.xml"/><end value="1200"/></configuration>',
    }
    for name, text in files.items():
        (folder / name).write_text(text)
    plain = ("-n", folder / "nod.xml", "-e", folder / "edg.xml")
    sumo_tool("netconvert", *plain, "--no-turnarounds", "--opposites.guess", "-o", folder / "net.xml")
    return folder / "road.sumocfg"


def calibrated(config, **options):
    return sumo_v2x.calibrate(config, rsus="A,B,C", out=config.parent / "out", report=False, **options)


def figures(results, column):
    return list(results.rates.query("rsu < next_rsu")[column])


@pytest.fixture(autouse=True)
def no_plot(monkeypatch):
    monkeypatch.setattr("sumo_v2x.api.calibrating._draw", lambda *_: None)


@pytest.fixture(params=["libsumo", "traci"])
def host(request, tmp_path):
    api = traci if request.param == "traci" else pytest.importorskip("libsumo")

    def start(*options):
        api.start([str(sumo_home() / "bin" / "sumo"), "-c", str(road(tmp_path)), "--no-step-log", *options])
        return api

    yield start
    api.close()


def test_a_sign_raises_the_limit(tmp_path):
    lanes = " ".join(f"{name}_0" for name in ROADS)
    sign = f'<variableSpeedSign id="v" lanes="{lanes}"><step time="0" speed="12"/></variableSpeedSign>'
    results = calibrated(road(tmp_path, additional=sign), sumo_args=["--no-internal-links"])
    assert figures(results, "dwell_s") + figures(results, "gap_s") == pytest.approx([250 / 12] * 4, abs=0.01)


def test_cars_overtake_on_the_oncoming_lane(tmp_path):
    bikes = '<vType id="bike" vClass="bicycle" maxSpeed="5" sigma="0" speedDev="0"/>'
    bikes += '<flow id="b" type="bike" route="r" end="1200" period="41" departSpeed="max"/>'
    results = calibrated(road(tmp_path, bikes + CARS.format(20), speed=14, two_way=True))
    assert figures(results, "dwell_s") + figures(results, "gap_s") == pytest.approx([18.7, 19.0, 18.0, 18.1], abs=0.1)


def test_a_run_says_when_it_left_a_vehicle_unread_for_too_long(tmp_path, monkeypatch):
    monkeypatch.setattr("sumo_v2x.traffic.skipping.steps_short_of", lambda *_: 45)
    results = calibrated(road(tmp_path))
    assert "At 47 s a vehicle proved" in str(results.summary["caveats"])
    assert figures(results, "dwell_s") == pytest.approx([25, 25], abs=0.01)


def test_a_host_sets_three_times_the_limit(host):
    sumo = host()
    with sumo_v2x.attach(sumo, **ENDS, warmup=100) as v2x:
        for _ in range(400):
            sumo.simulationStep()
            for vehicle in sumo.simulation.getDepartedIDList():
                sumo.vehicle.setSpeedMode(vehicle, 96)
                sumo.vehicle.setSpeed(vehicle, 30)
    results = v2x.results()
    assert figures(results, "dwell_s") + figures(results, "gap_s") == pytest.approx([250 / 30] * 4, abs=0.01)
    assert set(results.bundles.query("created_s < 330").status) == {"delivered"}


def test_a_mesoscopic_host_must_interpolate_positions(host):
    with pytest.raises(sumo_v2x.InputError, match="--meso-interpolate-pos"):
        sumo_v2x.attach(host("--mesosim"), **ENDS)


def test_a_mesoscopic_host_delivers(host):
    sumo = host("--mesosim", "--meso-interpolate-pos")
    with sumo_v2x.attach(sumo, **ENDS, warmup=100) as v2x:
        for _ in range(400):
            sumo.simulationStep()
    assert (v2x.results().bundles.query("created_s < 330").latency_s < 60).all()


def test_a_mesoscopic_run_that_is_told_not_to_interpolate_says_so(tmp_path):
    options = ["--mesosim", "--meso-interpolate-pos", "false"]
    results = sumo_v2x.run(
        road(tmp_path), **ENDS, duration=60, warmup=0, sumo_args=options, out=tmp_path / "out", report=False
    )
    assert "--meso-interpolate-pos" in str(results.summary["caveats"])


def test_a_mesoscopic_grid_loses_no_bundle(tmp_path):
    gates = [(f"{side}{n}", f"{column}{n}") for n in range(3) for side, column in (("left", "A"), ("right", "C"))]
    gates += [(f"{side}{n}", f"{'ABC'[n]}{row}") for n in range(3) for side, row in (("bottom", 0), ("top", 2))]
    demand, draw = '<vType id="t" speedFactor="normc(1.4,0.15,1,2)"/>', random.Random(1)
    for number in range(330):
        (outside, first), (beyond, last) = draw.sample(gates, 2)
        demand += f'<trip id="{number}" type="t" depart="{3 * number}" from="{outside}{first}" to="{last}{beyond}"/>'
    config = make_city(tmp_path, demand, "--grid.attach-length", 300, length=400, options={"mesosim": "true"})
    names = [f"{column}{row}" for column in "ABC" for row in "012"]
    options = {"source": "A2", "destination": "C0", "policy": "opportunistic", "warmup": 100, "duration": 1000}
    status = sumo_v2x.run(config, rsus=names, **options, out=tmp_path / "out", report=False).bundles.status
    assert "lost" not in set(status) and (status == "delivered").sum() > 25


@pytest.mark.parametrize(("state_s", "with_target"), [(200, False), (300, False), (310, True), (900, False)])
def test_time_that_a_reload_skips_or_repeats_counts_for_nothing(host, tmp_path, state_s, with_target):
    sumo, state = host(), tmp_path / "state.xml"
    saving = ("--save-state.times", state_s, "--save-state.files", state)
    sumo_tool("sumo", "-c", tmp_path / "road.sumocfg", "--end", state_s + 1, *saving)
    with sumo_v2x.attach(sumo, **ENDS, warmup=200, interval=20) as v2x:
        for step in range(600):
            if step == 300:
                sumo.simulation.loadState(str(state))
            sumo.simulationStep(sumo.simulation.getTime() + 1 if with_target else 0.0)
    results = v2x.results()
    assert results.summary["end_s"] == 600 and len(results.bundles) == 20
    assert figures(results, "count") == [40, 40]
    assert "reloaded the simulation 1 times" in str(results.summary["caveats"])
