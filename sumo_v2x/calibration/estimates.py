"""What is believed of each link at one moment."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from sumo_v2x.calibration.visits import NONE, Visits
from sumo_v2x.model.parameters import PAPER_DWELL_S, Floats, Ints
from sumo_v2x.network.cells import CellGraph, Link

MIN_DWELL_S = 0.01  # a teleport crosses a cell in no time, and the hop rates divide by the dwell


class LinkEstimate(NamedTuple):
    """One link's arrival rate λ, dwell T in its first cell, gap G between its cells, and number of exits Deg."""

    rate_per_s: float
    dwell_s: float = PAPER_DWELL_S
    gap_s: float = 0.0
    exits: float = 1


class LinkSet:
    """Links in sorted order, as indices into the sorted RSU names."""

    def __init__(self, rsus: Iterable[str], links: Iterable[Link]) -> None:
        self.rsus, self.pairs = tuple(sorted(rsus)), tuple(sorted(set(links)))
        self.rsu_index = {name: index for index, name in enumerate(self.rsus)}
        self.link_index = {link: index for index, link in enumerate(self.pairs)}
        self.tail: Ints = np.array([self.rsu_index[rsu] for rsu, _ in self.pairs], np.int64)
        self.head: Ints = np.array([self.rsu_index[rsu] for _, rsu in self.pairs], np.int64)

    def __len__(self) -> int:
        return len(self.pairs)

    @cached_property
    def _table(self) -> Ints:
        table = np.full((len(self.rsus) + 1,) * 2, NONE)  # the first row and column answer for NONE
        table[self.tail + 1, self.head + 1] = np.arange(len(self))
        return table

    def find(self, tail: Ints, head: Ints) -> Ints:
        """The index of each link, or NONE."""
        return self._table.take((tail + 1) * len(self._table) + head + 1)

    def including(self, cell: Ints, next_cell: Ints) -> "LinkSet":
        """This set, or a larger one if vehicles drove links that it lacks."""
        new = (self.find(cell, next_cell) == NONE) & (next_cell != NONE) & (cell != next_cell)
        pairs = {(self.rsus[a], self.rsus[b]) for a, b in zip(cell[new], next_cell[new], strict=True)}
        return LinkSet(self.rsus, (*self.pairs, *pairs)) if pairs else self

    def leaving(self, cells: Ints) -> tuple[Ints, Ints]:
        """Every (position in `cells`, link out of that cell), as two arrays."""
        return members(np.searchsorted(self.tail, np.arange(len(self.rsus) + 1)), cells)


def members(first: Ints, groups: Ints) -> tuple[Ints, Ints]:
    """Group g has the members from first[g] up to first[g + 1]. Every (position in `groups`, member), as two arrays."""
    size = np.diff(first)[groups]
    position = np.repeat(np.arange(len(groups)), size)
    return position, np.arange(len(position)) + np.repeat(first[groups] - (np.cumsum(size) - size), size)


@dataclass(frozen=True, eq=False)
class Estimates:
    """One value a link in each array. `recent` holds the visits that the calibrated model samples."""

    links: LinkSet
    rate_per_s: Floats
    dwell_s: Floats
    gap_s: Floats
    exits: Floats
    time_s: float = 0.0
    recent: Visits | None = None
    count: Floats | None = None  # of the vehicles behind each rate

    @classmethod
    def of(cls, table: Mapping[Link, LinkEstimate], rsus: Iterable[str] = ()) -> "Estimates":
        links = LinkSet({*rsus, *(name for link in table for name in link)}, table)
        rate_per_s, dwell_s, gap_s, exits = np.array([table[link] for link in links.pairs], float).reshape(-1, 4).T
        return cls(links, rate_per_s, dwell_s, gap_s, exits)

    @cached_property
    def table(self) -> dict[Link, LinkEstimate]:
        columns = (column.tolist() for column in (self.rate_per_s, self.dwell_s, self.gap_s, self.exits))
        return {link: LinkEstimate(*row) for link, *row in zip(self.links.pairs, *columns, strict=True)}

    @cached_property
    def entry_rate_per_s(self) -> Floats:
        """Vehicles entering each cell: those that go on to a cell or those that come from one, whichever are more."""
        size = len(self.links.rsus)
        leaving, coming = (np.bincount(end, self.rate_per_s, size) for end in (self.links.tail, self.links.head))
        known = np.maximum(leaving, coming)
        if self.recent is None:
            return known
        entries = np.bincount(self.recent.cell, minlength=size)
        onward = np.bincount(self.recent.cell[self.recent.next_cell != NONE], minlength=size)
        return np.where(onward > 0, leaving * entries / np.maximum(onward, 1), known)


def free_flow(cells: CellGraph, link: Link, rate_per_s: float) -> LinkEstimate:
    """A link's dwell and gap on empty roads."""
    path = cells.paths.get(link)
    if path is None:
        return LinkEstimate(rate_per_s, exits=cells.exits[link[0]])
    per_m = path.drive_s / max(path.length_m, 0.1)
    dwell_m = cells.radius_m + min(cells.radius_m, path.length_m / 2)
    gap_m = max(0.0, path.length_m - 2 * cells.radius_m)
    return LinkEstimate(rate_per_s, max(MIN_DWELL_S, dwell_m * per_m), gap_m * per_m, cells.exits[link[0]])


def sums_by_link(link: Ints, values: Floats, size: int) -> tuple[Floats, Floats]:
    """How many of each link's values are known, and their sum."""
    known = ~np.isnan(values)
    slot = (link + 1) * known  # slot 0 gathers the rest, which is quicker than leaving them out
    return np.bincount(slot, known, size + 1)[1:].astype(float), np.bincount(slot, values, size + 1)[1:].astype(float)
