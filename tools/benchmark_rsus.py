"""Times the default policies with 100 RSUs against three, or against another checkout of this project.

    python -m tools.benchmark_rsus [--against CHECKOUT] RECORDING [ARGUMENTS OF run]

The commands alternate in short turns on one core.
"""

import argparse
import sys
import tempfile
from pathlib import Path

from tools.stopwatch import measure_in_turns

ROOT = Path(__file__).parents[1]


def command(checkout: Path, rsus: int, arguments: list[str], out: Path) -> list[str]:
    python = ["env", f"PYTHONPATH={checkout}", sys.executable, "-P"]  # -P keeps the current folder off the path
    return [*python, "-m", "sumo_v2x", "run", *arguments, "--rsus", f"auto:{rsus}", "--out", str(out)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--rsus", type=int, default=100)
    parser.add_argument("--against", type=Path, help="a checkout to run with as many RSUs")
    parser.add_argument("recording")
    parser.add_argument("arguments", nargs=argparse.REMAINDER)
    options = parser.parse_args()
    if options.against and not (options.against / "sumo_v2x").is_dir():
        parser.error(f"{options.against} is no checkout of this project")
    arguments = [options.recording, *options.arguments]
    names = [f"{options.rsus} RSUs", str(options.against or "3 RSUs")]
    with tempfile.TemporaryDirectory() as scratch:
        ours = command(ROOT, options.rsus, arguments, Path(scratch, "ours"))
        checkout, rsus = (options.against.resolve(), options.rsus) if options.against else (ROOT, 3)
        yardstick = command(checkout, rsus, arguments, Path(scratch, "yardstick"))
        costs = measure_in_turns([ours, yardstick], expected_s=[1, 2] if options.against else [2, 1])
    print("| Case | CPU, s | Ratio | Peak, MB |\n|---|--:|--:|--:|")
    for name, cost in zip(names, costs, strict=True):
        print(f"| {name} | {cost.cpu_s:.1f} | {cost.cpu_s / costs[-1].cpu_s:.2f} | {cost.peak_mb:.0f} |")


if __name__ == "__main__":
    main()
