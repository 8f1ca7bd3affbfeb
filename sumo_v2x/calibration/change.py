"""Tells a real change in a link's traffic from chance. `link` has one entry a visit, and NaN is "not yet"."""

import numpy as np

from sumo_v2x.calibration.estimates import sums_by_link
from sumo_v2x.model.parameters import Bools, Floats, Ints

SHORTEST_WINDOW_S = 120.0
WINDOW_RATIO = 1.5
CHANGE_SIGMAS = 4.0
LATELY_S = 240.0  # a few signal cycles
MIN_FRESH = 5
DRIFT_SIGMAS = 2.0


def drift_s(link: Ints, from_s: Floats, to_s: Floats, mean_s: Floats, now_s: float) -> Floats:
    """How far each link's latest durations lie from its mean, beyond what chance explains.

    Queues grow while the flow stays the same, and those stuck in one have not finished. So a vehicle that is overdue
    counts too, as likely to be late by as much again.
    """
    usual_s = np.append(mean_s, np.nan)[link]
    overdue_s = np.where(np.isnan(to_s), now_s - from_s - usual_s, 0.0)
    latest = (to_s > now_s - LATELY_S) | (overdue_s > 0)
    link, off_s = link[latest], np.where(overdue_s > 0, 2 * overdue_s, to_s - from_s - usual_s)[latest]
    count, total_s = sums_by_link(link, off_s, len(mean_s))
    shift_s = total_s / np.maximum(count, 1)
    variance = (sums_by_link(link, off_s**2, len(mean_s))[1] - count * shift_s**2) / np.maximum(count - 1, 1)
    noise = DRIFT_SIGMAS**2 * variance / np.maximum(count, 1)
    return np.asarray(shift_s * np.clip(1 - noise / np.maximum(shift_s**2, 1e-12), 0, 1) * (count >= MIN_FRESH))


def queue_s(link: Ints, from_s: Floats, to_s: Floats, mean_s: Floats, now_s: float) -> Floats:
    """Where a link is filling up, the time that those on it need to clear at the present outflow. Elsewhere 0."""

    def count(which: Bools) -> Floats:
        return np.bincount(link[which] + 1, minlength=len(mean_s) + 1)[1:].astype(float)

    before_s = now_s - LATELY_S
    now, before = count((from_s <= now_s) & np.isnan(to_s)), count((from_s <= before_s) & ~(to_s <= before_s))
    cleared = count(to_s > before_s)
    filling = (now - before > DRIFT_SIGMAS * np.sqrt(now + before)) & (before > 0) & (cleared >= MIN_FRESH)
    # A burst fills a link too, but in a queue vehicles are overdue.
    filling &= count(np.isnan(to_s) & (now_s - from_s > mean_s[link] + 1e-6)) >= MIN_FRESH
    return np.where(filling, LATELY_S * now / np.maximum(cleared, 1), 0.0)


def steady_windows_s(link: Ints, age_s: Floats, size: int, longest_s: float) -> Floats:
    """For each link, the longest window whose count agrees with that of every shorter one (a likelihood-ratio test)."""
    windows_s = [longest_s]
    while windows_s[0] / WINDOW_RATIO >= SHORTEST_WINDOW_S:
        windows_s.insert(0, windows_s[0] / WINDOW_RATIO)
    if len(windows_s) == 1:
        return np.full(size, longest_s)
    span_s = np.array(windows_s)
    firsts = np.searchsorted(-age_s, -span_s)  # visits are in order of entry, so each window is a tail of them
    counts = np.array([np.bincount(link[first:] + 1, minlength=size + 1)[1:] for first in firsts]).T
    short, long = np.nonzero(span_s[:, None] < span_s)
    expected = counts[:, long] * span_s[short] / span_s[long]
    deviance = _surprise(counts[:, short], expected)
    deviance += _surprise(counts[:, long] - counts[:, short], counts[:, long] - expected)
    return np.asarray(span_s[np.where(deviance > CHANGE_SIGMAS**2, long - 1, len(span_s) - 1).min(axis=1)])


def _surprise(seen: Ints, expected: Floats) -> Floats:
    return np.asarray(2 * seen * np.log(np.maximum(seen, 1e-9) / np.maximum(expected, 1e-9)))
