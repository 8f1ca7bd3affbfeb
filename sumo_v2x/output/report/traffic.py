"""Each link's λ, over the whole period and over time."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from sumo_v2x.calibration.census import RateRecord
from sumo_v2x.calibration.diagnostics import Diagnosis
from sumo_v2x.output.report.charts import Axis, Chart, Series, rate_scale, shade, steps
from sumo_v2x.output.report.columns import column
from sumo_v2x.output.style import COLOURS

MAX_ROWS = 30
MAX_COLUMNS = 48
Ends = tuple[str, str]


@dataclass(frozen=True, slots=True)
class LinkRow:
    """NaN stands for what is not known."""

    ends: Ends
    count: float
    rate_per_s: float
    rate_low: float
    rate_high: float
    dwell_s: float
    gap_s: float
    poisson: str | None
    dispersion: float
    headway_cv: float
    note: str | None

    @property
    def determined(self) -> bool:
        return not math.isnan(self.rate_per_s)


@dataclass(frozen=True, slots=True)
class HeatMap:
    time: Axis
    scale: Axis
    columns: list[tuple[float, float]]  # left edge and width in per cent, overlapping so that no seam shows
    rows: list[tuple[Ends, list[str | None]]]  # a colour for each column
    links: int  # of which `rows` has the busiest


class Traffic:
    def __init__(self, records: Mapping[str, Sequence[Any]]) -> None:
        self.links = _link_rows(records.get("rates", ()), records.get("diagnostics", ()))
        self.determined = [link for link in self.links if link.determined]
        self.used = [link for link in self.determined if link.rate_per_s > 0]
        self._row = {link.ends: row for row, link in enumerate(self.links)}
        bins = [one for one in records.get("rates_over_time", ()) if (one.rsu, one.next_rsu) in self._row]
        # Counts may come in other intervals for each link, so time is cut wherever any interval begins or ends.
        edges_s, slots = np.unique([*column(bins, "begin_s"), *column(bins, "end_s")], return_inverse=True)
        self._begins_s, self._ends_s = edges_s[:-1], edges_s[1:]
        self._rates_per_s = np.full((len(self.links), len(self._ends_s)), np.nan)
        for one, rate, first, after in zip(bins, column(bins, "rate_per_s"), *np.split(slots, 2), strict=True):
            self._rates_per_s[self._row[one.rsu, one.next_rsu], first:after] = rate
        self.varies = len(self._ends_s) > 1 and bool(self.used) and bool((self._rates_per_s > 0).any())

    def quiet_from_s(self) -> float | None:
        """The time from which no vehicle was counted on any link, if that is before the end."""
        busy = np.flatnonzero((self._rates_per_s > 0).any(axis=0))
        return float(self._ends_s[busy[-1]]) if len(busy) and busy[-1] < len(self._ends_s) - 1 else None

    def reachable(self, source: str) -> set[str]:
        """The RSUs to which a chain of links with traffic leads."""
        reached = {source}
        while more := {link.ends[1] for link in self.used if link.ends[0] in reached} - reached:
            reached |= more
        return reached

    def mean_chart(self) -> Chart:
        known = (~np.isnan(self._rates_per_s)).sum(axis=0)
        means = np.nansum(self._rates_per_s, axis=0)[known > 0] / known[known > 0]
        x, y = self._time_axis(), Axis.linear("Mean λ of the links, vehicles a second", 0, means.max(), 4)
        path = steps(x, y, [*self._begins_s[known > 0], self._ends_s[-1]], [*means, means[-1]])
        return Chart("Mean λ over time", x, y, [Series("Mean λ", COLOURS[0], path, "line")])

    def heat_map(self) -> HeatMap:
        rows = sorted(self._row[link.ends] for link in self.used[:MAX_ROWS])
        groups = np.array_split(np.arange(len(self._begins_s)), min(MAX_COLUMNS, len(self._begins_s)))
        widths_s = self._ends_s - self._begins_s
        rates = np.array([np.average(self._rates_per_s[rows][:, g], axis=1, weights=widths_s[g]) for g in groups]).T
        time, scale = self._time_axis(), rate_scale(float(np.nan_to_num(rates).max(initial=0)))
        edges = [(100 * time.share([self._begins_s[g[0]], self._ends_s[g[-1]]])).tolist() for g in groups]
        colours = [[shade(scale, rate) if rate > 0 else None for rate in row] for row in rates.tolist()]
        return HeatMap(
            time,
            scale,
            [(round(left, 2), round(right - left + 0.02, 2)) for left, right in edges],
            [(self.links[row].ends, own) for row, own in zip(rows, colours, strict=True)],
            len(self.used),
        )

    def _time_axis(self) -> Axis:
        return Axis.linear("Simulation time, s", float(self._begins_s[0]), float(self._ends_s[-1]), 8)


def _link_rows(rates: Sequence[RateRecord], diagnostics: Sequence[Diagnosis]) -> list[LinkRow]:
    """The busiest first, and undetermined ones last."""
    measured = [column(rates, name) for name in ("count", "rate_per_s", "rate_low", "rate_high", "dwell_s", "gap_s")]
    spreads = zip(*(column(diagnostics, name).tolist() for name in ("dispersion", "headway_cv")), strict=True)
    diagnosed = {
        (one.rsu, one.next_rsu): (one.poisson, *spread, one.note)
        for one, spread in zip(diagnostics, spreads, strict=True)
    }
    rows = []
    for rate, values in zip(rates, np.transpose(measured).tolist(), strict=True):
        ends = (rate.rsu, rate.next_rsu)
        rows.append(LinkRow(ends, *values, *diagnosed.get(ends, (None, math.nan, math.nan, None))))
    return sorted(rows, key=lambda row: -row.rate_per_s if row.determined else math.inf)
