"""Which policy did best, and whether that could be chance.

Policies get the same bundles on the same traffic, so they are compared in pairs, batch by batch. A batch is a run of
consecutive bundles, or a seed of a sweep. Undelivered bundles count, so dropping the hard ones gains nothing.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from enum import Enum, auto

import numpy as np

from sumo_v2x.delivery.bundles import Status
from sumo_v2x.model.intervals import MAX_BATCHES, student_point
from sumo_v2x.model.parameters import Floats
from sumo_v2x.output.metrics import latency_at_least_s
from sumo_v2x.output.records import BundleRecord

CHANCE = 0.05  # of calling any two of equally good policies different
LATENCIES_A_BATCH = 5  # bundles under way together meet the same vehicles, so a batch must last much longer
BUNDLES_A_BATCH = 3
SAME_S = 1e-4


@dataclass(frozen=True)
class Sample:
    """One policy's results, with an entry for each bundle or for each seed."""

    latency_s: Floats  # an undelivered bundle counts until the run's end
    on_time: Floats  # empty without a deadline
    judged: int = 0  # the bundles behind `on_time`


class Lead(Enum):
    CLEAR = auto()
    CHANCE = auto()  # it could be
    TOO_FEW = auto()  # batches, to tell
    NONE = auto()  # the two did exactly the same


@dataclass(frozen=True)
class Gap:
    """How far a policy is behind the best."""

    policy: str
    lead: Lead
    size: float  # in seconds, or as a share of the bundles if `by_deadline`
    by_deadline: bool = False


@dataclass(frozen=True)
class Ranking:
    best: str
    gaps: list[Gap]  # the closest rival first
    latency_s: dict[str, float]
    on_time: dict[str, float]  # empty without a deadline

    def behind(self, *leads: Lead) -> list[Gap]:
        return [gap for gap in self.gaps if gap.lead in leads]


def rank(samples: Mapping[str, Sample], batches: int) -> Ranking:
    """A clearly lower share on time rules a policy out. Of the others, that with the lowest latency is the best."""
    latency_s = {name: float(sample.latency_s.mean()) for name, sample in samples.items()}
    on_time = {name: float(sample.on_time.mean()) for name, sample in samples.items() if len(sample.on_time)}
    # Any pair could have come out on top, by either measure, so all share the chance of an error (Bonferroni).
    tests = max(1, math.comb(len(samples), 2)) * (2 if on_time else 1)
    point = student_point(batches - 1, CHANCE / tests) if batches > 1 else math.inf

    def more_on_time(name: str, other: str) -> bool:
        return bool(on_time) and _more_on_time(samples[name], samples[other], batches, point)

    names = sorted(samples, key=lambda name: round(latency_s[name], 6))
    ruled_out = {name for name in names if any(more_on_time(other, name) for other in names)}
    best = next(name for name in names if name not in ruled_out)
    gaps = []
    for name in (name for name in names if name != best):
        if more_on_time(best, name):
            gaps.append(Gap(name, Lead.CLEAR, on_time[best] - on_time[name], by_deadline=True))
        else:
            lead = _lead_in_latency(samples[best], samples[name], batches, point)
            gaps.append(Gap(name, lead, latency_s[name] - latency_s[best]))
    gaps.sort(key=lambda gap: (gap.by_deadline, round(gap.size, 6)))
    return Ranking(best, gaps, latency_s, on_time)


def _batch_means(values: Floats, batches: int) -> Floats:
    return np.array([batch.mean() for batch in np.array_split(values, batches)])


def _standard_error(means: Floats) -> float:
    return float(means.std(ddof=1)) / math.sqrt(len(means))


def _more_on_time(sample: Sample, other: Sample, batches: int, point: float) -> bool:
    gaps = sample.on_time - other.on_time
    if not 1 < batches <= len(gaps):
        return False
    # Batches can agree by luck where few bundles differ. The error is never below that of independent ones (McNemar).
    least_error = math.sqrt(np.abs(gaps).mean() / sample.judged)
    return bool(gaps.mean() > point * max(least_error, _standard_error(_batch_means(gaps, batches))))


def _lead_in_latency(best: Sample, other: Sample, batches: int, point: float) -> Lead:
    if np.abs(other.latency_s - best.latency_s).max() < SAME_S:
        return Lead.NONE
    if batches < 2:
        return Lead.TOO_FEW
    # Each batch's gap is taken relative to its latencies. Otherwise a growing queue would pass for noise.
    best_s, other_s = _batch_means(best.latency_s, batches), _batch_means(other.latency_s, batches)
    gaps = (other_s - best_s) / np.maximum(other_s + best_s, SAME_S)
    # A few batches can agree by luck, so the gap must also be clear if all entries are taken as independent.
    each_s = other.latency_s - best.latency_s
    is_clear = all(values.mean() > point * _standard_error(values) for values in (gaps, each_s))
    return Lead.CLEAR if is_clear else Lead.CHANCE


def rank_run(bundles: Sequence[BundleRecord], end_s: float, deadline_s: float | None) -> Ranking | None:
    """From the rows of bundles.csv. None if no bundle was delivered."""
    by_policy: dict[str, list[BundleRecord]] = {}
    for bundle in bundles:
        by_policy.setdefault(bundle.policy, []).append(bundle)
    shared = set.intersection(*({bundle.bundle for bundle in own} for own in by_policy.values())) if bundles else set()
    by_policy = {name: [bundle for bundle in own if bundle.bundle in shared] for name, own in by_policy.items()}
    delivering = [own for own in by_policy.values() if any(bundle.latency_s is not None for bundle in own)]
    if not delivering:
        return None
    samples = {name: _sample(own, end_s, deadline_s) for name, own in by_policy.items()}
    # If policies are equally good, the quickest tells how long bundles hang together as well as any.
    memory_s = min(_time_under_way_s(own, end_s) for own in delivering)
    period_s = delivering[0][-1].created_s - delivering[0][0].created_s
    batches = min(MAX_BATCHES, len(shared) // BUNDLES_A_BATCH, period_s / max(LATENCIES_A_BATCH * memory_s, SAME_S))
    return rank(samples, int(batches))


def _sample(bundles: Sequence[BundleRecord], end_s: float, deadline_s: float | None) -> Sample:
    latency_s = np.array([latency_at_least_s(bundle, end_s) for bundle in bundles]).round(6)  # as in the file
    hits = [
        bundle.latency_s is not None and bundle.latency_s <= deadline_s
        for bundle in bundles
        if deadline_s and bundle.created_s + deadline_s <= end_s + 1e-9
    ]
    return Sample(latency_s, np.array(hits, dtype=float), len(hits))


def _time_under_way_s(bundles: Sequence[BundleRecord], end_s: float) -> float:
    kept = [bundle for bundle in bundles if bundle.status in (Status.DELIVERED, Status.IN_FLIGHT)]
    return float(np.mean([latency_at_least_s(bundle, end_s) for bundle in kept]))
