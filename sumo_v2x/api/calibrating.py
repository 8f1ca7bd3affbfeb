"""`calibrate`: each link's traffic from a simulation, from its vehroute output, or from counts."""

import logging
import tempfile
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple, Unpack

from sumo_v2x.api import job
from sumo_v2x.api.keywords import AnyPath, CalibrateKeywords
from sumo_v2x.base.errors import InputError
from sumo_v2x.base.files.xml import named_files, run_options
from sumo_v2x.base.remarks import Remark, as_remarks, to_json
from sumo_v2x.calibration.counts.files import (
    Count,
    check_capacity,
    check_places,
    count_caveats,
    counted_links,
    read_counts,
)
from sumo_v2x.calibration.counts.rates import CountedRates
from sumo_v2x.calibration.diagnostics import arrivals_s, diagnose_links
from sumo_v2x.calibration.rates import MeasuredRates
from sumo_v2x.calibration.visits import VisitLog
from sumo_v2x.engine.declarations import DEFAULT_DURATION_S
from sumo_v2x.engine.deployment import Deployment, deploy, equipment, on_built_in_grid
from sumo_v2x.engine.scenario import built_in, label, recording_of, sumo_config
from sumo_v2x.engine.settings import Settings, load
from sumo_v2x.engine.simulation import Simulation
from sumo_v2x.engine.unused import unused_settings
from sumo_v2x.network.placement import RouteSample
from sumo_v2x.network.roads import RoadNet
from sumo_v2x.output.collect import assemble
from sumo_v2x.output.folder import ARRIVALS_PLOT, OUR_FILES, claimed
from sumo_v2x.output.results import Results
from sumo_v2x.traffic.scenarios import RSUS
from sumo_v2x.traffic.sumo.config import SumoConfig, is_true, seconds
from sumo_v2x.traffic.sumo.pilot import own_duration_s, sample_routes
from sumo_v2x.traffic.vehroutes.events import cell_events
from sumo_v2x.traffic.vehroutes.reading import lane_counts, read_definitions, read_recording

EMPTY_SHARE = 0.1  # of a period, above which an empty start is worth a word
_log = logging.getLogger("sumo_v2x")


class _Site(NamedTuple):
    """Where the traffic of a file drove."""

    settings: Settings
    net_file: Path
    scenario: SumoConfig | None


def calibrate(
    scenario: AnyPath | None = None,
    *,
    vehroutes: AnyPath | None = None,
    counts: AnyPath | None = None,
    net: AnyPath | None = None,
    config: AnyPath | None = None,
    progress: job.Progress | None = None,
    **options: Unpack[CalibrateKeywords],
) -> Results:
    """Measures λ, dwell and gap of each link, tests its arrivals, and writes a folder that `run` can start from.

    Args:
        scenario: What to simulate, as for `run`. With `vehroutes` or `counts` it only gives their network.
        vehroutes: SUMO's vehroute output with exit times, to read instead of simulating.
        counts: Street or turn counts, as edgeData or edgeRelation XML or as a CSV, to read instead.
        net: The network of those files, in place of a scenario.
        config, progress, options: As for `run`.

    Returns:
        The summary and the tables `rates`, `rates_over_time` and `diagnostics`.

    Raises:
        InputError: A setting or a file is wrong.
        RunError: SUMO or the disk failed.
    """
    settings = load(config, scenario=scenario, **options).changed(policy=(), rates=None)
    if vehroutes is not None and counts is not None:
        raise InputError("Give either --vehroutes or --counts, not both.")
    given = counts if vehroutes is None else vehroutes
    if given is None and net is not None:
        raise InputError("--net goes with --vehroutes or --counts. To simulate, give a SCENARIO.")
    name = label(settings) if given is None else Path(given).name.partition(".")[0]
    with claimed(settings.out, settings.force, name) as folder:
        settings = settings.changed(out=folder)
        if given is None:
            results = _from_simulation(settings, folder, progress)
        else:
            path = Path(given).expanduser()
            if path.name in OUR_FILES and path.resolve().parent == folder.resolve():
                raise InputError(f"The results would replace {path}. Choose another --out.")
            with tempfile.TemporaryDirectory() as scratch:
                site = _site(settings, net, Path(scratch))
                results = (_from_counts if vehroutes is None else _from_vehroutes)(path, site, folder)
        if settings.report:
            job.write_report(results)
    return results


def _from_simulation(settings: Settings, folder: Path, progress: job.Progress | None) -> Results:
    measured: MeasuredRates

    def collect(simulation: Simulation, stopped: str | None) -> Results:
        nonlocal measured
        run = simulation.runs[0]
        deployment, controller = run.deployment, run.controller
        measured = MeasuredRates(deployment.cells, controller.log, controller.warm_s, controller.now_s)
        facts = _facts("live", None, controller.begin_s, controller.now_s)
        facts |= {"complete": stopped is None, "stopped": stopped, "sumo": run.facts()}
        return _results(deployment, facts, _tables(measured), run.caveats())

    results = job.execute(settings, folder, collect, progress, with_flows=False)
    _draw(measured, folder)
    return results


def _site(settings: Settings, net: AnyPath | None, scratch: Path) -> _Site:
    if net is not None and "scenario" not in settings.model_fields_set:
        net_file = Path(net).expanduser()
        return _Site(settings.changed(scenario=net_file.absolute()), net_file, None)
    recording = recording_of(settings)
    if recording:
        settings = settings.changed(scenario=recording.path)
        rsus = settings.rsus or (RSUS if on_built_in_grid(settings) else None)
        return _Site(settings.changed(rsus=rsus), Path(net).expanduser() if net else recording.net_file, None)
    config, name = sumo_config(settings, scratch), built_in(settings)
    filled = {"scenario": name or str(config.path), "rsus": settings.rsus or (RSUS if name else None)}
    return _Site(settings.changed(**filled), Path(net).expanduser() if net else config.net_file, config)


def _from_vehroutes(path: Path, site: _Site, folder: Path) -> Results:
    settings, config, options = site.settings, site.scenario, run_options(path)
    if config and not options:
        options = {"begin": "0", **config.in_file, **config.overrides, "end": "-1"}
    inner_lanes = not any(is_true(options.get(name)) for name in ("mesosim", "no-internal-links"))
    net = RoadNet(site.net_file, equipment(settings).classes, inner_lanes)
    defining = [*config.files("route-files"), *config.files("additional-files")] if config else []
    defined = read_definitions(defining)
    recording = read_recording(path, net, equipment(settings), defined, options, settings.duration)
    begin_s, end_s, stopped_s, _ = recording.period
    caveats = list(recording.caveats)
    if settings.duration and begin_s + settings.duration <= end_s:
        end_s = begin_s + settings.duration
    elif end_s < stopped_s:
        caveats.append(
            f"The file lacks the vehicles still driving when SUMO stopped, so its last {stopped_s - end_s:g} s are "
            "left out. --vehroute-output.write-unfinished keeps them."
        )
    elif settings.duration:
        caveats.append(f"The file covers only {end_s - begin_s:g} s of the --duration.")
    empty_s = min(trip.depart_s for trip in recording.trips) - begin_s - settings.warmup_s
    if empty_s > EMPTY_SHARE * (end_s - begin_s):
        caveats.append(
            f"The file has no equipped vehicle in the period's first {empty_s:.0f} s, and cannot tell whether SUMO "
            "skipped them. The rates take the roads as empty then. To leave that time out, raise --warmup."
        )
    if end_s - begin_s <= settings.warmup_s:
        raise InputError(
            f"The period ({max(0.0, end_s - begin_s):g} s of {path}) must be longer than the warm-up "
            f"({settings.warmup_s:g} s), which it includes. Lower --warmup, or take a longer period."
        )
    deployment = deploy(settings.resolved(duration=end_s - begin_s), net, recording.sample, False)
    log = VisitLog(deployment.cells.names)
    log.record(cell_events(recording, deployment.layout, lane_counts(site.net_file)))
    measured = MeasuredRates(deployment.cells, log, begin_s + settings.warmup_s, end_s, recording.share)
    facts = _facts("vehroutes", path, begin_s, end_s)
    results = _results(deployment, facts, _tables(measured), as_remarks(caveats, "traffic_data"))
    results.replace_in(folder)
    _draw(measured, folder)
    return results


def _from_counts(path: Path, site: _Site, folder: Path) -> Results:
    from sumo_v2x.output.arrivals_plot import draw_counts

    settings, config, counts = site.settings, site.scenario, read_counts(path)
    net = RoadNet(site.net_file, equipment(settings).classes)
    hint = "Check SCENARIO or --net, and --rsus."
    named = tuple(sorted({name for link in counted_links(counts) for name in link}))
    check_places(path, counts, net, net.junctions if settings.rsus is None else None, hint)
    lanes = lane_counts(site.net_file)
    check_capacity(path, counts, lanes)
    begin_s, warmup_s = min(count.begin_s for count in counts), settings.warmup or 0.0
    kept = _within(counts, begin_s + warmup_s, begin_s + settings.duration if settings.duration else None)

    def pilot() -> RouteSample:
        if config is None:
            raise InputError("Counts hold no routes to place RSUs by. Name them with --rsus, or give a SUMO scenario.")
        _log.info("Sampling the scenario's traffic, to place the RSUs…")
        duration_s = own_duration_s(config, settings.backend) or DEFAULT_DURATION_S
        return sample_routes(config, equipment(settings), duration_s, settings.backend)

    first_s, end_s = min(count.begin_s for count in kept), max(count.end_s for count in kept)
    filled = {"rsus": settings.rsus or named or None, "warmup": first_s - begin_s, "duration": end_s - begin_s}
    deployment = deploy(settings.resolved(**filled), net, pilot, with_flows=False)
    check_places(path, counts, net, deployment.cells.names, hint)
    measured = CountedRates(kept, deployment.cells, deployment.layout, lanes, settings.penetration)
    tables: dict[str, Sequence[Any]] = {"rates": measured.rates, "rates_over_time": measured.over_time}
    facts = _facts("counts", path, begin_s, end_s)
    remarks = as_remarks(_count_caveats(path, counts, config), "traffic_data")
    results = _results(deployment, facts, tables | {"diagnostics": measured.diagnoses}, remarks)
    results.replace_in(folder)
    draw_counts(measured.over_time, measured.diagnoses, folder / ARRIVALS_PLOT)
    return results


def _count_caveats(path: Path, counts: Sequence[Count], config: SumoConfig | None) -> list[str]:
    options = run_options(path)
    definitions = config.files("additional-files") if config else named_files(path, options, "additional-files")
    run = range(int(seconds(options.get("begin", "0"))), int(seconds(options.get("end", "-1"))))
    return count_caveats(path, counts, definitions, None if "load-state" in options else run)


def _within(counts: Sequence[Count], begin_s: float, end_s: float | None) -> list[Count]:
    kept = [count for count in counts if count.begin_s >= begin_s and count.end_s <= (end_s or count.end_s)]
    if not kept:
        raise InputError("No interval of the counts lies wholly after --warmup and within --duration. Leave them out.")
    return kept


def _facts(kind: str, path: Path | None, begin_s: float, end_s: float) -> dict[str, Any]:
    return {
        "kind": "calibration",
        "complete": True,
        "stopped": None,
        "begin_s": begin_s,
        "end_s": end_s,
        "sumo": {},
        "policies": {},
        "input": {"kind": kind, "file": str(path.absolute()) if path else None},
    }


def _tables(measured: MeasuredRates) -> dict[str, Sequence[Any]]:
    rates = list(measured.rates())
    diagnoses = list(diagnose_links(measured)) if rates else []
    return {"rates": rates, "rates_over_time": list(measured.over_time()), "diagnostics": diagnoses}


def _results(
    deployment: Deployment, facts: Mapping[str, Any], tables: Mapping[str, Sequence[Any]], remarks: Sequence[Remark]
) -> Results:
    facts = {**facts, **to_json([*deployment.caveats, *remarks, *unused_settings(deployment.settings, "calibrate")])}
    return assemble(deployment.settings, deployment.cells, deployment.net, facts, tables)


def _draw(measured: MeasuredRates, folder: Path) -> None:
    from sumo_v2x.output.arrivals_plot import draw_headways

    draw_headways(arrivals_s(measured), list(diagnose_links(measured)), folder / ARRIVALS_PLOT)
