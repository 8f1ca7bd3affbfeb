"""What all maps share: the frame, the streets, and the RSUs with their labels."""

import math
import unicodedata
from collections.abc import Collection, Sequence
from dataclasses import dataclass

import numpy as np

from sumo_v2x.model.parameters import Floats
from sumo_v2x.network.roads import Point
from sumo_v2x.output.report.columns import column
from sumo_v2x.output.report.names import Names
from sumo_v2x.output.results import Streets
from sumo_v2x.output.tables import RsuRecord

WIDTH, MAX_HEIGHT, MIN_HEIGHT, MARGIN = 560, 520, 200, 50
MAX_STREET_POINTS = 25_000
MAX_LABELS = 40
LABEL_HEIGHT, CHARACTER_WIDTH = 16, 8.0
Box = tuple[float, float, float, float]  # left, top, right, bottom


@dataclass(frozen=True, slots=True)
class Label:
    text: str
    x: float  # of its centre
    y: float


class BaseMap:
    """North is up, and both directions have one scale."""

    width = WIDTH

    def __init__(self, rsus: Sequence[RsuRecord], streets: Streets) -> None:
        places_m = np.column_stack([column(rsus, "x"), column(rsus, "y")])
        extent_m = np.maximum(np.ptp(places_m, axis=0), 1.0)
        self._centre_m = places_m.min(axis=0) + np.ptp(places_m, axis=0) / 2
        self._per_m = float(((np.array([WIDTH, MAX_HEIGHT]) - 2 * MARGIN) / extent_m).min())
        self.height = max(MIN_HEIGHT, round(extent_m[1] * self._per_m + 2 * MARGIN))
        placed = self._project(places_m).round(1).tolist()
        self.places: dict[str, Point] = {rsu.rsu: (x, y) for rsu, (x, y) in zip(rsus, placed, strict=True)}
        self.boldness = min(1.0, max(0.4, 4.5 / math.sqrt(len(rsus))))  # many RSUs get finer marks
        self.radius = round(6 * self.boldness, 1)
        self.streets = self._street_path(streets)
        most_m = WIDTH / 5 / self._per_m
        unit_m = 10.0 ** math.floor(math.log10(most_m))
        self.bar_m = max(unit_m * factor for factor in (1, 2, 5) if factor == 1 or unit_m * factor <= most_m)
        self.bar_length = round(self.bar_m * self._per_m, 1)

    def _project(self, points_m: Floats) -> Floats:
        return np.asarray((points_m - self._centre_m) * (self._per_m, -self._per_m) + (WIDTH / 2, self.height / 2))

    def _street_path(self, streets: Streets) -> str:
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
                if (left := left - len(line)) <= 0:
                    break
        return "".join("M" + " ".join(line) for line in lines)

    def labels(self, names: Names, first: Collection[str], lines: Sequence[tuple[Point, Point]]) -> list[Label]:
        """Each label goes where it crosses the fewest `lines`. One that would cover another, or an RSU, is left out."""
        gap = self.radius + 3
        taken: list[Box] = [(x - gap, y - gap, x + gap, y + gap) for x, y in self.places.values()]
        taken.append((0, self.height - 32, self.bar_length + 24, self.height))
        ink = np.array([np.linspace(*ends, 40) for ends in lines]).reshape(-1, 2)
        wanted = [rsu for rsu in self.places if rsu in first]
        wanted += [rsu for rsu in self.places if rsu not in first and len(self.places) <= MAX_LABELS]
        labels = []
        for rsu in wanted[:MAX_LABELS]:
            text = names(rsu)
            free = [box for box in _around(self.places[rsu], text, gap + 1) if self._is_free(box, taken)]
            if free:
                box = min(free, key=lambda box: int(((ink >= box[:2]) & (ink <= box[2:])).all(axis=1).sum()))
                taken.append(box)
                labels.append(Label(text, round((box[0] + box[2]) / 2, 1), round((box[1] + box[3]) / 2, 1)))
        return labels

    def _is_free(self, box: Box, taken: Sequence[Box]) -> bool:
        left, top, right, bottom = box
        inside = left >= 0 and top >= 0 and right <= WIDTH and bottom <= self.height
        return inside and not any(left < o[2] and o[0] < right and top < o[3] and o[1] < bottom for o in taken)


def _around(place: Point, text: str, gap: float) -> list[Box]:
    width = CHARACTER_WIDTH * sum(2 if unicodedata.east_asian_width(c) in "WF" else 1 for c in text)
    boxes = []
    for across, down in ((1, -1), (-1, -1), (1, 1), (-1, 1), (1, 0), (-1, 0), (0, -1), (0, 1)):
        x, y = place[0] + across * (gap + width / 2), place[1] + down * (gap + LABEL_HEIGHT / 2)
        boxes.append((x - width / 2, y - LABEL_HEIGHT / 2, x + width / 2, y + LABEL_HEIGHT / 2))
    return boxes
