"""Epidemic routing (Vahdat and Becker, 2000), without acknowledgements: copies go on spreading after delivery."""

from sumo_v2x.delivery.bundles import Copy
from sumo_v2x.delivery.nodes import Node
from sumo_v2x.routing.router import Router


class Epidemic(Router):
    name = "epidemic"
    keeps_copy = True
    watches_motion = False

    def choose(self, copy: Copy, neighbours: list[Node]) -> Node | None:
        return neighbours[0]
