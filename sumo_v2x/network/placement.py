"""Choosing RSUs, a source and a destination from a sample of the routes that vehicles drive."""

import math
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

from sumo_v2x.base.errors import InputError
from sumo_v2x.network.cells import CELL_RADIUS_M, Link, Rsu, owners
from sumo_v2x.network.itinerary import CellLayout
from sumo_v2x.network.roads import RoadNet
from sumo_v2x.network.roadside import Carriageways
from sumo_v2x.network.rsus import CUTTING, at_junctions

SAME_CROSSING_M = 30.0
# What is asked of a site, eased in turn until enough RSUs fit: its distance from the others in cell diameters, at first
# so that cells just touch, and whether it must hear both halves of a divided road.
DEMANDS = ((0.98, True), (CUTTING, True), (0.98, False), (0.6, False), (0.3, False), (0.0, False))


class RouteSample(NamedTuple):
    routes: Mapping[tuple[str, ...], float]  # roads → how many vehicles drove them
    period_s: float


def place_rsus(
    net: RoadNet,
    sample: RouteSample,
    count: int,
    kept: Sequence[Rsu] = (),
    radius_m: float = CELL_RADIUS_M,
    or_fewer: bool = False,
) -> list[Rsu]:
    """`kept` and `count` more: the busiest crossings that are well spaced and share traffic with those before.

    With `or_fewer`, it takes no site that would earn a remark, once there are two RSUs.
    """
    users, neighbours = _junctions_on(net, sample.routes)
    vehicles = list(sample.routes.values())
    # Bundles can change direction only where traffic does, so a bend counts for less than a crossing.
    merit = {
        junction: sum(vehicles[index] for index in routes) * (1.0 if len(neighbours[junction]) > 2 else 0.3)
        for junction, routes in users.items()
    }
    ranked = sorted(merit, key=lambda junction: (-merit[junction], junction))
    chosen = list(kept)
    beside = {spot.road for rsu in kept for spot in rsu.beside}
    served = {index for index, route in enumerate(sample.routes) if not beside.isdisjoint(route)}
    served.update(*(users.get(junction, ()) for junction in owners(kept)))

    carriageways = Carriageways(net)

    def fits(junction: str, spacing_m: float) -> bool:
        joined = not served or not served.isdisjoint(users[junction])
        return joined and all(
            junction not in (rsu.name, *rsu.junctions) and math.dist(net.junctions[junction], rsu.position) >= spacing_m
            for rsu in chosen
        )

    def best_site(spacing_m: float, both_ways: bool) -> Rsu | None:
        taken = owners(chosen)
        for junction in (junction for junction in ranked if fits(junction, spacing_m)):
            site = _at_crossing(net, junction, neighbours, taken, carriageways)
            # The other carriageway's junctions may have drawn its centre towards a neighbour.
            cuts = any(math.dist(site.position, rsu.position) < CUTTING * 2 * radius_m for rsu in chosen)
            if not both_ways or not (cuts or carriageways.misses_one(site, taken)):
                return site
        return None

    for spacing, both_ways in DEMANDS:
        wanted = 2 if or_fewer and not both_ways else len(kept) + count
        while len(chosen) < wanted and (best := best_site(2 * radius_m * spacing, both_ways)):
            chosen.append(best)
            served.update(*(users.get(junction, ()) for junction in chosen[-1].junctions))
    if len(chosen) < min(2, len(kept) + count):
        raise InputError("Too little traffic to place RSUs by. Name them with --rsus, or check the scenario's demand.")
    return chosen


def crossings_with_traffic(net: RoadNet, routes: Mapping[tuple[str, ...], float], fixed: Sequence[Rsu]) -> list[Rsu]:
    """A site for each crossing on these routes that has no fixed RSU, the busiest first."""
    users, neighbours = _junctions_on(net, routes)
    vehicles = list(routes.values())
    taken, names, sites = set(owners(fixed)), {rsu.name for rsu in fixed}, []
    carriageways = Carriageways(net)
    for junction in sorted(users, key=lambda junction: (-sum(vehicles[index] for index in users[junction]), junction)):
        if junction not in taken and junction not in names:
            sites.append(_at_crossing(net, junction, neighbours, taken, carriageways))
            taken.update(sites[-1].junctions)
    return sites


def _junctions_on(net: RoadNet, routes: Iterable[tuple[str, ...]]) -> tuple[dict[str, set[int]], dict[str, set[str]]]:
    """For each junction, the numbers of the routes that pass it, and the junctions next to it on those."""
    routes_on = defaultdict(list)
    for index, route in enumerate(routes):
        for name in route:
            routes_on[name].append(index)
    users: dict[str, set[int]] = defaultdict(set)
    neighbours = defaultdict(set)
    for name, indices in routes_on.items():
        road = net.roads[name]
        neighbours[road.start].add(road.end)
        neighbours[road.end].add(road.start)
        users[road.start].update(indices)
        users[road.end].update(indices)
    return users, neighbours


def _at_crossing(
    net: RoadNet, junction: str, neighbours: Mapping[str, set[str]], taken: Collection[str], carriageways: Carriageways
) -> Rsu:
    """An RSU at the junction, at those so near that they are one crossing with it, and at those across a median."""
    found = [junction]
    for member in found:
        found += [
            other
            for other in sorted(neighbours[member])
            if other not in found and math.dist(net.junctions[junction], net.junctions[other]) <= SAME_CROSSING_M
        ]
    rsu = at_junctions(net, junction, [member for member in found if member not in taken])
    both_sides, _ = carriageways.both_sides(rsu.position, rsu.junctions, taken)
    return at_junctions(net, junction, both_sides)


def choose_route(
    layout: CellLayout,
    sample: RouteSample,
    horizon_s: float,
    source: str | None,
    destination: str | None,
    joined: Sequence[Collection[str]] = (),
) -> tuple[str, ...]:
    """The quickest route between the pair that most hops separate, of those that traffic joins within the horizon.

    A pair within one of the `joined` groups of RSUs needs no vehicle, and is taken only if there is no other.
    """
    import networkx as nx

    vehicles: dict[Link, float] = defaultdict(float)
    drive_s: dict[Link, float] = {}
    certain: set[Link] = set()
    for route, count in sample.routes.items():
        itinerary = layout.itinerary(route)
        for link, (start_m, end_m) in zip(pairwise(itinerary.cells), pairwise(itinerary.junction_m), strict=True):
            vehicles[link] += count
            drive_s.setdefault(link, (end_m - start_m) / itinerary.top_speed_mps)
            # A vehicle may set out anywhere on its first road, and so miss a cell at the start of a long one.
            if start_m + 2 * layout.radius_m >= layout.net.roads[route[0]].length_m:
                certain.add(link)
    graph = nx.DiGraph()
    for link, count in sorted(vehicles.items()):
        graph.add_edge(*link, weight=drive_s[link] + sample.period_s / count)
    merit = {}  # by route: that it needs a vehicle, that vehicles surely drive it, the most hops, the least time
    for start, (times_s, paths) in nx.all_pairs_dijkstra(graph):
        for end, time_s in times_s.items():
            if start != end and source in (None, start) and destination in (None, end):
                hops = len(paths[end]) - 1 if time_s <= horizon_s else 0
                is_certain = certain.issuperset(pairwise(paths[end]))
                needs_vehicle = not any(start in group and end in group for group in joined)
                merit[tuple(paths[end])] = needs_vehicle, is_certain, hops, -round(time_s * 1000)
    if not merit:
        raise InputError("No traffic joins a source to a destination. Give both --source and --destination.")
    return max(merit, key=merit.__getitem__)
