"""Which roads an RSU hears: those that pass it between junctions, and the other half of a divided road.

A network holds a divided road as one-way roads with junctions of their own.
"""

import math
from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from itertools import compress, pairwise
from typing import NamedTuple

import numpy as np

from sumo_v2x.network.cells import Rsu, Spot
from sumo_v2x.network.roads import Point, RoadNet

REACH_M = 125.0  # an RSU given as a point belongs to a junction or a road this near, whatever its cell's radius
MEDIAN_M = 50.0  # one-way roads farther apart are two streets, unless the RSU stands well between them
CORNER_M = 10.0  # an RSU also stands beside a road that is no more than this farther than the nearest
OPPOSITE = -0.85  # the cosine of about 150 degrees


class Foot(NamedTuple):
    """The point of a road that is nearest to another. Points are complex numbers, so that dividing turns them."""

    distance_m: float
    at: complex
    heading: complex
    share: float  # of the road that lies before it


def foot_of(line: Sequence[complex], point: complex) -> Foot:
    pieces = [(start, end) for start, end in pairwise(line) if start != end]
    length_m = sum(abs(end - start) for start, end in pieces)
    feet, before_m = [], 0.0
    for start, end in pieces:
        at = start + (end - start) * min(1.0, max(0.0, ((point - start) / (end - start)).real))
        feet.append(
            Foot(abs(point - at), at, (end - start) / abs(end - start), (before_m + abs(at - start)) / length_m)
        )
        before_m += abs(end - start)
    return min(feet, key=lambda foot: foot.distance_m)


def is_abreast(here: Foot, there: Foot) -> bool:
    """Whether `there` lies to the side of this road rather than ahead or behind."""
    offset = (there.at - here.at) / here.heading  # along the road, and across it
    return abs(offset.real) <= max(abs(offset.imag), 5.0)


def is_between(point: complex, here: Foot, there: Foot) -> bool:
    """Whether the point lies in the middle half of the strip between two parallel roads."""
    width_m = ((there.at - here.at) / here.heading).imag
    return width_m != 0 and 0.25 <= ((point - here.at) / here.heading).imag / width_m <= 0.75


def spots_beside(net: RoadNet, point: Point, within_m: float) -> tuple[Spot, ...]:
    """Where the nearest road passes the point, and each road that runs alongside it, in either direction."""
    rsu = complex(*point)
    feet = _feet(net, point, within_m)
    if not feet:
        return ()
    nearest = min(feet.values(), key=lambda foot: foot.distance_m)
    spots = []
    for name, foot in sorted(feet.items()):
        parallel = abs((foot.heading / nearest.heading).real) >= -OPPOSITE and is_abreast(nearest, foot)
        if parallel and (abs(foot.at - nearest.at) <= MEDIAN_M or is_between(rsu, nearest, foot)):
            spots.append(Spot(name, foot.share * net.roads[name].length_m))
    return tuple(spots)


def farthest_m(net: RoadNet, point: Point, spots: Iterable[Spot]) -> float:
    """From the point to the farthest of these roads."""
    feet = [_foot(net, spot.road, point) for spot in spots]
    return max((foot.distance_m for foot in feet if foot), default=0.0)


def nearest_road_points(net: RoadNet, rsu: Rsu) -> list[complex]:
    """Where each of the roads that the RSU stands beside comes nearest to it. At a corner there are two streets."""
    feet, heard = _feet(net, rsu.position, 2 * REACH_M), {spot.road for spot in rsu.beside}
    nearest_m = min((foot.distance_m for foot in feet.values()), default=0.0)
    return [foot.at for road, foot in feet.items() if road in heard or foot.distance_m <= nearest_m + CORNER_M]


def _feet(net: RoadNet, point: Point, within_m: float) -> dict[str, Foot]:
    feet = {road: _foot(net, road, point) for road in net.roads_near(point, within_m)}
    return {road: foot for road, foot in feet.items() if foot and foot.distance_m <= within_m}


def _foot(net: RoadNet, road: str, point: Point) -> Foot | None:
    line = [complex(*corner) for corner in net.centre_line(road)]
    return foot_of(line, complex(*point)) if len(set(line)) > 1 else None


class Carriageways:
    """Finds the other half of a divided road."""

    def __init__(self, net: RoadNet) -> None:
        self._net = net
        usable = [road for road in net.roads.values() if road.usable]
        pairs = {(road.start, road.end) for road in usable}
        self._shapes: dict[tuple[str, str], list[complex]] = {}  # of the one-way roads, by their junctions
        self._at: dict[str, list[tuple[str, str]]] = defaultdict(list)
        for road, (shape, _) in zip(usable, net.streets(), strict=True):
            # Without the steps to the junctions' centres, which may go sideways.
            points = [complex(*point[:2]) for point in (shape[1:-1] if len(shape) > 3 else shape)]
            if (road.end, road.start) not in pairs and len(set(points)) > 1:
                self._shapes[road.start, road.end] = points
                self._at[road.start].append((road.start, road.end))
                self._at[road.end].append((road.start, road.end))
        # A circle round each road, to pass over the far ones quickly.
        self._starts = np.array([shape[0] for shape in self._shapes.values()])
        self._radii_m = np.array([max(abs(point - shape[0]) for point in shape) for shape in self._shapes.values()])

    def both_sides(self, rsu: Point, junctions: Collection[str], taken: Collection[str]) -> tuple[list[str], bool]:
        """These junctions and those across the median, and whether a carriageway there has none within reach."""
        found, unheard = list(junctions), []
        if not any(junction in self._at for junction in found):
            return found, False
        around = compress(self._shapes, abs(self._starts - complex(*rsu)) <= self._radii_m + REACH_M)
        near = [road for road in around if foot_of(self._shapes[road], complex(*rsu)).distance_m <= REACH_M]
        for junction in found:
            for road in self._at.get(junction, ()):
                twin = self._twin(road, junction, complex(*rsu), near)
                if twin is None or not set(twin).isdisjoint(found):
                    continue
                across = min(twin, key=lambda end: math.dist(self._net.junctions[end], self._net.junctions[junction]))
                if math.dist(self._net.junctions[across], rsu) > REACH_M:
                    unheard.append(twin)
                elif set(self._net.crossing(across)).isdisjoint(taken):
                    found.append(across)
        return found, any(set(twin).isdisjoint(found) for twin in unheard)

    def misses_one(self, rsu: Rsu, taken: Collection[str]) -> bool:
        """Whether the RSU stands on a divided road whose other half neither it nor one at `taken` hears."""
        junctions, out_of_reach = self.both_sides(rsu.position, rsu.junctions, taken)
        return out_of_reach or len(junctions) > len(rsu.junctions)

    def _twin(
        self, road: tuple[str, str], junction: str, rsu: complex, near: list[tuple[str, str]]
    ) -> tuple[str, str] | None:
        """The nearest road that runs the other way beside this one at that junction."""
        here = foot_of(self._shapes[road], complex(*self._net.junctions[junction]))
        twins = []
        for other in near:
            there = foot_of(self._shapes[other], here.at)
            opposite = (there.heading / here.heading).real <= OPPOSITE and is_abreast(here, there)
            if opposite and (there.distance_m <= MEDIAN_M or is_between(rsu, here, there)):
                twins.append((there.distance_m, other))
        return min(twins)[1] if twins else None
