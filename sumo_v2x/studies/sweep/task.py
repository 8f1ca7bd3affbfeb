"""What a Dask worker is asked to do."""

import importlib.metadata
import json
from functools import partial
from typing import Any

from sumo_v2x.base import version
from sumo_v2x.base.errors import InputError, RunError
from sumo_v2x.studies.sweep.isolation import Crashed, isolated
from sumo_v2x.studies.sweep.shared_run import Outcome, simulate


def releases() -> str:
    """What decides the figures, besides the settings."""
    sumo = dict.fromkeys(map(importlib.metadata.version, ("eclipse-sumo", "libsumo")))
    return f"sumo-v2x {version.__version__} with SUMO {' and '.join(sumo)}"


def check_releases(worker: str, found: str, wanted: str) -> None:
    if found != wanted:
        raise InputError(f"The worker {worker} has {found}, and this sweep needs {wanted}. Install that there.")


def run_batch(order: str, *contents: bytes) -> list[Outcome]:
    """`order` is JSON, because Dask would search a list or a dict for the names of its own tasks."""
    from distributed import get_worker

    worker, given = get_worker(), json.loads(order)
    check_releases(worker.address, releases(), given["releases"])  # it may have joined after the first check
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
