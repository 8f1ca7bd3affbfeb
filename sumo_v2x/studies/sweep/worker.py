"""What a Dask worker does. All that needs SUMO runs in an isolated process, among the shipped files."""

import hashlib
import importlib.metadata
import json
import tempfile
from collections.abc import Mapping, Sequence
from functools import cache, partial
from pathlib import Path
from typing import Any, NoReturn

from sumo_v2x.api.job import results_of
from sumo_v2x.base import version
from sumo_v2x.base.errors import InputError, RunError
from sumo_v2x.engine import scenario
from sumo_v2x.engine.deployment import deploy, equipment
from sumo_v2x.engine.settings import Settings, validated
from sumo_v2x.engine.simulation import Run, Simulation
from sumo_v2x.network.placement import RouteSample
from sumo_v2x.network.roads import RoadNet
from sumo_v2x.studies.sweep.processes import Crashed, explained, isolated, tell_progress

PACKAGE = Path(__file__).parents[2]
_ONLY_SHOWS = ("cli/", "output/gui/", "output/report/", "studies/paper/", "studies/sweep/plots.py")

Shipped = Mapping[str, Any]  # settings as plain data, which name the shipped files
Record = dict[str, Any]  # the figures of one point and seed
RecordOrError = Record | str


def releases() -> str:
    """The versions of this package and of SUMO, in words."""
    sumo = dict.fromkeys(map(importlib.metadata.version, ("eclipse-sumo", "libsumo")))
    return f"sumo-v2x {version.__version__} with SUMO {' and '.join(sumo)}"


def code_digest() -> str:
    """Changes with any source file that a figure can depend on. Never cached: simulations import from the disk."""
    digest = hashlib.sha256()
    for name in sorted(path.relative_to(PACKAGE).as_posix() for path in PACKAGE.rglob("[!.]*.py")):
        if not name.startswith(_ONLY_SHOWS):
            digest.update(name.encode() + (PACKAGE / name).read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()[:12]


def software() -> dict[str, str]:
    """What decides the figures, besides the settings. Every stored result names it."""
    return {"releases": releases(), "code": code_digest()}


def check_software(worker: str, found: Mapping[str, str], wanted: Mapping[str, str]) -> None:
    if found["releases"] != wanted["releases"]:
        raise InputError(
            f"The worker {worker} has {found['releases']}, and this sweep needs {wanted['releases']}. "
            "Install that there."
        )
    if found["code"] != wanted["code"]:
        raise InputError(
            f"The code of sumo-v2x on the worker {worker} is not what this sweep started with. "
            "Install the same on both sides, and do not edit it while a sweep runs."
        )


def run_batch(order: str, *contents: bytes) -> list[RecordOrError]:
    """The Dask task. `order` is JSON, because Dask would search a list or a dict for names of tasks."""
    from distributed import get_worker

    worker, given = get_worker(), json.loads(order)
    check_software(worker.address, software(), given["software"])  # it may have joined after the first check
    files = dict(zip(given["files"], contents, strict=True))
    key = worker.get_current_task()

    def tell(done_s: float) -> None:
        worker.log_event(given["topic"], [key, done_s])

    try:
        return isolated(partial(simulate, given["points"]), files, partial(_unwanted, worker, key), tell)
    except Crashed:
        raise
    except (InputError, RunError, OSError) as error:
        return [str(error)] * len(given["points"])


def _unwanted(worker: Any, key: object) -> bool:
    """Dask cannot stop a running task. It only marks it, when the sweep has gone or the worker is closing."""
    task = worker.state.tasks.get(key)
    return task is None or task.state == "cancelled" or worker.status.name in ("closing", "closed")


def simulate(points: Sequence[Shipped]) -> list[RecordOrError]:
    """One SUMO run for points that have the same traffic."""
    settings = [validated(Settings, point) for point in points]
    folder = Path(tempfile.mkdtemp())
    config = scenario.scenario_files(settings[0], folder)
    net = cache(lambda classes: RoadNet(config.net_file, classes, config.inner_lanes))
    deployments = [deploy(each, net(equipment(each).classes), _already_chosen) for each in settings]
    deployments = [scenario.with_caveats(deployment, config) for deployment in deployments]
    with scenario.open_traffic(settings[0], folder) as source:
        simulation = Simulation(source, deployments, keep_going=True)
        simulation.run(lambda: tell_progress(simulation.now_s - simulation.begin_s))
    return [_outcome(run) for run in simulation.runs]


def try_starting(points: Sequence[Shipped]) -> None:
    for point in points:
        settings = validated(Settings, point)
        with scenario.open_traffic(settings, Path(tempfile.mkdtemp())):
            pass


def pilot(point: Shipped) -> RouteSample:
    settings = validated(Settings, point)
    return scenario.sample_traffic(settings, scenario.scenario_files(settings, Path(tempfile.mkdtemp())))


def _already_chosen() -> NoReturn:
    raise RunError("A point reached its worker without RSUs or ends.")


def _outcome(run: Run) -> RecordOrError:
    if run.failure:
        return explained(run.failure)
    try:
        summary = results_of(run).summary
    except Exception as error:
        return explained(error)
    kept = ("policies", "caveats", "remarks", "begin_s", "end_s", "traffic_end_s", "link_rates_gbps")
    record = {"teleports": summary["sumo"]["teleports"], **{name: summary.get(name) for name in kept}}
    return record | ({"contacts": summary["contacts"]} if "contacts" in summary else {})
