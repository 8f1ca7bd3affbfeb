"""`sumo-v2x place`."""

from typing import Annotated, Any

from typer import Context

import sumo_v2x
from sumo_v2x.cli.console import progress_bar, say
from sumo_v2x.cli.flags import Config, argument, given, option, with_settings
from sumo_v2x.engine.declarations import WINDOW, in_groups, taken_by

_SETTINGS = [name for name in taken_by("run") if name not in (*in_groups(WINDOW), "rates")]
_End = "A junction id, an RSU of --rsus, vehicle:ID or vehicle:any. Default: as in run."


@with_settings(names=_SETTINGS)
def place(
    context: Context,
    scenario: Annotated[str | None, argument("[SCENARIO]", "As in run, or a recording. Default: paper.")] = None,
    count: Annotated[int | None, option("N", "RSUs to add to the ends. Default: 9, or up to 30 for a target.")] = None,
    target: Annotated[float | None, option("SHARE", "Stop at this share on time, such as 0.95.")] = None,
    deadline: Annotated[float | None, option("S", "The time within which a bundle is on time. Default: 600.")] = None,
    source: Annotated[str | None, option("ID", f"Where bundles start. {_End}")] = None,
    destination: Annotated[str | None, option("ID", f"Where they end. {_End}")] = None,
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
    print(placement, flush=True)
    say(f"Results are in {placement.folder}")
