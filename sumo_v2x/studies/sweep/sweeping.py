"""`sweep`: check, run what is missing, and write the tables."""

import contextlib
import logging
import os
import re
from collections import Counter
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from sumo_v2x.api.job import Progress
from sumo_v2x.base.errors import InputError, RunError
from sumo_v2x.base.files.write import csv_text
from sumo_v2x.base.system import command_line
from sumo_v2x.output.folder import claimed
from sumo_v2x.routing.registry import BUILT_IN
from sumo_v2x.studies.sweep.grid import given_grid, read_grid, with_disc
from sumo_v2x.studies.sweep.parcel import class_name, import_name
from sumo_v2x.studies.sweep.preparation import PreparedSweep, SweepPoint, batches, check_sumo_starts, prepare
from sumo_v2x.studies.sweep.results import SweepResults
from sumo_v2x.studies.sweep.store import Store, changes
from sumo_v2x.studies.sweep.tables import tables
from sumo_v2x.studies.sweep.worker import Record, RecordOrError

MAX_WORKERS = 256
SAME_TRAFFIC = (
    "Seeds that play one recording vary only the radios and the equipped share, so the intervals leave out how "
    'traffic varies. For that, give recordings = ["…", "…"] in place of the scenario and the seeds.'
)
_log = logging.getLogger("sumo_v2x")


def sweep(
    file: str | os.PathLike[str] | Mapping[str, Any],
    *,
    out: str | os.PathLike[str] | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    force: bool = False,
    details: bool | None = None,
    progress: Progress | None = None,
    simulated: Progress | None = None,
) -> SweepResults:
    """Runs the grid of a sweep file for each seed, or resumes it if `out` holds an earlier start.

    In place of a file, give a dict with the same keys. Its `policy` may hold classes, also those of a notebook.
    It uses `workers` local processes, or the Dask cluster at the address `scheduler`.
    `force` discards the results that `out` holds. With `details`, the results print every row and column.
    `progress` is called with the number of points × seeds done and in all.
    `simulated` is called with the simulated seconds done and in all, summed over the SUMO runs of this start.
    A point that fails raises nothing: see `complete` and `failures` in the results.
    Raises InputError for a bad file or cluster, and RunError if the sweep cannot go on. Finished points are kept.
    """
    _check_cluster(workers, scheduler)
    grid = given_grid(file) if isinstance(file, Mapping) else read_grid(Path(file).expanduser())
    if scheduler and (objects := [one for one in grid.points[0].settings.policy if import_name(one) is None]):
        raise InputError(
            f"The policy {class_name(objects[0])} exists only in this program, so a cluster cannot load it. "
            "Put its class in a file and give file.py:Class, or leave out the scheduler."
        )
    label = f"sweep-{grid.path.stem}" if grid.path else "sweep"
    with claimed(os.fspath(out) if out else grid.out, force, label, ours=()) as folder:
        store = Store(folder, force)
        if store.keeps_disc:
            grid = with_disc(grid)
        job = _Job(prepare(grid, store.earlier_digests()), store, grid.details if details is None else details)
        try:
            job.run(workers, scheduler, progress, simulated)
            return job.finish()
        except (InputError, RunError, KeyboardInterrupt) as error:
            if not job.begun:
                raise
            with contextlib.suppress(RunError):
                job.finish(with_plots=False)
            flags = command_line(["--out", str(folder)]) + (" and without --force" if force else "")
            kept = f"Finished points are kept. To resume, run the sweep again with {flags}."
            if isinstance(error, KeyboardInterrupt):
                error.add_note(kept)
                raise
            raise type(error)(f"{str(error).rstrip('.')}. {kept}") from error


def _check_cluster(workers: int | None, scheduler: str | None) -> None:
    if workers is not None and scheduler is not None:
        raise InputError("--workers starts local workers, and a scheduler has its own. Give only one of the two.")
    if workers is not None and not (type(workers) is int and 1 <= workers <= MAX_WORKERS):
        raise InputError(f"--workers is {workers!r}. Give a whole number from 1 to {MAX_WORKERS}.")
    if scheduler is not None and not _is_address(scheduler):
        raise InputError(f"--scheduler is {scheduler!r}. Give a host and a port, as in tcp://HOST:8786.")


def _is_address(given: object) -> bool:
    found = re.fullmatch(r"(?:(?:tcp|tls|ucx|wss?)://)?(?:\[[\w:.%]+\]|[\w.-]+):(\d{1,5})", str(given).strip())
    return found is not None and 0 < int(found[1]) < 2**16


class _Job:
    """One start of a sweep: what the store holds already, and what comes in."""

    def __init__(self, study: PreparedSweep, store: Store, details: bool) -> None:
        self.begun, self._study, self._store, self._details = False, study, store, details
        self._runs = [(study.with_traffic_of(seed, point), seed) for point in study.points for seed in study.seeds]
        self._twins = Counter((point.digest, seed) for point, seed in self._runs)  # two values can mean the same
        stored = {run: store.finished(*run) for run in self._twins}
        self._outcomes: dict[tuple[str, int], RecordOrError] = {run: record for run, record in stored.items() if record}
        self._missing = [(point, seed) for point, seed in self._runs if not stored[point.digest, seed]]
        self._done = len(self._runs) - len(self._missing)
        self._caveats = _other_software([record for record in stored.values() if record], store.software)
        if len(study.seeds) > 1 and not study.recordings and any(point.recorded for point in study.points):
            self._caveats.append(SAME_TRAFFIC)

    def run(
        self, workers: int | None, scheduler: str | None, progress: Progress | None, simulated: Progress | None
    ) -> None:
        def tick(done_s: float = 0.0, total_s: float = 0.0) -> None:
            if progress:
                progress(self._done, len(self._runs))
            if simulated and total_s:
                simulated(done_s, total_s)

        self._tell_of_earlier_start()
        for caveat in self._caveats:
            _log.warning("%s", caveat)
        work = batches(self._missing)
        if not work:
            self._begin()
            tick()
            return
        from sumo_v2x.studies.sweep.cluster import dispatch, local, remote  # Dask is slow to import

        check_sumo_starts(self._study, [point for point, _ in self._missing])
        with remote(scheduler.strip()) if scheduler else local(workers, len(work)) as cluster:
            self._begin()
            _log.info("Points × seeds to run: %d. Runs of the traffic: %d.", len(self._missing), len(work))
            dispatch(cluster, self._study.parcel, self._store.software, work, self._keep, tick)

    def _tell_of_earlier_start(self) -> None:
        if self._store.earlier is None:
            return
        changed = changes(self._store.earlier, self._study)
        if self._store.outdated:
            changed.append("the code of sumo-v2x")
        if changed:
            _log.info("Changed since the last start: %s. The points affected run again.", ", ".join(changed))
        _log.info("Resuming: %d of %d points × seeds are done.", self._done, len(self._runs))
        if self._done and any(policy not in BUILT_IN for policy in self._study.points[0].given.policy):
            _log.info("Of a policy, only its own file is watched. After changing what it uses, add --force.")

    def _begin(self) -> None:
        self._store.begin(self._study)
        self.begun = True
        for name, table in self._study.placed.items():
            self._store.write(f"rsus/{name}", table)

    def _keep(self, point: SweepPoint, seed: int, outcome: RecordOrError) -> None:
        if isinstance(outcome, dict):
            self._store.keep(point.digest, seed, outcome)
        self._outcomes[point.digest, seed] = outcome
        self._done += self._twins[point.digest, seed]

    def finish(self, with_plots: bool = True) -> SweepResults:
        """The manifest goes last, so that it never calls a sweep complete whose tables are not."""
        store, made, drawn = self._store, tables(self._study, self._outcomes), []
        for name, table in made.items():
            store.write(f"{name}.csv", csv_text(table.columns, table.cells()))
        done = [row["status"] == "done" for row in made["results"].rows]
        if with_plots and any(done):
            from sumo_v2x.studies.sweep.plots import plots

            for name, picture in plots(self._study, made):
                store.write(f"plots/{name}", picture)
                drawn.append(name)
        manifest = store.write_manifest(self._study, with_plots and all(done), drawn, self._caveats)
        return SweepResults(store.folder, manifest, self._study, made, self._details)


def _other_software(records: list[Record], ours: dict[str, str]) -> list[str]:
    """A caveat for the stored results that today's code and SUMO might not give again."""
    others = [record for record in records if any(record.get(key) != ours[key] for key in ours)]
    makers = " and ".join(sorted({record["releases"] for record in others}))
    caveat = f"{len(others)} stored results are from another release ({makers}). Add --force to run all with this one."
    return [caveat] if others else []
