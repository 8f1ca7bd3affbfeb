"""The cases in ns-3. It needs g++ and ns-3 3.37, which is Debian 12's libns3-dev."""

import subprocess
from collections.abc import Sequence
from functools import cache
from itertools import pairwise
from pathlib import Path
from statistics import mean

import pandas as pd

from tools.ns3 import cases

LIBRARIES = ("core", "network", "mobility", "propagation", "wifi", "wave")
# Those of the router `geopps`.
DRIVING_MPS, ONWARD_MPS = 10.0, 2.5


def command(folder: Path, program: str, **options: object) -> list[str]:
    """Builds the program, unless that has been done since its sources changed."""
    binary, source = folder / program, Path(__file__).with_name(f"{program}.cc")
    changed_s = max(path.stat().st_mtime for path in (source, source.with_name("radio.h")))
    if not binary.exists() or binary.stat().st_mtime < changed_s:
        links = [f"-lns3-{library}" for library in LIBRARIES]
        subprocess.run(["g++", "-std=c++17", "-O2", source, "-o", binary, *links], check=True)
    return [str(binary), *(f"--{name}={value}" for name, value in options.items())]


def numbers(words: Sequence[str]) -> list[float]:
    return [float(word) for word in subprocess.run(words, check=True, capture_output=True, text=True).stdout.split()]


def pairs_mbps(folder: Path, places: Sequence[complex], seconds: int, nakagami_m: float) -> list[float]:
    xy = ",".join(f"{place.real:.2f},{place.imag:.2f}" for place in places)
    return numbers(command(folder, "link", xy=xy, m=nakagami_m, seconds=seconds))


def distance(folder: Path, nakagami_m: float, distance_m: float) -> list[dict[str, float]]:
    [mbps] = pairs_mbps(folder, [0, distance_m], 2 if nakagami_m == cases.NO_FADING else 8, nakagami_m)
    return [{"mbps": round(mbps, 3)}]


def pairs(folder: Path, nakagami_m: float, count: int) -> list[dict[str, float]]:
    mbps = pairs_mbps(folder, cases.ring(count), cases.PAIRS_S, nakagami_m)
    return [{"total_mbps": round(sum(mbps), 3), "jain": round(cases.jain(mbps), 3)}]


def drive_by(folder: Path, nakagami_m: float, speed_mps: float) -> list[dict[str, float]]:
    drive = command(folder, "link", mode="drive", speed=speed_mps, m=nakagami_m, discovery=1)
    return [{"mb": round(mean(numbers([*drive, f"--RngRun={seed}"])[0] for seed in (1, 2, 3)), 3)}]


def end_to_end(
    folder: Path, load: str, nakagami_m: float, router: str, traffic: int, seed: int
) -> list[dict[str, float]]:
    _completed, _broken, *latencies_s = numbers(dtn_command(folder, load, nakagami_m, router, traffic, seed))
    times_s = range(cases.FIRST_BUNDLE_S, cases.LOADS[load].end_s, cases.LOADS[load].interval_s)
    return [
        {"created_s": created_s, "latency_s": round(latency_s, 1)}
        for created_s, latency_s in zip(times_s, latencies_s, strict=True)
    ]


def dtn_command(folder: Path, load: str, nakagami_m: float, router: str, traffic: int, seed: int) -> list[str]:
    size_mb, interval_s, end_s = cases.LOADS[load]
    bundles = {"size": size_mb, "first": cases.FIRST_BUNDLE_S, "interval": interval_s, "end": end_s}
    return command(folder, "dtn", trace=trace(folder, traffic), router=router, m=nakagami_m, RngRun=seed, **bundles)


@cache
def trace(folder: Path, traffic: int) -> Path:
    """The recording's movement as dtn.cc reads it. The two RSUs are nodes 0 and 1."""
    net = cases.grid_net(folder)
    routes = [route for _, route in cases.grid_trips(net, traffic)]
    rsus = [complex(*net.getNode(name).getCoord()) for name in (cases.SOURCE, cases.DESTINATION)]
    rows = []
    for node, place in enumerate(rsus):
        rows += [
            (time_s, node, place.real, place.imag, geopps_score_s([place], rsus[1])) for time_s in (0, cases.TRAFFIC_S)
        ]
    for row in pd.read_parquet(cases.grid_recording(folder, traffic) / "movement").itertuples():
        place, vehicle = complex(row.x_cm / 100, row.y_cm / 100), int(row.vehicle)
        ahead = [complex(*edge.getToNode().getCoord()) for edge in routes[vehicle][row.route_index :]]
        rows.append((row.step, vehicle + len(rsus), place.real, place.imag, geopps_score_s([place, *ahead], rsus[1])))
    path, columns = folder / f"trace{traffic}.csv", ["time_s", "node", "x_m", "y_m", "geopps_score_s"]
    pd.DataFrame(rows, columns=columns).sort_values(["time_s", "node"]).round(2).to_csv(path, index=False)
    return path


def geopps_score_s(way: Sequence[complex], destination: complex) -> float:
    """The time to the point of a way that is nearest the destination, plus the time from there."""
    nearest_m, to_nearest_m, driven_m = abs(way[0] - destination), 0.0, 0.0
    for start, end in pairwise(way):
        if start == end:
            continue
        share = min(1.0, max(0.0, ((destination - start) / (end - start)).real))
        distance_m = abs(start + share * (end - start) - destination)
        if distance_m < nearest_m - 1e-6:
            nearest_m, to_nearest_m = distance_m, driven_m + share * abs(end - start)
        driven_m += abs(end - start)
    return to_nearest_m / DRIVING_MPS + nearest_m / ONWARD_MPS
