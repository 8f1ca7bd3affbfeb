"""How long a bundle is expected to take from a node that keeps it for now, whatever its destination."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import cache, cached_property

from sumo_v2x.delivery.nodes import Node
from sumo_v2x.delivery.surroundings import Surroundings
from sumo_v2x.model.parameters import Floats
from sumo_v2x.routing.classic.geopps import DRIVING_MPS, ONWARD_MPS
from sumo_v2x.routing.in_range.errands import Errand
from sumo_v2x.routing.in_range.road_traffic import RoadTraffic
from sumo_v2x.routing.in_range.stretches import Stretches
from sumo_v2x.routing.in_range.times_to_rsus import TimesToRsus, build_graph
from sumo_v2x.routing.in_range.value_iteration import Graph
from sumo_v2x.routing.planners.current import Planners
from sumo_v2x.routing.rendezvous import MARGIN, passings

# Surveys of the traffic are the rarer the more vehicles there are, within these bounds.
SURVEYED_PER_S, SHORTEST_PAUSE_S, LONGEST_PAUSE_S = 20.0, 15.0, 90.0
# The times are worked out anew when traffic has been seen for twice as long, within these bounds.
RENEW_SOONEST_S, RENEW_LATEST_S = 10.0, 600.0
LIKELY_LOST = 0.5  # of the cost of a loss. Above it, a vehicle's time counts double
MISSED_S = 60.0  # what it costs that a meeting with a vehicle may fail


class KeepingTimes:
    """Its answers hold until the next `tick`."""

    def __init__(self, surroundings: Surroundings, planners: Planners, by_distance_gbps: Floats) -> None:
        assert surroundings.net is not None
        self._surroundings, self._planners, self._gbps = surroundings, planners, by_distance_gbps
        self._agenda, self._traffic = surroundings.agenda, surroundings.traffic
        self._begin_s = self._renew_s = self._survey_s = self._renewed_s = self._agenda.now_s
        self._road_traffic = RoadTraffic(surroundings.net, self._traffic, self._begin_s)
        self._times_to: Callable[[tuple[str, ...], float], TimesToRsus]  # by RSUs, and a bundle's size
        self._times_s: dict[Errand, dict[Node, float]] = {}
        self._meetings: dict[Errand, tuple[tuple[str, ...], float]] = {}
        self.price = 1.0  # of a second on the air, in seconds

    def tick(self) -> None:
        now_s = self._agenda.now_s
        self._times_s, self._meetings = {}, {}
        if now_s >= self._survey_s and self._surroundings.nodes.rsus:
            pause_s = self._road_traffic.survey(now_s) / SURVEYED_PER_S
            self._survey_s = now_s + min(max(SHORTEST_PAUSE_S, pause_s), LONGEST_PAUSE_S)

    def set_price(self, price: float) -> None:
        """All times must then be worked out anew, so a change that comes soon after another is ignored."""
        if self._agenda.now_s >= self._renewed_s + RENEW_SOONEST_S:
            self.price, self._renew_s = price, self._agenda.now_s

    def time_s(self, node: Node, holder: Node, errand: Errand) -> float:
        """If this node had a bundle that is now the holder's."""
        times_s = self._times_s.get(errand) or self._times_s.setdefault(errand, dict.fromkeys(errand.destinations, 0.0))
        if node not in times_s:
            if errand.destinations[0].is_rsu:
                times_s[node] = self._to_rsus_s(node, tuple(rsu.name for rsu in errand.destinations), errand.size_mb)
            else:
                radio = self._surroundings.radio
                last_hop_s = self.price * errand.size_mb * 8 / 1000 / min(radio.v2v_gbps, radio.v2i_gbps)
                times_s[node] = self._to_vehicle_s(node, holder, errand) + last_hop_s + MISSED_S
        return times_s[node]

    def _to_vehicle_s(self, node: Node, holder: Node, errand: Errand) -> float:
        # The first holder to ask decides for all, or two could pass a bundle back and forth, each for its own RSU.
        if errand not in self._meetings:
            self._meetings[errand] = self._meeting(holder, errand)
        rsus, passes_s = self._meetings[errand]
        if rsus:
            return passes_s + self._to_rsus_s(node, rsus, errand.size_mb)
        ahead_m, away_m = node.closest_approach(errand.destinations[0].position)
        return ahead_m / DRIVING_MPS + away_m / ONWARD_MPS if away_m >= 0 else math.inf  # NaN if one is on no road

    def _meeting(self, holder: Node, errand: Errand) -> tuple[tuple[str, ...], float]:
        """The RSUs to aim for, and the time until the vehicle has passed. With none in time, the bundle chases it."""
        ahead = list(passings(errand.destinations[0], self._traffic, self._planners.estimates))
        if ahead and errand.from_any_rsu:
            return self._surroundings.cells.names, ahead[0][1]
        for rsu, passes_s in ahead:
            if MARGIN * self._to_rsus_s(holder, (rsu,), errand.size_mb) <= passes_s:
                return (rsu,), passes_s
        return (), 0.0

    def _to_rsus_s(self, node: Node, rsus: tuple[str, ...], size_mb: float) -> float:
        now_s = self._agenda.now_s
        if now_s >= self._renew_s:
            self._renew()
        times = self._times_to(rsus, size_mb)
        if node.is_rsu:
            return times.from_rsu(node.name)
        journey = None if node.gone else self._traffic.journey(node.name)
        if journey is None:
            return math.inf
        time_s = times.from_vehicle(journey, self._road_traffic.stood_s(node.name, journey, now_s))
        # An RSU, which can wait, should not give its bundles to a vehicle that will most likely lose them.
        return time_s + max(0.0, time_s - LIKELY_LOST * self._stretches.lost_s)

    def _renew(self) -> None:
        now_s = self._renewed_s = self._agenda.now_s
        self._renew_s = now_s + min(max(RENEW_SOONEST_S, now_s - self._begin_s), RENEW_LATEST_S)
        self._road_traffic.fade(now_s)
        graph_for = cache(self._graph)
        self._times_to = cache(lambda rsus, size_mb: TimesToRsus(self._stretches, graph_for(size_mb), rsus))

    def _graph(self, size_mb: float) -> Graph:
        wires = self._surroundings.contacts.wires
        backhaul = [(rsu.name, other.name) for rsu, others in wires.items() for other in others]
        radio = replace(self._surroundings.radio, size_mb=size_mb)
        return build_graph(self._stretches, self._road_traffic, radio, backhaul, self.price)

    @cached_property
    def _stretches(self) -> Stretches:
        return Stretches(self._surroundings, self._gbps)
