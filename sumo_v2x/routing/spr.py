"""`spr`: the route of fewest metres."""

import math

from sumo_v2x.network.cells import Link
from sumo_v2x.routing.policy import Policy, Request
from sumo_v2x.routing.problem import Plan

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

        ways = request._problem.planner.cells.ways
        positions = {rsu.name: rsu.position for rsu in request._problem.planner.cells.rsus}

        def length_mm(link: Link) -> int:
            """Whole numbers, so that equal routes tie exactly."""
            length_m = ways[link].length_m if link in ways else math.dist(positions[link[0]], positions[link[1]])
            return round(length_m * 1000) + 1 if length_m >= 0 else UNKNOWN_MM

        graph = nx.DiGraph()
        graph.add_node(request.destination)
        graph.add_weighted_edges_from((*link[::-1], length_mm(link)) for link in request.links)
        onward, _ = nx.dijkstra_predecessor_and_distance(graph, request.destination)
        if request.rsu not in onward:
            return None
        route = [request.rsu]
        while route[-1] != request.destination:
            route.append(min(onward[route[-1]]))  # by id, blind to the traffic
        return route
