"""report.html, on made-up results whose answers are known, and on short runs."""

import base64
import json
import re
import shlex
import shutil
import subprocess
import sys
from dataclasses import replace
from html.parser import HTMLParser
from itertools import pairwise

import numpy as np
import pytest

import sumo_v2x
from sumo_v2x.base.formats import FORMAT
from sumo_v2x.calibration.diagnostics import Diagnosis
from sumo_v2x.calibration.rates import RateBin, RateRecord
from sumo_v2x.delivery.bundles import Status
from sumo_v2x.delivery.hops import Outcome
from sumo_v2x.engine.settings import Settings
from sumo_v2x.output.load import LoadPeriod
from sumo_v2x.output.metrics import policy_metrics
from sumo_v2x.output.records import BundleRecord, HopRecord, NodeKind, TransferRecord, route_text
from sumo_v2x.output.report import write
from sumo_v2x.output.report.page import render
from sumo_v2x.output.report.policies import by_policy
from sumo_v2x.output.report.timeline import MAX_HOPS
from sumo_v2x.output.results import Results
from sumo_v2x.output.tables import RsuRecord

ROUTE = ("A", "B", "C")
PICKUP_S, LAG_S, STORED_S, UPLOAD_S = 3.0, 2.0, 5.0, 0.5  # lag and storage are in the first hop
NOISE_S = np.random.default_rng(1).uniform(60, 140, 200)


class Page(HTMLParser):
    """The page as a browser reads it: its tags, and the text and table rows of each section."""

    def __init__(self, html):
        super().__init__()
        self.tags, self.text, self.rows, self.commands = [], {}, {}, []
        self._section = self._tag = self._cell = None
        self.feed(html)
        self.text = {section: " ".join(text.split()) for section, text in self.text.items()}

    def handle_starttag(self, tag, attributes):
        self.tags.append((tag, dict(attributes)))
        self._tag = tag
        if tag == "section":
            self._section = dict(attributes)["id"]
        elif tag == "tr":
            self.rows.setdefault(self._section, []).append([])
        elif tag in ("th", "td"):
            self._cell = ""

    def handle_endtag(self, tag):
        self._tag = None
        if tag in ("th", "td"):
            self.rows[self._section][-1].append(" ".join(self._cell.split()))
            self._cell = None

    def handle_data(self, data):
        if self._tag != "style":
            self.text[self._section] = self.text.get(self._section, "") + data
        if self._tag == "pre":
            self.commands.append(data)
        if self._cell is not None:
            self._cell += data

    def row(self, section, label):
        return next(row[1:] for row in self.rows[section] if row[0] == label)


def journey(policy, number, latency_s, route=ROUTE, reason="stored_at_rsu"):
    """A bundle and its hops. A latency of None is a bundle that was never picked up."""
    created_s = 300.0 + 20 * number
    made = (policy, number, route[0], route[-1])
    if latency_s is None:
        unknown = (None,) * 5
        return BundleRecord(
            *made, Status.IN_FLIGHT, created_s, *unknown, route[0], None, None, None, reason, 100.0, None, 0, 0.0
        ), []
    transit_s, pickup_s = latency_s - PICKUP_S - UPLOAD_S, created_s + PICKUP_S
    times_s = pairwise(np.linspace(pickup_s, pickup_s + transit_s, len(route)).tolist())
    hops = [
        HopRecord(policy, number, hop, *link, Outcome.COURIER, route[0], route[-1], *when, 9.0, 4.0, link[1], 0.0, 0.0)
        for hop, (link, when) in enumerate(zip(pairwise(route), times_s, strict=True), 1)
    ]
    hops[0] = replace(hops[0], outcome=Outcome.CANDIDATE, lag_s=LAG_S, stored_s=STORED_S)
    times = (created_s, pickup_s, created_s + latency_s, latency_s, transit_s)
    expected = (0.8 * transit_s, 0.95 * transit_s, latency_s / 2)
    return BundleRecord(
        *made, Status.DELIVERED, *times, 4.0, route_text(route), *expected, None, 100.0, 0.8 / latency_s, 3, 0.3
    ), hops


def made_up(latencies_s, route=ROUTE, rates=None, settings=None, streets=(), journeys=None, **facts):
    """The results of a run along `route`. `latencies_s` has each policy's latencies."""
    journeys = journeys or {
        policy: [journey(policy, number, time_s, route) for number, time_s in enumerate(times_s, 1)]
        for policy, times_s in latencies_s.items()
    }
    bundles = {policy: [bundle for bundle, _ in own] for policy, own in journeys.items()}
    hops = {policy: [hop for _, its_hops in own for hop in its_hops] for policy, own in journeys.items()}
    rates = dict.fromkeys(pairwise(route), 0.2) if rates is None else rates
    rsus = dict.fromkeys([*route, *(rsu for link in rates for rsu in link)])
    records = {
        "bundles": [bundle for own in bundles.values() for bundle in own],
        "hops": [hop for own in hops.values() for hop in own],
        "rates": [
            RateRecord(*link, None, None, None, None, None, None, 2, 250.0)
            if rate is None
            else RateRecord(*link, round(600 * rate), rate, 0.9 * rate, 1.1 * rate, 20.0, 0.0, 2, 250.0)
            for link, rate in rates.items()
        ],
        "rates_over_time": [
            RateBin(*link, begin_s, begin_s + 300, round(300 * rate), rate)
            for link, rate in rates.items()
            if rate is not None
            for begin_s in (300.0, 600.0)
        ],
        "rsus": [RsuRecord(rsu, rsu, 250.0 * (n % 12), 250.0 * (n // 12)) for n, rsu in enumerate(rsus)],
    }
    summary = {
        "format": FORMAT,
        "version": "0",
        "kind": "run",
        "complete": True,
        "stopped": None,
        "begin_s": 0.0,
        "end_s": 4400.0,
        "sumo": {"version": "1", "command": ["sumo", "-c", "my city's.sumocfg"]},
        "policies": policy_metrics(bundles, hops, LoadPeriod(300.0, 4400.0), (settings or {}).get("deadline")),
        "settings": Settings(source=route[0], destination=route[-1]).stored() | (settings or {}),
        "tables": [*records],
    }
    return Results(summary | facts, records, lambda: streets)


def calibration(rates, verdicts, kind="counts", file="/data/my counts.csv"):
    source = {"kind": kind, "file": file}
    results = made_up({}, rates=rates, settings={"policy": []}, sumo={}, input=source)
    diagnoses = [
        Diagnosis(*link, verdict, 1.0, 0.5, 1.5, 0.5, f"note on {link[0]}{link[1]}")
        for link, verdict in zip(rates, verdicts, strict=True)
    ]
    records = {name: results.records[name] for name in ("rates", "rates_over_time", "rsus")}
    records["diagnostics"] = diagnoses
    return Results(results.summary | {"kind": "calibration", "tables": [*records]}, records, list)


def page_of(results):
    return Page(render(results))


def findings(latencies_s, **others):
    return page_of(made_up(latencies_s, **others)).text["findings"]


def command(*arguments, cwd=None):
    return subprocess.run([sys.executable, "-m", "sumo_v2x", *arguments], capture_output=True, text=True, cwd=cwd)


@pytest.fixture(scope="module")
def real(tmp_path_factory):
    return sumo_v2x.run(out=tmp_path_factory.mktemp("run"), duration=600, warmup=120, policy="all", alpha=1)


@pytest.mark.slow
def test_a_run_writes_every_section_with_the_answer_first(real):
    page = Page((real.folder / "report.html").read_text("utf-8"))
    sections = [
        "answer",
        "findings",
        "figures",
        "map",
        "routes",
        "latency",
        "time",
        "predictions",
        "traffic",
        "timelines",
    ]
    assert list(page.text)[1:] == [*sections, "settings"]
    policies = real.summary["policies"].values()
    assert page.row("figures", "times the oracle's") == [f"{one['oracle_ratio']:.2f}" for one in policies]
    assert page.row("figures", "RSU airtime a bundle, s") == [f"{one['rsu_airtime_s']:.2f}" for one in policies]
    assert page.row("figures", "Transfers a bundle") == [f"{one['transfers']:.1f}" for one in policies]


def test_the_page_refers_to_nothing_outside_itself(real):
    html = render(real)
    tags = Page(html).tags
    targets = {attributes[name] for _, attributes in tags for name in ("href", "src") if name in attributes}
    own = {f"#{attributes['id']}" for _, attributes in tags if "id" in attributes}
    assert "#figures" in targets
    assert {target for target in targets if not target.startswith("data:")} <= own
    assert not re.search(r"<script|url\(|@import|https?:", html)


@pytest.mark.slow
def test_the_command_writes_the_same_page_from_the_folder_alone(real, tmp_path):
    copy = shutil.copytree(real.folder, tmp_path / "moved", ignore=shutil.ignore_patterns("report.html", "sumo"))
    done = command("report", str(copy))
    assert (done.returncode, done.stdout) == (0, f"{copy / 'report.html'}\n")
    assert (copy / "report.html").read_bytes() == (real.folder / "report.html").read_bytes()


@pytest.mark.slow
def test_the_command_on_the_page_repeats_the_run(real, tmp_path):
    shutil.copy(real.folder / "settings.toml", tmp_path)
    program, *arguments = shlex.split(page_of(real).commands[0])
    assert (program, command(*arguments, cwd=tmp_path).returncode) == ("sumo-v2x", 0)
    assert next(tmp_path.glob("runs/*/bundles.csv")).read_bytes() == (real.folder / "bundles.csv").read_bytes()


@pytest.mark.slow
def test_the_parts_of_real_latencies_agree_with_the_tables(real):
    for policy in by_policy(real.summary, real.records):
        bundles = real.bundles.query("policy == @policy.name and status == 'delivered'").set_index("bundle")
        hops = real.hops.query("policy == @policy.name and bundle in @bundles.index")
        expected = [
            (bundles.pickup_s - bundles.created_s).sum(),
            (hops.end_s - hops.start_s - hops.lag_s - hops.stored_s).sum(),
            hops.lag_s.sum(),
            hops.stored_s.sum(),
            (bundles.delivered_s - hops.groupby("bundle").end_s.max()).sum(),
        ]
        assert list(policy.parts_s.values()) == pytest.approx(np.array(expected) / len(bundles), abs=1e-4)
        assert sum(policy.parts_s.values()) == pytest.approx(bundles.latency_s.mean())
        assert min(policy.parts_s.values()) >= 0


def test_hops_of_undelivered_bundles_stay_out_of_the_parts():
    stranded = journey("a", 2, None)[0], journey("a", 2, 500)[1]
    page = page_of(made_up({}, journeys={"a": [journey("a", 1, 100), stranded]}))
    assert page.row("time", "a") == ["3.0", "89.5", "2.0", "5.0", "0.5", "100.0", "1 of 2"]


def flooded(policy, number, destination="C"):
    """A bundle without hops. It waits 2 s at A, rides 10 s in a vehicle also called A, and lies 4 s at B."""
    bundle = journey(policy, number, 20.0)[0]
    unknown = dict.fromkeys(("pickup_s", "transit_s", "rate_gbps", "paper_transit_s", "calibrated_transit_s"))
    bundle = replace(bundle, destination=destination, transfers=50, **unknown)
    rsu, car = NodeKind
    steps = [("A", "A", 2, rsu, car), ("A", "B", 13, car, rsu), ("B", "7", 18, rsu, car), ("7", "C", 19, car, rsu)]
    return bundle, [
        TransferRecord(policy, number, sender, receiver, bundle.created_s + at_s, bundle.created_s + at_s + 1, *kinds)
        for sender, receiver, at_s, *kinds in steps
    ]


def with_floods(floods, **latencies_s):
    journeys = {name: [journey(name, n, t) for n, t in enumerate(own, 1)] for name, own in latencies_s.items()}
    results = made_up({}, journeys=journeys | {name: [(one, []) for one, _ in own] for name, own in floods.items()})
    results.records["transfers"] = [row for own in floods.values() for _, path in own for row in path]
    results.summary["tables"].append("transfers")
    return results


def test_a_router_without_hops_is_told_by_its_transfers(tmp_path):
    results = with_floods({"flood": [flooded("flood", 1), flooded("flood", 2)]})
    page = page_of(results)
    assert page.row("time", "flood") == ["2.0", "10.0", "4.0", "4.0", "20.0", "0 of 2"]
    assert "A → vehicle:A 3.0 s waiting for pickup, then sent vehicle:A → B 11.0 s" in page.text["timelines"]
    assert page.row("figures", "Overhead ratio") == ["49.0"]
    assert not re.search("[Hh]op|Transit|predict", str(results) + page.text["figures"] + page.text["findings"])
    assert "predictions" not in page.text and "flood 2 of 2 delivered" in page.text["routes"]
    results.save(tmp_path)
    assert render(sumo_v2x.load(tmp_path)) == render(results)


def test_many_policies_are_shown_six_at_a_time():
    floods = {f"flood{n}": [flooded(f"flood{n}", 1)] for n in range(5)}
    results = with_floods(floods, **{f"plan{n}": [100.0] for n in range(6)})
    planners, flooders = str(results).split("\n\n")[:2]
    assert "plan5" in planners and "Transit" in planners and "flood" not in planners
    assert "flood4" in flooders and "Transit" not in flooders
    assert page_of(results).row("time", "flood0")[:6] == ["2.0", "10.0", "–", "4.0", "–", "4.0"]
    assert len({policy.colour for policy in by_policy(results.summary, results.records)}) == 11


@pytest.mark.parametrize(
    ("path_transfers", "ratio", "load", "said"),
    [(4, 3.0, 0.3, True), (4, 1.1, 0.3, False), (50, 3.0, 0.3, False), (4, 3.0, 0.001, False)],
)
def test_only_slow_flooding_on_busy_radios_is_put_down_to_copies(path_transfers, ratio, load, said):
    results = with_floods({"flood": [flooded("flood", 1)]})
    results.summary["policies"]["flood"] |= {
        "path_transfers": path_transfers,
        "oracle_ratio": ratio,
        "radio_load": load,
    }
    assert ("crowding" in str(results), "crowding" in page_of(results).text["findings"]) == (said, said)


def test_flows_to_many_vehicles_are_pooled():
    floods = [flooded("a", n, f"vehicle:{n}") for n in range(1, 9)] + [flooded("a", 9)]
    assert page_of(with_floods({"a": floods})).row("latency", "A → vehicle:any")[0] == "8"


def answer(latencies_s, **others):
    """The report's first screen, once the closing table is known to give the same verdict."""
    results = made_up(latencies_s, **others)
    page = page_of(results)
    claim, margin = re.match(r"(.*?\.) (.*?\.) ", page.text["answer"]).groups()
    assert claim in str(results) and margin in str(results) and "One run is one seed" in str(results)
    return page


def test_the_answer_says_who_won_by_how_much_and_how_surely():
    page = answer({"slow": NOISE_S + np.tile([1.0, 2.0], 100), "quick": NOISE_S, "slowest": 2 * NOISE_S})
    assert page.text["answer"].startswith(
        "quick is best, by more than chance explains. Over all bundles, latency is 1.5 s (1 %) lower than under slow, "
        "the next best. One run is one seed"
    )
    assert [(row[0], row[-1]) for row in page.rows["answer"][1:3]] == [("quick", "best"), ("slow", "1.5 s")]


def test_noise_could_be_chance():
    page = answer({"a": NOISE_S, "b": np.random.default_rng(2).permutation(NOISE_S) + 0.2, "c": NOISE_S + 50})
    assert page.text["answer"].startswith("a is ahead, but that could be chance.")
    assert "Clearly behind: c." in page.text["answer"] and page.row("answer", "b")[-1] == "0.20 s, could be chance"


@pytest.mark.parametrize(("count", "latency_s"), [(5, 20.0), (30, 900.0)])
def test_few_bundles_or_a_short_run_rank_nobody(count, latency_s):
    text = answer({"a": [latency_s] * count, "b": [latency_s + 10] * count}).text["answer"]
    assert "could be chance" in text and "The run is too short to tell" in text


def test_identical_policies_tie():
    assert (
        "It is a tie: a and b took equally long for every bundle."
        in answer({"a": NOISE_S, "b": NOISE_S}).text["answer"]
    )
    assert "a and b tie as best, by more" in answer({"a": NOISE_S, "b": NOISE_S, "c": NOISE_S + 9}).text["answer"]


def test_a_policy_cannot_win_by_dropping_its_slow_bundles():
    picky = [time_s - 20 if time_s < 100 else None for time_s in NOISE_S]
    page = answer({"picky": picky, "honest": NOISE_S})
    assert page.text["answer"].startswith("honest is best, by more") and "picky took" not in page.text["findings"]
    assert page.row("answer", "picky")[0] == f"{200 - picky.count(None)} of 200"


def test_a_winner_that_delivered_fewer_is_said_to():
    text = answer({"quick": [5.0] * 185 + [None] * 15, "slow": NOISE_S}).text["answer"]
    assert text.startswith("quick is ") and "But slow delivered more: 200 against 185." in text


def test_with_a_deadline_the_margin_is_in_bundles_on_time():
    page = answer({"uneven": [10, 10, 10, 160] * 50, "steady": [90] * 200}, settings={"deadline": 100})
    assert "100.0 % of bundles arrive within 100 s, against 75.0 % under uneven." in page.text["answer"]
    assert page.row("answer", "uneven")[-1] == "25.0 points on time"


def test_a_finding_speaks_only_for_the_policies_that_it_covers():
    text = findings({"a": NOISE_S, "b": NOISE_S, "half": [30, None] * 100, "none": [None] * 200})
    assert "50 % to 100 % of the bundles were not delivered under half and none" in text


def test_backhaul_is_not_advised_where_it_is_everywhere():
    assert "--backhaul all" in findings({"a": [None] * 5})
    assert "--backhaul all" not in findings({"a": [None] * 5}, settings={"backhaul": "all"})


def test_the_share_on_time_and_the_caveats_are_shown():
    page = page_of(made_up({"a": [50, 150] * 20}, settings={"deadline": 100}, caveats=["Mind <the> gap."]))
    assert page.row("answer", "a")[:2] == ["40 of 40", "50 %"] and "Mind 1 caution below" in page.text["answer"]
    assert page.row("figures", "On time (100 s), %")[0].startswith("50.0")
    assert "Mind <the> gap." in page.text["findings"]


def test_undelivered_bundles_count_in_the_distribution():
    page = page_of(made_up({"a": [20, 30, 40, 50, 60, 70, None, None, None, None]}))
    assert page.row("latency", "a")[1:] == ["4 of 10", "60.0 s", "not reached"]
    curve = next(attributes["d"] for _, attributes in page.tags if attributes.get("class") == "line")
    assert curve.endswith("H1000V400")  # 60 % of the way up


def test_the_models_errors_have_the_right_size_and_sign():
    text = findings({"a": NOISE_S})
    assert "calibrated model's predictions averaged 5.0 % below" in text
    assert "paper model's averaged 20.0 % below" in text
    assert "a took 2.00 times as long as the oracle" in text


def test_the_samples_are_the_fastest_the_median_and_the_slowest():
    text = page_of(made_up({"a": [70, 30, None, 90, 50, 60]})).text["timelines"]
    samples = re.findall(r"(\w+) bundle (\d), delivered after (\S+) s", text)
    assert samples == [("Fastest", "2", "30.0"), ("Median", "6", "60.0"), ("Slowest", "4", "90.0")]


def test_a_long_timeline_is_cut_but_still_adds_up():
    text = page_of(made_up({"a": [603.5]}, route=[f"R{n}" for n in range(61)])).text["timelines"]
    legs_s = [float(time_s) for time_s in re.findall(r"(\d+\.\d) s", text)]
    assert (len(legs_s), sum(legs_s)) == (MAX_HOPS + 2, 603.5)


def test_each_flow_has_its_own_row():
    own = [journey("a", 1, 40), journey("a", 2, 80, "BC"), journey("a", 3, 60), journey("a", 4, None, "BC")]
    page = page_of(made_up({}, journeys={"a": own}))
    assert (page.row("latency", "A → C"), page.row("latency", "B → C")) == (["2", "50.0 (0)"], ["2", "80.0 (1)"])


@pytest.mark.slow
@pytest.mark.parametrize(
    "name", ["<script>", "a&b", "&lt;", "$x$", "007", "_x", "東京駅", "ساحة", '"><b x="', "{{7*7}}", "a b", "<i>…<i>"]
)
def test_ids_are_text_wherever_they_appear(name, tmp_path):
    def page(name):
        results = made_up({name: NOISE_S, "b": NOISE_S + 9}, route=(name, "B", "C"), settings={"scenario": name})
        results.save(tmp_path, force=True)
        return Page(write(sumo_v2x.load(tmp_path)).read_text("utf-8"))

    def structure(page):
        return [(tag, list(attributes)) for tag, attributes in page.tags if attributes.get("class") != "unbroken"]

    odd = page(name)
    assert structure(odd) == structure(page("plain"))
    assert [section for section, text in odd.text.items() if name not in text] == (["settings"] if '"' in name else [])


def test_long_ids_are_shortened_apart_and_listed_in_full():
    route = [f"cluster_{middle}_1830484487_4709826749" for middle in (31900255, 31900256)]
    page = page_of(made_up({"a": NOISE_S}, route=route))
    assert route[0] not in page.text["findings"] + page.text["routes"] + page.text["timelines"]
    key = {full: short for short, full in page.rows["map"] if full in route}
    assert len(set(key.values())) == 2
    assert " → ".join(key[rsu] for rsu in route) in page.text["routes"]


def test_a_bundle_too_large_for_any_vehicle_is_explained(tmp_path):
    sumo_v2x.run(out=tmp_path, duration=200, warmup=60, size=100_000)
    text = Page((tmp_path / "report.html").read_text("utf-8")).text["findings"]
    assert re.search(r"No bundle was delivered\..* takes 137 s .* Lower --size", text)


def test_a_gap_in_the_traffic_is_explained():
    text = findings({"a": [None] * 5}, rates={("A", "B"): 0.2, ("B", "C"): 0.0})
    assert "No chain of links with traffic joins the ends of 1 flow: A → C" in text
    assert "No chain" not in findings({"a": [None] * 5})


def test_expired_bundles_point_to_the_ttl():
    text = findings({}, journeys={"a": [journey("a", 1, None, reason="ttl")]})
    assert "100 % were past their time to live. Raise --ttl" in text


def test_traffic_that_ends_early_is_pointed_out():
    results = made_up({"a": NOISE_S})
    assert "after 900 s" not in page_of(results).text["findings"]
    results.records["rates_over_time"].append(RateBin("A", "B", 900.0, 1200.0, 0, 0.0))
    assert "No vehicle was counted on any link after 900 s" in page_of(results).text["findings"]


def test_a_run_that_stopped_in_the_warm_up_says_so():
    page = page_of(made_up({"a": []}, rates={}, complete=False, stopped="It was <interrupted>.", end_s=50.0))
    assert "Incomplete, after 50 simulated seconds. It was <interrupted>." in page.text[None]
    assert "No bundle was made. The run ended after 50 s, within the warm-up of 300 s" in page.text["findings"]


def test_an_attached_run_offers_no_command():
    page = page_of(made_up({"a": []}, settings={"source": None, "destination": None}, sumo={"command": []}))
    assert "call send" in page.text["findings"]
    assert "cannot replay" in page.text["settings"]
    assert "sumo-v2x run" not in page.text["settings"]


def test_sumos_command_is_quoted_for_a_shell():
    results = made_up({"a": NOISE_S})
    assert shlex.split(page_of(results).commands[-1]) == results.summary["sumo"]["command"]


@pytest.mark.slow
def test_a_large_run_gives_a_page_of_bounded_size():
    random = np.random.default_rng(3)
    rsus = [f"R{n}" for n in range(144)]
    rates = {(rsus[n], rsus[m]): random.uniform(0.01, 0.3) for n in range(144) for m in random.choice(144, 25)}
    routes = [rsus[n : n + 3] for n in range(40)]
    journeys = {
        policy: [journey(policy, n, 30 + random.exponential(60), routes[n % 40]) for n in range(1, 2001)]
        for policy in "abcdef"
    }
    streets = (random.uniform(0, 2750, (30_000, 1, 2)) + random.uniform(0, 60, (30_000, 3, 2))).tolist()
    html = render(made_up({}, route=rsus[:3], rates=rates, journeys=journeys, streets=streets))
    assert len(html.encode()) < 900_000
    assert f"leaves out the {len(rates) - 1500:,} emptiest links" in html


def test_a_calibration_names_its_extremes_its_verdicts_and_its_gaps(tmp_path):
    rates = {("A", "B"): 0.05, ("B", "C"): 0.25, ("C", "B"): 0.1, ("B", "A"): None, ("A", "C"): 0.0}
    results = calibration(rates, ["yes", "no", "yes", "unknown", "unknown"])
    results.save(tmp_path)
    (tmp_path / "arrivals.png").write_bytes(b"a picture")
    html = write(results).read_text("utf-8")
    page = Page(html)
    for sentence in (
        "The busiest link was B → C",
        "The emptiest in use was A → B",
        "1 link had no vehicle: A → C",
        "Arrivals look Poisson on 2 of 3 tested links",
        "The counts leave 1 of 5 links undetermined. There is no λ for B → A.",
    ):
        assert sentence in page.text["findings"]
    assert page.row("links", "B → A")[-1] == "note on BA"
    assert shlex.split(page.commands[0])[-2:] == ["--counts", "/data/my counts.csv"]
    assert f"data:image/png;base64,{base64.b64encode(b'a picture').decode()}" in html
    assert render(sumo_v2x.load(tmp_path)) == html


@pytest.mark.parametrize(
    ("rates", "sentence"),
    [({}, "No link was measured"), ({("A", "B"): None}, "leave 1 of 1 link"), ({("A", "B"): 0.0}, "No vehicle was")],
)
def test_a_calibration_without_traffic_says_why(rates, sentence):
    assert sentence in page_of(calibration(rates, ["unknown"] * len(rates))).text["findings"]


@pytest.mark.slow
def test_the_command_on_the_page_repeats_a_calibration_from_counts_and_a_network(real, tmp_path):
    counts = tmp_path / "my counts.csv"
    counts.write_text("edge,begin,end,count\nA0A1,0,600,90\nA0A1,600,1200,30\n")
    net = next(real.folder.rglob("*.net.xml"))
    first = sumo_v2x.calibrate(counts=counts, net=net, rsus="A0,A1", penetration=0.5, out=tmp_path / "first").folder
    _, *arguments = shlex.split(Page((first / "report.html").read_text("utf-8")).commands[0])
    assert command(*arguments, "--no-report", cwd=first).returncode == 0
    assert next(first.glob("runs/*/rates.csv")).read_bytes() == (first / "rates.csv").read_bytes()


def test_results_without_a_folder_are_told_to_save():
    with pytest.raises(sumo_v2x.InputError, match="save"):
        write(made_up({"a": NOISE_S}))


@pytest.mark.parametrize("lacking", ["summary.json", "hops.csv", "map.json", "end_s"])
def test_a_damaged_folder_is_bad_input(lacking, tmp_path):
    results = made_up({"a": NOISE_S})
    results.save(tmp_path)
    if lacking in results.summary:
        del results.summary[lacking]
        (tmp_path / "summary.json").write_text(json.dumps(results.summary))
    else:
        (tmp_path / lacking).unlink()
    with pytest.raises(sumo_v2x.InputError, match=lacking):
        write(sumo_v2x.load(tmp_path))
    assert not (tmp_path / "report.html").exists()
