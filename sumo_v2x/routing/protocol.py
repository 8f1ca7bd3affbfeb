"""The paper's protocol: follow a planned route by courier, candidate, RSU or backhaul."""

import math
import random
from collections import defaultdict

from sumo_v2x.base.remarks import Remark
from sumo_v2x.delivery.bundles import Activity, Transfer
from sumo_v2x.delivery.forwarding import Forwarding
from sumo_v2x.delivery.hops import Hop, Outcome
from sumo_v2x.delivery.nodes import Node, Visit
from sumo_v2x.model.parameters import reserve_s
from sumo_v2x.routing.custody import DUE_NOW_S, RETRY_S, Custody, CustodyRouter, WaitingLine
from sumo_v2x.routing.planners.current import Planners
from sumo_v2x.routing.planners.policy import Policy
from sumo_v2x.routing.planners.problem import Planner, per_estimates
from sumo_v2x.routing.route_choice import RouteChoice


@per_estimates
def _quickest_s(planner: Planner, cell: str) -> dict[str, float]:
    """About how long the protocol takes from a cell to each other: a drive and a wait for a vehicle on every link."""
    import networkx as nx

    graph = nx.DiGraph()
    graph.add_node(cell)
    for link, estimate in planner.estimates.table.items():
        if planner.cells.has_backhaul(link):
            graph.add_edge(*link, weight=estimate.dwell_s)
        elif estimate.rate_per_s > 0:
            graph.add_edge(*link, weight=estimate.dwell_s + estimate.gap_s + 1 / estimate.rate_per_s)
    return dict(nx.single_source_dijkstra_path_length(graph, cell))


def _first(line: WaitingLine) -> Custody:
    return next(iter(line))


def _bound_elsewhere(lines: dict[str | None, WaitingLine], visit: Visit) -> list[WaitingLine]:
    """The lines of bundles that wait for another next cell than the vehicle's. The first of each decides for it."""
    if visit.next_cell is None:
        return []
    return [line for next_cell, line in lines.items() if line and next_cell not in (None, visit.next_cell)]


class PaperProtocol(CustodyRouter):
    """One router for all of the paper's policies, which differ only in the routes that they choose."""

    def __init__(self, name: str, policy: Policy) -> None:
        super().__init__()
        self.name, self._policy = name, policy
        # By cell, and by the next cell that a vehicle must be bound for. None takes any vehicle.
        self._stored: dict[str, dict[str | None, WaitingLine]] = defaultdict(lambda: defaultdict(WaitingLine))
        self._searching: dict[str, dict[str | None, WaitingLine]] = defaultdict(lambda: defaultdict(WaitingLine))
        # By cell, and by target.
        self._without_route: dict[str, dict[str, WaitingLine]] = defaultdict(lambda: defaultdict(WaitingLine))
        self._awaiting_exit: dict[Node, WaitingLine] = {}  # by the courier that uploaded them

    def start(self, forwarding: Forwarding, planners: Planners, seed: int) -> None:
        super().start(forwarding, planners, seed)
        self._choice = RouteChoice(self.name, self._policy, forwarding, planners)
        self._random = random.Random(seed)
        self._whole_cell_in_reach = math.isinf(self.contacts.sure_range_m)
        if not self._whole_cell_in_reach:
            self.contacts.on_begin.append(self._on_rsu_contact)

    def caveats(self) -> list[Remark]:
        return self._choice.caveats()

    def replan(self, custody: Custody) -> None:
        self._choice.replan(custody)

    def transit_s(self, cell: str, target: str) -> float:
        return _quickest_s(self.planners.planner, cell).get(target, math.inf)

    def on_entry(self, visit: Visit) -> None:
        super().on_entry(visit)
        # Most vehicles enter a cell in which no bundle waits.
        if any(self._searching[visit.cell].values()):
            self._meet_searchers(visit)
        if any(self._stored[visit.cell].values()) or self._without_route[visit.cell]:
            self._offer_bundles(visit)

    def _meet_searchers(self, visit: Visit) -> None:
        searching = self._searching[visit.cell]
        for custody in searching.get(visit.next_cell, ()):
            if custody.state.hop and visit.entered_s > custody.state.hop.start_s:
                self._beacon(custody, visit)
        for line in _bound_elsewhere(searching, visit):
            while line and self._searcher_switches(_first(line), visit):
                self.proceed(_first(line))

    def _searcher_switches(self, custody: Custody, visit: Visit) -> bool:
        hop = custody.state.hop
        assert hop is not None and hop.carrier is not None
        opens_a_new_way = visit.entered_s > hop.start_s and visit.next_cell != hop.carrier.next_cell
        return opens_a_new_way and self._choice.switch_to(custody, visit)

    def _on_rsu_contact(self, one: Node, other: Node) -> None:
        """With a short range, a vehicle reaches the RSU some time after it has entered the cell."""
        visit = other.visit
        if one.is_rsu and visit and visit.cell == one.name and not visit.parked:
            self._offer_bundles(visit)

    def _offer_bundles(self, visit: Visit) -> None:
        """The RSU gives a vehicle the bundles that wait for one going its way, and those that switch to its way."""
        if not self._whole_cell_in_reach and not self.in_contact(self.rsu(visit.cell), visit.vehicle):
            return
        stored = self._stored[visit.cell]
        for line in (stored.get(visit.next_cell), stored.get(None)):
            while line and self._has_room(_first(line), visit):
                self.hand_over(_first(line), visit.vehicle)
        for line in _bound_elsewhere(stored, visit):
            while line and self._has_room(_first(line), visit) and self._choice.switch_to(_first(line), visit):
                self.hand_over(_first(line), visit.vehicle)
        for target, line in self._without_route[visit.cell].items():
            while line and self._is_only_way(visit, target) and self._has_room(_first(line), visit):
                self.hand_over(_first(line), visit.vehicle)

    def _is_only_way(self, visit: Visit, target: str) -> bool:
        """Whether the vehicle drives to a target to which no policy could have found a route."""
        return self.transit_s(visit.cell, target) == math.inf and self.drive_s(visit, target) is not None

    def on_exit(self, visit: Visit) -> None:
        super().on_exit(visit)
        if visit.vehicle in self._awaiting_exit:
            for custody in list(self._awaiting_exit.pop(visit.vehicle)):
                self.proceed(custody)

    def on_parking(self, visit: Visit) -> None:
        self.on_exit(visit)

    def on_estimates(self) -> None:
        """An RSU plans again for a bundle that had no route, or whose link has lost all its traffic."""
        estimates = self.planners.estimates.table
        for custody in list(self.under_way.values()):
            hop = custody.state.hop
            waits_at_rsu = custody.state.activity in (Activity.NO_ROUTE, Activity.STORED)
            if hop is None or hop.rsu == custody.target or not waits_at_rsu:
                continue
            link = (hop.rsu, hop.planned_rsu or "")
            if hop.planned_rsu and (estimates[link].rate_per_s or self.surroundings.cells.has_backhaul(link)):
                continue
            searched_s = hop.discovery_s
            self.replan(custody)
            hop.discovery_s = searched_s
            self.proceed(custody)

    def decide(self, custody: Custody) -> None:
        hop = custody.state.hop
        if hop is None or hop.outcome is Outcome.BACKHAUL:
            custody.state.activity = Activity.WAITING
            self.wait_in(custody, self._stored[custody.holder.name][None])
        elif custody.holder.is_rsu:
            self._store(custody, hop)
        else:
            self._carry(custody, hop)

    def _store(self, custody: Custody, hop: Hop) -> None:
        """The RSU waits until the courier has left, and then for a vehicle bound for the next cell."""
        custody.state.activity = Activity.STORED
        if hop.carrier and hop.carrier.left_s is None and not hop.carrier.parked:
            self.wait_in(custody, self._awaiting_exit.setdefault(hop.carrier.vehicle, WaitingLine()))
        elif hop.planned_rsu is None:
            custody.state.activity = Activity.NO_ROUTE
            self.wait_in(custody, self._without_route[hop.rsu][custody.target])
        elif self.surroundings.cells.has_backhaul((hop.rsu, hop.planned_rsu)):
            self.hand_over(custody, self.rsu(hop.planned_rsu))
        else:
            self.wait_in(custody, self._stored[hop.rsu][hop.planned_rsu])

    def _carry(self, custody: Custody, hop: Hop) -> None:
        """A vehicle that is bound for the planned cell drives on. Any other searches for one that is."""
        assert hop.carrier is not None
        if hop.planned_rsu is None and self._is_only_way(hop.carrier, custody.target):
            return
        if hop.planned_rsu is None or hop.carrier.parked:
            self.hand_over(custody, self.rsu(hop.rsu))
        elif hop.carrier.next_cell != hop.planned_rsu:
            custody.state.activity = Activity.SEARCHING
            self.wait_in(custody, self._searching[hop.rsu][hop.planned_rsu])
            for visit in self.surroundings.nodes.in_cell(hop.rsu):  # those that entered while the courier was receiving
                if visit.entered_s > hop.start_s and visit.next_cell == hop.planned_rsu:
                    self._beacon(custody, visit)
            self._watch_deadline(custody, hop)

    def _watch_deadline(self, custody: Custody, hop: Hop) -> None:
        """The search ends after t, or as soon as the courier could leave the cell without time to upload."""
        assert hop.carrier is not None
        end_s = hop.start_s + hop.discovery_s
        if self.now_s < end_s:
            needs_s = self.upload_reserve_s(hop.carrier) + self._rival_uploads_s(hop.carrier)
            spare_s = self._time_with_rsu_s(hop.carrier) - needs_s
            if spare_s > DUE_NOW_S:
                self.later(custody, min(end_s, self.now_s + spare_s), self._watch_deadline, hop)
                return
        self.hand_over(custody, self.rsu(hop.rsu))

    def _rival_uploads_s(self, own: Visit) -> float:
        """Couriers that will pass no other RSU lose what they fail to upload, so they leave time for each other."""
        if own.next_cell:
            return 0.0
        others = (visit for visit in self.surroundings.nodes.in_cell(own.cell) if visit is not own)
        return sum(self.upload_s(visit.vehicle) for visit in others if visit.next_cell is None)

    def _time_with_rsu_s(self, visit: Visit) -> float:
        """The least time for which a vehicle can put off an upload: until it leaves the cell, or the RSU's range."""
        time_left_s = self.surroundings.time_left_s(visit)
        if self._whole_cell_in_reach:
            return time_left_s
        outlook = self.surroundings.traffic.outlook(visit.vehicle.name, visit.cell, self.now_s)
        within_m = self.contacts.sure_range_m - math.dist(visit.vehicle.position, self.rsu(visit.cell).position)
        return min(time_left_s, max(outlook.to_junction_m, within_m) / outlook.top_speed_mps)

    def _has_room(self, custody: Custody, visit: Visit) -> bool:
        """A vehicle takes one bundle from an RSU, and more only if it could still upload them all before it leaves."""
        load_s = self.radios.backlog_s(visit.vehicle) + self.upload_s(visit.vehicle)
        if not load_s:
            return True
        own_s = self.radios.nominal_s(custody.bundle, custody.holder, visit.vehicle)
        needs_s = self.radios.backlog_s(custody.holder) + own_s + reserve_s(load_s + own_s)
        return needs_s <= self.surroundings.time_left_s(visit)

    def _beacon(self, custody: Custody, candidate: Visit) -> None:
        """Trials follow each other until both the beacon and the reply are decoded."""
        radio = self.surroundings.radio
        trials = 1
        if radio.trial_success < 1:  # the number of failures is geometric, and drawn by inversion
            trials += math.floor(math.log1p(-self._random.random()) / math.log1p(-radio.trial_success))
        self.later(custody, self.now_s + trials * radio.trial_s, self._found, candidate)

    def _found(self, custody: Custody, candidate: Visit) -> None:
        hop = custody.state.hop
        assert hop is not None and hop.carrier is not None
        if candidate.left_s is not None or candidate.parked or candidate.next_cell != hop.planned_rsu:
            return
        needs_s = self.radios.expected_s(custody.bundle, custody.holder, candidate.vehicle)
        if needs_s <= self.surroundings.time_left_s(hop.carrier):
            hop.found_s = self.now_s - hop.start_s
            self.hand_over(custody, candidate.vehicle)
        else:  # out of reach, or too slow to finish: it may come nearer
            self.later(custody, self.now_s + RETRY_S, self._beacon, candidate)

    def retry(self, custody: Custody) -> None:
        visit = custody.bundle.destination.visit
        destination_is_here = visit is not None and visit.cell == custody.holder.name  # and may stay out of reach
        if custody.holder.is_rsu and not destination_is_here:
            self.proceed(custody)  # at once, so as not to miss the next vehicle
        else:
            super().retry(custody)

    def record_transfer(self, custody: Custody, transfer: Transfer) -> None:
        hop, visit = custody.state.hop, transfer.receiver.visit
        if visit and (hop is None or hop.outcome is Outcome.BACKHAUL):  # a pickup
            if hop:
                hop.carrier = visit
            self.begin_hop(custody, visit.cell, self._pickup_s(transfer, visit), visit)
            return
        assert hop is not None
        if visit:
            hop.carrier = visit
            hop.outcome = Outcome.RSU if transfer.sender.is_rsu else Outcome.CANDIDATE
        elif transfer.over_backhaul:
            hop.carrier, hop.outcome = None, Outcome.BACKHAUL
            if transfer.receiver.name == custody.target:
                self.begin_hop(custody, custody.target, self.now_s, None)

    def _pickup_s(self, transfer: Transfer, visit: Visit) -> float:
        """The courier's entry, unless it came into range only later: the bundle may not even have been made by then."""
        assert transfer.start_s is not None
        return visit.entered_s if self._whole_cell_in_reach else transfer.start_s
