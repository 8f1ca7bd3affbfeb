"""From the name of a scenario to a deployment on its roads and the source of its traffic."""

import contextlib
import logging
import os
import tempfile
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from pathlib import Path

from sumo_v2x.base.errors import InputError, RunError, suggest
from sumo_v2x.base.files.xml import is_xml, iter_elements
from sumo_v2x.base.remarks import Remark
from sumo_v2x.engine.bundle_file import read_bundles
from sumo_v2x.engine.declarations import DEFAULT_DURATION_S, MAX_DURATION_S
from sumo_v2x.engine.deployment import Deployment, deploy, equipment, on_built_in_grid
from sumo_v2x.engine.ends import ANY, named_vehicles, vehicle_named
from sumo_v2x.engine.radio import check_radio
from sumo_v2x.engine.settings import Resolved, Settings, read_settings
from sumo_v2x.engine.workload import check_load
from sumo_v2x.network.placement import RouteSample
from sumo_v2x.network.roads import RoadNet
from sumo_v2x.routing.registry import routers
from sumo_v2x.traffic.recording.format import MANIFEST_FILE, Recording, is_recording
from sumo_v2x.traffic.scenarios import NAMES, RSUS, write
from sumo_v2x.traffic.source import TrafficSource
from sumo_v2x.traffic.sumo.command import SUMO_FOLDER, has_endless_flows, sumo_command
from sumo_v2x.traffic.sumo.config import SumoConfig
from sumo_v2x.traffic.sumo.outputs import sockets
from sumo_v2x.traffic.sumo.own import own_sumo
from sumo_v2x.traffic.sumo.pilot import own_duration_s, sample_routes, sample_source
from sumo_v2x.traffic.vehicle_ids import never_driving

ENDLESS_FLOW_S = 86400.0  # how long SUMO runs a flow if neither it nor the configuration has an end
_log = logging.getLogger("sumo_v2x")

ScenarioFiles = SumoConfig | Recording  # both have `path`, `net_file` and `inner_lanes`
Sampling = Callable[[Resolved, RoadNet], RouteSample]


def built_in(settings: Settings) -> str | None:
    name = settings.scenario.lower().replace("_", "-")
    return name if name in NAMES else None


def label(settings: Settings) -> str:
    path = Path(settings.scenario).absolute()
    return built_in(settings) or (path if is_recording(path) else path.parent).name or "run"


def recording_of(settings: Settings) -> Recording | None:
    """The recording that the scenario names, if it names a folder. Refuses the settings that need a running SUMO."""
    path = Path(settings.scenario)
    if path.name == MANIFEST_FILE:
        path = path.parent
    if built_in(settings) or not os.path.isdir(path):  # noqa: PTH112  Path's raises for a name that is too long
        return None
    recording = Recording(path)
    if settings.gui:
        raise InputError(f"--gui needs a running SUMO, and {path} is a recording. Give the scenario itself.")
    if settings.sumo_args:
        raise InputError(f"{path} is a recording, so it takes no sumo_args. Give SUMO's options to `record` instead.")
    if settings.backend != "libsumo":
        raise InputError(f"{path} is a recording, so no SUMO runs. Leave out --backend.")
    return recording


def scenario_files(settings: Settings, folder: Path) -> ScenarioFiles:
    """A built-in scenario's files are first written into `folder`."""
    return recording_of(settings) or sumo_config(settings, folder)


def sumo_config(settings: Settings, folder: Path) -> SumoConfig:
    """A built-in scenario's files are first written into `folder`."""
    name, path = built_in(settings), Path(settings.scenario)
    if name:
        path = write(name, folder, settings.seed, settings.duration or DEFAULT_DURATION_S)
    elif not path.exists():
        hint = "Check the path." if path.suffix or len(path.parts) > 1 else suggest(settings.scenario, NAMES)
        raise InputError(f"{settings.scenario} is neither a file nor a built-in scenario. {hint}")
    elif path.suffix.lower() == ".toml":
        read_settings(path)  # which refuses a sweep's file
        raise InputError(f"{path} is a settings file, not a scenario. Give it as --config {path}.")
    return SumoConfig(path, settings.sumo_args, ours=name is not None)


def prepare(settings: Settings, with_flows: bool = True, sampling: Sampling | None = None) -> Deployment:
    """Checks all that can be checked before the traffic starts, and writes nothing that lasts.

    If the traffic is to choose RSUs or ends, it is sampled by `sampling`, or else in a short run of its own.
    """
    routers(settings.policy)
    with tempfile.TemporaryDirectory() as scratch:
        files = scenario_files(settings, Path(scratch))
        announce(settings, files)
        resolved = with_defaults(settings, files)
        period_s = period_after_warmup_s(resolved)
        if with_flows:
            check_vehicle_ends(settings, files)
        net = RoadNet(files.net_file, equipment(settings).classes, files.inner_lanes)

        def sample() -> RouteSample:
            _log.info("Sampling the traffic, to choose what was not given…")
            return sampling(resolved, net) if sampling else sample_traffic(resolved, files, net)

        deployment = with_caveats(deploy(resolved, net, sample, with_flows), files)
    check_load(resolved, deployment.flows, period_s)
    return deployment


def check_vehicle_ends(settings: Settings, files: ScenarioFiles) -> None:
    listed = read_bundles(Path(settings.bundles), settings) if settings.bundles else ()
    first_flow = {end: flow for flow in reversed(listed) for end in (flow.source, flow.destination)}
    named = {end: name for end in first_flow if (name := vehicle_named(end, ())) and name != ANY}
    named |= named_vehicles(settings)
    unknown = never_driving(set(named.values()), files)
    for end, vehicle in named.items():
        if vehicle in unknown:
            cause = (
                f"{end} never drives: {built_in(settings) or files.path} has no vehicle {vehicle!r}. "
                "Give the id of one, or vehicle:any for a draw for each bundle."
            )
            raise first_flow[end].error(cause) if listed else InputError(cause)


def announce(settings: Settings, files: ScenarioFiles) -> None:
    """Tells the user what they may not expect of this scenario."""
    if isinstance(files, Recording):
        _log.info("The traffic is recorded, so --seed seeds only the radios and the equipped share.")
        if not settings.duration and (duration_s := _duration_s(settings, files)) < files.duration_s:
            _log.info(
                "Using its first %g s, since the rest is empty, or the imported file cuts its routes short.", duration_s
            )
        return
    name = settings.scenario
    if built_in(settings) and is_recording(Path(name)):
        _log.warning("%s is the built-in scenario. For the recording of that name, write ./%s.", name, name)
    for address in sockets(files):
        _log.warning("SUMO sends an output to %s, and will wait for a program to listen there.", address)


def sample_traffic(settings: Settings, files: ScenarioFiles, net: RoadNet | None = None) -> RouteSample:
    """The routes driven in the scenario's first minutes. `net` saves reading a recording's network again."""
    resolved = with_defaults(settings, files)
    if isinstance(files, SumoConfig):
        return sample_routes(files, equipment(settings), resolved.duration_s, settings.backend)
    return _sample(_played(files), resolved, net or RoadNet(files.net_file))


def _sample(source: TrafficSource, settings: Resolved, net: RoadNet) -> RouteSample:
    return sample_source(source, equipment(settings), settings.duration_s, lambda road: net.roads[road].length_m)


def _played(recording: Recording) -> TrafficSource:
    from sumo_v2x.traffic.recording.playback import RecordedTraffic  # a live run needs no pyarrow

    return RecordedTraffic(recording)


def open_traffic(
    settings: Settings, folder: Path, gui_options: Mapping[str, str] | None = None
) -> contextlib.AbstractContextManager[TrafficSource]:
    """The source of a prepared deployment's traffic. SUMO's files go into `folder`."""
    recording = recording_of(settings)
    if recording:
        return contextlib.nullcontext(_played(recording))
    command = command_for(settings, folder)
    return own_sumo(command, settings.backend, command_for(settings, folder, gui_options) if gui_options else None)


@contextlib.contextmanager
def prepare_and_open(settings: Settings, folder: Path, with_flows: bool) -> Iterator[tuple[Deployment, TrafficSource]]:
    """`prepare` and `open_traffic` in one, so that traffic that has to be sampled is not simulated twice."""
    with contextlib.ExitStack() as stack:
        source: TrafficSource | None = None

        def sample_and_keep(resolved: Resolved, net: RoadNet) -> RouteSample:
            from sumo_v2x.traffic.recording.rewinding import Rewindable

            nonlocal source
            scratch = Path(stack.enter_context(tempfile.TemporaryDirectory()))
            source = Rewindable(stack.enter_context(open_traffic(resolved, folder)), scratch)
            sample = _sample(source, resolved, net)
            source.rewind()
            return sample

        # Over a socket, reading every vehicle to keep it costs more than simulating it again.
        keep = settings.backend == "libsumo" and not recording_of(settings)
        deployment = prepare(settings, with_flows, sample_and_keep if keep else None)
        yield deployment, source or stack.enter_context(open_traffic(deployment.settings, folder))


def with_caveats(deployment: Deployment, files: ScenarioFiles) -> Deployment:
    return replace(deployment, caveats=(*deployment.caveats, *scenario_caveats(deployment.settings, files)))


def scenario_caveats(settings: Resolved, config: ScenarioFiles) -> list[Remark]:
    """Where the scenario keeps the traffic from being what the settings ask for."""
    if isinstance(config, Recording):
        if settings.seed == (1 if config.manifest.seed is None else config.manifest.seed):
            return []
        return [Remark("seed", "The traffic is recorded, so the seed varies only the radios and the equipped share.")]
    caveats = []
    flows_last_s = own_duration_s(config, settings.backend) or ENDLESS_FLOW_S
    if settings.duration_s > flows_last_s + 0.001 and has_endless_flows(config):
        said = (
            f"SUMO stops the flows that have no end of their own after {flows_last_s:g} s, so the rest of the run has "
            "less traffic. Give the configuration a later end."
        )
        caveats.append(Remark("flows_end", said))
    if any(config.overrides.get(name, "1") not in ("0", "1") for name in ("threads", "device.rerouting.threads")):
        caveats.append(Remark("seed", "SUMO ran in several threads, so the same seed may not give the same run."))
    if any(_holds_random_state(path) for path in config.files("load-state")):
        said = "The saved state holds SUMO's random numbers, so --seed does not vary the traffic."
        caveats.append(Remark("seed", said))
    return caveats


def _holds_random_state(path: Path) -> bool:
    return path.is_file() and is_xml(path) and next(iter_elements(path, {"rngState"}), None) is not None


def period_after_warmup_s(settings: Resolved) -> float:
    if settings.duration_s <= settings.warmup_s:
        raise InputError(
            f"The duration ({settings.duration_s:g} s) must be longer than the warm-up ({settings.warmup_s:g} s), "
            "which it includes. Raise --duration or lower --warmup."
        )
    return settings.duration_s - settings.warmup_s


def with_defaults(settings: Settings, config: ScenarioFiles) -> Resolved:
    """Fills in what the scenario decides: its duration, a recording's seed and, on the built-in grids, the RSUs."""
    if settings.policy:  # a calibration has no radio
        check_radio(settings)
    named = settings.changed(scenario=built_in(settings) or config.path)
    if isinstance(config, Recording) and config.manifest.seed is not None and "seed" not in settings.model_fields_set:
        named = named.changed(seed=config.manifest.seed)
    rsus = RSUS if settings.rsus is None and on_built_in_grid(named) else settings.rsus
    return named.resolved(duration=_duration_s(settings, config), rsus=rsus)


def _duration_s(settings: Settings, config: ScenarioFiles) -> float:
    if isinstance(config, Recording):
        if settings.duration and settings.duration > config.duration_s + 1e-6:
            why = "" if config.manifest.complete else ", since it was interrupted"
            raise InputError(
                f"{config.path} holds {config.duration_s:g} s of traffic{why}. Lower --duration, or record more."
            )
        return settings.duration or config.default_duration_s(settings.warmup_s)
    duration_s = settings.duration or own_duration_s(config, settings.backend) or DEFAULT_DURATION_S
    if duration_s < 0:
        raise InputError(f"{config.path} ends before it begins. Mend its begin or its end.")
    if duration_s > MAX_DURATION_S:
        raise InputError(f"{config.path} runs for more than {MAX_DURATION_S / 86400:g} days. Give a --duration.")
    return duration_s


def command_for(settings: Settings, folder: Path, gui_options: Mapping[str, str] | None = None) -> list[str]:
    """Writes what SUMO needs into the run's folder."""
    sumo_folder = (folder / SUMO_FOLDER).absolute()
    try:
        sumo_folder.mkdir(exist_ok=True)
        config = sumo_config(settings, sumo_folder)
    except OSError as error:
        raise RunError(f"Cannot write to {sumo_folder} ({error.strerror}). Choose another --out.") from None
    return sumo_command(config, settings.seed, settings.resolved().duration_s, sumo_folder, gui_options)
