"""The format of stored runs, calibrations and sweeps, and how to read the earlier ones.

Most changes need no new format. Give a new column a default in its record, and read a new JSON key with `get`.
To rename something or change its meaning, append a `Migration`, and add a sample folder to tests/formats.
"""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, NamedTuple

from sumo_v2x.base.errors import InputError

Json = dict[str, Any]


class Migration(NamedTuple):
    """The step from one format to the next. It works on what was read, and never touches the user's files."""

    rewrite: Callable[[str, Json], Json]  # given the kind ("run", "calibration", "sweep" or "point") and the content
    renamed_columns: Mapping[str, Mapping[str, str]]  # for each table, the new names by the old


MIGRATIONS: list[Migration] = []  # the first leads from format 1 to format 2
FORMAT = len(MIGRATIONS) + 1


def migrations(stored_format: object, where: Path) -> list[Migration]:
    """The steps from a stored format to today's. Only a newer format is refused."""
    if type(stored_format) is not int or stored_format < 1:
        raise InputError(f"{where} is damaged: its format is {stored_format!r}. Restore it, or run again.")
    if stored_format > len(MIGRATIONS) + 1:
        raise InputError(f"{where} has format {stored_format}, and this release has {FORMAT}. Upgrade sumo-v2x.")
    return MIGRATIONS[stored_format - 1 :]


def migrated(kind: str, content: Json, where: Path) -> Json:
    """The content of a JSON file, as this release would have written it."""
    for step in migrations(content.get("format", 1), where):
        content = step.rewrite(kind, content) | {"format": FORMAT}
    return content


def renamed_columns(table: str, stored_format: int, where: Path) -> dict[str, str]:
    """Today's name for each column that had another in the stored format."""
    names: dict[str, str] = {}
    for step in migrations(stored_format, where):
        renamed = step.renamed_columns.get(table, {})
        names = {**renamed, **{old: renamed.get(new, new) for old, new in names.items()}}
    return names
