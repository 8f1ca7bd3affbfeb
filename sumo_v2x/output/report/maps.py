"""Links drawn on the base map: by their λ, and by the bundles that took them."""

import math
from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass

from sumo_v2x.output.records import route_of
from sumo_v2x.output.report.basemap import BaseMap, Label
from sumo_v2x.output.report.charts import Axis, rate_scale, shade
from sumo_v2x.output.report.journeys import Journeys
from sumo_v2x.output.report.names import Names
from sumo_v2x.output.report.traffic import Ends, Traffic
from sumo_v2x.output.report.words import counted, figure

MAX_ARROWS = 1500
MAX_ROUTE_ARROWS = 400
MAX_ROUTES = 3


@dataclass(frozen=True, slots=True)
class Arrow:
    path: str
    colour: str | None  # None for a link without a λ above zero, which is drawn hollow
    title: str


@dataclass(frozen=True, slots=True)
class RateMap:
    arrows: list[Arrow]
    labels: list[Label]
    scale: Axis
    left_out: int


@dataclass(frozen=True, slots=True)
class RouteMap:
    policy: Journeys
    arrows: list[Arrow]
    routes: int  # different ones, of delivered bundles
    most_used: list[tuple[list[str], int]]


def rate_map(base: BaseMap, traffic: Traffic, names: Names, terminals: Collection[str]) -> RateMap:
    scale = rate_scale(traffic.used[0].rate_per_s if traffic.used else 0)
    links = [link for link in traffic.links if base.places.keys() >= set(link.ends)][:MAX_ARROWS]
    arrows = []
    for link in reversed(links):  # the busiest on top
        title = f"{names.route(link.ends)}: " + (
            f"λ = {figure(link.rate_per_s)}" if link.determined else "undetermined"
        )
        if link.rate_per_s > 0:
            width = 2.5 + 4.5 * link.rate_per_s / scale.ticks[-1]
            arrows.append(Arrow(_arrow(base, link.ends, width), shade(scale, link.rate_per_s), title))
        else:
            arrows.append(Arrow(_arrow(base, link.ends, 0), None, title))
    lines = [(base.places[link.ends[0]], base.places[link.ends[1]]) for link in links]
    return RateMap(arrows, base.labels(names, terminals, lines), scale, len(traffic.links) - len(links))


def route_maps(base: BaseMap, policies: list[Journeys], names: Names) -> list[RouteMap]:
    """Widths compare across the maps. Hops of undelivered bundles count too."""
    hops = {policy: Counter((hop.rsu, hop.next_rsu) for hop in policy.hops) for policy in policies if policy.hops}
    most = max((max(counts.values()) for counts in hops.values()), default=1)
    maps = []
    for policy, counts in hops.items():
        arrows = [
            Arrow(
                _arrow(base, ends, 1.5 + 13 * count / most),
                policy.colour,
                f"{names.route(ends)}: {counted(count, 'hop')}",
            )
            for ends, count in counts.most_common(MAX_ROUTE_ARROWS)
            if base.places.keys() >= set(ends)
        ]
        routes = Counter(bundle.route for bundle in policy.bundles if bundle.latency_s is not None)
        most_used = [(route_of(route), count) for route, count in routes.most_common(MAX_ROUTES)]
        maps.append(RouteMap(policy, arrows, len(routes), most_used))
    return maps


def _arrow(base: BaseMap, ends: Ends, width: float) -> str:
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
