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
from sumo_v2x.engine.radio import Beacons, Disc, FadingRate, Lock, Radio, RateByDistance, SharedChannel
from sumo_v2x.model.radio.channel import Channel
from sumo_v2x.network.sight_grid import SightGrid


class RadioParts(NamedTuple):
    contacts: Contacts
    rates: Rates
    new_medium: Callable[[], Medium]
    oracle: Oracle


def build_radio(radio: Radio, nodes: Nodes, sight: SightGrid | None, log: VisitLog, seed: int) -> RadioParts:
    if isinstance(radio.reach, Disc):
        return _in_range(radio, radio.reach, nodes, sight, seed)
    contacts = Contacts(nodes)
    rates = Rates(radio.parameters, contacts)
    if isinstance(radio.rate, RateByDistance) and sight:
        rates = GeometricRates(radio.parameters, contacts, Channel(radio.rate.budget, seed), sight)
    return RadioParts(contacts, rates, partial(Medium, contacts, rates), CellOracle(contacts, radio.fastest, log))


def _in_range(radio: Radio, reach: Disc, nodes: Nodes, sight: SightGrid | None, seed: int) -> RadioParts:
    # These load Numba.
    from sumo_v2x.delivery.in_range import NO_BEACONS, RangeContacts, disc
    from sumo_v2x.delivery.motion import Motion
    from sumo_v2x.delivery.oracle.in_range import RangeOracle
    from sumo_v2x.delivery.shared_channel import FadingRates, SharedMedium

    hearing = reach.model.hearing_table() if isinstance(reach, Beacons) else NO_BEACONS
    contacts = RangeContacts(nodes, Motion(nodes, seed), disc(reach.by_rsus_m, sight, hearing, seed), reach.useful_m)
    oracle = RangeOracle(contacts, radio.fastest)
    if isinstance(radio.rate, FadingRate):
        fading = FadingRates(radio.parameters, contacts, radio.rate.model.goodput_table())
        sensing = hearing if isinstance(radio.access, SharedChannel) else None
        return RadioParts(contacts, fading, partial(SharedMedium, contacts, fading, sensing), oracle)
    rates = Rates(radio.parameters, contacts)
    medium = LockedMedium if isinstance(radio.access, Lock) else Medium
    return RadioParts(contacts, rates, partial(medium, contacts, rates), oracle)
