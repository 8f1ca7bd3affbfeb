"""The wheel holds all that a run needs."""

import os
import subprocess
import sys
import zipfile

import pytest
from hatchling.builders.wheel import WheelBuilder

from tests.support.cities import ROOT


@pytest.mark.slow
def test_a_run_from_the_wheel_outside_the_checkout(tmp_path):
    [wheel] = WheelBuilder(str(ROOT)).build(directory=str(tmp_path), versions=["standard"])
    zipfile.ZipFile(wheel).extractall(tmp_path / "site")
    code = "import sumo_v2x; print(sumo_v2x.run('off-peak', duration=400).folder, sumo_v2x.__file__)"
    environment = os.environ | {"PYTHONPATH": str(tmp_path / "site")}
    folder, module = subprocess.check_output(
        [sys.executable, "-c", code], cwd=tmp_path, env=environment, text=True
    ).split()
    assert module.startswith(str(tmp_path)) and (tmp_path / folder / "report.html").exists()
