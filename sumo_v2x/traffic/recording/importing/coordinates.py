"""Finds out what a file's x and y are: the network's metres, those of its projection, or degrees."""

from collections.abc import Callable
from pathlib import Path

import numpy as np

from sumo_v2x.base.files.opening import file_error
from sumo_v2x.model.parameters import Floats
from sumo_v2x.network.roads import RoadNet
from sumo_v2x.traffic.recording.importing.lanes import Lanes
from sumo_v2x.traffic.recording.importing.samples import Samples

Conversion = Callable[[Floats, Floats], tuple[Floats, Floats]]
REGION_DEGREES = 3.0  # tracks that span so little cannot be in metres


def conversion_for(path: Path, some: Samples, net: RoadNet, lanes: Lanes, utm: bool) -> Conversion:
    """To the network's metres. `some` are of the file's samples, and `utm` is SUMO's word that they are projected."""

    def as_they_are(x: Floats, y: Floats) -> tuple[Floats, Floats]:
        return x, y

    def from_projection(x: Floats, y: Floats) -> tuple[Floats, Floats]:
        return x + net.offset.real, y + net.offset.imag

    def on_map(convert: Conversion, x: Floats, y: Floats) -> int:
        return int(lanes.holds(*convert(x, y)).sum())

    located = some[np.isfinite(some["x"]) & np.isfinite(some["y"])]
    x, y = located["x"], located["y"]
    if not len(x):
        return as_they_are
    if utm:
        return from_projection
    if net.projection and on_map(net.from_degrees, x, y):
        return net.from_degrees
    spread = max(np.subtract(*np.percentile(axis, [75, 25])) for axis in (x, y))
    degrees = np.median(abs(x)) <= 180 and np.median(abs(y)) <= 180 and spread < REGION_DEGREES
    best = from_projection if on_map(from_projection, x, y) > 2 * on_map(as_they_are, x, y) else as_they_are
    if np.isfinite(some["offset_m"]).any() or (on_map(best, x, y) and not degrees):
        return best

    middle = f"{np.median(x):.8g}, {np.median(y):.8g}"
    if degrees and not net.projection:
        cause = (
            "the positions are in degrees, but the network has no place on the globe. Build it from a map, as "
            "netconvert --osm-files does, or give x and y in its metres."
        )
    elif on_map(net.from_degrees if degrees else from_projection, y, x):
        cause = f"{'lon and lat' if degrees else 'x and y'} seem to be swapped. Swap the names of the two columns."
    else:
        left, bottom, right, top = lanes.box
        on_earth = net.from_degrees(x, y) if degrees else (x, y)
        away_km = np.median(np.hypot(on_earth[0] - (left + right) / 2, on_earth[1] - (bottom + top) / 2)) / 1000
        where = f"{away_km:,.0f} km from" if np.isfinite(away_km) else "far from"
        cause = (
            f"it does not fit this network: the positions are around {middle}, which is {where} its middle. "
            "Give the network of that place, or check that they are lon and lat in decimal degrees."
        )
    raise file_error(path, cause)
