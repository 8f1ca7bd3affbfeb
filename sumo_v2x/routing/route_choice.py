"""Asks a policy for a bundle's route, checks the answer, and notes the transit that the models predict for it."""

import math
from itertools import pairwise

from sumo_v2x.base.errors import InputError
from sumo_v2x.base.remarks import Remark
from sumo_v2x.delivery.forwarding import Forwarding
from sumo_v2x.delivery.hops import Hop
from sumo_v2x.delivery.nodes import Visit
from sumo_v2x.routing.custody import Custody
from sumo_v2x.routing.planners.built_in import POLICIES
from sumo_v2x.routing.planners.calibrated.plans import BundleProgress, OpenPlan, expected_latency_s
from sumo_v2x.routing.planners.current import Planners
from sumo_v2x.routing.planners.policy import Policy, Request
from sumo_v2x.routing.planners.problem import Plan, Planner, Problem
from sumo_v2x.routing.queueing import Queueing

FEW_VEHICLES = 3  # too few on a link to tell how long the next will take to come
GUESSED_SHARE = 0.1  # of predictions


class RouteChoice:
    def __init__(self, name: str, policy: Policy, forwarding: Forwarding, planners: Planners) -> None:
        self._name, self._policy, self._planners = name, policy, planners
        self._agenda = forwarding.surroundings.agenda
        self._built_in = type(policy) in POLICIES.values()  # their plans need no check, and every hop makes one
        self.queueing = Queueing()
        self._predicted = self._guessed = 0

    def caveats(self) -> list[Remark]:
        """Where the predicted transit may be far off."""
        said = []
        if self.queueing.beyond_the_model:
            said.append(
                f"The load is beyond what the predicted transit covers for {self._name}: bundles queued for long, or "
                "couriers left without time to upload. The realized figures are not affected."
            )
        if self._guessed > GUESSED_SHARE * self._predicted:
            said.append(
                f"The predicted transit is a guess for {self._guessed} of {self._name}'s {self._predicted} bundles: "
                f"their route had a link that fewer than {FEW_VEHICLES} vehicles had lately driven. "
                "The realized figures are not affected."
            )
        return [Remark("prediction", text, (self._name,)) for text in said]

    def replan(self, custody: Custody) -> None:
        """Plans the rest of the route from the hop in progress."""
        state, hop, size_mb = custody.state, custody.state.hop, custody.bundle.size_mb
        assert hop is not None
        previous_cell = hop.courier.previous_cell if hop.courier else None
        problem = self._planners.planner_for(size_mb).problem(hop.rsu, custody.target, previous_cell)
        progress = self._progress(custody, hop)
        plan = self._ask(problem, custody, progress)
        if plan is None and custody.visited:  # a carrier strayed into a corner, and the only way on is back
            custody.visited = frozenset()
            plan = self._ask(problem, custody, progress)
        custody.plan = plan
        if plan is None:
            state.planned_route, hop.planned_rsu, hop.discovery_s = (), None, 0.0
            return
        is_first_plan = hop.planned_rsu is None
        state.planned_route, hop.planned_rsu, hop.discovery_s = plan.route, plan.route[1], plan.discovery_s[0]
        if is_first_plan:
            self.queueing.watch(state, hop, self._planners.planned_size_mb(size_mb))
        if not state.hops and state.transfers == 1 and state.paper_transit_s is None:
            predictions_s = self._predictions_s(plan, size_mb, previous_cell, progress)
            state.paper_transit_s, state.calibrated_transit_s = predictions_s

    def switch_to(self, custody: Custody, visit: Visit) -> bool:
        """Plans a waiting bundle's route by way of this vehicle's next cell, if that beats waiting on."""
        hop = custody.state.hop
        if hop is None or not isinstance(custody.plan, OpenPlan):
            return False
        planner = self._planners.planner_for(custody.bundle.size_mb)
        problem = planner.problem(hop.rsu, custody.target, visit.previous_cell)
        progress = self._progress(custody, hop)._replace(courier_next_rsu=visit.next_cell)
        plan = Request(problem, custody.visited, self._agenda.now_s, progress).best(custody.plan.timing)
        if plan is None or plan.route[1] != visit.next_cell:
            return False
        custody.plan, custody.state.planned_route, hop.planned_rsu = plan, plan.route, plan.route[1]
        return True

    def _progress(self, custody: Custody, hop: Hop) -> BundleProgress:
        radio, now_s = self._planners.goal.radio, self._agenda.now_s
        lowest_gbps = min((done.rate_gbps(radio, now_s) for done in custody.state.hops), default=math.inf)
        carrier = None if custody.holder.is_rsu else hop.carrier
        next_rsu = carrier.next_cell if carrier and not carrier.parked else None
        return BundleProgress(_first_rsu(custody, hop), next_rsu, lowest_gbps)

    def _predictions_s(
        self, plan: Plan, size_mb: float, previous_cell: str | None, progress: BundleProgress
    ) -> tuple[float, float]:
        """The transit that the paper model and the calibrated one expect."""
        paper, calibrated = (
            self._planners.planner_for(size_mb, model).problem(plan.route[0], plan.route[-1], previous_cell)
            for model in ("paper", "calibrated")
        )
        self._predicted += 1
        self._guessed += _has_quiet_link(calibrated.planner, plan.route)
        paper_s = paper.expected_latency_s(plan)
        goal = self._planners.goal
        if self._built_in and goal.model == "calibrated" and goal.rate_model == "min-of-means":
            alone_s = plan.latency_s  # it counts on the plans that later RSUs will make
        else:
            alone_s = expected_latency_s(calibrated, progress, plan)
        return paper_s, self.queueing.added_to(alone_s, plan, calibrated.planner)

    def _ask(self, problem: Problem, custody: Custody, progress: BundleProgress) -> Plan | None:
        plan = self._policy.plan(Request(problem, custody.visited, self._agenda.now_s, progress))
        if plan is not None and not (self._built_in or self._can_follow(plan, problem.rsu)):
            raise InputError(f"Policy {self._name!r} returned {plan!r}. Return request.along(route), or None.")
        return plan

    def _can_follow(self, plan: object, rsu: str) -> bool:
        if not (isinstance(plan, Plan) and len(plan.route) > 1 and plan.route[0] == rsu):
            return False
        known = self._planners.estimates.links.link_index
        return len(plan.discovery_s) in (1, len(plan.route) - 1) and all(link in known for link in pairwise(plan.route))


def _first_rsu(custody: Custody, hop: Hop) -> str:
    """Where the bundle's route to its target began."""
    if not custody.bundle.destination.is_rsu:  # the target moves, and may be out of reach from where it set out
        return hop.rsu
    # A vehicle can make a bundle in the target's own cell, and leave with it before the upload ends.
    return next((done.rsu for done in custody.state.hops if done.rsu != custody.target), hop.rsu)


def _has_quiet_link(planner: Planner, route: tuple[str, ...]) -> bool:
    count, index = planner.estimates.count, planner.estimates.links.link_index
    links = [index[link] for link in pairwise(route) if not planner.cells.has_backhaul(link)]
    return count is not None and any(count[link] < FEW_VEHICLES for link in links)
