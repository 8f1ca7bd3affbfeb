"""Recordings whose numbers are large, or whose files do not belong together."""

import json
import shutil

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

import sumo_v2x
from sumo_v2x.base.errors import InputError
from sumo_v2x.traffic.recording import recorder
from sumo_v2x.traffic.recording.format import Recording
from tests.support.awkward import SCENARIOS
from tests.support.cities import make_city
from tests.support.recordings import CROSSING, events_of, make_recording

pytestmark = pytest.mark.slow
RUN = {"rsus": "A1,C1", "source": "A1", "destination": "C1", "warmup": 20, "interval": 10, "size": 1, "report": False}
IN_RANGE = RUN | {"range": 50, "policy": "epidemic"}
FAR = ("--offset.disable-normalization", "--offset.x", 32_500_000, "--offset.y", 5_800_000)
STEADY = '<flow id="f" begin="{}" end="300" period="10" from="A1B1" to="B1C1" departSpeed="max"/>'


@pytest.fixture(autouse=True)
def small_pieces(monkeypatch):
    monkeypatch.setattr(recorder, "PIECE_S", 50)


def edit_manifest(folder, **changes):
    path = folder / "recording.json"
    path.write_text(json.dumps(json.loads(path.read_text()) | changes))


def test_large_coordinates_give_the_figures_of_small_ones(tmp_path):
    latencies_s = []
    for name, options in (("near", ()), ("far", FAR)):
        city = make_city(tmp_path / name, STEADY.format(60), *options)
        kept = make_recording(city, tmp_path / name / "kept", 200).path
        latencies_s.append(sumo_v2x.run(kept, out=tmp_path / name / "run", **IN_RANGE).bundles.latency_s.dropna())
    assert len(latencies_s[0]) > 5
    assert latencies_s[1].tolist() == pytest.approx(latencies_s[0].tolist(), abs=0.01)
    assert pd.read_parquet(kept / "movement").x_cm.min() >= 3_250_000_000


@pytest.mark.parametrize("overflowed", [-(2**31), 2**31 - 1])
def test_an_old_recording_that_lost_its_positions_serves_only_where_none_are_needed(tmp_path, overflowed):
    kept = make_recording(make_city(tmp_path, STEADY.format(0), *FAR), tmp_path / "kept", 200).path
    in_cells = sumo_v2x.run(kept, out=tmp_path / "before", **RUN).bundles
    edit_manifest(kept, stamps={})
    for path in (kept / "movement").iterdir():
        table = pq.read_table(path)
        lost = pa.array(np.full(len(table), overflowed, np.int32))
        pq.write_table(table.set_column(table.column_names.index("x_cm"), "x_cm", lost), path)
    assert sumo_v2x.run(kept, out=tmp_path / "after", **RUN).bundles.equals(in_cells)
    with pytest.raises(InputError, match=r"lost the vehicles' positions.*Record again"):
        sumo_v2x.run(kept, out=tmp_path / "in range", **IN_RANGE)


@pytest.mark.parametrize("stamped", [True, False])
@pytest.mark.parametrize("tables", [["movement"], ["changes"], ["movement", "changes"]])
@pytest.mark.parametrize("number", [0, 1, 2])
def test_a_piece_of_another_recording_is_named(tmp_path, stamped, tables, number):
    city = make_city(tmp_path, CROSSING)
    ours, other = (make_recording(city, tmp_path / str(seed), 149, seed=seed).path for seed in (1, 2))
    if not stamped:
        edit_manifest(ours, stamps={})
    for table in tables:
        shutil.copy(other / table / f"00000{number}.parquet", ours / table)
    told_by_the_next = not stamped and len(tables) == 2 and number == 0
    named = r"000001\.parquet and the piece before" if told_by_the_next else rf"00000{number}\.parquet"
    with pytest.raises(InputError, match=f"{named}.*another recording"):
        events_of(Recording(ours))


@pytest.mark.parametrize("stamped", [True, False])
def test_a_piece_in_which_the_same_vehicles_are_elsewhere_is_named(tmp_path, stamped):
    folders = []
    for speed_mps in (1, 2):
        demand = f'<vType id="slow" maxSpeed="{speed_mps}"/>'
        demand += '<flow id="f" type="slow" begin="0" end="40" period="10" from="A1B1" to="C1C2"/>'
        folders.append(make_recording(make_city(tmp_path, demand), tmp_path / str(speed_mps), 149).path)
    if not stamped:
        edit_manifest(folders[0], stamps={})
    shutil.copy(folders[1] / "movement" / "000002.parquet", folders[0] / "movement")
    with pytest.raises(InputError, match=r"000002\.parquet.*another recording"):
        events_of(Recording(folders[0]))


def test_a_piece_of_the_right_size_is_told_by_its_content(tmp_path):
    kept = make_recording(make_city(tmp_path, CROSSING), tmp_path / "kept", 99)
    stamps = kept.manifest.stamps
    edit_manifest(kept.path, stamps=stamps | {"changes/000001.parquet": (stamps["changes/000001.parquet"][0], 0)})
    with pytest.raises(InputError, match=r"000001\.parquet.*another recording"):
        events_of(Recording(kept.path))


@pytest.mark.parametrize(
    "case", ["teleports", "parking", "rerouter", "calibrator", "removals", "jump", "mesoscopic queues", "overtaking"]
)
def test_a_sound_recording_plays_without_stamps(tmp_path, monkeypatch, case):
    monkeypatch.setattr(recorder, "PIECE_S", 7)
    kept = make_recording(SCENARIOS[case].write(tmp_path), tmp_path / "kept", 130)
    events = events_of(kept)
    edit_manifest(kept.path, stamps={})
    assert events_of(Recording(kept.path)) == events != []


@pytest.mark.parametrize("stamps", [{}, {"stamps": {}}])
def test_the_first_pieces_play_alone(tmp_path, stamps):
    kept = make_recording(make_city(tmp_path, CROSSING), tmp_path / "kept", 149)
    events = [event for event in events_of(kept) if event.time_s < 98]
    for table in ("movement", "changes"):
        (kept.path / table / "000002.parquet").unlink()
    edit_manifest(kept.path, last_steps=[49, 99], **stamps)
    assert [event for event in events_of(Recording(kept.path)) if event.time_s < 98] == events
