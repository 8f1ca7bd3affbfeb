"""The field's routers, and the rules for a router of the user's own."""

from pathlib import Path

import pytest

import sumo_v2x
from sumo_v2x.delivery.bundles import Bundle
from sumo_v2x.routing.router import Router
from tests.support.made_up import events_of, line, moving_controller, step_through, trip

EXAMPLE = Path(__file__).parents[2] / "examples" / "fastest_neighbour.py"
CELLS = line("ABC")


def play(trips, duration_s=100, **options):
    options = {"source": "A", "destination": "C", "interval": 1000, "size": 1, **options}
    controller = moving_controller(CELLS, trips, duration_s, **options)
    step_through(controller, events_of(trips), duration_s)
    return controller.routers[0]


def receivers(router):
    return [leg.receiver.name for leg in router.forwarding.states[0].path]


def test_spray_and_wait_gives_away_half_its_tokens_rounded_down():
    trips = {name: trip(start_s, "A", dwell_s=5) for name, start_s in zip("wxyz", (1, 7, 13, 19), strict=True)}
    router = play(trips, 10, policy="spray-and-wait", copies=7)
    assert {node.name: copy.note for node, copy in router.forwarding.states[0].copies.items()} == {"A": 2, "x": 2}
    assert play(trips, 30, policy="spray-and-wait", copies=7).forwarding.states[0].transfers == 3


def test_prophet_follows_its_three_equations():
    router = play({"v": trip(1, "AB", dwell_s=30)}, 35, policy="prophet")
    a, b, vehicle = router.rsu("A"), router.rsu("B"), router.surroundings.nodes.vehicles["v"]
    assert router.predictability(vehicle, b) == 0.75
    aged = 0.75 * 0.98
    through_vehicle = 0.75 * aged * 0.25
    assert router.predictability(b, a) == pytest.approx(through_vehicle)
    assert router.predictability(vehicle, a) == pytest.approx(aged + (1 - aged) * 0.75 * through_vehicle * 0.25)


def test_geopps_passes_over_a_vehicle_whose_route_leads_nowhere_nearer():
    trips = {"stays": trip(1, "A", dwell_s=40), "part": trip(3, "AB"), "whole": trip(9, "ABC")}
    assert receivers(play(trips, policy="geopps")) == ["part", "whole", "C"]


def test_a_full_buffer_drops_the_copy_received_longest_ago():
    states = play({}, 35, policy="epidemic", interval=10, size=0.1, buffer=0.3).forwarding.states
    assert [(state.status, state.reason) for state in states] == [("lost", "buffer_full")] + 3 * [("in_flight", None)]


def test_a_full_buffer_spares_the_copy_being_sent():
    router = play({"v": trip(1, "A", 50)}, 15, policy="epidemic", interval=10, buffer=1, v2i_rate=0.0004)
    assert [state.status for state in router.forwarding.states] == ["in_flight", "lost"]


@pytest.mark.parametrize("link", ["mean", "range"])
def test_a_bundle_is_lost_when_its_destination_ends_its_trip(link):
    trips = {"far": trip(0.5, "C")}
    controller = moving_controller(CELLS, trips, 30, source="A", destination="C", policy="epidemic", link=link)
    forwarding, nodes = controller.routers[0].forwarding, controller.nodes
    forwarding.create(Bundle(99, nodes.rsus["A"], nodes.vehicle("far"), 1, 0.0), None)
    step_through(controller, events_of(trips), 30)
    assert (forwarding.states[0].reason, forwarding.states[0].copies) == ("destination_left", {})


@pytest.mark.parametrize("link", ["mean", "range"])
def test_the_example_hands_over_to_the_fastest(link):
    trips = {"slow": trip(1, "ABC", dwell_s=60), "fast": trip(5, "ABC", dwell_s=10)}
    router = play(trips, policy=f"{EXAMPLE}:Fastest", link=link)
    assert (router.name, receivers(router)) == ("fastest", ["slow", "fast", "C"])


class ChoosesAfar(Router):
    def choose(self, copy, neighbours):
        return copy.bundle.destination


class SendsAfar(Router):
    def on_bundle(self, copy):
        self.send(copy, copy.bundle.destination)


class SendsOnContact(Router):
    def on_contact(self, one, other):
        for holder, neighbour in (one, other), (other, one):
            for copy in self.copies(holder):
                if holder.is_rsu or neighbour is copy.bundle.destination:
                    self.send(copy, neighbour)


@pytest.mark.parametrize("link", ["mean", "range"])
def test_a_router_can_act_on_contacts_and_cannot_reach_beyond_them(link):
    trips = {"v": trip(1, "ABC")}
    assert receivers(play(trips, policy=SendsOnContact(), link=link)) == ["v", "C"]
    with pytest.raises(sumo_v2x.InputError, match="one of the neighbours that it is given"):
        play(trips, policy=ChoosesAfar, link=link)
    with pytest.raises(sumo_v2x.InputError, match=r"SendsAfar sent bundle 1 .* A is not in contact"):
        play(trips, policy=SendsAfar, link=link)


def test_a_routers_own_attribute_is_not_silently_replaced():
    router = SendsOnContact()
    router.contacts = 0
    with pytest.raises(sumo_v2x.InputError, match="its own `contacts`"):
        play({}, 1, policy=router)


def test_a_router_with_the_memory_of_an_earlier_run_is_refused():
    router = play({}, 1, policy=SendsOnContact())
    with pytest.raises(sumo_v2x.InputError, match="used in a run before"):
        play({}, 1, policy=router)
