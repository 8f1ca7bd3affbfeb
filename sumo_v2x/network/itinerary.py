"""A vehicle's route as a sequence of cells, measured in metres along that route."""

from array import array
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from sumo_v2x.network.cells import CELL_RADIUS_M, Rsu, owners, roadside_rsus
from sumo_v2x.network.roads import RoadNet


class Itinerary(NamedTuple):
    """One route and the cells on it. Distances count from the start of its first road."""

    roads: tuple[str, ...]
    road_start_m: Sequence[float]
    cells: list[str]
    bounds_m: Sequence[float]  # entry into the first cell, exit from it, entry into the second, …
    junction_m: Sequence[float]  # where each cell's last junction, or its roadside RSU, lies
    length_m: float
    top_speed_mps: float

    def cell_after(self, index: int) -> str | None:
        return self.cells[index + 1] if index + 1 < len(self.cells) else None


class CellLayout:
    """Tells where the cells begin and end along any route. Cells that would overlap meet halfway."""

    def __init__(self, net: RoadNet, rsus: Sequence[Rsu], radius_m: float = CELL_RADIUS_M) -> None:
        self.net, self.radius_m = net, radius_m
        self._owner, self._beside = owners(rsus), roadside_rsus(rsus)
        self.itinerary = lru_cache(maxsize=4096)(self._lay_out)

    def _lay_out(self, roads: tuple[str, ...]) -> Itinerary:
        net_roads, turns_m, owner = self.net.roads, self.net.turns_m, self._owner
        road_start_m, bounds_m, junction_m = array("d"), array("d"), array("d")
        cells: list[str] = []

        def pass_rsu(cell: str, at_m: float) -> None:
            entry_m = at_m - self.radius_m
            if cells and entry_m < bounds_m[-1] + 1e-6:
                if cell == cells[-1]:
                    junction_m[-1], bounds_m[-1] = at_m, at_m + self.radius_m
                    return
                entry_m = bounds_m[-1] = (junction_m[-1] + at_m) / 2
            cells.append(cell)
            junction_m.append(at_m)
            bounds_m.extend((entry_m, at_m + self.radius_m))

        along_m, came_to = 0.0, None
        for name, onward in zip(roads, (*roads[1:], ""), strict=True):
            road = net_roads[name]
            if road.start != came_to and road.start in owner:  # where the route begins, or goes on after a jump
                pass_rsu(owner[road.start], along_m)
            came_to = road.end
            road_start_m.append(along_m)
            for spot_m, cell in self._beside.get(name, ()):
                pass_rsu(cell, along_m + spot_m)
            across_m = turns_m[name].get(onward, 0.0)
            along_m += road.length_m + across_m
            if road.end in owner:
                pass_rsu(owner[road.end], along_m - across_m / 2)
        top_speed_mps = max(net_roads[name].speed_mps for name in set(roads))
        return Itinerary(roads, road_start_m, cells, bounds_m, junction_m, along_m, top_speed_mps)
