"""Times recording, and runs on recordings, against plain `sumo`. The method is that of tools.benchmark.

python -m tools.benchmark_recordings [--repeats N] [--cases CASE,CASE] SCENARIO [ARGUMENTS OF run]
"""

import argparse
import compileall
import json
import shlex
import tempfile
from pathlib import Path

from tools.benchmark import OURS, Bench
from tools.stopwatch import measure

CASES = ("run", "record", "live", "length")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--cases", default="run,record", help=f"any of {', '.join(CASES)}; default: run,record")
    parser.add_argument("--duration", type=float, help="default: the scenario's")
    parser.add_argument("scenario")
    parser.add_argument("arguments", nargs=argparse.REMAINDER)
    options = parser.parse_args()
    cases = options.cases.split(",")
    for case in set(cases) - set(CASES):
        parser.error(f"unknown case {case}")
    compileall.compile_dir(Path(__file__).parents[1] / "sumo_v2x", quiet=1)  # as pip does when it installs a wheel
    scenario = [options.scenario, *(["--duration", str(options.duration)] if options.duration else [])]
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        bench = Bench(folder, options.repeats, whole=False)

        def record(out: str, *what: str) -> list[str]:
            return [*OURS, "record", *what, "--out", str(folder / out)]

        def run(what: list[str], out: str = "first") -> list[str]:
            return bench.run(shlex.join([*what, *options.arguments]), out)

        measure(record("kept", *scenario))
        kept, manifest = [str(folder / "kept")], json.loads((folder / "kept" / "recording.json").read_text())
        size_mb = sum(path.stat().st_size for path in (folder / "kept").rglob("*") if path.is_file()) / 1e6
        duration_s, plain = manifest["last_steps"][-1] * manifest["step_s"], manifest["command"]
        if "--end" not in plain:
            plain += ["--end", str(manifest["begin_s"] + duration_s)]
        print(f"{duration_s:g} s of {options.scenario} take {size_mb:.1f} MB.\n")
        print("| Case | CPU, s | Against, s | Ratio (range) | Peak, MB | Against, MB |\n|---|--:|--:|--:|--:|--:|")
        if "run" in cases:
            bench.compare("A run on the recording", run(kept), plain)
        if "record" in cases:
            bench.compare("Recording", record("runs/first", *scenario), plain)
        if "live" in cases:
            bench.compare("A live run", run(scenario), plain)
        if "length" in cases:
            long = [options.scenario, "--duration", str(10 * duration_s)]
            measure(record("long", *long))
            bench.compare("Recording ten times as long", record("runs/first", *long), record("runs/second", *scenario))
            bench.compare("A run ten times as long", run([str(folder / "long")]), run(kept, "second"))


if __name__ == "__main__":
    main()
