"""Cell events against what the same SUMO says of every vehicle at every step."""

from collections import defaultdict

import numpy as np
import pytest

from sumo_v2x.network import rsus
from sumo_v2x.network.itinerary import CellLayout
from sumo_v2x.network.roads import RoadNet
from sumo_v2x.traffic.equipment import Equipment
from sumo_v2x.traffic.events import Entered, Gone, Left, Parked, Rerouted
from sumo_v2x.traffic.sumo import session
from sumo_v2x.traffic.sumo.command import sumo_command
from sumo_v2x.traffic.sumo.config import SumoConfig
from sumo_v2x.traffic.tracker import Tracker
from tests.support.cities import flows, make_city

pytestmark = pytest.mark.slow

STRAIGHT = '<vehicle id="v" depart="0" departPos="0" departSpeed="10" {}><route edges="A0B0 B0C0 C0D0"/>{}</vehicle>'


def follow(path, names, seconds, each_step=lambda sumo, tracker: None):
    config = SumoConfig(path)
    net = RoadNet(config.net_file, inner_lanes=config.inner_lanes)
    layout, events = CellLayout(net, rsus.from_ids(net, names)), []
    with session.start(sumo_command(config, 1, seconds, path.parent), "libsumo") as (sumo, _):
        tracker = Tracker(sumo, layout, Equipment())
        while sumo.simulation.getTime() < seconds:
            sumo.simulationStep()
            events += tracker.advance(sumo.simulation.getTime())
            each_step(sumo, tracker)
    return events, layout, tracker


def straight(folder, attributes="", inside="", **city):
    return make_city(folder, STRAIGHT.format(attributes, inside), "--no-internal-links", size=4, **city)


def cells(events):
    return [(event.cell, event.next_cell) for event in events if isinstance(event, Entered)]


@pytest.mark.parametrize("step_s", [1, 0.3])
@pytest.mark.parametrize(("length_m", "bounds_m"), [(403, [278, 528, 681, 931]), (183, [58, 274.5, 274.5, 491])])
def test_bounds_are_timed_within_the_step_and_near_cells_meet_midway(tmp_path, step_s, length_m, bounds_m):
    events, _, _ = follow(straight(tmp_path, length=length_m, options={"step-length": step_s}), ["B0", "C0"], 150)
    assert [type(event) for event in events] == [Entered, Left, Entered, Left, Gone]
    assert cells(events) == [("B0", "C0"), ("C0", None)]
    assert [event.time_s for event in events[:4]] == pytest.approx([step_s + at_m / 10 for at_m in bounds_m])


def test_times_match_the_odometer_through_signals_and_junctions(tmp_path):
    demand = flows(("A0B0", "C1C2"), ("A1B1", "B0C0"), ("B0B1", "B2A2"), ("C1B1", "A1A0"), extra='departPos="0"')
    seen, routes = defaultdict(list), {}

    def note(sumo, tracker):
        for name in sumo.vehicle.getIDList():
            routes[name] = sumo.vehicle.getRoute(name)
            seen[name].append((sumo.vehicle.getDistance(name), sumo.simulation.getTime()))

    path = make_city(tmp_path, demand, "--default-junction-type", "traffic_light", length=300)
    events, layout, _ = follow(path, ["B1", "B0", "C1"], 400, note)
    crossed, checked = defaultdict(int), 0
    for event in (event for event in events if isinstance(event, Entered | Left)):
        bound_m = layout.itinerary(routes[event.vehicle]).bounds_m[crossed[event.vehicle]]
        crossed[event.vehicle] += 1
        metres, times_s = np.array(seen[event.vehicle]).T
        if 0 < bound_m < metres[-1]:
            assert np.interp(event.time_s, times_s, metres) == pytest.approx(bound_m, abs=0.01)
            checked += 1
    assert checked > 250


def test_cells_shorter_than_a_step_are_not_missed(tmp_path):
    events, _, _ = follow(straight(tmp_path, length=4), ["A0", "B0", "C0", "D0"], 10)
    assert cells(events) == [("A0", "B0"), ("B0", "C0"), ("C0", "D0"), ("D0", None)]


def test_a_trip_that_ends_early_never_reaches_its_last_cell(tmp_path):
    events, _, _ = follow(straight(tmp_path, 'arrivalPos="40"'), ["C0", "D0"], 100)
    assert [type(event) for event in events] == [Entered, Left, Gone]


def test_a_parked_vehicle_stays_in_its_cell(tmp_path):
    stop = '<stop edge="B0C0" endPos="50" duration="100" parking="true"/>'
    events, _, _ = follow(straight(tmp_path, inside=stop), ["B0", "C0"], 250)
    assert [type(event) for event in events[:3]] == [Entered, Parked, Left]
    assert events[2].time_s - events[0].time_s > 125


@pytest.mark.parametrize(("remove", "expected"), [(False, ["B0", "C0", "D0"]), (True, ["B0"])])
def test_a_teleport_passes_its_cells_and_a_removal_does_not(tmp_path, remove, expected):
    block = '<vehicle id="block" depart="0" departPos="60"><route edges="B0C0"/>'
    block += '<stop edge="B0C0" endPos="70" duration="999"/></vehicle>'
    options = {"time-to-teleport": 10, "time-to-teleport.remove": str(remove).lower()}
    path = make_city(tmp_path, block + STRAIGHT.format("", ""), size=4, options=options)
    events, _, tracker = follow(path, ["B0", "C0", "D0"], 150)
    own = [event for event in events if event.vehicle == "v"]
    assert [cell for cell, _ in cells(own)] == expected and isinstance(own[-1], Gone)
    assert tracker.teleports == (not remove)


@pytest.mark.parametrize("anew", [False, True])
def test_a_new_route_changes_the_next_cell(tmp_path, anew):
    def turn_off(sumo, tracker):
        if sumo.simulation.getTime() == 50:
            sumo.route.add("new", ["B0C0", "C0C1", "C1C2"])
            sumo.vehicle.setRouteID("v", "new") if anew else sumo.vehicle.changeTarget("v", "C1C2")

    events, _, _ = follow(straight(tmp_path, length=400), ["B0", "D0", "C1"], 200, turn_off)
    assert cells(events) == [("B0", "D0"), ("C1", None)]
    assert [event.next_cell for event in events if isinstance(event, Rerouted)] == ["C1"]


def test_the_probe_answers_for_a_moment_within_the_step(tmp_path):
    answers = []

    def ask(sumo, tracker):
        if sumo.simulation.getTime() == 21:
            answers.extend((tracker.outlook("v", "B0", 20.5), tracker.position("v", 20.5)))
            answers.append(sumo.vehicle.getPosition("v"))

    follow(straight(tmp_path), ["B0", "C0"], 30, ask)
    assert answers[0] == pytest.approx((180, 55, 10, 10))
    assert answers[1] == pytest.approx((answers[2][0] - 5, answers[2][1]))


def test_only_motor_vehicles_carry_data_and_a_share_keeps_its_vehicles():
    assert Equipment().fitted("v", "bus") and not any(
        Equipment().fitted("v", kind) for kind in ("bicycle", "rail", "tram")
    )
    few, many = ({n for n in range(4000) if Equipment(penetration=p).fitted(str(n), "passenger")} for p in (0.2, 0.6))
    assert few < many and (len(few), len(many)) == pytest.approx((800, 2400), abs=90)


def test_the_view_gives_all_positions_and_each_journey_also_of_vehicles_left_unread(tmp_path):
    seen = []

    def compare(sumo, tracker):
        vehicles, xy = tracker.positions()
        assert sorted(vehicles) == sorted(sumo.vehicle.getIDList())
        assert xy.tolist() == [[round(metres, 2) for metres in sumo.vehicle.getPosition(name)] for name in vehicles]
        journey = tracker.journey("v")
        if "v" in vehicles:
            assert journey.itinerary.roads == ("A0B0", "B0C0", "C0D0")
            assert (journey.along_m, journey.speed_mps) == pytest.approx((sumo.vehicle.getDistance("v"), 10))
        seen.append(journey is not None)

    follow(straight(tmp_path, length=400), ["B0", "C0"], 130, compare)
    assert seen[0] and not seen[-1]
