"""Starting and ending processes, and what we tell the user to type, on each system."""

import contextlib
import os
import shlex
import subprocess
import sys
from types import SimpleNamespace

import pytest

import sumo_v2x
from sumo_v2x.base import system
from sumo_v2x.base.system import command_line, violent_end
from sumo_v2x.output.report.page import render
from sumo_v2x.studies.placement import placing
from sumo_v2x.studies.sweep import cluster, processes
from sumo_v2x.traffic.sumo import program
from sumo_v2x.traffic.sumo.config import SumoConfig
from sumo_v2x.traffic.sumo.outputs import redirected_options
from tests.support.cities import ROOT


@pytest.fixture
def windows(monkeypatch):
    monkeypatch.setattr(system, "sys", SimpleNamespace(platform="win32"))


@pytest.mark.parametrize(
    ("word", "typed"),
    [
        (r"C:\runs\city.sumocfg", r"C:\runs\city.sumocfg"),
        (r"C:\My runs\city.sumocfg", r'"C:\My runs\city.sumocfg"'),
        ("C:\\My runs\\", '"C:\\My runs\\\\"'),
        ("R&D(2)", '"R&D(2)"'),
        ("bus,taxi", '"bus,taxi"'),
        ("it's", '"it\'s"'),
        ("", '""'),
    ],
)
def test_windows_gets_double_quotes(windows, word, typed):
    assert command_line(["run", word]) == f"run {typed}"


def test_other_systems_get_their_shells_quotes(monkeypatch):
    monkeypatch.setattr(system, "sys", SimpleNamespace(platform="darwin"))
    words = ["run", "my city's $HOME", ""]
    assert shlex.split(command_line(words)) == words


def test_the_commands_that_results_show_suit_windows(windows):
    results = sumo_v2x.load(ROOT / "tests" / "formats" / "calibration-1")
    results.summary["settings"]["scenario"] = r"C:\My runs\city.sumocfg"
    results.summary["sumo"]["command"] = ["sumo", "-c", r"C:\runs\city.sumocfg"]
    assert r'sumo-v2x run "C:\My runs\city.sumocfg"' in str(results)
    assert r"sumo -c C:\runs\city.sumocfg" in render(results)


def test_on_windows_a_process_group_keeps_ctrl_c_away(windows, monkeypatch):
    monkeypatch.setattr(subprocess, "Popen", lambda command, **options: options)
    assert system.start_apart(["sumo"], cwd="here") == {"creationflags": 0x200, "cwd": "here"}


def test_a_crash_on_windows_is_named_by_its_code():
    assert violent_end(3221225477) == "ended by Windows with error 0xC0000005"
    assert violent_end(1) is None


@pytest.mark.parametrize("status", [1, 15, 0xC0000005])  # by the task manager, by psutil, by a crash
def test_on_windows_a_killed_worker_is_replaced(windows, monkeypatch, status):
    killed = object.__new__(processes.Child)
    killed.process, killed.close = SimpleNamespace(returncode=status, poll=lambda: status), lambda: None
    started = [SimpleNamespace(), killed]
    monkeypatch.setattr(cluster, "Child", lambda *_: started.pop())
    monkeypatch.setattr(cluster, "CHECK_EVERY_S", 0)
    watched = cluster.Cluster(SimpleNamespace(status="running", nthreads=lambda: {"worker": 1}), "unused", 1)
    watched.watch()
    watched.watch()
    assert not started


@pytest.mark.slow
def test_on_windows_a_worker_that_raises_is_told_from_a_killed_one(monkeypatch):
    with contextlib.closing(processes.Child(shlex.split, "'unclosed")) as child:
        child.process.wait()
        monkeypatch.setattr(system, "sys", SimpleNamespace(platform="win32"))
        assert child.failed_by_itself()
        assert "ValueError: No closing quotation" in child.last_words()


@pytest.mark.slow
@pytest.mark.skipif(not hasattr(os, "sched_setaffinity"), reason="this system has no CPU affinity")
def test_place_keeps_to_the_cores_that_it_was_given(tmp_path, monkeypatch):
    def stop(task, count, show):
        raise sumo_v2x.RunError(f"{count} workers")

    monkeypatch.setattr(os, "cpu_count", lambda: 64)
    monkeypatch.setattr(placing, "Workers", stop)
    cores = os.sched_getaffinity(0)
    os.sched_setaffinity(0, {min(cores)})
    try:
        with pytest.raises(sumo_v2x.RunError, match=r"^1 workers"):
            sumo_v2x.place(out=tmp_path / "out", source="A0", destination="C2")
    finally:
        os.sched_setaffinity(0, cores)


@pytest.mark.parametrize(
    ("platform", "status", "said", "advice"),
    [
        ("linux", 127, b"sumo: error while loading shared libraries: libX11.so.6", "apt-get install libx11-6"),
        ("darwin", -6, b"dyld[1]: Library not loaded: /opt/X11/lib/libX11.6.dylib", "Install XQuartz"),
        ("win32", 0xC0000135, b"", "Redistributable"),
    ],
)
def test_a_missing_library_gets_this_systems_advice(monkeypatch, platform, status, said, advice):
    monkeypatch.setattr(subprocess, "run", lambda *_, **__: subprocess.CompletedProcess([], status, b"", said))
    monkeypatch.setattr(sys, "platform", platform)
    with pytest.raises(sumo_v2x.RunError, match=advice) as error:
        program.resolved_options((("net-file", f"{platform}.net.xml"),), ())
    assert ("apt-get" in str(error.value)) == (platform == "linux")


def test_outputs_whose_names_differ_only_by_case_get_two_files(tmp_path):
    path = tmp_path / "city.sumocfg"
    path.write_text('<configuration><fcd-output value="a/Out.xml"/><summary-output value="b/out.xml"/></configuration>')
    moved = redirected_options(SumoConfig(path, ours=True), tmp_path)
    assert moved["fcd-output"].casefold() != moved["summary-output"].casefold()
