"""What the rest of the package knows of traffic: cell events, and a view of the present."""

from typing import NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from sumo_v2x.network.itinerary import Itinerary

RELOADED = "simulation_reloaded"  # a reason for being gone


class Entered(NamedTuple):
    time_s: float
    vehicle: str
    cell: str
    next_cell: str | None


class Left(NamedTuple):
    time_s: float
    vehicle: str
    passed: bool = True  # False where a new route turned the vehicle away before the junction


class Rerouted(NamedTuple):
    time_s: float
    vehicle: str
    next_cell: str | None


class Parked(NamedTuple):
    time_s: float
    vehicle: str


class Gone(NamedTuple):
    """The vehicle is no longer in the network. It has left its cell before."""

    time_s: float
    vehicle: str
    reason: str


Event = Entered | Left | Rerouted | Parked | Gone


class Outlook(NamedTuple):
    """What a vehicle in a cell knows from its position, speed and planned route."""

    to_exit_m: float
    to_junction_m: float  # negative once it has passed
    speed_mps: float
    top_speed_mps: float


class Positions(NamedTuple):
    vehicles: list[str]
    xy: NDArray[np.float64]  # a row for each vehicle, in metres


class Journey(NamedTuple):
    """A vehicle's planned route, and how far along it the vehicle is."""

    itinerary: Itinerary
    along_m: float
    speed_mps: float


class TrafficView(Protocol):
    """The equipped vehicles during the latest step. Asking changes nothing, so policies cannot affect each other."""

    def outlook(self, vehicle: str, cell: str, at_s: float) -> Outlook:
        """What a vehicle in that cell knew at a moment of the step."""

    def position(self, vehicle: str, at_s: float) -> tuple[float, float] | None:
        """Where a vehicle was at a moment of the step. None if it was on no road."""

    def positions(self) -> Positions:
        """All vehicles on a road or parked at the end of the step. Callers share the answer, and must not change it."""

    def journey(self, vehicle: str) -> Journey | None:
        """A vehicle's plan at the end of the step. None if it is no longer in the network."""
