"""What earlier releases stored must open whole. The samples in tests/formats are never edited."""

import csv
import dataclasses
import json
import shutil

import pytest

import sumo_v2x
from sumo_v2x.engine import settings
from sumo_v2x.output import tables
from tests.support.cities import ROOT, cli

FORMATS = ROOT / "tests" / "formats"


@pytest.mark.parametrize("name", ["run-1", "calibration-1"])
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
    assert sumo_v2x.plan(folder / "rates.csv", "A2", "C0").route[-1] == "C0"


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


def test_a_new_column_leaves_stored_folders_readable(monkeypatch):
    before = sumo_v2x.load(FORMATS / "run-1").bundles
    wider = dataclasses.make_dataclass("Wider", [("copies", int, 1)], bases=(tables.RECORDS["bundles"],), frozen=True)
    monkeypatch.setitem(tables.RECORDS, "bundles", wider)
    assert sumo_v2x.load(FORMATS / "run-1").bundles.equals(before.assign(copies=1))
