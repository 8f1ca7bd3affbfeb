"""A sweep's tables: the tidy one, and what follows from it over the seeds."""

import itertools
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from statistics import fmean
from typing import Any, NamedTuple

import numpy as np

from sumo_v2x.delivery.records import Outcome as HopOutcome
from sumo_v2x.model.intervals import mean_interval
from sumo_v2x.studies.sweep.preparation import Study
from sumo_v2x.studies.sweep.shared_run import Outcome, Record

Row = dict[str, Any]
Outcomes = Mapping[tuple[str, int], Outcome]  # by a point's digest and the seed

COUNTS = ("created", "delivered", "undelivered", "lost", "expired", "in_flight")
MEASURES = ("latency_s", "transit_s", "rate_gbps", "goodput_gbps", "delivered_share")  # these get intervals
_MEANS = ("oracle_latency_s", "oracle_ratio", "paper_transit_s", "calibrated_transit_s", "transfers", "rsu_airtime_s")
_FIGURES = (
    *(*COUNTS, *MEASURES, "latency_p50_s", "latency_p95_s", *_MEANS),
    *(f"{outcome.value}_share" for outcome in HopOutcome),
    "teleports",
)
_SPREADS = tuple(measure + end for measure in MEASURES for end in ("", "_low", "_high"))


class Table(NamedTuple):
    columns: tuple[str, ...]
    rows: list[Row]

    def cells(self) -> list[list[Any]]:
        return [[row.get(column) for column in self.columns] for row in self.rows]


def tables(study: Study, outcomes: Outcomes) -> dict[str, Table]:
    where = ("point", *study.axes)
    results, intervals, differences, failures = [], [], [], []
    for point in study.points:
        place = {"point": point.number, **point.values}
        done: dict[str, list[Row]] = defaultdict(list)
        for seed in study.seeds:
            outcome = outcomes.get((point.digest, seed))
            if isinstance(outcome, str):
                failures.append({**place, "seed": seed, "error": outcome})
            for policy in study.policies:
                row = {**place, "seed": seed, "policy": policy, "status": "pending" if outcome is None else "failed"}
                if isinstance(outcome, dict):
                    row |= {"status": "done", **_figures(outcome, policy)}
                    done[policy].append(row)
                results.append(row)
        intervals += [{**place, "policy": policy, **_over_seeds(done[policy])} for policy in study.policies]
        differences += [
            {**place, "policy": policy, "baseline": baseline, **_paired(done[policy], done[baseline])}
            for baseline, policy in itertools.combinations(study.policies, 2)
        ]
    totals = ("seeds", "latency_seeds", "created", "undelivered")
    return {
        "results": Table((*where, "seed", "policy", "status", *_FIGURES), results),
        "intervals": Table((*where, "policy", *totals, *_SPREADS), intervals),
        "differences": Table((*where, "policy", "baseline", *totals, "baseline_undelivered", *_SPREADS), differences),
        "failures": Table((*where, "seed", "error"), failures),
    }


def _figures(record: Record, policy: str) -> Row:
    """A figure that an earlier release did not store stays empty."""
    figures = record["policies"][policy]
    created, delivered = figures["created"], figures["delivered"]
    return {
        **{name: figures.get(name) for name in (*COUNTS, *_MEANS)},
        **{name: figures.get(name, {}).get("mean") for name in MEASURES},
        **{f"latency_{quantile}_s": figures["latency_s"][quantile] for quantile in ("p50", "p95")},
        **{f"{outcome}_share": share for outcome, share in figures["outcomes"].items()},
        "undelivered": created - delivered,
        "delivered_share": delivered / created if created else None,
        "teleports": record["teleports"],
    }


def _over_seeds(rows: Sequence[Row]) -> Row:
    summary = {"seeds": len(rows), **{name: sum(row[name] for row in rows) for name in ("created", "undelivered")}}
    spreads = {measure: _known(row[measure] for row in rows) for measure in MEASURES}
    return summary | {"latency_seeds": len(spreads["latency_s"])} | _intervals(spreads)


def _paired(rows: Sequence[Row], baselines: Sequence[Row]) -> Row:
    """Seed by seed: both policies met the same traffic, so most of its noise cancels."""
    gaps = [
        row | {name: None if None in (row[name], baseline[name]) else row[name] - baseline[name] for name in MEASURES}
        for row, baseline in zip(rows, baselines, strict=True)
    ]
    return _over_seeds(gaps) | {"baseline_undelivered": sum(row["undelivered"] for row in baselines)}


def _known(values: Iterable[float | None]) -> list[float]:
    return [value for value in values if value is not None]


def _intervals(samples: Mapping[str, list[float]]) -> Row:
    """Student's t: seeds are independent, so each is a batch of its own."""
    row: Row = {}
    for name, values in samples.items():
        row[name] = fmean(values) if values else None
        row[f"{name}_low"], row[f"{name}_high"] = mean_interval(np.array(values), len(values)) or (None, None)
    return row
