"""Tables of records, as DataFrames and as CSV files."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import MISSING, dataclass, fields
from enum import Enum
from operator import attrgetter
from pathlib import Path
from typing import TYPE_CHECKING, Any, get_args

from sumo_v2x.base.files.table import Row, read_table
from sumo_v2x.base.files.write import csv_text
from sumo_v2x.calibration.diagnostics import Diagnosis
from sumo_v2x.calibration.rates import RateBin, RateRecord
from sumo_v2x.network.cells import Rsu
from sumo_v2x.network.rsus import NO_JUNCTION
from sumo_v2x.output.records import BundleRecord, HopRecord, TransferRecord

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, slots=True)
class RsuRecord:
    rsu: str
    junctions: str
    x: float
    y: float


def rsu_records(rsus: Iterable[Rsu]) -> list[RsuRecord]:
    """The rows of rsus.csv, which `--rsus` reads."""
    return [RsuRecord(rsu.name, " ".join(rsu.junctions) or NO_JUNCTION, *rsu.position) for rsu in rsus]


RECORDS: dict[str, type] = {
    "bundles": BundleRecord,
    "hops": HopRecord,
    "transfers": TransferRecord,
    "rates": RateRecord,
    "rates_over_time": RateBin,
    "diagnostics": Diagnosis,
    "rsus": RsuRecord,
}


def _columns(table: str) -> dict[str, type]:
    """Each column's type, without the None that it may also hold."""
    return {field.name: (get_args(field.type) or (field.type,))[0] for field in fields(RECORDS[table])}


def to_csv(table: str, records: Sequence[object]) -> str:
    columns = list(_columns(table))
    return csv_text(columns, map(attrgetter(*columns), records))


def from_csv(table: str, path: Path, renamed: Mapping[str, str]) -> list[Any]:
    """A field with a default may be missing from the file, so a new column leaves stored folders readable."""
    columns = _columns(table)
    defaults = {field.name: field.default for field in fields(RECORDS[table]) if field.default is not MISSING}
    required = [name for name in columns if name not in defaults]
    records = []
    for row in read_table(path, required, list(defaults), renamed).rows:
        cells = {name: _cell(row, name, kind) for name, kind in columns.items()}
        cells |= {name: default for name, default in defaults.items() if cells[name] is None}
        records.append(RECORDS[table](**cells))
    return records


def _cell(row: Row, column: str, kind: type) -> object:
    text = row.optional_text(column)
    if text is None:
        return None
    if kind is bool:
        return text.lower() == "true"
    if kind in (int, float):
        return int(text) if text.isdecimal() else kind(row.number(column))
    try:
        return kind(text)
    except ValueError:
        raise row.error(f"{column} cannot be {text!r}. Restore the file, or run again.") from None


def to_frame(table: str, records: Sequence[object]) -> "pd.DataFrame":
    import pandas as pd

    def column(name: str, kind: type) -> "pd.Series":
        values = [value.value if isinstance(value, Enum) else value for value in map(attrgetter(name), records)]
        if issubclass(kind, str):
            return pd.Series(values, dtype=str)
        if kind is bool:
            return pd.Series(values, dtype="boolean")
        whole = all(type(value) is int for value in values) if kind is float and values else kind is int
        return pd.Series(values, dtype="int64" if whole and None not in values else "float64")

    return pd.DataFrame({name: column(name, kind) for name, kind in _columns(table).items()})
