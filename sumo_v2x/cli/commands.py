"""The commands. A docstring is the command's help, and `with_settings` adds the flags of the settings."""

import json
import shutil
from dataclasses import asdict
from pathlib import Path
from typing import Annotated, Any

from typer import Context

import sumo_v2x
from sumo_v2x import InputError, RunError
from sumo_v2x.base.system import command_line
from sumo_v2x.cli.console import progress_bar, say, show
from sumo_v2x.cli.flags import SUMO_ARGUMENTS, Config, argument, given, option, switch, with_settings
from sumo_v2x.engine.declarations import WINDOW, in_groups, taken_by

NARROWEST, WIDEST = 60, 160

_PLACE_SETTINGS = [name for name in taken_by("run") if name not in (*in_groups(WINDOW), "rates")]
_END = "A junction id, an RSU of --rsus, rsu:any, vehicle:ID or vehicle:any. Default: as in run."


@with_settings("run")
def run(context: Context, config: Config = None, **_: Any) -> None:
    """Simulate a scenario and measure each policy. What follows -- goes to SUMO."""
    with progress_bar("Simulating", "s") as progress:
        results = sumo_v2x.run(progress=progress, **given(context))
    show(results)


@with_settings(names=("duration", "seed", "backend", "out", "force"))
def record(
    context: Context,
    scenario: Annotated[list[str] | None, argument("[SCENARIO]", "As in run. Default: paper.")] = None,
    config: Config = None,
    fcd: Annotated[str | None, option("FILE", "Import SUMO's FCD output: XML, CSV or Parquet.")] = None,
    gps: Annotated[list[str] | None, option("FILE…", "Import GPS tracks: tables, GPX files or their folder.")] = None,
    net: Annotated[str | None, option("FILE", "The network of those files, in place of a SCENARIO.")] = None,
    **_: Any,
) -> None:
    """Keep a scenario's traffic, or import it, so that later runs need no SUMO. What follows -- goes to SUMO."""
    # The shell turns `--gps *.gpx` into one value of the flag, and the others as arguments.
    more_tracks = [name for name in scenario or () if gps and Path(name).suffix == Path(gps[-1]).suffix != ""]
    scenarios = [name for name in scenario or () if name not in more_tracks]
    if len(scenarios) > 1:
        raise InputError(f"record takes one SCENARIO, and got {scenarios[0]} and {scenarios[1]}. Leave one out.")
    flags = given(context, "scenario", "gps")
    with progress_bar(*(("Importing", "points") if fcd or gps else ("Recording", "s"))) as progress:
        folder = sumo_v2x.record(*scenarios, gps=gps + more_tracks if gps else None, progress=progress, **flags)
    say(f"The recording is in {folder}. Give that folder as the SCENARIO of run, calibrate or a sweep.")


@with_settings("calibrate")
def calibrate(
    context: Context,
    config: Config = None,
    vehroutes: Annotated[str | None, option("FILE", "Read SUMO's vehroute output with exit times.")] = None,
    counts: Annotated[str | None, option("FILE", "Read counts: edgeData or edgeRelation XML, or a CSV.")] = None,
    net: Annotated[str | None, option("FILE", "The network of those files, in place of a SCENARIO.")] = None,
    **_: Any,
) -> None:
    """Measure each link's λ, dwell and gap, from a simulation or from files. What follows -- goes to SUMO."""
    with progress_bar("Simulating", "s") as progress:
        results = sumo_v2x.calibrate(progress=progress, **given(context))
    show(results)


@with_settings("plan")
def plan(
    context: Context,
    rates: Annotated[str, argument("RATES.csv", "Columns rsu, next_rsu and rate_per_s.")],
    source: Annotated[str, option("ID", "RSU where the route starts.")],
    destination: Annotated[str, option("ID", "RSU where it ends.")],
    policy: Annotated[str, option("NAME", "global (default), distributed, joint, spr, gpsr, module:Class.")] = "global",
    rsus: Annotated[str | None, option("FILE", "CSV of rsu, x, y, for spr and gpsr. Default: the run's.")] = None,
    pareto: Annotated[bool, switch("--pareto", "Give the whole latency–rate frontier, with a plot.")] = False,
    out: Annotated[str | None, option("DIR", "Folder for the frontier. Default: a new one under runs/.")] = None,
    force: Annotated[bool, switch("--force", "Replace the frontier already in --out.")] = False,
    as_json: Annotated[bool, switch("--json", "Print JSON.")] = False,
    **_: Any,
) -> None:
    """Find the best route for a table of rates, without a simulation."""
    from sumo_v2x.output import plans

    options = given(context, "policy", "pareto", "out", "force", "as_json")
    if pareto:
        frontier = sumo_v2x.pareto(**options)
        folder = plans.save_frontier(frontier, out, force)
        print(json.dumps(list(map(asdict, frontier)), indent=2) if as_json else plans.frontier_text(frontier))
        say(f"The table and its plot are in {folder}")
    elif out:
        raise InputError("--out is for --pareto. A single plan is printed; add --json for a program.")
    else:
        best = sumo_v2x.plan(policy=policy, **options)
        print(json.dumps(asdict(best), indent=2) if as_json else plans.plan_text(best))


def report(
    context: Context,
    folder: Annotated[str, argument("DIR", "What `run` or `calibrate` wrote.")],
    details: Annotated[bool, switch("--details", "Also print the closing table, with every row and remark.")] = False,
) -> None:
    """Write report.html again from a folder of results."""
    from sumo_v2x.output.report import write

    if context.obj[SUMO_ARGUMENTS]:
        raise InputError("report does not start SUMO. Leave out -- and what follows it.")
    results = sumo_v2x.load(folder, details=details)
    if details:
        print(results)
    print(write(results), flush=True)


@with_settings(names=("out", "force"))
def reproduce(
    context: Context,
    seed: Annotated[int | None, option("N", "Seed of the snapshots and of the SUMO runs. Default: 1.")] = None,
    snapshots: Annotated[int | None, option("N", "Draws of the arrival rates. Default: 1000.")] = None,
    sumo: Annotated[bool | None, switch("--sumo/--no-sumo", "Set SUMO beside the formulas (default).")] = None,
    runs: Annotated[int | None, option("N", "Independent SUMO runs of each scenario. Default: 8.")] = None,
    duration: Annotated[float | None, option("S", "Length of each run, warm-up included. Default: 3600.")] = None,
    **_: Any,
) -> None:
    """Redraw the paper's figures, and test its claims by its formulas and in SUMO."""
    with progress_bar("Reproducing", "%") as progress:
        from sumo_v2x.studies.paper.options import load

        options = load(**given(context))
        from sumo_v2x.studies.paper import study  # slow to import, so bad flags are refused first

        done = study.reproduce(options, progress)
    print(done.text(max(NARROWEST, min(WIDEST, shutil.get_terminal_size((120, 24)).columns))), flush=True)
    say(f"Figures and tables are in {done.folder}")


def sweep(
    context: Context,
    file: Annotated[str, argument("FILE.toml", "Settings, seeds and a [grid].")],
    out: Annotated[str | None, option("DIR", "Folder to write or to resume. Default: a new one under runs/.")] = None,
    workers: Annotated[int | None, option("N", "Local worker processes. Default: one for each core.")] = None,
    scheduler: Annotated[str | None, option("ADDRESS", "Use the Dask cluster there, as in tcp://HOST:8786.")] = None,
    force: Annotated[bool, switch("--force", "Discard the results already in --out, and run everything.")] = False,
    details: Annotated[bool | None, switch("--details/--no-details", "Print every row and column.")] = None,
) -> None:
    """Run a grid of settings for several seeds, in parallel."""
    if context.obj[SUMO_ARGUMENTS]:
        raise InputError(f"A sweep takes SUMO's options from its file. Put them in sumo_args in {file}.")
    with progress_bar("Sweeping", "simulated s") as progress:
        results = sumo_v2x.sweep(
            file, out=out, workers=workers, scheduler=scheduler, force=force, details=details, simulated=progress
        )
    show(results)
    if not results.complete:
        flags = command_line(["--out", results.folder]) + (" and without --force" if force else "")
        raise RunError(f"Some points failed: see failures.csv. To retry, run the sweep again with {flags}.")


@with_settings(names=_PLACE_SETTINGS)
def place(
    context: Context,
    scenario: Annotated[str | None, argument("[SCENARIO]", "As in run, or a recording. Default: paper.")] = None,
    count: Annotated[int | None, option("N", "RSUs to add to the ends. Default: 9, or up to 30 for a target.")] = None,
    target: Annotated[float | None, option("SHARE", "Stop at this share on time, such as 0.95.")] = None,
    deadline: Annotated[float | None, option("S", "The time within which a bundle is on time. Default: 600.")] = None,
    source: Annotated[str | None, option("ID", f"Where bundles start. {_END}")] = None,
    destination: Annotated[str | None, option("ID", f"Where they end. {_END}")] = None,
    policy: Annotated[str | None, option("NAME", "The one policy to choose for. Default: global.")] = None,
    rsus: Annotated[str | None, option("ID,ID,…|FILE", "RSUs that stand already.")] = None,
    sites: Annotated[str | None, option("ID,ID,…|FILE", "Where RSUs may go. Default: junctions with traffic.")] = None,
    runs: Annotated[int | None, option("N", "Sets that are run for each RSU. Default: 4 to 16.")] = None,
    workers: Annotated[int | None, option("N", "Processes. Default: one for each core, up to 8.")] = None,
    config: Config = None,
    **_: Any,
) -> None:
    """Choose how many RSUs to add, and where. What follows -- goes to SUMO."""
    with progress_bar("Placing", "%") as progress:
        placement = sumo_v2x.place(progress=progress, **given(context))
    show(placement)
