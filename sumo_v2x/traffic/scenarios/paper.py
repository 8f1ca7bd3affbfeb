"""The paper's traffic: vehicles that wander a closed grid at constant speed."""

import math
from collections.abc import Iterator
from random import Random

from sumo_v2x.traffic.scenarios.grid import SPEED_M_PER_S, STREET_LENGTH_M, Grid, ahead

VEHICLE_COUNT = 100

# With no junction interiors and no right of way in the net, passing through each other is all that vehicles still need
# to keep their speed.
SUMO_OPTIONS = {"collision.action": "none"}
_VEHICLE_TYPE = '<vType id="car" sigma="0" speedDev="0"/>'
_IGNORE_OTHERS = '<param key="carFollowModel.ignoreTypes" value="car"/>'


def demand(grid: Grid, seed: int, duration_s: float) -> Iterator[str]:
    """The lines of a route file in which no vehicle arrives before `duration_s`."""
    streets = grid.inner_streets()
    exits = {
        grid.edge_id(street): [grid.edge_id(onward) for onward in ahead(street) if grid.contains(onward[1])]
        for street in streets
    }
    turn_count = math.ceil(duration_s * SPEED_M_PER_S / STREET_LENGTH_M) + 1
    yield _VEHICLE_TYPE
    for vehicle in range(VEHICLE_COUNT):
        # One stream a vehicle, so that a longer run extends the same routes. Of its methods, only random() is
        # promised to give the same numbers in every Python version.
        uniform = Random(f"{seed}/{vehicle}").random
        position_m = uniform() * STREET_LENGTH_M
        route = [grid.edge_id(streets[int(uniform() * len(streets))])]
        for _ in range(turn_count):
            choices = exits[route[-1]]
            route.append(choices[int(uniform() * len(choices))])
        yield (
            f'<vehicle id="{vehicle}" type="car" depart="0" departPos="{position_m:.2f}"'
            f' departSpeed="{SPEED_M_PER_S}" insertionChecks="none">'
        )
        yield f'    <route edges="{" ".join(route)}"/>'
        yield f"    {_IGNORE_OTHERS}"
        yield "</vehicle>"
