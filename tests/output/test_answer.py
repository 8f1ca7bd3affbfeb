"""What a run shows at a glance: the closing table, the map's paths and coverage, and a notebook's view."""

import json
import math
import re

import pytest

import sumo_v2x
from sumo_v2x.output.answer import radio_text
from sumo_v2x.output.report.page import render
from tests.output.test_report import NOISE_S, Page, calibration, made_up


@pytest.fixture(scope="module")
def in_range(tmp_path_factory):
    """Three policies under 802.11p, one of which goes by hops."""
    given = {"radio": "80211p", "rsus": "A2,B1,C0", "penetration": 0.3, "duration": 330, "warmup": 60, "interval": 30}
    return sumo_v2x.run(out=tmp_path_factory.mktemp("run"), policy="spr,spray-and-wait,first-contact", **given)


@pytest.mark.slow
def test_three_policies_under_80211p_take_at_most_24_lines(in_range):
    lines = str(in_range).splitlines()
    assert lines[0] == "paper: 802.11p, fading m = 3, sight guessed from streets; A2 → C0; 1 MB every 30 s; seed 1"
    assert len(lines) <= 24 and "Gbit/s" not in str(in_range)
    details = str(sumo_v2x.load(in_range.folder, details=True))
    assert "Rate with cellular, Gbit/s" in details and "Goodput" in details


@pytest.mark.slow
def test_trails_follow_the_transfers_and_are_stored(in_range):
    stored = json.loads((in_range.folder / "map.json").read_bytes())
    rsus = {rsu.rsu: (rsu.x, rsu.y) for rsu in in_range.records["rsus"]}
    transfers = in_range.transfers.query("policy == 'spray-and-wait'").groupby("bundle").size()
    trails = stored["trails"]["spray-and-wait"]
    assert sorted(len(trail) / 2 for trail in trails) == sorted(transfers) != []
    for trail in trails:
        assert math.dist(trail[0], rsus["A2"]) < 1 and math.dist(trail[-1], rsus["C0"]) < 1
    html = render(sumo_v2x.load(in_range.folder))
    assert html == (in_range.folder / "report.html").read_text("utf-8")
    assert f"spray-and-wait {len(trails)} of {len(trails)} delivered" in Page(html).text["routes"]


@pytest.mark.slow
def test_coverage_reaches_along_streets_and_not_into_blocks(in_range):
    coverage = json.loads((in_range.folder / "map.json").read_bytes())["coverage"]
    x, y = next((rsu.x, rsu.y) for rsu in in_range.records["rsus"] if rsu.rsu == "B1")
    outline = coverage["outlines"]["B1"]
    east_m, north_east_m = (math.dist((x, y), outline[place]) for place in (0, len(outline) // 8))
    assert north_east_m == pytest.approx(coverage["out_of_sight_m"], abs=2) and east_m > max(250, north_east_m + 20)


@pytest.mark.slow
def test_paths_are_drawn_where_there_are_no_rsus(tmp_path):
    ends = {"rsus": "none", "source": "vehicle:any", "destination": "vehicle:any", "range": 100}
    sumo_v2x.run("paper", out=tmp_path, policy="epidemic", duration=100, warmup=40, interval=10, **ends)
    html = (tmp_path / "report.html").read_text("utf-8")
    assert "Sample paths" in Page(html).text["answer"] and '<path id="streets"' in html
    assert "RSU" not in Page(html).text["answer"]


def test_the_papers_rows_are_shown_under_its_radio_only():
    rows = ["Transit", "predicted, calibrated", "predicted, paper", "Rate, Gbit/s", "courier", "candidate", "by RSU"]
    papers, other = (str(made_up({"a": NOISE_S}, settings={"radio": radio})) for radio in (None, "80211p"))
    assert all(row in papers and row not in other for row in rows)


def test_only_remarks_that_bear_on_the_rows_are_shown_without_details():
    remarks = [{"kind": kind, "policies": [], "text": f"On {kind}."} for kind in ("seed", "height", "no_effect")]
    results = made_up({"a": NOISE_S}, remarks=remarks)
    assert str(results).endswith("On height.\nOn no_effect.\n--details shows more rows and 1 more remark.")
    results.details = True
    assert str(results).endswith("On seed.\nOn height.\nOn no_effect.")


@pytest.mark.parametrize(
    ("settings", "sight", "said"),
    [
        ({}, None, "cells at 5.00 Mbit/s"),
        ({"link": "geometric"}, ("buildings", 1200), "cells with rates by distance, sight among 1,200 buildings"),
        ({"link": "range", "rsu_range": [300]}, None, "disc of 125 m at 5.00 Mbit/s, RSUs 300 m"),
        ({"link": "range", "range": [90], "interference": True}, None, "disc of 90 m at 5.00 Mbit/s, interference"),
        (
            {"link": "range", "radio": "80211p", "range": [320, 170], "interference": True},
            ("streets", 0),
            "802.11p as a disc of 320/170 m at 5.00 Mbit/s, sight guessed from streets",
        ),
        (
            {"link": "range", "radio": "80211p", "fading": "none"},
            ("none", 0),
            "802.11p, no fading, no interference, open ground",
        ),
    ],
)
def test_the_radio_is_named_as_it_ran(settings, sight, said):
    facts = {"link_rates_gbps": {"v2v": 0.005}, "sight": sight and {"kind": sight[0], "buildings": sight[1]}}
    assert radio_text(made_up({}, settings=settings, **facts).summary) == said


def test_a_notebook_gets_a_table_in_which_names_stay_text():
    html = made_up({"<b>": NOISE_S, "b": NOISE_S + 9})._repr_html_()
    page = Page(html)
    assert page.rows[None][:2] == [["", "<b>", "b"], ["Delivered", "200 of 200", "200 of 200"]]
    assert "<b>" not in html and re.search("<b> is best", page.text[None])


def test_results_have_a_plot_that_a_notebook_can_show():
    figure = made_up({"_a": [20, 30, 40, None], "none": [None] * 4}).plot()
    some, none = figure.axes[0].lines
    assert (list(some.get_xdata()[:4]), list(some.get_ydata())) == ([0, 20, 30, 40], pytest.approx([0, 25, 50, 75, 75]))
    assert not any(none.get_ydata()) and [text.get_text() for text in figure.legends[0].texts] == ["_a", "none"]
    assert figure._repr_png_().startswith(b"\x89PNG")
    bars = calibration({("A", "B"): 0.2, ("B", "C"): 0.1}, ["yes", "no"]).plot().axes[0].patches
    assert [bar.get_width() for bar in bars] == [0.1, 0.2]
