"""What all routers of a run share."""

from collections.abc import Callable
from dataclasses import dataclass

from sumo_v2x.delivery.access import Medium
from sumo_v2x.delivery.agenda import Agenda
from sumo_v2x.delivery.contacts import Contacts
from sumo_v2x.delivery.nodes import Nodes, Visit
from sumo_v2x.delivery.rates import Rates
from sumo_v2x.model.parameters import RadioParameters
from sumo_v2x.network.cells import CellGraph
from sumo_v2x.network.roads import RoadNet
from sumo_v2x.network.sight_grid import SightGrid
from sumo_v2x.traffic.events import TrafficView


@dataclass(frozen=True)
class Surroundings:
    """The clock, the nodes and the radio. No router changes them, so none can affect another."""

    agenda: Agenda
    cells: CellGraph
    nodes: Nodes
    radio: RadioParameters
    rates: Rates
    traffic: TrafficView
    contacts: Contacts
    net: RoadNet | None
    new_medium: Callable[[], Medium]  # each router has the air to itself
    buffer_mb: float | None
    sight: SightGrid | None  # None where all is in sight

    def time_left_s(self, visit: Visit) -> float:
        """The least time that the vehicle can still be reached in its cell. Without a next cell, its trip may end."""
        outlook = self.traffic.outlook(visit.vehicle.name, visit.cell, self.agenda.now_s)
        return outlook.to_exit_m / outlook.top_speed_mps - (0.0 if visit.next_cell else self.contacts.ends_early_s)
