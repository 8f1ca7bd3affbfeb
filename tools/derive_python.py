"""Rewrites docs/reference/python.md from the signatures and docstrings of what sumo_v2x exports."""

import inspect
import re
from pathlib import Path
from typing import Any

import sumo_v2x

PAGE = Path(__file__).parents[1] / "docs" / "reference" / "python.md"
HEAD = """# Python

<!-- tools/derive_python.py writes this page. -->

These names of `sumo_v2x` are the public API, and later releases keep them working. Modules and other members are \
private. `options` are the [settings](settings.md) as typed keywords, `config` is a TOML file of them, and `progress` \
is called with the work done and in all. Messages go to the logger `sumo_v2x`.
"""
FUNCTIONS = ("run", "record", "calibrate", "place", "sweep", "plan", "pareto", "load", "attach")
SHARED_ARGUMENTS = ("scenario", "config", "progress", "options", "source", "destination")
# The public members of each class.
CLASSES = {
    "Results": "summary folder bundles hops transfers rates rates_over_time diagnostics rsus save plot",
    "SweepResults": "complete folder manifest results intervals differences caveats failures plot",
    "Placement": "folder complete caveats rsus curve target_met plot",
    "Plan": "route discovery_s latency_s rate_gbps score hops",
    "Plugin": "send estimates results detach",
    "BundleRecord": "",
    "Policy": "name plan",
    "Request": "rsu destination visited time_s alpha courier_next_rsu links lengths_m positions along best",
    "LinkEstimate": "rate_per_s dwell_s gap_s exits",
    "Router": "name seed now_s keeps_copy watches_motion hears_every_contact choose is_better is_better_for_any_rsu "
    "send_order drop_order figures on_bundle on_transfer on_drop on_contact on_contact_end on_gone neighbours "
    "in_contact rate_gbps copies has_room buffer_mb send drop set_label at",
    "Node": "name is_rsu speed_mps position roads route closest_approach",
    "Bundle": "number source destination size_mb created_s destinations arrives_at",
    "Copy": "bundle node received_s note path",
    "Transfer": "copy sender receiver completed arrived",
    "InputError": "",
    "RunError": "",
}


def summary(thing: Any) -> str:
    """The docstring on one line, up to its sections or to the errors that it raises."""
    prose = re.split(r"^\w+:$|Raises ", inspect.getdoc(thing) or "", flags=re.MULTILINE)[0]
    return " ".join(prose.split())


def arguments(function: Any) -> str:
    """A list of the docstring's `Args`, without those that most functions share."""
    section = re.search(r"^Args:\n((?: .*\n)+)", inspect.getdoc(function) or "", re.MULTILINE)
    described = re.findall(r"^    (\w+): (.*)", section[1] if section else "", re.MULTILINE)
    return "".join(f"- `{name}`: {meaning}\n" for name, meaning in described if name not in SHARED_ARGUMENTS)


def call(name: str, function: Any) -> str:
    """The signature without its types."""
    given = inspect.signature(function).parameters.values()
    plain = [parameter.replace(annotation=parameter.empty) for parameter in given if parameter.name != "self"]
    return f"{name}{inspect.Signature(plain)}"


def function_section(name: str) -> str:
    function = getattr(sumo_v2x, name)
    returned = inspect.signature(function).return_annotation
    returned = returned.__name__ if isinstance(returned, type) else re.sub(r"(\w+\.)+", "", str(returned))
    text = f"\n### {name}\n\n`{call(name, function)} -> {returned}`\n\n{summary(function)}\n\n{arguments(function)}"
    return text.rstrip() + "\n"


def member(kind: type, name: str) -> tuple[str, str]:
    """How a member is written, and its meaning: a docstring, or the comment beside an attribute."""
    found = inspect.getattr_static(kind, name, None)
    if inspect.isfunction(found):
        return call(name, found), summary(found)
    if isinstance(found, property):
        return name, summary(found)
    source = inspect.getsource(kind)
    if not re.search(rf"^    {name}\b|self\.{name}\b", source, re.MULTILINE):
        raise SystemExit(f"{kind.__name__} has no member {name}.")
    comment = re.search(rf"^    {name}\b.*  # (.)(.*)", source, re.MULTILINE)
    return name, f"{comment[1].upper()}{comment[2]}." if comment else ""


def class_section(name: str) -> str:
    kind = getattr(sumo_v2x, name)
    members = [member(kind, each) for each in CLASSES[name].split()]
    plain = ", ".join(f"`{written}`" for written, meaning in members if not meaning)
    explained = "".join(f"- `{written}`: {meaning}\n" for written, meaning in members if meaning)
    text = f"\n### {name}\n\n{summary(kind)}"
    text += f"\n\nMembers: {plain}.\n" if plain else "\n"
    return f"{text}\n{explained}" if explained else text


def page() -> str:
    missing = set(sumo_v2x.__all__) - {*FUNCTIONS, *CLASSES, "__version__"}
    if missing:
        raise SystemExit(f"Add {', '.join(missing)} to FUNCTIONS or CLASSES.")
    functions = "".join(map(function_section, FUNCTIONS))
    classes = "".join(map(class_section, CLASSES))
    return f"{HEAD}\n## Functions\n{functions}\n## Classes\n{classes}"


if __name__ == "__main__":
    PAGE.write_text(page(), "utf-8")
