"""What a routing policy is asked, and how it answers."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from itertools import compress, pairwise
from numbers import Real

import numpy as np

from sumo_v2x.base.errors import InputError
from sumo_v2x.calibration.estimates import LinkEstimate
from sumo_v2x.network.cells import Link
from sumo_v2x.network.roads import Point
from sumo_v2x.routing.planners.calibrated import plans as calibrated
from sumo_v2x.routing.planners.calibrated.lookahead import Timing
from sumo_v2x.routing.planners.paper.algorithms import distributed_plan, global_plan, global_plan_by_route_rate
from sumo_v2x.routing.planners.paper.joint import joint_plan
from sumo_v2x.routing.planners.problem import Plan, Planner, Problem, per_estimates

_OPTIMISERS = {"common": global_plan, "own": distributed_plan, "joint": joint_plan}


class Request:
    """A bundle has reached `rsu` and needs a route to `destination` that avoids the `visited` RSUs.

    A run makes one for each call of `Policy.plan`. `time_s` is the simulation's time, and `alpha` the weight of data
    rate against latency. `courier_next_rsu` is where the vehicle with the bundle drives next, or None if unknown.
    """

    def __init__(
        self,
        problem: Problem,
        visited: frozenset[str] = frozenset(),
        time_s: float = 0.0,
        progress: calibrated.BundleProgress | None = None,
    ) -> None:
        self.rsu, self.destination, self.visited, self.time_s = problem.rsu, problem.destination, visited, time_s
        self.alpha = problem.goal.alpha
        self.courier_next_rsu = progress.courier_next_rsu if progress else None
        self._problem = problem
        self._progress = progress if problem.costs.by_approach else None  # only the calibrated model uses it

    @property
    def links(self) -> Mapping[Link, LinkEstimate]:
        """The current estimates of the links that this bundle may use, by (rsu, next_rsu)."""
        links = compress(self._problem.planner.estimates.table.items(), self._problem.costs.usable.tolist())
        return {link: estimate for link, estimate in links if self.visited.isdisjoint(link)}

    @property
    def lengths_m(self) -> Mapping[Link, float]:
        """The length of each of `links`: by road, or else in a straight line. NaN where neither is known."""
        lengths_m = _lengths_m(self._problem.planner)
        return {link: lengths_m[link] for link in self.links}

    @property
    def positions(self) -> Mapping[str, Point]:
        """Each RSU's x and y in metres. Raises InputError if `sumo_v2x.plan` was not told them."""
        rsus = self._problem.planner.cells.rsus
        for rsu in rsus:
            if math.isnan(rsu.position[0]):
                raise InputError(
                    f"The policy needs the position of {rsu.name!r}. Give --rsus FILE with columns rsu, x, y."
                )
        return {rsu.name: rsu.position for rsu in rsus}

    def along(self, route: Sequence[str], discovery_s: float | Sequence[float] | None = None) -> Plan:
        """The plan that follows `route`, a list of RSUs from `rsu` to `destination`.

        `discovery_s` is how long couriers search for a candidate: one time, or one for each hop. Without it, the best
        common one is used. Raises InputError for a route that loops or leaves `links`, and for a negative time.
        """
        route, problem = tuple(route), self._problem
        self._check(route)
        if discovery_s is None and self._progress:
            return calibrated.along(problem, self._progress, route)
        arcs = problem.costs.arcs.along(problem.start, route)
        if discovery_s is None:
            return problem.with_common_time(tuple(arcs))
        times_s = [discovery_s] * len(arcs) if isinstance(discovery_s, Real | float) else list(discovery_s)
        if len(times_s) != len(arcs) or not all(isinstance(t, Real) and 0 <= t <= math.inf for t in times_s):
            raise InputError(f"A route of {len(arcs)} hops needs one discovery time of 0 s or more, or one for each.")
        return problem.with_times(arcs, np.array(times_s, float))

    def best(self, timing: Timing = "common") -> Plan | None:
        """The plan with the best score, or None if no route is left.

        `timing` says how discovery times are chosen: one "common" to all hops, each hop's "own" best, or all hops'
        "joint" best. In a run under the calibrated model, the RSU may improve this plan while the bundle waits.
        Raises InputError for any other word.
        """
        if timing not in _OPTIMISERS:
            raise InputError(f"request.best takes one of {', '.join(_OPTIMISERS)}, not {timing!r}.")
        problem = self._problem
        optimise = _OPTIMISERS[timing if problem.goal.discovery_s is None else "common"]  # a fixed t leaves only routes
        if not problem.reachable:
            return None
        avoid = frozenset(problem.planner.estimates.links.rsu_index[rsu] for rsu in self.visited)
        if timing == "common" and problem.goal.rate_model != "min-of-means":
            optimise = global_plan_by_route_rate
        elif self._progress:
            return calibrated.best(problem, self._progress, avoid, timing)
        plan = _optimum(problem, optimise, frozenset())  # usually clear of the visited RSUs, so it serves all bundles
        if plan is None or self.visited.isdisjoint(plan.route[1:]):
            return plan
        return _optimum(problem, optimise, avoid)

    def _check(self, route: tuple[str, ...]) -> None:
        if len(route) < 2 or (route[0], route[-1]) != (self.rsu, self.destination):
            raise InputError(f"The policy's route {list(route)} must run from {self.rsu!r} to {self.destination!r}.")
        if len(set(route)) < len(route) or not self.visited.isdisjoint(route):
            raise InputError(f"The policy's route {list(route)} comes back to an RSU. Use only request.links.")
        index = self._problem.planner.estimates.links.link_index
        for link in pairwise(route):
            if link not in index or not self._problem.costs.usable[index[link]]:
                raise InputError(f"The policy's route uses {link}, which no traffic joins. Use only request.links.")


class Policy(ABC):
    """Chooses routes for the paper's protocol. Subclass it, write `plan`, and pass the class in `policy=[…]`."""

    name: str = ""  # in the results; the class's name if left empty

    @abstractmethod
    def plan(self, request: Request) -> Plan | None:
        """Called whenever a courier enters a cell, with all that the RSU knows in `request`.

        Return `request.along(route)` or `request.best()`, or None to leave the bundle with the RSU until the estimates
        are renewed. Any other result, or an exception, stops the run with the results so far.
        """


@per_estimates
def _optimum(problem: Problem, optimise: Callable[..., Plan | None], avoid: frozenset[int]) -> Plan | None:
    return optimise(problem, avoid)


@per_estimates
def _lengths_m(planner: Planner) -> dict[Link, float]:
    at = {rsu.name: rsu.position for rsu in planner.cells.rsus}
    straight_m = {(rsu, next_rsu): math.dist(at[rsu], at[next_rsu]) for rsu, next_rsu in planner.estimates.links.pairs}
    return straight_m | {link: road.length_m for link, road in planner.cells.paths.items()}
