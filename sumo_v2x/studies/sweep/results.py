"""What `sweep` returns."""

from collections.abc import Mapping
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from sumo_v2x.base.errors import InputError
from sumo_v2x.output.sheet import Sheet, Shown
from sumo_v2x.studies.sweep.closing import closing_sheet
from sumo_v2x.studies.sweep.preparation import PreparedSweep
from sumo_v2x.studies.sweep.tables import SweepTable

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure


def _frame(table: SweepTable) -> "pd.DataFrame":
    import pandas as pd

    frame = pd.DataFrame(table.cells(), columns=list(table.columns))
    return frame.astype({column: "float64" for column in frame if len(frame) and frame[column].isna().all()})


class SweepResults(Shown):
    """`manifest` is sweep.json, and each table a DataFrame like its CSV file. `print` shows the main figures.

    `complete` says whether every point and seed has results. If not, `failures` says why.
    With `details` set, `print` shows every row and column.
    """

    results = cached_property(lambda self: _frame(self._tables["results"]))
    intervals = cached_property(lambda self: _frame(self._tables["intervals"]))
    differences = cached_property(lambda self: _frame(self._tables["differences"]))
    failures = cached_property(lambda self: _frame(self._tables["failures"]))
    caveats = cached_property(lambda self: _frame(self._tables["caveats"]))

    _wraps = True

    def __init__(
        self,
        folder: Path,
        manifest: dict[str, Any],
        study: PreparedSweep,
        tables: Mapping[str, SweepTable],
        details: bool,
    ) -> None:
        self.folder, self.manifest, self.details, self._study, self._tables = folder, manifest, details, study, tables
        self.complete: bool = manifest["complete"]

    def _sheet(self) -> Sheet:
        return closing_sheet(self.manifest, self._tables, self.details)

    def plot(self, name: str | None = None) -> "Figure":
        """A picture of plots/ as a matplotlib figure, by its name without .png. The default is the first setting's."""
        from sumo_v2x.studies.sweep.plots import figures

        if not any(row["seeds"] for row in self._tables["intervals"].rows):
            raise InputError("No point has results, so there is nothing to plot. See `failures`.")
        names = []
        for its_name, figure in figures(self._study, self._tables):
            if name in (None, its_name):
                return figure
            names.append(its_name)
        raise InputError(f"This sweep has no plot {name!r}. Choose from {', '.join(names)}.")
