"""Where a run's files go. Results are never overwritten unless the user says so."""

import contextlib
import itertools
import json
import re
import shutil
import time
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from sumo_v2x.errors import InputError
from sumo_v2x.results.tables import RECORDS

SUMMARY, SETTINGS, MAP, REPORT = "summary.json", "settings.toml", "map.json", "report.html"
ARRIVALS_PLOT = "arrivals.png"
SUMO_FOLDER = "sumo"
OUR_FILES = (SUMMARY, SETTINGS, MAP, REPORT, ARRIVALS_PLOT, *(f"{table}.csv" for table in RECORDS))
_NOT_REPLAYED = ("out", "force", "gui", "show", "follow", "speed", "screenshots", "gif")


def choose(out: str | None, force: bool, label: str, ours: tuple[str, ...] = OUR_FILES) -> Path:
    """The folder given, if it holds none of `ours` or `force` is set; else a new one under runs/."""
    if out is None:
        stem = f"{time.strftime('%Y%m%d-%H%M%S')}-{re.sub(r'[^A-Za-z0-9_-]+', '-', label)[:40]}"
        names = (stem + (f"-{number}" if number > 1 else "") for number in itertools.count(1))
        return next(path for name in names if not (path := Path("runs", name)).exists())
    folder = Path(out).expanduser()
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder} is a file. Give a folder for --out.")
    if not force and (taken := next((name for name in ours if (folder / name).exists()), None)):
        raise InputError(f"{folder} already holds results ({taken}). Choose another --out, or add --force.")
    return folder


@contextlib.contextmanager
def made(folder: Path) -> Iterator[None]:
    """Makes the folder, and takes it away again if bad input stops the job before it has any results."""
    new = not folder.exists()
    try:
        folder.mkdir(parents=True, exist_ok=not new)
    except OSError as error:
        raise InputError(f"Cannot make the folder {folder} ({error.strerror}). Choose another --out.") from None
    try:
        yield
    except InputError:
        if new and not (folder / SUMMARY).exists():
            shutil.rmtree(folder, ignore_errors=True)
        raise


def clear(folder: Path, ours: tuple[str, ...] = OUR_FILES) -> None:
    """Removes an earlier run's results, the summary first, so that old and new files never pass for one run."""
    for name in ours:
        (folder / name).unlink(missing_ok=True)


def settings_toml(settings: Mapping[str, Any]) -> str:
    """A file for --config that repeats the run."""
    kept = {
        name: value for name, value in settings.items() if name not in _NOT_REPLAYED and value not in (None, [], {})
    }
    return "".join(f"{name} = {_toml(value)}\n" for name, value in kept.items())


def saved_by_attach(config: Path) -> bool:
    """Whether this is the settings file of a run whose traffic a host program made."""
    with contextlib.suppress(OSError, ValueError, LookupError, TypeError):  # a user's own file has no summary
        summary = json.loads((config.parent / SUMMARY).read_bytes())
        return config.name == SETTINGS and summary["kind"] == "run" and not summary["sumo"]["command"]
    return False


def _toml(value: Any) -> str:
    if isinstance(value, Mapping):
        return "{ " + ", ".join(f"{name} = {_toml(item)}" for name, item in value.items() if item is not None) + " }"
    if isinstance(value, list):
        return "[" + ", ".join(map(_toml, value)) + "]"
    return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")
