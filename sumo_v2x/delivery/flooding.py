"""The oracle under `--link range`: every bundle floods all contacts, and no transfer waits for another.

Flooding needs no knowledge of the future, so it runs beside the routers and keeps no history. Each bundle is followed
until its first delivery. A transfer is checked only when it is due: it succeeded if its contact has lasted.
"""

import math
from collections import defaultdict
from dataclasses import dataclass, field
from functools import partial

from sumo_v2x.delivery.agenda import Agenda
from sumo_v2x.delivery.bundles import Bundle
from sumo_v2x.delivery.in_range import RangeContacts
from sumo_v2x.delivery.links import LinkModel
from sumo_v2x.delivery.nodes import Node


@dataclass(eq=False)
class _Flood:
    bundle: Bundle
    held_s: dict[Node, float] = field(default_factory=dict)  # since when
    due_s: dict[Node, float] = field(default_factory=dict)  # the end of the earliest transfer to each


class Flooding:
    def __init__(self, agenda: Agenda, contacts: RangeContacts, links: LinkModel) -> None:
        self._agenda, self._contacts, self._links = agenda, contacts, links
        self.latencies_s: dict[int, float] = {}  # by bundle number
        self._floods_at: dict[Node, set[_Flood]] = defaultdict(set)
        contacts.on_begin.append(self._meet)

    def add(self, bundle: Bundle) -> None:
        self._agenda.at(bundle.created_s, partial(self._receive, _Flood(bundle), bundle.source))

    def remove_vehicle(self, vehicle: Node) -> None:
        for flood in self._floods_at.pop(vehicle, ()):
            del flood.held_s[vehicle], flood.due_s[vehicle]

    def _meet(self, one: Node, other: Node) -> None:
        floods, others = self._floods_at[one], self._floods_at[other]
        if floods != others:
            for flood in floods ^ others:
                sender, receiver = (one, other) if flood in floods else (other, one)
                if self._contacts.in_contact(sender, receiver):  # backhaul may run one way
                    self._expect(flood, sender, receiver, self._agenda.now_s)

    def _expect(self, flood: _Flood, sender: Node, receiver: Node, start_s: float) -> None:
        """Notes a transfer, if it would be the first to reach its receiver."""
        due_s = start_s + flood.bundle.size_gbit / self._links.mean_gbps(sender, receiver)
        if due_s < flood.due_s.get(receiver, math.inf):
            flood.due_s[receiver] = due_s
            self._agenda.at(due_s, partial(self._check, flood, sender, receiver, start_s, due_s))

    def _check(self, flood: _Flood, sender: Node, receiver: Node, start_s: float, due_s: float) -> None:
        """A transfer is due. If it broke, the earliest of the others under way takes its place."""
        if flood.due_s.get(receiver) != due_s or receiver in flood.held_s:
            return
        if self._contacts.since_s(sender, receiver) <= start_s:
            self._receive(flood, receiver)
            return
        del flood.due_s[receiver]
        for other in [*self._contacts.around(receiver), *self._contacts.wires]:
            if other in flood.held_s:
                self._expect(flood, other, receiver, max(flood.held_s[other], self._contacts.since_s(other, receiver)))

    def _receive(self, flood: _Flood, node: Node) -> None:
        now_s, bundle, due_s = self._agenda.now_s, flood.bundle, flood.due_s
        if node is bundle.destination:
            self.latencies_s[bundle.number] = now_s - bundle.created_s
        if node is bundle.destination or bundle.destination.gone:
            for holder in flood.held_s:
                self._floods_at[holder].remove(flood)
            flood.held_s.clear()
            due_s.clear()
            return
        flood.held_s[node] = due_s[node] = now_s
        self._floods_at[node].add(flood)
        if node.is_rsu:
            others = self._contacts.neighbours(node)
        else:  # the hot path: most neighbours are about to get the bundle from another
            v2v_due_s = now_s + bundle.size_gbit / self._links.mean_gbps(node, node)
            others = [n for n in self._contacts.around(node) if due_s.get(n, math.inf) > v2v_due_s or n.is_rsu]
        for other in others:
            self._expect(flood, node, other, now_s)
