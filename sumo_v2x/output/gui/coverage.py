"""What each RSU covers, and the buildings that shape it."""

from typing import Any, NamedTuple

from sumo_v2x.engine.deployment import Deployment
from sumo_v2x.engine.radio import Disc
from sumo_v2x.output.gui import colours, geometry
from sumo_v2x.output.gui.canvas import Canvas, Layer, Shape

POLYGON_STRENGTH = 0.15
MOST_BUILDINGS = 20_000  # each costs a call to sumo-gui, and time in every frame


class Coverage(NamedTuple):
    outlines: list[geometry.Outline]  # one for each RSU
    range_m: float  # in sight


def coverage(deployment: Deployment) -> Coverage:
    """The RSUs' cells, or where their links with a car are good if radios reach by distance."""
    points, reach = [rsu.position for rsu in deployment.cells.rsus], deployment.settings.resolved_radio().reach
    if not isinstance(reach, Disc):
        radius_m = deployment.cells.radius_m
        return Coverage([geometry.nearest_part(point, radius_m, points) for point in points], radius_m)
    in_sight_m, out_of_sight_m = reach.useful_m[1]
    sight = deployment.sight
    if sight is None:
        return Coverage([geometry.disc(point, in_sight_m, 120) for point in points], in_sight_m)
    return Coverage([sight.coverage(point, in_sight_m, out_of_sight_m) for point in points], in_sight_m)


def show_buildings(sumo: Any, deployment: Deployment) -> None:
    """Makes the scenario's own polygons pale, and draws the buildings that block sight over the RSUs' coverage."""
    for name in sumo.polygon.getIDList():
        *colour, opacity = sumo.polygon.getColor(name)
        sumo.polygon.setColor(name, (*(round(255 - POLYGON_STRENGTH * (255 - part)) for part in colour), opacity))
    buildings = deployment.scenery.buildings if deployment.sight else None
    if not buildings:
        return
    rsus = [complex(*rsu.position) for rsu in deployment.cells.rsus]
    nearest_first = sorted(
        buildings, key=lambda corners: min((abs(complex(*corners[0]) - at) for at in rsus), default=0)
    )
    outlines = (tuple(map(tuple, corners.tolist())) for corners in nearest_first[:MOST_BUILDINGS])
    Canvas(sumo).show(Shape(outline, colours.BUILDING, Layer.BUILDING) for outline in outlines)
