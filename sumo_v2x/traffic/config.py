"""A SUMO configuration file, read together with the options that override it."""

import math
import os
import re
from collections.abc import Sequence
from pathlib import Path
from urllib.parse import unquote

from sumo_v2x.errors import InputError
from sumo_v2x.files.xml import read_xml

_SYNONYMS = {
    **dict.fromkeys(("n", "net"), "net-file"),
    **dict.fromkeys(("a", "additional"), "additional-files"),
    **dict.fromkeys(("l", "log-file"), "log"),
    **dict.fromkeys(("ndump", "netstate", "netstate-output"), "netstate-dump"),
    **{name: f"{name}-output" for name in ("summary", "tripinfo", "personinfo", "person-fcd")},
    **{f"{name}s": f"{name}-output" for name in ("vehroute", "personroute")},
    "b": "begin",
    "e": "end",
    "g": "gui-settings-file",
    "v": "verbose",
    "W": "no-warnings",
    "srand": "seed",
    "d": "delay",
    "S": "start",
    "Q": "quit-on-end",
    "X": "xml-validation",
    "t": "duration-log.statistics",
    "statistics-output": "statistic-output",
}
_OPTION = re.compile(r"--?([A-Za-z][\w.-]*)(?:=(.*))?", re.DOTALL)


def seconds(text: str) -> float:
    """A SUMO time: seconds, or [days:]hours:minutes:seconds."""
    try:
        parts = [float(part) for part in text.strip().split(":")]
        total = sum(part * unit for part, unit in zip(parts[::-1], (1, 60, 3600, 86400)[: len(parts)], strict=True))
    except ValueError:
        total = math.nan
    if not math.isfinite(total):
        raise InputError(f"{text!r} is not a time. Write seconds, or hours:minutes:seconds.")
    return total


def is_true(text: str | None) -> bool:
    return (text or "").lower() in ("true", "1", "yes", "on", "x", "t")


class SumoConfig:
    def __init__(self, path: Path, arguments: Sequence[str] = ()) -> None:
        self.path, self.arguments = path.absolute(), list(arguments)
        root = read_xml(path)
        if root.tag in ("net", "routes", "additional"):
            raise InputError(f"{path} is a <{root.tag}> file, not a SUMO configuration. Give the .sumocfg file.")
        self.in_file = {
            _SYNONYMS.get(element.tag, element.tag): value
            for element in root.iter()
            if (value := element.get("value", element.get("v", (element.text or "").strip())))
        }
        self.overrides: dict[str, str] = {}
        name = ""
        for argument in arguments:
            if option := _OPTION.fullmatch(argument):
                name = _SYNONYMS.get(option[1], option[1])
                self.overrides[name] = option[2] or "true"
            elif name:
                self.overrides[name] = argument

    def get(self, name: str) -> str | None:
        return self.overrides.get(name, self.in_file.get(name))

    def files(self, name: str) -> list[Path]:
        folder = Path.cwd() if name in self.overrides else self.path.parent
        return [resolve(folder, part) for part in (self.get(name) or "").split(",") if part.strip()]

    @property
    def net_file(self) -> Path:
        if not (files := self.files("net-file")):
            raise InputError(f"{self.path} names no net-file. Give a SUMO configuration (.sumocfg) that does.")
        return files[0]

    @property
    def inner_lanes(self) -> bool:
        return not is_true(self.get("mesosim")) and not is_true(self.get("no-internal-links"))

    @property
    def begin_s(self) -> float:
        return seconds(self.get("begin") or "0")

    @property
    def duration_s(self) -> float | None:
        end_s = seconds(self.get("end") or "-1")
        return end_s - self.begin_s if end_s >= 0 else None


def resolve(folder: Path, name: str) -> Path:
    """The file that SUMO opens for a name in a file of that folder."""
    path = folder / os.path.expandvars(Path(name.strip()).expanduser())
    return path if path.exists() else Path(unquote(str(path)))
