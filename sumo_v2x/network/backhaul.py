"""Which RSUs are joined by backhaul."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import replace
from pathlib import Path

from sumo_v2x.base.errors import InputError, suggest
from sumo_v2x.base.files.table import read_table
from sumo_v2x.network.cells import CellGraph, Link

_ALIASES = {"from": "rsu", "a": "rsu", "to": "next_rsu", "b": "next_rsu"}


def with_backhaul(cells: CellGraph, backhaul: str | Sequence[Link]) -> CellGraph:
    """`backhaul` is "none", "all" (along every link), the path of a CSV of pairs, or the pairs themselves."""
    if backhaul == "none":
        return cells
    if backhaul == "all":
        return replace(cells, full_backhaul=True)
    names = set(cells.names)
    pairs = _read_pairs(Path(backhaul), names) if isinstance(backhaul, str) else backhaul
    for pair in pairs:
        _check(pair, names, lambda fault: InputError(f"Backhaul: {fault}"))
    return replace(cells, backhaul=frozenset(link for a, b in pairs for link in ((a, b), (b, a))))


def _read_pairs(path: Path, names: Collection[str]) -> list[Link]:
    pairs = []
    for row in read_table(path, ("rsu", "next_rsu"), aliases=_ALIASES).rows:
        pairs.append((row.text("rsu"), row.text("next_rsu")))
        _check(pairs[-1], names, row.error)
    return pairs


def _check(pair: Link, names: Collection[str], error: Callable[[str], InputError]) -> None:
    for name in pair:
        if name not in names:
            raise error(f"Unknown RSU {name!r}. {suggest(name, names)}")
    if pair[0] == pair[1]:
        raise error(f"RSU {pair[0]!r} is joined to itself. Name two RSUs.")
