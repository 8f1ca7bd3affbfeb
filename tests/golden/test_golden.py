"""Fingerprints of whole runs, which show that a change has left every result as it was.

After a change that is meant to alter results, renew them with `UPDATE_GOLDEN=1 tools/test tests/golden`.
"""

import hashlib
import json
import os
from pathlib import Path

import pytest

import sumo_v2x
from sumo_v2x.traffic.sumo import session
from sumo_v2x.traffic.sumo.command import sumo_home
from tests.support.cities import ROOT

GAMES = sumo_home() / "tools" / "game"
pytestmark = pytest.mark.slow

TABLES = ("bundles.csv", "hops.csv", "rates.csv", "rsus.csv")
RUNS = {
    "mean": {"scenario": "paper", "duration": 900, "interval": 11},
    "geometric": {"scenario": "off-peak", "duration": 700, "link": "geometric", "seed": 2},
    "paper-model": {"scenario": "paper", "duration": 700, "model": "paper", "backhaul": [("A1", "B1")], "ttl": 100},
    "load": {"scenario": "paper", "duration": 600, "interval": 1, "size": 400, "penetration": 0.4, "deadline": 150},
    "city": {
        "scenario": GAMES / "A10KW.sumocfg",
        "sumo_args": ["--route-files", GAMES / "A10KW/osm.passenger.rou.xml", "--step-length", "1"],
        "duration": 1200,
        "rsus": "auto:6",
        "source": "cluster_21432412_32500298",
        "destination": "1643085474",
    },
}

CORNERS = {"rsus": "A2,B1,C0", "source": "A2", "destination": "C0", "warmup": 60, "duration": 300}
SLOW = {"size": 1, "v2v_rate": 0.005, "v2i_rate": 0.005}
ROUTERS = ["global", "opportunistic", "epidemic", "spray-and-wait", "prophet", "first-contact", "geopps"]
ROUTER_RUNS = {
    "routers-in-cells": {
        "scenario": "off-peak",
        "warmup": 60,
        "duration": 500,
        "size": 300,
        "backhaul": [("A1", "B1")],
    },
    "routers-in-range": {"scenario": "paper", "range": 90, "penetration": 0.5, "ttl": 150, **CORNERS},
    "routers-with-sight": {"scenario": "off-peak", "range": "320,170", "interference": True, **CORNERS, **SLOW},
    "routers-with-buffers": {
        "scenario": "paper",
        "range": "200,90",
        "buffer": 3,
        "interval": 6,
        "penetration": 0.3,
        **CORNERS,
        **SLOW,
        "source": "vehicle:any",
        "backhaul": [("B1", "C0")],
        "policy": ROUTERS[1:],
    },
}


def check(name, folder, files):
    found = {file: hashlib.sha256((folder / file).read_bytes()).hexdigest()[:16] for file in files}
    stored = Path(__file__).with_name(f"{name}.json")
    if os.environ.get("UPDATE_GOLDEN"):
        stored.write_text(json.dumps(found, indent=2) + "\n")
    assert found == json.loads(stored.read_text())


@pytest.mark.parametrize("name", RUNS)
def test_runs(tmp_path, name):
    results = sumo_v2x.run(policy="all", out=tmp_path, report=False, **RUNS[name])
    assert all(figures["delivered"] for figures in results.summary["policies"].values())
    check(name, tmp_path, TABLES)


@pytest.mark.parametrize("name", ROUTER_RUNS)
def test_routers(tmp_path, name):
    results = sumo_v2x.run(out=tmp_path, report=False, **{"policy": ROUTERS} | ROUTER_RUNS[name])
    assert sum(figures["delivered"] > 0 for figures in results.summary["policies"].values()) >= 5
    check(name, tmp_path, (*TABLES, "transfers.csv"))


def test_attach(tmp_path):
    rsus = [column + row for column in "ABC" for row in "012"]
    command = ["sumo", "-c", str(ROOT / "sumo_configs/off-peak.sumocfg"), "--no-step-log"]
    with (
        session.start(command, "libsumo") as (libsumo, _),
        sumo_v2x.attach(libsumo, rsus=rsus, source="A2", destination="C0", warmup=100, policy="all") as plugin,
    ):
        for step in range(500):
            libsumo.simulationStep()
            if step == 200:
                plugin.send("C2", "A0", size=10)
    plugin.results().save(tmp_path)
    check("attach", tmp_path, TABLES)


def test_sweep(tmp_path):
    file = tmp_path / "sweep.toml"
    file.write_text('duration = 500\npolicy = "all"\nseeds = 2\n[grid]\nalpha = [0, 1]\npenetration = [0.5, 1]\n')
    assert sumo_v2x.sweep(file, out=tmp_path / "out", workers=1).complete
    check("sweep", tmp_path / "out", ("results.csv", "intervals.csv", "differences.csv"))
