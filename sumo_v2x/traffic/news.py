"""What SUMO says of the latest step."""

from collections.abc import Callable
from typing import Any

from traci import constants

# The vehicles that arrived, departed, began a teleport, and parked.
News = Callable[[], list[tuple[str, ...]]]
_VARIABLES = (
    constants.VAR_ARRIVED_VEHICLES_IDS,
    constants.VAR_DEPARTED_VEHICLES_IDS,
    constants.VAR_TELEPORT_STARTING_VEHICLES_IDS,
    constants.VAR_PARKING_STARTING_VEHICLES_IDS,
)


def by_getters(sumo: Any) -> News:
    simulation = sumo.simulation
    return lambda: [
        simulation.getArrivedIDList(),
        simulation.getDepartedIDList(),
        simulation.getStartingTeleportIDList(),
        simulation.getParkingStartingVehiclesIDList(),
    ]


def by_subscription(sumo: Any) -> News:
    """Saves four round trips a step over a socket. Never for a host's simulation, whose subscriptions it would join."""
    sumo.simulation.subscribe(_VARIABLES)
    return lambda: [sumo.simulation.getSubscriptionResults()[variable] for variable in _VARIABLES]
