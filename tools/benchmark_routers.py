"""Times the routers under `--link range` against plain `sumo`, and `epidemic` against PONS. Run it on an idle machine.

    python -m tools.benchmark_routers [--pons] [--city SUMOCFG RECORDING ARGUMENTS] [--policy NAME,...]

RECORDING is an hour of SUMOCFG from `sumo-v2x record`, and ARGUMENTS are those of `run` that name its RSUs and ends.
All commands of a table run once, together, in short turns on one core, so that they meet the same load.
"""

import argparse
import shlex
import subprocess
import sys
import tempfile
from collections.abc import Mapping, Sequence
from pathlib import Path

from tools.benchmark import Bench
from tools.stopwatch import measure, measure_in_turns

RANGE = "--link range --range 125"


def compare(commands: Mapping[str, Sequence[str]]) -> None:
    """Prints each command's cost, and its ratio to that of the first."""
    costs = measure_in_turns(list(commands.values()), [1] * len(commands))
    print("| Case | CPU, s | Ratio | Peak, MB |\n|---|--:|--:|--:|")
    for name, cost in zip(commands, costs, strict=True):
        print(f"| {name} | {cost.cpu_s:.1f} | {cost.cpu_s / costs[0].cpu_s:.2f} | {cost.peak_mb:.0f} |", flush=True)


def city(bench: Bench, config: str, recording: str, arguments: str, policies: Sequence[str]) -> None:
    sumo = bench.plain_sumo(f"{shlex.quote(config)} {arguments} --duration 10 --warmup 0")
    sumo[sumo.index("--end") + 1] = str(float(sumo[sumo.index("--end") + 1]) - 10 + 3600)
    ours = f"{shlex.quote(recording)} {arguments} {RANGE} --size 1 --duration 3600"
    compare({"plain `sumo`": sumo} | {f"`{name}`": bench.run(f"{ours} --policy {name}", name) for name in policies})


def pons(bench: Bench) -> None:
    """PONS gets the same vehicles as a trace. Making the trace is not counted."""
    folder, script = bench.folder, str(Path(__file__).with_name("pons_peer.py"))
    python, positions, trace = (str(folder / name) for name in ("pons/bin/python", "fcd.xml", "trace.one"))
    subprocess.run([sys.executable, "-m", "venv", folder / "pons"], check=True)
    subprocess.run([python, "-m", "pip", "install", "--quiet", "pons-dtn==0.2.1"], check=True, capture_output=True)
    measure(bench.run("paper", "traced"))
    measure([*bench.plain_sumo("paper"), "--fcd-output", positions])
    measure([python, script, "convert", positions, str(folder / "runs" / "traced" / "rsus.csv"), trace])
    compare(
        {
            "PONS's Epidemic": [python, script, "Epidemic", trace],
            "`epidemic` in range, SUMO included": bench.run(f"paper --policy epidemic {RANGE}", "range"),
            "`epidemic` in cells, SUMO included": bench.run("paper --policy epidemic", "cells"),
        }
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--pons", action="store_true")
    parser.add_argument("--city", nargs=3, metavar=("SUMOCFG", "RECORDING", "ARGUMENTS"))
    parser.add_argument("--policy", default="first-contact,geopps,opportunistic,epidemic", help="for --city")
    options = parser.parse_args()
    if not (options.pons or options.city):
        parser.error("give --pons or --city")
    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(Path(folder), repeats=1, whole=False)
        if options.pons:
            pons(bench)
        if options.city:
            city(bench, *options.city, options.policy.split(","))


if __name__ == "__main__":
    main()
