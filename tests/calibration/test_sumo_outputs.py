"""Calibration from files that SUMO itself wrote, where one car comes every 10 s: λ is 0.1, dwell and gap 25 s."""

import re
import subprocess
import sys

import pytest

import sumo_v2x
from tests.support.cities import sumo_tool
from tests.support.straight_road import cars, scenario, straight_road

pytestmark = pytest.mark.slow

UNFINISHED = "--vehroute-output.write-unfinished"
PLACES = '<busStop id="bus" lane="AB_0" startPos="220" endPos="250"/>'
PLACES += '<parkingArea id="park" lane="AB_0" startPos="430" endPos="450" roadsideCapacity="1"/>'


@pytest.fixture(scope="module")
def net(tmp_path_factory):
    return straight_road(tmp_path_factory.mktemp("road"))


@pytest.fixture
def calibrate(tmp_path, monkeypatch):
    monkeypatch.setattr("sumo_v2x.api.calibrating._draw", lambda *_: None)
    monkeypatch.setattr("sumo_v2x.output.arrivals_plot.draw_counts", lambda *_: None)

    def links_and_summary(config=None, **options):
        results = sumo_v2x.calibrate(config, rsus="A,B,C", out=tmp_path / "out", force=True, report=False, **options)
        return results.rates.set_index("rsu"), results.summary | {"said": " ".join(results.summary["caveats"])}

    return links_and_summary


def record(config, *options, closed_s=None):
    path = config.parent / "trips.xml"
    arguments = list(map(str, ["-c", config, "--vehroute-output", path, "--vehroute-output.exit-times", *options]))
    if closed_s is None:
        sumo_tool("sumo", *arguments)
    else:
        host = f"import libsumo as s; s.start({['sumo', *arguments]}); s.simulationStep({closed_s}); s.close()"
        subprocess.run([sys.executable, "-c", host], check=True, capture_output=True)
    return path


@pytest.mark.parametrize(
    "stop",
    [
        '<stop edge="AB" endPos="250" duration="40"/>',
        '<stop busStop="bus" duration="40"/>',
        '<stop parkingArea="park" duration="40"/>',
        '<stop lane="AB_0" endPos="60" duration="20" parking="true"/><stop edge="AB" endPos="-200" duration="9"/>',
        '<stop edge="AB" startPos="150" endPos="250" speed="2"/>',
    ],
)
def test_time_at_a_stop_goes_where_it_does_live(calibrate, net, tmp_path, stop):
    config = scenario(tmp_path, net, cars(1200, 60, stop), PLACES)
    live, _ = calibrate(config)
    path = record(config, UNFINISHED, "--vehroute-output.sorted")
    read, summary = calibrate(config, vehroutes=path)
    assert summary["caveats"] == []
    assert [*read.dwell_s, *read.gap_s] == pytest.approx([*live.dwell_s, *live.gap_s], abs=2.5)


@pytest.mark.parametrize("lacking", ["place", "times"])
def test_a_stop_that_the_file_half_gives_is_estimated(calibrate, net, tmp_path, lacking):
    config = scenario(tmp_path, net, cars(1200, 60, '<stop busStop="bus" duration="40"/>'), PLACES)
    path = record(config, UNFINISHED)
    if lacking == "times":
        path.write_text(re.sub(r' (started|ended)="[^"]*"', "", path.read_text()))
    links, summary = calibrate(config if lacking == "times" else None, vehroutes=path, net=net)
    assert (links.gap_s["A"], links.dwell_s["B"]) == pytest.approx((68, 25), abs=3)
    assert "place or time of stops" in summary["said"]


@pytest.mark.parametrize(
    ("asked_s", "options", "said"),
    [(3600, [UNFINISHED], "closed at 1200 s"), (3600, [], "cannot tell whether"), (600, [UNFINISHED], "")],
)
def test_the_period_ends_when_the_host_closed_sumo(calibrate, net, tmp_path, asked_s, options, said):
    config = scenario(tmp_path, net, cars(3600), end_s=asked_s)
    links, summary = calibrate(config, vehroutes=record(config, *options, closed_s=1200))
    assert list(links.rate_per_s) == pytest.approx([0.1, 0.1], rel=0.015)
    assert summary["end_s"] == pytest.approx(1200 if options else 1000, abs=10)
    assert said in summary["said"]


def test_roads_that_fell_empty_count_as_they_do_live(calibrate, net, tmp_path):
    config = scenario(tmp_path, net, cars(600))
    links, summary = calibrate(config, vehroutes=record(config, UNFINISHED), warmup=0)
    assert list(links.rate_per_s) == pytest.approx([0.05, 0.05])
    assert "cannot tell whether SUMO ran on" in summary["said"]


@pytest.mark.parametrize("state", ["with times", "without times", "gone"])
def test_a_run_from_a_state_begins_at_its_time(calibrate, net, tmp_path, state):
    config, saved = scenario(tmp_path, net, cars(1800), end_s=1800), tmp_path / "state.xml"
    saving = ("--end", 901, "--save-state.times", 900, "--save-state.files", saved)
    record(config, *saving) if state == "with times" else sumo_tool("sumo", "-c", config, *saving)
    path = record(config, UNFINISHED, "--load-state", saved)
    if state == "gone":
        saved.unlink()
    links, summary = calibrate(config, vehroutes=path, warmup=0)
    assert (summary["begin_s"], summary["end_s"]) == (900, 1800)
    assert list(links.rate_per_s) == pytest.approx([0.1, 0.1], rel=0.015)
    assert [*links.dwell_s, *links.gap_s] == pytest.approx([25] * 4, abs=0.5)
    assert bool(summary["caveats"]) == (state == "gone")


def test_a_share_of_the_vehicles_is_scaled_up(calibrate, net, tmp_path):
    config = scenario(tmp_path, net, cars(1200))
    path = record(config, UNFINISHED, "--device.vehroute.probability", 0.2, "--device.vehroute.deterministic")
    links, summary = calibrate(config, vehroutes=path)
    assert (links["count"]["A"], links.rate_per_s["A"]) == (18, pytest.approx(0.1))
    assert "20 % of the vehicles" in summary["said"]


@pytest.mark.parametrize(
    ("parameter", "options", "with_scenario", "said"),
    [
        ('key="has.vehroute.device" value="false"', [], True, "cannot tell their share"),
        ('key="device.vehroute.probability" value="0.1"', [], False, "that its flows numbered"),
        ('key="a" value="b"', ["--device.vehroute.explicit", "f.1,f.50,f.119"], False, "cannot tell their share"),
        ('key="a" value="b"', ["--vehroute-output.skip-ptlines"], True, "left public transport out"),
        ('key="a" value="b"', ["--vehroute-output.intended-depart"], True, "intended departures"),
    ],
)
def test_what_the_file_cannot_tell_is_said(calibrate, net, tmp_path, parameter, options, with_scenario, said):
    vans = f'<vType id="van"><param {parameter}/></vType>{cars(1200, name="v", kind="van")}'
    config = scenario(tmp_path, net, vans + cars(1200))
    path = record(config, UNFINISHED, *options)
    assert said in calibrate(config if with_scenario else None, vehroutes=path, net=net)[1]["said"]


def edge_data(tmp_path, net, attributes, demand=cars(1800), name="counts.xml"):  # noqa: B008
    definition = f'<edgeData id="e" file="{name}" period="300" excludeEmpty="true" {attributes}/>'
    sumo_tool("sumo", "-c", scenario(tmp_path, net, demand, definition, end_s=3600))
    return tmp_path / name


@pytest.mark.parametrize("name", ["counts.xml", "counts.csv"])
def test_what_sumo_left_out_of_edge_data_is_zero(calibrate, net, tmp_path, name):
    path = edge_data(tmp_path, net, 'writeAttributes="entered departed arrived"', name=name)
    links, summary = calibrate(counts=path, net=net)
    assert list(links.rate_per_s) == pytest.approx([0.05, 0.05])
    (said,) = summary["caveats"]
    assert "vehicle classes" in said


@pytest.mark.parametrize(
    ("attributes", "rate_per_s", "said"),
    [
        ('vTypes="car"', 0.05, "only the vehicle types car"),
        ("", 0.06, "all vehicle classes"),
        ('vTypes="car" begin="600" end="1500"', 0.1, "the intervals cover 600 to 1500 s"),
        ('writeAttributes="entered"', None, "lack `departed`"),
    ],
)
def test_edge_data_says_what_it_covers(calibrate, net, tmp_path, attributes, rate_per_s, said):
    bikes = '<vType id="bike" vClass="bicycle" maxSpeed="10" desiredMaxSpeed="10" speedDev="0" sigma="0"/>'
    demand = cars(1800) + bikes + cars(1800, 50, name="b", kind="bike")
    links, summary = calibrate(counts=edge_data(tmp_path, net, attributes, demand), net=net)
    assert rate_per_s is None or links.rate_per_s["B"] == pytest.approx(rate_per_s, rel=0.02)
    assert said in summary["said"]
