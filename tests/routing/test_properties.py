"""What must hold for the paper's policies and `opportunistic` on any traffic in cells."""

from collections import defaultdict
from itertools import pairwise

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sumo_v2x.engine.settings import POLICY_SETS
from tests.support.invariants import TransferLog, check_books
from tests.support.made_up import controller_for, drive, events_of, grid, random_walks, simulate

CELLS = grid(3)
ENDS = {"source": "A2", "destination": "C0", "warmup": 100, "policy": "all"}
OPTIONS = st.fixed_dictionaries(
    {
        "size": st.sampled_from([1, 100, 3000]),
        "alpha": st.sampled_from([0, 0.5, 1]),
        "model": st.sampled_from(["paper", "calibrated"]),
        "backhaul": st.sampled_from(["none", "none", "all", [("A1", "B1"), ("B1", "C0")]]),
        "ttl": st.sampled_from([None, 120]),
        "interval": st.sampled_from([7, 30]),
        "v2v_rate": st.sampled_from([4.15, 9]),
        "decode_error": st.sampled_from([0.001, 0.6]),
    }
)


@pytest.mark.slow
@settings(max_examples=25)
@given(st.integers(0, 10**6), st.sampled_from([0.05, 0.6]), OPTIONS)
def test_bundles_are_conserved_have_one_holder_and_move_only_as_traffic_allows(seed, starts_per_s, options):
    trips = random_walks(CELLS, starts_per_s, 500, seed)
    controller = controller_for(CELLS, trips, 500, **ENDS, **options)
    logs = [TransferLog(router) for router in controller.routers]

    def each_bundle_has_one_holder():
        nodes = [*controller.nodes.rsus.values(), *controller.nodes.vehicles.values()]
        for router in controller.routers:
            held = sorted(copy.bundle.number for node in nodes for copy in router.copies(node))
            assert held == [state.bundle.number for state in router.forwarding.states if state.status == "in_flight"]

    results = drive(controller, events_of(trips), 500, after_step=each_bundle_has_one_holder)
    check_books(results)
    for hop in results.hops.itertuples():
        if hop.outcome != "backhaul":
            assert any((visit.cell, visit.entered_s) == (hop.next_rsu, hop.end_s) for visit in trips[hop.carrier])
    for log in logs:
        busy = defaultdict(list)
        for transfer in log.transfers:
            end_s = transfer.end_s
            cells = [
                {end.name}
                if end.is_rsu
                else {v.cell for v in trips[end.name] if v.entered_s <= transfer.start_s and end_s <= v.left_s}
                for end in (transfer.sender, transfer.receiver)
            ]
            assert cells[0] & cells[1] or (transfer.sender.is_rsu and transfer.receiver.is_rsu)
            for node in (transfer.sender, transfer.receiver):
                busy[node, transfer.over_backhaul].append((transfer.start_s, end_s))
        assert all(a[1] <= b[0] for spells in busy.values() for a, b in pairwise(sorted(spells)))


def test_a_policy_does_not_depend_on_the_others():
    trips = random_walks(CELLS, 0.6, 700, seed=1)
    together = simulate(CELLS, trips, 700, **ENDS, decode_error=0.5)
    for policy in POLICY_SETS["all"]:
        alone = simulate(CELLS, trips, 700, **ENDS | {"policy": policy}, decode_error=0.5)
        assert len(alone.hops) > 50
        pd.testing.assert_frame_equal(alone.hops, together.hops.query("policy == @policy").reset_index(drop=True))


@pytest.mark.slow
@pytest.mark.parametrize("model", ["paper", "calibrated"])
def test_no_decision_depends_on_later_traffic(model):
    change_s, past = 450, random_walks(CELLS, 0.6, 450, seed=1)

    def decided(state):
        return (
            [node.name for node in state.copies],
            state.activity,
            state.planned_route,
            state.calibrated_transit_s,
            state.paper_transit_s,
            state.hop and state.hop.discovery_s,
        )

    def history(seed):
        trips = past | random_walks(CELLS, 0.3 * seed, 800, seed, begin_s=change_s)
        controller, states = controller_for(CELLS, trips, 800, **ENDS, model=model), []

        def note():
            states.append([[decided(state) for state in router.forwarding.states] for router in controller.routers])

        drive(controller, events_of(trips), 800, after_step=note)
        return states

    one, other = history(2), history(3)
    assert one[:change_s] == other[:change_s]
    assert all(any(a[policy] != b[policy] for a, b in zip(one, other, strict=True)) for policy in range(len(one[0])))
