"""What a sweep computes, keeps and reruns."""

import errno
import json
import logging
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest
from scipy import stats

import sumo_v2x
from sumo_v2x.base import formats
from sumo_v2x.studies.sweep import cluster, tables, worker

pytestmark = pytest.mark.slow
STORED = Path(__file__).parents[1] / "formats" / "sweep-1"
COMMON = {"duration": 300, "warmup": 60, "interval": 10, "policy": ["global", "opportunistic"], "link": "geometric"}
FAULTY = """
import os, signal
from pathlib import Path
from sumo_v2x.routing.planners.paper.baselines import ShortestPath

class Faulty(ShortestPath):
    def plan(self, request):
        if not Path({mended!r}).exists():
            if request.alpha == 0.5:
                raise ValueError("no idea")
            if request.alpha == 1:
                os.kill(os.getpid(), signal.SIGKILL)
        return super().plan(request)
"""


def toml(**settings):
    return "".join(f"{name} = {json.dumps(value)}\n" for name, value in settings.items())


@pytest.fixture(scope="module")
def swept(tmp_path_factory):
    file = tmp_path_factory.mktemp("swept") / "sweep.toml"
    file.write_text(
        toml(**COMMON, rsus="auto:5", seeds=3) + "[grid]\n" + toml(penetration=[0.5, 1], ttl=[70, "default"])
    )
    return sumo_v2x.sweep(file, out=file.parent / "out", workers=2)


@pytest.fixture
def stored(tmp_path):
    return Path(shutil.copytree(STORED, tmp_path / "stored"))


@pytest.fixture
def log(caplog, monkeypatch):
    monkeypatch.setattr(logging.getLogger("sumo_v2x"), "propagate", True)
    caplog.set_level(logging.INFO, "sumo_v2x")
    return caplog


def assert_same_as_run(rows, folder, **settings):
    figures = sumo_v2x.run(out=folder, report=False, **COMMON, **settings).summary["policies"]
    assert list(rows.policy) == list(figures)
    for row in rows.itertuples():
        wanted = figures[row.policy]
        assert row.delivered == wanted["delivered"] > 0
        assert row.undelivered == wanted["lost"] + wanted["expired"] + wanted["in_flight"]
        assert (row.latency_s, row.rate_gbps) == (wanted["latency_s"]["mean"], wanted["rate_gbps"]["mean"])
        assert (row.latency_p95_s, row.oracle_ratio) == (wanted["latency_s"]["p95"], wanted["oracle_ratio"])


@pytest.mark.parametrize(
    ("point", "settings"), [(1, {"penetration": 0.5, "ttl": 70}), (2, {"penetration": 0.5}), (3, {"ttl": 70}), (4, {})]
)
def test_a_point_gives_exactly_what_run_gives(swept, tmp_path, point, settings):
    assert_same_as_run(swept.results.query("point == @point and seed == 1"), tmp_path, rsus="auto:5", **settings)


def test_later_seeds_keep_the_rsus_and_ends_chosen_for_the_first(swept, tmp_path):
    chosen = swept.manifest["points"][3]["settings"]
    fixed = {"rsus": swept.folder / "rsus" / chosen["rsus"], **{end: chosen[end] for end in ("source", "destination")}}
    assert_same_as_run(swept.results.query("point == 4 and seed == 3"), tmp_path, seed=3, **fixed)


def test_intervals_and_paired_differences_agree_with_scipy(swept):
    rows = swept.results.query("point == 2")
    first, second = (rows[rows.policy == name] for name in COMMON["policy"])
    interval = swept.intervals.query("point == 2 and policy == 'opportunistic'").iloc[0]
    wanted = stats.ttest_1samp(second.latency_s, 0).confidence_interval()
    assert (interval.latency_s_low, interval.latency_s_high) == pytest.approx(wanted, rel=1e-5)
    gap = swept.differences.query("point == 2").iloc[0]
    wanted = stats.ttest_rel(second.rate_gbps, first.rate_gbps).confidence_interval()
    assert wanted.low < wanted.high
    assert (gap.rate_gbps_low, gap.rate_gbps_high) == pytest.approx(wanted, abs=1e-5)
    assert (gap.policy, gap.baseline) == ("opportunistic", "global")
    assert (gap.undelivered, gap.baseline_undelivered) == (second.undelivered.sum(), first.undelivered.sum())
    assert f"{interval.created - interval.undelivered} of {interval.created}" in str(swept)


def test_the_folder_holds_the_tables_and_a_plot_for_each_axis(swept):
    for name in ("results", "intervals", "differences"):
        written, frame = pd.read_csv(swept.folder / f"{name}.csv"), getattr(swept, name)
        pd.testing.assert_frame_equal(written.drop(columns="ttl"), frame.drop(columns="ttl"), atol=1e-6)
    assert len(swept.results) == 4 * 3 * 2 and swept.complete and swept.failures.empty
    assert sorted(path.name for path in (swept.folder / "plots").iterdir()) == ["penetration.png", "ttl.png"]


def test_points_that_raise_or_crash_spare_those_that_share_their_run_and_are_retried(tmp_path, log, monkeypatch):
    (tmp_path / "faulty.py").write_text(FAULTY.format(mended=str(tmp_path / "mended")))
    file, out = tmp_path / "sweep.toml", tmp_path / "out"
    file.write_text(toml(duration=200, warmup=60, policy="faulty.py:Faulty") + "[grid]\nalpha = [1, 0.5, 0]")
    command = [sys.executable, "-m", "sumo_v2x", "sweep", file, "--out", out, "--details"]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    assert done.returncode == 1, done.stderr
    assert "--details shows more" not in done.stdout
    assert "Failed at alpha = 0.5, seed = 1: ValueError: no idea (faulty.py, line 10)" in done.stdout
    assert "Failed at alpha = 1, seed = 1: The simulation's process was killed by signal 9" in done.stdout
    before = pd.read_csv(out / "results.csv")
    assert list(before.status) == ["failed", "failed", "done"]
    (tmp_path / "mended").touch()
    again = sumo_v2x.sweep(file, out=out)
    assert again.complete and "Resuming: 1 of 3" in log.text and "only its own file is watched" in log.text
    assert len(pd.read_csv(out / "failures.csv")) == 0
    (tmp_path / "faulty.py").write_text((tmp_path / "faulty.py").read_text() + "# edited")
    monkeypatch.setattr(cluster, "local", refuse)
    with pytest.raises(Started):
        sumo_v2x.sweep(file, out=out)
    assert "last start: the files of policy." in log.text and "Resuming: 0 of 3" in log.text


def test_a_stored_sweep_of_format_1_opens_and_resumes(stored, log):
    before = pd.read_csv(stored / "out" / "results.csv")
    (stored / "sweep.toml").write_text((stored / "sweep.toml").read_text().replace("seeds = 2", "seeds = 3"))
    calls = []
    results = sumo_v2x.sweep(stored / "sweep.toml", out=stored / "out", progress=lambda *call: calls.append(call))
    assert "Resuming: 4 of 6" in log.text and (calls[0], calls[-1]) == ((4, 6), (6, 6))
    kept = results.results.query("seed < 3").reset_index(drop=True)
    pd.testing.assert_frame_equal(kept[before.columns], before, atol=1e-6)
    assert results.complete


class Started(Exception):
    pass


def refuse(*_):
    raise Started


@pytest.fixture
def no_cluster(monkeypatch):
    monkeypatch.setattr(cluster, "local", refuse)


@pytest.mark.parametrize(
    ("name", "old", "new", "said"),
    [("sweep.toml", "warmup = 60", "warmup = 50", "warmup"), ("rsus.csv", "B2\n", "", "the files of rsus")],
)
def test_a_change_is_named_and_undoing_it_brings_the_results_back(stored, log, no_cluster, name, old, new, said):
    text = (stored / name).read_text()
    (stored / name).write_text(text.replace(old, new))
    with pytest.raises(Started):
        sumo_v2x.sweep(stored / "sweep.toml", out=stored / "out")
    assert f"Changed since the last start: {said}." in log.text and "Resuming: 0 of 4" in log.text
    (stored / name).write_text(text)
    assert sumo_v2x.sweep(stored / "sweep.toml", out=stored / "out").complete


def test_a_damaged_result_runs_again_and_one_of_another_release_is_pointed_out(stored, log, no_cluster):
    damaged, older, *_ = (stored / "out" / "points").iterdir()
    damaged.write_text(damaged.read_text()[:100])
    older.write_text(json.dumps(json.loads(older.read_text()) | {"releases": "sumo-v2x 0.0.0"}))
    with pytest.raises(Started):
        sumo_v2x.sweep(stored / "sweep.toml", out=stored / "out")
    assert "Resuming: 3 of 4" in log.text and "is damaged" in log.text and "sumo-v2x 0.0.0" in log.text


@pytest.fixture
def edited(monkeypatch, tmp_path):
    """Edits a file in a copy of the package. Only this process looks at the copy."""
    package = shutil.copytree(worker.PACKAGE, tmp_path / "package", ignore=shutil.ignore_patterns("__pycache__"))
    monkeypatch.setattr(worker, "PACKAGE", package)

    def edit(name):
        (package / name).write_text((package / name).read_text("utf-8") + "# edited\n", "utf-8")

    return edit


def test_all_code_that_decides_a_figure_is_watched(edited):
    seen = [worker.code_digest()]
    edited("cli/commands.py")
    assert worker.code_digest() == seen[0]
    for name in ("routing/planners/policy.py", "routing/protocol.py", "model/hop.py", "output/records.py"):
        edited(name)
        assert worker.code_digest() not in seen
        seen.append(worker.code_digest())


def test_edited_code_runs_again_and_undoing_the_edit_brings_the_results_back(stored, log, edited, monkeypatch):
    file, out = stored / "sweep.toml", stored / "out"
    edited("routing/protocol.py")
    for path in (out / "points").iterdir():  # as if the edited code had made them
        path.write_text(json.dumps(json.loads(path.read_text()) | worker.software() | {"teleports": 77}))
    file.write_text(file.read_text().replace("seeds = 2", "seeds = 1"))
    with monkeypatch.context() as other_code:
        other_code.setattr(worker, "PACKAGE", Path(sumo_v2x.__file__).parent)
        assert set(sumo_v2x.sweep(file, out=out).results.teleports) == {0}
    assert "Changed since the last start: the code of sumo-v2x." in log.text and "Resuming: 0 of 2" in log.text
    again = sumo_v2x.sweep(file, out=out)
    assert set(again.results.teleports) == {77} and "another release" not in str(again)


def test_workers_with_other_code_are_refused(tmp_path, edited):
    edited("routing/protocol.py")
    (tmp_path / "sweep.toml").write_text(toml(duration=100, warmup=60))
    with pytest.raises(sumo_v2x.InputError, match="not what this sweep started with"):
        sumo_v2x.sweep(tmp_path / "sweep.toml", out=tmp_path / "out")


def test_a_released_sweep_is_migrated_gets_new_columns_and_says_where_it_is_from(stored, no_cluster, monkeypatch):
    def rewrite(kind, content):
        return content | {"teleports": 5} if kind == "point" else content

    files = {path: path.read_bytes() for path in (stored / "out" / "points").iterdir()}
    monkeypatch.setattr(formats, "MIGRATIONS", [*formats.MIGRATIONS, formats.Migration(rewrite, {})])
    monkeypatch.setattr(tables, "_FIGURES", (*tables._FIGURES, "new"))
    swept = sumo_v2x.sweep(stored / "sweep.toml", out=stored / "out")
    assert swept.complete and set(swept.results.teleports) == {5} and swept.results.new.isna().all()
    assert "4 stored results are from another release" in str(swept)
    assert files == {path: path.read_bytes() for path in (stored / "out" / "points").iterdir()}


def test_force_discards_the_results_but_not_the_users_files(stored):
    (stored / "out" / "points" / "notes.json").write_text("mine")
    (stored / "sweep.toml").write_text(toml(duration=100, warmup=60))
    assert sumo_v2x.sweep(stored / "sweep.toml", out=stored / "out", force=True).complete
    assert len(list((stored / "out" / "points").iterdir())) == 2
    assert (stored / "out" / "points" / "notes.json").read_text() == "mine"


def test_a_full_disk_is_named_and_loses_nothing(stored, monkeypatch):
    writes, fsync = iter(range(2)), os.fsync

    def filling(descriptor):
        if next(writes, None) is None:
            raise OSError(errno.ENOSPC, "No space left on device")
        fsync(descriptor)

    with monkeypatch.context() as patched, pytest.raises(sumo_v2x.RunError, match=r"disk is full.*points are kept"):
        patched.setattr(os, "fsync", filling)
        sumo_v2x.sweep(stored / "sweep.toml", out=stored / "out")
    assert not json.loads((stored / "out" / "sweep.json").read_text())["complete"]
    assert sorted(os.listdir(stored / "out")) == ["points", "results.csv", "sweep.json"]  # noqa: PTH208
    assert len(pd.read_csv(stored / "out" / "results.csv")) == 8
    assert len(list((stored / "out" / "points").iterdir())) == 4


def test_a_sweep_over_load_carries_the_figures_of_load_and_tells_its_simulated_time(tmp_path):
    settings = {"duration": 400, "warmup": 60, "policy": "spr", "size": 5, "v2i_rate": 0.05, "deadline": 200}
    file = tmp_path / "sweep.toml"
    file.write_text(toml(**settings, seeds=2) + "[grid]\n" + toml(interval=[30, 0.5]))
    calls = []
    swept = sumo_v2x.sweep(file, out=tmp_path / "out", workers=1, simulated=lambda *call: calls.append(call))
    assert (calls[0], calls[-1]) == ((0, 800), (800, 800)) and calls == sorted(calls)
    wanted = sumo_v2x.run(out=tmp_path / "run", report=False, interval=30, **settings).summary["policies"]["spr"]
    row = swept.results.iloc[0]
    assert (row.on_time, row.throughput_gbps) == (wanted["on_time"]["mean"], wanted["throughput_gbps"])
    assert row.latency_all_p50_s == wanted["latency_all_s"]["p50"]
    light, heavy = swept.intervals.itertuples()
    assert (light.saturated_seeds, heavy.saturated_seeds) == (0, 2) and "saturated" in str(swept)
    assert 0 < light.on_time_low < light.on_time == light.on_time_high == 1
    assert (swept.intervals.filter(like="_low").fillna(0) >= 0).all(axis=None)
    assert (swept.folder / "plots" / "load.png").is_file()


def test_a_figure_that_a_router_lacks_stays_empty(stored):
    for path in (stored / "out" / "points").iterdir():
        record = json.loads(path.read_text())
        for figures in record["policies"].values():
            figures["rate_gbps"] = dict.fromkeys(figures["rate_gbps"])
        path.write_text(json.dumps(record))
    swept = sumo_v2x.sweep(stored / "sweep.toml", out=stored / "out")
    assert swept.intervals.rate_gbps.isna().all() and "Rate" not in str(swept)


def test_stored_caveats_reach_the_closing_table(stored):
    for number, path in enumerate(sorted((stored / "out" / "points").iterdir())):
        added = {"caveats": ["Mind the gap."], "begin_s": 0, "traffic_end_s": 200 + number}
        path.write_text(json.dumps(json.loads(path.read_text()) | added))
    swept = sumo_v2x.sweep(stored / "sweep.toml", out=stored / "out")
    assert "and 3 more: Mind the gap." in str(swept) and len(swept.caveats) == 8
    assert "and 3 more: The traffic ended before the run did. Use duration = 200 to" in " ".join(str(swept).split())
