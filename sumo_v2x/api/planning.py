"""`plan`: the best route for a table of rates, without a simulation."""

import logging
import math
import os
import re
import tempfile
from collections.abc import Collection, Mapping
from itertools import pairwise
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias, Unpack

from sumo_v2x.api.keywords import PlanKeywords
from sumo_v2x.base.errors import InputError, look_alikes, suggest
from sumo_v2x.base.files.table import read_table
from sumo_v2x.base.files.write import csv_text
from sumo_v2x.calibration.estimates import Estimates, LinkEstimate
from sumo_v2x.calibration.rates_file import RatesTable, read_rates
from sumo_v2x.engine.declarations import taken_by
from sumo_v2x.engine.settings import load, with_home
from sumo_v2x.engine.unused import unused_settings
from sumo_v2x.network.backhaul import with_backhaul
from sumo_v2x.network.cells import CELL_RADIUS_M, CellGraph, LinkPath, Rsu, check_ends
from sumo_v2x.network.roads import Point
from sumo_v2x.routing import registry
from sumo_v2x.routing.planners.built_in import POLICIES
from sumo_v2x.routing.planners.paper import joint
from sumo_v2x.routing.planners.policy import Policy, Request
from sumo_v2x.routing.planners.problem import Plan, Planner, Problem

if TYPE_CHECKING:
    import pandas as pd

Rates: TypeAlias = "str | os.PathLike[str] | pd.DataFrame"
_GRID_NAME = re.compile(r"([A-Z])(\d+)")
_log = logging.getLogger("sumo_v2x")


def plan(
    rates: Rates,
    source: str,
    destination: str,
    *,
    policy: str | Policy | type[Policy] = "global",
    **options: Unpack[PlanKeywords],
) -> Plan:
    """Finds the best route for a table of rates, without a simulation.

    Args:
        rates: A CSV file, a run's folder or a DataFrame, with the columns `rsu`, `next_rsu` and `rate_per_s`.
        source: The RSU where the route starts.
        destination: The RSU where it ends.
        policy: A built-in policy's name, `module:Class`, or a `Policy`.
        options: The settings of docs/reference/settings.md that `plan` takes. Here `model` is `paper` by default.

    Returns:
        The route, each hop's discovery time, and the predicted latency and rate.

    Raises:
        InputError: The table or a setting is wrong, or no route joins the ends.
    """
    if policy == "all":
        raise InputError(f"`plan` takes one policy: {', '.join(POLICIES)}, or module:Class.")
    is_ours = isinstance(policy, str) and policy.strip().lower() in registry.BUILT_IN
    chooser = registry.planner(str(policy).strip().lower() if is_ours else with_home(policy))
    request = Request(_problem(rates, source, destination, options, policy))
    found = chooser.plan(request)
    if not isinstance(found, Plan):
        raise InputError(f"The policy {registry.name_of(chooser)!r} found no route from {source!r} to {destination!r}.")
    links = request.links
    if all(links[link].exits == 1 for link in pairwise(found.route)):
        _log.warning(
            "Every RSU on this route has exits = 1, so no courier turns off and the rates play no part. "
            "If vehicles can turn off there, give an `exits` column."
        )
    return found


def pareto(rates: Rates, source: str, destination: str, **options: Unpack[PlanKeywords]) -> list[Plan]:
    """Returns the latency–rate frontier: the plans that no other beats in both, quickest first.

    The arguments and errors are those of `plan`, which alone takes `policy`, `discovery` and `rate_model`.
    """
    problem = _problem(rates, source, destination, options)
    if problem.goal.discovery_s is not None or problem.goal.rate_model != "min-of-means":
        raise InputError("The frontier varies each hop's discovery time and rate. Drop --discovery and --rate-model.")
    return joint.frontier(problem)


def _problem(rates: Rates, source: str, destination: str, options: Mapping[str, Any], policy: object = None) -> Problem:
    for name in options:
        if name not in taken_by("plan"):
            raise InputError(f"`plan` has no setting {name!r}. {suggest(name, taken_by('plan'))}")
    given = {**options, "model": options.get("model") or "paper"}
    settings = load(source=source, destination=destination, policy=policy and [policy], **given)
    assert settings.source is not None and settings.destination is not None
    for remark in unused_settings(settings):
        _log.warning("%s", remark.text)
    table, beside = _table(rates)
    positions = Path(settings.rsus) if isinstance(settings.rsus, str) else beside
    cells = with_backhaul(_cells(table, positions), settings.backhaul)
    check_ends(cells.names, source=settings.source, destination=settings.destination)
    wired_only = dict.fromkeys(cells.backhaul, LinkEstimate(0.0))
    planner = Planner(Estimates.of(wired_only | table.links, cells.names), settings.goal(refine=True), cells)
    problem = planner.problem(settings.source, settings.destination)
    if not (len(planner.estimates.links) and problem.reachable):
        raise InputError(
            f"The destination {destination!r} cannot be reached from {source!r}: no chain of links with a rate above 0 "
            "joins them. Add the missing links, or choose other ends."
        )
    return problem


def _table(rates: Rates) -> tuple[RatesTable, Path | None]:
    """The table, and the rsus.csv that a run or a calibration wrote beside it."""
    if isinstance(rates, str | os.PathLike):
        path = Path(with_home(os.fspath(rates)))
        path = path / "rates.csv" if (path / "rates.csv").is_file() else path
        beside = path.parent / "rsus.csv"
        return read_rates(path), beside if beside.is_file() and (path.parent / "summary.json").is_file() else None
    with tempfile.TemporaryDirectory() as folder:  # one reader, so that a DataFrame meets the same checks
        path = Path(folder, "DataFrame")
        path.write_text(csv_text(list(map(str, rates.columns)), rates.itertuples(index=False)), encoding="utf-8")
        return read_rates(path), None


def _cells(table: RatesTable, positions_file: Path | None) -> CellGraph:
    names = sorted({name for link in (*table.links, *table.undetermined) for name in link})
    positions = _read_positions(positions_file) if positions_file else _grid_positions(names)
    _check_spelling(names, positions if positions_file else {}, table.calibrated)
    rsus = tuple(Rsu(name, (), positions.get(name, (math.nan, math.nan))) for name in names)
    paths = {link: LinkPath(length_m, 0.0) for link, length_m in table.lengths_m.items()}
    if not positions.keys() >= set(names):  # nothing says how long a link is, so all count the same
        paths = dict.fromkeys(table.links, LinkPath(2 * CELL_RADIUS_M, 0.0)) | paths
    return CellGraph(rsus, paths, dict.fromkeys(names, 1))


def _check_spelling(names: list[str], listed: Collection[str], calibrated: bool) -> None:
    """No network says here which ids exist, so a slip would make a second RSU and break the routes through it."""
    for one, other in look_alikes([*listed, *names]):
        if one in listed and other in listed:
            continue
        cause = f"The RSUs {one!r} and {other!r} differ only by case or a dot."
        if not calibrated:
            raise InputError(f"{cause} Spell them alike, or if they are two, list both in an --rsus file (rsu,x,y).")
        _log.warning("%s They count as two.", cause)


def _read_positions(path: Path) -> dict[str, Point]:
    rows = read_table(path, ("rsu", "x", "y"), aliases={"id": "rsu", "name": "rsu"}).rows
    return {row.text("rsu"): (row.number("x"), row.number("y")) for row in rows}


def _grid_positions(names: list[str]) -> dict[str, Point]:
    """netgenerate's names, such as B2, give the column and the row."""
    matches = filter(None, map(_GRID_NAME.fullmatch, names))
    side_m = 2 * CELL_RADIUS_M
    grid = {match[0]: ((ord(match[1]) - ord("A")) * side_m, int(match[2]) * side_m) for match in matches}
    return grid if len(grid) == len(names) else {}
