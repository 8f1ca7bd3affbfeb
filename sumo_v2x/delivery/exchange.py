"""Keeps free radios at work for a router that only says who should get a copy.

Nothing queues: a transfer is chosen at the moment when it can start. A set of bundles is an integer with one bit for
each bundle's number, so that finding what a neighbour lacks takes one operation.
"""

import random
from collections.abc import Callable, Iterator
from functools import partial, reduce
from operator import or_

from sumo_v2x.delivery.bundles import Bundle, Copy, Transfer
from sumo_v2x.delivery.forwarding import Forwarding, Listener
from sumo_v2x.delivery.nodes import Node

REST_S = 0.25  # after a transfer breaks between radios that are still in contact
REFUSAL_S = 30.0  # for which a node refuses a bundle that it dropped, or full buffers would swap copies without end
EVERY = -1  # the set of all bundles

Choice = Callable[[Copy, list[Node]], Node | None]
Comparison = Callable[[Node, Node, Node], bool]


class Exchange(Listener):
    """`choose` names the neighbour that gets a copy. With `keep`, the sender keeps its own.

    `is_better(neighbour, holder, destination)`, if given, rules neighbours out for all bundles to one destination.
    """

    def __init__(
        self, forwarding: Forwarding, choose: Choice, is_better: Comparison | None, keep: bool, seed: int
    ) -> None:
        self._forwarding, self._choose, self._keep = forwarding, choose, keep
        self._is_better = is_better
        self._radios, self._contacts = forwarding.radios, forwarding.surroundings.contacts
        self._air = forwarding.radios.air
        self._random = random.Random(seed)
        self._bundles: dict[int, Bundle] = {}
        self._holds: dict[Node, int] = {}  # only nodes that hold something
        self._lacks: dict[Node, int] = {}
        self._awaits: dict[Node, int] = {}  # only destinations of undelivered bundles
        self._bound_for: dict[Node, int] = {}
        self._resting: set[tuple[Node, Node]] = set()
        forwarding.listeners.append(self)
        forwarding.on_settled = self._after_transfer
        self._radios.on_cleared = self._wake_all
        self._contacts.on_begin.append(self._meet)

    def on_bundle(self, copy: Copy) -> None:
        bundle = self._bundles[copy.bundle.number] = copy.bundle
        self._awaits[bundle.destination] = self._awaits.get(bundle.destination, 0) | 1 << bundle.number
        self._bound_for[bundle.destination] = self._bound_for.get(bundle.destination, 0) | 1 << bundle.number
        self._note(copy.node, bundle, held=True)
        # Not now: a host may have changed SUMO since the step.
        self._forwarding.surroundings.agenda.at(copy.received_s, partial(self._offer, copy.node))

    def on_transfer(self, transfer: Transfer) -> None:
        bundle, sender, receiver = transfer.copy.bundle, transfer.sender, transfer.receiver
        if not transfer.completed:
            if self._contacts.in_contact(sender, receiver):
                self._rest(sender, receiver)
            return
        if not transfer.keep:
            self._note(sender, bundle, held=False)
        if receiver is not bundle.destination:
            self._note(receiver, bundle, held=True)
            return
        self._lacks[receiver] = self._lacks.get(receiver, EVERY) & ~(1 << bundle.number)
        awaited = self._awaits.pop(receiver, 0) & self._lacks[receiver]
        if awaited:
            self._awaits[receiver] = awaited

    def on_drop(self, copy: Copy) -> None:
        node, bundle, agenda = copy.node, copy.bundle, self._forwarding.surroundings.agenda
        self._note(node, bundle, held=False)
        if copy.state.copies and not node.gone:  # its buffer was full
            self._lacks[node] &= ~(1 << bundle.number)
            agenda.at(agenda.now_s + REFUSAL_S, partial(self._accept_again, node, bundle))

    def _accept_again(self, node: Node, bundle: Bundle) -> None:
        if not node.gone and self._forwarding.copy_at(node, bundle) is None:
            self._note(node, bundle, held=False)
            self._draw_to(node)

    def on_gone(self, vehicle: Node) -> None:
        self._lacks.pop(vehicle, None)
        self._awaits.pop(vehicle, None)
        self._bound_for.pop(vehicle, None)

    def review(self) -> None:
        """Lets every holder choose afresh."""
        for node in list(self._holds):
            self._offer(node)

    def _note(self, node: Node, bundle: Bundle, held: bool) -> None:
        bit, holds, lacks = 1 << bundle.number, self._holds.get(node, 0), self._lacks.get(node, EVERY)
        self._holds[node], self._lacks[node] = (holds | bit, lacks & ~bit) if held else (holds & ~bit, lacks | bit)
        if not self._holds[node]:
            del self._holds[node]

    def _rest(self, sender: Node, receiver: Node) -> None:
        def resume() -> None:
            self._resting.discard((sender, receiver))
            self._offer(sender)

        self._resting.add((sender, receiver))
        agenda = self._forwarding.surroundings.agenda
        agenda.at(agenda.now_s + REST_S, resume)

    def _meet(self, one: Node, other: Node) -> None:
        if one in self._holds and self._radios.can_start(one, other) and self._of_use(one, other):
            self._offer(one)
        if other in self._holds and self._radios.can_start(other, one) and self._of_use(other, one):
            self._offer(other)

    def _of_use(self, holder: Node, neighbour: Node) -> int:
        """The holder's bundles that the neighbour lacks, and for which it is not ruled out."""
        lacking = self._holds.get(holder, 0) & self._lacks.get(neighbour, EVERY)
        if not lacking or self._is_better is None:
            return lacking
        of_use = 0
        for destination, bundles in self._bound_for.items():
            if lacking & bundles and (neighbour is destination or self._is_better(neighbour, holder, destination)):
                of_use |= lacking & bundles
        return of_use

    def _after_transfer(self, transfer: Transfer) -> None:
        self._wake_all(self._air.cleared_by(transfer))
        if self._contacts.wires and (transfer.sender.is_rsu or transfer.receiver.is_rsu):
            for rsu in self._contacts.wires:
                self._offer(rsu)

    def _wake_all(self, nodes: list[Node]) -> None:
        """These radios are free again. Deliveries go first. On a shared channel, chance says who is next."""
        if self._air.silences:
            self._random.shuffle(nodes)
        for node in nodes:
            self._deliver_from(node)
            if node in self._awaits:
                holders = [other for other in self._contacts.around(node) if other in self._holds]
                for other in self._contacts.longest_first(node, holders):
                    self._deliver_from(other)
        for node in nodes:
            self._spread_from(node)
            self._draw_to(node)

    def _draw_to(self, node: Node) -> None:
        """Wakes the neighbours that have something for a free radio, until it is taken."""
        if not self._air.is_clear(node):
            return
        holds, lacks = self._holds, self._lacks.get(node, EVERY)
        holders = [other for other in self._air.clear_around(node) if holds.get(other, 0) & lacks]
        for other in self._contacts.longest_first(node, holders):
            if self._air.is_clear(other) and self._of_use(other, node):
                self._offer(other)
                if not self._air.is_clear(node):
                    return

    def _offer(self, node: Node) -> None:
        if node in self._holds:
            self._deliver_from(node)
            self._spread_from(node)

    def _deliver_from(self, node: Node) -> None:
        held = self._holds.get(node, 0)
        for destination, awaited in self._awaits.items():
            if held & awaited and self._is_free(node, destination) and self._contacts.in_contact(node, destination):
                for copy in self._in_turn(node, held & awaited):
                    self._forwarding.start(copy, destination, self._keep)
                    break

    def _spread_from(self, node: Node) -> None:
        held = self._holds.get(node)
        if not held:
            return
        wired = self._contacts.wires.get(node, [])
        others = self._air.clear_around(node) if self._air.is_clear(node) else []
        others = [other for other in others if held & self._lacks.get(other, EVERY)]
        if node.is_rsu or self._resting:  # then a clear radio is not enough
            others = [other for other in dict.fromkeys(wired + others) if self._is_free(node, other)]
        lacks = {other: bundles for other in others if (bundles := self._of_use(node, other))}
        if not lacks:
            return
        by_radio = [other for other in lacks if other not in wired]
        others = [other for other in wired if other in lacks] + self._contacts.longest_first(node, by_radio)
        wanted = reduce(or_, lacks.values())
        for copy in self._in_turn(node, wanted):
            bit = 1 << copy.bundle.number
            takers = [other for other in others if lacks[other] & bit]
            receiver = self._choose(copy, takers)
            if receiver is not None and receiver is not node:
                self._forwarding.check_choice(copy, receiver, takers)
                self._forwarding.start(copy, receiver, self._keep)
                if node in self._contacts.wires:  # it has a second radio
                    self._spread_from(node)
                return

    def _is_free(self, sender: Node, receiver: Node) -> bool:
        return self._radios.can_start(sender, receiver) and (sender, receiver) not in self._resting

    def _in_turn(self, node: Node, bundles: int) -> Iterator[Copy]:
        """The node's copies of these bundles, from one drawn by lot, so that old bundles cannot starve the new."""
        first, last = (bundles & -bundles).bit_length(), bundles.bit_length()
        cut = first - 1 + int(self._random.random() * (last - first + 1)) if first < last else 0
        for part in (bundles >> cut << cut, bundles & ((1 << cut) - 1)):
            while part:
                bit = part & -part
                part ^= bit
                copy = self._forwarding.copy_at(node, self._bundles[bit.bit_length() - 1])
                if copy and not copy.outgoing:
                    yield copy
