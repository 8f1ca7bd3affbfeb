"""Binary Spray-and-Wait (Spyropoulos, Psounis and Raghavendra, 2005). A copy's note is its number of tokens."""

from sumo_v2x.delivery.bundles import Copy, Transfer
from sumo_v2x.delivery.nodes import Node
from sumo_v2x.routing.router import Router

DEFAULT_COPIES = 6


class SprayAndWait(Router):
    name = "spray-and-wait"
    keeps_copy = True
    watches_motion = False

    def __init__(self, copies: int = DEFAULT_COPIES) -> None:
        self.tokens = copies

    def on_bundle(self, copy: Copy) -> None:
        copy.note = self.tokens

    def choose(self, copy: Copy, neighbours: list[Node]) -> Node | None:
        return neighbours[0] if copy.note > 1 else None

    def on_transfer(self, transfer: Transfer) -> None:
        if transfer.arrived:
            transfer.arrived.note = transfer.copy.note // 2
            transfer.copy.note -= transfer.arrived.note
