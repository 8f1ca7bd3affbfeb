"""The Dask cluster of a sweep: a private one on this machine, or the user's."""

import asyncio
import contextlib
import logging
import math
import time
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import dask
from dask.system import CPU_COUNT
from distributed import Client, LocalCluster, Security, rpc
from distributed.versions import get_versions

from sumo_v2x.base.errors import InputError, RunError
from sumo_v2x.studies.sweep.local_workers import LOOPBACK, LocalWorkers
from sumo_v2x.studies.sweep.task import check_releases, releases

CONNECT_TIMEOUT_S = 5.0
NO_WORKERS_TIMEOUT_S = 120.0
CHECK_EVERY_S = 0.5
_CONFIG = {
    "distributed.admin.large-graph-warning-threshold": "1 TB",  # the files travel in the graph, to outlive any worker
    "distributed.scheduler.http.routes": [],
}
_DASK_LOGGERS = ("distributed", "distributed.client", "distributed.gc")  # each has a handler of its own
_log = logging.getLogger("sumo_v2x")


class Cluster:
    def __init__(self, client: Client, address: str, replenish: Callable[[], None] = lambda: None) -> None:
        self.client, self._address, self._replenish = client, address, replenish
        self._checked_s, self._staffed_s = -math.inf, time.monotonic()

    def watch(self) -> None:
        """Call it often. It raises when there is no point in waiting any longer."""
        if (now_s := time.monotonic()) < self._checked_s + CHECK_EVERY_S:
            return
        self._checked_s = now_s
        self._replenish()
        if self.workers():
            self._staffed_s = now_s
        elif now_s - self._staffed_s > NO_WORKERS_TIMEOUT_S:
            raise RunError(
                f"The scheduler at {self._address} has had no workers for {NO_WORKERS_TIMEOUT_S:g} s. "
                f"Start some with: dask worker {self._address}"
            )

    def workers(self) -> int:
        with contextlib.suppress(OSError):
            if self.client.status == "running":
                return len(self.client.nthreads())
        raise self.lost()

    def lost(self) -> RunError:
        return RunError(f"The scheduler at {self._address} has gone. Start it again.")


@contextlib.contextmanager
def local(workers: int | None, tasks: int) -> Iterator[Cluster]:
    with (
        _quiet(),
        LocalCluster(
            n_workers=0,
            host=LOOPBACK,
            protocol="tcp://",
            scheduler_port=0,
            dashboard_address=f"{LOOPBACK}:0",
            scheduler_kwargs={"dashboard": False},
            silence_logs=logging.CRITICAL,
        ) as own,
        contextlib.closing(LocalWorkers(own.scheduler_address, min(workers or CPU_COUNT, tasks))) as processes,
        Client(own.scheduler_address, set_as_default=False) as client,
    ):
        own.loop.add_callback(own.scheduler.http_server.stop)  # Dask opens it even without a dashboard
        processes.replenish()
        yield Cluster(client, own.scheduler_address, processes.replenish)


@contextlib.contextmanager
def remote(address: str) -> Iterator[Cluster]:
    with _quiet(), _connect(address) as client:
        cluster = Cluster(client, address)
        if not cluster.workers():
            _log.info("Waiting up to %g s for a worker to join %s…", NO_WORKERS_TIMEOUT_S, address)
        while not cluster.workers():
            cluster.watch()
            time.sleep(CHECK_EVERY_S)
        for worker, versions in client.get_versions()["workers"].items():
            _check_dask(f"The worker {worker}", versions)
        for worker, found in client.run(releases, on_error="return").items():
            if not isinstance(found, OSError):  # one that has just left
                check_releases(worker, found if isinstance(found, str) else f"no sumo-v2x ({found})", releases())
        yield cluster


def _connect(address: str) -> Client:
    """Asks first who is there: a Client would wait for ever on a port that accepts and then says nothing."""
    try:
        with ThreadPoolExecutor(1) as thread:  # a notebook's main thread already runs an event loop
            asking = asyncio.wait_for(_identify(address), CONNECT_TIMEOUT_S)
            kind, versions = thread.submit(asyncio.run, asking).result()
        if kind == "Scheduler":
            _check_dask(f"The scheduler at {address}", versions)
            return Client(address, set_as_default=False)
        cause = f"it is a Dask {kind.lower()}"
    except InputError:
        raise
    except Exception as error:  # whatever else listens there can cause any error
        cause = str(error) or "timed out"
    raise InputError(
        f"No Dask scheduler answers at {address} ({cause}). Start one with `dask scheduler`, or leave out --scheduler."
    )


async def _identify(address: str) -> tuple[str, dict[str, Any]]:
    """What kind of server it is and, of a scheduler, the versions that it runs."""
    async with rpc(address, connection_args=Security().get_connection_args("client")) as server:
        kind = str((await server.identity())["type"])
        return kind, await server.versions() if kind == "Scheduler" else {}


def _check_dask(who: str, versions: Mapping[str, Any]) -> None:
    """Dask's messages change between its releases, and a mismatch shows as any odd error, or as a wait."""
    installed = get_versions()["packages"]
    for package in ("dask", "distributed"):
        ours = installed[package]
        theirs = versions.get("packages", {}).get(package, ours)
        if theirs != ours:
            raise InputError(
                f"{who} has another version of Dask: {package} {theirs}, against {ours} here. "
                f"Install the same on both sides, as with: pip install {package}=={ours}"
            )


@contextlib.contextmanager
def _quiet() -> Iterator[None]:
    """Dask logs tracebacks for events that a sweep takes in its stride, such as the loss of a worker."""
    before = {logger: (logger.handlers, logger.propagate) for logger in map(logging.getLogger, _DASK_LOGGERS)}
    for logger in before:
        logger.handlers, logger.propagate = [logging.NullHandler()], False
    try:
        with dask.config.set(_CONFIG):
            yield
    finally:
        for logger, state in before.items():
            logger.handlers, logger.propagate = state
