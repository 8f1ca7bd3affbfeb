"""A recording against the SUMO that it was made of."""

import contextlib
import json
import os
import signal
import subprocess
import sys

import pandas as pd
import pytest

from sumo_v2x.base.errors import InputError
from sumo_v2x.traffic.events import Entered, Parked, Rerouted
from sumo_v2x.traffic.recording import recorder
from sumo_v2x.traffic.recording.format import Recording
from sumo_v2x.traffic.sumo import session
from sumo_v2x.traffic.sumo.command import sumo_command
from sumo_v2x.traffic.sumo.config import SumoConfig
from tests.support.awkward import EAST, SCENARIOS, Awkward, stream, trips
from tests.support.cities import ROOT, flows, make_city, sumo_tool
from tests.support.recordings import CROSSING, make_recording, playback_of, tracker_of

pytestmark = pytest.mark.slow
BIKES = '<flow id="bike" type="DEFAULT_BIKETYPE" begin="0" end="200" period="40" from="A1B1" to="B1B2"/>'
RETYPED = '<calibrator id="c" edge="B1C1" pos="10"><flow begin="0" end="200" type="DEFAULT_BIKETYPE"/></calibrator>'
CASES = {
    **{name: case for name, case in SCENARIOS.items() if "carFollowModel" not in case.demand},
    "bicycles": Awkward(BIKES + trips()),
    "change of class": Awkward(stream(EAST), additional=RETYPED),
    "late begin": Awkward(flows(("A0B0", "C1C2"), begin=1080), options={"begin": 1000}),
}
TELLING = {"parking": Parked, "rerouter": Rerouted, "rerouting device": Rerouted}


@pytest.fixture(autouse=True)
def small_pieces(monkeypatch):
    monkeypatch.setattr(recorder, "PIECE_S", 37)


@pytest.fixture
def beside_sumo():
    with contextlib.ExitStack() as stack:
        yield lambda *arguments: stack.enter_context(contextlib.closing(in_step(*arguments)))


def in_step(path, folder, seconds):
    """SUMO and the playback at each step."""
    recording = make_recording(path, folder, seconds)
    playback = playback_of(recording)
    with session.start(sumo_command(SumoConfig(path), 1, seconds, path.parent), "libsumo") as (sumo, _):
        yield sumo, playback
        while playback.getTime() < recording.end_s:
            sumo.simulationStep()
            playback.simulationStep()
            assert playback.getTime() == sumo.simulation.getTime()
            yield sumo, playback


def by_vehicle(events):
    """Rounding can swap two vehicles' events at the same moment."""
    return sorted(events, key=lambda event: event.vehicle)


def same_state(sumo, playback):
    live = sumo.vehicle
    assert playback.getIDList() == live.getIDList()
    assert playback.getTeleportingIDList() == tuple(sorted(live.getTeleportingIDList()))
    for name in live.getIDList():
        assert playback.getRoadID(name) == live.getRoadID(name)
        assert playback.getRoute(name) == live.getRoute(name)
        assert playback.getRouteIndex(name) == live.getRouteIndex(name)
        assert abs(playback.getLanePosition(name) - live.getLanePosition(name)) < 1e-3
        assert abs(playback.getSpeed(name) - live.getSpeed(name)) < 1e-3
        assert abs((playback.getAngle(name) - live.getAngle(name) + 180) % 360 - 180) < 0.06
        assert playback.getPosition(name) == pytest.approx(live.getPosition(name), abs=0.006)


@pytest.mark.parametrize("case", CASES)
def test_a_recording_gives_the_states_events_and_answers_of_live_sumo(tmp_path, beside_sumo, case):
    steps = beside_sumo(CASES[case].write(tmp_path), tmp_path / "kept", 80 if case == "short steps" else 160)
    sumo, playback = next(steps)
    live, played = (tracker_of(source, Recording(tmp_path / "kept")) for source in (sumo, playback))
    kinds = set()
    for _ in steps:
        same_state(sumo, playback)
        now_s = playback.getTime()
        for wanted, event in zip(*(by_vehicle(tracker.advance(now_s)) for tracker in (live, played)), strict=True):
            kinds.add(type(event))
            assert (type(event), event[1:]) == (type(wanted), wanted[1:])
            assert event.time_s == pytest.approx(wanted.time_s, abs=0.005)
            if isinstance(event, Entered):
                question = event.vehicle, event.cell, wanted.time_s
                assert played.outlook(*question) == pytest.approx(live.outlook(*question), abs=0.005)
                assert played.position(event.vehicle, wanted.time_s) == pytest.approx(
                    live.position(event.vehicle, wanted.time_s), abs=0.03
                )
        found, wanted = played.positions(), live.positions()
        assert found.vehicles == wanted.vehicles
        assert found.xy == pytest.approx(wanted.xy, abs=0.03)
    assert {Entered, TELLING.get(case, Entered)} <= kinds
    assert (played.teleports, played.moves, played.surprised_s) == (live.teleports, live.moves, live.surprised_s)
    assert live.teleports > 0 or case != "teleports"
    assert Recording(tmp_path / "kept").caveats == []


def test_vehicles_of_a_saved_state_are_there_from_the_start(tmp_path, beside_sumo):
    state = tmp_path / "state.xml"
    path = make_city(tmp_path, CROSSING)
    sumo_tool("sumo", "-c", path, "--end", 61, "--save-state.times", 60, "--save-state.files", state)
    path = make_city(tmp_path, "", options={"load-state": state, "begin": 60})
    counts = []
    for sumo, playback in beside_sumo(path, tmp_path / "kept", 40):
        same_state(sumo, playback)
        counts.append(len(playback.getIDList()))
    assert counts[0] > 5


def test_pandas_opens_it_and_ids_stay_text(tmp_path):
    demand = '<vehicle id="007" depart="50" departPos="0" departSpeed="10"><route edges="A0B0"/></vehicle>'
    folder = make_recording(make_city(tmp_path, demand), tmp_path / "kept", 120).path
    movement, changes = pd.read_parquet(folder / "movement"), pd.read_parquet(folder / "changes")
    assert set(movement.vehicle) == {"007"}
    assert movement.lane_position_mm[:3].tolist() == [0, 10_000, 20_000]
    assert changes.kind.tolist() == ["departed", "arrived"]


def test_an_interrupted_recording_is_usable_as_far_as_it_got(tmp_path):
    def interrupt(done_s, _):
        if done_s == 50:
            signal.raise_signal(signal.SIGINT)

    with pytest.raises(KeyboardInterrupt, match="The first 50 s are in"):
        make_recording(make_city(tmp_path, CROSSING), tmp_path / "kept", 500, progress=interrupt)
    recording = Recording(tmp_path / "kept")
    assert recording.caveats == ["The recording was interrupted, and holds only the first 50 s."]
    playback = playback_of(recording)
    for _ in range(50):
        playback.simulationStep()
    assert playback.getIDList()
    with pytest.raises(InputError, match="ends at 50 s"):
        playback.simulationStep()


@pytest.mark.skipif(os.name != "posix", reason="needs SIGKILL")
def test_a_killed_recording_keeps_its_whole_pieces(tmp_path):
    script = (
        "import os, sys; from tests.support.recordings import make_recording;"
        "make_recording(*sys.argv[1:], 5000, progress=lambda s, _: s == 700 and os.kill(os.getpid(), 9))"
    )
    command = [sys.executable, "-c", script, make_city(tmp_path, flows(("A0B0", "C1C2"))), tmp_path / "kept"]
    assert subprocess.run(command, cwd=ROOT).returncode == -signal.SIGKILL
    playback = playback_of(Recording(tmp_path / "kept"))
    assert "first 599 s" in Recording(tmp_path / "kept").caveats[0]
    for _ in range(599):
        playback.simulationStep()
    assert playback.getIDList()


def test_damage_is_named(tmp_path):
    path = make_city(tmp_path, CROSSING)
    folder = make_recording(path, tmp_path / "kept", 60).path
    with pytest.raises(InputError, match="already holds"):
        make_recording(path, folder, 60)
    piece = folder / "movement" / "000000.parquet"
    piece.write_bytes(piece.read_bytes()[:500])
    with pytest.raises(InputError, match=r"000000\.parquet is missing or damaged"):
        playback_of(Recording(folder))
    (folder / "changes" / "000001.parquet").unlink()
    with pytest.raises(InputError, match=r"000001\.parquet is missing or damaged"):
        Recording(folder)
    for content, message in (("{", "damaged"), ("[]", "damaged"), (json.dumps({"format": 2}), "Upgrade")):
        (folder / "recording.json").write_text(content)
        with pytest.raises(InputError, match=message):
            Recording(folder)
    with pytest.raises(InputError, match="not a recording"):
        Recording(tmp_path)
