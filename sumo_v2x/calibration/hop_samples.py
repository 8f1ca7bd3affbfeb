"""The calibrated model: the protocol's rule, applied to the recent entries into each cell.

Every entry is tried as the courier for every link out of its cell. What it would have cost is linear in the discovery
time t between two points, where a candidate is found and where the courier leaves, so sums over all t take one pass.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from sumo_v2x.calibration.estimates import MIN_DWELL_S, Estimates, members, sums_by_link
from sumo_v2x.calibration.visits import NONE, Visits
from sumo_v2x.model.hop import HopCost, candidate_rate_gbps
from sumo_v2x.model.parameters import Bools, Floats, Hops, Ints, RadioParameters, reserve_s

SETTLE_S = 30.0  # what follows a younger entry is still mostly unknown
POISSON_SAMPLES = 16


class Samples(NamedTuple):
    """Hops that might have been: one row for each recent entry and link out of its cell."""

    came_by: Ints  # the link by which the courier came, or NONE
    link: Ints
    onward: Bools  # the courier is itself bound along the link
    dwell_s: Floats
    found_s: Floats  # the discovery time that finds a candidate; inf where none would
    found_latency_s: Floats
    latency_s: Floats  # without a candidate
    gbps: Floats  # without a candidate, at t = 0
    gbps_per_s: Floats  # and its slope in t

    def where(self, keep: Bools) -> "Samples":
        rows = np.flatnonzero(keep)
        return Samples._make(column[rows] for column in self)


def from_visits(
    estimates: Estimates, visits: Visits, radio: RadioParameters, relay_s: Floats, free_dwell_s: Floats
) -> Samples:
    """`relay_s` has one value a link, as in `Hops`, and so has the dwell on empty roads."""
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

    # Settled entries by cell, so that each link's couriers are one run of them, in order. That speeds up the searches.
    by_cell = _stable_order(visits.cell[: np.searchsorted(visits.entered_s, now_s - SETTLE_S, side="right")])
    link, place = members(np.searchsorted(visits.cell[by_cell], np.arange(len(links.rsus) + 1)), links.tail)
    courier = by_cell[place]
    start_s, end_s = visits.entered_s[courier], left_s[courier]
    dwell_s = np.maximum(end_s - start_s, MIN_DWELL_S)

    def first_to_receive(transfer_s: float, from_row: Ints) -> Ints:
        """A vehicle that crosses the cell in less than a transfer cannot take the bundle."""
        return _Arrivals(np.where(left_s - visits.entered_s >= transfer_s, own_link, NONE)).first(link, from_row)

    candidate = first_to_receive(radio.v2v_s, _next_rows(visits.entered_s, visits.entered_s)[courier])
    found_s = visits.entered_s[candidate] - start_s + radio.trial_s / max(radio.trial_success, 1e-9)
    found_s[(candidate == NONE) | (found_s > search_limit_s(radio, dwell_s, free_dwell_s[link]))] = np.inf
    found_s[found_s > estimates.dwell_s[link]] = np.inf

    carrier = first_to_receive(radio.v2i_s, _next_rows(visits.entered_s, left_s)[courier])
    stored_s, latency_s = left_s[carrier] - start_s, reached_s[carrier] - start_s
    unseen = np.flatnonzero(carrier == NONE)  # as yet: the Poisson wait stands in
    usual_s = 1 / np.maximum(estimates.rate_per_s, 1e-9) + estimates.dwell_s
    stored_s[unseen] = np.maximum(now_s, end_s[unseen]) + usual_s[link[unseen]] - start_s[unseen]
    latency_s[unseen] = stored_s[unseen] + estimates.gap_s[link[unseen]]
    wired = np.flatnonzero(~np.isnan(relay_s)[link])
    stored_s[wired] = latency_s[wired] = dwell_s[wired] + relay_s[link[wired]]
    gbps, gbps_per_s = _stored_rate(radio, dwell_s, np.maximum(stored_s, dwell_s), relay_s[link])

    onward = own_link[courier] == link
    latency_s[onward] = reached_s[courier[onward]] - start_s[onward]
    found_s[onward], gbps[onward], gbps_per_s[onward] = np.inf, radio.cellular_gbps, 0.0
    came_by = links.find(visits.previous_cell, visits.cell)[courier]
    return Samples(came_by, link, onward, dwell_s, found_s, reached_s[candidate] - start_s, latency_s, gbps, gbps_per_s)


def search_limit_s(radio: RadioParameters, dwell_s: Floats, free_dwell_s: Floats) -> Floats:
    """How long a courier can search and still have time to upload, or to finish a transfer to a candidate.

    It reckons at top speed. Delays come at the junction, half way, so they give it no time for what takes longer.
    """
    needs_s = max(reserve_s(radio.v2i_s), radio.v2v_s)
    return np.where(needs_s > free_dwell_s / 2, np.minimum(dwell_s, free_dwell_s), dwell_s) - needs_s


def from_poisson(hops: Hops, radio: RadioParameters, limit_s: Floats) -> Samples:
    """Couriers that must hand over, with waits spread evenly over those that Poisson arrivals give."""
    link, draw = np.divmod(np.arange(len(hops.dwell_s) * POISSON_SAMPLES), POISSON_SAMPLES)
    rate_per_s, dwell_s, gap_s, _, relay_s = (column[link] for column in hops)

    def wait_s(rank: Ints) -> Floats:
        return np.asarray(-np.log((rank % POISSON_SAMPLES + 0.5) / POISSON_SAMPLES) / np.maximum(rate_per_s, 1e-9))

    lag_s = wait_s(draw)
    found_s = lag_s + radio.trial_s / max(radio.trial_success, 1e-9)
    found_s[found_s > limit_s[link]] = np.inf
    wired = ~np.isnan(relay_s)
    stored_s = np.where(wired, dwell_s + relay_s, 2 * dwell_s + wait_s(7 * draw))  # shuffled: the waits are independent
    latencies_s = (lag_s + dwell_s + gap_s, np.where(wired, stored_s, stored_s + gap_s))
    rate = _stored_rate(radio, dwell_s, stored_s, relay_s)
    return Samples(np.full(len(link), NONE), link, np.zeros(len(link), bool), dwell_s, found_s, *latencies_s, *rate)


def _stored_rate(radio: RadioParameters, dwell_s: Floats, stored_s: Floats, relay_s: Floats) -> tuple[Floats, Floats]:
    """Equation (14) at t = 0, and its slope in t."""
    upload_gbps = np.where(np.isnan(relay_s), radio.v2i_gbps, radio.relay_gbps)
    return upload_gbps * dwell_s / stored_s, (radio.cellular_gbps - upload_gbps) / stored_s


def rates_gbps(samples: Samples, mean_dwell_s: Floats, grid_s: Floats, radio: RadioParameters) -> Iterator[Floats]:
    """Each sample's hop rate, for one discovery time after another, so that the arrays fit the processor's cache."""
    dwell_s, longest_s = samples.dwell_s, np.minimum(mean_dwell_s, samples.dwell_s)
    found_gbps = candidate_rate_gbps(radio, dwell_s, 0 * dwell_s, np.minimum(samples.found_s, dwell_s))
    lost_gbps_per_s = radio.cellular_gbps / dwell_s
    for discovery_s in grid_s:
        t = np.minimum(discovery_s, longest_s)
        yield np.where(samples.found_s <= t, found_gbps - lost_gbps_per_s * t, samples.gbps + samples.gbps_per_s * t)


def totals(
    samples: Samples, group: Ints, mean_dwell_s: Floats, grid_s: Floats, radio: RadioParameters
) -> tuple[Floats, HopCost]:
    """For each group of samples (one a `mean_dwell_s`): their number, and their summed costs at each t of the grid."""
    groups, columns = len(mean_dwell_s), len(grid_s) + 1
    t = np.minimum(grid_s, mean_dwell_s[:, None])

    def from_slot_on(slot: Ints, weight: Floats) -> Floats:
        return np.bincount(slot, weight, groups * columns).reshape(groups, columns).cumsum(axis=1)[:, :-1]

    latency_s, level, slope = (
        np.bincount(group, values, groups).astype(float)[:, None]
        for values in (samples.latency_s, samples.gbps, samples.gbps_per_s)
    )
    found = np.flatnonzero(samples.found_s < np.inf)
    dwell_s, wait_s, last_slope = samples.dwell_s[found], samples.found_s[found], samples.gbps_per_s.copy()
    last_slope[found] = -radio.cellular_gbps / dwell_s  # of equation (13)
    slot = group[found] * columns + np.searchsorted(grid_s, wait_s)
    latency_s = latency_s + from_slot_on(slot, samples.found_latency_s[found] - samples.latency_s[found])
    level = level + from_slot_on(slot, candidate_rate_gbps(radio, dwell_s, 0 * wait_s, wait_s) - samples.gbps[found])
    slope = slope + from_slot_on(slot, last_slope[found] - samples.gbps_per_s[found])

    gone = np.flatnonzero(samples.dwell_s < mean_dwell_s[group] - 1e-9)  # once it has left, a longer t changes nothing
    slot = group[gone] * columns + np.searchsorted(grid_s, samples.dwell_s[gone])
    level = level + from_slot_on(slot, last_slope[gone] * samples.dwell_s[gone])
    slope = slope - from_slot_on(slot, last_slope[gone])
    return np.bincount(group, minlength=groups).astype(float), HopCost(latency_s, level + slope * t)


def _next_rows(entered_s: Floats, after_s: Floats) -> Ints:
    return np.searchsorted(entered_s, after_s, side="right")


def _stable_order(keys: Ints) -> Ints:
    """On small integers NumPy sorts in linear time."""
    return np.argsort(keys.astype(np.min_scalar_type(-1 - keys.max(initial=0))), kind="stable")


class _Arrivals:
    """Finds the first visit on a link from a given row on."""

    def __init__(self, link: Ints) -> None:
        self._width = len(link) + 1
        rows = _stable_order(link)
        self._keys = np.append(link[rows] * self._width + rows, np.iinfo(np.int64).max)

    def first(self, link: Ints, from_row: Ints) -> Ints:
        base = link * self._width
        row = self._keys[np.searchsorted(self._keys, base + from_row)] - base
        return np.where(row < self._width, row, NONE)
