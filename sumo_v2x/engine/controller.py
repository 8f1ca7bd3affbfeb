"""One step of the co-simulation: events → estimates → plans → custody. `run` and `attach` both use it."""

import math
from collections.abc import Iterable, Mapping, Sequence

from sumo_v2x.base.errors import InputError
from sumo_v2x.calibration.estimates import LinkEstimate
from sumo_v2x.calibration.online import OnlineEstimator
from sumo_v2x.calibration.visits import VisitLog
from sumo_v2x.delivery.agenda import Agenda
from sumo_v2x.delivery.bundles import Bundle
from sumo_v2x.delivery.forwarding import Forwarding
from sumo_v2x.delivery.nodes import Node, Nodes, Visit
from sumo_v2x.delivery.surroundings import Surroundings
from sumo_v2x.engine.declarations import Stream
from sumo_v2x.engine.deployment import Deployment
from sumo_v2x.engine.ends import Ends
from sumo_v2x.engine.radio_parts import build_radio
from sumo_v2x.engine.settings import Settings
from sumo_v2x.network.cells import CellGraph, Link
from sumo_v2x.network.roads import RoadNet
from sumo_v2x.network.sight_grid import SightGrid
from sumo_v2x.routing.planners.current import Planners
from sumo_v2x.routing.registry import routers
from sumo_v2x.traffic.events import Entered, Event, Gone, Left, Rerouted, TrafficView

MAX_BUNDLES = 1_000_000  # over all policies


def check_load(settings: Settings, flows: Sequence[Stream], period_s: float) -> int:
    """How many bundles the flows make over all policies, if that is within the limit."""
    bundles = sum(math.ceil(period_s / (flow.interval or settings.interval)) for flow in flows) * len(settings.policy)
    if bundles > MAX_BUNDLES:
        raise InputError(
            f"These settings make {bundles:,} bundles over all policies, and the limit is {MAX_BUNDLES:,}. "
            "Raise --interval or shorten --duration."
        )
    return bundles


class Controller:
    def __init__(
        self,
        settings: Settings,
        cells: CellGraph,
        flows: Sequence[Stream],
        traffic: TrafficView,
        begin_s: float,
        calibration: Mapping[Link, LinkEstimate] | None = None,
        net: RoadNet | None = None,
        sight: SightGrid | None = None,
    ) -> None:
        self.settings, self.cells, self.begin_s, self.now_s = settings, cells, begin_s, begin_s
        self.warm_s = begin_s + settings.warmup_s
        self.end_s = begin_s + (settings.duration or math.inf)
        self.log = VisitLog(cells.names)
        self.estimator = OnlineEstimator(cells, self.log, begin_s, settings.memory, calibration)
        goal = settings.goal()
        self.planners = Planners(cells, goal, self.estimator.current)
        self.agenda = Agenda(begin_s)
        self.nodes = Nodes(cells, self.agenda, traffic, net)
        parts = build_radio(settings.resolved_radio(), self.nodes, sight, self.log, settings.seed)
        self.contacts, self.oracle = parts.contacts, parts.oracle
        self.surroundings = Surroundings(
            self.agenda,
            cells,
            self.nodes,
            goal.radio,
            parts.rates,
            traffic,
            self.contacts,
            net,
            parts.new_medium,
            settings.buffer,
            sight,
        )
        self.routers = list(routers(settings.policy, settings.link, settings.copies).values())
        for router in self.routers:
            router.start(Forwarding(self.surroundings), self.planners, settings.seed)
        # Under `range`, a transfer breaks when its contact ends, and for most routers not at a cell's bound.
        self._bound_by_cells = [router for router in self.routers if router.cells_only or not self.contacts.anywhere]
        self._watching = [router.exchange for router in self.routers if router.exchange and router.watches_motion]
        self._wire()
        self.ends = Ends(self.nodes, self.contacts, settings.seed)
        self.bundles = self.oracle.bundles
        for flow in flows:
            self._schedule(flow, 0)

    @classmethod
    def of(cls, deployment: Deployment, traffic: TrafficView, begin_s: float) -> "Controller":
        settings, cells, flows = deployment.settings, deployment.cells, deployment.flows
        return cls(settings, cells, flows, traffic, begin_s, deployment.calibration, deployment.net, deployment.sight)

    def advance(self, now_s: float, events: Sequence[Event]) -> None:
        """Takes the events of the step that ended at `now_s`."""
        self.now_s = now_s
        self.log.record(events)
        if not self.routers:
            return
        self.contacts.begin_step(now_s, events)
        self._dispatch(events)
        self.contacts.play_until(now_s)
        self.agenda.run_until(now_s)
        self.contacts.end_step()
        self.oracle.end_step()
        for exchange in self._watching:
            exchange.review()
        if self.estimator.update(now_s):
            self.planners.renew(self.estimator.current)
            self._wire()
            for router in self.routers:
                router.on_estimates()

    def send(self, source: str, destination: str, size_mb: float | None, time_s: float) -> int | None:
        """Gives every policy the same new bundle, and returns its number. None if an end is not on the road."""
        if (len(self.bundles) + 1) * len(self.routers) > MAX_BUNDLES:
            raise InputError(f"A run holds at most {MAX_BUNDLES:,} bundles over all policies. Send fewer.")
        ends = self.ends.find(source, destination)
        if ends is None:
            return None
        bundle = Bundle(
            len(self.bundles) + 1, *ends, size_mb or self.settings.size, time_s, self.ends.any_rsu(source, destination)
        )
        if bundle.size_mb > (self.settings.buffer or math.inf):
            raise InputError(f"A bundle of {bundle.size_mb:g} MB does not fit into a buffer. Raise --buffer.")
        self.bundles.append(bundle)
        for router in self.routers:
            router.forwarding.create(bundle, self.settings.ttl)
        return bundle.number

    def _wire(self) -> None:
        """Full backhaul grows with the links that the traffic shows."""
        full = self.cells.full_backhaul
        self.contacts.wire(self.estimator.current.links.pairs if full else sorted(self.cells.backhaul))

    def _schedule(self, flow: Stream, index: int) -> None:
        def emit() -> None:
            self.send(flow.source, flow.destination, flow.size, time_s)
            self._schedule(flow, index + 1)

        time_s = self.warm_s + index * (flow.interval or self.settings.interval)
        # A bundle due at the very end of a step belongs to the next, so none is made at the moment a run stops.
        if time_s < self.end_s:
            self.agenda.at(math.nextafter(time_s, math.inf), emit)

    def _dispatch(self, events: Iterable[Event]) -> None:
        """Tells the routers of each event, after the transfers and timers that were due before it."""
        agenda, nodes, contacts, routers = self.agenda, self.nodes, self.contacts, self.routers
        for event in events:
            time_s = event.time_s
            if contacts.anywhere:
                contacts.play_until(time_s)
            if agenda.next_s <= time_s:
                agenda.run_until(time_s)
            agenda.now_s = time_s
            if type(event) is Entered:
                entry = nodes.enter(event.vehicle, event.cell, event.next_cell, time_s)
                for router in routers:
                    router.on_entry(entry)
                if contacts.on_begin:
                    contacts.note_entry(entry)
                continue
            vehicle = nodes.vehicles.get(event.vehicle)
            if vehicle is None:
                continue
            visit = vehicle.last_visit
            if type(event) is Gone:
                self._remove(vehicle, event.reason)
            elif visit and type(event) is Left:
                nodes.leave(visit, time_s)
                for router in self._bound_by_cells:
                    router.radios.cut_off(vehicle)
                for router in routers:
                    router.on_exit(visit)
            elif visit and visit.left_s is None:
                self._change_within_cell(event, visit)

    def _remove(self, vehicle: Node, reason: str) -> None:
        vehicle.gone = True
        del self.nodes.vehicles[vehicle.name]
        for router in self.routers:
            router.forwarding.remove_vehicle(vehicle, reason)

    def _change_within_cell(self, event: Event, visit: Visit) -> None:
        if not isinstance(event, Rerouted):
            visit.parked_s = visit.parked_s or event.time_s
            for router in self.routers:
                router.on_parking(visit)
        elif event.next_cell != visit.next_cell:
            visit.next_cell = event.next_cell
            for router in self.routers:
                router.on_new_route(visit)
