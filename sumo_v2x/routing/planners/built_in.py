"""The policies that come with the paper's protocol, by name."""

from sumo_v2x.routing.planners.distributed import Distributed
from sumo_v2x.routing.planners.global_ import Global
from sumo_v2x.routing.planners.gpsr import Gpsr
from sumo_v2x.routing.planners.joint import Joint
from sumo_v2x.routing.planners.policy import Policy
from sumo_v2x.routing.planners.spr import ShortestPath

POLICIES: dict[str, type[Policy]] = {kind.name: kind for kind in (Global, Distributed, Joint, ShortestPath, Gpsr)}
