"""Hands batches to the cluster, and takes their outcomes as they come."""

import json
import queue
import uuid
from collections import deque
from collections.abc import Callable, Iterable
from concurrent.futures import CancelledError
from typing import Any

from distributed import KilledWorker

from sumo_v2x.base.errors import InputError, RunError
from sumo_v2x.engine.settings import DEFAULT_DURATION_S
from sumo_v2x.studies.sweep.batches import Batch
from sumo_v2x.studies.sweep.cluster import CHECK_EVERY_S, Cluster
from sumo_v2x.studies.sweep.isolation import Crashed
from sumo_v2x.studies.sweep.parcel import Parcel
from sumo_v2x.studies.sweep.point import Point
from sumo_v2x.studies.sweep.shared_run import Outcome
from sumo_v2x.studies.sweep.task import releases, run_batch

MAX_SUBMITTED = 2000  # at a time: enough to fill a large cluster


def dispatch(
    cluster: Cluster,
    parcel: Parcel,
    batches: Iterable[Batch],
    keep: Callable[[Point, int, Outcome], None],
    tick: Callable[[float, float], None],
) -> None:
    """`keep` is called for each point and seed, and `tick` often, with the simulated seconds done and in all."""
    submitter = _Submitter(cluster.client, parcel)
    waiting = deque(batches)
    finished_s, total_s = 0.0, sum(map(_duration_s, waiting))
    submitted: dict[Any, Batch] = {}
    finished: queue.SimpleQueue[Any] = queue.SimpleQueue()
    while waiting or submitted:
        cluster.watch()
        tick(finished_s + sum(submitter.reached_s.get(future.key, 0.0) for future in submitted), total_s)
        while waiting and len(submitted) < MAX_SUBMITTED and finished.empty():
            future = submitter.submit(batch := waiting.popleft())
            submitted[future] = batch
            future.add_done_callback(finished.put)
        try:
            future = finished.get(timeout=CHECK_EVERY_S)
        except queue.Empty:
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


def _outcomes(future: Any, cluster: Cluster) -> list[Outcome]:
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


class _Submitter:
    def __init__(self, client: Any, parcel: Parcel) -> None:
        self._client, self._parcel, self._releases = client, parcel, releases()
        self._files: dict[str, Any] = {}
        self.reached_s: dict[str, float] = {}  # the simulated seconds of each task, as its worker last told them
        self._topic = f"sumo-v2x-{uuid.uuid4().hex}"
        client.subscribe_topic(self._topic, self._note_progress)

    def _note_progress(self, event: tuple[float, list[Any]]) -> None:
        _, (key, done_s) = event
        self.reached_s[key] = done_s

    def submit(self, batch: Batch) -> Any:
        points = [point.settings | {"seed": batch.seed} for point in batch.points]
        needed = self._parcel.needed_by(map(str, points))
        for name in needed.keys() - self._files.keys():
            # A task, not scattered data, so that Dask can make it again when the workers that held it are gone.
            self._files[name] = self._client.submit(bytes, needed[name], key=f"file-{uuid.uuid4().hex}")
        order = json.dumps({"releases": self._releases, "points": points, "files": list(needed), "topic": self._topic})
        return self._client.submit(run_batch, order, *(self._files[name] for name in needed), pure=False)
