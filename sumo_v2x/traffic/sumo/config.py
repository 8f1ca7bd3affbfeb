"""A SUMO configuration file, read together with the options that override it."""

import math
import os
import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from urllib.parse import unquote

from sumo_v2x.base.errors import InputError
from sumo_v2x.base.files.opening import check_name
from sumo_v2x.base.files.xml import read_xml
from sumo_v2x.traffic.sumo.other_files import check_is_configuration
from sumo_v2x.traffic.sumo.program import environment, resolved_options

_VARIABLE = re.compile(r"\$\{(.+?)\}")
_SUMOS_VARIABLES = ("LOCALTIME", "UTC", "PID", "SUMO_LOGO")  # which it fills in when it starts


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
    """`in_file` has the file's options, and `overrides` those of the arguments, by the full names that SUMO gives.

    `appended` names the overrides that add to the file's list, as in `+a FILE`.
    `ours` says that we wrote the file, with full names, which saves asking SUMO.
    """

    def __init__(self, path: Path, arguments: Sequence[str] = (), ours: bool = False) -> None:
        self.path, self.arguments = path.absolute(), list(arguments)
        self.as_written = _as_written(path)
        written = tuple(self.as_written.items())
        self.in_file = _filled(self.as_written if ours else resolved_options(written, ()))
        self.overrides = _filled(resolved_options((), tuple(arguments))) if arguments else {}
        self.appended: set[str] = set()
        if any(argument.startswith("+") for argument in arguments):
            together = _filled(resolved_options(written, tuple(arguments)))
            self.appended = {name for name, value in self.overrides.items() if together[name] != value}

    def get(self, name: str) -> str | None:
        return self.overrides.get(name, self.in_file.get(name))

    def files(self, name: str) -> list[Path]:
        """All that SUMO opens for this option."""
        return [*self.files_in_file(name), *self.files_in_arguments(name)]

    def files_in_file(self, name: str) -> list[Path]:
        replaced = name in self.overrides and name not in self.appended
        return [] if replaced else _listed(self.path.parent, self.in_file.get(name, ""))

    def files_in_arguments(self, name: str) -> list[Path]:
        return _listed(Path.cwd(), self.overrides.get(name, ""))

    @property
    def net_file(self) -> Path:
        if not (files := self.files("net-file")):
            raise InputError(f"{self.path} names no net-file. Give a SUMO configuration (.sumocfg) that does.")
        return files[0]

    @property
    def inner_lanes(self) -> bool:
        return not is_true(self.get("mesosim")) and not is_true(self.get("no-internal-links"))

    @property
    def end_s(self) -> float | None:
        end_s = seconds(self.get("end") or "-1")
        return end_s if end_s >= 0 else None


def _as_written(path: Path) -> dict[str, str]:
    check_is_configuration(path)
    root = read_xml(path)
    values = {
        element.tag: element.get("value", element.get("v", (element.text or "").strip())) for element in root.iter()
    }
    return {name: value for name, value in values.items() if value}


def _filled(options: Mapping[str, str]) -> dict[str, str]:
    return {name: with_variables(value) for name, value in options.items()}


def with_variables(text: str) -> str:
    """The text with each ${NAME} filled in from the environment that SUMO runs in."""

    def value(variable: re.Match[str]) -> str:
        known = os.environ | environment()
        return known.get(variable[1], variable[0] if variable[1] in _SUMOS_VARIABLES else "")

    return _VARIABLE.sub(value, text)


def _listed(folder: Path, names: str) -> list[Path]:
    paths = [resolve(folder, name) for name in names.split(",") if name.strip()]
    for path in paths:
        check_name(path)
    return paths


def resolve(folder: Path, name: str) -> Path:
    """The file that SUMO opens for a name in a file of that folder."""
    path = folder / os.path.expanduser(with_variables(name.strip()))  # noqa: PTH111  Path's raises for an unknown ~user
    return path if path.exists() else Path(unquote(str(path)))
