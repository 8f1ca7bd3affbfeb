"""The package holds and declares all that a run needs."""

import ast
import os
import re
import subprocess
import sys
import tomllib
import zipfile

import pytest
import typer
from hatchling.builders.wheel import WheelBuilder

import sumo_v2x
from sumo_v2x.cli.app import app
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


def test_every_import_is_a_declared_dependency():
    imported = set()
    for path in (ROOT / "sumo_v2x").rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.Import):
                imported |= {alias.name.split(".")[0] for alias in node.names}
            elif isinstance(node, ast.ImportFrom):
                imported.add(node.module.split(".")[0])
    imported -= {*sys.stdlib_module_names, "sumo_v2x"}
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    declared = {dependency.split(">=")[0] for dependency in project["dependencies"]}
    named_otherwise = {"PIL": "pillow", "sumo": "eclipse-sumo"}
    assert "numpy" in imported
    assert {named_otherwise.get(name, name) for name in imported} <= declared


def test_the_citation_names_this_version():
    assert f"\nversion: {sumo_v2x.__version__}\n" in (ROOT / "CITATION.cff").read_text("utf-8")


def test_the_run_script_knows_every_command():
    [known] = re.findall(r"^ +(.*) \| --version\)", (ROOT / "tools" / "run").read_text("utf-8"), re.MULTILINE)
    assert set(typer.main.get_command(app).commands) <= set(known.split(" | "))
