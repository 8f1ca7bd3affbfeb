"""Write files whole or not at all, and tables that are safe to open in a spreadsheet."""

import contextlib
import errno
import logging
import os
import re
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from enum import Enum
from functools import lru_cache
from pathlib import Path
from typing import Any

from sumo_v2x.base.errors import RunError

_GUARDED_STARTS = ("=", "+", "-", "@", "\t", "\r", "'")
# SUMO names the reverse of edge 12 "-12". A spreadsheet shows that as it is.
_NEGATIVE_INTEGER = re.compile(r"-[1-9][0-9]*")
# Below this, six decimals would keep fewer than four digits.
_SMALL = 1e-3
# Windows cannot replace or remove a file that a program holds open. A virus scanner soon lets go of one.
_HELD = (errno.EACCES, errno.EPERM, errno.EBUSY)
_PAUSES_S = (0.02, 0.1, 0.4)
_OPENED_BY_USERS = (".csv", ".html", ".pdf", ".png", ".svg")  # and held for as long as they look

_log = logging.getLogger("sumo_v2x")


def write_atomic(path: Path, content: str | bytes | Iterator[bytes]) -> None:
    """Replace the file in one step, so that a reader or a crash meets the old content or the new. Text is UTF-8.

    While a spreadsheet or a viewer holds bundles.csv, say, the content goes to bundles.new-1.csv. See `latest`.
    """
    data = content.encode("utf-8", "backslashreplace") if isinstance(content, str) else content
    # Not tempfile, whose files only their owner may read.
    temporary = path.parent / f".{path.name[:40]}.{os.urandom(6).hex()}.tmp"
    try:
        with temporary.open("xb") as file:
            file.writelines([data] if isinstance(data, bytes) else data)
            file.flush()
            os.fsync(file.fileno())
        if path.suffix in _OPENED_BY_USERS:
            _replace_or_put_beside(temporary, path)
        else:
            _patiently(temporary.replace, path)
    except OSError as error:
        if error.errno in (errno.ENOSPC, errno.EDQUOT):
            raise RunError(f"Cannot write {path}: the disk is full. Free some space, or write elsewhere.") from error
        raise RunError(
            f"Cannot write {path} ({error.strerror}). "
            "Check that its folder exists and is writable, and that no other program holds the file open."
        ) from error
    finally:
        with contextlib.suppress(OSError):
            temporary.unlink()


def latest(path: Path) -> Path:
    """The file that has what `write_atomic` last wrote to this path."""
    return _versions(path)[-1]


def discard(path: Path) -> None:
    """Removes what `write_atomic` wrote to this path. What a spreadsheet or a viewer holds stays, with a warning."""
    for version in reversed(_versions(path)):
        try:
            _patiently(version.unlink, missing_ok=True)
        except OSError as error:
            if path.suffix not in _OPENED_BY_USERS or not _is_held(version, error):
                raise RunError(f"Cannot remove {version} ({error.strerror}). Close it, or write elsewhere.") from None
            _log.warning("%s is open in another program, so it still has the earlier results. Close it.", version)
            return


def _versions(path: Path) -> list[Path]:
    """The path, and the files that stand in for it. The last is the newest."""
    versions = [path]
    while (stand_in := _stand_in(path, len(versions))).exists():
        versions.append(stand_in)
    return versions


def _stand_in(path: Path, number: int) -> Path:
    return path.with_name(f"{path.stem}.new-{number}{path.suffix}")


def _replace_or_put_beside(temporary: Path, path: Path) -> None:
    """The content takes the place of each version in turn, from the newest back, until one is held."""
    versions, written = _versions(path), temporary
    for version in reversed(versions):
        try:
            written = _patiently(written.replace, version)
        except OSError as error:
            if not _is_held(version, error):
                raise
            if written == temporary:
                written = temporary.replace(_stand_in(path, len(versions)))
            _log.warning("%s is open in another program, and out of date. The new one is %s.", version, written.name)
            return


def _is_held(path: Path, error: OSError) -> bool:
    return error.errno in _HELD and path.is_file()


def _patiently(action: Callable[..., Any], *arguments: Any, **options: Any) -> Any:
    for pause_s in _PAUSES_S:
        try:
            return action(*arguments, **options)
        except PermissionError:
            time.sleep(pause_s)
    return action(*arguments, **options)


def csv_text(columns: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """A CSV table with quoted and guarded text, empty cells for None and NaN, and floats to six decimals."""
    lines = [",".join(column if column.isidentifier() else _text_cell(column) for column in columns)]
    writer = _WRITERS.get
    lines += [",".join([writer(type(value), _other_cell)(value) for value in row]) for row in rows]
    return "\n".join(lines) + "\n"


def unguard(cell: str) -> str:
    """Remove the apostrophe that `csv_text` adds. One that it cannot have added, as in 's-Hertogenbosch, stays."""
    return cell[1:] if cell.startswith("'") and _needs_guard(cell[1:]) else cell


def _needs_guard(text: str) -> bool:
    return text.startswith(_GUARDED_STARTS) and not _NEGATIVE_INTEGER.fullmatch(text)


@lru_cache(maxsize=4096)
def _text_cell(text: str) -> str:
    if not text:
        return ""
    guard = "'" if _needs_guard(text) else ""
    return '"' + guard + text.replace('"', '""') + '"'


def _float_cell(value: float) -> str:
    if abs(value) >= _SMALL:
        digits = f"{value:.6f}".rstrip("0")
        return digits + "0" if digits[-1] == "." else digits
    if value == 0:
        return "0.0"
    return "" if value != value else f"{value:.6g}"


def _other_cell(value: object) -> str:
    if isinstance(value, float):
        return _float_cell(float(value))
    if isinstance(value, Enum):
        value = value.value
    elif hasattr(value, "item"):  # a numpy scalar
        value = value.item()
    writer = _WRITERS.get(type(value))
    return writer(value) if writer else _text_cell(str(value))


_WRITERS: dict[type, Callable[[Any], str]] = {
    str: _text_cell,
    float: _float_cell,
    int: str,
    bool: lambda value: "true" if value else "false",
    type(None): lambda _: "",
}
