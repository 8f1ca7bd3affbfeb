"""Write a built-in scenario for a seed and a duration."""

import math
from collections.abc import Iterable, Mapping
from pathlib import Path

from sumo_v2x.base.errors import InputError, suggest
from sumo_v2x.traffic.scenarios import paper, streams
from sumo_v2x.traffic.scenarios.grid import Grid

GRID = Grid(3)
NAMES: tuple[str, ...] = ("paper", *streams.ENTRY_RATES_PER_S, "shifting")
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
    if name == "shifting":
        return write_scenario(name, net, streams.shifting_demand(GRID, duration_s), seed, duration_s, {})
    return write_scenario(name, net, streams.steady_demand(name, GRID, duration_s), seed, duration_s, {})


def write_xml(path: Path, root: str, lines: Iterable[str]) -> None:
    with path.open("w", encoding="utf-8", newline="\n") as file:
        file.write(f'<?xml version="1.0" encoding="UTF-8"?>\n<{root}>\n')
        file.writelines(f"    {line}\n" for line in lines)
        file.write(f"</{root}>\n")


def write_scenario(
    name: str, net: Path, demand: Iterable[str], seed: int, duration_s: float, sumo_options: Mapping[str, str]
) -> Path:
    """Write `name`.rou.xml and `name`.sumocfg into the net's folder, and return the latter."""
    routes = net.with_name(f"{name}.rou.xml")
    write_xml(routes, "routes", demand)
    options = {"net-file": net.name, "route-files": routes.name, "begin": 0, "end": f"{duration_s:.3f}", "seed": seed}
    config = net.with_name(f"{name}.sumocfg")
    write_xml(
        config, "configuration", (f'<{key} value="{value}"/>' for key, value in {**options, **sumo_options}.items())
    )
    return config


def _copy_net(file_name: str, folder: Path) -> Path:
    package = Path(__file__).resolve().parents[2]
    # A wheel has the files inside the package, a checkout beside it.
    home = package if (package / "sumo_configs").is_dir() else package.parent
    folder.mkdir(parents=True, exist_ok=True)
    copy = folder / file_name
    copy.write_bytes((home / "sumo_configs" / file_name).read_bytes())
    return copy
