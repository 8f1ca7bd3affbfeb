"""Finds the other half of a divided road, which a network holds as one-way roads with junctions of their own."""

import math
from collections import defaultdict
from collections.abc import Collection
from itertools import compress, pairwise
from typing import NamedTuple

import numpy as np

from sumo_v2x.network.cells import CELL_RADIUS_M
from sumo_v2x.network.roads import Point, RoadNet

MEDIAN_M = 50.0  # one-way roads farther apart are two streets, unless the RSU stands well between them
OPPOSITE = -0.85  # the cosine of about 150 degrees


class _Foot(NamedTuple):
    """The point of a road that is nearest to another. Points are complex numbers, so that dividing turns them."""

    distance_m: float
    at: complex
    heading: complex


class Carriageways:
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
        around = compress(self._shapes, abs(self._starts - complex(*rsu)) <= self._radii_m + CELL_RADIUS_M)
        near = [road for road in around if self._foot(road, complex(*rsu)).distance_m <= CELL_RADIUS_M]
        for junction in found:
            for road in self._at.get(junction, ()):
                twin = self._twin(road, junction, complex(*rsu), near)
                if twin is None or not set(twin).isdisjoint(found):
                    continue
                across = min(twin, key=lambda end: math.dist(self._net.junctions[end], self._net.junctions[junction]))
                if math.dist(self._net.junctions[across], rsu) > CELL_RADIUS_M:
                    unheard.append(twin)
                elif set(self._net.crossing(across)).isdisjoint(taken):
                    found.append(across)
        return found, any(set(twin).isdisjoint(found) for twin in unheard)

    def _twin(
        self, road: tuple[str, str], junction: str, rsu: complex, near: list[tuple[str, str]]
    ) -> tuple[str, str] | None:
        """The nearest road that runs the other way beside this one at that junction."""
        here = self._foot(road, complex(*self._net.junctions[junction]))
        twins = []
        for other in near:
            there = self._foot(other, here.at)
            offset = (there.at - here.at) / here.heading  # along the road, and across it
            if (there.heading / here.heading).real > OPPOSITE or abs(offset.real) > max(abs(offset.imag), 5.0):
                continue
            between = abs(offset.imag) > 0 and 0.25 <= ((rsu - here.at) / here.heading).imag / offset.imag <= 0.75
            if there.distance_m <= MEDIAN_M or between:
                twins.append((there.distance_m, other))
        return min(twins)[1] if twins else None

    def _foot(self, road: tuple[str, str], point: complex) -> _Foot:
        feet = []
        for start, end in pairwise(self._shapes[road]):
            if start != end:
                at = start + (end - start) * min(1.0, max(0.0, ((point - start) / (end - start)).real))
                feet.append(_Foot(abs(point - at), at, (end - start) / abs(end - start)))
        return min(feet, key=lambda foot: foot.distance_m)
