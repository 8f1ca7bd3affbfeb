"""The oracle's search in cells. It goes through the log of visits when it is asked."""

import math
from collections import defaultdict
from dataclasses import replace

import numpy as np

from sumo_v2x.calibration.visits import VisitLog
from sumo_v2x.delivery.bundles import Bundle
from sumo_v2x.delivery.contacts import Contacts
from sumo_v2x.delivery.nodes import Node
from sumo_v2x.delivery.oracle import Oracle
from sumo_v2x.delivery.oracle.visit_search import End, VisitSearch
from sumo_v2x.model.parameters import RadioParameters

Nodes = tuple[Node, ...]


class CellOracle(Oracle):
    def __init__(self, contacts: Contacts, fastest: RadioParameters, log: VisitLog) -> None:
        super().__init__()
        self._contacts, self._fastest, self._log = contacts, fastest, log
        self._cells = {contacts.nodes.rsus[name]: number for number, name in enumerate(log.rsus)}

    def latencies_s(self) -> dict[int, float]:
        cells, wires = self._cells, self._contacts.wires
        backhaul = [(cells[rsu], cells[other]) for rsu, others in wires.items() for other in others]
        groups: dict[float, dict[tuple[Nodes, Nodes], list[Bundle]]] = defaultdict(lambda: defaultdict(list))
        for bundle in self.bundles:
            groups[bundle.size_mb][bundle.sources, bundle.destinations].append(bundle)
        found: dict[int, float] = {}
        for size_mb, by_ends in groups.items():
            radio = replace(self._fastest, size_mb=size_mb)
            search = VisitSearch(*self._log.stays(), self._contacts.nodes.agenda.now_s, radio, backhaul)
            for (sources, destinations), bundles in by_ends.items():
                created_s = np.array([bundle.created_s for bundle in bundles])
                times_s = search.latencies_s(self._end(sources), self._end(destinations), created_s)
                for bundle, time_s in zip(bundles, times_s.tolist(), strict=True):
                    if not math.isnan(time_s):
                        found[bundle.number] = time_s
        return found

    def _end(self, nodes: Nodes) -> End:
        if nodes[0].is_rsu:
            return End(cells={self._cells[rsu] for rsu in nodes})
        last_visit = nodes[0].last_visit
        return End(visits=self._log.rows_up_to(last_visit.number) if last_visit else ())
