"""From the name of a scenario to a deployment on its roads and the command that runs its traffic."""

import logging
import tempfile
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from sumo_v2x.base.errors import InputError, RunError, suggest
from sumo_v2x.base.files.xml import is_xml, iter_elements
from sumo_v2x.engine.controller import check_load
from sumo_v2x.engine.declarations import DEFAULT_DURATION_S, MAX_DURATION_S
from sumo_v2x.engine.deployment import Deployment, deploy, equipment
from sumo_v2x.engine.settings import Resolved, Settings
from sumo_v2x.network.placement import RouteSample
from sumo_v2x.network.roads import RoadNet
from sumo_v2x.routing.registry import routers
from sumo_v2x.traffic.scenarios import NAMES, RSUS, write
from sumo_v2x.traffic.sumo.command import SUMO_FOLDER, has_endless_flows, sumo_command
from sumo_v2x.traffic.sumo.config import SumoConfig
from sumo_v2x.traffic.sumo.outputs import sockets
from sumo_v2x.traffic.sumo.pilot import own_duration_s, sample_routes

ENDLESS_FLOW_S = 86400.0  # how long SUMO runs a flow if neither it nor the configuration has an end
_log = logging.getLogger("sumo_v2x")


def built_in(settings: Settings) -> str | None:
    name = settings.scenario.lower().replace("_", "-")
    return name if name in NAMES else None


def label(settings: Settings) -> str:
    return built_in(settings) or Path(settings.scenario).parent.absolute().name or "run"


def sumo_config(settings: Settings, folder: Path) -> SumoConfig:
    """A built-in scenario's files are first written into `folder`."""
    name, path = built_in(settings), Path(settings.scenario).expanduser()
    if name:
        path = write(name, folder, settings.seed, settings.duration or DEFAULT_DURATION_S)
    elif not path.exists():
        hint = "Check the path." if path.suffix or len(path.parts) > 1 else suggest(settings.scenario, NAMES)
        raise InputError(f"{settings.scenario} is neither a file nor a built-in scenario. {hint}")
    elif path.suffix.lower() == ".toml":
        raise InputError(f"{path} is a settings file, not a scenario. Give it as --config {path}.")
    return SumoConfig(path, settings.sumo_args, ours=name is not None)


def prepare(settings: Settings, with_flows: bool = True) -> Deployment:
    """Checks all that can be checked before SUMO starts, and writes nothing that lasts."""
    routers(settings.policy)
    with tempfile.TemporaryDirectory() as scratch:
        config = sumo_config(settings, Path(scratch))
        for address in sockets(config):
            _log.warning("SUMO sends an output to %s, and will wait for a program to listen there.", address)
        settings = with_defaults(settings, config)
        duration_s, fitted = settings.duration_s, equipment(settings)
        period_s = period_after_warmup_s(settings)

        def pilot() -> RouteSample:
            _log.info("Sampling the traffic, to choose what was not given…")
            return sample_routes(config, fitted, duration_s, settings.backend)

        net = RoadNet(config.net_file, fitted.classes, config.inner_lanes)
        deployment = with_caveats(deploy(settings, net, pilot, with_flows), config)
    check_load(settings, deployment.flows, period_s)
    return deployment


def with_caveats(deployment: Deployment, config: SumoConfig) -> Deployment:
    """Adds where the configuration keeps the run from being what its settings ask for."""
    settings, caveats = deployment.settings, list(deployment.caveats)
    flows_last_s = own_duration_s(config, settings.backend) or ENDLESS_FLOW_S
    if settings.duration_s > flows_last_s + 0.001 and has_endless_flows(config):
        caveats.append(
            f"SUMO stops the flows that have no end of their own after {flows_last_s:g} s, so the rest of the run has "
            "less traffic. Give the configuration a later end."
        )
    if any(config.overrides.get(name, "1") not in ("0", "1") for name in ("threads", "device.rerouting.threads")):
        caveats.append("SUMO ran in several threads, so the same seed may not give the same run.")
    if any(_holds_random_state(path) for path in config.files("load-state")):
        caveats.append("The saved state holds SUMO's random numbers, so --seed does not vary the traffic.")
    return replace(deployment, caveats=tuple(caveats))


def _holds_random_state(path: Path) -> bool:
    return path.is_file() and is_xml(path) and next(iter_elements(path, {"rngState"}), None) is not None


def period_after_warmup_s(settings: Resolved) -> float:
    if settings.duration_s <= settings.warmup_s:
        raise InputError(
            f"The duration ({settings.duration_s:g} s) must be longer than the warm-up ({settings.warmup_s:g} s), "
            "which it includes. Raise --duration or lower --warmup."
        )
    return settings.duration_s - settings.warmup_s


def with_defaults(settings: Settings, config: SumoConfig) -> Resolved:
    """Fills in what the scenario decides: its duration and, on the built-in grids, the RSUs."""
    duration_s = settings.duration or own_duration_s(config, settings.backend) or DEFAULT_DURATION_S
    if duration_s < 0:
        raise InputError(f"{config.path} ends before it begins. Mend its begin or its end.")
    if duration_s > MAX_DURATION_S:
        raise InputError(f"{config.path} runs for more than {MAX_DURATION_S / 86400:g} days. Give a --duration.")
    name = built_in(settings)
    rsus = RSUS if name and settings.rsus is None else settings.rsus
    return settings.resolved(duration=duration_s, scenario=name or str(config.path), rsus=rsus)


def command_for(settings: Settings, folder: Path, gui_options: Mapping[str, str] | None = None) -> list[str]:
    """Writes what SUMO needs into the run's folder."""
    sumo_folder = (folder / SUMO_FOLDER).absolute()
    try:
        sumo_folder.mkdir(exist_ok=True)
        config = sumo_config(settings, sumo_folder)
    except OSError as error:
        raise RunError(f"Cannot write to {sumo_folder} ({error.strerror}). Choose another --out.") from None
    return sumo_command(config, settings.seed, settings.resolved().duration_s, sumo_folder, gui_options)
