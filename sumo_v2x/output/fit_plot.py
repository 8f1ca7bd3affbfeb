"""The map of imported tracks, with the points that fit no road."""

from pathlib import Path
from textwrap import fill

import numpy as np

from sumo_v2x.output.style import COLOURS, figure, save
from sumo_v2x.traffic.recording.importing.fit import Fit

MARGIN = 0.1  # of the map's size: how far beyond it points are shown


def draw_fit(fit: Fit, path: Path) -> None:
    from matplotlib.collections import LineCollection

    left, bottom, right, top = fit.lanes.box
    margin_m = MARGIN * max(right - left, top - bottom, 500)
    used, unused = fit.used.xy, fit.unused.xy
    unused = unused[fit.lanes.holds(unused[:, 0], unused[:, 1], margin_m)]
    with figure(7, 7) as drawn:
        axes = drawn.subplots()
        roads = LineCollection([line[1:3].T for line in fit.lanes.lines.values()], color="#444444", linewidth=0.4)
        axes.add_collection(roads, autolim=not len(used) + len(unused))
        axes.scatter(used[:, 0], used[:, 1], s=2, color=COLOURS[4], linewidths=0, label="matched")
        axes.scatter(unused[:, 0], unused[:, 1], s=4, color=COLOURS[5], linewidths=0, label="fit no road", zorder=3)
        axes.plot(np.empty(0), color="#444444", linewidth=0.6, label="road")
        axes.set_aspect("equal", adjustable="datalim")
        axes.set(xlabel="x, m", ylabel="y, m")
        axes.grid(visible=False)
        axes.set_title(fill(f"{fit.summary()} {fit.left_out()}", 90), loc="left", fontsize=9)
        drawn.legend(loc="outside lower center", ncols=3, markerscale=3)
        save(drawn, path)
