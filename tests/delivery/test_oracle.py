import random
from itertools import permutations
from math import inf, nan
from typing import NamedTuple

import numpy as np
import pytest

from sumo_v2x.delivery.oracle import visit_search
from sumo_v2x.delivery.oracle.visit_search import End, VisitSearch
from sumo_v2x.model.parameters import RadioParameters


class Visit(NamedTuple):
    entered_s: float
    left_s: float
    cell: int
    vehicle: str


def protocol_taking(v2i_s, v2v_s, backhaul_s=1.0):
    return RadioParameters(size_mb=125, v2i_gbps=1 / v2i_s, v2v_gbps=1 / v2v_s, backhaul_gbps=1 / backhaul_s)


def oracle_for(visits, end_s, radio, backhaul=()):
    """Each vehicle's visits must be listed in order. An end is a cell, a tuple of cells or a vehicle's name."""
    visits = sorted(visits, key=lambda visit: visit.entered_s)
    following, last_row = np.full(len(visits), -1), {}
    for row, visit in enumerate(visits):
        if visit.vehicle in last_row:
            following[last_row[visit.vehicle]] = row
        last_row[visit.vehicle] = row
    cell = np.array([visit.cell for visit in visits], dtype=np.int64)
    entered_s = np.array([visit.entered_s for visit in visits], dtype=float)
    left_s = np.array([visit.left_s if visit.left_s <= end_s else nan for visit in visits], dtype=float)
    search = VisitSearch(cell, entered_s, left_s, following, end_s, radio, backhaul)

    def end(given):
        if isinstance(given, str):
            return End(visits=[row for row, visit in enumerate(visits) if visit.vehicle == given])
        return End(cells=each(given))

    return lambda source, destination, created_s: search.latencies_s(end(source), end(destination), created_s)


def each(end):
    return end if isinstance(end, tuple) else (end,)


def all_contacts(visits, end_s, radio, backhaul):
    """(sender, receiver, from, until, transfer time) for every meeting. An RSU is its cell's number."""
    contacts = [(sender, receiver, -inf, end_s, radio.backhaul_s) for sender, receiver in backhaul]
    for visit in visits:
        for ends in permutations([visit.cell, visit.vehicle]):
            contacts.append((*ends, visit.entered_s, min(visit.left_s, end_s), radio.v2i_s))
    for one, other in permutations(visits, 2):
        span = max(one.entered_s, other.entered_s), min(one.left_s, other.left_s, end_s)
        if one.cell == other.cell and span[0] <= span[1]:
            contacts.append((one.vehicle, other.vehicle, *span, radio.v2v_s))
    return contacts


def exhaustive_latency_s(contacts, source, destination, created_s):
    """Try every transfer again and again, until none brings anyone the bundle sooner."""
    holds_s, before = dict.fromkeys(each(source), created_s), None
    while holds_s != before:
        before = dict(holds_s)
        for sender, receiver, from_s, until_s, transfer_s in contacts:
            done_s = max(holds_s.get(sender, inf), from_s) + transfer_s
            if done_s <= until_s and done_s < holds_s.get(receiver, inf):
                holds_s[receiver] = done_s
    return min((holds_s[node] for node in each(destination) if node in holds_s), default=nan) - created_s


def made_up_visits(draw, cells, end_s, vehicles):
    """Half the traces have whole times, so that transfers often end exactly at an exit."""
    span = draw.choice([draw.randint, draw.uniform])
    shortest_s, longest_s = draw.choice([(0, 3), (0, 6), (0, 12), (4, 9)])
    visits = []
    for vehicle in range(vehicles):
        time_s = span(0, end_s)
        for _ in range(draw.randint(1, 6)):
            if time_s > end_s:
                break
            dwell_s = draw.choices([span(shortest_s, longest_s), 0, end_s], [30, 3, 1])[0]
            visits.append(Visit(time_s, time_s + dwell_s, draw.randrange(cells), f"car{vehicle}"))
            time_s += dwell_s + draw.choice([0, 0, span(0, 8)])
    return visits


@pytest.mark.slow
@pytest.mark.parametrize(
    ("v2i_s", "v2v_s"), [(0.137, 0.193), (1, 1), (2, 2.5), (1, 4), (2, 1), (2, 0.25), (4, 1), (8, 0.5)]
)
def test_matches_exhaustive_search(v2i_s, v2v_s, monkeypatch):
    outcomes = set()
    for seed in range(80):
        draw = random.Random(seed)
        monkeypatch.setattr(visit_search, "FIRST_LOOK_AHEAD_S", (1, 4, 60)[seed % 3])
        cells, end_s = draw.randint(2, 7), draw.choice([20, 40])
        visits = made_up_visits(draw, cells, end_s, vehicles=draw.choice([3, 12, 25, 40]))
        radio = protocol_taking(v2i_s, v2v_s, draw.choice([0.5, 4]))
        backhaul = [tuple(draw.sample(range(cells + 1), 2)) for _ in range(draw.choice([0, 0, 2]))]
        oracle, contacts = (
            oracle_for(visits, end_s, radio, backhaul),
            all_contacts(visits, end_s, radio, backhaul),
        )
        (rsu, other_rsu), any_rsu = draw.sample(range(cells), 2), tuple(range(cells))
        car, other_car = draw.sample(sorted({visit.vehicle for visit in visits}), 2)
        pairs = [(rsu, other_rsu), (car, other_car), (car, rsu), (rsu, car), (other_car, any_rsu), (any_rsu, other_car)]
        for source, destination in pairs:
            created_s = [draw.randint(0, 2 * end_s) / 2 for _ in range(draw.choice([1, 6]))]
            expected_s = [exhaustive_latency_s(contacts, source, destination, time_s) for time_s in created_s]
            found_s = oracle(source, destination, np.array(created_s))
            np.testing.assert_array_equal(found_s, expected_s, err_msg=f"seed {seed}")
            outcomes.update((type(source), type(destination), missed) for missed in np.isnan(expected_s))
    assert len(outcomes) == 2 * len(pairs)


def test_a_vehicle_carries_on_through_a_visit_too_brief_for_a_transfer():
    visits = [Visit(0, 10, 0, "a"), Visit(10, 10, 1, "a"), Visit(12, inf, 2, "a")]
    oracle = oracle_for(visits, 13, protocol_taking(1, 2))
    np.testing.assert_array_equal(oracle(0, 2, np.array([0, 9.5, 9])), [13, nan, 4])
    np.testing.assert_array_equal(oracle(0, 1, np.array([0.0])), [nan])


def test_a_chain_of_vehicles_reaches_one_that_the_rsu_cannot():
    visits = [Visit(0, 5, 0, "a"), Visit(4, 7, 0, "b"), Visit(6, 7, 0, "c"), Visit(7, 20, 1, "c")]
    assert oracle_for(visits, 30, protocol_taking(4, 1))(0, 1, np.array([0.0])) == [11]


def test_a_relay_beats_the_rsu_although_all_could_use_it():
    arriving = [Visit(0, 10, 0, "a"), Visit(10, 14, 1, "a")]
    leaving = [Visit(13.5, 17.5, 1, "c"), Visit(17.5, 30, 2, "c")]
    oracle = oracle_for([*arriving, Visit(10, 20, 1, "b"), *leaving], 30, protocol_taking(4, 1))
    assert oracle(0, 2, np.array([0.0])) == [21.5]


def test_fast_v2v_helps_just_after_the_rsu_has_the_bundle():
    visits = [Visit(0, 9, 0, "a"), Visit(9, 30, 1, "a"), Visit(0, 10, 1, "b"), Visit(10, 30, 2, "b")]
    oracle = oracle_for(visits, 30, protocol_taking(4, 1, backhaul_s=8), [(0, 1)])
    assert oracle(0, 2, np.array([0.0])) == [14]


def test_backhaul_needs_no_traffic_and_has_a_direction():
    oracle = oracle_for([], 10, protocol_taking(1, 1, 2), [(0, 5), (5, 3)])
    np.testing.assert_array_equal(oracle(0, 3, np.array([6.0, 7.0])), [4, nan])
    np.testing.assert_array_equal(oracle(3, 0, np.array([0.0])), [nan])
    assert oracle(0, 9, np.array([])).shape == (0,)
