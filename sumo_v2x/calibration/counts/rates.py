"""Each link's traffic from counts: the rows of rates.csv, rates_over_time.csv and diagnostics.csv."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from sumo_v2x.calibration.counts.corridors import Corridors, Finding
from sumo_v2x.calibration.counts.files import Count, Place, counted_links
from sumo_v2x.calibration.counts.travel import TravelTimes
from sumo_v2x.calibration.counts.volumes import TurnGraph, Volumes
from sumo_v2x.calibration.diagnostics import Diagnosis, diagnose_counts, dispersion_test, merged, untested
from sumo_v2x.calibration.rates import RateBin, RateRecord
from sumo_v2x.model.intervals import COUNT_BINS, count_interval
from sumo_v2x.network.cells import CellGraph, Link
from sumo_v2x.network.itinerary import CellLayout

Interval = tuple[float, float]
UNDETERMINED = "undetermined: "


class _Batch(NamedTuple):
    """The intervals in which the same places were counted. Only such counts can be set against each other."""

    intervals: list[Interval]
    volumes: Volumes

    @property
    def period_s(self) -> float:
        return sum(end_s - begin_s for begin_s, end_s in self.intervals)


class CountedRates:
    """`lanes` gives each road's number, and `share` is that of the counted vehicles which are equipped."""

    def __init__(
        self, counts: list[Count], cells: CellGraph, layout: CellLayout, lanes: Mapping[str, int], share: float
    ) -> None:
        self.begin_s, self.end_s = min(count.begin_s for count in counts), max(count.end_s for count in counts)
        self.rates: list[RateRecord] = []
        self.over_time: list[RateBin] = []
        self.diagnoses: list[Diagnosis] = []
        self._cells, self._share = cells, share
        streets = TurnGraph(layout.net, cells, {count.place for count in counts})
        batches, travel = list(_batches(counts, streets)), TravelTimes(counts, streets, cells, layout, lanes)
        for link in sorted({*cells.paths, *counted_links(counts)}):
            corridors = Corridors(streets, link, cells.paths[link].length_m) if link in cells.paths else None
            findings = [(batch, _find(link, corridors, batch.volumes)) for batch in batches]
            series = _series(findings)
            if series:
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

    def _add_bounded(self, link: Link, findings: Sequence[tuple[_Batch, Finding]], travel: TravelTimes) -> None:
        batch, finding = max(
            findings,
            key=lambda pair: (pair[1].counts is None, pair[1].counted, pair[1].high < math.inf, pair[0].period_s),
        )
        low, high = (bound * self._share / batch.period_s for bound in (finding.low, finding.high))
        self._add_rate(link, travel, None, None, low or None, high if high < math.inf else None)
        bounds = [f"at least {low:.3g}"] * (low > 0) + [f"at most {high:.3g}"] * (high < math.inf)
        bounded = f"; λ is {' and '.join(bounds)}" if bounds else ""
        self.diagnoses.append(untested(link, f"{UNDETERMINED}{finding.why_not}{bounded}"))

    def _add_rate(self, link: Link, travel: TravelTimes, *figures: float | None) -> None:
        count, rate_per_s, low, high = figures
        dwell_s, gap_s = travel.dwell_and_gap_s(link)
        length_m = self._cells.paths[link].length_m if link in self._cells.paths else None
        exits = self._cells.exits[link[0]]
        self.rates.append(RateRecord(*link, count, rate_per_s, low, high, dwell_s, gap_s, exits, length_m))


def _batches(counts: Sequence[Count], streets: TurnGraph) -> Iterator[_Batch]:
    by_interval: dict[Interval, dict[Place, float]] = defaultdict(dict)
    for count in counts:
        by_interval[count.begin_s, count.end_s][count.place] = count.vehicles
    by_places = defaultdict(list)
    for interval, vehicles in sorted(by_interval.items()):
        by_places[frozenset(place for place in vehicles if place.kind != "turn" or all(place))].append(interval)
    for intervals in by_places.values():
        places = sorted({place for interval in intervals for place in by_interval[interval]})
        table = {place: np.array([by_interval[interval].get(place, 0.0) for interval in intervals]) for place in places}
        yield _Batch(intervals, Volumes(streets, table))


def _find(link: Link, corridors: Corridors | None, volumes: Volumes) -> Finding:
    counts = volumes.known.get(Place("link", *link))
    if counts is not None:
        return Finding(counts.sum(), counts.sum(), counts)
    return corridors.find(volumes) if corridors else Finding(0.0, math.inf, why_not="no count", counted=False)


def _series(findings: Sequence[tuple[_Batch, Finding]]) -> dict[Interval, float]:
    """The link's count in every interval that determines it, without overlaps. The finer intervals win."""
    determined = [(batch, finding.counts) for batch, finding in findings if finding.counts is not None]
    # An empty road settles any link, so going by those intervals alone would be to pick the quiet ones.
    if not any(counts.any() for _, counts in determined) and any(
        finding.counted and finding.counts is None for _, finding in findings
    ):
        return {}
    found = {key: float(n) for batch, counts in determined for key, n in zip(batch.intervals, counts, strict=True)}
    series, free_s = {}, -math.inf
    for begin_s, end_s in sorted(found, key=lambda interval: (interval[1], -interval[0])):
        if begin_s >= free_s - 1e-6:
            series[begin_s, end_s], free_s = found[begin_s, end_s], end_s
    return series


def _whole(count: float) -> float:
    return int(count) if count.is_integer() else count
