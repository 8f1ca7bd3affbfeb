"""The times in count files: seconds, clock times, or dates with clock times."""

import re
from datetime import date

DAY_S = 86400.0

_CLOCK = re.compile(r"(?:(\d+):(?=\d+:\d+:))?(\d+):([0-5]\d)(?::([0-5]\d(?:[.,]\d+)?))?\s*(?:([ap])\.?m\.?)?", re.I)
_DATES = (
    re.compile(r"(?P<year>\d{4})[-/](?P<month>\d\d?)[-/](?P<day>\d\d?)[T\s]+", re.I),
    re.compile(r"(?P<day>\d\d?)\.(?P<month>\d\d?)\.(?P<year>\d{4})\s+"),
)


class Calendar:
    """Reads the times of one file. Dates count from the midnight before the first that it is given."""

    def __init__(self) -> None:
        self._first_day: date | None = None

    def seconds(self, text: str) -> float | None:
        """07:15 is a quarter past seven, and 1:07:15:00 is SUMO's way to say that of the next day."""
        dated = next(filter(None, (form.match(text) for form in _DATES)), None)
        clock = _CLOCK.fullmatch(text, dated.end() if dated else 0)
        if clock is None:
            return None
        days, hours, minutes, seconds = (float((part or "0").replace(",", ".")) for part in clock.groups()[:4])
        if half := clock[5]:
            if not 1 <= hours <= 12:
                return None
            hours = hours % 12 + 12 * (half.lower() == "p")
        if dated:
            try:
                day = date(*(int(dated[part]) for part in ("year", "month", "day")))
            except ValueError:
                return None
            self._first_day = self._first_day or day
            days += (day - self._first_day).days
        return days * DAY_S + hours * 3600 + minutes * 60 + seconds


def past_midnight(begin: str, end: str) -> bool:
    """Whether these are bare clock times such as 23:45 and 00:00, of which the second is on the next day."""
    begin_s, end_s = (Calendar().seconds(text) if _CLOCK.fullmatch(text) else None for text in (begin, end))
    return begin_s is not None and end_s is not None and DAY_S / 2 <= begin_s - end_s < DAY_S
