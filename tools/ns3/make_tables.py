"""Runs ns-3 for the rows of the tables in tools/ns3/tables, and stores what it gives.

    python -m tools.ns3.make_tables [TABLE ...] [--only QUERY] [--missing] [--folder DIR]

The same version of ns-3 gives the same digits, so `git diff` then shows nothing. `end_to_end` takes up to some
minutes a case. For a sample, try `end_to_end --only "load == 'small' and router == 'geopps' and traffic == 1"`.
"""

import argparse
import tempfile
from collections.abc import Callable, Iterable
from itertools import product
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from tools.ns3 import cases, theirs

FADINGS = (cases.NO_FADING, 1, 3)
# How many seeds of ns-3 each load and fading has, and how many for First Contact, which varies most between them.
SEEDS = {("small", 0): (1, 3), ("small", 1): (1, 3), ("large", 0): (1, 2), ("large", 1): (1, 1), ("busy", 0): (1, 1)}


class Recipe(NamedTuple):
    keys: list[str]  # the columns that say which case a row is of
    cases: Iterable[tuple[Any, ...]]
    run: Callable[..., list[dict[str, float]]]  # gives the other columns


def end_to_end_cases() -> Iterable[tuple[Any, ...]]:
    for ((load, nakagami_m), (usual, more)), router, traffic in product(SEEDS.items(), cases.ROUTERS, cases.TRAFFICS):
        for seed in range(1, 1 + (more if router == "first-contact" else usual)):
            yield load, nakagami_m, router, traffic, seed


RECIPES = {
    "distance": Recipe(["nakagami_m", "distance_m"], product((*FADINGS, 0.5, 10), cases.DISTANCES_M), theirs.distance),
    "pairs": Recipe(["nakagami_m", "pairs"], product(FADINGS, cases.PAIRS), theirs.pairs),
    "drive_by": Recipe(["nakagami_m", "speed_mps"], product(FADINGS, cases.SPEEDS_MPS), theirs.drive_by),
    "end_to_end": Recipe(["load", "nakagami_m", "router", "traffic", "seed"], end_to_end_cases(), theirs.end_to_end),
}


def make(name: str, folder: Path, only: str | None, missing: bool) -> None:
    """The table is stored after each case, so that a long job can be stopped, and go on with `missing`."""
    recipe = RECIPES[name]
    wanted = pd.DataFrame(list(recipe.cases), columns=recipe.keys)
    for case in (wanted.query(only) if only else wanted).to_dict("records"):
        table = cases.table(name)
        stored = (table[recipe.keys] == pd.Series(case)).all(axis="columns")
        if missing and stored.any():
            continue
        rows = pd.DataFrame([case | row for row in recipe.run(folder, *case.values())])
        print(rows.to_csv(index=False, header=False), end="", flush=True)
        table = pd.concat([table[~stored], rows]).sort_values(recipe.keys, kind="stable")
        table.to_csv(cases.TABLES / f"{name}.csv", index=False, float_format="%g")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("tables", nargs="*", metavar="TABLE", help=f"of {', '.join(RECIPES)}; by default all")
    parser.add_argument("--only", metavar="QUERY", help="which cases, as a pandas query on the table's first columns")
    parser.add_argument("--missing", action="store_true", help="only the cases that have no rows yet")
    parser.add_argument("--folder", type=Path, help="keeps the programs and the traffic for the next time")
    options = parser.parse_args()
    for name in set(options.tables) - set(RECIPES):
        parser.error(f"there is no table {name}")
    with tempfile.TemporaryDirectory() as scratch:
        folder = (options.folder or Path(scratch)).absolute()
        folder.mkdir(exist_ok=True)
        for name in options.tables or RECIPES:
            make(name, folder, options.only, options.missing)


if __name__ == "__main__":
    main()
