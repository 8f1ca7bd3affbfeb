"""The built-in scenarios: a 3×3 grid with an RSU at each junction."""

from sumo_v2x.traffic.scenarios.builtin import DESTINATION, NAMES, RSUS, SOURCE, write

__all__ = ["DESTINATION", "NAMES", "RSUS", "SOURCE", "write"]
