"""`place`: checks the question, records the traffic, and keeps what the search finds."""

import logging
import math
import os
import tempfile
from collections.abc import Sequence
from functools import cache
from pathlib import Path
from typing import Annotated, Any, Unpack

import numpy as np
from pydantic import BaseModel, Field

from sumo_v2x.api.job import Progress
from sumo_v2x.api.keywords import AnyPath, RunKeywords
from sumo_v2x.api.recording import record
from sumo_v2x.base.errors import InputError
from sumo_v2x.base.remarks import Remark
from sumo_v2x.engine.declarations import Stream, Text
from sumo_v2x.engine.deployment import deploy, equipment, in_range, on_built_in_grid
from sumo_v2x.engine.ends import is_any_rsu, vehicle_named
from sumo_v2x.engine.rsu_setting import AUTO_RSUS, NO_RSUS, choose_rsus, named_rsus
from sumo_v2x.engine.scenario import (
    ScenarioFiles,
    check_vehicle_ends,
    label,
    sample_traffic,
    scenario_files,
    with_defaults,
)
from sumo_v2x.engine.settings import Resolved, Settings, load, validated
from sumo_v2x.engine.workload import check_load
from sumo_v2x.network.cells import Rsu, check_ends
from sumo_v2x.network.placement import place_rsus
from sumo_v2x.network.roads import RoadNet
from sumo_v2x.network.rsus import from_ids
from sumo_v2x.output.folder import OUR_FILES, claimed, clear
from sumo_v2x.output.load import LoadPeriod, traffic_end_s
from sumo_v2x.routing.registry import routers
from sumo_v2x.studies.placement.drives import read_drives
from sumo_v2x.studies.placement.results import CURVE_FILE, SUMMARY_FILE, Placement, Stage, write_report
from sumo_v2x.studies.placement.study import Question, Study, Trial, rsus_file, run_trial
from sumo_v2x.studies.placement.workers import Step, Workers, usable_cores
from sumo_v2x.traffic.recording.format import Recording

DEFAULT_COUNT, COUNT_FOR_TARGET, MAX_COUNT = 9, 30, 100
DEFAULT_DEADLINE_S = 600.0
MOST_WORKERS = 8  # by default
RECORDING_PERCENT = 25
FILES = (SUMMARY_FILE, CURVE_FILE, *OUR_FILES)
_log = logging.getLogger("sumo_v2x")


class _Own(BaseModel):
    """The arguments that are no settings of a run."""

    count: Annotated[int, Field(ge=1, le=MAX_COUNT)] | None
    target: Annotated[float, Field(gt=0, le=1)] | None
    sites: Text | tuple[Text, ...] | None
    runs: Annotated[int, Field(ge=1, le=1000)] | None
    workers: Annotated[int, Field(ge=1, le=256)] | None


def place(
    scenario: AnyPath | None = None,
    *,
    count: int | None = None,
    target: float | None = None,
    sites: AnyPath | Sequence[str] | None = None,
    runs: int | None = None,
    workers: int | None = None,
    config: AnyPath | None = None,
    progress: Progress | None = None,
    **options: Unpack[RunKeywords],
) -> Placement:
    """Adds the RSUs that most raise the share of bundles on time, and then lower their latency.

    Args:
        scenario: As for `run`, or a recording.
        count: How many RSUs to add to the ends and to `rsus`. The default is 9, or at most 30 with a target.
        target: A share on time, above 0 and up to 1, at which to stop.
        sites: The junction ids or the RSU file to choose from. The default is the junctions with traffic.
        runs: How many sets of each size are run. The default is 4 to 16, the fewer the more vehicles there are.
        workers: Processes. The default is one for each core, up to 8.
        config: A TOML file of settings.
        progress: Called now and then with the per cent done, and 100.
        options: The settings of docs/reference/settings.md, with one `policy`. `deadline` is 600 s unless given.

    Returns:
        The RSUs and their figures on traffic that they were not chosen by, as written to `Placement.folder`.

    Raises:
        InputError: A setting or a file is wrong.
        RunError: SUMO or the disk failed. What was found so far is kept, as it is on Ctrl-C.
    """
    own = validated(_Own, {"count": count, "target": target, "sites": sites, "runs": runs, "workers": workers})
    given = _checked(load(config, scenario=scenario, **options))
    workers = own.workers or min(MOST_WORKERS, usable_cores())
    show = progress or (lambda done, total: None)
    with (
        claimed(given.out, given.force, f"place-{label(given)}", FILES) as folder,
        tempfile.TemporaryDirectory() as name,
    ):
        scratch = Path(name)
        files = scenario_files(given, scratch)
        check_vehicle_ends(given, files)
        net = RoadNet(files.net_file, equipment(given).classes, files.inner_lanes)
        settings = with_defaults(given, files)
        stretches = 2 if isinstance(files, Recording) else 1
        _check_period(settings, stretches)
        settings, fixed = _ends_and_fixed_rsus(given, settings, files, net, scratch)
        most = own.count or (COUNT_FOR_TARGET if own.target else DEFAULT_COUNT)
        question = Question(fixed, _free_sites(own.sites, net, fixed, in_range(given)), most, own.target, own.runs)

        recorded = [settings] if isinstance(files, Recording) else _two_seeds(settings, scratch, workers, show)
        duration_s, remarks = _time_to_judge(recorded, cut=given.duration is None)
        settings, *recorded = (each.changed(duration=duration_s) for each in (settings, *recorded))
        _check_period(settings, stretches)
        choosing, judging, traffic = _choosing_and_judging(recorded)
        study = Study(question, net, choosing, scratch, remarks)
        before = 0 if isinstance(files, Recording) else RECORDING_PERCENT

        def trial(argument: tuple[bool, str], step: Step) -> Trial:
            held_out, rsus = argument
            return run_trial((judging if held_out else choosing).changed(rsus=rsus), net, step, held_out)

        def show_runs(done: float) -> None:
            show(before + (100 - before) * min(1.0, done / study.expected_runs), 100)

        placement = Placement(folder, settings, own.target, fixed, traffic, [])
        _search(study, Workers(trial, workers, show_runs), placement, net)
    return placement


def _checked(settings: Settings) -> Settings:
    if settings.gui or settings.rates:
        raise InputError("place runs many sets of RSUs, so it takes neither --gui nor --rates. Give them to `run`.")
    if settings.bundles or settings.contacts:
        raise InputError("place plays other traffic too, so it takes no --bundles or --contacts. Give them to `run`.")
    if len(settings.policy) > 1 and "policy" in settings.model_fields_set:
        raise InputError("place chooses RSUs for one policy. Give --policy one name.")
    routers(settings.policy)
    if settings.rsus == NO_RSUS:
        settings = settings.changed(rsus=None)
    return settings.changed(policy=settings.policy[:1], deadline=settings.deadline or DEFAULT_DEADLINE_S)


def _check_period(settings: Resolved, stretches: int) -> None:
    needed_s = settings.warmup + stretches * (settings.deadline or 0)
    if settings.duration_s <= needed_s:
        deadline = "the deadline" if stretches == 1 else "twice the deadline, as half of a recording is held out"
        raise InputError(
            f"The traffic lasts {settings.duration_s:g} s, and place needs more than {needed_s:g} s: the warm-up and "
            f"{deadline}. Lower --deadline or --warmup, or use longer traffic."
        )


def _ends_and_fixed_rsus(
    given: Settings, settings: Resolved, files: ScenarioFiles, net: RoadNet, scratch: Path
) -> tuple[Resolved, list[Rsu]]:
    """The fixed RSUs are those of `rsus`, and the ends. An end that is not given is chosen as `run` would."""
    flows: Sequence[Settings | Stream] = given.flows or [given]
    sampler = cache(lambda: sample_traffic(settings, files, net))
    fixed = choose_rsus(given.rsus, net, sampler, given.cell_radius, 1, in_range(given))[0] if given.rsus else []

    def ends_not_fixed(flows: Sequence[Settings | Stream]) -> list[str]:
        names = [rsu.name for rsu in fixed]
        ends = dict.fromkeys(end for flow in flows for end in (flow.source, flow.destination))
        return [end for end in ends if end and end not in names and _is_one_rsu(end)]

    for flow in flows:
        if flow.source and _is_one_rsu(flow.source):
            check_ends([flow.source, flow.destination or ""], flow.source, flow.destination)
    fixed += from_ids(net, ends_not_fixed(flows))
    rsus: Any = rsus_file(scratch / "fixed.csv", fixed) if fixed else None
    if not given.flows and not (given.source and given.destination) and len(fixed) < 2:
        rsus = settings.rsus
        if fixed or not on_built_in_grid(settings):  # `auto:N` would announce these, though they only give the ends
            rsus = rsus_file(scratch / "usual.csv", place_rsus(net, sampler(), AUTO_RSUS, fixed, given.cell_radius))
    if rsus:  # which also finds bad input before any traffic is recorded
        usual = deploy(settings.changed(rsus=rsus), net, sampler)
        check_load(settings, usual.flows, settings.duration_s - settings.warmup)
        chosen = ends_not_fixed(usual.flows)
        fixed += [rsu for rsu in usual.cells.rsus if rsu.name in chosen]
        settings = usual.settings
    return settings.changed(rsus=given.rsus), fixed


def _is_one_rsu(end: str) -> bool:
    return vehicle_named(end, ()) is None and not is_any_rsu(end, ())


def _free_sites(
    given: str | Sequence[str] | None, net: RoadNet, fixed: Sequence[Rsu], keep_points: bool
) -> list[Rsu] | None:
    if given is None:
        return None
    if isinstance(given, str):
        given = os.path.expanduser(given)  # noqa: PTH111 (it may be a list of ids, which a Path would rewrite)
    sites = [site for site in named_rsus(given, net, keep_points)[0] if _is_free(site, fixed)]
    if not sites:
        raise InputError("--sites names no site that is without an RSU. Give other junctions, or leave it out.")
    return sites


def _is_free(site: Rsu, fixed: Sequence[Rsu]) -> bool:
    """Whether no fixed RSU has its name or its place."""
    return all(
        site.name != rsu.name and site.position != rsu.position and set(site.junctions).isdisjoint(rsu.junctions)
        for rsu in fixed
    )


def _time_to_judge(recorded: Sequence[Resolved], cut: bool) -> tuple[float, list[Remark]]:
    """The duration, and a remark if the traffic ends before it. No RSU helps a bundle that is made on empty roads."""
    whole_s = busy_s = recorded[0].duration_s
    for settings in recorded:
        recording = Recording(Path(settings.scenario))
        begin_s = recording.manifest.begin_s
        drives = read_drives(recording, equipment(settings), begin_s + whole_s)
        # Entries into roads tell, since the cells are yet to be chosen.
        entries_s = [drive.times_s[np.diff(drive.road_index, prepend=-1) > 0] - begin_s for drive in drives]
        if end_s := traffic_end_s(np.sort(np.concatenate([[], *entries_s])), LoadPeriod(settings.warmup, whole_s)):
            busy_s = min(busy_s, math.ceil(end_s))
    if busy_s == whole_s:
        return whole_s, []
    ended = f"The traffic ended after {busy_s:g} of the {whole_s:g} s"
    if cut:
        return busy_s, [
            Remark("traffic_cut", f"{ended}, so only that time is judged. Give `run` --duration {busy_s:g} to match.")
        ]
    text = f"{ended}, and the rest counts against every set of RSUs. Use --duration {busy_s:g}."
    return whole_s, [Remark("traffic_end", text)]


def _choosing_and_judging(recorded: Sequence[Resolved]) -> tuple[Resolved, Resolved, str]:
    """Two seeds, or the halves of one recording."""
    settings, other = recorded[0], recorded[-1]
    if other is not settings:
        said = f"The RSUs were chosen by seed {settings.seed}, and the figures are from seed {other.seed}."
        return settings, other, said
    middle_s = round((settings.warmup + settings.duration_s) / 2)
    said = f"The RSUs were chosen by the first {middle_s} s of the recording, and the figures are from the rest."
    return settings.changed(duration=middle_s), settings.changed(warmup=middle_s), said


def _two_seeds(settings: Resolved, scratch: Path, workers: int, show: Progress) -> list[Resolved]:
    def record_seed(seed: int, step: Step) -> Resolved:
        traffic = {name: getattr(settings, name) for name in ("duration", "sumo_args", "backend")}
        folder = scratch / f"seed-{seed}"
        record(settings.scenario, out=folder, seed=seed, progress=lambda done, total: step(done / total), **traffic)
        return settings.changed(scenario=folder, seed=seed, sumo_args=(), backend="libsumo")

    seeds = settings.seed, (settings.seed + 1) % 2**31
    _log.info("Recording the traffic of seeds %d and %d…", *seeds)
    with Workers(record_seed, min(2, workers), lambda done: show(done * RECORDING_PERCENT / 2, 100)).open() as pool:
        return list(map(pool.result, list(map(pool.submit, seeds))))


def _search(study: Study, workers: Workers[Trial], placement: Placement, net: RoadNet) -> None:
    """Saves after each RSU, so that whatever ends the search leaves the results so far."""

    def save() -> None:
        placement.caveats = study.caveats_of(placement.answer)
        placement.save()
        if placement.settings.report:
            write_report(placement, net)

    def keep(stage: Stage) -> None:
        if not placement.stages:
            clear(placement.folder, FILES)
        placement.stages.append(stage)
        save()
        shares = 100 * stage.held_out.on_time, 100 * stage.chosen_by.on_time
        _log.info("%d added: %.1f %% on time, and %.1f %% on the traffic that chose them", len(stage.added), *shares)

    try:
        with workers.open():
            study.search(workers, keep)
    except BaseException as error:
        if placement.stages:
            error.add_note(f"The results for up to {len(placement.stages[-1].added)} RSUs are in {placement.folder}.")
        raise
    placement.complete = True
    save()
