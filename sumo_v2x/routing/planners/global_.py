"""`global`, Algorithm 1: the route and the one discovery time that score best."""

from collections.abc import Collection

from sumo_v2x.routing.planners import adaptive
from sumo_v2x.routing.planners.lookahead import Timing
from sumo_v2x.routing.planners.policy import Policy, Request
from sumo_v2x.routing.planners.problem import Plan, Problem, best_plan, distinct


def optimise(problem: Problem, avoid: Collection[int]) -> Plan | None:
    if problem.goal.discovery_s is not None:
        return problem.at_fixed_time(avoid)
    found = problem.contenders(problem.common, avoid)
    if problem.goal.refine:
        return best_plan(problem.with_common_time(arcs) for arcs in distinct(found))
    return problem.from_table(found[0].arcs, found[0].column) if found else None


class Global(Policy):
    name = "global"

    def plan(self, request: Request) -> Plan | None:
        problem = request._problem
        if problem.goal.rate_model != "min-of-means":
            from sumo_v2x.routing.planners import listed

            return problem.solve(listed.optimise, request.visited)
        if request._journey:
            return adaptive.best(request._problem, request._journey, request.visited, Timing.COMMON)
        return problem.solve(optimise, request.visited)
