"""Dask worker processes on this machine, which listen on loopback only and end with the sweep."""

import asyncio
import shutil
import subprocess
import tempfile
from pathlib import Path

from distributed import Worker

from sumo_v2x.base.errors import RunError
from sumo_v2x.studies.sweep import lifeline

LOOPBACK = "127.0.0.1"


class LocalWorkers:
    def __init__(self, scheduler: str, count: int) -> None:
        self._scheduler, self._count = scheduler, count
        self._folders: dict[subprocess.Popen[bytes], Path] = {}

    def replenish(self) -> None:
        """Starts the workers, and later replaces any that were killed."""
        for process in [process for process in self._folders if process.poll() is not None]:
            if process.returncode > 0:  # it would fail again
                raise RunError(f"A local worker {lifeline.last_words(process, self._folders[process])}.")
            self._end(process)
        while len(self._folders) < self._count:
            folder = Path(tempfile.mkdtemp(prefix="sumo-v2x-worker-"))
            self._folders[lifeline.spawn(serve, folder, self._scheduler)] = folder

    def close(self) -> None:
        for process in list(self._folders):
            self._end(process)

    def _end(self, process: subprocess.Popen[bytes]) -> None:
        lifeline.end(process)
        shutil.rmtree(self._folders.pop(process), ignore_errors=True)


def serve(scheduler: str) -> None:
    async def work() -> None:
        async with Worker(
            scheduler, host=LOOPBACK, nthreads=1, memory_limit=0, dashboard=False, dashboard_address=f"{LOOPBACK}:0"
        ) as worker:
            worker.http_server.stop()  # Dask opens it even without a dashboard
            await worker.finished()

    asyncio.run(work())
