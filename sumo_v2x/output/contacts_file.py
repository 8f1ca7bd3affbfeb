"""contacts.csv, which may be too large to hold. Its rows go to a nameless file, from which each save copies them."""

import io
import tempfile
import weakref
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING

from sumo_v2x.base.errors import RunError
from sumo_v2x.base.files.write import csv_text, unguard
from sumo_v2x.engine.contact_log import Contact, ContactLog
from sumo_v2x.engine.controller import Controller
from sumo_v2x.output.records import end_name

if TYPE_CHECKING:
    import pandas as pd

ROWS_AT_ONCE = 10_000
CHUNK_BYTES = 1 << 20
_HEADER = csv_text(Contact._fields, ())

Content = Callable[[], Iterator[bytes]]


def keep_contacts(controller: Controller, folder: Path | None) -> None:
    """`folder` is that of the results, if it is known. The system's own temporary one may be held in memory."""
    if log := controller.contact_log:
        log.on_ended = _Rows(log, folder)


def contacts_so_far(controller: Controller) -> Content | None:
    rows = controller.contact_log and controller.contact_log.on_ended
    return rows.so_far() if isinstance(rows, _Rows) else None


def contacts_frame(content: Content | None) -> "pd.DataFrame":
    import pandas as pd

    table = io.BytesIO(b"".join(content()) if content else _HEADER.encode())
    times = {"start_s": float, "end_s": float}
    return pd.read_csv(table, converters={"one": unguard, "other": unguard}, dtype={**times, "cut": str})


class _Rows:
    """Is called with each contact that ends."""

    def __init__(self, log: ContactLog, folder: Path | None) -> None:
        self._log = log
        self._waiting: list[Contact] = []
        self._file = tempfile.TemporaryFile(dir=folder)  # noqa: SIM115
        weakref.finalize(self, self._file.close)
        self._size = self._file.write(_HEADER.encode())

    def so_far(self) -> Content:
        """The table as of now, whenever it is read. The contacts under way come last."""
        size, rest = self._size, _rows([*self._waiting, *self._log.under_way()])

        def chunks() -> Iterator[bytes]:
            for start in range(0, size, CHUNK_BYTES):
                self._file.seek(start)
                yield self._file.read(min(CHUNK_BYTES, size - start))
            yield rest

        return chunks

    def __call__(self, contact: Contact) -> None:
        self._waiting.append(contact)
        if len(self._waiting) >= ROWS_AT_ONCE:
            try:
                self._file.seek(self._size)
                self._size += self._file.write(_rows(self._waiting))
            except OSError as error:
                raise RunError(f"Cannot write the contacts ({error.strerror}). Free some space.") from None
            self._waiting.clear()


def _rows(contacts: Iterable[Contact]) -> bytes:
    rows = ((end_name(one), end_name(other), *rest) for one, other, *rest in contacts)
    return csv_text(Contact._fields, rows).removeprefix(_HEADER).encode("utf-8", "backslashreplace")
