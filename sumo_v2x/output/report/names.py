"""RSU ids short enough for a figure. netconvert's can run to a hundred characters."""

import unicodedata
from collections import Counter
from collections.abc import Iterable, Sequence

from sumo_v2x.output.closing import shortened

MAX_CHARACTERS = 16
MAX_STOPS = 12


class Names:
    def __init__(self, ids: Iterable[str]) -> None:
        cut = {name: shortened(name, MAX_CHARACTERS) for name in ids}
        uses, numbers = Counter(cut.values()), Counter[str]()
        self._short: dict[str, str] = {}
        for name, short in cut.items():
            numbers[short] += 1
            self._short[name] = f"{short}#{numbers[short]}" if uses[short] > 1 and short != name else short
        self.shortened = {name for name, short in cut.items() if name != short}
        self.longest = max(map(len, self._short.values()), default=0)

    def __call__(self, name: str) -> str:
        short = self._short.get(name) or shortened(name, MAX_CHARACTERS)
        # Without isolation, an arrow between two right-to-left ids would point the wrong way.
        return f"\u2068{short}\u2069" if any(unicodedata.bidirectional(c) in ("R", "AL") for c in short) else short

    def route(self, ids: Sequence[str]) -> str:
        stops = [self(name) for name in ids]
        return " → ".join(stops if len(stops) <= MAX_STOPS else [*stops[: MAX_STOPS - 3], "…", *stops[-2:]])
