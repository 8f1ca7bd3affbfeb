"""A simulation that somebody else started and steps."""

import logging
import sys
from collections import Counter
from collections.abc import Callable
from pathlib import Path
from typing import Any

from traci.connection import TraCIException
from traci.exceptions import FatalTraCIError
from traci.step import StepListener

from sumo_v2x.errors import InputError
from sumo_v2x.network.placement import RouteSample
from sumo_v2x.traffic.config import is_true, resolve
from sumo_v2x.traffic.equipment import Equipment

SAMPLE_PERIOD_S = 300.0  # about how long the vehicles now on the road took to gather
_log = logging.getLogger("sumo_v2x")


class Host:
    """`api` is the traci or libsumo module, or a traci connection."""

    def __init__(self, api: Any) -> None:
        if not hasattr(api, "addStepListener"):
            raise InputError("attach takes the traci or libsumo module, or a traci connection, as its first argument.")
        libsumo = sys.modules.get("libsumo")
        failures = (
            TraCIException,
            FatalTraCIError,
            *((libsumo.TraCIException, libsumo.FatalTraCIError) if libsumo else ()),
        )
        try:
            # The traci module follows `switch`, and we must stay with this simulation.
            self.api = api if _is_libsumo(api) or not hasattr(api, "getLabel") else _connection(api)
            self._last_s: float = self.api.simulation.getTime()
            self._net_name = self.option("net-file")
        except failures:
            raise InputError("No simulation is running. Call attach after traci.start or libsumo.start.") from None
        self.step_s: float = self.api.simulation.getDeltaT()
        self.version: str = self.api.getVersion()[1].removeprefix("SUMO ")
        self._offset_s = 0.0
        self._warned = False

    def option(self, name: str) -> str:
        return str(self.api.simulation.getOption(name))

    @property
    def net_file(self) -> Path:
        return resolve(Path.cwd(), self._net_name)

    @property
    def inner_lanes(self) -> bool:
        return not is_true(self.option("mesosim")) and not is_true(self.option("no-internal-links"))

    def sample_routes(self, equipment: Equipment) -> RouteSample:
        """Those of the vehicles now driving: a guest cannot run the traffic ahead."""
        vehicle = self.api.vehicle
        fitted = (name for name in vehicle.getIDList() if equipment.fitted(name, vehicle.getVehicleClass(name)))
        return RouteSample(Counter(vehicle.getRoute(name) for name in fitted), SAMPLE_PERIOD_S)

    def tick(self) -> tuple[float, bool] | None:
        """Our time, which runs on where the host's goes back, and whether it reloaded. None if no time has passed."""
        before_s, self._last_s = self._last_s, self.api.simulation.getTime()
        if self._last_s == before_s:
            return None
        if reloaded := self._last_s < before_s:
            self._offset_s += before_s + self.step_s - self._last_s
            _log.warning("The simulation was reloaded. Bundles on vehicles are lost, and sumo_v2x's clock runs on.")
        elif self._last_s - before_s > 1.5 * self.step_s and not self._warned:
            self._warned = True
            _log.warning("The simulation jumped several steps. Times within a jump are interpolated, so less exact.")
        return self._last_s + self._offset_s, reloaded

    def same_network(self) -> bool:
        return Path(self.option("net-file")).name == Path(self._net_name).name

    def listen(self, on_step: Callable[[], bool], on_close: Callable[[], None]) -> int:
        """`on_step` returns False to leave. Only traci calls `on_close`."""

        class Listener(StepListener):  # type: ignore[misc]
            def step(self, t: float = 0) -> bool:
                return on_step()

            def cleanUp(self) -> None:
                on_close()

        return int(self.api.addStepListener(Listener()))

    def stop_listening(self, listener: int) -> None:
        self.api.removeStepListener(listener)


def _is_libsumo(api: Any) -> bool:
    return bool(getattr(api, "isLibsumo", lambda: False)())


def _connection(api: Any) -> Any:
    return api.getConnection(api.getLabel()) if hasattr(api, "getConnection") else api
