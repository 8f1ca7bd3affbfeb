from itertools import pairwise

import numpy as np
import pandas as pd
import pytest

import sumo_v2x
from tests.support.brute_force import BruteForce, corners, random_table

CASES = [(3, seed, seed % 2 == 1) for seed in range(6)] + [(4, seed, seed % 2 == 1) for seed in range(2)]


def plans(table, size, names=("global", "distributed", "joint", "spr", "gpsr"), **options):
    return {name: sumo_v2x.plan(table, *corners(size), policy=name, **options) for name in names}


@pytest.mark.parametrize("alpha", [0, 0.5, 1])
@pytest.mark.parametrize(("size", "seed", "uneven"), CASES)
@pytest.mark.slow
def test_optimisers_match_brute_force(size, seed, uneven, alpha):
    table = random_table(size, seed, uneven)
    truth, found = BruteForce(table, *corners(size), alpha), plans(table, size, alpha=alpha)
    assert len(truth.routes) == {3: 12, 4: 184}[size]
    assert found["global"].score == pytest.approx(truth.best_global(), abs=1e-3)
    assert found["distributed"].score == pytest.approx(truth.best_distributed(), abs=1e-3)
    assert found["joint"].score == pytest.approx(truth.best_joint(), abs=1e-3)
    for plan in found.values():
        assert (plan.latency_s, plan.rate_gbps, plan.score) == pytest.approx(truth.evaluate(plan), abs=3e-4)
    assert found["joint"].score >= max(found["global"].score, found["distributed"].score) - 1e-9
    assert found["global"].score >= max(found["spr"].score, found["gpsr"].score) - 1e-9


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(3))
def test_slow_trials_make_the_score_jump_and_the_search_still_finds_the_best(seed):
    table = random_table(3, seed)
    truth = BruteForce(table, *corners(3), 0.5, trial=1.7, error=0.3)
    found = plans(table, 3, trial=1.7, decode_error=0.3)
    assert found["global"].score == pytest.approx(truth.best_global(), abs=1e-3)
    assert found["distributed"].score == pytest.approx(truth.best_distributed(), abs=1e-3)
    assert found["joint"].score == pytest.approx(truth.best_joint(), abs=1e-3)


def test_a_fixed_discovery_time_leaves_only_the_route_to_choose():
    table = random_table(3, 1)
    truth = BruteForce(table, *corners(3), 0.5)
    for plan in plans(table, 3, ("global", "distributed", "joint"), discovery=9).values():
        assert set(plan.discovery_s) == {9}
        assert plan.score == pytest.approx(truth.score(truth.latency[:, 900], truth.rate[:, 900]).max(), abs=1e-4)


@pytest.mark.parametrize("alpha", [0, 0.5, 1])
def test_ties_go_to_fewer_hops_and_then_to_ids(alpha):
    table = random_table(3, 0).assign(rate_per_s=0.2).sample(frac=1, random_state=1)
    for plan in plans(table, 3, ("global", "distributed", "joint"), alpha=alpha).values():
        assert plan.route == ("A2", "A1", "A0", "B0", "C0")


def test_a_link_without_traffic_is_not_used():
    table = pd.DataFrame({"rsu": ["a", "a", "b"], "next_rsu": ["c", "b", "c"], "rate_per_s": [0, 0.01, 0.01]})
    for policy in ("global", "distributed", "joint", "spr"):
        assert sumo_v2x.plan(table, "a", "c", policy=policy).route == ("a", "b", "c")
    with pytest.raises(sumo_v2x.InputError, match="cannot be reached"):
        sumo_v2x.plan(table[:2], "a", "c")


@pytest.mark.slow
def test_hundreds_of_rsus_give_loop_free_plans_in_the_right_order():
    found = plans(random_table(15, 0), 15)
    for plan in found.values():
        assert len(set(plan.route)) == len(plan.route) >= 29
    assert found["joint"].score >= found["global"].score > found["spr"].score


@pytest.mark.slow
def test_at_alpha_0_a_large_grid_gives_the_shortest_path_of_dijkstra():
    import networkx as nx

    from tests.support.brute_force import hop

    table = random_table(12, 3)
    graph = nx.DiGraph()
    graph.add_weighted_edges_from((*row[:2], hop(*row[2:], 20.0)[0]) for row in table.itertuples(index=False))
    for plan in plans(table, 12, ("global", "distributed", "joint"), alpha=0).values():
        assert list(plan.route) == nx.dijkstra_path(graph, *corners(12))


def test_the_frontier_is_that_of_brute_force():
    table = random_table(3, 2)
    truth, frontier = BruteForce(table, *corners(3), 0.5), sumo_v2x.pareto(table, *corners(3))
    assert all(a.latency_s < b.latency_s and a.rate_gbps < b.rate_gbps for a, b in pairwise(frontier))
    rates = np.array([plan.rate_gbps for plan in frontier])
    assert [plan.latency_s for plan in frontier] == pytest.approx(truth.latencies_keeping(rates - 1e-9), rel=2e-3)
    assert frontier[0].latency_s == pytest.approx(truth.latency.min())
    assert truth.latencies_keeping(rates[-1:] + 0.001)[0] == np.inf


def test_backhaul_replaces_the_wait_for_a_carrier():
    table = pd.DataFrame({"rsu": ["a", "b"], "next_rsu": ["b", "c"], "rate_per_s": 0.1, "exits": 2})
    plan = sumo_v2x.plan(table, "a", "c", discovery=0, backhaul="all", backhaul_rate=0.8)
    # Half the couriers turn off. Then 1 s of backhaul follows, and at b a wait of 10 s for a new courier.
    assert plan.latency_s == pytest.approx((20 + 0.5 * (1 + 10)) + (20 + 0.5 * 1))
    assert plan.rate_gbps == pytest.approx(0.5 * 4.37 + 0.5 * 0.8 * 20 / 31)
    assert sumo_v2x.plan(table, "a", "c", backhaul=[("a", "c")]).route == ("a", "c")


@pytest.mark.slow
@pytest.mark.parametrize("rate_model", ["printed", "mean-of-min"])
def test_a_whole_route_rate_is_optimised_over_all_routes(rate_model):
    from sumo_v2x.model.parameters import Hops, RadioParameters
    from sumo_v2x.routing.planners.paper.algorithms import ROUTE_RATES

    table = random_table(3, 4)
    truth = BruteForce(table, *corners(3), 1)

    def best_rate(route):
        rate = np.array([truth.links[link][0] for link in route])
        hops = Hops(rate, 20 + 0 * rate, 0 * rate, 1 / 3 + 0 * rate, np.nan * rate)
        return ROUTE_RATES[rate_model](hops, np.arange(81) / 4, RadioParameters()).max()

    plan = sumo_v2x.plan(table, *corners(3), alpha=1, rate_model=rate_model)
    assert plan.rate_gbps == pytest.approx(max(map(best_rate, truth.routes)))
    assert len(sumo_v2x.plan(random_table(5, 0), *corners(5), rate_model=rate_model).route) >= 9


def test_distributed_still_searches_where_the_model_says_that_no_courier_turns_off():
    table = pd.DataFrame({"rsu": ["a"], "next_rsu": ["b"], "rate_per_s": 0.1, "exits": 1})
    plan = sumo_v2x.plan(table, "a", "b", policy="distributed", alpha=0)
    assert (plan.discovery_s, plan.latency_s, plan.rate_gbps) == ((20,), 20, 4.37)


def test_a_plan_in_which_the_rates_play_no_part_says_so(caplog):
    table = pd.DataFrame({"rsu": ["a"], "next_rsu": ["b"], "rate_per_s": 0.1})
    sumo_v2x.plan(table.assign(exits=2), "a", "b")
    assert not caplog.text
    sumo_v2x.plan(table, "a", "b")
    assert "rates play no part" in caplog.text
