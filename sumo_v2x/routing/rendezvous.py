"""Where to meet a destination that is a vehicle: at an RSU on its planned route, before it has passed."""

from bisect import bisect_right
from collections.abc import Callable, Iterator

from sumo_v2x.calibration.estimates import Estimates
from sumo_v2x.delivery.nodes import Node
from sumo_v2x.traffic.events import TrafficView

CELLS_AHEAD = 12  # further on, a vehicle's time is too uncertain to aim for
MARGIN = 1.3  # on a bundle's expected time, since about half of all bundles take longer than that


def passings(vehicle: Node, traffic: TrafficView, estimates: Estimates) -> Iterator[tuple[str, float]]:
    """The cells that a vehicle has yet to leave, each with the time until it is expected to."""
    journey = None if vehicle.gone else traffic.journey(vehicle.name)
    if journey is None:
        return
    itinerary, at_m, time_s = journey.itinerary, journey.along_m, 0.0
    first = bisect_right(itinerary.bounds_m, at_m) // 2
    for index in range(first, min(first + CELLS_AHEAD, len(itinerary.cells))):
        exit_m = min(itinerary.bounds_m[2 * index + 1], itinerary.length_m)
        drive_s = (exit_m - at_m) / itinerary.top_speed_mps
        link = estimates.table.get((itinerary.cells[index - 1], itinerary.cells[index])) if index > first else None
        time_s += max(drive_s, link.dwell_s + link.gap_s) if link else drive_s
        at_m = exit_m
        yield itinerary.cells[index], time_s


def meeting_place(ahead: Iterator[tuple[str, float]], reach_s: Callable[[str], float]) -> str | None:
    """The first of those cells that a bundle can reach in time, or else the one that it misses most narrowly."""
    best, least_late_s = None, float("inf")
    for cell, passes_s in ahead:
        late_s = MARGIN * reach_s(cell) - passes_s
        if late_s <= 0:
            return cell
        if late_s < least_late_s:
            best, least_late_s = cell, late_s
    return best
