"""`epidemic-ack` and `maxprop`."""

import math
import random

import networkx as nx
import pytest

from sumo_v2x.base.errors import InputError
from sumo_v2x.engine.settings import load
from sumo_v2x.routing.classic import maxprop_tables
from sumo_v2x.routing.classic.epidemic_ack import EpidemicAck
from sumo_v2x.routing.classic.maxprop import MaxProp
from sumo_v2x.routing.classic.maxprop_tables import Tables
from tests.support.invariants import TransferLog
from tests.support.made_up import events_of, graph, grid, line, moving_controller, random_walks, step_through, trip

SLOW = {"size": 1, "v2v_rate": 0.005, "v2i_rate": 0.005}


def play(cells, trips, duration_s, **options):
    controller = moving_controller(cells, trips, duration_s, **options)
    logs = [TransferLog(router) for router in controller.routers]
    step_through(controller, events_of(trips), duration_s)
    return controller.routers, [log.transfers for log in logs]


def test_the_sets_of_policies_leave_them_out():
    assert len(load(policy="all").policy) == 6 and len(load(policy="baselines").policy) == 5


@pytest.mark.parametrize("policy", ["epidemic-ack", "maxprop"])
def test_an_acknowledgement_clears_only_the_nodes_that_it_reaches(policy):
    trips = {"there": trip(1, "ABC"), "back": trip(70, "CB")}
    [router], [transfers] = play(line("ABC"), trips, 120, policy=policy, source="A", destination="C", interval=999)
    assert [node.name for node in router.forwarding.states[0].copies] == ["A"]
    assert [transfer.receiver.name for transfer in transfers] == ["there", "B", "C"]


@pytest.mark.parametrize("policy", ["epidemic-ack", "maxprop"])
def test_acknowledgements_pass_over_contacts_that_never_end(policy):
    cells = graph({name: (80.0 * n, 0.0) for n, name in enumerate("ABCD")}, [("A", "B")])
    [router], _ = play(cells, {}, 30, policy=policy, source="A", destination="D", interval=999, range=100, **SLOW)
    [state] = router.forwarding.states
    assert (state.status, state.transfers, state.copies) == ("delivered", 3, {})


@pytest.mark.parametrize("radio", [{}, {"range": 90}, {"range": "200,90", "interference": True, "buffer": 4}])
def test_skipping_contacts_between_equal_labels_changes_nothing(radio):
    class HearsAll(EpidemicAck):
        hears_every_contact = True

    trips, histories = random_walks(grid(3), 0.4, 250, seed=2), []
    for policy in (EpidemicAck, HearsAll):
        ends = {"source": "A2", "destination": "B1", "interval": 3}
        [router], [transfers] = play(grid(3), trips, 250, policy=policy, **ends, **radio, **SLOW | {"size": 0.1})
        histories.append([(t.sender.name, t.receiver.name, t.copy.bundle.number, t.end_s) for t in transfers])
    assert histories[0] == histories[1] and router.figures()["copies_cleared"] > 50


def test_maxprop_sends_nothing_back_along_a_path_nor_twice_to_a_node():
    flows = [{"source": "A2", "destination": "C0"}, {"source": "C2", "destination": "A0"}]
    trips = random_walks(grid(3), 0.4, 200, seed=2)
    _, [transfers] = play(grid(3), trips, 200, policy="maxprop", flows=flows, interval=5, buffer=3, **SLOW)
    sent = [(t.sender, t.receiver, t.copy.bundle) for t in transfers if t.completed]
    assert len(set(sent)) == len(sent) > 300 and not any(t.receiver in t.copy.path for t in transfers)


@pytest.mark.parametrize(("buffer_mb", "threshold"), [(None, 1), (4, 1), (3, 0)])
def test_maxprops_threshold_vanishes_once_a_contact_moves_a_whole_buffer(buffer_mb, threshold):
    ends = {"source": "A", "destination": "C", "interval": 10, "size": 1}
    [router], _ = play(line("ABC"), {"v": trip(22, "A", dwell_s=3)}, 28, policy=MaxProp, buffer=buffer_mb, **ends)
    assert router.threshold(router.rsu("A")) == threshold


@pytest.mark.parametrize("seed", range(3))
def test_maxprops_costs_are_those_of_swapping_whole_tables(seed):
    draw, tables, nodes = random.Random(seed), Tables(), list(range(12))
    heard = {node: {node: (0, {})} for node in nodes}  # node → whose table → (when, chances)
    for time in range(1, 150):
        one, other = draw.sample(nodes, 2)
        tables.meet(one, other)
        for own, partner in (one, other), (other, one):
            chances = heard[own][own][1]
            halved = {node: (chances.get(node, 0) + (node == partner)) / 2 for node in [*chances, partner]}
            heard[own][own] = time, halved if chances else {partner: 1.0}
        both = sorted([*heard[one].items(), *heard[other].items()], key=lambda item: item[1][0])
        heard[one], heard[other] = dict(both), dict(both)
        if time % 40 == 0:
            tables.forget(nodes.pop(0))
            nodes.append(100 + time)
            heard[100 + time] = {100 + time: (0, {})}
        asker, ways = draw.choice(nodes), nx.DiGraph()
        for node, (_, chances) in heard[asker].items():
            ways.add_weighted_edges_from((node, partner, 1 - chance) for partner, chance in chances.items())
        ways.add_nodes_from(nodes)
        expected = nx.single_source_dijkstra_path_length(ways.subgraph(nodes), asker)
        targets = draw.sample([node for node in nodes if node != asker], 3)
        assert tables.costs(asker, targets) == pytest.approx({node: expected.get(node, math.inf) for node in targets})


@pytest.mark.parametrize(("limit", "said"), [("MAX_NODES", "100 radios"), ("MAX_MEETINGS", "100 contacts")])
def test_maxprop_refuses_past_its_limits(monkeypatch, limit, said):
    monkeypatch.setattr(maxprop_tables, limit, 100)
    tables = Tables()
    with pytest.raises(InputError, match=said):
        for node in range(1, 200):
            tables.meet(0, node)
        tables.costs(0, [1])
