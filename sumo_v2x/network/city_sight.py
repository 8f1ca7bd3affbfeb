"""The line of sight in a city with RSUs, each of which is mounted so that it sees the road that it serves."""

import math
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from sumo_v2x.network.cells import Rsu, centre_of
from sumo_v2x.network.roads import Floats, RoadNet, Street
from sumo_v2x.network.roadside import nearest_road_points
from sumo_v2x.network.sight_grid import Places, SightGrid

SERVED_M = 1000.0  # how far along its road an RSU is given a view
BRACKET_M = 2.0  # how far the antenna of an RSU on a building stands off the wall
_PIECE_M = 10.0


def guessed_from_streets(net: RoadNet, rsus: Sequence[Rsu]) -> SightGrid:
    """All that is not street is built up. An RSU off the road sees what it would see from the road before it."""
    streets = net.streets()
    off_centre = [rsu for rsu in rsus if not rsu.junctions or rsu.position != centre_of(net, rsu.junctions)]
    places: list[Street] = [_open_place(net, rsu) for rsu in rsus] + [([rsu.position], 0.0) for rsu in off_centre]
    sight = SightGrid([*streets, *places])
    _open_views(sight, streets, {rsu: nearest_road_points(net, rsu) for rsu in off_centre})
    return sight


def among_buildings(net: RoadNet, rsus: Sequence[Rsu], buildings: Sequence[Floats]) -> SightGrid:
    """Only these block. An RSU on a wall or a roof sees what it would see from just before that building."""
    streets = net.streets() if buildings else []
    sight = SightGrid(streets, buildings)
    round_about = np.append(0, BRACKET_M * np.exp(2j * np.pi * np.arange(8) / 8))
    mounted = [rsu for rsu in rsus if not sight.is_open(complex(*rsu.position) + round_about).all()]
    viewpoints = {
        rsu: [_before_wall(sight, complex(*rsu.position), road) for road in nearest_road_points(net, rsu)]
        for rsu in mounted
    }
    _open_views(sight, streets, viewpoints)
    return sight


def _open_place(net: RoadNet, rsu: Rsu) -> Street:
    """The round place between an RSU and its roads. One in the middle of a roundabout is not behind a building."""
    points = [net.junctions[junction] for junction in rsu.junctions]
    points += [net.on_lane(f"{road}_0", along_m) for road, along_m in rsu.beside]
    centre = centre_of(net, rsu.junctions) if rsu.junctions else rsu.position
    return [centre], 2 * max(math.dist(centre, point) for point in points)


def _before_wall(sight: SightGrid, rsu: complex, road: complex) -> complex:
    """The first point on the way from the RSU to the road that has a bracket's length of open space behind it."""
    way = np.linspace(rsu, road, 2 + int(4 * abs(road - rsu)), dtype=np.complex128)
    wall = rsu
    for point, is_open in zip(way.tolist(), sight.is_open(way), strict=True):
        if not is_open:
            wall = point
        elif abs(point - wall) >= BRACKET_M:
            return complex(point)
    return road


def _open_views(sight: SightGrid, streets: Sequence[Street], viewpoints: dict[Rsu, list[complex]]) -> None:
    """Opens the triangle between each RSU and each piece of street that is seen from one of its viewpoints."""
    if not viewpoints:
        return
    import shapely

    starts, ends = _short_pieces(streets)
    middles, views = (starts + ends) / 2, []
    for rsu, points in viewpoints.items():
        position = complex(*rsu.position)
        near = np.flatnonzero(np.abs(middles - position) <= SERVED_M)
        seen = np.zeros(len(near), bool)
        for point in points:
            seen |= sight.in_sight(np.full(len(near), point), middles[near])
        corners = np.column_stack([np.full(seen.sum(), position), starts[near[seen]], ends[near[seen]]])
        triangles = shapely.convex_hull(shapely.multipoints(np.stack([corners.real, corners.imag], axis=-1)))
        # Widened one by one: the hairline gaps in a union of bare triangles upset the widening.
        views.append(shapely.union_all(shapely.buffer(triangles, sight.pixel_m, quad_segs=2)))
    for view in views:  # only now, so that one RSU's view does not widen another's
        if not view.is_empty:
            sight.fill(view, is_open=True)


def _short_pieces(streets: Sequence[Street]) -> tuple[Places, Places]:
    """The starts and the ends of pieces of at most `_PIECE_M`."""
    straights = np.array([(complex(*start), complex(*end)) for line, _ in streets for start, end in pairwise(line)])
    starts, ways = straights[:, 0], straights[:, 1] - straights[:, 0]
    counts = 1 + (np.abs(ways) // _PIECE_M).astype(int)
    steps = np.repeat(ways / counts, counts)
    firsts = np.repeat(starts, counts) + steps * np.concatenate([np.arange(count) for count in counts])
    return firsts, firsts + steps


def joined_by_radio(rsus: Sequence[Rsu], ranges_m: tuple[float, float], sight: SightGrid | None) -> list[set[str]]:
    """The groups of RSUs that reach each other, directly or through others. Without `sight`, all are in sight."""
    import networkx as nx

    places = np.array([complex(*rsu.position) for rsu in rsus])
    distances_m = np.abs(places[:, None] - places)
    one, other = np.nonzero(np.triu(distances_m <= ranges_m[0]))
    reach = distances_m[one, other] <= ranges_m[1]
    reach |= sight.in_sight(places[one], places[other]) if sight else True
    graph = nx.Graph((rsus[a].name, rsus[b].name) for a, b in zip(one[reach], other[reach], strict=True))
    return list(nx.connected_components(graph))
