"""Makes GPS tracks of a recording's traffic, imports them, and measures how right and how quick that is.

    python -m tools.benchmark_tracks accuracy RECORDING [--rsus IDS] [--cases NOISE:INTERVAL ...]
    python -m tools.benchmark_tracks speed|length RECORDING [--cases 5:5]

Each vehicle gets a clock of its own and normal noise, in metres along each axis. An interval such as 1-10 is drawn
for each vehicle. `speed` needs a recording that SUMO made on this machine, whose command it runs again.
`length` sets the traffic played ten times in a row against the traffic played once.
"""

import argparse
import json
import subprocess
import sys
import tempfile
from pathlib import Path

from tools.benchmark_recordings import OURS, compare

CASES = ("5:1-10", "5:10", "15:30")
BUSY = 50  # vehicles on a link
START_S = 1_718_000_000  # in June 2024


def write_tracks(recording: Path, path: Path, case: str, repeats: int = 1, seed: int = 1) -> None:
    """`repeats` plays the traffic so many times in a row, with other vehicles and other noise."""
    import numpy as np
    import pandas as pd
    import sumolib

    noise, _, intervals = case.partition(":")
    least_s, most_s = int(intervals.split("-")[0]), int(intervals.split("-")[-1])
    step_s = json.loads((recording / "recording.json").read_text())["step_s"]
    rows = pd.read_parquet(recording / "movement", columns=["step", "vehicle", "road", "x_cm", "y_cm"])
    rows = rows[rows.road != ""]
    rows = rows.assign(vehicle=pd.factorize(rows.vehicle)[0]).sort_values(["vehicle", "step"])
    vehicle, step, xy = rows.vehicle.to_numpy(), rows.step.to_numpy(), rows[["x_cm", "y_cm"]].to_numpy() / 100
    goes_on = np.append((np.diff(vehicle) == 0) & (np.diff(step) == 1), False)
    net, lot = sumolib.net.readNet(str(recording / "network.net.xml.gz")), np.random.default_rng(seed)
    for repeat in range(repeats):
        every = np.rint(lot.integers(least_s, most_s + 1, vehicle.max() + 1) / step_s).astype(int)
        late = lot.random(len(every)) * every  # in steps
        seen = np.flatnonzero(goes_on & (step % every[vehicle] == late.astype(int)[vehicle]))
        share = late[vehicle[seen]] % 1
        x, y = (xy[seen] + share[:, None] * (xy[seen + 1] - xy[seen]) + lot.normal(0, float(noise), (len(seen), 2))).T
        table = pd.DataFrame({"id": vehicle[seen] + repeat * len(every)})
        table["time"] = (START_S + (step[seen] - 1 + share + repeat * step.max()) * step_s).round(2)
        if net.hasGeoProj():
            table["lon"], table["lat"] = np.round(net.convertXY2LonLat(x, y), 6)
        else:
            table["x"], table["y"] = x.round(2), y.round(2)
        table.sort_values("time").to_csv(path, index=False, header=not repeat, mode="a" if repeat else "w")


def accuracy(options: argparse.Namespace, folder: Path) -> None:
    import sumo_v2x

    print("| Noise, m | Interval, s | All links | Worst link | Links of 50 or more |\n|--:|--:|--:|--:|--:|")
    truth, settings = None, {"report": False, "force": True, "warmup": 0}
    for case in options.cases or CASES:
        write_tracks(options.recording, folder / "tracks.csv", case)
        net = options.recording / "network.net.xml.gz"
        imported = sumo_v2x.record(gps=folder / "tracks.csv", net=net, out=folder / "imported", force=True)
        if truth is None:
            # Both count for as long as the tracks' routes are whole, which is what `calibrate` does unasked.
            manifest = json.loads((imported / "recording.json").read_text())
            settings["duration"] = manifest["sound_s"] or manifest["traffic_s"] or manifest["last_steps"][-1]
            truth = sumo_v2x.calibrate(options.recording, rsus=options.rsus, out=folder / "truth", **settings)
        found = sumo_v2x.calibrate(imported, rsus=truth.folder / "rsus.csv", out=folder / "found", **settings)
        wanted, counted = (one.rates.set_index(["rsu", "next_rsu"])["count"] for one in (truth, found))
        busy = wanted[wanted >= BUSY]
        errors = counted.reindex(busy.index, fill_value=0) / busy - 1
        worst = max(errors, key=abs, default=0)
        cells = *case.split(":"), f"{counted.sum() / wanted.sum() - 1:+.1%}", f"{worst:+.1%}", len(busy)
        print("|", " | ".join(map(str, cells)), "|", flush=True)


def speed(options: argparse.Namespace, folder: Path) -> None:
    """A child's peak memory starts from its parent's, so this process imports nothing heavy."""
    outputs, [case] = folder / "outputs", options.cases or ["5:5"]

    def importing(repeats: int) -> list[str]:
        path, net = folder / f"{repeats}.csv", options.recording / "network.net.xml.gz"
        write = f"write_tracks(Path({str(options.recording)!r}), Path({str(path)!r}), {case!r}, {repeats})"
        subprocess.run([sys.executable, "-c", f"from tools.benchmark_tracks import *; {write}"], check=True)
        return [*OURS, "record", "--gps", str(path), "--net", str(net), "--out", str(outputs / str(repeats))]

    once, plain = importing(1), json.loads((options.recording / "recording.json").read_text())["command"]
    print("| Case | CPU, s | Ratio | Peak, MB |\n|---|--:|--:|--:|")
    if options.measure == "speed":
        compare({"import": (once, 1), "plain `sumo`": (plain, 1.5)}, options.repeats, outputs)
    else:
        compare({"import, ten times as long": (importing(10), 8), "import": (once, 1)}, options.repeats, outputs)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("measure", choices=["accuracy", "speed", "length"])
    parser.add_argument("recording", type=Path)
    parser.add_argument("--rsus", default="auto:20")
    parser.add_argument("--cases", nargs="+")
    parser.add_argument("--repeats", type=int, default=1)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        (accuracy if options.measure == "accuracy" else speed)(options, Path(scratch))


if __name__ == "__main__":
    main()
