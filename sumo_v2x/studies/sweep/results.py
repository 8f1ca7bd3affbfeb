"""What `sweep` returns."""

from collections.abc import Mapping
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from sumo_v2x.studies.sweep.closing import closing_text
from sumo_v2x.studies.sweep.tables import Table

if TYPE_CHECKING:
    import pandas as pd


class SweepResults:
    """`manifest` is sweep.json, and each table a DataFrame like its CSV file. `print` shows the closing table."""

    def __init__(self, folder: Path, manifest: dict[str, Any], tables: Mapping[str, Table]) -> None:
        self.folder, self.manifest, self._tables = folder, manifest, tables

    @property
    def complete(self) -> bool:
        """Whether every point and seed has results. If not, `failures` says why."""
        return bool(self.manifest["complete"])

    def _frame(self, name: str) -> "pd.DataFrame":
        import pandas as pd

        table = self._tables[name]
        frame = pd.DataFrame(table.cells(), columns=list(table.columns))
        return frame.astype({column: "float64" for column in frame if len(frame) and frame[column].isna().all()})

    @cached_property
    def results(self) -> "pd.DataFrame":
        return self._frame("results")

    @cached_property
    def intervals(self) -> "pd.DataFrame":
        return self._frame("intervals")

    @cached_property
    def differences(self) -> "pd.DataFrame":
        return self._frame("differences")

    @cached_property
    def failures(self) -> "pd.DataFrame":
        return self._frame("failures")

    @cached_property
    def caveats(self) -> "pd.DataFrame":
        return self._frame("caveats")

    def __str__(self) -> str:
        manifest = self.manifest
        return closing_text(list(manifest["grid"]), manifest["policies"], len(manifest["seeds"]), self._tables)
