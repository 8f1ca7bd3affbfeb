"""First Contact (Jain, Fall and Patra, 2004): one copy, passed to the first neighbour that has not yet held it."""

from sumo_v2x.delivery.bundles import Copy, Transfer
from sumo_v2x.delivery.nodes import Node
from sumo_v2x.routing.router import Router


class FirstContact(Router):
    name = "first-contact"
    watches_motion = False

    def on_bundle(self, copy: Copy) -> None:
        copy.note = {copy.node}  # all that have held it

    def choose(self, copy: Copy, neighbours: list[Node]) -> Node | None:
        return next((node for node in neighbours if node not in copy.note), None)

    def on_transfer(self, transfer: Transfer) -> None:
        if transfer.arrived:
            transfer.arrived.note.add(transfer.receiver)
