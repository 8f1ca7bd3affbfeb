"""Times recording, a run on a recording and a live run against plain `sumo`. Run it on an idle machine.

    python -m tools.benchmark_recordings [OPTIONS] SCENARIO [ARGUMENTS OF run]

All commands alternate in short turns on one core. The case `length` sets ten times the duration against the duration.
"""

import argparse
import compileall
import json
import shutil
import sys
import tempfile
from pathlib import Path
from statistics import median

from tools.stopwatch import measure, measure_in_turns

OURS = [sys.executable, "-m", "sumo_v2x"]
CASES = ("run", "record", "live", "length")
Commands = dict[str, tuple[list[str], float]]  # each with its likely cost, which sets the length of its first turns


def compare(commands: Commands, repeats: int, outputs: Path) -> None:
    """Prints a row for each command, with the ratio of its CPU time to that of the last."""
    lines = [line for line, _ in commands.values()]
    expected_s, rounds = [cost for _, cost in commands.values()], []
    for _ in range(repeats):
        shutil.rmtree(outputs, ignore_errors=True)
        rounds.append(measure_in_turns(lines, expected_s))
        expected_s = [cost.wall_s for cost in rounds[-1]]
    for place, name in enumerate(commands):
        cpu_s, _, peak_mb = map(median, zip(*(costs[place] for costs in rounds), strict=True))
        ratio = median(costs[place].cpu_s / costs[-1].cpu_s for costs in rounds)
        print(f"| {name} | {cpu_s:.2f} | {ratio:.2f} | {peak_mb:.0f} |", flush=True)


def benchmark(options: argparse.Namespace, folder: Path) -> None:
    cases, outputs = options.cases.split(","), folder / "outputs"
    scenario = [options.scenario, *(["--duration", str(options.duration)] if options.duration else [])]

    def record(out: Path, *what: str) -> list[str]:
        return [*OURS, "record", *what, "--out", str(out)]

    def run(out: str, *what: str) -> list[str]:
        return [*OURS, "run", *what, "--no-report", "--out", str(outputs / out), *options.arguments]

    kept = options.recording or folder / "kept"
    if not options.recording:
        measure(record(kept, *scenario))
    manifest = json.loads((kept / "recording.json").read_text())
    duration_s, plain = manifest["last_steps"][-1] * manifest["step_s"], manifest["command"]
    if "--end" not in plain:
        plain += ["--end", str(manifest["begin_s"] + duration_s)]
    size_mb = sum(path.stat().st_size for path in kept.rglob("*") if path.is_file()) / 1e6
    print(f"{duration_s:g} s of {options.scenario} take {size_mb:.1f} MB.\n")
    print("| Case | CPU, s | Ratio | Peak, MB |\n|---|--:|--:|--:|")
    ours: Commands = {
        "run": (run("played", str(kept)), 0.25),
        "record": (record(outputs / "recorded", *scenario), 1.6),
        "live": (run("live", *scenario), 1.3),
    }
    chosen = {case: ours[case] for case in cases if case in ours}
    if chosen:
        compare(chosen | {"plain `sumo`": (plain, 1.0)}, options.repeats, outputs)
    if "length" in cases:
        longer = [options.scenario, "--duration", str(10 * duration_s)]
        measure(record(folder / "long", *longer))
        for case, line in (("record", record(outputs / "long", *longer)), ("run", run("long", str(folder / "long")))):
            compare({f"{case}, ten times as long": (line, 8), case: (ours[case][0], 1)}, options.repeats, outputs)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--cases", default="run,record", help=f"any of {', '.join(CASES)}; default: run,record")
    parser.add_argument("--duration", type=float, help="default: the scenario's")
    parser.add_argument("--recording", type=Path, help="one of this scenario and duration, to save making it")
    parser.add_argument("scenario")
    parser.add_argument("arguments", nargs=argparse.REMAINDER)
    options = parser.parse_args()
    for case in set(options.cases.split(",")) - set(CASES):
        parser.error(f"unknown case {case}")
    compileall.compile_dir(Path(__file__).parents[1] / "sumo_v2x", quiet=1)  # as pip does when it installs a wheel
    with tempfile.TemporaryDirectory() as scratch:
        benchmark(options, Path(scratch))


if __name__ == "__main__":
    main()
