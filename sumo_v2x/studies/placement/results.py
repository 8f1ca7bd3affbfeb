"""What `place` found, and what it writes: the tables, and a page with the sites on the map and their figures."""

import json
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path, PurePath
from typing import TYPE_CHECKING, Any

import numpy as np

from sumo_v2x.base.files.write import csv_text, write_atomic
from sumo_v2x.base.version import __version__
from sumo_v2x.engine.declarations import Group, in_groups
from sumo_v2x.engine.radio import Beacons, Disc
from sumo_v2x.engine.settings import Settings
from sumo_v2x.model.intervals import batch_count, mean_interval
from sumo_v2x.model.parameters import Floats
from sumo_v2x.network.cells import Rsu
from sumo_v2x.network.roads import RoadNet
from sumo_v2x.output import style
from sumo_v2x.output.answer import TOO_SHORT
from sumo_v2x.output.folder import REPORT
from sumo_v2x.output.measures import CAPPED_LATENCY, ON_TIME
from sumo_v2x.output.report.charts import Axis, Chart, Series, dots, line
from sumo_v2x.output.report.maps import BaseMap
from sumo_v2x.output.report.page import templates
from sumo_v2x.output.report.words import Names
from sumo_v2x.output.sheet import Sheet, Shown, TextTable
from sumo_v2x.output.tables import rsu_records, to_csv, to_frame
from sumo_v2x.output.text import counted

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure

RSUS_FILE, CURVE_FILE, SUMMARY_FILE = "rsus.csv", "curve.csv", "placement.json"
BASELINES = {"auto": "auto:N", "coverage": "greedy coverage"}
CAPPED = "Every latency is capped: a bundle that is late or lost counts at the deadline."
SEEN = "Seen is the share on time on the traffic that chose the RSUs. A target must be met there too."
# The conditions that `Placement.conditions` words itself, and the settings that the question and the traffic cover.
_WORDED = {"policy", "radio", "link", "range", "cell_radius", "backhaul"}
_WORDED |= {"size", "interval", "penetration", "buffer", "ttl"}
_ASKED = {"rsus", "source", "destination", "flows", "deadline", "warmup"}

COLOURS = {"chosen": "#0072b2", "auto:N": "#e69f00", "greedy coverage": "#009e73"}


@dataclass(frozen=True)
class Score:
    """How one set of RSUs did on one stretch of traffic."""

    latencies_s: Floats  # of the bundles that had a deadline's time, in order; infinite if not delivered
    deadline_s: float
    period_s: float  # over which they were made
    on_time_ci95: list[float] | None = None  # as `run` gives it, for held-out traffic

    @property
    def counted_s(self) -> Floats:
        """A bundle that is late, or never arrives, counts at the deadline."""
        return np.minimum(self.latencies_s, self.deadline_s)

    @property
    def on_time(self) -> float:
        return float(np.mean(self.latencies_s <= self.deadline_s))

    @property
    def latency_s(self) -> float:
        return float(self.counted_s.mean())

    @property
    def rank(self) -> tuple[float, float]:
        """Lower is better: the share on time decides, and then the latency."""
        return -self.on_time, self.latency_s

    def figures(self) -> dict[str, dict[str, Any]]:
        """Each figure's mean and 95 % interval."""
        batches = batch_count(self.period_s, self.latency_s)
        return {
            "on_time": {"mean": self.on_time, "ci95": self.on_time_ci95},
            "latency_s": {"mean": self.latency_s, "ci95": mean_interval(self.counted_s, batches, 0, self.deadline_s)},
        }

    def against(self, other: "Score", name: str) -> list[str]:
        """A sentence on the difference in latency, bundle by bundle, if there is one to speak of."""
        saved_s = other.counted_s - self.counted_s
        if abs(saved_s.mean()) <= 0.005 * other.latency_s:
            return []
        interval = mean_interval(saved_s, batch_count(self.period_s, self.latency_s))
        doubt = "" if interval and interval[0] * interval[1] > 0 else ", which may be chance"
        change = 100 * float(saved_s.mean()) / other.latency_s
        return [f"Capped latency is {abs(change):.0f} % {'lower' if change > 0 else 'higher'} than with {name}{doubt}."]


@dataclass
class Stage:
    """The best set of one size."""

    added: list[Rsu]
    chosen_by: Score  # on the traffic that the search saw, which flatters it
    held_out: Score
    baselines: dict[str, Score] = field(default_factory=dict)  # as many RSUs, on the held-out traffic


@dataclass
class Placement(Shown):
    """The RSUs that `place` chose, and how they did on traffic that it did not choose by. Print it for a table."""

    folder: Path
    settings: Settings
    target: float | None
    fixed: list[Rsu]
    traffic: str  # a sentence on what was chosen by and what was held out
    caveats: list[str]
    stages: list[Stage] = field(default_factory=list)
    complete: bool = False

    _wraps = True

    @property
    def answer(self) -> Stage:
        """The largest set. If that misses the target, the smallest that did as well as the best."""
        if self.target is None or self.target_met:
            return self.stages[-1]
        return self._fewest_like(min(self.stages, key=lambda stage: stage.chosen_by.rank))

    def _fewest_like(self, best: Stage) -> Stage:
        return next(stage for stage in self.stages if _as_good(stage.held_out, best.held_out))

    @property
    def target_met(self) -> bool | None:
        """On both the traffic that was chosen by and the held-out. None without a target."""
        if self.target is None:
            return None
        return min(self.stages[-1].chosen_by.on_time, self.stages[-1].held_out.on_time) >= self.target - 1e-9

    @property
    def rsus(self) -> "pd.DataFrame":
        """rsus.csv: the fixed RSUs, and then the added ones."""
        return to_frame("rsus", rsu_records([*self.fixed, *self.answer.added]))

    @property
    def curve(self) -> "pd.DataFrame":
        """curve.csv: the figures for each number of added RSUs."""
        import pandas as pd

        return pd.DataFrame(self._curve_rows()).apply(pd.to_numeric)

    def _curve_rows(self) -> list[dict[str, Any]]:
        rows = []
        for stage in self.stages:
            row: dict[str, Any] = {"count": len(stage.added)}
            others = {f"{name}_": stage.baselines.get(name) for name in BASELINES}
            for prefix, score in {"": stage.held_out, **others, "chosen_by_": stage.chosen_by}.items():
                row |= {f"{prefix}on_time": score and score.on_time, f"{prefix}latency_s": score and score.latency_s}
            rows.append(row)
        return rows

    def findings(self) -> list[str]:
        count, score = len(self.answer.added), self.answer.held_out
        latency = f", and the mean latency, capped at that deadline, is {score.latency_s:.1f} s"
        said = [
            f"With {counted(count, 'RSU')} added, {100 * score.on_time:.1f} % of bundles arrive within "
            f"{score.deadline_s:g} s{latency if score.on_time else ''}."
        ]
        if self.target is not None:
            said += self._verdict(self.target)
        elif score.on_time and (fewest := len(self._fewest_like(self.answer).added)) < count:
            said.append(f"Fewer may do: {fewest} added did as well as {count}, to within 1 %, or better.")
        if self.target_met is False or not score.on_time:
            hints = ["a longer --deadline"]
            hints += ["--policy opportunistic"] * (self.settings.policy[0] != "opportunistic")
            hints += ["--backhaul all"] * (self.settings.backhaul != "all")
            said.append(f"Try {', or '.join(hints)}.")
        for name, other in self.answer.baselines.items():
            said += score.against(other, BASELINES[name].replace("N", str(count)))
        return said

    def _verdict(self, target: float) -> list[str]:
        score, goal = self.answer.held_out, f"The target of {100 * target:g} %"
        said = [f"{goal} is met."]
        if not self.target_met:
            said = [f"{goal} is not met with up to {counted(len(self.stages[-1].added), 'RSU')} added."]
        low, high = score.on_time_ci95 or (0, 1)
        if low < target <= high:
            interval = f"the 95 % interval, {100 * low:.1f} to {100 * high:.1f} %,"
            said.append(f"That may be chance: {interval} includes the target. Longer traffic narrows it.")
        for stage in self.stages:
            if stage.held_out.on_time >= target - 1e-9 > stage.chosen_by.on_time:  # the table seems to meet it there
                fewer = "" if stage is self.answer else f" with {len(stage.added)} added"
                share = stage.chosen_by.on_time
                said.append(f"On the traffic that chose the RSUs, only {100 * share:.1f} % were on time{fewer}.")
                break
        return said

    def conditions(self) -> list[str]:
        """What the answer holds for, besides its ends."""
        settings, stored = self.settings, self.settings.stored()
        flows = settings.flows or [settings]
        sizes = _either(flow.size or settings.size for flow in flows)
        intervals = _either(flow.interval or settings.interval for flow in flows)
        reach, link = settings.resolved_radio().reach, f"link {settings.link}"
        if isinstance(reach, Beacons):
            link = "reach by its link budget"
        elif isinstance(reach, Disc):
            link = f"range {','.join(f'{range_m:g}' for range_m in dict.fromkeys(reach.by_rsus_m[0]))} m"
        usual = Settings(radio=settings.radio).stored()
        others = in_groups(Group.DEPLOYMENT, Group.BUNDLES, Group.ROUTING, Group.RADIO)
        unusual = [name for name in others if name not in _WORDED | _ASKED and stored[name] != usual[name]]
        return [
            f"policy {stored['policy'][0]}",
            f"radio {settings.radio}, {link}" if settings.radio else link,
            f"cells of {settings.cell_radius:g} m",
            f"backhaul {settings.backhaul if settings.backhaul in ('none', 'all') else 'as given'}",
            f"bundles of {sizes} MB every {intervals} s",
            f"penetration {settings.penetration:g}",
            f"buffers of {settings.buffer:g} MB" if settings.buffer else "unlimited buffers",
            f"ttl {settings.ttl:g} s" if settings.ttl else "no ttl",
            *(f"{name.replace('_', ' ')} {_value_text(stored[name])}" for name in unusual),
        ]

    def table(self, details: bool = True) -> list[list[str]]:
        titles = [f"{measure.name} {measure.unit}" for measure in (ON_TIME, CAPPED_LATENCY)]
        rows = [["Added", *titles, *(["auto:N %", "auto:N s", "Coverage %", "Coverage s"] if details else [])]]
        for stage in self.stages:
            figures = stage.held_out.figures()
            row = [
                str(len(stage.added)),
                ON_TIME.if_telling(figures["on_time"], TOO_SHORT),
                CAPPED_LATENCY.if_telling(figures["latency_s"], TOO_SHORT),
            ]
            for other in map(stage.baselines.get, BASELINES if details else ()):
                row += [ON_TIME.number(other.on_time), CAPPED_LATENCY.number(other.latency_s)] if other else ["", ""]
            rows.append(row)
        if self.target is not None:
            seen = ["Seen %", *(ON_TIME.number(stage.chosen_by.on_time) for stage in self.stages)]
            rows = [[*row, cell] for row, cell in zip(rows, seen, strict=True)]
        return rows

    def _sheet(self) -> Sheet:
        details = self.settings.details
        table = TextTable(list(zip(*self.table(details), strict=True)), labels=0)
        added = f"Added: {', '.join(rsu.name for rsu in self.answer.added) or 'none'}"
        ends = "the given flows" if self.settings.flows else f"{self.settings.source} to {self.settings.destination}"
        notes = [f"This holds for {ends}, with {', '.join(self.conditions())}.", self.traffic, CAPPED]
        notes += [SEEN] if self.target is not None else []
        more = [] if details else ["--details adds the figures of two simpler ways to choose RSUs."]
        return [table, "", *self.findings(), added, "", *notes, *self.caveats, *more]

    def plot(self) -> "Figure":
        """A matplotlib figure of the share on time and the capped latency, by the number of RSUs added."""
        with style.figure(7.5, 3.2) as figure:
            shares, latencies = figure.subplots(1, 2, sharex=True)
            for label, scores in _scores(self).items():
                look: dict[str, Any] = {"color": COLOURS[label], "marker": "o", "markersize": 4}
                shares.plot(list(scores), [100 * score.on_time for score in scores.values()], label=label, **look)
                latencies.plot(list(scores), [score.latency_s for score in scores.values()], **look)
            shares.set(xlabel="RSUs added", ylabel=ON_TIME.title, ylim=(-2, 102))
            latencies.set(xlabel="RSUs added", ylabel=CAPPED_LATENCY.title)
            shares.locator_params(axis="x", integer=True)
            figure.legend(loc="outside upper center", ncols=len(COLOURS))
            return figure

    def save(self) -> None:
        rows = self._curve_rows()
        summary = {
            "version": __version__,
            "complete": self.complete,
            "target": self.target,
            "target_met": self.target_met,
            "count": len(self.answer.added),
            "traffic": self.traffic,
            "findings": self.findings(),
            "caveats": self.caveats,
            "stages": [{"added": [rsu.name for rsu in each.added], **each.held_out.figures()} for each in self.stages],
            "settings": self.settings.stored(),
        }
        write_atomic(self.folder / RSUS_FILE, to_csv("rsus", rsu_records([*self.fixed, *self.answer.added])))
        write_atomic(self.folder / CURVE_FILE, csv_text(list(rows[0]), [list(row.values()) for row in rows]))
        write_atomic(self.folder / SUMMARY_FILE, json.dumps(summary, indent=2, ensure_ascii=False) + "\n")


def _either(values: Iterable[float]) -> str:
    return " or ".join(f"{value:g}" for value in sorted(set(values)))


def _value_text(value: object) -> str:
    if isinstance(value, bool):
        return "on" if value else "off"
    if isinstance(value, dict):
        return " ".join(f"{name}={_value_text(entry)}" for name, entry in value.items())
    if isinstance(value, list):
        return ",".join(map(_value_text, value))
    return f"{value:g}" if isinstance(value, float) else str(value)


def _as_good(score: Score, other: Score) -> bool:
    return score.on_time >= 0.99 * other.on_time and score.latency_s <= 1.01 * other.latency_s


def _scores(placement: Placement) -> dict[str, dict[int, Score]]:
    """For each way to choose, by the number of RSUs added."""
    scores = {
        label: {len(stage.added): stage.baselines[name] for stage in placement.stages if name in stage.baselines}
        for name, label in BASELINES.items()
    }
    return scores | {"chosen": {len(stage.added): stage.held_out for stage in placement.stages}}


def write_report(placement: Placement, net: RoadNet) -> None:
    fixed, added, scores = placement.fixed, placement.answer.added, _scores(placement)
    base = BaseMap(rsu_records([*fixed, *added]), [shape for shape, _ in net.streets()])
    names = Names([rsu.name for rsu in fixed])
    page = templates().get_template("placement.html")
    text = page.render(
        placement=placement,
        settings=placement.settings.stored(),
        scenario="/".join(PurePath(placement.settings.scenario).parts[-2:]),
        base=base,
        names=names,
        labels=base.labels(names, [rsu.name for rsu in fixed], [], only_first=True),
        charts=[
            _chart(ON_TIME.title, scores, "on_time", ON_TIME.scale),
            _chart(CAPPED_LATENCY.titled("Mean capped latency"), scores, "latency_s", 1),
        ],
        colours=COLOURS,
        capped=CAPPED,
        seen=SEEN,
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
