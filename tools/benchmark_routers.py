"""Times the routers in range against plain `sumo`, and `epidemic` against PONS. Run it on an idle machine.

    python -m tools.benchmark_routers [--pons] [--city SUMOCFG RECORDING ARGUMENTS] [--smaller RECORDING ARGUMENTS]

RECORDING is from `sumo-v2x record SUMOCFG`, and ARGUMENTS are those of `run` that name its RSUs and ends. `--smaller`
adds the same runs on a second recording, to show how they scale. All commands of a table run once, together, in short
turns on one core, so that they meet the same load.
"""

import argparse
import json
import shlex
import subprocess
import sys
import tempfile
from collections.abc import Mapping, Sequence
from pathlib import Path

from tools.benchmark import Bench
from tools.stopwatch import measure, measure_in_turns

RANGE = "--link range --range 125"
CITY_RADIO = "--range 320,170 --interference --v2v-rate 0.005 --v2i-rate 0.005 --size 1"


def compare(commands: Mapping[str, Sequence[str]], first_share: float = 1) -> None:
    """Prints each command's cost, and its ratio to that of the first, which gets turns so many times as long."""
    costs = measure_in_turns(list(commands.values()), [first_share] + [1] * (len(commands) - 1))
    print("| Case | CPU, s | Ratio | Peak, MB |\n|---|--:|--:|--:|")
    for name, cost in zip(commands, costs, strict=True):
        print(f"| {name} | {cost.cpu_s:.1f} | {cost.cpu_s / costs[0].cpu_s:.3f} | {cost.peak_mb:.0f} |", flush=True)


def city(bench: Bench, options: argparse.Namespace) -> None:
    config, recording, arguments = options.city
    manifest = json.loads(Path(recording, "recording.json").read_text())
    sumo = bench.plain_sumo(f"{shlex.quote(config)} {arguments} --duration 10 --warmup 0")
    sumo[sumo.index("--end") + 1] = str(manifest["begin_s"] + manifest["last_steps"][-1] * manifest["step_s"])
    measure(bench.run(f"paper --duration 30 --warmup 20 {options.radio} --policy epidemic"))  # Numba fills its cache
    commands = {"plain `sumo`": sumo}
    for size, (played, ends) in {"": (recording, arguments), ", smaller": options.smaller or (None, None)}.items():
        for name in options.policy.split(",") if played else ():
            run = f"{shlex.quote(played)} {ends} {options.radio} --policy {name}"
            commands[f"`{name}`{size}"] = bench.run(run, str(len(commands)))
    compare(commands, first_share=4)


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
    parser.add_argument("--smaller", nargs=2, metavar=("RECORDING", "ARGUMENTS"))
    parser.add_argument("--radio", default=CITY_RADIO, help="the flags of the radio, for --city")
    parser.add_argument("--policy", default="geopps,opportunistic,epidemic", help="for --city")
    options = parser.parse_args()
    if not (options.pons or options.city):
        parser.error("give --pons or --city")
    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(Path(folder), repeats=1, whole=False)
        if options.pons:
            pons(bench)
        if options.city:
            city(bench, options)


if __name__ == "__main__":
    main()
