"""Rate and access under 802.11p: goodput follows distance and sight, and senders that sense each other take turns."""

import math
import random

import numpy as np

from sumo_v2x.delivery import kernels
from sumo_v2x.delivery.access import Medium
from sumo_v2x.delivery.bundles import Transfer
from sumo_v2x.delivery.in_range import RangeContacts
from sumo_v2x.delivery.nodes import Node
from sumo_v2x.delivery.rates import Rates
from sumo_v2x.model.parameters import Floats, Ints, RadioParameters
from sumo_v2x.model.radio.ieee80211p import STALLED, channel_share, stalls_per_s

DONE_S = 1e-9  # a transfer with less to go is complete


class FadingRates(Rates):
    """The rates of `radio` are the full ones. `goodput` is a table of `Ieee80211p`."""

    steady_s = 0.25
    _contacts: RangeContacts

    def __init__(self, radio: RadioParameters, contacts: RangeContacts, goodput: Floats) -> None:
        super().__init__(radio, contacts)
        full_gbps = np.array([[radio.v2v_gbps, radio.v2i_gbps], [radio.v2i_gbps, radio.v2i_gbps]])
        self._gbps: Floats = goodput * full_gbps[:, :, None, None]

    def wireless_gbps(self, sender: Node, receiver: Node) -> float:
        now_s = self._contacts.nodes.agenda.now_s
        return float(self.gbps_at(now_s, np.array([sender.number]), np.array([receiver.number]))[0])

    def by_distance_gbps(self) -> Floats:
        return self._gbps

    def gbps_at(self, time_s: float, senders: Ints, receivers: Ints) -> Floats:
        motion, ranges = self._contacts.motion, self._contacts.ranges
        return kernels.look_up(motion.track, ranges, motion.step, self._gbps, time_s, senders, receivers)


class SharedMedium(Medium):
    """A transfer gets its share of the rate that it would have alone, and is retimed whenever either changes.

    `sensing` is a table of `Ieee80211p`, or None where transfers do not disturb each other.
    """

    breaks_with_contact = False  # its own frames keep the two in touch, until it stalls
    _contacts: RangeContacts
    _rates: FadingRates

    def __init__(self, contacts: RangeContacts, rates: FadingRates, sensing: Floats | None) -> None:
        super().__init__(contacts, rates)
        self._agenda = contacts.nodes.agenda
        self.shares = sensing is not None
        self._sensing = np.zeros((2, 2, 2, 1)) if sensing is None else sensing
        self._random = random.Random(f"stalls {contacts.ranges.seed}")
        self._running: list[Transfer] = []
        self._row: dict[Transfer, int] = {}
        # A column for each running transfer, and some to spare.
        self._ends: Ints = np.zeros((2, 16), np.int64)
        self._state: Floats = np.zeros((6, 16))
        self._view()
        self._updated_s = self._agenda.now_s
        self._resample_s = -math.inf  # when the rates must follow the vehicles again
        self._counted_step = -1  # whose positions the crowds go by
        self._wake_s = math.inf

    def occupy(self, transfer: Transfer) -> None:
        self.busy[transfer.sender] = self.busy[transfer.receiver] = transfer
        self._catch_up()
        row = self._row[transfer] = len(self._running)
        if row == self._ends.shape[1]:
            self._ends, self._state = np.tile(self._ends, 2), np.tile(self._state, 2)
        self._running.append(transfer)
        self._view()
        self._senders[row], self._receivers[row] = transfer.sender.number, transfer.receiver.number
        self._left_gbit[row], self._crowd[row] = transfer.left_gbit, 1.0
        self._frame_gbit[row] = STALLED * self._rates.mean_gbps(transfer.sender, transfer.receiver)
        self._luck[row] = self._random.expovariate(1)
        self._alone_gbps[row:] = self._rates.gbps_at(self._middle_s(), self._senders[row:], self._receivers[row:])
        # The paper's protocol asks for transfers blindly. They need a beacon like any other.
        if transfer.priority is not None and not self._contacts.in_reach(transfer.sender, transfer.receiver):
            self._alone_gbps[row], self._luck[row] = 0.0, -1.0
        self._count(row, 1)
        self._retime()

    def release(self, transfer: Transfer) -> None:
        super().release(transfer)
        self._catch_up()
        row = self._row.pop(transfer)
        transfer.left_gbit = max(0.0, self._left_gbit.item(row))
        self._count(row, -1)
        last = self._running.pop()
        if last is not transfer:
            self._running[row], self._row[last] = last, row
            self._ends[:, row] = self._ends[:, len(self._running)]
            self._state[:, row] = self._state[:, len(self._running)]
        self._view()
        self._retime()

    def _view(self) -> None:
        """`_crowd` is how many senders a transfer's own senses, itself included.

        `_luck` is drawn at the start. The transfer stalls when the stalls that were to be expected add up to it.
        """
        count = len(self._running)
        self._senders, self._receivers = self._ends[:, :count]
        self._left_gbit, self._alone_gbps, self._crowd, self._gbps, self._frame_gbit, self._luck = self._state[
            :, :count
        ]

    def _middle_s(self) -> float:
        return (self._agenda.now_s + self._resample_s) / 2

    def _catch_up(self) -> None:
        """Books what has been sent since the last change, and follows the vehicles if that is due."""
        now_s, motion = self._agenda.now_s, self._contacts.motion
        self._left_gbit -= self._gbps * (now_s - self._updated_s)
        self._updated_s = now_s
        if now_s >= self._resample_s:
            self._resample_s = (now_s // self._rates.steady_s + 1) * self._rates.steady_s
            self._luck -= stalls_per_s(self._alone_gbps / self._frame_gbit) * self._rates.steady_s
            self._alone_gbps[:] = self._rates.gbps_at(self._middle_s(), self._senders, self._receivers)
            self._alone_gbps[self._luck < 0] = 0.0
        if self._counted_step != motion.step:
            self._counted_step = motion.step
            self._crowd[:] = 1.0
            self._count(kernels.EVERY, 1)

    def _count(self, row: int, change: int) -> None:
        motion, ranges = self._contacts.motion, self._contacts.ranges
        kernels.count_crowds(motion.track, ranges, motion.step, self._sensing, self._senders, self._crowd, row, change)

    def _retime(self) -> None:
        if not self._running:
            return
        self._gbps[:] = self._alone_gbps * channel_share(np.maximum(self._crowd, 1.0))
        wait_s = float((self._left_gbit / self._gbps).min()) if self._gbps.all() else 0.0
        wake_s = min(self._resample_s, self._agenda.now_s + max(0.0, wait_s))
        if wake_s < self._wake_s:
            self._wake_s = wake_s
            self._agenda.at(wake_s, self._wake)

    def _wake(self) -> None:
        if self._agenda.now_s < self._wake_s:  # it was planned before a change
            return
        sent_all = self._left_gbit <= self._gbps * (self._agenda.now_s - self._updated_s + DONE_S)
        self._catch_up()
        ending = [(self._running[row], sent_all[row]) for row in np.flatnonzero(sent_all | (self._alone_gbps == 0))]
        self._wake_s = math.inf
        self._retime()
        for transfer, complete in ending:
            assert transfer.start_s is not None
            # The link may have been lost between two samples.
            held = self._contacts.in_range_since(transfer.sender, transfer.receiver, transfer.start_s)
            self.end(transfer, bool(complete) and held)
