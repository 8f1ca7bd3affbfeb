"""The command line that SUMO is started with."""

import importlib.util
from collections.abc import Mapping
from pathlib import Path

from sumo_v2x.errors import InputError, RunError
from sumo_v2x.traffic.config import SumoConfig, is_true
from sumo_v2x.traffic.outputs import redirected_options

WARNINGS_FILE = "warnings.log"


def sumo_home() -> Path:
    """The SUMO that pip installed, whatever SUMO_HOME says: it matches libsumo's version."""
    package = importlib.util.find_spec("sumo")
    if package is None or package.origin is None:
        raise RunError("SUMO is not installed. Run: pip install eclipse-sumo")
    return Path(package.origin).parent


def sumo_command(
    config: SumoConfig, seed: int, duration_s: float, folder: Path, gui_options: Mapping[str, str] | None = None
) -> list[str]:
    """Plain `sumo` replays the same traffic from this list. The user's own options win over ours."""
    for path in (config.path, folder):
        if "," in str(path):
            raise InputError(f"SUMO reads the comma in {path} as a separator. Use a folder without a comma.")
    for name, flag in (("seed", "--seed"), ("random", "--seed"), ("end", "--duration"), ("remote-port", "--backend")):
        if name in config.overrides:
            raise InputError(f"--{name} cannot be passed on to SUMO. Use sumo-v2x's own {flag}.")
    options = {
        "seed": str(seed),
        "end": repr(config.begin_s + duration_s),
        "no-step-log": "true",
        "no-warnings": "true",  # off the console; the error log still gets them
        "error-log": str(folder / WARNINGS_FILE),
        **{name: "false" for name in ("random", "verbose") if is_true(config.in_file.get(name))},
        **({"meso-interpolate-pos": "true"} if is_true(config.get("mesosim")) else {}),
        **redirected_options(config, folder),
        **(gui_options or {}),
    }
    ours = [part for name, value in options.items() if name not in config.overrides for part in (f"--{name}", value)]
    program = sumo_home() / "bin" / ("sumo" if gui_options is None else "sumo-gui")
    return [str(program), "-c", str(config.path), *ours, *config.arguments]
