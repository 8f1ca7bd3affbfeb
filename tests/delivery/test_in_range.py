"""Contacts under `--link range`, and the oracle on them, against brute force."""

import math
import os
import subprocess
import sys
from collections import defaultdict
from itertools import combinations

import numpy as np
import pytest

import sumo_v2x
from tests.support.cities import ROOT
from tests.support.made_up import drive, events_of, grid, moving_controller, random_walks, step_through

CELLS = grid(3)
ENDS = {"source": "A2", "destination": "C0", "policy": "first-contact"}


def spans_of(trips, duration_s, step_s=1.0, **options):
    """The controller after its run, and [begin, end] of each contact by pair of names."""
    controller, spans = moving_controller(CELLS, trips, duration_s, **ENDS, **options), defaultdict(list)

    def begin(one, other):
        spans[frozenset((one.name, other.name))].append([controller.agenda.now_s, duration_s])

    def end(one, other):
        spans[frozenset((one.name, other.name))][-1][1] = controller.agenda.now_s

    controller.contacts.mark_all()
    controller.contacts.on_begin.append(begin)
    controller.contacts.on_end.append(end)
    step_through(controller, events_of(trips), duration_s, step_s)
    return controller, spans


def places_at(controller, at_s, step_s):
    traffic, places = controller.nodes.traffic, {rsu.name: complex(*rsu.position) for rsu in CELLS.rsus}
    before_s = at_s // step_s * step_s
    for name in traffic.trips:
        start, end = traffic.place(name, before_s), traffic.place(name, before_s + step_s)
        if start is not None and end is not None and abs(end - start) <= 100 * step_s:
            places[name] = start + (end - start) * (at_s - before_s) / step_s
    return places


@pytest.mark.parametrize(("range_m", "step_s"), [(10, 2.0), (125, 1.0), (260, 0.5)])
def test_two_radios_are_in_contact_exactly_while_in_range(range_m, step_s):
    controller, spans = spans_of(random_walks(CELLS, 0.5, 60, seed=1), 60, step_s, range=range_m)
    in_contact = 0
    for at_s in np.random.default_rng(1).uniform(0, 60, 100):
        for (one, here), (other, there) in combinations(places_at(controller, at_s, step_s).items(), 2):
            found = any(begin_s <= at_s <= end_s for begin_s, end_s in spans[frozenset((one, other))])
            assert found == (abs(here - there) <= range_m)
            in_contact += found
    assert in_contact > 50


def test_neighbours_come_longest_in_contact_first():
    controller, spans = spans_of(random_walks(CELLS, 1.5, 60, seed=1), 60, range=200)
    since_s = [
        spans[frozenset(("B1", n.name))][-1][0] for n in controller.contacts.neighbours(controller.nodes.rsus["B1"])
    ]
    assert len(set(since_s)) > 3 and since_s == sorted(since_s)


def test_long_steps_get_a_caveat():
    assert spans_of({}, 10, 1.0, range=100)[0].contacts.caveats() == []
    assert "5 s apart" in spans_of({}, 10, 5.0, range=100)[0].contacts.caveats()[0].text


def test_round_a_corner_the_second_range_holds():
    rsus = spans_of({}, 2, range="400,170")[1]
    assert {frozenset(link) for link in CELLS.paths} == set(rsus)  # 250 m along a street, but not 354 m across a block
    assert frozenset(("A0", "B1")) in spans_of({}, 2, range="400,360")[1]


@pytest.mark.slow
@pytest.mark.parametrize(("size_mb", "v2v_gbps"), [(1, 0.005), (8, 0.005), (8, 0.05), (3, 0.002)])
def test_the_oracle_finds_the_earliest_way_over_all_contacts(size_mb, v2v_gbps):
    radio = {"range": "200,100", "size": size_mb, "v2v_rate": v2v_gbps, "v2i_rate": 0.005}
    controller, spans = spans_of(random_walks(CELLS, 0.3, 300, seed=size_mb), 300, **radio)
    expected = {}
    for bundle in controller.bundles:
        held_s, before = defaultdict(lambda: math.inf, A2=bundle.created_s), None
        while held_s != before:
            before = dict(held_s)
            for (one, other), times in spans.items():
                transfer_s = bundle.size_gbit / (0.005 if {one, other} & set(CELLS.names) else v2v_gbps)
                for sender, receiver in (one, other), (other, one):
                    for begin_s, end_s in times:
                        if max(begin_s, held_s[sender]) + transfer_s <= end_s:
                            held_s[receiver] = min(held_s[receiver], max(begin_s, held_s[sender]) + transfer_s)
        if held_s["C0"] < math.inf:
            expected[bundle.number] = held_s["C0"] - bundle.created_s
    assert len(expected) > 3 and controller.oracle.latencies_s() == pytest.approx(expected)


@pytest.mark.parametrize("radio", [{}, {"range": 100}, {"range": 300}])
def test_a_router_hears_once_of_two_rsus_that_backhaul_joins(radio):
    met = []

    class Listening(sumo_v2x.Router):
        def on_contact(self, one, other):
            met.append({one.name, other.name})

    ends = ENDS | {"policy": [Listening]}
    step_through(moving_controller(CELLS, {}, 5, backhaul=[("A1", "B1")], **ends, **radio), [], 5)
    assert met.count({"A1", "B1"}) == 1


@pytest.mark.slow
@pytest.mark.parametrize("interference", [False, True])
def test_following_only_marked_radios_changes_nothing(interference):
    trips, found = random_walks(CELLS, 0.6, 150, seed=2), []
    options = {"range": "200,100", "size": 1, "v2v_rate": 0.005, "v2i_rate": 0.005, "interval": 7, "ttl": 60}
    for everything in (False, True):
        ends = ENDS | {"policy": "global,epidemic,geopps,first-contact"}
        controller = moving_controller(CELLS, trips, 150, interference=interference, **ends, **options)
        if everything:
            controller.contacts.mark_all()
        found.append(drive(controller, events_of(trips), 150).records["bundles"])
    assert found[0] == found[1] and sum(bundle.transfers for bundle in found[0]) > 300


def test_the_marks_of_bundles_do_not_cancel_out():
    """Else two radios that hold different bundles would pass for alike, and their contact would be missed."""
    controller, marks = moving_controller(CELLS, {}, 100, range=100, **ENDS), []
    controller.contacts.mark = lambda node, what: marks.append(hash(what))
    for _ in range(200):
        controller.send("A2", "C0", 1, 0)
    sums = [one ^ other for one, other in combinations(marks, 2)]
    assert len(marks) == 200 and len(set(sums)) == len(sums)


@pytest.mark.slow
def test_a_run_in_cells_does_not_load_numba(tmp_path):
    program = "import sys, sumo_v2x; sumo_v2x.run(duration=320, policy='all,baselines'); print('numba' in sys.modules)"
    environment = os.environ | {"PYTHONPATH": str(ROOT)}
    ran = subprocess.run([sys.executable, "-c", program], cwd=tmp_path, env=environment, capture_output=True, text=True)
    assert ran.stdout.split() == ["False"], ran.stderr
