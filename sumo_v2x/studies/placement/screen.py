"""A model of latency that rates a set of sites in about a millisecond. It only decides which sets are run."""

import math
import random
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra, shortest_path

from sumo_v2x.model.parameters import Floats, Ints
from sumo_v2x.network.cells import Rsu
from sumo_v2x.studies.placement.drives import Drive, Passes

SCREENED_BUNDLES, DRAWN_BUNDLES = 200, 2000
HOP_S = 0.5  # so that of two routes that are as quick, the one with fewer hops wins


class ScreenedEnd(NamedTuple):
    """A bundle's source or destination."""

    name: str
    is_rsu: bool
    is_any: bool = False  # it stands for `rsu:any`, or is a vehicle that was drawn as the other end


Made = tuple[float, ScreenedEnd, ScreenedEnd]  # when a bundle was made, its source and its destination


def to_screen(bundles: Sequence[Made], drives: Sequence[Drive], seed: int) -> list[Made]:
    """Some of a run's bundles, evenly spaced.

    Between `vehicle:any` and `rsu:any` the best sites would depend on which few vehicles were drawn. So more are drawn.
    """
    screened = list(bundles[:: math.ceil(len(bundles) / SCREENED_BUNDLES)])
    if not any(source.is_any and destination.is_any for _, source, destination in screened):
        return screened
    draw, more = random.Random(seed), []
    first_s, last_s = (np.array([drive.times_s[place] for drive in drives]) for place in (0, -1))

    def again(end: ScreenedEnd, made_s: float) -> ScreenedEnd:
        driving = np.flatnonzero((first_s <= made_s) & (made_s <= last_s)).tolist()
        is_drawn = end.is_any and not end.is_rsu
        return end._replace(name=drives[draw.choice(driving)].vehicle) if is_drawn and driving else end

    for made_s, source, destination in screened * (DRAWN_BUNDLES // len(screened)):
        more.append((made_s, again(source, made_s), again(destination, made_s)))
    return more


class EndTimes(NamedTuple):
    """For each bundle and site, the seconds after its making at which one of its ends is in that cell."""

    from_s: Floats  # infinite if never
    until_s: Floats


def ends_of(
    made: Sequence[tuple[float, ScreenedEnd]], sites: Sequence[Rsu], drives: Sequence[Drive], passes: Passes
) -> EndTimes:
    """When one end of each bundle is in each cell: an RSU always in its own, a vehicle at its next stay."""
    site_numbers = {site.name: number for number, site in enumerate(sites)}
    drive_numbers = {drive.vehicle: number for number, drive in enumerate(drives)}
    from_s, until_s = np.full((2, len(made), len(sites)), np.inf)
    for row, (made_s, end) in enumerate(made):
        if end.is_rsu and end.is_any:
            from_s[row] = 0.0
        elif end.is_rsu:
            from_s[row, site_numbers[end.name]] = 0.0
        else:
            stays = np.flatnonzero((passes.drive == drive_numbers.get(end.name, -1)) & (passes.left_s > made_s))[::-1]
            from_s[row, passes.site[stays]] = np.maximum(0.0, passes.entered_s[stays] - made_s)
            until_s[row, passes.site[stays]] = passes.left_s[stays] - made_s
    return EndTimes(from_s, until_s)


class Screen:
    """A hop takes the wait for a vehicle that is bound for the next cell, and that vehicle's drive.

    With `rides_through`, as in the paper's protocol, a bundle also spends a vehicle's dwell in each cell on its way.
    Without, it jumps to the vehicle that leaves first.
    """

    def __init__(
        self,
        passes: Passes,
        sources: EndTimes,
        destinations: EndTimes,
        period_s: float,
        deadline_s: float,
        rides_through: bool,
        full_backhaul: bool,
    ) -> None:
        self._passes, self._sources, self._destinations = passes, sources, destinations
        self._period_s, self._deadline_s = period_s, deadline_s
        self._rides_through, self._full_backhaul = rides_through, full_backhaul
        self._sites = sites = self._sources.from_s.shape[1]
        self._rows_by_site = [np.flatnonzero(passes.site == site) for site in range(sites)]
        # Sites that no vehicle joins are as many periods apart as there are sites between. That leads the search
        # across a divide that no single RSU bridges.
        onward = passes.drive[1:] == passes.drive[:-1]
        joined = np.zeros((sites, sites))
        joined[passes.site[:-1][onward], passes.site[1:][onward]] = period_s
        self._unjoined_s = shortest_path(csr_array(joined))

    def cost(self, chosen: Sequence[int]) -> float:
        """From 0 for bundles that arrive at once, by 1/2 at the deadline, to 1 for those that never do."""
        if not chosen:
            return 1.0
        sites = np.array(chosen, np.int64)
        joined_s = self._latencies_s(sites)
        patched_s = np.minimum(joined_s, self._unjoined_s[np.ix_(sites, sites)])
        for via in range(len(sites)):
            patched_s = np.minimum(patched_s, patched_s[:, via, None] + patched_s[via])
        between_s = np.where(np.isfinite(joined_s), joined_s, patched_s)
        stored_s = (self._sources.from_s[:, sites, None] + between_s).min(axis=1)
        in_time = stored_s <= self._destinations.until_s[:, sites]
        latency_s = np.where(in_time, np.maximum(stored_s, self._destinations.from_s[:, sites]), np.inf).min(axis=1)
        return float(np.mean(1 - self._deadline_s / (self._deadline_s + latency_s)))

    def _latencies_s(self, sites: Ints) -> Floats:
        """From each of the sites to each. The search goes from link to link, since a courier may just drive on."""
        size = len(sites)
        rows = np.sort(np.concatenate([self._rows_by_site[site] for site in sites]))
        drive, site, entered_s, passed_s, left_s = (column[rows] for column in self._passes)
        number = np.zeros(self._sites, np.int64)
        number[sites] = np.arange(size)
        cell = number[site]
        first = np.flatnonzero((drive[1:] == drive[:-1]) & (cell[1:] != cell[:-1]))  # a hop's first stay
        overlapping = first[left_s[first] > entered_s[first + 1]]
        left_s[overlapping] = entered_s[overlapping + 1] = (passed_s[overlapping] + passed_s[overlapping + 1]) / 2

        codes = cell[first] * size + cell[first + 1]
        used = np.flatnonzero(np.bincount(codes, minlength=size * size))
        link, links = np.searchsorted(used, codes), len(used)
        tail, head = np.divmod(used, size)
        vehicles = np.bincount(link, minlength=links)
        dwell_s = np.bincount(link, left_s[first] - entered_s[first], links) / vehicles
        gap_s = np.bincount(link, entered_s[first + 1] - left_s[first], links) / vehicles
        wait_s = self._waits_s(link, left_s[first], vehicles)

        stays = first[1:] == first[:-1] + 1
        staying = np.bincount(link[:-1][stays] * links + link[1:][stays], minlength=links * links)
        share = staying.reshape(links, links) / vehicles[:, None]  # of one link's vehicles that take the other next
        if self._rides_through:
            hop_s = dwell_s + (1 - share) * wait_s + gap_s
        else:
            hop_s = share * np.minimum(wait_s, dwell_s) + (1 - share) * wait_s + gap_s
        # The graph's nodes are the links, and after them the sites as starting points.
        graph = np.zeros((links + size, links + size))
        paid = 0.0 if self._full_backhaul else 1.0
        graph[:links, :links] = np.where(head[:, None] == tail, paid * hop_s + HOP_S, 0.0)
        graph[links + tail, np.arange(links)] = paid * (wait_s + gap_s) + HOP_S
        to_link_s = dijkstra(csr_array(graph), indices=np.arange(links, links + size))[:, :links]
        latencies_s = np.where(np.eye(size), 0.0, np.inf)
        np.minimum.at(latencies_s.T, head, to_link_s.T)
        return latencies_s

    def _waits_s(self, link: Ints, left_s: Floats, vehicles: Ints) -> Floats:
        """By link, the mean time from any moment until a vehicle leaves: Σh²/2Σh over the headways h.

        That is 1/λ for Poisson traffic, and more where signals make platoons.
        """
        if not len(link):
            return np.zeros(0)
        span_s = 2 * self._period_s
        times_s = np.sort(link * span_s + (left_s - left_s.min()))
        last = np.cumsum(vehicles) - 1
        first = last - vehicles + 1
        headways_s = np.diff(times_s, prepend=0.0)
        headways_s[first] = self._period_s - (times_s[last] - times_s[first])  # as if the period repeated
        return np.add.reduceat(headways_s**2, first) / (2 * self._period_s)
