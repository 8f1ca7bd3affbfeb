"""Turns the state of a controller into results. It can be done at any step, and changes nothing."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from statistics import fmean
from typing import Any

from sumo_v2x.base.formats import FORMAT
from sumo_v2x.base.remarks import ON_CELLS, Remark, as_remarks, to_json
from sumo_v2x.base.version import __version__
from sumo_v2x.calibration.rates import MeasuredRates
from sumo_v2x.engine.controller import Controller
from sumo_v2x.engine.settings import Settings
from sumo_v2x.engine.unused import unused_settings
from sumo_v2x.network.cells import CellGraph
from sumo_v2x.network.roads import RoadNet
from sumo_v2x.output.load import Period, traffic_end_s
from sumo_v2x.output.metrics import policy_metrics, top_rate_gbps
from sumo_v2x.output.records import BundleRecord, HopRecord, TransferRecord, bundle_records, transfer_records
from sumo_v2x.output.results import Results, StreetLines
from sumo_v2x.output.saturation import Carried, saturation
from sumo_v2x.output.tables import rsu_records
from sumo_v2x.routing.router import Router, limits_reached, own_figures


def collect(
    controller: Controller,
    net: RoadNet | None,
    sumo: Mapping[str, Any],
    stopped: str | None,
    caveats: Sequence[Remark] = (),
    sight: Mapping[str, Any] | None = None,
) -> Results:
    """`stopped` says why the run is not complete, if it is not, and `caveats` where its figures may be off."""
    rates, cell_entries = _rates(controller)
    oracle_s, radio = controller.oracle.latencies_s(), controller.surroundings.radio
    bundles: dict[str, list[BundleRecord]] = {}
    hops: dict[str, list[HopRecord]] = {}
    for router in controller.routers:
        made = [
            bundle_records(router.name, state, radio, controller.now_s, oracle_s.get(state.bundle.number))
            for state in router.forwarding.states
        ]
        bundles[router.name] = [bundle for bundle, _ in made]
        hops[router.name] = [hop for _, its_hops in made for hop in its_hops]
    # A host program may send bundles within the warm-up.
    start_s = min([controller.warm_s, *(bundle.created_s for bundle in controller.bundles[:1])])
    period = Period(start_s, controller.now_s)
    visits = controller.log.after(-math.inf)
    link_rates = {link: getattr(radio, f"{link}_gbps") for link in ("v2v", "v2i", "cellular", "backhaul")}
    fastest = controller.settings.resolved_radio().fastest
    top_link_gbps = max(fastest.v2v_gbps, fastest.v2i_gbps)
    metrics = policy_metrics(bundles, hops, period, controller.settings.deadline, top_rate_gbps(link_rates))
    transfers: list[TransferRecord] = []
    for router in controller.routers:
        name, states = router.name, router.forwarding.states
        paths = [transfer for state in states for transfer in transfer_records(name, state)]
        transfers += paths
        metrics[name] |= saturation(Carried(bundles[name], paths, period, len(controller.cells.rsus), top_link_gbps))
        lengths = [len(state.path) for state in states if state.path]
        metrics[name]["path_transfers"] = fmean(lengths) if lengths else None
        metrics[name]["in_cells"] = _in_cells(controller, router)
        if figures := own_figures(router):
            metrics[name]["figures"] = figures
    records: dict[str, Sequence[Any]] = {
        "bundles": [bundle for own in bundles.values() for bundle in own],
        "hops": [hop for own in hops.values() for hop in own],
        "transfers": transfers,
        **rates,
    }
    facts = {
        "kind": "run",
        "complete": stopped is None,
        "stopped": stopped,
        **to_json(_remarks(controller, caveats)),
        "begin_s": controller.begin_s,
        "end_s": controller.now_s,
        "cell_entries": cell_entries,
        "traffic_end_s": traffic_end_s(visits.entered_s, period),
        "link_rates_gbps": link_rates,
        "top_link_rate_gbps": top_link_gbps,
        "sight": sight,
        "sumo": dict(sumo),
        "policies": metrics,
    }
    return assemble(controller.settings, controller.cells, net, facts, records)


def _in_cells(controller: Controller, router: Router) -> bool:
    return router.cells_only or not controller.contacts.anywhere


def _remarks(controller: Controller, caveats: Sequence[Remark]) -> Iterator[Remark]:
    """What the parts of a run have to say, less what concerns none of its policies."""
    everyone = tuple(router.name for router in controller.routers)
    in_cells = tuple(router.name for router in controller.routers if _in_cells(controller, router))
    concerned = dict.fromkeys(ON_CELLS, in_cells)
    concerned["no_vehicle_needed"] = tuple(router.name for router in controller.routers if not router.cells_only)
    for remark in (*caveats, *controller.ends.caveats(), *controller.contacts.caveats()):
        names = concerned.get(remark.kind, everyone)
        if names == everyone:
            yield remark
        elif names:
            yield Remark(remark.kind, f"{remark.text} This concerns only {', '.join(names)}.", names)
    for router in controller.routers:
        yield from as_remarks([*router.caveats(), *limits_reached(router)], "router", (router.name,))
    yield from unused_settings(controller.settings)


def _rates(controller: Controller) -> tuple[dict[str, Sequence[Any]], int]:
    """The two tables, and how many entries they rest on. Only these are kept, since a long run's visits are many."""
    measured = MeasuredRates(controller.cells, controller.log, controller.warm_s, controller.now_s)
    return {"rates": list(measured.rates()), "rates_over_time": list(measured.over_time())}, len(measured.link)


def assemble(
    settings: Settings,
    cells: CellGraph,
    net: RoadNet | None,
    facts: Mapping[str, Any],
    records: Mapping[str, Sequence[Any]],
) -> Results:
    """Adds what every folder holds to the `facts` for its summary and the `records` of its tables."""
    records = {**records, "rsus": rsu_records(cells.rsus)}
    summary = {"format": FORMAT, "version": __version__, **facts, "settings": settings.stored(), "tables": [*records]}
    streets: Callable[[], StreetLines] = (lambda: [line for line, _ in net.streets()]) if net else list
    return Results(summary, records, streets)
