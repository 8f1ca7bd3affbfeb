"""`sumo-v2x reproduce`."""

import shutil
from typing import Annotated

import typer

from sumo_v2x.cli import flags
from sumo_v2x.cli.console import progress_bar, say
from sumo_v2x.cli.flags import option, switch

NARROWEST, WIDEST = 60, 160


def command(
    context: typer.Context,
    out: flags.Out = None,
    force: flags.Force = None,
    seed: Annotated[int | None, option("N", "Seed of the snapshots and of the SUMO runs. Default: 1.")] = None,
    snapshots: Annotated[int | None, option("N", "Draws of the arrival rates. Default: 1000.")] = None,
    sumo: Annotated[bool | None, switch("--sumo/--no-sumo", "Set SUMO beside the formulas (default).")] = None,
    runs: Annotated[int | None, option("N", "Independent SUMO runs of each scenario. Default: 8.")] = None,
    duration: Annotated[float | None, option("S", "Length of each run, warm-up included. Default: 3600.")] = None,
) -> None:
    """Redraw the paper's figures, and test its claims by its formulas and in SUMO."""
    with progress_bar("Reproducing", "%") as progress:
        from sumo_v2x.studies.paper.options import load

        options = load(**flags.given(context))
        from sumo_v2x.studies.paper.study import reproduce  # slow to import, so bad flags are refused first

        done = reproduce(options, progress)
    print(done.text(max(NARROWEST, min(WIDEST, shutil.get_terminal_size((120, 24)).columns))), flush=True)
    say(f"Figures and tables are in {done.folder}")
