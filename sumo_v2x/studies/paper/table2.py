"""Table II: the best scores of the global and the distributed algorithm, the paper's beside ours."""

from collections.abc import Iterator
from typing import NamedTuple

from sumo_v2x.base.files.write import csv_text
from sumo_v2x.studies.paper.evidence import Estimate, mean_of, percent_above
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


def as_csv(found: Formulas) -> str:
    columns = [name + suffix for name in Published._fields for suffix in ("", "_low", "_high")]
    rows: list[list[object]] = []
    for alpha, published in PUBLISHED.items():
        rows.append([alpha, "the paper", *(cell for value in published for cell in (value, None, None))])
        rows += [
            [alpha, label, *(cell for value in values for cell in value)] for label, values in _measured(found, alpha)
        ]
    return csv_text(["alpha", "source", *columns], rows)


def as_cells(found: Formulas) -> list[tuple[str, ...]]:
    """The headings come first."""
    rows: list[tuple[str, ...]] = [("α", "Table II", "Global", "Distributed", "Gain")]
    for alpha, published in PUBLISHED.items():
        rows.append((f"{alpha:g}", "the paper", *map(str, published[:2]), f"{published.gain_percent:+} %"))
        rows += [
            (f"{alpha:g}", label, common.text("", 4), own.text("", 4), gain.text("%", sign="+"))
            for label, (common, own, gain) in _measured(found, alpha)
        ]
    return rows


def as_markdown(found: Formulas) -> str:
    headings, *rows = (f"| {' | '.join(row)} |" for row in as_cells(found))
    return "\n".join([headings, "|---|---|---|---|---|", *rows])
