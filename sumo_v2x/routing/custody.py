"""What the paper's protocol and `opportunistic` share: a bundle has one copy, which goes from cell to cell.

Whenever anything changes for a bundle, `proceed` drops what it was waiting for, and `decide` looks at it afresh.
"""

from abc import ABC, abstractmethod
from collections import OrderedDict
from collections.abc import Callable
from dataclasses import dataclass

from sumo_v2x.delivery.bundles import Activity, Bundle, BundleState, Copy, Status, Transfer
from sumo_v2x.delivery.forwarding import Forwarding
from sumo_v2x.delivery.hops import Hop
from sumo_v2x.delivery.nodes import Node, Visit
from sumo_v2x.model.parameters import reserve_s
from sumo_v2x.routing.planners.current import Planners
from sumo_v2x.routing.planners.problem import Plan
from sumo_v2x.routing.rendezvous import meeting_place, passings
from sumo_v2x.routing.router import Router

RETRY_S = 0.25  # after a transfer breaks, or while a partner is out of reach
DUE_NOW_S = 0.05  # a deadline nearer than this is met now


@dataclass(slots=True, eq=False)
class Custody:
    """The one copy of a bundle, and what the router remembers of it."""

    bundle: Bundle
    state: BundleState
    copy: Copy
    target: str  # the RSU to reach: the destination, one that a destination vehicle will pass, or the first
    visited: frozenset[str] = frozenset()
    plan: Plan | None = None  # the latest, under the paper's protocol
    waiting_in: "WaitingLine | None" = None
    version: int = 0  # counts changes of activity, so that a timer set in an earlier one can tell that it is stale

    @property
    def holder(self) -> Node:
        return self.copy.node

    @property
    def sending(self) -> bool:
        return bool(self.copy.outgoing)


WaitingLine = OrderedDict[Custody, None]  # bundles that wait for the same thing


class CustodyRouter(Router, ABC):
    """Follows each bundle's hops, and uploads it in the destination's cell. Subclasses decide the rest."""

    cells_only = True

    def __init__(self) -> None:
        self.under_way: dict[Bundle, Custody] = {}
        self._for_vehicle: dict[Node, WaitingLine] = {}  # by destination

    @abstractmethod
    def decide(self, custody: Custody) -> None:
        """Sets the bundle's activity, and starts a transfer or says what to wait for."""

    @abstractmethod
    def record_transfer(self, custody: Custody, transfer: Transfer) -> None:
        """The bundle has a new holder: notes that in its hop."""

    @abstractmethod
    def replan(self, custody: Custody) -> None:
        """The hop in progress has just begun, or its carrier has changed course."""

    @abstractmethod
    def transit_s(self, cell: str, target: str) -> float:
        """About how long a bundle takes from one cell to another."""

    def start(self, forwarding: Forwarding, planners: Planners, seed: int) -> None:
        super().start(forwarding, planners, seed)
        forwarding.one_copy = True

    def on_bundle(self, copy: Copy) -> None:
        custody = Custody(copy.bundle, copy.state, copy, copy.bundle.destination.name)
        self.under_way[copy.bundle] = custody
        if not copy.bundle.destination.is_rsu:
            self._for_vehicle.setdefault(copy.bundle.destination, WaitingLine())[custody] = None
        self.later(custody, copy.received_s, self._set_out)  # not now: a host may have changed SUMO since the step

    def on_entry(self, visit: Visit) -> None:
        for copy in list(self.forwarding.copies(visit.vehicle)):
            custody = self.under_way[copy.bundle]
            self.begin_hop(custody, visit.cell, visit.entered_s, visit)
            self.proceed(custody)
        if visit.vehicle in self._for_vehicle:
            self._destination_moved(visit.vehicle)

    def on_exit(self, visit: Visit) -> None:
        for copy in list(self.forwarding.copies(visit.vehicle)):
            self.proceed_unless_sending(self.under_way[copy.bundle])
        if visit.vehicle in self._for_vehicle:
            self._destination_moved(visit.vehicle)

    def on_parking(self, visit: Visit) -> None:
        for custody in self.held_by(visit.vehicle):
            self.proceed_unless_sending(custody)

    def on_new_route(self, visit: Visit) -> None:
        for custody in self.held_by(visit.vehicle):
            hop = custody.state.hop
            leaves_the_plan = hop is not None and hop.rsu != custody.target and hop.planned_rsu != visit.next_cell
            if leaves_the_plan and custody.state.activity is Activity.CARRIED:
                self.replan(custody)
            self.proceed_unless_sending(custody)

    def on_transfer(self, transfer: Transfer) -> None:
        custody = self.under_way.get(transfer.copy.bundle)
        if custody is None:
            return
        if not transfer.completed:
            self.retry(custody)
            return
        state = custody.state
        if transfer.sender.is_rsu and state.hop:
            state.hop.stored_s += self.now_s - max(custody.copy.received_s, state.hop.start_s)
        if state.status is Status.DELIVERED:
            if transfer.over_backhaul:
                self.record_transfer(custody, transfer)
            self.forget(custody)
        else:
            custody.copy = state.copies[transfer.receiver]
            self.record_transfer(custody, transfer)
            self.proceed(custody)

    def on_drop(self, copy: Copy) -> None:
        self.forget(self.under_way[copy.bundle])

    def held_by(self, node: Node) -> list[Custody]:
        return [self.under_way[copy.bundle] for copy in self.copies(node)]

    def proceed(self, custody: Custody) -> None:
        self.set_activity(custody, Activity.CARRIED)
        holder, destination = custody.holder, custody.bundle.destination
        cell = _present_cell(holder)
        if cell is None:
            return
        if not destination.is_rsu and cell == _present_cell(destination) and self.in_contact(holder, destination):
            self.hand_over(custody, destination)
        elif cell != custody.target:
            self.decide(custody)
        elif not holder.is_rsu:
            self.hand_over(custody, self.rsu(cell))
        else:
            custody.state.activity = Activity.STORED
            if cell == _present_cell(destination):  # it has yet to come into range
                self.later(custody, self.now_s + RETRY_S, self.proceed)

    def _set_out(self, custody: Custody) -> None:
        """A vehicle that is the source is the first courier, from the first cell that it is in."""
        visit = custody.holder.visit
        if visit:
            self.begin_hop(custody, visit.cell, self.now_s, visit)
        elif custody.holder.is_rsu:
            self._choose_target(custody, custody.holder.name)
        self.proceed(custody)

    def _choose_target(self, custody: Custody, cell: str) -> None:
        """Chooses the RSU for a destination that is no particular one. If a vehicle will pass none, it is this one."""
        destination, target = custody.bundle.destination, custody.target
        if custody.bundle.to_any_rsu:  # none is reached sooner than this cell's
            target = cell
        elif not destination.is_rsu:
            ahead = passings(destination, self.surroundings.traffic, self.planners.estimates)
            if custody.bundle.from_any_rsu and not custody.state.transfers:  # it can still start where they meet
                target = _present_cell(destination) or next((other for other, _ in ahead), cell)
                custody.copy = self.forwarding.start_at(custody.copy, self.rsu(target))
            else:
                target = meeting_place(ahead, lambda other: self.transit_s(cell, other)) or cell
        if target != custody.target:
            custody.target, custody.visited = target, frozenset()

    def _destination_moved(self, destination: Node) -> None:
        """A destination has entered or left a cell, so its bundles may meet it now, or may need another target."""
        ahead = dict(passings(destination, self.surroundings.traffic, self.planners.estimates))
        for custody in list(self._for_vehicle[destination]):
            cell, old_target = _present_cell(custody.holder), custody.target
            if cell is None or custody.sending:
                continue
            if old_target not in ahead or (custody.bundle.from_any_rsu and not custody.state.transfers):
                self._choose_target(custody, cell)
            hop, has_new_target = custody.state.hop, custody.target != old_target
            if has_new_target and custody.target != cell and hop and hop.rsu == cell:
                self.replan(custody)
            if has_new_target or cell == _present_cell(destination):
                self.proceed(custody)

    def proceed_unless_sending(self, custody: Custody) -> None:
        if not custody.sending:
            self.proceed(custody)

    def retry(self, custody: Custody) -> None:
        """After a broken transfer, the sender tries again shortly."""
        self.set_activity(custody, Activity.STORED if custody.holder.is_rsu else Activity.CARRIED)
        self.later(custody, self.now_s + RETRY_S, self.proceed)

    def hand_over(self, custody: Custody, receiver: Node) -> None:
        self.set_activity(custody, Activity.SENDING)
        self.forwarding.send(custody.copy, receiver)  # out of range it breaks at once, and is tried again

    def set_activity(self, custody: Custody, activity: Activity) -> None:
        """Also ends whatever the bundle was waiting for."""
        custody.state.activity = activity
        custody.version += 1
        if custody.waiting_in is not None:
            del custody.waiting_in[custody]
            custody.waiting_in = None

    def wait_in(self, custody: Custody, line: WaitingLine) -> None:
        line[custody] = None
        custody.waiting_in = line

    def later(self, custody: Custody, time_s: float, action: Callable[..., None], *arguments: object) -> None:
        """Acts on the bundle at that time, unless its activity has changed by then."""
        version = custody.version

        def act() -> None:
            if custody.version == version:
                action(custody, *arguments)

        self.at(time_s, act)

    def drive_s(self, visit: Visit, target: str) -> float | None:
        """How long the vehicle takes to drive through the target's cell. None if it is not going there.

        The estimates lag behind the traffic, so a vehicle's own route may lead where they know of none.
        """
        if visit.parked or visit.next_cell is None:
            return None
        ahead = passings(visit.vehicle, self.surroundings.traffic, self.planners.estimates)
        return next((time_s for cell, time_s in ahead if cell == target), None)

    def upload_s(self, vehicle: Node) -> float:
        """How long the vehicle takes to upload all that it carries."""
        return self.forwarding.load_gbit(vehicle) / self.surroundings.radio.v2i_gbps

    def upload_reserve_s(self, visit: Visit) -> float:
        """How long before leaving its cell the vehicle must begin to upload."""
        return reserve_s(self.upload_s(visit.vehicle)) + self.radios.backlog_s(self.rsu(visit.cell))

    def begin_hop(self, custody: Custody, cell: str, time_s: float, courier: Visit | None) -> None:
        """Ends the hop in progress, if any, and begins the next."""
        state = custody.state
        if state.hop:
            state.hop.next_rsu, state.hop.end_s = cell, time_s
            state.hops.append(state.hop)
            if state.hop.rsu != custody.target:
                custody.visited |= {state.hop.rsu}
            custody.visited -= {cell}
        else:
            state.pickup_s = time_s
        state.hop = Hop(cell, time_s, courier, courier)
        self._choose_target(custody, cell)
        if cell != custody.target:
            self.replan(custody)

    def forget(self, custody: Custody) -> None:
        self.set_activity(custody, custody.state.activity)
        custody.state.hop, custody.state.planned_route = None, ()
        del self.under_way[custody.bundle]
        destination = custody.bundle.destination
        if destination in self._for_vehicle:
            del self._for_vehicle[destination][custody]
            if not self._for_vehicle[destination]:
                del self._for_vehicle[destination]


def _present_cell(node: Node) -> str | None:
    if node.is_rsu:
        return node.name
    visit = node.visit
    return visit.cell if visit else None
