"""One draw of λ on the paper's 3×3 grid, solved by scoring all twelve routes at every discovery time.

This gives what `plan` gives, many times faster, and whole curves against t besides.
"""

from collections import Counter
from functools import cache, cached_property
from itertools import pairwise
from typing import NamedTuple

import networkx as nx
import numpy as np
import pandas as pd

from sumo_v2x.api.planning import plan
from sumo_v2x.calibration.estimates import Estimates, LinkSet
from sumo_v2x.model.hop import HopCost, paper_hop
from sumo_v2x.model.parameters import PAPER_DWELL_S, Floats, Hops, Ints, RadioParameters
from sumo_v2x.model.score import Scale, best_column, one_hop_scores
from sumo_v2x.routing.planners.costs import Costs, Goal
from sumo_v2x.routing.planners.paper.algorithms import ONE_EXIT_SHARE
from sumo_v2x.traffic.scenarios.builtin import DESTINATION, GRID, RSUS, SOURCE

TIMES_S: Floats = np.arange(round(10 * PAPER_DWELL_S) + 1) / 10
LINKS = LinkSet(RSUS, ((GRID.node_id(tail), GRID.node_id(head)) for tail, head in GRID.inner_streets()))
ROUTES: list[tuple[str, ...]] = sorted(map(tuple, nx.all_simple_paths(nx.DiGraph(LINKS.pairs), SOURCE, DESTINATION)))
ROUTE_LINKS: list[Ints] = [np.array([LINKS.link_index[link] for link in pairwise(route)]) for route in ROUTES]

CROSSROADS_EXITS: Floats = np.full(len(LINKS), 3.0)
_streets = Counter(rsu for rsu, _ in LINKS.pairs)
CLOSED_GRID_EXITS: Floats = np.array([_streets[rsu] - 1.0 for rsu, _ in LINKS.pairs])

# Each route's links in rows of one length, filled up with its last link.
_LONGEST = max(map(len, ROUTE_LINKS))
_PADDED = np.array([np.pad(links, (0, _LONGEST - len(links)), "edge") for links in ROUTE_LINKS])
_USES = np.array([np.bincount(links, minlength=len(LINKS)) for links in ROUTE_LINKS], float)


class SnapshotPlan(NamedTuple):
    route: int  # an index into ROUTES
    discovery_s: Floats  # one a hop
    latency_s: float
    rate_gbps: float
    score: float


@cache
def baseline_route(policy: str) -> int:
    """The route of `spr` or `gpsr`. Both are blind to λ, so one answer serves every snapshot."""
    rates = pd.DataFrame(LINKS.pairs, columns=["rsu", "next_rsu"]).assign(rate_per_s=0.1)
    return ROUTES.index(plan(rates, SOURCE, DESTINATION, policy=policy).route)


def _over_routes(by_link: HopCost) -> HopCost:
    """Equations (22) and (16). einsum, unlike @, wakes no threads for so small a product."""
    return HopCost(np.einsum("rl,lt->rt", _USES, by_link.latency_s), by_link.rate_gbps[_PADDED].min(axis=1))


class Snapshot:
    """`by_link` and `by_route` have one column for each of TIMES_S."""

    def __init__(
        self,
        rate_per_s: Floats,
        exits: Floats = CROSSROADS_EXITS,
        radio: RadioParameters | None = None,
        backhaul: bool = False,
    ) -> None:
        self.radio = radio or RadioParameters()
        estimates = Estimates(LINKS, rate_per_s, np.full(len(LINKS), PAPER_DWELL_S), np.zeros(len(LINKS)), exits)
        wired = np.full(len(LINKS), backhaul)
        self._costs = Costs(estimates, Goal(radio=self.radio), wired, LINKS.rsu_index[DESTINATION])
        self.by_link = self._costs.formula(np.arange(len(LINKS)), TIMES_S)
        self.by_route = _over_routes(self.by_link)

    @cached_property
    def _alone(self) -> HopCost:
        """The costs by which `distributed` chooses each link's time, at any α."""
        return self._costs.formula(np.arange(len(LINKS)), TIMES_S, ONE_EXIT_SHARE)

    def hops(self, route: int) -> Hops:
        return Hops(*(column[ROUTE_LINKS[route]] for column in self._costs.hops))

    def route_cost(self, route: int, discovery_s: Floats, radio: RadioParameters) -> HopCost:
        """One route at other common discovery times, or with another radio."""
        cost = paper_hop(Hops(*(column[:, None] for column in self.hops(route))), discovery_s, radio)
        return HopCost(cost.latency_s.sum(axis=0), cost.rate_gbps.min(axis=0))

    def scale(self, alpha: float) -> Scale:
        latency_s, rate_gbps = self.by_route
        return Scale.of(alpha, rate_gbps.max(), latency_s.min(), latency_s[:, 0].min())

    def scores(self, alpha: float) -> Floats:
        return self.scale(alpha).score(*self.by_route)

    def global_choice(self, alpha: float) -> SnapshotPlan:
        """Algorithm 1."""
        scores, (latency_s, rate_gbps) = self.scores(alpha), self.by_route
        route, column = divmod(int(best_column(scores.ravel(), latency_s.ravel())), len(TIMES_S))
        times_s = np.full(len(ROUTE_LINKS[route]), TIMES_S[column])
        return SnapshotPlan(route, times_s, latency_s[route, column], rate_gbps[route, column], scores[route, column])

    def distributed_choice(self, alpha: float) -> SnapshotPlan:
        """Algorithm 2."""
        columns = best_column(one_hop_scores(alpha, self._alone), self._alone.latency_s)
        own = HopCost(*(np.take_along_axis(values, columns[:, None], axis=1) for values in self.by_link))
        latency_s, rate_gbps = (values[:, 0] for values in _over_routes(own))
        scores = self.scale(alpha).score(latency_s, rate_gbps)
        route = int(best_column(scores, latency_s))
        return SnapshotPlan(
            route, TIMES_S[columns[ROUTE_LINKS[route]]], latency_s[route], rate_gbps[route], scores[route]
        )
