"""The oracle's search in cells. It goes through the log of visits when it is asked."""

import math
from collections import defaultdict
from dataclasses import replace

import numpy as np

from sumo_v2x.calibration.visits import VisitLog
from sumo_v2x.delivery.bundles import Bundle
from sumo_v2x.delivery.contacts import Contacts
from sumo_v2x.delivery.oracle import Oracle
from sumo_v2x.delivery.oracle.visit_search import VisitSearch
from sumo_v2x.model.parameters import RadioParameters


class CellOracle(Oracle):
    """It leaves out the bundles that have a vehicle as an end."""

    def __init__(self, contacts: Contacts, fastest: RadioParameters, log: VisitLog) -> None:
        super().__init__()
        self._contacts, self._fastest, self._log = contacts, fastest, log

    def latencies_s(self) -> dict[int, float]:
        nodes = self._contacts.nodes
        index = {nodes.rsus[name]: number for number, name in enumerate(self._log.rsus)}
        backhaul = [(index[rsu], index[other]) for rsu, others in self._contacts.wires.items() for other in others]
        groups: dict[float, dict[tuple[int, int], list[Bundle]]] = defaultdict(lambda: defaultdict(list))
        for bundle in self.bundles:
            if bundle.source.is_rsu and bundle.destination.is_rsu:
                groups[bundle.size_mb][index[bundle.source], index[bundle.destination]].append(bundle)
        found: dict[int, float] = {}
        for size_mb, by_ends in groups.items():
            radio = replace(self._fastest, size_mb=size_mb)
            search = VisitSearch(*self._log.stays(), nodes.agenda.now_s, radio, backhaul)
            for (source, destination), bundles in by_ends.items():
                times_s = search.latencies_s(source, destination, np.array([bundle.created_s for bundle in bundles]))
                for bundle, time_s in zip(bundles, times_s.tolist(), strict=True):
                    if not math.isnan(time_s):
                        found[bundle.number] = time_s
        return found
