"""Gathers what the templates show, and renders them."""

import base64
from collections.abc import Mapping
from functools import cache
from pathlib import Path, PurePath
from typing import Any

import jinja2

from sumo_v2x.base.errors import InputError
from sumo_v2x.engine.settings import Settings, validated
from sumo_v2x.output import closing
from sumo_v2x.output.folder import ARRIVALS_PLOT, SUMMARY
from sumo_v2x.output.report import charts, latency, maps, predictions, setbacks, words
from sumo_v2x.output.report.basemap import BaseMap
from sumo_v2x.output.report.differences import latency_difference
from sumo_v2x.output.report.journeys import Journeys, Part, by_policy
from sumo_v2x.output.report.names import Names
from sumo_v2x.output.report.replay import replay
from sumo_v2x.output.report.run_findings import run_findings
from sumo_v2x.output.report.timeline import timeline
from sumo_v2x.output.report.traffic import Traffic
from sumo_v2x.output.report.traffic_findings import calibration_findings, traffic_findings
from sumo_v2x.output.results import Results

MAX_TABLE_ROWS = 400
_NEEDED = ("version", "complete", "stopped", "begin_s", "end_s", "sumo")  # beyond what `load` checks


def render(results: Results) -> str:
    summary, records = results.summary, results._records
    if lacking := [key for key in _NEEDED if key not in summary]:
        raise InputError(f"{SUMMARY} in {results.folder} lacks {lacking[0]!r}. Restore it, or run again.")
    # A calibration has no policy, which the settings model would refuse.
    settings = validated(Settings, {name: value for name, value in summary["settings"].items() if name != "policy"})
    rsus = records.get("rsus", ())
    names, traffic = Names(rsu.rsu for rsu in rsus), Traffic(records)
    base = BaseMap(rsus, results._streets()) if rsus else None
    policies = by_policy(summary, records)
    flows = latency.by_flow(policies)
    terminals = {rsu for flow in flows for rsu in flow.ends}
    shared = {
        "summary": summary,
        "settings": settings,
        "scenario": "/".join(PurePath(settings.scenario).parts[-2:]),
        "rsus": rsus,
        "names": names,
        "traffic": traffic,
        "base": base,
        "flows": flows,
        "sources": {flow.ends[0] for flow in flows},
        "destinations": {flow.ends[1] for flow in flows},
        "rate_map": maps.rate_map(base, traffic, names, terminals) if base else None,
        "replay": replay(summary),
    }
    if summary["kind"] == "calibration":
        own = {"findings": list(calibration_findings(traffic, names)), "arrivals": _arrivals(results.folder)}
        return _templates().get_template("calibration.html").render(shared | own)
    own = _run(summary, settings, policies, traffic, base, names)
    return _templates().get_template("run.html").render(shared | own)


def _run(
    summary: Mapping[str, Any],
    settings: Settings,
    policies: list[Journeys],
    traffic: Traffic,
    base: BaseMap | None,
    names: Names,
) -> dict[str, Any]:
    found = predictions.predictions(policies)
    delivering = [policy for policy in policies if policy.delivered]
    findings = [
        *setbacks.setbacks(summary, settings, policies, traffic, names),
        *run_findings(policies, found, settings.deadline),
        *traffic_findings(traffic, names, with_quiet=summary.get("traffic_end_s") is None),
    ]
    return {
        "findings": findings,
        "remarks": closing.general_remarks(summary),
        "policies": policies,
        "delivering": delivering,
        "rows": closing.table_rows(summary),
        "reasons": [reason for reason, _ in setbacks.reason_counts(policies).most_common()],
        "route_maps": maps.route_maps(base, policies, names) if base else [],
        "distribution": latency.distribution(policies) if delivering else None,
        "differences": {policy: latency_difference(policy, delivering[0]) for policy in delivering[1:]},
        "predictions": found,
        "scatter_charts": predictions.scatter_charts(found),
        "timelines": list(filter(None, (timeline(policy, names) for policy in policies))),
    }


def _arrivals(folder: Path | None) -> str | None:
    if folder is None or not (folder / ARRIVALS_PLOT).is_file():
        return None
    return base64.b64encode((folder / ARRIVALS_PLOT).read_bytes()).decode()


@cache
def _templates() -> jinja2.Environment:
    templates = jinja2.Environment(
        loader=jinja2.PackageLoader(__package__),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    templates.filters.update(
        figure=words.figure,
        typeset=words.typeset,
        tenths=words.tenths,
        seconds=words.seconds,
        percent=words.percent,
        counted=words.counted,
        reason=setbacks.reason_text,
        rate=closing.rate_text,
        with_interval=closing.with_interval,
        whole="{:,.0f}".format,
    )
    templates.globals.update(
        MAX_DOTS=predictions.MAX_DOTS,
        Part=Part,
        MODELS=predictions.MODELS,
        RAMP=charts.RAMP,
        MAX_ROWS=MAX_TABLE_ROWS,
        MAX_FLOWS=latency.MAX_FLOWS,
    )
    return templates
