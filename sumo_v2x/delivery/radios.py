"""Transfers that take time, on radios that serve one at a time.

A radio takes the transfers that wait for it by their priority, and then partner by partner, in order of request.
Backhaul takes the oldest bundle, or an RSU that is sent more than it can carry would never get to pass any on.
With interference, a transfer also waits while another runs in contact with either of its ends.
"""

import math
from collections import OrderedDict
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from operator import attrgetter

from sumo_v2x.delivery.bundles import Bundle, Priority, Transfer
from sumo_v2x.delivery.nodes import Node
from sumo_v2x.delivery.surroundings import Surroundings


@dataclass(slots=True)
class _Queue:
    # One line for each priority and partner, so that a busy partner is quickly passed over. The running one is there.
    lines: dict[tuple[Priority | None, Node], OrderedDict[Transfer, None]] = field(default_factory=dict)
    backlog_s: float = 0.0


class Radios:
    """The radios of all nodes under one router. An RSU has a second one for backhaul."""

    def __init__(
        self, surroundings: Surroundings, on_end: Callable[[Transfer], None], on_idle: Callable[[Node], None]
    ) -> None:
        self._agenda, self._links, self._contacts = surroundings.agenda, surroundings.links, surroundings.contacts
        self._on_end, self._on_idle = on_end, on_idle
        self.interference = surroundings.interference
        self.on_cleared: Callable[[list[Node]], None] = lambda nodes: None  # they have left a transfer's range
        # Only radios with something to do are kept.
        self.busy: dict[Node, Transfer] = {}
        self._busy_backhaul: dict[Node, Transfer] = {}
        self._wireless: dict[Node, _Queue] = {}
        self._backhaul: dict[Node, _Queue] = {}
        self._contacts.on_end.append(self._contact_ended)

    def is_clear(self, node: Node) -> bool:
        """Whether a node's wireless radio could start a transfer now."""
        if node in self.busy:
            return False
        return not self.interference or self.busy.keys().isdisjoint(self._contacts.around(node).keys())

    def can_start(self, sender: Node, receiver: Node) -> bool:
        if sender.is_rsu and self._links.over_backhaul(sender, receiver):
            return sender not in self._busy_backhaul and receiver not in self._busy_backhaul
        return self.is_clear(sender) and self.is_clear(receiver)

    def clear_around(self, ended: Transfer) -> list[Node]:
        """The radios that a transfer kept silent, and that no other does."""
        ends = ended.sender, ended.receiver
        silenced = dict.fromkeys([*ends, *self._contacts.around(ends[0]), *self._contacts.around(ends[1])])
        return [node for node in silenced if self.is_clear(node)]

    def nominal_s(self, bundle: Bundle, sender: Node, receiver: Node) -> float:
        """How long a transfer takes at the mean rate."""
        return bundle.size_gbit / self._links.mean_gbps(sender, receiver)

    def backlog_s(self, node: Node) -> float:
        """How long the transfers in a node's queue take at the mean rates, backhaul aside."""
        radio = self._wireless.get(node)
        return radio.backlog_s if radio else 0.0

    def backhaul_backlog_s(self, rsu: Node) -> float:
        """How long the transfers in the queue of an RSU's backhaul take."""
        return self._backhaul[rsu].backlog_s if rsu in self._backhaul else 0.0

    def expected_s(self, bundle: Bundle, sender: Node, receiver: Node) -> float:
        """How long a new transfer would take at the present rate, its wait included. Infinite out of reach."""
        rate_gbps = self._links.rate_gbps(sender, receiver, self._agenda.now_s)
        wait_s = max(self.backlog_s(sender), self.backlog_s(receiver))
        return wait_s + bundle.size_gbit / rate_gbps if rate_gbps > 0 else math.inf

    def start(self, transfer: Transfer) -> None:
        """Runs a transfer that can start now."""
        transfer.copy.outgoing.append(transfer)
        self._run(transfer)

    def request(self, transfer: Transfer) -> None:
        """Runs a transfer as soon as it can start."""
        radios = self._radios_for(transfer)
        transfer.copy.outgoing.append(transfer)
        for node, partner in _both_ends(transfer):
            if node not in radios:
                radios[node] = _Queue()
            radios[node].lines.setdefault((transfer.priority, partner), OrderedDict())[transfer] = None
            radios[node].backlog_s += transfer.nominal_s
        self._try_to_start(transfer)

    def cut_off(self, vehicle: Node) -> None:
        """Breaks the transfers of a vehicle that has left its cell or the network."""
        if vehicle in self._wireless or vehicle in self.busy:
            self._break(self._transfers_of(vehicle))

    def _contact_ended(self, one: Node, other: Node) -> None:
        running = self.busy.get(one)
        if (running and running is self.busy.get(other)) or (one in self._wireless and other in self._wireless):
            self._break(
                [transfer for transfer in self._transfers_of(one) if other in (transfer.sender, transfer.receiver)]
            )
        if self.interference and (one in self.busy) != (other in self.busy):
            cleared = [node for node in (one, other) if self.is_clear(node)]
            if cleared:
                self._serve(cleared, self._wireless)
                self.on_cleared(cleared)

    def _transfers_of(self, node: Node) -> list[Transfer]:
        lines = self._wireless[node].lines.values() if node in self._wireless else ()
        transfers = [transfer for line in lines for transfer in line]
        if node in self.busy and self.busy[node].priority is None:
            transfers.append(self.busy[node])
        return transfers

    def _break(self, broken: list[Transfer]) -> None:
        for transfer in broken:
            self._release(transfer)
        for transfer in broken:
            self._serve_next(transfer)
            self._on_end(transfer)

    def end(self, transfer: Transfer, completed: bool) -> None:
        if transfer.end_s is None:
            transfer.completed = completed
            self._release(transfer)
            self._serve_next(transfer)
            self._on_end(transfer)

    def _radios_for(self, transfer: Transfer) -> dict[Node, _Queue]:
        return self._backhaul if transfer.over_backhaul else self._wireless

    def _try_to_start(self, transfer: Transfer) -> None:
        if self.can_start(transfer.sender, transfer.receiver):
            self._run(transfer)

    def _run(self, transfer: Transfer) -> None:
        busy = self._busy_backhaul if transfer.over_backhaul else self.busy
        busy[transfer.sender] = busy[transfer.receiver] = transfer
        transfer.start_s = self._agenda.now_s
        self._transmit(transfer)

    def _transmit(self, transfer: Transfer) -> None:
        """Sends for as long as the present rate holds."""
        if transfer.end_s is not None:
            return
        now_s, steady_s = self._agenda.now_s, self._links.steady_s
        rate_gbps = self._links.rate_gbps(transfer.sender, transfer.receiver, now_s)
        if rate_gbps <= 0:
            self._agenda.at(now_s, partial(self.end, transfer, False))
        elif transfer.left_gbit <= rate_gbps * steady_s:
            self._agenda.at(now_s + transfer.left_gbit / rate_gbps, partial(self.end, transfer, True))
        else:
            transfer.left_gbit -= rate_gbps * steady_s
            self._agenda.at(now_s + steady_s, partial(self._transmit, transfer))

    def _release(self, transfer: Transfer) -> None:
        transfer.end_s = self._agenda.now_s
        transfer.copy.outgoing.remove(transfer)
        if transfer.start_s is not None:
            busy = self._busy_backhaul if transfer.over_backhaul else self.busy
            del busy[transfer.sender], busy[transfer.receiver]
        if transfer.priority is None:
            return
        radios = self._radios_for(transfer)
        for node, partner in _both_ends(transfer):
            radio = radios[node]
            line = radio.lines[transfer.priority, partner]
            del line[transfer]
            if not line:
                del radio.lines[transfer.priority, partner]
            radio.backlog_s -= transfer.nominal_s
            if not radio.lines:
                del radios[node]
                self._on_idle(node)

    def _serve_next(self, ended: Transfer) -> None:
        radios = self._radios_for(ended)
        if not radios:
            return
        if self.interference and not ended.over_backhaul:
            self._serve(self.clear_around(ended)[::-1], radios)  # those who had to keep silent go first
        else:
            self._serve([ended.sender, ended.receiver], radios)

    def _serve(self, freed: list[Node], radios: dict[Node, _Queue]) -> None:
        waiting = [next(iter(line)) for node in freed if node in radios for line in radios[node].lines.values()]
        order = "copy.bundle.number" if radios is self._backhaul else "priority"
        for transfer in sorted(waiting, key=attrgetter(order)):
            self._try_to_start(transfer)


def _both_ends(transfer: Transfer) -> tuple[tuple[Node, Node], tuple[Node, Node]]:
    """Each end with its partner."""
    return (transfer.sender, transfer.receiver), (transfer.receiver, transfer.sender)
