"""Where a run's files go. Results are never overwritten unless the user says so."""

import contextlib
import errno
import json
import logging
import os
import re
import shutil
import time
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import locket  # type: ignore[import-untyped]

from sumo_v2x.base.errors import InputError
from sumo_v2x.base.files.opening import check_name
from sumo_v2x.base.files.write import discard
from sumo_v2x.base.system import on_windows
from sumo_v2x.engine.declarations import Group, in_groups
from sumo_v2x.engine.settings import with_home
from sumo_v2x.output.tables import RECORDS
from sumo_v2x.traffic.sumo.command import SUMO_FOLDER

SUMMARY, SETTINGS, MAP, REPORT = "summary.json", "settings.toml", "map.json", "report.html"
ARRIVALS_PLOT, CONTACTS = "arrivals.png", "contacts.csv"
OUR_FILES = (SUMMARY, SETTINGS, MAP, REPORT, ARRIVALS_PLOT, CONTACTS, *(f"{table}.csv" for table in RECORDS))
_LOCK = ".lock"
_NO_LOCKS = (errno.ENOLCK, errno.ENOSYS, errno.EOPNOTSUPP)  # as some network file systems answer
_log = logging.getLogger("sumo_v2x")


@contextlib.contextmanager
def claimed(out: str | None, force: bool, label: str, ours: tuple[str, ...] = OUR_FILES) -> Iterator[Path]:
    """The folder for one job's results, which no other job can have meanwhile: `out`, or a new one under runs/.

    A folder that holds any of `ours` is refused unless `force` is set. A job that leaves no results leaves no folder.
    """
    wanted = _dated(label) if out is None else Path(with_home(out))
    check_name(wanted)
    try:
        new_parents = [parent for parent in wanted.parents if not parent.exists()]
        folder, new = _make(wanted, numbered=out is None)
    except OSError as error:
        raise InputError(f"Cannot make the folder {wanted} ({error.strerror}). Choose another --out.") from None
    try:
        with _locked(folder):
            taken = [name for name in ours if (folder / name).exists()]
            if taken and not force:
                raise InputError(f"{folder} already holds results ({taken[0]}). Choose another --out, or add --force.")
            try:
                yield folder
            except InputError:
                if new and not (folder / SUMMARY).exists():
                    shutil.rmtree(folder / SUMO_FOLDER, ignore_errors=True)
                raise
    finally:
        with contextlib.suppress(OSError):  # only empty folders go
            for made_here in (folder, *new_parents) if new else ():
                made_here.rmdir()


def _dated(label: str) -> Path:
    return Path("runs", f"{time.strftime('%Y%m%d-%H%M%S')}-{re.sub(r'[^A-Za-z0-9_-]+', '-', label)[:40]}")


def _make(wanted: Path, numbered: bool) -> tuple[Path, bool]:
    """The folder, and whether it is new. If `numbered`, a name that is taken gets -2, -3 and so on."""
    folder, number = wanted, 1
    while True:
        try:
            folder.mkdir(parents=True)  # of two jobs that try at once, only one succeeds
            return folder, True
        except FileExistsError:
            if not os.path.lexists(folder):  # a link above it leads nowhere
                raise
        if not numbered:
            if not folder.is_dir():
                raise InputError(f"{folder} is a file. Give a folder for --out.")
            return folder, False
        number += 1
        folder = wanted.with_name(f"{wanted.name}-{number}")


@contextlib.contextmanager
def _locked(folder: Path) -> Iterator[None]:
    """The system lifts the lock if the process is killed."""
    for path in (folder, folder / SUMO_FOLDER):
        if os.path.lexists(path) and not os.access(path, os.W_OK):
            raise InputError(f"Cannot write to {path}. Choose another --out.")
    file = folder.resolve() / _LOCK
    with contextlib.ExitStack() as stack:
        try:
            stack.enter_context(locket.lock_file(str(file), timeout=0))
            if not file.exists():  # its last holder took it away just as we opened it
                raise locket.LockError
        except locket.LockError:
            raise InputError(f"Another job is still running in {folder}. Wait, or choose another --out.") from None
        except OSError as error:
            if error.errno not in _NO_LOCKS:
                raise InputError(f"Cannot write to {folder} ({error.strerror}). Choose another --out.") from None
            _log.warning("%s cannot be locked, so take care that no other job writes there.", folder)
        try:
            yield
        finally:
            # Elsewhere it must go while we hold it, or a job that has just locked it would lose it.
            if on_windows():  # which cannot remove an open file, ours or that job's
                stack.close()
            with contextlib.suppress(OSError):
                file.unlink()


def clear(folder: Path, ours: tuple[str, ...] = OUR_FILES) -> None:
    """Removes an earlier run's results, the summary first, so that old and new files never pass for one run."""
    for name in ours:
        discard(folder / name)


def settings_toml(settings: Mapping[str, Any]) -> str:
    """A file for --config that repeats the run."""
    not_repeated = set(in_groups(Group.FOLDER, Group.WINDOW)) - {"report"}
    kept = {name: value for name, value in settings.items() if name not in not_repeated and value not in (None, [], {})}
    return "".join(f"{name} = {_toml(value)}\n" for name, value in kept.items())


def made_by_host(summary: Mapping[str, Any]) -> bool:
    """Whether a run's traffic came from a host program, and so cannot be repeated from its settings."""
    return not summary["sumo"].get("command") and "recording" not in summary["sumo"]


def saved_by_attach(config: Path) -> bool:
    """Whether this is the settings file of a run whose traffic a host program made."""
    with contextlib.suppress(OSError, ValueError, LookupError, TypeError):  # a user's own file has no summary
        summary = json.loads((config.parent / SUMMARY).read_bytes())
        return config.name == SETTINGS and summary["kind"] == "run" and made_by_host(summary)
    return False


def _toml(value: Any) -> str:
    if isinstance(value, Mapping):
        return "{ " + ", ".join(f"{name} = {_toml(item)}" for name, item in value.items() if item is not None) + " }"
    if isinstance(value, list):
        return "[" + ", ".join(map(_toml, value)) + "]"
    return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")
