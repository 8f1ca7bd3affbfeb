"""Numbers as people spell them: with a decimal point or a decimal comma, and perhaps with grouped thousands."""

import re
from collections.abc import Iterable

_AMBIGUOUS = re.compile(r"[-+−]?[1-9][0-9]{0,2}[.,][0-9]{3}")


def _spelling(decimal_mark: str, group_mark: str) -> re.Pattern[str]:
    grouped = rf"[1-9][0-9]{{0,2}}(?P<group>[\s'’{group_mark}])[0-9]{{3}}(?:(?P=group)[0-9]{{3}})*"
    fraction = rf"[{decimal_mark}][0-9]"
    return re.compile(rf"[-+−]?(?:(?:[0-9]+|{grouped})(?:{fraction}*)?|{fraction}+)(?:[eE][-+]?[0-9]+)?")


_SPELLINGS = {".": _spelling(".", ","), ",": _spelling(",", ".")}


def is_ambiguous(text: str) -> bool:
    """Whether the one mark in a number such as 1,234 may be either a decimal mark or a thousands mark."""
    return _AMBIGUOUS.fullmatch(text) is not None


def parse_number(text: str, decimal_mark: str) -> float | None:
    """The value of a number written with this decimal mark, or None if it is no such number."""
    match = _SPELLINGS[decimal_mark].fullmatch(text)
    if match is None:
        return None
    if match["group"]:
        text = text.replace(match["group"], "")
    return float(text.replace(",", ".").replace("−", "-"))


def decimal_marks(texts: Iterable[str]) -> set[str]:
    """The decimal marks shown by those texts that are numbers under one mark only."""
    marks = set()
    for text in texts:
        if "." in text or "," in text:
            fitting = [mark for mark, spelling in _SPELLINGS.items() if spelling.fullmatch(text)]
            if len(fitting) == 1:
                marks.add(fitting[0])
    return marks
