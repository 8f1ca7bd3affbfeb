"""All that needs SUMO. These functions run in an isolated process, whose working folder holds the shipped files."""

import tempfile
from collections.abc import Callable, Mapping, Sequence
from functools import cache
from pathlib import Path
from typing import Any, NoReturn

from sumo_v2x.base.errors import RunError
from sumo_v2x.engine import scenario
from sumo_v2x.engine.deployment import Deployment, deploy, equipment
from sumo_v2x.engine.settings import Settings, validated
from sumo_v2x.engine.simulation import Simulation
from sumo_v2x.network.placement import RouteSample
from sumo_v2x.network.roads import RoadNet
from sumo_v2x.studies.sweep.isolation import explained, tell_progress
from sumo_v2x.traffic.sumo import session
from sumo_v2x.traffic.sumo.pilot import sample_routes
from sumo_v2x.traffic.tracker import Tracker

Shipped = Mapping[str, Any]  # settings as plain data, which name the shipped files
Record = dict[str, Any]  # the figures of one point and seed
Outcome = Record | str  # or why there are none


def simulate(points: Sequence[Shipped]) -> list[Outcome]:
    """One SUMO run for points that have the same traffic."""
    settings = [validated(Settings, point) for point in points]
    folder = Path(tempfile.mkdtemp())
    config = scenario.sumo_config(settings[0], folder)
    net = cache(lambda classes: RoadNet(config.net_file, classes, config.inner_lanes))
    deployments = [deploy(each, net(equipment(each).classes), _already_chosen) for each in settings]
    deployments = [scenario.with_caveats(deployment, config) for deployment in deployments]
    command = scenario.command_for(settings[0], folder)
    with session.start(command, settings[0].backend) as sumo:
        simulation = _Guarded(sumo, command, deployments)

        def after_step() -> bool:
            tell_progress(simulation.now_s - simulation.begin_s)
            return len(simulation.failures) == len(points)

        simulation.run(after_step)
    return [simulation.outcome(number) for number in range(len(points))]


def try_starting(points: Sequence[Shipped]) -> None:
    for point in points:
        settings = validated(Settings, point)
        with session.start(scenario.command_for(settings, Path(tempfile.mkdtemp())), settings.backend):
            pass


def pilot(point: Shipped) -> RouteSample:
    settings = validated(Settings, point)
    assert settings.duration is not None
    config = scenario.sumo_config(settings, Path(tempfile.mkdtemp()))
    return sample_routes(config, equipment(settings), settings.duration, settings.backend)


def _already_chosen() -> NoReturn:
    raise RunError("A point reached its worker without RSUs or ends.")


class _Guarded(Simulation):
    """A lane that raises is dropped, and the others go on."""

    def __init__(self, sumo: session.Sumo, command: Sequence[str], deployments: Sequence[Deployment]) -> None:
        self.failures: dict[int, str] = {}
        super().__init__(sumo, command, deployments)

    def feed(self, now_s: float, events_of: Callable[[Tracker], Any]) -> None:
        self.now_s = now_s
        events = {}
        for number, lane in enumerate(self.lanes):
            if number in self.failures:
                continue
            if lane.tracker not in events:
                events[lane.tracker] = events_of(lane.tracker)
            try:
                lane.controller.advance(now_s, events[lane.tracker])
            except (Exception, SystemExit) as error:
                self.failures[number] = explained(error)

    def outcome(self, number: int) -> Outcome:
        if number in self.failures:
            return self.failures[number]
        try:
            summary = self.results(self.lanes[number]).summary
        except Exception as error:
            return explained(error)
        kept = ("policies", "caveats", "begin_s", "traffic_end_s", "link_rates_gbps")
        return {"teleports": summary["sumo"]["teleports"], **{name: summary.get(name) for name in kept}}
