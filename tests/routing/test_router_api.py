"""What a router of the user's own can do beyond `choose`."""

import math
import threading
from collections import Counter
from itertools import pairwise
from pathlib import Path

import numpy as np
import pytest

import sumo_v2x
from sumo_v2x.routing.classic.epidemic import Epidemic
from sumo_v2x.routing.router import own_figures
from tests.support.invariants import TransferLog
from tests.support.made_up import events_of, grid, line, moving_controller, random_walks, step_through, trip
from tests.support.straight_road import make_net

SPRAY_AND_FOCUS = Path(__file__).parents[2] / "examples" / "spray_and_focus.py"
REACHES = {
    "cells": {},
    "geometric": {"link": "geometric"},
    "disc": {"range": 90},
    "sight": {"range": "260,120", "interference": True},
    "80211p": {"radio": "80211p"},
}


def play(policy, trips, duration_s=100, **options):
    options = {"source": "A", "destination": "C", "interval": 1000, "size": 1, **options}
    controller = moving_controller(line("ABC"), trips, duration_s, policy=policy, **options)
    router = controller.routers[0]
    router.log = TransferLog(router)
    step_through(controller, events_of(trips), duration_s)
    return router


def roam(policy, duration_s, **options):
    trips = random_walks(grid(3), 0.3, 120, seed=3)
    options = {"source": "A2", "destination": "C0", "size": 1, **options}
    controller = moving_controller(grid(3), trips, duration_s, policy=policy, **options)
    step_through(controller, events_of(trips), duration_s)
    return controller.routers[0]


class Pairs(sumo_v2x.Router):
    def __init__(self):
        self.open, self.ended = set(), 0

    def on_contact(self, one, other):
        assert not {(one, other), (other, one)} & self.open
        self.open.add((one, other))

    def on_contact_end(self, one, other):
        self.open.remove((one, other))
        self.ended += 1

    def on_gone(self, vehicle):
        assert not any(vehicle in pair for pair in self.open)


@pytest.mark.parametrize("reach", REACHES)
def test_each_contact_of_a_vehicle_ends_once(reach):
    midway = roam(Pairs, 100, backhaul="all", **REACHES[reach])
    of_vehicles = [pair for pair in midway.open if not pair[1].is_rsu]
    assert of_vehicles and all(midway.in_contact(*pair) for pair in of_vehicles)
    router = roam(Pairs, 500, backhaul="all", **REACHES[reach])
    assert router.ended > 100 and all(one.is_rsu and other.is_rsu for one, other in router.open)


def test_a_router_sets_the_order_of_sending():
    class NewestFirst(Epidemic):
        def send_order(self, node, copies):
            return sorted(copies, key=lambda copy: -copy.bundle.number)

    router = play(NewestFirst, {"v": trip(35, "AB", dwell_s=4)}, 38, interval=10)
    assert [transfer.copy.bundle.number for transfer in router.log.transfers] == [4, 3, 2, 1]


def test_a_router_sets_the_order_of_dropping():
    class KeepsOldest(Epidemic):
        def drop_order(self, node, copies):
            return copies[::-1]

    router = play(KeepsOldest, {}, 35, interval=10, buffer=2)
    assert [copy.bundle.number for copy in router.copies(router.rsu("A"))] == [1, 4]


def test_an_order_that_gives_no_copies_is_refused():
    class Forgets(Epidemic):
        def send_order(self, node, copies):
            copies.sort(key=lambda copy: copy.received_s)

    with pytest.raises(sumo_v2x.InputError, match="`send_order` of the router Forgets gave None"):
        play(Forgets, {"v": trip(1, "AB")})


def test_a_dropped_copy_is_not_sent_on_and_the_last_loses_the_bundle():
    class GivesUp(Epidemic):
        def on_bundle(self, copy):
            self.at(5, lambda: self.drop(copy))
            self.at(6, lambda: self.drop(copy))

    router = play(GivesUp, {"v": trip(1, "ABC")}, v2i_rate=0.001)
    [state], [transfer] = router.forwarding.states, router.log.transfers
    assert (state.status, state.reason, transfer.completed, transfer.end_s) == ("lost", "dropped", False, 5)


def test_a_copy_has_its_path_and_a_note_of_its_own():
    class Notes(Epidemic):
        def on_bundle(self, copy):
            copy.note = {"holders": [copy.node], "bundle": copy.bundle, "ask": self.copies}

        def on_transfer(self, transfer):
            if transfer.arrived:
                transfer.arrived.note["holders"].append(transfer.receiver)

    router = play(Notes, {"v": trip(1, "AB")}, 30)
    copies = router.forwarding.states[0].copies.values()
    assert [[node.name for node in copy.path] for copy in copies] == [["A"], ["A", "v"], ["A", "v", "B"]]
    for copy in copies:
        assert copy.note == {"holders": list(copy.path), "bundle": copy.bundle, "ask": router.copies}


def test_a_note_that_cannot_be_copied_is_shared_with_a_warning(caplog):
    class Locks(Epidemic):
        def on_bundle(self, copy):
            copy.note = threading.Lock()

    assert play(Locks, {"v": trip(1, "ABC")}).forwarding.states[0].status == "delivered"
    assert caplog.text.count("so copies share it") == 1


def test_a_links_rate_is_known_while_it_lasts():
    router = play(Epidemic, {"v": trip(1, "AB")}, 10, v2i_rate=0.25)
    vehicle = router.surroundings.nodes.vehicles["v"]
    assert [router.rate_gbps(vehicle, router.rsu(name)) for name in "AB"] == [0.25, 0]


def test_an_older_router_may_use_the_new_names_for_its_own_ends():
    class Older(Epidemic):
        send_order = "fifo"

        def __init__(self):
            self.figures, self.drop, self.buffer_mb, self.rate_gbps = [], 0.1, 3, 1

        def drop_order(self, copy):
            raise AssertionError

        def on_contact_end(self):
            raise AssertionError

    router = play(Older, {"v": trip(1, "ABC")}, interval=10, buffer=2)
    assert any(state.status == "delivered" for state in router.forwarding.states) and own_figures(router) == {}


def test_figures_are_fit_for_json(caplog):
    class Counts(Epidemic):
        def figures(self):
            return {"whole": 3, "numpy": np.float32(0.5), "unknown": math.nan, "words": "many"}

    assert own_figures(Counts()) == {"whole": 3, "numpy": 0.5, "unknown": None}
    assert "'words'" in caplog.text


@pytest.mark.parametrize("reach", ["cells", "disc"])
def test_spray_and_focus_is_short_and_hands_on_its_last_tokens(reach):
    assert len(SPRAY_AND_FOCUS.read_text("utf-8").splitlines()) < 60
    router = roam(f"{SPRAY_AND_FOCUS}:SprayAndFocus", 200, interval=5, destination="B1", **REACHES[reach])
    states = router.forwarding.states
    assert own_figures(router)["handovers"] > 0 and Counter(state.status for state in states)["delivered"] > 0
    assert all(sum(copy.note for copy in state.copies.values()) <= 6 for state in states)


@pytest.mark.slow
def test_routes_follow_a_road_that_bends_past_the_destination(tmp_path):
    shape = 'shape="0,0 0,-200 -400,-200 -400,980 400,980 400,-100 200,-100"'
    make_net(tmp_path, {"a": (0, 0), "b": (200, -100), "d": (0, 1000)}, {("a", "b"): shape, ("b", "d"): ""})
    (tmp_path / "rou.xml").write_text('<routes><flow id="t" end="400" period="40" from="ab" to="ab"/></routes>')
    files = '<net-file value="road.net.xml"/><route-files value="rou.xml"/><end value="700"/>'
    (tmp_path / "bend.sumocfg").write_text(f"<configuration>{files}</configuration>")
    gaps_m = []

    class Measures(Epidemic):
        def on_contact(self, one, other):
            self.at(math.ceil(self.now_s) + 100, lambda: self.measure(other))

        def measure(self, node):
            if node.roads:
                target, corners = self.rsu("d").position, np.array(node.route)
                dense = np.concatenate([np.linspace(a, b, 2000) for a, b in pairwise(corners)])
                away_m, driven_m = np.hypot(*(dense - target).T), np.hypot(*np.diff(dense, axis=0).T)
                expected = driven_m[: away_m.argmin()].sum(), away_m.min()
                gaps_m.append(np.abs(np.subtract(node.closest_approach(target), expected)).max())

    options = {"rsus": "a,d", "source": "a", "destination": "d", "range": 50, "size": 1, "warmup": 60, "report": False}
    results = sumo_v2x.run(tmp_path / "bend.sumocfg", policy=["geopps", Measures], **options)
    delivered = [figures["delivered"] for figures in results.summary["policies"].values()]
    assert delivered[0] == delivered[1] > 10
    assert len(gaps_m) > 10 and max(gaps_m) < 15  # a step's drive


@pytest.mark.slow
def test_a_run_reports_own_figures_and_a_limit_that_was_reached(tmp_path):
    options = {"duration": 130, "warmup": 60, "size": 1, "interval": 2, "buffer": 3, "report": False}
    sumo_v2x.run("paper", policy="epidemic,maxprop,spr", out=tmp_path, **options)
    summary = sumo_v2x.load(tmp_path).summary
    assert list(summary["policies"]["maxprop"]["figures"]) == ["copies_cleared"]
    assert "figures" not in summary["policies"]["spr"]
    assert any("Under epidemic, full buffers swapped" in text for text in summary["caveats"])
