"""The same experiments in SUMO, with what the formulas expect of each run's traffic."""

import math
import tempfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from sumo_v2x.api.job import results_of
from sumo_v2x.base.errors import InputError
from sumo_v2x.delivery.bundles import Status
from sumo_v2x.delivery.hops import Outcome
from sumo_v2x.engine.scenario import command_for, prepare
from sumo_v2x.engine.settings import load
from sumo_v2x.engine.simulation import Run, Simulation
from sumo_v2x.model.closed_forms import mean_minimum_rate_gbps, printed_rate_gbps
from sumo_v2x.model.parameters import Floats, Hops
from sumo_v2x.output.records import route_of
from sumo_v2x.routing.planners.policy import Request
from sumo_v2x.routing.planners.problem import Planner, Problem
from sumo_v2x.studies.paper.options import Options
from sumo_v2x.traffic.sumo.own import own_sumo

FIXED_TIMES_S = (0.0, 3.0, 6.0, 9.0, 12.0, 15.0, 18.0, 20.0)
SCENARIOS = ("paper", "off-peak")  # the same λ on every street, and λ that differs by street
PAPER_POLICIES = ("global", "distributed", "spr", "gpsr")
CONTENDERS = (*PAPER_POLICIES, "global, calibrated")
# On the paper's grid every vehicle changes cell each 20 s. Bundles made in that rhythm would all meet the same few.
INTERVAL_S = 23.0


class Measures(NamedTuple):
    """Axes: run, then discovery time or contender. Hop means are over the route that most bundles took."""

    latency_s: Floats
    transit_s: Floats
    paper_transit_s: Floats
    calibrated_transit_s: Floats
    lowest_hop_mean_gbps: Floats  # what (16) predicts
    paper_gbps: Floats
    calibrated_gbps: Floats
    bundle_gbps: Floats  # the mean of each bundle's lowest hop rate, which (24) predicts
    printed_gbps: Floats  # NaN with backhaul, or where t is not fixed
    exact_gbps: Floats
    candidate_lag_s: Floats  # summed over a bundle's hops
    source_onward_share: Floats  # of the first couriers, those bound for the planned cell
    paper_source_onward_share: Floats  # 1/Deg there


@dataclass(frozen=True)
class Realized:
    no_backhaul: Measures  # on spr's route, at each of FIXED_TIMES_S
    full_backhaul: Measures
    routing: dict[str, Measures]  # by scenario, for each of CONTENDERS


def run_seeds(seed: int, runs: int) -> list[int]:
    """Hashed, so that neighbouring seeds share no run."""
    return [int(np.random.SeedSequence((seed, run)).generate_state(1)[0]) % 2**31 for run in range(runs)]


def simulate(options: Options, after_step: Callable[[float], None] = lambda _: None) -> Realized:
    """`after_step` is told how many runs are done."""
    fixed: list[dict[str, Any]] = [
        {"policy": "spr", "model": "paper", "discovery": time_s, "backhaul": backhaul}
        for backhaul in ("none", "all")
        for time_s in FIXED_TIMES_S
    ]
    contenders: list[dict[str, Any]] = [
        {"policy": PAPER_POLICIES, "model": "paper"},
        {"policy": "global", "model": "calibrated"},
    ]
    rows: dict[str, list[list[list[float]]]] = {name: [] for name in SCENARIOS}
    for run, seed in enumerate(run_seeds(options.seed, options.runs)):
        for place, name in enumerate(SCENARIOS):
            shared = {"scenario": name, "seed": seed, "duration": options.duration, "interval": INTERVAL_S}
            variants = [shared | variant for variant in contenders + (fixed if name == "paper" else [])]
            done = run * len(SCENARIOS) + place
            rows[name].append(_run(variants, done, after_step))
    by_measure = {name: np.moveaxis(np.array(runs), -1, 0) for name, runs in rows.items()}
    no_backhaul, full_backhaul = np.split(by_measure["paper"][..., len(CONTENDERS) :], 2, axis=-1)
    routing = {name: Measures(*values[..., : len(CONTENDERS)]) for name, values in by_measure.items()}
    return Realized(Measures(*no_backhaul), Measures(*full_backhaul), routing)


def _run(variants: list[dict[str, Any]], done: int, after_step: Callable[[float], None]) -> list[list[float]]:
    """One SUMO run for all variants, and one row for each of their policies."""
    deployments = [prepare(load(**variant)) for variant in variants]
    first = deployments[0].settings
    with tempfile.TemporaryDirectory() as folder:
        with own_sumo(command_for(first, Path(folder)), first.backend) as source:
            simulation = Simulation(source, deployments)
            simulation.run(lambda: after_step(done + simulation.now_s / simulation.end_s))
        return [row for run in simulation.runs for row in _rows(run)]


def _rows(run: Run) -> Iterator[list[float]]:
    given, controller, results = run.deployment.settings, run.controller, results_of(run)
    estimates, (flow,) = controller.estimator.estimate(controller.now_s), run.deployment.flows
    paper, calibrated = (
        Planner(estimates, replace(given.goal(), model=model), controller.cells).problem(flow.source, flow.destination)
        for model in ("paper", "calibrated")
    )
    for policy in given.policy:
        bundles = results.bundles[(results.bundles.policy == policy) & (results.bundles.status == Status.DELIVERED)]
        if bundles.empty:
            raise InputError(f"{policy} delivered no bundle in {given.duration:g} s. Raise --duration.")
        hops = results.hops[(results.hops.policy == policy) & results.hops.bundle.isin(bundles.bundle)]
        usual = bundles.route.mode()[0]
        on_usual = hops[hops.bundle.isin(bundles.bundle[bundles.route == usual])]
        hop_means = on_usual.groupby("hop")[["rate_gbps", "discovery_s"]].mean()
        route, times_s = route_of(usual), hop_means.discovery_s.tolist()
        route_hops = _hops_along(paper, route)
        printed_gbps = exact_gbps = math.nan
        if given.discovery is not None and given.backhaul == "none":
            printed_gbps, exact_gbps = (
                float(rate(route_hops, np.array([given.discovery]), given.radio_parameters())[0])
                for rate in (printed_rate_gbps, mean_minimum_rate_gbps)
            )
        row = {
            **bundles[["latency_s", "transit_s", "paper_transit_s", "calibrated_transit_s"]].mean(),
            "lowest_hop_mean_gbps": hop_means.rate_gbps.min(),
            "paper_gbps": Request(paper).along(route, times_s).rate_gbps,
            "calibrated_gbps": Request(calibrated).along(route, times_s).rate_gbps,
            "bundle_gbps": bundles.rate_gbps.mean(),
            "printed_gbps": printed_gbps,
            "exact_gbps": exact_gbps,
            "candidate_lag_s": hops.lag_s.sum() / len(bundles),
            "source_onward_share": (on_usual.outcome[on_usual.hop == 1] == Outcome.COURIER).mean(),
            "paper_source_onward_share": route_hops.onward_share[0],
        }
        yield [float(row[name]) for name in Measures._fields]


def _hops_along(problem: Problem, route: list[str]) -> Hops:
    costs = problem.costs
    links = costs.arcs.link[costs.arcs.along(problem.start, route)]
    return Hops(*(column[links] for column in costs.hops))
