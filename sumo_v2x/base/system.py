"""Commands and processes, where Windows differs from Linux and macOS."""

import re
import shlex
import subprocess
import sys
from collections.abc import Iterable, Sequence
from typing import Any

_NEW_PROCESS_GROUP = 0x200  # subprocess names it only on Windows
_FIRST_CRASH_STATUS = 0xC0000000  # on Windows, which has no signals


def on_windows() -> bool:
    """mypy checks both sides of this test, where it would skip one side of a test of `sys.platform`."""
    return sys.platform == "win32"


def command_line(words: Iterable[object]) -> str:
    """A command, or a part of one, that the user can paste into this system's shell."""
    return " ".join(map(_windows_quoted if on_windows() else shlex.quote, map(str, words)))


def _windows_quoted(word: str) -> str:
    """For both cmd and PowerShell. `subprocess.list2cmdline` would leave & and ( bare."""
    if re.fullmatch(r"[\w+=:./\\-]+", word):
        return word
    word = re.sub(r'(\\+)(?="|$)', r"\1\1", word)  # a backslash escapes only before a quote
    return '"' + word.replace('"', '\\"') + '"'


def start_apart(command: Sequence[str], **options: Any) -> subprocess.Popen[bytes]:
    """Starts a process that Ctrl-C does not reach, so that we can end it in order."""
    if on_windows():
        return subprocess.Popen(command, creationflags=_NEW_PROCESS_GROUP, **options)
    return subprocess.Popen(command, start_new_session=True, **options)


def violent_end(status: int) -> str | None:
    """How a process died, if its exit status shows that it did not end by itself."""
    if status < 0:
        return f"killed by signal {-status}"
    return f"ended by Windows with error 0x{status:X}" if status >= _FIRST_CRASH_STATUS else None
