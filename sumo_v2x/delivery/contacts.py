"""Who can talk to whom, and since when. All routers of a run share the answer."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence

from sumo_v2x.delivery.nodes import Node, Nodes, Visit
from sumo_v2x.network.cells import Link
from sumo_v2x.traffic.events import Event

NOBODY: Mapping[Node, object] = {}
ContactListener = Callable[[Node, Node], None]


class Contacts:
    """Under `--link mean` and `geometric`, two radios are in contact while both are in one cell."""

    anywhere = False  # whether contacts ignore the bounds of cells
    sure_range_m = math.inf  # two radios in one cell are in contact at least this far apart
    ends_early_s = 0.0  # how long before the end of its trip a vehicle may have had its last contact

    def __init__(self, nodes: Nodes) -> None:
        self.nodes = nodes
        self.wires: dict[Node, list[Node]] = {}  # the RSUs that each RSU reaches over backhaul
        self.on_begin: list[ContactListener] = []
        self.on_end: list[ContactListener] = []  # not told where a vehicle leaves a cell

    def around(self, node: Node) -> Mapping[Node, object]:
        """A live view whose keys are the radios in contact with a node, longest first, and perhaps the node itself."""
        if node.is_rsu:
            return self.nodes.members[node.name]
        visit = node.visit
        return self.nodes.members[visit.cell] if visit else NOBODY

    def neighbours(self, node: Node) -> list[Node]:
        """All that a node can send to, by backhaul or by radio, longest in contact first."""
        wired = self.wires.get(node, [])
        return wired + [other for other in self.around(node) if other is not node and other not in wired]

    def in_contact(self, sender: Node, receiver: Node) -> bool:
        return sender is not receiver and (receiver in self.around(sender) or receiver in self.wires.get(sender, ()))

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

    def caveats(self) -> list[str]:
        """Sentences for the user on where the contacts may be off."""
        return []

    def begin_step(self, now_s: float, events: Sequence[Event]) -> None:
        """Finds the contacts that begin and end in the step up to `now_s`, other than by cell events."""

    def play_until(self, time_s: float) -> None:
        """Lets those contacts begin and end, up to that moment of the step."""

    def end_step(self) -> None:
        """All events of the step have been told."""
