"""`run`: the main job."""

import logging
from pathlib import Path
from typing import Unpack

from sumo_v2x.api import job
from sumo_v2x.api.keywords import AnyPath, RunKeywords
from sumo_v2x.engine.scenario import label, prepare
from sumo_v2x.engine.settings import load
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
    """Simulates a built-in scenario or a SUMO configuration, and writes the run's folder.

    Args:
        scenario: A built-in scenario's name, or a SUMO configuration file. The default is `paper`.
        config: A TOML file of settings.
        progress: Called after each step with the simulated seconds done and in all.
        options: The settings of docs/settings.md. They override the file's, and None means "not given".

    Returns:
        The summary and the tables, as written to `Results.folder`.

    Raises:
        InputError: A setting or a file is wrong.
        RunError: SUMO or the disk failed. The results so far are kept.
    """
    settings = load(config, scenario=scenario, **options)
    if config and saved_by_attach(Path(config)):
        _log.warning(
            "%s is from attach. It lacks your program's SUMO options, start time and bundles, so results may differ.",
            config,
        )
    with claimed(settings.out, settings.force, label(settings)) as folder:
        if settings.gui:
            from sumo_v2x.output.gui.viewer import Viewer, check_display

            check_display()
        deployment = prepare(settings)
        viewer = Viewer(deployment) if settings.gui else None
        results = job.execute(deployment, folder, lambda done, why: job.results_of(done.runs[0], why), progress, viewer)
        if settings.report:
            job.write_report(results)
    return results
