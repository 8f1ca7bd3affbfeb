"""`run`: the main job."""

import logging
import os
from pathlib import Path
from typing import Unpack

from sumo_v2x.api import job
from sumo_v2x.api.keywords import AnyPath, RunKeywords
from sumo_v2x.base.errors import InputError
from sumo_v2x.engine.ends import named_vehicles
from sumo_v2x.engine.scenario import label, recording_of
from sumo_v2x.engine.settings import load, with_home
from sumo_v2x.output.folder import claimed, saved_by_attach
from sumo_v2x.output.results import Results

_log = logging.getLogger("sumo_v2x")


def run(
    scenario: AnyPath | None = None,
    *,
    config: AnyPath | None = None,
    progress: job.Progress | None = None,
    **options: Unpack[RunKeywords],
) -> Results:
    """Measures each policy on a scenario's traffic, and writes the run's folder.

    Args:
        scenario: A built-in scenario's name, a SUMO configuration file, or a recording. The default is `paper`.
        config: A TOML file of settings.
        progress: Called after each step with the simulated seconds done and in all.
        options: The settings of docs/reference/settings.md. They override the file's, and None means "not given".

    Returns:
        The summary and the tables, as written to `Results.folder`.

    Raises:
        InputError: A setting or a file is wrong.
        RunError: SUMO or the disk failed. The results so far are kept.
    """
    settings = load(config, scenario=scenario, **options)
    if config and saved_by_attach(Path(with_home(os.fspath(config)))):
        _log.warning(
            "%s is from attach. It lacks your program's SUMO options, start time and bundles, so results may differ.",
            config,
        )
    with claimed(settings.out, settings.force, label(settings)) as folder:
        viewer = None
        if settings.gui:
            from sumo_v2x.output.gui.viewer import Viewer, check_display

            recording_of(settings)  # refused before a display is asked for
            check_display()
            viewer = Viewer
        results = job.execute(settings, folder, lambda done, why: job.results_of(done.runs[0], why), progress, viewer)
        vehicles = " or ".join(named_vehicles(settings))
        if vehicles and results.summary["complete"] and not results.records["bundles"]:
            raise InputError(
                f"No bundle was made, because {vehicles} was not on the road when one was due, or is not equipped. "
                f"Choose another vehicle, or fit --warmup and --interval to its trip. The link rates are in {folder}."
            )
        if settings.report:
            job.write_report(results)
    return results
