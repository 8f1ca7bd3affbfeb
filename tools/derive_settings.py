"""Rewrites what follows from sumo_v2x/engine/declarations.py: the typed keywords and the manual's page.

The keywords have to stand in a file, because editors and mypy run no code.
"""

import json
from pathlib import Path
from typing import Any, Literal, get_args, get_origin

from sumo_v2x.engine.declarations import ABOUT, PATHS, Declared, Group, default_text, in_groups, taken_by, value_type

ROOT = Path(__file__).parents[1]
KEYWORDS = ROOT / "sumo_v2x" / "api" / "keywords.py"
PAGE = ROOT / "docs" / "reference" / "settings.md"
HEAD = '''"""The keywords of the public functions. tools/derive_settings.py writes this file: do not edit it."""

import os
from collections.abc import Mapping, Sequence
from typing import Any, Literal, TypedDict

AnyPath = str | os.PathLike[str]
'''
PAGE_HEAD = """# Settings

<!-- tools/derive_settings.py writes this page. -->

Each setting is a Python keyword, a key in the TOML file of `--config` (`decode_error`) and, unless marked TOML, a \
flag (`--decode-error`). Flags override the file, whose paths count from its folder. \
A run names any setting that had no effect. \
S is seconds, M metres and GBPS Gbit/s; a setting with no value is a switch. `run` takes them all, and a raised letter \
marks those of **C**alibrate, **A**ttach and **P**lan. [Inputs](inputs.md) has the files and limits.
"""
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
        or_number = "float | " if float in get_args(Declared.model_fields[name].annotation) else ""
        return f"{or_number}Literal{json.dumps(get_args(kind))}"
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
    rows = ["| Setting | Value | Default | Meaning |\n|---|---|---|---|\n"]
    for name in in_groups(group):
        about = ABOUT[name]
        value = about.unit.replace("|", " or ") or ", ".join(f"`{word}`" for word in get_args(value_type(name)))
        others = "".join(verb[0].upper() for verb in about.verbs if verb != "run")
        mark = f"<sup>{others}</sup>" if others else ""
        rows.append(f"| `{name}`{mark} | {value} | {default_text(name)} | {about.meaning} |\n")
    return "".join(rows)


def page() -> str:
    return PAGE_HEAD + "".join(f"\n## {group.value}\n\n{table(group)}" for group in Group)


if __name__ == "__main__":
    KEYWORDS.write_text(keywords(), "utf-8")
    PAGE.write_text(page(), "utf-8")
