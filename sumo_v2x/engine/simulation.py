"""The one loop that steps a traffic source and hands its events to each deployment's controller."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from sumo_v2x.engine.controller import Controller
from sumo_v2x.engine.deployment import Deployment, equipment
from sumo_v2x.traffic.events import Event
from sumo_v2x.traffic.source import TrafficSource
from sumo_v2x.traffic.tracker import Tracker

if TYPE_CHECKING:  # OLD
    from sumo_v2x.output.results import Results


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

    def caveats(self) -> list[str]:
        """Where the figures may be off, as sentences for the user."""
        return [*self.deployment.caveats, *self.tracker.caveats(), *self.source.caveats()]

    def __iter__(self) -> Any:  # OLD
        return iter((self.deployment, self.tracker, self.controller))


class Simulation:
    """Bundles do not change the traffic, so any number of deployments can share one source.

    With `keep_going`, a run that raises is given its `failure` and dropped, and the others go on.
    """

    def __init__(self, source: Any, deployments: Any, keep_going: Any = False) -> None:
        if isinstance(source, tuple):  # OLD
            from sumo_v2x.traffic.sumo.own import OwnSumo

            source, deployments, keep_going = OwnSumo(source, deployments), keep_going, False  # type: ignore[arg-type]
        self.source, self._keep_going = source, keep_going
        self.begin_s: float = source.begin_s
        self.now_s: float = self.begin_s
        self.runs: list[Run] = []
        trackers: dict[object, Tracker] = {}
        for deployment in deployments:
            fitted = equipment(deployment.settings)
            key = deployment.cells.rsus, deployment.cells.radius_m, fitted
            if key not in trackers:
                trackers[key] = source.track(deployment.surveyor, fitted)
            controller = Controller.of(deployment, trackers[key], self.begin_s)
            self.runs.append(Run(deployment, source, trackers[key], controller))
        self.end_s: float = max(run.controller.end_s for run in self.runs)
        self.feed(self.now_s, Tracker.join)

    @property
    def finished(self) -> bool:
        return self.now_s >= self.end_s - 1e-6

    def step(self) -> None:
        """Takes one step of the traffic. A host's simulation calls this after each of its own."""
        if self.source.step():
            self.feed(self.source.now_s, self.source.events)

    def run(self, after_step: Callable[[], bool | None] = lambda: None) -> bool:
        """Steps to the end, and says whether it got there. `after_step` stops it early by returning True."""
        while not self.finished and not all(run.failure for run in self.runs):
            self.step()
            if after_step():
                break
        return self.finished

    def feed(self, now_s: float, events_of: Callable[[Tracker], list[Event]]) -> None:
        self.now_s = now_s
        events: dict[Tracker, list[Event]] = {}
        for run in self.runs:
            if run.failure:
                continue
            if run.tracker not in events:
                events[run.tracker] = events_of(run.tracker)
            try:
                run.controller.advance(now_s, events[run.tracker])
            except (Exception, SystemExit) as error:
                if not self._keep_going:
                    raise
                run.failure = error

    # OLD: these go as soon as their callers have moved.
    @property
    def lanes(self) -> list[Run]:
        return self.runs

    @property
    def sumo(self) -> Any:
        return self.source

    def facts(self, run: Run) -> dict[str, Any]:
        return run.facts()

    def caveats(self, run: Run) -> list[str]:
        return run.caveats()

    def results(self, run: Run, stopped: str | None = None, caveats: Sequence[str] = ()) -> "Results":
        import importlib

        return importlib.import_module("sumo_v2x.api.job").results_of(run, stopped)  # type: ignore[no-any-return]
