"""Each measure's name, unit and format, for the closing table, the report, sweeps and `place`."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from sumo_v2x.output import text

WIDEST_SHARE = 0.75  # of an interval that still tells something


@dataclass(frozen=True)
class Measure:
    name: str
    unit: str = ""
    digits: int = 1
    scale: float = 1.0  # from the stored value to `unit`
    digits_below_1: int | None = None

    @property
    def title(self) -> str:
        return self.titled(self.name)

    def titled(self, name: str) -> str:
        """The title of a figure that is in this measure's unit, such as a difference."""
        return f"{name}, {self.unit}" if self.unit else name

    def fitted(self, rates_gbps: Sequence[float | None]) -> "Measure":
        """A rate, with the unit and the digits that suit the highest of these."""
        unit, scale = text.rate_unit(rates_gbps)
        return replace(self, unit=unit, scale=scale, digits=text.decimals(rates_gbps, scale))

    def number(self, value: float | None) -> str:
        return text.number(value, self._digits(value), self.scale)

    def with_interval(self, spread: Mapping[str, Any], lowest: float = 0.0) -> str:
        return text.with_interval(spread, self._digits(spread["mean"]), self.scale, lowest)

    def if_telling(self, spread: Mapping[str, Any], otherwise: str, size: float | None = None) -> str:
        """With its interval, or with words in place of one that is too wide to mean anything.

        `size` is that of the figures of which this is a difference.
        """
        if not spread["ci95"]:
            return self.number(spread["mean"])
        low, high = spread["ci95"]
        is_too_wide = high - spread["mean"] > (size or abs(spread["mean"]))
        if self.unit == "%":
            is_too_wide = high - low > WIDEST_SHARE
        if is_too_wide:
            return f"{self.number(spread['mean'])}, {otherwise}"
        return self.with_interval(spread, lowest=-math.inf)

    def _digits(self, value: float | None) -> int:
        return self.digits_below_1 if self.digits_below_1 and value and 0 < value < 1 else self.digits


ON_TIME = Measure("On time", "%", scale=100)
DELIVERED = Measure("Delivered", "%", scale=100)
UNDELIVERED = Measure("Undelivered", "%", scale=100)
LATENCY = Measure("Latency", "s", digits_below_1=3)  # a chain of radios in range can deliver in milliseconds
CAPPED_LATENCY = Measure("Capped latency", "s")
ORACLE_RATIO = Measure("times the oracle's", digits=2)
TRANSIT = Measure("Transit", "s")
OFFERED = Measure("Offered load", "Gbit/s")
THROUGHPUT = Measure("Throughput", "Gbit/s")
RATE = Measure("Rate", "Gbit/s")
RATE_WITH_CELLULAR = Measure("Rate with cellular", "Gbit/s")  # where the radios add next to nothing to it
GOODPUT = Measure("Goodput", "Gbit/s")
TRANSFERS = Measure("Transfers a bundle")
OVERHEAD = Measure("Overhead ratio")
AIRTIME = Measure("RSU airtime a bundle", "s", digits=2)
