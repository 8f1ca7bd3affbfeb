"""The paper's protocol: follow a planned route by courier, candidate, RSU or backhaul."""

import math
import random
from collections import OrderedDict, defaultdict

from sumo_v2x.delivery.flight import Flight, Holder, Hop, Role, Stay
from sumo_v2x.delivery.forwarder import PROMPT_S, RETRY_S, Forwarder, Waiters
from sumo_v2x.delivery.radios import Transfer
from sumo_v2x.delivery.records import Outcome
from sumo_v2x.delivery.route_choice import RouteChoice
from sumo_v2x.delivery.world import World
from sumo_v2x.model.parameters import reserve_s
from sumo_v2x.routing.policy import Policy


class PlannedForwarder(Forwarder):
    def __init__(self, name: str, world: World, policy: Policy, seed: int) -> None:
        super().__init__(name, world)
        self._choice = RouteChoice(name, world, policy)
        self._random = random.Random(seed)
        # By cell, and by the next cell that a vehicle must be bound for. None takes any vehicle.
        self._stored: dict[tuple[str, str | None], Waiters] = defaultdict(OrderedDict)
        self._searching: dict[tuple[str, str | None], Waiters] = defaultdict(OrderedDict)

    def _replan(self, flight: Flight) -> None:
        self._choice.replan(flight)

    def estimates_renewed(self) -> None:
        """An RSU plans again for a bundle that had no route, or whose link has lost all its traffic."""
        table = self.world.planner.estimates.table
        for flight in list(self.under_way):
            hop = flight.hop
            if hop is None or flight.role not in (Role.NO_ROUTE, Role.STORED):
                continue
            link = (hop.rsu, hop.planned_rsu or "")
            if hop.planned_rsu is None or not (table[link].rate_per_s or self.world.cells.has_backhaul(link)):
                searched_s = hop.discovery_s
                self._replan(flight)
                hop.discovery_s = searched_s
                self.proceed(flight)

    def _decide(self, flight: Flight) -> None:
        hop = flight.hop
        if hop is None or hop.outcome is Outcome.BACKHAUL:
            flight.role = Role.WAITING
            self._wait_in(flight, self._stored[flight.holder.name, None])
        elif flight.holder.is_rsu:
            self._store(flight, hop)
        else:
            self._carry(flight, hop)

    def _store(self, flight: Flight, hop: Hop) -> None:
        flight.role = Role.STORED
        if hop.carrier and hop.carrier.left_s is None and not hop.carrier.parked:
            self._await_exit(flight, hop.carrier.vehicle)
        elif hop.planned_rsu is None:
            flight.role = Role.NO_ROUTE
        elif self.world.cells.has_backhaul((hop.rsu, hop.planned_rsu)):
            self._send(flight, Holder(hop.planned_rsu, True))
        else:
            self._wait_in(flight, self._stored[hop.rsu, hop.planned_rsu])

    def _carry(self, flight: Flight, hop: Hop) -> None:
        assert hop.carrier is not None
        if hop.planned_rsu is None or hop.carrier.parked:
            self._send(flight, Holder(hop.rsu, True))
        elif hop.carrier.next_cell != hop.planned_rsu:
            flight.role = Role.SEARCHING
            self._wait_in(flight, self._searching[hop.rsu, hop.planned_rsu])
            for stay in self.world.in_cell(hop.rsu):  # those that entered while the courier was receiving
                if stay.entered_s > hop.start_s and stay.next_cell == hop.planned_rsu:
                    self._beacon(flight, stay)
            self._watch_deadline(flight, hop)

    def _watch_deadline(self, flight: Flight, hop: Hop) -> None:
        """The search ends after t, or as soon as the courier could leave the cell without time to upload."""
        assert hop.carrier is not None
        now_s, end_s = self.world.agenda.now_s, hop.start_s + hop.discovery_s
        if now_s < end_s:
            spare_s = self.world.time_left_s(hop.carrier) - self._upload_reserve_s(flight, hop.rsu)
            if spare_s > PROMPT_S:
                self._later(flight, min(end_s, now_s + spare_s), self._watch_deadline, hop)
                return
        self._send(flight, Holder(hop.rsu, True))

    def _hear(self, stay: Stay) -> None:
        for flight in self._searching.get((stay.cell, stay.next_cell), ()):
            if flight.hop and stay.entered_s > flight.hop.start_s:
                self._beacon(flight, stay)
        for bound_for in (stay.next_cell, None):
            stored = self._stored.get((stay.cell, bound_for))
            while stored and self._has_room(next(iter(stored)), stay):
                self._send(next(iter(stored)), Holder(stay.vehicle, False))

    def _idle(self, holder: Holder) -> None:
        """The protocol acts on vehicles' entries alone."""

    def _has_room(self, flight: Flight, stay: Stay) -> bool:
        """A vehicle takes one bundle from an RSU, and more only if it could still upload them all before it leaves."""
        vehicle = Holder(stay.vehicle, False)
        if not (load_s := self.radios.backlog_s(vehicle) + self._upload_s(stay.vehicle)):
            return True
        own_s = self.radios.nominal_s(flight, flight.holder, vehicle)
        needs_s = self.radios.backlog_s(flight.holder) + own_s + reserve_s(load_s + own_s)
        return needs_s <= self.world.time_left_s(stay)

    def _beacon(self, flight: Flight, candidate: Stay) -> None:
        """Trials follow each other until both the beacon and the reply are decoded."""
        protocol = self.world.goal.protocol
        trials = 1
        if protocol.trial_success < 1:
            trials += math.floor(math.log1p(-self._random.random()) / math.log1p(-protocol.trial_success))
        self._later(flight, self.world.agenda.now_s + trials * protocol.trial_s, self._found, candidate)

    def _found(self, flight: Flight, candidate: Stay) -> None:
        hop, receiver, now_s = flight.hop, Holder(candidate.vehicle, False), self.world.agenda.now_s
        assert hop is not None and hop.carrier is not None
        if candidate.left_s is not None or candidate.parked or candidate.next_cell != hop.planned_rsu:
            return
        if self.radios.expected_s(flight, receiver) <= self.world.time_left_s(hop.carrier):
            hop.found_s = now_s - hop.start_s
            self._send(flight, receiver)
        else:  # out of reach, or too slow to finish: it may come nearer
            self._later(flight, now_s + RETRY_S, self._beacon, candidate)

    def _broken(self, flight: Flight) -> None:
        if flight.holder.is_rsu:
            self.proceed(flight)  # at once, so as not to miss the next vehicle
        else:
            super()._broken(flight)

    def _received(self, transfer: Transfer, stay: Stay | None) -> None:
        flight, hop = transfer.flight, transfer.flight.hop
        if stay and (hop is None or hop.outcome is Outcome.BACKHAUL):
            if hop:
                hop.carrier = stay
            self._reach(flight, stay.cell, stay.entered_s, stay)
            return
        assert hop is not None
        if stay:
            hop.carrier, hop.outcome = stay, Outcome.RSU if transfer.sender.is_rsu else Outcome.CANDIDATE
        elif transfer.sender.is_rsu:
            hop.carrier, hop.outcome = None, Outcome.BACKHAUL
            if transfer.receiver.name == flight.bundle.destination:
                self._reach(flight, transfer.receiver.name, self.world.agenda.now_s, None)
