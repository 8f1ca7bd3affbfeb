"""A claim of the paper beside our measurement, and the table of claims as text, Markdown and CSV."""

import io
from collections import Counter
from collections.abc import Sequence
from dataclasses import astuple, dataclass, fields

from rich import box
from rich.console import Console
from rich.table import Table

from sumo_v2x.base.files.write import csv_text
from sumo_v2x.studies.paper.evidence import Verdict

TOLERANCE_PERCENT = 5.0  # how near a formula must come to what it predicts
UNDECIDED = "The 95 % interval spans the limit. More snapshots or runs would narrow it."


@dataclass(frozen=True)
class Claim:
    name: str
    source: str  # where the paper makes it
    paper_says: str
    holds_if: str
    measured: str
    verdict: Verdict
    why: str


def judged(
    name: str, source: str, paper_says: str, holds_if: str, measured: str, verdict: Verdict, *reasons: tuple[bool, str]
) -> Claim:
    """Each reason for a failure comes with a test of its premise, so that none is given against the data."""
    why = {
        Verdict.HOLDS: "",
        Verdict.UNCLEAR: UNDECIDED,
        Verdict.FAILS: " ".join(reason for shown, reason in reasons if shown) or "These data do not show why.",
    }
    return Claim(name, source, paper_says, holds_if, measured, verdict, why[verdict])


def tally(claims: Sequence[Claim]) -> str:
    counts = Counter(claim.verdict for claim in claims)
    return (
        f"{len(claims)} claims. " + "; ".join(f"{verdict}: {counts[verdict]}" for verdict in Verdict).capitalize() + "."
    )


def as_csv(claims: Sequence[Claim]) -> str:
    return csv_text([field.name for field in fields(Claim)], map(astuple, claims))


def as_markdown(claims: Sequence[Claim]) -> str:
    rows = [
        f"| {claim.paper_says} ({claim.source}) | {claim.holds_if} | {claim.measured} | "
        + f"**{claim.verdict.capitalize()}.** {claim.why}".rstrip()
        + " |"
        for claim in claims
    ]
    return "\n".join(["| The paper says | Holds if | We measure | Verdict |", "|---|---|---|---|", *rows])


def as_text(claims: Sequence[Claim], width: int) -> str:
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
