"""`reproduce`: runs the experiments, judges the claims and writes the folder."""

import itertools
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from sumo_v2x.base.files.write import write_atomic
from sumo_v2x.output.folder import claimed, clear
from sumo_v2x.output.text import aligned
from sumo_v2x.studies.paper import chart, tables
from sumo_v2x.studies.paper.evidence import Claim
from sumo_v2x.studies.paper.figures import FORMULA_FIGURES, SUMO_FIGURES, formula_figures, sumo_figures
from sumo_v2x.studies.paper.formula_claims import formula_claims
from sumo_v2x.studies.paper.formulas import Formulas, evaluate
from sumo_v2x.studies.paper.options import Options
from sumo_v2x.studies.paper.realized import SCENARIOS, simulate
from sumo_v2x.studies.paper.sumo_claims import sumo_claims

FILES = (
    *("claims.csv", "claims.md", "table2.csv"),
    *(f"{name}.{kind}" for name in FORMULA_FIGURES + SUMO_FIGURES for kind in ("csv", *chart.PICTURE_KINDS)),
)
SNAPSHOTS_A_RUN = 500  # take about as long as an hour in SUMO; only the progress bar uses this

Progress = Callable[[float, float], None]  # per cent done, and 100


@dataclass(frozen=True)
class Reproduction:
    options: Options
    folder: Path
    formulas: Formulas
    claims: list[Claim]

    def text(self, width: int) -> str:
        table = aligned(tables.table2_cells(self.formulas), text_columns=2)
        return "\n\n".join([table, tables.claims_text(self.claims, width), self._footing()])

    def markdown(self) -> str:
        table2 = tables.markdown(tables.table2_cells(self.formulas))
        return "\n\n".join([self._footing(), tables.claims_markdown(self.claims), table2]) + "\n"

    def _footing(self) -> str:
        given = self.options
        runs = f"{given.runs} SUMO runs of {given.duration:g} s a scenario" if given.sumo else "no SUMO runs"
        return (
            f"{tables.tally(self.claims)}\n"
            f"From {given.snapshots} snapshots and {runs}, seed {given.seed}; ± is a 95 % interval."
        )


def reproduce(options: Options, progress: Progress = lambda *_: None) -> Reproduction:
    """Earlier results stay as they are until all the new ones are ready."""
    with claimed(options.out, options.force, "reproduce", FILES) as folder:
        try:
            done, files = _work(options, folder, progress)
        except KeyboardInterrupt as interrupt:
            interrupt.add_note("No results were written.")
            raise
        clear(folder, FILES)
        for name, content in files.items():
            write_atomic(folder / name, content)
    return done


def _work(options: Options, folder: Path, progress: Progress) -> tuple[Reproduction, dict[str, str | bytes]]:
    run_work = SNAPSHOTS_A_RUN * options.duration / 3600 if options.sumo else 0.0
    percent = 100 / (options.snapshots + options.runs * len(SCENARIOS) * run_work)
    counter = itertools.count(1)
    formulas = evaluate(options.snapshots, options.seed, lambda: progress(percent * next(counter), 100))
    figures, judged = formula_figures(formulas), formula_claims(formulas)
    if options.sumo:
        realized = simulate(options, lambda runs: progress(percent * (options.snapshots + runs * run_work), 100))
        figures |= sumo_figures(realized)
        judged += sumo_claims(realized)

    done = Reproduction(options, folder, formulas, judged)
    files: dict[str, str | bytes] = {}
    for name, panels in figures.items():
        files[f"{name}.csv"] = chart.as_csv(panels)
        files |= {f"{name}.{kind}": picture for kind, picture in chart.pictures(panels).items()}
    files["table2.csv"] = tables.table2_csv(formulas)
    files |= {"claims.md": done.markdown(), "claims.csv": tables.claims_csv(judged)}
    return done, files
