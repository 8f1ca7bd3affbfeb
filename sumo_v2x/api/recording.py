"""`record`: keeps a scenario's traffic, or imports SUMO's FCD output, so that later runs need no SUMO."""

import contextlib
import logging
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
from sumo_v2x.output.folder import claimed
from sumo_v2x.traffic.recording import recorder
from sumo_v2x.traffic.recording.format import CONTENTS, Recording
from sumo_v2x.traffic.recording.writer import start_recording

_log = logging.getLogger("sumo_v2x")


def record(
    scenario: AnyPath | None = None,
    *,
    fcd: AnyPath | None = None,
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
        scenario: What to simulate, as for `run`. With `fcd` it only gives the network and the vehicle types.
        fcd: SUMO's FCD output as XML, CSV or Parquet, to import instead of simulating.
        net: The network of that file, in place of a scenario.
        out, force, duration, seed, sumo_args, backend: The settings of docs/reference/settings.md.
        config, progress: As for `run`.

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
    if fcd is None and net is not None:
        raise InputError("--net goes with --fcd. To simulate, give a SCENARIO.")
    if fcd is not None and any(value is not None for value in simulating.values()):
        raise InputError("--fcd starts no SUMO. Leave out --duration, --seed, --backend and SUMO's options.")
    name = label(settings) if fcd is None else Path(fcd).name.partition(".")[0]
    with claimed(settings.out, settings.force, name, CONTENTS) as folder, tempfile.TemporaryDirectory() as scratch:
        if fcd is None:
            _simulate(settings, folder, Path(scratch), progress)
        else:
            _import(Path(fcd).expanduser(), net, settings, folder, Path(scratch))
            for caveat in Recording(folder).caveats:
                _log.info("%s", caveat)
    return folder


def _simulate(given: Settings, folder: Path, scratch: Path, progress: Progress | None) -> None:
    config, name = sumo_config(given, scratch), built_in(given)
    announce(given, config)
    settings, net_file = with_defaults(given, config), config.net_file
    facts = {"built_in": bool(name), "seed": settings.seed, "inner_lanes": config.inner_lanes}
    caveats, writer = [], None
    for remark in as_remarks(scenario_caveats(settings, config), "other"):
        if remark.kind == "seed":  # true of this simulation, and not of a run on its recording
            _log.warning("%s", remark.text)
        else:
            caveats.append(remark.text)
    try:
        with undone_unless_started(folder) as started, open_traffic(settings, folder) as source:
            manifest = recorder.manifest_of(source, name or config.path.name)
            writer = start_recording(folder, net_file, manifest.model_copy(update={**facts, "caveats": caveats}))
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


def _import(fcd: Path, net: AnyPath | None, settings: Settings, folder: Path, scratch: Path) -> None:
    from sumo_v2x.traffic.recording.fcd.importer import import_fcd  # slow to import

    if "scenario" in settings.model_fields_set:
        config = sumo_config(settings, scratch)
        type_files = [*config.files("route-files"), *config.files("additional-files")]
        import_fcd(fcd, config.net_file if net is None else Path(net).expanduser(), folder, type_files)
    elif net is None:
        raise InputError("--fcd needs the network that SUMO ran on. Give it as --net, or give the SCENARIO.")
    else:
        import_fcd(fcd, Path(net).expanduser(), folder)
