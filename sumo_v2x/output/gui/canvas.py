"""Keeps sumo-gui's POIs and polygons equal to a list of marks, so that nothing can be left behind."""

import itertools
from collections.abc import Iterable
from enum import IntEnum
from typing import Any, NamedTuple

from sumo_v2x.network.roads import Point
from sumo_v2x.output.gui.colours import WHITE, Colour
from sumo_v2x.output.gui.geometry import Outline


class Layer(IntEnum):
    """sumo-gui draws roads a little above 0, and vehicles at some hundreds."""

    CELL = -5
    CELL_EDGE = -4
    ROUTE = -3
    LINK = -2
    RATE = 1000
    LEADER = 1010
    RSU_RIM = 1020
    RSU = 1030
    TRANSFER = 1040
    CARRIER_RIM = 1050
    CARRIER = 1060
    LABEL = 1070
    PANEL = 1100
    TOTALS = 1110


class Shape(NamedTuple):
    """Filled, unless it has a line width."""

    outline: Outline
    colour: Colour
    layer: Layer
    line_m: float = 0.0


class Picture(NamedTuple):
    file: str
    centre: Point
    width_m: float
    height_m: float
    layer: Layer


Mark = Shape | Picture


class Canvas:
    def __init__(self, sumo: Any) -> None:
        self._poi, self._polygon = sumo.poi, sumo.polygon
        taken = {*self._poi.getIDList(), *self._polygon.getIDList()}
        self._fresh_ids = (name for number in itertools.count() if (name := f"sumo_v2x.{number}") not in taken)
        self._shown: dict[Mark, str] = {}

    def show(self, marks: Iterable[Mark]) -> None:
        before = self._shown
        self._shown = {mark: before.pop(mark, "") or self._add(mark) for mark in dict.fromkeys(marks)}
        for mark, name in before.items():
            (self._polygon if isinstance(mark, Shape) else self._poi).remove(name)

    def _add(self, mark: Mark) -> str:
        name, layer = next(self._fresh_ids), int(mark.layer)
        if isinstance(mark, Shape):
            half_m = mark.line_m / 2 or 1.0  # SUMO's line width counts to each side
            self._polygon.add(name, mark.outline, mark.colour, not mark.line_m, "", layer, half_m)
        else:
            self._poi.add(name, *mark.centre, WHITE, "", layer, mark.file, mark.width_m, mark.height_m)
        return name
