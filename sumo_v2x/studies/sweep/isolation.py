"""Calls a function in a process of its own, among the shipped files.

libsumo holds one simulation in a process, and takes that process down if it crashes.
"""

import contextlib
import os
import pickle
import subprocess
import tempfile
import time
import zlib
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, TypeVar

from sumo_v2x.base.errors import InputError, RunError
from sumo_v2x.base.files.write import write_atomic
from sumo_v2x.studies.sweep import lifeline
from sumo_v2x.studies.sweep.parcel import DIGEST_PREFIX

POLL_S = 0.2
PROGRESS_EVERY_S = 1.0
_CALL, _ANSWER = Path("call.pickle"), Path("answer.pickle")
_PROGRESS = "progress.txt"
_progress_due_s = 0.0

Answer = TypeVar("Answer")


class Crashed(RunError):
    """The process ended without an answer."""


def isolated(
    call: Callable[[], Answer],
    files: Mapping[str, bytes],
    unwanted: Callable[[], bool] = lambda: False,
    progress: Callable[[float], None] = lambda done: None,
) -> Answer:
    """`call` must be picklable. Its process is ended as soon as `unwanted` is true.

    `progress` is passed what `call` gives to `tell_progress`.
    """
    with tempfile.TemporaryDirectory(prefix="sumo-v2x-", ignore_cleanup_errors=True) as scratch:
        folder = Path(scratch)
        for name, compressed in files.items():
            write_atomic(folder / name, zlib.decompress(compressed))
        write_atomic(folder / _CALL, pickle.dumps(call))
        process = lifeline.spawn(answer_call, folder)
        try:
            while process.poll() is None and not unwanted():
                with contextlib.suppress(subprocess.TimeoutExpired):
                    process.wait(POLL_S)
                with contextlib.suppress(OSError, ValueError):  # nothing new, or half written
                    progress(float((folder / _PROGRESS).read_bytes()))
                    (folder / _PROGRESS).unlink()
        finally:
            lifeline.end(process)
        if not (folder / _ANSWER).exists():
            raise Crashed(f"The simulation's process {lifeline.last_words(process, folder)}.")
        answer: Answer | Exception = pickle.loads((folder / _ANSWER).read_bytes())
    if isinstance(answer, Exception):
        raise answer
    return answer


def tell_progress(done: float) -> None:
    """In the isolated process. It is cheap enough to call at every step."""
    global _progress_due_s
    if time.monotonic() >= _progress_due_s:
        _progress_due_s = time.monotonic() + PROGRESS_EVERY_S
        with contextlib.suppress(OSError):
            Path(_PROGRESS).write_bytes(b"%f" % done)


def answer_call() -> None:
    path = _ANSWER.absolute()
    answer: Any
    try:
        answer = pickle.loads(_CALL.read_bytes())()
    except Exception as error:  # as text, since libsumo's errors cannot be pickled
        answer = (InputError if isinstance(error, InputError) else RunError)(explained(error))
    write_atomic(path, pickle.dumps(answer))
    os._exit(0)  # without waiting for threads that a user's policy left running


def explained(error: BaseException) -> str:
    """One line, with the shipped files under the names that the user knows."""
    text = str(error)
    if not isinstance(error, InputError | RunError):
        frame = error.__traceback__
        while frame and frame.tb_next:
            frame = frame.tb_next
        place = f" ({Path(frame.tb_frame.f_code.co_filename).name}, line {frame.tb_lineno})" if frame else ""
        text = f"{type(error).__name__}: {text}{place}"
    return DIGEST_PREFIX.sub("", " ".join(text.replace(f"{Path.cwd()}{os.sep}", "").split()))
