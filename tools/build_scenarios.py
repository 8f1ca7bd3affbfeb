"""Rebuild the SUMO files in sumo_configs/: python -m tools.build_scenarios [FOLDER]"""

import argparse
import os
import re
import subprocess
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

import sumo

from sumo_v2x.traffic.scenarios import builtin, streams
from sumo_v2x.traffic.scenarios.builtin import write_scenario, write_xml
from sumo_v2x.traffic.scenarios.grid import SPEED_M_PER_S, STREET_LENGTH_M, Grid, Point, Street, ahead, reverse

SUMO_CONFIGS = Path(__file__).resolve().parents[1] / "sumo_configs"
SEED = 1
DURATION_S = 3600.0

# Short cycles keep rush-hour queues short, so that the traffic settles within the warm-up.
SIGNAL_OPTIONS = ["--tls.default-type=actuated", "--tls.green.time=25", "--tls.max-dur=25", "--tls.yellow.time=3"]


def build(folder: Path) -> None:
    """Write both nets and all built-in scenarios."""
    write_closed_net(builtin.GRID, folder / builtin.CLOSED_NET)
    write_open_net(builtin.GRID, folder / builtin.OPEN_NET)
    for name in builtin.NAMES:
        builtin.write_traffic(name, folder / builtin.net_file_name(name), SEED, DURATION_S)


def write_open_grid(size: int, folder: Path, seed: int = SEED, duration_s: float = DURATION_S) -> Path:
    """Write a `size` × `size` grid with the signals and traffic of `in-between`, and return its configuration."""
    grid = Grid(size)
    name = f"grid-{size}x{size}"
    net = folder / f"{name}.net.xml"
    write_open_net(grid, net)
    return write_scenario(name, net, streams.steady_demand("in-between", grid, duration_s), seed, duration_s, {})


def write_closed_net(grid: Grid, net: Path) -> None:
    """One lane each way. Without junction interiors, a street is as long as its junctions are apart."""
    plain = {
        "node": [_node(grid, junction, "unregulated") for junction in grid.junctions()],
        "edge": [_edge(grid, street, lane_count=1) for street in grid.inner_streets()],
    }
    _netconvert(plain, ["--no-internal-links"], net)


def write_open_net(grid: Grid, net: Path) -> None:
    """Three lanes each way, a signal at each junction, and a fringe street on each side that has no neighbour."""
    streets = grid.approaches() + [reverse(entry) for entry in grid.entries()]
    plain = {
        "node": [_node(grid, junction, "traffic_light") for junction in grid.junctions()]
        + [_node(grid, entry[0], "dead_end") for entry in grid.entries()],
        "edge": [_edge(grid, street, lane_count=3) for street in streets],
        "connection": [line for street in grid.approaches() for line in _connections(grid, street)],
    }
    _netconvert(plain, SIGNAL_OPTIONS, net)


def _node(grid: Grid, point: Point, kind: str) -> str:
    x_m, y_m = (index * STREET_LENGTH_M for index in point)
    return f'<node id="{grid.node_id(point)}" x="{x_m}" y="{y_m}" type="{kind}"/>'


def _edge(grid: Grid, street: Street, lane_count: int) -> str:
    start, end = map(grid.node_id, street)
    return (
        f'<edge id="{grid.edge_id(street)}" from="{start}" to="{end}" numLanes="{lane_count}" speed="{SPEED_M_PER_S}"/>'
    )


def _connections(grid: Grid, street: Street) -> Iterator[str]:
    # The left-turn lane runs the whole street. A short pocket would split each street into two edges.
    left, straight, right = ahead(street)
    for lane, onward in ((0, right), (0, straight), (1, straight), (2, left)):
        start, end = grid.edge_id(street), grid.edge_id(onward)
        yield f'<connection from="{start}" to="{end}" fromLane="{lane}" toLane="{lane}"/>'


def _netconvert(plain: dict[str, list[str]], options: list[str], net: Path) -> None:
    """Build a net from the lines of netconvert's plain node, edge and connection files."""
    netconvert = Path(sumo.SUMO_HOME, "bin", "netconvert")
    command = [str(netconvert), "--no-turnarounds", "--offset.disable-normalization", "--output-file=net.xml", *options]
    with TemporaryDirectory() as scratch:
        for kind, lines in plain.items():
            write_xml(Path(scratch, f"{kind}s.xml"), f"{kind}s", lines)
            command.append(f"--{kind}-files={kind}s.xml")
        environment = {**os.environ, "SUMO_HOME": sumo.SUMO_HOME}
        subprocess.run(command, cwd=scratch, env=environment, check=True, stdout=subprocess.DEVNULL)
        text = Path(scratch, "net.xml").read_text(encoding="utf-8")
    net.parent.mkdir(parents=True, exist_ok=True)
    # The header comment holds the time of the build.
    net.write_text(re.sub(r"<!--.*?-->\s*", "", text, count=1, flags=re.DOTALL), encoding="utf-8", newline="\n")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", nargs="?", type=Path, default=SUMO_CONFIGS)
    build(parser.parse_args().folder)
