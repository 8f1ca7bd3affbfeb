"""The expected time from an RSU or a vehicle to some RSUs, by the traffic seen and the vehicle's own route."""

import math
from bisect import bisect_right
from collections.abc import Sequence
from functools import cache, lru_cache

import numpy as np
from numpy.typing import NDArray

from sumo_v2x.delivery.routes import road_index
from sumo_v2x.model.parameters import Floats, Ints, RadioParameters
from sumo_v2x.network.cells import Link
from sumo_v2x.routing.in_range import value_iteration
from sumo_v2x.routing.in_range.path_search import HOP_S
from sumo_v2x.routing.in_range.road_traffic import PARKED_AFTER_S, STANDING_MPS, RoadTraffic
from sumo_v2x.routing.in_range.stretches import Stretches
from sumo_v2x.routing.in_range.value_iteration import WAIT_S, Graph, Offers
from sumo_v2x.traffic.events import Journey

PLATOON = 2.0  # vehicles that come together, and so offer one chance
NEW_SHARE = 0.3  # of the vehicles in range, after the carrier has driven through a stretch
STOP_S = 5.0  # what it costs that a vehicle stands just now
LOOK_AHEAD_M = 1500.0  # along a vehicle's own route; beyond, it counts as any vehicle
LONG_S = 200.0  # if any vehicle would take longer from there, its whole route counts
ROUTES_KEPT = 4096


def build_graph(
    stretches: Stretches, traffic: RoadTraffic, radio: RadioParameters, backhaul: Sequence[Link], price: float
) -> Graph:
    """The stretches with the traffic seen so far. A second on the air counts as `price` seconds."""
    size = len(stretches.middles)
    crossing_s, platoons = _traffic_on(stretches, traffic, radio.v2v_s)
    present, new = 1 - np.exp(-platoons), 1 - np.exp(-NEW_SHARE * platoons)

    used = (new > 1e-9)[stretches.links.receivers]
    senders, receivers, gbps = (column[used] for column in stretches.links)
    wires = np.array([[stretches.of_rsu[rsu] for rsu in link] for link in backhaul], np.int32).reshape(-1, 2)
    link_s = HOP_S + np.append(price * radio.size_gbit / gbps, np.full(len(wires), radio.backhaul_s, np.float32))
    link_to = np.append(receivers, wires[:, 1])
    first_link, links = _by_stretch(np.append(senders, wires[:, 0]), size)

    turn_from, turn_to, turn_chance = np.array(_turns(stretches, traffic), float).reshape(-1, 3).T
    first_turn, turns = _by_stretch(turn_from.astype(np.int32), size)
    return Graph(
        rsus=len(stretches.of_rsu),
        lost_s=stretches.lost_s,
        crossing_s=crossing_s,
        present=present,
        new=new,
        first_link=first_link,
        link_to=link_to[links].astype(np.int32, copy=False),
        link_s=link_s[links].astype(np.float32, copy=False),
        first_turn=first_turn,
        turn_to=turn_to[turns].astype(np.int64),
        turn_chance=turn_chance[turns],
    )


def _traffic_on(stretches: Stretches, traffic: RoadTraffic, transfer_s: float) -> tuple[Floats, Floats]:
    """How long each stretch takes to drive, and how many platoons it holds on average that could take a bundle."""
    net = stretches.net
    crossing_s, platoons = [WAIT_S] * len(stretches.of_rsu), [math.inf] * len(stretches.of_rsu)
    for road, numbers in stretches.of_road.items():
        speed_mps = traffic.speed_mps(road)
        length_m = net.roads[road].length_m + min(net.turns_m[road].values(), default=0.0)
        time_s = length_m / len(numbers) / speed_mps
        # A slow transfer may outlast the contact, and oncoming vehicles part at twice the speed.
        contact_lasts = math.exp(-min(transfer_s * 2 * speed_mps / stretches.range_m, 9))
        crossing_s += [time_s] * len(numbers)
        platoons += [stretches.one_in * traffic.flow_per_s(road) * time_s / PLATOON * contact_lasts] * len(numbers)
    for road, along_m in traffic.parked:
        if road in stretches.of_road:
            platoons[stretches.at(road, along_m)] = math.inf
    return np.array(crossing_s), np.array(platoons)


def _turns(stretches: Stretches, traffic: RoadTraffic) -> list[tuple[int, int, float]]:
    """From which stretch to which vehicles drive, and with what chance."""
    of_road = stretches.of_road
    turns = [(number, number + 1, 1.0) for numbers in of_road.values() for number in numbers[:-1]]
    for (road, next_road), vehicles in traffic.turns.items():
        if vehicles and road in of_road and next_road in of_road:
            turns.append((of_road[road][-1], of_road[next_road][0], vehicles / traffic.vehicles[road]))
    return turns


def _by_stretch(stretches: NDArray[np.int32], size: int) -> tuple[Ints, Ints]:
    """Where each stretch's entries begin once they are sorted, and the order that sorts them."""
    return np.append(0, np.bincount(stretches, minlength=size).cumsum()), np.argsort(stretches, kind="stable")


class TimesToRsus:
    """To whichever of some RSUs is reached first."""

    def __init__(self, stretches: Stretches, graph: Graph, rsus: tuple[str, ...]) -> None:
        self._stretches, self._graph, self._rsus = stretches, graph, set(rsus)
        most_links = np.diff(graph.first_link).max()
        self._offers = Offers(np.empty(most_links), np.empty(most_links, np.int64))
        destinations = np.array([stretches.of_rsu[rsu] for rsu in rsus])
        away_m = np.abs(stretches.middles - stretches.middles[destinations[0]])
        in_use = np.flatnonzero(graph.present)
        nearest_first = in_use[np.argsort(away_m[in_use], kind="stable")]
        self._received_s, self._carried_s = value_iteration.solve(graph, destinations, nearest_first, self._offers)
        self._along = lru_cache(ROUTES_KEPT)(self._times_along)
        self._standing_s = cache(self._time_standing)

    def from_rsu(self, name: str) -> float:
        return 0.0 if name in self._rsus else self._standing_s(self._stretches.of_rsu[name])

    def from_vehicle(self, journey: Journey, stood_s: float) -> float:
        roads, starts_m, here = journey.itinerary.roads, journey.itinerary.road_start_m, road_index(journey)
        if roads[here] not in self._stretches.of_road:
            return self._graph.lost_s
        last = bisect_right(starts_m, starts_m[here] + LOOK_AHEAD_M, min(here + 2, len(roads)))
        if self._beyond_s(roads[last - 1]) > LONG_S:
            last = len(roads)
        times_s = self._along(roads[here:last], last == len(roads))

        # The times hold for the starts of the stretches, and are interpolated between them.
        end_m = starts_m[here + 1] if here + 1 < len(roads) else journey.itinerary.length_m
        driven_m = journey.along_m - starts_m[here]
        share = min(max(0.0, driven_m / max(end_m - starts_m[here], 0.1)), 0.999)
        behind, part = divmod(share * (len(times_s) - 1), 1)
        driving_s = (1 - part) * times_s[int(behind)] + part * times_s[int(behind) + 1]
        if journey.speed_mps > STANDING_MPS:
            return driving_s
        if stood_s < PARKED_AFTER_S:
            return driving_s + STOP_S
        return min(self._standing_s(self._stretches.at(roads[here], driven_m)), driving_s + stood_s)

    def _beyond_s(self, road: str) -> float:
        """For any vehicle at the end of a road."""
        stretches = self._stretches.of_road.get(road)
        return self._carried_s.item(stretches[-1]) if stretches else self._graph.lost_s

    def _time_standing(self, stretch: int) -> float:
        return value_iteration.standing_s(self._graph, self._received_s, stretch, self._offers)

    def _times_along(self, roads: tuple[str, ...], trip_ends: bool) -> list[float]:
        """For a vehicle that will drive these roads: the times from the first one's stretches, and from the next."""
        of_road = self._stretches.of_road
        path = [stretch for road in roads for stretch in of_road.get(road, ())]
        beyond_s = self._graph.lost_s if trip_ends else self._beyond_s(roads[-1])
        times_s = value_iteration.along(self._graph, self._received_s, np.array(path), beyond_s, self._offers)
        return [*times_s.tolist(), beyond_s][: len(of_road[roads[0]]) + 1]
