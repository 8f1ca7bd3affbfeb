"""Sweeps that play recordings."""

import math
import shutil

import pytest

import sumo_v2x
from sumo_v2x.studies.sweep import parcel
from sumo_v2x.studies.sweep.grid import read_grid
from sumo_v2x.studies.sweep.preparation import prepare
from tests.support.cities import flows, make_city

pytestmark = pytest.mark.slow
COMMON = 'warmup = 60\ninterval = 10\ndeadline = 120\npolicy = ["spr", "opportunistic"]\n'


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("recordings")
    for name, seed, duration in (("mon", 7, 400), ("tue", 3, 350), ("wed", 5, 400)):
        sumo_v2x.record("paper", seed=seed, duration=duration, out=folder / name)
    shutil.copytree(folder / "mon", folder / "copy")
    sumo_v2x.record(make_city(folder / "city", flows(("A0B0", "B0C0"))), duration=100, out=folder / "town")
    return folder


def written(folder, text):
    (folder / "sweep.toml").write_text(COMMON + text)
    return folder / "sweep.toml"


def test_recordings_take_the_place_of_seeds_and_one_more_runs_alone(folder, tmp_path):
    calls = []
    for names in (["mon", "tue"], ["mon", "tue", "wed"]):
        file = written(folder, f"recordings = {names}\n[grid]\npenetration = [0.6, 1]")
        calls.clear()
        swept = sumo_v2x.sweep(file, out=tmp_path / "out", workers=1, progress=lambda *call: calls.append(call))
    assert (calls[0], calls[-1]) == ((4, 6), (6, 6))
    rows = swept.results.query("point == 1 and policy == 'spr'")
    assert list(zip(rows.seed, rows.recording, strict=True)) == [(3, "tue"), (5, "wed"), (7, "mon")]
    for row in rows.itertuples():
        settings = {"warmup": 60, "interval": 10, "policy": "spr", "penetration": 0.6, "duration": 350}
        ran = sumo_v2x.run(
            folder / row.recording, seed=row.seed, out=tmp_path / row.recording, report=False, **settings
        )
        wanted = ran.summary["policies"]["spr"]
        assert (row.latency_s, row.overhead_ratio) == (wanted["latency_s"]["mean"], wanted["overhead_ratio"])
    assert rows.latency_s.nunique() == 3
    assert "over 3 recordings" in " ".join(str(swept).split()) and "leave out how" not in " ".join(str(swept).split())
    assert "overhead.png" in swept.manifest["plots"]


def test_seeds_on_one_recording_say_what_they_leave_out(folder, tmp_path):
    file = written(folder, "scenario = 'mon'\nseeds = 2\nrsus = 'auto:4'")
    swept = sumo_v2x.sweep(file, out=tmp_path / "out", workers=1)
    assert swept.complete and swept.results.query("policy == 'spr'").latency_s.nunique() == 1
    assert "the intervals leave out how traffic varies" in " ".join(str(swept).split())


def test_recordings_as_an_axis_share_their_automatic_ends(folder, tmp_path):
    sumo_v2x.record(make_city(tmp_path / "city", flows(("C0B0", "B0A0"))), duration=100, out=folder / "reversed")

    def sources(text):
        study = prepare(read_grid(written(folder, "rsus = 'A0,B0,C0'\n" + text)))
        return [point.settings["source"] for point in study.points]

    [first], [second] = sources("scenario = 'town'"), sources("scenario = 'reversed'")
    assert first != second
    assert sources("[grid]\nscenario = ['town', 'reversed']") == [first, first]


def test_classic_routers_and_a_users_own_run_side_by_side(folder, tmp_path):
    (tmp_path / "mine.py").write_text(
        "import sumo_v2x\nclass Mine(sumo_v2x.Router):\n    def choose(self, copy, neighbours):\n        return None\n"
    )
    settings = {"radio": "80211p", "size": 2, "warmup": 60, "duration": 150, "penetration": 0.3}
    text = "".join(f"{name} = {value!r}\n" for name, value in settings.items())
    (tmp_path / "sweep.toml").write_text(f"{text}scenario = '{folder / 'mon'}'\npolicy = ['epidemic', 'mine.py:Mine']")
    epidemic, mine = sumo_v2x.sweep(tmp_path / "sweep.toml", out=tmp_path / "out").results.to_dict("records")
    ran = sumo_v2x.run(folder / "mon", policy="epidemic", out=tmp_path / "run", report=False, **settings)
    assert epidemic["overhead_ratio"] == ran.summary["policies"]["epidemic"]["overhead_ratio"] > 0
    assert math.isnan(epidemic["rate_gbps"]) and math.isnan(epidemic["courier_share"])
    assert (mine["policy"], mine["delivered"]) == ("Mine", 0) and math.isnan(mine["overhead_ratio"])


def test_a_point_changes_with_its_recording_but_not_with_its_place(folder, tmp_path):
    def digest(where):
        return prepare(read_grid(written(where, "scenario = 'mon'"))).points[0].digest

    shutil.copytree(folder / "mon", tmp_path / "mon")
    assert digest(tmp_path) == digest(folder)
    shutil.copytree(folder / "wed", tmp_path / "mon", dirs_exist_ok=True)
    assert digest(tmp_path) != digest(folder)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("recordings = ['mon', 'copy']", "hold the same traffic"),
        ("recordings = ['mon', 'mon']", "hold the same traffic"),
        ("recordings = ['mon', 'town']", "different networks"),
        ("recordings = ['mon', 'nowhere']", "nowhere is no recording"),
        ("recordings = []", "Give folders"),
        ("recordings = ['mon', 'tue']\nseeds = 2", "Remove seeds"),
        ("recordings = ['mon', 'tue']\nduration = 400", "tue holds 350 s"),
        ("recordings = ['mon']\nsumo_args = ['--scale', '2']", "is a recording, so it takes no sumo_args"),
        ("scenario = ['mon', 'tue']", "list them as recordings"),
        ("[grid]\nrecordings = ['mon', 'tue']", "list them as scenario"),
    ],
)
def test_what_would_give_a_wrong_interval_is_refused(folder, tmp_path, text, message):
    with pytest.raises(sumo_v2x.InputError, match=message):
        sumo_v2x.sweep(written(folder, text), out=tmp_path / "out")


def test_recordings_count_toward_the_limit(folder, monkeypatch):
    size = sum(path.stat().st_size for path in (folder / "mon").rglob("*.*"))
    monkeypatch.setattr(parcel, "MAX_SHIPPED_BYTES", size)
    prepare(read_grid(written(folder, "recordings = ['mon']")))
    with pytest.raises(sumo_v2x.InputError, match="use fewer recordings"):
        prepare(read_grid(written(folder, "recordings = ['mon', 'tue']")))
