"""`sumo-v2x plan`."""

import json
from dataclasses import asdict
from pathlib import Path
from typing import Annotated

import typer

import sumo_v2x
from sumo_v2x.cli import flags
from sumo_v2x.cli.console import say
from sumo_v2x.cli.flags import option, switch


def command(
    context: typer.Context,
    rates: Annotated[str, typer.Argument(metavar="RATES.csv", help="Columns rsu, next_rsu and rate_per_s.")],
    source: Annotated[str, option("ID", "RSU where the route starts.")],
    destination: Annotated[str, option("ID", "RSU where it ends.")],
    policy: Annotated[str, option("NAME", "global (default), distributed, joint, spr, gpsr, module:Class.")] = "global",
    alpha: flags.Alpha = None,
    discovery: flags.Discovery = None,
    model: Annotated[str | None, option("paper|calibrated", "Default: paper. calibrated assumes Poisson.")] = None,
    rate_model: flags.RateModel = None,
    rsus: Annotated[str | None, option("FILE", "CSV of rsu, x, y, for spr and gpsr. Default: the run's.")] = None,
    backhaul: flags.Backhaul = None,
    size: flags.Size = None,
    broadcast: flags.Broadcast = None,
    beams: flags.Beams = None,
    trial: flags.Trial = None,
    decode_error: flags.DecodeError = None,
    v2v_rate: flags.V2vRate = None,
    v2i_rate: flags.V2iRate = None,
    cellular_rate: flags.CellularRate = None,
    backhaul_rate: flags.BackhaulRate = None,
    pareto: Annotated[bool, switch("--pareto", "Give the whole latency–rate frontier, with a plot.")] = False,
    out: Annotated[str | None, option("DIR", "Folder for the frontier. Default: a new one under runs/.")] = None,
    force: Annotated[bool, switch("--force", "Replace the frontier already in --out.")] = False,
    as_json: Annotated[bool, switch("--json", "Print JSON.")] = False,
) -> None:
    """Find the best route for a table of rates, without a simulation."""
    from sumo_v2x.output import plans

    options = flags.given(context, "policy", "pareto", "out", "force", "as_json")
    if not pareto:
        if out:
            raise sumo_v2x.InputError("--out is for --pareto. A single plan is printed; add --json for a program.")
        plan = sumo_v2x.plan(policy=policy, **options)
        print(json.dumps(asdict(plan), indent=2) if as_json else plans.plan_text(plan))
        return
    frontier = sumo_v2x.pareto(**options)
    folder: Path = plans.save_frontier(frontier, out, force)
    print(json.dumps([asdict(plan) for plan in frontier], indent=2) if as_json else plans.frontier_text(frontier))
    say(f"The table and its plot are in {folder}")
