"""Old names, until their callers have moved to `metrics`."""

from sumo_v2x.output.metrics import comparable, top_rate_gbps

__all__ = ["comparable", "top_rate_gbps"]
