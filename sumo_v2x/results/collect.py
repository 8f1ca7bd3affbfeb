"""Turns the state of a controller into results. It can be done at any step, and changes nothing."""

import math
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from sumo_v2x.calibration.census import Census
from sumo_v2x.controller import Controller
from sumo_v2x.delivery.oracle import Oracle
from sumo_v2x.delivery.records import BundleRecord, HopRecord
from sumo_v2x.network.cells import CellGraph
from sumo_v2x.network.roads import RoadNet
from sumo_v2x.results.figures import policy_figures
from sumo_v2x.results.results import FORMAT, Results, Streets
from sumo_v2x.results.tables import RsuRecord
from sumo_v2x.settings import Settings
from sumo_v2x.version import __version__


def collect(
    controller: Controller,
    net: RoadNet | None,
    sumo: Mapping[str, Any],
    stopped: str | None,
    caveats: Sequence[str] = (),
) -> Results:
    """`stopped` says why the run is not complete, if it is not, and `caveats` where its figures may be off."""
    census = Census(controller.cells, controller.log, controller.warm_s, controller.now_s)
    oracle_s, protocol = _oracle_latencies_s(controller), controller.world.goal.protocol
    bundles: list[BundleRecord] = []
    hops: list[HopRecord] = []
    figures = {}
    for forwarder in controller.forwarders:
        made = [
            flight.records(forwarder.name, protocol, controller.now_s, oracle_s.get(flight.bundle.number))
            for flight in forwarder.flights
        ]
        own_bundles, own_hops = [bundle for bundle, _ in made], [hop for _, its_hops in made for hop in its_hops]
        figures[forwarder.name] = policy_figures(own_bundles, own_hops)
        bundles += own_bundles
        hops += own_hops
    records: dict[str, Sequence[Any]] = {"rates": list(census.rates()), "rates_over_time": list(census.over_time())}
    facts = {
        "kind": "run",
        "complete": stopped is None,
        "stopped": stopped,
        "caveats": [*caveats, *controller.world.caveats()],
        "begin_s": controller.begin_s,
        "end_s": controller.now_s,
        "cell_entries": len(census.link),
        "sumo": dict(sumo),
        "policies": figures,
    }
    return assemble(controller.settings, controller.cells, net, facts, {"bundles": bundles, "hops": hops, **records})


def assemble(
    settings: Settings,
    cells: CellGraph,
    net: RoadNet | None,
    facts: Mapping[str, Any],
    records: Mapping[str, Sequence[Any]],
) -> Results:
    """Adds what every folder holds to the `facts` for its summary and the `records` of its tables."""
    records = {**records, "rsus": [RsuRecord(rsu.name, " ".join(rsu.junctions), *rsu.position) for rsu in cells.rsus]}
    summary = {"format": FORMAT, "version": __version__, **facts, "settings": settings.stored(), "tables": [*records]}
    streets: Callable[[], Streets] = (lambda: [line for line, _ in net.streets()]) if net else list
    return Results(summary, records, streets)


def _oracle_latencies_s(controller: Controller) -> dict[int, float]:
    if not controller.bundles:
        return {}
    cells, visits = controller.cells, controller.log.after(-math.inf)
    links = controller.estimator.estimate(controller.now_s).links if cells.full_backhaul else None
    index = {name: number for number, name in enumerate(cells.names)}
    backhaul = [(index[rsu], index[other]) for rsu, other in (links.pairs if links else sorted(cells.backhaul))]
    groups = defaultdict(lambda: defaultdict(list))  # type: ignore[var-annotated]
    for bundle in controller.bundles:
        groups[bundle.size_mb][index[bundle.source], index[bundle.destination]].append(bundle)
    traffic = (visits.cell, visits.entered_s, visits.left_s, controller.log.following(), controller.now_s)
    found: dict[int, float] = {}
    for size_mb, by_ends in groups.items():
        oracle = Oracle(*traffic, replace(controller.world.goal.protocol, size_mb=size_mb), backhaul)
        for (source, destination), bundles in by_ends.items():
            times_s = oracle.latencies_s(source, destination, np.array([bundle.created_s for bundle in bundles]))
            found |= {b.number: t for b, t in zip(bundles, times_s.tolist(), strict=True) if not math.isnan(t)}
    return found
