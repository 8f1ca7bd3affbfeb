"""The main job on the built-in scenarios, in real SUMO."""

import json
from collections import Counter
from xml.etree import ElementTree

import pandas as pd
import pytest

import sumo_v2x
from sumo_v2x.api import job
from tests.support.cities import sumo_tool
from tests.support.invariants import check_books

pytestmark = pytest.mark.slow
TABLES = ("bundles.csv", "hops.csv", "rates.csv")


@pytest.fixture
def run(tmp_path_factory):
    return lambda *scenario, **options: sumo_v2x.run(
        *scenario, out=tmp_path_factory.mktemp("run"), report=False, **options
    )


def tables(results):
    return [(results.folder / name).read_bytes() for name in TABLES]


def latency_s(results, policy):
    return results.summary["policies"][policy]["latency_s"]["mean"]


def test_the_paper_s_grid_is_slower_than_the_paper_s_formula(run):
    results = run(discovery=9, size=1, policy="global,spr", model="paper")
    check_books(results)
    assert results.rates.rate_per_s.mean() == pytest.approx(100 / 24 / 20, rel=0.005)
    assert results.rates.dwell_s.tolist() == pytest.approx([20] * 24)
    assert set(results.hops.outcome) == {"courier", "candidate", "rsu"}
    for figures in results.summary["policies"].values():
        assert figures["transit_s"]["mean"] == pytest.approx(90, abs=3)
        assert figures["paper_transit_s"] == pytest.approx(84, abs=1)


@pytest.mark.parametrize(
    ("scenario", "error"), [("paper", 0.03), ("off-peak", 0.05), ("in-between", 0.05), ("rush-hour", 0.05)]
)
def test_the_calibrated_model_predicts_the_transit(run, scenario, error):
    for figures in run(scenario).summary["policies"].values():
        assert figures["calibrated_transit_s"] == pytest.approx(figures["transit_s"]["mean"], rel=error)


@pytest.mark.parametrize(("scenario", "link"), [("paper", "mean"), ("in-between", "mean"), ("in-between", "geometric")])
def test_opportunistic_forwarding_beats_the_paper_s_protocol(run, scenario, link):
    results = run(scenario, alpha=0, policy="global,opportunistic", duration=1800, link=link)
    check_books(results)
    ours, theirs = (results.summary["policies"][name] for name in ("opportunistic", "global"))
    assert ours["latency_s"]["mean"] <= 0.4 * theirs["latency_s"]["mean"]
    assert ours["delivered"] >= theirs["delivered"] > 50


class Frozen(sumo_v2x.Policy):
    """Keeps the route that `global` chose at the end of the warm-up."""

    route = None

    def plan(self, request):
        self.route = self.route or request.best().route
        return request.along(self.route[self.route.index(request.rsu) :])


def test_the_route_follows_shifting_traffic(run):
    bundles = run("shifting", policy=["global", Frozen]).bundles.query("status == 'delivered'")
    assert set(bundles.query("policy == 'global' and created_s < 1500").route) == {"A2 B2 C2 C1 C0"}
    late = bundles.query("created_s >= 1800 + 300")
    assert set(late.query("policy == 'global'").route) == {"A2 A1 A0 B0 C0"}
    mean_s = late.groupby("policy").latency_s.mean()
    assert mean_s["global"] < 0.75 * mean_s["Frozen"]


def test_backhaul_lowers_latency_at_a_small_discovery_time(run):
    without, wired = (
        run(duration=1200, discovery=1, policy="global", backhaul=backhaul) for backhaul in ("none", "all")
    )
    check_books(wired)
    assert latency_s(wired, "global") < 0.9 * latency_s(without, "global")
    assert '"backhaul"' in (wired.folder / "hops.csv").read_text() and "backhaul" not in set(without.hops.outcome)


def test_geometric_links_slow_large_transfers_and_lose_no_custody(run):
    mean, geometric = (run(duration=1000, size=2000, policy="global", link=link) for link in ("mean", "geometric"))
    check_books(geometric)
    assert geometric.summary["policies"]["global"]["lost"] == 0
    assert geometric.bundles.query("status == 'delivered'").rsu_airtime_s.nunique() > 10
    assert mean.bundles.query("status == 'delivered'").rsu_airtime_s.round(6).nunique() < 10


@pytest.mark.parametrize(("scenario", "link"), [("paper", "mean"), ("in-between", "geometric")])
def test_libsumo_and_traci_give_the_same_tables(run, scenario, link):
    one, other = (run(scenario, duration=600, policy="all", link=link, backend=name) for name in ("libsumo", "traci"))
    assert tables(one) == tables(other) and len(one.hops) > 200


def test_the_seed_decides_the_results_and_the_other_policies_do_not(run):
    together, alone, other_seed = (
        run("off-peak", duration=700, decode_error=0.5, policy=policy, seed=seed)
        for policy, seed in (("all", 1), ("joint", 1), ("joint", 2))
    )
    pd.testing.assert_frame_equal(alone.hops, together.hops.query("policy == 'joint'").reset_index(drop=True))
    assert tables(alone)[2] != tables(other_seed)[2]


def test_plain_sumo_replays_the_command_and_the_settings_file_repeats_the_run(run, tmp_path):
    results = run("off-peak", duration=700, warmup=0, seed=3, alpha=0.2, policy="joint")
    sumo_tool("sumo", *results.summary["sumo"]["command"][1:], "--vehroute-output", tmp_path / "routes.xml")
    finished = {
        vehicle.get("id"): vehicle[0].get("edges") for vehicle in ElementTree.parse(tmp_path / "routes.xml").getroot()
    }
    driven = [
        hop.rsu + hop.next_rsu in finished[hop.carrier] for hop in results.hops.itertuples() if hop.carrier in finished
    ]
    assert len(driven) > 50 and all(driven)
    assert tables(run(config=results.folder / "settings.toml")) == tables(results)


def test_several_flows_from_a_settings_file(run, tmp_path):
    flows = '[[flows]]\nsource = "A0"\ndestination = "C2"\n'
    flows += '[[flows]]\nSource = "B1"\ndestination = "A1"\ninterval = 50\nsize = 5'
    (tmp_path / "s.toml").write_text(f"Duration = 800\npolicy = 'SPR'\n{flows}", encoding="utf-16")
    results = run(config=tmp_path / "s.toml")
    check_books(results)
    assert Counter(zip(results.bundles.source, results.bundles.size_mb, strict=True)) == {
        ("A0", 100): 25,
        ("B1", 5): 10,
    }


def test_a_calibration_takes_the_place_of_the_warm_up(run):
    earlier = run("shifting", duration=2400, warmup=1400, policy="spr")
    bundles = run(
        "shifting", duration=100, rates=earlier.folder / "rates.csv", rsus=earlier.folder / "rsus.csv", policy="global"
    ).bundles
    assert bundles.created_s[0] == 0
    assert bundles.route[0].startswith("A2 A1")  # as calibrated, although the traffic now begins on the other side


def test_an_equipped_share_thins_the_traffic(run):
    rates = run("off-peak", duration=1200, policy="spr", penetration=0.3).rates
    assert rates.rate_per_s.mean() == pytest.approx(0.3 * 0.1, rel=0.2)


def test_a_long_run_saves_as_it_goes(tmp_path, monkeypatch):
    monkeypatch.setattr(job, "SAVE_EVERY_S", 0.0)
    monkeypatch.setattr(job, "SAVE_SHARE", 1e9)
    saved = []

    def look(done_s, _):
        if done_s == 50:
            saved.append(sumo_v2x.load(tmp_path))

    sumo_v2x.run(out=tmp_path, duration=60, warmup=10, report=False, progress=look)
    assert not saved[0].summary["complete"] and len(saved[0].bundles) == 4
    assert json.loads((tmp_path / "summary.json").read_text())["complete"]


def test_a_policy_that_fails_keeps_the_results_so_far(tmp_path):
    class Faulty(sumo_v2x.Policy):
        def plan(self, request):
            return request.along([request.rsu, "C0"])

    with pytest.raises(sumo_v2x.InputError, match=r"no traffic joins.*results so far"):
        sumo_v2x.run(out=tmp_path, duration=400, policy=Faulty)
    assert not sumo_v2x.load(tmp_path).summary["complete"]


@pytest.mark.parametrize(
    ("route", "discovery_s"), [(("A2", "C0"), (1,)), (("A2",), ()), (("A2", "A1"), ()), (("A1", "A0"), (1,))]
)
def test_a_plan_made_by_hand_that_cannot_be_followed_is_refused(tmp_path, route, discovery_s):
    class ByHand(sumo_v2x.Policy):
        def plan(self, request):
            return sumo_v2x.Plan(route, discovery_s, 1, 1, 1)

    with pytest.raises(sumo_v2x.InputError, match=r"Return request\.along"):
        sumo_v2x.run(out=tmp_path, duration=60, warmup=0, policy=ByHand)


def test_a_calibration_at_another_equipped_share_is_flagged(run, caplog):
    run(duration=20, rates=run(duration=400, penetration=0.2).folder / "rates.csv")
    assert "measured at penetration 0.2, and this run has 1" in caplog.text
