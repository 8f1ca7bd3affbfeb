"""The getters of SUMO's `simulation` and `vehicle`, made as cheap as each backend allows."""

from collections.abc import Callable, Mapping
from functools import partial
from types import ModuleType, SimpleNamespace
from typing import Any, NamedTuple

from traci import constants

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
    "getVehicleClass": constants.VAR_VEHICLECLASS,
}
_OF_EVERY_VEHICLE = {**_OF_A_VEHICLE, "getRoute": constants.VAR_EDGES}
_OUR_CONTEXT = "sumo_v2x"  # an id of our own keeps the answers apart from a host's


class Getters(NamedTuple):
    simulation: Any
    vehicle: Any
    rerouter: Any
    calibrator: Any
    after_step: Callable[[], None] = lambda: None  # to be called before the first getter of each step


def quickest(api: Any) -> Getters:
    """For a SUMO that we started: a host's subscriptions would join these, and its trace would miss our calls."""
    return _unwrapped(api) if isinstance(api, ModuleType) else _in_fewer_trips(api)


def as_guest(api: Any) -> Getters:
    """For a host's simulation, in which every vehicle is read at every step. Over a socket that is one round trip."""
    if isinstance(api, ModuleType):
        return Getters(api.simulation, api.vehicle, api.rerouter, api.calibrator)
    answers: dict[str, dict[int, Any]] = {}

    def fetch() -> None:
        now_s, variables = api.simulation.getTime(), tuple(_OF_EVERY_VEHICLE.values())
        api.simulation.subscribeContext(_OUR_CONTEXT, constants.CMD_GET_VEHICLE_VARIABLE, 0, variables, now_s, now_s)
        answers.clear()
        answers.update(api.simulation.getAllContextSubscriptionResults().pop(_OUR_CONTEXT, {}))

    def answer(plain: Callable[[str], Any], variable: int, name: str) -> Any:
        return answers[name][variable] if name in answers else plain(name)

    plain = _getters(api.vehicle)
    quick = {key: partial(answer, plain[key], variable) for key, variable in _OF_EVERY_VEHICLE.items()}
    return Getters(api.simulation, SimpleNamespace(**plain | quick), api.rerouter, api.calibrator, fetch)


def _unwrapped(libsumo: Any) -> Getters:
    """Each getter of libsumo is a Python function that only calls a compiled one. Skipping it speeds up `record`."""
    compiled = getattr(libsumo, "_libsumo", None)

    def domain(name: str) -> SimpleNamespace:
        getters = _getters(getattr(libsumo, name))
        return SimpleNamespace(**{key: getattr(compiled, f"{name}_{key}", getter) for key, getter in getters.items()})

    return Getters(domain("simulation"), domain("vehicle"), libsumo.rerouter, libsumo.calibrator)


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

    quick = domain(simulation, _OF_THE_STEP, of_the_step), domain(vehicle, _OF_A_VEHICLE, of_a_vehicle)
    return Getters(*quick, connection.rerouter, connection.calibrator)


def _getters(domain: Any) -> dict[str, Callable[..., Any]]:
    return {name: getattr(domain, name) for name in dir(domain) if name.startswith("get")}
