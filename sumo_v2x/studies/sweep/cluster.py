"""The Dask cluster of a sweep, a private one on this machine or the user's, and the running of batches on it."""

import asyncio
import contextlib
import json
import logging
import math
import time
import uuid
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Mapping
from concurrent.futures import CancelledError, ThreadPoolExecutor
from queue import Empty, SimpleQueue
from typing import Any

import dask
from dask.system import CPU_COUNT
from distributed import Client, KilledWorker, LocalCluster, Security, Worker, rpc
from distributed.versions import get_versions

from sumo_v2x.base.errors import InputError, RunError
from sumo_v2x.engine.declarations import DEFAULT_DURATION_S
from sumo_v2x.studies.sweep.parcel import Parcel
from sumo_v2x.studies.sweep.preparation import Batch, SweepPoint
from sumo_v2x.studies.sweep.processes import Child, Crashed
from sumo_v2x.studies.sweep.worker import RecordOrError, check_software, releases, run_batch, software

LOOPBACK = "127.0.0.1"
MAX_SUBMITTED = 2000  # batches at a time: enough to fill a large cluster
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
    """A connection to a scheduler. It starts `local_workers` processes of its own, and replaces any that are killed."""

    def __init__(self, client: Client, address: str, local_workers: int = 0) -> None:
        self.client, self._address, self._local_workers = client, address, local_workers
        self._children: list[Child] = []
        self._checked_s, self._staffed_s = -math.inf, time.monotonic()

    def watch(self) -> None:
        """Call it often. It raises when there is no point in waiting any longer."""
        now_s = time.monotonic()
        if now_s < self._checked_s + CHECK_EVERY_S:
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

    def close(self) -> None:
        for child in self._children:
            child.close()

    def _replenish(self) -> None:
        for child in [child for child in self._children if child.process.poll() is not None]:
            if child.failed_by_itself():
                raise RunError(f"A local worker {child.last_words()}.")
            child.close()
            self._children.remove(child)
        while len(self._children) < self._local_workers:
            self._children.append(Child(serve, self._address))


@contextlib.contextmanager
def local(workers: int | None, tasks: int) -> Iterator[Cluster]:
    """A private cluster, which listens on loopback only."""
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
        Client(own.scheduler_address, set_as_default=False) as client,
        contextlib.closing(Cluster(client, own.scheduler_address, min(workers or CPU_COUNT, tasks))) as cluster,
    ):
        own.loop.add_callback(own.scheduler.http_server.stop)  # Dask opens it even without a dashboard
        cluster.watch()
        yield cluster


@contextlib.contextmanager
def remote(address: str) -> Iterator[Cluster]:
    """The user's cluster, once it has a worker and all its workers have our software."""
    with _quiet(), _connect(address) as client:
        cluster = Cluster(client, address)
        if not cluster.workers():
            _log.info("Waiting up to %g s for a worker to join %s…", NO_WORKERS_TIMEOUT_S, address)
        while not cluster.workers():
            cluster.watch()
            time.sleep(CHECK_EVERY_S)
        for worker, versions in client.get_versions()["workers"].items():
            _check_dask(f"The worker {worker}", versions)
        for worker, found in client.run(software, on_error="return").items():
            if not isinstance(found, OSError):  # one that has just left
                theirs = found if isinstance(found, dict) else {"releases": f"no sumo-v2x ({found})"}
                check_software(worker, theirs, software())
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


def serve(scheduler: str) -> None:
    """The main function of a local worker."""

    async def work() -> None:
        async with Worker(
            scheduler, host=LOOPBACK, nthreads=1, memory_limit=0, dashboard=False, dashboard_address=f"{LOOPBACK}:0"
        ) as worker:
            worker.http_server.stop()  # Dask opens it even without a dashboard
            await worker.finished()

    asyncio.run(work())


def dispatch(
    cluster: Cluster,
    parcel: Parcel,
    made_by: Mapping[str, str],
    batches: Iterable[Batch],
    keep: Callable[[SweepPoint, int, RecordOrError], None],
    tick: Callable[[float, float], None],
) -> None:
    """Runs the batches on workers whose software is `made_by`.

    `keep` is called for each point and seed, and `tick` often, with the simulated seconds done and in all.
    """
    client, topic = cluster.client, f"sumo-v2x-{uuid.uuid4().hex}"
    files: dict[str, Any] = {}
    reached_s: dict[str, float] = {}  # the simulated seconds of each task, as its worker last told them
    client.subscribe_topic(topic, lambda event: reached_s.update([event[1]]))

    def submit(batch: Batch) -> Any:
        points = [point.settings | {"seed": batch.seed} for point in batch.points]
        needed = parcel.needed_by(map(str, points))
        for name in needed.keys() - files.keys():
            # A task, not scattered data, so that Dask can make it again when the workers that held it are gone.
            files[name] = client.submit(bytes, needed[name], key=f"file-{uuid.uuid4().hex}")
        order = json.dumps({"software": made_by, "points": points, "files": list(needed), "topic": topic})
        return client.submit(run_batch, order, *(files[name] for name in needed), pure=False)

    waiting = deque(batches)
    finished_s, total_s = 0.0, sum(map(_duration_s, waiting))
    submitted: dict[Any, Batch] = {}
    finished: SimpleQueue[Any] = SimpleQueue()
    while waiting or submitted:
        cluster.watch()
        tick(finished_s + sum(reached_s.get(future.key, 0.0) for future in submitted), total_s)
        while waiting and len(submitted) < MAX_SUBMITTED and finished.empty():
            batch = waiting.popleft()
            future = submit(batch)
            submitted[future] = batch
            future.add_done_callback(finished.put)
        try:
            future = finished.get(timeout=CHECK_EVERY_S)
        except Empty:
            continue
        try:
            outcomes = _outcomes(future, cluster)
        except TimeoutError:  # its worker died before we fetched it, and Dask runs it again
            future.add_done_callback(finished.put)
            continue
        except (Crashed, KilledWorker) as error:
            again = submitted[future].after_crash()
            waiting += again
            total_s += sum(map(_duration_s, again))
            outcomes = [] if again else [str(error) if isinstance(error, Crashed) else "Its workers kept dying."]
        batch = submitted.pop(future)
        finished_s += _duration_s(batch)
        future.release()
        for point, outcome in zip(batch.points, outcomes, strict=bool(outcomes)):
            keep(point, batch.seed, outcome)
    tick(total_s, total_s)


def _duration_s(batch: Batch) -> float:
    return float(batch.points[0].settings.get("duration") or DEFAULT_DURATION_S)


def _outcomes(future: Any, cluster: Cluster) -> list[RecordOrError]:
    try:
        return list(future.result(timeout=10))
    except (Crashed, KilledWorker, InputError, TimeoutError):
        raise
    except CancelledError:
        raise cluster.lost() from None
    except Exception as error:
        cluster.workers()  # raises if the scheduler has gone
        raise RunError(
            f"The cluster could not run the sweep ({type(error).__name__}: {error}). "
            f"Check that the scheduler and all workers have {releases()}."
        ) from error
