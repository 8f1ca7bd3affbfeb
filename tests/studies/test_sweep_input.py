"""What is settled before any worker starts."""

import dataclasses
import gzip
import json
import shutil
from pathlib import Path

import pytest

import sumo_v2x
from sumo_v2x.engine.declarations import Group, in_groups
from sumo_v2x.studies.sweep import parcel, preparation
from sumo_v2x.studies.sweep.grid import read_grid
from sumo_v2x.studies.sweep.preparation import prepare

ROOT = Path(__file__).parents[2]
TOWN = 'scenario = "town/paper.sumocfg"\nrsus = "A2,B2"\nsource = "A2"\ndestination = "B2"\n'


def written(folder, text):
    (folder / "sweep.toml").write_text(text)
    return folder / "sweep.toml"


def planned(folder, text):
    study = prepare(read_grid(written(folder, text)))
    return preparation.batches((point, seed) for point in study.points for seed in study.seeds)


@pytest.fixture
def town(tmp_path):
    (tmp_path / "town").mkdir()
    for name in ("paper.sumocfg", "paper.rou.xml", "closed-grid.net.xml"):
        shutil.copy(ROOT / "sumo_configs" / name, tmp_path / "town")
    return tmp_path / "town"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("[grid]\nalpa = [0, 1]", "Unknown setting 'alpa'. Did you mean 'alpha'"),
        ("[grids]\nalpha = [0, 1]", "Did you mean 'grid'"),
        ("# nothing", "holds no settings"),
        ("interval = [5, 2]", r"interval has a list .* move it under \[grid\]"),
        ("grid = [1]", "grid must be a table"),
        ("[grid]\nalpha = [0, 2]", "alpha is 2, but should be between 0 and 1"),
        ("[grid]\nalpha = []", "alpha has no values"),
        ("[grid]\nalpha = [1, 1.0]", "lists a value twice"),
        ("[grid]\nout = ['a', 'b']", "out cannot vary"),
        ("[grid]\nbudget.nonsense = [1, 2]", "Unknown budget entry"),
        ("[grid]\nsource = ['A2', 'Z9']", "at source = Z9: Unknown RSU 'Z9'"),
        ("[grid]\nduration = [600, 100]", "at duration = 100: .* longer than the warm-up"),
        ("[grid]\ninterval = [20, 0.001]", "at interval = 0.001: .* bundles"),
        ("[grid]\nrsus = ['A2,C0', 'missing.csv']", "missing.csv: no such file"),
        ("policy = 'nobody'", "Unknown policy"),
        ("seeds = 0", "seeds is 0"),
        ("seeds = [1.5]", "whole numbers"),
        ("seeds = [1, 1]", "listed twice"),
        ("seed = 1\nseeds = 2", "given twice"),
        ("seeds = 1_000_000_000_000", "limit is 100,000"),
        (f"[grid]\nsize = {list(range(1, 1001))}\nttl = {list(range(1, 1001))}", "1,000,000 points"),
        ("gui = true", "no window"),
        ("force = true", "use --force once"),
        ("sumo_args = ['--fcd-output', 'fcd.xml']", "keeps no output"),
        pytest.param(
            "sumo_args = ['--no-such-option']", "SUMO refused to start.*no-such-option", marks=pytest.mark.slow
        ),
    ],
    ids=lambda value: value[:30],
)
def test_a_bad_file_is_refused_and_leaves_no_folder(tmp_path, text, message):
    with pytest.raises(sumo_v2x.InputError, match=message):
        sumo_v2x.sweep(written(tmp_path, text), out=tmp_path / "out")
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize(
    "options", [{"workers": 0}, {"workers": 1, "scheduler": "x"}, {"scheduler": ""}, {"scheduler": "127.0.0.1:abc"}]
)
def test_a_bad_cluster_is_refused(tmp_path, options):
    with pytest.raises(sumo_v2x.InputError, match=r"--workers|--scheduler"):
        sumo_v2x.sweep(written(tmp_path, "seeds = 1"), out=tmp_path / "out", **options)


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("summary.json", "{}", "something other than a sweep"),
        ("sweep.json", "[]", "is not a sweep's"),
        ("sweep.json", json.dumps({"kind": "sweep", "format": 2}), "has format 2"),
    ],
)
def test_a_folder_that_holds_something_else_is_left_alone(tmp_path, name, content, message):
    (out := tmp_path / "out").mkdir()
    (out / name).write_text(content)
    with pytest.raises(sumo_v2x.InputError, match=message):
        sumo_v2x.sweep(written(tmp_path, "seeds = 1"), out=out)
    assert {path.name: path.read_text() for path in out.glob("[!.]*")} == {name: content}


def test_policies_seeds_and_budget_entries_may_stand_in_the_grid(tmp_path):
    text = "ttl = 9\n[grid]\npolicy = ['spr', 'gpsr']\nseed = [7, 3]\nttl = ['default', 5]\nbudget.rsu_power_dbm = [20]"
    grid = read_grid(written(tmp_path, text))
    assert grid.seeds == [3, 7]
    found = [(point.settings.policy, point.settings.ttl, point.settings.budget) for point in grid.points]
    assert found == [(("spr", "gpsr"), ttl, {"rsu_power_dbm": 20}) for ttl in (None, 5)]


def test_only_settings_that_change_the_traffic_need_another_sumo_run(tmp_path):
    made = planned(tmp_path, "seeds = 2\n[grid]\nduration = [400, 500]\nalpha = [0, 1]\npenetration = [0.5, 1]")
    assert [(batch.seed, [point.number for point in batch.points]) for batch in made] == [
        (seed, numbers) for seed in (1, 2) for numbers in ([1, 2, 3, 4], [5, 6, 7, 8])
    ]


@pytest.mark.parametrize("name", sorted(set(in_groups(Group.TRAFFIC)) - {"seed"}))
def test_points_that_differ_in_any_setting_of_the_traffic_never_share_a_run(tmp_path, name):
    [batch] = planned(tmp_path, "duration = 400")
    other = dataclasses.replace(batch.points[0], settings=batch.points[0].settings | {name: "other"})
    assert len(preparation.batches([(batch.points[0], 1), (other, 1)])) == 2


def test_a_big_group_is_split_by_points_and_by_bundles(tmp_path):
    assert [len(batch.points) for batch in planned(tmp_path, f"[grid]\nsize = {list(range(1, 61))}")] == [50, 10]
    heavy = "interval = 0.075\n[grid]\nsize = [1, 2, 3]"  # 88,000 bundles a point
    assert [len(batch.points) for batch in planned(tmp_path, heavy)] == [2, 1]


@pytest.mark.slow
def test_points_share_the_pilot_run_and_the_parsed_net(tmp_path, monkeypatch):
    calls = []

    def counted(name):
        real = getattr(preparation, name)
        monkeypatch.setattr(preparation, name, lambda *arguments: calls.append(name) or real(*arguments))

    counted("RoadNet")
    counted("isolated")
    planned(tmp_path, "duration = 400\nseeds = 2\n[grid]\nrsus = ['auto:3', 'auto:4']\npenetration = [0.5, 1]")
    assert calls == ["RoadNet", "isolated"]


def test_a_point_changes_with_any_file_of_its_scenario_but_not_with_their_place(tmp_path, town):
    def digest(folder):
        return planned(folder, TOWN)[0].points[0].digest

    config = town / "paper.sumocfg"
    more = '<additional-files value="outer.xml.gz"/><summary-output value="made.xml"/></configuration>'
    config.write_text(config.read_text().replace("</configuration>", more))
    (town / "outer.xml.gz").write_bytes(gzip.compress(b'<additional><include href="../inner.xml"/></additional>'))
    (tmp_path / "inner.xml").write_text("<additional/>")
    first = digest(tmp_path)
    (town / "made.xml").write_text("an output of an earlier run")
    assert digest(shutil.copytree(tmp_path, tmp_path / "moved")) == first
    (tmp_path / "inner.xml").write_text('<additional><vType id="bus"/></additional>')
    assert digest(tmp_path) != first
    (tmp_path / "inner.xml").write_text('<additional><include href="inner.xml"/></additional>')
    with pytest.raises(sumo_v2x.InputError, match="includes itself"):
        digest(tmp_path)


@pytest.mark.parametrize("options", [["-a", "types.xml"], ["--additional-files=types.xml"]])
@pytest.mark.slow
def test_files_in_sumo_args_are_shipped(tmp_path, monkeypatch, options):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "types.xml").write_text("<additional/>")
    study = prepare(read_grid(written(tmp_path, f"sumo_args = {options}")))
    preparation.check_sumo_starts(study, study.points)  # in a folder that holds only what is shipped


def test_too_much_to_ship_is_refused(tmp_path, town, monkeypatch):
    monkeypatch.setattr(parcel, "MAX_SHIPPED_BYTES", (town / "closed-grid.net.xml").stat().st_size + 1)
    with pytest.raises(sumo_v2x.InputError, match=r"paper\.rou\.xml, the files .* pass the limit"):
        planned(tmp_path, TOWN)


def test_the_example_needs_one_sumo_run_a_seed(tmp_path):
    made = planned(tmp_path, (ROOT / "examples" / "sweep.toml").read_text())
    assert [len(batch.points) for batch in made] == [8] * 5
