"""Link models: how fast two nodes in contact can talk."""

import math
from collections.abc import Mapping

from sumo_v2x.delivery.contacts import Contacts
from sumo_v2x.delivery.nodes import Node
from sumo_v2x.model.parameters import RadioParameters
from sumo_v2x.model.radio.channel import Channel, LinkKind
from sumo_v2x.network.cells import CellGraph
from sumo_v2x.network.roads import Point
from sumo_v2x.network.sight import StreetMap
from sumo_v2x.traffic.events import TrafficView


class LinkModel:
    """`--link mean`, the paper's view: one rate for each kind of link, anywhere in a cell."""

    steady_s = math.inf  # how long a rate holds before it must be asked for again

    def __init__(self, radio: RadioParameters) -> None:
        self._by_number_of_rsus = (radio.v2v_gbps, radio.v2i_gbps, radio.backhaul_gbps)

    def over_backhaul(self, sender: Node, receiver: Node) -> bool:
        return sender.is_rsu and receiver.is_rsu

    def mean_gbps(self, sender: Node, receiver: Node) -> float:
        return self._by_number_of_rsus[sender.is_rsu + receiver.is_rsu]

    def rate_gbps(self, sender: Node, receiver: Node, at_s: float) -> float:
        """0 where they are out of reach."""
        return self.mean_gbps(sender, receiver)


class RangeLinks(LinkModel):
    """`--link range`: the mean rates while in range. Two RSUs that have no backhaul talk at the V2I rate."""

    def __init__(self, radio: RadioParameters, cells: CellGraph, contacts: Contacts) -> None:
        super().__init__(radio)
        self._radio, self._cells, self._contacts = radio, cells, contacts

    def over_backhaul(self, sender: Node, receiver: Node) -> bool:
        return sender.is_rsu and receiver.is_rsu and self._cells.has_backhaul((sender.name, receiver.name))

    def mean_gbps(self, sender: Node, receiver: Node) -> float:
        if not (sender.is_rsu or receiver.is_rsu):
            return self._radio.v2v_gbps
        return self._radio.backhaul_gbps if self.over_backhaul(sender, receiver) else self._radio.v2i_gbps

    def rate_gbps(self, sender: Node, receiver: Node, at_s: float) -> float:
        in_reach = receiver in self._contacts.around(sender) or self.over_backhaul(sender, receiver)
        return self.mean_gbps(sender, receiver) if in_reach else 0.0


class GeometricLinks(LinkModel):
    """`--link geometric`: the rate follows the real distance, the street corners and passing blockage."""

    steady_s = 0.1

    def __init__(
        self,
        radio: RadioParameters,
        channel: Channel,
        streets: StreetMap,
        rsus: Mapping[str, Point],
        traffic: TrafficView,
    ) -> None:
        super().__init__(radio)
        self._channel, self._streets, self._rsus, self._traffic = channel, streets, rsus, traffic

    def rate_gbps(self, sender: Node, receiver: Node, at_s: float) -> float:
        if sender.is_rsu and receiver.is_rsu:
            return self.mean_gbps(sender, receiver)
        here, there = self._position(sender, at_s), self._position(receiver, at_s)
        if here is None or there is None:
            return 0.0
        kind = LinkKind.DOWNLINK if sender.is_rsu else LinkKind.UPLINK if receiver.is_rsu else LinkKind.V2V
        in_sight = self._streets.in_sight(here, there)
        return self._channel.rate_gbps(kind, (sender.name, receiver.name), math.dist(here, there), in_sight, at_s)

    def _position(self, node: Node, at_s: float) -> Point | None:
        return self._rsus[node.name] if node.is_rsu else self._traffic.position(node.name, at_s)
