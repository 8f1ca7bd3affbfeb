"""The planners for the present estimates, which all routers of a run share."""

import math
from dataclasses import replace

from sumo_v2x.calibration.estimates import Estimates
from sumo_v2x.network.cells import CellGraph
from sumo_v2x.routing.planners.costs import Goal
from sumo_v2x.routing.planners.problem import Planner

SIZE_STEP = 1.25  # bundles within about this factor in size share their plans


class Planners:
    """One planner for each model and size of bundle, made when it is first needed."""

    def __init__(self, cells: CellGraph, goal: Goal, estimates: Estimates) -> None:
        self.cells, self.goal = cells, goal
        self._planners: dict[tuple[str, float], Planner] = {}
        self.renew(estimates)

    def renew(self, estimates: Estimates) -> None:
        for planner in self._planners.values():
            planner.cache.clear()  # it refers back to the planner, so it would wait for the garbage collector
        self._planners, self.estimates = {}, estimates
        self.planner = self.planner_for(self.goal.radio.size_mb)

    def planned_size_mb(self, size_mb: float) -> float:
        """The size that the calibrated model takes such a bundle to have."""
        usual_mb = self.goal.radio.size_mb
        if size_mb == usual_mb:
            return size_mb
        return usual_mb * SIZE_STEP ** round(math.log(size_mb / usual_mb, SIZE_STEP))

    def planner_for(self, size_mb: float, model: str | None = None) -> Planner:
        """The paper's algorithms know only the run's own size."""
        model, radio = model or self.goal.model, self.goal.radio
        size_mb = radio.size_mb if model == "paper" else self.planned_size_mb(size_mb)
        if (model, size_mb) not in self._planners:
            goal = replace(self.goal, model=model, radio=replace(radio, size_mb=size_mb))
            self._planners[model, size_mb] = Planner(self.estimates, goal, self.cells)
        return self._planners[model, size_mb]
