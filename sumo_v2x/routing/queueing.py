"""Measures how long one policy's bundles queue on each link, for its predictions.

A bundle queues from the entry of the vehicle that would have taken it had it been alone, until that of its carrier.
"""

from collections import defaultdict
from itertools import pairwise

import numpy as np

from sumo_v2x.calibration.hop_samples import search_limit_s
from sumo_v2x.delivery.bundles import BundleState
from sumo_v2x.delivery.hops import Hop, Outcome
from sumo_v2x.network.cells import Link
from sumo_v2x.routing.planners.problem import Plan, Planner, per_estimates

WINDOW_S = 600.0
LONG_QUEUE_SHARE = 0.2  # of the predicted transit
OFF_ROUTE_SHARE = 0.05  # of hops


class Queueing:
    def __init__(self) -> None:
        self._lately: dict[tuple[float, Link], list[tuple[BundleState, Hop]]] = defaultdict(list)  # by size and link
        self._hops = self._off_route = 0
        self._unqueued_s = self._queued_s = 0.0

    def watch(self, state: BundleState, hop: Hop, size_mb: float) -> None:
        """The hop has just been given its first plan, which was made for bundles of that size."""
        if hop.planned_rsu:
            self._lately[size_mb, (hop.rsu, hop.planned_rsu)].append((state, hop))
        last = state.hops[-1] if state.hops else None
        if last and last.planned_rsu:
            self._hops += 1
            if last.outcome is Outcome.COURIER and last.courier and last.courier.next_cell != last.planned_rsu:
                self._off_route += 1

    def added_to(self, transit_s: float, plan: Plan, planner: Planner) -> float:
        """A transit that was predicted for a lone bundle, with the queues that its route has had lately."""
        queued_s = sum(_queued_s(planner, self, link) for link in pairwise(plan.route))
        self._unqueued_s += transit_s
        self._queued_s += queued_s
        return transit_s + queued_s

    @property
    def beyond_the_model(self) -> bool:
        """Long queues change faster than they can be measured, and nothing predicts a bundle carried off its route."""
        return self._queued_s > LONG_QUEUE_SHARE * self._unqueued_s or self._off_route > OFF_ROUTE_SHARE * self._hops

    def mean_s(self, link: Link, planner: Planner) -> float:
        """By Little's law: all the queueing within the window, over the hops that began in it."""
        estimates = planner.estimates
        visits, now_s, index = estimates.recent, estimates.time_s, estimates.links.link_index[link]
        since_s = now_s - WINDOW_S
        watched = self._lately[planner.goal.radio.size_mb, link]
        watched[:] = [(state, hop) for state, hop in watched if state.hop is hop or hop.end_s > since_s]
        begun = sum(since_s < hop.start_s <= now_s for _, hop in watched)
        handovers = [
            (hop.start_s, hop.courier.until_s(now_s), hop.discovery_s, _carrier_entered_s(hop, now_s))
            for _, hop in watched
            if hop.courier and hop.courier.next_cell != link[1] and hop.planned_rsu == link[1]
        ]
        if visits is None or not handovers or planner.wired[index]:
            return 0.0
        start_s, left_s, discovery_s, taken_s = np.array(handovers).T
        bound_there = (visits.cell == estimates.links.tail[index]) & (visits.next_cell == estimates.links.head[index])
        entries_s = np.append(visits.entered_s[bound_there], np.inf)
        # The first vehicle to enter after the courier did, and the first after it left.
        candidate_s = entries_s[np.searchsorted(entries_s, start_s, side="right")]
        carrier_s = entries_s[np.searchsorted(entries_s, left_s, side="right")]
        limit_s = search_limit_s(planner.goal.radio, left_s - start_s, planner.free_dwell_s[index])
        finds_candidate = candidate_s - start_s <= np.minimum(discovery_s, limit_s)
        alone_s = np.where(finds_candidate, candidate_s, carrier_s)
        queued_s = np.minimum(taken_s, now_s) - np.maximum(alone_s, since_s)
        return float(np.maximum(queued_s, 0).sum()) / max(begun, 1)


@per_estimates
def _queued_s(planner: Planner, queueing: Queueing, link: Link) -> float:
    return queueing.mean_s(link, planner)


def _carrier_entered_s(hop: Hop, now_s: float) -> float:
    """Now, where the bundle is still waiting."""
    waiting = hop.outcome is Outcome.COURIER and not hop.next_rsu
    return now_s if waiting or hop.carrier is None else hop.carrier.entered_s
