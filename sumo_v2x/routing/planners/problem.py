"""The routing problem from one RSU to one destination, with the pieces that all optimisers share."""

import math
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property, wraps
from typing import TYPE_CHECKING, Any, TypeVar, TypeVarTuple

import numpy as np

from sumo_v2x.calibration.estimates import Estimates, free_flow
from sumo_v2x.model.hop import HopCost
from sumo_v2x.model.parameters import Floats, Ints
from sumo_v2x.model.score import WIDEST, Scale, best_column
from sumo_v2x.network.cells import CellGraph
from sumo_v2x.routing.planners.calibrated.costs import CalibratedCosts
from sumo_v2x.routing.planners.costs import Costs, Goal
from sumo_v2x.routing.planners.search import CostTable, FoundRoute, RouteSearch, rounded_s

if TYPE_CHECKING:
    import pandas as pd

Owner = TypeVar("Owner", bound="Planner | Problem")
Arguments = TypeVarTuple("Arguments")
Result = TypeVar("Result")
MARGIN = 0.004  # of score: routes this near the best on the coarse grid of t are compared on the fine one


@dataclass(frozen=True)
class Plan:
    """A route, and what the model expects of it. `sumo_v2x.plan`, `Request.along` and `Request.best` make plans.

    Attributes:
        route: The RSUs in order, both ends included.
        discovery_s: For each hop, how long its courier searches for a candidate.
        latency_s: The expected time from the first RSU to the last.
        rate_gbps: The expected data rate of the slowest hop.
        score: Rate weighed against latency by α. Higher is better.
    """

    route: tuple[str, ...]
    discovery_s: tuple[float, ...]
    latency_s: float
    rate_gbps: float
    score: float

    @property
    def hops(self) -> "pd.DataFrame":
        """One row a hop: `rsu`, `next_rsu` and `discovery_s`."""
        import pandas as pd

        return pd.DataFrame({"rsu": self.route[:-1], "next_rsu": self.route[1:], "discovery_s": self.discovery_s})


def best_plan(plans: Iterable[Plan | None]) -> Plan | None:
    """Ties go to lower latency, then fewer hops, then ids."""
    return min(
        (plan for plan in plans if plan),
        key=lambda plan: (-round(plan.score, 10), round(plan.latency_s, 7), len(plan.route), plan.route),
        default=None,
    )


def per_estimates(function: Callable[[Owner, *Arguments], Result]) -> Callable[[Owner, *Arguments], Result]:
    """Like `functools.cache`, but results last until the estimates behind the first argument are renewed."""

    @wraps(function)
    def cached(owner: Owner, /, *arguments: *Arguments) -> Result:
        key = (function, owner, arguments)
        if key not in owner.cache:
            owner.cache[key] = function(owner, *arguments)
        result: Result = owner.cache[key]
        return result

    return cached


class Planner:
    """Everything that follows from one set of estimates. It is worked out on demand, once, and shared by policies."""

    def __init__(self, estimates: Estimates, goal: Goal, cells: CellGraph) -> None:
        self.estimates, self.goal, self.cells = estimates, goal, cells
        self.wired = np.array([cells.has_backhaul(link) for link in estimates.links.pairs], bool)
        self._any_wired = bool(self.wired.any())
        self.cache: dict[Hashable, Any] = {}  # for `per_estimates` alone

    @cached_property
    def free_dwell_s(self) -> Floats:
        """Each link's dwell on empty roads."""
        return np.array([free_flow(self.cells, link, 0.0).dwell_s for link in self.estimates.links.pairs])

    def costs(self, destination: int) -> Costs:
        """Without backhaul, all destinations share theirs."""
        return self._costs(destination if self._any_wired else None)

    def problem(self, rsu: str, destination: str, previous: str | None = None) -> "Problem":
        """Only the calibrated model cares which cell the courier came from."""
        return self._problem(rsu, destination, previous if self.goal.model == "calibrated" else None)

    @per_estimates
    def search(self, table: CostTable, destination: int) -> RouteSearch:
        return RouteSearch(table, destination)

    @per_estimates
    def _costs(self, destination: int | None) -> Costs:
        if self.goal.model == "calibrated" and self.estimates.recent is not None and len(self.estimates.links):
            return CalibratedCosts(self.estimates, self.goal, self.wired, destination, self.free_dwell_s)
        return Costs(self.estimates, self.goal, self.wired, destination)

    @per_estimates
    def _problem(self, rsu: str, destination: str, previous: str | None) -> "Problem":
        return Problem(self, rsu, destination, previous)


class Problem:
    """The way from `rsu` to `destination`, for a courier that came from the cell `previous`."""

    def __init__(self, planner: Planner, rsu: str, destination: str, previous: str | None) -> None:
        self.planner, self.goal, self.rsu, self.destination = planner, planner.goal, rsu, destination
        self.end = planner.estimates.links.rsu_index[destination]
        self.costs = planner.costs(self.end)
        self.start = self.costs.arcs.state(rsu, previous)
        self.cache = planner.cache

    @cached_property
    def common(self) -> RouteSearch:
        """One column for each discovery time, common to all hops."""
        return self.planner.search(self.costs.by_common_time, self.end)

    @cached_property
    def reachable(self) -> bool:
        return math.isfinite(self.common.least_latency_s[self.start, 0])

    @cached_property
    def scale(self) -> Scale:
        least_s = self.common.least_latency_s[self.start]
        best_gbps = float(self.common.most_gbps[self.start].max())
        if self.goal.refine:
            near = self.common.best(self.start, WIDEST, margin=2 * MARGIN * best_gbps)
            for arcs in distinct(near):
                _, cost = self.route_curve(arcs)
                best_gbps = max(best_gbps, float(cost.rate_gbps.max()))
        return Scale.of(self.goal.alpha, best_gbps, float(least_s.min()), float(least_s[0]))

    def route_curve(self, arcs: Sequence[int]) -> tuple[Floats, HopCost]:
        """Equations (22) and (16) for a route, at each common discovery time."""
        grid_s, cost = self.costs.curves(arcs)
        return grid_s, HopCost(cost.latency_s.sum(axis=0), cost.rate_gbps.min(axis=0))

    @per_estimates
    def with_common_time(self, arcs: tuple[int, ...]) -> Plan:
        """The route at the one discovery time that scores best, or at the fixed one."""
        if self.goal.discovery_s is not None:
            return self.with_times(arcs, self.goal.discovery_s)
        grid_s, cost = self.route_curve(arcs)
        return self.with_times(arcs, grid_s[best_column(self.scale.score(*cost), cost.latency_s)])

    def with_times(self, arcs: Sequence[int], discovery_s: float | Floats) -> Plan:
        index = np.array(arcs)
        times_s = np.minimum(discovery_s, self.costs.dwell_s[index])
        return self.plan_of(arcs, times_s, self.costs.at(index, times_s))

    def from_table(self, arcs: Sequence[int], column: int | Ints) -> Plan:
        costs, index = self.costs, np.array(arcs)
        rows = costs.row[index]
        cost = HopCost(costs.table.latency_s[rows, column], costs.table.rate_gbps[rows, column])
        return self.plan_of(arcs, np.minimum(costs.grid_s[column], costs.dwell_s[index]), cost)

    def plan_of(self, arcs: Sequence[int], times_s: Floats, cost: HopCost) -> Plan:
        latency_s, rate_gbps = sum(rounded_s(cost.latency_s).tolist()), min(cost.rate_gbps.tolist())
        score = self.scale.score(latency_s, rate_gbps)
        return Plan(self.costs.arcs.route(arcs), tuple(times_s.tolist()), latency_s, rate_gbps, score)

    @per_estimates
    def expected_latency_s(self, plan: Plan) -> float:
        """What this problem's model expects of a plan that another may have made."""
        arcs = np.array(self.costs.arcs.along(self.start, plan.route))
        return float(self.costs.at(arcs, np.array(plan.discovery_s)).latency_s.sum())


def distinct(found: Iterable[FoundRoute]) -> list[tuple[int, ...]]:
    return list(dict.fromkeys(route.arcs for route in found))
