"""The one interface to traffic. Our own SUMO, a host's SUMO and a recording are its kinds."""

from abc import ABC, abstractmethod
from typing import Any

from sumo_v2x.base.remarks import Remark
from sumo_v2x.network.itinerary import CellLayout
from sumo_v2x.traffic.equipment import Equipment
from sumo_v2x.traffic.events import Event
from sumo_v2x.traffic.tracker import Tracker


class TrafficSource(ABC):
    """Vehicles that move in steps. `getters` answers SUMO's questions about the present step, for the trackers."""

    def __init__(self, getters: Any) -> None:
        self.getters = getters
        self.begin_s: float = getters.simulation.getTime()
        self.now_s = self.begin_s

    @abstractmethod
    def step(self) -> bool:
        """Moves `now_s` and the getters on to the next step. False if no time has passed."""

    @abstractmethod
    def facts(self) -> dict[str, Any]:
        """Where the traffic comes from, for summary.json: at least SUMO's `version` and `command`."""

    def caveats(self) -> list[Remark]:
        """Where this traffic may put the figures off."""
        return []

    def track(self, layout: CellLayout, equipment: Equipment) -> Tracker:
        """A view of the equipped vehicles among one set of cells."""
        return Tracker(self.getters, layout, equipment)

    def events(self, tracker: Tracker) -> list[Event]:
        """What happened among a tracker's cells in the latest step. Ask once after each step."""
        return tracker.advance(self.now_s)
