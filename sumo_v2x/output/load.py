"""Whether the traffic could carry the load: offered load, throughput, saturation, and traffic that ends early."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np

from sumo_v2x.calibration.visits import Visits
from sumo_v2x.delivery.hops import Outcome
from sumo_v2x.model.parameters import Floats, RadioParameters
from sumo_v2x.output.records import BundleRecord, HopRecord

BUSY = 0.5  # of the time in which vehicles are in reach, beyond which a radio can be what holds bundles up
KEEPING_UP = 0.9  # of the offered load
CHANCE_SIGMAS = 2.0
MIN_QUIET_S = 60.0
LAST_S = 300.0
TRICKLE = 0.1  # of the usual rate of entries
MIN_EXPECTED = 30  # entries, so that a trickle is not chance


class Period(NamedTuple):
    """The time in which bundles were made."""

    start_s: float
    end_s: float

    @property
    def length_s(self) -> float:
        return self.end_s - self.start_s


def load_metrics(bundles: Sequence[BundleRecord], period: Period, radio_load: float) -> dict[str, Any]:
    """`radio_load` is that of `busiest_radio`."""
    if period.length_s <= 0:
        return {"offered_gbps": None, "throughput_gbps": None, "radio_load": None, "saturated": False}
    return {
        "offered_gbps": _gbit(bundles) / period.length_s,
        "throughput_gbps": _gbit(bundle for bundle in bundles if bundle.delivered_s is not None) / period.length_s,
        "radio_load": radio_load,
        # Deliveries also fall behind where journeys are long or a route is cut, but then the radios are idle.
        "saturated": radio_load > 1 or (radio_load > BUSY and _falls_behind(bundles, period)),
    }


def _gbit(bundles: Iterable[BundleRecord]) -> float:
    return sum(bundle.size_mb for bundle in bundles) * 8 / 1000


def _falls_behind(bundles: Sequence[BundleRecord], period: Period) -> bool:
    """Looks at the second half of the time since the first delivery, when the network has had time to fill."""
    arrivals_s = [bundle.delivered_s for bundle in bundles if bundle.delivered_s is not None]
    if not arrivals_s:
        return False
    from_s = (min(arrivals_s) + period.end_s) / 2
    made = [bundle for bundle in bundles if bundle.created_s >= from_s]
    arrived = _gbit(bundle for bundle in bundles if bundle.delivered_s is not None and bundle.delivered_s >= from_s)
    by_chance = CHANCE_SIGMAS / math.sqrt(max(1, len(made)))  # bundles arrive in bursts, so a short run can mislead
    return arrived < min(KEEPING_UP, 1 - by_chance) * _gbit(made)


def busiest_radio(
    bundles: Sequence[BundleRecord],
    hops: Sequence[HopRecord],
    visits: Visits,
    rsus: Sequence[str],
    radio: RadioParameters,
    period: Period,
    beyond_cells: bool = False,
) -> float:
    """The time on the air that the bundles need, over the time with a vehicle in reach, where that is highest.

    The places are each RSU's cell, its backhaul, and each link with the vehicles that are bound along it.
    Where radios reach `beyond_cells`, the visits do not tell when a vehicle is in reach, so the whole period counts.
    """
    at_rsu_s: dict[str, float] = defaultdict(float)
    on_link_s: dict[tuple[str, str], float] = defaultdict(float)
    wired_s: dict[str, float] = defaultdict(float)
    gbit = {bundle.bundle: bundle.size_mb * 8 / 1000 for bundle in bundles}
    for bundle in bundles:
        at_rsu_s[bundle.source] += gbit[bundle.bundle] / radio.v2i_gbps
        if bundle.delivered_s is not None:
            at_rsu_s[bundle.destination] += gbit[bundle.bundle] / radio.v2i_gbps
    for hop in hops:
        if hop.outcome is Outcome.CANDIDATE:
            on_link_s[hop.rsu, hop.next_rsu] += gbit[hop.bundle] / radio.v2v_gbps
        elif hop.outcome is Outcome.RSU:
            on_link_s[hop.rsu, hop.next_rsu] += gbit[hop.bundle] / radio.v2i_gbps
            at_rsu_s[hop.rsu] += 2 * gbit[hop.bundle] / radio.v2i_gbps  # up, and down again
        elif hop.outcome is Outcome.BACKHAUL:
            for rsu in (hop.rsu, hop.next_rsu):
                wired_s[rsu] += gbit[hop.bundle] / radio.backhaul_gbps

    def in_reach_s(own: Visits) -> float:
        return period.length_s if beyond_cells else _occupied_s(own, period)

    index = {name: number for number, name in enumerate(rsus)}
    in_cell = {rsu: visits.where(visits.cell == number) for rsu, number in index.items()}
    times_s = [(at_rsu_s[rsu], in_reach_s(own)) for rsu, own in in_cell.items()]
    for (rsu, next_rsu), needed_s in on_link_s.items():
        times_s.append((needed_s, in_reach_s(in_cell[rsu].where(in_cell[rsu].next_cell == index[next_rsu]))))
    if not hops:
        # Copies take time on the air too. It was measured for all RSUs together, and the busiest has at least the mean.
        times_s.append((sum(bundle.rsu_airtime_s for bundle in bundles), sum(time_s for _, time_s in times_s)))
    times_s += [(needed_s, period.length_s) for needed_s in wired_s.values()]
    return max((needed_s / time_s for needed_s, time_s in times_s if time_s > 0), default=0.0)


def _occupied_s(visits: Visits, period: Period) -> float:
    """For how much of the period at least one of the visits was going on."""
    entered_s = np.maximum(visits.entered_s, period.start_s)
    covered_until_s = np.maximum.accumulate(np.nan_to_num(visits.left_s, nan=period.end_s))
    new_from_s = np.maximum(entered_s, np.append(period.start_s, covered_until_s)[:-1])
    return float(np.maximum(0, covered_until_s - new_from_s).sum())


def traffic_end_s(entries_s: Floats, period: Period) -> float | None:
    """When vehicles' entries into cells fell below half their rate for good, if they then all but stopped."""
    entries_s = entries_s[entries_s > period.start_s]
    if not len(entries_s):
        return None
    # A city drains for long after its demand has ended, and that tail lowers the first estimate of the rate.
    busy = len(entries_s)
    for _ in range(3):
        rate_per_s = busy / (entries_s[busy - 1] - period.start_s)
        surplus = np.arange(len(entries_s)) - rate_per_s / 2 * entries_s
        busy = int(surplus.argmax()) + 1
    longest_gap_s = np.diff(entries_s[:busy], prepend=period.start_s).max()
    stopped = period.end_s - entries_s[-1] > max(MIN_QUIET_S, 2 * longest_gap_s)
    expected = rate_per_s * LAST_S
    trickling = expected >= MIN_EXPECTED and (entries_s > period.end_s - LAST_S).sum() < TRICKLE * expected
    ended = stopped or (trickling and entries_s[busy - 1] < period.end_s - LAST_S)
    return float(entries_s[busy - 1]) if ended else None
