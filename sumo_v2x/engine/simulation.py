"""The one loop that steps a traffic source and hands its events to each deployment's controller."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from sumo_v2x.base.remarks import Remark
from sumo_v2x.engine.controller import Controller
from sumo_v2x.engine.deployment import Deployment, equipment
from sumo_v2x.traffic.events import Event
from sumo_v2x.traffic.source import TrafficSource
from sumo_v2x.traffic.tracker import Tracker


@dataclass
class Run:
    """One deployment on the traffic, with all its policies. It makes one set of results."""

    deployment: Deployment
    source: TrafficSource
    tracker: Tracker
    controller: Controller
    failure: BaseException | None = None  # what ended it, in a simulation that keeps going

    def facts(self) -> dict[str, Any]:
        """Where the traffic came from, for summary.json."""
        return self.source.facts() | {"teleports": self.tracker.teleports}

    def caveats(self) -> list[Remark]:
        """Where the figures may be off."""
        return [*self.deployment.caveats, *self.tracker.caveats(), *self.source.caveats()]


class Simulation:
    """Bundles do not change the traffic, so any number of deployments can share one source.

    With `keep_going`, a run that raises is given its `failure` and dropped, and the others go on.
    """

    def __init__(self, source: TrafficSource, deployments: Sequence[Deployment], keep_going: bool = False) -> None:
        self.source, self._keep_going = source, keep_going
        self.begin_s = self.now_s = source.begin_s
        self.runs: list[Run] = []
        trackers: dict[object, Tracker] = {}
        for deployment in deployments:
            fitted = equipment(deployment.settings)
            key = deployment.cells.rsus, deployment.cells.radius_m, fitted
            if key not in trackers:
                trackers[key] = source.track(deployment.layout, fitted)
            controller = Controller.of(deployment, trackers[key], self.begin_s)
            self.runs.append(Run(deployment, source, trackers[key], controller))
        self.end_s = max(run.controller.end_s for run in self.runs)
        self._feed(Tracker.join)

    @property
    def finished(self) -> bool:
        return self.now_s >= self.end_s - 1e-6

    def step(self) -> None:
        """Takes one step of the traffic. A host's simulation calls this after each of its own."""
        if self.source.step():
            self.now_s = self.source.now_s
            self._feed(self.source.events)

    def run(self, after_step: Callable[[], bool | None] = lambda: None) -> bool:
        """Steps to the end, and says whether it got there. `after_step` stops it early by returning True."""
        while not self.finished and not all(run.failure for run in self.runs):
            self.step()
            if after_step():
                break
        return self.finished

    def _feed(self, events_of: Callable[[Tracker], list[Event]]) -> None:
        events: dict[Tracker, list[Event]] = {}
        for run in self.runs:
            if run.failure:
                continue
            if run.tracker not in events:
                events[run.tracker] = events_of(run.tracker)
            try:
                run.controller.advance(self.now_s, events[run.tracker])
            except (Exception, SystemExit) as error:
                if not self._keep_going:
                    raise
                run.failure = error
