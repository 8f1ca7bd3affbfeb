"""One router's bundles: which node holds which copy, and the transfers between them."""

from collections.abc import Collection
from functools import partial

from sumo_v2x.delivery.bundles import Bundle, BundleState, Copy, Priority, Status, Transfer
from sumo_v2x.delivery.nodes import Node
from sumo_v2x.delivery.radios import Radios
from sumo_v2x.delivery.surroundings import Surroundings


class Listener:
    """Is told what happens to one router's bundles. The router is one, and so is every observer."""

    def on_bundle(self, copy: Copy) -> None:
        """A bundle has been made, and its source holds this first copy."""

    def on_transfer(self, transfer: Transfer) -> None:
        """A transfer has completed, or has broken."""

    def on_drop(self, copy: Copy) -> None:
        """A node has lost a copy without passing it on."""

    def on_idle(self, node: Node) -> None:
        """A node's radio has nothing left to do."""


class Forwarding:
    """Carries out the transfers that a router asks for, and keeps the books."""

    def __init__(self, surroundings: Surroundings) -> None:
        self.surroundings = surroundings
        self.radios = Radios(surroundings.agenda, surroundings.links, self._transfer_ended, self._radio_idle)
        self.listeners: list[Listener] = []
        self.states: list[BundleState] = []  # in order of creation
        self._agenda = surroundings.agenda
        # Only nodes that hold something are kept.
        self._copies: dict[Node, dict[Bundle, Copy]] = {}
        self._load_gbit: dict[Node, float] = {}

    def copies(self, node: Node) -> Collection[Copy]:
        """What a node holds, in order of receipt."""
        return self._copies[node].values() if node in self._copies else ()

    def load_gbit(self, node: Node) -> float:
        return self._load_gbit.get(node, 0.0)

    def create(self, bundle: Bundle, ttl_s: float | None) -> None:
        state = BundleState(bundle)
        self.states.append(state)
        if ttl_s is not None:
            self._agenda.at(bundle.created_s + ttl_s, partial(self._expire, state))
        copy = self._store(state, bundle.source, bundle.created_s)
        for listener in self.listeners:
            listener.on_bundle(copy)

    def send(self, copy: Copy, receiver: Node) -> None:
        sender, bundle = copy.node, copy.bundle
        priority = Priority.OTHER
        if receiver.is_rsu and sender.last_visit:
            priority = Priority.UPLOAD if sender.last_visit.next_cell else Priority.LAST_CHANCE
        nominal_s = self.radios.nominal_s(bundle, sender, receiver)
        self.radios.request(Transfer(copy, sender, receiver, priority, bundle.size_gbit, nominal_s))

    def remove_vehicle(self, vehicle: Node, reason: str) -> None:
        """Drops the copies of a vehicle that is no longer in the network."""
        for copy in list(self.copies(vehicle)):
            self._drop(copy, Status.LOST, reason)

    def _expire(self, state: BundleState) -> None:
        for copy in list(state.copies.values()):
            self._drop(copy, Status.EXPIRED, "ttl")

    def _transfer_ended(self, transfer: Transfer) -> None:
        state, now_s = transfer.copy.state, self._agenda.now_s
        if transfer.start_s is not None and transfer.sender.is_rsu != transfer.receiver.is_rsu:
            state.rsu_airtime_s += now_s - transfer.start_s
        if transfer.completed:
            state.transfers += 1
            self._remove(transfer.copy)
            if transfer.receiver is state.bundle.destination:
                self._finish(state, Status.DELIVERED, None)
            else:
                self._store(state, transfer.receiver, now_s)
        for listener in self.listeners:
            listener.on_transfer(transfer)

    def _radio_idle(self, node: Node) -> None:
        for listener in self.listeners:
            listener.on_idle(node)

    def _store(self, state: BundleState, node: Node, time_s: float) -> Copy:
        copy = state.copies[node] = Copy(state.bundle, node, time_s, state)
        self._copies.setdefault(node, {})[state.bundle] = copy
        self._load_gbit[node] = self.load_gbit(node) + state.bundle.size_gbit
        return copy

    def _remove(self, copy: Copy) -> None:
        node = copy.node
        del copy.state.copies[node], self._copies[node][copy.bundle]
        self._load_gbit[node] -= copy.bundle.size_gbit
        if not self._copies[node]:
            del self._copies[node], self._load_gbit[node]

    def _drop(self, copy: Copy, status: Status, reason: str) -> None:
        """The bundle gets that status if this was its last copy."""
        self._remove(copy)
        if not copy.state.copies:
            self._finish(copy.state, status, reason)
        for listener in self.listeners:
            listener.on_drop(copy)
        for transfer in list(copy.outgoing):
            self.radios.end(transfer, completed=False)

    def _finish(self, state: BundleState, status: Status, reason: str | None) -> None:
        if state.status is Status.IN_FLIGHT:
            state.status, state.reason, state.ended_s = status, reason, self._agenda.now_s
