"""Progress and messages, all on stderr."""

import contextlib
import logging
import sys
import time
import traceback
from collections.abc import Callable, Iterator
from typing import Any

import typer

import sumo_v2x

INTERRUPTED = 130
REDRAW_S = 0.1
PLAIN_EVERY_S = 10.0


def say(message: str) -> None:
    print(" ".join(message.splitlines()), file=sys.stderr, flush=True)


def show(results: Any) -> None:
    """The closing table, which alone goes to stdout, and where the rest is."""
    print(results, flush=True)
    say(f"Results are in {results.folder}")


def show_policy_failure(error: Exception) -> bool:
    """If a user's policy raised the error, prints its traceback from there on, without our frames above."""
    trace = error.__traceback__
    while trace:
        policy, module = trace.tb_frame.f_locals.get("self"), trace.tb_frame.f_globals.get("__name__", "")
        if not module.startswith("sumo_v2x.") and isinstance(policy, sumo_v2x.Policy | sumo_v2x.Router):
            say(f"Error: the policy {type(policy).__name__} failed.")
            traceback.print_exception(type(error), error, trace)
            return True
        trace = trace.tb_next
    return False


class _Handler(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        say(("Warning: " if record.levelno >= logging.WARNING else "") + record.getMessage())


def log_to_stderr() -> None:
    logger = logging.getLogger("sumo_v2x")
    logger.handlers, logger.propagate = [_Handler()], False
    logger.setLevel(logging.INFO)


@contextlib.contextmanager
def progress_bar(label: str, unit: str) -> Iterator[Callable[[float, float], None]]:
    """Gives a function of (done, total). A terminal gets a bar, and a log file a line now and then."""
    on_terminal = sys.stderr.isatty()
    due_s = time.monotonic() + (0 if on_terminal else PLAIN_EVERY_S)
    bars: list[Any] = []

    def update(done: float, total: float) -> None:
        nonlocal due_s
        now_s = time.monotonic()
        if now_s < due_s:
            return
        due_s = now_s + (REDRAW_S if on_terminal else PLAIN_EVERY_S)
        text = f"{label}: {done:.0f} of {total:.0f} {unit}"
        if not on_terminal:
            say(text)
            return
        if not bars:
            bars.append(stack.enter_context(_bar()))
            bars[0].add_task(text)
        bars[0].update(bars[0].task_ids[0], description=text, completed=done, total=total, refresh=True)

    try:
        with contextlib.ExitStack() as stack:
            yield update
    except KeyboardInterrupt as interrupt:
        say(" ".join(["Interrupted.", *getattr(interrupt, "__notes__", ())]))
        raise typer.Exit(INTERRUPTED) from None


def _bar() -> Any:
    from rich.console import Console
    from rich.progress import Progress

    return Progress(console=Console(stderr=True), transient=True, auto_refresh=False, redirect_stdout=False)
