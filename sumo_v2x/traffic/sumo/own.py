"""A SUMO that we start and step, as a traffic source."""

import contextlib
from collections.abc import Iterator, Sequence
from typing import Any

from sumo_v2x.traffic.source import TrafficSource
from sumo_v2x.traffic.sumo import getters, session


class OwnSumo(TrafficSource):
    """`api` is the libsumo module or a traci connection. Outside this folder, only sumo-gui's overlay uses it."""

    def __init__(self, sumo: session.Sumo, command: Sequence[str]) -> None:
        super().__init__(getters.quickest(sumo.api))
        self.api, self._version, self._command = sumo.api, sumo.version, list(command)

    def step(self) -> bool:
        self.api.simulationStep()
        self.now_s = self.getters.simulation.getTime()
        return True

    def facts(self) -> dict[str, Any]:
        return {"version": self._version, "command": self._command}


@contextlib.contextmanager
def own_sumo(command: Sequence[str], backend: str, gui_command: Sequence[str] | None = None) -> Iterator[OwnSumo]:
    """Starts SUMO, and ends it afterwards. A `gui_command` shows the same traffic in sumo-gui, and is run instead."""
    with session.start(gui_command or command, "traci" if gui_command else backend) as sumo:
        yield OwnSumo(sumo, command)
