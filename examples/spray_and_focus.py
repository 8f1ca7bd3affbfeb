"""Spray-and-Focus (Spyropoulos, Psounis and Raghavendra, 2007), with timers that are not passed on between nodes.

sumo-v2x run paper --range 60 --policy examples/spray_and_focus.py:SprayAndFocus,spray-and-wait --duration 600
"""

import math

import sumo_v2x

TOKENS = 6
MARGIN_S = 10  # by which a neighbour must have seen the destination more lately


class SprayAndFocus(sumo_v2x.Router):
    name = "spray-and-focus"
    keeps_copy = True

    def __init__(self):
        self.parted_s = {}
        self.handovers = 0

    def on_bundle(self, copy):
        copy.note = TOKENS

    def on_contact_end(self, one, other):
        self.parted_s[one, other] = self.parted_s[other, one] = self.now_s

    def seen_s(self, node, destination):
        if self.in_contact(node, destination):
            return self.now_s
        return self.parted_s.get((node, destination), -math.inf)

    def choose(self, copy, neighbours):
        if copy.note > 1:  # spray
            return neighbours[0]
        destination = copy.bundle.destination
        best = max(neighbours, key=lambda node: self.seen_s(node, destination))
        if self.seen_s(best, destination) > self.seen_s(copy.node, destination) + MARGIN_S:  # focus
            return best
        return None

    def on_transfer(self, transfer):
        if not transfer.completed:
            return
        if transfer.arrived and transfer.copy.note > 1:
            transfer.arrived.note = transfer.copy.note // 2
            transfer.copy.note -= transfer.arrived.note
            return
        if transfer.arrived:
            self.handovers += 1
        self.drop(transfer.copy)  # it was delivered, or its last token has moved on

    def figures(self):
        return {"handovers": self.handovers}
