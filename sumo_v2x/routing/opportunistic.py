"""`opportunistic`: no fixed route. Bundles leave each cell with the vehicle that is expected to deliver earliest.

Within a cell any two radios can talk, so nothing is gained by moving early. A holder waits until a vehicle has just
time to take its whole queue, and only then weighs it against those that stay and those yet to come. That needs the
least guessing about exit times, and the fewest transfers.
"""

import math
from collections import defaultdict
from dataclasses import dataclass, field
from functools import partial
from itertools import islice
from typing import NamedTuple

from sumo_v2x.delivery.bundles import Activity, Bundle, Transfer
from sumo_v2x.delivery.hops import Outcome
from sumo_v2x.delivery.nodes import Node, Visit
from sumo_v2x.model.parameters import reserve_s
from sumo_v2x.routing.custody import DUE_NOW_S, RETRY_S, Custody, CustodyRouter, WaitingLine
from sumo_v2x.routing.planners.anypath import CellValue, Onward, best_offer_s, cell_values
from sumo_v2x.traffic.events import Outlook

CRUISE_SHARE = 0.8  # of its top speed, at which a vehicle is expected to cover the rest of its way
LOAD_SHARE = 0.5  # of the time to cross a cell that uploading a vehicle's load may take: another may have to go first
REVIEW_DELAY_SHARE = 0.5  # of the time that sending a queue takes. A long queue decides early, so a review can wait
LONGEST_BATCH_S = 3.0  # after which the holder looks again for the best vehicle


@dataclass(eq=False)
class _HolderQueue:
    """The bundles of one size and destination that one holder has in a cell. The first decides for all."""

    holder: Node
    cell: str
    line: WaitingLine = field(default_factory=WaitingLine)
    review_s: float = math.inf
    review_delay_s: float = 0.0
    wrong_way: bool = False  # its vehicle is not bound their way

    @property
    def first(self) -> Custody:
        return next(iter(self.line))


class _Offer(NamedTuple):
    time_s: float  # expected, to the destination
    name: str  # breaks ties
    vehicle: Node
    leaving: bool
    takes: int  # how many bundles it has time and room for
    capacity: int  # and how many it could carry if it were empty


class Opportunistic(CustodyRouter):
    name = "opportunistic"

    def __init__(self) -> None:
        super().__init__()
        self._queues: dict[str, dict[tuple[Node, str, float], _HolderQueue]] = defaultdict(dict)  # by cell
        self._past_holders: dict[Bundle, set[Node]] = {}  # in this cell; none of them gets it again
        self._earliest_exit_s: dict[Node, float] = {}

    def on_entry(self, visit: Visit) -> None:
        super().on_entry(visit)
        for queue in self._queues[visit.cell].values():
            if queue.line and visit.next_cell in self._useful_links(queue):
                self._review_in(queue, queue.review_delay_s)

    def on_exit(self, visit: Visit) -> None:
        self._earliest_exit_s.pop(visit.vehicle, None)
        super().on_exit(visit)

    def on_idle(self, node: Node) -> None:
        for queue in self._queues_of(node):
            self._review_in(queue, 0.0)

    def on_estimates(self) -> None:
        for custody in list(self.under_way.values()):
            self.proceed_unless_sending(custody)

    def replan(self, custody: Custody) -> None:
        """There is no plan to make."""

    def transit_s(self, cell: str, target: str) -> float:
        value = cell_values(self.planners.planner, target).get(cell)
        return value.time_s if value else math.inf

    def decide(self, custody: Custody) -> None:
        """Sends the bundle over backhaul where that is best, and otherwise puts it in its holder's queue."""
        holder, state = custody.holder, custody.state
        cell = _cell_of(holder)
        value = self._value(custody, cell)
        if holder.is_rsu and value is None:
            state.activity = Activity.NO_ROUTE
        elif holder.is_rsu:
            state.activity = Activity.STORED if state.hop else Activity.WAITING
        wired_rsu = self._backhaul_from(cell, custody)
        if wired_rsu and (holder.is_rsu or self._may_take(self.rsu(cell), custody)):
            self.hand_over(custody, wired_rsu if holder.is_rsu else self.rsu(cell))
            return
        key = (holder, custody.target, custody.bundle.size_mb)
        if key not in self._queues[cell]:
            self._queues[cell][key] = _HolderQueue(holder, cell)
        self.wait_in(custody, self._queues[cell][key].line)
        self._review_in(self._queues[cell][key], 0.0)

    def _value(self, custody: Custody, cell: str) -> CellValue | None:
        return cell_values(self.planners.planner, custody.target).get(cell)

    def _backhaul_from(self, cell: str, custody: Custody) -> Node | None:
        """The RSU to send the bundle to, if backhaul beats waiting for a vehicle even with its present queue."""
        value = self._value(custody, cell)
        if value is None or value.backhaul_to is None:
            return None
        ends = self.rsu(cell), self.rsu(value.backhaul_to)
        queued_s = max(map(self.radios.backhaul_backlog_s, ends))
        return ends[1] if value.time_s + queued_s <= value.by_vehicle_s else None

    def _useful_links(self, queue: _HolderQueue) -> dict[str, Onward]:
        """By next cell, the links that bring the queue nearer. Those to cells that it has not visited, if any."""
        value = self._value(queue.first, queue.cell)
        if value is None:
            return self._links_driven_to_target(queue)
        unvisited = {cell: link for cell, link in value.onward.items() if cell not in queue.first.visited}
        return unvisited or value.onward

    def _links_driven_to_target(self, queue: _HolderQueue) -> dict[str, Onward]:
        """Where the estimates know no route: the next links of the vehicles that drive to the target themselves."""
        links = {}
        for visit in self.surroundings.nodes.in_cell(queue.cell):
            drive_s = self.drive_s(visit, queue.first.target)
            if visit.next_cell and drive_s is not None:
                links[visit.next_cell] = Onward(rate_per_s=0.0, dwell_s=0.0, beyond_s=drive_s)
        return links

    def _may_take(self, node: Node, custody: Custody) -> bool:
        return node not in self._past_holders.get(custody.bundle, ())

    def _queues_of(self, node: Node) -> list[_HolderQueue]:
        return [queue for queue in self._queues[_cell_of(node)].values() if queue.holder is node and queue.line]

    def _review_in(self, queue: _HolderQueue, wait_s: float) -> None:
        time_s = self.now_s + wait_s
        if time_s < queue.review_s:
            queue.review_s = time_s
            self.at(time_s, partial(self._wake, queue, time_s))

    def _wake(self, queue: _HolderQueue, time_s: float) -> None:
        if queue.review_s != time_s:
            return
        queue.review_s = math.inf
        if queue.line and queue.holder.is_rsu and self._backhaul_from(queue.cell, queue.first):  # its queue has cleared
            self.proceed(queue.first)
        if queue.line and not self.radios.backlog_s(queue.holder):  # a busy radio wakes its queues when it is done
            self._review(queue)
        self._queues[queue.cell] = {key: kept for key, kept in self._queues[queue.cell].items() if kept.line}

    def _review(self, queue: _HolderQueue) -> None:
        """Sends as many bundles as it can to the node that should have them now, or says when to look again."""
        own, links = queue.holder.visit, self._useful_links(queue)
        past_holders = self._past_holders.get(queue.first.bundle, ())
        visits = [
            visit
            for visit in self.surroundings.nodes.in_cell(queue.cell)
            if visit.next_cell in links and not visit.parked and visit.vehicle not in past_holders
        ]
        transfer_s = self._transfer_s(queue)
        lead_s = reserve_s(transfer_s) + transfer_s * (len(queue.line) - 1)
        queue.review_delay_s = min(REVIEW_DELAY_SHARE * transfer_s * (len(queue.line) - 1), LONGEST_BATCH_S)
        queue.wrong_way = own is not None and own.next_cell not in links
        spare_s = [self._spare_s(visit, lead_s) for visit in visits if visit is not own]
        own_spare_s = self._own_spare_s(queue, own, lead_s) if own else math.inf
        is_full = own is None and not self.has_room(queue.holder, queue.first.bundle)  # one more would push one out
        wait_s = 0.0 if is_full else min([own_spare_s, *spare_s])
        if wait_s <= DUE_NOW_S:
            offers = sorted(self._offers(queue, visits, links, lead_s))
            receiver = self._choose(queue, offers, links, must_move=own_spare_s <= DUE_NOW_S)
            if receiver is None and is_full and offers:
                receiver = offers[0].vehicle
            if receiver and receiver is not queue.holder:
                self._send_batch(queue, receiver, offers)
                return
            next_due_s = min((time_s for time_s in spare_s if time_s > DUE_NOW_S), default=math.inf)
            wait_s = max(min(next_due_s, RETRY_S), queue.review_delay_s)
            if own_spare_s > DUE_NOW_S:
                wait_s = min(wait_s, own_spare_s)
        self._review_in(queue, wait_s)

    def _transfer_s(self, queue: _HolderQueue) -> float:
        radio = self.surroundings.radio
        slowest_gbps = radio.v2i_gbps if queue.holder.is_rsu else min(radio.v2v_gbps, radio.v2i_gbps)
        return queue.first.bundle.size_gbit / slowest_gbps

    def _spare_s(self, visit: Visit, lead_s: float) -> float:
        """How long it is at least until the vehicle is within `lead_s` of leaving. It is asked only when that is up."""
        now_s = self.now_s
        if self._earliest_exit_s.get(visit.vehicle, -math.inf) - lead_s - now_s <= DUE_NOW_S:
            self._earliest_exit_s[visit.vehicle] = now_s + self.surroundings.time_left_s(visit)
        return self._earliest_exit_s[visit.vehicle] - lead_s - now_s

    def _own_spare_s(self, queue: _HolderQueue, own: Visit, lead_s: float) -> float:
        """How long a vehicle can wait before it must pass its queue on."""
        if own.parked:
            return 0.0
        lead_s = max(lead_s, self.upload_reserve_s(own))
        if queue.wrong_way:  # others may have to upload at the same moment, as when a light turns green
            rivals = {other.holder for other in self._queues[queue.cell].values() if other.wrong_way and other.line}
            in_order = sorted(rivals - {own.vehicle}, key=lambda vehicle: vehicle.name)
            lead_s += sum(map(self.upload_s, in_order))
        return self._spare_s(own, lead_s)

    def _offers(
        self, queue: _HolderQueue, visits: list[Visit], links: dict[str, Onward], lead_s: float
    ) -> list[_Offer]:
        own, offers = queue.holder.visit, []
        own_s = math.inf if own is None or own.parked else self.surroundings.time_left_s(own)
        to_beat_s = math.inf  # what the holder itself offers, if it is about to leave
        own_first = sorted(visits, key=lambda visit: visit is not own)
        for visit in own_first:
            link = links[visit.next_cell or ""]
            if link.beyond_s > to_beat_s:
                continue
            outlook = self.surroundings.traffic.outlook(visit.vehicle.name, visit.cell, self.now_s)
            time_s = self._expected_exit_s(visit, outlook, link) + link.beyond_s
            if time_s > to_beat_s:
                continue
            leaving = outlook.to_exit_m / outlook.top_speed_mps - lead_s <= DUE_NOW_S
            if visit is own and leaving:
                to_beat_s = time_s
            takes = len(queue.line) if visit is own else self._takes(queue, visit, outlook, own_s)
            if takes > 0:
                capacity = max(1, self._room(queue.first.bundle, outlook, load_s=0.0))
                offers.append(_Offer(time_s, visit.vehicle.name, visit.vehicle, leaving, takes, capacity))
        return offers

    def _expected_exit_s(self, visit: Visit, outlook: Outlook, link: Onward) -> float:
        exit_s = outlook.to_exit_m / max(outlook.speed_mps, CRUISE_SHARE * outlook.top_speed_mps)
        if outlook.to_junction_m > 0:  # it may yet be held at the junction, as others have been
            return max(exit_s, link.dwell_s - (self.now_s - visit.entered_s))
        return exit_s

    def _takes(self, queue: _HolderQueue, visit: Visit, outlook: Outlook, own_s: float) -> int:
        """How many bundles a vehicle has time and room for, from a holder that stays for `own_s` at least."""
        bundle, vehicle = queue.first.bundle, visit.vehicle
        first_s, _ = self._first_step(queue, vehicle)
        if first_s * max(outlook.speed_mps, 1e-9) > outlook.to_exit_m or first_s > own_s:
            return 0
        free_s = outlook.to_exit_m / outlook.top_speed_mps
        if self.copies(vehicle) and any(other.wrong_way for other in self._queues_of(vehicle)):
            free_s -= self.upload_reserve_s(visit)
        if free_s < 0:
            return 0
        after_first_s = max(0.0, min(free_s, own_s) - first_s)
        has_time_for = 1 + int(after_first_s / self.radios.nominal_s(bundle, queue.holder, vehicle))
        load_s = self.upload_s(vehicle) + self.radios.backlog_s(vehicle)
        return min(self._room(bundle, outlook, load_s), has_time_for, self.forwarding.room(vehicle, bundle))

    def _room(self, bundle: Bundle, outlook: Outlook, load_s: float) -> int:
        """A vehicle takes one bundle, and more only while it could upload them all in the next cell."""
        most_s = LOAD_SHARE * 2 * self.surroundings.cells.radius_m / outlook.top_speed_mps
        room = int((most_s - load_s) * self.surroundings.radio.v2i_gbps / bundle.size_gbit)
        return room if load_s else max(1, room)

    def _first_step(self, queue: _HolderQueue, vehicle: Node) -> tuple[float, Node]:
        """How soon the vehicle can have a bundle, and who gets it first: round a corner, the RSU is quicker."""
        bundle, holder, rsu = queue.first.bundle, queue.holder, self.rsu(queue.cell)
        direct_s = self.radios.expected_s(bundle, holder, vehicle)
        if not holder.is_rsu and self._may_take(rsu, queue.first):
            relayed_s = self.radios.expected_s(bundle, holder, rsu) + self.radios.nominal_s(bundle, rsu, vehicle)
            if relayed_s < direct_s:
                return relayed_s, rsu
        return direct_s, vehicle

    def _choose(
        self, queue: _HolderQueue, offers: list[_Offer], links: dict[str, Onward], must_move: bool
    ) -> Node | None:
        """The next holder, or None to wait. `must_move` says that the holder itself is about to leave."""
        rsu = self.rsu(queue.cell)
        if queue.wrong_way and self._is_last_chance(queue):
            return rsu
        leaving = [offer for offer in offers if offer.leaving or (must_move and offer.vehicle is queue.holder)]
        staying = [offer for offer in offers if offer not in leaving]
        # The last bundle of a long queue cannot count on the best vehicle to come, which the others will have filled.
        vehicles = math.ceil(len(queue.line) / offers[0].capacity) if offers else 1
        coming = [link._replace(rate_per_s=link.rate_per_s / vehicles) for link in links.values()]
        last_needed_s = staying[vehicles - 1].time_s if len(staying) >= vehicles else math.inf
        waiting_s = best_offer_s(last_needed_s, coming)
        if leaving and leaving[0].time_s <= waiting_s:
            return leaving[0].vehicle
        if not must_move:
            return None
        rsu_may_take = self._may_take(rsu, queue.first)
        if staying and (not rsu_may_take or staying[0].time_s <= best_offer_s(math.inf, coming)):
            return staying[0].vehicle  # it will probably be the one, which saves a transfer
        if rsu_may_take:
            return rsu
        # The RSU has had these bundles before. Giving them back is still better than driving them the wrong way.
        bound_our_way = any(offer.vehicle is queue.holder for offer in offers)
        return None if bound_our_way else rsu

    def _is_last_chance(self, queue: _HolderQueue) -> bool:
        """Whether a vehicle has no time for another batch before it must upload, and the RSU can still take it all."""
        own, backlog_s = queue.holder.visit, self.radios.backlog_s(self.rsu(queue.cell))
        if own is None or len(queue.line) == 1 or backlog_s >= LONGEST_BATCH_S:
            return False
        upload_s = self.upload_s(own.vehicle)
        spare_s = self.surroundings.time_left_s(own) - upload_s - backlog_s
        return spare_s < min(LONGEST_BATCH_S, upload_s / 2)

    def _send_batch(self, queue: _HolderQueue, receiver: Node, offers: list[_Offer]) -> None:
        count = len(queue.line)
        if not receiver.is_rsu:
            takes = next(offer.takes for offer in offers if offer.vehicle is receiver)
            count = min(takes, max(1, int(LONGEST_BATCH_S / self._transfer_s(queue))))
            _, receiver = self._first_step(queue, receiver)
        for custody in list(islice(queue.line, count)):
            if receiver.is_rsu or self._may_take(receiver, custody):
                self.hand_over(custody, receiver)

    def record_transfer(self, custody: Custody, transfer: Transfer) -> None:
        sender, visit = transfer.sender, transfer.receiver.visit
        assert transfer.start_s is not None
        picked_up = custody.state.hop is None
        if picked_up:
            self.begin_hop(custody, sender.name, transfer.start_s, visit)
        hop = custody.state.hop
        assert hop is not None
        self._past_holders.setdefault(custody.bundle, set()).add(sender)
        if hop.courier and sender is hop.courier.vehicle:
            hop.discovery_s = hop.found_s = transfer.start_s - hop.start_s
        if visit and not picked_up:
            stored = sender.is_rsu or hop.outcome is Outcome.RSU
            hop.carrier, hop.outcome = visit, Outcome.RSU if stored else Outcome.CANDIDATE
        elif transfer.over_backhaul:
            hop.carrier, hop.outcome = None, Outcome.BACKHAUL
            if picked_up:
                hop.stored_s = self.now_s - hop.start_s
            self.begin_hop(custody, transfer.receiver.name, self.now_s, None)

    def begin_hop(self, custody: Custody, cell: str, time_s: float, courier: Visit | None) -> None:
        self._past_holders.pop(custody.bundle, None)
        super().begin_hop(custody, cell, time_s, courier)

    def forget(self, custody: Custody) -> None:
        self._past_holders.pop(custody.bundle, None)
        super().forget(custody)


def _cell_of(node: Node) -> str:
    """An RSU's own cell, or the one that a vehicle was last in."""
    return node.last_visit.cell if node.last_visit else node.name
