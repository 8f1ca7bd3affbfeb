"""Who gets the radio, and what full buffers do."""

from collections import Counter
from itertools import groupby

import pytest

import sumo_v2x
from sumo_v2x.delivery.exchange import MAX_RETAKES, RETAKE_PERIOD_S
from tests.support.invariants import TransferLog
from tests.support.made_up import events_of, graph, line, moving_controller, step_through, trip
from tests.support.straight_road import cars, scenario, straight_road

SLOW = {"v2v_rate": 0.005, "v2i_rate": 0.005}


def play(cells, trips, duration_s, **options):
    controller = moving_controller(cells, trips, duration_s, **{"policy": "epidemic", **options})
    log = TransferLog(controller.routers[0])
    step_through(controller, events_of(trips), duration_s)
    return controller.routers[0], log.transfers


def jain(shares):
    return sum(shares) ** 2 / (len(shares) * sum(share**2 for share in shares))


class Direct(sumo_v2x.Router):
    """Each sender has one partner, which is the destination or a relay to one that is out of reach."""

    def choose(self, copy, neighbours):
        return next((node for node in neighbours if node.name == copy.node.name.replace("s", "r")), None)


@pytest.mark.parametrize(("pairs", "relaying"), [(4, 0), (16, 0), (20, 0), (4, 2), (20, 10)])
def test_equal_pairs_share_a_locked_channel_equally(pairs, relaying):
    places = {f"{end}{n}": (3.0 * n, y) for n in range(pairs) for end, y in (("s", 0.0), ("r", 10.0))}
    cells = graph(places | {"far": (5000.0, 0.0)}, [("s0", "r0")])
    flows = [{"source": f"s{n}", "destination": "far" if n < relaying else f"r{n}"} for n in range(pairs)]
    radio = {"range": 200, "interference": True, **SLOW}
    _, transfers = play(cells, {}, 15, policy=Direct, flows=flows, size=0.05, interval=0.2, **radio)
    sent = Counter(transfer.sender.name for transfer in transfers)
    assert len(transfers) > 170 and jain([sent[f"s{n}"] for n in range(pairs)]) >= 0.95


def two_busy_sources(**options):
    cells = graph({"A": (0.0, 0.0), "B": (50.0, 0.0), "far": (5000.0, 0.0)}, [("A", "B")])
    flows = [{"source": name, "destination": "far"} for name in "AB"]
    _, transfers = play(cells, {}, 60, flows=flows, size=1, interval=1, range=100, **SLOW, **options)
    return [len(list(turn)) for _, turn in groupby(transfer.sender for transfer in transfers)]


def test_the_ends_of_a_contact_take_turns():
    turns = two_busy_sources()
    assert len(turns) > 30 and set(turns) == {1}


def test_a_sender_with_a_full_buffer_does_not_keep_the_radio():
    turns = two_busy_sources(buffer=3)
    assert len(turns) >= 9 and max(turns) <= 4


def test_a_receiver_makes_room_when_a_transfer_starts():
    flows = [{"source": "A", "destination": "C"}, {"source": "B", "destination": "C"}]
    trips = {"v": trip(1, "A", dwell_s=10) + trip(11, "B", dwell_s=1)}  # too short a stay at B for a transfer
    router, transfers = play(line("ABC"), trips, 20, flows=flows, size=1, buffer=1, interval=100, **SLOW)
    [_, broken] = transfers
    assert not broken.completed
    held = [set(state.copies) for state in router.forwarding.states]
    assert not any(broken.receiver in holders for holders in held)
    assert sum(map(len, held)) == (1 if broken.receiver.is_rsu else 2)


def swapping(**options):
    """Eight nodes with room for three bundles each, of many more."""
    places = {name: (5.0 * n, 0.0) for n, name in enumerate("ABCDEFGH")}
    flows = [{"source": name, "destination": "far"} for name in places]
    cells = graph(places | {"far": (5000.0, 0.0)}, [("A", "B")])
    router, transfers = play(cells, {}, 60, flows=flows, size=1, buffer=3, interval=4, range=100, **options)
    seen, retakes = set(), Counter()
    for transfer in transfers:
        retakes[transfer.receiver] += (transfer.receiver, transfer.copy.bundle) in seen
        seen.add((transfer.receiver, transfer.copy.bundle))
    return router, retakes


def test_with_slow_radios_a_node_refuses_nothing_that_it_dropped():
    router, retakes = swapping(**SLOW)
    assert retakes.total() > 0 and not router.exchange.swaps_limited


def test_with_fast_radios_the_swapping_is_bounded():
    router, retakes = swapping()
    assert router.exchange.swaps_limited
    assert MAX_RETAKES < max(retakes.values()) <= MAX_RETAKES * (60 / RETAKE_PERIOD_S + 1)


@pytest.mark.slow
@pytest.mark.parametrize(("buffer_mb", "in_the_one"), [(2, 26), (5, 55)])
def test_an_rsu_on_the_way_does_not_overwrite_every_passing_buffer(tmp_path, buffer_mb, in_the_one):
    """Chance says which end begins, and so whether a car's bundles get past B: 15 of 30 cars, with σ = 2.7."""
    road = scenario(tmp_path, straight_road(tmp_path), cars(1800))
    ends = {"rsus": "A,B,C", "source": "A", "destination": "C", "duration": 700, "interval": 2, "report": False}
    radio = {"range": 50, "size": 1, "v2i_rate": 0.02, "v2v_rate": 0.02}
    results = sumo_v2x.run(road, policy="epidemic", buffer=buffer_mb, **ends, **radio)
    for delivered in (in_the_one, results.summary["policies"]["epidemic"]["delivered"]):
        assert delivered / buffer_mb == pytest.approx(15, abs=2 * 2.7)
