"""Routers and policies by name, a user's own among them."""

import importlib
import importlib.util
import sys
from collections.abc import Iterable
from pathlib import Path
from types import ModuleType
from typing import Any

from sumo_v2x.base.errors import InputError, suggest
from sumo_v2x.routing.classic.epidemic import Epidemic
from sumo_v2x.routing.classic.epidemic_ack import EpidemicAck
from sumo_v2x.routing.classic.first_contact import FirstContact
from sumo_v2x.routing.classic.geopps import GeOpps
from sumo_v2x.routing.classic.maxprop import MaxProp
from sumo_v2x.routing.classic.prophet import Prophet
from sumo_v2x.routing.classic.spray_and_wait import DEFAULT_COPIES, SprayAndWait
from sumo_v2x.routing.opportunistic import Opportunistic
from sumo_v2x.routing.opportunistic_range import OpportunisticInRange
from sumo_v2x.routing.planners.built_in import POLICIES
from sumo_v2x.routing.planners.policy import Policy
from sumo_v2x.routing.protocol import PaperProtocol
from sumo_v2x.routing.router import Router

_CLASSIC = (Epidemic, SprayAndWait, Prophet, FirstContact, GeOpps)
ROUTERS: dict[str, type[Router]] = {kind.name: kind for kind in (Opportunistic, *_CLASSIC, EpidemicAck, MaxProp)}
# Those that take the place of one of these under `--link range`.
IN_RANGE: dict[str, type[Router]] = {OpportunisticInRange.name: OpportunisticInRange}
BASELINES = tuple(kind.name for kind in _CLASSIC)
BUILT_IN = (*POLICIES, *ROUTERS)


def routers(policies: Iterable[Any], link: str = "mean", copies: int = DEFAULT_COPIES) -> dict[str, Router]:
    """A new router for each item of the setting `policy`, by its name in the results."""
    found: dict[str, Router] = {}
    for given in policies:
        router = _router(given, link, copies)
        if router.name in found:
            raise InputError(f"Two policies are called {router.name!r}. Give one of them another `name`.")
        found[router.name] = router
    return found


def _router(given: Any, link: str, copies: int) -> Router:
    if isinstance(given, str) and given == SprayAndWait.name:
        return SprayAndWait(copies)
    if link == "range" and isinstance(given, str) and given in IN_RANGE:
        return IN_RANGE[given]()
    made = _make(given)
    if isinstance(made, Policy):
        return PaperProtocol(name_of(made), made)
    made.name = name_of(made)
    deciding = [name for name in dir(Router) if name in ("choose", "start") or name.startswith("on_")]
    if all(getattr(type(made), name) is getattr(Router, name) for name in deciding):
        raise InputError(f"The router {made.name} would never send anything. Give it a method `choose`.")
    return made


def name_of(policy: Policy | Router) -> str:
    """A user's subclass of one of ours does not inherit its name."""
    inherited = policy.name in BUILT_IN and type(policy) is not _find(policy.name)
    if policy.name in (EpidemicAck.name, MaxProp.name):  # a user's own may have had these names before ours did
        inherited = inherited and isinstance(policy, EpidemicAck)
    return type(policy).__name__ if inherited or not policy.name else policy.name


def planner(given: str | Policy | type[Policy]) -> Policy:
    """The policy for a built-in name, for `module:Class` or `file.py:Class`, or for a class or instance."""
    made = _make(given)
    if isinstance(made, Router):
        raise InputError(f"The {name_of(made)} policy makes no plan in advance. Use it with `run`.")
    return made


def _make(given: object) -> Policy | Router:
    if isinstance(given, Policy | Router):
        return given
    kind = _find(given) if isinstance(given, str) else given
    if not (isinstance(kind, type) and issubclass(kind, Policy | Router)):
        raise InputError(f"{given!r} is not a policy. Write a subclass of sumo_v2x.Policy or sumo_v2x.Router.")
    try:
        return kind()
    except TypeError as error:
        raise InputError(f"Cannot make the policy {given!r}: {error}.") from None


def _find(name: str) -> object:
    if name in POLICIES:
        return POLICIES[name]
    if name in ROUTERS:
        return ROUTERS[name]
    where, _, attribute = name.rpartition(":")
    if name.endswith(".py"):
        raise InputError(f"The policy {name!r} names only a file. Add its class, as in {name}:Class.")
    if not where:
        raise InputError(f"Unknown policy {name!r}. {suggest(name, BUILT_IN)} Your own is given as module:Class.")
    try:
        module = _load(where)
    except Exception as error:
        raise InputError(f"Cannot load the policy {name!r}: {type(error).__name__}: {error}") from error
    if not hasattr(module, attribute):
        classes = [
            key for key, value in vars(module).items() if isinstance(value, type) and issubclass(value, Policy | Router)
        ]
        raise InputError(f"{where} has no class {attribute!r}. {suggest(attribute, classes)}")
    return getattr(module, attribute)


def _load(where: str) -> ModuleType:
    folder = str(Path.cwd())
    if folder not in sys.path:  # as `python -m` would have it
        sys.path.append(folder)
    if not where.endswith(".py"):
        return importlib.import_module(where)
    spec = importlib.util.spec_from_file_location(f"_policy_{Path(where).stem}", where)
    assert spec is not None and spec.loader is not None
    module = sys.modules[spec.name] = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module
