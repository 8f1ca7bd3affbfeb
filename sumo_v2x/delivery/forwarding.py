"""One router's bundles: which node holds which copy, and the transfers between them."""

import logging
import math
from collections.abc import Callable, Collection, Iterable
from copy import deepcopy
from functools import partial

from sumo_v2x.base.errors import InputError
from sumo_v2x.delivery.bundles import Bundle, BundleState, Copy, Leg, Priority, Status, Transfer, legs_up_to
from sumo_v2x.delivery.nodes import Node
from sumo_v2x.delivery.radios import Radios
from sumo_v2x.delivery.surroundings import Surroundings

_log = logging.getLogger("sumo_v2x")

MAX_COPIES = 3_000_000  # held at once under one router
_ROUNDING = 1 + 1e-9  # so that three bundles of 0.1 MB fit into 0.3 MB

Order = Callable[[Node, list[Copy]], Iterable[Copy]]  # sorts some of a node's copies


class Listener:
    """Is told what happens to one router's bundles. The router is one, and so is every observer."""

    def on_bundle(self, copy: Copy) -> None:
        """A bundle has been made, and its source holds this first copy.

        From `rsu:any`, every other RSU then has a copy too, with the same note.
        """

    def on_transfer(self, transfer: Transfer) -> None:
        """A transfer has completed, or has broken."""

    def on_drop(self, copy: Copy) -> None:
        """A node has lost a copy without passing it on."""

    def on_gone(self, vehicle: Node) -> None:
        """A vehicle has left the network, and its copies have been dropped."""

    def on_idle(self, node: Node) -> None:
        """A node's radio has done all that `send` asked of it."""


class Forwarding:
    """Carries out the transfers that a router asks for, and keeps the books."""

    def __init__(self, surroundings: Surroundings) -> None:
        self.surroundings = surroundings
        self.radios = Radios(surroundings, self._transfer_ended, self._radio_idle)
        self.listeners: list[Listener] = []
        self.states: list[BundleState] = []  # in order of creation
        self.on_settled: Callable[[Transfer], None] = lambda transfer: None  # all have been told of it
        self.drop_order: Order | None = None
        self.one_copy = False  # whether a bundle from `rsu:any` starts at one RSU only, which `start_at` may change
        self._agenda, self._rates, self._contacts = surroundings.agenda, surroundings.rates, surroundings.contacts
        self._buffer_gbit = (surroundings.buffer_mb or math.inf) * 8 / 1000 * _ROUNDING
        self._bound_for: dict[Node, list[BundleState]] = {}  # by the vehicle that is their destination
        # Only nodes that hold something are kept.
        self._copies: dict[Node, dict[Bundle, Copy]] = {}
        self._load_gbit: dict[Node, float] = {}
        self._held = 0
        self._shares_notes = False

    def copies(self, node: Node) -> Collection[Copy]:
        """What a node holds, in order of receipt."""
        return self._copies[node].values() if node in self._copies else ()

    def copy_at(self, node: Node, bundle: Bundle) -> Copy | None:
        return self._copies[node].get(bundle) if node in self._copies else None

    def has_room(self, node: Node, bundle: Bundle) -> bool:
        """Whether the node could take the bundle without dropping another."""
        return bundle.arrives_at(node) or self.load_gbit(node) + bundle.size_gbit <= self._buffer_gbit

    def is_full(self, node: Node) -> bool:
        """Whether the node has no room for another bundle like its oldest."""
        oldest = next(iter(self.copies(node)), None)
        return oldest is not None and not self.has_room(node, oldest.bundle)

    def room(self, node: Node, bundle: Bundle) -> int:
        """How many such bundles the node could take without dropping another."""
        return int(min((self._buffer_gbit - self.load_gbit(node)) / bundle.size_gbit, MAX_COPIES))

    def load_gbit(self, node: Node) -> float:
        return self._load_gbit.get(node, 0.0)

    def create(self, bundle: Bundle, ttl_s: float | None) -> None:
        state = BundleState(bundle, ttl_s=ttl_s)
        self.states.append(state)
        if ttl_s is not None:
            self._agenda.at(bundle.created_s + ttl_s, partial(self._expire, state))
        if not bundle.destination.is_rsu:
            self._bound_for.setdefault(bundle.destination, []).append(state)
        copy = self._store(Copy(bundle, bundle.source, bundle.created_s, state))
        other_rsus = [] if self.one_copy else [rsu for rsu in bundle.sources if rsu is not bundle.source]
        others = [self._store(Copy(bundle, rsu, bundle.created_s, state)) for rsu in other_rsus]
        for listener in self.listeners:
            listener.on_bundle(copy)
        for other in others:
            other.note = self._copy_of(copy.note)
            self._fit_buffer(other)
        self._fit_buffer(copy)

    def start_at(self, copy: Copy, rsu: Node) -> Copy:
        """Moves a bundle from `rsu:any`, which has yet to be sent, to another RSU. It stays if that has no room."""
        if rsu is copy.node or not self.has_room(rsu, copy.bundle):
            return copy
        self._remove(copy)
        return self._store(Copy(copy.bundle, rsu, copy.received_s, copy.state, note=copy.note))

    def send(self, copy: Copy, receiver: Node, keep: bool = False) -> None:
        """Queues a transfer."""
        transfer, sender = self._transfer(copy, receiver, keep), copy.node
        transfer.priority, transfer.nominal_s = Priority.OTHER, self.radios.nominal_s(copy.bundle, sender, receiver)
        if receiver.is_rsu and sender.last_visit:
            transfer.priority = Priority.UPLOAD if sender.last_visit.next_cell else Priority.LAST_CHANCE
        self.radios.request(transfer)

    def start(self, copy: Copy, receiver: Node, keep: bool) -> None:
        """Runs a transfer between radios that are free. The receiver makes room at once, even if it then breaks."""
        self.radios.start(self._transfer(copy, receiver, keep))
        if not copy.bundle.arrives_at(receiver):
            self._make_room(receiver, copy.bundle.size_gbit)

    def drop(self, copy: Copy, reason: str) -> None:
        """Does nothing if the copy is gone already."""
        if self.copy_at(copy.node, copy.bundle) is copy:
            self._drop([copy], Status.LOST, reason)

    def check_choice(self, copy: Copy, receiver: object, offered: list[Node]) -> None:
        if receiver not in offered:
            raise InputError(
                f"At {self._agenda.now_s:g} s a router chose {receiver!r} for bundle {copy.bundle.number} at "
                f"{copy.node.name}. `choose` must return one of the neighbours that it is given, or None."
            )

    def _transfer(self, copy: Copy, receiver: Node, keep: bool) -> Transfer:
        sender = copy.node
        return Transfer(
            copy, sender, receiver, keep, self._rates.over_backhaul(sender, receiver), copy.bundle.size_gbit
        )

    def remove_vehicle(self, vehicle: Node, reason: str) -> None:
        """Drops the copies of a vehicle that is no longer in the network, and the bundles bound for it."""
        self._drop(list(self.copies(vehicle)), Status.LOST, reason)
        for state in self._bound_for.pop(vehicle, ()):
            if state.status is Status.IN_FLIGHT:
                self._drop(list(state.copies.values()), Status.LOST, "destination_left")
        self.radios.cut_off(vehicle)
        for listener in self.listeners:
            listener.on_gone(vehicle)

    def _expire(self, state: BundleState) -> None:
        self._drop(list(state.copies.values()), Status.EXPIRED, "ttl")

    def _fit_buffer(self, newcomer: Copy) -> None:
        """The new copy goes only if no other can."""
        if not self._make_room(newcomer.node, 0.0, newcomer):
            self.drop(newcomer, "buffer_full")

    def _make_room(self, node: Node, size_gbit: float, spared: Copy | None = None) -> bool:
        """Drops copies that are not being sent, by default the oldest first. True if that was enough."""
        most_gbit = self._buffer_gbit - size_gbit
        while self.load_gbit(node) > most_gbit:
            idle: Iterable[Copy] = (copy for copy in self.copies(node) if copy is not spared and not copy.on_the_air)
            if self.drop_order:
                idle = self.drop_order(node, list(idle))
            first = next(iter(idle), None)
            if first is None:
                return False
            self.drop(first, "buffer_full")
        return True

    def _transfer_ended(self, transfer: Transfer) -> None:
        copy, start_s = transfer.copy, transfer.start_s
        if start_s is not None:
            if (transfer.sender.is_rsu or transfer.receiver.is_rsu) and not transfer.over_backhaul:
                copy.state.rsu_airtime_s += self._agenda.now_s - start_s
            if transfer.completed:
                self._complete(transfer, start_s)
        for listener in self.listeners:
            listener.on_transfer(transfer)
        if transfer.completed:
            if not transfer.keep:
                self._cancel_sending(copy)
            if transfer.arrived:
                self._fit_buffer(transfer.arrived)
        self.on_settled(transfer)

    def _complete(self, transfer: Transfer, start_s: float) -> None:
        copy, receiver, now_s = transfer.copy, transfer.receiver, self._agenda.now_s
        state, leg = copy.state, Leg(transfer.sender, receiver, start_s, now_s, copy.came_by)
        state.transfers += 1
        if not transfer.keep:
            self._remove(copy)
        if not copy.bundle.arrives_at(receiver):
            if receiver not in state.copies:
                note = self._copy_of(copy.note) if transfer.keep else copy.note
                transfer.arrived = self._store(Copy(copy.bundle, receiver, now_s, state, leg, note))
        elif state.status is Status.IN_FLIGHT:
            self._finish(state, Status.DELIVERED, None)
            state.path = legs_up_to(leg)

    def _copy_of(self, note: object) -> object:
        """A note for a new copy, which shares nothing that can change with the old. Nodes and routers stay the same."""
        if note is None or type(note) in (int, float, str):
            return note
        try:
            return deepcopy(note, {id(listener): listener for listener in self.listeners})
        except TypeError as error:
            if not self._shares_notes:
                _log.warning("A router's `note` cannot be copied (%s), so copies share it.", error)
            self._shares_notes = True
            return note

    def _radio_idle(self, node: Node) -> None:
        for listener in self.listeners:
            listener.on_idle(node)

    def _mark(self, copy: Copy) -> None:
        # Marks are summed by their hashes. An object's is its address, and a few of those often cancel out.
        self._contacts.mark(copy.node, (self, hex(copy.bundle.number)))

    def _store(self, copy: Copy) -> Copy:
        node = copy.node
        self._held += 1
        if self._held > MAX_COPIES:
            raise InputError(
                f"A router holds over {MAX_COPIES:,} copies at once. Set --ttl or --buffer, or send fewer."
            )
        copy.state.copies[node] = self._copies.setdefault(node, {})[copy.bundle] = copy
        self._mark(copy)
        self._load_gbit[node] = self._load_gbit.get(node, 0.0) + copy.bundle.size_gbit
        return copy

    def _remove(self, copy: Copy) -> None:
        node = copy.node
        self._held -= 1
        del copy.state.copies[node], self._copies[node][copy.bundle]
        self._mark(copy)
        self._load_gbit[node] -= copy.bundle.size_gbit
        if not self._copies[node]:
            del self._copies[node], self._load_gbit[node]

    def _drop(self, copies: list[Copy], status: Status, reason: str) -> None:
        """A bundle gets that status if it loses its last copy. All go at once, so that none is sent meanwhile."""
        for copy in copies:
            self._remove(copy)
            if not copy.state.copies:
                self._finish(copy.state, status, reason)
        for copy in copies:
            for listener in self.listeners:
                listener.on_drop(copy)
        for copy in copies:
            self._cancel_sending(copy)

    def _cancel_sending(self, copy: Copy) -> None:
        for transfer in list(copy.outgoing):
            self.radios.end(transfer, completed=False)

    def _finish(self, state: BundleState, status: Status, reason: str | None) -> None:
        if state.status is Status.IN_FLIGHT:
            state.status, state.reason, state.ended_s = status, reason, self._agenda.now_s
