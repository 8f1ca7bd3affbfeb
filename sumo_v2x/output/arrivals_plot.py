"""arrivals.png: each link's arrivals beside those of a Poisson stream."""

import contextlib
import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from sumo_v2x.calibration.diagnostics import Diagnosis
from sumo_v2x.calibration.rates import RateBin
from sumo_v2x.model.parameters import Floats
from sumo_v2x.network.cells import Link
from sumo_v2x.output import style
from sumo_v2x.output.text import shortened

MAX_PANELS, MAX_COLUMNS = 30, 6
MAX_POINTS = 300
PANEL_IN = (1.9, 1.45)
LONGEST_HEADWAY, LOWEST_SHARE = 6.0, 0.004
_VERDICTS = {
    "yes": (style.COLOURS[0], "looks Poisson"),
    "no": (style.COLOURS[5], "not Poisson"),
    "unknown": ("#999999", "not tested"),
}


def draw_headways(arrivals_s: Mapping[Link, Floats], diagnoses: Sequence[Diagnosis], path: Path) -> None:
    """The share of headways longer than each length: on a log scale, the exponential is a straight line."""
    verdicts = {(row.rsu, row.next_rsu): row.poisson for row in diagnoses}
    vehicles = {link: float(len(times_s)) for link, times_s in arrivals_s.items() if len(set(times_s[:50])) > 2}
    shown = _busiest(vehicles, MAX_PANELS if len(vehicles) <= MAX_PANELS else MAX_PANELS - 1)
    panels = [(_title(link, vehicles[link]), [link]) for link in shown]
    if len(shown) < len(vehicles):
        panels.insert(0, (f"All {len(vehicles)} links\nthen the {len(shown)} busiest", list(vehicles)))
    x_label, y_label = "Headway over the link's mean headway", "Share of headways that are longer"
    with _panels(len(panels), path, x_label, y_label, "exponential") as grid:
        for axes, (title, links) in zip(grid, panels, strict=True):
            for link in links:
                headways_s = np.sort(np.diff(arrivals_s[link]))
                ranks = np.unique(np.geomspace(1, len(headways_s), MAX_POINTS).round().astype(int))[::-1]
                axes.plot(
                    [0.0, *headways_s[-ranks] / headways_s.mean()],
                    [1.0, *ranks / len(headways_s)],
                    drawstyle="steps-pre",
                    color=_VERDICTS[verdicts[link]][0],
                    linewidth=1.3 if len(links) == 1 else 0.4,
                    alpha=1.0 if len(links) == 1 else 0.4,
                )
            axes.plot([0, LONGEST_HEADWAY], [1, math.exp(-LONGEST_HEADWAY)], "k--", linewidth=0.8)
            axes.set(yscale="log", xlim=(0, LONGEST_HEADWAY), ylim=(LOWEST_SHARE, 1.1))
            axes.set_yticks([0.01, 0.1, 1], ["1 %", "10 %", "100 %"])
            axes.minorticks_off()
            axes.set_title(title, fontsize=8)


def draw_counts(bins: Sequence[RateBin], diagnoses: Sequence[Diagnosis], path: Path) -> None:
    """Counts hold no headways, so this shows each interval's rate in the range that a steady stream would keep to."""
    from scipy.stats import poisson

    verdicts = {(row.rsu, row.next_rsu): row.poisson for row in diagnoses}
    series = defaultdict(list)
    for row in bins:
        series[row.rsu, row.next_rsu].append((row.begin_s, row.end_s, row.count))
    vehicles = {link: sum(count for *_, count in rows) for link, rows in series.items()}
    shown = _busiest(vehicles, MAX_PANELS)
    of_all = f" (the {len(shown)} busiest of {len(series)} links)" if len(shown) < len(series) else ""
    with _panels(len(shown), path, f"Time, h{of_all}", "λ in each interval, 1/s", "95 % range if Poisson") as grid:
        for axes, link in zip(grid, shown, strict=True):
            begins_s, ends_s, counts = np.array(series[link]).T
            durations_s, hours = ends_s - begins_s, (begins_s / 3600, ends_s / 3600)
            expected = np.maximum(durations_s * counts.sum() / durations_s.sum(), 1e-9)
            for bound in poisson.interval(0.95, expected):
                axes.hlines(bound / durations_s, *hours, "k", "--", linewidth=0.8)
            axes.hlines(counts / durations_s, *hours, _VERDICTS[verdicts[link]][0], linewidth=2)
            axes.update_datalim([(hours[0][0], 0.0)])
            axes.set_title(_title(link, vehicles[link]), fontsize=8)


def _busiest(vehicles: Mapping[Link, float], count: int) -> list[Link]:
    return sorted(sorted(vehicles, key=lambda link: -vehicles[link])[:count])


def _title(link: Link, vehicles: float) -> str:
    rsu, next_rsu = (shortened(name, 13) for name in link)
    return f"{rsu} → {next_rsu}\n{vehicles:.0f} vehicles"


@contextlib.contextmanager
def _panels(count: int, path: Path, x_label: str, y_label: str, reference: str) -> Iterator[list[Axes]]:
    """That many panels to draw on. At the end of the block they get their labels and legend, and are saved."""
    columns = max(1, min(count, MAX_COLUMNS, math.ceil(math.sqrt(1.5 * count))))
    rows = max(1, math.ceil(count / columns))
    with style.figure(max(6.5, columns * PANEL_IN[0] + 0.6), max(3.2, rows * PANEL_IN[1] + 0.7)) as figure:
        grid: list[Axes] = list(figure.subplots(rows, columns, sharex=True, sharey=True, squeeze=False).flat)
        for spare in grid[count:]:
            spare.remove()
        for lowest in grid[max(0, count - columns) : count]:
            lowest.tick_params(labelbottom=True)
        yield grid[:count]
        if count:
            figure.supxlabel(x_label, fontsize=9)
            figure.supylabel(y_label, fontsize=9)
            keys = [Line2D([], [], color=colour, label=label) for colour, label in _VERDICTS.values()]
            keys.append(Line2D([], [], color="k", linestyle="--", linewidth=0.8, label=reference))
            figure.legend(handles=keys, loc="outside upper center", ncols=len(keys))
        else:
            figure.text(0.5, 0.5, "No link has arrivals to show. diagnostics.csv says why.", ha="center")
        style.save(figure, path)
