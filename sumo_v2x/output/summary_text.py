"""What a run or a calibration prints when it ends: a table, and the remarks that a reader needs to trust it."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from sumo_v2x.base.remarks import ON_DETAILS, Remark
from sumo_v2x.base.system import command_line
from sumo_v2x.calibration.diagnostics import Diagnosis
from sumo_v2x.calibration.rates import RateRecord
from sumo_v2x.delivery.hops import Outcome
from sumo_v2x.output import measures
from sumo_v2x.output.answer import ONE_SEED, TOO_SHORT, scenario_name, verdict, what_ran
from sumo_v2x.output.contacts_text import contact_line, contact_rows
from sumo_v2x.output.measures import Measure
from sumo_v2x.output.metrics import Metrics
from sumo_v2x.output.ranking import Ranking
from sumo_v2x.output.remarks import makes_copies, rate_is_cellular, remarks
from sumo_v2x.output.sheet import Sheet, TextTable
from sumo_v2x.output.text import NOTHING, counted, decimals, figure, listed, number

RATE_NOTE = "Rate is that of a bundle's slowest hop, and includes the RSUs' cellular traffic."
MAX_ROWS, MAX_COLUMNS = 60, 6
MAX_REMARKS = 5  # without --details
AT_LEAST = "  all bundles, at least"
# In these rows a dash says that too few bundles arrived. In others it says that the figure does not apply.
_ALWAYS_SHOWN = (measures.LATENCY.title, "  median, all bundles", "  95th percentile, all")
MAX_NAMED = 4
_HEADER = ("Link", "Vehicles", "λ, 1/s", "95 % interval", "Dwell, s", "Gap, s", "Poisson")


def policy_tables(summary: Metrics, details: bool = True) -> list[tuple[list[str], dict[str, list[str]]]]:
    """The policies' names and their rows, in as many tables as it takes to fit a page."""
    names = list(summary["policies"])
    rows = _table_rows(summary, details)
    tables = []
    for start in range(0, len(names), MAX_COLUMNS):
        columns = slice(start, start + MAX_COLUMNS)
        filled = [label for label in rows if set(rows[label][columns]) != {NOTHING} or label in _ALWAYS_SHOWN]
        tables.append((names[columns], {label: rows[label][columns] for label in filled}))
    return tables


def _is_the_papers(summary: Metrics) -> bool:
    """Whether a policy hopped from cell to cell with the paper's radios, so that the paper's measures apply."""
    hopped = any(any(metrics["outcomes"].values()) for metrics in summary["policies"].values())
    return hopped and not summary["settings"].get("radio") and not rate_is_cellular(summary)


def _table_rows(summary: Metrics, details: bool) -> dict[str, list[str]]:
    """Each label's cells, one for each policy. What an earlier release did not store has no row."""
    policies = list(summary["policies"].values())
    papers = details or _is_the_papers(summary)

    def each(key: str) -> list[Any]:
        return [metrics[key] for metrics in policies]

    def stored(key: str) -> bool:
        return all(key in metrics for metrics in policies)

    def cell(measure: Measure, value: Any) -> str:
        if not isinstance(value, dict):
            return measure.number(value)
        return measure.with_interval(value) if details else measure.if_telling(value, TOO_SHORT)

    def add(measure: Measure, key: str, label: str = "") -> None:
        if stored(key):
            rows[label or measure.title] = [cell(measure, value) for value in each(key)]

    def add_rate(measure: Measure, key: str) -> None:
        add(measure.fitted([spread["mean"] for spread in each(key)]), key)

    rows = {"Delivered": [f"{metrics['delivered']} of {metrics['created']}" for metrics in policies]}
    if details:
        rows["  still under way"] = [str(count) for count in each("in_flight")]
    if details or any(each("lost") + each("expired")):
        rows["  lost, expired"] = [f"{metrics['lost']}, {metrics['expired']}" for metrics in policies]
    if deadline_s := summary["settings"].get("deadline"):
        share = measures.ON_TIME
        rows[share.titled(f"{share.name} ({deadline_s:g} s)")] = [share.number(one["mean"]) for one in each("on_time")]
        if details or len(policies) == 1:
            intervals = [one["ci95"] or () for one in each("on_time")]
            rows["  95 % interval"] = [" to ".join(map(share.number, ends)) or NOTHING for ends in intervals]
    add(measures.LATENCY, "latency_s")
    add(measures.LATENCY, "latency_at_least_s", AT_LEAST)
    add(measures.ORACLE_RATIO, "oracle_ratio", f"  {measures.ORACLE_RATIO.title}")
    if details and stored("latency_all_s"):
        for label, key in (("  median, all bundles", "p50"), ("  95th percentile, all", "p95")):
            rows[label] = [measures.LATENCY.number(times_s[key]) for times_s in each("latency_all_s")]
    if papers:
        add(measures.TRANSIT, "transit_s")
        add(measures.TRANSIT, "calibrated_transit_s", "  predicted, calibrated")
        add(measures.TRANSIT, "paper_transit_s", "  predicted, paper")
    if stored("offered_gbps") and (details or any(metrics.get("saturated") for metrics in policies)):
        add(measures.OFFERED.fitted(each("offered_gbps")), "offered_gbps")
        add(measures.THROUGHPUT.fitted(each("offered_gbps")), "throughput_gbps")
    if papers:
        add_rate(measures.RATE_WITH_CELLULAR if rate_is_cellular(summary) else measures.RATE, "rate_gbps")
    if details:
        add_rate(measures.GOODPUT, "goodput_gbps")
    for name, outcome in zip(("courier", "candidate", "RSU", "backhaul"), Outcome, strict=True):
        shares = [outcomes[outcome] for outcomes in each("outcomes")]
        if details or (papers and (outcome is not Outcome.BACKHAUL or any(shares))):
            rows[f"Hops by {name}"] = [NOTHING if share is None else f"{100 * share:.0f} %" for share in shares]
    if details or not papers or any(map(makes_copies, policies)):
        add(measures.TRANSFERS, "transfers")
    if details:
        if any(map(makes_copies, policies)):
            add(measures.TRANSFERS, "path_transfers", "  on the first copy's path")
        add(measures.OVERHEAD, "overhead_ratio")
        digits = max(measures.AIRTIME.digits, decimals(each("rsu_airtime_s")) - 1)
        add(replace(measures.AIRTIME, digits=digits), "rsu_airtime_s")
        own = [metrics.get("figures", {}) for metrics in policies]
        for name in dict.fromkeys(name for figures in own for name in figures):
            rows[f"Router's {name}"] = [figure(figures.get(name)) for figures in own]
    return rows


def run_sheet(summary: Metrics, ranking: Ranking | None, details: bool) -> Sheet:
    """What ran, the table of policies, who won, and the remarks."""
    policies = summary["policies"].values()
    sheet: Sheet = [f"{scenario_name(summary['settings'])}: {'; '.join(what_ran(summary))}"]
    for names, rows in policy_tables(summary, details):
        columns = [[name, *(cells[place] for cells in rows.values())] for place, name in enumerate(names)]
        sheet.append(TextTable([["", *rows], *columns]))
    if ranking and ranking.gaps:
        claim, *evidence = verdict(ranking, summary)
        sheet += ["", f"{claim} {ONE_SEED}", *evidence[:1], *([" ".join(evidence[1:])] if evidence[1:] else []), ""]
    note = "Means are of delivered bundles, with 95 % intervals."
    if all("latency_at_least_s" in metrics for metrics in policies):
        note += ' "At least" counts the rest up to the end.'
    sheet.append(note)
    if "contacts" in summary:
        figures = summary["contacts"]
        sheet.append(TextTable(list(zip(*contact_rows(figures), strict=True))) if details else contact_line(figures))
    if not details:
        return sheet + _brief_remarks(summary)
    if any(None in metrics.get("latency_all_s", {}).values() for metrics in policies):
        sheet.append(f"A percentile is {NOTHING} where too few bundles arrived to tell.")
    if any(metrics["rate_gbps"]["mean"] is not None for metrics in policies):
        sheet.append(RATE_NOTE)
    return [*sheet, *(remark.text for remark in remarks(summary))]


def _brief_remarks(summary: Metrics) -> list[str]:
    """Those on the rows that are shown, and on settings that were given in vain."""
    every, also = remarks(summary), {"no_effect", *(ON_DETAILS if _is_the_papers(summary) else ())}
    # The verdict counts every bundle, so it needs no warning against ranking by the means.
    shown = [one for one in every if (one.changes_headline or one.kind in also) and one.kind != "unlike"]
    undelivered = [one for one in shown if one.kind == "undelivered"]
    if len(undelivered) > 1:
        shown = [one for one in shown if one not in undelivered[1:]]
        shown[shown.index(undelivered[0])] = _undelivered_in_one(summary, undelivered)
    shown = shown[:MAX_REMARKS]
    hidden = sum(one not in shown for one in every)
    rest = f"more rows and {counted(hidden, 'more remark')}" if hidden else "more rows"
    return [*(one.text for one in shown), f"--details shows {rest}."]


def _undelivered_in_one(summary: Metrics, undelivered: Sequence[Remark]) -> Remark:
    names = [name for one in undelivered for name in one.policies]
    nothing = [name for name in names if not summary["policies"][name]["delivered"]]
    said = [f"{listed(nothing)} delivered nothing."] if nothing else []
    if few := [name for name in names if name not in nothing]:
        said.append(
            f"{listed(few)} left many bundles undelivered, so the means over the delivered are probably too low."
        )
    return Remark("undelivered", " ".join(said))


def calibration_sheet(summary: Mapping[str, Any], records: Mapping[str, Sequence[Any]]) -> Sheet:
    """The table of links, and how to start a run from it."""
    rates: Sequence[RateRecord] = records.get("rates", ())
    said = [remark.text for remark in remarks(summary)]
    if not rates:
        return ["No link was measured: the period is empty, or no road joins two RSUs.", *said]
    diagnoses: dict[tuple[str, str], Diagnosis] = {(row.rsu, row.next_rsu): row for row in records["diagnostics"]}
    busiest = set(
        sorted(rates, key=lambda row: (row.rate_per_s is None, -(row.count or row.rate_high or 0)))[:MAX_ROWS]
    )
    rows = [_row(row, diagnoses[row.rsu, row.next_rsu]) for row in rates if row in busiest]
    lines: Sheet = [TextTable(list(zip(_HEADER, *rows, strict=True)), splits=False)]
    if len(rates) > len(rows):
        lines.append(f"These are the {len(rows)} busiest of {len(rates)} links.")
    unsettled = [diagnoses[row.rsu, row.next_rsu] for row in rates if row.rate_per_s is None]
    verdicts = Counter(diagnoses[row.rsu, row.next_rsu].poisson for row in rates if row.rate_per_s is not None)
    counted_from_s = summary["begin_s"] + (summary["settings"]["warmup"] or 0)
    lines.append(f"The period is {counted_from_s:.10g} s to {summary['end_s']:.10g} s.")
    if verdicts:
        lines.append(
            f"Arrivals look Poisson on {verdicts['yes']} of {verdicts.total()} measured links, and not on "
            f"{verdicts['no']}; {verdicts['unknown']} could not be tested. diagnostics.csv says why."
        )
    if unsettled:
        lines.append(f"The counts do not determine {len(unsettled)} of {len(rates)} links; brackets give their bounds.")
        lines += _reasons(unsettled)
    if verdicts and summary["input"]["kind"] == "counts":
        lines.append(
            "Rates from counts of roads assume no long detours, and no uncounted U-turns or trip ends between RSUs."
        )
    if verdicts:
        lines.append(f"To start a run from these rates: {_run_command(summary['settings'])}")
    else:
        lines.append("To get rates, count those roads and turns, or put --rsus at both ends of the counted roads.")
    return [*lines, *said]


def _run_command(settings: Mapping[str, Any]) -> str:
    folder, scenario = Path(settings["out"] or "DIR"), settings["scenario"]
    words = ["sumo-v2x", "run", "SCENARIO" if scenario.endswith((".net.xml", ".net.xml.gz")) else scenario]
    words += ["--rates", str(folder / "rates.csv"), "--rsus", str(folder / "rsus.csv")]
    if settings["penetration"] < 1:
        words += ["--penetration", f"{settings['penetration']:g}"]
    if settings["vehicle_classes"]:
        words += ["--vehicle-classes", ",".join(settings["vehicle_classes"])]
    return command_line(words)


def _row(row: RateRecord, diagnosis: Diagnosis) -> tuple[str, ...]:
    low, high = number(row.rate_low or 0.0, 4), number(row.rate_high, 4)
    if row.rate_per_s is not None:
        interval = f"{low} to {high}"
    elif row.rate_high is not None:
        interval = f"[{low} to {high}]"
    else:
        interval = f"[{low} or more]" if row.rate_low else "–"
    metrics = (number(row.count, 0), number(row.rate_per_s, 4), interval, number(row.dwell_s), number(row.gap_s))
    return (f"{row.rsu} → {row.next_rsu}", *metrics, diagnosis.poisson)


def _reasons(unsettled: Sequence[Diagnosis]) -> list[str]:
    links = defaultdict(list)
    for row in unsettled:
        reason = (row.note or "").partition(": ")[2].partition("; λ")[0].partition(" (at ")[0]
        links[reason].append(f"{row.rsu} → {row.next_rsu}")
    return [
        f"  {reason}: {', '.join(names[:MAX_NAMED])}"
        + (f" and {len(names) - MAX_NAMED} more" if len(names) > MAX_NAMED else "")
        for reason, names in links.items()
    ]
