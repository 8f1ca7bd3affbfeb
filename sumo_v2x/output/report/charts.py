"""Arrays, axes, lines and colour scales. A chart's plot is SIZE units wide and high, and the browser stretches it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from operator import attrgetter

import numpy as np

from sumo_v2x.model.parameters import Floats

SIZE = 1000
MAX_STEPS = 6
# From light to dark, so that the order survives colour blindness and a grey print.
RAMP = ("#f3dd8b", "#a5cf8d", "#4cae9f", "#2379a8", "#1c3577")
_RAMP_RGB = np.array([list(bytes.fromhex(colour[1:])) for colour in RAMP])


def column(records: Sequence[object], name: str) -> Floats:
    """None becomes NaN. Values are rounded as the CSV files round them, so that a folder gives the same page."""
    values = np.array(list(map(attrgetter(name), records)), dtype=float)
    return np.where(np.abs(values) >= 1e-3, values.round(6), values.round(9))


def thinned(count: int, most: int) -> list[int]:
    """At most that many evenly spread indices, the first and the last among them."""
    return [round(place) for place in np.linspace(0, count - 1, min(count, most)).tolist()]


@dataclass(frozen=True, slots=True)
class Axis:
    title: str
    ticks: tuple[float, ...]  # the first and the last are its ends
    logarithmic: bool = False

    @classmethod
    def linear(cls, title: str, low: float, high: float, most_steps: int = MAX_STEPS) -> "Axis":
        high = high if high > low else low + 1
        unit = 10.0 ** math.floor(math.log10((high - low) / most_steps))
        for step in (unit * factor for factor in (1, 2, 5, 10, 20)):
            first, last = math.floor(low / step + 1e-9), math.ceil(high / step - 1e-9)
            if last - first <= most_steps:
                break
        return cls(title, tuple(step * index for index in range(first, max(last, first + 1) + 1)))

    @classmethod
    def decades(cls, title: str, low: float, high: float) -> "Axis":
        powers = range(math.floor(math.log10(low)), math.ceil(math.log10(high)) + 1)
        return cls(title, tuple(10.0**power for power in powers), logarithmic=True)

    def share(self, values: Floats | Sequence[float]) -> Floats:
        """How far along the axis each value lies, from 0 to 1."""
        points = np.clip(np.array([self.ticks[0], self.ticks[-1], *values]), self.ticks[0], self.ticks[-1])
        points = np.log(points) if self.logarithmic else points
        return np.asarray((points[2:] - points[0]) / (points[1] - points[0]))

    @property
    def marks(self) -> list[tuple[float, str]]:
        """Each tick's place in per cent, and its label."""
        labels = [f"{tick:,.7f}".rstrip("0").rstrip(".") for tick in self.ticks]
        return list(zip((100 * self.share(self.ticks)).round(2).tolist(), labels, strict=True))


@dataclass(frozen=True, slots=True)
class Series:
    label: str
    colour: str
    path: str
    kind: str  # the CSS class: line, dashed, guide, dots, ring or mean


@dataclass(frozen=True, slots=True)
class Chart:
    title: str
    x: Axis
    y: Axis
    series: list[Series]


def _points(x: Axis, y: Axis, xs: Floats | Sequence[float], ys: Floats | Sequence[float]) -> list[tuple[int, int]]:
    across, down = (x.share(xs) * SIZE).round().astype(int), ((1 - y.share(ys)) * SIZE).round().astype(int)
    return list(dict.fromkeys(zip(across.tolist(), down.tolist(), strict=True)))


def line(x: Axis, y: Axis, xs: Floats | Sequence[float], ys: Floats | Sequence[float]) -> str:
    return "M" + " ".join(f"{across},{down}" for across, down in _points(x, y, xs, ys))


def steps(x: Axis, y: Axis, xs: Floats | Sequence[float], ys: Floats | Sequence[float]) -> str:
    """Each y holds until the next x."""
    first, *rest = _points(x, y, xs, ys)
    return f"M{first[0]},{first[1]}" + "".join(f"H{across}V{down}" for across, down in rest)


def dots(x: Axis, y: Axis, xs: Floats, ys: Floats) -> str:
    """Strokes of no length, whose round caps stay round however the plot is stretched."""
    return "".join(f"M{across},{down}h.1" for across, down in _points(x, y, xs, ys))


def rate_scale(highest_per_s: float) -> Axis:
    return Axis.linear("λ, vehicles a second", 0, highest_per_s, most_steps=5)


def shade(scale: Axis, value: float) -> str:
    place = value / scale.ticks[-1] * (len(RAMP) - 1)
    return "#" + bytes(round(np.interp(place, range(len(RAMP)), channel)) for channel in _RAMP_RGB.T).hex()
