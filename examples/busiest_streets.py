"""A routing policy of one's own. Run this file, or: sumo-v2x run --policy global,examples/busiest_streets.py:Busiest"""

import networkx as nx

import sumo_v2x


class Busiest(sumo_v2x.Policy):
    """Takes the route with the least waiting for vehicles, and searches for 10 s at every hop."""

    name = "busiest"

    def plan(self, request):
        streets = nx.DiGraph()
        for (rsu, next_rsu), link in request.links.items():
            if link.rate_per_s > 0:
                streets.add_edge(rsu, next_rsu, wait_s=1 / link.rate_per_s)
        try:
            route = nx.shortest_path(streets, request.rsu, request.destination, weight="wait_s")
        except (nx.NetworkXNoPath, nx.NodeNotFound):
            return None
        return request.along(route, discovery_s=10)


if __name__ == "__main__":
    print(sumo_v2x.run("off-peak", duration=1200, policy=["global", Busiest]))
