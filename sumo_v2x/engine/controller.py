"""One step of the co-simulation: events → estimates → plans → custody. `run` and `attach` both use it."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence

from sumo_v2x.base.errors import InputError
from sumo_v2x.calibration.estimates import LinkEstimate
from sumo_v2x.calibration.online import OnlineEstimator
from sumo_v2x.calibration.visits import VisitLog
from sumo_v2x.delivery.agenda import Agenda
from sumo_v2x.delivery.bundles import Bundle
from sumo_v2x.delivery.forwarding import Forwarding
from sumo_v2x.delivery.fragments import WholeBundle, fragment_count, fragment_sizes_mb
from sumo_v2x.delivery.nodes import Node, Nodes, Visit
from sumo_v2x.delivery.surroundings import Surroundings
from sumo_v2x.engine.contact_log import ContactLog
from sumo_v2x.engine.declarations import Stream
from sumo_v2x.engine.deployment import Deployment
from sumo_v2x.engine.ends import Ends
from sumo_v2x.engine.oversize import Oversize
from sumo_v2x.engine.radio_parts import build_radio
from sumo_v2x.engine.settings import Settings
from sumo_v2x.engine.workload import MAX_BUNDLES, Due, Workload
from sumo_v2x.network.cells import CellGraph, Link
from sumo_v2x.network.roads import Point, RoadNet
from sumo_v2x.network.sight_grid import SightGrid
from sumo_v2x.routing.planners.current import Planners
from sumo_v2x.routing.registry import routers
from sumo_v2x.traffic.events import Entered, Event, Gone, Left, Rerouted, TrafficView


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
        self.contact_log = ContactLog(self.contacts, self.warm_s) if settings.contacts and self.routers else None
        forwardings = [router.forwarding for router in self.routers]
        self.oversize = Oversize(forwardings, self.contacts, self.log, settings.resolved_radio())
        self._wire()
        self.ends = Ends(self.nodes, self.contacts, settings.seed)
        self.bundles = self.oracle.bundles  # of one that is cut, the first fragment: it cannot arrive before that does
        self.wholes: list[WholeBundle] = []  # one for each of those
        self._fragments = 0
        self.workload = Workload(settings, flows, begin_s, self.end_s)
        for schedule in self.workload.schedules:
            self._schedule(schedule)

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
        size_mb, fragment_mb, before = size_mb or self.settings.size, self.settings.fragment, self._fragments
        if (before + fragment_count(size_mb, fragment_mb)) * len(self.routers) > MAX_BUNDLES:
            what = "fragments" if fragment_mb else "bundles"
            raise InputError(f"A run holds at most {MAX_BUNDLES:,} {what} over all policies. Send fewer.")
        ends = self.ends.find(source, destination)
        if ends is None:
            return None
        if size_mb > (self.settings.buffer or math.inf):
            raise InputError(f"A bundle of {size_mb:g} MB does not fit into a buffer. Raise --buffer.")
        fragments = [
            Bundle(number, *ends, its_mb, time_s, self.ends.any_rsu(source, destination))
            for number, its_mb in enumerate(fragment_sizes_mb(size_mb, fragment_mb), before + 1)
        ]
        origin = self._origin(ends[0], time_s)
        self._fragments += len(fragments)
        self.bundles.append(fragments[0])
        self.wholes.append(WholeBundle(len(self.bundles), size_mb, origin, slice(before, self._fragments)))
        for router in self.routers:
            for fragment in fragments:
                router.forwarding.create(fragment, self.settings.ttl)
        return len(self.bundles)

    def _origin(self, source: Node, time_s: float) -> Point:
        if source.is_rsu or time_s < self.now_s:
            return source.position
        names, xy = self.nodes.traffic.positions()  # a host sends between steps, and may have changed SUMO by then
        x, y = xy[names.index(source.name)].tolist()
        return x, y

    def _wire(self) -> None:
        """Full backhaul grows with the links that the traffic shows."""
        full = self.cells.full_backhaul
        self.contacts.wire(self.estimator.current.links.pairs if full else sorted(self.cells.backhaul))

    def _schedule(self, schedule: Iterator[Due]) -> None:
        due = next(schedule, None)
        if due is None or due.time_s >= self.end_s:
            return

        def emit() -> None:
            self.send(due.source, due.destination, due.size_mb, due.time_s)
            self._schedule(schedule)

        # A bundle due at the very end of a step belongs to the next, so none is made at the moment a run stops.
        self.agenda.at(math.nextafter(due.time_s, math.inf), emit)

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
                if self.contact_log and not contacts.anywhere:
                    self.contact_log.leave_cell(vehicle)
                for router in self._bound_by_cells:
                    router.radios.cut_off(vehicle)
                for router in routers:
                    router.on_exit(visit)
            elif visit and visit.left_s is None:
                self._change_within_cell(event, visit)

    def _remove(self, vehicle: Node, reason: str) -> None:
        vehicle.gone = True
        del self.nodes.vehicles[vehicle.name]
        if self.contact_log:
            self.contact_log.remove(vehicle)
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
