"""Whether a vehicle can be in a scenario at all, so that a mistyped id is refused before the traffic runs."""

from sumo_v2x.base.errors import InputError
from sumo_v2x.base.files.xml import iter_elements
from sumo_v2x.traffic.recording.format import CHANGES, Recording
from sumo_v2x.traffic.sumo.config import SumoConfig

# SUMO names the vehicles that it makes of these by adding to their id, as in flow.3.
_DEMAND = ("vehicle", "trip", "flow", "person", "personFlow", "container", "containerFlow", "calibrator")


def may_drive(vehicle: str, scenario: SumoConfig | Recording) -> bool:
    """False only where it is certain. What cannot be read here is left for SUMO or the playback to judge."""
    return _is_recorded(vehicle, scenario) if isinstance(scenario, Recording) else _is_demanded(vehicle, scenario)


def _is_recorded(vehicle: str, recording: Recording) -> bool:
    import pyarrow as pa  # a live run needs no pyarrow
    import pyarrow.parquet as pq

    pieces = (path for path in recording.files if path.parent.name == CHANGES)
    try:
        return any(vehicle in pq.ParquetFile(path).read(["vehicle"])["vehicle"].to_pylist() for path in pieces)
    except (OSError, KeyError, pa.ArrowException):
        return True


def _is_demanded(vehicle: str, config: SumoConfig) -> bool:
    if any(name.startswith(("device.fcd-replay", "load-state")) for name in (*config.in_file, *config.overrides)):
        return True
    try:
        for path in (*config.files("route-files"), *config.files("additional-files")):
            for element in iter_elements(path, (*_DEMAND, "include")):
                if element.tag == "include" or vehicle.startswith(element.get("id", "")):
                    return True
    except InputError:
        return True
    return False
