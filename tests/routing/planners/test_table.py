import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from sumo_v2x.calibration.estimates import LinkSet
from sumo_v2x.model.hop import HopCost
from sumo_v2x.routing.planners.arcs import Arcs
from sumo_v2x.routing.planners.search import CostTable


def best_by_networkx(arcs, latency_s, rate_gbps, destination):
    """Each state's lowest latency and highest rate."""
    backward = nx.DiGraph()
    backward.add_nodes_from(range(len(arcs.state_rsu)))
    ends = set(np.flatnonzero(arcs.state_rsu == destination).tolist())
    most_gbps = dict.fromkeys(ends, np.inf)
    for arc in sorted(np.flatnonzero(np.isfinite(latency_s)), key=lambda arc: -rate_gbps[arc]):
        backward.add_edge(arcs.head[arc], arcs.tail[arc], weight=latency_s[arc])
        if arcs.head[arc] in most_gbps:
            most_gbps = dict.fromkeys(nx.descendants(backward, arcs.head[arc]), rate_gbps[arc]) | most_gbps
    least_s = nx.multi_source_dijkstra_path_length(backward, ends)
    return [least_s.get(state, np.inf) for state in backward], [most_gbps.get(state, 0.0) for state in backward]


@given(st.integers(0, 10**6), st.booleans(), st.sampled_from(["ab", "abcde", "abcdefghijkl"]))
@pytest.mark.slow
def test_one_table_serves_each_destination_despite_tied_rates_and_unusable_arcs(seed, by_approach, names):
    draw = np.random.default_rng(seed)
    links = LinkSet(names, [(a, b) for a in names for b in names if a != b and draw.random() < 0.45] + [("a", "b")])
    arcs = Arcs(links, by_approach)
    shape = (len(arcs.link), 2)
    cost = HopCost(
        np.where(draw.random(shape) < 0.2, np.inf, draw.uniform(1, 60, shape)), draw.integers(1, 9, shape) / 3
    )
    table = CostTable(arcs, cost)
    for destination, column in ((0, 0), (1, 0), (1, 1)):
        least_s, most_gbps = best_by_networkx(arcs, cost.latency_s[:, column], cost.rate_gbps[:, column], destination)
        assert table.least_latency_s(destination)[:, column] == pytest.approx(least_s)
        assert table.most_gbps(destination)[:, column].tolist() == most_gbps


def test_arcs_may_share_rows():
    draw, names = np.random.default_rng(1), "abcdef"
    arcs = Arcs(LinkSet(names, [(a, b) for a in names for b in names if a != b]), by_approach=True)
    cost = HopCost(np.vstack((draw.uniform(1, 60, (8, 1)), [[np.inf]])), draw.uniform(1, 6, (9, 1)))
    row = draw.integers(0, 9, len(arcs.link))
    least_s, most_gbps = best_by_networkx(arcs, cost.latency_s[row, 0], cost.rate_gbps[row, 0], destination=2)
    table = CostTable(arcs, cost, row)
    assert table.least_latency_s(2)[:, 0] == pytest.approx(least_s)
    assert table.most_gbps(2)[:, 0].tolist() == most_gbps
