"""Transfers that take time, on radios that serve one at a time.

A radio takes the transfers that wait for it by their priority, and then partner by partner, in order of request.
"""

import math
from collections import OrderedDict
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from operator import attrgetter

from sumo_v2x.delivery.agenda import Agenda
from sumo_v2x.delivery.bundles import Bundle, Priority, Transfer
from sumo_v2x.delivery.links import LinkModel
from sumo_v2x.delivery.nodes import Node


@dataclass(slots=True)
class _Radio:
    # One line for each priority and partner, so that a busy partner is quickly passed over. The running one is there.
    lines: dict[tuple[Priority, Node], OrderedDict[Transfer, None]] = field(default_factory=dict)
    running: Transfer | None = None
    backlog_s: float = 0.0


class Radios:
    """The radios of all nodes under one router. An RSU has a second one for backhaul."""

    def __init__(
        self, agenda: Agenda, links: LinkModel, on_end: Callable[[Transfer], None], on_idle: Callable[[Node], None]
    ) -> None:
        self._agenda, self._links, self._on_end, self._on_idle = agenda, links, on_end, on_idle
        # Only radios with something to do are kept.
        self._wireless: dict[Node, _Radio] = {}
        self._backhaul: dict[Node, _Radio] = {}

    def nominal_s(self, bundle: Bundle, sender: Node, receiver: Node) -> float:
        """How long a transfer takes at the mean rate."""
        return bundle.size_gbit / self._links.mean_gbps(sender, receiver)

    def backlog_s(self, node: Node) -> float:
        """How long the node's running and waiting transfers take at the mean rates, backhaul aside."""
        radio = self._wireless.get(node)
        return radio.backlog_s if radio else 0.0

    def expected_s(self, bundle: Bundle, sender: Node, receiver: Node) -> float:
        """How long a new transfer would take at the present rate, its wait included. Infinite out of reach."""
        rate_gbps = self._links.rate_gbps(sender, receiver, self._agenda.now_s)
        wait_s = max(self.backlog_s(sender), self.backlog_s(receiver))
        return wait_s + bundle.size_gbit / rate_gbps if rate_gbps > 0 else math.inf

    def request(self, transfer: Transfer) -> None:
        radios = self._radios_for(transfer)
        transfer.copy.outgoing.append(transfer)
        for node, partner in _both_ends(transfer):
            if node not in radios:
                radios[node] = _Radio()
            radios[node].lines.setdefault((transfer.priority, partner), OrderedDict())[transfer] = None
            radios[node].backlog_s += transfer.nominal_s
        self._try_to_start(transfer)

    def cut_off(self, vehicle: Node) -> None:
        """Breaks the transfers of a vehicle that has left its cell."""
        if vehicle not in self._wireless:
            return
        broken = [transfer for line in self._wireless[vehicle].lines.values() for transfer in line]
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

    def _radios_for(self, transfer: Transfer) -> dict[Node, _Radio]:
        return self._backhaul if transfer.over_backhaul else self._wireless

    def _try_to_start(self, transfer: Transfer) -> None:
        radios = self._radios_for(transfer)
        sending, receiving = radios[transfer.sender], radios[transfer.receiver]
        if not (sending.running or receiving.running):
            sending.running = receiving.running = transfer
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
        radios = self._radios_for(transfer)
        transfer.end_s = self._agenda.now_s
        transfer.copy.outgoing.remove(transfer)
        for node, partner in _both_ends(transfer):
            radio = radios[node]
            line = radio.lines[transfer.priority, partner]
            del line[transfer]
            if not line:
                del radio.lines[transfer.priority, partner]
            radio.backlog_s -= transfer.nominal_s
            if radio.running is transfer:
                radio.running = None
            if not radio.lines:
                del radios[node]
                self._on_idle(node)

    def _serve_next(self, ended: Transfer) -> None:
        radios = self._radios_for(ended)
        freed = [radios[node] for node in (ended.sender, ended.receiver) if node in radios]
        waiting = [next(iter(line)) for radio in freed for line in radio.lines.values()]
        for transfer in sorted(waiting, key=attrgetter("priority")):
            self._try_to_start(transfer)


def _both_ends(transfer: Transfer) -> tuple[tuple[Node, Node], tuple[Node, Node]]:
    """Each end with its partner."""
    return (transfer.sender, transfer.receiver), (transfer.receiver, transfer.sender)
