"""Processes that run a job's recordings and trials side by side, and stop when it does."""

import contextlib
import logging
import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, Future, ProcessPoolExecutor, wait
from typing import Any, Generic, TypeVar

from sumo_v2x.base.errors import RunError

LOOK_EVERY_S = 0.2
Result = TypeVar("Result")
Step = Callable[[float], None]  # a task calls it often, with the share done; it raises if the job has stopped

_in_worker: dict[str, Any] = {}


def usable_cores() -> int:
    """As a sweep counts them: those that CPU affinity and a container's quota leave us."""
    from dask.system import cpu_count

    return int(cpu_count())


class Workers(Generic[Result]):
    """Calls `task(argument, step)` for each argument that is submitted. `done` counts tasks, parts of them included.

    The processes are forked, so `task` can hold a network or a user's own policy. Where that is not safe, and for one
    worker, tasks run in this process.
    """

    def __init__(self, task: Callable[[Any, Step], Result], count: int, show: Callable[[float], None]) -> None:
        self._task, self._show = task, show
        self._done, self._stopped = multiprocessing.Value("d"), multiprocessing.RawValue("b")
        self._pool = None
        if count > 1 and sys.platform == "linux":
            self._pool = ProcessPoolExecutor(count, multiprocessing.get_context("fork"), _start, (self._run,))

    @contextlib.contextmanager
    def open(self) -> Iterator["Workers[Result]"]:
        try:
            yield self
        except BrokenExecutor:
            raise RunError("A worker process died. Check the memory, or try --workers 1.") from None
        finally:
            self._stopped.value = True
            if self._pool:
                self._pool.shutdown(cancel_futures=True)

    def submit(self, argument: object) -> Future[Result]:
        if self._pool:
            return self._pool.submit(_run_in_worker, argument)
        future: Future[Result] = Future()
        future.set_result(self._run(argument))
        return future

    def result(self, future: Future[Result]) -> Result:
        while wait([future], LOOK_EVERY_S).not_done:
            self._show(self._done.value)
        return future.result()

    def _run(self, argument: object) -> Result:
        counted = 0.0

        def step(share: float) -> None:
            nonlocal counted
            if self._stopped.value:
                raise KeyboardInterrupt
            if share >= min(1.0, counted + 0.01):
                with self._done.get_lock():
                    self._done.value += share - counted
                counted = share
                if not self._pool:
                    self._show(self._done.value)

        return self._task(argument, step)


def _start(run: Callable[[object], object]) -> None:
    def end_with_parent() -> None:
        parent = multiprocessing.parent_process()
        if parent:
            parent.join()
            os._exit(1)

    _in_worker["run"] = run
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent stops us
    logging.getLogger("sumo_v2x").setLevel(logging.ERROR)
    threading.Thread(target=end_with_parent, daemon=True).start()


def _run_in_worker(argument: object) -> Any:
    return _in_worker["run"](argument)
