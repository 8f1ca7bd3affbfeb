"""Times as loggers and spreadsheets write them, in seconds. A date counts from 1970, and one without a zone as UTC."""

import logging
import re
from collections.abc import Callable, Iterable, Sequence
from datetime import date
from functools import cache, cached_property

import numpy as np
import pandas as pd

from sumo_v2x.model.parameters import Floats

_TIME = re.compile(
    r"(?P<date>.*?)[T\s,_]*(?<![\d:])(?P<hours>\d{1,3}):(?P<minutes>[0-5]?\d)(?::(?P<seconds>[0-6]?\d(?:[.,]\d+)?))?"
    r"\s*(?:(?P<half>[AP])\.?M\.?)?\s*(?:Z|UTC|GMT)?\s*(?:(?P<sign>[-+])(?P<zone_hours>\d\d?):?(?P<zone_minutes>\d\d)?)?",
    re.IGNORECASE,
)
_BASIC = re.compile(r"(\d{8})T?(\d\d)(\d\d)(\d\d)(.*)")  # ISO 8601 without separators
_YEAR_LAST = re.compile(r"(\d\d?)([-/.])(\d\d?)\2(?:\d\d|\d{4})")
_EPOCH = date(1970, 1, 1)
_SPREADSHEET_EPOCH = 25569  # that day, as spreadsheets number it
_LEAST_INTERVAL_S = 0.005  # of any receiver. So much of a day is seven minutes.
_log = logging.getLogger("sumo_v2x")


class TimeReader:
    """`all_texts` gives every time of the file. It is called only to tell whether 03/04/2024 is in March or April."""

    def __init__(self, name: str, all_texts: Callable[[], Iterable[str]]) -> None:
        self._name, self._all_texts = name, all_texts
        self._midnight_s = cache(self._read_date)
        self._in_days: bool | None = None

    def from_numbers(self, numbers: Floats, ids: Sequence[str]) -> Floats:
        """Seconds, or a spreadsheet's days. Large ones count from 1970 in ms, µs or ns, or read 20240131235959."""
        if self._in_days is None:
            steps = pd.Series(numbers).sort_values().groupby(pd.Series(list(ids))).diff()
            self._in_days = bool(numbers.min() > _SPREADSHEET_EPOCH and steps[steps > 0].median() < _LEAST_INTERVAL_S)
        if self._in_days:
            return np.round((numbers - _SPREADSHEET_EPOCH) * 86400, 2)
        seconds = numbers / np.select([numbers > 1e17, numbers > 1e14, numbers > 1e11], [1e9, 1e6, 1e3], 1)
        for place in np.flatnonzero((numbers > 1.9e13) & (numbers < 2.2e13)):
            seconds[place] = self.seconds(f"{numbers[place]:.0f}")
        return np.asarray(seconds)

    def seconds(self, text: str) -> float:
        """Raises ValueError for a text that is no time."""
        parts = _parts(text)
        if parts is None:
            raise ValueError(text)
        day, hours, minutes, seconds, half, sign, zone_hours, zone_minutes = parts.groups("")
        hour = int(hours) % 12 + 12 * (half.upper() == "P") if half else int(hours)
        zone_min = (60 * int(zone_hours) + int(zone_minutes or 0)) * int(f"{sign}1") if sign else 0
        clock_s = 60 * (60 * hour + int(minutes) - zone_min) + float(seconds.replace(",", ".") or 0)
        return self._midnight_s(day) + clock_s

    def _read_date(self, text: str) -> float:
        if not text:
            return 0.0
        either_way = _YEAR_LAST.fullmatch(text)
        return 86400.0 * _days(text, day_first=bool(either_way and (either_way[2] == "." or self._day_first)))

    @cached_property
    def _day_first(self) -> bool:
        """Read the wrong way round, days in a row would be months apart, or no dates at all."""
        texts = {parts["date"] for parts in map(_parts, self._all_texts()) if parts}
        dates = sorted(text for text in texts if _YEAR_LAST.fullmatch(text))
        for place in (0, 1):
            if any(int(re.split("[-/.]", text)[place]) > 12 for text in dates):
                return place == 0
        spans = [np.ptp([_days(text, day_first) for text in dates]) for day_first in (True, False)]
        day_first = bool(spans[0] <= spans[1])
        if len(dates) > 1:
            order = "day, month" if day_first else "month, day"
            _log.warning("%s: %s was read as %s, year. If wrong, write it as 2024-12-31.", self._name, dates[0], order)
        return day_first


def _parts(text: str) -> re.Match[str] | None:
    return _TIME.fullmatch(text) or _TIME.fullmatch(_BASIC.sub(r"\1 \2:\3:\4\5", text))


def _days(text: str, day_first: bool) -> int:
    return int((pd.to_datetime(text, format="mixed", dayfirst=day_first).date() - _EPOCH).days)
