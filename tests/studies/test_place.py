"""`place`, against `run` on every set."""

import itertools
import json
import random
import shutil
import signal

import pandas as pd
import pytest

import sumo_v2x
from sumo_v2x import InputError, place
from tests.support.cities import cli, flows, make_city

pytestmark = pytest.mark.slow

DEADLINE_S, MIDDLE_S, END_S = 300, 800, 1500
COMMON = {"source": "A0", "destination": "D3", "deadline": DEADLINE_S, "warmup": 100, "interval": 10, "report": False}
POLICIES = ["global", "opportunistic"]
SITES = [f"{column}{row}" for column in "ABCD" for row in range(4)][1:-1]


@pytest.fixture(scope="module")
def city(tmp_path_factory):
    """Sixteen junctions and streams between random roads, none of them from the source to the destination."""
    draw, folder = random.Random(3), tmp_path_factory.mktemp("city")
    roads = [f"{a}{b}" for a in SITES for b in SITES if abs(ord(a[0]) - ord(b[0])) + abs(int(a[1]) - int(b[1])) == 1]
    trips = [("A0A1", "B2B3"), ("A0B0", "C1D1"), ("B1C1", "D2D3"), ("A3B3", "C3D3"), ("C0D0", "D2D3")]
    trips += [draw.sample(roads, 2) for _ in range(5)]
    demand = flows(*trips).replace("exp(0.08)", "exp(0.03)")
    return make_city(folder, demand, "--no-turnarounds", size=4, length=300, options={"end": END_S})


@pytest.fixture(scope="module")
def recording(city):
    return sumo_v2x.record(city, out=city.parent / "recording")


def figures(scenario, folder, end_s, **options):
    """The share on time and the latency up to the deadline, from the bundles of a plain run."""
    bundles = sumo_v2x.run(scenario, out=folder, force=True, duration=end_s, **COMMON | options).bundles
    return scored(bundles, end_s)


def scored(bundles, end_s):
    latencies_s = bundles[bundles.created_s <= end_s - DEADLINE_S].latency_s
    return (latencies_s <= DEADLINE_S).mean(), latencies_s.fillna(DEADLINE_S).clip(upper=DEADLINE_S).mean()


@pytest.fixture(scope="module")
def every_pair(recording):
    """The bundles of a run on the first half with each two sites added."""
    options = COMMON | {"out": recording.parent / "run", "force": True, "duration": MIDDLE_S, "policy": POLICIES}
    return {
        frozenset(pair): sumo_v2x.run(recording, rsus=["A0", "D3", *pair], **options).bundles
        for pair in itertools.combinations(SITES, 2)
    }


@pytest.mark.parametrize("policy", POLICIES)
def test_it_is_within_three_per_cent_of_trying_every_set(recording, every_pair, tmp_path, policy):
    placed = place(recording, count=2, runs=6, policy=policy, out=tmp_path / "placed", **COMMON)
    every = {pair: scored(bundles[bundles.policy == policy], MIDDLE_S) for pair, bundles in every_pair.items()}
    on_time, latency_s = every[frozenset(placed.rsus.rsu[2:])]
    best_on_time, best_latency_s = max(every.values(), key=lambda found: (found[0], -found[1]))
    assert on_time >= 0.97 * best_on_time and latency_s <= 1.03 * best_latency_s
    assert pd.Series([latency_s for _, latency_s in every.values()]).median() > 1.1 * best_latency_s
    assert tuple(placed.curve.iloc[-1][["chosen_by_on_time", "chosen_by_latency_s"]]) == pytest.approx(
        (on_time, latency_s)
    )
    held_out = figures(
        recording, tmp_path / "run", END_S, rsus=placed.folder / "rsus.csv", policy=policy, warmup=MIDDLE_S
    )
    assert tuple(placed.curve.iloc[-1][["on_time", "latency_s"]]) == pytest.approx(held_out)


def test_its_figures_are_those_of_a_run_with_the_next_seed(city, tmp_path):
    options = COMMON | {"count": 2, "runs": 2, "seed": 7, "report": True}
    placed = place(city, out=tmp_path / "placed", workers=2, **options)
    curve = pd.read_csv(placed.folder / "curve.csv")
    assert list(curve["count"]) == [0, 1, 2] and list(curve)[:3] == ["count", "on_time", "latency_s"]
    last, run = curve.iloc[-1], {"folder": tmp_path / "run", "end_s": END_S, "seed": 8, "policy": "global"}
    expected = figures(city, rsus=placed.folder / "rsus.csv", **run)
    assert (last.on_time, last.latency_s) == pytest.approx(expected, rel=1e-3)
    assert last.latency_s != last.chosen_by_latency_s
    auto = sumo_v2x.calibrate(city, rsus="A0,D3,auto:2", seed=7, out=tmp_path / "auto", report=False).folder
    assert (last.auto_on_time, last.auto_latency_s) == pytest.approx(
        figures(city, rsus=auto / "rsus.csv", **run), rel=1e-3
    )
    assert "figures are from seed 8" in (placed.folder / "report.html").read_text("utf-8")


def test_the_number_of_workers_changes_nothing(recording, tmp_path):
    one, two = (place(recording, count=1, runs=2, workers=n, out=tmp_path / str(n), **COMMON) for n in (1, 2))
    assert one.curve.equals(two.curve) and one.rsus.equals(two.rsus)


def test_it_stops_at_a_target_and_says_when_that_cannot_be_met(recording, tmp_path):
    met = place(recording, target=0.5, runs=2, out=tmp_path / "met", **COMMON)
    enough = met.curve[["on_time", "chosen_by_on_time"]].min(axis=1) >= 0.5
    assert met.target_met and list(enough) == [False] * (len(enough) - 1) + [True]
    missed = place(recording, target=0.9, runs=2, out=tmp_path / "missed", **COMMON | {"deadline": 60})
    assert missed.target_met is False and "90 % is not met" in str(missed)


def test_it_chooses_among_the_users_sites_and_keeps_their_rsus(recording, tmp_path):
    (tmp_path / "sites.csv").write_text("rsu,x,y\nend,0,0\n<mast>,450,300\nB2,300,600\nC1,600,300")
    options = COMMON | {"sites": tmp_path / "sites.csv", "rsus": "D1", "report": True}
    placed = place(recording, count=4, out=tmp_path / "out", **options)
    assert list(placed.rsus.rsu[:3]) == ["D1", "A0", "D3"] and set(placed.rsus.rsu[3:]) == {"<mast>", "B2", "C1"}
    assert "only 3 sites" in " ".join(str(placed).split()) and "&lt;mast&gt;" in (
        placed.folder / "report.html"
    ).read_text("utf-8")


@pytest.mark.parametrize("ends", [("vehicle:any", "D3"), ("A0", "vehicle:any"), ("vehicle:any", "vehicle:any")])
def test_flows_from_and_to_vehicles(recording, tmp_path, ends):
    options = {"source": ends[0], "destination": ends[1], "policy": "opportunistic"}
    placed = place(recording, count=2, runs=2, out=tmp_path / "out", **COMMON | options)
    expected = figures(recording, tmp_path / "run", END_S, rsus=placed.folder / "rsus.csv", warmup=MIDDLE_S, **options)
    assert tuple(placed.curve.iloc[-1][["on_time", "latency_s"]]) == pytest.approx(expected)
    assert placed.curve.chosen_by_on_time.iloc[-1] > placed.curve.chosen_by_on_time.iloc[0]


@pytest.mark.parametrize("recorded", [False, True])
def test_time_without_traffic_is_left_out_unless_it_is_asked_for(tmp_path, recorded):
    scenario = make_city(tmp_path, flows(("A0B0", "B0C0"), ("A0A1", "A1A2"), end=1000), options={"end": 3000})
    if recorded:
        scenario = sumo_v2x.record(scenario, out=tmp_path / "recording")
    options = COMMON | {"destination": "C0", "deadline": 200, "target": 0.9, "count": 1, "runs": 1, "workers": 1}
    placed = place(scenario, out=tmp_path / "cut", **options)
    busy_s = placed.settings.duration
    assert 950 < busy_s < 1050 and placed.target_met and list(placed.curve.on_time) == [1]
    assert f"ended after {busy_s:g} of the 3000 s, so only that time is judged" in " ".join(str(placed).split())
    whole = place(scenario, duration=3000, out=tmp_path / "whole", **options)
    assert whole.settings.duration == 3000 and not whole.target_met
    assert f"counts against every set of RSUs. Use --duration {busy_s:g}." in " ".join(str(whole).split())
    assert len(whole.caveats) == 1
    with pytest.raises(InputError, match=f"The traffic lasts {busy_s:g} s"):
        place(scenario, out=tmp_path / "short", **options | {"deadline": 1200})


@pytest.mark.parametrize(
    ("options", "caveats"),
    [
        ({"radio": "80211p", "policy": "global"}, []),
        ({"backhaul": "all", "policy": "global"}, []),
        ({"range": 700, "destination": "C0", "policy": "opportunistic"}, ["RSUs in radio range of each other join"]),
        ({"size": 20_000, "policy": "global"}, ["A bundle of 20000 MB fitted no", "The network is saturated"]),
    ],
)
def test_its_figures_and_caveats_are_those_of_a_run_with_any_radio(recording, tmp_path, options, caveats):
    options = COMMON | {"duration": 700, "deadline": 200} | options
    placed = place(recording, count=1, runs=1, workers=1, out=tmp_path / "out", **options)
    run = sumo_v2x.run(recording, rsus=placed.folder / "rsus.csv", out=tmp_path / "run", **options | {"warmup": 400})
    on_time, figures = run.summary["policies"][options["policy"]]["on_time"], placed.answer.held_out.figures()
    assert figures["on_time"] == {"mean": on_time["mean"], "ci95": on_time["ci95"]}
    latencies_s = run.bundles.query("created_s <= 500").latency_s.astype(float)
    assert figures["latency_s"]["mean"] == pytest.approx(latencies_s.fillna(200).clip(upper=200).mean())
    assert all(said.startswith(start) and said in str(run) for said, start in zip(placed.caveats, caveats, strict=True))


def test_a_router_given_as_an_object_serves_every_trial(recording, tmp_path):
    class First(sumo_v2x.Router):
        def choose(self, copy, neighbours):
            return neighbours[0]

    options = COMMON | {"count": 1, "runs": 2, "workers": 1, "duration": 400, "deadline": 100}
    by_object = place(recording, policy=[First()], out=tmp_path / "object", **options)
    by_class = place(recording, policy=[First], out=tmp_path / "class", **options)
    assert by_object.complete and by_object.curve.equals(by_class.curve)


def test_the_caveats_of_a_recording_reach_the_user(recording, tmp_path):
    manifest = shutil.copytree(recording, tmp_path / "recording") / "recording.json"
    changes = {"complete": False, "caveats": ["The routes were guessed."]}  # where an import of FCD keeps its own
    manifest.write_text(json.dumps(json.loads(manifest.read_bytes()) | changes))
    placed = place(manifest.parent, count=1, runs=1, workers=1, out=tmp_path / "out", **COMMON | {"report": True})
    for text in (" ".join(str(placed).split()), (placed.folder / "report.html").read_text("utf-8")):
        assert "The routes were guessed." in text and "The recording was interrupted" in text


def test_ends_that_are_not_given_are_those_of_a_run(recording, tmp_path):
    printed = cli("place", recording, "--deadline=200", "--count=1", "--runs=1", "--workers=1", "--out", tmp_path / "a")
    ends = sumo_v2x.run(recording, policy="spr", report=False, out=tmp_path / "run").summary["settings"]
    assert f"This holds for {ends['source']} to {ends['destination']}," in printed.stdout
    assert "Chose the source" in printed.stderr and "Placed" not in printed.stderr


def test_ctrl_c_keeps_what_was_found(recording, tmp_path):
    process = cli(
        "place", recording, "--source=A0", "--destination=D3", "--deadline=300", "--out", tmp_path, wait=False
    )
    next(line for line in process.stderr if line.startswith("1 added"))
    process.send_signal(signal.SIGINT)
    assert f"are in {tmp_path}" in process.communicate()[1] and process.returncode == 130
    summary = json.loads((tmp_path / "placement.json").read_text("utf-8"))
    assert not summary["complete"] and len(pd.read_csv(tmp_path / "rsus.csv")) == 2 + summary["count"] > 2
    assert "Incomplete" in (tmp_path / "report.html").read_text("utf-8")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"count": 0}, "count is 0"),
        ({"target": 95}, "target is 95"),
        ({"policy": "all"}, "one policy"),
        ({"deadline": 700}, "twice the deadline"),
        ({"source": "a0"}, "Did you mean 'A0'"),
        ({"destination": "A0"}, "both 'A0'"),
        ({"sites": "A0,D3"}, "no site"),
    ],
)
def test_bad_input_is_explained(recording, tmp_path, options, message):
    with pytest.raises(InputError, match=message):
        place(recording, out=tmp_path / "out", **COMMON | options)
    assert not (tmp_path / "out").exists()
