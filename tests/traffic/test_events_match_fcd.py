"""Cell entries and exits against SUMO's FCD output. By that, a vehicle is in a cell if it is near the junction."""

import math
import random
from collections import defaultdict
from xml.etree import ElementTree

import pytest

from sumo_v2x.network import rsus
from sumo_v2x.network.itinerary import CellLayout
from sumo_v2x.network.roads import RoadNet
from sumo_v2x.traffic.equipment import Equipment
from sumo_v2x.traffic.events import Entered, Left
from sumo_v2x.traffic.sumo import session
from sumo_v2x.traffic.sumo.command import sumo_home
from sumo_v2x.traffic.tracker import Tracker
from tests.support.awkward import LENGTH_M, SCENARIOS, SIGNALS, Awkward, meddle, trips

pytestmark = pytest.mark.slow

RSUS = ["A1", "B0", "B1", "C1", "C2"]
CENTRES = {name: (LENGTH_M * "ABC".index(name[0]), LENGTH_M * int(name[1])) for name in RSUS}
RADIUS_M = 125
SLACK_M = {1: 8, 2: 11}  # by lanes: cells are measured along the route, which does not touch a junction's centre
END_S = 260


def simulate(folder, scenario, modes, between_steps=lambda sumo: None):
    """Returns a tracker and its events for each value of `read_all`, and the length of a step."""
    command = [str(sumo_home() / "bin" / "sumo"), "-c", str(scenario.write(folder)), "--no-step-log", "--no-warnings"]
    command += ["--fcd-output", str(folder / "fcd.xml")]
    net = RoadNet(folder / "city.net.xml", inner_lanes="mesosim" not in (scenario.options or {}))
    layout = CellLayout(net, rsus.from_ids(net, RSUS))
    with session.start(command, "libsumo") as (sumo, _):
        events = {Tracker(sumo, layout, Equipment(), read_all): [] for read_all in modes}
        while sumo.simulation.getTime() < END_S:
            between_steps(sumo)
            sumo.simulationStep()
            for tracker, found in events.items():
                found += tracker.advance(sumo.simulation.getTime())
        return list(events.items()), sumo.simulation.getDeltaT()


def stays(events):
    """Vehicle → its [cell, entry, exit]s."""
    found = defaultdict(list)
    for event in events:
        if isinstance(event, Entered):
            assert not found[event.vehicle] or found[event.vehicle][-1][2] <= event.time_s
            found[event.vehicle].append([event.cell, event.time_s, math.inf])
        elif isinstance(event, Left):
            assert found[event.vehicle][-1][2] == math.inf
            found[event.vehicle][-1][2] = event.time_s
    return found


def fcd_tracks(folder, step_s):
    """Vehicle → its (time on TraCI's clock, record)s."""
    tracks = defaultdict(list)
    for step in ElementTree.parse(folder / "fcd.xml").getroot():
        for record in step.iter("vehicle"):
            # A mesoscopic vehicle that has reached the end of its road is written at the start of that road.
            if not (record.get("pos") == "0.00" and "edge" in record.attrib):
                tracks[record.get("id")].append((round(float(step.get("time")) + step_s, 3), record.attrib))
    return tracks


def disagreements(events, tracks, step_s, within_s, carries=lambda name, time_s: True):
    lanes = 1 + any(record.get("lane", "").endswith("_1") for track in tracks.values() for _, record in track)
    found, wrong, entries = stays(events), [], 0
    for name, track in tracks.items():
        was_inside = None
        for time_s, record in track:
            point = float(record["x"]), float(record["y"])
            cell = min(RSUS, key=lambda rsu: math.dist(CENTRES[rsu], point))
            beyond_m = math.dist(CENTRES[cell], point) - RADIUS_M
            # Cells that would overlap meet midway, and that bound has the same slack as any other.
            nearest_m, second_m = sorted(math.dist(centre, point) for centre in CENTRES.values())[:2]
            at_midway = second_m < RADIUS_M and second_m - nearest_m < 2 * SLACK_M[lanes]
            if abs(beyond_m) < SLACK_M[lanes] or at_midway:
                continue
            inside = cell if beyond_m < 0 and carries(name, time_s) else None
            possible = {
                cell for cell, entry_s, exit_s in found[name] if entry_s - within_s <= time_s <= exit_s + within_s
            }
            certain = {cell for cell, entry_s, exit_s in found[name] if entry_s + within_s < time_s < exit_s - within_s}
            if not certain <= {inside} - {None} <= possible:
                wrong.append((name, time_s, inside, record, found[name]))
            entries += inside is not None and inside != was_inside
            was_inside = inside
    assert entries >= 15
    # No stay may outlast its vehicle. A calibrator takes a step to remove one.
    for name, its_stays in found.items():
        last_s = tracks[name][-1][0] if its_stays else 0
        wrong += [(name, stay) for stay in its_stays if last_s < END_S and stay[2] > last_s + 2 * step_s + 1e-6]
    return wrong


def made_up(events, tracks, step_s):
    """The stays during which the vehicle never was near that junction."""
    for name, its_stays in stays(events).items():
        for cell, entry_s, exit_s in its_stays:
            records = [record for time_s, record in tracks[name] if entry_s - step_s <= time_s <= exit_s + step_s]
            if all(math.dist(CENTRES[cell], (float(r["x"]), float(r["y"]))) > RADIUS_M + 11 for r in records):
                yield name, cell, entry_s


@pytest.mark.parametrize("name", SCENARIOS)
def test_in_our_own_sumo(tmp_path, name):
    routes = {"vehroute-output": "routes.xml", "vehroute-output.write-unfinished": "true"}
    scenario = SCENARIOS[name]._replace(options=routes | (SCENARIOS[name].options or {}))
    ((tracker, events), (_, of_every_step)), step_s = simulate(tmp_path, scenario, (False, True))
    assert scenario.shows in (tmp_path / "fcd.xml").read_text() + (tmp_path / "routes.xml").read_text()
    within_s = step_s if "meso" in name else 1e-6
    tracks = fcd_tracks(tmp_path, step_s)
    assert disagreements(events, tracks, step_s, within_s)[:3] == []
    assert tracker.moves or not list(made_up(events, tracks, step_s))
    assert tracker.surprised_s is None and not any("lost the place" in said.text for said in tracker.caveats())
    assert bool(tracker.moves) == (name in ("teleports", "jump"))
    assert [event[1:] for event in events] == [event[1:] for event in of_every_step]
    assert [event.time_s for event in events] == pytest.approx([event.time_s for event in of_every_step], abs=1e-6)


@pytest.mark.parametrize("seed", range(6))
def test_under_a_host_that_calls_setters_at_random(tmp_path, seed):
    draw, called, riders = random.Random(seed), set(), set()

    def host(sumo):
        now_s, vehicle = sumo.simulation.getTime(), sumo.vehicle
        # FCD tells neither the class nor that a vehicle is off the road.
        names = [name for name in vehicle.getIDList() if vehicle.getLanePosition(name) >= 0]
        riders.update((name, now_s) for name in names if vehicle.getVehicleClass(name) != "bicycle")
        called.add(meddle(sumo, draw))

    scenario = Awkward(trips(count=70), SIGNALS, {"collision.action": "teleport" if seed % 2 else "none"})
    ((tracker, events),), step_s = simulate(tmp_path, scenario, (True,), host)
    tracks = fcd_tracks(tmp_path, step_s)
    wrong = disagreements(events, tracks, step_s, 1e-6, lambda *seen: seen in riders or seen[1] == END_S)
    assert [case for case in wrong if case[1] != END_S][:3] == []
    assert len(called - {None}) >= 13 and tracker.moves


def test_a_vehicle_whose_route_index_sumo_has_lost_is_followed_by_its_road(tmp_path, monkeypatch):
    def lose_index(sumo):
        # As after moveToXY takes a parked vehicle off the road. The real call can crash SUMO.
        if sumo.edge.getLastStepVehicleIDs("B1C1"):
            monkeypatch.setattr(sumo.vehicle, "getRouteIndex", lambda name: 0)

    demand = '<vehicle id="v" depart="0"><route edges="A0A1 A1B1 B1C1"/></vehicle>'
    ((tracker, events),), _ = simulate(tmp_path, Awkward(demand), (True,), lose_index)
    assert [cell for cell, _, _ in stays(events)["v"]] == ["A1", "B1", "C1"]
    assert any("SUMO lost the place of 1 " in caveat.text for caveat in tracker.caveats())


def test_a_vehicle_that_outruns_its_acceleration_ends_the_skipping(tmp_path):
    def race(sumo):
        for name in sumo.vehicle.getIDList() if sumo.simulation.getTime() % 40 == 0 else ():
            sumo.vehicle.setSpeedMode(name, 96)
            sumo.vehicle.setSpeed(name, 55)

    ((tracker, events),), step_s = simulate(
        tmp_path, Awkward(trips(), options={"collision.action": "none"}), (False,), race
    )
    wrong = disagreements(events, fcd_tracks(tmp_path, step_s), step_s, 1e-6)
    assert wrong and tracker.surprised_s < 50
    assert all(case[1] <= tracker.surprised_s + step_s for case in wrong)
