"""A sweep sends its workers only the part of a recording that it plays."""

import json
import shutil
import zlib

import pytest

import sumo_v2x
from sumo_v2x.studies.sweep import parcel
from sumo_v2x.studies.sweep.grid import read_grid
from sumo_v2x.studies.sweep.preparation import prepare
from sumo_v2x.traffic.recording.format import Recording
from tests.support.straight_road import cars, scenario, straight_road

pytestmark = pytest.mark.slow
LINE = {"rsus": "A,B,C", "source": "A", "destination": "C", "warmup": 60, "interval": 20, "policy": "spr"}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("recordings")
    for name, period_s in (("mon", 10), ("tue", 13)):
        road = scenario(folder, straight_road(folder), cars(3000, period_s), end_s=3000)
        sumo_v2x.record(road, seed=period_s, out=folder / name)
    shutil.copytree(folder / "mon", folder / "early")  # of before the manifest had stamps
    manifest = json.loads((folder / "early" / "recording.json").read_bytes())
    del manifest["stamps"]
    (folder / "early" / "recording.json").write_text(json.dumps(manifest))
    return folder


def written(folder, text):
    (folder / "sweep.toml").write_text("".join(f"{name} = {value!r}\n" for name, value in LINE.items()) + text)
    return folder / "sweep.toml"


@pytest.mark.parametrize("recording", ["mon", "early"])
@pytest.mark.parametrize("beyond_s", [-1, 0, 0.5, 1])
def test_a_part_that_ends_near_a_pieces_end_plays_as_the_whole(folder, tmp_path, recording, beyond_s):
    whole, packed = Recording(folder / recording), parcel.Parcel()
    duration_s = whole.manifest.last_steps[0] + beyond_s
    name = packed.recording(whole, duration_s)
    for path, content in packed.needed_by([name]).items():
        (tmp_path / path).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / path).write_bytes(zlib.decompress(content))
    assert len(list((tmp_path / name / "movement").iterdir())) == (2 if beyond_s > 0 else 1)
    of_part, of_whole = (
        sumo_v2x.run(path, duration=duration_s, out=tmp_path / out, report=False, **LINE)
        for out, path in (("part", tmp_path / name), ("whole", whole.path))
    )
    assert of_part.bundles.equals(of_whole.bundles) and of_part.summary["caveats"] == of_whole.summary["caveats"]


def test_a_short_sweep_runs_on_recordings_that_are_over_the_limit(folder, tmp_path, monkeypatch):
    size_bytes = sum(path.stat().st_size for path in Recording(folder / "mon").files)
    monkeypatch.setattr(parcel, "MAX_SHIPPED_BYTES", size_bytes - 1)
    with pytest.raises(sumo_v2x.InputError, match="play a shorter duration"):
        prepare(read_grid(written(folder, "scenario = 'mon'")))
    swept = sumo_v2x.sweep(
        written(folder, "recordings = ['mon', 'tue']\nduration = 500"), out=tmp_path / "out", workers=1
    )
    assert swept.complete and len(swept.results) == 2
    for row in swept.results.itertuples():
        ran = sumo_v2x.run(folder / row.recording, duration=500, out=tmp_path / row.recording, report=False, **LINE)
        assert row.latency_s == ran.summary["policies"]["spr"]["latency_s"]["mean"]


def test_a_longer_point_gets_its_pieces_and_leaves_the_others_results_valid(folder):
    short = prepare(read_grid(written(folder, "scenario = 'mon'\n[grid]\nduration = [500]")))
    both = prepare(read_grid(written(folder, "scenario = 'mon'\n[grid]\nduration = [1500, 500]")))
    assert short.points[0].digest == both.points[1].digest
    assert [sum("/movement/" in name for name in study.parcel.compressed) for study in (short, both)] == [1, 3]
