"""The table of claims, and Table II with the paper's scores beside ours, as text, Markdown and CSV."""

import io
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import astuple, fields
from typing import NamedTuple

from rich import box
from rich.console import Console
from rich.table import Table

from sumo_v2x.base.files.write import csv_text
from sumo_v2x.studies.paper.evidence import Claim, Estimate, Verdict, mean_of, percent_above
from sumo_v2x.studies.paper.formulas import ALPHAS, Formulas


class Published(NamedTuple):
    global_score: float
    distributed_score: float
    gain_percent: float


PUBLISHED = {0.5: Published(0.4269, 0.4469, 4.7), 1.0: Published(0.8688, 0.8938, 2.9)}


def _measured(found: Formulas, alpha: float) -> Iterator[tuple[str, tuple[Estimate, Estimate, Estimate]]]:
    for label, *plans in (
        ("ours, Deg = 3", found.global_plans, found.distributed_plans),
        ("ours, Deg = 1 to 3", found.closed_global_plans, found.closed_distributed_plans),
    ):
        common, own = (plan.score[:, ALPHAS.index(alpha)] for plan in plans)
        yield label, (mean_of(common), mean_of(own), percent_above(own, common))


def table2_csv(found: Formulas) -> str:
    columns = [name + suffix for name in Published._fields for suffix in ("", "_low", "_high")]
    rows: list[list[object]] = []
    for alpha, published in PUBLISHED.items():
        rows.append([alpha, "the paper", *(cell for value in published for cell in (value, None, None))])
        rows += [
            [alpha, label, *(cell for value in values for cell in value)] for label, values in _measured(found, alpha)
        ]
    return csv_text(["alpha", "source", *columns], rows)


def table2_cells(found: Formulas) -> list[tuple[str, ...]]:
    """The headings come first."""
    rows: list[tuple[str, ...]] = [("α", "Table II", "Global", "Distributed", "Gain")]
    for alpha, published in PUBLISHED.items():
        rows.append((f"{alpha:g}", "the paper", *map(str, published[:2]), f"{published.gain_percent:+} %"))
        rows += [
            (f"{alpha:g}", label, common.text("", 4), own.text("", 4), gain.text("%", sign="+"))
            for label, (common, own, gain) in _measured(found, alpha)
        ]
    return rows


def markdown(rows: Sequence[Sequence[str]]) -> str:
    """The headings come first."""
    lines = [f"| {' | '.join(row)} |" for row in rows]
    return "\n".join([lines[0], "|" + "---|" * len(rows[0]), *lines[1:]])


def tally(claims: Sequence[Claim]) -> str:
    counts = Counter(claim.verdict for claim in claims)
    by_verdict = "; ".join(f"{verdict}: {counts[verdict]}" for verdict in Verdict)
    return f"{len(claims)} claims. {by_verdict.capitalize()}."


def claims_csv(claims: Sequence[Claim]) -> str:
    return csv_text([field.name for field in fields(Claim)], map(astuple, claims))


def claims_markdown(claims: Sequence[Claim]) -> str:
    rows = [("The paper says", "Holds if", "We measure", "Verdict")]
    for claim in claims:
        verdict = f"**{claim.verdict.capitalize()}.** {claim.why}".rstrip()
        rows.append((f"{claim.paper_says} ({claim.source})", claim.holds_if, claim.measured, verdict))
    return markdown(rows)


def claims_text(claims: Sequence[Claim], width: int) -> str:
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
