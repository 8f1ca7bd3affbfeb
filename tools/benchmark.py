"""Times whole sumo-v2x processes against plain `sumo`, and against each other. Run it on an idle machine.

    python -m tools.benchmark [--repeats N] [--whole] [--city NAME=ARGUMENTS] [--against CHECKOUT] [CASE ...]

The two commands of a case alternate in short turns, and the ratio is the median of their CPU times' ratios.
"""

import argparse
import compileall
import json
import random
import shlex
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Callable, Sequence
from pathlib import Path
from statistics import median

from tools.stopwatch import Cost, measure, measure_in_turns

OURS = [sys.executable, "-m", "sumo_v2x"]
# A child's peak memory starts from its parent's, so this process imports nothing heavy.
WRITE_GRID = (
    "import sys, pathlib, tools.build_scenarios as b; print(b.write_open_grid(10, pathlib.Path(sys.argv[1]), 1, 3600))"
)
POLICIES = ("global", "distributed", "joint", "spr", "gpsr", "opportunistic")
LOADS = {  # a heavy run, and one with a tenth of its bundles
    "unsaturated": [f"paper --duration 900 --interval {interval_s}" for interval_s in (0.5, 5)],
    "saturated": [f"paper --duration 900 --size 1000 --interval {interval_s}" for interval_s in (0.2, 2)],
}


def middle(costs: Sequence[Cost]) -> Cost:
    return Cost(*map(median, zip(*costs, strict=True)))


class Bench:
    def __init__(self, folder: Path, repeats: int, whole: bool) -> None:
        self.folder, self.repeats, self.whole = folder, repeats, whole

    def run(self, arguments: str, out: str = "first") -> list[str]:
        return [*OURS, "run", "--no-report", "--out", str(self.folder / "runs" / out), *shlex.split(arguments)]

    def plain_sumo(self, arguments: str) -> list[str]:
        """The command that a run with these arguments starts SUMO with. The run's folder is kept, for its demand."""
        out = tempfile.mkdtemp(dir=self.folder)
        measure([*OURS, "run", "--no-report", "--out", out, *shlex.split(arguments)])
        return list(json.loads(Path(out, "summary.json").read_text())["sumo"]["command"])

    def compare(self, name: str, first: Sequence[str], second: Sequence[str], whole: bool = False) -> None:
        def pair(before: Sequence[Cost] | None) -> list[Cost]:
            shutil.rmtree(self.folder / "runs", ignore_errors=True)
            if whole or self.whole:
                return [measure(first), measure(second)]
            return measure_in_turns([first, second], [cost.wall_s for cost in before] if before else [1, 1])

        pairs = [pair(None)]  # not counted: it fills the file cache, and sets the length of the turns
        for _ in range(self.repeats):
            pairs.append(pair(pairs[-1]))
        one, other = (middle(costs) for costs in zip(*pairs[1:], strict=True))
        ratios = [a.cpu_s / b.cpu_s for a, b in pairs[1:]]
        print(
            f"| {name} | {one.cpu_s:.2f} | {other.cpu_s:.2f} | {median(ratios):.2f} "
            f"({min(ratios):.2f}–{max(ratios):.2f}) | {one.peak_mb:.0f} | {other.peak_mb:.0f} |",
            flush=True,
        )

    def against_sumo(self, name: str, arguments: str) -> None:
        self.compare(f"{name}, against plain `sumo`", self.run(arguments), self.plain_sumo(arguments))

    def against_checkout(self, checkout: Path) -> None:
        compileall.compile_dir(checkout / "sumo_v2x", quiet=1)
        python = ["env", f"PYTHONPATH={checkout}", sys.executable, "-P"]  # -P keeps the current folder off the path
        for scenario in ("paper", "rush-hour"):
            theirs = [*python, *self.run(scenario, "second")[1:]]
            self.compare(f"`{scenario}`, against {checkout.name}", self.run(scenario), theirs)

    def against_paper(self, name: str, arguments: str, whole: bool = False) -> None:
        self.compare(name, self.run(arguments), self.run("paper", "second"), whole)

    def against_global(self) -> None:
        for load, (heavy, _) in LOADS.items():
            ours, theirs = (f"{heavy} --policy {policy}" for policy in ("opportunistic", "global"))
            self.compare(f"`opportunistic` against `global`, {load}", self.run(ours), self.run(theirs, "second"))

    def ten_times_the_bundles(self) -> None:
        for policy in POLICIES:
            for load, runs in LOADS.items():
                heavy, light = (f"{arguments} --policy {policy}" for arguments in runs)
                self.compare(f"`{policy}`, ten times the bundles, {load}", self.run(heavy), self.run(light, "second"))

    def large_grid(self) -> None:
        config = subprocess.check_output([sys.executable, "-c", WRITE_GRID, str(self.folder)], text=True).strip()
        rsus, draw = [f"{column}{row}" for column in "ABCDEFGHIJ" for row in range(10)], random.Random(1)
        flows = "".join(
            '[[flows]]\nsource = "{}"\ndestination = "{}"\n'.format(*draw.sample(rsus, 2)) for _ in range(20)
        )
        (self.folder / "grid.toml").write_text(f"scenario = {json.dumps(config)}\nrsus = {json.dumps(rsus)}\n{flows}")
        self.against_sumo("10×10 grid, 100 RSUs, 20 flows", shlex.join(["--config", str(self.folder / "grid.toml")]))

    def help(self) -> None:
        cost = middle([measure([*OURS, "--help"]) for _ in range(max(5, self.repeats))])
        print(f"| `--help` (wall time {cost.wall_s:.2f} s) | {cost.cpu_s:.2f} | | | {cost.peak_mb:.0f} | |", flush=True)

    def pons(self) -> None:
        """PONS gets the same vehicles as a trace. Making the trace is not counted."""
        subprocess.run([sys.executable, "-m", "venv", self.folder / "pons"], check=True)
        python, script = str(self.folder / "pons" / "bin" / "python"), str(Path(__file__).with_name("pons_peer.py"))
        subprocess.run([python, "-m", "pip", "install", "--quiet", "pons-dtn==0.2.1"], check=True, capture_output=True)
        measure(self.run("paper", "traced"))
        positions, trace = str(self.folder / "fcd.xml"), str(self.folder / "trace.one")
        measure([*self.plain_sumo("paper"), "--fcd-output", positions])
        measure([python, script, "convert", positions, str(self.folder / "runs" / "traced" / "rsus.csv"), trace])
        routers = ("DirectDelivery", "FirstContact", "Epidemic", "PRoPHET")  # SprayAndWait crashes in this release
        cpu_s = {router: measure([python, script, router, trace]).cpu_s for router in routers}
        fastest = min(cpu_s, key=cpu_s.__getitem__)
        name = f"`paper`, against PONS's {fastest} ({', '.join(f'{r} {s:.0f} s' for r, s in cpu_s.items())})"
        self.compare(name, self.run("paper"), [python, script, fastest, trace])


CASES: dict[str, Callable[[Bench], None]] = {
    "paper": lambda bench: bench.against_sumo("`paper`", "paper"),
    "rush-hour": lambda bench: bench.against_sumo("`rush-hour`", "rush-hour"),
    "grid": Bench.large_grid,
    # Whole runs, since on one core traci's two processes would wake each other faster than they do for a user.
    "traci": lambda bench: bench.against_paper("`paper`, traci against libsumo", "--backend traci", whole=True),
    "duration": lambda bench: bench.against_paper("`paper`, ten hours against one", "--duration 36000"),
    "bundles": Bench.ten_times_the_bundles,
    "opportunistic": Bench.against_global,
    "help": Bench.help,
    "pons": Bench.pons,
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("cases", nargs="*", metavar="CASE", help=f"any of {', '.join(CASES)}; default: all")
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--whole", action="store_true", help="alternate whole runs instead of short turns")
    parser.add_argument("--city", action="append", default=[], metavar="NAME=ARGUMENTS", help="arguments of `run`")
    parser.add_argument("--against", type=Path, metavar="CHECKOUT", help="time live runs against another release")
    options = parser.parse_args()
    if unknown := set(options.cases) - set(CASES):
        parser.error(f"unknown case {unknown.pop()}")
    compileall.compile_dir(Path(__file__).parents[1] / "sumo_v2x", quiet=1)  # as pip does when it installs a wheel
    print("| Case | CPU, s | Against, s | Ratio (range) | Peak, MB | Against, MB |\n|---|--:|--:|--:|--:|--:|")
    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(Path(folder), options.repeats, options.whole)
        for city in options.city:
            bench.against_sumo(*city.split("=", 1))
        if options.against:
            bench.against_checkout(options.against.resolve())
        for case in options.cases or (() if options.city or options.against else CASES):
            CASES[case](bench)


if __name__ == "__main__":
    main()
