"""Gathers what the templates show, and renders them."""

import base64
from collections.abc import Mapping, Sequence
from functools import cache
from pathlib import Path
from typing import Any

import jinja2

from sumo_v2x.base.errors import InputError
from sumo_v2x.base.remarks import from_json
from sumo_v2x.base.system import command_line
from sumo_v2x.engine.settings import Settings, validated
from sumo_v2x.output import answer, measures, summary_text, text
from sumo_v2x.output.folder import ARRIVALS_PLOT, SETTINGS, SUMMARY, made_by_host, settings_toml
from sumo_v2x.output.ranking import Ranking
from sumo_v2x.output.remarks import on_measures, short_of_traffic
from sumo_v2x.output.report import charts, contacts, latency, maps, origins, paths, words
from sumo_v2x.output.report.findings import reason_counts, reason_text, run_findings, setbacks
from sumo_v2x.output.report.maps import BaseMap
from sumo_v2x.output.report.policies import Part, PolicyRun, by_policy
from sumo_v2x.output.report.timeline import timeline
from sumo_v2x.output.report.traffic import Traffic, calibration_findings, traffic_findings
from sumo_v2x.output.report.words import Names
from sumo_v2x.output.results import Results, ranking_of

MAX_TABLE_ROWS = 400
_NEEDED = ("version", "complete", "stopped", "begin_s", "end_s", "sumo")  # beyond what `load` checks
_NET_SUFFIXES = (".net.xml", ".net.xml.gz")


def render(results: Results) -> str:
    """The whole page as HTML."""
    summary, records = results.summary, results.records
    lacking = [key for key in _NEEDED if key not in summary]
    if lacking:
        raise InputError(f"{SUMMARY} in {results.folder} lacks {lacking[0]!r}. Restore it, or run again.")
    # A calibration has no policy, which the settings model would refuse.
    settings = validated(Settings, {name: value for name, value in summary["settings"].items() if name != "policy"})
    rsus = records.get("rsus", ())
    names, traffic = Names([rsu.rsu for rsu in rsus]), Traffic(records)
    overlays = results.overlays()
    trails, coverage = overlays.get("trails", {}), overlays.get("coverage")
    in_view = [point for own in trails.values() for trail in own for point in trail]
    base = BaseMap(rsus, results.streets(), in_view) if rsus or in_view else None
    policies = by_policy(summary, records)
    flows = latency.by_flow(policies)
    terminals = {rsu for flow in flows for rsu in flow.ends}
    shared = {
        "summary": summary,
        "settings": settings,
        "scenario": answer.scenario_name(summary["settings"]),
        "rsus": rsus,
        "names": names,
        "traffic": traffic,
        "base": base,
        "coverage": base.coverage(coverage, settings.cell_radius) if base else None,
        "flows": flows,
        "sources": {flow.ends[0] for flow in flows},
        "destinations": {flow.ends[1] for flow in flows},
        "rate_map": maps.rate_map(base, traffic, names, terminals) if base else None,
        "repeat": _repeat(summary),
    }
    if summary["kind"] == "calibration":
        findings, arrivals = list(calibration_findings(traffic, names)), _arrivals(results.folder)
        return templates().get_template("calibration.html").render(shared, findings=findings, arrivals=arrivals)

    found = latency.predictions(policies)
    delivering = [policy for policy in policies if policy.delivered]
    ranking = ranking_of(results)
    standings = _standings(policies, ranking)
    best_first = [policy for policy, _ in standings]
    route_maps = paths.route_maps(base, policies, names, trails) if base else []
    trouble = list(setbacks(summary, settings, policies, traffic, names))
    claim, *evidence = _answer(summary, policies, ranking)
    own = {
        "what_ran": answer.what_ran(summary),
        "claim": claim,
        "evidence": " ".join(evidence),
        "cautions": len(trouble) + sum(remark.changes_headline for remark in from_json(summary)),
        "ranking": ranking,
        "standings": standings,
        "best_on_top": sorted(route_maps, key=lambda drawn: -best_first.index(drawn.policy)),
        "end_labels": base.labels(names, terminals, [], only_first=True, scale=1.2) if base else [],
        "findings": [
            *trouble,
            *run_findings(best_first, found),
            *traffic_findings(traffic, names, bool(short_of_traffic(summary)), "traffic_end_s" not in summary),
        ],
        "remarks": [remark.text for remark in on_measures(summary)],
        "policies": policies,
        "delivering": delivering,
        "tables": summary_text.policy_tables(summary),
        "parts": [part for part in Part if any(part in policy.parts_s for policy in policies)] or list(Part)[:5],
        "reasons": [reason for reason, _ in reason_counts(policies).most_common()],
        "route_maps": route_maps,
        "distribution": latency.distribution(policies, settings.deadline) if delivering else None,
        "origins": origins.origin_maps(policies, rsus, results.streets()),
        "contacts": contacts.section(summary["contacts"]) if "contacts" in summary else None,
        "predictions": found,
        "scatter_charts": latency.scatter_charts(found),
        "timelines": list(filter(None, (timeline(policy, names) for policy in policies))),
    }
    return templates().get_template("run.html").render(shared | own)


def _standings(policies: Sequence[PolicyRun], ranking: Ranking | None) -> list[tuple[PolicyRun, str]]:
    """The policies from the best on, each with how far it is behind."""
    if ranking is None:
        return [(policy, "") for policy in policies]
    by_name = {policy.name: policy for policy in policies}
    gaps = {ranking.best: None} | {gap.policy: gap for gap in ranking.gaps}
    return [(by_name[name], answer.behind(gap, answer.TOO_SHORT)) for name, gap in gaps.items()]


def _answer(summary: Mapping[str, Any], policies: Sequence[PolicyRun], ranking: Ranking | None) -> list[str]:
    """The page's headline, and the sentences under it."""
    if ranking is None:
        return [f"No bundle was {'delivered' if any(policy.created for policy in policies) else 'made'}."]
    if ranking.gaps:
        return [*answer.verdict(ranking, summary), answer.ONE_SEED]
    only = policies[0]
    latency = measures.LATENCY.if_telling(only.metrics["latency_s"], answer.TOO_SHORT)
    delivered = f"{only.name} delivered {only.delivered:,} of {text.counted(only.created, 'bundle')}."
    return [delivered, f"Their mean latency in seconds, with its 95 % interval: {latency}.", answer.ONE_SEED]


def _arrivals(folder: Path | None) -> str | None:
    if folder is None or not (folder / ARRIVALS_PLOT).is_file():
        return None
    return base64.b64encode((folder / ARRIVALS_PLOT).read_bytes()).decode()


@cache
def templates() -> jinja2.Environment:
    """The pages, with the filters that they use. All text is escaped."""
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader(__package__),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters.update(
        figure=text.figure,
        typeset=words.typeset,
        tenths=text.tenths,
        seconds=text.seconds,
        percent=text.percent,
        counted=text.counted,
        reason=reason_text,
        rate=text.rate_text,
        with_interval=text.with_interval,
        whole="{:,.0f}".format,
    )
    environment.globals.update(
        MAX_DOTS=latency.MAX_DOTS,
        MODELS=latency.MODELS,
        RAMP=charts.RAMP,
        MAX_ROWS=MAX_TABLE_ROWS,
        MAX_FLOWS=latency.MAX_FLOWS,
    )
    return environment


def _repeat(summary: Mapping[str, Any]) -> dict[str, str | None]:
    """The commands and settings that repeat a job. `attach` has no command: its host made the traffic."""
    sumo_command, settings = summary["sumo"].get("command") or [], summary["settings"]
    command = None
    if summary["kind"] == "calibration":
        command = command_line(["sumo-v2x", "calibrate", *_calibration_flags(summary["input"], settings)])
    elif not made_by_host(summary):
        command = command_line(["sumo-v2x", "run", "--config", SETTINGS])
    return {"command": command, "sumo_command": command_line(sumo_command), "settings": settings_toml(settings)}


def _calibration_flags(source: Mapping[str, Any], settings: Mapping[str, Any]) -> list[str]:
    read = [f"--{source['kind']}", source["file"]] if source["file"] else []
    if not (read and settings["scenario"].endswith(_NET_SUFFIXES)):
        return ["--config", SETTINGS, *read]
    # The network stands in the settings for a scenario, and --config would read it as one.
    flags = [*read, "--net", settings["scenario"], "--rsus", "rsus.csv"]
    for name in ("duration", "warmup", "seed", "penetration", "vehicle_classes"):
        value = settings[name]
        if value is not None:
            flags += [f"--{name.replace('_', '-')}", ",".join(value) if isinstance(value, list) else str(value)]
    return flags
