"""The figures over all bundles, and those of load: on made-up bundles, and on short runs."""

import re
from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

import sumo_v2x
from sumo_v2x.delivery.bundles import Status
from sumo_v2x.model.intervals import share_interval, wilson_interval
from sumo_v2x.output.load import LoadPeriod, traffic_end_s
from sumo_v2x.output.metrics import policy_metrics
from sumo_v2x.output.text import rate_text, with_interval
from tests.output.test_report import journey
from tests.support.cities import ROOT

LOST = "lost"
QUICK = {"duration": 500, "warmup": 60, "policy": "spr", "report": False}


def bundles(latencies_s):
    """Bundle n is made at 300 + 20 n seconds. None is still under way."""
    made = [journey("a", n, None if time_s == LOST else time_s)[0] for n, time_s in enumerate(latencies_s, 1)]
    return [replace(b, status=Status.LOST) if t == LOST else b for b, t in zip(made, latencies_s, strict=True)]


def figures(latencies_s, end_s, deadline_s=None, others=None):
    own = {"a": bundles(latencies_s), "b": bundles(others or latencies_s)}
    return policy_metrics(own, {"a": [], "b": []}, LoadPeriod(300, end_s), deadline_s)["a"]


def test_only_bundles_that_had_the_time_count_towards_the_share_on_time():
    # The fourth had exactly 40 s. The fifth arrived, but had only 20.
    on_time = figures([40, 41, LOST, None, 10], end_s=420, deadline_s=40)["on_time"]
    assert (on_time["mean"], on_time["bundles"]) == (0.25, 4)
    assert figures([10], end_s=420, deadline_s=500)["on_time"]["mean"] is None


@pytest.mark.parametrize("seed", range(5))
def test_percentiles_agree_with_scipys_kaplan_meier(seed):
    true_s = np.random.default_rng(seed).exponential(400, 200) + 5
    ages_s = 4320 - (300 + 20 * np.arange(1, 201))
    found = figures([t if t <= age else None for t, age in zip(true_s, ages_s, strict=True)], 4320)
    curve = stats.ecdf(stats.CensoredData.right_censored(np.minimum(true_s, ages_s), true_s > ages_s)).cdf
    wanted = [curve.quantiles[curve.probabilities >= share - 1e-9][0] for share in (0.5, 0.95)]
    assert list(found["latency_all_s"].values()) == pytest.approx(wanted)
    assert found["latency_all_s"]["p50"] > found["latency_s"]["p50"]


@pytest.mark.slow
def test_overhead_and_paths_agree_with_the_tables(tmp_path):
    options = QUICK | {"policy": "spr,spray-and-wait", "duration": 260, "range": 125, "destination": "vehicle:any"}
    sumo_v2x.run(out=tmp_path, source="A2", **options)
    results = sumo_v2x.load(tmp_path)
    for policy, metrics in results.summary["policies"].items():
        made = results.bundles[results.bundles.policy == policy].set_index("bundle")
        arrived = made[made.status == "delivered"]
        paths = results.transfers[results.transfers.policy == policy].groupby("bundle")
        assert metrics["overhead_ratio"] == pytest.approx(made.transfers.sum() / len(arrived) - 1)
        assert metrics["path_transfers"] == pytest.approx(paths.size().mean())
        assert list(paths.end_s.last()) == list(arrived.delivered_s)
        assert list(paths.receiver_kind.last() + ":" + paths.receiver.last()) == list(arrived.destination)


def test_lost_bundles_never_arrive():
    assert figures([LOST, 10, 20, 30], 1000)["latency_all_s"] == {"p50": 20, "p95": None}
    assert figures([LOST, LOST, LOST, 30], 1000)["latency_all_s"] == {"p50": None, "p95": None}


@pytest.mark.parametrize(
    ("others", "unlike"),
    [([50] * 99 + [None], []), ([None] + [50] * 99, ["b"]), ([50] * 90 + [None] * 10, ["b"])],
    ids=["the youngest", "one stuck for long", "many"],
)
def test_means_are_comparable_only_over_nearly_the_same_bundles(others, unlike):
    assert figures([50] * 100, 2360, others=others)["not_comparable_with"] == unlike


def test_intervals_hold_only_possible_values():
    found = figures([10, 10, 10, 3000], 4000, deadline_s=3500)
    assert with_interval(found["latency_s"], 0) == "758 (0 to 3136)"
    assert found["latency_s"]["ci95"][0] == found["goodput_gbps"]["ci95"][0] == 0
    assert 0 < found["on_time"]["ci95"][0] < found["on_time"]["ci95"][1] == 1
    assert with_interval({"mean": 733, "ci95": [-104, 1570]}, 0) == "733 (0 to 1570)"  # as earlier releases stored it


@pytest.mark.parametrize("hits", [0, 3, 10])
def test_wilsons_interval_agrees_with_scipy(hits):
    wanted = stats.binomtest(hits, 10).proportion_ci(method="wilson")
    assert wilson_interval(hits / 10, 10) == pytest.approx(wanted, abs=1e-6)


@pytest.mark.parametrize("share", [0.5, 0.9, 0.98])
def test_a_shares_interval_covers_it_when_misses_come_in_runs(share):
    runs = np.random.default_rng(1).random((400, 40)) < share
    intervals = [share_interval(np.repeat(row, 5).astype(float), 10, 40) for row in runs]
    assert np.mean([low <= share <= high for low, high in intervals]) >= 0.92


def test_units_fit_the_size():
    assert [rate_text(gbps) for gbps in (4.15, 0.04, 0.0004)] == ["4.15 Gbit/s", "40.0 Mbit/s", "400 kbit/s"]


@pytest.mark.slow
def test_a_load_beyond_the_radios_is_called_saturated(tmp_path):
    results = sumo_v2x.run(out=tmp_path, size=5, interval=2, v2i_rate=0.01, **QUICK)
    own = results.summary["policies"]["spr"]
    assert own["offered_gbps"] == pytest.approx(0.02)
    assert own["throughput_gbps"] == pytest.approx(own["delivered"] * 0.04 / 440)
    assert results.summary["link_rates_gbps"]["v2i"] == 0.01
    assert re.search(r"Offered load, Mbit/s +20.0\n.*The network is saturated", str(results), re.DOTALL)


@pytest.mark.slow
def test_a_chance_shortfall_in_a_short_run_is_not(tmp_path):
    options = {"size": 1000, "interval": 1.8, "policy": "global", "duration": 700, "report": False}
    own = sumo_v2x.run(out=tmp_path, **options).summary["policies"]["global"]
    assert 0.5 < own["radio_load"] < 1 and not own["saturated"]


def test_long_journeys_under_a_light_load_are_not(tmp_path):
    results = sumo_v2x.run(out=tmp_path, penetration=0.03, **QUICK)
    own = results.summary["policies"]["spr"]
    assert own["throughput_gbps"] < 0.7 * own["offered_gbps"]
    assert "saturated" not in str(results) and "traffic ended" not in str(results)


def test_the_duration_named_for_traffic_that_ends_avoids_the_note(tmp_path):
    (tmp_path / "short.rou.xml").write_text(
        '<routes><flow id="f" begin="1000" end="1200" period="5" from="A0A1" to="A1A2"/></routes>'
    )
    config = tmp_path / "short.sumocfg"
    config.write_text(
        f'<configuration><net-file value="{ROOT}/sumo_configs/closed-grid.net.xml"/>'
        '<route-files value="short.rou.xml"/><begin value="1000"/></configuration>'
    )
    settings = QUICK | {"rsus": "A0,A1,A2", "source": "A1", "destination": "A2"}
    long = sumo_v2x.run(config, out=tmp_path / "long", **settings)
    duration_s = int(re.search(r"The traffic ended .* --duration (\d+)", str(long))[1])
    assert 200 < duration_s < 300
    short = sumo_v2x.run(config, out=tmp_path / "short", **settings | {"duration": duration_s})
    assert "traffic ended" not in str(short)
    assert short.summary["cell_entries"] >= 0.9 * long.summary["cell_entries"]


def test_traffic_ends_where_it_fades_and_not_with_its_last_straggler():
    entries_s = np.concatenate([np.arange(0, 3600, 0.5), np.arange(3600, 4500, 3), np.arange(4500, 5000, 20)])
    assert traffic_end_s(entries_s, LoadPeriod(300, 5000)) == pytest.approx(3600)
    assert traffic_end_s(entries_s[entries_s < 4500], LoadPeriod(300, 4500)) is None  # thinner, but still there


@pytest.mark.parametrize("headway_s", [1, 20, 100])
def test_chance_seldom_passes_for_an_end_of_the_traffic(headway_s):
    random = np.random.default_rng(1)
    runs = [np.sort(random.uniform(0, 3600, 3600 // headway_s)) for _ in range(200)]
    assert sum(traffic_end_s(entries_s, LoadPeriod(300, 3600)) is not None for entries_s in runs) <= 2
