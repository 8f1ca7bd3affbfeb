"""The oracle's search in range. It floods a step at a time, and follows each bundle until its first delivery."""

import math

import numpy as np

from sumo_v2x.base.errors import InputError
from sumo_v2x.delivery import kernels
from sumo_v2x.delivery.bundles import Bundle
from sumo_v2x.delivery.in_range import RangeContacts
from sumo_v2x.delivery.oracle import Oracle
from sumo_v2x.model.parameters import Floats, RadioParameters

MAX_TIMES = 100_000_000  # radios times undelivered bundles, at 8 bytes each


class RangeOracle(Oracle):
    def __init__(self, contacts: RangeContacts, fastest: RadioParameters) -> None:
        super().__init__()
        self._contacts, self._motion = contacts, contacts.motion
        between_rsus_gbps = fastest.backhaul_gbps if contacts.nodes.cells.full_backhaul else fastest.v2i_gbps
        self._gbps = np.array([[fastest.v2v_gbps], [fastest.v2i_gbps], [between_rsus_gbps], [fastest.backhaul_gbps]])
        rsus = len(contacts.nodes.rsus)
        self._wired_s = np.full((rsus + 1, rsus + 1), math.inf)
        self._wires = 0
        self._started = 0  # how many of the bundles
        self._flooding: list[Bundle] = []
        self._held_s: Floats = np.empty((0, 0))  # since when, by radio and by place in that list
        self._latencies_s: dict[int, float] = {}

    def latencies_s(self) -> dict[int, float]:
        return self._latencies_s

    def end_step(self) -> None:
        self._start_floods()
        if not self._flooding:
            return
        self._note_wires()
        contacts, motion, held_s = self._contacts, self._motion, self._held_s
        transfer_s = np.array([bundle.size_gbit for bundle in self._flooding]) / self._gbps
        # A bundle is followed only until it is there. If any RSU will do, one of them gives such a limit.
        destinations = np.array([bundle.destination.number for bundle in self._flooding])
        step = motion.track, contacts.bare_ranges, contacts.tiles, motion.step
        kernels.flood(*step, held_s, transfer_s, self._wired_s, destinations)
        going_on = []
        for column, bundle in enumerate(self._flooding):
            delivered_s = min(held_s.item(node.number, column) for node in bundle.destinations)
            if delivered_s < math.inf:
                self._latencies_s[bundle.number] = delivered_s - bundle.created_s
            elif not bundle.destination.gone:
                going_on.append(column)
        held_s[motion.gone] = math.inf
        if len(going_on) < len(self._flooding):
            self._flooding, self._held_s = [self._flooding[column] for column in going_on], held_s.take(going_on, 1)

    def _start_floods(self) -> None:
        new, self._started = self.bundles[self._started :], len(self.bundles)
        more_radios = self._motion.size - len(self._held_s)
        if not (new or more_radios):
            return
        if self._motion.size * (len(self._flooding) + len(new)) > MAX_TIMES:
            raise InputError(
                f"{len(self._flooding):,} bundles are under way among {len(self._motion.node_of):,} radios, which is "
                "more than the oracle can follow. Raise --interval or lower --penetration."
            )
        self._held_s = np.pad(self._held_s, ((0, more_radios), (0, len(new))), constant_values=math.inf)
        for bundle in new:
            self._held_s[[node.number for node in bundle.sources], len(self._flooding)] = bundle.created_s
            self._flooding.append(bundle)

    def _note_wires(self) -> None:
        """Full backhaul grows between steps."""
        wires = self._contacts.wires
        if sum(map(len, wires.values())) > self._wires:
            self._wires = sum(map(len, wires.values()))
            for rsu, others in wires.items():
                for other in others:
                    ends = rsu.number, other.number
                    self._wired_s[ends] = min(self._wired_s[ends], self._motion.start_s)
