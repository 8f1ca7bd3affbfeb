"""The period that vehroute output covers. Its header holds what SUMO was asked for, and its trips what happened."""

import math
import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from sumo_v2x.base.files.xml import head_text, named_files
from sumo_v2x.network.roads import RoadNet
from sumo_v2x.traffic.sumo.config import is_true, seconds
from sumo_v2x.traffic.vehroutes.trips import Trip

LONG_TRIP_SHARE = 0.99
# A silence is unusual if it lasts so many times the longest between the last records, and at least so long.
RECENT_RECORDS, SILENCE_FACTOR, MIN_SILENCE_S = 200, 3.0, 10.0


class Period(NamedTuple):
    begin_s: float
    end_s: float  # until which the file misses next to no vehicle
    stopped_s: float  # when SUMO stopped
    caveats: list[str]


def state_time_s(path: Path, options: Mapping[str, str]) -> float | None:
    """When the run began, if it loaded a state and that can still be told."""
    if "load-state" in options and "begin" in options:
        return seconds(options["begin"])
    for state in named_files(path, options, "load-state"):
        snapshot = re.search(r'<snapshot\b[^>]*\btime="([^"]+)"', head_text(state))
        if snapshot:
            return seconds(snapshot[1]) - seconds(options.get("load-state.offset", "0"))
    return None


def find_period(
    trips: Sequence[Trip], net: RoadNet, options: Mapping[str, str], begin_s: float, duration_s: float | None
) -> Period:
    """`duration_s` is the user's word on how long the run lasted at least."""
    step_s = seconds(options.get("step-length", "1"))
    under_way = [trip for trip in trips if trip.arrival_m is None]
    complete = bool(under_way) or is_true(options.get("vehroute-output.write-unfinished"))
    records_s = np.concatenate([[trip.depart_s - step_s / 2, *trip.exits_s] for trip in trips])
    last_s = max(float(records_s.max()), *(trip.last_seen_s - step_s / 2 for trip in under_way or trips[:1]))
    last_s += step_s / 2
    pauses_s = np.diff(np.unique(records_s)[-RECENT_RECORDS:])
    asked_s = seconds(options.get("end", "-1"))
    stopped_s, caveats = max(asked_s, last_s), []  # a TraCI client may run on past the end
    if asked_s - last_s > max(MIN_SILENCE_S, SILENCE_FACTOR * pauses_s.max(initial=0.0)):
        silence = f"SUMO was set to run until {asked_s:.10g} s, but the file records nothing after {last_s:.10g} s"
        closed_s = last_s + math.floor(np.median(pauses_s) - step_s) if len(pauses_s) else last_s
        if under_way and min(_due_s(trip, net) for trip in under_way) < asked_s:
            stopped_s = max(last_s, closed_s)
            caveats.append(
                f"{silence}, with {len(under_way)} vehicles under way. So it is taken to have been closed at "
                f"{stopped_s:.10g} s. If they stood still instead, calibrate by simulating."
            )
        elif not complete and duration_s is None:
            stopped_s = max(last_s, closed_s)
            caveats.append(
                f"{silence}, and cannot tell whether SUMO was closed or the traffic ended. The rates leave out the "
                f"rest. If SUMO ran on, give --duration {asked_s - begin_s:.10g}."
            )
        elif duration_s is None or begin_s + duration_s > last_s:
            caveats.append(
                f"{silence}, and cannot tell whether SUMO ran on. The rates take it that no vehicle came after. "
                f"To leave that time out, give --duration {last_s - begin_s:.10g}."
            )
    if complete:
        return Period(begin_s, stopped_s, stopped_s, caveats)
    # The file lacks the vehicles that were still driving, and they entered cells up to a trip's time before the end.
    long_trip_s = np.quantile([trip.exits_s[-1] - trip.depart_s for trip in trips], LONG_TRIP_SHARE)
    return Period(begin_s, stopped_s - math.ceil(long_trip_s), stopped_s, caveats)


def _due_s(trip: Trip, net: RoadNet) -> float:
    """When a vehicle under way would leave its road at the speed limit. One at a stop is never due."""
    if trip.fixes and trip.fixes[-1].time_s == math.inf:
        return math.inf
    road = net.roads[trip.roads[len(trip.exits_s)]]
    return trip.last_seen_s + road.length_m / max(road.speed_mps, 0.1)
