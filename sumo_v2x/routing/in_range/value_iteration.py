"""The expected time from every stretch of road to the destination, compiled by Numba.

A bundle either is carried on, or is sent to the best radio that happens to be in range. Each stretch in range holds
a vehicle by chance. The expected times are the fixed point of that choice.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sumo_v2x.delivery.kernels import compiled, inner
from sumo_v2x.model.parameters import Floats, Ints

WAIT_S = 5.0  # after which a radio that stands has other vehicles round it
MAX_ROUNDS = 400
SETTLED = 0.002  # no time falls by more than this share in the last round


class Graph(NamedTuple):
    """Stretch s has the links from `first_link[s]` up to `first_link[s + 1]`, and likewise its turns."""

    rsus: int  # the first so many stretches
    lost_s: float  # what it costs when a trip ends with the bundle aboard. No time is longer
    crossing_s: Floats  # [stretch] the time to drive through it
    present: Floats  # [stretch] the chance that it holds a radio
    new: Floats  # [stretch] the chance that it holds one that the bundle's carrier has not had round it before
    first_link: Ints
    link_to: NDArray[np.int32]
    link_s: NDArray[np.float32]
    first_turn: Ints
    turn_to: Ints
    turn_chance: Floats  # what is missing to 1 is the chance that the trip ends


class Offers(NamedTuple):
    """Room for the stretches in range of one, sorted by the time to the destination through them."""

    time_s: Floats
    stretch: Ints


@inner
def _list_offers(graph: Graph, received_s: Floats, stretch: int, below_s: float, offers: Offers) -> int:
    """Fills `offers` with those below a time, by insertion sort, and returns how many they are."""
    count = 0
    for link in range(graph.first_link[stretch], graph.first_link[stretch + 1]):
        time_s = graph.link_s[link] + received_s[graph.link_to[link]]
        if time_s >= below_s:
            continue
        place = count
        while place > 0 and offers.time_s[place - 1] > time_s:
            offers.time_s[place], offers.stretch[place] = offers.time_s[place - 1], offers.stretch[place - 1]
            place -= 1
        offers.time_s[place], offers.stretch[place] = time_s, graph.link_to[link]
        count += 1
    return count


@inner
def _best_of_s(offers: Offers, count: int, chances: Floats, otherwise_s: float) -> float:
    """The expected time through the best offer that is there."""
    mean_s, none_yet = 0.0, 1.0
    for index in range(count):
        chance = chances[offers.stretch[index]]
        mean_s += none_yet * chance * offers.time_s[index]
        none_yet *= 1 - chance
    return mean_s + none_yet * otherwise_s


@inner
def standing_s(graph: Graph, received_s: Floats, stretch: int, offers: Offers) -> float:
    """The expected time for a radio that stands, and takes any offer that beats waiting on."""
    waiting_s, mean_s, none_yet = graph.lost_s, 0.0, 1.0
    for index in range(_list_offers(graph, received_s, stretch, graph.lost_s, offers)):
        if offers.time_s[index] >= waiting_s:
            break
        chance = graph.new[offers.stretch[index]]
        mean_s += none_yet * chance * offers.time_s[index]
        none_yet *= 1 - chance
        waiting_s = (WAIT_S + mean_s) / (1 - none_yet)
    return min(waiting_s, graph.lost_s)


@compiled
def solve(graph: Graph, destinations: Ints, order: Ints, offers: Offers) -> tuple[Floats, Floats]:
    """The expected times of a bundle that has just been received on each stretch, and of one carried into it.

    `order` has the stretches that are in use. It is quickest if those near the destination come first.
    """
    received_s, carried_s = np.full(len(graph.new), graph.lost_s), np.full(len(graph.new), graph.lost_s)
    received_s[destinations] = 0.0
    for _ in range(MAX_ROUNDS):
        settled = True
        for stretch in order:
            if received_s[stretch] == 0.0:
                continue
            if stretch < graph.rsus:
                keeping_s = standing_s(graph, received_s, stretch, offers)
            else:
                keeping_s = graph.lost_s + graph.crossing_s[stretch]
                for turn in range(graph.first_turn[stretch], graph.first_turn[stretch + 1]):
                    keeping_s -= graph.turn_chance[turn] * (graph.lost_s - carried_s[graph.turn_to[turn]])
                keeping_s = min(keeping_s, graph.lost_s)
            count = _list_offers(graph, received_s, stretch, keeping_s, offers)
            time_s = _best_of_s(offers, count, graph.present, keeping_s)
            settled &= time_s >= (1 - SETTLED) * received_s[stretch]
            received_s[stretch] = time_s
            carried_s[stretch] = _best_of_s(offers, count, graph.new, keeping_s)
        if settled:
            break
        order = order[np.argsort(received_s[order], kind="mergesort")]
    return received_s, carried_s


@compiled
def along(graph: Graph, received_s: Floats, path: Ints, beyond_s: float, offers: Offers) -> Floats:
    """The expected time of a vehicle that keeps the bundle on each stretch of its own path."""
    keeping_s = np.empty(len(path))
    for index in range(len(path) - 1, -1, -1):
        keeping_s[index] = min(graph.lost_s, graph.crossing_s[path[index]] + beyond_s)
        count = _list_offers(graph, received_s, path[index], keeping_s[index], offers)
        beyond_s = _best_of_s(offers, count, graph.new, keeping_s[index])
    return keeping_s
