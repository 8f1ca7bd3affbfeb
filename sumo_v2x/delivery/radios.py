"""The transfers of one router that run or wait for a radio.

A radio takes the transfers that wait for it by their priority, and then partner by partner, in order of request.
Backhaul takes the oldest bundle, or an RSU that is sent more than it can carry would never get to pass any on.
"""

import math
from collections import OrderedDict
from collections.abc import Callable
from dataclasses import dataclass, field
from operator import attrgetter

from sumo_v2x.delivery.access import Medium
from sumo_v2x.delivery.bundles import Bundle, Priority, Transfer
from sumo_v2x.delivery.nodes import Node
from sumo_v2x.delivery.surroundings import Surroundings


@dataclass(slots=True)
class _RadioQueue:
    # One line for each priority and partner, so that a busy partner is quickly passed over. The running one is there.
    lines: dict[tuple[Priority | None, Node], OrderedDict[Transfer, None]] = field(default_factory=dict)
    backlog_s: float = 0.0


class Radios:
    """The radios of all nodes under one router. An RSU has a second one for backhaul."""

    def __init__(
        self, surroundings: Surroundings, on_end: Callable[[Transfer], None], on_idle: Callable[[Node], None]
    ) -> None:
        self._agenda, self._rates, self._contacts = surroundings.agenda, surroundings.rates, surroundings.contacts
        self._on_end, self._on_idle = on_end, on_idle
        self.on_cleared: Callable[[list[Node]], None] = lambda nodes: None  # they have left a transfer's range
        self.air, self._wires = surroundings.new_medium(), Medium(self._contacts, self._rates)
        self.air.end = self._wires.end = self.end
        # Only radios with something to do are kept.
        self._wireless: dict[Node, _RadioQueue] = {}
        self._backhaul: dict[Node, _RadioQueue] = {}
        self._sent_s: dict[Node, float] = {}  # when each last began to send
        self._contacts.on_end.append(self._contact_ended)

    def can_start(self, sender: Node, receiver: Node) -> bool:
        medium = self._wires if sender.is_rsu and self._rates.over_backhaul(sender, receiver) else self.air
        return medium.is_clear(sender) and medium.is_clear(receiver)

    def nominal_s(self, bundle: Bundle, sender: Node, receiver: Node) -> float:
        """How long a transfer takes at the mean rate."""
        return bundle.size_gbit / self._rates.mean_gbps(sender, receiver)

    def backlog_s(self, node: Node) -> float:
        """How long the transfers in a node's queue take at the mean rates, backhaul aside."""
        queue = self._wireless.get(node)
        return queue.backlog_s if queue else 0.0

    def backhaul_backlog_s(self, rsu: Node) -> float:
        """How long the transfers in the queue of an RSU's backhaul take."""
        return self._backhaul[rsu].backlog_s if rsu in self._backhaul else 0.0

    def expected_s(self, bundle: Bundle, sender: Node, receiver: Node) -> float:
        """How long a new transfer would take at the present rate, its wait included. Infinite out of reach."""
        rate_gbps = self._rates.present_gbps(sender, receiver)
        wait_s = max(self.backlog_s(sender), self.backlog_s(receiver))
        return wait_s + bundle.size_gbit / rate_gbps if rate_gbps > 0 else math.inf

    def start(self, transfer: Transfer) -> None:
        """Runs a transfer that can start now."""
        transfer.copy.outgoing.append(transfer)
        self._mark_ends(transfer)
        self._run(transfer)

    def request(self, transfer: Transfer) -> None:
        """Runs a transfer as soon as it can start."""
        queues = self._queues_for(transfer)
        transfer.copy.outgoing.append(transfer)
        self._mark_ends(transfer)
        for node, partner in _both_ends(transfer):
            if node not in queues:
                queues[node] = _RadioQueue()
            queues[node].lines.setdefault((transfer.priority, partner), OrderedDict())[transfer] = None
            queues[node].backlog_s += transfer.nominal_s
        self._try_to_start(transfer)

    def end(self, transfer: Transfer, completed: bool) -> None:
        if transfer.end_s is None:
            transfer.completed = completed
            self._release(transfer)
            self._serve_next(transfer)
            self._on_end(transfer)

    def cut_off(self, vehicle: Node) -> None:
        """Breaks the transfers of a vehicle that has left its cell or the network."""
        if vehicle in self._wireless or vehicle in self.air.busy:
            self._break(self._transfers_of(vehicle))
        self._sent_s.pop(vehicle, None)

    def _mark_ends(self, transfer: Transfer) -> None:
        """So that we hear of their contacts while the transfer lasts."""
        self._contacts.mark(transfer.sender, (transfer, "sender"))
        self._contacts.mark(transfer.receiver, (transfer, "receiver"))

    def _contact_ended(self, one: Node, other: Node) -> None:
        busy = self.air.busy
        if (one in busy and busy[one] is busy.get(other)) or (one in self._wireless and other in self._wireless):
            theirs = [transfer for transfer in self._transfers_of(one) if other in (transfer.sender, transfer.receiver)]
            self._break([transfer for transfer in theirs if self.air.breaks_with_contact or transfer.start_s is None])
        if self.air.silences and (one in busy) != (other in busy):
            cleared = [node for node in (one, other) if self.air.is_clear(node)]
            if cleared:
                self._serve(cleared, self._wireless)
                self.on_cleared(cleared)

    def _transfers_of(self, node: Node) -> list[Transfer]:
        lines = self._wireless[node].lines.values() if node in self._wireless else ()
        transfers = [transfer for line in lines for transfer in line]
        running = self.air.busy.get(node)
        if running and running.priority is None:
            transfers.append(running)
        return transfers

    def _break(self, broken: list[Transfer]) -> None:
        for transfer in broken:
            self._release(transfer)
        for transfer in broken:
            self._serve_next(transfer)
            self._on_end(transfer)

    def _queues_for(self, transfer: Transfer) -> dict[Node, _RadioQueue]:
        return self._backhaul if transfer.over_backhaul else self._wireless

    def _medium_for(self, transfer: Transfer) -> Medium:
        return self._wires if transfer.over_backhaul else self.air

    def _try_to_start(self, transfer: Transfer) -> None:
        if self.can_start(transfer.sender, transfer.receiver):
            self._run(transfer)

    def _run(self, transfer: Transfer) -> None:
        transfer.start_s = self._sent_s[transfer.sender] = self._agenda.now_s
        self._medium_for(transfer).occupy(transfer)

    def _release(self, transfer: Transfer) -> None:
        transfer.end_s = self._agenda.now_s
        transfer.copy.outgoing.remove(transfer)
        self._mark_ends(transfer)
        if transfer.start_s is not None:
            self._medium_for(transfer).release(transfer)
        if transfer.priority is None:
            return
        queues = self._queues_for(transfer)
        for node, partner in _both_ends(transfer):
            queue = queues[node]
            line = queue.lines[transfer.priority, partner]
            del line[transfer]
            if not line:
                del queue.lines[transfer.priority, partner]
            queue.backlog_s -= transfer.nominal_s
            if not queue.lines:
                del queues[node]
                self._on_idle(node)

    def _serve_next(self, ended: Transfer) -> None:
        queues, medium = self._queues_for(ended), self._medium_for(ended)
        if queues:
            self._serve(medium.cleared_by(ended), queues)

    def _serve(self, cleared: list[Node], queues: dict[Node, _RadioQueue]) -> None:
        waiting = [next(iter(line)) for node in cleared if node in queues for line in queues[node].lines.values()]
        if self.air.silences:  # whoever has kept silent longest goes first
            waiting.sort(key=lambda transfer: self._sent_s.get(transfer.sender, -math.inf))
        order = "copy.bundle.number" if queues is self._backhaul else "priority"
        for transfer in sorted(waiting, key=attrgetter(order)):
            self._try_to_start(transfer)


def _both_ends(transfer: Transfer) -> tuple[tuple[Node, Node], tuple[Node, Node]]:
    """Each end with its partner."""
    return (transfer.sender, transfer.receiver), (transfer.receiver, transfer.sender)
