"""The commands and settings that repeat a run or a calibration."""

import shlex
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from sumo_v2x.results.folder import SETTINGS, settings_toml


@dataclass(frozen=True, slots=True)
class Replay:
    command: str | None  # None for `attach`, where the host program made the traffic
    sumo_command: str
    settings: str


def replay(summary: Mapping[str, Any]) -> Replay:
    sumo_command = summary["sumo"].get("command") or []
    command = ["sumo-v2x", "run", "--config", SETTINGS] if sumo_command else None
    if summary["kind"] == "calibration":
        command, source = ["sumo-v2x", "calibrate", "--config", SETTINGS], summary["input"]
        if source["file"]:
            command += [f"--{source['kind']}", source["file"]]
        if source.get("net"):
            command += ["--net", source["net"]]
    return Replay(
        shlex.join(command) if command else None, shlex.join(sumo_command), settings_toml(summary["settings"])
    )
