"""sumo-gui, as a job sees it."""

import contextlib
import math
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path

from sumo_v2x.base.errors import InputError, suggest
from sumo_v2x.engine.deployment import Deployment
from sumo_v2x.engine.settings import DEFAULT_DURATION_S
from sumo_v2x.engine.simulation import Simulation
from sumo_v2x.output.folder import SUMO_FOLDER
from sumo_v2x.output.gui.display import check_display
from sumo_v2x.output.gui.panel import panel_image
from sumo_v2x.output.gui.playback import Playback
from sumo_v2x.output.gui.recorder import Recorder, check_places
from sumo_v2x.output.gui.story import Story
from sumo_v2x.output.gui.watchdog import sign_options, watchdog
from sumo_v2x.output.gui.window import window_options
from sumo_v2x.routing.protocol import PaperProtocol
from sumo_v2x.routing.registry import routers

__all__ = ["Viewer", "check_display"]


class Viewer:
    def __init__(self, deployment: Deployment) -> None:
        self._settings = settings = deployment.settings
        planners = routers(settings.policy)
        self._policy = _shown_policy(settings.show, list(planners))
        self._planned = isinstance(planners[self._policy], PaperProtocol)
        _check_follow(deployment)
        check_places(settings)
        if any(argument.partition("=")[0] in ("-g", "--gui-settings-file") for argument in settings.sumo_args):
            raise InputError("--gui needs its own view settings for the legend. Leave out SUMO's --gui-settings-file.")

    def options(self, folder: Path) -> dict[str, str]:
        panel = panel_image(self._policy, self._planned, self._settings.follow)
        folder = (folder / SUMO_FOLDER).absolute()
        return window_options(folder, panel) | sign_options(Path(self._settings.scenario), folder)

    @contextlib.contextmanager
    def watching(self, simulation: Simulation) -> Iterator[Callable[[], None]]:
        router = next(each for each in simulation.lanes[0].controller.routers if each.name == self._policy)
        story = Story(router.forwarding, self._planned, self._settings.follow)
        with tempfile.TemporaryDirectory(prefix="sumo-v2x-", ignore_cleanup_errors=True) as scratch:
            recorder = Recorder(simulation.sumo.api, self._settings, Path(scratch), simulation.end_s)
            try:
                with watchdog(simulation.sumo.api):
                    yield Playback(simulation, story, recorder, Path(scratch)).after_step
            finally:
                recorder.report()


def _shown_policy(show: str | None, names: list[str]) -> str:
    if show is None:
        return names[0]
    for name in (show, show.strip().lower()):
        if name in names:
            return name
    raise InputError(f"--show {show!r} is not among this run's policies. {suggest(show, names)} Or add it to --policy.")


def _check_follow(deployment: Deployment) -> None:
    settings = deployment.settings
    period_s = (settings.duration or DEFAULT_DURATION_S) - settings.warmup_s
    count = sum(math.ceil(period_s / (flow.interval or settings.interval)) for flow in deployment.flows)
    if settings.follow and settings.follow > count:
        raise InputError(f"--follow {settings.follow} is past this run's last bundle. Give a number from 1 to {count}.")
