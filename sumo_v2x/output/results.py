"""The results of a run or a calibration, and the folder that holds them."""

import json
import os
from collections.abc import Callable, Mapping, Sequence
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from sumo_v2x.base.errors import InputError
from sumo_v2x.base.files.text import read_text
from sumo_v2x.base.files.write import write_atomic
from sumo_v2x.network.roads import Point
from sumo_v2x.output import folder as folders
from sumo_v2x.output import tables
from sumo_v2x.output.calibration_text import calibration_text
from sumo_v2x.output.closing import closing_text

if TYPE_CHECKING:
    import pandas as pd

FORMAT = 1
Streets = Sequence[Sequence[Point]]


class Results:
    """`summary` is summary.json, and each table a DataFrame like its CSV file. `print` shows the figures."""

    def __init__(
        self, summary: dict[str, Any], records: Mapping[str, Sequence[Any]], streets: Callable[[], Streets]
    ) -> None:
        self.summary = summary
        self.folder: Path | None = None
        self._records, self._streets = records, streets

    def _frame(self, table: str) -> "pd.DataFrame":
        return tables.to_frame(table, self._records.get(table, ()))

    @cached_property
    def bundles(self) -> "pd.DataFrame":
        return self._frame("bundles")

    @cached_property
    def hops(self) -> "pd.DataFrame":
        return self._frame("hops")

    @cached_property
    def rates(self) -> "pd.DataFrame":
        return self._frame("rates")

    @cached_property
    def rates_over_time(self) -> "pd.DataFrame":
        return self._frame("rates_over_time")

    @cached_property
    def diagnostics(self) -> "pd.DataFrame":
        return self._frame("diagnostics")

    @cached_property
    def rsus(self) -> "pd.DataFrame":
        return self._frame("rsus")

    def __str__(self) -> str:
        if self.summary["kind"] == "calibration":
            return calibration_text(self.summary, self._records)
        return closing_text(self.summary)

    def save(self, out: str | os.PathLike[str], force: bool = False) -> None:
        """Writes a run's folder, without the report. Results already there are replaced only with `force`."""
        with folders.claimed(os.fspath(out), force, "run") as folder:
            self._replace(folder)

    def _replace(self, folder: Path) -> None:
        """Takes the place of any results in a folder that the caller has claimed."""
        folders.clear(folder)
        self._write(folder)

    def _write(self, folder: Path) -> None:
        """The summary goes last, so that it never calls a run complete whose tables are not."""
        if not (folder / folders.MAP).exists():
            lines = [[(round(x, 1), round(y, 1)) for x, y in street] for street in self._streets()]
            write_atomic(folder / folders.MAP, json.dumps({"streets": lines}, separators=(",", ":")))
        write_atomic(folder / folders.SETTINGS, folders.settings_toml(self.summary["settings"]))
        for table, records in self._records.items():
            write_atomic(folder / f"{table}.csv", tables.to_csv(table, records))
        write_atomic(folder / folders.SUMMARY, json.dumps(self.summary, indent=2, ensure_ascii=False) + "\n")
        self.folder = folder


def load(folder: str | os.PathLike[str]) -> Results:
    """Opens the folder of an earlier run or calibration."""
    folder = Path(folder)
    if not (folder / folders.SUMMARY).is_file():
        raise InputError(f"{folder} holds no {folders.SUMMARY}. Give the folder that `run` or `calibrate` wrote.")
    summary = _read_json(folder / folders.SUMMARY, "format", "kind", "settings", "policies", "tables")
    if summary["format"] != FORMAT:
        raise InputError(f"{folder} has format {summary['format']}, and this release reads {FORMAT}. Upgrade sumo-v2x.")
    records = {
        name: tables.from_csv(name, folder / f"{name}.csv") for name in tables.RECORDS if name in summary["tables"]
    }
    results = Results(summary, records, lambda: _read_json(folder / folders.MAP, "streets")["streets"])
    results.folder = folder
    return results


def _read_json(path: Path, *keys: str) -> dict[str, Any]:
    try:
        content = json.loads(read_text(path))
    except json.JSONDecodeError as error:
        raise InputError(f"{path} is damaged ({error}). Restore it, or run again.") from None
    if not isinstance(content, dict) or not content.keys() >= set(keys):
        raise InputError(f"{path} was not written by `run` or `calibrate`. Give the folder of one of those.")
    return content
