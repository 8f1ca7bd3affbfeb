"""A bundle, its copies, the transfers that make them, and what has become of it under one router."""

from dataclasses import dataclass, field
from enum import IntEnum, StrEnum
from typing import Any, NamedTuple

from sumo_v2x.delivery.hops import Hop
from sumo_v2x.delivery.nodes import Node, Unique


@dataclass(frozen=True, slots=True, eq=False)
class Bundle(Unique):
    """Data to be delivered. Every router of a run gets the same bundles.

    For `rsu:any`, `source` or `destination` is the RSU that was nearest the other end when the bundle was made.
    """

    number: int
    source: Node
    destination: Node
    size_mb: float
    created_s: float
    _any_of: tuple[Node, ...] = field(default=(), repr=False)  # all RSUs, if an end is `rsu:any`

    @property
    def from_any_rsu(self) -> bool:
        return bool(self._any_of) and self.source.is_rsu

    @property
    def to_any_rsu(self) -> bool:
        return bool(self._any_of) and self.destination.is_rsu

    @property
    def sources(self) -> tuple[Node, ...]:
        """The source, or all RSUs for `rsu:any`."""
        return self._any_of if self.from_any_rsu else (self.source,)

    @property
    def destinations(self) -> tuple[Node, ...]:
        """The destination, or all RSUs for `rsu:any`."""
        return self._any_of if self.to_any_rsu else (self.destination,)

    def arrives_at(self, node: Node) -> bool:
        """Whether sending it to this node delivers it."""
        return node is self.destination or (node.is_rsu and self.to_any_rsu)

    @property
    def size_gbit(self) -> float:
        return self.size_mb * 8 / 1000


class Status(StrEnum):
    DELIVERED = "delivered"
    LOST = "lost"
    EXPIRED = "expired"
    IN_FLIGHT = "in_flight"


class Activity(StrEnum):
    """What is being done with a bundle that is in flight."""

    WAITING = "waiting_for_pickup"
    CARRIED = "carried"
    SEARCHING = "searching"
    STORED = "stored_at_rsu"
    NO_ROUTE = "no_route"
    SENDING = "in_transfer"


class Leg(NamedTuple):
    """A completed transfer on a copy's way from the source."""

    sender: Node
    receiver: Node
    start_s: float
    end_s: float
    before: "Leg | None"


def legs_up_to(last: Leg | None) -> list[Leg]:
    legs = []
    while last:
        legs.append(last)
        last = last.before
    return legs[::-1]


@dataclass(slots=True, eq=False)
class BundleState(Unique):
    """All that results and pictures may know of a bundle under one router."""

    bundle: Bundle
    status: Status = Status.IN_FLIGHT
    reason: str | None = None  # why it was lost or expired
    ended_s: float | None = None
    ttl_s: float | None = None
    copies: dict[Node, "Copy"] = field(default_factory=dict)
    transfers: int = 0  # completed
    rsu_airtime_s: float = 0.0
    path: list[Leg] = field(default_factory=list, repr=False)  # of the first copy to arrive

    # The rest is filled in by the routers to which it applies.
    activity: Activity = Activity.WAITING
    pickup_s: float | None = None
    hops: list[Hop] = field(default_factory=list)  # completed
    hop: Hop | None = None  # in progress
    planned_route: tuple[str, ...] = ()
    paper_transit_s: float | None = None
    calibrated_transit_s: float | None = None


@dataclass(slots=True, eq=False)
class Copy(Unique):
    """A bundle as one node holds it."""

    bundle: Bundle
    node: Node
    received_s: float
    state: BundleState = field(repr=False)
    came_by: Leg | None = field(default=None, repr=False)
    note: Any = None  # the router's own, such as a number of tokens. Each new copy gets a deep copy of it
    outgoing: list["Transfer"] = field(default_factory=list, repr=False)  # running, or waiting for a radio
    _path: tuple[Node, ...] = field(default=(), init=False, repr=False)

    @property
    def path(self) -> tuple[Node, ...]:
        """The nodes by which this copy came, from the source to its holder."""
        if not self._path:
            senders = [leg.sender for leg in legs_up_to(self.came_by)]
            self._path = (*senders, self.node)
        return self._path

    @property
    def on_the_air(self) -> bool:
        return any(transfer.start_s is not None for transfer in self.outgoing)


class Priority(IntEnum):
    """A vehicle that leaves may take its bundles astray or out of the network, while an RSU can wait for the next."""

    LAST_CHANCE = 0  # an upload by a vehicle that will pass no other RSU
    UPLOAD = 1
    OTHER = 2


@dataclass(slots=True, eq=False)
class Transfer(Unique):
    """The sending of a copy to another node. If it breaks, the sender still has the copy."""

    copy: Copy
    sender: Node
    receiver: Node
    keep: bool  # the sender still has its copy afterwards
    over_backhaul: bool
    left_gbit: float
    priority: Priority | None = None  # None where it did not queue
    nominal_s: float = 0.0  # how long a queued one takes at the mean rate
    start_s: float | None = None  # None until both radios are free
    end_s: float | None = None
    completed: bool = False
    arrived: Copy | None = None  # the receiver's new copy. The destination keeps none
