"""The lowest latency that the link model allowed each bundle of a run."""

import math
from collections import defaultdict
from dataclasses import replace

import numpy as np

from sumo_v2x.delivery.bundles import Bundle
from sumo_v2x.delivery.oracle import Oracle
from sumo_v2x.engine.controller import Controller
from sumo_v2x.model.parameters import RadioParameters


def oracle_latencies_s(controller: Controller) -> dict[int, float]:
    """By bundle number. It lacks those that could not be delivered, and in cells those with a vehicle as an end."""
    if controller.flooding:
        return controller.flooding.latencies_s
    if not controller.bundles:
        return {}
    cells = controller.cells
    index = {name: number for number, name in enumerate(cells.names)}
    wired = controller.estimator.estimate(controller.now_s).links.pairs if cells.full_backhaul else cells.backhaul
    backhaul = [(index[rsu], index[other]) for rsu, other in sorted(wired)]
    groups: dict[float, dict[tuple[int, int], list[Bundle]]] = defaultdict(lambda: defaultdict(list))
    for bundle in controller.bundles:
        if bundle.source.is_rsu and bundle.destination.is_rsu:
            groups[bundle.size_mb][index[bundle.source.name], index[bundle.destination.name]].append(bundle)
    found: dict[int, float] = {}
    for size_mb, by_ends in groups.items():
        radio = replace(_fastest_radio(controller), size_mb=size_mb)
        oracle = Oracle(*controller.log.stays(), controller.now_s, radio, backhaul)
        for (source, destination), bundles in by_ends.items():
            times_s = oracle.latencies_s(source, destination, np.array([bundle.created_s for bundle in bundles]))
            found |= {b.number: t for b, t in zip(bundles, times_s.tolist(), strict=True) if not math.isnan(t)}
    return found


def _fastest_radio(controller: Controller) -> RadioParameters:
    """A geometric link can be faster than the mean, so the oracle takes its top rate to stay a bound."""
    radio = controller.surroundings.radio
    if controller.settings.link != "geometric":
        return radio
    top_gbps = controller.settings.link_budget().rate_gbps(snr_db=math.inf)
    return replace(radio, v2v_gbps=top_gbps, v2i_gbps=top_gbps)
