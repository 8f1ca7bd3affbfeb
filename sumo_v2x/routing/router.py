"""What every router is told, and what it can ask for."""

from collections.abc import Callable, Collection, Sequence

from sumo_v2x.base.errors import InputError
from sumo_v2x.base.remarks import Remark
from sumo_v2x.delivery.bundles import Bundle, Copy
from sumo_v2x.delivery.contacts import ContactListener
from sumo_v2x.delivery.exchange import Exchange
from sumo_v2x.delivery.forwarding import Forwarding, Listener
from sumo_v2x.delivery.nodes import Node, Visit
from sumo_v2x.routing.planners.current import Planners


class Router(Listener):
    """Decides which node sends which copy to whom.

    Most routers only override `choose`. One that needs more is told of bundles, transfers, contacts and cells by the
    methods whose names begin with `on_`, and acts through `send`.
    """

    name = ""  # in the results; by default that of the class
    keeps_copy = False  # whether a node that passes on what `choose` says keeps its own copy
    watches_motion = True  # whether `choose` may change its mind as vehicles move, and is asked again at every step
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
        if type(self).on_contact is not Router.on_contact:
            self.contacts.on_begin.append(_once_for_rsus(self.on_contact))
            self.contacts.mark_all()
        self.exchange = None
        if type(self).choose is not Router.choose:
            is_better = None if type(self).is_better is Router.is_better else self.is_better
            self.exchange = Exchange(forwarding, self.choose, is_better, self.keeps_copy, seed)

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

    def on_contact(self, one: Node, other: Node) -> None:
        """Two nodes have come into contact. It is called once for the pair."""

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

    def at(self, time_s: float, action: Callable[[], None]) -> None:
        """Calls `action` at that simulated time."""
        self.surroundings.agenda.at(time_s, action)


def _once_for_rsus(on_contact: ContactListener) -> ContactListener:
    """Two RSUs never part, but they can meet by radio, and by backhaul in each direction."""
    met: set[frozenset[Node]] = set()

    def tell(one: Node, other: Node) -> None:
        if one.is_rsu and other.is_rsu:
            if frozenset((one, other)) in met:
                return
            met.add(frozenset((one, other)))
        on_contact(one, other)

    return tell
