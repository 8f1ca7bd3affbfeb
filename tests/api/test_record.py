"""Runs on a recording, and on a kept sample, against runs on a live SUMO."""

import shutil

import pandas as pd
import pytest

import sumo_v2x
from sumo_v2x.traffic.recording import recorder
from sumo_v2x.traffic.sumo import pilot, session
from tests.support.awkward import Awkward
from tests.support.cities import ROOT, cli, contents, make_city, sumo_tool
from tests.support.recordings import CROSSING, RSUS, SIGNALS

pytestmark = pytest.mark.slow
QUICK = {"warmup": 40, "interval": 15, "report": False}
ENDS = {"rsus": RSUS, "source": "A1", "destination": "C1"}
PARKERS = (
    '<flow id="p" begin="0" end="300" period="25"><route edges="A1B1 B1C1 C1C2"/>'
    '<stop edge="A1B1" endPos="180" duration="30" parking="true"/></flow>'
)
REROUTING = {"device.rerouting.probability": 1, "device.rerouting.period": 10, "weights.random-factor": 3}
CASES = {
    "rerouting": Awkward(CROSSING, SIGNALS, REROUTING),
    "parking": Awkward(CROSSING + PARKERS),
    "teleports": Awkward(CROSSING, SIGNALS, {"time-to-teleport": 10}),
    "short steps": Awkward(CROSSING, SIGNALS, {"step-length": 0.1}),
}
SAMPLE = ROOT / "tests" / "formats" / "recording-1"


@pytest.fixture
def starts(monkeypatch):
    """The commands that SUMO has been started with."""
    commands, start = [], session.start
    monkeypatch.setattr(session, "start", lambda command, backend: commands.append(command) or start(command, backend))
    return commands


def assert_alike(played, live):
    assert played.bundles.equals(live.bundles) and played.hops.equals(live.hops)
    assert live.bundles.latency_s.notna().any()
    assert played.summary["cell_entries"] == live.summary["cell_entries"] > 0
    assert played.summary["caveats"] == live.summary["caveats"]


@pytest.mark.parametrize("case", CASES)
def test_every_policy_and_link_model_fares_as_in_the_live_run(tmp_path, starts, case):
    city = CASES[case].write(tmp_path)
    recording = sumo_v2x.record(city, out=tmp_path / "kept", duration=300)
    for link in ("mean", "geometric", "range"):
        options = QUICK | ENDS | {"policy": "all,baselines", "link": link, "interval": 60}
        live = sumo_v2x.run(city, duration=300, out=tmp_path / f"live-{link}", **options)
        starts.clear()
        assert_alike(sumo_v2x.run(recording, out=tmp_path / link, **options), live)
        assert not starts


def test_a_moved_recording_of_a_built_in_scenario_has_its_rsus_and_repeats_from_a_settings_file(tmp_path):
    sumo_v2x.record("paper", out=tmp_path / "first", duration=300, seed=2)
    shutil.rmtree(tmp_path / "first" / "sumo")
    (tmp_path / "first").rename(tmp_path / "kept")
    (tmp_path / "study.toml").write_text('scenario = "kept"\nseed = 2\npenetration = 0.9')
    played = sumo_v2x.run(config=tmp_path / "study.toml", out=tmp_path / "played", **QUICK)
    assert_alike(played, sumo_v2x.run("paper", duration=300, seed=2, penetration=0.9, out=tmp_path / "live", **QUICK))
    again = sumo_v2x.run(config=played.folder / "settings.toml", seed=3, out=tmp_path / "again")
    assert "the seed varies only the radios and the equipped share" in again.summary["caveats"][0]
    assert again.summary["cell_entries"] != played.summary["cell_entries"]


def test_it_names_the_settings_of_a_file_that_it_ignores(tmp_path, caplog):
    (tmp_path / "study.toml").write_text("duration = 20\nseed = 2\npenetration = 0.5\nalpha = 0.5")
    sumo_v2x.record(config=tmp_path / "study.toml", out=tmp_path / "kept")
    assert [text for text in caplog.messages if "no effect" in text] == [
        "--penetration has no effect on `record`, which keeps only the traffic."
    ]


@pytest.mark.parametrize("case", CASES)
def test_automatic_rsus_take_one_simulation_and_change_no_figure(tmp_path, monkeypatch, starts, case):
    monkeypatch.setattr(pilot, "MIN_PERIOD_S", 100)
    monkeypatch.setattr(pilot, "MIN_VEHICLES", 1)
    monkeypatch.setattr(recorder, "PIECE_S", 37)
    city, options = CASES[case].write(tmp_path), QUICK | {"duration": 250, "link": "geometric"}
    chosen = sumo_v2x.run(city, rsus="auto:4", out=tmp_path / "chosen", **options)
    assert len(starts) == 1
    ends = {name: chosen.summary["settings"][name] for name in ("source", "destination")}
    given = sumo_v2x.run(city, rsus=chosen.folder / "rsus.csv", out=tmp_path / "given", **ends, **options)
    assert len(chosen.hops) > 5
    for table in ("bundles.csv", "hops.csv", "rates.csv"):
        assert (chosen.folder / table).read_bytes() == (given.folder / table).read_bytes()
    recording = sumo_v2x.record(city, out=tmp_path / "kept", duration=250)
    assert_alike(sumo_v2x.run(recording, rsus="auto:4", out=tmp_path / "played", **options), chosen)


def test_calibrations_from_sumo_a_recording_and_fcd_agree(tmp_path):
    city = make_city(tmp_path, CROSSING, *SIGNALS, options={"end": 500})
    sumo_tool("sumo", "-c", city, "--seed", 1, "--fcd-output", tmp_path / "fcd.csv")
    assert cli("record", city, "--out", "kept", cwd=tmp_path).returncode == 0
    assert cli("record", "--fcd", "fcd.csv", "--net", "city.net.xml", "--out", "fcd", cwd=tmp_path).returncode == 0
    live, played, imported = (
        sumo_v2x.calibrate(scenario, rsus=RSUS, warmup=0, report=False, out=tmp_path / f"rates-{scenario.stem}")
        for scenario in (city, tmp_path / "kept", tmp_path / "fcd")
    )
    assert live.rates.rate_per_s.sum() > 0.1
    pd.testing.assert_frame_equal(played.rates, live.rates, rtol=1e-3)
    assert imported.rates.rate_per_s.tolist() == pytest.approx(live.rates.rate_per_s.tolist(), rel=0.02)
    assert "foresight" in imported.summary["caveats"][0]


def test_by_default_a_run_leaves_out_the_end_of_an_fcd_file_that_cuts_trips_short(tmp_path):
    city = make_city(tmp_path, '<flow id="f" from="A1B1" to="C1C2" begin="0" period="4"/>', options={"end": 400})
    sumo_tool("sumo", "-c", city, "--seed", 1, "--fcd-output", tmp_path / "fcd.csv")
    recording = sumo_v2x.record(fcd=tmp_path / "fcd.csv", net=tmp_path / "city.net.xml", out=tmp_path / "fcd")
    options = {"rsus": "B1,C1,C2", "warmup": 100, "report": False}
    imported = sumo_v2x.calibrate(recording, out=tmp_path / "imported", **options)
    duration_s = imported.summary["settings"]["duration"]
    live = sumo_v2x.calibrate(city, duration=duration_s, out=tmp_path / "live", **options)
    assert 300 < duration_s < 360
    assert imported.rates.rate_per_s.tolist() == pytest.approx(live.rates.rate_per_s.tolist(), rel=0.02)


def test_a_recording_is_replaced_only_by_force_and_only_by_one_that_starts(tmp_path):
    city = make_city(tmp_path, CROSSING, options={"tripinfo-output": "trips.xml"})
    folder = sumo_v2x.record(city, out=tmp_path / "kept", duration=700)
    before = contents(folder)
    for options, message in (({}, "--force"), ({"force": True, "sumo_args": "-a missing.xml"}, "missing.xml")):
        with pytest.raises(sumo_v2x.InputError, match=message):
            sumo_v2x.record(city, out=folder, duration=50, **options)
        assert contents(folder) == before
    sumo_v2x.record(city, out=folder, duration=50, force=True)
    assert pd.read_parquet(folder / "movement").step.max() == 50


@pytest.mark.parametrize(
    ("verb", "options", "message"),
    [
        ("run", {"gui": True}, "--gui needs a running SUMO"),
        ("run", {"sumo_args": "--scale 2"}, "Give SUMO's options to `record`"),
        ("calibrate", {"backend": "traci"}, "Leave out --backend"),
        ("run", {"duration": 4000}, "holds 150 s of traffic"),
        ("run", {"scenario": SAMPLE / "movement"}, "not a recording"),
        ("record", {}, "a recording already"),
        ("record", {"scenario": None, "fcd": "fcd.xml"}, "--fcd needs the network"),
        ("record", {"scenario": None, "fcd": "fcd.xml", "seed": 2}, "starts no SUMO"),
        ("record", {"scenario": None, "net": "city.net.xml"}, "--net goes with --fcd"),
        ("record", {"scenario": None, "gps": "tracks.csv"}, "--gps needs a SUMO network"),
        ("record", {"scenario": None, "gps": "tracks.csv", "fcd": "fcd.xml"}, "Leave one out"),
    ],
)
def test_what_cannot_apply_is_refused(tmp_path, verb, options, message):
    with pytest.raises(sumo_v2x.InputError, match=message):
        getattr(sumo_v2x, verb)(**{"scenario": SAMPLE, "out": tmp_path / "out"} | options)
    assert not (tmp_path / "out").exists()


def test_the_stored_format_still_gives_the_live_run(tmp_path):
    live = sumo_v2x.run("paper", duration=150, out=tmp_path / "live", link="geometric", **QUICK)
    assert_alike(sumo_v2x.run(SAMPLE, out=tmp_path / "played", link="geometric", **QUICK), live)
