"""Poisson streams of vehicles that enter an open grid at its fringe and turn in given shares."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from random import Random

from sumo_v2x.traffic.scenarios.grid import Grid, Street, ahead

Turning = Callable[[Street], Mapping[Street, float]]
"""The shares in which the vehicles on a street take the streets ahead. They add up to 1."""

LEFT_STRAIGHT_RIGHT_SHARES = (0.15, 0.65, 0.20)

# A stream's routes are those of this many notional vehicles, which bounds the file's size on any grid.
_ROUTE_RESOLUTION = 500


@dataclass(frozen=True)
class Stream:
    name: str
    entry: Street
    turning: Turning
    rate_per_s: float
    begin_s: float
    end_s: float


def everyday_turning(street: Street) -> Mapping[Street, float]:
    return dict(zip(ahead(street), LEFT_STRAIGHT_RIGHT_SHARES, strict=True))


def route_file_lines(grid: Grid, streams: Iterable[Stream]) -> Iterator[str]:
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


def _weighted_routes(grid: Grid, stream: Stream) -> Iterator[tuple[list[Street], int]]:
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
            if group := int(boundary) - int(previous):
                under_way.append(([*route, onward], group))
