"""The tables of a sweep, from figures that are made up."""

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


def figures(on_time=1.0, independent=15, delivered=15, mean_s=6.0, median_s=5.0):
    """A policy's run with 15 bundles, of which 13 had the deadline's time."""
    return {
        "created": 15,
        "delivered": delivered,
        "outcomes": {},
        "independent_bundles": independent,
        "on_time": {"mean": on_time, "bundles": 13},
        "latency_s": {"mean": mean_s},
        "latency_all_s": {"p50": median_s},
    }


def swept(seeds, axes=None):
    """`seeds` holds each seed's figures of the policies a and b, which are the same at every point."""
    grid = [{name: value} for name, values in (axes or {}).items() for value in values] or [{}]
    study = SimpleNamespace(
        axes=axes or {},
        seeds=range(len(seeds)),
        policies=["a", "b"],
        points=[SimpleNamespace(number=n, values=values, digest="", recorded=False) for n, values in enumerate(grid)],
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


def printed(seeds, axes=None):
    """The cells of each line."""
    study, made = swept(seeds, axes)
    manifest = {"grid": study.axes, "policies": study.policies, "seeds": study.seeds, "recordings": {}, "caveats": []}
    text = str(SweepResults(Path(), manifest | {"complete": True}, made))
    return [re.split(r" {2,}", line) for line in text.splitlines() if not line.startswith("─")]


@pytest.mark.parametrize(
    ("other", "on_time", "latency"),
    [
        (figures(mean_s=9.0), "0.0 ± 5.6", "mean 3.0 ± 0.0"),
        (figures(delivered=14, mean_s=9.0, median_s=7.0), "0.0 ± 5.6", "† median 2.0 ± 0.0"),
        (LOSER, "-100.0 (-100.0 to -85.6)", "† median –"),
    ],
)
def test_the_table_gives_the_difference_on_time_and_names_that_of_latency(other, on_time, latency):
    titles, _, cells, *_ = printed([(figures(), other)] * 5)
    row = dict(zip(titles, cells, strict=True))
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
