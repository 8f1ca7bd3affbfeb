"""Each link's λ, over the whole period and over time, and what it shows in sentences."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from statistics import median
from typing import Any

import numpy as np

from sumo_v2x.calibration.diagnostics import LEVEL, Diagnosis
from sumo_v2x.calibration.rates import RateRecord
from sumo_v2x.network.cells import Link
from sumo_v2x.output.report.charts import Axis, Chart, Series, column, rate_scale, shade, steps
from sumo_v2x.output.report.words import Finding, Names
from sumo_v2x.output.style import COLOURS
from sumo_v2x.output.text import counted, figure, listed, percent, seconds, span

MAX_ROWS = 30
MAX_COLUMNS = 48
MAX_NAMED = 4


@dataclass(frozen=True, slots=True)
class LinkRow:
    """NaN stands for what is not known."""

    ends: Link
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
    rows: list[tuple[Link, list[str | None]]]  # a colour for each column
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


def traffic_findings(
    traffic: Traffic, names: Names, with_empty: bool = True, with_quiet: bool = True
) -> Iterator[Finding]:
    """`with_empty` is false where empty links hurt no policy, and `with_quiet` where the summary tells of the end."""
    if traffic.used:
        yield _extremes(traffic, names)
    elif traffic.determined and with_empty:
        yield Finding(
            "No vehicle was counted on any link.",
            "Check that the scenario has traffic after the warm-up, that --vehicle-classes and --penetration let its "
            "vehicles count, and that the RSUs stand on streets they use.",
        )
    quiet_s = traffic.quiet_from_s()
    if with_quiet and quiet_s is not None:
        yield Finding(
            f"No vehicle was counted on any link after {quiet_s:,.0f} s.",
            "The figures include the empty time from then on. To measure the busy period alone, shorten --duration.",
            "traffic",
        )


def calibration_findings(traffic: Traffic, names: Names) -> Iterator[Finding]:
    if not traffic.links:
        yield Finding(
            "No link was measured.",
            "The period ended within the warm-up, or no road joins the RSUs. Lower --warmup, or choose other --rsus.",
        )
    yield from traffic_findings(traffic, names)
    if traffic.used:
        yield _poisson(traffic)
    undetermined = [link for link in traffic.links if not link.determined]
    if undetermined:
        named = listed([names.route(link.ends) for link in undetermined], MAX_NAMED)
        yield Finding(
            f"The counts leave {len(undetermined):,} of {counted(len(traffic.links), 'link')} undetermined.",
            f"There is no λ for {named}. The table of links says why. "
            "Add counts on those streets, or calibrate from a simulation or from --vehroutes.",
            "links",
        )


def _rate(link: LinkRow, names: Names) -> str:
    interval = "" if math.isnan(link.rate_low) else f"95 % interval {span((link.rate_low, link.rate_high))}; "
    return f"{names.route(link.ends)} ({interval}a vehicle every {seconds(1 / link.rate_per_s)})"


def _extremes(traffic: Traffic, names: Names) -> Finding:
    busiest, emptiest = traffic.used[0], traffic.used[-1]
    empty = [names.route(link.ends) for link in traffic.determined if not link.rate_per_s]
    evidence = f"The busiest link was {_rate(busiest, names)}."
    if emptiest is not busiest:
        evidence += f" The emptiest{' in use' if empty else ''} was {_rate(emptiest, names)}."
        if emptiest.rate_high >= busiest.rate_low:
            evidence += " Their intervals overlap, so there is no clear difference."
    if empty:
        evidence += f" {counted(len(empty), 'link')} had no vehicle: {listed(empty, MAX_NAMED)}."
    rates = span(link.rate_per_s for link in traffic.used)
    return Finding(f"λ was {rates} vehicles a second on {counted(len(traffic.used), 'link')}.", evidence, "map")


def _poisson(traffic: Traffic) -> Finding:
    verdicts = Counter(link.poisson for link in traffic.links)
    tested = verdicts["yes"] + verdicts["no"]
    if not tested:
        return Finding(
            "Whether arrivals are Poisson could not be tested.",
            "The paper's formulas assume that they are. The table of links says what each one lacks.",
            "links",
        )
    if verdicts["no"]:
        evidence = (
            f"The paper's formulas assume Poisson arrivals, so on the other {verdicts['no']:,} they may misjudge how "
            "soon a candidate comes; the calibrated model replays observed arrivals instead. "
            f"Chance alone would fail about {percent(LEVEL)} of Poisson links."
        )
        spreads = [link.headway_cv for link in traffic.links if link.poisson == "no" and link.headway_cv >= 0]
        if spreads:
            evidence += (
                f" The median headway CV of those that failed is {figure(median(spreads))}: Poisson arrivals give 1, "
                "platoons more, and evenly spaced vehicles less."
            )
    else:
        evidence = "The tests found nothing against the Poisson arrivals that the paper's formulas assume."
    if tested < len(traffic.links):
        evidence += f" {counted(len(traffic.links) - tested, 'link')} could not be tested."
    return Finding(
        f"Arrivals look Poisson on {verdicts['yes']:,} of {counted(tested, 'tested link')}.", evidence, "links"
    )
