import csv
import errno
import io
import os
from enum import StrEnum

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sumo_v2x.base.errors import RunError
from sumo_v2x.base.files.table import read_table
from sumo_v2x.base.files.write import csv_text, unguard, write_atomic

seeded = settings(derandomize=True, deadline=None, database=None, max_examples=150)
awkward_text = st.text("=+-@'\"\t\r\n,;|#. 017aNü東", min_size=1, max_size=6)
ids = awkward_text.filter(lambda text: text == text.strip() and "\r" not in text)


class Status(StrEnum):
    LOST = "lost"


@pytest.mark.parametrize(
    ("value", "cell"),
    [
        ("007", '"007"'),
        ('a"b', '"a""b"'),
        ("=1+1", '"\'=1+1"'),
        ("-12", '"-12"'),
        ("-12#0", '"\'-12#0"'),
        ("'a", "\"''a\""),
        ("", ""),
        (None, ""),
        (float("nan"), ""),
        (float("-inf"), "-inf"),
        (True, "true"),
        (-3, "-3"),
        (20.0, "20.0"),
        (-0.0, "0.0"),
        (2 / 3, "0.666667"),
        (-1.23456789e-8, "-1.23457e-08"),
        (np.float32(0.1), "0.1"),
        (np.float64("nan"), ""),
        (np.int64(7), "7"),
        (np.False_, "false"),
        (np.str_("@a"), '"\'@a"'),
        (Status.LOST, '"lost"'),
    ],
)
def test_cells(value, cell):
    assert csv_text(["n", "value"], [(1, value)]) == f"n,value\n1,{cell}\n"


@seeded
@given(awkward_text)
def test_unguard_undoes_the_guard(text):
    _, (cell,) = csv.reader(io.StringIO(csv_text(["id"], [[text]]), newline=""))
    assert cell[0] not in "=+-@\t\r" or cell == str(int(cell))
    assert unguard(cell) == text


def test_a_typed_apostrophe_stays():
    assert unguard("'s-Hertogenbosch") == "'s-Hertogenbosch"


@seeded
@given(st.lists(st.tuples(ids, st.floats(allow_nan=False, allow_infinity=False)), max_size=5))
def test_tables_read_back(tmp_path_factory, rows):
    path = tmp_path_factory.getbasetemp() / "round_trip.csv"
    path.write_bytes(csv_text(["id", "value"], rows).encode())
    found = read_table(path, ["id", "value"]).rows
    assert [row.text("id") for row in found] == [name for name, _ in rows]
    assert [row.number("value") for row in found] == pytest.approx([value for _, value in rows], rel=5e-4, abs=0)


def test_a_write_replaces_the_file_and_leaves_nothing_else(tmp_path):
    path = tmp_path / "out.csv"
    path.write_bytes(b"old")
    usual_mode = path.stat().st_mode
    write_atomic(path, "Süd\n")
    assert path.read_bytes() == b"S\xc3\xbcd\n"
    assert path.stat().st_mode == usual_mode
    assert list(tmp_path.iterdir()) == [path]


@pytest.mark.parametrize(
    ("fault", "raised", "cause"),
    [
        (OSError(errno.ENOSPC, "No space"), RunError, "out.csv: the disk is full"),
        (KeyboardInterrupt(), KeyboardInterrupt, None),
    ],
)
def test_a_failed_write_leaves_the_old_file(tmp_path, monkeypatch, fault, raised, cause):
    def fail(_):
        raise fault

    path = tmp_path / "out.csv"
    write_atomic(path, b"old")
    monkeypatch.setattr(os, "fsync", fail)
    with pytest.raises(raised, match=cause):
        write_atomic(path, b"new")
    assert path.read_bytes() == b"old"
    assert list(tmp_path.iterdir()) == [path]


def test_a_missing_folder_is_a_run_error(tmp_path):
    with pytest.raises(RunError, match="folder exists"):
        write_atomic(tmp_path / "absent" / "out.csv", "")
