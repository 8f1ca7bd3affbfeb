"""The ways that each policy's bundles took, on one map and on a map for each."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from sumo_v2x.network.roads import Point
from sumo_v2x.output.overlays import TRAILS
from sumo_v2x.output.records import NodeKind, route_of
from sumo_v2x.output.report.charts import thinned
from sumo_v2x.output.report.maps import Arrow, BaseMap, MapLabel, half_arrow
from sumo_v2x.output.report.policies import PolicyRun
from sumo_v2x.output.report.words import Names
from sumo_v2x.output.text import counted

SMALL_MAP_TEXT = 1.5  # a map of routes is shown at about half size, so its text is set larger
MAX_ROUTE_ARROWS = 400
MAX_ROUTES = 3
APART = 3.5  # how far each policy's lines are moved from the next one's, so that one route does not hide another
MOST_APART = 18

Trails = Mapping[str, Sequence[Sequence[Point]]]  # as map.json has them


@dataclass(frozen=True, slots=True)
class Path:
    """One bundle's way, as SVG paths."""

    carried: str
    sent: str


@dataclass(frozen=True, slots=True)
class RouteMap:
    policy: PolicyRun
    paths: list[Path]
    shift: float  # on the map that all policies share
    arrows: list[Arrow]  # where it goes from cell to cell
    routes: int  # different ones, of delivered bundles
    most_used: list[tuple[list[str], int]]
    labels: list[MapLabel]


def route_maps(base: BaseMap, policies: list[PolicyRun], names: Names, trails: Trails) -> list[RouteMap]:
    """Widths compare across the maps. Hops of undelivered bundles count too."""
    hops = {policy: Counter((hop.rsu, hop.next_rsu) for hop in policy.hops) for policy in policies}
    most = max((count for counts in hops.values() for count in counts.values()), default=1)
    apart, maps = min(APART, MOST_APART / max(1, len(policies))), []
    for place, (policy, counts) in enumerate(hops.items()):
        arrows = []
        for ends, count in counts.most_common(MAX_ROUTE_ARROWS):
            if base.places.keys() >= set(ends):
                title = f"{names.route(ends)}: {counted(count, 'hop')}"
                arrows.append(Arrow(half_arrow(base, ends, 1.5 + 13 * count / most), policy.colour, title))
        delivered = [bundle for bundle in policy.bundles if bundle.latency_s is not None]
        routes = Counter(bundle.route for bundle in delivered if bundle.route and counts)
        most_used = [(route_of(route), count) for route, count in routes.most_common(MAX_ROUTES)]
        stops = {rsu for route, _ in most_used for rsu in route}
        stops |= {end for bundle in delivered for end in (bundle.source, bundle.destination)}
        lines = [(base.places[rsu], base.places[to]) for rsu, to in counts if base.places.keys() >= {rsu, to}]
        labels = base.labels(names, stops, lines[:MAX_ROUTE_ARROWS], only_first=True, scale=SMALL_MAP_TEXT)
        paths, shift = _paths(base, policy, trails), round(apart * (place - (len(policies) - 1) / 2), 1)
        if arrows or paths:
            maps.append(RouteMap(policy, paths, shift, arrows, len(routes), most_used, labels))
    return maps


def _paths(base: BaseMap, policy: PolicyRun, trails: Trails) -> list[Path]:
    if trails.get(policy.name) and not policy.told_by_hops:
        return [_trail(base.points(trail)) for trail in trails[policy.name]]
    # Without trails, as in an earlier release's folder, the RSUs on a bundle's way are all that is known.
    delivered = [bundle for bundle in policy.bundles if bundle.latency_s is not None]
    paths = []
    for bundle in (delivered[place] for place in thinned(len(delivered), TRAILS)):
        receivers = [one.receiver for one in policy.paths[bundle.bundle] if one.receiver_kind is NodeKind.RSU]
        rsus = route_of(bundle.route) if policy.hops else [bundle.source, *receivers]
        points = [f"{x:g},{y:g}" for x, y in (base.places[rsu] for rsu in rsus if rsu in base.places)]
        if len(points) > 1:
            paths.append(Path("M" + " ".join(points), ""))
    return paths


def _trail(points: Sequence[str]) -> Path:
    """The points are a sender's and a receiver's in turn. From a receiver to the next sender the bundle was carried."""
    senders, receivers = points[::2], points[1::2]
    carried, sent = zip(receivers, senders[1:], strict=False), zip(senders, receivers, strict=True)
    return Path(*("".join(f"M{start} {end}" for start, end in lines if start != end) for lines in (carried, sent)))
