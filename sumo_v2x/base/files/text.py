"""Decode text however it was saved."""

import codecs
import logging
import re
import unicodedata
from collections.abc import Iterable, Iterator
from itertools import chain
from pathlib import Path

from sumo_v2x.base.files.opening import file_error, read_chunks

MAX_TEXT_BYTES = 200_000_000

# UTF-32 comes first: its little-endian mark starts with UTF-16's.
_WIDE_ENCODINGS = ("utf-32-le", "utf-32-be", "utf-16-le", "utf-16-be")
_CONTROL_CHARACTER = re.compile(r"[\x00-\x08\x0e-\x19]")
# What errors="surrogateescape" makes of a byte that is not UTF-8.
_STRAY_BYTES = re.compile("[\udc80-\udcff]+")

_log = logging.getLogger("sumo_v2x")


def read_text(path: Path) -> str:
    """The file's text, with composed accents and with every line ending turned into a line feed."""
    chunks = read_chunks(path, MAX_TEXT_BYTES)
    head = next(chunks, b"")
    text = "".join(decode(path, chain([head], chunks), marked_encoding(head) or "utf-8"))
    # DOS tools end a file with Ctrl-Z.
    text = text.replace("\r\n", "\n").replace("\r", "\n").removesuffix("\x1a")
    return unicodedata.normalize("NFC", text)


def normal_key(text: str) -> str:
    """A column's or a setting's name in snake_case: `Next RSU` and `next-rsu` both give `next_rsu`."""
    return re.sub(r"[\s_\-‐‑–]+", "_", text.casefold()).strip("_")


def marked_encoding(head: bytes) -> str | None:
    """The Unicode encoding that a file's first bytes show, by a byte-order mark or by where their zeros are."""
    for encoding in ("utf-8", *_WIDE_ENCODINGS):
        if head.startswith("\ufeff".encode(encoding)):
            return encoding
    if b"\0" in head:
        for encoding in _WIDE_ENCODINGS:
            sample = head[:4096].decode(encoding, errors="replace")
            # Separators and digits are ASCII in any script, and almost nothing is in the wrong encoding.
            if sum(" " <= character <= "~" for character in sample) > len(sample) / 5:
                return encoding
    return None


def decode(path: Path, chunks: Iterable[bytes], encoding: str) -> Iterator[str]:
    """Decode chunk by chunk. Bytes that should be UTF-8 but are not are read as cp1252, with one warning."""
    decoder = codecs.getincrementaldecoder(encoding)("surrogateescape" if encoding == "utf-8" else "strict")
    line, at_start, warned = 1, True, False
    for chunk in chain(chunks, [b""]):
        try:
            text = decoder.decode(chunk, final=not chunk)
            stray = None if text.isascii() else _STRAY_BYTES.search(text)
            if stray:
                text = _STRAY_BYTES.sub(_as_cp1252, text)
        except UnicodeError:
            raise file_error(path, f"this is binary, cut off, or not {encoding} text. Save it as UTF-8.") from None
        # Later chunks get only the quick test, for the zeros that a crash leaves in a file.
        control = _CONTROL_CHARACTER.search(text) if at_start or "\0" in text else None
        if control:
            raise file_error(
                path,
                f"this is binary, or text with the control character {control[0]!r}. Save it as plain UTF-8 text.",
                line + text.count("\n", 0, control.start()),
            )
        if stray and not warned:
            warned = True
            _log.warning(
                "%s, line %d: not UTF-8, so it was read as Windows-1252, giving %r. If wrong, save it as UTF-8.",
                path,
                line + text.count("\n", 0, stray.start()),
                _as_cp1252(stray)[:20],
            )
        yield text.lstrip("\ufeff") if at_start else text
        line += text.count("\n")
        at_start = False


def _as_cp1252(stray: re.Match[str]) -> str:
    return stray[0].encode("utf-8", "surrogateescape").decode("cp1252")
