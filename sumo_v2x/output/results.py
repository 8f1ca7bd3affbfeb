"""The results of a run or a calibration, and the folder that holds them."""

import json
import os
import sys
from collections.abc import Callable, Mapping, Sequence
from functools import cache, cached_property, partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from sumo_v2x.base.errors import InputError
from sumo_v2x.base.files.opening import read_chunks
from sumo_v2x.base.files.text import read_text
from sumo_v2x.base.files.write import latest, write_atomic
from sumo_v2x.base.formats import migrated, renamed_columns
from sumo_v2x.network.roads import Point
from sumo_v2x.output import tables
from sumo_v2x.output.contacts_file import Content, contacts_frame
from sumo_v2x.output.folder import CONTACTS, MAP, SETTINGS, SUMMARY, claimed, clear, settings_toml
from sumo_v2x.output.ranking import Ranking, rank_run
from sumo_v2x.output.results_plot import busiest_links, delivered_over_time
from sumo_v2x.output.sheet import Sheet, Shown
from sumo_v2x.output.summary_text import calibration_sheet, run_sheet

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure

StreetLines = Sequence[Sequence[Point]]  # the shape of each street, for the report's map


def _table(name: str) -> "cached_property[pd.DataFrame]":
    """A table that becomes a DataFrame when it is first read, because pandas is slow to import."""
    return cached_property(lambda results: tables.to_frame(name, results.records.get(name, ())))


class Results(Shown):
    """What a run or a calibration found. `print` shows the main figures, and all if `details` is set.

    `summary` is summary.json, and each table is a DataFrame like its CSV file.
    `folder` is where they are stored, or None until they are saved.
    """

    bundles = _table("bundles")
    hops = _table("hops")
    transfers = _table("transfers")
    rates = _table("rates")
    rates_over_time = _table("rates_over_time")
    diagnostics = _table("diagnostics")
    rsus = _table("rsus")

    def __init__(
        self,
        summary: dict[str, Any],
        records: Mapping[str, Sequence[Any]],
        streets: Callable[[], StreetLines],
        overlays: Callable[[], Mapping[str, Any]] = dict,
    ) -> None:
        self.summary, self.records, self.streets = summary, records, streets
        self.overlays = overlays  # the rest of map.json: the RSUs' coverage, and some bundles' trails
        self.contacts_csv: Content | None = None  # read only when it is needed
        self.folder: Path | None = None
        self.details: bool = summary["settings"].get("details", False)

    def _sheet(self) -> Sheet:
        if self.summary["kind"] == "calibration":
            return calibration_sheet(self.summary, self.records)
        return run_sheet(self.summary, ranking_of(self), self.details)

    def plot(self) -> "Figure":
        """A matplotlib figure of each policy's share delivered over time, or of a calibration's busiest links."""
        if self.summary["kind"] == "calibration":
            return busiest_links(self.records.get("rates", ()))
        return delivered_over_time(self.summary, self.records.get("bundles", ()))

    @cached_property
    def contacts(self) -> "pd.DataFrame":
        """contacts.csv, read whole. It is empty unless the run had `contacts`."""
        return contacts_frame(self.contacts_csv)

    def save(self, out: str | os.PathLike[str], force: bool = False) -> None:
        """Writes a run's folder, without the report. Results already there are replaced only with `force`."""
        with claimed(os.fspath(out), force, "run") as folder:
            self.replace_in(folder)

    def replace_in(self, folder: Path) -> None:
        """Takes the place of any results in a folder that the caller has claimed."""
        # Loaded results have yet to read their map and their contacts from their own folder.
        if not (self.folder and self.folder.resolve() == folder.resolve()):
            clear(folder)
        self.write_into(folder)

    def write_into(self, folder: Path) -> None:
        """The summary goes last, so that it never calls a run complete whose tables are not."""
        lines = [[(round(x, 1), round(y, 1)) for x, y in street] for street in self.streets()]
        write_atomic(folder / MAP, json.dumps({"streets": lines, **self.overlays()}, separators=(",", ":")))
        write_atomic(folder / SETTINGS, settings_toml(self.summary["settings"]))
        for table, records in self.records.items():
            write_atomic(folder / f"{table}.csv", tables.to_csv(table, records))
        if self.contacts_csv:
            write_atomic(folder / CONTACTS, self.contacts_csv())
        write_atomic(folder / SUMMARY, json.dumps(self.summary, indent=2, ensure_ascii=False) + "\n")
        self.folder = folder


def ranking_of(results: Results) -> Ranking | None:
    summary = results.summary
    return rank_run(results.records.get("bundles", ()), summary["end_s"], summary["settings"].get("deadline"))


def load(folder: str | os.PathLike[str], *, details: bool = False) -> Results:
    """Opens the folder of an earlier run or calibration. With `details`, it prints every row and remark.

    Raises InputError if it holds neither, is damaged, or was written in a newer format.
    """
    folder = Path(folder).expanduser()
    if not (folder / SUMMARY).is_file():
        raise InputError(f"{folder} holds no {SUMMARY}. Give the folder that `run` or `calibrate` wrote.")
    stored = _read_json(folder / SUMMARY, "format", "kind", "settings", "policies", "tables")
    summary = migrated(stored["kind"], stored, folder)
    records = {
        name: tables.from_csv(name, latest(folder / f"{name}.csv"), renamed_columns(name, stored["format"], folder))
        for name in tables.RECORDS
        if name in summary["tables"]
    }
    stored_map = cache(lambda: _read_json(folder / MAP, "streets"))
    results = Results(summary, records, lambda: stored_map()["streets"], stored_map)
    results.folder, results.details = folder, details
    if "contacts" in summary:
        results.contacts_csv = partial(read_chunks, latest(folder / CONTACTS), sys.maxsize)
    return results


def _read_json(path: Path, *keys: str) -> dict[str, Any]:
    try:
        content = json.loads(read_text(path))
    except json.JSONDecodeError as error:
        raise InputError(f"{path} is damaged ({error}). Restore it, or run again.") from None
    if not isinstance(content, dict) or not content.keys() >= set(keys):
        raise InputError(f"{path} was not written by `run` or `calibrate`. Give the folder of one of those.")
    return content
