"""`record`: keeps a scenario's traffic, or imports FCD or GPS tracks, so that later runs need no SUMO."""

import contextlib
import logging
import os
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import Literal

from sumo_v2x.api.job import Progress, interruptions, undone_unless_started
from sumo_v2x.api.keywords import AnyPath
from sumo_v2x.base.errors import InputError, RunError
from sumo_v2x.base.remarks import as_remarks
from sumo_v2x.engine.scenario import (
    announce,
    built_in,
    label,
    open_traffic,
    recording_of,
    scenario_caveats,
    sumo_config,
    with_defaults,
)
from sumo_v2x.engine.settings import Settings, load
from sumo_v2x.engine.unused import warn_of_other_settings
from sumo_v2x.network.buildings import BUILDINGS_FILE, save_buildings
from sumo_v2x.output.folder import claimed
from sumo_v2x.traffic.recording import recorder
from sumo_v2x.traffic.recording.format import CONTENTS, FIT_FILE, Recording
from sumo_v2x.traffic.recording.writer import start_recording
from sumo_v2x.traffic.sumo.config import SumoConfig

_log = logging.getLogger("sumo_v2x")


def record(
    scenario: AnyPath | None = None,
    *,
    fcd: AnyPath | None = None,
    gps: AnyPath | Sequence[AnyPath] | None = None,
    net: AnyPath | None = None,
    out: AnyPath | None = None,
    force: bool | None = None,
    duration: float | None = None,
    seed: int | None = None,
    sumo_args: str | Sequence[str] | None = None,
    backend: Literal["libsumo", "traci"] | None = None,
    config: AnyPath | None = None,
    progress: Progress | None = None,
) -> Path:
    """Keeps the traffic of a scenario in a folder, which then serves wherever a scenario does.

    Args:
        scenario: What to simulate, as for `run`. With `fcd` or `gps` it gives only the network, types and buildings.
        fcd: SUMO's FCD output as XML, CSV or Parquet, to import instead of simulating.
        gps: GPS tracks to import instead: one or more tables, GPX files, or folders of them.
        net: The network of those files, in place of a scenario.
        out, force, duration, seed, sumo_args, backend: The settings of docs/reference/settings.md.
        config, progress: As for `run`. An import counts its progress in points.

    Returns:
        The recording's folder.

    Raises:
        InputError: A setting or a file is wrong.
        RunError: SUMO or the disk failed. The traffic so far is kept.
    """
    simulating = {"duration": duration, "seed": seed, "sumo_args": sumo_args, "backend": backend}
    settings = load(config, scenario=scenario, out=out, force=force, **simulating)
    if recording_of(Settings(scenario=settings.scenario)):
        raise InputError(f"{settings.scenario} is a recording already. Give it to `run`.")
    given = [gps] if isinstance(gps, str | os.PathLike) else gps or ()
    tracks = [Path(path).expanduser() for path in given]
    fcd_file, net_file = (None if path is None else Path(path).expanduser() for path in (fcd, net))
    imported = fcd_file or next(iter(tracks), None)
    if fcd_file and tracks:
        raise InputError("--fcd and --gps each give all the traffic. Leave one out.")
    if gps is not None and not tracks:
        raise InputError("gps names no file. Give a table, GPX files or their folder.")
    if net_file and not imported:
        raise InputError("--net goes with --fcd or --gps. To simulate, give a SCENARIO.")
    if imported and any(value is not None for value in simulating.values()):
        flag = "--fcd" if fcd_file else "--gps"
        raise InputError(f"{flag} starts no SUMO. Leave out --duration, --seed, --backend and SUMO's options.")
    taken = ["scenario", "out", "force", *(() if imported else simulating)]
    warn_of_other_settings(settings, taken, "on `record`, which keeps only the traffic")
    name = imported.name.partition(".")[0] if imported else label(settings)
    with claimed(settings.out, settings.force, name, CONTENTS) as folder, tempfile.TemporaryDirectory() as scratch:
        if imported:
            _import(fcd_file, tracks, net_file, settings, folder, Path(scratch), progress)
        else:
            _simulate(settings, folder, Path(scratch), progress)
    return folder


def _simulate(given: Settings, folder: Path, scratch: Path, progress: Progress | None) -> None:
    config, name = sumo_config(given, scratch), built_in(given)
    announce(given, config)
    settings, net_file = with_defaults(given, config), config.net_file
    facts = {"built_in": bool(name), "seed": settings.seed, "inner_lanes": config.inner_lanes}
    buildings, caveats, writer = _buildings(config, scratch), [], None
    for remark in as_remarks(scenario_caveats(settings, config), "other"):
        if remark.kind == "seed":  # true of this simulation, and not of a run on its recording
            _log.warning("%s", remark.text)
        else:
            caveats.append(remark.text)
    try:
        with undone_unless_started(folder) as started, open_traffic(settings, folder) as source:
            manifest = recorder.manifest_of(source, name or config.path.name)
            manifest = manifest.model_copy(update={**facts, "caveats": caveats})
            writer = start_recording(folder, net_file, manifest, buildings)
            started()
            with interruptions() as signals:

                def after_step() -> bool:
                    if progress:
                        progress(source.now_s - source.begin_s, settings.duration_s)
                    return bool(signals)

                if not recorder.record(source, writer, settings.duration_s, after_step):
                    raise KeyboardInterrupt
    except (RunError, KeyboardInterrupt) as error:
        kept = _what_is_kept(folder) if writer else ""
        if isinstance(error, RunError):
            raise RunError(f"{str(error).rstrip('.')}. {kept}".strip()) from None
        error.add_note(kept)
        raise


def _what_is_kept(folder: Path) -> str:
    with contextlib.suppress(InputError):
        return f"The first {Recording(folder).duration_s:g} s are in {folder}, and can be used."
    return ""


def _buildings(config: SumoConfig, scratch: Path) -> Path | None:
    file = scratch / BUILDINGS_FILE
    return file if save_buildings(config.files("additional-files"), file) else None


def _import(
    fcd: Path | None,
    gps: Sequence[Path],
    net: Path | None,
    settings: Settings,
    folder: Path,
    scratch: Path,
    progress: Progress | None,
) -> None:
    type_files, buildings = [], None
    if "scenario" in settings.model_fields_set:
        config = sumo_config(settings, scratch)
        type_files = [*config.files("route-files"), *config.files("additional-files")]
        net, buildings = net or config.net_file, _buildings(config, scratch)
    if net is None:
        needs = "--fcd needs the network that SUMO ran on" if fcd else "--gps needs a SUMO network of the place"
        raise InputError(f"{needs}. Give it as --net, or give the SCENARIO.")

    # These are slow to import.
    from sumo_v2x.output.fit_plot import draw_fit
    from sumo_v2x.traffic.recording.importing.fit import PoorFit
    from sumo_v2x.traffic.recording.importing.importer import import_fcd, import_gps

    rest = net, folder, type_files, buildings, progress
    try:
        fit = import_fcd(fcd, *rest) if fcd else import_gps(gps, *rest)
    except PoorFit as refusal:
        # Beside the folder, which may hold an earlier recording, or else is to go.
        picture = folder.absolute().with_name(f"{folder.absolute().name}-{FIT_FILE}")
        with contextlib.suppress(RunError):
            draw_fit(refusal.fit, picture)
            raise InputError(f"{refusal} See {picture}.") from None
        raise InputError(str(refusal)) from None
    for caveat in Recording(folder).caveats:
        _log.info("%s", caveat)
    if fit:
        draw_fit(fit, folder / FIT_FILE)
        _log.info("%s shows what did not fit.", folder / FIT_FILE)
