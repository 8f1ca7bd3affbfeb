"""Each link's traffic from counts: the rows of rates.csv, rates_over_time.csv and diagnostics.csv."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from sumo_v2x.calibration.counts.corridors import Corridors, FlowBounds, TurnGraph, Volumes
from sumo_v2x.calibration.counts.files import Count, Place, counted_links
from sumo_v2x.calibration.counts.times import Interval
from sumo_v2x.calibration.diagnostics import Diagnosis, diagnose_counts, dispersion_test, merged, untested
from sumo_v2x.calibration.estimates import free_flow
from sumo_v2x.calibration.rates import RateBin, RateRecord
from sumo_v2x.model.intervals import COUNT_BINS, count_interval
from sumo_v2x.network.cells import CellGraph, Link
from sumo_v2x.network.itinerary import CellLayout

UNDETERMINED = "undetermined: "

FREE_SLOWNESS = 1.15  # time beyond this multiple of that at the speed limit is spent in the queue at a road's end
QUEUE_M_PER_VEHICLE = 15.0  # twice a car's room: a queue at its longest is twice its mean


class _Batch(NamedTuple):
    """The intervals in which the same places were counted. Only such counts can be set against each other."""

    intervals: list[Interval]
    volumes: Volumes

    @property
    def period_s(self) -> float:
        return sum(end_s - begin_s for begin_s, end_s in self.intervals)


class TravelTimes:
    """Dwell and gap from the travel times or speeds that come with counts."""

    def __init__(
        self,
        counts: Iterable[Count],
        streets: TurnGraph,
        cells: CellGraph,
        layout: CellLayout,
        lanes: Mapping[str, int],
    ) -> None:
        self._lanes = lanes
        self._streets, self._cells, self._layout, self._roads = streets, cells, layout, streets.net.roads
        self._vehicles: dict[Place, float] = defaultdict(float)
        self._total_s: dict[Place, float] = defaultdict(float)
        self._period_s: dict[Place, float] = defaultdict(float)
        for count in counts:
            length_m = self._length_m(count.place)
            travel_s = count.travel_s or (length_m / count.speed_mps if count.speed_mps else None)
            if length_m and travel_s and count.vehicles:
                self._vehicles[count.place] += count.vehicles
                self._total_s[count.place] += count.vehicles * travel_s
                self._period_s[count.place] += count.end_s - count.begin_s

    def dwell_and_gap_s(self, link: Link) -> tuple[float | None, float | None]:
        """Each is None where a road that it needs has no time."""
        path, travel_s = self._cells.paths.get(link), self._travel_s(Place("link", *link))
        if path is None:
            return None, None
        if travel_s is not None:
            usual = free_flow(self._cells, link, 0.0)
            return usual.dwell_s * travel_s / path.drive_s, usual.gap_s * travel_s / path.drive_s
        bounds_m = self._layout.itinerary(path.roads).bounds_m
        gap_s = self._between_s(path.roads, bounds_m[1], bounds_m[2]) if self._timed(path.roads) else None
        total_s = weights = 0.0
        for approach, weight in self._approaches((path.roads[0],), 0.0):
            roads = approach + path.roads[1:]
            route = self._layout.itinerary(roads)
            visit = len(route.cells) - 2
            dwell_s = self._between_s(roads, *route.bounds_m[2 * visit : 2 * visit + 2])
            if dwell_s is not None:
                total_s, weights = total_s + weight * dwell_s, weights + weight
        return total_s / weights if weights else None, gap_s

    def _length_m(self, place: Place) -> float:
        if place.kind == "link" and place[1:] in self._cells.paths:
            return self._cells.paths[place[1:]].length_m
        return self._roads[place.first].length_m if place.kind == "edge" else 0.0

    def _travel_s(self, place: Place) -> float | None:
        return self._total_s[place] / self._vehicles[place] if place in self._vehicles else None

    def _timed(self, roads: Iterable[str]) -> bool:
        return all(Place("edge", name) in self._vehicles for name in roads)

    def _approaches(self, roads: tuple[str, ...], before_m: float) -> list[tuple[tuple[str, ...], float]]:
        """The timed ways into a cell that end with these roads, each with its share of their vehicles."""
        earlier = {
            turn.first: self._vehicles[Place("edge", turn.first)]
            for turn in self._streets.into[roads[0]]
            if self._timed([turn.first]) and turn.first not in roads
            if self._roads[turn.first].start != self._roads[roads[0]].end
        }
        if before_m >= self._cells.radius_m or not earlier:
            return [(roads, 1.0)] if before_m else []
        return [
            (longer, share * vehicles / sum(earlier.values()))
            for name, vehicles in earlier.items()
            for longer, share in self._approaches((name, *roads), before_m + max(self._roads[name].length_m, 10.0))
        ]

    def _between_s(self, roads: tuple[str, ...], from_m: float, to_m: float) -> float | None:
        route, total_s = self._layout.itinerary(roads), 0.0
        for name, (start_m, next_m) in zip(roads, pairwise([*route.road_start_m, route.length_m]), strict=True):
            part_m, travel_s = min(to_m, next_m) - max(from_m, start_m), self._travel_s(Place("edge", name))
            if part_m <= 0:
                continue
            if travel_s is None:
                return None
            road = self._roads[name]
            free_s = min(travel_s, FREE_SLOWNESS * road.length_m / max(road.speed_mps, 0.1))
            total_s += part_m * free_s / road.length_m
            place, delay_s, end_m = Place("edge", name), travel_s - free_s, start_m + road.length_m
            queued = delay_s * self._vehicles[place] / self._period_s[place]  # Little's law
            queue_m = min(road.length_m, QUEUE_M_PER_VEHICLE * (1 + queued / self._lanes.get(name, 1)))
            total_s += delay_s * max(0.0, min(to_m, end_m) - max(from_m, end_m - queue_m)) / queue_m
        return total_s


class CountedRates:
    """`lanes` gives each road's number, and `share` is that of the counted vehicles which are equipped."""

    def __init__(
        self, counts: list[Count], cells: CellGraph, layout: CellLayout, lanes: Mapping[str, int], share: float
    ) -> None:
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

    def _add_bounded(self, link: Link, findings: Sequence[tuple[_Batch, FlowBounds]], travel: TravelTimes) -> None:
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


def _find(link: Link, corridors: Corridors | None, volumes: Volumes) -> FlowBounds:
    counts = volumes.known.get(Place("link", *link))
    if counts is not None:
        return FlowBounds(counts.sum(), counts.sum(), counts)
    return corridors.find(volumes) if corridors else FlowBounds(0.0, math.inf, why_not="no count", counted=False)


def _series(findings: Sequence[tuple[_Batch, FlowBounds]]) -> dict[Interval, float]:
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
