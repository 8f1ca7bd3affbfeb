"""`opportunistic`: no fixed route. The bundle leaves each cell with the vehicle that promises the earliest delivery.

Within a cell any two radios can talk, so nothing is gained by moving early. The holder waits until a vehicle is about
to leave, and only then weighs it against those that stay and those yet to come. That needs the least guessing about
exit times, and the fewest transfers.
"""

import math
from typing import NamedTuple

from sumo_v2x.delivery.flight import Flight, Holder, Role, Stay
from sumo_v2x.delivery.forwarder import PROMPT_S, RETRY_S, Forwarder
from sumo_v2x.delivery.radios import Transfer
from sumo_v2x.delivery.records import Outcome
from sumo_v2x.delivery.world import World
from sumo_v2x.model.parameters import reserve_s
from sumo_v2x.routing.anypath import Onward, best_offer_s, cell_values

CRUISE_SHARE = 0.8  # of its top speed, at which a vehicle is expected to cover the rest of its way


class _Offer(NamedTuple):
    time_s: float  # expected, to the destination
    vehicle: str
    leaving: bool


class OpportunisticForwarder(Forwarder):
    def __init__(self, name: str, world: World) -> None:
        super().__init__(name, world)
        self._earliest_exit_s: dict[str, float] = {}
        self._had_it: dict[Flight, set[Holder]] = {}  # in this cell; none of them gets it again

    def left(self, vehicle: str) -> None:
        self._earliest_exit_s.pop(vehicle, None)
        super().left(vehicle)

    def estimates_renewed(self) -> None:
        self._had_it = {flight: holders for flight, holders in self._had_it.items() if flight in self.under_way}
        for flight in list(self.under_way):
            if flight not in self.radios.transfers:
                self.proceed(flight)

    def _replan(self, flight: Flight) -> None:
        """There is no plan to make."""

    def _hear(self, flight: Flight, stay: Stay) -> bool:
        if stay.next_cell in self._useful_links(flight, stay.cell):
            self.proceed(flight)
        return True

    def _useful_links(self, flight: Flight, cell: str) -> dict[str, Onward]:
        value = cell_values(self.world.planner, flight.bundle.destination).get(cell)
        if value is None:
            return {}
        return {name: link for name, link in value.onward.items() if name not in flight.visited} or value.onward

    def _decide(self, flight: Flight) -> None:
        own = None if flight.holder.is_rsu else self.world.stay(flight.holder.name)
        cell = own.cell if own else flight.holder.name
        rsu, had_it = Holder(cell, True), self._had_it.get(flight, set())
        value = cell_values(self.world.planner, flight.bundle.destination).get(cell)
        if own is None:
            flight.role = Role.NO_ROUTE if value is None else Role.STORED if flight.hop else Role.WAITING
        if value and value.backhaul_to and (own is None or rsu not in had_it):
            self._send(flight, rsu if own else Holder(value.backhaul_to, True))
            return

        links = self._useful_links(flight, cell)
        stays = [
            stay
            for stay in self.world.in_cell(cell)
            if stay.next_cell in links and not stay.parked and (stay.vehicle, False) not in had_it
        ]
        protocol = self.world.goal.protocol
        transfer_s = flight.size_gbit / (min(protocol.v2v_gbps, protocol.v2i_gbps) if own else protocol.v2i_gbps)
        lead_s = reserve_s(transfer_s) + self.radios.backlog_s(flight.holder)
        own_lead_s = max(lead_s, self._upload_reserve_s(flight, cell)) if own else 0.0
        spare_s = [self._spare_s(stay, lead_s) for stay in stays if stay is not own]
        own_spare_s = math.inf if own is None else 0.0 if own.parked else self._spare_s(own, own_lead_s)
        wake_s = min([own_spare_s, *spare_s])
        if wake_s <= PROMPT_S:
            relay = None if rsu in had_it else rsu
            offers = sorted(self._offers(flight, stays, links, lead_s, relay if own else None))
            receiver = self._choose(flight, offers, links, own_spare_s <= PROMPT_S, relay)
            if receiver and receiver != flight.holder:
                self._send(flight, self._first_step(flight, receiver, relay if own else None)[1])
                return
            wake_s = min([RETRY_S, *(time_s for time_s in (own_spare_s, *spare_s) if time_s > PROMPT_S)])
        self._listen(flight, cell, None)
        if wake_s < math.inf:
            self._later(flight, self.world.agenda.now_s + wake_s, self.proceed)

    def _spare_s(self, stay: Stay, lead_s: float) -> float:
        """How long it is at least until the vehicle is within `lead_s` of leaving. It is asked only when that is up."""
        now_s = self.world.agenda.now_s
        if self._earliest_exit_s.get(stay.vehicle, -math.inf) - lead_s - now_s <= PROMPT_S:
            self._earliest_exit_s[stay.vehicle] = now_s + self.world.time_left_s(stay)
        return self._earliest_exit_s[stay.vehicle] - lead_s - now_s

    def _offers(
        self, flight: Flight, stays: list[Stay], links: dict[str, Onward], lead_s: float, relay: Holder | None
    ) -> list[_Offer]:
        now_s, offers = self.world.agenda.now_s, []
        for stay in stays:
            link, holder = links[stay.next_cell or ""], Holder(stay.vehicle, False)
            outlook = self.world.probe.outlook(stay.vehicle, stay.cell, now_s)
            least_s = outlook.to_exit_m / outlook.top_speed_mps
            needs_s = 0.0 if holder == flight.holder else self._first_step(flight, holder, relay)[0]
            if needs_s * max(outlook.speed_mps, 1e-9) > outlook.to_exit_m:
                continue
            exit_s = outlook.to_exit_m / max(outlook.speed_mps, CRUISE_SHARE * outlook.top_speed_mps)
            if outlook.to_junction_m > 0:  # it may yet be held at the junction, as others have been
                exit_s = max(exit_s, link.dwell_s - (now_s - stay.entered_s))
            offers.append(_Offer(exit_s + link.beyond_s, stay.vehicle, least_s - lead_s <= PROMPT_S))
        return offers

    def _first_step(self, flight: Flight, receiver: Holder, relay: Holder | None) -> tuple[float, Holder]:
        """How soon the receiver can have the bundle, and who gets it first: round a corner, the RSU is quicker."""
        direct = self.radios.expected_s(flight, receiver), receiver
        if relay is None or relay == receiver:
            return direct
        return min(
            direct, (self.radios.expected_s(flight, relay) + self.radios.nominal_s(flight, relay, receiver), relay)
        )

    @staticmethod
    def _choose(
        flight: Flight, offers: list[_Offer], links: dict[str, Onward], must_move: bool, rsu: Holder | None
    ) -> Holder | None:
        """The next holder, or None to wait. `must_move` says that the holder itself is about to leave."""
        own = None if flight.holder.is_rsu else flight.holder.name
        leaving = [offer for offer in offers if offer.leaving or (must_move and offer.vehicle == own)]
        staying = [offer for offer in offers if offer not in leaving]
        waiting_s = best_offer_s(staying[0].time_s if staying else math.inf, links.values())
        if leaving and leaving[0].time_s <= waiting_s:
            return Holder(leaving[0].vehicle, False)
        if not must_move:
            return None
        if staying and (rsu is None or staying[0].time_s <= best_offer_s(math.inf, links.values())):
            return Holder(staying[0].vehicle, False)  # it will probably be the one, which saves a transfer
        if rsu is None and all(offer.vehicle != own for offer in offers):
            return Holder(flight.hop.rsu, True) if flight.hop else None  # better back than astray
        return rsu

    def _received(self, transfer: Transfer, stay: Stay | None) -> None:
        flight, sender = transfer.flight, transfer.sender
        assert transfer.start_s is not None
        picked_up = flight.hop is None
        if picked_up:
            self._reach(flight, sender.name, transfer.start_s, stay)
        hop = flight.hop
        assert hop is not None
        self._had_it.setdefault(flight, set()).add(sender)
        if not sender.is_rsu and hop.courier and sender.name == hop.courier.vehicle:
            hop.discovery_s = hop.found_s = transfer.start_s - hop.start_s
        if stay and not picked_up:
            stored = sender.is_rsu or hop.outcome is Outcome.RSU
            hop.carrier, hop.outcome = stay, Outcome.RSU if stored else Outcome.CANDIDATE
        elif stay is None and sender.is_rsu:
            hop.carrier, hop.outcome = None, Outcome.BACKHAUL
            if picked_up:
                hop.stored_s = self.world.agenda.now_s - hop.start_s
            self._reach(flight, transfer.receiver.name, self.world.agenda.now_s, None)

    def _reach(self, flight: Flight, cell: str, time_s: float, courier: Stay | None) -> None:
        self._had_it.pop(flight, None)
        super()._reach(flight, cell, time_s, courier)
