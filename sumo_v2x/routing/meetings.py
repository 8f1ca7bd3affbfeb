"""Tells a router of the contacts that it asks for: each begins once, and ends once."""

from collections.abc import Hashable

from sumo_v2x.delivery.contacts import ContactListener, Contacts
from sumo_v2x.delivery.forwarding import Listener
from sumo_v2x.delivery.nodes import Node


class Meetings(Listener):
    """Unless `every` contact is wanted, only those between nodes with different labels are told."""

    def __init__(
        self, contacts: Contacts, on_begin: ContactListener, on_end: ContactListener | None, every: bool
    ) -> None:
        self._contacts, self._on_begin, self._on_end = contacts, on_begin, on_end
        self._every = every or on_end is not None
        self._labels: dict[Node, Hashable] = {}
        self._rsus_met: set[frozenset[Node]] = set()
        self._partners: dict[Node, dict[Node, bool]] = {}  # True where the node was named first. Kept only for `on_end`
        contacts.on_begin.append(self._begin)
        if on_end:
            contacts.on_end.append(self._end)
        if self._every:
            contacts.mark_all()

    def set_label(self, node: Node, label: Hashable) -> None:
        if self._every:
            return
        for toggled in (self._labels.pop(node, None), label):
            if toggled is not None:
                # Large integers that differ often have the same hash, and their digits do not.
                self._contacts.mark(node, (self, hex(toggled) if isinstance(toggled, int) else toggled))
        if label is not None:
            self._labels[node] = label

    def part_from_all(self, vehicle: Node) -> None:
        for other in list(self._partners.get(vehicle, ())):
            self._end(vehicle, other)
        self._partners.pop(vehicle, None)

    def on_gone(self, vehicle: Node) -> None:
        self.part_from_all(vehicle)
        self.set_label(vehicle, None)

    def _begin(self, one: Node, other: Node) -> None:
        if one.is_rsu and other.is_rsu:  # they never part, but can meet by radio, and by backhaul in each direction
            if frozenset((one, other)) in self._rsus_met:
                return
            self._rsus_met.add(frozenset((one, other)))
        if self._on_end:
            if one.gone or other.gone:
                return
            self._partners.setdefault(one, {})[other] = True
            self._partners.setdefault(other, {})[one] = False
        if self._every or self._labels.get(one) != self._labels.get(other):
            self._on_begin(one, other)

    def _end(self, one: Node, other: Node) -> None:
        if self._on_end and other in self._partners.get(one, ()):
            del self._partners[other][one]
            if self._partners[one].pop(other):
                self._on_end(one, other)
            else:
                self._on_end(other, one)
