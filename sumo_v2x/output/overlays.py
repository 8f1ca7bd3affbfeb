"""What map.json holds besides the streets: what each RSU covers, and where some of the delivered bundles went."""

import math
from collections import defaultdict
from typing import Any

from sumo_v2x.delivery.bundles import BundleState, Status, Transfer
from sumo_v2x.delivery.forwarding import Listener
from sumo_v2x.delivery.nodes import Node
from sumo_v2x.engine.deployment import Deployment
from sumo_v2x.engine.radio import Cells
from sumo_v2x.engine.simulation import Run
from sumo_v2x.network.roads import Point

TRAILS = 30  # about so many bundles are drawn for each policy
MAX_OUTLINE_POINTS = 15_000  # over all RSUs
LEAST_RAYS = 36
_GOLDEN = (math.sqrt(5) - 1) / 2


def _is_drawn(number: int, of_bundles: int) -> bool:
    """Multiples of the golden ratio spread evenly over time and over flows. More bundles only thin the choice out."""
    return number * _GOLDEN % 1 * of_bundles < TRAILS


class _Trails(Listener):
    """Notes where one router's transfers take place. Which copy arrives first is known only later."""

    def __init__(self, run: Run) -> None:
        self._anywhere, self._rsus = run.controller.contacts.anywhere, run.controller.contacts.nodes.rsu_positions
        self._places: dict[BundleState, dict[tuple[Node, float | None], Point]] = defaultdict(dict)
        self.by_bundle: dict[int, list[Point]] = {}  # the sender's and the receiver's place at each transfer

    def on_transfer(self, transfer: Transfer) -> None:
        state = transfer.copy.state
        number = state.bundle.number
        if not transfer.completed or number in self.by_bundle or not _is_drawn(number, number):
            return
        places = self._places[state]
        for node in (transfer.sender, transfer.receiver):
            places[node, transfer.start_s] = self._place(node)
        if state.status is Status.DELIVERED:
            ends = [(places[leg.sender, leg.start_s], places[leg.receiver, leg.start_s]) for leg in state.path]
            known = [pair for pair in ends if math.isfinite(pair[0][0] + pair[1][0])]
            self.by_bundle[number] = [(round(x), round(y)) for pair in known for x, y in pair]
            del self._places[state]

    def _place(self, node: Node) -> Point:
        """Within cells no position has been read, so the cell's RSU stands for it."""
        if node.last_visit and not self._anywhere:
            return self._rsus[node.last_visit.cell]
        return node.position


def follow_bundles(run: Run) -> None:
    """Call before the first step, if the run may get a report."""
    for router in run.controller.routers:
        router.forwarding.listeners.append(_Trails(run))


def trails(run: Run) -> dict[str, list[list[Point]]]:
    """For each policy, the trails of about TRAILS of its delivered bundles, as far as so many were followed."""
    found = {}
    for router in run.controller.routers:
        for listener in router.forwarding.listeners:
            if isinstance(listener, _Trails):
                delivered = sum(state.status is Status.DELIVERED for state in router.forwarding.states)
                drawn = (trail for number, trail in listener.by_bundle.items() if _is_drawn(number, delivered))
                found[router.name] = [trail for trail in drawn if trail]
    return found


def coverage(deployment: Deployment) -> dict[str, Any] | None:
    """Where a vehicle has a good link to an RSU: within a range, or an outline for each. None within cells."""
    reach = deployment.settings.resolved_radio().reach
    if isinstance(reach, Cells):
        return None
    in_sight_m, out_of_sight_m = reach.useful_m[1]
    rsus, outlines = deployment.cells.rsus, {}
    for rsu in rsus:
        if deployment.sight and in_sight_m > out_of_sight_m:
            outline = deployment.sight.coverage(rsu.position, in_sight_m, out_of_sight_m)
            stride = math.ceil(len(outline) / max(LEAST_RAYS, MAX_OUTLINE_POINTS / len(rsus)))
            outlines[rsu.name] = [(round(x), round(y)) for x, y in outline[::stride]]
    return {"in_sight_m": round(in_sight_m), "out_of_sight_m": round(out_of_sight_m), "outlines": outlines}
