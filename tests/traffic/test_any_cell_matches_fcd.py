"""Cells of roadside RSUs and of other radii, against SUMO's FCD output."""

import pytest

from sumo_v2x.engine.rsu_setting import named_rsus
from sumo_v2x.network.itinerary import CellLayout
from sumo_v2x.network.roads import RoadNet
from sumo_v2x.traffic.equipment import Equipment
from sumo_v2x.traffic.sumo import session
from sumo_v2x.traffic.sumo.command import sumo_home
from sumo_v2x.traffic.tracker import Tracker
from tests.support.awkward import LENGTH_M, SCENARIOS
from tests.traffic import test_events_match_fcd as fcd

pytestmark = pytest.mark.slow

MIDWAY = {"west": (0.5, 1), "east": (1.5, 1), "south": (1, 0.5), "north": (1, 1.5), "edge": (2, 1.5)}
PLACES = {
    "junctions": fcd.CENTRES,
    "roadside": {name: (x * LENGTH_M, y * LENGTH_M) for name, (x, y) in MIDWAY.items()},
    "both": {"B1": fcd.CENTRES["B1"], "one": (0.3 * LENGTH_M, LENGTH_M), "two": (0.65 * LENGTH_M, LENGTH_M)},
}


@pytest.mark.parametrize("name", ["anywhere on the road", "overtaking", "rerouter", "teleports", "mesoscopic"])
@pytest.mark.parametrize(
    ("places", "radius_m"), [("junctions", 40), ("junctions", 140), ("junctions", 180), ("roadside", 125), ("both", 45)]
)
def test_a_vehicle_is_in_a_cell_while_it_is_within_the_radius(tmp_path, monkeypatch, name, places, radius_m):
    centres, scenario = PLACES[places], SCENARIOS[name]
    for constant, value in (("RSUS", list(centres)), ("CENTRES", centres), ("RADIUS_M", radius_m)):
        monkeypatch.setattr(fcd, constant, value)
    command = [str(sumo_home() / "bin" / "sumo"), "-c", str(scenario.write(tmp_path)), "--no-step-log", "--no-warnings"]
    net = RoadNet(tmp_path / "city.net.xml", inner_lanes="meso" not in name)
    rows = [f"{rsu},{rsu if rsu in net.junctions else 'none'},{x},{y}" for rsu, (x, y) in centres.items()]
    (tmp_path / "rsus.csv").write_text("\n".join(["rsu,junctions,x,y", *rows]))
    layout = CellLayout(net, named_rsus(str(tmp_path / "rsus.csv"), net)[0], radius_m)

    with session.start([*command, "--fcd-output", str(tmp_path / "fcd.xml")], "libsumo") as (sumo, _):
        tracker, events, step_s = Tracker(sumo, layout, Equipment()), [], sumo.simulation.getDeltaT()
        while sumo.simulation.getTime() < fcd.END_S:
            sumo.simulationStep()
            events += tracker.advance(sumo.simulation.getTime())

    tracks = fcd.fcd_tracks(tmp_path, step_s)
    assert fcd.disagreements(events, tracks, step_s, step_s if "meso" in name else 1e-6)[:3] == []
    assert tracker.moves or not list(fcd.made_up(events, tracks, step_s))
