"""What there is to tell of one policy's bundles: who holds them, and what has just happened."""

from collections import Counter
from enum import Enum
from itertools import pairwise
from typing import NamedTuple

from sumo_v2x.delivery.flight import Flight, Holder, Role
from sumo_v2x.delivery.forwarder import Forwarder
from sumo_v2x.delivery.records import Outcome, Status
from sumo_v2x.gui import colours
from sumo_v2x.gui.colours import Colour
from sumo_v2x.network.cells import Link

ARROW_S = 4.0  # a transfer is over within a step, too soon to be seen
CAPTION_S = 8.0


class Part(Enum):
    """A carrier's role. One that has several bundles shows the first that applies."""

    SEARCHING = colours.SEARCHING
    CANDIDATE = colours.CANDIDATE
    COURIER = colours.COURIER


class Remark(Enum):
    """The most telling come first, and get the best places."""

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
    remark: Remark
    holder: Holder


class Totals(NamedTuple):
    made: int
    under_way: int
    delivered: int
    failed: int
    mean_latency_s: float | None


class Scene(NamedTuple):
    carriers: dict[str, Part]
    stored: Counter[str]  # by RSU
    route: set[Link]
    arrows: list[tuple[Holder, Holder]]
    captions: list[Caption]

    def cast(self, vehicle: str, part: Part) -> None:
        self.carriers[vehicle] = min(part, self.carriers.get(vehicle, part), key=list(Part).index)


class _Custody(NamedTuple):
    holder: Holder
    transfers: int
    searched: bool = False


class _News(NamedTuple):
    time_s: float
    caption: Caption
    hands: tuple[Holder, ...]  # that the bundle went through


class Story:
    """With `follow`, it tells of that bundle alone. The totals always count all."""

    def __init__(self, forwarder: Forwarder, planned: bool, follow: int | None = None) -> None:
        self._forwarder, self._planned, self._follow = forwarder, planned, follow
        self._custody: dict[Flight, _Custody] = {}
        self._news: dict[Flight, _News] = {}
        self._now_s = self._latency_sum_s = 0.0
        self._made = self._delivered = 0
        self.begun = False

    def observe(self, now_s: float) -> None:
        """To be called after every step."""
        forwarder, self._now_s = self._forwarder, now_s
        for flight in forwarder.flights[self._made :]:
            if self._follow in (None, flight.bundle.number):
                self._custody[flight] = _Custody(Holder(flight.bundle.source, True), 0)
                self.begun = True
        for flight in forwarder.delivered[self._delivered :]:
            self._latency_sum_s += (flight.ended_s or 0.0) - flight.bundle.created_s
        self._made, self._delivered = len(forwarder.flights), len(forwarder.delivered)
        self._news = {flight: news for flight, news in self._news.items() if now_s - news.time_s < CAPTION_S}
        for flight, before in list(self._custody.items()):
            moved = flight.transfers != before.transfers
            if moved or flight.status is not Status.IN_FLIGHT:
                hands = _hands(flight, before) if moved else (flight.holder,)
                self._news[flight] = _News(now_s, Caption(self._remark(flight, before, hands), flight.holder), hands)
            if flight.status is Status.IN_FLIGHT:
                searched = flight.role is Role.SEARCHING or (flight.role is Role.SENDING and before.searched)
                self._custody[flight] = _Custody(flight.holder, flight.transfers, searched)
            else:
                del self._custody[flight]

    def _remark(self, flight: Flight, before: _Custody, hands: tuple[Holder, ...]) -> Remark:
        if flight.status is not Status.IN_FLIGHT:
            return Remark[flight.status.name]
        sender, receiver = hands[-2:]
        if receiver.is_rsu:
            return Remark.BACKHAUL if sender.is_rsu else Remark.NONE_FOUND if before.searched else Remark.LEFT
        if sender.is_rsu:
            return Remark.FROM_RSU if flight.hop and flight.hop.outcome is Outcome.RSU else Remark.PICKED_UP
        return Remark.HANDOVER if self._planned else Remark.BETTER_CAR

    def totals(self) -> Totals:
        under_way, delivered = len(self._forwarder.under_way), self._delivered
        mean_s = self._latency_sum_s / delivered if delivered else None
        return Totals(self._made, under_way, delivered, self._made - under_way - delivered, mean_s)

    def followed(self) -> Holder | None:
        """Who has the followed bundle, for as long as there is something to tell of it."""
        return next((flight.holder for flight in (*self._custody, *self._news)), None) if self._follow else None

    def scene(self) -> Scene:
        scene = Scene({}, Counter(), set(), [], [])
        captions = {flight: news.caption for flight, news in self._news.items()}
        fresh = {flight: news for flight, news in self._news.items() if self._now_s - news.time_s < ARROW_S}
        for news in fresh.values():
            scene.arrows.extend(pairwise(news.hands))
        for flight, custody in self._custody.items():
            if flight.holder.is_rsu:
                scene.stored[flight.holder.name] += 1
            else:
                scene.cast(flight.holder.name, Part.SEARCHING if custody.searched else _part(flight))
            if flight.plan:
                scene.route.update(pairwise(flight.plan.route))
                scene.route.update((hop.rsu, hop.next_rsu) for hop in flight.hops[-1:])
            if (transfer := self._forwarder.radios.transfers.get(flight)) and transfer.start_s is not None:
                scene.arrows.append((transfer.sender, transfer.receiver))
                if not transfer.receiver.is_rsu:
                    scene.cast(transfer.receiver.name, Part.COURIER if transfer.sender.is_rsu else Part.CANDIDATE)
            if flight.role in (Role.SEARCHING, Role.NO_ROUTE) and flight not in fresh:
                captions[flight] = Caption(Remark[flight.role.name], flight.holder)
        scene.captions.extend(sorted(dict.fromkeys(captions.values()), key=lambda it: list(Remark).index(it.remark)))
        return scene


def _hands(flight: Flight, before: _Custody) -> tuple[Holder, ...]:
    """Of several transfers within a step, only a stop at the RSU between two cars can be told afterwards."""
    hop, between_cars = flight.hop, not (before.holder.is_rsu or flight.holder.is_rsu)
    if between_cars and flight.transfers - before.transfers > 1 and hop and hop.outcome is Outcome.RSU:
        return before.holder, Holder(hop.rsu, True), flight.holder
    return before.holder, flight.holder


def _part(flight: Flight) -> Part:
    return Part.CANDIDATE if flight.hop and flight.hop.outcome is Outcome.CANDIDATE else Part.COURIER
