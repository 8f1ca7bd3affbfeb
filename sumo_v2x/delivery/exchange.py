"""Keeps free radios at work for a router that only says who should get a copy.

Nothing queues: a transfer is chosen at the moment when it can start. A set of bundles is an integer with one bit for
each bundle's number, so that finding what a neighbour lacks takes one operation.
"""

import random
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from functools import partial, reduce
from itertools import chain, count
from operator import or_

from sumo_v2x.delivery.bundles import Bundle, Copy, Transfer
from sumo_v2x.delivery.forwarding import Forwarding, Listener, Order
from sumo_v2x.delivery.nodes import Node

REST_S = 0.25  # after a transfer breaks between radios that are still in contact
# Full buffers swap copies without end, as fast as the radios go. So a node takes back at most so many bundles that it
# has dropped within so many seconds. That holds nothing up where a transfer takes a second or more.
MAX_RETAKES, RETAKE_PERIOD_S = 10, 10.0
FEW_HOLDERS = 16  # asking so many is quicker than finding those that a transfer has kept silent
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
        self.send_order: Order | None = None
        self.is_better_for_any_rsu: Callable[[Node, Node], bool] | None = None  # for bundles to `rsu:any`
        self.swaps_limited = False  # whether a node has reached MAX_RETAKES
        self._radios, self._contacts = forwarding.radios, forwarding.surroundings.contacts
        self._air, self._agenda = forwarding.radios.air, forwarding.surroundings.agenda
        self._random = random.Random(seed)
        self._bundles: dict[int, Bundle] = {}
        self._holds: dict[Node, int] = {}  # only nodes that hold something
        self._lacks: dict[Node, int] = {}  # and would take
        self._dropped: dict[Node, int] = {}  # and not held since
        self._retakes: dict[Node, int] = {}  # how many, in the node's present period
        self._awaits: dict[Node, int] = {}  # only destinations of undelivered bundles
        self._bound_for: dict[Node, int] = {}
        self._for_any_rsu = 0  # if they are compared apart
        self._resting: set[tuple[Node, Node]] = set()
        # When each node last sent, and when its radio last had its turn. The lower the number, the longer ago.
        self._ticks = count(1)
        self._last_sent: defaultdict[Node, int] = defaultdict(int)
        self._last_turn: defaultdict[Node, int] = defaultdict(int)
        self._sent_in_turn: dict[Node, dict[Node, int]] = {}  # by a sender that has kept its turn, and to whom
        forwarding.listeners.insert(0, self)  # a router may drop a copy as soon as it hears of it
        forwarding.on_settled = self._after_transfer
        self._radios.on_cleared = self._wake_all
        self._contacts.on_begin.append(self._meet)

    def on_bundle(self, copy: Copy) -> None:
        bundle = self._bundles[copy.bundle.number] = copy.bundle
        for destination in bundle.destinations:
            self._awaits[destination] = self._awaits.get(destination, 0) | _bit(bundle)
        if bundle.to_any_rsu and self.is_better_for_any_rsu:
            self._for_any_rsu |= _bit(bundle)
        else:
            self._bound_for[bundle.destination] = self._bound_for.get(bundle.destination, 0) | _bit(bundle)
        for source in copy.state.copies:
            self._note_held(source, bundle)
            # Not now: a host may have changed SUMO since the step.
            self._agenda.at(copy.received_s, partial(self._offer, source))

    def on_transfer(self, transfer: Transfer) -> None:
        bundle, sender, receiver = transfer.copy.bundle, transfer.sender, transfer.receiver
        if not transfer.completed:
            if self._contacts.in_contact(sender, receiver):
                self._rest(sender, receiver)
            return
        if not transfer.keep:
            self._note_lacking(sender, bundle)
        if not bundle.arrives_at(receiver):
            self._note_held(receiver, bundle)
            if self._dropped.get(receiver, 0) & _bit(bundle):
                self._note_retake(receiver, bundle)
            return
        for destination in bundle.destinations:  # as `rsu:any`, the RSUs are one destination
            self._lacks[destination] = self._lacks.get(destination, EVERY) & ~_bit(bundle)
            awaited = self._awaits.pop(destination, 0) & self._lacks[destination]
            if awaited:
                self._awaits[destination] = awaited

    def on_drop(self, copy: Copy) -> None:
        node, bundle = copy.node, copy.bundle
        self._note_lacking(node, bundle)
        if node.gone or not copy.state.copies:
            return
        self._dropped[node] = self._dropped.get(node, 0) | _bit(bundle)
        if self._retakes.get(node, 0) >= MAX_RETAKES:
            self._lacks[node] &= ~_bit(bundle)
        elif self._air.is_clear(node):
            self._agenda.at(self._agenda.now_s, partial(self._wake, node))

    def on_gone(self, vehicle: Node) -> None:
        for by_node in (self._lacks, self._dropped, self._awaits, self._bound_for, self._last_sent, self._last_turn):
            by_node.pop(vehicle, None)

    def review(self) -> None:
        """Lets every holder choose afresh."""
        for node in self._longest_silent_first(self._holds):
            self._offer(node)

    def _note_held(self, node: Node, bundle: Bundle) -> None:
        self._holds[node] = self._holds.get(node, 0) | _bit(bundle)
        self._lacks[node] = self._lacks.get(node, EVERY) & ~_bit(bundle)

    def _note_lacking(self, node: Node, bundle: Bundle) -> None:
        self._holds[node] = self._holds.get(node, 0) & ~_bit(bundle)
        self._lacks[node] = self._lacks.get(node, EVERY) | _bit(bundle)
        if not self._holds[node]:
            del self._holds[node]

    def _note_retake(self, node: Node, bundle: Bundle) -> None:
        self._dropped[node] &= ~_bit(bundle)
        if node not in self._retakes:
            self._agenda.at(self._agenda.now_s + RETAKE_PERIOD_S, partial(self._end_period, node))
        self._retakes[node] = self._retakes.get(node, 0) + 1
        if self._retakes[node] >= MAX_RETAKES:
            self._lacks[node] &= ~self._dropped[node]
            self.swaps_limited = True

    def _end_period(self, node: Node) -> None:
        if self._retakes.pop(node) >= MAX_RETAKES and not node.gone:
            self._lacks[node] |= self._dropped[node]
            self._wake(node)

    def _rest(self, sender: Node, receiver: Node) -> None:
        def resume() -> None:
            self._resting.discard((sender, receiver))
            self._offer(sender)

        self._resting.add((sender, receiver))
        self._agenda.at(self._agenda.now_s + REST_S, resume)

    def _meet(self, one: Node, other: Node) -> None:
        if one not in self._holds and other not in self._holds:
            return
        holders = [
            holder
            for holder, neighbour in ((one, other), (other, one))
            if holder in self._holds and self._radios.can_start(holder, neighbour) and self._of_use(holder, neighbour)
        ]
        self._random.shuffle(holders)
        for holder in holders:
            self._offer(holder)

    def _of_use(self, holder: Node, neighbour: Node) -> int:
        """The holder's bundles that the neighbour lacks, and for which it is not ruled out."""
        lacking = self._holds.get(holder, 0) & self._lacks.get(neighbour, EVERY)
        if not lacking or self._is_better is None:
            return lacking
        of_use = lacking & self._awaits.get(neighbour, 0)
        lacking -= of_use
        for destination, bundles in self._bound_for.items():
            if lacking & bundles and self._is_better(neighbour, holder, destination):
                of_use |= lacking & bundles
        if lacking & self._for_any_rsu and self.is_better_for_any_rsu and self.is_better_for_any_rsu(neighbour, holder):
            of_use |= lacking & self._for_any_rsu
        return of_use

    def _after_transfer(self, transfer: Transfer) -> None:
        # On a shared channel, one delivery after another would leave no time for those who relay.
        deliveries_first = not (self._air.silences and transfer.copy.bundle.arrives_at(transfer.receiver))
        if self._air.silences and len(self._holds) <= FEW_HOLDERS:
            if deliveries_first:
                self._deliver_among(list(self._holds))
            self.review()
        else:
            self._go_on(transfer)
            self._wake_all(self._air.cleared_by(transfer), deliveries_first)
        if transfer.sender.is_rsu or transfer.receiver.is_rsu:
            self._offer_over_backhaul()

    def _go_on(self, ended: Transfer) -> None:
        """Where a buffer is full, the sender keeps its turn as in The ONE, but not for more than it holds."""
        sender, receiver = ended.sender, ended.receiver
        sent = self._sent_in_turn.pop(sender, {})
        if self._air.silences or not (self._forwarding.is_full(sender) or self._forwarding.is_full(receiver)):
            return
        sent[receiver] = sent.get(receiver, 0) + 1
        if sent[receiver] <= len(self._forwarding.copies(sender)):
            self._deliver_among([sender, receiver])
            last_sent = self._last_sent[sender]
            self._offer(sender)
            if self._last_sent[sender] > last_sent:
                self._sent_in_turn[sender] = sent

    def _offer_over_backhaul(self) -> None:
        for rsu in self._longest_silent_first(self._contacts.wires):
            self._offer(rsu)

    def _wake(self, node: Node) -> None:
        """The node would take more than it did."""
        if node.gone:
            return
        self._give_turn(node)
        if node.is_rsu:
            self._offer_over_backhaul()

    def _wake_all(self, nodes: list[Node], deliveries_first: bool = True) -> None:
        """These radios are free again. Whoever has waited longest goes first."""
        if deliveries_first:
            self._deliver_among(nodes)
        for node in sorted(nodes, key=self._last_turn.__getitem__):
            self._give_turn(node)

    def _deliver_among(self, nodes: list[Node]) -> None:
        """Starts the deliveries from these nodes and to them."""
        holds, awaited = self._holds, reduce(or_, self._awaits.values(), 0)
        holders = [node for node in nodes if holds.get(node, 0) & awaited]
        for node in nodes:
            if node in self._awaits:
                holders += [other for other in self._contacts.around(node) if holds.get(other, 0) & self._awaits[node]]
        for holder in self._longest_silent_first(dict.fromkeys(holders)):
            self._deliver_from(holder)

    def _give_turn(self, node: Node) -> None:
        """Asks a free radio, and the neighbours that have something for it, until it is taken."""
        if not self._air.is_clear(node):
            return
        self._last_turn[node] = next(self._ticks)
        holds, lacks = self._holds, self._lacks.get(node, EVERY)
        around = self._air.clear_around(node)
        suppliers = [other for other in around if holds.get(other, 0) & lacks]
        for holder in self._longest_silent_first([node, *suppliers]):
            if holder is node:
                self._offer(node, around)
            elif self._air.is_clear(holder) and self._of_use(holder, node):
                self._offer(holder)
            if not self._air.is_clear(node):
                return

    def _longest_silent_first(self, nodes: Iterable[Node]) -> list[Node]:
        return sorted(nodes, key=self._last_sent.__getitem__)

    def _offer(self, node: Node, around: list[Node] | None = None) -> None:
        """`around`, if given, has at least the clear radios around the node."""
        if node in self._holds and (node.is_rsu or self._air.is_clear(node)):
            self._deliver_from(node)
            self._spread_from(node, around)

    def _deliver_from(self, node: Node) -> None:
        held = self._holds.get(node, 0)
        for destination, awaited in self._awaits.items():
            if held & awaited and self._is_free(node, destination) and self._contacts.in_contact(node, destination):
                copy = next(self._in_turn(node, held & awaited), None)
                if copy:
                    self._start(copy, destination)

    def _spread_from(self, node: Node, around: list[Node] | None = None) -> None:
        held = self._holds.get(node)
        if not held:
            return
        if not self._air.is_clear(node):
            around = []
        elif around is None:
            around = self._air.clear_around(node)
        wired, lacks = self._contacts.wires.get(node, []), self._lacks
        others = [other for other in around if held & lacks.get(other, EVERY) and self._air.is_clear(other)]
        if node.is_rsu or self._resting:  # then a clear radio is not enough
            others = [other for other in dict.fromkeys(wired + others) if self._is_free(node, other)]
        of_use = {other: bundles for other in others if (bundles := self._of_use(node, other))}
        if not of_use:
            return
        by_radio = [other for other in of_use if other not in wired]
        others = [other for other in wired if other in of_use] + self._contacts.longest_first(node, by_radio)
        for copy in self._in_turn(node, reduce(or_, of_use.values())):
            bit = _bit(copy.bundle)
            takers = [other for other in others if of_use[other] & bit]
            receiver = self._choose(copy, takers)
            if receiver is None or receiver is node:
                continue
            self._forwarding.check_choice(copy, receiver, takers)
            if node in copy.state.copies and self._is_free(node, receiver):  # `choose` may have dropped copies
                self._start(copy, receiver)
            if wired:  # it has a second radio
                self._spread_from(node)
            return

    def _start(self, copy: Copy, receiver: Node) -> None:
        self._last_sent[copy.node] = next(self._ticks)
        self._forwarding.start(copy, receiver, self._keep)

    def _is_free(self, sender: Node, receiver: Node) -> bool:
        return self._radios.can_start(sender, receiver) and (sender, receiver) not in self._resting

    def _in_turn(self, node: Node, bundles: int) -> Iterator[Copy]:
        """The node's idle copies of these bundles, in the order of sending."""
        held = self._forwarding.copies(node)
        # A full buffer begins with the copy that it will drop first.
        if self.send_order or self._forwarding.is_full(node):
            idle = [copy for copy in held if bundles & _bit(copy.bundle) and not copy.outgoing]
            ordered = self.send_order(node, idle) if self.send_order else idle
            numbers: Iterable[int] = (copy.bundle.number for copy in ordered)
        else:
            numbers = self._in_a_circle(bundles)
        for number in numbers:
            copy = self._forwarding.copy_at(node, self._bundles[number])
            if copy and not copy.outgoing:
                yield copy

    def _in_a_circle(self, bundles: int) -> Iterator[int]:
        """Their numbers, from one drawn by lot, so that old bundles cannot starve the new."""
        first, last = _lowest(bundles), _highest(bundles)
        drawn = first + int(self._random.random() * (last - first + 1)) if first < last else first
        earlier = bundles % (1 << drawn)
        return chain(_numbers(bundles - earlier), _numbers(earlier))


def _bit(bundle: Bundle) -> int:
    """The set of this bundle alone."""
    return 1 << bundle.number


def _highest(bundles: int) -> int:
    return bundles.bit_length() - 1


def _lowest(bundles: int) -> int:
    lowest_alone = bundles & -bundles  # negating flips every bit above the lowest that is set
    return _highest(lowest_alone)


def _numbers(bundles: int) -> Iterator[int]:
    while bundles:
        number = _lowest(bundles)
        bundles -= 1 << number
        yield number
