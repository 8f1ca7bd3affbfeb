"""Starts SUMO, in this process or behind a TraCI socket, and makes sure that it ends."""

import contextlib
import io
import os
import re
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Iterator, Sequence
from typing import IO, Any, NamedTuple

from sumo_v2x.base.errors import InputError, RunError
from sumo_v2x.base.files.opening import NOT_IN_LOCALE
from sumo_v2x.base.system import start_apart, violent_end
from sumo_v2x.traffic.sumo.program import NO_SIMULATION, environment, error_message, missing_libraries

CLOSE_TIMEOUT_S = 30
PORT_ATTEMPTS = 3
_libsumo_in_use = threading.Lock()


class Sumo(NamedTuple):
    api: Any  # the libsumo module or a traci connection
    version: str


class SumoStopped(RunError):
    """SUMO failed, was killed, or had its window closed."""

    def __init__(self, message: str, cleanly: bool = False) -> None:
        super().__init__(message)
        self.cleanly = cleanly


def start(command: Sequence[str], backend: str) -> contextlib.AbstractContextManager[Sumo]:
    return _in_process(command) if backend == "libsumo" else _over_socket(command)


def _said(console: IO[bytes], otherwise: object) -> str:
    console.seek(0)
    return error_message(console.read(), otherwise)


@contextlib.contextmanager
def _in_process(command: Sequence[str]) -> Iterator[Sumo]:
    for word in command:
        if re.search("[\udc80-\udcff]", word):  # bytes that Python could not decode, and libsumo does not take
            raise InputError(f"{word}: {NOT_IN_LOCALE}")
    if not _libsumo_in_use.acquire(blocking=False):
        raise InputError("libsumo runs one simulation in a process. Use backend='traci', or another process.")
    with contextlib.ExitStack() as stack:
        stack.callback(_libsumo_in_use.release)
        stack.enter_context(_environment_set())
        libsumo = _import_libsumo()
        if libsumo.simulation.isLoaded():
            raise InputError("libsumo is already running a simulation. Close it, join it with attach, or use traci.")
        failures = (libsumo.TraCIException, libsumo.FatalTraCIError)
        with tempfile.TemporaryFile() as console:
            try:
                with _console_to(console.fileno()):
                    version = libsumo.start(list(command))[1]
            except failures as error:
                with contextlib.suppress(*failures):
                    libsumo.close()
                raise InputError(f"SUMO refused to start: {_said(console, error)}") from None
        if not libsumo.simulation.isLoaded():
            raise InputError(NO_SIMULATION)
        try:
            try:
                yield Sumo(libsumo, version.removeprefix("SUMO "))
            finally:
                with _console_to(2):  # SUMO's closing statistics are not our results
                    libsumo.close()
        except failures as error:
            raise SumoStopped(f"SUMO stopped: {' '.join(str(error).split())}") from None


def _import_libsumo() -> Any:
    import traci.exceptions

    socket_error = traci.exceptions.TraCIException
    try:
        with contextlib.redirect_stdout(io.StringIO()):  # it warns there about pyarrow
            import libsumo
    except ImportError as error:
        raise missing_libraries(error) from None
    traci.exceptions.TraCIException = socket_error  # libsumo rebinds it, which breaks a host's `except`
    return libsumo


@contextlib.contextmanager
def _environment_set() -> Iterator[None]:
    before = {name: os.environ.get(name) for name in environment()}
    os.environ.update(environment())
    try:
        yield
    finally:
        for name, value in before.items():
            if value is None:
                del os.environ[name]
            else:
                os.environ[name] = value


@contextlib.contextmanager
def _console_to(target: int) -> Iterator[None]:
    """libsumo prints from C++, past sys.stdout."""
    sys.stdout.flush()
    sys.stderr.flush()
    saved = {descriptor: os.dup(descriptor) for descriptor in (1, 2)}
    try:
        for descriptor in saved:
            os.dup2(target, descriptor)
        yield
    finally:
        for descriptor, copy in saved.items():
            os.dup2(copy, descriptor)
            os.close(copy)


@contextlib.contextmanager
def _over_socket(command: Sequence[str]) -> Iterator[Sumo]:
    from traci.connection import TraCIException
    from traci.exceptions import FatalTraCIError

    failures = (TraCIException, FatalTraCIError, ConnectionError)
    with tempfile.TemporaryFile() as console, contextlib.ExitStack() as stack:
        for attempt in range(1, PORT_ATTEMPTS + 1):
            process, port = _launch(command, console, stack)
            try:
                connection = _connect(process, port)
                version = connection.getVersion()[1]
                break
            except failures as error:
                if _wait(process) == 0:
                    raise InputError(NO_SIMULATION) from None
                said = _said(console, error)
                # Another program can take the port between our choosing it and SUMO's opening it.
                if "listening socket" not in said or attempt == PORT_ATTEMPTS:
                    raise InputError(f"SUMO refused to start: {said}") from None
                console.truncate(0)
        try:
            yield Sumo(connection, version.removeprefix("SUMO "))
            connection.close(wait=False)
            _wait(process)
        except failures as error:
            with contextlib.suppress(*failures):
                connection.close(wait=False)
            status = _wait(process)
            cause = violent_end(status) or _said(console, error)
            raise SumoStopped(
                f"SUMO stopped: {cause}", cleanly=status == 0 and not isinstance(error, failures[0])
            ) from None


def _launch(
    command: Sequence[str], console: IO[bytes], stack: contextlib.ExitStack
) -> tuple[subprocess.Popen[bytes], int]:
    from sumolib.miscutils import getFreeSocketPort

    port = getFreeSocketPort()
    arguments = list(command)
    if "--remote-port" in arguments:  # ours, against the configuration's; SUMO takes an option only once
        position = arguments.index("--remote-port")
        del arguments[position : position + 2]
    process = start_apart(  # Ctrl-C must reach us alone, so that the step in progress can finish
        [*arguments, "--remote-port", str(port)],
        stdin=subprocess.DEVNULL,
        stdout=console,
        stderr=console,
        env=os.environ | environment(),
    )
    stack.callback(process.wait)
    stack.callback(process.kill)  # a SUMO that waits for a client ignores SIGTERM
    return process, port


def _connect(process: subprocess.Popen[bytes], port: int) -> Any:
    # Not from traci.connection: under LIBSUMO_AS_TRACI, only this import gives a connection its domains.
    from traci.main import connection

    while True:
        try:
            return connection.Connection("127.0.0.1", port, process, None, False)
        except ConnectionRefusedError:
            if process.poll() is not None:
                raise
            time.sleep(0.02)


def _wait(process: subprocess.Popen[bytes]) -> int:
    try:
        return process.wait(CLOSE_TIMEOUT_S)
    except subprocess.TimeoutExpired:
        process.kill()
        return process.wait()
