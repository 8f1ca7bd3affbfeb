"""Numbers, lists and names as a sentence of the report has them."""

import math
import re
import unicodedata
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

from markupsafe import Markup, escape

from sumo_v2x.output.text import NOTHING, short_names, shortened

_JOINED = re.compile(r"(?<=\d) (?=s\b|%|±)|(?<=±) ")
_FLAG_OR_CUT_ID = re.compile(r"((?<![^ ])--[a-z][a-z-]*|[^ ]{1,8}…[^ ]{1,8})")
MAX_STOPS = 12


@dataclass(frozen=True, slots=True)
class Finding:
    claim: str
    evidence: str
    section: str | None = None  # the id of the section that shows it


def figure(value: float | None) -> str:
    """Three significant digits, and never an exponent."""
    if value is None or not math.isfinite(value):
        return NOTHING
    if not value:
        return "0"
    decimals = min(6, max(0, 2 - math.floor(math.log10(abs(float(f"{value:.3g}"))))))
    return f"{value:,.{decimals}f}".replace("-", "−")


def tenths(value: float) -> str:
    return f"{round(value, 1) + 0.0:,.1f}" if math.isfinite(value) else NOTHING  # adding 0.0 turns −0.0 into 0.0


def seconds(value_s: float | None) -> str:
    text = figure(value_s)
    return text if text == NOTHING else f"{text} s"


def percent(share: float) -> str:
    """Only none is 0 %, and only all is 100 %."""
    if 0 < share < 0.005 or 0.995 <= share < 1:
        return "<1 %" if share < 0.5 else ">99 %"
    return f"{100 * share:.0f} %"


def counted(count: float, noun: str) -> str:
    return f"{count:,.0f} {noun}{'' if round(count) == 1 else 's'}"


def listed(items: Sequence[str], most: int = 6) -> str:
    if len(items) > most:
        items = [*items[: most - 1], f"{len(items) - most + 1:,} more"]
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))


def span(values: Iterable[float], as_text: Callable[[float], str] = figure) -> str:
    ordered = sorted(values)
    low, high = as_text(ordered[0]), as_text(ordered[-1])
    return low if low == high else f"{low} to {high}"


def typeset(text: str) -> Markup:
    """Escapes a sentence, and keeps a line from breaking in a flag, in a shortened id, or before a unit."""
    pieces = _FLAG_OR_CUT_ID.split(_JOINED.sub("\u00a0", text))
    unbroken = Markup('<span class="unbroken">{}</span>')
    return Markup().join(unbroken.format(piece) if place % 2 else escape(piece) for place, piece in enumerate(pieces))


class Names:
    """The RSUs' names as the page shows them. netconvert's ids can run to a hundred characters."""

    def __init__(self, ids: Sequence[str]) -> None:
        self._short = short_names(ids)
        self.shortened = {name for name, short in self._short.items() if name != short}
        self.longest = max(map(len, self._short.values()), default=0)

    def __call__(self, name: str) -> str:
        short = self._short.get(name) or shortened(name, 24)
        # Without isolation, an arrow between two right-to-left ids would point the wrong way.
        return f"\u2068{short}\u2069" if any(unicodedata.bidirectional(c) in ("R", "AL") for c in short) else short

    def route(self, ids: Sequence[str]) -> str:
        stops = [self(name) for name in ids]
        return " → ".join(stops if len(stops) <= MAX_STOPS else [*stops[: MAX_STOPS - 3], "…", *stops[-2:]])
