"""Open a user's file as a stream of bytes, or say in one line why it cannot be read."""

import gzip
import os
import zlib
from collections.abc import Generator
from pathlib import Path

from sumo_v2x.base.errors import InputError

# A multiple of 4, so that the first chunk holds whole UTF-16 and UTF-32 units.
CHUNK_BYTES = 1 << 16
NOT_IN_LOCALE = "the name has letters that this system's locale lacks. Rename it, or use a UTF-8 locale."

_GZIP_MARK = b"\x1f\x8b"
_WORKBOOK_MARKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


def file_error(path: Path, cause: str, where: int | str | None = None) -> InputError:
    """An error that starts with the file and, if known, where in it: a line's number, or words such as "row 3"."""
    place = f"line {where}" if isinstance(where, int) else where
    return InputError(f"{path}, {place}: {cause}" if place else f"{path}: {cause}")


def check_name(path: Path) -> None:
    """Refuses a name that the locale cannot spell, as the C locale of a bare container cannot spell ß."""
    try:
        os.fsencode(path)
    except UnicodeEncodeError:
        raise file_error(path, NOT_IN_LOCALE) from None


def read_chunks(path: Path, limit_bytes: int) -> Generator[bytes, None, None]:
    """The file's bytes, unpacked if they are gzip. The limit holds both before and after unpacking."""
    check_name(path)
    try:
        if path.is_dir():
            raise file_error(path, "this is a folder. Name a file in it.")
        with path.open("rb") as file:
            _check_size(path, os.fstat(file.fileno()).st_size, limit_bytes)
            stream = gzip.GzipFile(fileobj=file) if file.peek(2).startswith(_GZIP_MARK) else file
            size_bytes = 0
            while chunk := stream.read(CHUNK_BYTES):
                if size_bytes == 0 and chunk.startswith(_WORKBOOK_MARKS):
                    raise file_error(
                        path, "this is a workbook (.xlsx, .xls, .ods) or a zip archive. Save it as CSV, or unpack it."
                    )
                size_bytes += len(chunk)
                _check_size(path, size_bytes, limit_bytes)
                yield chunk
    except (FileNotFoundError, NotADirectoryError):
        raise file_error(path, "no such file. Check the name and the folder.") from None
    except (EOFError, zlib.error, gzip.BadGzipFile):
        raise file_error(path, "the gzip data is damaged or cut off. Copy or pack the file again.") from None
    except OSError as error:
        raise file_error(path, f"cannot be read ({error.strerror}). Check the path and its permissions.") from None


def _check_size(path: Path, size_bytes: int, limit_bytes: int) -> None:
    if size_bytes > limit_bytes:
        limit = f"{limit_bytes / 1e9:g} GB" if limit_bytes >= 1e9 else f"{limit_bytes / 1e6:g} MB"
        raise file_error(path, f"the content is over the limit of {limit}. Check that it is the right file, or cut it.")
