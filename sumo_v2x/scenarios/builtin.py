"""Write a built-in scenario for a seed and a duration."""

from pathlib import Path

from sumo_v2x.scenarios import paper
from sumo_v2x.scenarios.files import write_scenario
from sumo_v2x.scenarios.grid import Grid

GRID = Grid(3)
NAMES: tuple[str, ...] = ("paper",)
RSUS = tuple(GRID.node_id(junction) for junction in GRID.junctions())
SOURCE = "A2"
DESTINATION = "C0"

CLOSED_NET = "closed-grid.net.xml"


def write(name: str, folder: Path, seed: int, duration_s: float) -> Path:
    """Write a self-contained scenario into `folder`, and return its SUMO configuration."""
    net = _copy_net(CLOSED_NET, folder)
    return write_scenario(name, net, paper.demand(GRID, seed, duration_s), seed, duration_s, paper.SUMO_OPTIONS)


def _copy_net(file_name: str, folder: Path) -> Path:
    package = Path(__file__).resolve().parents[1]
    # A wheel has the files inside the package, a checkout beside it.
    home = package if (package / "sumo_configs").is_dir() else package.parent
    folder.mkdir(parents=True, exist_ok=True)
    copy = folder / file_name
    copy.write_bytes((home / "sumo_configs" / file_name).read_bytes())
    return copy
