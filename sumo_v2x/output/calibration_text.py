"""The table of links that `calibrate` prints."""

import shlex
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from sumo_v2x.calibration.census import RateRecord
from sumo_v2x.calibration.diagnostics import Diagnosis
from sumo_v2x.output.closing import aligned, number, remarks

MAX_ROWS = 60
MAX_NAMED = 4
_HEADER = ("Link", "Vehicles", "λ, 1/s", "95 % interval", "Dwell, s", "Gap, s", "Poisson")


def calibration_text(summary: Mapping[str, Any], records: Mapping[str, Sequence[Any]]) -> str:
    rates: Sequence[RateRecord] = records.get("rates", ())
    if not rates:
        return "\n".join([*remarks(summary), "No link was measured: the period is empty, or no road joins two RSUs."])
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
    return "\n".join([*lines, *remarks(summary)])


def _run_command(settings: Mapping[str, Any]) -> str:
    folder, scenario = Path(settings["out"] or "DIR"), settings["scenario"]
    words = ["sumo-v2x", "run", "SCENARIO" if scenario.endswith((".net.xml", ".net.xml.gz")) else scenario]
    words += ["--rates", str(folder / "rates.csv"), "--rsus", str(folder / "rsus.csv")]
    if settings["penetration"] < 1:
        words += ["--penetration", f"{settings['penetration']:g}"]
    if settings["vehicle_classes"]:
        words += ["--vehicle-classes", ",".join(settings["vehicle_classes"])]
    return shlex.join(words)


def _row(row: RateRecord, diagnosis: Diagnosis) -> tuple[str, ...]:
    low, high = number(row.rate_low or 0.0, 4), number(row.rate_high, 4)
    if row.rate_per_s is not None:
        interval = f"{low} to {high}"
    elif row.rate_high is not None:
        interval = f"[{low} to {high}]"
    else:
        interval = f"[{low} or more]" if row.rate_low else "–"
    figures = (number(row.count, 0), number(row.rate_per_s, 4), interval, number(row.dwell_s), number(row.gap_s))
    return (f"{row.rsu} → {row.next_rsu}", *figures, diagnosis.poisson)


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
