"""Sparse traffic with one busy corridor, which changes sides at half time."""

from collections.abc import Iterator, Mapping
from itertools import pairwise

from sumo_v2x.traffic.scenarios.grid import Grid, Point, Street, ahead
from sumo_v2x.traffic.scenarios.streams import Stream, everyday_turning, route_file_lines

BACKGROUND_RATE_PER_S = 0.03
CORRIDOR_RATE_PER_S = 0.18
CONTINUING_SHARE = 0.7


def demand(grid: Grid, duration_s: float) -> Iterator[str]:
    """The lines of the route file. Both corridors run along the border from the upper left to the lower right."""
    last = grid.size - 1
    north_east = [(x, last) for x in range(last)] + [(last, y) for y in range(last, -1, -1)]
    south_west = [(0, y) for y in range(last, 0, -1)] + [(x, 0) for x in range(grid.size)]
    background = [
        Stream(grid.node_id(entry[0]), entry, everyday_turning, BACKGROUND_RATE_PER_S, 0.0, duration_s)
        for entry in grid.entries()
    ]
    first_half = _corridor_streams("north-east", grid, north_east, 0.0, duration_s / 2)
    second_half = _corridor_streams("south-west", grid, south_west, duration_s / 2, duration_s)
    return route_file_lines(grid, [*background, *first_half, *second_half])


def _corridor_streams(name: str, grid: Grid, corridor: list[Point], begin_s: float, end_s: float) -> Iterator[Stream]:
    """At each junction as many vehicles join from the fringe as leave for it, so all streets fill at once."""
    street_from = {street[0]: street for street in pairwise(corridor)}

    def turning(street: Street) -> Mapping[Street, float]:
        onward = street_from.get(street[1])
        ways_out = [way for way in ahead(street) if not grid.contains(way[1])]
        if onward is None:
            return dict.fromkeys(ways_out, 1 / len(ways_out))
        if not grid.contains(street[0]):
            return {onward: 1.0}
        return {onward: CONTINUING_SHARE, **dict.fromkeys(ways_out, (1 - CONTINUING_SHARE) / len(ways_out))}

    for junction in street_from:
        joining_per_s = CORRIDOR_RATE_PER_S * (1 if junction == corridor[0] else 1 - CONTINUING_SHARE)
        entries = [entry for entry in grid.entries() if entry[1] == junction]
        for entry in entries:
            yield Stream(
                f"{name}-{grid.node_id(entry[0])}", entry, turning, joining_per_s / len(entries), begin_s, end_s
            )
