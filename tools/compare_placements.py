"""Compares `place` with `auto:N` and greedy coverage, for bundles from any vehicle to any RSU, on unseen seeds.

    python -m tools.compare_placements SCENARIO FOLDER [--duration S] [--counts N …] [--seeds N]

All three choose by seed 1, and `place` reports on seed 2. They are judged on the seeds from 3 on, with the same
bundles. Recordings and placements in FOLDER are used again.
"""

import argparse
from collections import Counter
from pathlib import Path

import numpy as np
import pandas as pd
from scipy import stats

import sumo_v2x
from sumo_v2x.engine.deployment import equipment
from sumo_v2x.engine.scenario import sample_traffic
from sumo_v2x.engine.settings import load
from sumo_v2x.network.cells import CELL_RADIUS_M, Rsu
from sumo_v2x.network.placement import crossings_with_traffic, place_rsus
from sumo_v2x.network.roads import RoadNet
from sumo_v2x.studies.placement.drives import passes_of, read_drives
from sumo_v2x.studies.placement.search import greedy_coverage
from sumo_v2x.studies.placement.study import MAX_CROSSINGS, rsus_file
from sumo_v2x.traffic.recording.format import Recording

UPLINK = {"source": "vehicle:any", "destination": "rsu:any", "size": 1, "policy": "global", "report": False}
JUDGING_INTERVAL_S = 2


def recorded(options: argparse.Namespace, seed: int) -> Path:
    folder: Path = options.folder / f"seed-{seed}"
    if not folder.exists():
        sumo_v2x.record(options.scenario, out=folder, seed=seed, duration=options.duration)
    return folder


def placed(options: argparse.Namespace, count: int) -> Path:
    folder: Path = options.folder / f"place-{count}-{options.deadline:g}"
    if not folder.exists():
        settings = {"duration": options.duration, "deadline": options.deadline, "out": folder, **UPLINK}
        sumo_v2x.place(options.scenario, count=count, runs=options.runs, workers=options.workers, **settings)
    return folder / "rsus.csv"


def baselines(folder: Path, count: int) -> dict[str, list[Rsu]]:
    recording, settings = Recording(folder), load(scenario=folder)
    net = RoadNet(recording.net_file, equipment(settings).classes, recording.inner_lanes)
    drives = read_drives(recording, equipment(settings), recording.manifest.begin_s + recording.duration_s)
    sites = crossings_with_traffic(net, Counter(drive.roads for drive in drives), [])[:MAX_CROSSINGS]
    covering = greedy_coverage(passes_of(drives, net, sites, CELL_RADIUS_M), [], range(len(sites)), count)
    return {
        "auto:N": place_rsus(net, sample_traffic(settings, recording, net), count),
        "coverage": [sites[site] for site in covering],
    }


def judge(options: argparse.Namespace, rsus: Path | str, seed: int) -> tuple[float, float]:
    """The per cent on time, and the latency capped at the deadline."""
    settings = {"rsus": rsus, "interval": JUDGING_INTERVAL_S, "out": options.folder / "run", "force": True, **UPLINK}
    results = sumo_v2x.run(recorded(options, seed), **settings)
    bundles = results.bundles[results.bundles.created_s + options.deadline <= results.summary["end_s"]]
    latency_s = bundles.latency_s.fillna(np.inf)
    return 100 * (latency_s <= options.deadline).mean(), latency_s.clip(upper=options.deadline).mean()


def with_interval(values: "pd.Series[float]") -> str:
    return f"{values.mean():+.1f} ± {stats.t.ppf(0.975, len(values) - 1) * values.sem():.1f}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("scenario")
    parser.add_argument("folder", type=Path)
    parser.add_argument("--duration", type=float, default=3600)
    parser.add_argument("--deadline", type=float, default=60)
    parser.add_argument("--counts", type=int, nargs="+", default=[3, 6])
    parser.add_argument("--seeds", type=int, default=4, help="how many to judge on, at least 2")
    parser.add_argument("--runs", type=int, help="as for place")
    parser.add_argument("--workers", type=int, help="as for place")
    options = parser.parse_args()
    options.folder.mkdir(parents=True, exist_ok=True)
    print("| RSUs | Chosen by | On time, % | `place` less this | Capped latency, s | `place` less this |")
    print("|---|---|--:|--:|--:|--:|")
    for count in options.counts:
        files: dict[str, Path | str] = {"place": placed(options, count)}
        for number, (name, rsus) in enumerate(baselines(recorded(options, 1), count).items()):
            files[name] = rsus_file(options.folder / f"baseline-{number}.csv", rsus)
        seeds = range(3, 3 + options.seeds)
        scores = {name: pd.DataFrame([judge(options, file, seed) for seed in seeds]) for name, file in files.items()}
        for name, score in scores.items():
            cells = [str(count), name]
            for column in score:
                gain = scores["place"][column] - score[column]
                cells += [f"{score[column].mean():.1f}", "" if name == "place" else with_interval(gain)]
            print(f"| {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
