"""The slow part of the picture: RSUs, their names and what they cover, and the links with their λ."""

import math
from bisect import bisect_left
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from itertools import accumulate
from operator import itemgetter
from typing import Any, NamedTuple

from sumolib.geomhelper import move2side, polyLength

from sumo_v2x.engine.deployment import Deployment
from sumo_v2x.network.cells import Link
from sumo_v2x.network.roads import Point
from sumo_v2x.output.gui import colours, geometry
from sumo_v2x.output.gui.canvas import Layer, Mark, Shape, View
from sumo_v2x.output.gui.coverage import coverage, show_buildings
from sumo_v2x.output.gui.labels import Labels, Layout, Style, around
from sumo_v2x.output.text import short_names

RSU_RADIUS_PX, KEY_PX = 8, 190
CROWD = 16  # with more RSUs, a name beside one might be its neighbour's, so names stand on them
LEAST_LABELLED_PX = 80  # the length of a link
LEAST_RATE_PER_S = 0.005  # less would read 0.00
WIDEST_RATE_PER_S = 0.4
STORED = Style(paper=colours.STORED, size_px=12, bold=True, margin_px=(6, 2))
_NAME = Style(paper=colours.INK, bold=True, margin_px=(6, 3))
_RATE = Style(colours.INK, colours.RATE, 12, margin_px=(3, 0))
_BADGE = Style(paper=colours.INK, size_px=11, bold=True, margin_px=(3, 1))
_ARROWS = "→↗↑↖←↙↓↘"
# Early along a link by choice: handovers happen just past the middle, where the next cell begins.
_LABEL_SHARES = (0.3, 0.4, 0.5, 0.2, 0.6, 0.7, 0.8, 0.1, 0.9)


class Background(NamedTuple):
    marks: list[Mark]
    layout: Layout
    shelves_px: dict[str, Point]  # by RSU: the corner of the room kept for its stored bundles


class Backdrop:
    """Draws the part of the picture that changes only with the view and the measured rates."""

    def __init__(self, sumo: Any, deployment: Deployment, labels: Labels) -> None:
        self._labels, paths = labels, deployment.cells.paths
        self.positions = {rsu.name: rsu.position for rsu in deployment.cells.rsus}
        self.extent: list[Point] = list(self.positions.values()) or list(sumo.simulation.getNetBoundary())
        ends = {end for flow in deployment.flows for end in (flow.source, flow.destination)}
        self.ends = [point for name, point in self.positions.items() if name in ends]
        short = short_names(list(self.positions))
        self._titles = _titles(deployment, short)
        ids = {label: name for name, label in short.items() if label != name}
        self._key = labels.key(ids) if ids else None
        self.key_px = KEY_PX if ids else 0
        show_buildings(sumo, deployment)
        self.coverage = coverage(deployment)
        users = Counter(road for path in paths.values() for road in path.roads)
        shapes = {road: sumo.lane.getShape(f"{road}_0") for road in users}
        roadside = {rsu.name: rsu.position for rsu in deployment.cells.rsus if not rsu.junctions}
        self._paths: dict[Link, geometry.Outline] = {}
        self._spots: dict[Link, list[tuple[Point, float]]] = {}
        for link, path in paths.items():
            if not path.roads:
                continue
            driven = [shapes[road] for road in path.roads]
            # A link begins and ends partway along a road where its RSU stands beside that road.
            if link[0] in roadside:
                driven[0] = geometry.onward_from(driven[0], roadside[link[0]])
            if link[1] in roadside:
                driven[-1] = geometry.onward_from(driven[-1][::-1], roadside[link[1]])[::-1]
            self._paths[link] = tuple(point for shape in driven for point in shape)
            self._spots[link] = _label_spots(driven, [users[road] for road in path.roads])

    def path(self, link: Link) -> geometry.Outline:
        """A link that only traffic or backhaul makes has no known roads, and is drawn straight."""
        return self._paths.get(link) or (self.positions[link[0]], self.positions[link[1]])

    def draw(self, view: View, rates_per_s: Mapping[Link, float]) -> Background:
        drawn, px = Background([], Layout(view), {}), view.m_per_px
        for outline in self.coverage.outlines:
            drawn.marks.append(Shape(outline, colours.CELL, Layer.CELL))
            drawn.marks.append(Shape((*outline, outline[0]), colours.CELL_EDGE, Layer.CELL_EDGE, 1.4 * px))
        for point in self.positions.values():
            dot_px = RSU_RADIUS_PX if len(self.positions) <= CROWD or point in self.ends else RSU_RADIUS_PX / 2
            drawn.marks.append(Shape(geometry.disc(point, (dot_px + 2) * px), colours.WHITE, Layer.RSU_RIM))
            drawn.marks.append(Shape(geometry.disc(point, dot_px * px), colours.INK, Layer.RSU))
        if len(self.positions) > CROWD:
            self._badge_rsus(view, drawn)
        drawn.layout.avoid(map(view.to_px, self.positions.values()), RSU_RADIUS_PX)
        used = {link: rate for link, rate in rates_per_s.items() if rate >= LEAST_RATE_PER_S}
        for link in used.keys() & self._paths.keys():
            width_m = (1 + 3 * min(1.0, used[link] / WIDEST_RATE_PER_S)) * px
            line = tuple(move2side(self.path(link), 1.6 + width_m / 2))
            drawn.marks.append(Shape(line, colours.LINK, Layer.LINK, width_m))
            drawn.layout.avoid(geometry.dotted([view.to_px(point) for point in line], 10), 5, cost=1)
        self._name_rsus(view, drawn)
        if self._key:
            drawn.marks.append(view.picture(self._key, (view.right_px, 0), Layer.TOTALS))
        for link in sorted(used.keys() & self._spots.keys(), key=lambda link: (-used[link], link)):
            if polyLength(self.path(link)) >= LEAST_LABELLED_PX * px:
                drawn.marks.extend(self._rate_label(view, drawn.layout, link, used[link]))
        return drawn

    def _badge_rsus(self, view: View, drawn: Background) -> None:
        """Names all but the flows' ends, whose longer titles stand beside them."""
        for name, title in self._titles.items():
            if self.positions[name] in self.ends or not view.shows(self.positions[name]):
                continue
            label, (x, y) = self._labels.of(title, _BADGE), view.to_px(self.positions[name])
            corner = (x - label.width_px / 2, y - label.height_px / 2)
            drawn.shelves_px[name] = (corner[0], corner[1] + label.height_px)
            inset = (corner[0] + 3, corner[1] + 3)  # badges may touch
            if drawn.layout.place([inset], (label.width_px - 6, label.height_px - 6), tolerance=0) is not None:
                drawn.marks.append(view.picture(label, corner, Layer.BADGE))

    def _name_rsus(self, view: View, drawn: Background) -> None:
        shelf = self._labels.of("9 stored", STORED)
        for name, title in self._titles.items():
            if name in drawn.shelves_px or not view.shows(self.positions[name]):
                continue
            label, at = self._labels.of(title, _NAME), view.to_px(self.positions[name])
            size = (max(label.width_px, shelf.width_px), label.height_px + shelf.height_px)
            corners = around(at, size, (15, 26, 40))
            index = drawn.layout.place(corners, size, tolerance=6)
            if index is None:
                continue
            # The name takes the corner nearest to its RSU, and the shelf the far side.
            x, y = corners[index]
            above, left = y + size[1] <= at[1], x + size[0] <= at[0]
            corner = (x + left * (size[0] - label.width_px), y + above * shelf.height_px)
            drawn.marks.append(view.picture(label, corner, Layer.LABEL))
            drawn.shelves_px[name] = (x + left * (size[0] - shelf.width_px), y + (not above) * label.height_px)

    def _rate_label(self, view: View, layout: Layout, link: Link, rate_per_s: float) -> Iterator[Mark]:
        spots = self._spots[link]
        texts = (f"{rate_per_s:.2f} {_ARROWS[round(angle / math.tau * 8) % 8]}" for _, angle in spots)
        labels = [self._labels.of(text, _RATE) for text in texts]
        width_px, height_px = size = labels[0].width_px, labels[0].height_px  # all arrows are equally wide
        corners = []
        for point, angle in spots:
            (x, y), dx, dy = view.to_px(point), math.sin(angle), math.cos(angle)
            reach = 12 + 1.6 / view.m_per_px + (abs(dx) * width_px + abs(dy) * height_px) / 2
            corners.append((x + dx * reach - width_px / 2, y + dy * reach - height_px / 2))
        index = layout.place(corners, size, tolerance=12)
        if index is not None:
            yield view.picture(labels[index], corners[index], Layer.RATE)


def _label_spots(shapes: Sequence[geometry.Outline], users: Sequence[int]) -> list[tuple[Point, float]]:
    """Points and headings along a link's roads: first on those that the fewest other links use."""
    starts_m = list(accumulate(map(polyLength, shapes), initial=0.0))
    spots = []
    for share in _LABEL_SHARES:
        index = max(0, bisect_left(starts_m, share * starts_m[-1]) - 1)
        spots.append((users[index], geometry.along(shapes[index], share * starts_m[-1] - starts_m[index])))
    return [spot for _, spot in sorted(spots, key=itemgetter(0))]


def _titles(deployment: Deployment, short: Mapping[str, str]) -> dict[str, str]:
    """The ends of the flows come first, to be sure of a place."""
    ends: dict[str, set[str]] = {}
    for flow in deployment.flows:
        ends.setdefault(flow.source, set()).add("source")
        ends.setdefault(flow.destination, set()).add("destination")
    titles = {
        name: f"{short[name]} {', '.join(sorted(roles, reverse=True))}" for name, roles in ends.items() if name in short
    }
    return titles | {name: title for name, title in short.items() if name not in titles}
