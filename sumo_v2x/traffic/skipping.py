"""When a vehicle may be left unread: only while it keeps its route, and cannot accelerate up to the next cell bound."""

import math
from typing import Any

from sumolib.miscutils import parseTime

from sumo_v2x.traffic.sumo.config import is_true

STEERING_DEVICES = ("taxi", "stationfinder", "toc")  # they change a vehicle's route or type under way


def anything_can_happen(sumo: Any) -> bool:
    """Mesoscopic vehicles have no limit of acceleration. Rerouters change routes, and calibrators also types."""
    return (
        is_true(sumo.simulation.getOption("mesosim")) or sumo.rerouter.getIDCount() + sumo.calibrator.getIDCount() > 0
    )


def steers_itself(sumo: Any, name: str) -> bool:
    """Whether the vehicle has a device that may give it a new route at any step."""

    def has(device: str) -> bool:
        return bool(sumo.vehicle.getParameter(name, f"has.{device}.device") == "true")

    if has("rerouting") and parseTime(sumo.vehicle.getParameter(name, "device.rerouting.period")) > 0:
        return True
    return any(map(has, STEERING_DEVICES))


def steps_short_of(ahead_m: float, speed_mps: float, accel_mps2: float, step_s: float) -> int:
    """The most steps that stay within that distance at full acceleration, and at least one."""
    if ahead_m <= 2 * speed_mps * step_s:
        return 1
    # In n steps SUMO moves a vehicle by at most n·speed·step + n(n + 1)/2·gain.
    gain_m = accel_mps2 * step_s * step_s
    linear_m = speed_mps * step_s + gain_m / 2
    return int((math.sqrt(linear_m * linear_m + 2 * gain_m * ahead_m) - linear_m) / gain_m) or 1
