"""The calibrated model: the protocol's rule, replayed over the recent entries into each cell.

Every entry is tried as the courier for every link out of its cell. What it would have cost is linear in the discovery
time t between two points, where a candidate is found and where the courier leaves, so sums over all t take one pass.
"""

from typing import NamedTuple

import numpy as np

from sumo_v2x.calibration.estimates import MIN_DWELL_S, Estimates, sums_by_link
from sumo_v2x.calibration.visits import NONE, Visits
from sumo_v2x.model.hop import HopCost, candidate_rate_gbps, stored_gbit
from sumo_v2x.model.parameters import Floats, Ints, Protocol, reserve_s

SETTLE_S = 30.0  # what follows a younger entry is still mostly unknown


class Trials(NamedTuple):
    """One row for each recent entry and link out of its cell."""

    came_by: Ints  # the link by which the courier came, or NONE
    link: Ints
    dwell_s: Floats
    found_s: Floats  # the discovery time that finds a candidate; inf where none would
    found_latency_s: Floats
    latency_s: Floats  # without a candidate
    gbps: Floats  # without a candidate, at t = 0
    gbps_per_s: Floats  # and its slope in t


def trials(estimates: Estimates, visits: Visits, protocol: Protocol, relay_s: Floats) -> Trials:
    """`relay_s` has one value a link, as in `Hops`."""
    links, now_s = estimates.links, estimates.time_s
    own_link = links.find(visits.cell, visits.next_cell)
    mean_dwell_s = np.append(estimates.dwell_s, estimates.dwell_s.mean())[own_link]
    mean_gap_s = np.append(estimates.gap_s, 0.0)[own_link]
    # Dropping the visits still under way would keep the quick ones only.
    left_s = np.where(np.isnan(visits.left_s), np.maximum(now_s, visits.entered_s + mean_dwell_s), visits.left_s)
    reached_s = np.where(np.isnan(visits.reached_s), np.maximum(now_s, left_s + mean_gap_s), visits.reached_s)

    # Where queues have grown or cleared since, each vehicle's drive is moved to what the link takes now.
    seen, total_s = sums_by_link(own_link, reached_s - visits.entered_s, len(links))
    drift_s = np.where(seen > 0, estimates.dwell_s + estimates.gap_s - total_s / np.maximum(seen, 1), 0.0)
    reached_s = np.maximum(reached_s + np.append(drift_s, 0.0)[own_link], visits.entered_s + MIN_DWELL_S)

    settled = np.flatnonzero(visits.entered_s <= now_s - SETTLE_S)
    position, link = links.leaving(visits.cell[settled])
    by_link = _in_link_order(link)  # the searches below are quicker in order
    courier, link = settled[position[by_link]], link[by_link]
    start_s, end_s = visits.entered_s[courier], left_s[courier]
    dwell_s = np.maximum(end_s - start_s, MIN_DWELL_S)
    onward = own_link[courier] == link
    arrivals = _Arrivals(own_link, visits.entered_s, now_s)

    candidate = arrivals.first(link, start_s)
    found_s = visits.entered_s[candidate] - start_s + protocol.trial_s / max(protocol.trial_success, 1e-9)
    in_time = found_s <= np.minimum(dwell_s - reserve_s(protocol.v2i_s), estimates.dwell_s[link])

    carrier = arrivals.first(link, end_s)
    unseen_left_s = np.maximum(now_s, end_s) + (1 / np.maximum(estimates.rate_per_s, 1e-9) + estimates.dwell_s)[link]
    stored_s = np.where(carrier == NONE, unseen_left_s, left_s[carrier]) - start_s
    latency_s = np.where(carrier == NONE, unseen_left_s + estimates.gap_s[link], reached_s[carrier]) - start_s
    wired = ~np.isnan(relay_s)[link]
    stored_s, latency_s = (np.where(wired, dwell_s + relay_s[link], value) for value in (stored_s, latency_s))
    link_gbps = np.where(wired, protocol.relay_gbps, protocol.v2i_gbps)
    stored_s = np.maximum(stored_s, dwell_s)
    return Trials(
        links.find(visits.previous_cell, visits.cell)[courier],
        link,
        dwell_s,
        np.where(~onward & (candidate != NONE) & in_time, found_s, np.inf),
        reached_s[candidate] - start_s,
        np.where(onward, reached_s[courier] - start_s, latency_s),
        np.where(onward, protocol.cellular_gbps, stored_gbit(protocol, dwell_s, 0 * dwell_s, link_gbps) / stored_s),
        np.where(onward, 0.0, (protocol.cellular_gbps - link_gbps) / stored_s),
    )


def totals(
    tried: Trials, group: Ints, mean_dwell_s: Floats, grid_s: Floats, protocol: Protocol
) -> tuple[Floats, HopCost]:
    """For each group of trials (one a `mean_dwell_s`): their number, and their summed costs at each t of the grid."""
    groups, columns = len(mean_dwell_s), len(grid_s) + 1
    t = np.minimum(grid_s, mean_dwell_s[:, None])

    def from_slot_on(slot: Ints, weight: Floats) -> Floats:
        return np.bincount(slot, weight, groups * columns).reshape(groups, columns).cumsum(axis=1)[:, :-1]

    found = np.isfinite(tried.found_s)
    always = group * columns
    once_found = always + np.searchsorted(grid_s, tried.found_s)
    once_gone = always + np.searchsorted(grid_s, np.where(tried.dwell_s < mean_dwell_s[group], tried.dwell_s, np.inf))
    wait_s = np.where(found, tried.found_s, 0.0)
    found_gbps = candidate_rate_gbps(protocol, tried.dwell_s, 0 * wait_s, wait_s)
    last_slope = np.where(found, -protocol.cellular_gbps / tried.dwell_s, tried.gbps_per_s)

    latency_s = from_slot_on(always, tried.latency_s) + from_slot_on(
        once_found, tried.found_latency_s - tried.latency_s
    )
    level = from_slot_on(always, tried.gbps) + from_slot_on(once_found, found_gbps - tried.gbps)
    slope = from_slot_on(always, tried.gbps_per_s) + from_slot_on(once_found, last_slope - tried.gbps_per_s)
    level += from_slot_on(once_gone, last_slope * tried.dwell_s)
    slope -= from_slot_on(once_gone, last_slope)
    return np.bincount(group, minlength=groups).astype(float), HopCost(latency_s, level + slope * t)


def _in_link_order(link: Ints) -> Ints:
    """A stable sort. On small integers NumPy does it in linear time."""
    return np.argsort(link.astype(np.min_scalar_type(-1 - link.max(initial=0))), kind="stable")


class _Arrivals:
    """Finds the first visit on a link after a given time."""

    def __init__(self, link: Ints, entered_s: Floats, now_s: float) -> None:
        self._origin_s = entered_s.min(initial=now_s)
        self._span_s = now_s - self._origin_s + 1
        rows = _in_link_order(link)
        self._keys = self._key(link[rows], entered_s[rows])
        self._rows, self._link = np.append(rows, NONE), np.append(link[rows], NONE)

    def _key(self, link: Ints, time_s: Floats) -> Floats:
        return np.asarray(link * (self._span_s + 1) + np.minimum(time_s - self._origin_s, self._span_s))

    def first(self, link: Ints, after_s: Floats) -> Ints:
        place = np.searchsorted(self._keys, self._key(link, after_s), side="right")
        return np.where(self._link[place] == link, self._rows[place], NONE)
