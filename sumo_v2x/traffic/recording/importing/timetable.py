"""Takes trips one by one, and writes them as a recording's pieces, in order of time."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np

from sumo_v2x.traffic.recording.format import Change, Kind
from sumo_v2x.traffic.recording.importing.shelves import Shelves
from sumo_v2x.traffic.recording.writer import PIECE_ROWS, ROW, ROW_BYTES, Rows, Writer

SHELF_STEPS = 100
UNFINISHED_SHARE = 0.02
LULL_S = 120.0  # an empty end that is no longer than this counts as part of the traffic


class Timetable:
    def __init__(self, scratch: Path, last_step: int) -> None:
        self._rows, self._changes, self._last_step = Shelves(scratch / "rows"), Shelves(scratch / "changes"), last_step
        self.trips: dict[int, tuple[str, str]] = {}  # each one's vehicle and class
        self._spans: list[tuple[int, int]] = []  # each one's first and last step
        self._new_rows: list[Rows] = []
        self._new_changes: dict[int, list[Change]] = defaultdict(list)
        self._new_count = 0

    def add(self, rows: Rows, changes: Sequence[Change]) -> None:
        rows["trip"] = len(self.trips)
        self.trips[len(self.trips)] = changes[0].vehicle, str(changes[0].vehicle_class)
        self._spans.append((int(rows["step"][0]), int(rows["step"][-1])))
        self._new_rows.append(rows.view(ROW_BYTES))
        self._new_count += len(rows)
        for change in changes:
            self._new_changes[change.step // SHELF_STEPS].append(change)
        if self._new_count >= PIECE_ROWS:
            self._shelve()

    def _shelve(self) -> None:
        rows = np.concatenate([np.zeros(0, ROW_BYTES), *self._new_rows])
        self._rows.spread(rows, rows.view(ROW)["step"] // SHELF_STEPS)
        for shelf, changes in self._new_changes.items():
            self._changes.put(shelf, changes)
        self._new_rows, self._new_changes, self._new_count = [], defaultdict(list), 0

    @property
    def unfinished(self) -> int:
        """How many trips the file's end cuts short."""
        return sum(last == self._last_step for _, last in self._spans)

    def sound_s(self, step_s: float) -> int | None:
        """The longest time from the begin in which nearly all who depart also arrive. None if they do to the end."""
        if self.unfinished <= UNFINISHED_SHARE * len(self.trips):
            return None
        firsts, lasts = np.array(self._spans).T
        departed, cut = (np.cumsum(np.bincount(firsts, weights)) for weights in (None, lasts == self._last_step))
        return int(np.flatnonzero(cut <= UNFINISHED_SHARE * departed)[-1] * step_s)

    def traffic_s(self, step_s: float) -> float | None:
        """When the last trip has ended, if that is long before the file does."""
        arrival = max(last for _, last in self._spans) + 1
        return round(arrival * step_s, 3) if (self._last_step - arrival) * step_s > LULL_S else None

    def idle_share(self) -> float:
        """Of the time until the last trip ends."""
        firsts, lasts = np.array(sorted(self._spans)).T
        busy_until = np.maximum.accumulate(np.append(0, lasts))
        return float(np.maximum(0, firsts - busy_until[:-1] - 1).sum() / busy_until[-1])

    def write(self, writer: Writer, roads: Sequence[str]) -> Iterator[float]:
        """Yields the share that is written."""
        self._shelve()
        shelves = self._last_step // SHELF_STEPS + 1
        rows: list[Rows] = []
        changes: list[Change] = []
        for shelf in range(shelves):
            rows += self._rows.take(shelf)
            changes += [change for some in self._changes.take(shelf) for change in some]
            if sum(map(len, rows)) >= PIECE_ROWS / 2 or shelf == shelves - 1:
                changes.sort(key=lambda change: (change.step, change.kind != Kind.ARRIVED))
                last_step = min(self._last_step, (shelf + 1) * SHELF_STEPS - 1)
                joined = np.concatenate([np.zeros(0, ROW_BYTES), *rows]).view(ROW)
                writer.add_piece(last_step, joined, changes, self.trips, roads)
                rows, changes = [], []
                yield (shelf + 1) / shelves
