"""MaxProp (Burgess, Gallagher, Jensen and Levine, 2006): flooding with acknowledgements, the likeliest copies first."""

from collections import defaultdict, deque
from itertools import chain
from statistics import fmean

from sumo_v2x.delivery.bundles import Copy, Transfer
from sumo_v2x.delivery.nodes import Node
from sumo_v2x.routing.classic.epidemic_ack import EpidemicAck

CONTACTS_AVERAGED = 10


class MaxProp(EpidemicAck):
    name = "maxprop"
    hears_every_contact = True

    def __init__(self) -> None:
        from sumo_v2x.routing.classic.maxprop_tables import Tables  # it loads Numba

        super().__init__()
        self.tables = Tables()
        self._sent: defaultdict[Node, dict[Node, int]] = defaultdict(dict)  # bit n is set if it has sent bundle n there
        self._moved_mb: dict[tuple[Node, Node], float] = {}  # in each present contact, under both orders of the pair
        self._latest_mb: defaultdict[Node, deque[float]] = defaultdict(_no_contacts)  # in a node's latest contacts

    def choose(self, copy: Copy, neighbours: list[Node]) -> Node | None:
        path, sent, bit = copy.path, self._sent[copy.node], 1 << copy.bundle.number
        if super().choose(copy, neighbours) is None:
            return None
        return next((node for node in neighbours if node not in path and not sent.get(node, 0) & bit), None)

    def send_order(self, node: Node, copies: list[Copy]) -> list[Copy]:
        if len(copies) < 2:
            return copies
        threshold = self.threshold(node)
        by_hops = sorted(copies, key=_hops)
        young = [copy for copy in by_hops if _hops(copy) < threshold]
        others = by_hops[len(young) :]
        ends = dict.fromkeys(copy.bundle.destinations for copy in others)
        if len(ends) > 1:
            costs = self.tables.costs(node, list(dict.fromkeys(chain.from_iterable(ends))))
            least = {destinations: min(map(costs.__getitem__, destinations)) for destinations in ends}
            others.sort(key=lambda copy: least[copy.bundle.destinations])
        return young + others

    def drop_order(self, node: Node, copies: list[Copy]) -> list[Copy]:
        return self.send_order(node, copies)[::-1]

    def threshold(self, node: Node) -> int:
        """Copies with fewer hops than this get a head start."""
        used_mb = [moved_mb for moved_mb in self._latest_mb[node] if moved_mb]  # as The ONE does
        mean_mb = fmean(used_mb) if used_mb else 0.0
        left_mb = min(mean_mb, self.buffer_mb() - mean_mb)
        threshold = 0
        for copy in sorted(self.copies(node), key=_hops):
            if left_mb <= 1e-9:
                break
            left_mb -= copy.bundle.size_mb
            threshold = _hops(copy) + 1
        return threshold

    def on_contact(self, one: Node, other: Node) -> None:
        self.tables.meet(one, other)
        super().on_contact(one, other)

    def on_contact_end(self, one: Node, other: Node) -> None:
        self._latest_mb[one].append(self._moved_mb.pop((one, other), 0.0))
        self._latest_mb[other].append(self._moved_mb.pop((other, one), 0.0))

    def on_transfer(self, transfer: Transfer) -> None:
        sender, receiver, bundle = transfer.sender, transfer.receiver, transfer.copy.bundle
        if transfer.completed:
            self._sent[sender][receiver] = self._sent[sender].get(receiver, 0) | (1 << bundle.number)
        if transfer.completed and self.in_contact(sender, receiver):
            for pair in (sender, receiver), (receiver, sender):
                self._moved_mb[pair] = self._moved_mb.get(pair, 0.0) + bundle.size_mb
        super().on_transfer(transfer)

    def on_gone(self, vehicle: Node) -> None:
        super().on_gone(vehicle)
        self.tables.forget(vehicle)
        self._sent.pop(vehicle, None)
        self._latest_mb.pop(vehicle, None)


def _hops(copy: Copy) -> int:
    return len(copy.path) - 1


def _no_contacts() -> deque[float]:
    return deque(maxlen=CONTACTS_AVERAGED)
