"""The page of a placement: the sites on the map, and the figures against their number."""

from collections.abc import Mapping
from pathlib import PurePath

import numpy as np

from sumo_v2x.base.files.write import write_atomic
from sumo_v2x.base.version import __version__
from sumo_v2x.network.roads import RoadNet
from sumo_v2x.output.folder import REPORT
from sumo_v2x.output.report.charts import Axis, Chart, Series, dots, line
from sumo_v2x.output.report.maps import BaseMap
from sumo_v2x.output.report.page import templates
from sumo_v2x.output.report.words import Names
from sumo_v2x.output.tables import RsuRecord
from sumo_v2x.studies.placement.results import BASELINES, Placement, Score, rsus_table

COLOURS = {"chosen": "#0072b2", "auto:N": "#e69f00", "greedy coverage": "#009e73"}


def write_report(placement: Placement, net: RoadNet) -> None:
    fixed, added = placement.fixed, placement.answer.added
    scores = {
        label: {len(stage.added): stage.baselines[name] for stage in placement.stages if name in stage.baselines}
        for name, label in BASELINES.items()
    }
    scores["chosen"] = {len(stage.added): stage.held_out for stage in placement.stages}
    base = BaseMap([RsuRecord(*row) for row in rsus_table([*fixed, *added])[1]], [shape for shape, _ in net.streets()])
    names = Names([rsu.name for rsu in fixed])
    page = templates().get_template("placement.html")
    text = page.render(
        placement=placement,
        settings=placement.settings.stored(),
        scenario="/".join(PurePath(placement.settings.scenario).parts[-2:]),
        base=base,
        names=names,
        labels=base.labels(names, [rsu.name for rsu in fixed], [], only_first=True),
        charts=[_chart("On time, %", scores, "on_time", 100), _chart("Mean latency, s", scores, "latency_s", 1)],
        colours=COLOURS,
        version=__version__,
    )
    write_atomic(placement.folder / REPORT, text)


def _chart(title: str, scores: Mapping[str, Mapping[int, Score]], figure: str, scale: float) -> Chart:
    values = {label: [scale * getattr(score, figure) for score in own.values()] for label, own in scores.items() if own}
    most = max(1, *scores["chosen"])
    x = Axis.linear("RSUs added", 0, most, min(most, 10))
    y = Axis.linear(title, 0, max(scale, *(max(own) for own in values.values())))
    series = []
    for label, own in values.items():
        xs, ys = np.array(list(scores[label]), float), np.array(own)
        series.append(Series(label, COLOURS[label], line(x, y, xs, ys), "line"))
        series.append(Series(label, COLOURS[label], dots(x, y, xs, ys), "mean"))
    return Chart(title, x, y, series)
