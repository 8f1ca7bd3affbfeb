"""Which remarks a run makes, and for which policies."""

import pytest

import sumo_v2x
from sumo_v2x.base.remarks import Remark, from_json, to_json
from sumo_v2x.output.collect import collect
from sumo_v2x.output.remarks import remarks
from sumo_v2x.output.report.page import render
from tests.support.cities import make_city
from tests.support.made_up import events_of, line, moving_controller, step_through, trip

TRIPS = {f"v{start_s}": trip(start_s + 0.5, "ABC") for start_s in range(0, 200, 10)}
ONE_WAY = Remark("one_carriageway", "B hears one direction.")


def results_of(said=(), duration_s=200, trips=TRIPS, **options):
    controller = moving_controller(line("ABC"), trips, duration_s, **{"source": "A", "destination": "C"} | options)
    step_through(controller, events_of(trips), duration_s)
    return collect(controller, None, {}, None, said)


def concerned(results, kind):
    return [remark.policies for remark in remarks(results.summary) if remark.kind == kind]


@pytest.mark.parametrize(
    ("options", "policies"),
    [
        ({"policy": "global,epidemic"}, [()]),
        ({"policy": "global,epidemic", "range": 100}, [("global",)]),
        ({"policy": "opportunistic,epidemic", "range": 100}, []),
    ],
)
def test_a_remark_on_cells_concerns_only_the_policies_that_go_by_cells(options, policies):
    results = results_of([ONE_WAY], **options)
    assert concerned(results, ONE_WAY.kind) == policies
    assert (ONE_WAY.text in str(results), ONE_WAY.text in render(results)) == (bool(policies),) * 2


@pytest.mark.parametrize(("policy", "policies"), [("global", []), ("global,epidemic", [("epidemic",)])])
def test_rsus_that_reach_each_other_do_not_concern_the_papers_protocol(policy, policies):
    assert concerned(results_of(policy=policy, range=300), "no_vehicle_needed") == policies


def test_a_users_router_gives_sentences_and_the_summary_keeps_them():
    class Doubtful(sumo_v2x.Router):
        def choose(self, copy, neighbours):
            return None

        def caveats(self):
            return ["Mind the gap."]

    results = results_of(policy=["global", Doubtful])
    assert "Mind the gap." in results.summary["caveats"]
    assert Remark("router", "Mind the gap.", ("Doubtful",)) in remarks(results.summary)


def test_remarks_are_stored_once_and_read_back():
    said = [ONE_WAY, Remark("prediction", "A guess.", ("spr",))]
    assert from_json(to_json([*said, ONE_WAY])) == said
    assert [remark.changes_headline for remark in said] == [True, False]


def test_the_end_of_the_traffic_concerns_only_those_who_needed_it():
    assert concerned(results_of(duration_s=900, policy="global"), "traffic_end") == [("global",)]
    wired = results_of(duration_s=900, policy="epidemic", backhaul="all")
    assert wired.summary["traffic_end_s"] and not concerned(wired, "traffic_end")


def test_empty_cells_concern_only_those_who_go_by_cells():
    assert concerned(results_of(trips={}, policy="global,epidemic", range=100), "empty_cells") == [("global",)]


def test_the_cause_named_for_no_bundles_is_the_one_that_held():
    assert "No vehicle for an end was on the road" in str(results_of(trips={}, source="vehicle:any"))


@pytest.mark.slow
def test_a_parked_car_that_joins_the_ends_is_no_lack_of_demand(tmp_path):
    stop = '<stop edge="A0B0" endPos="250" duration="2000" parking="true"/>'
    config = make_city(tmp_path, f'<vehicle id="p" depart="0"><route edges="A0B0"/>{stop}</vehicle>', length=500)
    ends = {"rsus": "A0,B0", "source": "A0", "destination": "B0"}
    results = sumo_v2x.run(config, duration=600, range=300, size=1, policy="epidemic", out=tmp_path / "out", **ends)
    own = results.summary["policies"]["epidemic"]
    assert results.summary["cell_entries"] == 0 and own["delivered"] == own["created"] > 0
    assert not remarks(results.summary)
    assert "Check that the scenario has traffic" not in render(results)
