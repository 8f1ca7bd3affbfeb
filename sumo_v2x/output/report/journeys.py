"""One policy's bundles and hops, as the sections of the page read them."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from enum import StrEnum
from itertools import cycle
from typing import Any

import numpy as np

from sumo_v2x.model.parameters import Floats
from sumo_v2x.output.figures import alike, latency_quantile_s
from sumo_v2x.output.records import BundleRecord, HopRecord
from sumo_v2x.output.report.columns import column
from sumo_v2x.output.style import COLOURS


class Part(StrEnum):
    """The parts of a latency. They add up to it."""

    PICKUP = "waiting for pickup"
    CARRIED = "carried"
    LAG = "handover lag"
    STORED = "stored at an RSU"
    UPLOAD = "final upload"


class Journeys:
    """Arrays have one entry a bundle, in order of creation, and NaN where a bundle has no such value."""

    def __init__(
        self,
        name: str,
        colour: str,
        figures: Mapping[str, Any],
        bundles: Sequence[BundleRecord],
        hops: Sequence[HopRecord],
        end_s: float,
    ) -> None:
        self.end_s = end_s
        self.name, self.colour, self.figures, self.hops = name, colour, figures, hops
        self.bundles = sorted(bundles, key=lambda bundle: bundle.bundle)
        self.number = column(self.bundles, "bundle")
        self.created_s = column(self.bundles, "created_s")
        self.latency_s = column(self.bundles, "latency_s")
        self.transit_s = column(self.bundles, "transit_s")
        self.arrived = ~np.isnan(self.latency_s)
        self.created, self.delivered = len(self.bundles), int(self.arrived.sum())
        self.undelivered = self.created - self.delivered
        self.mean_latency_s = float(self.latency_s[self.arrived].mean()) if self.delivered else np.nan
        self.parts_s = self._mean_parts_s() if self.delivered else {}

    def _mean_parts_s(self) -> dict[Part, float]:
        counts = np.isin(column(self.hops, "bundle"), self.number[self.arrived])
        lag_s, stored_s = (column(self.hops, name)[counts].sum() / self.delivered for name in ("lag_s", "stored_s"))
        pickup_s = (column(self.bundles, "pickup_s") - self.created_s)[self.arrived].mean()
        transit_s = self.transit_s[self.arrived].mean()
        parts_s = (pickup_s, transit_s - lag_s - stored_s, lag_s, stored_s, self.mean_latency_s - pickup_s - transit_s)
        return {part: float(time_s) for part, time_s in zip(Part, parts_s, strict=True)}

    def within_s(self, share: float) -> float | None:
        """The time within which that share of all bundles arrives, if the run shows so many arriving."""
        return latency_quantile_s(self.bundles, self.end_s, share)

    def alike(self, other: "Journeys") -> bool:
        """Whether the two delivered so nearly the same bundles that their means can be compared."""
        return alike(self.bundles, other.bundles, self.end_s)

    def predicted_s(self, model: str) -> Floats:
        """The transit that the paper or the calibrated model predicted, for delivered bundles."""
        return np.where(self.arrived, column(self.bundles, f"{model}_transit_s"), np.nan)


def by_policy(summary: Mapping[str, Any], records: Mapping[str, Sequence[Any]]) -> list[Journeys]:
    bundles: dict[str, list[BundleRecord]] = defaultdict(list)
    hops: dict[str, list[HopRecord]] = defaultdict(list)
    for bundle in records.get("bundles", ()):
        bundles[bundle.policy].append(bundle)
    for hop in records.get("hops", ()):
        hops[hop.policy].append(hop)
    return [
        Journeys(name, colour, figures, bundles[name], hops[name], summary["end_s"])
        for (name, figures), colour in zip(summary["policies"].items(), cycle(COLOURS))
    ]
