"""Write a scenario's demand and configuration beside its net."""

from collections.abc import Iterable, Mapping
from pathlib import Path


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
