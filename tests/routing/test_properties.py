"""What must hold for the paper's policies and `opportunistic` on any traffic in cells."""

import pandas as pd
import pytest

from sumo_v2x.engine.settings import POLICY_SETS
from tests.support.made_up import controller_for, drive, events_of, grid, random_walks, simulate

CELLS = grid(3)
ENDS = {"source": "A2", "destination": "C0", "warmup": 100, "policy": "all"}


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
