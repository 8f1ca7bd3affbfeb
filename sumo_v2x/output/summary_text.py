"""What a run or a calibration prints when it ends: a table, and the remarks that a reader needs to trust it."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from sumo_v2x.base.system import command_line
from sumo_v2x.calibration.diagnostics import Diagnosis
from sumo_v2x.calibration.rates import RateRecord
from sumo_v2x.delivery.hops import Outcome
from sumo_v2x.output import measures
from sumo_v2x.output.measures import Measure
from sumo_v2x.output.metrics import Metrics
from sumo_v2x.output.remarks import makes_copies, remarks
from sumo_v2x.output.text import NOTHING, aligned, decimals, number

RATE_NOTE = "Rate is that of a bundle's slowest hop, and includes the RSUs' cellular traffic."
MAX_ROWS, MAX_COLUMNS = 60, 6
# In these rows a dash says that too few bundles arrived. In others it says that the figure does not apply.
_ALWAYS_SHOWN = (measures.LATENCY.title, "  median, all bundles", "  95th percentile, all")
MAX_NAMED = 4
_HEADER = ("Link", "Vehicles", "λ, 1/s", "95 % interval", "Dwell, s", "Gap, s", "Poisson")


def policy_tables(summary: Metrics) -> list[tuple[list[str], dict[str, list[str]]]]:
    """The policies' names and their rows, in as many tables as it takes to fit a page."""
    names = list(summary["policies"])
    rows = _table_rows(summary)
    tables = []
    for start in range(0, len(names), MAX_COLUMNS):
        columns = slice(start, start + MAX_COLUMNS)
        filled = [label for label in rows if set(rows[label][columns]) != {NOTHING} or label in _ALWAYS_SHOWN]
        tables.append((names[columns], {label: rows[label][columns] for label in filled}))
    return tables


def _table_rows(summary: Metrics) -> dict[str, list[str]]:
    """Each label's cells, one for each policy. What an earlier release did not store has no row."""
    policies = list(summary["policies"].values())

    def each(key: str) -> list[Any]:
        return [metrics[key] for metrics in policies]

    def stored(key: str) -> bool:
        return all(key in metrics for metrics in policies)

    def add(measure: Measure, key: str, label: str = "") -> None:
        if stored(key):
            cells = [measure.with_interval(one) if isinstance(one, dict) else measure.number(one) for one in each(key)]
            rows[label or measure.title] = cells

    rows = {
        "Delivered": [f"{metrics['delivered']} of {metrics['created']}" for metrics in policies],
        "  still under way": [str(count) for count in each("in_flight")],
        "  lost, expired": [f"{metrics['lost']}, {metrics['expired']}" for metrics in policies],
    }
    deadline_s = summary["settings"].get("deadline")
    if deadline_s:
        share = measures.ON_TIME
        rows[share.titled(f"{share.name} ({deadline_s:g} s)")] = [share.number(one["mean"]) for one in each("on_time")]
        rows["  95 % interval"] = [
            " to ".join(map(share.number, one["ci95"] or ())) or NOTHING for one in each("on_time")
        ]
    add(measures.LATENCY, "latency_s")
    add(measures.ORACLE_RATIO, "oracle_ratio", f"  {measures.ORACLE_RATIO.title}")
    if stored("latency_all_s"):
        for label, key in (("  median, all bundles", "p50"), ("  95th percentile, all", "p95")):
            rows[label] = [measures.LATENCY.number(times_s[key]) for times_s in each("latency_all_s")]
    add(measures.TRANSIT, "transit_s")
    add(measures.TRANSIT, "calibrated_transit_s", "  predicted, calibrated")
    add(measures.TRANSIT, "paper_transit_s", "  predicted, paper")
    if stored("offered_gbps"):
        add(measures.OFFERED.fitted(each("offered_gbps")), "offered_gbps")
        add(measures.THROUGHPUT.fitted(each("offered_gbps")), "throughput_gbps")
    for measure, key in ((measures.RATE, "rate_gbps"), (measures.GOODPUT, "goodput_gbps")):
        add(measure.fitted([spread["mean"] for spread in each(key)]), key)
    for name, outcome in zip(("courier", "candidate", "RSU", "backhaul"), Outcome, strict=True):
        shares = [outcomes[outcome] for outcomes in each("outcomes")]
        rows[f"Hops by {name}"] = [NOTHING if share is None else f"{100 * share:.0f} %" for share in shares]
    add(measures.TRANSFERS, "transfers")
    if any(map(makes_copies, policies)):
        add(measures.TRANSFERS, "path_transfers", "  on the first copy's path")
    add(measures.OVERHEAD, "overhead_ratio")
    digits = max(measures.AIRTIME.digits, decimals(each("rsu_airtime_s")) - 1)
    add(replace(measures.AIRTIME, digits=digits), "rsu_airtime_s")
    return rows


def _with_remarks(lines: Sequence[str], summary: Metrics) -> str:
    return "\n".join([*lines, *(remark.text for remark in remarks(summary))])


def run_text(summary: Metrics) -> str:
    """The table of policies, with its footnotes and remarks."""
    tables = []
    for names, rows in policy_tables(summary):
        tables.append(aligned([("", *names), *((label, *cells) for label, cells in rows.items())]))
    lines = ["\n\n".join(tables)]
    lines.append("Means are over delivered bundles; ± and brackets give 95 % intervals.")
    if any(None in metrics.get("latency_all_s", {}).values() for metrics in summary["policies"].values()):
        lines.append(f"A percentile is {NOTHING} where too few bundles arrived to tell.")
    if any(metrics["rate_gbps"]["mean"] is not None for metrics in summary["policies"].values()):
        lines.append(RATE_NOTE)
    return _with_remarks(lines, summary)


def calibration_text(summary: Mapping[str, Any], records: Mapping[str, Sequence[Any]]) -> str:
    """The table of links, and how to start a run from it."""
    rates: Sequence[RateRecord] = records.get("rates", ())
    if not rates:
        return _with_remarks(["No link was measured: the period is empty, or no road joins two RSUs."], summary)
    diagnoses: dict[tuple[str, str], Diagnosis] = {(row.rsu, row.next_rsu): row for row in records["diagnostics"]}
    busiest = set(
        sorted(rates, key=lambda row: (row.rate_per_s is None, -(row.count or row.rate_high or 0)))[:MAX_ROWS]
    )
    rows = [_row(row, diagnoses[row.rsu, row.next_rsu]) for row in rates if row in busiest]
    lines = [aligned([_HEADER, *rows])]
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
    return _with_remarks(lines, summary)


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
