"""The cases in sumo_v2x, through its public functions: on made-up positions, and on recordings of the grid."""

import subprocess
from collections.abc import Iterable, Sequence
from itertools import product
from pathlib import Path
from typing import Any

import pandas as pd
import sumo

import sumo_v2x
from tools.ns3 import cases

ROAD_M = 100_000
RSU = 1000 + 0j  # the other one is out of everybody's reach
CLEAR_M = 3000  # from the RSU to standing cars, and from one pair to the next
WARMUP_S = 4
SEEDS = range(1, 9)
# A little more than a link carries.
SATURATING = {"size": 0.02, "interval": 0.03}


class Direct(sumo_v2x.Router):
    """Hands a bundle to its destination alone."""

    name = "direct"

    def choose(self, copy: Any, neighbours: Any) -> None:
        return None


def fading(nakagami_m: float) -> float | str:
    return "none" if nakagami_m == cases.NO_FADING else nakagami_m


def straight_road(folder: Path) -> Path:
    """Along the x axis, with the junctions `rsu` and `far`."""
    if not (folder / "road.net.xml").exists():
        junctions = {"start": 0, "rsu": RSU.real, "far": ROAD_M}
        nodes = "".join(f'<node id="{name}" x="{x}" y="0"/>' for name, x in junctions.items())
        edges = '<edge id="before" from="start" to="rsu" speed="40"/><edge id="after" from="rsu" to="far" speed="40"/>'
        (folder / "road.nod.xml").write_text(f"<nodes>{nodes}</nodes>")
        (folder / "road.edg.xml").write_text(f"<edges>{edges}</edges>")
        netconvert, options = (
            Path(sumo.SUMO_HOME, "bin", "netconvert"),
            "-n road.nod.xml -e road.edg.xml -o road.net.xml",
        )
        subprocess.run([netconvert, *options.split()], cwd=folder, check=True, capture_output=True)
    return folder / "road.net.xml"


def record_cars(folder: Path, places: Sequence[complex], duration_s: int, speeds_mps: Sequence[float] = ()) -> Path:
    """Cars named 0, 1 and so on that start at these places, and stand or drive east."""
    lines = ["<fcd-export>"]
    for time_s in range(duration_s + 2):
        lines.append(f'<timestep time="{time_s}">')
        for number, start in enumerate(places):
            speed_mps = speeds_mps[number] if speeds_mps else 0
            x, y = start.real + speed_mps * time_s, start.imag
            lane, along_m = ("before_0", x) if x < RSU.real else ("after_0", x - RSU.real)
            lines.append(
                f'<vehicle id="{number}" x="{x}" y="{y}" angle="90" speed="{speed_mps}" lane="{lane}" pos="{along_m}"/>'
            )
        lines.append("</timestep>")
    (folder / "fcd.xml").write_text("\n".join([*lines, "</fcd-export>"]))
    return sumo_v2x.record(fcd=folder / "fcd.xml", net=straight_road(folder), out=folder / "cars", force=True)


def run(recording: Path, **options: Any) -> sumo_v2x.Results:
    """802.11p on open ground."""
    usual = {"radio": "80211p", "buildings": "none", "rsus": ["rsu", "far"], "policy": [Direct], "warmup": WARMUP_S}
    return sumo_v2x.run(recording, out=recording.with_name("run"), force=True, report=False, **usual | options)


def between_pairs(cars: int) -> list[dict[str, str]]:
    return [{"source": f"vehicle:{car}", "destination": f"vehicle:{car + 1}"} for car in range(0, cars, 2)]


def pairs_mbps(folder: Path, places: Sequence[complex], seconds: int, **options: Any) -> list[float]:
    """The goodput of each standing pair. The places are those of a sender, its receiver, a sender and so on."""
    recording = record_cars(folder, [CLEAR_M + place for place in places], WARMUP_S + seconds)
    flows, options = between_pairs(len(places)), SATURATING | options
    bundles = run(recording, flows=flows, duration=WARMUP_S + seconds, **options).bundles
    delivered = bundles[bundles.status == "delivered"].destination.value_counts()
    return [8 * options["size"] * delivered.get(flow["destination"], 0) / seconds for flow in flows]


def distance_mbps(folder: Path, distances_m: Iterable[float], nakagami_m: float) -> list[float]:
    places = [CLEAR_M * pair + x for pair, distance_m in enumerate(distances_m) for x in (0, distance_m)]
    return pairs_mbps(folder, places, 20, fading=fading(nakagami_m))


def drive_by_mb(folder: Path, speed_mps: float, nakagami_m: float) -> float:
    """What an RSU sends to a car that passes."""
    duration_s = int(2 * cases.RUN_UP_M / speed_mps)
    recording = record_cars(folder, [RSU - cases.RUN_UP_M - 1j * cases.ROADSIDE_M], duration_s, [speed_mps])
    ends = {"source": "rsu", "destination": "vehicle:0"}
    bundles = run(recording, duration=duration_s, fading=fading(nakagami_m), **ends, **SATURATING).bundles
    return SATURATING["size"] * int((bundles.status == "delivered").sum())


def grid_settings(load: str, nakagami_m: float) -> dict[str, Any]:
    size_mb, interval_s, end_s = cases.LOADS[load]
    return {
        "rsus": [cases.SOURCE, cases.DESTINATION],
        "source": cases.SOURCE,
        "destination": cases.DESTINATION,
        "size": size_mb,
        "warmup": cases.FIRST_BUNDLE_S,
        "interval": interval_s,
        "duration": end_s,
        "fading": fading(nakagami_m),
    }


def end_to_end(folder: Path, load: str, nakagami_m: float, seeds: Iterable[int] = SEEDS) -> pd.DataFrame:
    """A row for each bundle, as in the table `end_to_end`."""
    runs = []
    for traffic, seed in product(cases.TRAFFICS, seeds):
        recording = cases.grid_recording(folder, traffic)
        bundles = run(recording, policy=list(cases.ROUTERS), seed=seed, **grid_settings(load, nakagami_m)).bundles
        bundles = bundles.rename(columns={"policy": "router"})[["router", "created_s", "latency_s"]]
        runs.append(bundles.assign(load=load, nakagami_m=nakagami_m, traffic=traffic, seed=seed))
    return pd.concat(runs, ignore_index=True)
