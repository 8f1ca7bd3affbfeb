"""Asks a policy for a bundle's route, and checks the answer."""

import math
from itertools import pairwise

from sumo_v2x.delivery.flight import Flight, Hop
from sumo_v2x.delivery.queueing import Queueing
from sumo_v2x.delivery.world import World
from sumo_v2x.errors import InputError
from sumo_v2x.routing.adaptive import Journey, expected_latency_s
from sumo_v2x.routing.policy import Policy, Request
from sumo_v2x.routing.problem import Plan, Problem
from sumo_v2x.routing.registry import PLANNERS


class RouteChoice:
    def __init__(self, name: str, world: World, policy: Policy) -> None:
        self.name, self.world, self._policy = name, world, policy
        self._built_in = type(policy) in PLANNERS.values()  # their plans need no check, and every hop makes one
        self._queueing = world.queueing[name] = Queueing()

    def replan(self, flight: Flight) -> None:
        hop = flight.hop
        assert hop is not None
        previous_cell = hop.courier.previous_cell if hop.courier else None
        problem = self.world.planner_for(flight.bundle.size_mb).problem(
            hop.rsu, flight.bundle.destination, previous_cell
        )
        journey = self._journey(flight, hop)
        plan = self._ask(problem, flight, journey)
        if plan is None and flight.visited:  # a carrier strayed into a corner, and the only way on is back
            flight.visited = frozenset()
            plan = self._ask(problem, flight, journey)
        flight.plan, first_plan = plan, plan is not None and hop.planned_rsu is None
        hop.planned_rsu, hop.discovery_s = (plan.route[1], plan.discovery_s[0]) if plan else (None, 0.0)
        if first_plan:
            self._queueing.watch(flight, hop, self.world.planned_size_mb(flight.bundle.size_mb))
        if plan and not flight.hops and flight.transfers == 1 and flight.predicted_s[0] is None:
            flight.predicted_s = self._predictions_s(plan, flight.bundle.size_mb, previous_cell, journey)

    def _journey(self, flight: Flight, hop: Hop) -> Journey:
        goal, now_s = self.world.goal, self.world.agenda.now_s
        lowest_gbps = min((done.rate_gbps(goal.protocol, now_s) for done in flight.hops), default=math.inf)
        carrier = None if flight.holder.is_rsu else hop.carrier
        next_rsu = carrier.next_cell if carrier and not carrier.parked else None
        return Journey(flight.bundle.source, next_rsu, lowest_gbps)

    def _predictions_s(
        self, plan: Plan, size_mb: float, previous_cell: str | None, journey: Journey
    ) -> tuple[float, float]:
        """The transit that the paper model and the calibrated one expect."""
        paper, calibrated = (
            self.world.planner_for(size_mb, model).problem(plan.route[0], plan.route[-1], previous_cell)
            for model in ("paper", "calibrated")
        )
        paper_s = paper.planner.once((paper, plan), lambda: paper.expected_latency_s(plan))
        goal = self.world.goal
        if self._built_in and goal.model == "calibrated" and goal.rate_model == "min-of-means":
            alone_s = plan.latency_s  # it counts on the plans that later RSUs will make
        else:
            key = (calibrated, plan, journey)
            alone_s = calibrated.planner.once(key, lambda: expected_latency_s(calibrated, journey, plan))
        return paper_s, self._queueing.added_to(alone_s, plan, calibrated.planner)

    def _ask(self, problem: Problem, flight: Flight, journey: Journey) -> Plan | None:
        plan = self._policy.plan(Request(problem, flight.visited, self.world.agenda.now_s, journey))
        if plan is not None and not (self._built_in or self._can_follow(plan, problem.rsu)):
            raise InputError(f"Policy {self.name!r} returned {plan!r}. Return request.along(route), or None.")
        return plan

    def _can_follow(self, plan: object, rsu: str) -> bool:
        if not (isinstance(plan, Plan) and len(plan.route) > 1 and plan.route[0] == rsu):
            return False
        known = self.world.planner.estimates.links.link_index
        return len(plan.discovery_s) in (1, len(plan.route) - 1) and all(link in known for link in pairwise(plan.route))
