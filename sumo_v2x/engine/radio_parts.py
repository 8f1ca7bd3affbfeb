"""Builds the parts that carry out a run's radio."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from sumo_v2x.calibration.visits import VisitLog
from sumo_v2x.delivery.access import LockedMedium, Medium
from sumo_v2x.delivery.contacts import Contacts
from sumo_v2x.delivery.nodes import Nodes
from sumo_v2x.delivery.oracle import Oracle
from sumo_v2x.delivery.oracle.in_cells import CellOracle
from sumo_v2x.delivery.rates import GeometricRates, Rates
from sumo_v2x.engine.radio import Disc, Lock, Radio, RateByDistance
from sumo_v2x.model.radio.channel import Channel
from sumo_v2x.network.sight_grid import SightGrid


class RadioParts(NamedTuple):
    contacts: Contacts
    rates: Rates
    new_medium: Callable[[], Medium]
    oracle: Oracle


def build_radio(radio: Radio, nodes: Nodes, sight: SightGrid | None, log: VisitLog, seed: int) -> RadioParts:
    contacts: Contacts
    oracle: Oracle
    if isinstance(radio.reach, Disc):
        from sumo_v2x.delivery.in_range import RangeContacts, disc  # these load Numba
        from sumo_v2x.delivery.motion import Motion
        from sumo_v2x.delivery.oracle.in_range import RangeOracle

        contacts = RangeContacts(nodes, Motion(nodes, seed), disc([radio.reach.ranges_m] * 3, sight))
        oracle = RangeOracle(contacts, radio.fastest)
    else:
        contacts = Contacts(nodes)
        oracle = CellOracle(contacts, radio.fastest, log)
    rates = Rates(radio.parameters, contacts)
    if isinstance(radio.rate, RateByDistance) and sight:
        channel = Channel(radio.rate.budget, seed)
        rates = GeometricRates(radio.parameters, contacts, channel, sight)
    medium = LockedMedium if isinstance(radio.access, Lock) else Medium
    return RadioParts(contacts, rates, partial(medium, contacts, rates), oracle)
