"""Epidemic routing with acknowledgements: a node that learns of a delivery drops that bundle, and takes it no more."""

from collections.abc import Mapping
from functools import partial

from sumo_v2x.delivery.bundles import Bundle, Copy, Transfer
from sumo_v2x.delivery.nodes import Node
from sumo_v2x.routing.router import Router


class EpidemicAck(Router):
    name = "epidemic-ack"
    keeps_copy = True
    watches_motion = False
    hears_every_contact = False  # nodes that know the same have nothing to tell each other

    def __init__(self) -> None:
        self._acks: dict[Node, int] = {}  # bit n is set if the node knows that bundle n has arrived
        self._cleared = 0

    def choose(self, copy: Copy, neighbours: list[Node]) -> Node | None:
        for neighbour in neighbours:
            if self._knows_of(neighbour, copy.bundle):  # it says so, instead of taking the copy
                self.at(self.now_s, partial(self._share_acks, copy.node, neighbour))
                return None
        return neighbours[0]

    def on_contact(self, one: Node, other: Node) -> None:
        self._share_acks(one, other)

    def on_transfer(self, transfer: Transfer) -> None:
        bundle = transfer.copy.bundle
        if transfer.completed and bundle.arrives_at(transfer.receiver):
            for node in (*bundle.destinations, transfer.sender):
                self._learn(node, 1 << bundle.number)
        elif transfer.arrived and self._knows_of(transfer.receiver, bundle):  # it learnt during the transfer
            self._clear(transfer.arrived)

    def on_gone(self, vehicle: Node) -> None:
        self._acks.pop(vehicle, None)

    def figures(self) -> Mapping[str, float]:
        return {"copies_cleared": self._cleared}

    def _knows_of(self, node: Node, bundle: Bundle) -> bool:
        return bool(self._acks.get(node, 0) & (1 << bundle.number))

    def _share_acks(self, one: Node, other: Node) -> None:
        ones, others = self._acks.get(one, 0), self._acks.get(other, 0)
        if ones != others:
            self._learn(one, others)
            self._learn(other, ones)

    def _learn(self, node: Node, acks: int) -> None:
        known = self._acks.get(node, 0)
        if known | acks == known:
            return
        self._acks[node] = known | acks
        self.set_label(node, known | acks)
        for copy in list(self.copies(node)):
            if self._knows_of(node, copy.bundle):
                self._clear(copy)

    def _clear(self, copy: Copy) -> None:
        self._cleared += 1
        self.drop(copy)
