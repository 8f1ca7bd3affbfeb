"""Draws what changes with every step: routes, carriers, transfers, captions and totals."""

import math
from collections.abc import Iterator, Mapping
from copy import deepcopy
from functools import cache
from typing import Any, NamedTuple

from sumolib.geomhelper import polyLength

from sumo_v2x.delivery.nodes import Node
from sumo_v2x.network.cells import CellGraph, Link
from sumo_v2x.network.roads import Point
from sumo_v2x.output.gui import colours, geometry
from sumo_v2x.output.gui.backdrop import STORED, Backdrop, Background
from sumo_v2x.output.gui.canvas import PANEL_PX, Layer, Mark, Shape, View
from sumo_v2x.output.gui.labels import Labels, Layout, Style, around, nearest_in
from sumo_v2x.output.gui.story import Caption, Family, Scene, Subject, Totals
from sumo_v2x.output.gui.window import MARGIN_PX, total_middle_px

MOST_CAPTIONS = 4  # more cannot be read in the time that they last
MOST_STORED = 99
MOST_ARROWS, MOST_RINGS = 25, 2
CROWD = 40  # more carriers than this are drawn smaller
_CARRIER_PX, _RISE_PX = 11, 38
_BOWS = (1.0, -1.0, 1.6, -1.6)  # an arrow takes the first of these sides and heights that crosses the fewest labels
_DIGIT = Style(colours.INK, colours.PANEL, 14, bold=True, margin_px=(0, 0))
_NOTICE = Style(colours.INK, colours.ROUTE, 15, margin_px=(14, 7))
_NOSE_M = 4.0  # SUMO gives the front bumper, and the mark is to cover the car


class Pose(NamedTuple):
    point: Point
    angle: float = 0.0


class _LaneShape(NamedTuple):
    shape: geometry.Outline
    length_m: float
    onward: dict[str, str]  # next road → the first lane on the way there


class Locator:
    """Says where to draw a node. sumo-gui paints after the next step, so a vehicle is put where it will be by then."""

    def __init__(self, sumo: Any, cells: CellGraph) -> None:
        self._sumo, self._step_s = sumo, sumo.simulation.getDeltaT()
        self._rsus = {rsu.name: Pose(rsu.position) for rsu in cells.rsus}
        self._lane = cache(self._read_lane)
        self._driving: set[str] | None = None
        self._poses: dict[Node, Pose | None] = {}
        self._last_seen: dict[Node, Pose | None] = {}

    def stepped(self) -> None:
        self._last_seen = {node: pose or self._last_seen.get(node) for node, pose in self._poses.items()}
        self._driving, self._poses = None, {}

    def of(self, node: Node) -> Pose | None:
        """None for a vehicle that has arrived or is being teleported."""
        if node.is_rsu:
            return self._rsus[node.name]
        if self._driving is None:
            self._driving = set(self._sumo.vehicle.getIDList())
        if node not in self._poses:
            self._poses[node] = self._predict(node.name) if node.name in self._driving else None
        return self._poses[node]

    def locate(self, node: Node) -> Point | None:
        """Where it is, or where it vanished."""
        pose = self.of(node) or self._last_seen.get(node)
        return pose.point if pose else None

    def _predict(self, name: str) -> Pose:
        vehicle = self._sumo.vehicle
        lane_id = vehicle.getLaneID(name)
        if not lane_id:  # parked, or a mesoscopic run
            return Pose(vehicle.getPosition(name), math.radians(90 - vehicle.getAngle(name)))
        lane = self._lane(lane_id)
        along_m = vehicle.getLanePosition(name) + vehicle.getSpeed(name) * self._step_s - _NOSE_M
        if along_m > lane.length_m:
            roads = list(vehicle.getRoute(name)[vehicle.getRouteIndex(name) + 1 :])
            while along_m > lane.length_m and roads and roads[0] in lane.onward:
                lane_id = lane.onward[roads[0]]
                along_m, lane = along_m - lane.length_m, self._lane(lane_id)
                if not lane_id.startswith(":"):
                    roads.pop(0)
        return Pose(*geometry.along(lane.shape, along_m * polyLength(lane.shape) / lane.length_m))

    def _read_lane(self, name: str) -> _LaneShape:
        lanes = self._sumo.lane
        onward = {lanes.getEdgeID(link[0]): link[4] or link[0] for link in lanes.getLinks(name)}
        return _LaneShape(lanes.getShape(name), max(lanes.getLength(name), 0.1), onward)


class Overlay:
    """Turns the scene of each step into marks, over a backdrop that is redrawn only when it changes."""

    def __init__(self, backdrop: Backdrop, locator: Locator, labels: Labels, subject: Subject) -> None:
        self._subject = subject
        self._backdrop, self._locator, self._labels = backdrop, locator, labels
        self._drawn: tuple[View, Mapping[Link, float], Background] | None = None
        self._bows: dict[tuple[Node, Node], float] = {}
        self._slots: dict[Caption, int] = {}

    def map(self, view: View, rates_per_s: Mapping[Link, float], scene: Scene, notice: str | None) -> Iterator[Mark]:
        if self._drawn is None or self._drawn[:2] != (view, rates_per_s):
            self._drawn = view, rates_per_s, self._backdrop.draw(view, rates_per_s)
        drawn = self._drawn[2]
        layout = deepcopy(drawn.layout)
        yield from drawn.marks
        if notice:
            label = self._labels.of(notice, _NOTICE)
            yield view.picture(label, ((PANEL_PX + view.right_px - label.width_px) / 2, 8), Layer.TOTALS)
        for link in scene.route:
            yield from self._route(view, link)
        for rsu in scene.stored.keys() & drawn.shelves_px.keys():
            count = scene.stored[rsu]
            label = self._labels.of(f"{count} stored" if count <= MOST_STORED else f"{MOST_STORED}+ stored", STORED)
            yield view.picture(label, drawn.shelves_px[rsu], Layer.LABEL)
        yield from self._ranges(view, scene)
        yield from self._carriers(view, layout, scene)
        yield from self._arrows(view, layout, scene)
        yield from self._captions(view, layout, scene)

    def totals(self, view: View, now_s: float, totals: Totals) -> Iterator[Mark]:
        *counts, latency_s = totals
        latency = "–" if latency_s is None else f"{latency_s:.{0 if latency_s >= 10 else 2}f} s"
        texts = (f"{now_s:.0f} s", *map(str, counts), latency)
        for row, text in enumerate(texts):
            x = PANEL_PX - MARGIN_PX
            for character in reversed(text):
                label = self._labels.of(character, _DIGIT)
                x -= label.width_px
                yield view.picture(label, (x, total_middle_px(row) - label.height_px // 2), Layer.TOTALS)

    def _route(self, view: View, link: Link) -> Iterator[Mark]:
        path, width_m = self._backdrop.path(link), 6 + 16 * view.m_per_px
        yield Shape(path, colours.ROUTE, Layer.ROUTE, width_m)
        for bend in geometry.bends(path):  # sumo-gui leaves a notch there
            yield Shape(geometry.disc(bend, width_m / 2), colours.ROUTE, Layer.ROUTE)
        for rsu in link:
            yield Shape(geometry.disc(self._backdrop.positions[rsu], 0.72 * width_m), colours.ROUTE, Layer.ROUTE)

    def _ranges(self, view: View, scene: Scene) -> Iterator[Mark]:
        """Rings round the carriers, while there are few."""
        if not self._subject.range_m or len(scene.carriers) > MOST_RINGS:
            return
        for centre in filter(None, map(self._locator.locate, scene.carriers)):
            ring = geometry.disc(centre, self._subject.range_m, 72)
            yield Shape((*ring, ring[0]), colours.RANGE, Layer.RANGE, view.m_per_px)

    def _carriers(self, view: View, layout: Layout, scene: Scene) -> Iterator[Mark]:
        """One that has just passed its bundle on is drawn hollow."""
        passed_on = [] if self._subject.family is Family.OTHER else scene.arrows  # others may keep a copy
        looks = {sender: (colours.WHITE, colours.INK) for sender, _ in passed_on if not sender.is_rsu}
        looks |= {vehicle: (role.value, colours.WHITE) for vehicle, role in scene.carriers.items()}
        size_m = max(5.0, _CARRIER_PX * view.m_per_px) * (0.6 if len(looks) > CROWD else 1.0)
        for vehicle, (body, rim) in looks.items():
            pose = self._locator.of(vehicle)
            if pose:
                yield Shape(geometry.car(*pose, 1.2 * size_m), rim, Layer.CARRIER_RIM)
                yield Shape(geometry.car(*pose, size_m), body, Layer.CARRIER)
                layout.avoid([view.to_px(pose.point)], _CARRIER_PX + 2)

    def _arrows(self, view: View, layout: Layout, scene: Scene) -> Iterator[Mark]:
        """Bowed, because a straight one would lie on the road and pass for a direction of travel."""
        before, self._bows = self._bows, {}
        for nodes in list(dict.fromkeys(scene.arrows))[-MOST_ARROWS:]:
            start, end = map(self._locator.locate, nodes)
            if not (start and end):
                continue
            rise_m = max(_RISE_PX * view.m_per_px, math.dist(start, end) / 6)
            choices = [before[nodes]] if nodes in before else _BOWS
            paths = {bow: geometry.bow(start, end, bow * rise_m, (_CARRIER_PX - 1) * view.m_per_px) for bow in choices}
            prices = {bow: layout.path_price(map(view.to_px, path)) // 50 for bow, path in paths.items()}
            bow = self._bows[nodes] = min(prices, key=prices.__getitem__)
            yield Shape(geometry.arrow(paths[bow], 3.5 * view.m_per_px), colours.TRANSFER, Layer.TRANSFER)
            layout.avoid(map(view.to_px, paths[bow]), 6, cost=20)

    def _captions(self, view: View, layout: Layout, scene: Scene) -> Iterator[Mark]:
        before, self._slots = self._slots, {}
        for caption in scene.captions:
            point = self._locator.locate(caption.node)
            if point is None or not view.shows(point) or len(self._slots) == MOST_CAPTIONS:
                continue
            label = self._labels.of(caption.event.text, Style(paper=caption.event.colour, size_px=14))
            size, anchor = (label.width_px, label.height_px), view.to_px(point)
            corners = around(anchor, size, (24, 42, 66, 96))
            # It stays on the side where it was, so that the eye can follow.
            slots = sorted(range(len(corners)), key=lambda slot: slot != before.get(caption))
            index = layout.place([corners[slot] for slot in slots], size, 5, anchor)
            if index is None:
                continue
            self._slots[caption] = slots[index]
            corner = corners[slots[index]]
            foot = view.to_m(nearest_in(corner, size, anchor))
            yield Shape((point, foot), caption.event.colour, Layer.LEADER, 1.6 * view.m_per_px)
            yield view.picture(label, corner, Layer.LABEL)
