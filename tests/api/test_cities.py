"""Scenarios as users bring them."""

import logging
import random

import pytest

import sumo_v2x
from tests.support.cities import BOLOGNA, contents, flows, make_city, shared_city
from tests.support.invariants import check_books

TRIPS = (("A1B1", "B1C1"), ("B0B1", "C1C2"), ("A0B0", "B1B2"), ("C1B1", "A1A0"), ("B2B1", "B0C0"))
CLOCK = {"begin": "7:00:00", "end": "7:12:00", "step-length": 0.5}
CITIES = {
    "no end time": (flows(*TRIPS, end=700), (), {}),
    "clock times and half steps": (flows(*TRIPS, begin="7:00:00", end="8:00:00"), (), {"options": CLOCK}),
    "left-hand and gzip": (flows(*TRIPS), ("--lefthand",), {"net": "city.net.xml.gz", "options": {"end": 700}}),
    "mesoscopic": (flows(*TRIPS), (), {"options": {"end": 700, "mesosim": "true"}}),
    "random ends": (flows(*TRIPS, extra='arrivalPos="random" departPos="random"'), (), {"options": {"end": 700}}),
    "trips": (
        "".join(
            f'<trip id="{n}" depart="{3 * n}" from="{TRIPS[n % 5][0]}" to="{TRIPS[n % 5][1]}"/>' for n in range(230)
        ),
        ("--default-junction-type", "traffic_light"),
        {"options": {"end": 700, "device.rerouting.probability": 1, "device.rerouting.period": 10}},
    ),
}


@pytest.mark.slow
@pytest.mark.parametrize("kind", CITIES)
def test_a_configuration_alone_is_enough(tmp_path, caplog, kind):
    demand, net_options, city = CITIES[kind]
    config = make_city(tmp_path / "città mia", demand, *net_options, **city)
    with caplog.at_level(logging.INFO, "sumo_v2x"):
        results = sumo_v2x.run(config, out=tmp_path / "out", report=False, policy="all", rsus="auto:5")
    check_books(results)
    assert len(results.rsus) == 5 and results.summary["settings"]["source"] in caplog.text
    assert results.summary["end_s"] == {"no end time": 3600, "clock times and half steps": 25920}.get(kind, 700)
    for figures in results.summary["policies"].values():
        assert figures["delivered"] >= 8 and figures["lost"] == 0


def test_the_scenario_s_outputs_go_to_the_run_s_folder_and_the_user_s_own_where_asked(tmp_path):
    options = {
        "end": 60,
        "additional-files": "more/a.xml",
        "tripinfo": "trips.xml",
        "log": "log.txt",
        "save-state.times": 10,
    }
    config = make_city(tmp_path / "city", flows(*TRIPS), options=options)
    (config.parent / "more").mkdir()
    (config.parent / "more" / "a.xml").write_text(
        '<additional><edgeData id="e" file="edges.xml"/><include href="b.xml"/></additional>'
    )
    (config.parent / "more" / "b.xml").write_text(
        '<additional><inductionLoop id="l" lane="A1B1_0" pos="5" file="../loop.xml"/></additional>'
    )
    before = contents(config.parent)
    sumo_v2x.run(config, out=tmp_path / "out", warmup=0, report=False, sumo_args=["--summary", tmp_path / "mine.xml"])
    assert contents(config.parent) == before and (tmp_path / "mine.xml").exists()
    written = {path.name for path in (tmp_path / "out" / "sumo").iterdir()}
    assert written >= {"trips.xml", "log.txt", "edges.xml", "loop.xml", "state_10.00.xml.gz"}


def test_ids_stay_text(tmp_path):
    config = make_city(tmp_path, flows(("A1B1", "B1C1")))
    (tmp_path / "rsus.csv").write_text('rsu,junction\n007,A1\n"=1+1 <é>",B1\nNA,C1\n', encoding="utf-8")
    options = {"rsus": tmp_path / "rsus.csv", "source": "007", "destination": "NA", "duration": 500}
    ran = sumo_v2x.run(config, out=tmp_path / "out", report=False, **options)
    assert '"\'=1+1 <é>"' in (ran.folder / "rates.csv").read_text(encoding="utf-8")
    assert sumo_v2x.load(ran.folder).bundles.route[0] == ran.bundles.route[0] == '007 "=1+1 <é>" NA'
    assert sumo_v2x.plan(ran.folder / "rates.csv", "007", "NA", policy="gpsr").route == ("007", "=1+1 <é>", "NA")


def test_bicycles_carry_data_only_when_asked(tmp_path):
    demand = '<vType id="bike" vClass="bicycle"/>' + flows(("A1B1", "B1C1"), extra='type="bike"')
    options = {"rsus": "A1,C1", "source": "A1", "destination": "C1", "duration": 600, "report": False}
    config = make_city(tmp_path, demand)
    without = sumo_v2x.run(config, out=tmp_path / "a", **options)
    assert without.rates["count"].sum() == 0 and "delivered nothing" in str(without)
    assert sumo_v2x.run(config, out=tmp_path / "b", vehicle_classes="bicycle", **options).summary["policies"]["global"][
        "delivered"
    ]


REAL_CITIES = pytest.mark.parametrize(
    ("path", "options"),
    [("bologna/run.sumocfg", BOLOGNA | {"duration": 3600}), ("wildau/output_configuration.sumocfg", {})],
)


@pytest.mark.slow
@REAL_CITIES
def test_opportunistic_forwarding_wins_in_a_real_city(tmp_path, path, options):
    config = shared_city(path)
    before = contents(config.parent)
    results = sumo_v2x.run(config, out=tmp_path, report=False, alpha=0, policy="global,opportunistic", **options)
    check_books(results)
    assert contents(config.parent) == before
    planned, opportunistic = results.summary["policies"].values()
    assert opportunistic["delivered"] >= planned["delivered"] > 100
    assert opportunistic["latency_s"]["mean"] <= 0.75 * planned["latency_s"]["mean"]


@pytest.mark.slow
@REAL_CITIES
def test_the_calibrated_model_predicts_a_real_city(tmp_path, path, options):
    for figures in sumo_v2x.run(shared_city(path), out=tmp_path, **options).summary["policies"].values():
        assert figures["calibrated_transit_s"] == pytest.approx(figures["transit_s"]["mean"], rel=0.15)


@pytest.mark.slow
@pytest.mark.parametrize(("ending", "link"), [('arrivalPos="random"', "mean"), ("", "geometric")])
def test_trips_that_end_among_the_rsus_lose_no_bundles(tmp_path, ending, link):
    draw, names = random.Random(1), [f"{column}{row}" for column in "ABC" for row in range(3)]
    roads = [a + b for a in names for b in names if abs(ord(a[0]) - ord(b[0])) + abs(int(a[1]) - int(b[1])) == 1]
    trips = "".join(
        '<trip id="{}" depart="{}" from="{}" to="{}" {}/>'.format(n, 2 * n, *draw.sample(roads, 2), ending)
        for n in range(900)
    )
    options = {"rsus": names, "source": "A2", "destination": "C0", "duration": 1800, "link": link, "report": False}
    results = sumo_v2x.run(make_city(tmp_path, trips), out=tmp_path / "out", policy="global,opportunistic", **options)
    for figures in results.summary["policies"].values():
        assert figures["lost"] == 0 and figures["delivered"] > 50
