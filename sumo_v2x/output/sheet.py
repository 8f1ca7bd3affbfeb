"""Results as sentences and tables, for a terminal and for a notebook."""

import html
import textwrap
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from sumo_v2x.base.console import printable
from sumo_v2x.output.text import aligned

WIDTH = 100
Column = Sequence[str]  # its title, and then its cells


@dataclass(frozen=True)
class TextTable:
    columns: Sequence[Column]
    labels: int = 1  # the first columns, which say what a row is
    splits: bool = True  # where it is too wide

    def rows(self) -> list[tuple[str, ...]]:
        return list(zip(*self.columns, strict=True))

    def parts(self) -> list["TextTable"]:
        """As many tables as it takes to fit the width, each with the labels."""
        kept = max(1, self.labels)
        parts = [list(self.columns[: kept + 1])]
        for column in self.columns[kept + 1 :]:
            if self.splits and width([*parts[-1], column]) > WIDTH:
                parts.append(list(self.columns[:kept]))
            parts[-1].append(column)
        return [TextTable(part, self.labels) for part in parts]


Sheet = list[str | TextTable]


class Shown:
    """Results that print as text, and that a notebook shows as tables."""

    _wraps = False  # unless they are wrapped, sentences stay whole, for a search in a log

    def _sheet(self) -> Sheet:
        raise NotImplementedError

    def __str__(self) -> str:
        return _as_text(self._sheet(), self._wraps)

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        printer.text(str(self))

    def _repr_html_(self) -> str:
        return _as_html(self._sheet())


def width(columns: Sequence[Column]) -> int:
    return sum(2 + max(len(printable(cell)) for cell in column) for column in columns) - 2


def _as_text(sheet: Sheet, wrap: bool) -> str:
    lines: list[str] = []
    for before, block in zip(["", *sheet], sheet, strict=False):
        if isinstance(block, TextTable):
            lines += [""] if isinstance(before, TextTable) else []
            lines.append("\n\n".join(aligned(part.rows(), part.labels) for part in block.parts()))
        elif wrap:
            lines.append(textwrap.fill(printable(block), WIDTH, subsequent_indent="  ", break_on_hyphens=False))
        else:
            lines.append(block)
    return printable("\n".join(lines))


def _as_html(sheet: Sheet) -> str:
    """A notebook would read what stands between two $ as a formula, but for the classes."""
    blocks = [
        _html_table(block) if isinstance(block, TextTable) else f"<p>{html.escape(block)}</p>"
        for block in sheet
        if block
    ]
    return f'<div class="tex2jax_ignore mathjax_ignore">{"".join(blocks)}</div>'


def _html_table(table: TextTable) -> str:
    def row(cells: Sequence[str], tag: str) -> str:
        sides = ["left" if place < table.labels else "right" for place in range(len(cells))]
        return "".join(
            f'<{tag} style="text-align:{side};white-space:pre">{html.escape(cell)}</{tag}>'
            for side, cell in zip(sides, cells, strict=True)
        )

    titles, *rows = table.rows()
    body = "".join(f"<tr>{row(cells, 'td')}</tr>" for cells in rows)
    return f"<table><thead><tr>{row(titles, 'th')}</tr></thead><tbody>{body}</tbody></table>"
