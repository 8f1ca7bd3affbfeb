"""Store-carry-forward V2X routing, co-simulated with SUMO.

The names below are the public API; all modules are private. Each is imported on first use, so the command starts fast.
"""

import importlib
from typing import TYPE_CHECKING, Any

from sumo_v2x.base.errors import InputError, RunError
from sumo_v2x.base.version import __version__

if TYPE_CHECKING:
    from sumo_v2x.api.attaching import Plugin, attach
    from sumo_v2x.api.calibrating import calibrate
    from sumo_v2x.api.planning import pareto, plan
    from sumo_v2x.api.recording import record
    from sumo_v2x.api.running import run
    from sumo_v2x.calibration.estimates import LinkEstimate
    from sumo_v2x.delivery.bundles import Bundle, Copy, Transfer
    from sumo_v2x.delivery.nodes import Node
    from sumo_v2x.output.records import BundleRecord
    from sumo_v2x.output.results import Results, load
    from sumo_v2x.routing.planners.policy import Policy, Request
    from sumo_v2x.routing.planners.problem import Plan
    from sumo_v2x.routing.router import Router
    from sumo_v2x.studies.placement.placing import place
    from sumo_v2x.studies.placement.results import Placement
    from sumo_v2x.studies.sweep import SweepResults, sweep

_EXPORTS = {
    "api.attaching": ("attach", "Plugin"),
    "api.calibrating": ("calibrate",),
    "api.planning": ("plan", "pareto"),
    "api.recording": ("record",),
    "api.running": ("run",),
    "calibration.estimates": ("LinkEstimate",),
    "delivery.bundles": ("Bundle", "Copy", "Transfer"),
    "delivery.nodes": ("Node",),
    "output.records": ("BundleRecord",),
    "output.results": ("load", "Results"),
    "routing.planners.policy": ("Policy", "Request"),
    "routing.planners.problem": ("Plan",),
    "routing.router": ("Router",),
    "studies.placement.placing": ("place",),
    "studies.placement.results": ("Placement",),
    "studies.sweep": ("SweepResults", "sweep"),
}
_HOME = {name: module for module, names in _EXPORTS.items() for name in names}
__all__ = [
    "Bundle",
    "BundleRecord",
    "Copy",
    "InputError",
    "LinkEstimate",
    "Node",
    "Placement",
    "Plan",
    "Plugin",
    "Policy",
    "Request",
    "Results",
    "Router",
    "RunError",
    "SweepResults",
    "Transfer",
    "__version__",
    "attach",
    "calibrate",
    "load",
    "pareto",
    "place",
    "plan",
    "record",
    "run",
    "sweep",
]


def __getattr__(name: str) -> Any:
    if name not in _HOME:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(importlib.import_module(f"{__name__}.{_HOME[name]}"), name)


def __dir__() -> list[str]:
    return __all__
