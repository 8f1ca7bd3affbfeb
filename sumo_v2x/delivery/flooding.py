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
    due_s: dict[Node, float] = field(default_factory=dict)  # the end of the earliest transfer under way to each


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
            del flood.held_s[vehicle]

    def _meet(self, one: Node, other: Node) -> None:
        floods, others = self._floods_at[one], self._floods_at[other]
        if floods != others:
            for flood in floods ^ others:
                sender, receiver = (one, other) if flood in floods else (other, one)
                if self._contacts.in_contact(sender, receiver):  # backhaul may run one way
                    self._expect(flood, receiver, self._agenda.now_s + self._transfer_s(flood, sender, receiver))

    def _transfer_s(self, flood: _Flood, sender: Node, receiver: Node) -> float:
        return flood.bundle.size_gbit / self._links.mean_gbps(sender, receiver)

    def _expect(self, flood: _Flood, node: Node, due_s: float) -> None:
        if due_s < flood.due_s.get(node, math.inf):
            flood.due_s[node] = due_s
            self._agenda.at(due_s, partial(self._check, flood, node, due_s))

    def _check(self, flood: _Flood, node: Node, due_s: float) -> None:
        """The earliest transfer to a node is due. If it broke, the next earliest takes its place."""
        if flood.due_s.get(node) != due_s:
            return
        del flood.due_s[node]
        senders = [(other, self._contacts.since_s(node, other)) for other in self._contacts.around(node)]
        if node.is_rsu:
            senders += [(rsu, -math.inf) for rsu, wired in self._contacts.wires.items() if node in wired]
        next_s = math.inf
        for sender, since_s in senders:
            if sender in flood.held_s:
                next_s = min(next_s, max(since_s, flood.held_s[sender]) + self._transfer_s(flood, sender, node))
                if next_s <= due_s:
                    self._receive(flood, node)
                    return
        self._expect(flood, node, next_s)

    def _receive(self, flood: _Flood, node: Node) -> None:
        now_s, bundle = self._agenda.now_s, flood.bundle
        if node is bundle.destination:
            self.latencies_s[bundle.number] = now_s - bundle.created_s
        if node is bundle.destination or bundle.destination.gone:
            for holder in flood.held_s:
                self._floods_at[holder].remove(flood)
            flood.held_s.clear()
            flood.due_s.clear()
            return
        flood.held_s[node] = now_s
        self._floods_at[node].add(flood)
        for other in self._contacts.neighbours(node):
            if other not in flood.held_s:
                self._expect(flood, other, now_s + self._transfer_s(flood, node, other))
