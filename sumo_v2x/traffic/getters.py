"""The getters of SUMO's `simulation` and `vehicle`, made as cheap as each backend allows.

Never for a host's simulation, whose own subscriptions ours would join, and whose trace would miss our calls.
"""

from collections.abc import Callable, Mapping
from functools import partial
from types import SimpleNamespace
from typing import Any, NamedTuple

from traci import constants

from sumo_v2x.traffic.session import Sumo

_OF_THE_STEP = {
    "getTime": constants.VAR_TIME,
    "getArrivedIDList": constants.VAR_ARRIVED_VEHICLES_IDS,
    "getDepartedIDList": constants.VAR_DEPARTED_VEHICLES_IDS,
    "getStartingTeleportIDList": constants.VAR_TELEPORT_STARTING_VEHICLES_IDS,
    "getParkingStartingVehiclesIDList": constants.VAR_PARKING_STARTING_VEHICLES_IDS,
}
_OF_A_VEHICLE = {
    "getRoadID": constants.VAR_ROAD_ID,
    "getLanePosition": constants.VAR_LANEPOSITION,
    "getRouteID": constants.VAR_ROUTE_ID,
    "getRouteIndex": constants.VAR_ROUTE_INDEX,
    "getSpeed": constants.VAR_SPEED,
}


class Getters(NamedTuple):
    simulation: Any
    vehicle: Any


def quickest(sumo: Sumo) -> Getters:
    return _in_fewer_trips(sumo.api) if sumo.over_socket else _unwrapped(sumo.api)


def _unwrapped(libsumo: Any) -> Getters:
    """Each getter of libsumo is a Python function that only calls a compiled one."""
    compiled = getattr(libsumo, "_libsumo", None)

    def domain(name: str) -> SimpleNamespace:
        getters = _getters(getattr(libsumo, name))
        return SimpleNamespace(**{key: getattr(compiled, f"{name}_{key}", getter) for key, getter in getters.items()})

    return Getters(domain("simulation"), domain("vehicle"))


def _in_fewer_trips(connection: Any) -> Getters:
    """Round trips cost more than SUMO's steps, and a subscription answers several getters in one."""
    simulation, vehicle = connection.simulation, connection.vehicle
    simulation.subscribe(tuple(_OF_THE_STEP.values()))
    answers = vehicle.getAllSubscriptionResults()  # traci empties it in place at each step

    def of_the_step(variable: int) -> Any:
        return simulation.getSubscriptionResults()[variable]

    def of_a_vehicle(variable: int, name: str) -> Any:
        if name not in answers:
            now_s = of_the_step(constants.VAR_TIME)
            vehicle.subscribe(name, tuple(_OF_A_VEHICLE.values()), now_s, now_s)  # answered at once, and only once
        return answers[name][variable]

    def domain(plain: Any, variables: Mapping[str, int], answer: Callable[..., Any]) -> SimpleNamespace:
        return SimpleNamespace(**_getters(plain) | {key: partial(answer, code) for key, code in variables.items()})

    return Getters(domain(simulation, _OF_THE_STEP, of_the_step), domain(vehicle, _OF_A_VEHICLE, of_a_vehicle))


def _getters(domain: Any) -> dict[str, Callable[..., Any]]:
    return {name: getattr(domain, name) for name in dir(domain) if name.startswith("get")}
