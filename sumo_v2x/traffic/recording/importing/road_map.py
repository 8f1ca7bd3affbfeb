"""Lays a network out as the arrays that the compiled matcher reads."""

from functools import cache
from itertools import product

import numpy as np

from sumo_v2x.model.parameters import Floats, Ints
from sumo_v2x.network.roads import RoadNet
from sumo_v2x.traffic.recording.importing.lanes import Lanes
from sumo_v2x.traffic.recording.importing.viterbi import CELL_M, COLUMN, RoadMap

U_TURN_COST = 4.0
CLOSED_TURN_COST = 6.0  # of leaving the roads that are open to the vehicle
FASTEST = 2.0  # of the speed limit
TOWN_MPS = 14.0  # a map's lower limits are often wrong, or not kept
SPOT_M = 10.0  # between the spots by which a lane is entered in the grid


class RoadMaps:
    def __init__(self, net: RoadNet, lanes: Lanes) -> None:
        self._lanes = lanes
        self._turns = [(road, onward) for road in lanes.names for onward in net.turns_m[road]]
        road_of_segment, segments = _segments(lanes)
        self.segments = segments
        cells, cell_road = _grid(road_of_segment, segments)
        roads = [net.roads[name] for name in lanes.names]
        self._open_to_all = RoadMap(
            length_m=np.array([road.length_m for road in roads], float),
            fastest_mps=np.array([FASTEST * max(road.speed_mps, TOWN_MPS) for road in roads]),
            closed=np.zeros(len(roads), bool),
            first_segment=np.searchsorted(road_of_segment, np.arange(len(roads) + 1)),
            segments=segments,
            first_turn=np.cumsum([0, *(len(net.turns_m[name]) for name in lanes.names)]),
            turn_to=np.array([lanes.numbers[onward] for _, onward in self._turns], np.int64),
            turn_m=np.array([net.turns_m[road][onward] for road, onward in self._turns], float),
            turn_cost=np.array([U_TURN_COST * lanes.turns_round(*turn) for turn in self._turns], float),
            cells=cells,
            cell_road=cell_road,
        )
        self.for_class = cache(self._for_class)

    def _for_class(self, vehicle_class: str) -> RoadMap:
        """Closed roads only cost more: a class may be a guess, and a map may be wrong."""
        classes, turn_classes = self._lanes.classes, self._lanes.turn_classes
        leaves = [vehicle_class in classes[turn[0]] and vehicle_class not in turn_classes[turn] for turn in self._turns]
        return self._open_to_all._replace(
            closed=np.array([vehicle_class not in classes[name] for name in self._lanes.names]),
            turn_cost=self._open_to_all.turn_cost + CLOSED_TURN_COST * np.array(leaves, float),
        )


def _segments(lanes: Lanes) -> tuple[Ints, Floats]:
    """The straight pieces of all lines, in order of road, and the road of each."""
    roads, lines = zip(*sorted(lanes.driving_lines(), key=lambda pair: pair[0]), strict=True)
    sizes = [line.shape[1] for line in lines]
    line_of_point, road_of_point = np.repeat(np.arange(len(lines)), sizes), np.repeat(roads, sizes)
    metres, x, y, z = np.concatenate(lines, axis=1)
    length_m = np.hypot(np.diff(x), np.diff(y))
    starts = np.flatnonzero((np.diff(line_of_point) == 0) & (length_m > 1e-6))
    slopes = [np.diff(axis)[starts] / length_m[starts] for axis in (x, y, z)]
    columns = x[starts], y[starts], z[starts], *slopes, length_m[starts], metres[starts], metres[starts + 1]
    return road_of_point[starts], np.column_stack(columns)


def _grid(road_of_segment: Ints, segments: Floats) -> tuple[Ints, Ints]:
    """Pairs of a cell and a road that passes through it or through one of its eight neighbours."""
    x, y, _, east, north, _, length_m, _, _ = segments.T
    spots = (length_m // SPOT_M).astype(np.int64) + 1
    segment = np.repeat(np.arange(len(segments)), spots)
    ahead_m = (np.arange(len(segment)) - np.repeat(np.cumsum(spots) - spots, spots)) * SPOT_M
    column = ((x[segment] + ahead_m * east[segment]) // CELL_M).astype(np.int64)
    row = ((y[segment] + ahead_m * north[segment]) // CELL_M).astype(np.int64)
    cells, roads = _distinct(column * COLUMN + row, road_of_segment[segment])
    shifts = [right * COLUMN + up for right, up in product((-1, 0, 1), repeat=2)]
    return _distinct(np.add.outer(shifts, cells).ravel(), np.tile(roads, len(shifts)))


def _distinct(cells: Ints, roads: Ints) -> tuple[Ints, Ints]:
    order = np.lexsort((roads, cells))
    cells, roads = cells[order], roads[order]
    first = np.append(True, (np.diff(cells) != 0) | (np.diff(roads) != 0))
    return cells[first], roads[first]
