"""Notices bundles that are too large for any contact with a vehicle, without a list of all contacts."""

from collections import Counter
from collections.abc import Mapping, Sequence

import numpy as np

from sumo_v2x.base.remarks import Remark
from sumo_v2x.calibration.visits import VisitLog
from sumo_v2x.delivery.bundles import Bundle, Status, Transfer
from sumo_v2x.delivery.contacts import Contacts
from sumo_v2x.delivery.forwarding import Forwarding, Listener
from sumo_v2x.delivery.nodes import Node
from sumo_v2x.engine.radio import ConstantRate, Radio

FEWEST_CONTACTS = 3  # from which to conclude anything


class Oversize(Listener):
    """Transfers that all break show it. Where the routers try none, the length of the contacts does."""

    def __init__(self, forwardings: Sequence[Forwarding], contacts: Contacts, log: VisitLog, radio: Radio) -> None:
        self._forwardings, self._contacts, self._log, self._radio = forwardings, contacts, log, radio
        self._agenda = contacts.nodes.agenda
        self._passed_mb = 0.0  # the largest size that has passed to or from a vehicle
        self._broken: Counter[float] = Counter()  # transfers of larger ones, by size
        # In range, we hear of the contacts of those who hold a bundle, until a first one has passed.
        self._since_s: dict[frozenset[Node], float] = {}
        self._lasted_s: list[float] = []  # of the longest few
        for forwarding in forwardings:
            forwarding.listeners.append(self)
        if contacts.anywhere:
            contacts.on_begin.append(self._begin)
            contacts.on_end.append(self._end)

    def on_transfer(self, transfer: Transfer) -> None:
        copy = transfer.copy
        size_mb = copy.bundle.size_mb
        if size_mb <= self._passed_mb or transfer.start_s is None or _rsus(transfer.sender, transfer.receiver):
            return
        if transfer.completed:
            if self._contacts.anywhere and not self._passed_mb:
                self._contacts.on_begin.remove(self._begin)
                self._contacts.on_end.remove(self._end)
            self._passed_mb = size_mb
        elif copy.node in copy.state.copies:  # and so it was not broken off by a drop
            self._broken[size_mb] += 1

    def caveats(self, oracle_s: Mapping[int, float], fragmented: bool) -> list[Remark]:
        """`oracle_s` has the oracle's latencies, by the numbers that the routers know."""
        states = [state for forwarding in self._forwardings for state in forwarding.states]
        fitting_mb = [self._passed_mb, *(state.bundle.size_mb for state in states if state.status is Status.DELIVERED)]
        if isinstance(self._radio.rate, ConstantRate):  # at other rates, the oracle is quicker than any radio
            fitting_mb += [state.bundle.size_mb for state in states if state.bundle.number in oracle_s]
        fits_mb = max(fitting_mb)
        stuck = {state.bundle.size_mb: state.bundle for state in states if state.bundle.size_mb > fits_mb}
        for size_mb in sorted(stuck):
            if evidence := self._evidence(stuck[size_mb]):
                what = f"{'fragment' if fragmented else 'bundle'} of {size_mb:g} MB"
                remedy = "Lower --fragment." if fragmented else "Send it in pieces with --fragment MB."
                return [Remark("too_large", f"A {what} fitted no contact with a vehicle: {evidence}. {remedy}")]
        return []

    def _evidence(self, bundle: Bundle) -> str | None:
        fastest, lasted_s = self._radio.fastest, self._contact_times_s()
        needed_s = bundle.size_gbit / max(fastest.v2v_gbps, fastest.v2i_gbps)
        if len(lasted_s) >= FEWEST_CONTACTS and max(lasted_s) < needed_s:
            return f"it takes {needed_s:,.1f} s or more to pass, and the longest lasted {max(lasted_s):,.1f} s"
        if self._broken[bundle.size_mb] >= FEWEST_CONTACTS:
            return f"all {self._broken[bundle.size_mb]:,} transfers broke off before they were complete"
        return None

    def _contact_times_s(self) -> list[float]:
        now_s = self._agenda.now_s
        if not self._contacts.anywhere:
            _, entered_s, left_s, _ = self._log.stays()
            return list(np.fmin(left_s, now_s) - entered_s)
        if self._passed_mb:
            return []
        return [*self._lasted_s, *(now_s - since_s for since_s in self._since_s.values())]

    def _begin(self, one: Node, other: Node) -> None:
        if not _rsus(one, other):
            self._since_s[frozenset((one, other))] = self._agenda.now_s

    def _end(self, one: Node, other: Node) -> None:
        since_s = self._since_s.pop(frozenset((one, other)), None)
        if since_s is not None:
            self._lasted_s = sorted([*self._lasted_s, self._agenda.now_s - since_s])[-FEWEST_CONTACTS:]


def _rsus(one: Node, other: Node) -> bool:
    return one.is_rsu and other.is_rsu
