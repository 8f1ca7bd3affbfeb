"""Write a built-in scenario for a seed and a duration."""

import math
from pathlib import Path

from sumo_v2x.base.errors import InputError, suggest
from sumo_v2x.traffic.scenarios import bands, paper, shifting
from sumo_v2x.traffic.scenarios.files import write_scenario
from sumo_v2x.traffic.scenarios.grid import Grid

GRID = Grid(3)
NAMES: tuple[str, ...] = ("paper", *bands.ENTRY_RATES_PER_S, "shifting")
RSUS = tuple(GRID.node_id(junction) for junction in GRID.junctions())
SOURCE = "A2"
DESTINATION = "C0"

CLOSED_NET = "closed-grid.net.xml"
OPEN_NET = "open-grid.net.xml"


def write(name: str, folder: Path, seed: int, duration_s: float) -> Path:
    """Write a self-contained scenario into `folder`, and return its SUMO configuration."""
    if name not in NAMES:
        raise InputError(f"There is no built-in scenario {name!r}. {suggest(name, NAMES)}")
    if not 0 < duration_s < math.inf:
        raise InputError(f"A built-in scenario needs a positive, finite duration, not {duration_s} s.")
    return write_traffic(name, _copy_net(net_file_name(name), folder), seed, duration_s)


def net_file_name(name: str) -> str:
    return CLOSED_NET if name == "paper" else OPEN_NET


def write_traffic(name: str, net: Path, seed: int, duration_s: float) -> Path:
    """Write the scenario's demand and configuration beside its net, and return the configuration."""
    if name == "paper":
        return write_scenario(name, net, paper.demand(GRID, seed, duration_s), seed, duration_s, paper.SUMO_OPTIONS)
    demand = shifting.demand(GRID, duration_s) if name == "shifting" else bands.demand(name, GRID, duration_s)
    return write_scenario(name, net, demand, seed, duration_s, {})


def _copy_net(file_name: str, folder: Path) -> Path:
    package = Path(__file__).resolve().parents[2]
    # A wheel has the files inside the package, a checkout beside it.
    home = package if (package / "sumo_configs").is_dir() else package.parent
    folder.mkdir(parents=True, exist_ok=True)
    copy = folder / file_name
    copy.write_bytes((home / "sumo_configs" / file_name).read_bytes())
    return copy
