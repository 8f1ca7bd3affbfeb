"""Findings and names as the report has them."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass

from markupsafe import Markup, escape

from sumo_v2x.output.text import short_names, shortened

_JOINED = re.compile(r"(?<=\d) (?=s\b|%|±)|(?<=±) ")
_FLAG_OR_CUT_ID = re.compile(r"((?<![^ ])--[a-z][a-z-]*|[^ ]{1,8}…[^ ]{1,8})")
MAX_STOPS = 12


@dataclass(frozen=True, slots=True)
class Finding:
    claim: str
    evidence: str
    section: str | None = None  # the id of the section that shows it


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
