"""Runs of the policy with sets of RSUs: the search on one stretch of traffic, and each result judged on another."""

import copy
import logging
import math
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from sumo_v2x.base.errors import InputError
from sumo_v2x.base.remarks import ON_DETAILS, Remark, from_json
from sumo_v2x.delivery.bundles import Bundle, Status
from sumo_v2x.delivery.fragments import deciding
from sumo_v2x.delivery.nodes import Node
from sumo_v2x.engine.deployment import deploy, equipment
from sumo_v2x.engine.ends import vehicle_named
from sumo_v2x.engine.scenario import sample_traffic
from sumo_v2x.engine.settings import Resolved
from sumo_v2x.engine.simulation import Simulation
from sumo_v2x.network.cells import Rsu
from sumo_v2x.network.placement import RouteSample, crossings_with_traffic, place_rsus
from sumo_v2x.network.roads import RoadNet
from sumo_v2x.output.collect import collect
from sumo_v2x.output.remarks import on_load
from sumo_v2x.output.tables import rsu_records, to_csv
from sumo_v2x.routing.protocol import PaperProtocol
from sumo_v2x.routing.registry import routers
from sumo_v2x.studies.placement.drives import Passes, passes_of, read_drives
from sumo_v2x.studies.placement.results import Score, Stage
from sumo_v2x.studies.placement.screen import Made, Screen, ScreenedEnd, ends_of, to_screen
from sumo_v2x.studies.placement.search import Sites, greedy_coverage, grow
from sumo_v2x.studies.placement.workers import Step, Workers
from sumo_v2x.traffic.recording.format import Recording
from sumo_v2x.traffic.recording.playback import RecordedTraffic

MAX_CROSSINGS = 400
FEWEST_RUNS, MOST_RUNS = 4, 16  # for each number of RSUs
VEHICLES_FOR_RUNS = 30_000  # the runs for one number of RSUs follow about this many vehicles in all
PATIENCE = 3  # a search for a target ends after so many RSUs in a row that bring nothing
_log = logging.getLogger("sumo_v2x")


class Trial(NamedTuple):
    score: Score
    bundles: list[Made]
    remarks: list[Remark]


def rsus_file(path: Path, rsus: Sequence[Rsu]) -> str:
    path.write_text(to_csv("rsus", rsu_records(rsus)), "utf-8")
    return str(path)


def run_trial(settings: Resolved, net: RoadNet, step: Step, held_out: bool) -> Trial:
    """What `run` does with these settings, less its tables. Nothing is left to be chosen by the traffic."""
    with suppress(TypeError):  # a policy that holds a file or a lock cannot be copied
        settings = settings.changed(policy=copy.deepcopy(settings.policy))  # no trial inherits another's state
    deployment = deploy(settings, net, lambda: RouteSample({}, 0.0))
    simulation = Simulation(RecordedTraffic(Recording(Path(settings.scenario))), [deployment])
    simulation.run(lambda: step((simulation.now_s - simulation.begin_s) / settings.duration_s))
    (run,) = simulation.runs
    deadline_s = settings.deadline or math.inf
    states = run.controller.routers[0].forwarding.states
    states = [deciding(states[whole.fragments]) for whole in run.controller.wholes]
    states = [state for state in states if state.bundle.created_s + deadline_s <= simulation.end_s]
    if not states:
        raise InputError("No bundle was made in time. Check that the vehicles named as ends are driving and equipped.")
    named = {vehicle_named(end, ()) for flow in deployment.flows for end in (flow.source, flow.destination)}

    def end(node: Node, bundle: Bundle) -> ScreenedEnd:
        with_any_rsu = bundle.from_any_rsu or bundle.to_any_rsu
        return ScreenedEnd(node.name, node.is_rsu, with_any_rsu and (node.is_rsu or node.name not in named))

    latencies_s, bundles = [], []
    for state in states:
        bundle = state.bundle
        arrived_s = state.ended_s if state.status is Status.DELIVERED else None
        latencies_s.append(math.inf if arrived_s is None else arrived_s - bundle.created_s)
        bundles.append((bundle.created_s, end(bundle.source, bundle), end(bundle.destination, bundle)))
    period_s = settings.duration_s - settings.warmup - deadline_s
    score = Score(np.array(latencies_s), deadline_s, period_s)
    if not held_out:  # the search needs only the rank
        return Trial(score, bundles, [])
    summary = collect(run.controller, None, {}, None, run.caveats()).summary
    (metrics,) = summary["policies"].values()
    remarks = [remark for remark in (*from_json(summary), *on_load(summary)) if remark.kind not in ON_DETAILS]
    return Trial(replace(score, on_time_ci95=metrics["on_time"]["ci95"]), bundles, remarks)


@dataclass(frozen=True)
class Question:
    """What the user asks of the search."""

    fixed: list[Rsu]
    sites: list[Rsu] | None  # None for the crossings with traffic
    count: int
    target: float | None
    runs: int | None


class Study:
    """`choosing` has the settings of the runs that choose the RSUs. Only the workers see the held-out traffic."""

    def __init__(
        self, question: Question, net: RoadNet, choosing: Resolved, scratch: Path, remarks: list[Remark]
    ) -> None:
        self._question, self._net, self._scratch = question, net, scratch
        self._choosing = choosing
        self._trials: dict[tuple[bool, frozenset[Rsu]], Future[Trial]] = {}
        self._remarks = remarks
        recording, fixed = Recording(Path(choosing.scenario)), question.fixed
        self._begin_s = recording.manifest.begin_s
        self._drives = read_drives(recording, equipment(choosing), self._begin_s + choosing.duration_s)
        routes = Counter(drive.roads for drive in self._drives)
        sites = question.sites or crossings_with_traffic(net, routes, fixed)[:MAX_CROSSINGS]
        if not self._drives or not sites:
            raise InputError("No equipped vehicle passes a junction without an RSU. Check the demand, or give --sites.")
        self._sites = [*sites, *fixed]
        self._candidates, self._fixed = range(len(sites)), range(len(sites), len(self._sites))
        self.count = min(question.count, len(sites))
        if self.count < question.count and question.target is None:
            text = f"There are only {len(sites)} sites to choose from. Give more with --sites."
            self._remarks.append(Remark("few_sites", text))
        self._runs = question.runs or min(MOST_RUNS, max(FEWEST_RUNS, VEHICLES_FOR_RUNS // len(self._drives)))
        self.expected_runs = self.count * (self._runs + 4) + 2  # with a rival, the held-out run and two baselines

        passes = passes_of(self._drives, net, self._sites, choosing.cell_radius)
        self._passes = Passes._make(column[passes.left_s > self._begin_s + choosing.warmup] for column in passes)
        self._coverage = greedy_coverage(self._passes, self._fixed, self._candidates, self.count)
        sample = sample_traffic(choosing, recording, net)
        self._auto = place_rsus(net, sample, self.count, fixed, choosing.cell_radius)[len(fixed) :]

    def search(self, workers: Workers[Trial], keep: Callable[[Stage], None]) -> None:
        """Gives `keep` the best set of each size, as soon as that has been judged."""
        self._workers = workers
        waiting: list[list[Rsu]] = []  # to be judged while the search goes on

        def hand_over() -> None:
            while waiting:
                keep(self._stage(waiting.pop(0)))

        def measure(sets: list[Sites]) -> list[tuple[float, float]]:
            futures = [self._submit(self._rsus(sites), held_out=False) for sites in sets]
            hand_over()
            return [workers.result(future).score.rank for future in futures]

        target, ranks = self._question.target, []
        for added in self._best_sets(measure):
            self._submit_judging(added)
            waiting.append(added)
            ranks.append(self._score(added, held_out=False).rank)
            if len(added) == self.count:
                break
            if target is not None:
                if all(self._score(added, held_out).on_time >= target - 1e-9 for held_out in (False, True)):
                    break
                if ranks.index(min(ranks)) < len(ranks) - PATIENCE:
                    break
        hand_over()

    def caveats_of(self, stage: Stage) -> list[str]:
        """The study's own remarks overrule those of a run, which sees only a part of the traffic."""
        own_kinds = {remark.kind for remark in self._remarks}
        of_run = self._submit(stage.added, held_out=True).result().remarks
        return [remark.text for remark in (*self._remarks, *(one for one in of_run if one.kind not in own_kinds))]

    def _best_sets(self, measure: Callable[[list[Sites]], list[tuple[float, float]]]) -> Iterator[list[Rsu]]:
        # The bundles are the same whatever the RSUs, so any run tells the model their ends.
        bare = bool(self._question.fixed)
        first = self._submit([] if bare else self._rsus(self._coverage[:1]), held_out=False)
        if bare:
            yield []
        screen = self._screen(self._workers.result(first))

        def estimate(sites: Sites) -> float:
            return screen.cost([*sites, *self._fixed])

        for sites in grow(self._candidates, estimate, measure, self._runs, self._coverage):
            yield self._rsus(sites)

    def _screen(self, trial: Trial) -> Screen:
        settings = self._choosing
        bundles = to_screen(trial.bundles, self._drives, settings.seed)
        sources = [(made_s, source) for made_s, source, _ in bundles]
        destinations = [(made_s, destination) for made_s, _, destination in bundles]
        (router,) = routers(settings.policy).values()
        return Screen(
            self._passes,
            ends_of(sources, self._sites, self._drives, self._passes),
            ends_of(destinations, self._sites, self._drives, self._passes),
            period_s=settings.duration_s - settings.warmup,
            deadline_s=trial.score.deadline_s,
            rides_through=isinstance(router, PaperProtocol),
            full_backhaul=settings.backhaul == "all",
        )

    def _stage(self, added: list[Rsu]) -> Stage:
        scores = {name: self._workers.result(future).score for name, future in self._submit_judging(added).items()}
        return Stage(added, self._score(added, held_out=False), scores.pop("chosen"), scores)

    def _submit_judging(self, added: list[Rsu]) -> dict[str, Future[Trial]]:
        """The held-out runs of a set, and of each baseline that has as many RSUs."""
        count = len(added)
        sets = {"chosen": added, "auto": self._auto[:count], "coverage": self._rsus(self._coverage[:count])}
        return {name: self._submit(rsus, held_out=True) for name, rsus in sets.items() if len(rsus) == count}

    def _rsus(self, sites: Sites) -> list[Rsu]:
        return [self._sites[site] for site in sites]

    def _score(self, added: Sequence[Rsu], held_out: bool) -> Score:
        return self._workers.result(self._submit(added, held_out)).score

    def _submit(self, added: Sequence[Rsu], held_out: bool) -> Future[Trial]:
        """No set is run twice on the same traffic."""
        key = held_out, frozenset(added)
        if key not in self._trials:
            file = rsus_file(self._scratch / f"{len(self._trials)}.csv", [*self._question.fixed, *added])
            self._trials[key] = self._workers.submit((held_out, file))
        return self._trials[key]
