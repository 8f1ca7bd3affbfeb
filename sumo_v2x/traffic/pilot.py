"""A short first run that samples the routes driven, for choosing RSUs."""

import tempfile
from collections import Counter
from pathlib import Path

from sumo_v2x.errors import InputError
from sumo_v2x.network.placement import RouteSample
from sumo_v2x.traffic import session
from sumo_v2x.traffic.command import sumo_command
from sumo_v2x.traffic.config import SumoConfig
from sumo_v2x.traffic.equipment import Equipment

MIN_PERIOD_S = 600.0
MIN_VEHICLES = 400


def sample_routes(config: SumoConfig, equipment: Equipment, duration_s: float, backend: str) -> RouteSample:
    routes: Counter[tuple[str, ...]] = Counter()
    vehicles, elapsed_s = 0, 0.0
    with tempfile.TemporaryDirectory() as folder:
        command = sumo_command(config, equipment.seed, duration_s, Path(folder))
        with session.start(command, backend) as (sumo, _):
            while elapsed_s < duration_s and (elapsed_s < MIN_PERIOD_S or vehicles < MIN_VEHICLES):
                sumo.simulationStep()
                elapsed_s = sumo.simulation.getTime() - config.begin_s
                arrived = sumo.simulation.getArrivedIDList()
                for name in sumo.simulation.getDepartedIDList():
                    if name not in arrived and sumo.vehicle.getVehicleClass(name) in equipment.classes:
                        routes[sumo.vehicle.getRoute(name)] += 1
                        vehicles += 1
    if not vehicles:
        raise InputError(
            f"No vehicle that carries data departed between {config.begin_s:g} and {config.begin_s + elapsed_s:g} s. "
            "Check the scenario's begin time and demand, and --vehicle-classes."
        )
    return RouteSample({route: count * equipment.penetration for route, count in routes.items()}, elapsed_s)
