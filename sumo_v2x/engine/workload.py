"""When bundles are due: at regular times, at random, or as a file lists them. And how many a run may have."""

import math
import random
from collections.abc import Iterator, Sequence
from itertools import accumulate, count
from typing import NamedTuple

from sumo_v2x.base.errors import InputError
from sumo_v2x.base.remarks import Remark
from sumo_v2x.delivery.fragments import fragment_count
from sumo_v2x.engine.bundle_file import listed_rows
from sumo_v2x.engine.declarations import Stream
from sumo_v2x.engine.settings import Settings

MAX_BUNDLES = 1_000_000  # over all policies. Each fragment counts


class Due(NamedTuple):
    time_s: float
    source: str
    destination: str
    size_mb: float | None


def check_load(settings: Settings, flows: Sequence[Stream], period_s: float) -> int:
    """How many bundles or fragments the flows make over all policies, if that is within the limit."""
    if rows := listed_rows(flows):
        bundles = sum(fragment_count(row.size_mb, settings.fragment) for row in rows)
        remedy = "Take rows out of --bundles"
    else:
        bundles = sum(
            math.ceil(period_s / (flow.interval or settings.interval))
            * fragment_count(flow.size or settings.size, settings.fragment)
            for flow in flows
        )
        remedy = "Raise --interval or shorten --duration"
    bundles *= len(settings.policy)
    if bundles > MAX_BUNDLES:
        what, remedy = ("fragments", f"{remedy}, or raise --fragment") if settings.fragment else ("bundles", remedy)
        raise InputError(
            f"These settings make {bundles:,} {what} over all policies, and the limit is {MAX_BUNDLES:,}. {remedy}."
        )
    return bundles


class Workload:
    """`schedules` has the bundles of each flow, or those of the file, in order of time."""

    def __init__(self, settings: Settings, flows: Sequence[Stream], begin_s: float, end_s: float) -> None:
        self._settings, self._begin_s, self._end_s = settings, begin_s, end_s
        rows = sorted(listed_rows(flows))
        listed = [Due(r.time_s, r.source, r.destination, r.size_mb) for r in rows if begin_s <= r.time_s < end_s]
        self._outside = len(rows) - len(listed)
        if rows and not listed:
            raise InputError(
                f"The times of --bundles go from {rows[0].time_s:.10g} to {rows[-1].time_s:.10g} s, and none is within "
                f"the run, {self._period()}. Give time_s on SUMO's clock, or raise --duration."
            )
        self.schedules = [iter(listed)] if rows else [self._of(flow, number) for number, flow in enumerate(flows)]

    def caveats(self) -> list[Remark]:
        if not self._outside:
            return []
        rows = "1 row of --bundles lies" if self._outside == 1 else f"{self._outside:,} rows of --bundles lie"
        return [Remark("missed_bundles", f"{rows} outside the run, {self._period()}, and made no bundle.")]

    def _period(self) -> str:
        until = f" to {self._end_s:.10g} s" if self._end_s < math.inf else " on"
        return f"which goes from {self._begin_s:.10g} s{until}"

    def _of(self, flow: Stream, number: int) -> Iterator[Due]:
        settings = self._settings
        start_s, interval_s = self._begin_s + settings.warmup_s, flow.interval or settings.interval
        intervals: Iterator[float] = count()
        if settings.arrivals == "poisson":
            draws = random.Random(f"arrivals {settings.seed} {number}")
            intervals = accumulate(draws.expovariate(1) for _ in count())
        return (Due(start_s + passed * interval_s, flow.source, flow.destination, flow.size) for passed in intervals)
