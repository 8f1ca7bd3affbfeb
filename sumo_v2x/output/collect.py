"""Turns the state of a controller into results. It can be done at any step, and changes nothing."""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from statistics import fmean
from typing import Any

from sumo_v2x.base.formats import FORMAT
from sumo_v2x.base.remarks import ON_CELLS, Remark, as_remarks, to_json
from sumo_v2x.base.version import __version__
from sumo_v2x.calibration.rates import MeasuredRates
from sumo_v2x.delivery.bundles import BundleState
from sumo_v2x.delivery.fragments import WholeBundle, deciding
from sumo_v2x.engine.contact_log import contact_caveats
from sumo_v2x.engine.controller import Controller
from sumo_v2x.engine.settings import Settings
from sumo_v2x.engine.unused import unused_settings
from sumo_v2x.network.cells import CellGraph
from sumo_v2x.network.roads import RoadNet
from sumo_v2x.output.contacts_file import contacts_so_far
from sumo_v2x.output.load import LoadPeriod, traffic_end_s
from sumo_v2x.output.metrics import policy_metrics, top_rate_gbps
from sumo_v2x.output.records import BundleRecord, HopRecord, TransferRecord, bundle_records, transfer_records
from sumo_v2x.output.remarks import MANY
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
    transfers: dict[str, list[TransferRecord]] = {}
    oracles_s = [oracle_s.get(bundle.number) for bundle in controller.bundles]
    for router in controller.routers:
        name = router.name
        bundles[name], hops[name], transfers[name] = _rows(
            router, zip(controller.wholes, oracles_s, strict=True), controller.now_s
        )
    # A host program may send bundles within the warm-up.
    start_s = min([controller.warm_s, *(bundle.created_s for bundle in controller.bundles[:1])])
    period = LoadPeriod(start_s, controller.now_s)
    visits = controller.log.after(-math.inf)
    link_rates = {link: getattr(radio, f"{link}_gbps") for link in ("v2v", "v2i", "cellular", "backhaul")}
    fastest = controller.settings.resolved_radio().fastest
    top_link_gbps = max(fastest.v2v_gbps, fastest.v2i_gbps)
    metrics = policy_metrics(bundles, hops, period, controller.settings.deadline, top_rate_gbps(link_rates))
    for router in controller.routers:
        name, states = router.name, router.forwarding.states
        sent, paths = bundles[name], transfers[name]
        if len(states) > len(sent):  # it is the fragments that queue
            sent, _, paths = _rows(router, _each_fragment(controller.wholes, oracles_s, states), controller.now_s)
            arrived = sum(row.latency_s is not None for row in sent)
            metrics[name]["fragments"] = {"created": len(sent), "delivered": arrived}
        metrics[name] |= saturation(Carried(sent, paths, period, len(controller.cells.rsus), top_link_gbps))
        delivered = [
            whole for whole, row in zip(controller.wholes, bundles[name], strict=True) if row.latency_s is not None
        ]
        lengths = [sum(len(state.path) for state in states[whole.fragments]) for whole in delivered]
        metrics[name]["path_transfers"] = fmean(lengths) if lengths else None
        metrics[name]["in_cells"] = _in_cells(controller, router)
        if figures := own_figures(router):
            metrics[name]["figures"] = figures
    records: dict[str, Sequence[Any]] = {
        "bundles": [bundle for own in bundles.values() for bundle in own],
        "hops": [hop for own in hops.values() for hop in own],
        "transfers": [transfer for own in transfers.values() for transfer in own],
        **rates,
    }
    contacts = controller.contact_log.figures() if controller.contact_log else None
    caveats = [
        *caveats,
        *controller.workload.caveats(),
        *controller.oversize.caveats(oracle_s, fragmented=bool(controller.settings.fragment)),
        *_on_missing_fragments(metrics),
        *(contact_caveats(contacts) if contacts else ()),
    ]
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
        **({"contacts": contacts} if contacts else {}),
    }
    results = assemble(controller.settings, controller.cells, net, facts, records)
    results.contacts_csv = contacts_so_far(controller)
    return results


def _rows(
    router: Router, wholes: Iterable[tuple[WholeBundle, float | None]], now_s: float
) -> tuple[list[BundleRecord], list[HopRecord], list[TransferRecord]]:
    """A router's rows of the three tables. Each bundle comes with the oracle's latency."""
    states, radio = router.forwarding.states, router.surroundings.radio
    bundles, hops, transfers = [], [], []
    for whole, oracle_s in wholes:
        bundle, its_hops = bundle_records(router.name, whole, states, radio, now_s, oracle_s)
        bundles.append(bundle)
        hops += its_hops
        transfers += transfer_records(router.name, whole.number, deciding(states[whole.fragments]))
    return bundles, hops, transfers


def _each_fragment(
    wholes: Sequence[WholeBundle], oracles_s: Sequence[float | None], states: Sequence[BundleState]
) -> Iterator[tuple[WholeBundle, float | None]]:
    """As if each were a bundle of its own."""
    for whole, oracle_s in zip(wholes, oracles_s, strict=True):
        for place, state in enumerate(states[whole.fragments], whole.fragments.start):
            yield (
                WholeBundle(state.bundle.number, state.bundle.size_mb, whole.origin, slice(place, place + 1)),
                oracle_s,
            )


def _on_missing_fragments(metrics: Mapping[str, Any]) -> list[Remark]:
    """Else a policy that brings all but one fragment would look as poor as one that brings none."""
    counts = {
        name: f"{name} {fragments['delivered']:,} of {fragments['created']:,}"
        for name, own in metrics.items()
        if (fragments := own.get("fragments"))
        and fragments["delivered"] / fragments["created"] > own["delivered"] / own["created"] + MANY
    }
    text = (
        f"A bundle needs all its fragments, and none is sent again. Those that arrived: {', '.join(counts.values())}."
    )
    return [Remark("missing_fragments", text, tuple(counts))] if counts else []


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
