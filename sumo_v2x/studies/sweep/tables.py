"""A sweep's tables: the tidy one, and what follows from it over the seeds."""

import itertools
import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from statistics import fmean
from typing import Any, NamedTuple

import numpy as np

from sumo_v2x.base.remarks import from_json
from sumo_v2x.delivery.hops import Outcome
from sumo_v2x.model.intervals import mean_interval, wilson_interval
from sumo_v2x.output.contacts_text import COLUMNS, contact_columns
from sumo_v2x.output.metrics import comparable, top_rate_gbps
from sumo_v2x.output.ranking import Ranking, Sample, rank
from sumo_v2x.output.remarks import busy_duration_s, rate_is_cellular
from sumo_v2x.studies.sweep.parcel import DIGEST_PREFIX
from sumo_v2x.studies.sweep.preparation import PreparedSweep
from sumo_v2x.studies.sweep.worker import Record, RecordOrError

Row = dict[str, Any]

_COUNTS = ("created", "delivered", "undelivered", "lost", "expired", "in_flight")
_SHARES = ("delivered_share", "on_time")
# A mean over only the seeds that have one of these would leave out the worst seeds.
_LOADS = ("offered_gbps", "throughput_gbps")
_OF_ALL_BUNDLES = ("on_time", "latency_all_p50_s", "latency_all_p95_s", *_LOADS, "overhead_ratio", "latency_at_least_s")
_OF_DELIVERED = ("latency_s", "transit_s", "rate_gbps", "goodput_gbps", "delivered_share")
MEASURES = (*_OF_DELIVERED, *_OF_ALL_BUNDLES)  # these get intervals
_MEANS = ("oracle_latency_s", "oracle_ratio", "paper_transit_s", "calibrated_transit_s", "transfers", "rsu_airtime_s")
_FIGURES = (
    *(*_COUNTS, *_OF_DELIVERED, "latency_p50_s", "latency_p95_s", *_MEANS),
    *(f"{outcome.value}_share" for outcome in Outcome),
    *("teleports", *_OF_ALL_BUNDLES, "radio_load", "saturated"),
)
OWN_FIGURE = "figure_"  # starts the column of a figure that a router reports itself


class SweepTable(NamedTuple):
    columns: tuple[str, ...]
    rows: list[Row]

    def cells(self) -> list[list[Any]]:
        return [[row.get(column) for column in self.columns] for row in self.rows]


def tables(study: PreparedSweep, outcomes: Mapping[tuple[str, int], RecordOrError]) -> dict[str, SweepTable]:
    """Each table by its name. `outcomes` are by a point's digest and the seed, and may lack some."""
    where = ("point", *study.axes)
    which = ("seed", "recording") if study.recordings else ("seed",)
    results, intervals, differences, failures, caveats = [], [], [], [], []
    for point in study.points:
        place = {"point": point.number, **point.values}
        records: list[Record] = []
        done: dict[str, list[Row]] = defaultdict(list)
        for seed in study.seeds:
            outcome = outcomes.get((study.with_traffic_of(seed, point).digest, seed))
            run = {**place, "seed": seed, "recording": DIGEST_PREFIX.sub("", study.recordings.get(seed, ""))}
            if isinstance(outcome, str):
                failures.append(run | {"error": outcome})
            elif outcome:
                records.append(outcome)
                caveats += [run | caveat for caveat in _caveats(outcome)]
            for policy in study.policies:
                row = run | {"policy": policy, "status": "pending" if outcome is None else "failed"}
                if isinstance(outcome, dict):
                    row |= {"status": "done", **_figures(outcome, policy)}
                    done[policy].append(row)
                results.append(row)
        # Seeds that play one recording meet the same traffic, so their bundles are no new trials.
        independent = records[:1] if point.recorded and not study.recordings else records
        # These are for the closing table, and are no columns.
        shown = {"ranking": _ranking(records, len(independent)), "same_traffic": len(independent) < len(records)}
        shown |= {"rate_is_cellular": any(map(rate_is_cellular, records))}
        for policy in study.policies:
            intervals.append({**place, "policy": policy, **_own(done[policy], independent, policy), **shown})
        for baseline, policy in itertools.combinations(study.policies, 2):
            alike = sum(comparable(record["policies"], policy, baseline) for record in records)
            pair = {"policy": policy, "baseline": baseline, "comparable_seeds": alike}
            differences.append({**place, **pair, **_paired(done, independent, policy, baseline)})
    totals = ("seeds", "latency_seeds", "created", "undelivered")
    pair_totals = ("baseline", *totals, "baseline_undelivered")
    spreads, own = _with_ends(MEASURES), _own_figures(results)
    contacts = [name for name in COLUMNS if any(name in row for row in results)]
    return {
        "results": SweepTable((*where, *which, "policy", "status", *_FIGURES, *own, *contacts), results),
        "intervals": SweepTable((*where, "policy", *totals, *spreads, "saturated_seeds", *_with_ends(own)), intervals),
        "differences": SweepTable((*where, "policy", *pair_totals, *spreads, "comparable_seeds"), differences),
        "failures": SweepTable((*where, *which, "error"), failures),
        "caveats": SweepTable((*where, *which, "caveat", "kind", "policies"), caveats),
    }


def _with_ends(names: Sequence[str]) -> list[str]:
    return [name + end for name in names for end in ("", "_low", "_high")]


def _own_figures(rows: Sequence[Row]) -> list[str]:
    return list(dict.fromkeys(name for row in rows for name in row if name.startswith(OWN_FIGURE)))


def _ranking(records: Sequence[Record], independent: int) -> Ranking | None:
    """Each independent seed is a batch. None if nothing arrived, or if an earlier release stored too little."""
    runs = [record["policies"] for record in records if all(one["created"] for one in record["policies"].values())]
    every = [figures for run in runs for figures in run.values()]
    if not any(one["delivered"] for one in every) or not all("latency_at_least_s" in one for one in every):
        return None
    samples = {}
    for policy in runs[0]:
        judged = [run[policy]["on_time"] for run in runs if run[policy]["on_time"]["bundles"]]
        latency_s = np.array([run[policy]["latency_at_least_s"] for run in runs])
        on_time = np.array([share["mean"] for share in judged])
        samples[policy] = Sample(latency_s, on_time, sum(share["bundles"] for share in judged))
    return rank(samples, min(independent, len(runs)))


def _caveats(record: Record) -> list[Row]:
    found: list[Row] = [
        {"caveat": remark.text, "kind": remark.kind, "policies": " ".join(remark.policies)}
        for remark in from_json(record)
    ]
    duration_s = busy_duration_s(record)
    if duration_s is not None:
        found.append({"caveat": traffic_end_caveat(duration_s), "kind": "traffic_end", "duration_s": duration_s})
    return found


def traffic_end_caveat(duration_s: int) -> str:
    return f"The traffic ended before the run did. Use duration = {duration_s} to avoid that."


def _figures(record: Record, policy: str) -> Row:
    """One policy's row of results.csv. A figure that an earlier release did not store stays empty."""
    figures = record["policies"][policy]
    created, delivered = figures["created"], figures["delivered"]
    row = {name: figures.get(name) for name in _FIGURES}
    row |= {name: value["mean"] for name, value in row.items() if isinstance(value, dict)}
    row |= {f"{outcome}_share": share for outcome, share in figures["outcomes"].items()}
    row |= {OWN_FIGURE + name: value for name, value in figures.get("figures", {}).items()}
    for name, quantile in itertools.product(("latency", "latency_all"), ("p50", "p95")):
        row[f"{name}_{quantile}_s"] = figures.get(f"{name}_s", {}).get(quantile)
    return row | {
        "undelivered": created - delivered,
        "delivered_share": delivered / created if created else None,
        "saturated": int(figures["saturated"]) if "saturated" in figures else None,
        "teleports": record["teleports"],
        **contact_columns(record.get("contacts", {})),
    }


def _own(rows: Sequence[Row], records: Sequence[Record], policy: str) -> Row:
    """One policy's figures over the seeds, with intervals that hold only possible values."""
    summary = _over_seeds(rows, lowest_share=0.0, lowest=0.0)
    for share in _unvaried_shares(summary):
        _, summary[f"{share}_low"], summary[f"{share}_high"] = _wilson(share, rows, records, policy)
    link_rates = records[0].get("link_rates_gbps") if records else None
    if link_rates and summary["rate_gbps_high"]:
        top_gbps = max(top_rate_gbps(link_rates), summary["rate_gbps"])
        summary["rate_gbps_high"] = min(summary["rate_gbps_high"], top_gbps)
    if summary["throughput_gbps_high"]:
        summary["throughput_gbps_high"] = min(summary["throughput_gbps_high"], summary["offered_gbps_high"])
    for name in _own_figures(rows):
        summary |= _spread(name, [row[name] for row in rows if row.get(name) is not None])
    return summary | {"saturated_seeds": sum(bool(row["saturated"]) for row in rows)}


def _unvaried_shares(summary: Row) -> list[str]:
    """Those on which all seeds agree. Student's interval then has no width, but the next seed might differ."""
    known = [share for share in _SHARES if summary[f"{share}_low"] is not None]
    return [share for share in known if summary[f"{share}_high"] - summary[f"{share}_low"] < 1e-9]


def _wilson(share: str, rows: Sequence[Row], records: Sequence[Record], policy: str) -> tuple[float, float, float]:
    """The share, and the ends of its interval."""
    trials = 0
    for figures in (record["policies"][policy] for record in records):
        # Bundles younger than the deadline are not judged, so they are no trials of being on time.
        judged = figures["on_time"]["bundles"] if share == "on_time" else figures["created"]
        trials += math.ceil(figures.get("independent_bundles", 1) * judged / max(1, figures["created"]))
    mean = fmean(row[share] for row in rows if row[share] is not None)
    return mean, *wilson_interval(mean, max(1, trials))


def _paired(done: Mapping[str, Sequence[Row]], records: Sequence[Record], policy: str, other: str) -> Row:
    """Seed by seed: both policies met the same traffic, so most of its noise cancels."""
    gaps = [
        row | {name: None if None in (row[name], baseline[name]) else row[name] - baseline[name] for name in MEASURES}
        for row, baseline in zip(done[policy], done[other], strict=True)
    ]
    summary = _over_seeds(gaps, lowest_share=-1.0, lowest=-math.inf)
    for share in _unvaried_shares(summary):  # Newcombe's interval, from the two of Wilson
        mean, low, high = _wilson(share, done[policy], records, policy)
        other_mean, other_low, other_high = _wilson(share, done[other], records, other)
        summary[f"{share}_low"] = summary[share] - math.hypot(mean - low, other_high - other_mean)
        summary[f"{share}_high"] = summary[share] + math.hypot(high - mean, other_mean - other_low)
    return summary | {"baseline_undelivered": sum(row["undelivered"] for row in done[other])}


def _over_seeds(rows: Sequence[Row], lowest_share: float, lowest: float) -> Row:
    """Student's t: seeds are independent, so each is a batch of its own."""
    summary: Row = {name: sum(row[name] for row in rows) for name in ("created", "undelivered")}
    summary |= {"seeds": len(rows), "latency_seeds": sum(row["latency_s"] is not None for row in rows)}
    for name in MEASURES:
        values = [row[name] for row in rows if row[name] is not None]
        if name in _OF_ALL_BUNDLES and len(values) < len(rows):
            values = []
        limits = (lowest_share, 1.0) if name in _SHARES else (lowest, math.inf)
        summary |= _spread(name, values, *limits)
    return summary


def _spread(name: str, values: Sequence[float], lowest: float = -math.inf, highest: float = math.inf) -> Row:
    low, high = mean_interval(np.array(values), len(values), lowest, highest) or (None, None)
    return {name: fmean(values) if values else None, f"{name}_low": low, f"{name}_high": high}
