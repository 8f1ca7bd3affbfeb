"""The commands, and what becomes of their errors."""

import io
import signal
import sys
from typing import Annotated

import typer

from sumo_v2x import InputError, RunError, __version__
from sumo_v2x.base.console import SPELL_OUT
from sumo_v2x.cli import commands
from sumo_v2x.cli.console import log_to_stderr, say, show_policy_failure
from sumo_v2x.cli.flags import SUMO_ARGUMENTS, PassesOnToSumo

app = typer.Typer(add_completion=False, no_args_is_help=True, rich_markup_mode=None, pretty_exceptions_enable=False)
for command in (commands.run, commands.record, commands.calibrate, commands.place):
    app.command(cls=PassesOnToSumo)(command)
for command in (commands.plan, commands.report, commands.reproduce, commands.sweep):
    app.command()(command)


def _show_version(asked: bool) -> None:
    if asked:
        print(f"sumo-v2x {__version__}")
        raise typer.Exit


@app.callback(context_settings={"help_option_names": ["-h", "--help"]})
def _options(
    version: Annotated[bool, typer.Option("--version", callback=_show_version, help="Show the version.")] = False,
) -> None:
    """Store-carry-forward V2X routing, co-simulated with SUMO. Times are seconds, sizes MB, rates Gbit/s."""


def start() -> None:
    arguments = sys.argv[1:]
    split = arguments.index("--") if "--" in arguments else len(arguments)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors=SPELL_OUT)
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    log_to_stderr()
    try:
        app(arguments[:split], prog_name="sumo-v2x", obj={SUMO_ARGUMENTS: arguments[split + 1 :]})
    except InputError as error:
        say(f"Error: {error}")
        sys.exit(2)
    except Exception as error:
        if not show_policy_failure(error):
            if not isinstance(error, RunError | OSError):
                raise
            say(f"Error: {error}")
        sys.exit(1)
