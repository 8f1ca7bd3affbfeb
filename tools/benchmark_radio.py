"""Times 802.11p against the disc, and against ns-3. Run it on an idle machine.

    python -m tools.benchmark_radio [--ns3 FOLDER] [--policy NAME,...] [RUN ...]

Each RUN is the arguments of `sumo-v2x run` in quotes, such as "paper --duration 900".
--ns3 needs what tools/ns3/theirs.py needs, and keeps the programs and the traffic in that folder.
"""

import argparse
import shlex
import tempfile
from pathlib import Path

from tools.benchmark import Bench
from tools.ns3 import cases, ours, theirs
from tools.stopwatch import measure, measure_in_turns

FLOWS, DISC = "--radio 80211p", "--radio 80211p --range 320,170"


def compare(name: str, first: list[str], second: list[str], expected_ratio: float = 1.0) -> None:
    one, other = measure_in_turns([first, second], [expected_ratio, 1])
    print(f"| {name} | {one.cpu_s:.1f} | {other.cpu_s:.1f} | {one.cpu_s / other.cpu_s:.3f} |", flush=True)


def against_ns3(bench: Bench, folder: Path) -> None:
    """Epidemic with bundles of 1 MB and no fading. Neither side pays for making the traffic."""
    folder.mkdir(exist_ok=True)
    settings = ours.grid_settings("large", cases.NO_FADING) | {"rsus": f"{cases.SOURCE},{cases.DESTINATION}"}
    flags = " ".join(f"--{name} {value}" for name, value in settings.items())
    recording = shlex.quote(str(cases.grid_recording(folder, 1)))
    flows = bench.run(f"{recording} {FLOWS} --buildings none --policy epidemic {flags}")
    packets = theirs.dtn_command(folder, "large", cases.NO_FADING, "epidemic", traffic=1, seed=1)
    compare("`epidemic` end to end, against ns-3", flows, packets, expected_ratio=1 / 30)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("runs", nargs="*", metavar="RUN")
    parser.add_argument("--ns3", type=Path, metavar="FOLDER")
    parser.add_argument("--policy", default="geopps,epidemic")
    options = parser.parse_args()
    if not (options.runs or options.ns3):
        parser.error("give a RUN or --ns3")
    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(Path(folder), repeats=1, whole=False)
        # Not counted: Numba compiles on first use.
        for number, radio in enumerate((FLOWS, DISC)):
            measure(bench.run(f"paper --duration 60 --warmup 30 --policy {options.policy} {radio}", f"warm{number}"))
        print("| Case | CPU, s | The other's, s | Ratio |\n|---|--:|--:|--:|")
        for number, arguments in enumerate(options.runs):
            for policy in options.policy.split(","):
                flows = bench.run(f"{arguments} --policy {policy} {FLOWS}", f"flows-{number}-{policy}")
                disc = bench.run(f"{arguments} --policy {policy} {DISC}", f"disc-{number}-{policy}")
                compare(f"`{policy}` on {shlex.split(arguments)[0]}, against the disc", flows, disc)
        if options.ns3:
            against_ns3(bench, options.ns3.absolute())


if __name__ == "__main__":
    main()
