"""A recording's pieces in turn, each checked to belong to it."""

from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np

from sumo_v2x.base.errors import InputError
from sumo_v2x.traffic.recording.format import CHANGES, COPY_AGAIN, MOVEMENT, Kind, Manifest, Stamp, damaged, piece_file
from sumo_v2x.traffic.recording.piece import Piece
from sumo_v2x.traffic.sumo.config import is_true
from sumo_v2x.traffic.tracker import MESO_LAG_M, MICRO_LAG_M

COMPARED_VEHICLES = 50
FEWEST_LEAPS = 3  # one or two vehicles may well be put elsewhere just where two pieces meet


class _Place(NamedTuple):
    road: str
    lane_m: float
    speed_mps: float


def pieces(folder: Path, manifest: Manifest) -> Iterator[Piece]:
    """Raises InputError on coming to a piece of another recording."""
    continuity = None if manifest.stamps else _Continuity(folder, manifest)
    for number in range(len(manifest.last_steps)):
        for table in (MOVEMENT, CHANGES):
            path = piece_file(folder, table, number)
            stamp = manifest.stamps.get(f"{table}/{path.name}")
            if stamp and not (path.is_file() and Stamp.of(path.read_bytes()) == stamp):
                raise damaged(path)
        piece = Piece(folder, number)
        if continuity:
            continuity.check(piece, number)
        yield piece


class _Continuity:
    """Without stamps, a piece belongs if its two tables agree, and go on from where the piece before left off."""

    def __init__(self, folder: Path, manifest: Manifest) -> None:
        self._folder, self._manifest = folder, manifest
        self._driving: set[str] = set()
        self._places: dict[str, _Place] = {}  # of some vehicles, at the end of the latest piece
        coarse = manifest.foresight or is_true(manifest.options["mesosim"])
        self._slack_m = MESO_LAG_M if coarse else MICRO_LAG_M

    def check(self, piece: Piece, number: int) -> None:
        last_steps = self._manifest.last_steps
        steps = range(last_steps[number - 1] + 1 if number else 0, last_steps[number] + 1)
        if not self._tables_agree(piece, steps) or self._most_leap(piece, steps[0]):
            movement, changes = (piece_file(self._folder, table, number) for table in (MOVEMENT, CHANGES))
            others = "the piece before" if number else "the manifest"
            raise InputError(
                f"{movement}, {CHANGES}/{changes.name} and {others} do not fit together: one is of another "
                f"recording. {COPY_AGAIN}"
            )
        last_rows = np.flatnonzero(piece.step == steps[-1])[:COMPARED_VEHICLES].tolist()
        self._places = {piece.vehicle_at(row): _place(piece, row) for row in last_rows}

    def _tables_agree(self, piece: Piece, steps: range) -> bool:
        """Whether at each step the vehicles that have rows are those that have departed and not arrived."""
        if any(step not in steps for step in (*piece.changes, *piece.new_offsets)):
            return False
        rows = np.bincount(piece.step - steps.start, minlength=len(steps)).tolist()
        for step, count in zip(steps, rows, strict=False):
            for change in piece.changes.get(step, ()):
                if change.route is not None:
                    self._driving.add(change.vehicle)
                elif change.kind == Kind.ARRIVED:
                    self._driving.discard(change.vehicle)
            if len(self._driving) != count or not self._driving.issuperset(piece.new_offsets.get(step, ())):
                return False
        return len(rows) == len(steps)

    def _most_leap(self, piece: Piece, step: int) -> bool:
        """Whether most vehicles begin this piece elsewhere than they can have driven to."""
        leaps, offsets = [], piece.new_offsets.get(step, {})
        for name in self._places.keys() & offsets.keys():
            before, now = self._places[name], _place(piece, offsets[name] + step)
            driven_m = now.lane_m - (before.lane_m if now.road == before.road else 0.0)
            reach_m = max(0.0, now.speed_mps) * self._manifest.step_s
            leaps.append(not -self._slack_m <= driven_m <= reach_m + self._slack_m)
        return sum(leaps) >= FEWEST_LEAPS and sum(leaps) > len(leaps) / 2


def _place(piece: Piece, row: int) -> _Place:
    road = piece.road_names[piece.road[row]]
    return _Place(road, piece.measure("lane_m").item(row), piece.measure("speed_mps").item(row))
