"""`sumo-v2x calibrate`."""

from typing import Annotated

import typer

import sumo_v2x
from sumo_v2x.cli import flags
from sumo_v2x.cli.console import progress_bar, say
from sumo_v2x.cli.flags import option


def command(
    context: typer.Context,
    scenario: flags.Scenario = None,
    out: flags.Out = None,
    force: flags.Force = None,
    report: flags.Report = None,
    config: flags.Config = None,
    vehroutes: Annotated[str | None, option("FILE", "Read SUMO's vehroute output with exit times.")] = None,
    counts: Annotated[str | None, option("FILE", "Read counts: edgeData or edgeRelation XML, or a CSV.")] = None,
    net: Annotated[str | None, option("FILE", "The network of those files, in place of a SCENARIO.")] = None,
    rsus: flags.Rsus = None,
    duration: flags.Duration = None,
    warmup: Annotated[float | None, option("S", "Time left out at the start. Default: 300, or 0 for counts.")] = None,
    seed: flags.Seed = None,
    penetration: flags.Penetration = None,
    vehicle_classes: flags.VehicleClasses = None,
    backend: flags.Backend = None,
) -> None:
    """Measure each link's λ, dwell and gap, from a simulation or from files. What follows -- goes to SUMO."""
    with progress_bar("Simulating", "s") as progress:
        results = sumo_v2x.calibrate(progress=progress, **flags.given(context))
    print(results, flush=True)
    say(f"Results are in {results.folder}")
