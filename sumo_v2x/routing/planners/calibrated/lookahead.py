"""Dynamic programming for what a run reports: the mean latency, and the mean of each bundle's lowest hop rate.

Every RSU sees where its courier is bound and plans again, so a plan may count on that. Working back from the
destination, each RSU gets a value: the score and latency that a bundle can expect from there, for each approach that it
may come by and each lowest rate that it may have had so far.
"""

from collections.abc import Collection, Mapping
from typing import Literal, NamedTuple, TypeAlias

import numpy as np

from sumo_v2x.model.parameters import Floats, Ints
from sumo_v2x.routing.planners.calibrated.costs import CalibratedCosts

# A value has three axes: these two quantities, the discovery time, and the level of the rate so far.
SCORE, LATENCY = 0, 1
Timing: TypeAlias = Literal["common", "own", "joint"]  # how discovery times are chosen: see `Request.best`


class ScoreRule(NamedTuple):
    """The score's weights, and how to choose the discovery times."""

    per_gbps: float
    per_s: float
    timing: Timing


class LikeliestRoute(NamedTuple):
    """As arcs and the columns of their discovery times, with what to expect over all routes."""

    arcs: tuple[int, ...]
    columns: tuple[int, ...]
    score: float
    latency_s: float


class _LinkValues(NamedTuple):
    """For couriers on one approach, the value of taking each link (the first axis)."""

    arcs: list[int]
    follow_share: Floats
    follow: Floats  # where the courier is bound along the link
    handover: Floats  # where it is not
    choice: Ints  # of the handover's discovery time, among the `choice_columns`


class RsuStage:
    """A bundle at one RSU that may take any of the links in `onward`, each to its stage. None at the destination."""

    def __init__(self, costs: CalibratedCosts, rule: ScoreRule, onward: Mapping[int, "RsuStage"]) -> None:
        self.costs, self._rule, self._arcs = costs, rule, costs.arcs
        self._links, self._next_stages = list(onward), list(onward.values())
        next_rsus = self._arcs.links.head[self._links].tolist()
        self.rsus_ahead: frozenset[int] = frozenset(next_rsus).union(*(stage.rsus_ahead for stage in onward.values()))
        self._next_values = np.array([stage._value(self._arcs.head.item(link)) for link, stage in onward.items()])
        self._values: dict[int, Floats] = {}
        self._on_routes: dict[int, _LinkValues] = {}  # only of the states that a plan has passed, as these are large

    def choose(self, state: int, courier_link: int | None, level: int) -> LikeliestRoute:
        """The best choice for a courier bound along that link (or none) and a bundle whose rate is at that level."""
        links = self._kept_link_values(state)
        values = links.handover[..., level].copy()
        if courier_link in self._links:
            own = self._links.index(courier_link)
            values[own] = links.follow[own, ..., level]
        scores = values[:, SCORE]
        best, time = map(int, np.unravel_index(scores.argmax(), scores.shape))
        score, latency_s = values[best, :, time].tolist()

        arcs, columns, stage = [], [], self
        while True:
            arcs.append(links.arcs[best])
            columns.append(self.costs.choice_columns.item(links.choice[best, time, level]))
            stage = stage._next_stages[best]
            if not stage._links:
                return LikeliestRoute(tuple(arcs), tuple(columns), score, latency_s)
            links = stage._kept_link_values(self._arcs.head.item(arcs[-1]))
            follow, handover = links.follow[:, SCORE, time, level], links.handover[:, SCORE, time, level]
            best = int((links.follow_share * follow + (1 - links.follow_share) * handover).argmax())

    def _value(self, state: int) -> Floats:
        """Before it is known where the courier is bound."""
        if not self._links:
            value = np.zeros((2, self._time_count(), len(self.costs.levels_gbps)))
            value[SCORE] = self._rule.per_gbps * self.costs.levels_gbps
            return value
        if state not in self._values:
            self._values[state] = _expected_best(self._link_values(state))
        return self._values[state]

    def _time_count(self) -> int:
        """Only a common discovery time has to be carried from hop to hop."""
        return len(self.costs.choice_columns) if self._rule.timing == "common" else 1

    def _kept_link_values(self, state: int) -> _LinkValues:
        if state not in self._on_routes:
            self._on_routes[state] = self._link_values(state)
        return self._on_routes[state]

    def _link_values(self, state: int) -> _LinkValues:
        costs, rule = self.costs, self._rule
        arcs = self._arcs.arc(state, np.array(self._links))
        rows = costs.row[arcs]
        handover_s, survival = costs.handover_s[rows][:, costs.choice_columns], costs.handover_survival(rows)
        per_s = np.array([-rule.per_s, 1.0])[:, None, None]  # what a second adds to the score, and to the latency
        follow = _after_hop(self._next_values, costs.follow_survival) + per_s * costs.follow_s[rows, None, None, None]
        handover = _after_hop(self._next_values, survival[:, None]) + per_s * handover_s[:, None, :, None]
        if rule.timing == "common":
            choice = np.broadcast_to(np.arange(self._time_count())[:, None], handover[:, SCORE].shape)
        else:
            scores = handover[:, SCORE] if rule.timing == "joint" else self._one_hop_scores(handover_s, survival)
            choice = scores.argmax(axis=1, keepdims=True)
            handover = np.take_along_axis(handover, choice[:, None], axis=2)
        return _LinkValues(arcs.tolist(), costs.follow_share[rows], follow, handover, choice)

    def _one_hop_scores(self, handover_s: Floats, survival: Floats) -> Floats:
        """Any later hop that stays with its courier caps the rate at r_O, so more than that is worth no risk."""
        levels_gbps = self.costs.levels_gbps
        capped_gbps = np.minimum(levels_gbps, self.costs.goal.radio.cellular_gbps)
        worth_gbps = np.array([capped_gbps if stage.rsus_ahead else levels_gbps for stage in self._next_stages])
        rate_gbps = _after_hop(worth_gbps[:, None], survival)
        return self._rule.per_gbps * rate_gbps - self._rule.per_s * handover_s[..., None]


def _expected_best(links: _LinkValues) -> Floats:
    """The mean over where the courier is bound: it follows its own link, unless a handover to another is better."""
    best, runner_up = links.handover[0], np.full_like(links.handover[0], -np.inf)
    best_link = np.zeros(best[SCORE].shape, np.int64)
    for link, handover in enumerate(links.handover[1:], start=1):
        wins = handover[SCORE] > best[SCORE]
        runner_up = np.where(wins, best, _better(runner_up, handover))
        best = np.where(wins, handover, best)
        best_link[wins] = link
    value: Floats = best.copy()  # for a courier that is bound along none of the links
    for link, (share, follow) in enumerate(zip(links.follow_share, links.follow, strict=True)):
        best_other = np.where(best_link == link, runner_up, best)
        value += share * (_better(follow, best_other) - best)
    return value


def _better(one: Floats, other: Floats) -> Floats:
    return np.where(one[SCORE] >= other[SCORE], one, other)


def _after_hop(by_level: Floats, survival: Floats) -> Floats:
    """For each level so far (the last axis), the mean of `by_level` at the lower of that level and the hop's rate."""
    gains = survival * np.diff(by_level)  # each step up counts as often as the hop's rate reaches it
    mean = np.zeros((*gains.shape[:-1], by_level.shape[-1]))
    np.cumsum(gains, axis=-1, out=mean[..., 1:])
    return mean + by_level[..., :1]


class Lookahead:
    """The stages of all RSUs toward one destination. Links lead only to RSUs that are nearer, so there are no loops."""

    def __init__(self, costs: CalibratedCosts, rule: ScoreRule, destination: int, avoid: Collection[int]) -> None:
        self._costs, self._rule = costs, rule
        self._rank = {rsu: rank for rank, rsu in enumerate(_nearest_first(costs, rule, destination, avoid))}
        self._stages: dict[int, RsuStage] = {}

    def stage(self, rsu: int) -> RsuStage | None:
        """None where no route leads on. Only the stages that a bundle can reach from here are worked out."""
        missing: dict[int, dict[int, int]] = {}
        unseen = [rsu] if rsu in self._rank else []
        while unseen:
            other = unseen.pop()
            if other not in self._stages and other not in missing:
                missing[other] = self._nearer(other)
                unseen += missing[other].values()
        for other in sorted(missing, key=lambda other: self._rank[other]):
            onward = {link: self._stages[next_rsu] for link, next_rsu in missing[other].items()}
            self._stages[other] = RsuStage(self._costs, self._rule, onward)
        return self._stages.get(rsu)

    def _nearer(self, rsu: int) -> dict[int, int]:
        """The usable links to nearer RSUs, and those RSUs."""
        arcs, nearer = self._costs.arcs, {}
        for link in arcs.links_from(rsu):
            next_rsu = arcs.links.head.item(link)
            if self._costs.usable[link] and next_rsu in self._rank and self._rank[next_rsu] < self._rank[rsu]:
                nearer[link] = next_rsu
        return nearer


def _nearest_first(costs: CalibratedCosts, rule: ScoreRule, destination: int, avoid: Collection[int]) -> list[int]:
    """The RSUs that can reach the destination, by the score that their best route loses, hop by hop."""
    links = costs.estimates.links
    rows = np.arange(len(links))  # those for couriers on any approach
    lost_gbps = (costs.follow_survival * (1 - costs.handover_survival(rows))) @ np.diff(costs.levels_gbps)
    handover_loss = rule.per_gbps * lost_gbps + rule.per_s * costs.handover_s[rows][:, costs.choice_columns]
    share, follow_loss = costs.follow_share[rows], rule.per_s * costs.follow_s[rows]
    loss = share * follow_loss + (1 - share) * handover_loss.min(axis=1)
    loss[~costs.usable | np.isin(links.tail, list(avoid))] = np.inf
    distance = np.full(len(links.rsus), np.inf)
    distance[destination] = 0.0
    while (loss + distance[links.head] < distance[links.tail]).any():  # Bellman–Ford
        np.minimum.at(distance, links.tail, loss + distance[links.head])
    return [rsu for rsu in np.argsort(distance, kind="stable").tolist() if distance[rsu] < np.inf]
