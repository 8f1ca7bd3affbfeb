"""Rewrites what follows from sumo_v2x/engine/declarations.py: the typed keywords and the tables of the manual.

The keywords have to stand in a file, because editors and mypy run no code.
"""

import json
import re
from pathlib import Path
from typing import Any, Literal, get_args, get_origin

from sumo_v2x.engine.declarations import ABOUT, PATHS, Group, default_text, in_groups, taken_by, value_type

ROOT = Path(__file__).parents[1]
KEYWORDS = ROOT / "sumo_v2x" / "api" / "keywords.py"
PAGE = ROOT / "docs" / "settings.md"
HEAD = '''"""The keywords of the public functions. tools/derive_settings.py writes this file: do not edit it."""

import os
from collections.abc import Mapping, Sequence
from typing import Any, Literal, TypedDict

AnyPath = str | os.PathLike[str]
'''
# Each class holds the settings of `run` and exactly these verbs, and its bases hold the rest.
CLASSES = {
    "_Everywhere(TypedDict": ("calibrate", "attach", "plan"),
    "PlanKeywords(_Everywhere": ("attach", "plan"),
    "_Observing(_Everywhere": ("calibrate", "attach"),
    "CalibrateKeywords(_Observing": ("calibrate",),
    "AttachKeywords(_Observing, PlanKeywords": ("attach",),
    "RunKeywords(AttachKeywords, CalibrateKeywords": (),
}


def keyword_type(name: str) -> str:
    """What a caller may pass, which is more than the model keeps: a list or a text for a tuple, say."""
    kind = value_type(name)
    if kind in (bool, int, float):
        return kind.__name__
    if kind is str:
        return "AnyPath" if name in PATHS else "str | int"
    if get_origin(kind) is Literal:
        return f"Literal{json.dumps(get_args(kind))}"
    if get_origin(kind) is dict:
        return "Mapping[str, float]"
    if kind == tuple[Any, ...]:
        return "object"
    return "AnyPath | Sequence[Any]" if name in PATHS else "str | float | Sequence[Any] | Mapping[str, Any]"


def keywords() -> str:
    text = HEAD
    placed = {"scenario"}  # the first argument, by position too
    for header, verbs in CLASSES.items():
        text += f"\n\nclass {header}, total=False):\n"
        for name in taken_by("run"):
            if name not in placed and set(ABOUT[name].verbs) == {"run", *verbs}:
                text += f"    {name}: {keyword_type(name)} | None\n"
                placed.add(name)
    if placed != set(ABOUT):
        raise SystemExit(f"No class of keywords has the verbs of {', '.join(set(ABOUT) - placed)}. Add one to CLASSES.")
    return text


def table(group: Group) -> str:
    rows = ["| Setting | Value | Default | Meaning | Also in |\n|---|---|---|---|---|\n"]
    for name in in_groups(group):
        about = ABOUT[name]
        value = about.unit.replace("|", " or ") or ", ".join(f"`{word}`" for word in get_args(value_type(name)))
        others = ", ".join(verb for verb in about.verbs if verb != "run")
        rows.append(f"| `{name}` | {value or 'on or off'} | {default_text(name)} | {about.meaning} | {others} |\n")
    return "".join(rows)


def page() -> str:
    """The page as it is, with a new table under each group's heading."""
    text = PAGE.read_text("utf-8")
    for group in Group:
        old = re.search(rf"^## {group.value}\n\n((?:\|.*\n)+)", text, re.MULTILINE)
        if old is None:
            raise SystemExit(f"{PAGE.name} needs the heading '## {group.value}', with a table below it.")
        text = text[: old.start(1)] + table(group) + text[old.end(1) :]
    return text


if __name__ == "__main__":
    KEYWORDS.write_text(keywords(), "utf-8")
    PAGE.write_text(page(), "utf-8")
