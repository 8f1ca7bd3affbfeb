"""What must hold for every router under every link model."""

import math
from collections import defaultdict
from itertools import pairwise, product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sumo_v2x.routing.registry import BUILT_IN
from tests.support.invariants import TransferLog
from tests.support.made_up import events_of, grid, moving_controller, random_walks, step_through

pytestmark = pytest.mark.slow

CELLS = grid(3)
ENDS = {"source": "A2", "destination": "C0", "warmup": 40, "policy": list(BUILT_IN)}
SLOW = {"v2v_rate": 0.005, "v2i_rate": 0.005}
LINKS = {
    "mean": {"size": 1, **SLOW},
    "geometric": {"link": "geometric", "size": 300},
    "range": {"range": 90, "size": 1, **SLOW},
    "long range": {"range": 260, "size": 4, "v2v_rate": 0.02, "v2i_rate": 0.005},
    "interference": {"range": 125, "interference": True, "size": 1, **SLOW},
    "80211p": {"radio": "80211p", "range": "320,170", "size": 1},
}
OPTIONS = st.fixed_dictionaries(
    {
        "backhaul": st.sampled_from(["none", "none", "all", [("A1", "B1"), ("B1", "C0")]]),
        "ttl": st.sampled_from([None, 70]),
        "interval": st.sampled_from([11, 30]),
        "model": st.sampled_from(["paper", "calibrated"]),
        "decode_error": st.sampled_from([0.001, 0.6]),
        "copies": st.sampled_from([1, 6, 7]),
    }
)
DURATION_S = 200


def distance_m(controller, one, other, at_s):
    """Between the straight lines that join each node's positions at whole steps."""

    def place(node):
        if node.is_rsu:
            return complex(*node.position)
        before, after = (controller.nodes.traffic.place(node.name, t) for t in (math.floor(at_s), math.ceil(at_s)))
        return math.inf if before is None or after is None else before + (at_s % 1) * (after - before)

    return abs(place(one) - place(other))


def moments_s(start_s, end_s):
    """The distance is convex within a step, so it is greatest at one of these."""
    return [start_s + 1e-9, *range(math.ceil(start_s), math.ceil(end_s)), end_s - 1e-9]


def check_contact(controller, trips, transfer):
    ends = transfer.sender, transfer.receiver
    if transfer.over_backhaul:
        assert controller.cells.has_backhaul((ends[0].name, ends[1].name))
    elif controller.settings.link == "range":
        for at_s in moments_s(transfer.start_s, transfer.end_s):
            assert distance_m(controller, *ends, at_s) <= controller.settings.range[0] + 1e-5
    else:
        cells = [
            {end.name}
            if end.is_rsu
            else {v.cell for v in trips[end.name] if v.entered_s <= transfer.start_s and transfer.end_s <= v.left_s}
            for end in ends
        ]
        assert cells[0] & cells[1]


def check_radios(controller, transfers):
    busy = defaultdict(list)
    for transfer in transfers:
        for node in (transfer.sender, transfer.receiver):
            busy[node, transfer.over_backhaul].append((transfer.start_s, transfer.end_s))
    assert all(a[1] <= b[0] for spells in busy.values() for a, b in pairwise(sorted(spells)))
    if not controller.settings.interference:
        return
    wireless = sorted((t for t in transfers if not t.over_backhaul), key=lambda t: t.start_s)
    running = []
    for second in wireless:
        running = [first for first in running if first.end_s > second.start_s]
        if second.start_s % 1:  # at a step's bound, a vehicle may be just appearing
            for first in running:
                for one, other in product((first.sender, first.receiver), (second.sender, second.receiver)):
                    assert not distance_m(controller, one, other, second.start_s) < controller.settings.range[-1] - 1e-5
        running.append(second)


def check_holdings(controller):
    options = controller.settings
    nodes = [*controller.nodes.rsus.values(), *controller.nodes.vehicles.values()]
    for router in controller.routers:
        held = defaultdict(list)
        for node in nodes:
            assert sum(copy.bundle.size_mb for copy in router.copies(node)) <= (options.buffer or math.inf)
            for copy in router.copies(node):
                held[copy.bundle].append(copy)
        for state in router.forwarding.states:
            copies = held[state.bundle]
            assert len(copies) == len(state.copies)
            assert state.status == "delivered" or bool(copies) == (state.status == "in_flight")
            assert not copies or controller.now_s <= state.bundle.created_s + (options.ttl or math.inf)
            if router.name == "spray-and-wait":
                assert all(copy.note >= 1 for copy in copies) and sum(copy.note for copy in copies) <= options.copies
            elif not router.keeps_copy:
                assert len(copies) == (state.status == "in_flight")


@pytest.mark.parametrize("link", LINKS)
@settings(max_examples=5, deadline=None)
@given(st.integers(0, 10**6), st.sampled_from([0.1, 0.4]), st.sampled_from([None, 2]), OPTIONS)
def test_transfers_keep_the_link_rules_and_nothing_beats_the_oracle(link, seed, starts_per_s, room, options):
    trips = random_walks(CELLS, starts_per_s, DURATION_S, seed)
    buffer = room and room * LINKS[link]["size"]
    controller = moving_controller(CELLS, trips, DURATION_S, **ENDS, **LINKS[link], **options, buffer=buffer)
    logs = [TransferLog(router) for router in controller.routers]
    step_through(controller, events_of(trips), DURATION_S, after_step=lambda: check_holdings(controller))
    oracle_s = controller.oracle.latencies_s()
    for router, log in zip(controller.routers, logs, strict=True):
        lasting = [transfer for transfer in log.transfers if transfer.end_s > transfer.start_s + 1e-8]
        for transfer in lasting:
            check_contact(controller, trips, transfer)
        check_radios(controller, lasting)
        completed = {(t.copy.bundle, t.sender, t.receiver, t.start_s, t.end_s) for t in log.transfers if t.completed}
        assert sum(state.transfers for state in router.forwarding.states) == len(completed)
        for state in router.forwarding.states:
            for hop in state.hops:
                if hop.carrier and hop.outcome != "backhaul":
                    assert (hop.next_rsu, hop.end_s) in [visit[:2] for visit in trips[hop.carrier.vehicle.name]]
            assert bool(state.path) == (state.status == "delivered")
            node, time_s = state.bundle.source, state.bundle.created_s
            for leg in state.path:
                assert (state.bundle, *leg[:4]) in completed and leg.sender is node and leg.start_s >= time_s
                node, time_s = leg.receiver, leg.end_s
            if state.path:
                assert (node, time_s) == (state.bundle.destination, state.ended_s)
                assert time_s - state.bundle.created_s >= oracle_s[state.bundle.number] - 1e-6


@pytest.mark.parametrize("link", ["mean", "range", "long range"])
@pytest.mark.parametrize("seed", range(4))
def test_the_oracle_is_what_a_lone_bundle_of_no_size_gets_from_epidemic(link, seed):
    trips = random_walks(CELLS, 0.15, 400, seed)
    options = ENDS | LINKS[link] | {"policy": "epidemic", "size": 1e-6, "interval": 60}
    controller = moving_controller(CELLS, trips, 400, **options)
    step_through(controller, events_of(trips), 400)
    states = controller.routers[0].forwarding.states
    latencies_s = {s.bundle.number: s.ended_s - s.bundle.created_s for s in states if s.status == "delivered"}
    assert latencies_s and controller.oracle.latencies_s() == pytest.approx(latencies_s, abs=0.01)


def history(trips, duration_s, **options):
    """For each router, the holders and ends of all its bundles after every step."""
    controller, steps = moving_controller(CELLS, trips, duration_s, **ENDS | options), defaultdict(list)

    def note():
        for router in controller.routers:
            steps[router.name].append([([node.name for node in s.copies], s.ended_s) for s in router.forwarding.states])

    step_through(controller, events_of(trips), duration_s, after_step=note)
    return steps


@pytest.mark.parametrize("link", ["mean", "interference", "80211p"])
def test_no_decision_depends_on_later_traffic(link):
    change_s, past = 120, random_walks(CELLS, 0.4, 120, seed=1)
    # RSUs that reach each other would deliver whatever the traffic.
    options = LINKS[link] | ({"range": "230,120"} if link == "80211p" else {})
    one, other = (
        history(past | random_walks(CELLS, 0.4, 240, seed, begin_s=change_s), 240, **options) for seed in (2, 3)
    )
    for name in BUILT_IN:
        assert one[name][:change_s] == other[name][:change_s]
        assert one[name] != other[name], name


def test_a_router_does_not_depend_on_the_others():
    trips = random_walks(CELLS, 0.4, 150, seed=1)
    together = history(trips, 150, radio="80211p")
    for name in BUILT_IN:
        assert history(trips, 150, radio="80211p", policy=name)[name] == together[name]
