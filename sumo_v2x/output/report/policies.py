"""Each policy's bundles as the page reads them, and the difference between two of their figures."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from enum import StrEnum
from itertools import cycle
from typing import Any

import numpy as np

from sumo_v2x.engine.ends import VEHICLE
from sumo_v2x.model.intervals import MIN_BATCHES, batch_count, mean_interval
from sumo_v2x.model.parameters import Floats
from sumo_v2x.output.metrics import Metrics, alike, latency_quantile_s
from sumo_v2x.output.records import BundleRecord, HopRecord, NodeKind, TransferRecord
from sumo_v2x.output.report.charts import column
from sumo_v2x.output.style import COLOURS
from sumo_v2x.output.text import NOTHING

MIN_PAIRS = 2 * MIN_BATCHES
SAME_S = 1e-4


class Part(StrEnum):
    """The parts of a latency. They add up to it."""

    PICKUP = "waiting for pickup"
    CARRIED = "carried"
    LAG = "handover lag"
    STORED = "stored at an RSU"
    UPLOAD = "final upload"
    TRANSFER = "in transfer"


class PolicyRun:
    """One policy's results. Arrays have one entry a bundle, in order of creation, and NaN for no value."""

    def __init__(self, name: str, colour: str, summary: Metrics, records: Mapping[str, Sequence[Any]]) -> None:
        def own(table: str) -> list[Any]:
            return [record for record in records.get(table, ()) if record.policy == name]

        self.name, self.colour, self.metrics, self.end_s = name, colour, summary["policies"][name], summary["end_s"]
        self.hops: list[HopRecord] = own("hops")
        self.bundles: list[BundleRecord] = sorted(own("bundles"), key=lambda bundle: bundle.bundle)
        self.number = column(self.bundles, "bundle")
        self.created_s = column(self.bundles, "created_s")
        self.latency_s = column(self.bundles, "latency_s")
        self.transit_s = column(self.bundles, "transit_s")
        self.arrived = ~np.isnan(self.latency_s)
        self.created, self.delivered = len(self.bundles), int(self.arrived.sum())
        self.undelivered = self.created - self.delivered
        self.mean_latency_s = float(self.latency_s[self.arrived].mean()) if self.delivered else np.nan
        self.paths: dict[int, list[TransferRecord]] = defaultdict(list)  # by bundle
        for transfer in own("transfers"):
            self.paths[transfer.bundle].append(transfer)
        # Hops tell a bundle's whole journey only from one RSU to another, and only under a router that has them.
        ends = {end for bundle in self.bundles for end in (bundle.source, bundle.destination)}
        self.has_vehicle_ends = any(end.startswith(VEHICLE) for end in ends)
        self.told_by_hops = not (self.has_vehicle_ends or np.isnan(self.transit_s[self.arrived]).any())
        self.parts_s: dict[Part, float] = {}
        if self.delivered:
            self.parts_s = self._parts_by_hops_s() if self.told_by_hops else self._parts_by_transfers_s()

    def _parts_by_transfers_s(self) -> dict[Part, float]:
        parts_s = dict.fromkeys((Part.PICKUP, Part.CARRIED, Part.STORED, Part.TRANSFER), 0.0)
        for place in np.flatnonzero(self.arrived).tolist():
            for part, time_s in self.pieces_s(place):
                parts_s[part] += time_s / self.delivered
        return parts_s

    def pieces_s(self, place: int) -> list[tuple[Part, float]]:
        """For each transfer on a bundle's path, the time for which the sender held it and then the time on the air."""
        pieces_s, since_s = [], float(self.created_s[place])
        for index, transfer in enumerate(self.paths[self.bundles[place].bundle]):
            start_s, end_s = round(transfer.start_s, 6), round(transfer.end_s, 6)  # as in the file
            at_rsu = Part.PICKUP if index == 0 else Part.STORED
            held_as = Part.CARRIED if transfer.sender_kind is NodeKind.VEHICLE else at_rsu
            pieces_s += [(held_as, start_s - since_s), (Part.TRANSFER, end_s - start_s)]
            since_s = end_s
        return pieces_s

    def _parts_by_hops_s(self) -> dict[Part, float]:
        counts = np.isin(column(self.hops, "bundle"), self.number[self.arrived])
        lag_s, stored_s = (column(self.hops, name)[counts].sum() / self.delivered for name in ("lag_s", "stored_s"))
        pickup_s = (column(self.bundles, "pickup_s") - self.created_s)[self.arrived].mean()
        transit_s = self.transit_s[self.arrived].mean()
        parts_s = (pickup_s, transit_s - lag_s - stored_s, lag_s, stored_s, self.mean_latency_s - pickup_s - transit_s)
        return {part: float(time_s) for part, time_s in zip(Part, parts_s, strict=False)}

    def within_s(self, share: float) -> float | None:
        """The time within which that share of all bundles arrives, if the run shows so many arriving."""
        return latency_quantile_s(self.bundles, self.end_s, share)

    def alike(self, other: "PolicyRun") -> bool:
        """Whether the two delivered so nearly the same bundles that their means can be compared."""
        return alike(self.bundles, other.bundles, self.end_s)

    def predicted_s(self, model: str) -> Floats:
        """The transit that the paper or the calibrated model predicted, for delivered bundles."""
        return np.where(self.arrived, column(self.bundles, f"{model}_transit_s"), np.nan)


def by_policy(summary: Metrics, records: Mapping[str, Sequence[Any]]) -> list[PolicyRun]:
    return [PolicyRun(name, colour, summary, records) for name, colour in zip(summary["policies"], cycle(COLOURS))]


class Verdict(StrEnum):
    LOWER = "faster"
    HIGHER = "slower"
    UNCLEAR = "no clear difference"
    SAME = "the same"
    TOO_FEW = "too few to tell"


@dataclass(frozen=True, slots=True)
class Difference:
    pairs: int
    mean_s: float
    half_width_s: float | None  # of the 95 % interval
    verdict: Verdict

    def text(self) -> str:
        if not self.pairs:
            return NOTHING
        size_s = max(abs(self.mean_s), self.half_width_s or 0)
        digits = 0 if size_s >= 100 else 1 if size_s >= 1 else 2
        sign = "" if not round(self.mean_s, digits) else "+" if self.mean_s > 0 else "−"
        interval = f" ± {self.half_width_s:,.{digits}f}" if self.half_width_s else ""
        return f"{sign}{abs(self.mean_s):,.{digits}f}{interval} s"


def paired(values_s: Floats, others_s: Floats, created_s: Floats) -> Difference:
    """The mean of values less others, over the bundles that have both, with an interval from batch means."""
    both = ~np.isnan(values_s - others_s)
    values_s, others_s, created_s = values_s[both], others_s[both], created_s[both]
    gaps_s = values_s - others_s
    if not len(gaps_s):
        return Difference(0, np.nan, None, Verdict.TOO_FEW)
    if np.abs(gaps_s).max() < SAME_S:
        return Difference(len(gaps_s), 0.0, None, Verdict.SAME)
    period_s, memory_s = float(np.ptp(created_s)), float(max(values_s.mean(), others_s.mean()))
    interval = mean_interval(gaps_s, batch_count(period_s, memory_s))
    # Bundles that were all under way together rode the same vehicles, and count as one observation.
    if interval is None or len(gaps_s) < MIN_PAIRS or period_s < 2 * memory_s:
        return Difference(len(gaps_s), float(gaps_s.mean()), None, Verdict.TOO_FEW)
    low, high = interval
    verdict = Verdict.LOWER if high < 0 else Verdict.HIGHER if low > 0 else Verdict.UNCLEAR
    return Difference(len(gaps_s), float(gaps_s.mean()), (high - low) / 2, verdict)
