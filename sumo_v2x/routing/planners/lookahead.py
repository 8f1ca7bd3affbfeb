"""Plans that aim at what a run reports: the mean latency, and the mean of each bundle's lowest hop rate.

Every RSU sees where its courier is bound and plans again, so a plan may count on that. Working back from the
destination, each RSU gets the score that a bundle can expect from there, for each side that it may come from and each
lowest rate that it may have had so far.
"""

from collections.abc import Collection, Mapping
from functools import reduce
from typing import Literal, NamedTuple, TypeAlias

import numpy as np

from sumo_v2x.model.parameters import Floats
from sumo_v2x.routing.planners.prospects import Prospects

SCORE = 0  # an "outlook" holds the score and then the latency, by discovery time and by level of the rate so far
Timing: TypeAlias = Literal["common", "own", "joint"]  # how discovery times are chosen: see `Request.best`


class Aim(NamedTuple):
    """The score's weights, and how to choose the discovery times."""

    per_gbps: float
    per_s: float
    timing: Timing


class Choice(NamedTuple):
    """The likeliest route on, as arcs and columns of their discovery times, and what to expect over all routes."""

    arcs: tuple[int, ...]
    columns: tuple[int, ...]
    score: float
    latency_s: float


class _Options(NamedTuple):
    """For couriers from one side, the outlook of each link (the first axis)."""

    arcs: list[int]
    follow: Floats  # where the courier is bound along the link
    handover: Floats  # where it is not
    column: np.ndarray  # the handover's discovery time


class Stage:
    """A bundle at one RSU that may take any of the links in `onward`, each to its stage. None at the destination."""

    def __init__(self, prospects: Prospects, aim: Aim, onward: Mapping[int, "Stage"]) -> None:
        self.prospects, self._aim, self._arcs = prospects, aim, prospects.costs.arcs
        self._links, self._stages = list(onward), list(onward.values())
        heads = self._arcs.links.head[self._links].tolist()
        self.ahead: frozenset[int] = frozenset(heads).union(*(stage.ahead for stage in self._stages))  # RSUs
        self._options: dict[int, _Options] = {}
        self._outlooks: dict[int, Floats] = {}
        self._later = np.array([stage._outlook(self._arcs.head.item(link)) for link, stage in onward.items()])

    def choose(self, state: int, courier_link: int | None, level: int) -> Choice:
        """The best choice for a courier bound along that link (or none) and a bundle whose rate is at that level."""
        options = self._options_from(state)
        outlooks = options.handover[..., level].copy()
        if courier_link in self._links:
            own = self._links.index(courier_link)
            outlooks[own] = options.follow[own, ..., level]
        option, time = divmod(int(outlooks[:, SCORE].argmax()), outlooks.shape[-1])
        score, latency_s = outlooks[option, :, time].tolist()

        arcs, columns, stage = [], [], self
        while True:
            arcs.append(options.arcs[option])
            columns.append(self.prospects.columns.item(options.column[option, time, level]))
            stage = stage._stages[option]
            if not stage._links:
                return Choice(tuple(arcs), tuple(columns), score, latency_s)
            options = stage._options_from(self._arcs.head.item(arcs[-1]))
            share = self.prospects.onward_share[options.arcs]
            follow, handover = options.follow[:, SCORE, time, level], options.handover[:, SCORE, time, level]
            option = int((share * follow + (1 - share) * handover).argmax())

    def _outlook(self, state: int) -> Floats:
        """Before it is known where the courier is bound."""
        if not self._links:
            levels_gbps = self.prospects.levels_gbps
            return np.array([[self._aim.per_gbps * levels_gbps], [0 * levels_gbps]]).repeat(self._width(), axis=1)
        if state not in self._outlooks:
            options = self._options_from(state)
            handovers = list(options.handover)
            astray = reduce(_better, handovers)
            outlook = astray.copy()
            for option, arc in enumerate(options.arcs):
                best = reduce(_better, handovers[:option] + handovers[option + 1 :], options.follow[option])
                outlook += self.prospects.onward_share[arc] * (best - astray)
            self._outlooks[state] = outlook
        return self._outlooks[state]

    def _width(self) -> int:
        """Only a common discovery time has to be carried from hop to hop."""
        return len(self.prospects.columns) if self._aim.timing == "common" else 1

    def _options_from(self, state: int) -> _Options:
        if state in self._options:
            return self._options[state]
        prospects, aim = self.prospects, self._aim
        arcs = [arc for arc, _, _ in self._arcs.leaving[state] if self._arcs.link[arc] in self._links]
        per_s = np.array([-aim.per_s, 1.0])[:, None, None]
        handover_s, keeps = prospects.handover_s[arcs][:, prospects.columns], prospects.handover_keeps[arcs]
        follow = _after_hop(self._later, prospects.follow_keeps) + per_s * prospects.follow_s[arcs, None, None, None]
        handover = _after_hop(self._later, keeps[:, None]) + per_s * handover_s[:, None, :, None]
        if aim.timing == "common":
            column = np.broadcast_to(np.arange(self._width())[:, None], handover[:, SCORE].shape)
        else:
            scores = handover[:, SCORE] if aim.timing == "joint" else self._one_hop_scores(handover_s, keeps)
            column = scores.argmax(axis=1, keepdims=True)
            handover = np.take_along_axis(handover, column[:, None], axis=2)
        self._options[state] = _Options(arcs, follow, handover, column)
        return self._options[state]

    def _one_hop_scores(self, handover_s: Floats, keeps: Floats) -> Floats:
        """Any later hop that stays with its courier caps the rate at r_O, so more than that is worth no risk."""
        levels_gbps = self.prospects.levels_gbps
        capped_gbps = np.minimum(levels_gbps, self.prospects.costs.goal.radio.cellular_gbps)
        worth_gbps = np.array([capped_gbps if stage.ahead else levels_gbps for stage in self._stages])
        rate_gbps = _after_hop(worth_gbps[:, None], keeps)
        return self._aim.per_gbps * rate_gbps - self._aim.per_s * handover_s[..., None]


def _better(one: Floats, other: Floats) -> Floats:
    return np.where(one[SCORE] >= other[SCORE], one, other)


def _after_hop(later: Floats, keeps: Floats) -> Floats:
    """The mean of `later` at the lower of each level (the last axis) and the hop's rate."""
    steps = keeps * (later[..., 1:] - later[..., :-1])
    mean = np.zeros((*steps.shape[:-1], later.shape[-1]))
    np.cumsum(steps, axis=-1, out=mean[..., 1:])
    return mean + later[..., :1]


class Stages:
    """The stages of all RSUs toward one destination. Links lead only to RSUs that are nearer, so there are no loops."""

    def __init__(self, prospects: Prospects, aim: Aim, destination: int, avoid: Collection[int]) -> None:
        self._prospects, self._aim = prospects, aim
        self._rank = {rsu: rank for rank, rsu in enumerate(_nearest_first(prospects, aim, destination, avoid))}
        self._stages: dict[int, Stage] = {}

    def stage(self, rsu: int) -> Stage | None:
        """None where no route leads on. Only the stages that a bundle can reach from here are worked out."""
        missing: dict[int, dict[int, int]] = {}
        unseen = [rsu] if rsu in self._rank else []
        while unseen:
            other = unseen.pop()
            if other not in self._stages and other not in missing:
                missing[other] = self._nearer(other)
                unseen += missing[other].values()
        for other in sorted(missing, key=lambda other: self._rank[other]):
            onward = {link: self._stages[head] for link, head in missing[other].items()}
            self._stages[other] = Stage(self._prospects, self._aim, onward)
        return self._stages.get(rsu)

    def _nearer(self, rsu: int) -> dict[int, int]:
        """The usable links to nearer RSUs, and those RSUs."""
        costs, rank = self._prospects.costs, self._rank[rsu]
        leaving = costs.arcs.leaving[rsu]  # an RSU's own arcs are its links
        return {link: head for link, _, head in leaving if self._rank.get(head, rank) < rank and costs.usable[link]}


def _nearest_first(prospects: Prospects, aim: Aim, destination: int, avoid: Collection[int]) -> list[int]:
    """The RSUs that can reach the destination, by the score that their best route loses, hop by hop."""
    costs, links = prospects.costs, prospects.costs.estimates.links
    own = slice(len(links))  # the arcs of couriers from any side
    lost_gbps = (prospects.follow_keeps * (1 - prospects.handover_keeps[own])) @ np.diff(prospects.levels_gbps)
    handover = aim.per_gbps * lost_gbps + aim.per_s * prospects.handover_s[own, prospects.columns]
    share, follow = prospects.onward_share[own], aim.per_s * prospects.follow_s[own]
    loss = share * follow + (1 - share) * handover.min(axis=1)
    loss[~costs.usable | np.isin(links.tail, list(avoid))] = np.inf
    distance = np.full(len(links.rsus), np.inf)
    distance[destination] = 0.0
    while (loss + distance[links.head] < distance[links.tail]).any():  # Bellman–Ford
        np.minimum.at(distance, links.tail, loss + distance[links.head])
    return [rsu for rsu in np.argsort(distance, kind="stable").tolist() if distance[rsu] < np.inf]
