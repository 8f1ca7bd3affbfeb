"""`opportunistic` under `--link range`: the one copy goes to the neighbour that promises the earliest delivery.

A node's promise is the expected time to the destination from where it is, along its own planned route, with the jumps
that the traffic seen so far is likely to offer on the way. `stretches.py` works it out.
"""

import math
from collections.abc import Callable
from functools import cache

from sumo_v2x.delivery.bundles import Copy
from sumo_v2x.delivery.forwarding import Forwarding
from sumo_v2x.delivery.nodes import Node
from sumo_v2x.routing.planners.current import Planners
from sumo_v2x.routing.rendezvous import meeting_place, passings
from sumo_v2x.routing.road_traffic import RoadTraffic
from sumo_v2x.routing.router import Router
from sumo_v2x.routing.stretches import JUMP_S, LOST_S, Stretches, StretchValues

SURVEY_EVERY_S = 30.0
RENEW_AFTER_SHARE = 0.5  # of the time for which traffic has been seen, up to the next constant
RENEW_AFTER_S = 600.0
FRESH_S = 1.0  # for which a node's promise is kept
RED_LIGHT_S = 90.0  # a vehicle that stands for longer may be parked, and promises less with every second
GLANCE_S = 0.1  # over which the distance between two nodes is seen to change


class OpportunisticInRange(Router):
    name = "opportunistic"

    def start(self, forwarding: Forwarding, planners: Planners, seed: int) -> None:
        super().start(forwarding, planners, seed)
        net = self.surroundings.net
        assert net is not None
        self._net, self._ranges_m = net, (self.contacts.range_m(0, True), self.contacts.range_m(0, False))
        self._road_traffic = RoadTraffic(net, self.surroundings.traffic, self.now_s)
        self._begin_s, self._renew_s, self._stale_s = self.now_s, self.now_s, self.now_s
        self._values: Callable[[str], StretchValues]
        self._promises_s: dict[tuple[Node, str], float] = {}
        self._targets: dict[Node, str | None] = {}
        self._standing_since_s: dict[Node, float] = {}
        self.at(self.now_s + 1.0, self._survey)

    def is_better(self, neighbour: Node, holder: Node, destination: Node) -> bool:
        target = self._target(holder, destination)
        if target is None:
            return False
        radio = self.surroundings.radio
        jump_s = (JUMP_S + radio.v2v_s) / 2
        if neighbour in self.contacts.wires.get(holder, ()):
            jump_s = JUMP_S / 2 + radio.backhaul_s
        there_s = self._promise_s(neighbour, target) + self._queued_s(neighbour, len(self.copies(neighbour)))
        return there_s + jump_s < self._promise_s(holder, target) + self._queued_s(holder, len(self.copies(holder)) - 1)

    def _queued_s(self, node: Node, bundles: int) -> float:
        """How long a bundle would wait behind so many others for a node's backhaul."""
        return bundles * self.surroundings.radio.backhaul_s if node in self.contacts.wires else 0.0

    def choose(self, copy: Copy, neighbours: list[Node]) -> Node | None:
        target = self._target(copy.node, copy.bundle.destination)
        assert target is not None
        for node in sorted(neighbours, key=lambda node: self._promise_s(node, target)):
            if self.has_room(node, copy.bundle) and self._stays_in_range(copy, node):
                return node
        return None

    def on_gone(self, vehicle: Node) -> None:
        self._standing_since_s.pop(vehicle, None)

    def _survey(self) -> None:
        self._road_traffic.survey()
        self.at(self.now_s + SURVEY_EVERY_S, self._survey)

    def _refresh(self) -> None:
        now_s = self.now_s
        self._promises_s, self._targets, self._stale_s = {}, {}, now_s + FRESH_S - 1e-6
        if now_s < self._renew_s:
            return
        self._renew_s = now_s + min(RENEW_AFTER_S, max(2.0, RENEW_AFTER_SHARE * (now_s - self._begin_s)))
        self._road_traffic.fade(now_s)
        cells, radio = self.surroundings.cells, self.surroundings.radio
        stretches = Stretches(self._net, cells, self._road_traffic, min(self._ranges_m), radio.v2v_s)
        wired = [(rsu.name, other.name) for rsu, others in self.contacts.wires.items() for other in others]
        self._values = cache(lambda rsu: StretchValues(stretches, rsu, radio, wired))

    def _target(self, holder: Node, destination: Node) -> str | None:
        """The RSU to aim for."""
        if self.now_s >= self._stale_s:
            self._refresh()
        if destination.is_rsu:
            return destination.name
        # The first holder to ask decides for all, or two could pass a bundle back and forth, each for its own target.
        if destination not in self._targets:
            ahead = passings(destination, self.surroundings.traffic, self.planners.estimates)
            self._targets[destination] = meeting_place(ahead, lambda rsu: self._promise_s(holder, rsu))
        return self._targets[destination]

    def _promise_s(self, node: Node, target: str) -> float:
        if (node, target) not in self._promises_s:
            values = self._values(target)
            self._promises_s[node, target] = values.of_rsu(node.name) if node.is_rsu else self._drive_s(node, values)
        return self._promises_s[node, target]

    def _drive_s(self, vehicle: Node, values: StretchValues) -> float:
        journey = None if vehicle.gone else self.surroundings.traffic.journey(vehicle.name)
        if journey is None:
            return LOST_S
        if journey.speed_mps > 0.1:
            self._standing_since_s.pop(vehicle, None)
            return values.of_vehicle(journey)
        stood_s = self.now_s - self._standing_since_s.setdefault(vehicle, self.now_s)
        return values.of_vehicle(journey) + max(0.0, stood_s - RED_LIGHT_S)

    def _stays_in_range(self, copy: Copy, receiver: Node) -> bool:
        """Whether a transfer would finish before the two part, if they keep their present course and speed."""
        transfer_s = self.radios.nominal_s(copy.bundle, copy.node, receiver)
        if transfer_s < GLANCE_S or (copy.node.is_rsu and receiver.is_rsu):
            return True
        now, before = (self._offset(copy.node, receiver, self.now_s - ago_s) for ago_s in (0.0, GLANCE_S))
        then = now + (now - before) / GLANCE_S * transfer_s
        in_sight_m, hidden_m = self._ranges_m
        return abs(then) <= (hidden_m if abs(now) <= hidden_m else in_sight_m)

    def _offset(self, one: Node, other: Node, at_s: float) -> complex:
        ends = [
            node.position if node.is_rsu else self.surroundings.traffic.position(node.name, at_s)
            for node in (one, other)
        ]
        return complex(*ends[1]) - complex(*ends[0]) if ends[0] and ends[1] else complex(math.inf)
