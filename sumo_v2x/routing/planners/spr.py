"""`spr`: the route of fewest metres."""

from sumo_v2x.routing.planners.policy import Policy, Request
from sumo_v2x.routing.planners.problem import Plan

UNKNOWN_MM = 250_000  # a backhaul pair in a table that places no RSU


class ShortestPath(Policy):
    name = "spr"

    def plan(self, request: Request) -> Plan | None:
        planner = request._problem.planner
        key = (self.name, request.rsu, request.destination, request.visited)
        route = planner.once(key, lambda: self._route(request))
        return request.along(route) if route else None

    @staticmethod
    def _route(request: Request) -> list[str] | None:
        import networkx as nx

        def length_mm(length_m: float) -> int:
            """Whole numbers, so that equal routes tie exactly."""
            return round(length_m * 1000) + 1 if length_m >= 0 else UNKNOWN_MM

        graph = nx.DiGraph()
        graph.add_node(request.destination)
        graph.add_weighted_edges_from((*link[::-1], length_mm(metres)) for link, metres in request.lengths_m.items())
        onward, _ = nx.dijkstra_predecessor_and_distance(graph, request.destination)
        if request.rsu not in onward:
            return None
        route = [request.rsu]
        while route[-1] != request.destination:
            route.append(min(onward[route[-1]]))  # by id, blind to the traffic
        return route
