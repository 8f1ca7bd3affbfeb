"""`reproduce`: runs the experiments, and writes the figures, the table of claims, and Table II beside our scores."""

import io
import itertools
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import astuple, dataclass, fields
from pathlib import Path

from rich import box
from rich.console import Console
from rich.table import Table

from sumo_v2x.api.job import Progress
from sumo_v2x.base.files.write import csv_text, write_atomic
from sumo_v2x.output.folder import claimed, clear
from sumo_v2x.output.text import aligned
from sumo_v2x.studies.paper import chart
from sumo_v2x.studies.paper.claims import PUBLISHED, Published, formula_claims, sumo_claims
from sumo_v2x.studies.paper.evidence import Claim, ClaimVerdict, Estimate, mean_of, percent_above
from sumo_v2x.studies.paper.figures import FORMULA_FIGURES, SUMO_FIGURES, formula_figures, sumo_figures
from sumo_v2x.studies.paper.formulas import ALPHAS, Formulas, evaluate
from sumo_v2x.studies.paper.options import Options
from sumo_v2x.studies.paper.realized import SCENARIOS, simulate

FILES = (
    *("claims.csv", "claims.md", "table2.csv"),
    *(f"{name}.{kind}" for name in FORMULA_FIGURES + SUMO_FIGURES for kind in ("csv", *chart.PICTURE_KINDS)),
)
SNAPSHOTS_A_RUN = 500  # take about as long as an hour in SUMO; only the progress bar uses this


@dataclass(frozen=True)
class Reproduction:
    options: Options
    folder: Path
    formulas: Formulas
    claims: list[Claim]

    def text(self, width: int) -> str:
        table = aligned(_table2_cells(self.formulas), text_columns=2)
        return "\n\n".join([table, _claims_text(self.claims, width), self._totals()])

    def markdown(self) -> str:
        table2 = _markdown(_table2_cells(self.formulas))
        return "\n\n".join([self._totals(), _claims_markdown(self.claims), table2]) + "\n"

    def _totals(self) -> str:
        given = self.options
        runs = f"{given.runs} SUMO runs of {given.duration:g} s a scenario" if given.sumo else "no SUMO runs"
        counts = Counter(claim.verdict for claim in self.claims)
        by_verdict = "; ".join(f"{verdict}: {counts[verdict]}" for verdict in ClaimVerdict)
        return (
            f"{len(self.claims)} claims. {by_verdict.capitalize()}.\n"
            f"From {given.snapshots} snapshots and {runs}, seed {given.seed}; ± is a 95 % interval."
        )


def reproduce(options: Options, progress: Progress = lambda *_: None) -> Reproduction:
    """Earlier results stay as they are until all the new ones are ready. `progress` gets per cent, and 100."""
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
    files["table2.csv"] = _table2_csv(formulas)
    files["claims.md"] = done.markdown()
    files["claims.csv"] = csv_text([field.name for field in fields(Claim)], map(astuple, judged))
    return done, files


def _measured(found: Formulas, alpha: float) -> Iterator[tuple[str, tuple[Estimate, Estimate, Estimate]]]:
    for label, *plans in (
        ("ours, Deg = 3", found.global_plans, found.distributed_plans),
        ("ours, Deg = 1 to 3", found.closed_global_plans, found.closed_distributed_plans),
    ):
        common, own = (plan.score[:, ALPHAS.index(alpha)] for plan in plans)
        yield label, (mean_of(common), mean_of(own), percent_above(own, common))


def _table2_csv(found: Formulas) -> str:
    columns = [name + suffix for name in Published._fields for suffix in ("", "_low", "_high")]
    rows: list[list[object]] = []
    for alpha, published in PUBLISHED.items():
        without_intervals = [(value, None, None) for value in published]
        rows.append([alpha, "the paper", *itertools.chain(*without_intervals)])
        for label, estimates in _measured(found, alpha):
            rows.append([alpha, label, *itertools.chain(*estimates)])
    return csv_text(["alpha", "source", *columns], rows)


def _table2_cells(found: Formulas) -> list[tuple[str, ...]]:
    """The headings come first."""
    rows: list[tuple[str, ...]] = [("α", "Table II", "Global", "Distributed", "Gain")]
    for alpha, published in PUBLISHED.items():
        rows.append((f"{alpha:g}", "the paper", *map(str, published[:2]), f"{published.gain_percent:+} %"))
        rows += [
            (f"{alpha:g}", label, common.text("", 4), own.text("", 4), gain.text("%", sign="+"))
            for label, (common, own, gain) in _measured(found, alpha)
        ]
    return rows


def _markdown(rows: Sequence[Sequence[str]]) -> str:
    """The headings come first."""
    lines = [f"| {' | '.join(row)} |" for row in rows]
    return "\n".join([lines[0], "|" + "---|" * len(rows[0]), *lines[1:]])


def _claims_markdown(claims: Sequence[Claim]) -> str:
    rows = [("The paper says", "Holds if", "We measure", "Verdict")]
    for claim in claims:
        verdict = f"**{claim.verdict.capitalize()}.** {claim.why}".rstrip()
        rows.append((f"{claim.paper_says} ({claim.source})", claim.holds_if, claim.measured, verdict))
    return _markdown(rows)


def _claims_text(claims: Sequence[Claim], width: int) -> str:
    table = Table(box=box.HORIZONTALS, show_lines=True, show_edge=False, pad_edge=False, expand=True)
    for heading in ("The paper says", "We measure", "Verdict"):
        table.add_column(heading, ratio=1)
    for claim in claims:
        table.add_row(
            f"{claim.paper_says} ({claim.source})", claim.measured, f"{claim.verdict.upper()}\n{claim.why}".strip()
        )
    text = io.StringIO()
    Console(file=text, width=width, color_system=None, markup=False, emoji=False).print(table)
    return "\n".join(line.rstrip() for line in text.getvalue().splitlines())
