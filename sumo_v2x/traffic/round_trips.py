"""Answers several getters from one round trip, since over a socket the trips cost more than SUMO's steps.

It subscribes, so it is never for a host's simulation, whose own subscriptions ours would join.
"""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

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
}


class FewerTrips:
    """Stands in for the `simulation` and `vehicle` of a traci connection."""

    def __init__(self, connection: Any) -> None:
        self._simulation, self._vehicle = connection.simulation, connection.vehicle
        self._simulation.subscribe(tuple(_OF_THE_STEP.values()))
        self._answers = self._vehicle.getAllSubscriptionResults()  # traci empties it in place at each step
        self.simulation = _Domain(self._simulation, _OF_THE_STEP, self._of_the_step)
        self.vehicle = _Domain(self._vehicle, _OF_A_VEHICLE, self._of_a_vehicle)

    def _of_the_step(self, variable: int) -> Any:
        return self._simulation.getSubscriptionResults()[variable]

    def _of_a_vehicle(self, variable: int, name: str) -> Any:
        if name not in self._answers:
            now_s = self._of_the_step(constants.VAR_TIME)
            self._vehicle.subscribe(name, tuple(_OF_A_VEHICLE.values()), now_s, now_s)  # answered once, at once
        return self._answers[name][variable]


class _Domain:
    def __init__(self, domain: Any, getters: Mapping[str, int], answer: Callable[..., Any]) -> None:
        self._domain = domain
        for getter, variable in getters.items():
            setattr(self, getter, partial(answer, variable))

    def __getattr__(self, name: str) -> Any:
        return getattr(self._domain, name)
