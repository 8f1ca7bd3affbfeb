"""The command line that SUMO is started with."""

import re
from collections.abc import Mapping
from pathlib import Path

from sumo_v2x.base.errors import InputError
from sumo_v2x.base.files.opening import read_chunks
from sumo_v2x.base.files.xml import MAX_XML_BYTES, iter_elements
from sumo_v2x.traffic.sumo.config import SumoConfig, is_true, resolve, seconds
from sumo_v2x.traffic.sumo.outputs import redirected_options
from sumo_v2x.traffic.sumo.program import full_names, sumo_home

SUMO_FOLDER = "sumo"  # in a run's folder, for what SUMO reads and writes
WARNINGS_FILE = "warnings.log"
_OUR_FLAGS = {"seed": "--seed", "random": "--seed", "end": "--duration", "remote-port": "--backend"}
# What is put in place of a configuration's own value.
_OVERRULED = {
    "random": "false",
    "threads": "1",  # the order in which threads finish is not seeded
    "device.rerouting.threads": "0",
    "remote-port": "0",  # SUMO would wait for clients that never come
    "num-clients": "1",
    "verbose": "false",
}
_FLOWS = ("flow", "personFlow", "containerFlow")
_FLOW_OR_INCLUDE = re.compile(rb"<(flow|personFlow|containerFlow|include)")


def sumo_command(
    config: SumoConfig, seed: int, duration_s: float | None, folder: Path, gui_options: Mapping[str, str] | None = None
) -> list[str]:
    """Plain `sumo` replays the same traffic from this list. The user's own options win over ours."""
    _check(config, folder)
    options = {
        "seed": str(seed),
        **_end_option(config, duration_s),
        "no-step-log": "true",
        "no-warnings": "true",  # off the console; the error log still gets them
        # SUMO would open the log as a table, and crash.
        **({} if config.get("output.format") == "parquet" else {"error-log": str(folder / WARNINGS_FILE)}),
        **{name: value for name, value in _OVERRULED.items() if name in config.in_file},
        **({"meso-interpolate-pos": "true"} if is_true(config.get("mesosim")) else {}),
        **redirected_options(config, folder),
        **(gui_options or {}),
    }
    ours = [part for name, value in options.items() if name not in config.overrides for part in (f"--{name}", value)]
    program = sumo_home() / "bin" / ("sumo" if gui_options is None else "sumo-gui")
    return [str(program), "-c", str(config.path), *ours, *_users_arguments(config, options)]


def _users_arguments(config: SumoConfig, options: Mapping[str, str]) -> list[str]:
    """SUMO takes an option once, so `+a FILE` is joined to our own list where we have one."""
    arguments, given = [], iter(config.arguments)
    for argument in given:
        short_name, _, value = argument.lstrip("+-").partition("=")
        name = full_names().get(short_name, short_name) if argument.startswith("+") else None
        if name in config.appended and name in options:
            arguments += [f"--{name}", f"{options[name]},{value or next(given)}"]
        else:
            arguments.append(argument)
    return arguments


def _check(config: SumoConfig, folder: Path) -> None:
    for path in (config.path, folder):
        if "," in str(path):
            raise InputError(f"SUMO reads the comma in {path} as a separator. Use a folder without a comma.")
    for name, flag in _OUR_FLAGS.items():
        if name in config.overrides:
            raise InputError(f"--{name} cannot be passed on to SUMO. Use sumo-v2x's own {flag}.")
    if config.overrides.get("num-clients", "1") != "1":
        raise InputError("With --num-clients, SUMO would wait for other clients. Leave it out, or use attach.")


def _end_option(config: SumoConfig, duration_s: float | None) -> dict[str, str]:
    """Only a replay needs `--end`, since we stop stepping by ourselves. It is left out where it could move demand."""
    if duration_s is None or config.get("load-state"):
        return {}
    end_s = seconds(config.get("begin") or "0") + duration_s
    if end_s != config.end_s and has_endless_flows(config):
        return {}
    return {"end": repr(end_s)}


def has_endless_flows(config: SumoConfig) -> bool:
    """Whether some flow has no end of its own. SUMO gives it the simulation's, or a day if there is none."""
    paths = [*config.files("route-files"), *config.files("additional-files")]
    for path in paths:
        if not path.is_file() or not _may_hold_flows(path):
            continue
        for element in iter_elements(path, (*_FLOWS, "include")):
            if element.tag == "include":
                included = resolve(path.parent, element.get("href", "")).resolve()
                if included not in paths:
                    paths.append(included)
            elif "end" not in element.attrib:
                return True
    return False


def _may_hold_flows(path: Path) -> bool:
    """Much quicker than parsing a city's vehicles."""
    tail = b""
    for chunk in read_chunks(path, MAX_XML_BYTES):
        if b"\0" in chunk or _FLOW_OR_INCLUDE.search(tail + chunk):  # zeros are of UTF-16
            return True
        tail = chunk[-len("<containerFlow") :]
    return False
