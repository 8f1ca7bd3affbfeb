"""`sumo-v2x report`."""

from typing import Annotated

import typer

import sumo_v2x
from sumo_v2x.cli.flags import SUMO_ARGUMENTS


def command(
    context: typer.Context,
    folder: Annotated[str, typer.Argument(metavar="DIR", help="The folder that `run` or `calibrate` wrote.")],
) -> None:
    """Write report.html again from a folder of results."""
    from sumo_v2x.output.report import write

    if context.obj[SUMO_ARGUMENTS]:
        raise sumo_v2x.InputError("report does not start SUMO. Leave out -- and what follows it.")
    print(write(sumo_v2x.load(folder)), flush=True)
