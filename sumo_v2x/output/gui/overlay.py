"""Turns a scene into marks: the backdrop, then routes, carriers, transfers, captions and totals."""

import math
from collections.abc import Iterator, Mapping

from sumo_v2x.delivery.nodes import Node
from sumo_v2x.network.cells import Link
from sumo_v2x.output.gui import colours, geometry
from sumo_v2x.output.gui.backdrop import STORED, Backdrop, Drawn
from sumo_v2x.output.gui.camera import View
from sumo_v2x.output.gui.canvas import Layer, Mark, Shape
from sumo_v2x.output.gui.layout import Layout, around, nearest_in
from sumo_v2x.output.gui.lettering import Plates, Style
from sumo_v2x.output.gui.panel import MARGIN_PX, PANEL_PX, total_middle_px
from sumo_v2x.output.gui.story import Caption, Scene, Totals
from sumo_v2x.output.gui.whereabouts import Whereabouts

MOST_CAPTIONS = 4  # more cannot be read in the time that they last
MOST_STORED = 99
_CARRIER_PX, _RISE_PX = 11, 38
_BOWS = (1.0, -1.0, 1.6, -1.6)  # an arrow takes the first of these sides and heights that crosses the fewest labels
_DIGIT = Style(colours.INK, colours.PANEL, 14, bold=True, margin_px=(0, 0))
_NOTICE = Style(colours.INK, colours.ROUTE, 15, margin_px=(14, 7))


class Overlay:
    def __init__(self, backdrop: Backdrop, whereabouts: Whereabouts, plates: Plates) -> None:
        self._backdrop, self._whereabouts, self._plates = backdrop, whereabouts, plates
        self._drawn: tuple[View, Mapping[Link, float], Drawn] | None = None
        self._bows: dict[tuple[Node, Node], float] = {}
        self._slots: dict[Caption, int] = {}

    def map(self, view: View, rates_per_s: Mapping[Link, float], scene: Scene, notice: str | None) -> Iterator[Mark]:
        if self._drawn is None or self._drawn[:2] != (view, rates_per_s):
            self._drawn = view, rates_per_s, self._backdrop.draw(view, rates_per_s)
        drawn = self._drawn[2]
        layout = drawn.layout.copy()
        yield from drawn.marks
        if notice:
            plate = self._plates.of(notice, _NOTICE)
            yield view.picture(plate, ((PANEL_PX + view.width_px - plate.width_px) / 2, 8), Layer.TOTALS)
        for link in scene.route:
            yield from self._route(view, link)
        for rsu in scene.stored.keys() & drawn.shelves_px.keys():
            count = scene.stored[rsu]
            plate = self._plates.of(f"{count} stored" if count <= MOST_STORED else f"{MOST_STORED}+ stored", STORED)
            yield view.picture(plate, drawn.shelves_px[rsu], Layer.LABEL)
        yield from self._carriers(view, layout, scene)
        yield from self._arrows(view, layout, scene)
        yield from self._captions(view, layout, scene)

    def totals(self, view: View, now_s: float, totals: Totals) -> Iterator[Mark]:
        *counts, latency_s = totals
        texts = (f"{now_s:.0f} s", *map(str, counts), "–" if latency_s is None else f"{latency_s:.0f} s")
        for row, text in enumerate(texts):
            x = PANEL_PX - MARGIN_PX
            for character in reversed(text):
                plate = self._plates.of(character, _DIGIT)
                x -= plate.width_px
                yield view.picture(plate, (x, total_middle_px(row) - plate.height_px // 2), Layer.TOTALS)

    def _route(self, view: View, link: Link) -> Iterator[Mark]:
        path, width_m = self._backdrop.path(link), 6 + 16 * view.m_per_px
        yield Shape(path, colours.ROUTE, Layer.ROUTE, width_m)
        for bend in geometry.bends(path):  # sumo-gui leaves a notch there
            yield Shape(geometry.disc(bend, width_m / 2), colours.ROUTE, Layer.ROUTE)
        for rsu in link:
            yield Shape(geometry.disc(self._backdrop.positions[rsu], 0.72 * width_m), colours.ROUTE, Layer.ROUTE)

    def _carriers(self, view: View, layout: Layout, scene: Scene) -> Iterator[Mark]:
        """One that has just passed its bundle on is drawn hollow."""
        looks = {sender: (colours.WHITE, colours.INK) for sender, _ in scene.arrows if not sender.is_rsu}
        looks |= {vehicle: (part.value, colours.WHITE) for vehicle, part in scene.carriers.items()}
        size_m = max(5.0, _CARRIER_PX * view.m_per_px)
        for vehicle, (body, rim) in looks.items():
            if pose := self._whereabouts.of(vehicle):
                yield Shape(geometry.car(*pose, 1.2 * size_m), rim, Layer.CARRIER_RIM)
                yield Shape(geometry.car(*pose, size_m), body, Layer.CARRIER)
                layout.spare([view.to_px(pose.point)], _CARRIER_PX + 2)

    def _arrows(self, view: View, layout: Layout, scene: Scene) -> Iterator[Mark]:
        """Bowed, because a straight one would lie on the road and pass for a direction of travel."""
        before, self._bows = self._bows, {}
        for holders in dict.fromkeys(scene.arrows):
            start, end = map(self._whereabouts.locate, holders)
            if not (start and end):
                continue
            rise_m = max(_RISE_PX * view.m_per_px, math.dist(start, end) / 6)
            choices = [before[holders]] if holders in before else _BOWS
            paths = {bow: geometry.bow(start, end, bow * rise_m, (_CARRIER_PX - 1) * view.m_per_px) for bow in choices}
            prices = {bow: layout.path_price(map(view.to_px, path)) // 50 for bow, path in paths.items()}
            bow = self._bows[holders] = min(prices, key=prices.__getitem__)
            yield Shape(geometry.arrow(paths[bow], 3.5 * view.m_per_px), colours.TRANSFER, Layer.TRANSFER)
            layout.spare(map(view.to_px, paths[bow]), 6, cost=20)

    def _captions(self, view: View, layout: Layout, scene: Scene) -> Iterator[Mark]:
        before, self._slots = self._slots, {}
        for caption in scene.captions:
            point = self._whereabouts.locate(caption.holder)
            if point is None or not view.shows(point) or len(self._slots) == MOST_CAPTIONS:
                continue
            plate = self._plates.of(caption.remark.text, Style(paper=caption.remark.colour, size_px=14))
            size, anchor = (plate.width_px, plate.height_px), view.to_px(point)
            corners = around(anchor, size, (24, 42, 66, 96))
            # It stays on the side where it was, so that the eye can follow.
            slots = sorted(range(len(corners)), key=lambda slot: slot != before.get(caption))
            if (index := layout.place([corners[slot] for slot in slots], size, 5, anchor)) is None:
                continue
            self._slots[caption] = slots[index]
            corner = corners[slots[index]]
            foot = view.to_m(nearest_in(corner, size, anchor))
            yield Shape((point, foot), caption.remark.colour, Layer.LEADER, 1.6 * view.m_per_px)
            yield view.picture(plate, corner, Layer.LABEL)
