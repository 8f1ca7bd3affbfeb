"""What all policies of a run share: the clock, who is in which cell, and the current estimates."""

import math
from collections.abc import Iterable
from dataclasses import replace

from sumo_v2x.calibration.estimates import Estimates
from sumo_v2x.delivery.agenda import Agenda
from sumo_v2x.delivery.flight import Stay
from sumo_v2x.delivery.links import Links
from sumo_v2x.delivery.queueing import Queueing
from sumo_v2x.network.cells import CellGraph
from sumo_v2x.routing.costs import Goal
from sumo_v2x.routing.problem import Planner
from sumo_v2x.traffic.events import Probe

SIZE_STEP = 1.25  # bundles within about this factor in size share their plans


class World:
    def __init__(self, cells: CellGraph, goal: Goal, links: Links, probe: Probe, estimates: Estimates) -> None:
        self.cells, self.goal, self.links, self.probe = cells, goal, links, probe
        self.agenda = Agenda(estimates.time_s)
        self.last_stay: dict[str, Stay] = {}  # by vehicle, whether or not it is still in that cell
        self.occupants: dict[str, dict[str, Stay]] = {name: {} for name in cells.names}
        self.queueing: dict[str, Queueing] = {}  # by policy
        self._planners: dict[tuple[str, float], Planner] = {}
        self.renew(estimates)

    def renew(self, estimates: Estimates) -> None:
        for planner in self._planners.values():
            planner.forget()
        self._planners, self._estimates = {}, estimates
        self.planner = self.planner_for(self.goal.protocol.size_mb)

    def planned_size_mb(self, size_mb: float) -> float:
        """The size that the calibrated model takes such a bundle to have."""
        usual_mb = self.goal.protocol.size_mb
        return usual_mb * SIZE_STEP ** round(math.log(size_mb / usual_mb, SIZE_STEP))

    def planner_for(self, size_mb: float, model: str | None = None) -> Planner:
        """The paper's algorithms know only the run's own size."""
        model, protocol = model or self.goal.model, self.goal.protocol
        size_mb = protocol.size_mb if model == "paper" else self.planned_size_mb(size_mb)
        if (model, size_mb) not in self._planners:
            goal = replace(self.goal, model=model, protocol=replace(protocol, size_mb=size_mb))
            self._planners[model, size_mb] = Planner(self._estimates, goal, self.cells)
        return self._planners[model, size_mb]

    def caveats(self) -> list[str]:
        """Where the predictions do not cover this run."""
        overloaded = [name for name, queueing in self.queueing.items() if queueing.beyond_the_model]
        if not overloaded:
            return []
        return [
            f"The load is beyond what the predicted transit covers for {', '.join(overloaded)}: bundles queued for "
            "long, or couriers left without time to upload. The realized figures are not affected."
        ]

    def stay(self, vehicle: str) -> Stay | None:
        stay = self.last_stay.get(vehicle)
        return stay if stay and stay.left_s is None else None

    def in_cell(self, cell: str) -> Iterable[Stay]:
        return self.occupants[cell].values()

    def time_left_s(self, stay: Stay) -> float:
        """The least time that the vehicle can still spend in its cell."""
        outlook = self.probe.outlook(stay.vehicle, stay.cell, self.agenda.now_s)
        return outlook.to_exit_m / outlook.top_speed_mps
