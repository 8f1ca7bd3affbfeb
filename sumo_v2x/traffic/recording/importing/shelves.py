"""Numbered lists that are kept on disk."""

import pickle
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray


class Shelves:
    def __init__(self, folder: Path) -> None:
        self._folder = folder
        folder.mkdir()

    def put(self, shelf: int, item: Any) -> None:
        with (self._folder / str(shelf)).open("ab") as file:
            pickle.dump(item, file)

    def spread(self, rows: NDArray[Any], shelf_of_row: NDArray[Any]) -> None:
        order = np.argsort(shelf_of_row, kind="stable")
        for some in np.split(order, np.flatnonzero(np.diff(shelf_of_row[order])) + 1):
            if len(some):
                self.put(int(shelf_of_row[some[0]]), rows.take(some))

    def take(self, shelf: int) -> Iterator[Any]:
        """Each item in turn. The shelf is then empty."""
        path = self._folder / str(shelf)
        if path.exists():
            with path.open("rb") as file:
                while file.peek(1):
                    yield pickle.load(file)
            path.unlink()
