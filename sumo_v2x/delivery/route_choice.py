"""Asks a policy for a bundle's route, and checks the answer."""

from itertools import pairwise

from sumo_v2x.delivery.flight import Flight
from sumo_v2x.delivery.world import World
from sumo_v2x.errors import InputError
from sumo_v2x.routing.policy import Policy, Request
from sumo_v2x.routing.problem import Plan
from sumo_v2x.routing.registry import PLANNERS


class RouteChoice:
    def __init__(self, name: str, world: World, policy: Policy) -> None:
        self.name, self.world, self._policy = name, world, policy
        self._built_in = type(policy) in PLANNERS.values()  # their plans need no check, and every hop makes one

    def replan(self, flight: Flight) -> None:
        hop = flight.hop
        assert hop is not None
        previous_cell = hop.courier.previous_cell if hop.courier else None
        plan = self._ask(flight, hop.rsu, previous_cell)
        if plan is None and flight.visited:  # a carrier strayed into a corner, and the only way on is back
            flight.visited = frozenset()
            plan = self._ask(flight, hop.rsu, previous_cell)
        flight.plan = plan
        hop.planned_rsu, hop.discovery_s = (plan.route[1], plan.discovery_s[0]) if plan else (None, 0.0)
        if plan and not flight.hops and flight.transfers == 1 and flight.predicted_s[0] is None:
            flight.predicted_s = self.world.predictions_s(plan, previous_cell)

    def _ask(self, flight: Flight, rsu: str, previous_cell: str | None) -> Plan | None:
        problem = self.world.planner.problem(rsu, flight.bundle.destination, previous_cell)
        plan = self._policy.plan(Request(problem, flight.visited, self.world.agenda.now_s))
        if plan is not None and not (self._built_in or self._can_follow(plan, rsu)):
            raise InputError(f"Policy {self.name!r} returned {plan!r}. Return request.along(route), or None.")
        return plan

    def _can_follow(self, plan: object, rsu: str) -> bool:
        if not (isinstance(plan, Plan) and len(plan.route) > 1 and plan.route[0] == rsu):
            return False
        known = self.world.planner.estimates.links.link_index
        return len(plan.discovery_s) in (1, len(plan.route) - 1) and all(link in known for link in pairwise(plan.route))
