"""One step of the co-simulation: events → estimates → plans → custody. `run` and `attach` both use it."""

import math
from collections.abc import Iterable, Mapping, Sequence

from sumo_v2x.calibration.estimates import LinkEstimate
from sumo_v2x.calibration.online import OnlineEstimator
from sumo_v2x.calibration.visits import VisitLog
from sumo_v2x.delivery.flight import Bundle, Stay
from sumo_v2x.delivery.forwarder import Forwarder
from sumo_v2x.delivery.links import GeometricLinks, Links, MeanLinks
from sumo_v2x.delivery.opportunistic import OpportunisticForwarder
from sumo_v2x.delivery.planned import PlannedForwarder
from sumo_v2x.delivery.world import World
from sumo_v2x.deployment import Deployment
from sumo_v2x.errors import InputError
from sumo_v2x.network.cells import CellGraph, Link
from sumo_v2x.network.sight import StreetMap
from sumo_v2x.radio.channel import Channel
from sumo_v2x.routing import registry
from sumo_v2x.routing.policy import Policy
from sumo_v2x.settings import Flow, Settings
from sumo_v2x.traffic.events import Entered, Event, Gone, Left, Probe, Rerouted

MAX_BUNDLES = 1_000_000  # over all policies


def policies(settings: Settings) -> dict[str, Policy | None]:
    """Each policy by its name in the results. `opportunistic` has no planner."""
    found: dict[str, Policy | None] = {}
    for given in settings.policy:
        policy = None if given == registry.OPPORTUNISTIC else registry.planner(given)
        name = registry.name_of(policy) if policy else registry.OPPORTUNISTIC
        if name in found:
            raise InputError(f"Two policies are called {name!r}. Give one of them another `name`.")
        found[name] = policy
    return found


def check_load(settings: Settings, flows: Sequence[Flow], period_s: float) -> int:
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
        flows: Sequence[Flow],
        probe: Probe,
        begin_s: float,
        links: Links | None = None,
        calibration: Mapping[Link, LinkEstimate] | None = None,
    ) -> None:
        self.settings, self.cells, self.begin_s, self.now_s = settings, cells, begin_s, begin_s
        self.warm_s = begin_s + settings.warmup_s
        self.end_s = begin_s + (settings.duration or math.inf)
        self.log = VisitLog(cells.names)
        self.estimator = OnlineEstimator(cells, self.log, begin_s, settings.memory, calibration)
        goal = settings.goal()
        self.world = World(cells, goal, links or MeanLinks(goal.protocol), probe, self.estimator.current)
        self.forwarders: list[Forwarder] = [
            PlannedForwarder(name, self.world, policy, settings.seed)
            if policy
            else OpportunisticForwarder(name, self.world)
            for name, policy in policies(settings).items()
        ]
        self.bundles: list[Bundle] = []
        for flow in flows:
            self._schedule(flow, 0)

    @classmethod
    def of(cls, deployment: Deployment, probe: Probe, begin_s: float) -> "Controller":
        settings, cells, links = deployment.settings, deployment.cells, None
        if settings.link == "geometric":
            channel = Channel(settings.link_budget(), settings.seed)
            # An RSU in the middle of a roundabout stands on open ground, not behind a building.
            squares = [
                ([rsu.position], 2 * max(math.dist(rsu.position, deployment.net.junctions[j]) for j in rsu.junctions))
                for rsu in cells.rsus
            ]
            streets = StreetMap([*deployment.net.streets(), *squares])
            positions = {rsu.name: rsu.position for rsu in cells.rsus}
            links = GeometricLinks(settings.protocol(), channel, streets, positions, probe)
        return cls(settings, cells, deployment.flows, probe, begin_s, links, deployment.calibration)

    def advance(self, now_s: float, events: Sequence[Event]) -> None:
        """Takes the events of the step that ended at `now_s`."""
        self.now_s = now_s
        self.log.record(events)
        if not self.forwarders:
            return
        self._dispatch(events)
        self.world.agenda.run_until(now_s)
        if self.estimator.update(now_s):
            self.world.renew(self.estimator.current)
            for forwarder in self.forwarders:
                forwarder.estimates_renewed()

    def send(self, source: str, destination: str, size_mb: float | None, time_s: float) -> int:
        """Gives every policy the same new bundle, and returns its number."""
        if (len(self.bundles) + 1) * len(self.forwarders) > MAX_BUNDLES:
            raise InputError(f"A run holds at most {MAX_BUNDLES:,} bundles over all policies. Send fewer.")
        bundle = Bundle(len(self.bundles) + 1, source, destination, size_mb or self.settings.size, time_s)
        self.bundles.append(bundle)
        for forwarder in self.forwarders:
            forwarder.create(bundle, self.settings.ttl)
        return bundle.number

    def _schedule(self, flow: Flow, index: int) -> None:
        def emit() -> None:
            self.send(flow.source, flow.destination, flow.size, time_s)
            self._schedule(flow, index + 1)

        time_s = self.warm_s + index * (flow.interval or self.settings.interval)
        # A bundle due at the very end of a step belongs to the next, so none is made at the moment a run stops.
        if time_s < self.end_s:
            self.world.agenda.at(math.nextafter(time_s, math.inf), emit)

    def _dispatch(self, events: Iterable[Event]) -> None:
        agenda, forwarders = self.world.agenda, self.forwarders
        last_stay, occupants = self.world.last_stay, self.world.occupants
        for event in events:
            time_s, vehicle = event[0], event[1]
            if agenda.next_s <= time_s:
                agenda.run_until(time_s)
            agenda.now_s = time_s
            stay = last_stay.get(vehicle)
            if type(event) is Entered:
                entry = Stay(vehicle, event.cell, stay.cell if stay else None, event.next_cell, time_s)
                last_stay[vehicle] = occupants[event.cell][vehicle] = entry
                for forwarder in forwarders:
                    forwarder.entered(entry)
            elif stay is None:
                continue
            elif type(event) is Left:
                stay.left_s = time_s
                del occupants[stay.cell][vehicle]
                for forwarder in forwarders:
                    forwarder.left(vehicle)
            else:
                self._dispatch_rare(event, stay)

    def _dispatch_rare(self, event: Event, stay: Stay) -> None:
        if isinstance(event, Gone):
            del self.world.last_stay[stay.vehicle]
            for forwarder in self.forwarders:
                forwarder.gone(stay.vehicle, event.reason)
        elif stay.left_s is not None:
            return
        elif not isinstance(event, Rerouted):
            stay.parked_s = stay.parked_s or event.time_s
            for forwarder in self.forwarders:
                forwarder.stopped(stay.vehicle)
        elif event.next_cell != stay.next_cell:
            stay.next_cell = event.next_cell
            for forwarder in self.forwarders:
                forwarder.rerouted(stay)
