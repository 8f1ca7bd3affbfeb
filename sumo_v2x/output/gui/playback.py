"""What happens between two steps: keep the pace, move the camera, draw, and record."""

import math
import time
from pathlib import Path

from sumo_v2x.engine.simulation import Simulation
from sumo_v2x.network.cells import CELL_RADIUS_M, Link
from sumo_v2x.output.gui.backdrop import Backdrop
from sumo_v2x.output.gui.camera import Camera, View
from sumo_v2x.output.gui.canvas import Canvas
from sumo_v2x.output.gui.lettering import Plates
from sumo_v2x.output.gui.overlay import Overlay
from sumo_v2x.output.gui.recorder import Recorder
from sumo_v2x.output.gui.story import Story
from sumo_v2x.output.gui.whereabouts import Whereabouts

RATES_EVERY_S = 5.0
OVERVIEW_MARGIN_M = 1.1 * CELL_RADIUS_M
CLOSE_UP_MARGIN_M = 2.2 * CELL_RADIUS_M
# In real time:
GLANCE_S = 0.04  # between looks at whether the user has moved the view
HURRIED_DRAW_S = 0.15  # between drawings, when there is no time to draw each step


class Playback:
    def __init__(self, simulation: Simulation, story: Story, recorder: Recorder, scratch: Path) -> None:
        sumo, lane, plates = simulation.sumo.api, simulation.lanes[0], Plates(scratch)
        self._controller, self._settings = lane.controller, lane.deployment.settings
        self._story, self._recorder = story, recorder
        self._canvas, self._camera = Canvas(sumo), Camera(sumo, scratch)
        self._whereabouts = Whereabouts(sumo, lane.deployment.cells)
        self._backdrop = Backdrop(sumo, lane.deployment, plates)
        self._overlay = Overlay(self._backdrop, self._whereabouts, plates)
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
            self._whereabouts.stepped()
            if view := self._camera.view():
                self._draw(self._aim(view))
                if recording:
                    self._recorder.ask(now_s)

    def _wait(self) -> bool:
        """Says whether there was time to spare. Time lost, as in a pause, is not made up."""
        self._due_real_s = max(self._due_real_s + self._real_step_s, time.monotonic())
        waited = False
        while (left_s := self._due_real_s - time.monotonic()) > 0:
            time.sleep(min(left_s, GLANCE_S))
            waited = True
            if (view := self._camera.view()) and view != self._shown:
                self._draw(view)
        return waited

    def _aim(self, view: View) -> View:
        """Sets the zoom only when the subject changes, and otherwise leaves it to the user."""
        holder = self._story.followed()
        point = self._whereabouts.locate(holder) if holder else None
        if holder is None and self._close_up is not False:
            self._close_up = False
            return self._camera.frame(view, self._backdrop.positions.values(), OVERVIEW_MARGIN_M)
        if point is None:
            return view
        if not self._close_up:
            self._close_up = True
            return self._camera.frame(view, [point], CLOSE_UP_MARGIN_M)
        return self._camera.keep_in_sight(view, point)

    def _draw(self, view: View) -> None:
        now_s = self._controller.now_s
        if now_s >= self._rates_due_s:
            table = self._controller.estimator.estimate(now_s).table
            self._rates_per_s = {link: round(estimate.rate_per_s, 2) for link, estimate in table.items()}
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
