"""What there is to tell of one policy's bundles: who holds them, and what has just happened."""

from collections import Counter
from enum import Enum
from itertools import pairwise
from typing import NamedTuple

from sumo_v2x.delivery.bundles import Activity, BundleState, Copy, Status, Transfer
from sumo_v2x.delivery.forwarding import Forwarding, Listener
from sumo_v2x.delivery.hops import Outcome
from sumo_v2x.delivery.nodes import Node
from sumo_v2x.network.cells import Link
from sumo_v2x.output.gui import colours
from sumo_v2x.output.gui.colours import Colour

ARROW_S = 4.0  # a transfer is over within a step, too soon to be seen
CAPTION_S = 8.0


class Role(Enum):
    """A carrier's role. One that has several bundles shows the first that applies."""

    SEARCHING = colours.SEARCHING
    CANDIDATE = colours.CANDIDATE
    COURIER = colours.COURIER


class Event(Enum):
    """What a caption can say. The most telling come first, and get the best places."""

    HANDOVER = "Handed over to a car\nthat goes the right way", colours.CANDIDATE
    BETTER_CAR = "Handed over to a car\nthat promises to be sooner", colours.CANDIDATE
    DELIVERED = "Delivered", colours.TRANSFER
    LOST = "Lost: its car\nleft the simulation", colours.MUTED
    EXPIRED = "Expired", colours.MUTED
    SEARCHING = "Will not follow the route:\nlooks for another car", colours.SEARCHING
    NONE_FOUND = "No car found in time:\nleft at the RSU", colours.STORED
    LEFT = "Left at the RSU", colours.STORED
    FROM_RSU = "The RSU gives it to a car\nthat goes the right way", colours.COURIER
    PICKED_UP = "Picked up", colours.COURIER
    BACKHAUL = "Sent over backhaul", colours.TRANSFER
    NO_ROUTE = "No route from here yet", colours.STORED

    def __init__(self, text: str, colour: Colour) -> None:
        self.text, self.colour = text, colour


class Caption(NamedTuple):
    event: Event
    node: Node


class Totals(NamedTuple):
    made: int
    under_way: int
    delivered: int
    failed: int
    mean_latency_s: float | None


class Scene(NamedTuple):
    """All that is to be drawn of the bundles in one step."""

    carriers: dict[Node, Role]
    stored: Counter[str]  # by RSU
    route: set[Link]
    arrows: list[tuple[Node, Node]]
    captions: list[Caption]

    def cast(self, vehicle: Node, role: Role) -> None:
        self.carriers[vehicle] = min(role, self.carriers.get(vehicle, role), key=list(Role).index)


class _News(NamedTuple):
    time_s: float
    caption: Caption
    arrows: tuple[tuple[Node, Node], ...] = ()


class Story(Listener):
    """Listens to one router, and says what to show. With `follow`, that is one bundle; the totals count all."""

    def __init__(self, forwarding: Forwarding, planned: bool, follow: int | None = None) -> None:
        self._planned, self._follow = planned, follow
        self._under_way: dict[BundleState, bool] = {}  # and whether its courier has been searching
        self._news: dict[BundleState, _News] = {}
        self._untold: dict[BundleState, _News] = {}  # of the step in progress
        self._now_s = self._latency_sum_s = 0.0
        self._made = self._delivered = self._failed = 0
        self.begun = False
        forwarding.listeners.append(self)

    def on_bundle(self, copy: Copy) -> None:
        self._made += 1
        if self._follow in (None, copy.bundle.number):
            self._under_way[copy.state], self.begun = False, True

    def on_transfer(self, transfer: Transfer) -> None:
        state = transfer.copy.state
        if not transfer.completed:
            return
        if transfer.receiver is state.bundle.destination:
            self._delivered += 1
            self._latency_sum_s += (state.ended_s or 0.0) - state.bundle.created_s
        if state in self._under_way:
            earlier = self._untold[state].arrows if state in self._untold else ()
            caption = Caption(self._event(transfer), transfer.receiver)
            self._untold[state] = _News(self._now_s, caption, (*earlier, (transfer.sender, transfer.receiver)))
            self._under_way[state] = False

    def on_drop(self, copy: Copy) -> None:
        state = copy.state
        if state.status in (Status.LOST, Status.EXPIRED):
            self._failed += 1
            if state in self._under_way:
                self._untold[state] = _News(self._now_s, Caption(Event[state.status.name], copy.node))

    def observe(self, now_s: float) -> None:
        """To be called after every step."""
        self._now_s = now_s
        self._news = {state: news for state, news in self._news.items() if now_s - news.time_s < CAPTION_S}
        self._news |= {state: news._replace(time_s=now_s) for state, news in self._untold.items()}
        self._untold = {}
        self._under_way = {
            state: state.activity is Activity.SEARCHING or (state.activity is Activity.SENDING and searched)
            for state, searched in self._under_way.items()
            if state.status is Status.IN_FLIGHT
        }

    def _event(self, transfer: Transfer) -> Event:
        state = transfer.copy.state
        if state.status is Status.DELIVERED:
            return Event.DELIVERED
        if transfer.over_backhaul:
            return Event.BACKHAUL
        if transfer.receiver.is_rsu:
            return Event.NONE_FOUND if self._under_way[state] else Event.LEFT
        if transfer.sender.is_rsu:
            return Event.FROM_RSU if state.hop and state.hop.outcome is Outcome.RSU else Event.PICKED_UP
        return Event.HANDOVER if self._planned else Event.BETTER_CAR

    def totals(self) -> Totals:
        mean_s = self._latency_sum_s / self._delivered if self._delivered else None
        return Totals(self._made, self._made - self._delivered - self._failed, self._delivered, self._failed, mean_s)

    def followed(self) -> Node | None:
        """Who has the followed bundle, for as long as there is something to tell of it."""
        nodes = [node for state in self._under_way for node in state.copies]
        nodes += [news.caption.node for news in self._news.values()]
        return nodes[0] if self._follow and nodes else None

    def scene(self) -> Scene:
        scene = Scene({}, Counter(), set(), [], [])
        captions = {state: news.caption for state, news in self._news.items()}
        fresh = {state: news for state, news in self._news.items() if self._now_s - news.time_s < ARROW_S}
        for news in fresh.values():
            scene.arrows.extend(news.arrows)
        for state, searched in self._under_way.items():
            if state.planned_route:
                scene.route.update(pairwise(state.planned_route))
                scene.route.update((hop.rsu, hop.next_rsu) for hop in state.hops[-1:])
            for copy in state.copies.values():
                _show_copy(scene, copy, searched)
                if state.activity in (Activity.SEARCHING, Activity.NO_ROUTE) and state not in fresh:
                    captions[state] = Caption(Event[state.activity.name], copy.node)
        scene.captions.extend(sorted(dict.fromkeys(captions.values()), key=lambda it: list(Event).index(it.event)))
        return scene


def _show_copy(scene: Scene, copy: Copy, searched: bool) -> None:
    hop = copy.state.hop
    if copy.node.is_rsu:
        scene.stored[copy.node.name] += 1
    elif searched:
        scene.cast(copy.node, Role.SEARCHING)
    else:
        scene.cast(copy.node, Role.CANDIDATE if hop and hop.outcome is Outcome.CANDIDATE else Role.COURIER)
    for transfer in copy.outgoing:
        if transfer.start_s is not None:
            scene.arrows.append((transfer.sender, transfer.receiver))
            if not transfer.receiver.is_rsu:
                scene.cast(transfer.receiver, Role.COURIER if transfer.sender.is_rsu else Role.CANDIDATE)
