"""Whether a vehicle can be in a scenario at all, so that a mistyped id is refused before the traffic runs."""

from collections import defaultdict

from sumo_v2x.base.errors import InputError
from sumo_v2x.base.files.xml import iter_elements
from sumo_v2x.traffic.recording.format import CHANGES, Recording
from sumo_v2x.traffic.sumo.config import SumoConfig

# SUMO names the vehicles that it makes of these by adding to their id, as in flow.3.
_DEMAND = ("vehicle", "trip", "flow", "person", "personFlow", "container", "containerFlow", "calibrator")


def never_driving(vehicles: set[str], scenario: SumoConfig | Recording) -> set[str]:
    """Only those of which it is certain. What cannot be read here is left for SUMO or the playback to judge."""
    if not vehicles:
        return vehicles
    return _unrecorded(vehicles, scenario) if isinstance(scenario, Recording) else _undemanded(vehicles, scenario)


def _unrecorded(vehicles: set[str], recording: Recording) -> set[str]:
    import pyarrow as pa  # a live run needs no pyarrow
    import pyarrow.parquet as pq

    try:
        for path in recording.files:
            if vehicles and path.parent.name == CHANGES:
                vehicles = vehicles.difference(pq.ParquetFile(path).read(["vehicle"])["vehicle"].to_pylist())
    except (OSError, KeyError, pa.ArrowException):
        return set()
    return vehicles


def _undemanded(vehicles: set[str], config: SumoConfig) -> set[str]:
    if any(name.startswith(("device.fcd-replay", "load-state")) for name in (*config.in_file, *config.overrides)):
        return set()
    by_start = defaultdict(list)
    for vehicle in vehicles:
        for length in range(len(vehicle) + 1):
            by_start[vehicle[:length]].append(vehicle)
    unseen = set(vehicles)
    try:
        for path in (*config.files("route-files"), *config.files("additional-files")):
            for element in iter_elements(path, (*_DEMAND, "include")):
                unseen.difference_update(by_start.get(element.get("id", ""), ()))
                if element.tag == "include" or not unseen:
                    return set()
    except InputError:
        return set()
    return unseen
