"""What there is to tell of one policy's bundles: who holds them, and what has just happened."""

from collections import Counter
from enum import Enum, auto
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


class Family(Enum):
    """How much there is to tell of a router."""

    PAPER = auto()  # it plans routes, and its couriers search
    OPPORTUNISTIC = auto()
    OTHER = auto()  # only its copies and transfers are known


class Subject(NamedTuple):
    """What the window shows."""

    policy: str
    family: Family
    follow: int | None  # the number of the one bundle to show
    range_m: float | None  # of a car in sight, where radios talk anywhere within it
    has_buildings: bool = False  # whether real ones block their sight


class Role(Enum):
    """A vehicle's role. One that has several bundles shows the first that applies."""

    DESTINATION = colours.INK
    SEARCHING = colours.SEARCHING
    CANDIDATE = colours.CANDIDATE
    COURIER = colours.COURIER


class Event(Enum):
    """What a caption can say. The most telling come first, and get the best places."""

    HANDOVER = "Handed over to a car\nthat goes the right way", colours.CANDIDATE
    BETTER_CAR = "Handed over to a car\nthat promises to be sooner", colours.CANDIDATE
    DELIVERED = "Delivered", colours.TRANSFER
    LOST = "Lost: its car\nleft the simulation", colours.MUTED
    DESTINATION_LEFT = "Lost: its destination\nleft the simulation", colours.MUTED
    DROPPED = "Dropped: the buffer is full", colours.MUTED
    EXPIRED = "Expired", colours.MUTED
    DESTINATION = "Destination", colours.INK
    SEARCHING = "Will not follow the route:\nlooks for another car", colours.SEARCHING
    NONE_FOUND = "No car found in time:\nleft at the RSU", colours.STORED
    LEFT = "Left at the RSU", colours.STORED
    FROM_RSU = "The RSU gives it to a car\nthat goes the right way", colours.COURIER
    PICKED_UP = "Picked up", colours.COURIER
    BACKHAUL = "Sent over backhaul", colours.TRANSFER
    NO_ROUTE = "No route from here yet", colours.STORED

    def __init__(self, text: str, colour: Colour) -> None:
        self.text, self.colour = text, colour


_ENDINGS = {"ttl": Event.EXPIRED, "destination_left": Event.DESTINATION_LEFT, "buffer_full": Event.DROPPED}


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
        if self.carriers.setdefault(vehicle, role) is not role:
            self.carriers[vehicle] = min(role, self.carriers[vehicle], key=list(Role).index)


class _News(NamedTuple):
    time_s: float
    caption: Caption | None
    arrows: tuple[tuple[Node, Node], ...] = ()


class Story(Listener):
    """Listens to one router, and says what to show. If one bundle is followed, the totals still count all."""

    def __init__(self, forwarding: Forwarding, subject: Subject) -> None:
        self.subject = subject
        self.begun = False
        self._under_way: dict[BundleState, bool] = {}  # and whether its courier has been searching
        self._last_holder: dict[BundleState, Node] = {}
        self._news: dict[BundleState, _News] = {}
        self._untold: dict[BundleState, _News] = {}  # of the step in progress
        self._now_s = self._latency_sum_s = 0.0
        self._made = self._delivered = 0
        forwarding.listeners.append(self)

    def on_bundle(self, copy: Copy) -> None:
        self._made += 1
        self._under_way[copy.state] = False
        self._last_holder[copy.state] = copy.node
        self.begun = self.begun or self._is_shown(copy.state)

    def on_transfer(self, transfer: Transfer) -> None:
        state = transfer.copy.state
        if not transfer.completed or state not in self._under_way:
            return
        if self._is_shown(state):
            earlier = self._untold[state].arrows if state in self._untold else ()
            event = self._event(transfer)
            caption = Caption(event, transfer.receiver) if event else None
            self._untold[state] = _News(self._now_s, caption, (*earlier, (transfer.sender, transfer.receiver)))
        self._under_way[state], self._last_holder[state] = False, transfer.receiver
        if state.status is Status.DELIVERED:  # copies that spread from now on are not shown
            self._delivered += 1
            self._latency_sum_s += (state.ended_s or 0.0) - state.bundle.created_s
            del self._under_way[state], self._last_holder[state]

    def observe(self, now_s: float) -> None:
        """To be called after every step."""
        self._now_s = now_s
        for state, searched in list(self._under_way.items()):
            activity = state.activity
            self._under_way[state] = activity is Activity.SEARCHING or (activity is Activity.SENDING and searched)
            if state.status is not Status.IN_FLIGHT:
                caption = Caption(_ENDINGS.get(state.reason or "", Event.LOST), self._last_holder.pop(state))
                del self._under_way[state]
                if self._is_shown(state):
                    self._untold[state] = _News(now_s, caption)
        self._news = {state: news for state, news in self._news.items() if now_s - news.time_s < CAPTION_S}
        self._news |= {state: news._replace(time_s=now_s) for state, news in self._untold.items()}
        self._untold = {}

    def _is_shown(self, state: BundleState) -> bool:
        return self.subject.follow in (None, state.bundle.number)

    def _event(self, transfer: Transfer) -> Event | None:
        state = transfer.copy.state
        if state.status is Status.DELIVERED:
            return Event.DELIVERED
        if self.subject.family is Family.OTHER:
            return None
        if transfer.over_backhaul:
            return Event.BACKHAUL
        if transfer.receiver.is_rsu:
            return Event.NONE_FOUND if self._under_way[state] else Event.LEFT
        if transfer.sender.is_rsu:
            return Event.FROM_RSU if state.hop and state.hop.outcome is Outcome.RSU else Event.PICKED_UP
        return Event.HANDOVER if self.subject.family is Family.PAPER else Event.BETTER_CAR

    def totals(self) -> Totals:
        mean_s = self._latency_sum_s / self._delivered if self._delivered else None
        failed = self._made - self._delivered - len(self._under_way)
        return Totals(self._made, len(self._under_way), self._delivered, failed, mean_s)

    def followed(self) -> Node | None:
        """Who has the followed bundle, while there is something to tell of it. Copies need the whole map."""
        if not self.subject.follow or self.subject.family is Family.OTHER:
            return None
        nodes = [node for state in filter(self._is_shown, self._under_way) for node in state.copies]
        nodes += [news.caption.node for news in self._news.values() if news.caption]
        return nodes[0] if nodes else None

    def scene(self) -> Scene:
        scene = Scene({}, Counter(), set(), [], [])
        captions = {state: news.caption for state, news in self._news.items() if news.caption}
        fresh = {state: news for state, news in self._news.items() if self._now_s - news.time_s < ARROW_S}
        for news in fresh.values():
            scene.arrows.extend(news.arrows)
        destinations = []
        for state in filter(self._is_shown, self._under_way):
            if not state.bundle.destination.is_rsu:
                scene.cast(state.bundle.destination, Role.DESTINATION)
                destinations.append(Caption(Event.DESTINATION, state.bundle.destination))
            if state.planned_route:
                scene.route.update(pairwise(state.planned_route))
                scene.route.update((hop.rsu, hop.next_rsu) for hop in state.hops[-1:])
            for copy in state.copies.values():
                self._show_copy(scene, copy)
                if state.activity in (Activity.SEARCHING, Activity.NO_ROUTE) and state not in fresh:
                    captions[state] = Caption(Event[state.activity.name], copy.node)
        shown = dict.fromkeys([*captions.values(), *destinations[:1]])
        scene.captions.extend(sorted(shown, key=lambda caption: list(Event).index(caption.event)))
        return scene

    def _show_copy(self, scene: Scene, copy: Copy) -> None:
        hop = copy.state.hop
        if copy.node.is_rsu:
            scene.stored[copy.node.name] += 1
        elif self._under_way[copy.state]:
            scene.cast(copy.node, Role.SEARCHING)
        else:
            scene.cast(copy.node, Role.CANDIDATE if hop and hop.outcome is Outcome.CANDIDATE else Role.COURIER)
        for transfer in copy.outgoing:
            if transfer.start_s is not None:
                scene.arrows.append((transfer.sender, transfer.receiver))
                if not transfer.receiver.is_rsu and self.subject.family is not Family.OTHER:
                    scene.cast(transfer.receiver, Role.COURIER if transfer.sender.is_rsu else Role.CANDIDATE)
