"""The errors that users see. Each message is one line that names the cause and the fix."""

import difflib
from collections.abc import Iterable


class InputError(ValueError):
    """A setting or a file is wrong. The command exits with status 2."""


class RunError(RuntimeError):
    """A run could not go on. The command exits with status 1."""


def suggest(name: str, known: Iterable[str]) -> str:
    """A sentence that offers the known names nearest to a mistyped one."""
    names = sorted(known)
    folded = list(dict.fromkeys(known_name.casefold() for known_name in names))
    close = difflib.get_close_matches(name.casefold(), folded, n=3, cutoff=0.5)
    near = [known_name for match in close for known_name in names if known_name.casefold() == match]
    if near:
        return f"Did you mean {' or '.join(map(repr, near))}?"
    if not names:
        return "There are none."
    return f"Choose from {', '.join(names[:12])}{', …' if len(names) > 12 else ''}."
