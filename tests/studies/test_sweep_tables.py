"""The tables of a sweep, from figures that are made up."""

import itertools
import math
import re
from pathlib import Path
from types import SimpleNamespace

import pytest
from scipy import stats

from sumo_v2x.output import style
from sumo_v2x.studies.sweep.plots import plots
from sumo_v2x.studies.sweep.results import SweepResults
from sumo_v2x.studies.sweep.tables import tables


def figures(on_time=1.0, independent=15, delivered=15, mean_s=6.0, median_s=5.0, **others):
    """A policy's run with 15 bundles, of which 13 had the deadline's time."""
    return {
        "created": 15,
        "delivered": delivered,
        "outcomes": {},
        "independent_bundles": independent,
        "on_time": {"mean": on_time, "bundles": 13},
        "latency_s": {"mean": mean_s},
        "latency_all_s": {"p50": median_s},
        "latency_at_least_s": mean_s,
        **others,
    }


def swept(seeds, axes=None, recorded=False):
    """`seeds` holds each seed's figures of the policies a and b, which are the same at every point."""
    grid = [dict(zip(axes or {}, values, strict=True)) for values in itertools.product(*(axes or {}).values())]
    study = SimpleNamespace(
        axes=axes or {},
        seeds=range(len(seeds)),
        policies=["a", "b"],
        points=[SimpleNamespace(number=n, values=one, digest="", recorded=recorded) for n, one in enumerate(grid)],
        recordings={},
        with_traffic_of=lambda seed, point: point,
    )
    records = {("", seed): {"teleports": 0, "policies": {"a": a, "b": b}} for seed, (a, b) in enumerate(seeds)}
    return study, tables(study, records)


def ends(row, name):
    return pytest.approx((row[f"{name}_low"], row[f"{name}_high"]), abs=1e-5)


def wilson(hits, trials):
    return tuple(stats.binomtest(hits, trials).proportion_ci(method="wilson"))


LOSER = figures(on_time=0.0, independent=5, delivered=7, mean_s=90.0, median_s=None)


def test_a_share_on_time_has_only_the_judged_bundles_as_trials():
    best, worst = swept([(figures(), LOSER)] * 5)[1]["intervals"].rows
    assert ends(best, "on_time") == wilson(65, 65) and round(best["on_time_low"], 3) == 0.944
    assert ends(best, "delivered_share") == wilson(75, 75)
    assert ends(worst, "on_time") == wilson(0, 25)


def test_seeds_that_agree_on_any_share_leave_it_uncertain():
    row = swept([(figures(12 / 13, delivered=14), LOSER)] * 2)[1]["intervals"].rows[0]
    assert ends(row, "on_time") == wilson(24, 26) and ends(row, "delivered_share") == wilson(28, 30)


def test_a_difference_on_which_the_seeds_agree_has_newcombes_interval():
    [gap] = swept([(figures(), LOSER)] * 5)[1]["differences"].rows
    assert ends(gap, "on_time") == (-1, -1 + math.hypot(wilson(0, 25)[1], 1 - wilson(65, 65)[0]))
    [gap] = swept([(figures(), figures())] * 5)[1]["differences"].rows
    assert ends(gap, "on_time") == (-0.05580, 0.05580)


def test_seeds_that_differ_keep_students_interval_and_one_seed_has_none():
    shares = [6 / 13, 7 / 13, 8 / 13]
    [gap] = swept([(figures(), figures(share)) for share in shares])[1]["differences"].rows
    assert ends(gap, "on_time") == tuple(stats.ttest_rel(shares, [1] * 3).confidence_interval())
    [gap] = swept([(figures(), LOSER)])[1]["differences"].rows
    assert (gap["on_time"], gap["on_time_low"]) == (-1, None)


def text_of(seeds, axes=None, details=False, recorded=False):
    study, made = swept(seeds, axes, recorded)
    manifest = {"grid": study.axes, "policies": study.policies, "seeds": study.seeds, "recordings": {}, "caveats": []}
    return str(SweepResults(Path(), manifest | {"complete": True}, study, made, details))


def printed(seeds, axes=None):
    """The cells of each line."""
    return [re.split(r" {2,}", line) for line in text_of(seeds, axes).splitlines() if not line.startswith("─")]


def row_of_b(text):
    """By title, from all the tables that it takes."""
    lines = [re.split(r" {2,}", line) for line in text.splitlines()]
    titles, cells = ([cell for line in lines if line[0] == first for cell in line] for first in ("policy", "b"))
    return dict(zip(titles, cells, strict=True))


def with_latencies(a_s, b_s):
    return [(figures(mean_s=one_s), figures(mean_s=other_s)) for one_s, other_s in zip(a_s, b_s, strict=True)]


@pytest.mark.parametrize(
    ("a_s", "b_s", "behind", "verdict"),
    [
        ([20, 25, 30, 35, 40], [22, 28, 33, 39, 43], "3.0 s", "Best, by more than chance explains: a."),
        ([10, 20, 30, 40, 50], [18, 14, 39, 35, 49], "1.0 s, could be chance", "could be chance: add seeds."),
        ([10], [90], "80.0 s, too few seeds", "could be chance: add seeds."),
        ([10, 20], [10, 20], "the same", "All took equally long."),
    ],
)
def test_the_table_says_who_is_best_and_how_surely(a_s, b_s, behind, verdict):
    text = text_of(with_latencies(a_s, b_s))
    assert row_of_b(text)["Behind the best"] == behind and verdict in text


def test_seeds_that_play_one_recording_prove_no_lead():
    text = text_of(with_latencies([10] * 5, [12] * 5), recorded=True)
    assert row_of_b(text)["Behind the best"] == "2.0 s, too few recordings"
    assert "could be chance: add recordings." in text


def test_an_interval_too_wide_to_mean_anything_reads_as_too_few_seeds():
    row = row_of_b(text_of(with_latencies([500, 510], [150, 390]), details=True))
    assert (row["Latency, s"], row["minus a, s"]) == ("270.0, too few seeds", "mean -235.0, too few seeds")


@pytest.mark.parametrize("details", [False, True])
@pytest.mark.parametrize("axes", [{"interval": [1, 2]}, {f"budget.setting_{n}": ["x" * 90, "y"] for n in range(4)}])
def test_the_table_fits_100_columns(axes, details):
    load = {"offered_gbps": 8.0, "throughput_gbps": 4.0, "saturated": True, "rate_gbps": {"mean": 4.0}}
    text = text_of([(figures(**load), LOSER | load), (figures(mean_s=900.0, **load), LOSER | load)], axes, details)
    assert max(map(len, text.splitlines())) <= 100 and "* 4.00 of 8.00" in text


def test_a_routers_own_figures_get_columns_and_intervals():
    seeds = [(figures(), figures(figures={"cleared": count})) for count in (4, 6, 11)]
    made = swept(seeds)[1]
    assert [cells[-1] for cells in made["results"].cells()] == [None, 4, None, 6, None, 11]
    assert made["intervals"].columns[-3:] == ("figure_cleared", "figure_cleared_low", "figure_cleared_high")
    row = made["intervals"].rows[1]
    assert ends(row, "figure_cleared") == tuple(stats.ttest_1samp([4, 6, 11], 0).confidence_interval())
    assert row_of_b(text_of(seeds, details=True))["figure_cleared"] == "7.00"


@pytest.mark.parametrize(
    ("other", "on_time", "latency"),
    [
        (figures(mean_s=9.0), "0.0 ± 5.6", "mean 3.0 ± 0.0"),
        (figures(delivered=14, mean_s=9.0, median_s=7.0), "0.0 ± 5.6", "† median 2.0 ± 0.0"),
        (LOSER, "-100.0 (-100.0 to -85.6)", "† median –"),
    ],
)
def test_the_details_give_the_difference_on_time_and_name_that_of_latency(other, on_time, latency):
    row = row_of_b(text_of([(figures(), other)] * 5, details=True))
    assert (row["minus a, points"], row["minus a, s"]) == (on_time, latency)


def test_the_table_sorts_numbers_and_keeps_the_order_of_words():
    lines = printed([(figures(), figures())], {"interval": [5, "z", 2, "default", 10, 1.8]})
    assert [line[0] for line in lines[1:13:2]] == ["1.8", "2", "5", "10", "z", "default"]
    assert [line[1] for line in lines[1:13]] == ["a", "b"] * 6


def test_the_plot_says_why_a_median_is_missing(monkeypatch):
    def texts(figure, _):
        return [(plot.get_title(), t.get_position()[0], t.get_text()) for plot in figure.axes for t in plot.texts]

    monkeypatch.setattr(style, "rendered", texts)
    pictures = dict(plots(*swept([(figures(), LOSER)] * 2)))
    assert pictures["policy.png"] == [("Median latency of all, s", 1, "too few arrived")]
