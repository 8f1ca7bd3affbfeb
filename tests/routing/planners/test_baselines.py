import math

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import sumo_v2x


def plan(folder, at, links, policy, both_ways=True):
    links = [*links, *(link[::-1] for link in links)] if both_ways else links
    pd.DataFrame([(name, *point) for name, point in at.items()], columns=["rsu", "x", "y"]).to_csv(folder / "at.csv")
    table = pd.DataFrame([(a, b, 0.1) for a, b in links], columns=["rsu", "next_rsu", "rate_per_s"])
    return "".join(sumo_v2x.plan(table, "s", "d", policy=policy, rsus=folder / "at.csv").route)


# v is nearer to d than its neighbours are. There is a short way round below, and a long one above.
VOID = {
    "s": (0, 0),
    "v": (30, 0),
    "a": (20, 30),
    "b": (50, 60),
    "c": (80, 30),
    "e": (20, -20),
    "f": (60, -25),
    "d": (90, 0),
}
ROADS = ["sv", "va", "ab", "bc", "cd", "ve", "ef", "fd"]


def test_gpsr_goes_round_a_void_by_the_right_hand_rule(tmp_path):
    assert all(math.dist(VOID[other], VOID["d"]) > math.dist(VOID["v"], VOID["d"]) for other in "sae")
    assert plan(tmp_path, VOID, ROADS, "gpsr") == "svabcd"


def test_spr_takes_the_fewest_metres(tmp_path):
    assert plan(tmp_path, VOID, ROADS, "spr") == "svefd"
    assert (
        plan(
            tmp_path,
            {"s": (0, 0), "a": (1, 0), "b": (2, 0), "c": (1, 5), "d": (3, 0)},
            ["sa", "ab", "bd", "sc", "cd"],
            "spr",
        )
        == "sabd"
    )


def test_gpsr_backs_out_of_a_dead_end(tmp_path):
    assert plan(tmp_path, VOID, ["sv", "sa", "ab", "bc", "cd"], "gpsr") == "sabcd"


@settings(max_examples=40)
@given(st.integers(0, 10**6))
@pytest.mark.slow
def test_gpsr_finds_a_route_wherever_there_is_one(tmp_path_factory, seed):
    draw = np.random.default_rng(seed)
    at = {name: tuple(draw.integers(0, 6, 2)) for name in "sabcefghd"}
    links = [(a, b) for a in at for b in at if a != b and draw.random() < 0.25]
    graph = nx.DiGraph(links)
    assume("s" in graph and "d" in graph and nx.has_path(graph, "s", "d"))
    route = plan(tmp_path_factory.mktemp("at"), at, links, "gpsr", both_ways=False)
    assert nx.is_simple_path(graph, list(route)) and route[0] + route[-1] == "sd"


def test_gpsr_asks_for_positions_that_a_table_lacks():
    table = pd.DataFrame({"rsu": ["x"], "next_rsu": ["y"], "rate_per_s": [0.1]})
    with pytest.raises(sumo_v2x.InputError, match="--rsus FILE"):
        sumo_v2x.plan(table, "x", "y", policy="gpsr")
