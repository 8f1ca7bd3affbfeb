"""The two ends of a bundle: an RSU by its name, a vehicle as `vehicle:ID`, or `vehicle:any` for a draw."""

import random
from collections import Counter
from collections.abc import Collection

from sumo_v2x.delivery.nodes import Node, Nodes

VEHICLE, ANY = "vehicle:", "any"


def vehicle_named(end: str | None, rsus: Collection[str]) -> str | None:
    """The id in `vehicle:ID`, or None where the end is an RSU."""
    if end is None or end in rsus or not end.lower().startswith(VEHICLE):
        return None
    return end[len(VEHICLE) :].strip()


class Ends:
    """Finds the nodes for each new bundle. A vehicle must be equipped, and on the road at that moment."""

    def __init__(self, nodes: Nodes, seed: int) -> None:
        self._nodes, self._random = nodes, random.Random(f"ends {seed}")
        self._missed: Counter[str] = Counter()

    def find(self, source: str, destination: str) -> tuple[Node, Node] | None:
        """None if an end is not on the road."""
        names = [vehicle_named(end, self._nodes.rsus) for end in (source, destination)]
        found: list[Node] = []
        for end, name in zip((source, destination), names, strict=True):
            if name is None:
                found.append(self._nodes.rsus[end])
                continue
            driving = self._nodes.traffic.positions().vehicles
            if name == ANY:
                taken = {*names, *(node.name for node in found if not node.is_rsu)}
                others = sorted(set(driving) - taken)
                name = self._random.choice(others) if others else None
            if name not in driving:
                self._missed[end] += 1
                return None
            found.append(self._nodes.vehicle(name))
        return found[0], found[1]

    def caveats(self) -> list[str]:
        return [
            f"{count} bundles were not made, because {end} was not on the road then, or is not equipped."
            for end, count in self._missed.items()
        ]
