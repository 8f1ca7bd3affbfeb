"""The times in count files: seconds, clock times, dates, or a spreadsheet's day numbers."""

import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from datetime import date, datetime
from typing import NamedTuple

from sumo_v2x.base.files.table import Row

DAY_S = 86400.0
DAY_NUMBERS = (30_000, 70_000)  # a spreadsheet's, from 1982 to 2091
MAX_TIME_S = 1e10  # Unix time fits; its milliseconds and 202403310715 do not

Interval = tuple[float, float]

_CLOCK = re.compile(r"(?:(\d+):(?=\d+:\d+:))?(\d+):([0-5]\d)(?::([0-5]\d(?:[.,]\d+)?))?\s*(?:([ap])\.?\s?m\.?)?", re.I)
_WHOLE_HOUR = re.compile(r"(?<![\d:.])(\d\d?)(?=\s*[ap]\.?m\.?$)", re.I)
_DATED = re.compile(
    r"(?P<day>.+?)(?:T|,?\s+(?:at\s+)?)(?P<clock>\d\d?:.+?)"
    r"\s*(?:Z|UTC|GMT)?(?:(?P<sign>[-+])(?P<hours>\d\d):?(?P<minutes>\d\d)?)?",
    re.I,
)
_FILLER = re.compile(r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*|(?<=\d)(?:st|nd|rd|th)\b|\bof\b", re.I)
_PLAIN_FORMS = ("%Y %m %d", "%d %b %Y", "%b %d %Y", "%Y %b %d", "%d %b %y", "%b %d %y")
_DAY_FIRST, _MONTH_FIRST, _YEAR_FIRST = ("%d %m %Y", "%d %m %y"), ("%m %d %Y", "%m %d %y"), ("%y %m %d",)
_COLUMNS = ("begin", "end")
_FIX = "Write seconds, 07:15 or 2024-03-31 07:15."


class _Moment(NamedTuple):
    days: Mapping[tuple[str, ...], date]  # under each order of day, month and year that fits; empty without a date
    clock_s: float


def clock_s(text: str) -> float | None:
    """07:15 is a quarter past seven, and 1:07:15:00 is SUMO's way to say that of the next day."""
    clock = _CLOCK.fullmatch(text)
    if clock is None:
        return None
    days, hours, minutes, seconds = (float((part or "0").replace(",", ".")) for part in clock.groups()[:4])
    if clock[5]:
        if not 1 <= hours <= 12:
            return None
        hours = hours % 12 + 12 * (clock[5].lower() == "p")
    return days * DAY_S + hours * 3600 + minutes * 60 + seconds


def read_intervals(rows: Sequence[Row]) -> list[Interval]:
    """Each row's begin and end in seconds. Dates count from the midnight before the earliest."""
    texts = {_text(row, column) for row in rows for column in _COLUMNS}
    moments = {text: _moment(text) for text in texts}
    if any(moment and moment.days for moment in moments.values()):
        return _dated_intervals(rows, moments)
    intervals = []
    for row in rows:
        begin_s, end_s = (_undated_s(row, column, moments[_text(row, column)]) for column in _COLUMNS)
        if ":" in row.text("end") and DAY_S / 2 <= begin_s - end_s < DAY_S:  # 23:45 to 00:00
            end_s += DAY_S
        intervals.append((begin_s, end_s))
    if not any(moments.values()) and _are_day_numbers(intervals, rows):
        first_day = int(min(intervals)[0])
        return [(round((begin - first_day) * DAY_S), round((end - first_day) * DAY_S)) for begin, end in intervals]
    return intervals


def _text(row: Row, column: str) -> str:
    text = _WHOLE_HOUR.sub(r"\1:00", row.text(column))
    day = row.optional_text("date")
    return f"{day} {text}" if day and _days(day) and clock_s(text) is not None else text


def _moment(text: str) -> _Moment | None:
    time_s = clock_s(text)
    if time_s is not None:
        return _Moment({}, time_s)
    dated = _DATED.fullmatch(text)
    if dated is None:  # a spreadsheet leaves out the time at midnight
        days = _days(text)
        return _Moment(days, 0.0) if days else None
    days, time_s = _days(dated["day"]), clock_s(dated["clock"])
    if not days or time_s is None:
        return None
    zone_s = int(dated["hours"] or 0) * 3600 + int(dated["minutes"] or 0) * 60
    return _Moment(days, time_s + zone_s if dated["sign"] == "-" else time_s - zone_s)


def _days(text: str) -> dict[tuple[str, ...], date]:
    parts = re.findall(r"\d+|[^\W\d]+", _FILLER.sub("", text))
    if len(parts) != 3:
        return {}
    words = " ".join(part if part.isdecimal() else part[:3] for part in parts)
    days: dict[tuple[str, ...], date] = {}
    for order in (_DAY_FIRST, _MONTH_FIRST, _YEAR_FIRST):
        for form in (*_PLAIN_FORMS, *(_DAY_FIRST if "." in text else order)):
            with suppress(ValueError):
                days[order] = datetime.strptime(words, form).date()
                break
    return days


def _not_a_time(row: Row, column: str) -> Exception:
    return row.error(f"{column} is {row.text(column)[:40]!r}, which is not a time. {_FIX}")


def _undated_s(row: Row, column: str, moment: _Moment | None) -> float:
    if moment:
        return moment.clock_s
    if re.search(r"[:/]|\d-\d|[a-z]{3}", row.text(column), re.I) or row.number(column, 0) > MAX_TIME_S:
        raise _not_a_time(row, column)
    return row.number(column, 0)


def _are_day_numbers(intervals: Sequence[Interval], rows: Sequence[Row]) -> bool:
    """As seconds, they would be intervals that nobody counts in."""
    longest = max(end - begin for begin, end in intervals)
    if DAY_NUMBERS[0] <= min(intervals)[0] and max(intervals)[1] <= DAY_NUMBERS[1]:
        whole_days = longest == 1 and any((row.optional_number("count") or 0) > 20 for row in rows)
        return longest < 1 or whole_days
    return max(intervals)[1] <= 1 and longest < 1.01 / 24  # times of day


def _dated_intervals(rows: Sequence[Row], moments: Mapping[str, _Moment | None]) -> list[Interval]:
    """One order of day and month must fit the whole file. If two do, they must agree on the time between the rows."""
    orders: list[tuple[str, ...]] = [_DAY_FIRST, _MONTH_FIRST, _YEAR_FIRST]
    cells = []
    for row in rows:
        for column in _COLUMNS:
            moment = moments[_text(row, column)]
            if moment is None:
                raise _not_a_time(row, column) if ":" in row.text(column) else _lacks_date(row, column)
            if not moment.days:
                raise _lacks_date(row, column)
            orders = [order for order in orders if order in moment.days]
            if not orders:
                raise row.error(
                    f"{column} is {_text(row, column)!r}, with day and month in another order than above. {_FIX}"
                )
            cells.append((row, column, moment))
    readings = {}
    for order in orders:
        first_day = min(moment.days[order] for _, _, moment in cells)
        readings[order] = [(moment.days[order] - first_day).days * DAY_S + moment.clock_s for _, _, moment in cells]
    times_s = readings[orders[0]]
    for order in orders[1:]:
        # Few write 24/03/31, so it is a rival only where it puts the counts closer together.
        if readings[order] != times_s and (order != _YEAR_FIRST or max(readings[order]) < max(times_s)):
            row, column, moment = next(cell for cell in cells if cell[2].days[order] != cell[2].days[orders[0]])
            raise row.error(
                f"{column} is {_text(row, column)!r}, which is ambiguous: it may be {moment.days[orders[0]]} or "
                f"{moment.days[order]}. Write the dates in that form, or with the month's name."
            )
    intervals = []
    for row, begin_s, end_s in zip(rows, times_s[::2], times_s[1::2], strict=True):
        past_midnight = row.optional_text("date") and DAY_S / 2 <= begin_s - end_s < DAY_S
        intervals.append((begin_s, end_s + DAY_S if past_midnight else end_s))
    return intervals


def _lacks_date(row: Row, column: str) -> Exception:
    return row.error(f"{column} is {row.text(column)[:40]!r}, but other times have a date. Write all alike. {_FIX}")
