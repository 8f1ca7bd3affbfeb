"""Text for a console that cannot show all of Unicode. On Windows, output to a file or a pipe is such a one."""

import codecs
import sys

SPELL_OUT = "sumo_v2x.spell_out"  # for the `errors` of a stream
_SPELLINGS = {
    **dict.fromkeys("─–−", "-"),
    **dict.fromkeys("“”„", '"'),
    **dict.fromkeys("‘’", "'"),
    "…": "...",
    "→": "->",
    "±": "+/-",
    "×": "x",
    "·": "*",
    "²": "^2",
    "½": "1/2",
    "≤": "<=",
    "≥": ">=",
    "†": "+",
    "α": "alpha",
    "Δ": "Delta ",
    "ε": "epsilon",
    "η": "eta",
    "θ": "theta",
    "λ": "lambda",
    "τ": "tau",
    "χ": "chi",
}


def printable(text: str) -> str:
    """The text, with the characters spelled out that `print` would fail on."""
    encoding = getattr(sys.stdout, "encoding", None) or "utf-8"
    return text.encode(encoding, SPELL_OUT).decode(encoding, "backslashreplace")


def _spell_out(error: UnicodeError) -> tuple[str | bytes, int]:
    """Our symbols become words. The letters of users' names become escapes, so that names stay apart."""
    if not isinstance(error, UnicodeEncodeError):
        raise error
    character, after = error.object[error.start], error.start + 1
    if "\udc80" <= character <= "\udcff":  # a byte of a file's name, which goes out as it came in
        return character.encode("ascii", "surrogateescape"), after
    return _SPELLINGS.get(character) or character.encode("ascii", "backslashreplace").decode(), after


codecs.register_error(SPELL_OUT, _spell_out)
