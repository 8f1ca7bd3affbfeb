"""The options of a run, which SUMO lists in a comment at the top of its outputs."""

import re
from collections.abc import Mapping
from pathlib import Path
from xml.sax.saxutils import unescape

from sumo_v2x.base.files.opening import read_chunks
from sumo_v2x.base.files.text import marked_encoding
from sumo_v2x.base.files.xml import MAX_XML_BYTES


def head_text(path: Path) -> str:
    head = next(read_chunks(path, MAX_XML_BYTES), b"")
    return head.decode(marked_encoding(head) or "utf-8", errors="replace")


def run_options(path: Path) -> dict[str, str]:
    """What SUMO was asked to do, which a TraCI client may have cut short or prolonged."""
    header = re.split(r"<(?:routes|meandata)\b", head_text(path))[0]
    return {name: unescape(value) for name, value in re.findall(r'<([\w.-]+) value="([^"]*)"', header)}


def named_files(path: Path, options: Mapping[str, str], name: str) -> list[Path]:
    """Those files of an option that are still there. SUMO named them from its working folder, which is not known."""
    found = []
    for part in filter(None, map(str.strip, options.get(name, "").split(","))):
        places = (path.parent / part, path.parent.parent / part, Path(part))
        found += [place for place in places if place.is_file()][:1]
    return found
