"""Lets a run go over the traffic that was sampled for it, and then on with the same SUMO."""

from pathlib import Path
from types import SimpleNamespace
from typing import Any

from sumo_v2x.traffic.recording.playback import Playback
from sumo_v2x.traffic.recording.recorder import Recorder, manifest_of
from sumo_v2x.traffic.recording.writer import Writer
from sumo_v2x.traffic.source import TrafficSource


class Rewindable(TrafficSource):
    """Passes on a live source's steps and keeps them in the folder `scratch`, until `rewind` is called."""

    def __init__(self, live: TrafficSource, scratch: Path) -> None:
        self._live, self._scratch = live, scratch
        self._manifest = manifest_of(live, "sample")
        self._recorder: Recorder | None = Recorder(live.getters, Writer(scratch, self._manifest))
        self._playback: Playback | None = None
        # Trackers hold on to these two domains, so their getters are swapped in place.
        domains = {"simulation": SimpleNamespace(), "vehicle": SimpleNamespace()}
        self.getters = SimpleNamespace(**domains, rerouter=live.getters.rerouter, calibrator=live.getters.calibrator)
        self._answer_from(live.getters)
        super().__init__(self.getters)

    def rewind(self) -> None:
        """Goes back to the begin. The kept steps are played, and the live source goes on where they end."""
        if self._recorder:
            self._recorder.flush()
            self._recorder, self._playback = None, Playback(self._scratch, self._manifest)
            self._answer_from(self._playback)
            self.now_s = self.begin_s

    def step(self) -> bool:
        if self._playback and self.now_s >= self._live.now_s - 1e-6:
            self._playback = None
            self._answer_from(self._live.getters)
        if self._playback:
            self._playback.simulationStep()
        else:
            self._live.step()
        if self._recorder:
            self._recorder.note_step()
        self.now_s = self.getters.simulation.getTime()
        return True

    def facts(self) -> dict[str, Any]:
        return self._live.facts()

    def _answer_from(self, getters: Any) -> None:
        for name in ("simulation", "vehicle"):
            domain, ours = getattr(getters, name), vars(getattr(self.getters, name))
            ours.clear()
            ours.update({key: getattr(domain, key) for key in dir(domain) if key.startswith("get")})
