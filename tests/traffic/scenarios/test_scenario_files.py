"""The files that are written, without running SUMO on them."""

import math
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from sumo_v2x.base import errors
from sumo_v2x.traffic import scenarios
from tools import build_scenarios


def contents(folder):
    return {path.name: path.read_text(encoding="utf-8") for path in folder.iterdir()}


def test_committed_files_are_what_the_script_builds(tmp_path):
    build_scenarios.build(tmp_path)
    built, committed = contents(tmp_path), contents(build_scenarios.SUMO_CONFIGS)
    assert built.keys() == committed.keys()
    stale = [name for name in built if built[name] != committed[name]]
    assert not stale, "run: python -m tools.build_scenarios"


@pytest.mark.parametrize("name", scenarios.NAMES)
def test_same_seed_gives_same_files_in_any_folder(name, tmp_path):
    scenarios.write(name, tmp_path / "one", 7, 600)
    scenarios.write(name, tmp_path / "other" / "place", 7, 600)
    assert contents(tmp_path / "one") == contents(tmp_path / "other" / "place")


def test_nets_are_found_inside_an_installed_package(tmp_path):
    package = tmp_path / "sumo_v2x"
    shutil.copytree(Path(errors.__file__).parents[1], package, ignore=shutil.ignore_patterns("__pycache__"))
    (package / "sumo_configs").mkdir()
    (package / "sumo_configs" / "closed-grid.net.xml").write_text("the wheel's net")
    script = "import pathlib, sumo_v2x.traffic.scenarios as s; s.write('paper', pathlib.Path('out'), 1, 60)"
    subprocess.run([sys.executable, "-c", script], cwd=tmp_path, check=True)
    assert (tmp_path / "out" / "closed-grid.net.xml").read_text() == "the wheel's net"


def test_mistyped_name_gets_a_suggestion(tmp_path):
    with pytest.raises(errors.InputError, match="Did you mean 'rush-hour'"):
        scenarios.write("rushhour", tmp_path, 1, 600)


@pytest.mark.parametrize("duration_s", [0, -1, math.inf, math.nan])
def test_impossible_duration_is_refused(duration_s, tmp_path):
    with pytest.raises(errors.InputError, match="duration"):
        scenarios.write("paper", tmp_path, 1, duration_s)
