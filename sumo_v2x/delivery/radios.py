"""Transfers that take time, on radios that serve one at a time.

A radio takes the transfers that wait for it by their priority, and then partner by partner, in order of request.
"""

import math
from collections import OrderedDict
from collections.abc import Callable
from dataclasses import dataclass, field
from enum import IntEnum
from functools import partial
from itertools import permutations
from operator import attrgetter

from sumo_v2x.delivery.agenda import Agenda
from sumo_v2x.delivery.flight import Flight, Holder
from sumo_v2x.delivery.links import Links, MeanLinks

_RadioKey = tuple[Holder, bool]  # an RSU has a second radio for backhaul


class Priority(IntEnum):
    """A vehicle that leaves may take its bundles astray or out of the network, while an RSU can wait for the next."""

    LAST_CHANCE = 0  # an upload by a vehicle that will pass no other RSU
    UPLOAD = 1
    OTHER = 2


@dataclass(slots=True, eq=False)
class Transfer:
    flight: Flight
    sender: Holder
    receiver: Holder
    priority: Priority
    left_gbit: float
    nominal_s: float
    then: Callable[["Transfer", bool], None]  # told whether it completed
    start_s: float | None = None

    @property
    def radios(self) -> tuple[_RadioKey, _RadioKey]:
        wired = self.sender.is_rsu and self.receiver.is_rsu
        return (self.sender, wired), (self.receiver, wired)


@dataclass(slots=True)
class _Radio:
    # One line for each priority and partner, so that a busy partner is quickly passed over. The running one is there.
    lines: dict[tuple[Priority, _RadioKey], OrderedDict[Transfer, None]] = field(default_factory=dict)
    running: Transfer | None = None
    backlog_s: float = 0.0


class Radios:
    def __init__(self, agenda: Agenda, links: Links, nominal: MeanLinks, on_idle: Callable[[Holder], None]) -> None:
        self._agenda, self._links, self._nominal, self._on_idle = agenda, links, nominal, on_idle
        self._radios: dict[_RadioKey, _Radio] = {}
        self.transfers: dict[Flight, Transfer] = {}

    def nominal_s(self, flight: Flight, sender: Holder, receiver: Holder) -> float:
        return flight.size_gbit / self._nominal.rate_gbps(sender, receiver, 0.0)

    def backlog_s(self, holder: Holder) -> float:
        radio = self._radios.get((holder, False))
        return radio.backlog_s if radio else 0.0

    def expected_s(self, flight: Flight, receiver: Holder) -> float:
        """How long a transfer to the receiver would take at the present rate, queue included; inf out of reach."""
        rate_gbps = self._links.rate_gbps(flight.holder, receiver, self._agenda.now_s)
        queue_s = max(self.backlog_s(flight.holder), self.backlog_s(receiver))
        return queue_s + flight.size_gbit / rate_gbps if rate_gbps > 0 else math.inf

    def send(
        self, flight: Flight, receiver: Holder, priority: Priority, then: Callable[[Transfer, bool], None]
    ) -> None:
        nominal_s = self.nominal_s(flight, flight.holder, receiver)
        transfer = self.transfers[flight] = Transfer(
            flight, flight.holder, receiver, priority, flight.size_gbit, nominal_s, then
        )
        for key, other in permutations(transfer.radios):
            radio = self._radios.get(key) or self._radios.setdefault(key, _Radio())
            radio.lines.setdefault((priority, other), OrderedDict())[transfer] = None
            radio.backlog_s += nominal_s
        self._try(transfer)

    def cut_off(self, vehicle: str) -> None:
        """Breaks the transfers of a vehicle that has left its cell."""
        if self._radios and (radio := self._radios.get((Holder(vehicle, False), False))):
            broken = [transfer for line in radio.lines.values() for transfer in line]
            for transfer in broken:
                self._release(transfer)
            for transfer in broken:
                self._serve_next(transfer)
                transfer.then(transfer, False)

    def cancel(self, flight: Flight) -> None:
        if transfer := self.transfers.get(flight):
            self._release(transfer)
            self._serve_next(transfer)

    def _try(self, transfer: Transfer) -> bool:
        one, other = (self._radios[key] for key in transfer.radios)
        if one.running or other.running:
            return False
        one.running = other.running = transfer
        transfer.start_s = self._agenda.now_s
        self._carry_on(transfer)
        return True

    def _carry_on(self, transfer: Transfer) -> None:
        if self.transfers.get(transfer.flight) is not transfer:
            return
        now_s, steady_s = self._agenda.now_s, self._links.steady_s
        rate_gbps = self._links.rate_gbps(transfer.sender, transfer.receiver, now_s)
        if rate_gbps <= 0:
            self._agenda.at(now_s, partial(self._end, transfer, False))
        elif transfer.left_gbit <= rate_gbps * steady_s:
            self._agenda.at(now_s + transfer.left_gbit / rate_gbps, partial(self._end, transfer, True))
        else:
            transfer.left_gbit -= rate_gbps * steady_s
            self._agenda.at(now_s + steady_s, partial(self._carry_on, transfer))

    def _end(self, transfer: Transfer, completed: bool) -> None:
        if self.transfers.get(transfer.flight) is transfer:
            self.cancel(transfer.flight)
            transfer.then(transfer, completed)

    def _release(self, transfer: Transfer) -> None:
        del self.transfers[transfer.flight]
        if transfer.start_s is not None and transfer.sender.is_rsu != transfer.receiver.is_rsu:
            transfer.flight.rsu_airtime_s += self._agenda.now_s - transfer.start_s
        for key, other in permutations(transfer.radios):
            radio = self._radios[key]
            line = radio.lines[transfer.priority, other]
            del line[transfer]
            if not line:
                del radio.lines[transfer.priority, other]
            radio.backlog_s -= transfer.nominal_s
            if radio.running is transfer:
                radio.running = None
            if not radio.lines:
                del self._radios[key]
                self._on_idle(key[0])

    def _serve_next(self, ended: Transfer) -> None:
        radios = [self._radios[key] for key in ended.radios if key in self._radios]
        waiting = [next(iter(line)) for radio in radios for line in radio.lines.values()]
        for transfer in sorted(waiting, key=attrgetter("priority")):
            self._try(transfer)
