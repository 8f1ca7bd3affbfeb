"""What a whole process costs, alone or taking turns with another. Linux only."""

import contextlib
import os
import select
import shlex
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator, Sequence
from typing import NamedTuple

TURN_S = 0.05  # long against refilling the caches, short against a shared machine's changes of pace


class Cost(NamedTuple):
    cpu_s: float  # child processes included
    wall_s: float
    peak_mb: float


class _Process:
    """Runs only during its turns."""

    def __init__(self, command: Sequence[str], stack: contextlib.ExitStack) -> None:
        self._command, self._output = command, stack.enter_context(tempfile.TemporaryFile())  # noqa: SIM115
        self._process = subprocess.Popen(command, stdout=self._output, stderr=self._output)
        stack.callback(self._process.kill)
        self._ended = os.pidfd_open(self._process.pid)
        stack.callback(os.close, self._ended)
        os.kill(self._process.pid, signal.SIGSTOP)
        self._wall_s = 0.0

    def turn(self, length_s: float | None) -> Cost | None:
        """Its cost, if it has ended."""
        start_s = time.perf_counter()
        os.kill(self._process.pid, signal.SIGCONT)
        ended = select.select([self._ended], [], [], length_s)[0]
        self._wall_s += time.perf_counter() - start_s
        if not ended:
            os.kill(self._process.pid, signal.SIGSTOP)
            return None
        _, status, usage = os.wait4(self._process.pid, 0)
        self._process.returncode = os.waitstatus_to_exitcode(status)
        if self._process.returncode:
            self._output.seek(0)
            sys.exit(f"{shlex.join(self._command)} failed:\n{self._output.read().decode()}")
        return Cost(usage.ru_utime + usage.ru_stime, self._wall_s, usage.ru_maxrss / 1024)


def measure(command: Sequence[str]) -> Cost:
    with contextlib.ExitStack() as stack:
        cost = _Process(command, stack).turn(None)
    assert cost is not None
    return cost


def measure_in_turns(commands: Sequence[Sequence[str]], expected_s: Sequence[float]) -> list[Cost]:
    """Runs the commands in short turns on one core, so that they meet the same load on the machine.

    Turns are in proportion to the expected times, so that all commands end together.
    """
    costs: dict[int, Cost | None] = dict.fromkeys(range(len(commands)))
    with _one_core(), contextlib.ExitStack() as stack:
        processes = [_Process(command, stack) for command in commands]
        while running := [index for index, cost in costs.items() if cost is None]:
            for index in running:
                costs[index] = processes[index].turn(TURN_S * expected_s[index] / min(expected_s))
    return [cost for cost in costs.values() if cost]


@contextlib.contextmanager
def _one_core() -> Iterator[None]:
    cores = os.sched_getaffinity(0)
    os.sched_setaffinity(0, {max(cores)})
    try:
        yield
    finally:
        os.sched_setaffinity(0, cores)
