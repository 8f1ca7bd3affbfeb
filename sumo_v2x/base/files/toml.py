"""Read settings from TOML, forgiving the slips that have only one meaning."""

import logging
import re
import tomllib
from pathlib import Path
from typing import Any

from sumo_v2x.base.errors import InputError
from sumo_v2x.base.files.numbers import is_ambiguous
from sumo_v2x.base.files.opening import file_error
from sumo_v2x.base.files.text import read_text

# Strings and comments are matched so that nothing inside them is mended.
_TOKEN = re.compile(
    r"""
      "{3} (?:\\[\s\S]|[^\\])*? "{3,5} | '{3} [\s\S]*? '{3,5} | '[^'\n]*' | \#.*
    | (?P<string> " (?:\\.|[^"\\\n])* " )
    | = [^\S\n]* (?P<decimal_comma> [+-]?[0-9]+,[0-9]+ (?:[eE][+-]?[0-9]+)? ) (?= [^\S\n]* (?:\#|$) )
    | (?P<odd_space> [^\S\n\t\ ] )
    """,
    re.VERBOSE | re.MULTILINE,
)
_PATH_HINT = "Write a Windows path with forward slashes, or in single quotes: 'C:\\runs\\new'."
_HINTS = (
    (r"^```", "Remove the code fence above and below the settings."),
    (r"[“”„‘’«»]", 'Replace the typographic quotes with straight ones (").'),
    (r'"[^"]*\\', _PATH_HINT),
    (r"=\s*(#|$)", "Give the setting a value, or remove the line."),
    (r"=\s*(?!true|false)(?i:true|false)\b", "Write true and false in lower case."),
    (r"=\s*[-+\d.]+\s*,", "Write a list in brackets, as in [1, 2], and a number with a decimal point."),
    (r"=\s*(?!true|false)[^\W\d]", 'Put text in quotes, as in source = "A2".'),
)

_log = logging.getLogger("sumo_v2x")


def read_toml(path: Path) -> dict[str, Any]:
    """The file's settings, with the keys as they were typed."""
    text = _TOKEN.sub(lambda token: _mend(path, token), read_text(path))
    try:
        return tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        raise _syntax_error(path, text, str(error)) from None
    except (RecursionError, ValueError):
        raise file_error(path, "a value is too long or too deeply nested. Check that it is the right file.") from None


def _mend(path: Path, token: re.Match[str]) -> str:
    if token["odd_space"]:
        return " "
    # "runs\new" is valid TOML, but nobody means the line break in it.
    if token["string"] and re.search(r"\\[bfnrt]", token["string"].replace("\\\\", "")):
        raise file_error(path, f"a backslash in {token['string'][:80]} starts an escape. {_PATH_HINT}", _line(token))
    number = token["decimal_comma"]
    if number:
        decimal = number.replace(",", ".")
        if is_ambiguous(number):
            whole = number.replace(",", "")
            raise file_error(path, f"{number} is ambiguous. Write {whole} or {decimal}.", _line(token))
        if not number.lstrip("+-").startswith("0"):
            _log.warning("%s, line %d: read %s as %s. A list needs brackets.", path, _line(token), number, decimal)
        return f"= {decimal}"
    return token[0]


def _line(token: re.Match[str]) -> int:
    return token.string.count("\n", 0, token.start()) + 1


def _syntax_error(path: Path, text: str, message: str) -> InputError:
    lines = text.rstrip().split("\n")
    place = re.search(r"\(at line (\d+)", message)
    line = min(int(place[1]), len(lines)) if place else len(lines)
    typed = lines[line - 1].strip()
    cause = message.rpartition(" (at ")[0]
    if re.search("overwrite|twice", cause):
        hint = "Give each setting and each [section] once."
    else:
        hints = (hint for pattern, hint in _HINTS if re.search(pattern, typed))
        hint = next(hints, "Write one name = value a line, and close every quote and bracket.")
    return file_error(path, f"`{typed[:80]}` is not valid TOML ({cause[:1].lower()}{cause[1:]}). {hint}", line)
