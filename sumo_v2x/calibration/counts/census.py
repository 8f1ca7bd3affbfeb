"""Each link's traffic from counts: the rows of rates.csv, rates_over_time.csv and diagnostics.csv."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from sumo_v2x.calibration.census import RateBin, RateRecord
from sumo_v2x.calibration.counts.corridors import Finding, Ways
from sumo_v2x.calibration.counts.files import Count, Place, counted_links
from sumo_v2x.calibration.counts.flows import Flows, Streets
from sumo_v2x.calibration.counts.travel import TravelTimes
from sumo_v2x.calibration.diagnostics import Diagnosis, diagnose_counts, dispersion_test, merged, untested
from sumo_v2x.model.intervals import COUNT_BINS, count_interval
from sumo_v2x.network.cells import CellGraph, Link
from sumo_v2x.network.itinerary import Surveyor

Interval = tuple[float, float]
UNDETERMINED = "undetermined: "


class _Survey(NamedTuple):
    """The intervals in which the same places were counted. Only such counts can be set against each other."""

    intervals: list[Interval]
    flows: Flows

    @property
    def period_s(self) -> float:
        return sum(end_s - begin_s for begin_s, end_s in self.intervals)


class CountCensus:
    """`lanes` gives each road's number, and `share` is that of the counted vehicles which are equipped."""

    def __init__(
        self, counts: Sequence[Count], cells: CellGraph, surveyor: Surveyor, lanes: Mapping[str, int], share: float
    ) -> None:
        self.begin_s, self.end_s = min(count.begin_s for count in counts), max(count.end_s for count in counts)
        self.rates: list[RateRecord] = []
        self.over_time: list[RateBin] = []
        self.diagnoses: list[Diagnosis] = []
        self._cells, self._share = cells, share
        streets = Streets(surveyor.net, cells, {count.place for count in counts})
        surveys, travel = list(_surveys(counts, streets)), TravelTimes(counts, streets, cells, surveyor, lanes)
        for link in sorted({*cells.ways, *counted_links(counts)}):
            ways = Ways(streets, link, cells.ways[link].length_m) if link in cells.ways else None
            findings = [(survey, _find(link, ways, survey.flows)) for survey in surveys]
            if series := _series(findings):
                self._add_determined(link, series, travel)
            else:
                self._add_bounded(link, findings, travel)

    def _add_determined(self, link: Link, series: dict[Interval, float], travel: TravelTimes) -> None:
        counts, durations_s = np.array([*series.values()]), np.array([end_s - begin_s for begin_s, end_s in series])
        count, period_s = max(0.0, float(counts.sum())), float(durations_s.sum())
        spread = 1.0
        if count and len(counts) > 1:
            spread, _ = dispersion_test(merged(counts, COUNT_BINS), merged(durations_s, COUNT_BINS))
        per_s = self._share / period_s
        low, high = count_interval(count, spread)
        self._add_rate(link, travel, _whole(count * self._share), count * per_s, low * per_s, high * per_s)
        for (begin_s, end_s), vehicles in series.items():
            equipped = max(0.0, vehicles) * self._share
            self.over_time.append(RateBin(*link, begin_s, end_s, _whole(equipped), equipped / (end_s - begin_s)))
        self.diagnoses.append(diagnose_counts(link, counts, durations_s))

    def _add_bounded(self, link: Link, findings: Sequence[tuple[_Survey, Finding]], travel: TravelTimes) -> None:
        survey, finding = max(
            findings,
            key=lambda pair: (pair[1].counts is None, pair[1].counted, pair[1].high < math.inf, pair[0].period_s),
        )
        low, high = (bound * self._share / survey.period_s for bound in (finding.low, finding.high))
        self._add_rate(link, travel, None, None, low or None, high if high < math.inf else None)
        bounds = [f"at least {low:.3g}"] * (low > 0) + [f"at most {high:.3g}"] * (high < math.inf)
        bounded = f"; λ is {' and '.join(bounds)}" if bounds else ""
        self.diagnoses.append(untested(link, f"{UNDETERMINED}{finding.why_not}{bounded}"))

    def _add_rate(self, link: Link, travel: TravelTimes, *figures: float | None) -> None:
        count, rate_per_s, low, high = figures
        dwell_s, gap_s = travel.dwell_and_gap_s(link)
        length_m = way.length_m if (way := self._cells.ways.get(link)) else None
        exits = self._cells.exits[link[0]]
        self.rates.append(RateRecord(*link, count, rate_per_s, low, high, dwell_s, gap_s, exits, length_m))


def _surveys(counts: Sequence[Count], streets: Streets) -> Iterator[_Survey]:
    by_interval: dict[Interval, dict[Place, float]] = defaultdict(dict)
    for count in counts:
        by_interval[count.begin_s, count.end_s][count.place] = count.vehicles
    by_places = defaultdict(list)
    for interval, vehicles in sorted(by_interval.items()):
        by_places[frozenset(place for place in vehicles if place.kind != "turn" or all(place))].append(interval)
    for intervals in by_places.values():
        places = sorted({place for interval in intervals for place in by_interval[interval]})
        table = {place: np.array([by_interval[interval].get(place, 0.0) for interval in intervals]) for place in places}
        yield _Survey(intervals, Flows(streets, table))


def _find(link: Link, ways: Ways | None, flows: Flows) -> Finding:
    if (counts := flows.known.get(Place("link", *link))) is not None:
        return Finding(counts.sum(), counts.sum(), counts)
    return ways.find(flows) if ways else Finding(0.0, math.inf, why_not="no count", counted=False)


def _series(findings: Sequence[tuple[_Survey, Finding]]) -> dict[Interval, float]:
    """The link's count in every interval that determines it, without overlaps. The finer intervals win."""
    determined = [(survey, finding.counts) for survey, finding in findings if finding.counts is not None]
    # An empty road settles any link, so going by those intervals alone would be to pick the quiet ones.
    if not any(counts.any() for _, counts in determined) and any(
        finding.counted and finding.counts is None for _, finding in findings
    ):
        return {}
    found = {key: float(n) for survey, counts in determined for key, n in zip(survey.intervals, counts, strict=True)}
    series, free_s = {}, -math.inf
    for begin_s, end_s in sorted(found, key=lambda interval: (interval[1], -interval[0])):
        if begin_s >= free_s - 1e-6:
            series[begin_s, end_s], free_s = found[begin_s, end_s], end_s
    return series


def _whole(count: float) -> float:
    return int(count) if count.is_integer() else count
