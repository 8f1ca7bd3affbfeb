"""A sweep as a notebook makes it: from a dict, with a class that no file holds."""

import socket
import threading

import numpy as np
import pytest

import sumo_v2x
from sumo_v2x.studies.sweep.grid import given_grid

USUAL = {"duration": 200, "warmup": 60, "rsus": ("A2", "B2"), "source": "A2", "destination": "B2"}
CELL = """
import sumo_v2x

HANDS_OUT = {}

class Mine(sumo_v2x.Router):
    def choose(self, copy, neighbours):
        if copy.bundle.destination in neighbours:
            return copy.bundle.destination
        return neighbours[0] if HANDS_OUT and copy.node.is_rsu else None
"""


def defined(hands_out):
    names = {"__name__": "__main__"}
    exec(CELL.format(hands_out), names)
    return names["Mine"]


@pytest.mark.slow
def test_a_notebooks_class_gives_what_a_run_gives_and_runs_again_once_changed(tmp_path):
    def sweep(router):
        given = USUAL | {"policy": [router, "spr"], "grid": {"interval": [5, 10]}, "details": True}
        return sumo_v2x.sweep(given, out=tmp_path / "sweep", workers=1)

    swept = sweep(defined(True))
    run = sumo_v2x.run(**USUAL, policy=defined(True), interval=5, out=tmp_path / "run", report=False)
    assert swept.complete and list(swept.results.policy) == ["Mine", "spr"] * 2
    assert swept.results.latency_s[0] == run.summary["policies"]["Mine"]["latency_s"]["mean"] > 0
    assert "Overhead" in swept._repr_html_() and swept.plot().axes[0].get_xlabel() == "interval, s"
    with pytest.raises(sumo_v2x.InputError, match="Choose from interval, load"):
        swept.plot("size")
    assert sweep(defined(False)).results.delivered[0] == 0


def test_a_dict_may_hold_what_programs_have(tmp_path):
    grid = {"alpha": np.linspace(0, 1, 3), "discovery": (None, np.int64(5))}
    made = given_grid({"seeds": range(3, 5), "ttl": None, "out": tmp_path, "grid": grid})
    assert made.axes == {"alpha": [0, 0.5, 1], "discovery": ["default", 5]}
    assert (made.seeds, made.out, made.points[0].settings.discovery) == ([3, 4], str(tmp_path), None)


def test_what_cannot_reach_the_workers_is_refused(tmp_path):
    locked = defined(True)()
    locked.lock = threading.Lock()
    with pytest.raises(sumo_v2x.InputError, match="Mine cannot be sent to the workers"):
        sumo_v2x.sweep(USUAL | {"policy": locked}, out=tmp_path)
    with socket.create_server(("127.0.0.1", 0)) as ours, pytest.raises(sumo_v2x.InputError, match="Mine exists only"):
        sumo_v2x.sweep(USUAL | {"policy": defined(True)}, out=tmp_path, scheduler=f"127.0.0.1:{ours.getsockname()[1]}")
