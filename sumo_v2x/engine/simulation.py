"""Steps SUMO from begin to end, with one or more deployments on the same traffic."""

import contextlib
import signal
import threading
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

from sumo_v2x.engine.controller import Controller
from sumo_v2x.engine.deployment import Deployment, equipment
from sumo_v2x.output.collect import collect
from sumo_v2x.output.results import Results
from sumo_v2x.traffic.sumo import getters
from sumo_v2x.traffic.sumo.config import is_true
from sumo_v2x.traffic.sumo.session import Sumo
from sumo_v2x.traffic.tracker import Tracker


class Lane(NamedTuple):
    """One deployment's controller and the tracker that feeds it."""

    deployment: Deployment
    tracker: Tracker
    controller: Controller


class Simulation:
    """Bundles do not change the traffic, so any number of deployments can share one SUMO.

    `command` is empty where a host program started it.
    """

    def __init__(self, sumo: Sumo, command: Sequence[str], deployments: Sequence[Deployment]) -> None:
        self.sumo, self._command = sumo, list(command)
        self.begin_s: float = sumo.api.simulation.getTime()
        self.now_s: float = self.begin_s
        self.lanes: list[Lane] = []
        self._getters = getters.quickest(sumo) if command else getters.as_guest(sumo)
        self.coarse_positions = _has_coarse_positions(sumo)
        trackers: dict[object, Tracker] = {}
        for deployment in deployments:
            key = (deployment.cells.rsus, fitted := equipment(deployment.settings))
            if key not in trackers:
                trackers[key] = Tracker(self._getters, deployment.surveyor, fitted, read_all=not command)
            self.lanes.append(Lane(deployment, trackers[key], Controller.of(deployment, trackers[key], self.begin_s)))
        self._fed = {
            tracker: [lane.controller for lane in self.lanes if lane.tracker is tracker]
            for tracker in trackers.values()
        }
        self.feed(self.now_s, Tracker.join)
        self.end_s: float = max(lane.controller.end_s for lane in self.lanes)

    def feed(self, now_s: float, events_of: Callable[[Tracker], Any]) -> None:
        self.now_s = now_s
        self._getters.after_step()
        for tracker, controllers in self._fed.items():
            events = events_of(tracker)
            for controller in controllers:
                controller.advance(now_s, events)

    def run(self, after_step: Callable[[], bool | None] = lambda: None) -> bool:
        """Says whether it reached the end. `after_step` stops it early by returning True."""
        step, clock = self.sumo.api.simulationStep, self._getters.simulation.getTime

        def advance(tracker: Tracker) -> Any:
            return tracker.advance(self.now_s)

        while self.now_s < self.end_s - 1e-6:
            step()
            self.feed(clock(), advance)
            if after_step():
                break
        return self.now_s >= self.end_s - 1e-6

    def facts(self, lane: Lane) -> dict[str, Any]:
        return {"version": self.sumo.version, "command": self._command, "teleports": lane.tracker.teleports}

    def caveats(self, lane: Lane) -> list[str]:
        """Where the figures may be off, as sentences for the user."""
        said, tracker = list(lane.deployment.caveats), lane.tracker
        if self.coarse_positions:
            said.append(
                "SUMO gave mesoscopic positions only by segments of about 100 m, so dwell, gap and latency are rough, "
                "and transfers break. Run SUMO with --meso-interpolate-pos."
            )
        if tracker.surprised_s is not None:
            said.append(
                f"At {tracker.surprised_s:g} s a vehicle proved to have changed its route or outrun its acceleration "
                "between readings, so some cell entries and exits up to then are late. From then on, every vehicle "
                "was read at every step."
            )
        if tracker.moves:
            said.append(
                f"A teleport, a jump or a host put vehicles into or out of a cell {tracker.moves} times. They count "
                "for the cells that they passed, which shortens dwell and gap."
            )
        return said

    def results(self, lane: Lane, stopped: str | None = None, caveats: Sequence[str] = ()) -> Results:
        """`caveats` are the caller's, which come after our own."""
        return collect(lane.controller, lane.deployment.net, self.facts(lane), stopped, [*self.caveats(lane), *caveats])


def _has_coarse_positions(sumo: Sumo) -> bool:
    option = sumo.api.simulation.getOption
    if not is_true(option("mesosim")):
        return False
    try:
        return not is_true(option("meso-interpolate-pos"))
    except Exception:  # an older SUMO lacks the option, and each backend has its own exception for that
        return True


@contextlib.contextmanager
def interruptions() -> Iterator[list[int]]:
    """Notes Ctrl-C and SIGTERM, so that the step in progress can finish. A second one acts at once."""
    received: list[int] = []
    if threading.current_thread() is not threading.main_thread():
        yield received
        return

    def note(number: int, _: object) -> None:
        if received:
            raise KeyboardInterrupt
        received.append(number)

    before = {number: signal.signal(number, note) for number in (signal.SIGINT, signal.SIGTERM)}
    try:
        yield received
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)
