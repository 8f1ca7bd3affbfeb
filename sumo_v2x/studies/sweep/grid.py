"""A sweep file: the settings of each point of the grid, and the seeds."""

import itertools
import json
import logging
import math
import os
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, get_origin

import numpy as np

from sumo_v2x.base.errors import InputError, suggest
from sumo_v2x.base.files.toml import read_toml
from sumo_v2x.engine.declarations import Group, fold_keys, in_groups, value_type
from sumo_v2x.engine.radio import Beacons
from sumo_v2x.engine.scenario import recording_of
from sumo_v2x.engine.settings import Settings, beside, validated, warn_of_units, with_home
from sumo_v2x.traffic.recording.format import Recording

MAX_POINTS = 10_000
MAX_RUNS = 100_000  # points × seeds
UNSET = "default"  # TOML has no null

Label = str | int | float  # a value of the grid, as tables show it
OLD_DISC_M = (320.0, 170.0)
_log = logging.getLogger("sumo_v2x")


@dataclass(frozen=True)
class Combination:
    """One value of each setting that varies, and the settings that they make with the rest of the file."""

    values: dict[str, Label]
    settings: Settings  # with the lowest seed, or with the first recording and its seed


@dataclass(frozen=True)
class SweepFile:
    path: Path | None  # None for a dict
    axes: dict[str, list[Label]]
    points: list[Combination]
    seeds: list[int]
    out: str | None
    details: bool
    recordings: dict[int, Recording]  # by seed, if each seed has traffic of its own that was recorded


def read_grid(path: Path) -> SweepFile:
    content = read_toml(path)
    if not content:
        raise InputError(f"{path} holds no settings. Write seeds = 5, a line [grid], and below it alpha = [0, 1], say.")
    try:
        return _grid(path, fold_keys(content))
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def given_grid(content: Mapping[str, Any]) -> SweepFile:
    """A dict in place of a file. Its paths start at the working folder."""
    if not content:
        raise InputError('The dict holds no settings. Write {"seeds": 5, "grid": {"alpha": [0, 1]}}, say.')
    common = {name: _as_in_toml(value) for name, value in content.items() if value is not None}
    return _grid(None, fold_keys(common))


def _as_in_toml(value: Any) -> Any:
    """A program may give tuples, ranges, arrays and paths, and None for a value that is left unset."""
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    if isinstance(value, Mapping):
        return {name: _as_in_toml(item) for name, item in value.items() if item is not None}
    if isinstance(value, list | tuple | range):
        return [UNSET if item is None else _as_in_toml(item) for item in value]
    return os.fspath(value) if isinstance(value, os.PathLike) else value


def with_disc(grid: SweepFile) -> SweepFile:
    """The same sweep, with `80211p` as the disc that it once was."""
    points = [
        replace(point, settings=point.settings.changed(range=OLD_DISC_M))
        if isinstance(point.settings.resolved_radio().reach, Beacons)
        else point
        for point in grid.points
    ]
    if points != grid.points:
        _log.warning("This sweep began when 80211p was a disc, and keeps it. For the new radio, give a new --out.")
    return replace(grid, points=points)


def described(values: Mapping[str, Label]) -> str:
    return ", ".join(f"{name} = {value}" for name, value in values.items())


def _grid(path: Path | None, common: dict[str, Any]) -> SweepFile:
    home = path.parent if path else Path()
    varied = common.pop("grid", {})
    if not isinstance(varied, dict):
        raise InputError("grid must be a table. Write [grid], and below it lines such as alpha = [0, 0.5, 1].")
    varied = fold_keys(varied)
    known = (*Settings.model_fields, "seeds", "recordings", "grid")
    for name in (*common, *varied):
        if name not in known:
            raise InputError(f"Unknown setting {name!r}. {suggest(name, known)}")
        if name in in_groups(Group.WINDOW) and (name in varied or common[name]):
            raise InputError(f"A sweep has no window. Remove {name}.")
    recordings = _recordings(home, common, varied)
    seeds = sorted(recordings) or _seeds(common, varied, _usual_seed(home, common, varied))
    common["seed"] = next(iter(recordings), seeds[0])
    if recordings:
        common["scenario"] = str(recordings[common["seed"]].path)
    if "policy" in varied:  # every point runs all policies, which is what pairs them
        common["policy"] = varied.pop("policy")
    for_folder = {name: common.pop(name) for name in in_groups(Group.FOLDER) if name in common}
    folder = validated(Settings, beside(home, for_folder))
    if folder.force:
        raise InputError("force would discard the finished points at every start. Remove it, and use --force once.")
    for name, value in common.items():
        if isinstance(value, list) and name not in varied and get_origin(value_type(name)) is not tuple:
            raise InputError(f"{name} has a list of values. To run each, move it under [grid].")
    axes = _axes(varied)
    _check_size(math.prod(map(len, axes.values())), len(seeds))
    points = []
    for combination in itertools.product(*axes.values()):
        chosen = dict(zip(axes, combination, strict=True))
        settings = _settings(home, common, chosen)
        points.append(Combination({name: _label(value) for name, value in chosen.items()}, settings))
    warn_of_units(point.settings for point in points)
    labels = {name: [_label(value) for value in values] for name, values in axes.items()}
    return SweepFile(path, labels, points, seeds, folder.out, folder.details, recordings)


def _recordings(folder: Path, common: dict[str, Any], varied: Mapping[str, Any]) -> dict[int, Recording]:
    """Each recording runs with the seed of its own traffic. If those are unknown or not distinct, with 1, 2, 3…"""
    if "recordings" in varied or isinstance(common.get("scenario"), list):
        raise InputError(
            "To compare scenarios or recordings, list them as scenario in [grid]. "
            "For intervals over recordings, list them as recordings above [grid]."
        )
    if "recordings" not in common:
        return {}
    given = common.pop("recordings")
    names = given if isinstance(given, list) else [given]
    if not names or not all(isinstance(name, str) for name in names):
        raise InputError(f'recordings is {given!r:.60}. Give folders, as in recordings = ["monday", "tuesday"].')
    for name in ("scenario", "seed", "seeds"):
        if name in common or name in varied:
            raise InputError(f"recordings take the place of the scenario and the seeds. Remove {name}.")
    paths = [folder / with_home(name) for name in names]
    for path in paths:
        if not path.is_dir():
            raise InputError(f"{path} is no recording's folder. Check the path, which starts at the sweep file.")
    found = [Recording(path) for path in paths]
    by_own_seed = {each.manifest.seed: each for each in found if each.manifest.seed is not None}
    return by_own_seed if len(by_own_seed) == len(found) else dict(enumerate(found, 1))


def _usual_seed(folder: Path, common: Mapping[str, Any], varied: Mapping[str, Any]) -> int:
    """The seed that `run` would take: a recording's own. All points share it, so several recordings must agree."""
    given = varied.get("scenario", common.get("scenario", UNSET))
    seeds = set()
    for scenario in given if isinstance(given, list) else [given]:
        recording = scenario != UNSET and recording_of(validated(Settings, beside(folder, {"scenario": scenario})))
        seeds.add(recording.manifest.seed if recording else None)
    agreed = seeds.pop() if len(seeds) == 1 else None
    return 1 if agreed is None else agreed


def _seeds(common: dict[str, Any], varied: dict[str, Any], usual: int) -> list[int]:
    found = [(name, table.pop(name)) for table in (common, varied) for name in ("seed", "seeds") if name in table]
    if len(found) > 1:
        raise InputError("The seeds are given twice. Keep one `seeds`, and remove `seed`.")
    name, given = found[0] if found else ("seed", usual)
    if name == "seeds" and type(given) is int:
        _check_size(1, given)
        seeds = list(range(1, given + 1))
    else:
        seeds = given if isinstance(given, list) else [given]
    if not seeds or not all(type(seed) is int and 0 <= seed < 2**31 for seed in seeds):
        raise InputError(
            f"{name} is {given!r:.60}. Give a count, as in seeds = 10, or whole numbers, as in seeds = [1, 2, 3]."
        )
    if len(set(seeds)) < len(seeds):
        raise InputError("A seed is listed twice, which would make the intervals too narrow. Remove one.")
    return sorted(seeds)


def _axes(varied: Mapping[str, Any]) -> dict[str, list[Any]]:
    axes: dict[str, list[Any]] = {}
    for name, given in varied.items():
        if name in (*in_groups(Group.FOLDER), "grid"):
            raise InputError(f"{name} cannot vary from point to point. Move it above [grid].")
        if name == "budget" and isinstance(given, dict):
            axes |= _axes({f"budget.{entry}": values for entry, values in fold_keys(given).items()})
            continue
        axes[name] = values = given if isinstance(given, list) else [given]
        if not values:
            raise InputError(f"{name} has no values in [grid]. Give some, or remove the line.")
        if len(set(map(_label, values))) < len(values):
            raise InputError(f"{name} lists a value twice in [grid]. Remove one, and write decimals with a point.")
    return axes


def _check_size(points: int, seeds: int) -> None:
    if points > MAX_POINTS:
        raise InputError(f"The grid has {points:,} points, and the limit is {MAX_POINTS:,}. Split it, or thin it out.")
    if points * seeds > MAX_RUNS:
        raise InputError(
            f"Points × seeds is {points * seeds:,}, and the limit is {MAX_RUNS:,}. Use fewer seeds, or split the grid."
        )


def _settings(folder: Path, common: Mapping[str, Any], chosen: Mapping[str, Any]) -> Settings:
    values = dict(common)
    for axis, value in chosen.items():
        name, _, entry = axis.partition(".")
        table = values
        if entry and isinstance(values.get(name, {}), dict):
            table = values[name] = fold_keys(values.get(name, {}))
        if value == UNSET:
            table.pop(entry or name, None)
        else:
            table[entry or name] = value
    return validated(Settings, beside(folder, values))


def _label(value: Any) -> Label:
    if isinstance(value, str | int | float):
        return value
    if isinstance(value, list) and all(isinstance(item, str | int | float) for item in value):
        return " ".join(map(str, value)) or "none"
    return json.dumps(value, ensure_ascii=False, default=str)
