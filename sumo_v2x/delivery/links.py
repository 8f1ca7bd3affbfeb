"""How fast two radios in one cell can talk."""

import math
from collections.abc import Mapping
from typing import Protocol as Interface

from sumo_v2x.delivery.flight import Holder
from sumo_v2x.model.parameters import Protocol
from sumo_v2x.network.roads import Point
from sumo_v2x.network.sight import StreetMap
from sumo_v2x.radio.channel import Channel, LinkKind
from sumo_v2x.traffic.events import Probe


class Links(Interface):
    steady_s: float  # how long a rate holds before it must be asked for again

    def rate_gbps(self, sender: Holder, receiver: Holder, at_s: float) -> float:
        """0 where they are out of reach."""


class MeanLinks:
    """The paper's view: one rate for each kind of link, anywhere in a cell."""

    steady_s = math.inf

    def __init__(self, protocol: Protocol) -> None:
        self._by_rsus_involved = (protocol.v2v_gbps, protocol.v2i_gbps, protocol.backhaul_gbps)

    def rate_gbps(self, sender: Holder, receiver: Holder, at_s: float) -> float:
        return self._by_rsus_involved[sender.is_rsu + receiver.is_rsu]


class GeometricLinks:
    """The rate follows the real distance, the street corners and passing blockage."""

    steady_s = 0.1

    def __init__(
        self, protocol: Protocol, channel: Channel, streets: StreetMap, rsus: Mapping[str, Point], probe: Probe
    ) -> None:
        self._backhaul_gbps = protocol.backhaul_gbps
        self._channel, self._streets, self._rsus, self._probe = channel, streets, rsus, probe

    def rate_gbps(self, sender: Holder, receiver: Holder, at_s: float) -> float:
        if sender.is_rsu and receiver.is_rsu:
            return self._backhaul_gbps
        a, b = (self._rsus[name] if is_rsu else self._probe.position(name, at_s) for name, is_rsu in (sender, receiver))
        if a is None or b is None:
            return 0.0
        kind = LinkKind.DOWNLINK if sender.is_rsu else LinkKind.UPLINK if receiver.is_rsu else LinkKind.V2V
        ends = (sender.name, receiver.name)
        return self._channel.rate_gbps(kind, ends, math.dist(a, b), self._streets.in_sight(a, b), at_s)
