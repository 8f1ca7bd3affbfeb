"""`attach`: joins a simulation that the user started and steps."""

import logging
import math
import os
from collections import Counter, deque
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self, Unpack

from sumo_v2x.api.job import results_of
from sumo_v2x.api.keywords import AnyPath, AttachKeywords
from sumo_v2x.base.errors import InputError
from sumo_v2x.delivery.bundles import Status, Transfer
from sumo_v2x.delivery.forwarding import Forwarding, Listener
from sumo_v2x.delivery.fragments import WholeBundle, whole_of
from sumo_v2x.engine.declarations import Stream, taken_by
from sumo_v2x.engine.deployment import check_pair, deploy, equipment
from sumo_v2x.engine.radio import check_radio
from sumo_v2x.engine.settings import Settings, load, validated, with_home
from sumo_v2x.engine.simulation import Simulation
from sumo_v2x.engine.unused import warn_of_other_settings
from sumo_v2x.network.roads import RoadNet
from sumo_v2x.output.contacts_file import keep_contacts
from sumo_v2x.output.overlays import follow_bundles
from sumo_v2x.output.records import BundleRecord, bundle_records
from sumo_v2x.output.results import Results
from sumo_v2x.routing.registry import routers
from sumo_v2x.traffic.sumo.config import resolve
from sumo_v2x.traffic.sumo.host import Host, OtherNetwork

if TYPE_CHECKING:
    import pandas as pd

OnDelivery = Callable[[BundleRecord], object]
_HOSTS_OWN = [name for name in taken_by("run") if name not in taken_by("attach")]
_log = logging.getLogger("sumo_v2x")


def attach(
    traci: Any,
    *,
    net: AnyPath | None = None,
    config: AnyPath | None = None,
    on_delivery: OnDelivery | None = None,
    **options: Unpack[AttachKeywords],
) -> "Plugin":
    """Joins a simulation that your program has started, and works at each of its steps.

    Args:
        traci: The traci or libsumo module, or a traci connection.
        net: The network file, needed only where SUMO's path to it does not hold in this process.
        config: A TOML file of settings.
        on_delivery: Called with each delivered bundle, whose attributes are the columns of bundles.csv.
        options: Settings, as for `run`. Without a source, destination or flows, only `send` makes bundles.

    Returns:
        The plugin, which sends bundles and gives the results.

    Raises:
        InputError: No simulation is running, or a setting or a file is wrong.
    """
    for name in _HOSTS_OWN:
        if name in options:
            raise InputError(f"attach has no setting {name!r}: you start SUMO, and `results().save(folder)` writes.")
    host = Host(traci)
    if net is None and not host.net_file.is_file():
        raise InputError(
            f"SUMO's network {host.option('net-file')} is not to be found from here. Give its path as net=."
        )
    settings = load(config, **options)
    warn_of_other_settings(settings, taken_by("attach"), "on `attach`, where your program starts SUMO and saves")
    return Plugin(host, Path(with_home(os.fspath(net or host.net_file))), settings, on_delivery)


class Plugin:
    """Made by `attach`. It works at each of the host's steps, until `detach` or the end of a `with` block."""

    def __init__(self, host: Host, net_file: Path, settings: Settings, on_delivery: OnDelivery | None) -> None:
        routers(settings.policy)
        check_radio(settings)
        fitted = equipment(settings)
        net = RoadNet(net_file, fitted.classes, host.inner_lanes)
        scenario = Path(host.option("configuration-file") or net_file)
        settings = settings.changed(scenario=scenario.absolute() if scenario.exists() else scenario)
        with_flows = bool(settings.flows or settings.source or settings.destination or settings.bundles)
        additional = [resolve(Path.cwd(), name) for name in host.option("additional-files").split(",") if name.strip()]
        deployment = deploy(settings, net, lambda: host.sample_routes(fitted), with_flows, additional_files=additional)
        self._host, self._on_delivery = host, on_delivery
        self._simulation = Simulation(host, [deployment])
        self._controller = self._simulation.runs[0].controller
        follow_bundles(self._simulation.runs[0])
        keep_contacts(self._controller, None)
        watched = self._controller.routers if on_delivery else []
        self._deliveries = {router.name: _Deliveries(router.forwarding, self._controller.wholes) for router in watched}
        self._attached, self._stepping = True, False
        self._stopped: str | None = None
        self._listener = host.listen(self._step, self._closed)

    def send(self, source: str, destination: str, size: float | None = None) -> int:
        """Creates a bundle now, for every policy.

        Args:
            source: The RSU where it starts.
            destination: The RSU where it ends.
            size: In MB. The default is the setting `size`.

        Returns:
            Its number, as in bundles.csv.

        Raises:
            InputError: An end is unknown or out of reach, or the plugin is detached.
        """
        if not self._attached:
            raise InputError("This plugin is detached, so it can send nothing. Attach again.")
        flow = validated(Stream, {"source": source, "destination": destination, "size": size})
        check_pair(self._controller.cells, flow.source, flow.destination)
        number = self._controller.send(flow.source, flow.destination, flow.size, self._controller.now_s)
        if number is None:
            raise InputError(
                f"{source} or {destination} is not on the road now, or not equipped. Send while it drives."
            )
        return number

    def estimates(self) -> "pd.DataFrame":
        """λ, dwell, gap and exits of each link as of now, in the form that `plan` reads."""
        import pandas as pd

        table = self._controller.estimator.estimate(self._controller.now_s).table
        columns = ["rsu", "next_rsu", "rate_per_s", "dwell_s", "gap_s", "exits"]
        return pd.DataFrame([(*link, *estimate) for link, estimate in table.items()], columns=columns)

    def results(self) -> Results:
        """The results so far. They stay available after `detach`, and after SUMO has closed."""
        cut_short = self._controller.now_s < self._controller.end_s < math.inf
        stopped = self._stopped or ("The duration was not reached." if cut_short else None)
        return results_of(self._simulation.runs[0], stopped)

    def detach(self) -> None:
        """Leaves the simulation, which runs on. Calling it again does nothing."""
        if self._attached:
            self._attached = False
            if not self._stepping:  # within a step, the listener leaves by returning False
                self._host.stop_listening(self._listener)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.detach()

    def _closed(self) -> None:
        self._attached = False

    def _step(self) -> bool:
        """Called after each of the host's steps. Says whether we stay."""
        if self._attached:
            self._stepping = True
            try:
                self._advance()
                self._announce()
            finally:
                self._stepping = False
            if not self._attached:
                self._host.unmark()
        return self._attached

    def _advance(self) -> None:
        try:
            self._simulation.step()
            self._attached = not self._simulation.finished
        except OtherNetwork:
            self._stopped, self._attached = "The host loaded another network.", False
            _log.warning("The host loaded another network, so sumo_v2x has detached.")
        except BaseException as error:  # half a step was taken, so all that follows would be wrong
            self._stopped, self._attached = f"A step failed: {error!r}", False
            raise

    def _announce(self) -> None:
        radio, now_s = self._controller.surroundings.radio, self._controller.now_s
        for name, deliveries in self._deliveries.items():
            while deliveries.waiting and self._on_delivery:
                record, _ = bundle_records(name, deliveries.waiting.popleft(), deliveries.states, radio, now_s)
                self._on_delivery(record)


class _Deliveries(Listener):
    """Keeps one router's delivered bundles until the step is over and the host can be told."""

    def __init__(self, forwarding: Forwarding, wholes: Sequence[WholeBundle]) -> None:
        self.waiting: deque[WholeBundle] = deque()
        self.states, self._wholes = forwarding.states, wholes
        self._told: set[int] = set()  # further copies of a fragment may reach its destination
        self._arrived: Counter[int] = Counter()  # fragments, by their bundle's number
        forwarding.listeners.append(self)

    def on_transfer(self, transfer: Transfer) -> None:
        state = transfer.copy.state
        if state.status is Status.DELIVERED and state.bundle.number not in self._told:
            self._told.add(state.bundle.number)
            whole = whole_of(state.bundle, self._wholes)
            self._arrived[whole.number] += 1
            if self._arrived[whole.number] == whole.fragments.stop - whole.fragments.start:
                self.waiting.append(whole)
