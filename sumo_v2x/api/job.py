"""A simulation with a folder: it saves as it goes, and keeps what it has however it ends."""

import contextlib
import filecmp
import shutil
import signal
import tempfile
import threading
import time
from collections.abc import Callable, Iterator
from functools import cache
from pathlib import Path
from typing import Protocol

from sumo_v2x.base.errors import InputError, RunError
from sumo_v2x.engine.deployment import Deployment
from sumo_v2x.engine.scenario import open_traffic, prepare, prepare_and_open
from sumo_v2x.engine.settings import Settings
from sumo_v2x.engine.simulation import Run, Simulation
from sumo_v2x.output.collect import collect
from sumo_v2x.output.contacts_file import keep_contacts
from sumo_v2x.output.folder import clear
from sumo_v2x.output.overlays import coverage, follow_bundles, trails
from sumo_v2x.output.results import Results
from sumo_v2x.traffic.sumo import session
from sumo_v2x.traffic.sumo.command import SUMO_FOLDER

SAVE_EVERY_S = 30.0
SAVE_SHARE = 0.02  # of the running time, at most

Progress = Callable[[float, float], None]  # simulated seconds done, and in all
Collector = Callable[[Simulation, str | None], Results]  # told why the run is not complete, if it is not


class JobViewer(Protocol):
    """sumo-gui, as a job sees it."""

    def options(self, folder: Path) -> dict[str, str]:
        """The options that sumo-gui is started with."""

    def watching(self, simulation: Simulation) -> contextlib.AbstractContextManager[Callable[[], None]]:
        """Gives what to call after each step."""


def results_of(run: Run, stopped: str | None = None) -> Results:
    """A run's results so far. `stopped` says why it is not complete, if it is not."""
    deployment = run.deployment
    results = collect(run.controller, deployment.net, run.facts(), stopped, run.caveats(), deployment.sight_facts())
    so_far = trails(run)
    results.overlays = cache(lambda: {"coverage": coverage(deployment), "trails": so_far})
    return results


def execute(
    settings: Settings,
    folder: Path,
    collector: Collector,
    progress: Progress | None,
    viewer_of: Callable[[Deployment], JobViewer] | None = None,
    with_flows: bool = True,
) -> Results:
    """Runs the settings to the end, or until something stops them. `folder` is one that the caller has claimed."""
    simulation: Simulation | None = None
    viewer: JobViewer | None = None
    failure: BaseException | None = None
    try:
        with contextlib.ExitStack() as stack:
            started = stack.enter_context(undone_unless_started(folder))
            if viewer_of:
                deployment = prepare(settings, with_flows)
                viewer = viewer_of(deployment)
                (folder / SUMO_FOLDER).mkdir(exist_ok=True)
                source = stack.enter_context(open_traffic(deployment.settings, folder, viewer.options(folder)))
            else:
                deployment, source = stack.enter_context(prepare_and_open(settings, folder, with_flows))
            simulation = Simulation(source, [deployment])
            follow_bundles(simulation.runs[0])
            keep_contacts(simulation.runs[0].controller, folder)
            started()
            saver = _Saver(simulation, folder, collector)
            watching = viewer.watching(simulation) if viewer else contextlib.nullcontext(lambda: None)
            with interruptions() as signals, watching as draw:

                def after_step() -> bool:
                    draw()
                    saver.save_if_due()
                    if progress:
                        progress(simulation.now_s - simulation.begin_s, simulation.end_s - simulation.begin_s)
                    return bool(signals)

                if not simulation.run(after_step):
                    failure = KeyboardInterrupt()
    except (Exception, KeyboardInterrupt) as error:
        if simulation is None:
            raise
        failure = error
    closed = bool(viewer) and isinstance(failure, session.SumoStopped) and failure.cleanly
    results = saver.save("The window was closed." if closed else _why(failure))
    if failure and not closed:
        raise _with_results(failure, folder)
    return results


@contextlib.contextmanager
def undone_unless_started(folder: Path) -> Iterator[Callable[[], None]]:
    """SUMO overwrites its files as it starts. A job that then cannot start leaves those of an earlier one whole.

    Gives the function to call once the job has started.
    """
    sumo_folder, started = folder / SUMO_FOLDER, threading.Event()
    new_folder = not sumo_folder.exists()
    with tempfile.TemporaryDirectory() as scratch:
        copies = {path: shutil.copy2(path, scratch) for path in sumo_folder.glob("*") if path.is_file()}
        try:
            yield started.set
        finally:
            if not started.is_set():
                for path in filter(Path.is_file, sumo_folder.glob("*")):
                    if path not in copies:
                        path.unlink()
                for path, copy in copies.items():
                    if not (path.exists() and filecmp.cmp(copy, path)):
                        shutil.copy2(copy, path)
                if new_folder:
                    shutil.rmtree(sumo_folder, ignore_errors=True)


def write_report(results: Results) -> Path:
    from sumo_v2x.output.report import write

    return write(results)


def _why(failure: BaseException | None) -> str | None:
    if failure is None:
        return None
    return "The run was interrupted." if isinstance(failure, KeyboardInterrupt) else str(failure) or repr(failure)


def _with_results(failure: BaseException, folder: Path) -> BaseException:
    kept = f"The results so far are in {folder}."
    if isinstance(failure, InputError | RunError):
        return (InputError if isinstance(failure, InputError) else RunError)(f"{str(failure).rstrip('.')}. {kept}")
    failure.add_note(kept)
    return failure


@contextlib.contextmanager
def interruptions() -> Iterator[list[int]]:
    """Notes Ctrl-C and SIGTERM, so that the step in progress can finish. A second one acts at once."""
    received: list[int] = []
    if threading.current_thread() is not threading.main_thread():
        yield received
        return

    def note(number: int, _: object) -> None:
        if received:
            raise KeyboardInterrupt
        received.append(number)

    before = {number: signal.signal(number, note) for number in (signal.SIGINT, signal.SIGTERM)}
    try:
        yield received
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)


class _Saver:
    def __init__(self, simulation: Simulation, folder: Path, collector: Collector) -> None:
        self._simulation, self._folder, self._collect = simulation, folder, collector
        self._due_s = time.monotonic() + SAVE_EVERY_S
        clear(folder)

    def save_if_due(self) -> None:
        start_s = time.monotonic()
        if start_s >= self._due_s:
            self.save("The run was still going when this was saved.")
            self._due_s = time.monotonic() + max(SAVE_EVERY_S, (time.monotonic() - start_s) / SAVE_SHARE)

    def save(self, stopped: str | None) -> Results:
        results = self._collect(self._simulation, stopped)
        results.write_into(self._folder)
        return results
