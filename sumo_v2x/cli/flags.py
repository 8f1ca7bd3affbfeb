"""Flags from the declared settings. None means "not given", so the declarations alone hold the defaults."""

import difflib
import inspect
import re
from collections.abc import Callable, Sequence
from typing import Annotated, Any, get_args

import typer
from typer.core import TyperCommand

from sumo_v2x.base.errors import InputError
from sumo_v2x.engine.declarations import ABOUT, default_text, taken_by, value_type

SUMO_ARGUMENTS = "sumo_args"
Command = Callable[..., None]


class PassesOnToSumo(TyperCommand):
    """A command for which an unknown flag may well be one of SUMO's."""

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        try:
            return super().parse_args(ctx, args)
        except Exception as error:
            parameter = getattr(error, "param", None)
            if parameter and parameter.metavar == "S":
                raise InputError(f"{parameter.opts[0]} takes a plain number. Give it in seconds.") from None
            if not hasattr(error, "possibilities"):  # NoSuchOption, whose module depends on typer's release
                raise
            flag = vars(error)["option_name"]
            if flag == "--seeds":
                raise InputError("This takes one --seed. For several, put seeds in a file for `sweep`.") from None
            ours = [name[2:] for parameter in self.params for name in parameter.opts if name.startswith("--")]
            near = difflib.get_close_matches(flag.lstrip("-"), ours, 1, 0.7)
            hint = f"Did you mean --{near[0]}?" if near else "See --help."
            raise InputError(f"Unknown flag {flag}. {hint} SUMO's own options go after --.") from None


def option(metavar: str, help: str) -> Any:
    return typer.Option(metavar=metavar, help=help, show_default=False)


def switch(names: str, help: str) -> Any:
    return typer.Option(names, help=help, show_default=False)


def argument(metavar: str, help: str) -> Any:
    return typer.Argument(metavar=metavar, help=help, show_default=False)


Config = Annotated[str | None, option("FILE", "Settings in TOML. Flags override them.")]


def with_settings(verb: str = "", names: Sequence[str] = ()) -> Callable[[Command], Command]:
    """Gives a command a flag for each setting of that verb and each of `names`, unless it has its own of that name."""

    def add_flags(command: Command) -> Command:
        own = inspect.signature(command).parameters
        flags = [parameter for parameter in own.values() if parameter.kind is not parameter.VAR_KEYWORD]
        for name in (*taken_by(verb), *names):
            if name not in own and ABOUT[name].unit != "TOML":
                flag = inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=_flag(name))
                flags.append(flag)
        vars(command)["__signature__"] = inspect.Signature(flags)  # which is what typer reads
        return command

    return add_flags


def _flag(name: str) -> Any:
    kind, default, dashed = value_type(name), default_text(name), name.replace("_", "-")
    help = ABOUT[name].meaning.partition(". ")[0] + (f". Default: {default}." if default else ".")
    help = re.sub(r"\]\(.*?\)|[\[`]", "", help)  # without Markdown
    if name == "scenario":
        return Annotated[str | None, argument("[SCENARIO]", help)]
    if name == "policy":  # may be repeated
        return Annotated[list[str] | None, option(ABOUT[name].unit, help)]
    if kind is bool:
        return Annotated[bool | None, switch(f"--{dashed}/--no-{dashed}", help)]
    parsed = kind if kind in (int, float) else str
    return Annotated[parsed | None, option(ABOUT[name].unit or "|".join(get_args(kind)), help)]


def given(context: typer.Context, *without: str) -> dict[str, Any]:
    """The flags that the user gave, with what follows `--` as SUMO's arguments."""
    flags = {**context.params, **context.obj}
    if isinstance(flags.get("policy"), list | tuple):
        flags["policy"] = ",".join(flags["policy"]) if flags["policy"] else None
    return {name: value for name, value in flags.items() if value not in (None, []) and name not in without}
