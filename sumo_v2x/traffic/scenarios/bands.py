"""Steady traffic whose flow on every street lies within one of the paper's three bands."""

from collections.abc import Iterator
from itertools import cycle

from sumo_v2x.traffic.scenarios.grid import Grid
from sumo_v2x.traffic.scenarios.streams import Stream, everyday_turning, route_file_lines

# All junctions have the same turning shares, so a street's flow is a weighted mean of the entry rates. These ranges
# keep it more than three standard deviations of an hour's count inside the band.
ENTRY_RATES_PER_S = {
    "off-peak": (0.060, 0.135),
    "in-between": (0.115, 0.180),
    "rush-hour": (0.230, 0.270),
}

# Where in the range each entry lies, in the order of Grid.entries(): main roads and side roads, the same for all seeds.
_ENTRY_LEVELS = (0.8, 0.3, 0.0, 0.6, 1.0, 0.1, 0.9, 0.4, 1.0, 0.7, 0.2, 0.0)


def demand(band: str, grid: Grid, duration_s: float) -> Iterator[str]:
    """The lines of the band's route file."""
    low, high = ENTRY_RATES_PER_S[band]
    streams = [
        Stream(grid.node_id(entry[0]), entry, everyday_turning, low + level * (high - low), 0.0, duration_s)
        for entry, level in zip(grid.entries(), cycle(_ENTRY_LEVELS))
    ]
    return route_file_lines(grid, streams)
