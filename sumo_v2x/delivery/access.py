"""Access: what the transfers of one router do to each other, and so when each can start and when it ends."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from sumo_v2x.delivery.bundles import Transfer
from sumo_v2x.delivery.contacts import Contacts
from sumo_v2x.delivery.nodes import Node
from sumo_v2x.delivery.rates import Rates
from sumo_v2x.model.parameters import Ints

if TYPE_CHECKING:
    from sumo_v2x.delivery.in_range import RangeContacts


class Medium:
    """A radio takes part in one transfer at a time, and no other disturbs it. Other kinds of access are subclasses."""

    silences = False  # whether a transfer keeps other radios than its own two from starting one
    shares = False  # whether transfers near each other slow each other down
    breaks_with_contact = True  # whether a running transfer breaks when its two radios part

    def __init__(self, contacts: Contacts, rates: Rates) -> None:
        self._contacts, self._rates, self._agenda = contacts, rates, contacts.nodes.agenda
        self.busy: dict[Node, Transfer] = {}
        self.end: Callable[[Transfer, bool], None]  # told whether the transfer is complete

    def is_clear(self, node: Node) -> bool:
        """Whether a radio could start a transfer now."""
        return node not in self.busy

    def clear_around(self, node: Node) -> list[Node]:
        """The radios in contact with a node that could start a transfer now, in the order of `Contacts.around`."""
        busy = self.busy
        return [other for other in self._contacts.around(node) if other not in busy and other is not node]

    def cleared_by(self, ended: Transfer) -> list[Node]:
        """The radios that could not start a transfer while this one ran, and now may."""
        return [ended.sender, ended.receiver]

    def occupy(self, transfer: Transfer) -> None:
        self.busy[transfer.sender] = self.busy[transfer.receiver] = transfer
        self._transmit(transfer)

    def release(self, transfer: Transfer) -> None:
        del self.busy[transfer.sender], self.busy[transfer.receiver]

    def _transmit(self, transfer: Transfer) -> None:
        """Sends for as long as the present rate holds."""
        if transfer.end_s is not None:
            return
        now_s, steady_s = self._agenda.now_s, self._rates.steady_s
        rate_gbps = self._rates.present_gbps(transfer.sender, transfer.receiver)
        if rate_gbps <= 0:
            self._agenda.at(now_s, partial(self.end, transfer, False))
        elif transfer.left_gbit <= rate_gbps * steady_s:
            self._agenda.at(now_s + transfer.left_gbit / rate_gbps, partial(self.end, transfer, True))
        else:
            transfer.left_gbit -= rate_gbps * steady_s
            self._agenda.at(now_s + steady_s, partial(self._transmit, transfer))


class LockedMedium(Medium):
    """`--interference`: a transfer also waits while another runs in contact with either of its ends."""

    silences = True
    _contacts: "RangeContacts"

    def __init__(self, contacts: Contacts, rates: Rates) -> None:
        super().__init__(contacts, rates)
        self._busy_near: Ints = np.zeros(
            self._contacts.motion.size, np.int64
        )  # by a radio's number: the busy ones among it and its contacts
        self._contacts.motion.on_growth.append(self._make_room)
        # Before any router acts on the change.
        contacts.on_begin.insert(0, partial(self._note_contact, 1))
        contacts.on_end.insert(0, partial(self._note_contact, -1))

    def is_clear(self, node: Node) -> bool:
        return node not in self.busy and not self._busy_near[node.number]

    def clear_around(self, node: Node) -> list[Node]:
        return self._contacts.nodes_of(self._contacts.numbers_around(node, excused=self._busy_near))

    def cleared_by(self, ended: Transfer) -> list[Node]:
        ends = [ended.sender, ended.receiver]
        near = [other for end in ends for other in self.clear_around(end)]
        return list(dict.fromkeys([*filter(self.is_clear, ends), *near]))

    def occupy(self, transfer: Transfer) -> None:
        self._count(transfer, 1)
        super().occupy(transfer)

    def release(self, transfer: Transfer) -> None:
        self._count(transfer, -1)
        super().release(transfer)

    def _note_contact(self, change: int, one: Node, other: Node) -> None:
        if one in self.busy:
            self._busy_near[other.number] += change
        if other in self.busy:
            self._busy_near[one.number] += change

    def _count(self, transfer: Transfer, change: int) -> None:
        for end in (transfer.sender, transfer.receiver):
            self._busy_near[self._contacts.numbers_around(end)] += change
            if end.number:
                self._busy_near[end.number] += change

    def _make_room(self, radios: int) -> None:
        self._busy_near = np.pad(self._busy_near, (0, radios - len(self._busy_near)))
