"""The period that plain SUMO would simulate with a configuration."""

import tempfile
from functools import lru_cache
from pathlib import Path

from sumo_v2x.traffic.sumo import session
from sumo_v2x.traffic.sumo.command import sumo_command
from sumo_v2x.traffic.sumo.config import SumoConfig, seconds


def own_duration_s(config: SumoConfig, backend: str) -> float | None:
    """None if the configuration has no end."""
    return None if config.end_s is None else config.end_s - _begin_s(config, backend)


@lru_cache(maxsize=16)
def _begin_s(config: SumoConfig, backend: str) -> float:
    if not config.get("load-state"):
        return seconds(config.get("begin") or "0")
    # The state's own time, its offset and `begin` all have a say, so SUMO is started to read its clock.
    with (
        tempfile.TemporaryDirectory() as folder,
        session.start(sumo_command(config, 1, None, Path(folder)), backend) as sumo,
    ):
        return float(sumo.api.simulation.getTime())
