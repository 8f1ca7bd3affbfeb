"""The commands and settings that repeat a run or a calibration."""

import shlex
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from sumo_v2x.output.folder import SETTINGS, settings_toml

_NET_SUFFIXES = (".net.xml", ".net.xml.gz")


@dataclass(frozen=True, slots=True)
class Replay:
    command: str | None  # None for `attach`, where the host program made the traffic
    sumo_command: str
    settings: str


def replay(summary: Mapping[str, Any]) -> Replay:
    sumo_command, settings = summary["sumo"].get("command") or [], summary["settings"]
    command = None
    if summary["kind"] == "calibration":
        command = shlex.join(["sumo-v2x", "calibrate", *_calibration_flags(summary["input"], settings)])
    elif sumo_command:
        command = shlex.join(["sumo-v2x", "run", "--config", SETTINGS])
    return Replay(command, shlex.join(sumo_command), settings_toml(settings))


def _calibration_flags(source: Mapping[str, Any], settings: Mapping[str, Any]) -> list[str]:
    read = [f"--{source['kind']}", source["file"]] if source["file"] else []
    if not (read and settings["scenario"].endswith(_NET_SUFFIXES)):
        return ["--config", SETTINGS, *read]
    # The network stands in the settings for a scenario, and --config would read it as one.
    flags = [*read, "--net", settings["scenario"], "--rsus", "rsus.csv"]
    for name in ("duration", "warmup", "seed", "penetration", "vehicle_classes"):
        if (value := settings[name]) is not None:
            flags += [f"--{name.replace('_', '-')}", ",".join(value) if isinstance(value, list) else str(value)]
    return flags
