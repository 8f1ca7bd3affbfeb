"""What every router is told, and what it can ask for."""

import inspect
import logging
import math
from collections.abc import Callable, Collection, Hashable, Iterable, Iterator, Mapping, Sequence
from numbers import Real

from sumo_v2x.base.errors import InputError
from sumo_v2x.base.remarks import Remark
from sumo_v2x.delivery.bundles import Bundle, Copy
from sumo_v2x.delivery.exchange import MAX_RETAKES, RETAKE_PERIOD_S, Exchange
from sumo_v2x.delivery.forwarding import Forwarding, Listener, Order
from sumo_v2x.delivery.nodes import Node, Visit
from sumo_v2x.routing.meetings import Meetings
from sumo_v2x.routing.planners.current import Planners

_log = logging.getLogger("sumo_v2x")


class Router(Listener):
    """Decides which node sends which copy to whom.

    Most routers only override `choose`. One that needs more is told of bundles, transfers, contacts and cells by the
    methods whose names begin with `on_`, and acts through `send`.
    """

    name = ""  # in the results; by default that of the class
    keeps_copy = False  # whether a node that passes on what `choose` says keeps its own copy
    watches_motion = True  # whether `choose` may change its mind as vehicles move, and is asked again at every step
    hears_every_contact = True  # if not, `on_contact` is told only of nodes whose labels differ, which is quicker
    cells_only = False  # whether leaving a cell breaks a vehicle's transfers, even under `--link range`

    def start(self, forwarding: Forwarding, planners: Planners, seed: int) -> None:
        """Called once, before the first step."""
        if hasattr(self, "forwarding"):
            raise InputError(f"The router {self.name} has been used in a run before. Give a new one, or its class.")
        for name in ("planners", "seed", "surroundings", "radios", "contacts", "exchange"):
            if hasattr(self, name):
                raise InputError(
                    f"The router {self.name} has its own `{name}`, which every Router is given. Rename it."
                )
        self.forwarding, self.planners, self.seed = forwarding, planners, seed
        self.surroundings, self.radios = forwarding.surroundings, forwarding.radios
        self.contacts = self.surroundings.contacts
        forwarding.listeners.append(self)
        self.__meetings = _listen_for_contacts(self)
        if _overrides(self, "drop_order"):
            forwarding.drop_order = _checked(self, "drop_order")
        self.exchange = None
        if type(self).choose is not Router.choose:
            knows_any_rsu = _overrides(self, "is_better_for_any_rsu")
            is_better = self.is_better if knows_any_rsu or type(self).is_better is not Router.is_better else None
            self.exchange = Exchange(forwarding, self.choose, is_better, self.keeps_copy, seed)
            if knows_any_rsu:
                self.exchange.is_better_for_any_rsu = self.is_better_for_any_rsu
            if _overrides(self, "send_order"):
                self.exchange.send_order = _checked(self, "send_order")

    def choose(self, copy: Copy, neighbours: list[Node]) -> Node | None:
        """Which neighbour gets this copy now, if any.

        `neighbours` are those that lack the bundle and whose radios are free, longest in contact first. There is at
        least one. The bundle's destination is served without asking.
        """
        return None

    def is_better(self, neighbour: Node, holder: Node, destination: Node) -> bool:
        """Whether `choose` is offered this neighbour for the holder's bundles to that destination.

        It is asked once for all those bundles, which is far quicker where nodes hold many.
        """
        return True

    def is_better_for_any_rsu(self, neighbour: Node, holder: Node) -> bool:
        """The same for bundles to `rsu:any`. Without it, `is_better` is asked of each one's `destination`."""
        return True

    def send_order(self, node: Node, copies: list[Copy]) -> list[Copy]:
        """Some of a node's copies, sorted into the order in which to deliver them or to ask `choose` of them.

        They are given in order of receipt. A copy that is left out is not sent.
        """
        return copies

    def drop_order(self, node: Node, copies: list[Copy]) -> list[Copy]:
        """The copies that a full buffer may drop, sorted so that the first goes first. They are given oldest first."""
        return copies

    def figures(self) -> Mapping[str, float]:
        """Numbers of the router's own, by name, for `summary.json` and a sweep's tables."""
        return {}

    def on_contact(self, one: Node, other: Node) -> None:
        """Two nodes have come into contact. It is called once for the pair."""

    def on_contact_end(self, one: Node, other: Node) -> None:
        """A contact has ended, perhaps because a vehicle has left the network. It is called once for the pair."""

    def on_entry(self, visit: Visit) -> None:
        """A vehicle has entered a cell."""

    def on_exit(self, visit: Visit) -> None:
        """A vehicle has left its cell."""

    def on_parking(self, visit: Visit) -> None:
        """A vehicle has parked in its cell."""

    def on_new_route(self, visit: Visit) -> None:
        """A vehicle in a cell is now bound for another next cell."""

    def on_estimates(self) -> None:
        """The estimates of the traffic have been renewed."""

    def caveats(self) -> Sequence[str | Remark]:
        """Sentences for the user on where this router's figures may be off."""
        return []

    @property
    def now_s(self) -> float:
        return self.surroundings.agenda.now_s

    def rsu(self, name: str) -> Node:
        return self.surroundings.nodes.rsus[name]

    def copies(self, node: Node) -> Collection[Copy]:
        """What a node holds, in order of receipt."""
        return self.forwarding.copies(node)

    def has_room(self, node: Node, bundle: Bundle) -> bool:
        """Whether a node's buffer could take the bundle without dropping another."""
        return self.forwarding.has_room(node, bundle)

    def buffer_mb(self) -> float:
        """The size of every node's buffer. It may be infinite."""
        return self.surroundings.buffer_mb or math.inf

    def rate_gbps(self, sender: Node, receiver: Node) -> float:
        """How fast a link is now, with the channel to itself. 0 out of contact."""
        return self.surroundings.rates.present_gbps(sender, receiver) if self.in_contact(sender, receiver) else 0.0

    def neighbours(self, node: Node) -> list[Node]:
        """The nodes in contact with one, longest first. An RSU is always in contact with those on its backhaul."""
        return self.contacts.neighbours(node)

    def in_contact(self, sender: Node, receiver: Node) -> bool:
        return self.contacts.in_contact(sender, receiver)

    def send(self, copy: Copy, receiver: Node, keep: bool = False) -> None:
        """Passes a copy on as soon as both radios are free, unless the contact ends first. `on_transfer` tells which.

        With `keep`, the sender keeps its own copy.
        """
        if self.forwarding.copy_at(copy.node, copy.bundle) is not copy:
            fault = "no longer holds that copy. Send one of `copies(node)`"
        elif not self.in_contact(copy.node, receiver):
            fault = "is not in contact with it. Send to one of `neighbours(node)`"
        else:
            self.forwarding.send(copy, receiver, keep)
            return
        raise InputError(
            f"At {self.now_s:g} s the router {self.name} sent bundle {copy.bundle.number} to {receiver!r}, "
            f"but {copy.node.name} {fault}."
        )

    def drop(self, copy: Copy) -> None:
        """Takes a copy out of its node's buffer, if it is still there, and breaks its transfers."""
        self.forwarding.drop(copy, "dropped")

    def set_label(self, node: Node, label: Hashable) -> None:
        """Sums up what a node knows, for `hears_every_contact = False`. Every label is None at first."""
        if self.__meetings and not node.gone:
            self.__meetings.set_label(node, label)

    def at(self, time_s: float, action: Callable[[], None]) -> None:
        """Calls `action` at that simulated time."""
        self.surroundings.agenda.at(time_s, action)


def own_figures(router: Router) -> dict[str, float | None]:
    """What `figures` gives, fit for a JSON file. A fault in it must not cost the results of a long run."""
    given = router.figures() if _overrides(router, "figures") else {}
    if not isinstance(given, Mapping):
        _log.warning("`figures` of the router %s is left out. Have it return a dict of numbers.", router.name)
        return {}
    figures: dict[str, float | None] = {}
    for name, value in given.items():
        if not isinstance(value, Real):
            _log.warning("The figure %r of the router %s is left out. Make it a number.", name, router.name)
        elif math.isfinite(value):
            figures[str(name)] = value if type(value) is int else float(value)
        else:
            figures[str(name)] = None
    return figures


def limits_reached(router: Router) -> list[Remark]:
    if not (router.exchange and router.exchange.swaps_limited):
        return []
    text = (
        f"Under {router.name}, full buffers swapped copies so fast that nodes were held to taking back {MAX_RETAKES} "
        f"dropped bundles in {RETAKE_PERIOD_S:g} s. Without that limit there would be more transfers, and deliveries "
        "may differ. Raise --buffer or set a --ttl."
    )
    return [Remark("swaps_limited", text, (router.name,))]


def _overrides(router: Router, name: str) -> bool:
    """Whether a router has its own such method. One older than the method may use the name for something else."""
    own, ours = getattr(type(router), name), getattr(Router, name)
    if own is ours or name in vars(router) or not inspect.isfunction(own):
        return False
    arguments = list(inspect.signature(ours).parameters)
    try:
        inspect.signature(getattr(router, name)).bind(*arguments[1:])
    except TypeError:
        _log.warning(
            "`%s` of the router %s is not used, as it does not take (%s).", name, router.name, ", ".join(arguments)
        )
        return False
    return True


def _listen_for_contacts(router: Router) -> Meetings | None:
    on_end = router.on_contact_end if _overrides(router, "on_contact_end") else None
    if not on_end and type(router).on_contact is Router.on_contact:
        return None
    meetings = Meetings(router.contacts, router.on_contact, on_end, router.hears_every_contact is not False)
    router.forwarding.listeners.insert(0, meetings)  # contacts end before the router hears that a vehicle has gone
    if on_end and not router.contacts.anywhere:
        on_exit = router.on_exit

        def part_and_exit(visit: Visit) -> None:
            meetings.part_from_all(visit.vehicle)
            on_exit(visit)

        router.on_exit = part_and_exit  # type: ignore[method-assign]
    return meetings


def _checked(router: Router, name: str) -> Order:
    order = getattr(router, name)

    def in_order(node: Node, copies: list[Copy]) -> Iterator[Copy]:
        given, ordered = set(copies), order(node, copies)
        for copy in ordered if isinstance(ordered, Iterable) else [ordered]:
            if not (isinstance(copy, Copy) and copy in given):
                raise InputError(f"`{name}` of the router {router.name} gave {copy!r}. Return a list of its `copies`.")
            yield copy

    return in_order
