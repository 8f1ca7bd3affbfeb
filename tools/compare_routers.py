"""Compares `opportunistic` with the classic routers under `--radio 80211p`, and prints the table.

    python -m tools.compare_routers [--seed N] [--out FOLDER] SCENARIO...

Each scenario is recorded, and gets RSUs: the corners of a built-in grid, or a city's nine busiest junctions. Three
pairs of them, drawn by the seed, send bundles. The folder keeps what has been run: delete a router's files to run it
anew.
"""

import argparse
import itertools
import json
import math
import random
from dataclasses import replace
from functools import cache, partial
from pathlib import Path
from typing import Any

import numpy as np

import sumo_v2x
from sumo_v2x.delivery.bundles import Status
from sumo_v2x.engine.declarations import Stream
from sumo_v2x.engine.deployment import Deployment
from sumo_v2x.engine.scenario import open_traffic, prepare
from sumo_v2x.engine.settings import load
from sumo_v2x.engine.simulation import Run, Simulation
from sumo_v2x.traffic.scenarios import NAMES

WARMUP_S, DEADLINE_S, DURATION_S = 200, 200, 660
APART_M = 600, 2000  # the two ends of a flow
PENETRATIONS = 0.1, 0.3, 1.0
LOADS = {"light": {"size": 0.05, "interval": 30}, "heavy": {"size": 1, "interval": 15}}  # of each flow
COPIES = [4, 16, 64, 256]  # Spray-and-Wait is shown with the best of these
OURS = "opportunistic"
ROUTERS: dict[str, dict[str, Any]] = {
    OURS: {"policy": OURS},
    "geopps": {"policy": "geopps"},
    **{f"spray-and-wait-{copies}": {"policy": "spray-and-wait", "copies": copies} for copies in COPIES},
    "epidemic-ack": {"policy": "epidemic-ack"},
    "maxprop": {"policy": "maxprop"},
}
FLOODING = "epidemic-ack", "maxprop"
CASES = list(itertools.product(LOADS, PENETRATIONS))

Outcome = dict[str, list[float]]  # each bundle's `latency_s` and `transfers`


def deploy(scenario: str, folder: Path, seed: int) -> Deployment:
    recording = folder / "recording"
    if not recording.exists():
        sumo_v2x.record(scenario, duration=DURATION_S, seed=seed, out=recording)
    rsus = "A0,A2,C0,C2" if scenario in NAMES else "auto:9"
    settings = load(scenario=recording, rsus=rsus, radio="80211p", warmup=WARMUP_S, ttl=DEADLINE_S, seed=seed)
    deployment = prepare(settings, with_flows=False)
    pairs = [
        (source.name, destination.name)
        for source, destination in itertools.permutations(deployment.cells.rsus, 2)
        if APART_M[0] < math.dist(source.position, destination.position) < APART_M[1]
        and destination.name in deployment.cells.reachable(source.name)
    ]
    chosen = random.Random(seed).sample(pairs, min(3, len(pairs)))
    return replace(deployment, flows=tuple(Stream(source=source, destination=end) for source, end in chosen))


def measure(deployment: Deployment, router: str, load_name: str, penetration: float, folder: Path) -> Outcome:
    settings = deployment.settings.resolved(penetration=penetration, **LOADS[load_name], **ROUTERS[router])
    # Intervals that differ a little keep the flows out of step.
    shares = zip(deployment.flows, (0.95, 1.0, 1.05), strict=False)
    flows = tuple(flow.model_copy(update={"interval": share * settings.interval}) for flow, share in shares)
    with open_traffic(settings, folder) as source:
        simulation = Simulation(source, [replace(deployment, settings=settings, flows=flows)])
        simulation.run()
    return outcome_of(simulation.runs[0], simulation.end_s)


def outcome_of(run: Run, end_s: float) -> Outcome:
    """Of the bundles whose deadline fell within the run. One that was not delivered counts at the deadline."""
    states = [one for one in run.controller.routers[0].forwarding.states if one.bundle.created_s <= end_s - DEADLINE_S]
    latencies_s = [
        state.ended_s - state.bundle.created_s if state.ended_s and state.status is Status.DELIVERED else DEADLINE_S
        for state in states
    ]
    return {"latency_s": latencies_s, "transfers": [state.transfers for state in states]}


def name_of(scenario: str) -> str:
    return scenario if scenario in NAMES else Path(scenario).absolute().parent.name


def outcomes(scenario: str, seed: int, out: Path) -> dict[tuple[str, float], dict[str, Outcome]]:
    """By load and penetration, and then by router. What `out` holds is not run again."""
    folder = out / f"{name_of(scenario)}-{seed}"
    deployed = cache(partial(deploy, scenario, folder, seed))

    def kept(router: str, load_name: str, penetration: float) -> Outcome:
        file = folder / f"{router}-{load_name}-{penetration:g}.json"
        if not file.exists():
            outcome = measure(deployed(), router, load_name, penetration, folder)
            file.write_text(json.dumps(outcome), encoding="utf-8")
        return json.loads(file.read_bytes())

    return {case: {router: kept(router, *case) for router in ROUTERS} for case in CASES}


def row(by_router: dict[str, Outcome]) -> str:
    latency_s = {router: float(np.mean(outcome["latency_s"])) for router, outcome in by_router.items()}
    transfers = {router: float(np.mean(outcome["transfers"])) for router, outcome in by_router.items()}
    best = min((router for router in by_router if router != OURS), key=latency_s.__getitem__)
    fewest = min(transfers[router] for router in FLOODING)
    behind_s = np.subtract(by_router[OURS]["latency_s"], by_router["geopps"]["latency_s"])
    error_s = behind_s.std(ddof=1) / math.sqrt(len(behind_s))
    return (
        f"{latency_s[OURS]:.1f} | {behind_s.mean():+.1f} ± {2 * error_s:.1f} | `{best}` | {latency_s[best]:.1f} | "
        f"{latency_s[OURS] / latency_s[best]:.2f} | {transfers[OURS]:.0f} | {fewest:.0f} |"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("scenarios", nargs="+", metavar="SCENARIO")
    parser.add_argument("--seed", type=int, default=11)
    parser.add_argument("--out", type=Path, default=Path("runs/compare-routers"))
    options = parser.parse_args()
    print(
        "| Scenario | Load | Penetration | Latency, s | Less that of `geopps`, ± 2 standard errors | Best rival "
        "| Its latency, s | Ratio | Transfers a bundle | Fewest of a flooding router |"
    )
    print("|---|---|--:|--:|--:|---|--:|--:|--:|--:|")
    for scenario in options.scenarios:
        for (load_name, penetration), by_router in outcomes(scenario, options.seed, options.out).items():
            print(f"| {name_of(scenario)} | {load_name} | {penetration:g} | {row(by_router)}", flush=True)


if __name__ == "__main__":
    main()
