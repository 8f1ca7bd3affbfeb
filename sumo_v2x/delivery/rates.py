"""Rate: how fast two radios in contact can talk when they are alone."""

import math

import numpy as np

from sumo_v2x.delivery.contacts import Contacts
from sumo_v2x.delivery.nodes import Node
from sumo_v2x.model.parameters import Floats, RadioParameters
from sumo_v2x.model.radio.channel import Channel, LinkKind
from sumo_v2x.network.roads import Point
from sumo_v2x.network.sight_grid import SightGrid

LONGEST_TABLE_M = 20_000


class Rates:
    """The paper's view: one rate for each kind of link. Other kinds of rate are subclasses."""

    steady_s = math.inf  # how long a rate holds before it must be asked for again

    def __init__(self, radio: RadioParameters, contacts: Contacts) -> None:
        self._radio, self._contacts, self._cells = radio, contacts, contacts.nodes.cells

    def over_backhaul(self, sender: Node, receiver: Node) -> bool:
        """Two RSUs that have no backhaul talk by radio, at the V2I rate."""
        return sender.is_rsu and receiver.is_rsu and self._cells.has_backhaul((sender.name, receiver.name))

    def mean_gbps(self, sender: Node, receiver: Node) -> float:
        if not (sender.is_rsu or receiver.is_rsu):
            return self._radio.v2v_gbps
        return self._radio.backhaul_gbps if self.over_backhaul(sender, receiver) else self._radio.v2i_gbps

    def present_gbps(self, sender: Node, receiver: Node) -> float:
        """0 where they are out of reach."""
        if self.over_backhaul(sender, receiver):
            return self._radio.backhaul_gbps
        return self.wireless_gbps(sender, receiver) if self._contacts.in_reach(sender, receiver) else 0.0

    def wireless_gbps(self, sender: Node, receiver: Node) -> float:
        """The present rate of two radios in reach."""
        return self.mean_gbps(sender, receiver)

    def by_distance_gbps(self) -> Floats:
        """Where reach goes by distance, a link's rate by [from an RSU, to an RSU, in sight, whole metres apart].

        The last entry holds for all greater distances.
        """
        longest_m = max(self._contacts.range_m(rsus, in_sight=True) for rsus in range(3))
        metres = np.arange(int(min(longest_m, LONGEST_TABLE_M)) + 2)
        table = np.empty((2, 2, 2, len(metres)))
        for from_rsu, to_rsu, in_sight in np.ndindex(2, 2, 2):
            gbps = self._radio.v2i_gbps if from_rsu or to_rsu else self._radio.v2v_gbps
            in_range = metres <= round(self._contacts.range_m(from_rsu + to_rsu, bool(in_sight)))
            table[from_rsu, to_rsu, in_sight] = gbps * in_range
        return table


class GeometricRates(Rates):
    """`--link geometric`: the rate follows the real distance, the street corners and passing blockage."""

    steady_s = 0.1

    def __init__(self, radio: RadioParameters, contacts: Contacts, channel: Channel, sight: SightGrid) -> None:
        super().__init__(radio, contacts)
        self._channel, self._sight, self._nodes = channel, sight, contacts.nodes

    def wireless_gbps(self, sender: Node, receiver: Node) -> float:
        here, there = self._position(sender), self._position(receiver)
        if here is None or there is None:
            return 0.0
        kind = LinkKind.DOWNLINK if sender.is_rsu else LinkKind.UPLINK if receiver.is_rsu else LinkKind.V2V
        names, in_sight = (sender.name, receiver.name), self._sight.sees(here, there)
        return self._channel.rate_gbps(kind, names, math.dist(here, there), in_sight, self._nodes.agenda.now_s)

    def _position(self, node: Node) -> Point | None:
        return node.position if node.is_rsu else self._nodes.traffic.position(node.name, self._nodes.agenda.now_s)
