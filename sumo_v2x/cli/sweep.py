"""`sumo-v2x sweep`."""

from typing import Annotated

import typer

import sumo_v2x
from sumo_v2x.cli.console import progress_bar, say
from sumo_v2x.cli.flags import SUMO_ARGUMENTS, option, switch


def command(
    context: typer.Context,
    file: Annotated[str, typer.Argument(metavar="FILE.toml", help="Settings, seeds and a [grid].", show_default=False)],
    out: Annotated[str | None, option("DIR", "Folder to write or to resume. Default: a new one under runs/.")] = None,
    workers: Annotated[int | None, option("N", "Local worker processes. Default: one for each core.")] = None,
    scheduler: Annotated[str | None, option("ADDRESS", "Use the Dask cluster there, as in tcp://HOST:8786.")] = None,
    force: Annotated[bool, switch("--force", "Discard the results already in --out, and run everything.")] = False,
) -> None:
    """Run a grid of settings for several seeds, in parallel."""
    if context.obj[SUMO_ARGUMENTS]:
        raise sumo_v2x.InputError(f"A sweep takes SUMO's options from its file. Put them in sumo_args in {file}.")
    with progress_bar("Sweeping", "simulated s") as progress:
        results = sumo_v2x.sweep(file, out=out, workers=workers, scheduler=scheduler, force=force, simulated=progress)
    print(results, flush=True)
    say(f"Results are in {results.folder}")
    if not results.complete:
        flags = f"--out {results.folder}{' and without --force' if force else ''}"
        raise sumo_v2x.RunError(f"Some points failed: see failures.csv. To retry, run the sweep again with {flags}.")
