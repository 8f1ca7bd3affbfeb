"""Windows cannot replace or remove an open file."""

import sys

import pytest

import sumo_v2x
from sumo_v2x.base.files import write
from sumo_v2x.base.files.write import discard, latest, write_atomic
from sumo_v2x.output.folder import claimed
from tests.support.straight_road import cars, scenario, straight_road
from tests.support.windows import refuse_open_files

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="Windows is acted out with /proc")
LINE = {"rsus": "A,B,C", "source": "A", "destination": "C", "warmup": 60, "duration": 400, "policy": "spr"}


@pytest.fixture(autouse=True)
def windows(monkeypatch):
    refuse_open_files(monkeypatch)


def texts(folder):
    return {path.name: path.read_text() for path in folder.iterdir()}


def test_a_held_table_gets_a_stand_in_until_it_is_closed(tmp_path, caplog):
    path = tmp_path / "bundles.csv"
    write_atomic(path, "1")
    with path.open():
        write_atomic(path, "2")
        write_atomic(path, "3")
        assert texts(tmp_path) == {"bundles.csv": "1", "bundles.new-1.csv": "3"}
        assert "The new one is bundles.new-1.csv" in caplog.text
        with latest(path).open():
            write_atomic(path, "4")
        assert latest(path).read_text() == "4"
    write_atomic(path, "5")
    assert texts(tmp_path) == {"bundles.csv": "5"}


def test_an_old_stand_in_that_is_held_never_passes_for_the_latest(tmp_path):
    path = tmp_path / "bundles.csv"
    write_atomic(path, "1")
    with path.open():
        write_atomic(path, "2")
    with latest(path).open():
        discard(path)
        write_atomic(path, "3")
        assert latest(path).read_text() == "3"
    discard(path)
    assert not texts(tmp_path)


def test_a_virus_scanner_is_waited_for(tmp_path, monkeypatch):
    path = tmp_path / "summary.json"
    write_atomic(path, "1")
    with path.open() as scanned:
        monkeypatch.setattr(write.time, "sleep", lambda _: scanned.close())
        write_atomic(path, "2")
    assert texts(tmp_path) == {"summary.json": "2"}


def test_a_file_whose_readers_know_no_stand_in_gets_none(tmp_path):
    path = tmp_path / "recording.json"
    write_atomic(path, "1")
    with path.open():
        with pytest.raises(sumo_v2x.RunError, match="holds the file open"):
            write_atomic(path, "2")
        with pytest.raises(sumo_v2x.RunError, match="Close it"):
            discard(path)
    assert texts(tmp_path) == {"recording.json": "1"}


def test_the_lock_is_removed(tmp_path):
    with claimed(str(tmp_path / "out"), False, "run") as folder:
        assert texts(folder) == {".lock": ""}
    assert not folder.exists()


@pytest.mark.slow
def test_a_run_goes_on_while_a_spreadsheet_holds_its_table(tmp_path):
    road = scenario(tmp_path, straight_road(tmp_path), cars(400))
    first = sumo_v2x.run(road, out=tmp_path / "out", interval=50, report=False, **LINE)
    with (first.folder / "bundles.csv").open():
        second = sumo_v2x.run(road, out=first.folder, force=True, interval=10, report=False, **LINE)
    stored = sumo_v2x.load(first.folder)
    assert stored.summary["complete"]
    assert len(stored.bundles) == len(second.bundles) > len(first.bundles)


@pytest.mark.slow
def test_a_sweep_goes_on_while_a_spreadsheet_holds_its_table(tmp_path):
    file = tmp_path / "sweep.toml"
    file.write_text("duration = 100\nwarmup = 10\npolicy = 'spr'\nseeds = 1\nsource = 'A0'\ndestination = 'C2'\n")
    table = sumo_v2x.sweep(file, out=tmp_path / "out", workers=1).folder / "results.csv"
    with table.open():
        assert sumo_v2x.sweep(file, out=table.parent, workers=1).complete
    assert latest(table) != table and latest(table).read_bytes() == table.read_bytes()


@pytest.mark.slow
def test_no_job_removes_a_file_that_it_still_has_open(tmp_path):
    road = scenario(tmp_path, straight_road(tmp_path), cars(400), end_s=400)
    fcd = tmp_path / "fcd.xml"
    for _ in range(2):  # the second replaces the first
        sumo_v2x.record(road, out=tmp_path / "live", force=True, sumo_args=["--fcd-output", str(fcd)])
        sumo_v2x.record(road, fcd=fcd, out=tmp_path / "imported", force=True)
        sampled = sumo_v2x.run(
            road, rsus="auto:3", warmup=60, policy="spr", report=False, out=tmp_path / "a", force=True
        )
    played = sumo_v2x.run(tmp_path / "live", out=tmp_path / "b", report=False, **LINE)
    assert sampled.summary["complete"] and played.summary["complete"]
    assert not list(tmp_path.glob("*/.*"))
