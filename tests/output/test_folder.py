"""One job at a time in a folder, and none in a folder that cannot be written."""

import contextlib
import os
from pathlib import Path

import pytest

import sumo_v2x
from sumo_v2x.output import folder as folders
from sumo_v2x.output.plans import save_frontier
from sumo_v2x.studies.paper.options import load as reproduce_options
from sumo_v2x.studies.paper.study import reproduce
from tests.support.cities import cli

STORED = Path(__file__).parents[1] / "formats"
SHORT = {"duration": 20, "warmup": 0, "policy": "spr", "report": False}
JOBS = {
    "run": lambda out: sumo_v2x.run(out=out, force=True),
    "calibrate": lambda out: sumo_v2x.calibrate(out=out, force=True),
    "vehroutes": lambda out: sumo_v2x.calibrate(vehroutes="unread.xml", out=out, force=True),
    "counts": lambda out: sumo_v2x.calibrate(counts="unread.csv", out=out, force=True),
    "save": lambda out: sumo_v2x.load(STORED / "run-1").save(out, force=True),
    "pareto": lambda out: save_frontier([], str(out), True),
    "reproduce": lambda out: reproduce(reproduce_options(out=str(out), force=True)),
    "sweep": lambda out: sumo_v2x.sweep(STORED / "sweep-1" / "sweep.toml", out=out, force=True),
}


@pytest.fixture
def no_sumo(monkeypatch):
    monkeypatch.setattr("sumo_v2x.traffic.sumo.session.start", lambda *_: pytest.fail("SUMO was started"))


@pytest.mark.parametrize("job", JOBS)
def test_no_job_gets_a_folder_that_another_holds_even_with_force(tmp_path, no_sumo, job):
    with folders.claimed(str(tmp_path / "out"), False, "first") as folder:
        (folder / "summary.json").write_text("the first job's")
        (tmp_path / "link").symlink_to(folder)
        for out in (folder, tmp_path / "link"):
            with pytest.raises(sumo_v2x.InputError, match="still running"):
                JOBS[job](out)
    assert {path.name: path.read_text() for path in folder.iterdir()} == {"summary.json": "the first job's"}


@pytest.mark.slow
def test_a_second_process_is_refused_and_the_first_finishes(tmp_path):
    seconds = []

    def start_second(done_s, _):
        if done_s == 1:
            seconds.append(cli("run", "--out", tmp_path, "--duration", 20, "--warmup", 0, "--seed", 2))

    sumo_v2x.run(out=tmp_path, progress=start_second, **SHORT)
    assert seconds[0].returncode == 2 and "still running" in seconds[0].stderr
    summary = sumo_v2x.load(tmp_path).summary
    assert summary["complete"] and summary["settings"]["seed"] == 1


def test_jobs_that_start_in_the_same_second_get_folders_of_their_own(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(folders.time, "strftime", lambda _: "now")
    with contextlib.ExitStack() as jobs:
        names = [jobs.enter_context(folders.claimed(None, False, "paper")).name for _ in range(3)]
    assert names == ["now-paper", "now-paper-2", "now-paper-3"]


@pytest.mark.parametrize("job", JOBS)
def test_a_folder_that_cannot_be_made_is_refused_before_any_simulation(tmp_path, no_sumo, job):
    (tmp_path / "file").touch()
    with pytest.raises(sumo_v2x.InputError, match="Choose another --out"):
        JOBS[job](tmp_path / "file" / "out")


@pytest.mark.skipif(os.name != "posix" or os.geteuid() == 0, reason="this user may write anywhere")
@pytest.mark.parametrize("locked", [".", "sumo"])
def test_a_read_only_folder_is_refused_before_any_simulation(tmp_path, no_sumo, locked):
    (tmp_path / "out" / "sumo").mkdir(parents=True)
    (tmp_path / "out" / locked).chmod(0o555)
    with pytest.raises(sumo_v2x.InputError, match="Cannot write to"):
        sumo_v2x.run(out=tmp_path / "out", rsus="auto:3")


def test_a_tilde_that_names_no_user_is_part_of_the_folders_name(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    sumo_v2x.load(STORED / "run-1").save("~no-such-user")
    assert (tmp_path / "~no-such-user" / "summary.json").exists()
