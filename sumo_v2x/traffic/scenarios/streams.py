"""The traffic of the open grid: Poisson streams of vehicles that enter at its fringe and turn in given shares."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from itertools import cycle, pairwise
from random import Random

from sumo_v2x.traffic.scenarios.grid import Grid, Point, Street, ahead

Turning = Callable[[Street], Mapping[Street, float]]
"""The shares in which the vehicles on a street take the streets ahead. They add up to 1."""

LEFT_STRAIGHT_RIGHT_SHARES = (0.15, 0.65, 0.20)

# All junctions have the same turning shares, so a street's flow is a weighted mean of the entry rates. These ranges
# keep it more than three standard deviations of an hour's count inside the band.
ENTRY_RATES_PER_S = {
    "off-peak": (0.060, 0.135),
    "in-between": (0.115, 0.180),
    "rush-hour": (0.230, 0.270),
}

# Where in the range each entry lies, in the order of Grid.entries(): main roads and side roads, the same for all seeds.
_ENTRY_LEVELS = (0.8, 0.3, 0.0, 0.6, 1.0, 0.1, 0.9, 0.4, 1.0, 0.7, 0.2, 0.0)

# Of the `shifting` scenario.
BACKGROUND_RATE_PER_S = 0.03
CORRIDOR_RATE_PER_S = 0.18
CONTINUING_SHARE = 0.7

# A stream's routes are those of this many notional vehicles, which bounds the file's size on any grid.
_ROUTE_RESOLUTION = 500


@dataclass(frozen=True)
class VehicleStream:
    name: str
    entry: Street
    turning: Turning
    rate_per_s: float
    begin_s: float
    end_s: float


def steady_demand(band: str, grid: Grid, duration_s: float) -> Iterator[str]:
    """The lines of a route file whose flow on every street lies within one of the paper's three bands."""
    low, high = ENTRY_RATES_PER_S[band]
    streams = [
        VehicleStream(grid.node_id(entry[0]), entry, everyday_turning, low + level * (high - low), 0.0, duration_s)
        for entry, level in zip(grid.entries(), cycle(_ENTRY_LEVELS))
    ]
    return route_file_lines(grid, streams)


def shifting_demand(grid: Grid, duration_s: float) -> Iterator[str]:
    """The lines of a route file with sparse traffic, and a busy corridor whose side changes at half time."""
    last = grid.size - 1
    north_east = [(x, last) for x in range(last)] + [(last, y) for y in range(last, -1, -1)]
    south_west = [(0, y) for y in range(last, 0, -1)] + [(x, 0) for x in range(grid.size)]
    background = [
        VehicleStream(grid.node_id(entry[0]), entry, everyday_turning, BACKGROUND_RATE_PER_S, 0.0, duration_s)
        for entry in grid.entries()
    ]
    first_half = _corridor_streams("north-east", grid, north_east, 0.0, duration_s / 2)
    second_half = _corridor_streams("south-west", grid, south_west, duration_s / 2, duration_s)
    return route_file_lines(grid, [*background, *first_half, *second_half])


def _corridor_streams(
    name: str, grid: Grid, corridor: list[Point], begin_s: float, end_s: float
) -> Iterator[VehicleStream]:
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
            yield VehicleStream(
                f"{name}-{grid.node_id(entry[0])}", entry, turning, joining_per_s / len(entries), begin_s, end_s
            )


def everyday_turning(street: Street) -> Mapping[Street, float]:
    return dict(zip(ahead(street), LEFT_STRAIGHT_RIGHT_SHARES, strict=True))


def route_file_lines(grid: Grid, streams: Iterable[VehicleStream]) -> Iterator[str]:
    """One flow a stream; SUMO draws its departures and routes from its own seed."""
    for stream in sorted(streams, key=lambda stream: stream.begin_s):
        yield f'<routeDistribution id="{stream.name}">'
        for index, (route, weight) in enumerate(_weighted_routes(grid, stream)):
            edges = " ".join(map(grid.edge_id, route))
            yield f'    <route id="{stream.name}.{index}" edges="{edges}" probability="{weight}"/>'
        yield "</routeDistribution>"
        yield (
            f'<flow id="{stream.name}" route="{stream.name}" begin="{stream.begin_s:.3f}" end="{stream.end_s:.3f}"'
            f' period="exp({stream.rate_per_s:.4f})" departLane="best" departSpeed="max"/>'
        )


def _weighted_routes(grid: Grid, stream: VehicleStream) -> Iterator[tuple[list[Street], int]]:
    """Split the notional vehicles at each junction until all have left the grid."""
    uniform = Random(stream.name).random
    under_way = [([stream.entry], _ROUTE_RESOLUTION)]
    while under_way:
        route, count = under_way.pop()
        if not grid.contains(route[-1][1]):
            yield route, count
            continue
        # Systematic sampling: rounding to the nearest would send every small group straight on.
        boundary = uniform()
        for onward, share in stream.turning(route[-1]).items():
            previous, boundary = boundary, boundary + share * count
            group = int(boundary) - int(previous)
            if group:
                under_way.append(([*route, onward], group))
