"""Write files whole or not at all, and tables that are safe to open in a spreadsheet."""

import contextlib
import errno
import os
import re
from collections.abc import Callable, Iterable, Sequence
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


def write_atomic(path: Path, content: str | bytes) -> None:
    """Replace the file in one step, so that a reader or a crash meets the old content or the new. Text is UTF-8."""
    data = content.encode("utf-8", "backslashreplace") if isinstance(content, str) else content
    # Not tempfile, whose files only their owner may read.
    temporary = path.parent / f".{path.name[:40]}.{os.urandom(6).hex()}.tmp"
    try:
        with temporary.open("xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        temporary.replace(path)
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
