"""Shows a run in sumo-gui: checks the settings, then keeps the pace, aims the camera and draws each step."""

import contextlib
import math
import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from sumo_v2x.base.errors import InputError, suggest
from sumo_v2x.engine.declarations import DEFAULT_DURATION_S
from sumo_v2x.engine.deployment import Deployment
from sumo_v2x.engine.ends import vehicle_named
from sumo_v2x.engine.radio import Disc
from sumo_v2x.engine.simulation import Run, Simulation
from sumo_v2x.engine.workload import check_load
from sumo_v2x.network.cells import Link
from sumo_v2x.output.gui.backdrop import Backdrop
from sumo_v2x.output.gui.canvas import Camera, Canvas, View
from sumo_v2x.output.gui.display import check_display, sign_options, watchdog
from sumo_v2x.output.gui.labels import Labels
from sumo_v2x.output.gui.overlay import Locator, Overlay
from sumo_v2x.output.gui.recorder import ScreenRecorder, check_places
from sumo_v2x.output.gui.story import Family, Story, Subject
from sumo_v2x.output.gui.window import panel_image, window_options
from sumo_v2x.routing.protocol import PaperProtocol
from sumo_v2x.routing.registry import routers
from sumo_v2x.routing.router import Router
from sumo_v2x.traffic.sumo.command import SUMO_FOLDER
from sumo_v2x.traffic.sumo.own import OwnSumo

__all__ = ["Viewer", "check_display"]
RATES_EVERY_S = 5.0
OVERVIEW_MARGIN, CLOSE_UP_MARGIN = 1.1, 2.2  # in cell radii
# In real time:
GLANCE_S = 0.04  # between looks at whether the user has moved the view
HURRIED_DRAW_S = 0.15  # between drawings, when there is no time to draw each step


class Viewer:
    """sumo-gui, as a job sees it. Making one checks the settings that concern the view."""

    def __init__(self, deployment: Deployment) -> None:
        self._settings = settings = deployment.settings
        by_name = routers(settings.policy)
        policy = _shown_policy(settings.show, list(by_name))
        reach = settings.resolved_radio().reach
        range_m = reach.useful_m[0][0] if isinstance(reach, Disc) else None
        has_buildings = bool(deployment.sight and deployment.scenery.buildings)
        self._subject = Subject(policy, _family(by_name[policy]), settings.follow, range_m, has_buildings)
        self._vehicle_ends = any(vehicle_named(flow.destination, deployment.cells.names) for flow in deployment.flows)
        _check_follow(deployment)
        check_places(settings)
        if any(argument.partition("=")[0] in ("-g", "--gui-settings-file") for argument in settings.sumo_args):
            raise InputError("--gui needs its own view settings for the legend. Leave out SUMO's --gui-settings-file.")

    def options(self, folder: Path) -> dict[str, str]:
        panel = panel_image(self._subject, self._vehicle_ends)
        folder = (folder / SUMO_FOLDER).absolute()
        return window_options(folder, panel) | sign_options(Path(self._settings.scenario), folder)

    @contextlib.contextmanager
    def watching(self, simulation: Simulation) -> Iterator[Callable[[], None]]:
        assert isinstance(simulation.source, OwnSumo)
        sumo = simulation.source.api
        router = next(each for each in simulation.runs[0].controller.routers if each.name == self._subject.policy)
        story = Story(router.forwarding, self._subject)
        with tempfile.TemporaryDirectory(prefix="sumo-v2x-", ignore_cleanup_errors=True) as scratch:
            recorder = ScreenRecorder(sumo, self._settings, Path(scratch), simulation.end_s)
            try:
                with watchdog(sumo):
                    yield Animation(sumo, simulation.runs[0], story, recorder, Path(scratch)).after_step
            finally:
                recorder.report()


def _family(router: Router) -> Family:
    if isinstance(router, PaperProtocol):
        return Family.PAPER
    return Family.OPPORTUNISTIC if router.name == "opportunistic" else Family.OTHER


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
    count = check_load(settings, deployment.flows, period_s) // len(settings.policy)
    if settings.follow and settings.follow > count and settings.arrivals == "regular":
        raise InputError(f"--follow {settings.follow} is past this run's last bundle. Give a number from 1 to {count}.")


class Animation:
    """What happens between two steps: keep the pace, move the camera, draw, and record."""

    def __init__(self, sumo: Any, run: Run, story: Story, recorder: ScreenRecorder, scratch: Path) -> None:
        labels = Labels(scratch)
        self._controller, self._settings = run.controller, run.deployment.settings
        self._story, self._recorder = story, recorder
        self._locator = Locator(sumo, run.deployment.cells)
        self._backdrop = Backdrop(sumo, run.deployment, labels)
        self._canvas, self._camera = Canvas(sumo), Camera(sumo, scratch, self._backdrop.key_px)
        self._overlay = Overlay(self._backdrop, self._locator, labels, story.subject)
        self._real_step_s = sumo.simulation.getDeltaT() / self._settings.speed
        self._rates_per_s: dict[Link, float] = {}
        self._rates_due_s = self._drawn_real_s = self._due_real_s = -math.inf
        self._shown: View | None = None
        self._close_up: bool | None = None
        self._camera.stepped()

    def after_step(self) -> None:
        now_s = self._controller.now_s
        self._recorder.collect()
        self._camera.stepped()
        self._story.observe(now_s)
        # Waiting comes first: sumo-gui is painting the step just made, and must not meet the marks of the next.
        on_time = self._story.begun and self._wait()
        recording = self._story.begun and self._recorder.due(now_s)
        if on_time or recording or time.monotonic() - self._drawn_real_s >= HURRIED_DRAW_S:
            self._locator.stepped()
            view = self._camera.view()
            if view:
                self._draw(self._aim(view))
                if recording:
                    self._recorder.ask(now_s)

    def _wait(self) -> bool:
        """Says whether there was time to spare. Time lost, as in a pause, is not made up."""
        self._due_real_s = max(self._due_real_s + self._real_step_s, time.monotonic())
        waited = False
        while time.monotonic() < self._due_real_s:
            time.sleep(min(max(0.0, self._due_real_s - time.monotonic()), GLANCE_S))
            waited, view = True, self._camera.view()
            if view and view != self._shown:
                self._draw(view)
        return waited

    def _aim(self, view: View) -> View:
        """Sets the zoom only when the subject changes, and otherwise leaves it to the user."""
        node = self._story.followed()
        radius_m, range_m = self._controller.cells.radius_m, self._backdrop.coverage.range_m
        point = self._locator.locate(node) if node else None
        if node is None and self._close_up is not False:
            self._close_up = False
            return self._camera.frame(view, self._backdrop.extent, OVERVIEW_MARGIN * max(radius_m, range_m))
        if point is None:
            return view
        if not self._close_up:
            self._close_up = True
            return self._camera.frame(view, [point], CLOSE_UP_MARGIN * max(radius_m, range_m / 2))
        return self._camera.keep_in_sight(view, point)

    def _draw(self, view: View) -> None:
        now_s = self._controller.now_s
        if now_s >= self._rates_due_s and self._story.subject.family is not Family.OTHER:
            table = self._controller.estimator.estimate(now_s).table
            self._rates_per_s = {link: round(estimate.rate_per_s, 2) for link, estimate in table.items()}
            if self._story.begun:  # until then it draws by the wall clock, which must not show in saved pictures
                self._rates_due_s = now_s + RATES_EVERY_S
        marks = self._overlay.map(view, self._rates_per_s, self._story.scene(), self._notice())
        self._canvas.show([*marks, *self._overlay.totals(view, now_s, self._story.totals())])
        self._shown, self._drawn_real_s = view, time.monotonic()

    def _notice(self) -> str | None:
        if self._story.begun:
            return None
        if self._controller.now_s < self._controller.warm_s or not self._settings.follow:
            return f"Warm-up, at full speed: measuring the traffic. Bundles start at {self._controller.warm_s:.0f} s."
        return f"At full speed until bundle {self._settings.follow} is made."
