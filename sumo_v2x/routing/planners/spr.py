"""`spr`: the route of fewest metres."""

from functools import lru_cache

from sumo_v2x.routing.planners.policy import Policy, Request
from sumo_v2x.routing.planners.problem import Plan

UNKNOWN_MM = 250_000  # a backhaul pair in a table that places no RSU


class ShortestPath(Policy):
    name = "spr"

    def plan(self, request: Request) -> Plan | None:
        onward = _next_rsus(tuple(request.lengths_m.items()), request.destination)
        if request.rsu not in onward:
            return None
        route = [request.rsu]
        while route[-1] != request.destination:
            route.append(min(onward[route[-1]]))  # ties go by id, blind to the traffic
        return request.along(route)


@lru_cache(maxsize=256)
def _next_rsus(lengths_m: tuple[tuple[tuple[str, str], float], ...], destination: str) -> dict[str, list[str]]:
    """For each RSU that can reach the destination, the next RSUs of its shortest routes."""
    import networkx as nx

    backward = nx.DiGraph()
    backward.add_node(destination)
    for (rsu, next_rsu), length_m in lengths_m:
        length_mm = round(length_m * 1000) + 1 if length_m >= 0 else UNKNOWN_MM  # whole, so that equal routes tie
        backward.add_edge(next_rsu, rsu, weight=length_mm)
    return dict(nx.dijkstra_predecessor_and_distance(backward, destination)[0])
