"""Remakes every table and picture under docs/findings/.

    python -m tools.findings [--only SECTION] [--out FOLDER] [--workers N] CITIES

CITIES holds the folders bologna, wildau and hersfeld. The experiments are the sweep files in examples/results/.
FOLDER keeps the recordings and the results, so a second start runs only what is missing. After a change to the code,
delete it: only the sweeps would notice.
"""

import argparse
import json
import re
import shutil
import subprocess
import sys
import tomllib
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

import sumo_v2x
from sumo_v2x.output import style
from sumo_v2x.studies.paper.evidence import percent_above
from tools import compare_routers

ROOT = Path(__file__).parents[1]
EXPERIMENTS, PAGES, IMAGES = ROOT / "examples" / "results", ROOT / "docs" / "findings", ROOT / "docs" / "images"
CITIES = "bologna/run.sumocfg", "wildau/output_configuration.sumocfg", "hersfeld/run.sumocfg"
RECORDED_S = 3600
RIVALS_SEED = 11
LATENCY = "latency_at_least_s"  # a mean over the delivered bundles alone would flatter whoever leaves the slow ones


@dataclass(frozen=True)
class Lab:
    """Runs the experiments, and keeps them in `out`."""

    cities: Path
    out: Path
    workers: int | None

    def recording(self, scenario: str, seed: int) -> Path:
        folder = self.out / "recordings" / f"{Path(scenario).parent}-{seed}"
        manifest = folder / "recording.json"
        if not (manifest.exists() and json.loads(manifest.read_bytes())["complete"]):
            sumo_v2x.record(self.cities / scenario, duration=RECORDED_S, seed=seed, out=folder, force=True)
        return folder

    def sweep(self, name: str, folder: str = "", **changes: Any) -> sumo_v2x.SweepResults:
        """Runs a sweep file. A city's seeds are played from recordings, which all its sweeps share."""
        given = experiment(name) | changes
        if given.get("scenario", "").endswith(".sumocfg"):
            scenario, seeds = given.pop("scenario"), given.pop("seeds")
            given["recordings"] = [self.recording(scenario, seed) for seed in range(1, seeds + 1)]
        swept = sumo_v2x.sweep(given, out=self.out / (folder or name), workers=self.workers)
        if not swept.complete:
            raise sumo_v2x.RunError(f"The sweep {name} has failed: {swept.failures.error[0]}")
        return swept


def experiment(name: str) -> dict[str, Any]:
    return tomllib.loads((EXPERIMENTS / f"{name}.toml").read_text("utf-8"))


def markdown(headings: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = [f"| {' | '.join(row)} |" for row in (headings, *rows)]
    return "\n".join([lines[0], "|---" + "|--:" * (len(headings) - 1) + "|", *lines[1:]])


def rewrite(page: str, name: str, text: str) -> None:
    """Replaces what stands between the two markers of that name."""
    path = PAGES / page
    between = rf"(?s)(?<=<!-- {name} begins -->\n).*?(?=<!-- {name} ends -->)"
    content, found = re.subn(between, lambda _: text + "\n", path.read_text("utf-8"))
    if found != 1:
        raise sumo_v2x.InputError(f"{path} needs one pair of lines <!-- {name} begins --> and <!-- {name} ends -->.")
    path.write_text(content, "utf-8")


def policy_tables(results: pd.DataFrame) -> dict[str, str]:
    """From the rows of results.csv, with a column `scenario`."""

    def by_seed(scenario: str, policy: str, column: str, alpha: float = 0, penetration: float = 1) -> np.ndarray:
        rows = results.set_index(["scenario", "policy", "alpha", "penetration", "seed"]).sort_index()
        return rows.loc[scenario, policy, alpha, penetration][column].to_numpy()

    def latencies(scenario: str) -> list[str]:
        means = [f"{by_seed(scenario, policy, LATENCY).mean():.0f}" for policy in names]
        ours, theirs = (by_seed(scenario, policy, LATENCY, 0, 0.1).mean() for policy in ("opportunistic", "global"))
        return [*means, f"{ours:.0f}/{theirs:.0f}"]

    def gains(scenario: str) -> list[str]:
        return [
            percent_above(*(by_seed(scenario, policy, *case) for policy in ("global", "spr"))).text(sign="+")
            for case in ((LATENCY, 0), (LATENCY, 0.5), ("rate_gbps", 0.5))
        ]

    def errors(scenario: str) -> list[str]:
        cells = []
        for policy, model in (("global", "calibrated"), ("global", "paper"), ("spr", "calibrated")):
            predicted, realized = (by_seed(scenario, policy, column) for column in (f"{model}_transit_s", "transit_s"))
            cells.append(f"{percent_above(predicted, realized).mean:+z.1f}".replace("-", "−"))
        return cells

    names = results.policy.unique()
    tables = {
        "latencies": (latencies, [*(f"`{name}`" for name in names), "A tenth equipped"]),
        "gains": (gains, ["Latency, α = 0", "Latency, α = 0.5", "Rate, α = 0.5"]),
        "errors": (errors, ["`global`, calibrated", "`global`, paper's", "`spr`, calibrated"]),
    }
    return {
        name: markdown(["Scenario", *headings], ([one, *cells(one)] for one in results.scenario.unique()))
        for name, (cells, headings) in tables.items()
    }


def policies(lab: Lab) -> None:
    grids = lab.sweep("grids").results
    cities = [lab.sweep(name).results.assign(scenario=name.title()) for name in ("bologna", "wildau")]
    results = pd.concat([grids.assign(scenario="`" + grids.scenario + "`"), *cities])
    for name, table in policy_tables(results).items():
        rewrite("results.md", name, table)


def load(lab: Lab) -> None:
    style.save(lab.sweep("load").plot("load"), IMAGES / "load.png")


def routers(lab: Lab) -> None:
    grid = experiment("routers")["grid"] | {"copies": compare_routers.COPIES}
    sprays = lab.sweep("routers", "copies", policy="spray-and-wait", grid=grid).intervals
    best = sprays.loc[sprays.groupby("size")[LATENCY].idxmin()]
    best["policy"] += [f", {copies} copies" for copies in best.copies]
    rows = pd.concat([lab.sweep("routers").intervals, best])
    panels = {"on_time": ("On time, %", 100), "latency_s": ("Latency of delivered, s", 1)}
    panels["overhead_ratio"] = ("Extra transfers a delivery", 1)
    with style.figure(8.5, 6.5) as figure:
        plots = figure.subplots(rows["size"].nunique(), len(panels), sharex="col", sharey="row", squeeze=False)
        for line, (size, own) in zip(plots, rows.groupby("size"), strict=True):
            own = own.sort_values(LATENCY, ascending=False)
            colours = [style.COLOURS[policy == compare_routers.OURS] for policy in own.policy]
            for plot, (column, (title, scale)) in zip(line, panels.items(), strict=True):
                mean, low, high = (scale * own[column + end].to_numpy() for end in ("", "_low", "_high"))
                bars = plot.barh(own.policy, mean, xerr=[mean - low, high - mean], color=colours, ecolor="#555555")
                plot.bar_label(bars, fmt="%.0f", padding=3)
                plot.set(title=title, xmargin=0.15)
                plot.grid(False)
            line[0].set_ylabel(f"Bundles of {size:g} MB", weight="bold")
        style.save(figure, IMAGES / "routers.png")


def rivals(lab: Lab) -> None:
    """A short form of the table of tools/compare_routers.py."""
    cities = [str(lab.cities / name) for name in CITIES]
    rows = []
    for scenario in ("paper", "off-peak", *cities):
        cells = []
        for by_router in compare_routers.outcomes(scenario, RIVALS_SEED, lab.out / "rivals").values():
            latency_s = {router: np.mean(outcome["latency_s"]) for router, outcome in by_router.items()}
            ours_s, best_s = latency_s.pop(compare_routers.OURS), min(latency_s.values())
            cell = f"{ours_s:.1f}/{best_s:.1f}"
            cells.append(f"**{cell}**" if best_s < ours_s else cell)
        name = compare_routers.name_of(scenario)
        rows.append([name.title() if scenario in cities else f"`{name}`", *cells])
    headings = [f"{load.title()}, {share:.0%}".replace("%", " %") for load, share in compare_routers.CASES]
    rewrite("results.md", "rivals", markdown(["Scenario", *headings], rows))


def paper(lab: Lab) -> None:
    folder = lab.out / "paper"
    if not (folder / "claims.csv").exists():
        subprocess.run([sys.executable, "-m", "sumo_v2x", "reproduce", "--force", "--out", folder], check=True)
    for picture in folder.glob("*.png"):
        shutil.copy(picture, IMAGES / "paper")
    claims, _table2 = (folder / "claims.md").read_text("utf-8").rsplit("\n\n", 1)  # the claims give its gains
    rewrite("paper.md", "claims", claims)


def main() -> None:
    sections = {section.__name__: section for section in (policies, load, routers, rivals, paper)}
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("cities", type=Path, metavar="CITIES")
    parser.add_argument("--only", choices=sections, action="append")
    parser.add_argument("--out", type=Path, default=Path("runs/findings"), metavar="FOLDER")
    parser.add_argument("--workers", type=int, metavar="N")
    options = parser.parse_args()
    for name in options.only or sections:
        print(f"Remaking {name}", flush=True)
        try:
            sections[name](Lab(options.cities, options.out, options.workers))
        except (sumo_v2x.InputError, sumo_v2x.RunError) as error:
            sys.exit(str(error))


if __name__ == "__main__":
    main()
