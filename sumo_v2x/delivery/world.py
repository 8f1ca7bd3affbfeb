"""What all policies of a run share: the clock, who is in which cell, and the current estimates."""

from collections.abc import Iterable
from dataclasses import replace

from sumo_v2x.calibration.estimates import Estimates
from sumo_v2x.delivery.agenda import Agenda
from sumo_v2x.delivery.flight import Stay
from sumo_v2x.delivery.links import Links
from sumo_v2x.network.cells import CellGraph
from sumo_v2x.routing.costs import Goal
from sumo_v2x.routing.problem import Plan, Planner
from sumo_v2x.traffic.events import Probe


class World:
    def __init__(self, cells: CellGraph, goal: Goal, links: Links, probe: Probe, estimates: Estimates) -> None:
        self.cells, self.goal, self.links, self.probe = cells, goal, links, probe
        self.agenda = Agenda(estimates.time_s)
        self.last_stay: dict[str, Stay] = {}  # by vehicle, whether or not it is still in that cell
        self.occupants: dict[str, dict[str, Stay]] = {name: {} for name in cells.names}
        self._planners: dict[str, Planner] = {}
        self.renew(estimates)

    def renew(self, estimates: Estimates) -> None:
        for planner in self._planners.values():
            planner.forget()
        self._planners = {
            model: Planner(estimates, replace(self.goal, model=model), self.cells) for model in ("paper", "calibrated")
        }
        self.planner = self._planners[self.goal.model]

    def caveats(self) -> list[str]:
        """Where the predictions do not cover this run."""
        return []

    def stay(self, vehicle: str) -> Stay | None:
        stay = self.last_stay.get(vehicle)
        return stay if stay and stay.left_s is None else None

    def in_cell(self, cell: str) -> Iterable[Stay]:
        return self.occupants[cell].values()

    def time_left_s(self, stay: Stay) -> float:
        """The least time that the vehicle can still spend in its cell."""
        outlook = self.probe.outlook(stay.vehicle, stay.cell, self.agenda.now_s)
        return outlook.to_exit_m / outlook.top_speed_mps

    def predictions_s(self, plan: Plan, previous_cell: str | None) -> tuple[float, float]:
        """The transit that the paper model and the calibrated one expect."""

        def predict() -> tuple[float, float]:
            paper, calibrated = (
                planner.problem(plan.route[0], plan.route[-1], previous_cell).expected_latency_s(plan)
                for planner in self._planners.values()
            )
            return paper, calibrated

        return self.planner.once((plan, previous_cell), predict)
