"""What a routing policy is asked, and how it answers."""

import math
from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from itertools import compress, pairwise
from numbers import Real

import numpy as np

from sumo_v2x.base.errors import InputError
from sumo_v2x.calibration.estimates import LinkEstimate
from sumo_v2x.network.cells import Link
from sumo_v2x.network.roads import Point
from sumo_v2x.routing.planners import adaptive
from sumo_v2x.routing.planners.problem import Plan, Problem


class Request:
    """A bundle has reached `rsu` and needs a route to `destination` that avoids the `visited` RSUs."""

    def __init__(
        self,
        problem: Problem,
        visited: frozenset[str] = frozenset(),
        time_s: float = 0.0,
        journey: adaptive.Journey | None = None,
    ) -> None:
        self.rsu, self.destination, self.visited, self.time_s = problem.rsu, problem.destination, visited, time_s
        self.alpha = problem.goal.alpha
        self.courier_next_rsu = journey.courier_next_rsu if journey else None
        self._problem = problem
        self._journey = journey if problem.costs.arcs.by_side else None  # only the calibrated model uses it

    @property
    def links(self) -> Mapping[Link, LinkEstimate]:
        """The current estimates of the links that this bundle may use, by (rsu, next_rsu)."""
        costs = self._problem.costs
        links = self._problem.planner.estimates.table.items()
        usable = self._problem.planner.once(("usable", costs), lambda: dict(compress(links, costs.usable)))
        return {link: value for link, value in usable.items() if self.visited.isdisjoint(link)}

    @property
    def lengths_m(self) -> Mapping[Link, float]:
        """The length of each of `links`: by road, or else in a straight line. NaN where neither is known."""
        cells = self._problem.planner.cells
        at = {rsu.name: rsu.position for rsu in cells.rsus}
        return {
            link: cells.ways[link].length_m if link in cells.ways else math.dist(at[link[0]], at[link[1]])
            for link in self.links
        }

    @property
    def positions(self) -> Mapping[str, Point]:
        """Each RSU's x and y in metres."""
        rsus = self._problem.planner.cells.rsus
        if unplaced := next((rsu.name for rsu in rsus if math.isnan(rsu.position[0])), None):
            raise InputError(f"The policy needs the position of {unplaced!r}. Give --rsus FILE with columns rsu, x, y.")
        return {rsu.name: rsu.position for rsu in rsus}

    def along(self, route: Sequence[str], discovery_s: float | Sequence[float] | None = None) -> Plan:
        """The plan for a route from `rsu` to `destination`. Without a discovery time, the best common one is used."""
        route, problem = tuple(route), self._problem
        self._check(route)
        arcs = problem.costs.arcs.along(problem.start, route)
        if discovery_s is None and self._journey:
            return adaptive.along(problem, self._journey, route)
        if discovery_s is None:
            return problem.planner.once((problem, route), lambda: problem.with_common_time(arcs))
        times_s = [discovery_s] * len(arcs) if isinstance(discovery_s, Real | float) else list(discovery_s)
        if len(times_s) != len(arcs) or not all(isinstance(t, Real) and 0 <= t <= math.inf for t in times_s):
            raise InputError(f"A route of {len(arcs)} hops needs one discovery time of 0 s or more, or one for each.")
        return problem.with_times(arcs, np.array(times_s, float))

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
    """Chooses routes for the paper's protocol. A run calls `plan` whenever a courier enters a cell."""

    name: str = ""  # in the results; the class's name if left empty

    @abstractmethod
    def plan(self, request: Request) -> Plan | None:
        """Returns `request.along(route)`, or None to leave the bundle with the RSU until there is a route."""
