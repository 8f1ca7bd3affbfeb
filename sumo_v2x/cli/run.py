"""`sumo-v2x run`."""

from typing import Annotated

import typer

import sumo_v2x
from sumo_v2x.cli import flags
from sumo_v2x.cli.console import progress_bar, say
from sumo_v2x.cli.flags import option, switch

_POLICIES = "global, distributed, joint, spr, gpsr, opportunistic, all, or module:Class. Default: global,distributed."


def command(
    context: typer.Context,
    scenario: flags.Scenario = None,
    out: flags.Out = None,
    force: flags.Force = None,
    report: flags.Report = None,
    config: flags.Config = None,
    duration: flags.Duration = None,
    warmup: flags.Warmup = None,
    seed: flags.Seed = None,
    backend: flags.Backend = None,
    rsus: flags.Rsus = None,
    backhaul: flags.Backhaul = None,
    penetration: flags.Penetration = None,
    vehicle_classes: flags.VehicleClasses = None,
    rates: Annotated[str | None, option("FILE", "Start from a calibration's rates.csv instead of a warm-up.")] = None,
    memory: Annotated[float | None, option("S", "How far back the estimates look at most. Default: 1800.")] = None,
    source: Annotated[str | None, option("ID", "RSU where bundles start. Default: A2, or chosen by traffic.")] = None,
    destination: Annotated[str | None, option("ID", "RSU where they end. Default: C0, or chosen by traffic.")] = None,
    interval: Annotated[float | None, option("S", "Time between bundles. Default: 20.")] = None,
    size: flags.Size = None,
    ttl: Annotated[float | None, option("S", "Age at which a bundle expires. Default: never.")] = None,
    deadline: Annotated[float | None, option("S", "Report the share of bundles that arrive within this time.")] = None,
    policy: Annotated[list[str] | None, option("NAME,…", _POLICIES)] = None,
    alpha: flags.Alpha = None,
    discovery: flags.Discovery = None,
    model: Annotated[str | None, option("paper|calibrated", "The optimisers' model. Default: calibrated.")] = None,
    rate_model: flags.RateModel = None,
    link: Annotated[str | None, option("mean|geometric", "Mean rates (default), or rates from positions.")] = None,
    broadcast: flags.Broadcast = None,
    beams: flags.Beams = None,
    trial: flags.Trial = None,
    decode_error: flags.DecodeError = None,
    v2v_rate: flags.V2vRate = None,
    v2i_rate: flags.V2iRate = None,
    cellular_rate: flags.CellularRate = None,
    backhaul_rate: flags.BackhaulRate = None,
    gui: Annotated[bool | None, switch("--gui", "Watch in sumo-gui.")] = None,
    show: Annotated[str | None, option("POLICY", "The policy that sumo-gui draws. Default: the first.")] = None,
    follow: Annotated[int | None, option("BUNDLE", "Keep the view on the bundle of that number.")] = None,
    speed: Annotated[float | None, option("X", "Simulated seconds a second in sumo-gui. Default: 5.")] = None,
    screenshots: Annotated[str | None, option("DIR", "Save pictures of sumo-gui there.")] = None,
    gif: Annotated[str | None, option("FILE", "Save an animation of sumo-gui.")] = None,
) -> None:
    """Simulate a scenario and measure each policy. What follows -- goes to SUMO."""
    options = flags.given(context) | ({"policy": ",".join(policy)} if policy else {})
    with progress_bar("Simulating", "s") as progress:
        results = sumo_v2x.run(progress=progress, **options)
    print(results, flush=True)
    say(f"Results are in {results.folder}")
