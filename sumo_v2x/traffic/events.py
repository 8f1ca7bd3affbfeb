"""What the rest of the package knows of traffic: cell events, and a probe for the present."""

from typing import NamedTuple, Protocol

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


class Probe(Protocol):
    """Answers for any moment of the latest step. Asking changes nothing, so policies cannot affect each other."""

    def outlook(self, vehicle: str, cell: str, at_s: float) -> Outlook: ...

    def position(self, vehicle: str, at_s: float) -> tuple[float, float] | None: ...
