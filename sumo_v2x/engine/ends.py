"""The two ends of a bundle: an RSU by its name, `rsu:any`, a vehicle as `vehicle:ID`, or `vehicle:any` for a draw."""

import math
import random
from collections import Counter
from collections.abc import Collection

from sumo_v2x.base.remarks import Remark
from sumo_v2x.delivery.contacts import Contacts
from sumo_v2x.delivery.nodes import Node, Nodes
from sumo_v2x.engine.declarations import Declared

VEHICLE, ANY = "vehicle:", "any"
ANY_VEHICLE, ANY_RSU = "vehicle:any", "rsu:any"


def is_any_rsu(end: str | None, rsus: Collection[str]) -> bool:
    return end is not None and end not in rsus and end.lower().replace(" ", "") == ANY_RSU


def vehicle_named(end: str | None, rsus: Collection[str]) -> str | None:
    """The id in `vehicle:ID`, or None where the end is an RSU."""
    if end is None or end in rsus or not end.lower().startswith(VEHICLE):
        return None
    name = end[len(VEHICLE) :].strip()
    return ANY if name.lower() == ANY else name


def named_vehicles(settings: Declared) -> dict[str, str]:
    """The ends that are one particular vehicle, each with its id."""
    ends = [settings.source, settings.destination]
    ends += [end for flow in settings.flows for end in (flow.source, flow.destination)]
    return {end: name for end in ends if end and (name := vehicle_named(end, ())) and name != ANY}


class Ends:
    """Finds the nodes for each new bundle. A vehicle must be equipped, and on the road at that moment."""

    def __init__(self, nodes: Nodes, contacts: Contacts, seed: int) -> None:
        self._nodes, self._contacts, self._random = nodes, contacts, random.Random(f"ends {seed}")
        self._all_rsus = tuple(nodes.rsus.values())
        self._missed: Counter[str] = Counter()
        self._rsu_pairs: dict[tuple[Node, Node], None] = {}  # an ordered set

    def find(self, source: str, destination: str) -> tuple[Node, Node] | None:
        """None if an end is not on the road. For `rsu:any` it gives the RSU nearest the other end, a vehicle."""
        names = [vehicle_named(end, self._nodes.rsus) for end in (source, destination)]
        found: list[Node] = []
        for end, name in zip((source, destination), names, strict=True):
            if name is None:
                if not is_any_rsu(end, self._nodes.rsus):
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
        if len(found) == 1:
            found.insert(names.index(None), self._rsu_nearest(found[0]))
        if not any(names):
            self._rsu_pairs[found[0], found[1]] = None
        return found[0], found[1]

    def any_rsu(self, source: str, destination: str) -> tuple[Node, ...]:
        """All RSUs if an end is `rsu:any`, and else none."""
        return self._all_rsus if any(is_any_rsu(end, self._nodes.rsus) for end in (source, destination)) else ()

    def _rsu_nearest(self, vehicle: Node) -> Node:
        # As read in this step, since a host may have changed SUMO by now.
        names, xy = self._nodes.traffic.positions()
        position = xy[names.index(vehicle.name)].tolist()
        return min(self._all_rsus, key=lambda rsu: math.dist(rsu.position, position))

    def caveats(self) -> list[Remark]:
        remarks = []
        for end, count in self._missed.items():
            made = "1 bundle was" if count == 1 else f"{count} bundles were"
            said = f"{made} not made, because {end} was not on the road then, or is not equipped."
            remarks.append(Remark("missed_bundles", said))
        joined = [f"{one.name} and {other.name}" for one, other in self._rsu_pairs if other in self._rsus_reached(one)]
        if joined:
            said = (
                f"RSUs in radio range of each other join {', '.join(joined[:3])}, so bundles need no vehicle. "
                "To study carrying, take ends further apart, fewer RSUs or a shorter range."
            )
            remarks.append(Remark("no_vehicle_needed", said))
        return remarks

    def _rsus_reached(self, rsu: Node) -> list[Node]:
        """By radio alone, from RSU to RSU."""
        reached = [rsu]
        for node in reached:
            reached += [other for other in self._contacts.around(node) if other.is_rsu and other not in reached]
        return reached
