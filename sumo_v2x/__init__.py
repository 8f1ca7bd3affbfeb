"""Store-carry-forward V2X routing, co-simulated with SUMO.

The names below are the public API; all modules are private. Each is imported on first use, so the command starts fast.
"""

import importlib
from typing import TYPE_CHECKING, Any

from sumo_v2x.errors import InputError, RunError
from sumo_v2x.version import __version__

if TYPE_CHECKING:
    from sumo_v2x.calibrating import calibrate
    from sumo_v2x.planning import pareto, plan
    from sumo_v2x.plugin import Plugin, attach
    from sumo_v2x.results.results import Results, load
    from sumo_v2x.routing.policy import Policy, Request
    from sumo_v2x.routing.problem import Plan
    from sumo_v2x.running import run
    from sumo_v2x.studies.sweep import sweep

_HOME = {
    "run": "running",
    "calibrate": "calibrating",
    "sweep": "studies.sweep",
    "plan": "planning",
    "pareto": "planning",
    "attach": "plugin",
    "Plugin": "plugin",
    "load": "results.results",
    "Results": "results.results",
    "Policy": "routing.policy",
    "Request": "routing.policy",
    "Plan": "routing.problem",
}
__all__ = [
    "InputError",
    "Plan",
    "Plugin",
    "Policy",
    "Request",
    "Results",
    "RunError",
    "__version__",
    "attach",
    "calibrate",
    "load",
    "pareto",
    "plan",
    "run",
    "sweep",
]


def __getattr__(name: str) -> Any:
    if name not in _HOME:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(importlib.import_module(f"{__name__}.{_HOME[name]}"), name)


def __dir__() -> list[str]:
    return __all__
