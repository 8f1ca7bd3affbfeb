"""Custody: the mechanics that every way of forwarding shares.

A bundle has one holder. Whenever anything changes for it, `proceed` drops what it was waiting for and `_decide` looks
at its state afresh. Each policy has a forwarder of its own, with its own bundles and radios.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable
from functools import partial

from sumo_v2x.delivery.flight import Bundle, Flight, Holder, Hop, Role, Stay
from sumo_v2x.delivery.links import MeanLinks
from sumo_v2x.delivery.radios import Priority, Radios, Transfer
from sumo_v2x.delivery.records import Status
from sumo_v2x.delivery.world import World
from sumo_v2x.model.parameters import reserve_s

RETRY_S = 0.25  # after a transfer breaks, or while a partner is out of reach
PROMPT_S = 0.05  # a deadline nearer than this is met now

Waiters = dict[Flight, None]  # an ordered set


class Forwarder(ABC):
    def __init__(self, name: str, world: World) -> None:
        self.name, self.world = name, world
        self.radios = Radios(world.agenda, world.links, MeanLinks(world.goal.protocol), self._idle)
        self.flights: list[Flight] = []
        self.under_way: Waiters = {}
        self.delivered: list[Flight] = []
        self.carried: dict[str, Waiters] = {}  # by vehicle
        self._load_gbit: dict[str, float] = {}
        self._exit_watchers: dict[str, Waiters] = {}
        self._waiting_in: dict[Flight, Waiters] = {}

    @abstractmethod
    def _decide(self, flight: Flight) -> None:
        """Sets the bundle's role, and starts a transfer or says what to wait for."""

    @abstractmethod
    def _hear(self, stay: Stay) -> None:
        """A vehicle has entered a cell."""

    @abstractmethod
    def _idle(self, holder: Holder) -> None:
        """Its radio has nothing left to do."""

    @abstractmethod
    def _received(self, transfer: Transfer, stay: Stay | None) -> None:
        """Custody has just moved, to the vehicle of `stay` or to an RSU: keep the hop's books."""

    @abstractmethod
    def _replan(self, flight: Flight) -> None:
        """The hop in progress has just begun, or its carrier has changed course."""

    @abstractmethod
    def estimates_renewed(self) -> None: ...

    def create(self, bundle: Bundle, ttl_s: float | None) -> None:
        flight = Flight(bundle, Holder(bundle.source, True), bundle.created_s)
        self.flights.append(flight)
        self.under_way[flight] = None
        if ttl_s is not None:
            self.world.agenda.at(bundle.created_s + ttl_s, partial(self._finish, flight, Status.EXPIRED, "ttl"))
        self._later(flight, bundle.created_s, self.proceed)  # not now: a host may have changed SUMO since the step

    def entered(self, stay: Stay) -> None:
        if stay.vehicle in self.carried:
            for flight in list(self.carried[stay.vehicle]):
                self._reach(flight, stay.cell, stay.entered_s, stay)
                self.proceed(flight)
        self._hear(stay)

    def left(self, vehicle: str) -> None:
        if self.radios.transfers:
            self.radios.cut_off(vehicle)
        if vehicle in self.carried or vehicle in self._exit_watchers:
            self.stopped(vehicle)

    def stopped(self, vehicle: str) -> None:
        """The vehicle has left its cell, or has parked there."""
        for flight in [*self.carried.get(vehicle, ()), *self._exit_watchers.pop(vehicle, ())]:
            if flight not in self.radios.transfers:
                self.proceed(flight)

    def rerouted(self, stay: Stay) -> None:
        for flight in list(self.carried.get(stay.vehicle, ())):
            if flight.role is Role.CARRIED and flight.hop and flight.hop.planned_rsu != stay.next_cell:
                self._replan(flight)
            if flight not in self.radios.transfers:
                self.proceed(flight)

    def gone(self, vehicle: str, reason: str) -> None:
        for flight in list(self.carried.get(vehicle, ())):
            self._finish(flight, Status.LOST, reason)

    def proceed(self, flight: Flight) -> None:
        self._settle(flight, Role.CARRIED)
        if flight.holder.is_rsu:
            self._decide(flight)
        elif stay := self.world.stay(flight.holder.name):
            if stay.cell == flight.bundle.destination:
                self._send(flight, Holder(stay.cell, True))
            else:
                self._decide(flight)

    def _settle(self, flight: Flight, role: Role) -> None:
        flight.role = role
        flight.turn += 1
        if (waiters := self._waiting_in.pop(flight, None)) is not None:
            del waiters[flight]

    def _wait_in(self, flight: Flight, waiters: Waiters) -> None:
        waiters[flight] = None
        self._waiting_in[flight] = waiters

    def _await_exit(self, flight: Flight, vehicle: str) -> None:
        self._wait_in(flight, self._exit_watchers.setdefault(vehicle, {}))

    def _later(self, flight: Flight, time_s: float, action: Callable[..., None], *arguments: object) -> None:
        """Acts on the bundle at that time, unless its role has changed by then."""
        turn = flight.turn
        self.world.agenda.at(time_s, lambda: action(flight, *arguments) if flight.turn == turn else None)

    def _upload_reserve_s(self, flight: Flight, cell: str) -> float:
        """The time that the vehicle needs to upload all that it carries."""
        return reserve_s(self._upload_s(flight.holder.name)) + self.radios.backlog_s(Holder(cell, True))

    def _upload_s(self, vehicle: str) -> float:
        return self._load_gbit.get(vehicle, 0.0) / self.world.goal.protocol.v2i_gbps

    def _send(self, flight: Flight, receiver: Holder) -> None:
        self._settle(flight, Role.SENDING)
        priority = Priority.OTHER
        if receiver.is_rsu and not flight.holder.is_rsu:
            passes_another = self.world.last_stay[flight.holder.name].next_cell is not None
            priority = Priority.UPLOAD if passes_another else Priority.LAST_CHANCE
        self.radios.send(flight, receiver, priority, self._sent)

    def _sent(self, transfer: Transfer, completed: bool) -> None:
        flight, now_s = transfer.flight, self.world.agenda.now_s
        if not completed:
            self._broken(flight)
            return
        flight.transfers += 1
        if transfer.sender.is_rsu and flight.hop:
            flight.hop.stored_s += now_s - max(flight.held_since_s, flight.hop.start_s)
        self._unload(flight)
        flight.holder, flight.held_since_s = transfer.receiver, now_s
        if not transfer.receiver.is_rsu:
            vehicle = transfer.receiver.name
            self.carried.setdefault(vehicle, {})[flight] = None
            self._load_gbit[vehicle] = self._load_gbit.get(vehicle, 0.0) + flight.size_gbit
        arrived = transfer.receiver == (flight.bundle.destination, True)
        if transfer.sender.is_rsu or not arrived:
            self._received(transfer, None if transfer.receiver.is_rsu else self.world.stay(transfer.receiver.name))
        if arrived:
            self._finish(flight, Status.DELIVERED, None)
        else:
            self.proceed(flight)

    def _broken(self, flight: Flight) -> None:
        """Custody stays with the sender, which tries again shortly."""
        self._settle(flight, Role.STORED if flight.holder.is_rsu else Role.CARRIED)
        self._later(flight, self.world.agenda.now_s + RETRY_S, self.proceed)

    def _reach(self, flight: Flight, cell: str, time_s: float, courier: Stay | None) -> None:
        """Ends the hop in progress, if any, and begins the next."""
        if hop := flight.hop:
            hop.next_rsu, hop.end_s = cell, time_s
            flight.hops.append(hop)
            if hop.rsu != flight.bundle.destination:
                flight.visited |= {hop.rsu}
            flight.visited -= {cell}
        else:
            flight.pickup_s = time_s
        flight.hop = Hop(cell, time_s, courier, courier)
        if cell != flight.bundle.destination:
            self._replan(flight)

    def _unload(self, flight: Flight) -> None:
        vehicle, is_rsu = flight.holder
        if not is_rsu:
            del self.carried[vehicle][flight]
            self._load_gbit[vehicle] -= flight.size_gbit
            if not self.carried[vehicle]:
                del self.carried[vehicle], self._load_gbit[vehicle]

    def _finish(self, flight: Flight, status: Status, reason: str | None) -> None:
        if flight.status is not Status.IN_FLIGHT:
            return
        self._settle(flight, flight.role)
        self.radios.cancel(flight)
        self._unload(flight)
        del self.under_way[flight]
        flight.status, flight.reason, flight.ended_s = status, reason, self.world.agenda.now_s
        flight.hop = flight.plan = None
        flight.visited = frozenset()
        if status is Status.DELIVERED:
            self.delivered.append(flight)
