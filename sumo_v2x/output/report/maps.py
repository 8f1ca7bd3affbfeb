"""The maps: streets, RSUs and what they cover, with the links drawn by their λ."""

import math
import unicodedata
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from sumo_v2x.model.parameters import Floats
from sumo_v2x.network.cells import Link
from sumo_v2x.network.roads import Point
from sumo_v2x.output.report.charts import Axis, column, rate_scale, shade
from sumo_v2x.output.report.traffic import Traffic
from sumo_v2x.output.report.words import Names
from sumo_v2x.output.results import StreetLines
from sumo_v2x.output.tables import RsuRecord
from sumo_v2x.output.text import figure

WIDTH, MAX_HEIGHT, MIN_HEIGHT, MARGIN = 560, 520, 200, 50
LEAST_EXTENT_M = 100.0
MAX_STREET_POINTS = 25_000
MAX_LABELS = 80
LABEL_HEIGHT, CHARACTER_WIDTH = 16, 8.0
Box = tuple[float, float, float, float]  # left, top, right, bottom
MAX_ARROWS = 1500


@dataclass(frozen=True, slots=True)
class MapLabel:
    text: str
    x: float  # of its centre
    y: float


@dataclass(frozen=True, slots=True)
class DrawnCoverage:
    path: str
    label: str


class BaseMap:
    """What all maps share: the frame, the streets and the RSUs. North is up, and both directions have one scale."""

    width = WIDTH

    def __init__(self, rsus: Sequence[RsuRecord], streets: StreetLines, in_view: Sequence[Point] = ()) -> None:
        """The frame holds the RSUs, and the points `in_view`."""
        places_m = np.column_stack([column(rsus, "x"), column(rsus, "y")])
        framed_m = np.vstack([places_m, np.reshape(in_view, (-1, 2))])
        extent_m = np.maximum(np.ptp(framed_m, axis=0), LEAST_EXTENT_M)
        self._centre_m = framed_m.min(axis=0) + np.ptp(framed_m, axis=0) / 2
        self.per_m = float(((np.array([WIDTH, MAX_HEIGHT]) - 2 * MARGIN) / extent_m).min())
        self.height = max(MIN_HEIGHT, round(extent_m[1] * self.per_m + 2 * MARGIN))
        placed = self._project(places_m).round(1).tolist()
        self.places: dict[str, Point] = {rsu.rsu: (x, y) for rsu, (x, y) in zip(rsus, placed, strict=True)}
        self.boldness = min(1.0, max(0.4, 4.5 / math.sqrt(len(rsus) or 1)))  # many RSUs get finer marks
        self.radius = round(6 * self.boldness, 1)
        self.streets = self._street_path(streets)
        most_m = WIDTH / 5 / self.per_m
        unit_m = 10.0 ** math.floor(math.log10(most_m))
        self.bar_m = max(unit_m * factor for factor in (1, 2, 5) if factor == 1 or unit_m * factor <= most_m)
        self.bar_length = round(self.bar_m * self.per_m, 1)

    def _project(self, points_m: Floats) -> Floats:
        return np.asarray((points_m - self._centre_m) * (self.per_m, -self.per_m) + (WIDTH / 2, self.height / 2))

    def points(self, points_m: Sequence[Point]) -> list[str]:
        """As an SVG path has them."""
        return [f"{x},{y}" for x, y in self._project(np.array(points_m)).round().astype(int).tolist()]

    def coverage(self, stored: Mapping[str, Any] | None, cell_radius_m: float) -> DrawnCoverage:
        """From what map.json holds of it. Without that, the cells."""
        if stored and stored["outlines"]:
            path = "".join(f"M{' '.join(dict.fromkeys(self.points(line)))}Z" for line in stored["outlines"].values())
            return DrawnCoverage(path, "its reach: {in_sight_m} m in sight, else {out_of_sight_m} m".format(**stored))
        radius_m = stored["in_sight_m"] if stored else cell_radius_m
        r = round(radius_m * self.per_m, 1)
        circle = f"m{-r},0a{r},{r} 0 1 0 {2 * r},0a{r},{r} 0 1 0 {-2 * r},0"
        path = "".join(f"M{x},{y}{circle}" for x, y in self.places.values())
        return DrawnCoverage(path, f"its {'reach' if stored else 'cell'}, {radius_m:g} m")

    def _street_path(self, streets: StreetLines) -> str:
        """The streets in view, the longest first, until the page has its fill."""
        streets = [street for street in streets if len(street) > 1]
        if not streets:
            return ""
        # Rounded as map.json is, so that a folder gives the same page.
        points_m = np.array([(round(x, 1), round(y, 1)) for street in streets for x, y in street])
        points = self._project(points_m).round().astype(int)
        starts = np.cumsum([0, *map(len, streets)])
        low, high = np.minimum.reduceat(points, starts[:-1]), np.maximum.reduceat(points, starts[:-1])
        size = (high - low).sum(axis=1)
        seen = np.flatnonzero((high >= 0).all(axis=1) & (low <= (WIDTH, self.height)).all(axis=1) & (size > 0))
        lines: dict[tuple[str, ...], None] = {}
        left = MAX_STREET_POINTS
        for index in seen[np.argsort(-size[seen], kind="stable")].tolist():
            texts = [f"{x},{y}" for x, y in points[starts[index] : starts[index + 1]].tolist()]
            line = tuple(text for text, before in zip(texts, ["", *texts], strict=False) if text != before)
            if line not in lines and line[::-1] not in lines:
                lines[line] = None
                left -= len(line)
                if left <= 0:
                    break
        return "".join("M" + " ".join(line) for line in lines)

    def labels(
        self,
        names: Names,
        first: Collection[str],
        lines: Sequence[tuple[Point, Point]],
        only_first: bool = False,
        scale: float = 1.0,
    ) -> list[MapLabel]:
        """Each label goes where it crosses the fewest `lines`. One that would cover another, or an RSU, is left out."""
        gap = self.radius + 3
        taken: list[Box] = [(x - gap, y - gap, x + gap, y + gap) for x, y in self.places.values()]
        taken.append((0, self.height - 32, self.bar_length + 24, self.height))
        ink = np.array([np.linspace(*ends, 40) for ends in lines]).reshape(-1, 2)
        wanted = [rsu for rsu in self.places if rsu in first]
        if len(self.places) <= MAX_LABELS and not only_first:
            wanted += [rsu for rsu in self.places if rsu not in first]
        labels = []
        for rsu in wanted[:MAX_LABELS]:
            text = names(rsu)
            free = [box for box in _around(self.places[rsu], text, gap + 1, scale) if self._is_free(box, taken)]
            if free:
                box = min(free, key=lambda box: int(((ink >= box[:2]) & (ink <= box[2:])).all(axis=1).sum()))
                taken.append(box)
                labels.append(MapLabel(text, round((box[0] + box[2]) / 2, 1), round((box[1] + box[3]) / 2, 1)))
        return labels

    def _is_free(self, box: Box, taken: Sequence[Box]) -> bool:
        left, top, right, bottom = box
        inside = left >= 0 and top >= 0 and right <= WIDTH and bottom <= self.height
        return inside and not any(left < o[2] and o[0] < right and top < o[3] and o[1] < bottom for o in taken)


def _around(place: Point, text: str, gap: float, scale: float) -> list[Box]:
    height = scale * LABEL_HEIGHT
    width = scale * CHARACTER_WIDTH * sum(2 if unicodedata.east_asian_width(c) in "WF" else 1 for c in text)
    boxes = []
    for across, down in ((1, -1), (-1, -1), (1, 1), (-1, 1), (1, 0), (-1, 0), (0, -1), (0, 1)):
        x, y = place[0] + across * (gap + width / 2), place[1] + down * (gap + height / 2)
        boxes.append((x - width / 2, y - height / 2, x + width / 2, y + height / 2))
    return boxes


@dataclass(frozen=True, slots=True)
class Arrow:
    path: str
    colour: str | None  # None for a link without a λ above zero, which is drawn hollow
    title: str


@dataclass(frozen=True, slots=True)
class RateMap:
    arrows: list[Arrow]
    labels: list[MapLabel]
    scale: Axis
    left_out: int


def rate_map(base: BaseMap, traffic: Traffic, names: Names, terminals: Collection[str]) -> RateMap:
    scale = rate_scale(traffic.used[0].rate_per_s if traffic.used else 0)
    links = [link for link in traffic.links if base.places.keys() >= set(link.ends)][:MAX_ARROWS]
    arrows = []
    for link in reversed(links):  # the busiest on top
        rate = f"λ = {figure(link.rate_per_s)}" if link.determined else "undetermined"
        title = f"{names.route(link.ends)}: {rate}"
        if link.rate_per_s > 0:
            width = 2.5 + 4.5 * link.rate_per_s / scale.ticks[-1]
            arrows.append(Arrow(half_arrow(base, link.ends, width), shade(scale, link.rate_per_s), title))
        else:
            arrows.append(Arrow(half_arrow(base, link.ends, 0), None, title))
    lines = [(base.places[link.ends[0]], base.places[link.ends[1]]) for link in links]
    return RateMap(arrows, base.labels(names, terminals, lines), scale, len(traffic.links) - len(links))


def half_arrow(base: BaseMap, ends: Link, width: float) -> str:
    """Half an arrow, to the right of the line between the RSUs, so that both directions show. Width 0 is a line."""
    (x, y), (to_x, to_y) = base.places[ends[0]], base.places[ends[1]]
    length = math.hypot(to_x - x, to_y - y) or 1.0
    east, south = (to_x - x) / length, (to_y - y) / length
    width, inset, side = width * base.boldness, min(base.radius + 2, length / 4), 1.2 * base.boldness
    tip, barb = length - inset, side + width + 4 * base.boldness
    neck = max(inset, tip - 1.8 * barb)
    outline = [(inset, side), (tip, side), (neck, barb), (neck, side + width), (inset, side + width)]
    corners = outline if width else [(inset, 2 * side), (tip, 2 * side)]
    return "M" + " ".join(f"{x + on * east - off * south:.1f},{y + on * south + off * east:.1f}" for on, off in corners)
