"""`opportunistic` under `--link range`: a bundle takes the way with the least expected time.

`in_range/planner.py` finds that way. This file says when a node asks for it, and sends what it can.
"""

import math
from dataclasses import dataclass, field
from functools import partial

from sumo_v2x.delivery.bundles import Copy, Transfer
from sumo_v2x.delivery.forwarding import Forwarding
from sumo_v2x.delivery.nodes import Node
from sumo_v2x.routing.in_range.errands import Errand, PathPlan, errand_of
from sumo_v2x.routing.planners.current import Planners
from sumo_v2x.routing.router import Router

TICK_S = 1.0
FRESH_S = 0.5  # for which a path is followed without another search
LONGEST_REST_S = 3.5  # of a node that keeps its bundles, unless it meets a better one. Slow hops allow a long rest
PATIENCE = 5.0  # times its duration at the full rate: for so long a node gives way to another's transfer
OLD_SHARE = 0.3  # of a bundle's time to live
_UNPLANNED = PathPlan((), math.inf)


@dataclass(slots=True)
class _Queue:
    """A node's copies that have the same errand, in order of receipt, and their plan."""

    copies: dict[Copy, None] = field(default_factory=dict)
    plan: PathPlan = _UNPLANNED
    replan_s: float = -math.inf

    def next_copy(self, now_s: float) -> Copy | None:
        """The first, unless that is getting old: a long queue would then send only bundles that expire on the way."""
        first = next(iter(self.copies))
        is_old = now_s - first.bundle.created_s > OLD_SHARE * (first.state.ttl_s or math.inf)
        return next((copy for copy in (reversed(self.copies) if is_old else self.copies) if not copy.outgoing), None)


class OpportunisticInRange(Router):
    name = "opportunistic"

    def start(self, forwarding: Forwarding, planners: Planners, seed: int) -> None:
        from sumo_v2x.routing.in_range.planner import PathPlanner  # it loads Numba

        super().start(forwarding, planners, seed)
        self._planner = PathPlanner(forwarding, planners)
        self._queues: dict[Node, dict[Errand, _Queue]] = {}  # only those that hold something
        self._waiting: dict[Node, None] = {}  # for a radio to be free
        self._sent: dict[Copy, tuple[PathPlan, float, float]] = {}  # its plan, until when that is fresh, and the rate
        forwarding.one_copy, forwarding.on_settled = True, self._after_transfer
        self.contacts.on_begin.append(self._meet)
        self.radios.on_cleared = lambda nodes: self._serve_all([node for node in nodes if node in self._waiting])
        self.at(self.now_s + TICK_S, self._tick)

    def on_bundle(self, copy: Copy) -> None:
        self._enqueue(copy)
        self.at(self.now_s, partial(self._serve, copy.node))  # not now: a host may have changed SUMO since the step

    def on_drop(self, copy: Copy) -> None:
        self._dequeue(copy)

    def on_transfer(self, transfer: Transfer) -> None:
        copy, sender = transfer.copy, transfer.sender
        plan, fresh_until_s, gbps = self._sent.pop(copy)
        if queue := self._queues.get(sender, {}).get(self._errand(copy)):
            # A link that has just broken is not tried again at once.
            queue.plan = plan._replace(path=())
            queue.replan_s = self.now_s if transfer.completed else self.now_s + FRESH_S
        if transfer.completed:
            self._dequeue(copy)
            self._planner.note_transfer(transfer, gbps)
        if transfer.arrived:
            queue = self._enqueue(transfer.arrived)
            queue.plan, queue.replan_s = plan._replace(path=plan.path[1:]), fresh_until_s

    def _after_transfer(self, transfer: Transfer) -> None:
        """The receiver goes first, so that a bundle that is under way gets on before the next sets out."""
        self._serve_all([transfer.receiver, *self._waiting, transfer.sender])

    def _errand(self, copy: Copy) -> Errand:
        return errand_of(copy.bundle, self.surroundings.radio.size_mb)

    def _enqueue(self, copy: Copy) -> _Queue:
        queue = self._queues.setdefault(copy.node, {}).setdefault(self._errand(copy), _Queue())
        queue.copies[copy] = None
        self._planner.note_load(copy.node)
        return queue

    def _dequeue(self, copy: Copy) -> None:
        queues, errand = self._queues[copy.node], self._errand(copy)
        del queues[errand].copies[copy]
        if not queues[errand].copies:
            del queues[errand]
        if not queues:
            del self._queues[copy.node]
        self._planner.note_load(copy.node)

    def _tick(self) -> None:
        self._follow_vehicles()
        self._planner.tick(list(self._queues))
        self._serve_all(list(self._queues))
        self.at(self.now_s + TICK_S, self._tick)

    def _follow_vehicles(self) -> None:
        """Every RSU has a bundle from `rsu:any`, so its one copy lies at that which is best placed just now."""
        for rsu in [node for node in self._queues if node.is_rsu]:
            for errand, queue in list(self._queues[rsu].items()):
                if errand.from_any_rsu and (best := self._best_rsu(errand.destinations[0])) is not rsu:
                    for copy in [copy for copy in queue.copies if not copy.outgoing]:
                        moved = self.forwarding.start_at(copy, best)
                        self._dequeue(copy)
                        self._enqueue(moved)

    def _best_rsu(self, vehicle: Node) -> Node:
        in_contact = [node for node in self.contacts.around(vehicle) if node.is_rsu]
        if in_contact:
            return max(in_contact, key=lambda rsu: self.rate_gbps(rsu, vehicle))
        position = vehicle.position
        return min(self.surroundings.nodes.rsus.values(), key=lambda rsu: math.dist(rsu.position, position))

    def _meet(self, one: Node, other: Node) -> None:
        if other in self.contacts.wires.get(one, ()):
            self._planner.note_wire(one, other)
            return
        for holder, newcomer in ((one, other), (other, one)):
            if holder not in self._queues or not self._is_quiet(holder):
                continue
            queues = self._queues[holder].items()
            gaining = [
                queue for errand, queue in queues if self._planner.may_beat(queue.plan, newcomer, holder, errand)
            ]
            for queue in gaining:
                queue.replan_s = self.now_s
            if gaining:
                self._serve(holder)

    def _serve_all(self, nodes: list[Node]) -> None:
        for node in dict.fromkeys(nodes):
            self._serve(node)

    def _serve(self, node: Node) -> None:
        self._waiting.pop(node, None)
        queues = self._queues.get(node, {})
        for errand, queue in list(queues.items()):
            if node not in self.contacts.wires and not self._is_quiet(node):
                self._waiting[node] = None
                return
            if self._send_next(node, errand, queue) and errand in queues:
                queues[errand] = queues.pop(errand)  # the errands take turns

    def _is_quiet(self, node: Node) -> bool:
        """Two transfers that share the channel both end late, and often after their contacts. So the second waits."""
        air = self.radios.air
        if not air.is_clear(node):
            return False
        if not (air.shares and air.busy):
            return True
        heard = [air.busy[other] for other in self.contacts.around(node) if other in air.busy]
        return not any(self._is_young(each) and self.contacts.in_reach(node, each.sender) for each in heard)

    def _is_young(self, transfer: Transfer) -> bool:
        assert transfer.start_s is not None
        nominal_s = self.radios.nominal_s(transfer.copy.bundle, transfer.sender, transfer.receiver)
        return self.now_s - transfer.start_s < PATIENCE * nominal_s

    def _send_next(self, node: Node, errand: Errand, queue: _Queue) -> bool:
        """Starts the transfer of a queue's next copy, if the plan has one and the radios are free."""
        copy = queue.next_copy(self.now_s)
        if copy is None:
            return False
        if self.now_s >= queue.replan_s:
            queue.plan = self._planner.plan(node, errand, copy.bundle.size_gbit)
            rest_s = 0.0 if queue.plan.path else min(LONGEST_REST_S, self._planner.hop_s(errand) - FRESH_S)
            queue.replan_s = self.now_s + max(FRESH_S, rest_s)
        if not queue.plan.path:
            return False
        receiver = queue.plan.path[0]
        wired = self.contacts.wires.get(node)
        if not self.radios.can_start(node, receiver) or (wired and receiver not in wired and not self._is_quiet(node)):
            self._waiting[node] = None
            return False
        if receiver.gone or not self.has_room(receiver, copy.bundle) or not self.in_contact(node, receiver):
            return False
        self._sent[copy] = queue.plan, queue.replan_s, self.rate_gbps(node, receiver)
        self.forwarding.start(copy, receiver, keep=False)
        return True
