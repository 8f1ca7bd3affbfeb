"""Reach: who can talk to whom. All routers of a run share the answer."""

import math
from collections.abc import Callable, Collection, Hashable, Iterable, Sequence

from sumo_v2x.base.remarks import Remark
from sumo_v2x.delivery.nodes import Node, Nodes, Visit
from sumo_v2x.network.cells import Link
from sumo_v2x.traffic.events import Event

ContactListener = Callable[[Node, Node], None]


class Contacts:
    """Two radios are in contact while both are in one cell. Other kinds of reach are subclasses."""

    anywhere = False  # whether contacts ignore the bounds of cells
    sure_range_m = math.inf  # a vehicle in an RSU's cell is in contact with it at least this far away
    ends_early_s = 0.0  # how long before the end of its trip a vehicle may have had its last contact

    def __init__(self, nodes: Nodes) -> None:
        self.nodes = nodes
        self.wires: dict[Node, list[Node]] = {}  # the RSUs that each RSU reaches over backhaul
        # These are sure to be told only of pairs that have different marks.
        self.on_begin: list[ContactListener] = []
        self.on_end: list[ContactListener] = []  # not told where a vehicle leaves a cell

    def around(self, node: Node) -> Collection[Node]:
        """The radios in contact with a node, and perhaps the node itself."""
        if node.is_rsu:
            return self.nodes.members[node.name]
        visit = node.visit
        return self.nodes.members[visit.cell] if visit else ()

    def in_reach(self, one: Node, other: Node) -> bool:
        return other in self.around(one)

    def longest_first(self, node: Node, others: list[Node]) -> list[Node]:
        """Some of those `around` a node, given in that order, sorted by how long they have been in contact with it."""
        return others

    def neighbours(self, node: Node) -> list[Node]:
        """All that a node can send to, by backhaul or by radio, longest in contact first."""
        wired = self.wires.get(node, [])
        by_radio = [other for other in self.around(node) if other is not node and other not in wired]
        return wired + self.longest_first(node, by_radio)

    def in_contact(self, sender: Node, receiver: Node) -> bool:
        return sender is not receiver and (receiver in self.wires.get(sender, ()) or self.in_reach(sender, receiver))

    def range_m(self, rsus: int, in_sight: bool) -> float:
        """How far apart a pair with so many RSUs can be. In a cell there is no limit."""
        return math.inf

    def mark(self, node: Node, what: Hashable) -> None:
        """Puts a mark on a node, such as a bundle that it holds, or takes the same mark off again."""

    def mark_all(self) -> None:
        """Has the listeners told of every contact."""

    def wire(self, links: Iterable[Link]) -> None:
        """Adds links of backhaul, each in one direction."""
        for rsu, next_rsu in links:
            sender, receiver = self.nodes.rsus[rsu], self.nodes.rsus[next_rsu]
            if receiver not in self.wires.setdefault(sender, []):
                self.wires[sender].append(receiver)
                for listener in self.on_begin:
                    listener(sender, receiver)

    def note_entry(self, visit: Visit) -> None:
        """A vehicle that enters a cell meets everyone there."""
        for listener in self.on_begin:
            for other in self.neighbours(visit.vehicle):
                listener(other, visit.vehicle)

    def caveats(self) -> list[Remark]:
        """Where the contacts may be off."""
        return []

    def begin_step(self, now_s: float, events: Sequence[Event]) -> None:
        """Finds the contacts that begin and end in the step up to `now_s`, other than by cell events."""

    def play_until(self, time_s: float) -> None:
        """Lets those contacts begin and end, up to that moment of the step."""

    def end_step(self) -> None:
        """All events of the step have been told."""
