"""Which roads pass an RSU that stands between junctions."""

from collections.abc import Iterable

from sumo_v2x.network.carriageways import MEDIAN_M, OPPOSITE, Foot, foot_of, is_abreast, is_between
from sumo_v2x.network.cells import Spot
from sumo_v2x.network.roads import Point, RoadNet


def spots_beside(net: RoadNet, point: Point, within_m: float) -> tuple[Spot, ...]:
    """Where the nearest road passes the point, and each road that runs alongside it, in either direction."""
    rsu = complex(*point)
    feet = {}
    for name in net.roads_near(point, within_m):
        foot = _foot(net, name, point)
        if foot and foot.distance_m <= within_m:
            feet[name] = foot
    if not feet:
        return ()
    nearest = min(feet.values(), key=lambda foot: foot.distance_m)
    spots = []
    for name, foot in sorted(feet.items()):
        parallel = abs((foot.heading / nearest.heading).real) >= -OPPOSITE and is_abreast(nearest, foot)
        if parallel and (abs(foot.at - nearest.at) <= MEDIAN_M or is_between(rsu, nearest, foot)):
            spots.append(Spot(name, foot.share * net.roads[name].length_m))
    return tuple(spots)


def distance_m(net: RoadNet, point: Point, spots: Iterable[Spot]) -> float:
    """From the point to the farthest of these roads."""
    feet = [_foot(net, spot.road, point) for spot in spots]
    return max((foot.distance_m for foot in feet if foot), default=0.0)


def _foot(net: RoadNet, road: str, point: Point) -> Foot | None:
    line = [complex(*corner) for corner in net.centre_line(road)]
    return foot_of(line, complex(*point)) if len(set(line)) > 1 else None
