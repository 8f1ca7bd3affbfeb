"""The quick getters against SUMO's plain ones."""

import pytest

from sumo_v2x.traffic.sumo import getters, session
from sumo_v2x.traffic.sumo.command import sumo_command
from sumo_v2x.traffic.sumo.config import SumoConfig
from tests.support.cities import flows, make_city

pytestmark = pytest.mark.slow

OF_THE_STEP = ("Time", "ArrivedIDList", "DepartedIDList", "StartingTeleportIDList", "ParkingStartingVehiclesIDList")
OF_A_VEHICLE = ("RoadID", "LanePosition", "RouteID", "RouteIndex", "Speed", "Route")
PARKS = '<stop edge="A1B1" endPos="50" duration="5" parking="true"/>'
BLOCKS = '<stop edge="B0C0" endPos="40" duration="999"/>'
DEMAND = (
    f'<vehicle id="007" depart="0"><route edges="A1B1 B1C1"/>{PARKS}</vehicle>'
    f'<vehicle id="block" depart="0"><route edges="B0C0"/>{BLOCKS}</vehicle>' + flows(("A0B0", "C0C1"))
)


@pytest.mark.parametrize("step_s", [1, 0.3])
@pytest.mark.parametrize("backend", ["libsumo", "traci"])
def test_they_answer_as_the_plain_ones_at_every_step(tmp_path, backend, step_s):
    path = make_city(tmp_path, DEMAND, length=80, options={"step-length": step_s, "time-to-teleport": 5})
    answered = set()
    with session.start(sumo_command(SumoConfig(path), 1, 100, tmp_path), backend) as sumo:
        quick, plain = getters.quickest(sumo.api), sumo.api
        while plain.simulation.getTime() < 100:
            plain.simulationStep()
            assert not plain.vehicle.getAllSubscriptionResults()  # none lives on, to be paid for at each step
            for name in OF_THE_STEP:
                answer = getattr(plain.simulation, f"get{name}")()
                assert getattr(quick.simulation, f"get{name}")() == answer
                answered |= {name} if answer else set()
            for vehicle in (*plain.vehicle.getIDList(), *plain.vehicle.getTeleportingIDList()):
                for name in OF_A_VEHICLE:
                    answer = getattr(plain.vehicle, f"get{name}")(vehicle)
                    assert getattr(quick.vehicle, f"get{name}")(vehicle) == answer
                    answered |= {name} if answer else set()
    assert answered == {*OF_THE_STEP, *OF_A_VEHICLE}
