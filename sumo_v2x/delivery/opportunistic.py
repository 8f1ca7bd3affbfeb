"""`opportunistic`: no fixed route. Bundles leave each cell with the vehicle that promises the earliest delivery.

Within a cell any two radios can talk, so nothing is gained by moving early. A holder waits until a vehicle has just
time to take its whole queue, and only then weighs it against those that stay and those yet to come. That needs the
least guessing about exit times, and the fewest transfers.
"""

import math
from collections import OrderedDict, defaultdict
from dataclasses import dataclass, field
from functools import partial
from itertools import islice
from typing import NamedTuple

from sumo_v2x.delivery.flight import Flight, Holder, Role, Stay
from sumo_v2x.delivery.forwarder import PROMPT_S, RETRY_S, Forwarder, Waiters
from sumo_v2x.delivery.radios import Transfer
from sumo_v2x.delivery.records import Outcome
from sumo_v2x.delivery.world import World
from sumo_v2x.model.parameters import reserve_s
from sumo_v2x.network.cells import CELL_RADIUS_M
from sumo_v2x.routing.anypath import Onward, best_offer_s, cell_values

CRUISE_SHARE = 0.8  # of its top speed, at which a vehicle is expected to cover the rest of its way
LOAD_SHARE = 0.5  # of the time to cross a cell that uploading a vehicle's load may take: another may have to go first
PATIENCE_SHARE = 0.5  # of the time that it takes to send a queue
LONGEST_BATCH_S = 3.0  # after which the holder looks again for the best vehicle


@dataclass(eq=False)
class _Queue:
    """The bundles of one size and destination that one holder has in a cell. The first decides for all."""

    holder: Holder
    cell: str
    flights: Waiters = field(default_factory=OrderedDict)
    due_s: float = math.inf
    astray: bool = False  # its vehicle is not bound their way
    patience_s: float = 0.0  # how long a review can wait

    @property
    def first(self) -> Flight:
        return next(iter(self.flights))


class _Offer(NamedTuple):
    time_s: float  # expected, to the destination
    vehicle: str
    leaving: bool
    takes: int  # how many bundles it has time and room for
    capacity: int  # and how many it could carry if it were empty


class OpportunisticForwarder(Forwarder):
    def __init__(self, name: str, world: World) -> None:
        super().__init__(name, world)
        self._earliest_exit_s: dict[str, float] = {}
        self._had_it: dict[Flight, set[Holder]] = {}  # in this cell; none of them gets it again
        self._queues: dict[str, dict[tuple[Holder, str, float], _Queue]] = defaultdict(dict)  # by cell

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

    def _hear(self, stay: Stay) -> None:
        for queue in self._queues[stay.cell].values():
            if queue.flights and stay.next_cell in self._useful_links(queue):
                self._review_in(queue, queue.patience_s)

    def _idle(self, holder: Holder) -> None:
        for queue in self._queues_of(holder):
            self._review_in(queue, 0.0)

    def _queues_of(self, holder: Holder) -> list[_Queue]:
        cell = holder.name if holder.is_rsu else self.world.last_stay[holder.name].cell
        return [queue for queue in self._queues[cell].values() if queue.holder == holder and queue.flights]

    def _useful_links(self, queue: _Queue) -> dict[str, Onward]:
        flight = queue.first
        value = cell_values(self.world.planner, flight.bundle.destination).get(queue.cell)
        if value is None:
            return {}
        return {name: link for name, link in value.onward.items() if name not in flight.visited} or value.onward

    def _decide(self, flight: Flight) -> None:
        holder, bundle = flight.holder, flight.bundle
        cell = holder.name if holder.is_rsu else self.world.last_stay[holder.name].cell
        rsu, value = Holder(cell, True), cell_values(self.world.planner, bundle.destination).get(cell)
        if holder.is_rsu:
            flight.role = Role.NO_ROUTE if value is None else Role.STORED if flight.hop else Role.WAITING
        if value and value.backhaul_to and (holder.is_rsu or rsu not in self._had_it.get(flight, ())):
            self._send(flight, Holder(value.backhaul_to, True) if holder.is_rsu else rsu)
            return
        key = (holder, bundle.destination, bundle.size_mb)
        if key not in self._queues[cell]:
            self._queues[cell][key] = _Queue(holder, cell)
        self._wait_in(flight, self._queues[cell][key].flights)
        self._review_in(self._queues[cell][key], 0.0)

    def _review_in(self, queue: _Queue, wait_s: float) -> None:
        time_s = self.world.agenda.now_s + wait_s
        if time_s < queue.due_s:
            queue.due_s = time_s
            self.world.agenda.at(time_s, partial(self._wake, queue, time_s))

    def _wake(self, queue: _Queue, time_s: float) -> None:
        if queue.due_s != time_s:
            return
        queue.due_s = math.inf
        if queue.flights and not self.radios.backlog_s(queue.holder):  # a busy radio wakes its queues when it is done
            self._review(queue)
        self._queues[queue.cell] = {key: kept for key, kept in self._queues[queue.cell].items() if kept.flights}

    def _review(self, queue: _Queue) -> None:
        """Sends as many bundles as it can to the vehicle that should have them now, or says when to look again."""
        holder, flight, protocol = queue.holder, queue.first, self.world.goal.protocol
        own = None if holder.is_rsu else self.world.stay(holder.name)
        rsu, had_it, links = Holder(queue.cell, True), self._had_it.get(flight, set()), self._useful_links(queue)
        stays = [
            stay
            for stay in self.world.in_cell(queue.cell)
            if stay.next_cell in links and not stay.parked and (stay.vehicle, False) not in had_it
        ]
        transfer_s = flight.size_gbit / (min(protocol.v2v_gbps, protocol.v2i_gbps) if own else protocol.v2i_gbps)
        lead_s = reserve_s(transfer_s) + transfer_s * (len(queue.flights) - 1)
        spare_s = [self._spare_s(stay, lead_s) for stay in stays if stay is not own]
        own_spare_s = math.inf
        if own:
            queue.astray = own.next_cell not in links
            own_lead_s = max(lead_s, self._upload_reserve_s(flight, queue.cell))
            if queue.astray:  # others may have to upload at the same moment, as when a light turns green
                rivals = {
                    other.holder.name for other in self._queues[queue.cell].values() if other.astray and other.flights
                }
                own_lead_s += sum(self._upload_s(name) for name in sorted(rivals - {holder.name}))
            own_spare_s = 0.0 if own.parked else self._spare_s(own, own_lead_s)
        wake_s = min([own_spare_s, *spare_s])
        # A long queue decides early, so a moment more or less makes little difference.
        queue.patience_s = PATIENCE_SHARE * transfer_s * (len(queue.flights) - 1)
        queue.patience_s = min(queue.patience_s, LONGEST_BATCH_S)
        if wake_s <= PROMPT_S:
            relay = None if rsu in had_it else rsu
            offers = sorted(self._offers(queue, stays, links, lead_s, relay if own else None))
            receiver = self._choose(queue, offers, links, own_spare_s <= PROMPT_S, relay)
            if own and queue.astray and self._is_last_chance(queue, own):
                receiver = rsu
            if receiver and receiver != holder:
                count = len(queue.flights)
                if not receiver.is_rsu:
                    takes = next(offer.takes for offer in offers if offer.vehicle == receiver.name)
                    count = min(takes, max(1, int(LONGEST_BATCH_S / transfer_s)))
                    receiver = self._first_step(flight, receiver, relay if own else None)[1]
                for other in list(islice(queue.flights, count)):
                    if other is flight or receiver.is_rsu or receiver not in self._had_it.get(other, ()):
                        self._send(other, receiver)
                return
            next_s = min([RETRY_S, *(time_s for time_s in spare_s if time_s > PROMPT_S)])
            wake_s = min(max(next_s, queue.patience_s), own_spare_s if own_spare_s > PROMPT_S else math.inf)
        self._review_in(queue, wake_s)

    def _is_last_chance(self, queue: _Queue, own: Stay) -> bool:
        """Whether a vehicle has no time for another batch before it must upload, and the RSU can still take it all."""
        backlog_s = self.radios.backlog_s(Holder(queue.cell, True))
        spare_s = self.world.time_left_s(own) - self._upload_s(own.vehicle) - backlog_s
        return (
            len(queue.flights) > 1
            and backlog_s < LONGEST_BATCH_S
            and spare_s < min(LONGEST_BATCH_S, self._upload_s(own.vehicle) / 2)
        )

    def _spare_s(self, stay: Stay, lead_s: float) -> float:
        """How long it is at least until the vehicle is within `lead_s` of leaving. It is asked only when that is up."""
        now_s = self.world.agenda.now_s
        if self._earliest_exit_s.get(stay.vehicle, -math.inf) - lead_s - now_s <= PROMPT_S:
            self._earliest_exit_s[stay.vehicle] = now_s + self.world.time_left_s(stay)
        return self._earliest_exit_s[stay.vehicle] - lead_s - now_s

    def _offers(
        self, queue: _Queue, stays: list[Stay], links: dict[str, Onward], lead_s: float, relay: Holder | None
    ) -> list[_Offer]:
        flight, now_s, offers = queue.first, self.world.agenda.now_s, []
        own = None if queue.holder.is_rsu else self.world.stay(queue.holder.name)
        own_s = math.inf if own is None or own.parked else self.world.time_left_s(own)
        keep_s = math.inf  # what the holder itself offers, if it is about to leave: nothing worse counts
        for stay in sorted(stays, key=lambda stay: stay is not own):
            link, vehicle = links[stay.next_cell or ""], Holder(stay.vehicle, False)
            if link.beyond_s > keep_s:
                continue
            outlook = self.world.probe.outlook(stay.vehicle, stay.cell, now_s)
            exit_s = outlook.to_exit_m / max(outlook.speed_mps, CRUISE_SHARE * outlook.top_speed_mps)
            if outlook.to_junction_m > 0:  # it may yet be held at the junction, as others have been
                exit_s = max(exit_s, link.dwell_s - (now_s - stay.entered_s))
            if exit_s + link.beyond_s > keep_s:
                continue
            least_s = outlook.to_exit_m / outlook.top_speed_mps
            leaving = least_s - lead_s <= PROMPT_S
            takes, most_s = len(queue.flights), LOAD_SHARE * 2 * CELL_RADIUS_M / outlook.top_speed_mps
            if stay is own:
                keep_s = exit_s + link.beyond_s if leaving else math.inf
            else:
                needs_s = self._first_step(flight, vehicle, relay)[0]
                if needs_s * max(outlook.speed_mps, 1e-9) > outlook.to_exit_m or needs_s > own_s:
                    continue
                takes = self._room(flight, vehicle, most_s)
                if takes <= 0 or (free_s := least_s - self._astray_s(stay)) < 0:
                    continue
                more = (min(free_s, own_s) - needs_s) / self.radios.nominal_s(flight, queue.holder, vehicle)
                takes = min(takes, 1 + max(0, int(more)))
            capacity = max(1, int(most_s * self.world.goal.protocol.v2i_gbps / flight.size_gbit))
            offers.append(_Offer(exit_s + link.beyond_s, stay.vehicle, leaving, takes, capacity))
        return offers

    def _room(self, flight: Flight, vehicle: Holder, most_s: float) -> int:
        """A vehicle takes one bundle, and more only while it could upload them all in the next cell."""
        load_s = self._upload_s(vehicle.name) + self.radios.backlog_s(vehicle)
        return max(load_s == 0, int((most_s - load_s) * self.world.goal.protocol.v2i_gbps / flight.size_gbit))

    def _astray_s(self, stay: Stay) -> float:
        """The time that a vehicle must keep free, if it has bundles that it would carry the wrong way."""
        if stay.vehicle in self.carried:
            for queue in self._queues_of(Holder(stay.vehicle, False)):
                if queue.astray:
                    return self._upload_reserve_s(queue.first, stay.cell)
        return 0.0

    def _first_step(self, flight: Flight, receiver: Holder, relay: Holder | None) -> tuple[float, Holder]:
        """How soon the receiver can have the bundle, and who gets it first: round a corner, the RSU is quicker."""
        direct = self.radios.expected_s(flight, receiver), receiver
        if relay is None or relay == receiver:
            return direct
        return min(
            direct, (self.radios.expected_s(flight, relay) + self.radios.nominal_s(flight, relay, receiver), relay)
        )

    def _choose(
        self, queue: _Queue, offers: list[_Offer], links: dict[str, Onward], must_move: bool, rsu: Holder | None
    ) -> Holder | None:
        """The next holder, or None to wait. `must_move` says that the holder itself is about to leave."""
        own = None if queue.holder.is_rsu else queue.holder.name
        leaving = [offer for offer in offers if offer.leaving or (must_move and offer.vehicle == own)]
        staying = [offer for offer in offers if offer not in leaving]
        # The last bundle of a long queue cannot count on the best vehicle to come, which the others will have filled.
        vehicles = math.ceil(len(queue.flights) / offers[0].capacity) if offers else 1
        coming = [link._replace(rate_per_s=link.rate_per_s / vehicles) for link in links.values()]
        waiting_s = best_offer_s(staying[vehicles - 1].time_s if len(staying) >= vehicles else math.inf, coming)
        if leaving and leaving[0].time_s <= waiting_s:
            return Holder(leaving[0].vehicle, False)
        if not must_move:
            return None
        if staying and (rsu is None or staying[0].time_s <= best_offer_s(math.inf, coming)):
            return Holder(staying[0].vehicle, False)  # it will probably be the one, which saves a transfer
        if rsu is None and all(offer.vehicle != own for offer in offers):
            return Holder(queue.cell, True)  # better back than astray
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
