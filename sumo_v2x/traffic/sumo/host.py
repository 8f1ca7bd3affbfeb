"""A simulation that somebody else started and steps, as a traffic source."""

import contextlib
import logging
import re
import sys
from collections import Counter
from collections.abc import Callable
from pathlib import Path
from typing import Any

from traci import constants
from traci.connection import TraCIException
from traci.exceptions import FatalTraCIError
from traci.step import StepListener

from sumo_v2x.base.errors import InputError
from sumo_v2x.base.remarks import Remark
from sumo_v2x.network.itinerary import CellLayout
from sumo_v2x.network.placement import RouteSample
from sumo_v2x.traffic.equipment import Equipment
from sumo_v2x.traffic.events import Event
from sumo_v2x.traffic.source import TrafficSource
from sumo_v2x.traffic.sumo import getters
from sumo_v2x.traffic.sumo.config import is_true, resolve
from sumo_v2x.traffic.tracker import Tracker, has_coarse_positions

SAMPLE_PERIOD_S = 300.0  # about how long the vehicles now on the road took to gather
OLDEST_TESTED = (1, 28)
_log = logging.getLogger("sumo_v2x")


class OtherNetwork(Exception):
    """The host has loaded another network, on which our cells mean nothing."""


class Host(TrafficSource):
    """`api` is the traci or libsumo module, or a traci connection."""

    def __init__(self, api: Any) -> None:
        if not hasattr(api, "addStepListener"):
            raise InputError("attach takes the traci or libsumo module, or a traci connection, as its first argument.")
        libsumo = sys.modules.get("libsumo")
        self._failures: tuple[type[Exception], ...] = (TraCIException, FatalTraCIError)
        if libsumo:
            self._failures += (libsumo.TraCIException, libsumo.FatalTraCIError)
        try:
            self.api = api
            if hasattr(api, "getConnection") and not api.isLibsumo():
                self.api = api.getConnection(api.getLabel())  # the module follows `switch`, and we must not
            self._last_s: float = self.api.simulation.getTime()
            self._net_name = self.option("net-file")
        except self._failures:
            raise InputError("No simulation is running. Call attach after traci.start or libsumo.start.") from None
        if has_coarse_positions(self.api):
            raise InputError(
                "A mesoscopic SUMO gives positions only by segments of about 100 m, which is too rough for cells. "
                "Start SUMO with --meso-interpolate-pos."
            )
        super().__init__(getters.as_guest(self.api))
        self.getters.after_step()
        self._step_s: float = self.api.simulation.getDeltaT()
        self.version: str = self.api.getVersion()[1].removeprefix("SUMO ")
        self._offset_s, self._reloaded = 0.0, False
        self._mark_id = f"sumo_v2x {id(self)}"  # several plugins may share a simulation
        self._jumps = self._reloads = 0
        for caveat in self.caveats():
            _log.warning(caveat.text)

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

    def facts(self) -> dict[str, Any]:
        return {"version": self.version, "command": []}

    def track(self, layout: CellLayout, equipment: Equipment) -> Tracker:
        return Tracker(self.getters, layout, equipment, read_all=True)

    def events(self, tracker: Tracker) -> list[Event]:
        return tracker.restart(self.now_s) if self._reloaded else tracker.advance(self.now_s)

    def step(self) -> bool:
        """Catches up with what the host has just done. On our clock, a reload takes one step."""
        before_s, self._last_s = self._last_s, self.api.simulation.getTime()
        self._reloaded = self._last_s < before_s or not self.api.routeprobe.getSubscriptionResults(self._mark_id)
        if self._reloaded:
            self._mark()
            self._reloads += 1
            self._offset_s += before_s + self._step_s - self._last_s
            _log.warning("The simulation was reloaded. Bundles on vehicles are lost, and sumo_v2x's clock runs on.")
            if Path(self.option("net-file")).name != Path(self._net_name).name:
                raise OtherNetwork
        elif self._last_s == before_s:
            return False
        elif self._last_s - before_s > 1.5 * self._step_s:
            self._jumps += 1
            if self._jumps == 1:
                _log.warning("The simulation jumped several steps, so times within the jump are less exact.")
        self.now_s = self._last_s + self._offset_s
        self.getters.after_step()
        return True

    def _mark(self) -> None:
        """A reload ends all subscriptions, which alone tells it from a jump. Ours is to a count that nobody needs."""
        self.api.routeprobe.subscribe(self._mark_id, [constants.ID_COUNT])

    def unmark(self) -> None:
        with contextlib.suppress(*self._failures):  # the host may have reloaded or closed SUMO since
            if self.api.routeprobe.getSubscriptionResults(self._mark_id):
                self.api.routeprobe.unsubscribe(self._mark_id)

    def caveats(self) -> list[Remark]:
        """What the host has done that may put the figures off."""
        said = []
        release = re.search(r"(\d+)[._](\d+)", self.version)
        if release and (int(release[1]), int(release[2])) < OLDEST_TESTED:
            text = (
                f"SUMO {self.version} is older than {OLDEST_TESTED[0]}.{OLDEST_TESTED[1]}, the oldest that sumo_v2x is "
                "tested with, and may place vehicles wrongly: 1.18 gives no position for a parked car."
            )
            said.append(Remark("old_sumo", text))
        if self._jumps:
            text = (
                f"The host took several steps at once {self._jumps} times. Times within a jump are interpolated, and "
                "a vehicle that departs within one is seen only from its end. Take one step at a time."
            )
            said.append(Remark("host", text))
        if self._reloads:
            text = (
                f"The host reloaded the simulation {self._reloads} times. Time that it skipped counts for nothing, so "
                "later times are not SUMO's. Bundles on vehicles were lost, and the dwells under way were cut short."
            )
            said.append(Remark("host", text))
        return said

    def listen(self, on_step: Callable[[], bool], on_close: Callable[[], None]) -> int:
        """`on_step` returns False to leave. Only traci calls `on_close`."""

        class Listener(StepListener):  # type: ignore[misc]
            def step(self, t: float = 0) -> bool:
                return on_step()

            def cleanUp(self) -> None:
                on_close()

        self._mark()
        return int(self.api.addStepListener(Listener()))

    def stop_listening(self, listener: int) -> None:
        self.api.removeStepListener(listener)
        self.unmark()
