"""The errors that users see. Each message is one line that names the cause and the fix."""

import difflib
import re
import unicodedata
from collections.abc import Iterable, Sequence


class InputError(ValueError):
    """A setting or a file is wrong. The command exits with status 2."""


class RunError(RuntimeError):
    """A run could not go on. The command exits with status 1."""


def look_alikes(names: Iterable[str]) -> list[tuple[str, str]]:
    """The pairs of ids that differ only by case, spacing or a stray dot."""
    first: dict[str, str] = {}
    pairs = [(first.setdefault(_spelling(name), name), name) for name in dict.fromkeys(names)]
    return [(earlier, name) for earlier, name in pairs if earlier != name]


def _spelling(name: str) -> str:
    """A dot between two digits is no stray: 1.1 and 11 are different ids."""
    folded = unicodedata.normalize("NFKC", name).casefold()
    return " ".join(re.sub(r"(?<!\d)\.|\.(?!\d)|^\.", "", folded).split())


def suggest(name: str, known: Iterable[str]) -> str:
    """A sentence that offers the known names nearest to a mistyped one."""
    names = sorted(known)
    near = [known_name for known_name in names if _spelling(known_name) == _spelling(name)]
    if not near:
        folded = list(dict.fromkeys(known_name.casefold() for known_name in names))
        close = difflib.get_close_matches(name.casefold(), folded, n=3, cutoff=0.5)
        near = [known_name for match in close for known_name in names if known_name.casefold() == match]
    if near:
        return f"Did you mean {' or '.join(map(repr, near))}?"
    if not names:
        return "There are none."
    return f"Choose from {first_few(names, 12)}."


def first_few(names: Sequence[str], most: int = 5) -> str:
    return ", ".join(names[:most]) + (", …" if len(names) > most else "")
