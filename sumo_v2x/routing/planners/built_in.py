"""The policies that come with the paper's protocol, by name."""

from sumo_v2x.routing.planners.paper.baselines import Gpsr, ShortestPath
from sumo_v2x.routing.planners.policy import Policy, Request
from sumo_v2x.routing.planners.problem import Plan


class Global(Policy):
    name = "global"

    def plan(self, request: Request) -> Plan | None:
        return request.best("common")


class Distributed(Policy):
    name = "distributed"

    def plan(self, request: Request) -> Plan | None:
        return request.best("own")


class Joint(Policy):
    name = "joint"

    def plan(self, request: Request) -> Plan | None:
        return request.best("joint")


POLICIES: dict[str, type[Policy]] = {kind.name: kind for kind in (Global, Distributed, Joint, ShortestPath, Gpsr)}
