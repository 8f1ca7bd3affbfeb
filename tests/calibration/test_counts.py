"""Calibration from counts, on a small network whose true traffic is known."""

import random
import subprocess
from collections import Counter
from itertools import pairwise

import pandas as pd
import pytest

import sumo_v2x
from sumo_v2x import InputError
from sumo_v2x.calibration.counts.files import read_counts
from sumo_v2x.traffic.sumo.command import sumo_home

#                     n       p   q
#                     |       |   |
#     w - A - a - B - b - C - c - d - D → e → (u or v) → f → E
NODES = {"w": (-300, 0), "A": (0, 0), "a": (300, 0), "B": (600, 0), "b": (900, 0), "C": (1200, 0), "c": (1500, 0)}
NODES |= {"d": (1800, 0), "D": (2100, 0), "n": (900, 300), "p": (1500, 300), "q": (1800, 300)}
NODES |= {"e": (2400, 0), "u": (2500, 50), "v": (2500, -500), "f": (2600, 0), "E": (2900, 0)}
TWO_WAY = ["wA", "Aa", "aB", "Bb", "bC", "bn", "Cc", "cd", "dD", "cp", "dq"]
ROADS = [*TWO_WAY, *(road[::-1] for road in TWO_WAY), "De", "eu", "ev", "uf", "vf", "fE"]
RSUS = "A,B,C,D,E"


@pytest.fixture(scope="module")
def net(tmp_path_factory):
    folder = tmp_path_factory.mktemp("net")
    nodes = "".join(f'<node id="{name}" x="{x}" y="{y}"/>' for name, (x, y) in NODES.items())
    edges = "".join(f'<edge id="{road}" from="{road[0]}" to="{road[1]}" speed="10"/>' for road in ROADS)
    (folder / "nodes.xml").write_text(f"<nodes>{nodes}</nodes>")
    (folder / "edges.xml").write_text(f"<edges>{edges}</edges>")
    command = [sumo_home() / "bin" / "netconvert", "-n", "nodes.xml", "-e", "edges.xml", "-o", "line.net.xml"]
    subprocess.run(command, cwd=folder, check=True, capture_output=True)
    return folder / "line.net.xml"


@pytest.fixture
def calibrate(net, tmp_path, monkeypatch):
    monkeypatch.setattr("sumo_v2x.output.arrivals_plot.draw_counts", lambda *_: None)

    def from_text(text, **options):
        (tmp_path / "counts").write_text(text, encoding="utf-8")
        options = {"rsus": RSUS, "out": tmp_path / "out", "force": True, "report": False, **options}
        results = sumo_v2x.calibrate(counts=tmp_path / "counts", net=net, **options)
        table = results.rates.merge(results.diagnostics)
        return table.set_index(table.rsu + table.next_rsu)

    return from_text


def hourly(**counts):
    """`Aa=5` counts a road, and `Bbn=5` the turn from Bb to bn."""
    places = (f"{name},," if len(name) == 2 else f",{name[:2]},{name[1:]}" for name in counts)
    rows = (f"0,3600,{place},{count}\n" for place, count in zip(places, counts.values(), strict=True))
    return "begin,end,edge,from,to,count\n" + "".join(rows)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("counts", "link", "vehicles"),
    [
        ({"Aa": 360}, "AB", 360),
        ({"aB": 360}, "AB", 360),
        ({"wA": 360}, "AB", 360),
        ({"BbC": 200}, "BC", 200),
        ({"Bb": 300, "Bbn": 100}, "BC", 200),
        ({"bC": 250, "nbC": 50}, "BC", 200),
        ({"Bb": 300, "bn": 0}, "BC", 300),
        ({"Ccd": 200, "cdq": 0}, "CD", 200),
        ({"eu": 70, "vf": 30}, "DE", 100),
        ({"De": 100}, "DE", 100),
    ],
)
def test_counts_that_determine_a_link(calibrate, counts, link, vehicles):
    row = calibrate(hourly(**counts)).loc[link]
    assert (row["count"], row.rate_per_s) == (vehicles, pytest.approx(vehicles / 3600))
    assert row.rate_low < row.rate_per_s < row.rate_high
    assert pd.isna(row.dwell_s) and pd.isna(row.gap_s)


@pytest.mark.parametrize(
    ("counts", "link", "low", "high", "why"),
    [
        ({"Aa": 360}, "BA", None, None, "no count on its road"),
        ({"Bb": 300, "bC": 250}, "BC", None, 250, "join or leave, and no turn counts settle it (at b)"),
        ({"Bb": 300, "bC": 250, "bn": 120, "nb": 90}, "BC", 180, 250, "at least 0.05 and at most 0.0694"),
        # Of the 30 that leave at d, nobody knows how many had joined at c.
        ({"Ccd": 200, "pcd": 50, "cdD": 220, "cdq": 30}, "CD", 170, 200, "join or leave"),
        ({"eu": 70}, "DE", 70, None, "may take other ways"),
        ({"Aa": 360, "aB": 200}, "AB", 200, 360, "disagree"),
    ],
)
def test_counts_that_only_bound_a_link(calibrate, counts, link, low, high, why):
    row = calibrate(hourly(**counts)).loc[link]
    assert pd.isna(row.rate_per_s) and pd.isna(row["count"])
    assert [None if pd.isna(rate) else round(3600 * rate) for rate in (row.rate_low, row.rate_high)] == [low, high]
    assert row.poisson == "unknown"
    assert why in row.note


def test_a_detour_through_side_streets_counts_too(calibrate):
    assert calibrate(hourly(Deu=70)).rate_per_s.isna()["DE"]
    assert calibrate(hourly(Deu=70, Dev=30))["count"]["DE"] == 100


@pytest.mark.slow
def test_whatever_is_counted_the_truth_is_the_rate_or_within_its_bounds(calibrate):
    draw, determined, bounded = random.Random(1), 0, 0
    eastward = ["wAaBbCcdDeufE", "wAaBbn", "nbCcp", "pcdq", "qdDevfE", "wAaBbCcdq", "pcdDeufE", "nbCcdDevfE"]
    for _ in range(40):
        counts, truth = Counter(), Counter()
        for route in [*eastward, "nbBaAw", "qdcCbBaAw", "qdcp", "pcCbn"]:
            vehicles = draw.choice([0, 10, 40, 170])
            for place in (route[i : i + size] for size in (2, 3) for i in range(len(route) - size + 1)):
                counts[place] += vehicles
            for link in pairwise(filter(str.isupper, route)):
                truth["".join(link)] += vehicles
        table = calibrate(hourly(**dict(draw.sample(sorted(counts.items()), draw.randint(3, 25)))))
        for link, row in table.iterrows():
            if pd.notna(row.rate_per_s):
                determined += 1
                assert row["count"] == truth[link]
            else:
                bounded += pd.notna(row.rate_high)
                assert not 3600 * row.rate_low > truth[link] + 1e-6
                assert not 3600 * row.rate_high < truth[link] - 1e-6
    assert determined > 100
    assert bounded > 20


def test_a_quiet_night_does_not_settle_a_link_that_the_day_leaves_open(calibrate):
    table = calibrate("begin,end,edge,count\n0,3600,Bb,0\n0,3600,Aa,0\n3600,7200,Bb,500\n")
    assert pd.isna(table.rate_per_s["BC"])


def test_each_link_has_the_period_in_which_it_was_counted(calibrate):
    rows = ["7:00,7:15,Aa,90", "7:30,7:45,Aa,180", "7:00,8:00,aB,700", "23:00,0:00,Ba,36"]
    table = calibrate("\n".join(["Begin,End,Edge,Count", *rows]))
    assert (table.rate_per_s["AB"], table.rate_per_s["BA"]) == pytest.approx((0.15, 0.01))


def test_warmup_duration_and_penetration_apply(calibrate):
    text = "begin,end,edge,count\n100,200,Aa,1\n200,300,Aa,20\n300,400,Aa,40\n400,500,Aa,1\n"
    assert calibrate(text, warmup=100, duration=300, penetration=0.5).rate_per_s["AB"] == pytest.approx(0.15)


def test_counts_of_links_name_their_own_rsus(calibrate):
    table = calibrate("rsu;next_rsu;begin;end;count\nB;C;0;600;60\nC;B;0;600;30\n", rsus=None)
    assert table.rate_per_s.to_dict() == pytest.approx({"BC": 0.1, "CB": 0.05})


def test_speeds_give_dwell_and_gap(calibrate):
    rows = [f"0,3600,{road},100,36" for road in ("wA", "Aa", "aB")]
    row = calibrate("\n".join(["begin,end,edge,count,Speed (km/h)", *rows])).loc["AB"]
    assert (row.dwell_s, row.gap_s) == pytest.approx((25, 35), rel=0.02)


def test_edge_data_allows_for_trips_and_for_empty_roads_left_out(calibrate):
    text = """<meandata>
      <interval begin="0" end="00:10:00">
        <edge id=":a_0" sampledSeconds="1" entered="50"/>
        <edge id="Aa" sampledSeconds="1" departed="10" entered="50" left="60" arrived="0"/>
        <edge id="aB" sampledSeconds="1" departed="30" entered="60" left="90" arrived="0"/>
      </interval>
      <interval begin="00:10:00" end="00:20:00"/>
    </meandata>"""
    assert calibrate(text).rate_per_s["AB"] == pytest.approx(60 / 1200)


def test_edge_relations(calibrate):
    text = """<data>
      <interval begin="0" end="600">
        <edgeRelation from="Bb" to="bC" count="60"/><edgeRelation from="Bb" to="bn" count="9"/>
      </interval>
      <interval begin="600" end="1200"><edgeRelation from="Bb" to="bn" count="9"/></interval>
    </data>"""
    assert calibrate(text).rate_per_s["BC"] == pytest.approx(60 / 1200)


@pytest.mark.parametrize(
    ("begin", "end", "times_s"),
    [
        ("07:15", "7:30:30", (26100, 27030)),
        ("12:00 AM", "1:00 pm", (0, 46800)),
        ("23:45", "00:00", (85500, 86400)),
        ("23:45", "24:00", (85500, 86400)),
        ("23:45:00", "1:00:15:00", (85500, 87300)),
        ("2024-02-29T23:00", "2024-03-01 01:00:00", (82800, 90000)),
        ("29.02.2024 23:00", "1.3.2024 01:00", (82800, 90000)),
    ],
)
def test_clock_times(tmp_path, begin, end, times_s):
    (tmp_path / "counts.csv").write_text(f"edge;begin;end;count\nAa;{begin};{end};1\n", encoding="utf-16")
    (count,) = read_counts(tmp_path / "counts.csv")
    assert (count.begin_s, count.end_s) == times_s


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("0,60,aa,,,1", "row 3: the network has no edge 'aa'. Did you mean 'Aa'"),
        ("0,60,aB,,,-1", "row 3: count is -1"),
        ("0,60,Aa,,,2", "row 3: the edge 'Aa' is counted for the same interval in row 2"),
        ("30,90,Aa,,,2", "row 3: the interval overlaps that of row 2"),
        ("8:00,7:00,aB,,,2", "row 3: the interval does not end after it begins"),
        ("0,60,,aB,Aa,2", "row 3: the network lacks the turn 'aB' → 'Aa'"),
        ("0,60,,aB,,2", "row 3: it gives from. Give either"),
        ("01/02/2024 7:00,60,aB,,,2", "row 2: begin is '0', but other times have a date"),
        ("31/02/2024 7:00,60,aB,,,2", "row 3: begin is '31/02/2024 7:00', which is not a time"),
        ("1710313200000,1710314100000,aB,,,2", "row 3: begin is '1710313200000', which is not a time"),
        ("700,715,aB,,,90", "row 3: 90 vehicles in 15 s are more than the edge 'aB' can carry"),
    ],
)
def test_a_bad_row_is_named(calibrate, tmp_path, rows, message):
    with pytest.raises(InputError, match=f"counts, {message}"):
        calibrate(f"begin,end,edge,from,to,count\n0,60,Aa,,,1\n{rows}\n")
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('<data><interval begin="0" end="9"><edge id="Aa" entered="-1"/></interval></data>', "Aa: entered is -1"),
        ('<data><interval begin="0" end="9"><edge id="Aa" speed="3"/></interval></data>', "no attribute entered"),
        ('<data><interval end="9"><edge id="Aa" entered="1"/></interval></data>', "lacks its begin or end"),
        ("<routes/>", "<routes> file holds no counts"),
        ("begin,end,edge,count\n", "no counts below the header"),
        ("begin,end,rsu,next_rsu,count\n0,9,A,b,1", "row 2: there is no RSU 'b'"),
    ],
)
def test_a_bad_file_is_explained(calibrate, text, message):
    with pytest.raises(InputError, match=message):
        calibrate(text)
