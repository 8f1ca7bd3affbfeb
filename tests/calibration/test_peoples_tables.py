"""Dates, units and ids as people and spreadsheets write them."""

import logging

import pytest

import sumo_v2x
from sumo_v2x import InputError
from sumo_v2x.base.errors import look_alikes, suggest
from sumo_v2x.calibration.counts.files import read_counts


def intervals(folder, *times, header="begin;end"):
    rows = "".join(f"{row};AB;90\n" for row in times)
    (folder / "counts.csv").write_text(f"{header};edge;count\n{rows}", encoding="utf-8")
    return [(count.begin_s, count.end_s) for count in read_counts(folder / "counts.csv")]


@pytest.mark.parametrize(
    "times",
    [
        "45362.2916666667;45362.3020833333",
        "45362,2916666667;45362,3020833333",
        "0.2916666667;0.3020833333",
        "13 Mar 2024 7:00 AM;13 Mar 2024 7:15 AM",
        "Wednesday, March 13th, 2024 at 7 a.m.;Wed 13 March 2024, 07:15",
        "13-Sept-24 07:00;13-SEP-24 07:15:00",
        "3/13/2024 7:00\u202fAM;3/13/2024 7:15\u202fAM",
        "13/03/24 07:00;13/03/24 07:15",
        "03/04/2024 07:00;03/04/2024 07:15",  # whichever day that is
        "13.03.24 07:00;13.03.2024 07:15",
        "2024-03-31T07:00:00.000Z;2024-03-31T09:15:00+02:00",
    ],
)
def test_a_quarter_of_an_hour_from_seven(tmp_path, times):
    assert intervals(tmp_path, times) == [(25200, 26100)]


def test_days_follow_each_other(tmp_path):
    day = 86400
    assert intervals(tmp_path, "12/03/2024 23:00;13/03/2024") == [(day - 3600, day)]
    assert intervals(tmp_path, "3/12/2024;3/13/2024") == intervals(tmp_path, "45362;45363") == [(0, day)]
    apart = intervals(tmp_path, "2 Mar 2024;0:00;1:00", "1 Mar 2024;23:00;0:00", header="date;begin;end")
    assert apart == [(day, day + 3600), (day - 3600, day)]


def test_seconds_that_look_like_day_numbers_stay_seconds(tmp_path):
    assert intervals(tmp_path, "45000;45900") == [(45000, 45900)]


@pytest.mark.parametrize(
    ("times", "message"),
    [
        (["03/04/2024 23:00;04/04/2024 01:00"], "row 2.*ambiguous: it may be 2024-04-03 or 2024-03-04"),
        (["24/03/13 23:00;24/03/14 01:00"], "row 2.*ambiguous"),
        (["13/03/2024 7:00;13/03/2024 8:00", "03/14/2024 7:00;03/14/2024 8:00"], "row 3.*another order"),
        (["13 Foo 2024 7:00;13 Foo 2024 8:00"], "row 2.*not a time"),
    ],
)
def test_a_doubtful_date_gets_a_message(tmp_path, times, message):
    with pytest.raises(InputError, match=message):
        intervals(tmp_path, *times)


def plan(folder, rows, header="rsu,next_rsu,rate_per_s,exits", **options):
    (folder / "rates.csv").write_text(f"{header}\n{rows}")
    return sumo_v2x.plan(folder / "rates.csv", "Nord", "Hafen", **options)


def test_vehicles_an_hour_are_refused(tmp_path):
    with pytest.raises(InputError, match=r"row 2.*vehicles an hour.*0\.2\."):
        plan(tmp_path, "Nord,Hafen,720,3")


@pytest.mark.parametrize("slip", ["markt", "Markt.", ".Markt"])
def test_a_slip_in_an_id_is_named_with_the_other_spelling(tmp_path, slip):
    with pytest.raises(InputError) as refusal:
        plan(tmp_path, f"Nord,{slip},0.2,3\nMarkt,Hafen,0.2,3\nNord,West,0.05,3\nWest,Hafen,0.05,3")
    assert repr(slip) in str(refusal.value) and "'Markt'" in str(refusal.value)
    assert suggest(slip, ["Markt", "Markt2", "Mark"]) == "Did you mean 'Markt'?"


def test_ids_that_really_differ_so_keep_working(tmp_path, caplog, monkeypatch):
    monkeypatch.setattr(logging.getLogger("sumo_v2x"), "propagate", True)
    rows, route = "Nord,a,0.2,3\na,A,0.2,3\nA,Hafen,0.2,3", ("Nord", "a", "A", "Hafen")
    (tmp_path / "places.csv").write_text("rsu,x,y\nNord,0,0\na,250,0\nA,500,0\nHafen,750,0")
    assert plan(tmp_path, rows, rsus=str(tmp_path / "places.csv")).route == route
    assert "differ only" not in caplog.text
    assert plan(tmp_path, rows, header="rsu,next_rsu,rate_per_s,exits,rate_low").route == route
    assert "'A' and 'a' differ only" in caplog.text
    assert look_alikes(["1.1", "11", "007", "7"]) == []
