"""`--contacts`, on the straight road: a car every 10 s at 10 m/s, past RSUs at 500, 1000 and 1500 m."""

import random

import libsumo
import pandas as pd
import pytest

import sumo_v2x
from sumo_v2x.delivery.in_range import RangeContacts
from sumo_v2x.model.durations import Durations
from tests.support.straight_road import cars, scenario, straight_road

USUAL = {"rsus": "A,B,C", "source": "A", "destination": "C", "warmup": 100, "duration": 300, "size": 1}


@pytest.fixture(scope="module")
def road(tmp_path_factory):
    folder = tmp_path_factory.mktemp("road")
    return scenario(folder, straight_road(folder), cars(1200))


@pytest.fixture
def run(road, tmp_path_factory):
    def ran(scenario=road, **options):
        usual = USUAL | {"policy": "epidemic", "contacts": True, "report": False}
        return sumo_v2x.run(scenario, out=tmp_path_factory.mktemp("run"), **usual | options)

    return ran


def test_in_range_a_car_meets_each_rsu_for_twice_the_range_over_its_speed(run):
    results = run(range=40)
    table, figures = results.contacts, results.summary["contacts"]
    first = table[(table.one == "vehicle:f.0") | (table.other == "vehicle:f.0")]
    assert first.start_s.tolist() == pytest.approx([46.5, 96.5, 146.5], abs=0.1)
    assert (first.end_s - first.start_s).tolist() == pytest.approx([8] * 3, abs=0.05)
    assert len(table) == 26 + 21 + 16 and table.cut.dropna().tolist() == ["end"] * 3
    assert figures["v2i"]["count"] == 20 + 20 + 16 and figures["v2v"]["count"] == 0
    assert figures["v2i"]["contact_s"]["mean"] == pytest.approx(8, abs=0.05), "Those cut by the end do not lower it."
    assert figures["v2i"]["inter_contact_s"]["ending_share"] == 0


def test_in_cells_two_cars_meet_again_in_the_next_cell(run):
    """Those 10 s apart share each cell for 15 s and part for 35 s. For those 20 s apart it is 5 s and 45 s."""
    figures = run().summary["contacts"]
    assert figures["v2i"]["contact_s"]["mean"] == pytest.approx(25, abs=0.1)
    together, apart = (figures["v2v"][name]["percentiles"] for name in ("contact_s", "inter_contact_s"))
    assert [together["25"], together["75"], apart["25"], apart["75"]] == pytest.approx([5, 15, 35, 45], abs=0.1)
    # After the warm-up, 20 cars leave A, 19 leave B, and 14 leave C, from where none meet again.
    assert figures["v2v"]["inter_contact_s"]["ending_share"] == pytest.approx(39 / 53, abs=0.03)


def test_contacts_that_outlast_the_run_are_remarked_on(run):
    """Each car is in range of the next for all its trip of 200 s."""
    results = run(range=120, duration=200)
    assert results.summary["contacts"]["v2v"]["contact_s"]["mean"] is None
    assert "long_contacts" in [remark["kind"] for remark in results.summary["remarks"]]
    assert run(range=120, duration=400).summary["contacts"]["v2v"]["contact_s"]["mean"] == pytest.approx(190, abs=1.5)


@pytest.mark.parametrize("radio", [{}, {"range": 120}, {"radio": "80211p"}])
def test_contacts_change_no_result_and_are_not_looked_for_unasked(run, radio, monkeypatch):
    logged = run(policy="global,epidemic", **radio)
    monkeypatch.setattr(RangeContacts, "mark_all", None)
    plain = run(policy="global,epidemic", contacts=False, **radio)
    assert logged.records == plain.records
    assert "contacts" not in plain.summary and not (plain.folder / "contacts.csv").exists() and plain.contacts.empty


def test_the_table_is_the_same_however_it_is_written_and_saved(run, road, tmp_path, monkeypatch):
    held = run(range=120)
    monkeypatch.setattr("sumo_v2x.output.contacts_file.ROWS_AT_ONCE", 7)
    monkeypatch.setattr("sumo_v2x.output.contacts_file.CHUNK_BYTES", 100)
    monkeypatch.setattr("sumo_v2x.api.job.SAVE_EVERY_S", 0)
    streamed = run(sumo_v2x.record(road, duration=300, out=tmp_path / "recorded"), range=120)
    stored = sumo_v2x.load(streamed.folder)
    stored.save(streamed.folder, force=True)
    stored.save(tmp_path / "copy")
    assert (tmp_path / "copy" / "contacts.csv").read_bytes() == (held.folder / "contacts.csv").read_bytes()
    pd.testing.assert_frame_equal(stored.contacts, held.contacts)


@pytest.mark.parametrize(("radio", "lasts_s"), [({}, 25), ({"range": 80}, 16)])
def test_contacts_under_way_when_a_host_attaches_are_marked_and_not_measured(road, radio, lasts_s):
    libsumo.start(["sumo", "-c", str(road), "--no-step-log"])
    try:
        libsumo.simulationStep(200)
        plugin = sumo_v2x.attach(libsumo, contacts=True, **USUAL | radio | {"warmup": 0, "duration": 60})
        for _ in range(60):
            libsumo.simulationStep()
    finally:
        libsumo.close()
    results = plugin.results()
    table = results.contacts
    assert set(table.start_s[table.cut == "start"]) == {200} and set(table.end_s[table.cut == "end"]) == {260}
    times = results.summary["contacts"]["v2i"]["contact_s"]
    assert (times["percentiles"]["1"], times["mean"]) == pytest.approx((lasts_s, lasts_s), abs=0.1)


def test_durations_cut_by_the_end_leave_the_estimate_right():
    """Two in five end, after a time uniform up to 90 s. Of the rest it is known after 30 s that they never will."""
    draws, durations, cut_s, seen_s = random.Random(1), Durations(), [], []
    for _ in range(40_000):
        ends, left_s = draws.random() < 0.4, draws.uniform(0, 120)
        time_s = draws.uniform(0, 90) if ends else 30
        if time_s > left_s:
            cut_s.append(left_s)
        elif ends:
            durations.add(time_s)
            seen_s.append(time_s)
        else:
            durations.add_endless(time_s)
    figures = durations.figures(cut_s)
    assert sum(seen_s) / len(seen_s) < 38
    found = [figures[name] for name in ("ending_share", "mean", "p50", "p95")]
    assert found == pytest.approx([0.4, 45, 45, 85.5], rel=0.03)
