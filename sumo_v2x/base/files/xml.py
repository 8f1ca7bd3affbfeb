"""Read XML, whole or as a stream, and the options that SUMO lists at the top of its outputs."""

import codecs
import re
from collections.abc import Collection, Iterator, Mapping
from itertools import chain
from pathlib import Path
from typing import Literal, cast
from xml.etree.ElementTree import Element, ParseError, XMLPullParser
from xml.parsers.expat import ErrorString
from xml.sax.saxutils import unescape

from sumo_v2x.base.files.opening import file_error, read_chunks
from sumo_v2x.base.files.text import decode, marked_encoding

MAX_XML_BYTES = 20_000_000_000

_DECLARED_ENCODING = re.compile(rb"""\s*<\?xml[^>]*?encoding\s*=\s*["']([\w.:-]+)""")
_XML_START = re.compile(r"\s*<(?:[?!]|[^\W\d])")


def iter_elements(path: Path, tags: Collection[str]) -> Iterator[Element]:
    """Each element with one of these tags, complete with its children, in the order of their end tags.

    Memory holds only the elements that are still open and what the caller keeps.
    """
    ancestors: list[Element] = []
    wanted_open = 0
    for event, element in _events(path, "start", "end"):
        if event == "start":
            ancestors.append(element)
            wanted_open += element.tag in tags
            continue
        ancestors.pop()
        if element.tag in tags:
            wanted_open -= 1
            yield element
        if ancestors and not wanted_open:
            ancestors[-1].remove(element)


def read_xml(path: Path) -> Element:
    """The root element, with the whole tree below it."""
    events = _events(path, "start")
    _, root = next(events)
    for _ in events:
        pass
    return root


def root_tag(path: Path) -> str:
    """The root element's tag. Only the start of the file is read."""
    return next(_events(path, "start"))[1].tag


def is_xml(path: Path) -> bool:
    """Whether the file starts as XML does, whatever its name."""
    return _XML_START.match(head_text(path).lstrip("\ufeff")) is not None


def head_text(path: Path) -> str:
    head = next(read_chunks(path, MAX_XML_BYTES), b"")
    return head.decode(marked_encoding(head) or "utf-8", errors="replace")


def run_options(path: Path) -> dict[str, str]:
    """What SUMO was asked to do, which a TraCI client may have cut short or prolonged."""
    head = head_text(path)
    metadata = re.search(r"<metadata\b.*?</metadata>", head, re.DOTALL)  # with --write-metadata; else in a comment
    header = metadata[0] if metadata else re.split(r"<(?:routes|meandata|fcd-export)\b", head)[0]
    return {name: unescape(value) for name, value in re.findall(r'<([\w.-]+) value="([^"]*)"', header)}


def named_files(path: Path, options: Mapping[str, str], name: str) -> list[Path]:
    """Those files of an option that are still there. SUMO named them from its working folder, which is not known."""
    found = []
    for part in filter(None, map(str.strip, options.get(name, "").split(","))):
        places = (path.parent / part, path.parent.parent / part, Path(part))
        found += [place for place in places if place.is_file()][:1]
    return found


def _events(path: Path, *kinds: Literal["start", "end"]) -> Iterator[tuple[str, Element]]:
    chunks = read_chunks(path, MAX_XML_BYTES)
    head = next(chunks, b"")
    # Decoded here because expat knows neither UTF-32 nor the East Asian code pages.
    texts = decode(path, chain([head], chunks), marked_encoding(head) or _declared_encoding(path, head))
    first = next(texts)
    if not first.strip():
        raise file_error(path, "the file is empty. Write or export it again.")
    if not _XML_START.match(first):
        raise file_error(path, "this is not XML. Check that it is the right file.")
    # Pasting leaves blank lines above the declaration, which expat refuses.
    skipped_lines = first.count("\n", 0, first.index("<"))
    parser: XMLPullParser[Element] = XMLPullParser(kinds)
    cut_off = False
    try:
        for text in chain([first.lstrip()], texts):
            parser.feed(text)
            yield from cast("Iterator[tuple[str, Element]]", parser.read_events())
        cut_off = True
        parser.close()
        yield from cast("Iterator[tuple[str, Element]]", parser.read_events())
    except ParseError as error:
        if cut_off:
            cause = "the XML is cut off. Let the program that writes it finish, or copy it again."
        else:
            cause = f"the XML is malformed ({ErrorString(error.code)}). Mend that line, or write the file again."
        raise file_error(path, cause, error.position[0] + skipped_lines) from None


def _declared_encoding(path: Path, head: bytes) -> str:
    declared = _DECLARED_ENCODING.match(head)
    name = declared[1].decode() if declared else "utf-8"
    try:
        # A declaration that was legible as ASCII is wrong about UTF-16: an editor saved the file anew.
        return codecs.lookup(name).name if "<".encode(name) == b"<" else "utf-8"
    except (LookupError, UnicodeError):
        raise file_error(
            path, f"the encoding {name!r} is unknown. Save the file as UTF-8 and declare that.", 1
        ) from None
