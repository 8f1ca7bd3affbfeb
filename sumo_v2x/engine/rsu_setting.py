"""What the setting `rsus` means: junction ids or a file, `auto:N` for N more at busy junctions, or `none`."""

import logging
import os
import re
from collections.abc import Callable, Sequence
from pathlib import Path

from sumo_v2x.base.errors import InputError
from sumo_v2x.network.cells import Rsu
from sumo_v2x.network.placement import RouteSample, place_rsus
from sumo_v2x.network.roads import RoadNet
from sumo_v2x.network.rsus import MAX_RSUS, check_count, from_file, from_ids
from sumo_v2x.traffic.sumo.pois import locate

AUTO_RSUS = 9
NO_RSUS = "none"
_AUTO = re.compile(r"(?:^|[,;\s]+)auto(?::\s*([^,;\s/\\]*))?(?=$|[,;\s])", re.IGNORECASE)
_FILE_NAME = re.compile(r"\.(csv|tsv|txt|xml|gz|xlsx)$", re.IGNORECASE)
_log = logging.getLogger("sumo_v2x")

Given = str | Sequence[str]


def choose_rsus(
    given: Given | None,
    net: RoadNet,
    sampler: Callable[[], RouteSample],
    radius_m: float,
    least: int = 2,
    keep_points: bool = False,
) -> tuple[list[Rsu], Given]:
    """The RSUs, and the setting in the form that gives the same ones from any folder."""
    if not given:  # the user asked for no number, so a small network gets as many as fit well
        rsus = place_rsus(net, sampler(), AUTO_RSUS, (), radius_m, or_fewer=True)
        _announce(rsus)
        return rsus, f"auto:{len(rsus)}"
    if given == NO_RSUS:
        return [], given
    named, count = split_auto(given)
    rsus, stored = named_rsus(named, net, keep_points)
    if count is not None:
        fewest = max(1, least - len(rsus))
        if not (count.isdecimal() and fewest <= int(count) <= MAX_RSUS):
            raise InputError(f"--rsus auto:{count} needs a number from {fewest} to {MAX_RSUS}, as in auto:{AUTO_RSUS}.")
        rsus = _with_busy_junctions(rsus, int(count), net, sampler(), radius_m)
        stored = ",".join([*([stored] if isinstance(stored, str) else stored), f"auto:{int(count)}"])
    check_count(len(rsus), least)
    return rsus, stored


def split_auto(given: Given) -> tuple[Given, str | None]:
    """What is named beside `auto:N`, and the text of N if there is one."""
    if isinstance(given, str) and os.path.isfile(given):  # noqa: PTH113
        return given, None
    text = given if isinstance(given, str) else ",".join(given)
    counts = _AUTO.findall(text)
    if len(counts) > 1:
        raise InputError(f"--rsus {text} has auto twice. Keep one.")
    if not counts or (_FILE_NAME.search(text) and not _AUTO.match(text)):
        return given, None
    return _AUTO.sub("", text).strip(",; "), counts[0] or str(AUTO_RSUS)


def named_rsus(given: Given, net: RoadNet, keep_points: bool = False) -> tuple[list[Rsu], Given]:
    """The RSUs of a file or a list of junction ids, and the file's full path or that list."""
    if isinstance(given, str):
        if os.path.isfile(given) or _FILE_NAME.search(given):  # noqa: PTH113
            return from_file(net, Path(given), locate, keep_points), str(Path(given).absolute())
        given = [name for name in re.split(r"[,;\s]+", given) if name]
    return from_ids(net, given), tuple(given)


def _with_busy_junctions(kept: list[Rsu], count: int, net: RoadNet, sample: RouteSample, radius_m: float) -> list[Rsu]:
    rsus = place_rsus(net, sample, count, kept, radius_m)
    added = rsus[len(kept) :]
    if len(added) < count:
        _log.warning(
            "Traffic joins only %d crossings, so there are fewer RSUs than the %d asked for.", len(added), count
        )
    _announce(added)
    return rsus


def _announce(placed: Sequence[Rsu]) -> None:
    _log.info("Placed %d RSUs at busy junctions: %s", len(placed), ", ".join(rsu.name for rsu in placed))
