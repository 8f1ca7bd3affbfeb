"""What earlier releases stored must open whole. The samples in tests/formats are never edited."""

import csv
import dataclasses
import json
import re
import shutil

import pandas as pd
import pytest

import sumo_v2x
from sumo_v2x.base import formats
from sumo_v2x.engine import settings
from sumo_v2x.output import tables
from tests.support.cities import ROOT, cli, contents

FORMATS = ROOT / "tests" / "formats"


@pytest.mark.slow
@pytest.mark.parametrize("name", ["run-1", "calibration-1", "run-1-0.2.0"])
def test_a_stored_folder_opens_with_every_value(tmp_path, name):
    folder = shutil.copytree(FORMATS / name, tmp_path / name)
    results = sumo_v2x.load(folder)
    assert results.summary == json.loads((folder / "summary.json").read_text("utf-8"))
    for path in folder.glob("*.csv"):
        frame = getattr(results, path.stem)
        for index, row in enumerate(csv.DictReader(path.read_text("utf-8").splitlines())):
            for column, text in row.items():
                value = frame[column][index]
                assert (
                    frame[column].isna()[index]
                    if text == ""
                    else value == (text if isinstance(value, str) else float(text))
                )
    assert cli("report", folder).returncode == 0
    last = "C0" if "C0" in set(results.rsus.rsu) else "B1"
    assert sumo_v2x.plan(folder / "rates.csv", "A2", last).route[-1] == last


def test_report_prints_the_details_on_request(tmp_path):
    folder = shutil.copytree(FORMATS / "run-1", tmp_path / "run")
    table = sumo_v2x.load(folder, details=True)
    assert str(table) != str(sumo_v2x.load(folder))
    assert cli("report", folder, "--details").stdout == f"{table}\n{folder / 'report.html'}\n"


def test_a_run_that_stored_only_sentences_still_shows_them_with_its_figures():
    results = sumo_v2x.load(FORMATS / "run-1-0.2.0")
    (sentence,) = results.summary["caveats"]
    assert sentence in str(results)
    assert re.search(r"Delivered +6 of 10 +10 of 10", str(results))


@pytest.mark.slow
def test_a_stored_sweep_gives_its_tables_again_without_running(tmp_path):
    stored = FORMATS / "sweep-1-0.2.0"
    folder = shutil.copytree(stored, tmp_path / "sweep")
    sumo_v2x.sweep(folder / "sweep.toml", out=folder / "out")  # this rewrites the manifest
    swept = sumo_v2x.sweep(folder / "sweep.toml", out=folder / "out")
    assert swept.complete and contents(folder / "out" / "points").keys() == {
        folder / path.relative_to(stored) for path in contents(stored / "out" / "points")
    }
    for name in ("results", "intervals", "differences", "caveats"):
        before = pd.read_csv(stored / "out" / f"{name}.csv")
        pd.testing.assert_frame_equal(pd.read_csv(folder / "out" / f"{name}.csv")[before.columns], before)


@pytest.mark.slow
def test_a_stored_placement_gives_its_figures_on_the_traffic_that_judged_it(tmp_path):
    stored = FORMATS / "placement-1-0.2.0"
    placement = json.loads((stored / "placement.json").read_text("utf-8"))
    options = placement["settings"] | {"rsus": stored / "rsus.csv", "seed": 2, "out": tmp_path}
    results = sumo_v2x.run(**options)
    assert set(results.rsus.rsu) == {"A2", "C0", "C2"}
    assert results.summary["policies"]["spr"]["on_time"]["mean"] == placement["stages"][-1]["on_time"]["mean"]


@pytest.mark.slow
def test_a_stored_settings_file_and_rates_start_a_run(tmp_path):
    stored = FORMATS / "run-1"
    assert settings.load(stored / "settings.toml").ttl == 170
    results = sumo_v2x.run(config=stored / "settings.toml", rates=stored / "rates.csv", out=tmp_path)
    assert list(results.bundles.created_s) == list(sumo_v2x.load(stored).bundles.created_s)


def test_a_later_format_is_refused_with_the_fix(tmp_path):
    summary = shutil.copytree(FORMATS / "run-1", tmp_path / "run") / "summary.json"
    summary.write_text(summary.read_text("utf-8").replace('"format": 1', '"format": 99'), "utf-8")
    with pytest.raises(sumo_v2x.InputError, match="Upgrade"):
        sumo_v2x.load(summary.parent)


@pytest.mark.parametrize(("kind", "default"), [(int, 1), (int | None, None), (bool, False), (str | None, None)])
def test_a_new_column_leaves_stored_folders_readable(monkeypatch, tmp_path, kind, default):
    before = sumo_v2x.load(FORMATS / "run-1").hops
    wider = dataclasses.make_dataclass("Wider", [("new", kind, default)], bases=(tables.RECORDS["hops"],), frozen=True)
    monkeypatch.setitem(tables.RECORDS, "hops", wider)
    sumo_v2x.load(FORMATS / "run-1").save(tmp_path)
    for folder in (FORMATS / "run-1", tmp_path):
        hops = sumo_v2x.load(folder).hops
        assert hops.drop(columns="new").equals(before)
        assert hops.new.isna().all() if default is None else (hops.new == default).all()


@pytest.mark.slow
def test_summary_keys_that_came_later_leave_stored_folders_readable(tmp_path):
    stored = sumo_v2x.load(FORMATS / "run-1")
    today = sumo_v2x.run(config=stored.folder / "settings.toml", out=tmp_path, report=False).summary
    policy = next(iter(today["policies"]))
    assert today.keys() > stored.summary.keys()
    assert today["policies"][policy].keys() > stored.summary["policies"][policy].keys()
    assert "{delivered} of {created}".format(**stored.summary["policies"][policy]) in str(stored)


def test_an_older_format_is_migrated_step_by_step_and_left_as_it_is(tmp_path, monkeypatch):
    before = sumo_v2x.load(FORMATS / "run-1")
    folder = shutil.copytree(FORMATS / "run-1", tmp_path / "run")
    text = (folder / "hops.csv").read_text("utf-8").replace("lag_s", "behind", 1)
    (folder / "hops.csv").write_text(text, "utf-8")
    steps = [
        formats.Migration(lambda kind, summary: summary | {"steps": [kind]}, {"hops": {"behind": "delay"}}),
        formats.Migration(lambda _, summary: summary | {"steps": [*summary["steps"], 2]}, {"hops": {"delay": "lag_s"}}),
    ]
    monkeypatch.setattr(formats, "MIGRATIONS", [*formats.MIGRATIONS, *steps])
    after = sumo_v2x.load(folder)
    assert after.summary["steps"] == ["run", 2] and after.hops.equals(before.hops)
    assert (folder / "hops.csv").read_text("utf-8") == text
