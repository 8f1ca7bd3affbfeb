from itertools import pairwise

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from sumo_v2x.calibration.estimates import LinkSet
from sumo_v2x.model.hop import HopCost
from sumo_v2x.model.score import Scale
from sumo_v2x.routing.planners.arcs import Arcs
from sumo_v2x.routing.planners.search import CostTable, RouteSearch


@given(st.integers(0, 10**6), st.booleans(), st.sampled_from([0, 0.3, 0.8, 1]), st.sets(st.integers(1, 5), max_size=2))
def test_the_search_finds_the_best_loop_free_route_even_where_a_loop_would_pay(seed, by_approach, alpha, avoid):
    draw, names = np.random.default_rng(seed), "abcdefg"
    links = LinkSet(names, [(a, b) for a in names for b in names if a != b and draw.random() < 0.45] + [("a", "b")])
    arcs = Arcs(links, by_approach)
    cost = HopCost(draw.lognormal(2, 2, (len(arcs.link), 3)), draw.uniform(1, 6, (len(arcs.link), 3)))
    scale = Scale(alpha / 6, (1 - alpha) / 50, 0.0)
    graph = nx.DiGraph(links.pairs)
    graph.add_node("g")
    graph.remove_nodes_from(names[index] for index in avoid)
    scores = [
        scale.score(cost.latency_s[route].sum(axis=0), cost.rate_gbps[route].min(axis=0)).max()
        for route in (arcs.along(0, path) for path in nx.all_simple_paths(graph, "a", "g"))
    ]
    found = RouteSearch(CostTable(arcs, cost), destination=6).best(0, scale, avoid)
    assert bool(found) == bool(scores)
    if found:
        assert found[0].score == pytest.approx(max(scores))
        route = arcs.route(found[0].arcs)
        assert len(set(route)) == len(route) and all(graph.has_edge(*link) for link in pairwise(route))
