"""Small SUMO scenarios made for a test, and the real cities beside the checkout."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

from sumo_v2x.traffic.sumo.command import sumo_home

ROOT = Path(__file__).parents[2]
BOLOGNA = {"rsus": "b4,a34,b15,a9,b0,a78,b9,a40,a12", "source": "b9", "destination": "a40"}
CAR = '<vType id="DEFAULT_VEHTYPE" sigma="0" speedDev="0"/>'


def shared_city(path):
    config = ROOT.parent / "shared" / "scenarios" / path
    if not config.exists():
        pytest.skip(f"the real city {path} is not beside the checkout")
    return config


def sumo_tool(name, *arguments):
    command = [sumo_home() / "bin" / name, *map(str, arguments)]
    subprocess.run(command, check=True, capture_output=True, env=os.environ | {"SUMO_HOME": str(sumo_home())})


def make_city(folder, demand, *net_options, size=3, length=250, options=None, net="city.net.xml"):
    """A grid with junctions A0, A1, … and the given <routes> content. Returns its configuration."""
    folder.mkdir(parents=True, exist_ok=True)
    grid = ("--grid", "--grid.number", size, "--grid.length", length, "--default.speed", 10)
    sumo_tool("netgenerate", *grid, *net_options, "-o", folder / net)
    (folder / "city.rou.xml").write_text(f"<routes>{CAR}{demand}</routes>", encoding="utf-8")
    options = {"net-file": net, "route-files": "city.rou.xml", **(options or {})}
    settings = "".join(f'<{name} value="{value}"/>' for name, value in options.items())
    (folder / "city.sumocfg").write_text(f"<configuration>{settings}</configuration>", encoding="utf-8")
    return folder / "city.sumocfg"


def flows(*trips, begin=0, end=10_000, extra=""):
    return "".join(
        f'<flow id="{a}-{b}" from="{a}" to="{b}" begin="{begin}" end="{end}" period="exp(0.08)" {extra}/>'
        for a, b in trips
    )


def cli(*arguments, cwd=None, env=None, wait=True):
    command = [sys.executable, "-m", "sumo_v2x", *map(str, arguments)]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "encoding": "utf-8", "cwd": cwd}
    environment = os.environ | {"PYTHONUTF8": "1"} | (env or {})
    return (subprocess.run if wait else subprocess.Popen)(command, env=environment, **pipes)


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}
