"""One run of the policy with one set of RSUs, on a recording."""

import math
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from sumo_v2x.base.errors import InputError
from sumo_v2x.base.files.write import csv_text
from sumo_v2x.delivery.bundles import Status
from sumo_v2x.engine.deployment import deploy
from sumo_v2x.engine.settings import Resolved
from sumo_v2x.engine.simulation import Simulation
from sumo_v2x.network.cells import Rsu
from sumo_v2x.network.placement import RouteSample
from sumo_v2x.network.roads import RoadNet
from sumo_v2x.studies.placement.results import Score, rsus_table
from sumo_v2x.studies.placement.workers import Step
from sumo_v2x.traffic.recording.format import Recording
from sumo_v2x.traffic.recording.playback import RecordedTraffic


class End(NamedTuple):
    name: str
    is_rsu: bool


class Trial(NamedTuple):
    score: Score
    bundles: list[tuple[float, End, End]]  # when each was made, its source and its destination
    caveats: list[str]


def rsus_file(path: Path, rsus: Sequence[Rsu]) -> str:
    path.write_text(csv_text(*rsus_table(rsus)), "utf-8")
    return str(path)


def run_trial(settings: Resolved, net: RoadNet, step: Step) -> Trial:
    """What `run` does with these settings, less its tables. Nothing is left to be chosen by the traffic."""
    deployment = deploy(settings, net, lambda: RouteSample({}, 0.0))
    simulation = Simulation(RecordedTraffic(Recording(Path(settings.scenario))), [deployment])
    simulation.run(lambda: step((simulation.now_s - simulation.begin_s) / settings.duration_s))
    (run,) = simulation.runs
    deadline_s = settings.deadline or math.inf
    states = run.controller.routers[0].forwarding.states
    states = [state for state in states if state.bundle.created_s + deadline_s <= simulation.end_s]
    if not states:
        raise InputError("No bundle was made in time. Check that the vehicles named as ends are driving and equipped.")
    latencies_s, bundles = [], []
    for state in states:
        bundle = state.bundle
        arrived_s = state.ended_s if state.status is Status.DELIVERED else None
        latencies_s.append(math.inf if arrived_s is None else arrived_s - bundle.created_s)
        source, destination = (End(node.name, node.is_rsu) for node in (bundle.source, bundle.destination))
        bundles.append((bundle.created_s, source, destination))
    period_s = settings.duration_s - settings.warmup - deadline_s
    return Trial(Score(np.array(latencies_s), deadline_s, period_s), bundles, run.caveats())
