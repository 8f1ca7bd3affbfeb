"""From settings to what stands in the city: the RSUs, their cells, and the flows of bundles between them."""

import contextlib
import json
import logging
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

from sumo_v2x.base.errors import InputError, suggest
from sumo_v2x.base.remarks import Remark
from sumo_v2x.calibration.estimates import LinkEstimate, free_flow
from sumo_v2x.calibration.rates_file import read_rates
from sumo_v2x.engine.bundle_file import ListedFlow, read_bundles
from sumo_v2x.engine.declarations import DEFAULT_DURATION_S, Stream
from sumo_v2x.engine.ends import ANY, ANY_VEHICLE, VEHICLE, is_any_rsu, vehicle_named
from sumo_v2x.engine.radio import Cells, RateByDistance
from sumo_v2x.engine.rsu_setting import NO_RSUS, choose_rsus
from sumo_v2x.engine.settings import Resolved, Settings
from sumo_v2x.engine.sight_setting import OPEN_GROUND, STREETS, Scenery
from sumo_v2x.network.backhaul import with_backhaul
from sumo_v2x.network.cells import CellGraph, Link, cell_graph, check_ends
from sumo_v2x.network.city_sight import joined_by_radio
from sumo_v2x.network.heights import height_caveats
from sumo_v2x.network.itinerary import CellLayout
from sumo_v2x.network.placement import RouteSample, choose_route
from sumo_v2x.network.roads import MOTOR_CLASSES, VEHICLE_CLASSES, RoadNet
from sumo_v2x.network.rsus import rsu_caveats
from sumo_v2x.network.sight_grid import SightGrid
from sumo_v2x.routing.registry import routers
from sumo_v2x.traffic.equipment import OLD_CLASSES, Equipment, current_class
from sumo_v2x.traffic.recording.format import Recording, is_recording
from sumo_v2x.traffic.scenarios import DESTINATION, NAMES, SOURCE

USUAL_HORIZON_S = 300.0
_log = logging.getLogger("sumo_v2x")

Sampler = Callable[[], RouteSample]


@dataclass(frozen=True)
class Deployment:
    settings: Resolved
    net: RoadNet
    cells: CellGraph
    layout: CellLayout
    flows: tuple[Stream, ...]
    calibration: dict[Link, LinkEstimate] | None
    scenery: Scenery
    caveats: tuple[Remark, ...] = ()

    @property
    def sight(self) -> SightGrid | None:
        """Made when first asked for. None where sight has no bearing on the radio."""
        return self.scenery.sight if _needs_sight(self.settings) else None

    def sight_facts(self) -> dict[str, Any] | None:
        """Which kind of sight the run has, for summary.json."""
        return self.scenery.facts() if _needs_sight(self.settings) else None


def in_range(settings: Settings) -> bool:
    """Whether radios reach by distance, and not by cells. An RSU given as a point then stays at that point."""
    return not isinstance(settings.resolved_radio().reach, Cells)


def _needs_sight(settings: Settings) -> bool:
    radio = settings.resolved_radio()
    if isinstance(radio.reach, Cells):
        return isinstance(radio.rate, RateByDistance)
    return radio.reach.needs_sight


def equipment(settings: Settings) -> Equipment:
    classes = frozenset(current_class(name.lower()) for name in settings.vehicle_classes or MOTOR_CLASSES)
    if classes == {"all"}:
        classes = frozenset(map(current_class, VEHICLE_CLASSES))
    for name in sorted(classes - VEHICLE_CLASSES):
        raise InputError(f"Unknown vehicle class {name!r}. {suggest(name, VEHICLE_CLASSES)} Cars are 'passenger'.")
    classes |= {old for old, new in OLD_CLASSES.items() if new in classes}  # a network may still name them
    return Equipment(classes, settings.penetration, settings.seed)


def on_built_in_grid(settings: Settings) -> bool:
    """Whether the scenario is a built-in one or a recording of one, which have their usual RSUs and ends."""
    path = Path(settings.scenario)
    return settings.scenario in NAMES or (is_recording(path) and Recording(path).manifest.built_in)


def deploy(
    settings: Settings,
    net: RoadNet,
    sampler: Sampler,
    with_flows: bool = True,
    additional_files: Sequence[Path] | None = None,
) -> Deployment:
    """`sampler` is called, once, only if something is left to be chosen by the traffic.

    `additional_files` are those of a SUMO that another program started, which may hold buildings.
    """
    sampler = cache(sampler)
    if settings.rsus == NO_RSUS:
        _check_without_rsus(settings)
    flows = settings.flows
    if settings.bundles and with_flows:
        flows = read_bundles(Path(settings.bundles), settings)
    ends = [settings.source, settings.destination]
    ends += [end for flow in flows for end in (flow.source, flow.destination)]
    least = 1 if any(vehicle_named(end, ()) or is_any_rsu(end, ()) for end in ends) else 2
    rsus, given = choose_rsus(settings.rsus, net, sampler, settings.cell_radius, least, in_range(settings))
    cells = with_backhaul(cell_graph(net, rsus, settings.cell_radius), settings.backhaul)
    layout = CellLayout(net, rsus, settings.cell_radius)
    calibration = _calibration(Path(settings.rates), cells, settings) if settings.rates else None
    chosen = {"rsus": given, "backhaul": _absolute(settings.backhaul), "rates": _absolute(settings.rates)}
    if settings.buildings and settings.buildings not in (STREETS, OPEN_GROUND):
        chosen["buildings"] = str(Path(settings.buildings).absolute())
    if settings.bundles:
        chosen["bundles"] = str(Path(settings.bundles).absolute())
    scenery = Scenery(settings, net, cells.rsus, additional_files)
    caveats = rsu_caveats(net, cells)
    if _needs_sight(settings):
        caveats += scenery.check()
    if _needs_sight(settings) or in_range(settings):
        caveats += height_caveats(net)
    flows = flows if with_flows else ()
    if with_flows and not flows:
        source, destination = _ends(settings, cells, layout, scenery, sampler)
        chosen |= {"source": source, "destination": destination}
        flows = (Stream(source=source, destination=destination),)
    for flow in flows:
        try:
            check_pair(cells, flow.source, flow.destination)
        except InputError as error:
            raise (flow.error(error) if isinstance(flow, ListedFlow) else error) from None
    return Deployment(settings.resolved(**chosen), net, cells, layout, flows, calibration, scenery, tuple(caveats))


def _check_without_rsus(settings: Settings) -> None:
    if not settings.policy:
        raise InputError("A calibration measures the traffic between RSUs. Give some in place of --rsus none.")
    if not in_range(settings):
        raise InputError(
            f"--rsus none leaves no cells, and under --link {settings.link} radios talk only in those. "
            "Use --range 125 or --radio 80211p."
        )
    needing = [name for name, router in routers(settings.policy, settings.link).items() if router.cells_only]
    if needing:
        raise InputError(
            f"--rsus none leaves no route for {', '.join(needing)}, as such a policy goes from RSU to RSU. "
            "Try --policy baselines."
        )


def check_pair(cells: CellGraph, source: str, destination: str) -> None:
    vehicles = [vehicle_named(end, cells.names) for end in (source, destination)]
    if "" in vehicles:
        raise InputError(f"{VEHICLE} needs a vehicle's id. Write {VEHICLE}ID, or {ANY_VEHICLE} for a draw.")
    if vehicles[0] == vehicles[1] and vehicles[0] not in (None, ANY):
        raise InputError(f"The source and the destination are both {source!r}. Name two different ones.")
    if not cells.names and not all(vehicles):
        role, end = ("destination", destination) if vehicles[0] else ("source", source)
        raise InputError(f"The {role} {end!r} is no vehicle, and --rsus none leaves no RSU. Write {ANY_VEHICLE}.")
    if is_any_rsu(source, cells.names) or is_any_rsu(destination, cells.names):
        if not any(vehicles):
            raise InputError(
                f"A bundle from the source {source!r} to the destination {destination!r} would be there already. "
                f"Make one end a vehicle, such as {ANY_VEHICLE}."
            )
        return
    check_ends(cells.names, None if vehicles[0] else source, None if vehicles[1] else destination)
    if any(vehicles):
        return
    reachable = cells.reachable(source)
    if destination not in reachable:
        others = ", ".join(sorted(reachable - {source})[:12])
        hint = f"From there one can reach {others}." if others else "No road leads from there to any RSU."
        raise InputError(f"The destination {destination!r} cannot be reached from {source!r}. {hint}")


def _absolute(value: object) -> object:
    return str(Path(value).absolute()) if isinstance(value, str) and value not in ("none", "all") else value


def _ends(settings: Settings, cells: CellGraph, layout: CellLayout, scenery: Scenery, sampler: Sampler) -> Link:
    if settings.source and settings.destination:
        return settings.source, settings.destination
    if not cells.names or any(is_any_rsu(end, cells.names) for end in (settings.source, settings.destination)):
        return settings.source or ANY_VEHICLE, settings.destination or ANY_VEHICLE
    if on_built_in_grid(settings) and {SOURCE, DESTINATION} <= set(cells.names):
        return settings.source or SOURCE, settings.destination or DESTINATION
    source, destination = (
        None if vehicle_named(end, cells.names) is not None else end for end in (settings.source, settings.destination)
    )
    check_ends(cells.names, source, destination)
    # The pair must be near enough for most bundles to arrive before the end.
    period_s = (settings.duration or DEFAULT_DURATION_S) - settings.warmup_s
    horizon_s = min(max(USUAL_HORIZON_S, period_s / 10), period_s / 3)
    has_vehicle_end = (source, destination) != (settings.source, settings.destination)
    joined, reach = [], settings.resolved_radio().reach
    if not isinstance(reach, Cells) and not has_vehicle_end:
        joined = joined_by_radio(cells.rsus, reach.by_rsus_m[2], scenery.sight if _needs_sight(settings) else None)
    route = choose_route(layout, sampler(), horizon_s, source, destination, joined)
    if has_vehicle_end:
        return settings.source or route[0], settings.destination or route[-1]
    hops = "1 hop" if len(route) == 2 else f"{len(route) - 1} hops"
    _log.info("Chose the source %s and the destination %s, which traffic joins in %s.", route[0], route[-1], hops)
    return route[0], route[-1]


def _calibration(path: Path, cells: CellGraph, settings: Settings) -> dict[Link, LinkEstimate]:
    def on_empty_roads(link: Link) -> LinkEstimate:
        for name in link:
            if name not in cells.exits:
                raise InputError(
                    f"{path} names the RSU {name!r}, which this run lacks. {suggest(name, cells.names)} "
                    "Use the --rsus of the calibration."
                )
        return free_flow(cells, link, 0.0)

    with contextlib.suppress(OSError, ValueError, LookupError, TypeError):  # a user's own table has no summary
        used = json.loads((path.parent / "summary.json").read_bytes())["settings"]
        for name in ("penetration", "cell_radius"):
            then, now = used.get(name, Settings.model_fields[name].default), getattr(settings, name)
            if path.name == "rates.csv" and then != now:
                _log.warning("%s was measured at %s %s, and this run has %g.", path, name, then, now)
    return read_rates(path, on_empty_roads).links
