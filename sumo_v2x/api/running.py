"""`run`: the main job."""

import logging
import os
from pathlib import Path
from typing import Any

from sumo_v2x.api import job
from sumo_v2x.engine import scenario as scenarios
from sumo_v2x.engine import settings as setting
from sumo_v2x.engine.simulation import Simulation
from sumo_v2x.output import folder as folders
from sumo_v2x.output.results import Results

_log = logging.getLogger("sumo_v2x")


def run(
    scenario: str | os.PathLike[str] | None = None,
    *,
    config: str | os.PathLike[str] | None = None,
    progress: job.Progress | None = None,
    **options: Any,
) -> Results:
    """Simulates a built-in scenario or a SUMO configuration, and writes the run's folder.

    `options` are the settings of docs/settings.md, and override those of the TOML file `config`.
    `progress` is called after each step with the simulated seconds done and in all.
    """
    settings = setting.load(config, scenario=scenario, **options)
    if config and folders.saved_by_attach(Path(config)):
        _log.warning(
            "%s is from attach. It lacks your program's SUMO options, start time and bundles, so results may differ.",
            config,
        )
    with folders.claimed(settings.out, settings.force, scenarios.label(settings)) as folder:
        if settings.gui:
            from sumo_v2x.output.gui.viewer import Viewer, check_display

            check_display()
        deployment = scenarios.prepare(settings)
        results = job.execute(deployment, folder, _collect, progress, Viewer(deployment) if settings.gui else None)
        if settings.report:
            job.write_report(results)
    return results


def _collect(simulation: Simulation, stopped: str | None) -> Results:
    return simulation.results(simulation.lanes[0], stopped)
