"""The cases in which 802.11p is compared with ns-3, and the stored tables of what ns-3 gave."""

import cmath
import random
import subprocess
from pathlib import Path
from typing import NamedTuple

import pandas as pd
import sumo
import sumolib

import sumo_v2x

TABLES = Path(__file__).with_name("tables")
NO_FADING = 0  # as Nakagami's m
DISTANCES_M = range(20, 501, 20)
PAIRS, PAIRS_S = (1, 2, 4, 8, 16), 15
SPEEDS_MPS = (10, 14, 30)
RUN_UP_M, ROADSIDE_M = 700, 10  # a drive-by begins and ends this far from an RSU that stands this far from the road

ROUTERS = ("epidemic", "first-contact", "geopps", "spray-and-wait")
TRAFFICS = (1, 2, 3)
SOURCE, DESTINATION = "A3", "E1"
VEHICLES, ROADS_A_ROUTE, TRAFFIC_S, FIRST_BUNDLE_S = 40, 18, 300, 20


class Load(NamedTuple):
    size_mb: float
    interval_s: int
    end_s: int


LOADS = {"small": Load(0.1, 35, 300), "large": Load(1, 70, 300), "busy": Load(1, 10, 130)}


def table(name: str) -> pd.DataFrame:
    return pd.read_csv(TABLES / f"{name}.csv")


def ring(pairs: int) -> list[complex]:
    """Sender, receiver, sender and so on as x + iy: evenly round a circle of 50 m across, and partners opposite."""
    places = []
    for pair in range(pairs):
        # Half a gap further on the second half of the circle, where the first receivers already stand.
        gaps = pair + 0.5 if pairs % 2 == 0 and pair >= pairs / 2 else pair
        sender = 25 * cmath.exp(2j * cmath.pi * gaps / pairs)
        places += [sender, -sender]
    return places


def jain(shares: list[float]) -> float:
    """Jain's index of fairness: 1 if all get the same, and 1/n if one gets everything."""
    return sum(shares) ** 2 / (len(shares) * sum(share**2 for share in shares))


def mean_latencies_s(bundles: pd.DataFrame) -> pd.Series:
    """By load, fading and router. A bundle that never arrived counts until the end of its run."""
    end_s = bundles.load.map({name: load.end_s for name, load in LOADS.items()})
    capped_s = bundles.latency_s.fillna(end_s - bundles.created_s)
    return capped_s.groupby([bundles.load, bundles.nakagami_m, bundles.router]).mean()


def grid_net(folder: Path) -> sumolib.net.Net:
    """A grid of 1.2 km."""
    if not (folder / "grid.net.xml").exists():
        options = "--grid --grid.number 5 --grid.length 300 --no-turnarounds --default.speed 13.89 -o grid.net.xml"
        netgenerate = Path(sumo.SUMO_HOME, "bin", "netgenerate")
        subprocess.run([netgenerate, *options.split()], cwd=folder, check=True, capture_output=True)
    return sumolib.net.readNet(str(folder / "grid.net.xml"))


def grid_trips(net: sumolib.net.Net, traffic: int) -> list[tuple[int, list[sumolib.net.edge.Edge]]]:
    """Each vehicle's position at the start, and a route at random that outlasts the run."""
    draw, routes = random.Random(traffic), []
    for first in draw.sample(net.getEdges(), VEHICLES):
        route = [first]
        while len(route) < ROADS_A_ROUTE:
            route.append(draw.choice(sorted(route[-1].getOutgoing(), key=lambda edge: edge.getID())))
        routes.append(route)
    return [(draw.randrange(10, 200), route) for route in routes]


def grid_recording(folder: Path, traffic: int) -> Path:
    """Both simulators move their radios by it. It is made once."""
    recording, config = folder / f"traffic{traffic}", folder / "grid.sumocfg"
    if recording.exists():
        return recording
    vehicles = []
    for number, (position_m, route) in enumerate(grid_trips(grid_net(folder), traffic)):
        edges = " ".join(edge.getID() for edge in route)
        vehicles.append(
            f'<vehicle id="{number}" depart="0" departPos="{position_m}"><route edges="{edges}"/></vehicle>'
        )
    (folder / "grid.rou.xml").write_text("\n".join(["<routes>", *vehicles, "</routes>"]))
    config.write_text(
        '<configuration><net-file value="grid.net.xml"/><route-files value="grid.rou.xml"/>'
        f'<end value="{TRAFFIC_S}"/></configuration>'
    )
    return sumo_v2x.record(config, out=recording, duration=TRAFFIC_S, seed=traffic)
