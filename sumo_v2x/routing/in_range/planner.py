"""Where a bundle should go now: along links that exist, to the destination or to the node best placed to keep it."""

import math

import numpy as np

from sumo_v2x.delivery.bundles import Transfer
from sumo_v2x.delivery.forwarding import Forwarding
from sumo_v2x.delivery.in_range import EVERY_PAIR, RangeContacts
from sumo_v2x.delivery.nodes import UNPLACED, Node
from sumo_v2x.routing.in_range.errands import Errand, PathPlan
from sumo_v2x.routing.in_range.keeping import KeepingTimes
from sumo_v2x.routing.in_range.path_search import HOP_S, Network, Paths, Search, find_paths
from sumo_v2x.routing.planners.current import Planners

# A gain below both of these is not worth a transfer.
MIN_GAIN_SHARE, MIN_GAIN_S = 0.03, 2.0
CROWD_WEIGHT = 0.03  # of the latest transfer, in the mean crowd
FREE_CROWD = 1.5  # up to which a second on the air costs a second
MAX_PRICE = 30.0
PRICE_STEP = 1.3  # the price changes only if the cost of a hop would change by this factor
STRIDE_SHARE = 0.6  # of the range in sight: how far a hop is expected to get
FASTER_THAN_CARS_MPS = 20.0


class PathPlanner:
    """A second on the air costs as many seconds as there are bundles that want the channel: that is its price."""

    def __init__(self, forwarding: Forwarding, planners: Planners) -> None:
        surroundings = forwarding.surroundings
        assert isinstance(surroundings.contacts, RangeContacts)
        self._forwarding, self._contacts, self._motion = forwarding, surroundings.contacts, surroundings.contacts.motion
        self._agenda, self._radio = surroundings.agenda, surroundings.radio
        self._gbps = surroundings.rates.by_distance_gbps()
        self._keeping = KeepingTimes(surroundings, planners, self._gbps)
        self._crowd = 1.0  # how many bundles wanted the channel during the latest transfers
        self._buffer_gbit = (surroundings.buffer_mb or math.inf) * 8 / 1000 * (1 + 1e-9)
        # These go by the radios' numbers.
        self._wired = np.zeros((self._motion.track.rsus + 1,) * 2, bool)
        self._load_gbit = np.zeros(self._motion.size)
        self._motion.on_growth.append(self._make_room)

    def tick(self, holders: list[Node]) -> None:
        self._keeping.tick()
        price = min(self._crowd, MAX_PRICE) if self._crowd > FREE_CROWD else 1.0
        costs_s = [HOP_S + each * self._radio.v2v_s for each in (price, self._keeping.price)]
        if max(costs_s) > PRICE_STEP * min(costs_s):
            self._keeping.set_price(price)
        self._load_gbit[:] = 0.0  # numbers pass from one vehicle to another
        for holder in holders:
            self.note_load(holder)

    def note_load(self, node: Node) -> None:
        self._load_gbit[node.number] = self._forwarding.load_gbit(node)

    def note_wire(self, sender: Node, receiver: Node) -> None:
        self._wired[sender.number, receiver.number] = True

    def note_transfer(self, transfer: Transfer, alone_gbps: float) -> None:
        """A transfer is complete. Other senders slowed it, and the sender's other bundles waited for it."""
        assert transfer.start_s is not None and transfer.end_s is not None
        if not transfer.over_backhaul:
            slowdown = (transfer.end_s - transfer.start_s) * alone_gbps / transfer.copy.bundle.size_gbit
            bundles = len(self._forwarding.copies(transfer.sender)) + 1
            self._crowd += CROWD_WEIGHT * (slowdown * bundles - self._crowd)

    def hop_s(self, errand: Errand) -> float:
        """What a hop between vehicles costs at the least."""
        return HOP_S + self._keeping.price * errand.size_mb * 8 / 1000 / self._radio.v2v_gbps

    def may_beat(self, plan: PathPlan, neighbour: Node, holder: Node, errand: Errand) -> bool:
        """Whether a new neighbour is worth a new plan."""
        if neighbour in errand.destinations:
            return True
        return self.hop_s(errand) + self._keeping.time_s(neighbour, holder, errand) < _worth_a_transfer_s(plan.time_s)

    def plan(self, holder: Node, errand: Errand, size_gbit: float) -> PathPlan:
        network = self._network()
        others_share = 1 - size_gbit / self._forwarding.load_gbit(holder)
        keeping_s = self._keeping.time_s(holder, holder, errand) + others_share * network.queue_s.item(holder.number)
        if holder.number == UNPLACED or keeping_s == math.inf:
            return PathPlan((), keeping_s)
        paths = self._search(network, holder, errand, size_gbit, keeping_s)

        best, best_s = holder.number, _worth_a_transfer_s(keeping_s)
        if self._motion.node_of[paths.reached[-1]] in errand.destinations:
            best = paths.reached.item(-1)
            best_s = paths.cost_s.item(best)
        for number in self._carriers(paths, holder, best):
            time_s = paths.cost_s.item(number)
            if time_s < best_s:
                time_s += self._keeping.time_s(self._motion.node_of[number], holder, errand)
            if time_s < best_s:
                best, best_s = number, time_s

        path: list[Node] = []
        while best != holder.number:
            path.insert(0, self._motion.node_of[best])
            best = paths.before.item(best)
        return PathPlan(tuple(path), best_s if path else keeping_s)

    def _search(self, network: Network, holder: Node, errand: Errand, size_gbit: float, limit_s: float) -> Paths:
        contacts, motion = self._contacts, self._motion
        destinations = np.array([node.number for node in errand.destinations])
        stride_m = STRIDE_SHARE * contacts.range_m(rsus=0, in_sight=True)
        search = Search(holder.number, destinations, size_gbit, limit_s, self._keeping.price, stride_m)
        moment = self._agenda.now_s, EVERY_PAIR
        return find_paths(motion.track, contacts.ranges, contacts.tiles, motion.step, moment, network, search)

    def _carriers(self, paths: Paths, holder: Node, end: int) -> list[int]:
        """The radios that might do better, by keeping the bundle, than the path to this end."""
        away_m = math.dist(holder.position, self._motion.node_of[end].position) if end != holder.number else 0.0
        if away_m > FASTER_THAN_CARS_MPS * paths.cost_s.item(end) and not self._contacts.wires:
            return []
        neighbours = np.flatnonzero(paths.before == holder.number)
        return [*paths.reached[1:].tolist(), *neighbours.tolist()]

    def _network(self) -> Network:
        queue_s = self._load_gbit / self._radio.v2v_gbps
        if self._contacts.wires:
            wired = np.flatnonzero(self._wired.any(axis=1))
            queue_s[wired] = self._load_gbit[wired] / self._radio.backhaul_gbps
        room_gbit = self._buffer_gbit - self._load_gbit
        return Network(self._gbps, self._wired, self._radio.backhaul_gbps, queue_s, room_gbit)

    def _make_room(self, radios: int) -> None:
        self._load_gbit = np.pad(self._load_gbit, (0, radios - len(self._load_gbit)))


def _worth_a_transfer_s(keeping_s: float) -> float:
    return keeping_s - min(MIN_GAIN_SHARE * keeping_s, MIN_GAIN_S)
