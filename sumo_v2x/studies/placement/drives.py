"""Each vehicle's drive, read once from a recording, and from it the times at which it passes any site."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from sumo_v2x.model.parameters import Floats, Ints
from sumo_v2x.network.cells import Rsu
from sumo_v2x.network.itinerary import CellLayout
from sumo_v2x.network.roads import RoadNet
from sumo_v2x.traffic.equipment import Equipment
from sumo_v2x.traffic.recording.format import Change, Recording
from sumo_v2x.traffic.recording.piece import Piece
from sumo_v2x.traffic.recording.pieces import pieces

SAMPLE_EVERY_S = 2.0


class Drive(NamedTuple):
    """Where a vehicle was on its route, every few seconds."""

    vehicle: str
    roads: tuple[str, ...]  # those that it reached
    times_s: Floats
    road_index: Ints
    lane_m: Floats  # infinite on the junction after that road


class Passes(NamedTuple):
    """Every stay of a vehicle in a site's cell, were that the only cell. In order of drive and then of time."""

    drive: Ints
    site: Ints
    entered_s: Floats
    passed_s: Floats
    left_s: Floats


def read_drives(recording: Recording, equipment: Equipment, until_s: float) -> list[Drive]:
    """The drives of the equipped vehicles. Nothing after `until_s` is in them."""
    manifest = recording.manifest
    last_step = round((until_s - manifest.begin_s) / manifest.step_s)
    stride = max(1, round(SAMPLE_EVERY_S / manifest.step_s))
    plans: dict[str, Change] = {}  # a new route keeps the roads already driven, so the latest serves
    parts: dict[str, list[Floats]] = defaultdict(list)
    for piece_end, piece in zip(manifest.last_steps, pieces(recording.path, manifest), strict=False):
        for step, changes in sorted(piece.changes.items()):
            plans |= {change.vehicle: change for change in changes if change.route and step <= last_step}
        on_junction = np.array([name.startswith(":") for name in piece.road_names], bool)[piece.road]
        lane_m = np.where(on_junction, np.inf, np.maximum(0.0, piece.measure("lane_m")))
        for name, first, last, offset in _stretches(piece):
            if first <= last_step and equipment.fitted(name, plans[name].vehicle_class or ""):
                steps = np.append(np.arange(first, min(last, last_step), stride), min(last, last_step))
                parts[name].append(np.array([steps, piece.route_index[offset + steps], lane_m[offset + steps]]))
        if piece_end >= last_step:
            break
    drives = []
    for name, its_parts in sorted(parts.items()):
        steps, index, lane_m = np.hstack(its_parts)
        route = plans[name].route or ()
        index = np.clip(index, 0, len(route) - 1).astype(np.int64)
        times_s = manifest.begin_s + steps * manifest.step_s
        drives.append(Drive(name, route[: index.max() + 1], times_s, index, lane_m))
    return drives


def _stretches(piece: Piece) -> Iterator[tuple[str, int, int, int]]:
    """The vehicle, first step, last step and offset of each run of rows."""
    starts = [(offset + step, step, name) for step, new in piece.new_offsets.items() for name, offset in new.items()]
    for (row, step, name), (next_row, _, _) in pairwise([*sorted(starts), (len(piece.road), 0, "")]):
        yield name, step, step + next_row - row - 1, row - step


def passes_of(drives: Sequence[Drive], net: RoadNet, sites: Sequence[Rsu], radius_m: float) -> Passes:
    layout = CellLayout(net, sites, radius_m)
    numbers = {site.name: number for number, site in enumerate(sites)}

    def of_each_drive() -> Iterator[Floats]:
        yield np.zeros((len(Passes._fields), 0))
        for number, drive in enumerate(drives):
            route = layout.itinerary(drive.roads)
            lengths_m = np.array([net.roads[road].length_m for road in drive.roads])
            along_m = np.take(route.road_start_m, drive.road_index) + np.fmin(drive.lane_m, lengths_m[drive.road_index])
            along_m = np.maximum.accumulate(along_m)
            site_m = np.array(route.junction_m)
            times_s = [np.interp(site_m + shift_m, along_m, drive.times_s) for shift_m in (-radius_m, 0, radius_m)]
            columns = np.array([[number] * len(site_m), [numbers[cell] for cell in route.cells], *times_s])
            yield columns[:, times_s[2] > times_s[0]]

    drive, site, *times_s = np.hstack(list(of_each_drive()))
    return Passes(drive.astype(np.int64), site.astype(np.int64), *times_s)
