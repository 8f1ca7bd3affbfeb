"""What every router is told, and what it can ask for."""

from collections.abc import Callable, Collection

from sumo_v2x.delivery.bundles import Copy
from sumo_v2x.delivery.forwarding import Forwarding, Listener
from sumo_v2x.delivery.nodes import Node, Visit
from sumo_v2x.routing.planners.current import Planners


class Router(Listener):
    """Decides which node sends which copy to whom.

    It is told of bundles and transfers as a `Listener`, and of the traffic by the methods here. It acts through `send`.
    """

    name = ""  # in the results

    def start(self, forwarding: Forwarding, planners: Planners, seed: int) -> None:
        """Called once, before the first step."""
        self.forwarding, self.planners, self.seed = forwarding, planners, seed
        self.surroundings, self.radios = forwarding.surroundings, forwarding.radios
        forwarding.listeners.append(self)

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

    def caveats(self) -> list[str]:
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

    def send(self, copy: Copy, receiver: Node) -> None:
        """Passes a copy on as soon as both radios are free. `on_transfer` tells how it went."""
        self.forwarding.send(copy, receiver)

    def at(self, time_s: float, action: Callable[[], None]) -> None:
        """Calls `action` at that simulated time."""
        self.surroundings.agenda.at(time_s, action)
