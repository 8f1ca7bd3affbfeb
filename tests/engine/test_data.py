"""Random arrivals, files of bundles, fragments and origins, on the straight road.

A car enters at x = 0 every 10 s and drives at 10 m/s. It is in a cell for 25 s, and takes 100 s from A to C.
At 0.008 Gbit/s, a megabyte takes a second.
"""

import json

import libsumo
import numpy as np
import pytest
from scipy import stats

import sumo_v2x
from sumo_v2x import InputError
from sumo_v2x.delivery.fragments import fragment_sizes_mb
from sumo_v2x.engine.declarations import Stream
from sumo_v2x.engine.settings import load
from sumo_v2x.engine.workload import Workload
from sumo_v2x.routing.registry import BUILT_IN
from tests.support.invariants import check_books
from tests.support.straight_road import cars, scenario, straight_road

USUAL = {"rsus": "A,B,C", "warmup": 100, "duration": 400, "v2i_rate": 0.008, "v2v_rate": 0.008, "size": 1}
A_TO_C = {"source": "A", "destination": "C"}
HEADER = "time_s,source,destination,size_mb\n"


@pytest.fixture(scope="module")
def road(tmp_path_factory):
    folder = tmp_path_factory.mktemp("road")
    return scenario(folder, straight_road(folder), cars(1200))


@pytest.fixture
def run(road, tmp_path_factory):
    def ran(scenario=road, rows=None, **options):
        folder = tmp_path_factory.mktemp("run")
        if rows is not None:
            (folder / "sent.csv").write_text(HEADER + rows)
        ends = A_TO_C if rows is None else {"bundles": folder / "sent.csv"}
        usual = USUAL | ends | {"policy": "first-contact", "report": False, "out": folder / "out"}
        return sumo_v2x.run(scenario, **usual | options)

    return ran


def said(results, kind):
    return [remark["text"] for remark in results.summary["remarks"] if remark["kind"] == kind]


def test_poisson_gaps_are_exponential_and_each_flow_and_seed_has_its_own():
    def times_s(seed):
        flows = [Stream(source="A", destination="C"), Stream(source="A", destination="C", interval=5)]
        schedules = Workload(load(arrivals="poisson", warmup=100, seed=seed), flows, 1000, np.inf).schedules
        return [np.array([next(schedule).time_s for _ in range(3000)]) for schedule in schedules]

    first, second = (np.diff(times, prepend=1100) for times in times_s(1))
    assert stats.kstest(first, "expon", (0, 20)).pvalue > 0.01 and stats.kstest(second, "expon", (0, 5)).pvalue > 0.01
    assert abs(np.corrcoef(first, second)[0, 1]) < 0.06
    assert (times_s(1)[0] == times_s(1)[0]).all() and (times_s(1)[0] != times_s(2)[0]).all()


def test_a_bundle_at_a_random_time_waits_for_the_next_car(run):
    """In a range of 20 m, car n meets A from 10 n + 48.5 s for 4 s, and C 100 s later."""
    results = run(arrivals="poisson", interval=9, range=20, size=0.001, policy="epidemic")
    arrived = results.bundles.dropna(subset="latency_s")
    assert len(arrived) > 10 and arrived.created_s.diff().std() > 4
    next_car_s = 10 * np.ceil((arrived.created_s - 52.5) / 10) + 148.5
    assert arrived.delivered_s.to_numpy() == pytest.approx(next_car_s, abs=0.2)


def test_a_file_gives_each_bundle_its_time_ends_and_size(run):
    results = run(rows="200.5,B,C,2\n50,A,C,\n200.5,A,B,0.5\n120,vehicle:f.10,B,3\n400,A,C,1\n", policy="geopps")
    made = results.bundles[["created_s", "source", "destination", "size_mb"]].to_numpy().tolist()
    assert made == [[50, "A", "C", 1], [120, "vehicle:f.10", "B", 3], [200.5, "B", "C", 2], [200.5, "A", "B", 0.5]]
    assert (results.bundles.status == "delivered").all()
    assert said(results, "missed_bundles") == [
        "1 row of --bundles lies outside the run, which goes from 0 s to 400 s, and made no bundle."
    ]


def test_a_file_that_lists_a_flows_bundles_gives_that_flows_results(run):
    listed = run(rows="".join(f"{time_s},A,C,1\n" for time_s in range(100, 400, 20)), policy="global,epidemic")
    assert listed.records["bundles"] == run(policy="global,epidemic").records["bundles"]


@pytest.mark.parametrize(
    ("row", "options", "words"),
    [
        ("soon,A,C,1", {}, "row 3: time_s is 'soon'"),
        ("-1,A,C,1", {}, "row 3: time_s is -1"),
        ("9,A,,1", {}, "row 3: destination is empty"),
        ("9,A,X,1", {}, "row 3: Unknown RSU 'X'"),
        ("9,A,A,1", {}, "row 3: The source and the destination are both"),
        ("9,C,A,1", {}, "row 3: The destination 'A' cannot be reached"),
        ("9,vehicle:bus,A,1", {}, "row 3: vehicle:bus never drives"),
        ("9,A,C,0", {}, "row 3: size_mb is 0"),
        ("9,A,C,1e9", {}, "row 3: size_mb is 1e.09"),
        ("9,A,C,6", {"buffer": 5}, "row 3: 6 MB do not fit a buffer"),
        ("9,A,C,1", {"source": "A"}, "Leave out --source"),
        ("9,A,C,9000", {"fragment": 0.001}, "fragments over all policies.*raise --fragment"),
        ("900,A,C,1", {"duration": 110}, "from 120 to 900 s, and none is within the run"),
    ],
)
def test_a_bad_row_is_named_before_anything_runs(run, tmp_path, row, options, words):
    with pytest.raises(InputError, match=words):
        run(rows=f"120,A,C,1\n{row}\n", out=tmp_path / "out", **options)
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize("title", ["size_bytes", "Volume (kB)"])
def test_sizes_in_another_unit_do_not_give_way_to_the_default(road, tmp_path, title):
    (tmp_path / "sent.csv").write_text(f"time_s,source,destination,{title}\n120,A,C,5000\n")
    with pytest.raises(InputError, match="Give the sizes in MB"):
        sumo_v2x.run(road, bundles=tmp_path / "sent.csv", out=tmp_path / "out", **USUAL)


def test_a_bundle_keeps_where_it_was_made(run):
    """Car 10 sets out at 100 s, with its front at 5.1 m, in a lane 1.6 m right of the axis."""
    results = run(rows="130.5,vehicle:f.10,C,1\n140,B,C,1\n")
    origins = results.bundles[["origin_x", "origin_y"]].to_numpy()
    assert origins == pytest.approx(np.array([[5.1 + 295, -1.6], [1000, 0]]), abs=0.1)
    assert sumo_v2x.load(results.folder).bundles.origin_x.tolist() == results.bundles.origin_x.tolist()


@pytest.mark.slow
def test_the_report_maps_origins_and_charts_contacts_without_rsus(run):
    ends = {"rsus": "none", "source": "vehicle:any", "destination": "vehicle:any", "range": 120}
    results = run(**ends, interval=5, duration=350, contacts=True, report=True, policy="epidemic")
    page = (results.folder / "report.html").read_text("utf-8")
    assert "Latency by origin under epidemic" in page and "arrived, half within" in page and 'id="contacts"' in page


@pytest.mark.parametrize(
    ("size", "fragment", "sizes"), [(5, 2, [2, 2, 1]), (2.1, 0.3, [0.3] * 7), (1, 2, [1]), (2, 2, [2]), (9, None, [9])]
)
def test_the_sizes_of_fragments(size, fragment, sizes):
    assert fragment_sizes_mb(size, fragment) == sizes


# In a range of 20 m a contact lasts 4 s, in which one fragment of 3 MB passes. The bundle is made between two cars.
ONE_BY_ONE = {"rsus": "A,C", "range": 20, "size": 12, "fragment": 3, "warmup": 105, "interval": 1000}


def test_a_bundle_arrives_with_its_last_fragment(run):
    """Cars 6 to 9 take one each. Car 9 reaches C at 238.5 s, and car 6 at 208.5 s."""
    results = run(**ONE_BY_ONE, deadline=120)
    (bundle,) = results.records["bundles"]
    assert (bundle.status, bundle.size_mb, bundle.fragments, bundle.transfers) == ("delivered", 12, 4, 8)
    assert (bundle.latency_s, bundle.oracle_latency_s) == pytest.approx((241.5 - 105, 211.5 - 105), abs=0.05)
    assert bundle.goodput_gbps == pytest.approx(0.096 / bundle.latency_s)
    assert results.transfers[["bundle", "receiver"]].to_numpy().tolist() == [[1, "f.9"], [1, "C"]]
    figures = results.summary["policies"]["first-contact"]
    assert (figures["overhead_ratio"], figures["path_transfers"], figures["on_time"]["mean"]) == (1, 8, 0)
    assert not said(results, "too_large") and not said(results, "missing_fragments")


@pytest.mark.parametrize(("options", "status"), [({"duration": 230}, "in_flight"), ({"ttl": 120}, "expired")])
def test_some_fragments_are_no_delivery(run, options, status):
    results = run(**ONE_BY_ONE | options)
    (bundle,) = results.records["bundles"]
    assert (bundle.status, bundle.latency_s, results.records["transfers"]) == (status, None, [])
    arrived = 2  # with cars 6 and 7, at 211.5 and 221.5 s
    assert results.summary["policies"]["first-contact"]["fragments"] == {"created": 4, "delivered": arrived}
    assert f"first-contact {arrived} of 4" in said(results, "missing_fragments")[0]


@pytest.mark.parametrize("model", ["paper", "calibrated"])
def test_the_papers_policies_carry_fragments_as_they_do_bundles_of_that_size(run, model):
    common = {"policy": "all", "model": model, "duration": 600}
    cut = run(rows="105,A,C,40\n", size=40, fragment=10, **common)
    apart = run(rows="105,A,C,10\n" * 4, size=10, **common)
    check_books(cut)
    assert (cut.bundles.status == "delivered").all() and set(cut.hops.bundle) == {1}
    last = apart.bundles.sort_values("latency_s").groupby("policy").last().loc[cut.bundles.policy]
    assert cut.bundles.latency_s.tolist() == last.latency_s.tolist()


@pytest.mark.parametrize("policy", ["global", "opportunistic", "epidemic"])
@pytest.mark.parametrize(("radio", "fits_mb"), [({}, 24), ({"range": 50}, 9)])
def test_a_run_says_where_its_bundles_fit_no_contact(run, policy, radio, fits_mb):
    (remark,) = said(run(policy=policy, size=26, **radio), "too_large")
    assert "26 MB fitted no contact" in remark and "--fragment" in remark
    assert not said(run(policy=policy, size=fits_mb, **radio), "too_large")


def test_and_not_where_only_the_time_or_the_traffic_is_short(run):
    assert not said(run(size=20, duration=115), "too_large")
    assert not said(run(size=20, ttl=3, interval=5), "too_large")
    assert not said(run(size=26, vehicle_classes="bus,passenger", penetration=0.001), "too_large")
    (remark,) = said(run(rows="100,A,C,1\n110,A,C,40\n", range=50, policy="epidemic"), "too_large")
    assert "40 MB" in remark


def test_a_host_hears_once_of_a_bundle_in_fragments(road, run, tmp_path):
    (tmp_path / "sent.csv").write_text(f"{HEADER}105,A,C,12\n")
    options, told = USUAL | ONE_BY_ONE | {"policy": "first-contact,epidemic"}, []
    libsumo.start(["sumo", "-c", str(road), "--no-step-log"])
    try:
        plugin = sumo_v2x.attach(libsumo, bundles=tmp_path / "sent.csv", on_delivery=told.append, **options)
        for step in range(400):
            libsumo.simulationStep()
            if step == 250:
                assert plugin.send("A", "C", 1) == 2
    finally:
        libsumo.close()
    rows = {(row.policy, row.bundle, row.size_mb, row.delivered_s) for row in plugin.results().records["bundles"]}
    assert len(told) == 4 and {(row.policy, row.bundle, row.size_mb, row.delivered_s) for row in told} == rows
    assert told[0].latency_s == pytest.approx(run(**options).bundles.latency_s.min())


COUNTING = """
import sumo_v2x

class Counting(sumo_v2x.Router):
    def choose(self, copy, neighbours):
        return neighbours[0]

    def figures(self):
        return {"fragments": len(self.forwarding.states)}
"""
SENT = "105,A,C,5\n130,vehicle:any,rsu:any,3\n150.5,rsu:any,vehicle:f.14,\n"


@pytest.mark.slow
@pytest.mark.parametrize("radio", [{}, {"range": 120}])
@pytest.mark.parametrize("listed", [True, False])
def test_every_policy_gives_the_same_live_recorded_and_attached(road, tmp_path, radio, listed):
    (tmp_path / "sent.csv").write_text(HEADER + SENT)
    at_random = {"source": "vehicle:any", "destination": "rsu:any", "arrivals": "poisson", "size": 3}
    options = USUAL | radio | ({"bundles": tmp_path / "sent.csv"} if listed else at_random)
    options |= {"policy": BUILT_IN, "fragment": 2, "contacts": True, "duration": 300}
    live = sumo_v2x.run(road, out=tmp_path / "live", report=False, **options)
    assert live.bundles.query("fragments > 1 and status == 'delivered'").policy.nunique() == len(BUILT_IN)
    recording = sumo_v2x.record(road, duration=300, out=tmp_path / "recording")
    played = sumo_v2x.run(recording, out=tmp_path / "played", report=False, **options)
    libsumo.start(["sumo", "-c", str(road), "--no-step-log"])
    try:
        plugin = sumo_v2x.attach(libsumo, **options)
        for _ in range(300):
            libsumo.simulationStep()
    finally:
        libsumo.close()
    for other in (played, plugin.results()):
        assert other.records["bundles"] == live.records["bundles"] and other.contacts.equals(live.contacts)


@pytest.mark.slow
def test_a_sweep_takes_the_file_to_its_workers_and_notices_a_change(road, run, tmp_path):
    (tmp_path / "sent.csv").write_text(HEADER + SENT)
    (tmp_path / "counting.py").write_text(COUNTING)
    settings = USUAL | {"scenario": str(road), "bundles": "sent.csv", "policy": "counting.py:Counting", "seeds": 1}
    top = "".join(f"{name} = {json.dumps(value)}\n" for name, value in settings.items())

    def swept(grid):
        (tmp_path / "sweep.toml").write_text(f"{top}contacts = true\n[grid]\n{grid}")
        return sumo_v2x.sweep(tmp_path / "sweep.toml", out=tmp_path / "out", workers=1).results

    rows = swept("fragment = [1, 2]")
    assert rows.created.tolist() == [3, 3] and rows.figure_fragments.tolist() == [5 + 3 + 1, 3 + 2 + 1]
    alone = run(rows=SENT, fragment=2, contacts=True, policy=f"{tmp_path}/counting.py:Counting")
    assert rows.latency_s[1] == pytest.approx(alone.bundles.latency_s.mean())
    assert rows.v2i_contacts[1] == alone.summary["contacts"]["v2i"]["count"]
    (tmp_path / "sent.csv").write_text(f"{HEADER}105,A,C,5\n")
    assert swept("fragment = [1, 2]").created.tolist() == [1, 1]
    with pytest.raises(InputError, match=r"at buffer.*row 2: 5 MB do not fit"):
        swept("buffer = [9, 4]")
