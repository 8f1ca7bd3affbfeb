"""Settings that were given and cannot apply. The run goes on, and says so."""

import logging
from collections import defaultdict
from collections.abc import Collection, Mapping

from sumo_v2x.base.remarks import Remark
from sumo_v2x.engine.declarations import ABOUT, flag, taken_by
from sumo_v2x.engine.ends import vehicle_named
from sumo_v2x.engine.radio import Cells, ConstantRate, Disc, FadingRate
from sumo_v2x.engine.rsu_setting import NO_RSUS
from sumo_v2x.engine.settings import Resolved, Settings
from sumo_v2x.model.radio import ieee80211p
from sumo_v2x.routing.planners.built_in import POLICIES
from sumo_v2x.routing.registry import BUILT_IN, ROUTERS

_OF_THE_PROTOCOL = ("alpha", "discovery", "model", "rate_model", "broadcast", "beams", "trial", "decode_error")
_log = logging.getLogger("sumo_v2x")


def unused_settings(settings: Settings, verb: str = "run") -> list[Remark]:
    return _remarks(unused(settings, verb))


def warn_of_other_settings(settings: Settings, taken: Collection[str], reason: str) -> None:
    """A settings file may hold more than a command takes."""
    others = [name for name in ABOUT if name not in taken and not settings.is_default(name)]
    for remark in _remarks(dict.fromkeys(others, reason)):
        _log.warning("%s", remark.text)


def _remarks(reasons: Mapping[str, str]) -> list[Remark]:
    """One for each reason, with the settings to which it applies."""
    by_reason = defaultdict(list)
    for name, reason in reasons.items():
        by_reason[reason].append(flag(name))
    remarks = []
    for reason, flags in by_reason.items():
        subject = f"{flags[0]} has" if len(flags) == 1 else f"{', '.join(flags[:-1])} and {flags[-1]} have"
        remarks.append(Remark("no_effect", f"{subject} no effect {reason}."))
    return remarks


def unused(settings: Settings, verb: str = "run") -> dict[str, str]:
    """Why each of them has no effect. One at its default does not count, since a run's settings.toml lists them all."""
    if verb == "calibrate":  # a run's file also names its policies and ends, given or not
        others = ABOUT.keys() - {*taken_by(verb), "policy", "source", "destination"}
        reasons = dict.fromkeys(others, "on a calibration")
    else:
        reasons = _of_the_radio(settings) | _of_the_bundles(settings) | _of_the_policies(settings)
    if not settings.gui:
        reasons["speed"] = "without --gui"
    if not settings.out:
        reasons["force"] = "without --out"
    return {name: reasons[name] for name in ABOUT if name in reasons and not settings.is_default(name)}


def _of_the_policies(settings: Settings) -> dict[str, str]:
    reasons = {}
    if "spray-and-wait" not in settings.policy:
        reasons["copies"] = "without --policy spray-and-wait"
    if not _all_built_in(settings):  # a user's own may read any of the others
        return reasons
    planning = set(settings.policy) & POLICIES.keys()
    if not planning:
        reasons |= dict.fromkeys(_OF_THE_PROTOCOL, f"without one of the paper's policies ({', '.join(POLICIES)})")
    elif planning <= {"spr", "gpsr"} and settings.discovery is not None:
        reasons["alpha"] = "on spr and gpsr once --discovery is fixed"
    # A fixed discovery time makes every optimiser work as `global` does.
    as_global = "global" in planning or (settings.discovery is not None and planning - {"spr", "gpsr"})
    if planning and not as_global:
        reasons["rate_model"] = "on the routes without --policy global"
    if not _hops_from_cell_to_cell(settings):
        reasons["cellular_rate"] = "on policies that do not hop from cell to cell"
    if not _reads_estimates(settings):
        reasons["memory"] = "on policies that use no estimates of the traffic"
        reasons["rates"] = reasons["memory"] + (", except to skip the warm-up" if settings.warmup_s == 0 else "")
    return reasons


def _all_built_in(settings: Settings) -> bool:
    return all(isinstance(policy, str) and policy in BUILT_IN for policy in settings.policy)


def _hops_from_cell_to_cell(settings: Settings) -> bool:
    """Whether any policy may. Only such hops have a rate, in which r_O counts."""
    in_cells = isinstance(settings.resolved_radio().reach, Cells)
    if not _all_built_in(settings) or (in_cells and "opportunistic" in settings.policy):
        return True
    return any(policy not in ROUTERS for policy in settings.policy)


def _reads_estimates(settings: Settings) -> bool:
    """Full backhaul follows the links that the estimates know, and so does the search for a vehicle."""
    destinations = [settings.destination, *(flow.destination for flow in settings.flows)]
    seeks_vehicle = "opportunistic" in settings.policy and any(vehicle_named(end, ()) for end in destinations)
    seeks_vehicle |= "opportunistic" in settings.policy and bool(settings.bundles)  # it may name one
    return _hops_from_cell_to_cell(settings) or seeks_vehicle or settings.backhaul == "all"


def _of_the_radio(settings: Settings) -> dict[str, str]:
    radio, reasons = settings.resolved_radio(), {}
    if settings.backhaul in ("none", ()):
        reasons["backhaul_rate"] = "without --backhaul"
    if settings.rsus == NO_RSUS:
        reasons |= dict.fromkeys(("backhaul", "backhaul_rate", "rsu_range"), "without RSUs")
    if settings.trial is not None:
        reasons["broadcast"] = reasons["beams"] = "once --trial is fixed"
    elif settings.beams == 1:
        reasons["broadcast"] = "with one beam. Add --beams"
    if not isinstance(radio.rate, FadingRate):
        on_disc = settings.radio and settings.range
        reasons["fading"] = "on a disc. Leave out --range" if on_disc else "without --radio 80211p"
    elif settings.budget and not settings.budget.keys() & ieee80211p.BUDGET.keys():
        reasons["budget"] = f"on 802.11p, which reads only {', '.join(ieee80211p.BUDGET)}"
    if not isinstance(radio.rate, ConstantRate):
        return reasons
    if settings.budget and _leaves_link_rates(settings):
        fixed = f"--radio {settings.radio} fixes" if settings.radio else "are fixed, or follow from other entries"
        reasons["budget"] = f"on the reach, or on the rates of transfers, which {fixed}"
    if isinstance(radio.reach, Cells):
        reasons["buildings"] = "within cells at constant rates. Use --link geometric, or two ranges"
    elif isinstance(radio.reach, Disc) and not radio.reach.needs_sight:
        reasons["buildings"] = "with one range. Add the range out of sight, as in --range 320,170"
    return reasons


def _leaves_link_rates(settings: Settings) -> bool:
    """Whether the usual link budget would give the same rates. An RSU's power, say, counts only in r_O."""
    usual = settings.changed(budget={}).radio_parameters()
    given = settings.radio_parameters()
    return (given.v2v_gbps, given.v2i_gbps) == (usual.v2v_gbps, usual.v2i_gbps)


def _of_the_bundles(settings: Settings) -> dict[str, str]:
    reasons = {}
    if settings.flows and all(flow.interval for flow in settings.flows):
        reasons["interval"] = "where every flow has its own"
    if isinstance(settings, Resolved) and not (settings.flows or settings.source):  # only a host sends bundles
        reasons["interval"] = reasons["arrivals"] = "without a source and a destination"
    if settings.bundles:
        reasons["interval"] = reasons["arrivals"] = "where --bundles gives the times"
    sized = settings.flows and all(flow.size for flow in settings.flows)
    if (
        sized and _all_built_in(settings) and not set(settings.policy) & {*POLICIES, "opportunistic"}
    ):  # these plan by it
        reasons["size"] = "where every flow has its own"
    sizes_mb = [flow.size or settings.size for flow in settings.flows] or [settings.size]
    if (settings.flows or settings.source) and max(sizes_mb) <= (settings.fragment or 0):
        reasons["fragment"] = "on bundles that are no larger than that"
    if settings.ttl and settings.duration and settings.ttl > settings.duration:
        reasons["ttl"] = "in a run that is shorter than that"
    return reasons
