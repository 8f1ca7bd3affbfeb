"""The plot of a run or a calibration, for a notebook."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from sumo_v2x.calibration.rates import RateRecord
from sumo_v2x.output import style
from sumo_v2x.output.metrics import Metrics, arrival_curve
from sumo_v2x.output.records import BundleRecord
from sumo_v2x.output.text import shortened

if TYPE_CHECKING:
    from matplotlib.figure import Figure

MAX_LINKS = 30


def delivered_over_time(summary: Metrics, bundles: Sequence[BundleRecord]) -> "Figure":
    curves = {
        name: arrival_curve([bundle for bundle in bundles if bundle.policy == name], summary["end_s"])
        for name in summary["policies"]
    }
    slowest_s = max((times_s[-1] for times_s, _ in curves.values() if len(times_s)), default=1.0)
    with style.figure(6.5, 3.4) as figure:
        plot, lines = figure.subplots(), []
        for times_s, shares in curves.values():
            percents = [0, *100 * shares]
            lines += plot.step([0, *times_s, 1.05 * slowest_s], [*percents, percents[-1]], where="post")
        if deadline_s := summary["settings"].get("deadline"):
            plot.axvline(deadline_s, color="#777777", linestyle=":")
        plot.set(
            xlabel="Time since a bundle was made, s", ylabel="Delivered, % of bundles watched that long", ylim=(-2, 102)
        )
        figure.legend(lines, list(curves), loc="outside right upper")
        return figure


def busiest_links(rates: Sequence[RateRecord]) -> "Figure":
    links = sorted((link for link in rates if link.rate_per_s), key=lambda link: link.rate_per_s or 0)[-MAX_LINKS:]
    with style.figure(6.5, 1.2 + 0.18 * len(links)) as figure:
        plot = figure.subplots()
        plot.barh(range(len(links)), [link.rate_per_s or 0 for link in links])
        plot.set_yticks(
            range(len(links)), [f"{shortened(one.rsu, 16)} → {shortened(one.next_rsu, 16)}" for one in links]
        )
        plot.set(xlabel="λ on the busiest links, vehicles a second")
        return figure
