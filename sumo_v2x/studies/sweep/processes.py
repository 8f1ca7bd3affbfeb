"""Child processes that end when their parent does, even if it is killed.

Each simulation needs one, because libsumo holds one simulation in a process, and takes it down if it crashes.
"""

import contextlib
import os
import pickle
import shutil
import subprocess
import sys
import tempfile
import threading
import time
import zlib
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, TypeVar

import psutil  # type: ignore[import-untyped]

from sumo_v2x.base.errors import InputError, RunError
from sumo_v2x.base.files.write import write_atomic
from sumo_v2x.base.system import on_windows, start_apart, violent_end
from sumo_v2x.studies.sweep.parcel import DIGEST_PREFIX

POLL_S = 0.2
PROGRESS_EVERY_S = 1.0
_CALL, _ANSWER, _PROGRESS, _CONSOLE = map(Path, ("call.pickle", "answer.pickle", "progress.txt", "console.log"))
_progress_due_s = 0.0
_RAISED = 70  # the exit status after an exception. Python's own 1 is also what Windows gives a killed process
_CODE = """
try:
    import os, sys, traceback
    from {here} import end_with_parent
    end_with_parent()
    from {module} import {main}
    {main}(*sys.argv[1:])
except Exception:
    traceback.print_exc()
    os._exit({raised})
"""

Answer = TypeVar("Answer")


class Crashed(RunError):
    """The process ended without an answer."""


class Child:
    """Runs `main(*arguments)` in a new interpreter, which works in a temporary folder that holds `files`.

    Not multiprocessing, which would run the user's script again and is barred to Dask's daemonic workers.
    """

    def __init__(self, main: Callable[..., None], *arguments: str, files: Mapping[str, bytes] | None = None) -> None:
        self.folder = Path(tempfile.mkdtemp(prefix="sumo-v2x-"))
        code = _CODE.format(here=__name__, module=main.__module__, main=main.__name__, raised=_RAISED)
        search_path = os.pathsep.join(str(Path(entry).absolute()) for entry in sys.path)
        environment = {"OPENBLAS_NUM_THREADS": "1", **os.environ, "PYTHONPATH": search_path, "TMPDIR": str(self.folder)}
        environment["PYTHONIOENCODING"] = "utf-8"  # as `last_words` reads it, and so that a policy may print anything
        try:
            for name, compressed in (files or {}).items():
                (self.folder / name).parent.mkdir(parents=True, exist_ok=True)
                write_atomic(self.folder / name, zlib.decompress(compressed))
            with (self.folder / _CONSOLE).open("ab") as console:
                self.process = start_apart(
                    [sys.executable, "-c", code, *arguments],
                    stdin=subprocess.PIPE,
                    stdout=console,
                    stderr=console,
                    cwd=self.folder,
                    env=environment,
                )
        except BaseException:
            shutil.rmtree(self.folder, ignore_errors=True)
            raise

    def close(self) -> None:
        """Ends the process and all that it started, and removes its folder."""
        if self.process.poll() is None:
            _kill_descendants(self.process.pid, and_itself=True)
        self.process.communicate()
        shutil.rmtree(self.folder, ignore_errors=True)

    def failed_by_itself(self) -> bool:
        """Whether it would fail again, unlike one that was killed."""
        status = self.process.returncode or 0
        return status == _RAISED if on_windows() else status > 0

    def last_words(self) -> str:
        """How the process ended, and the last line that it printed."""
        status = self.process.returncode or 0
        how = f"was {violent_end(status)}" if violent_end(status) else f"ended with status {status}"
        lines = []
        with contextlib.suppress(OSError), (self.folder / _CONSOLE).open("rb") as console:
            console.seek(max(0, console.seek(0, os.SEEK_END) - 300))
            lines = console.read().decode(errors="replace").strip().splitlines()
        return f"{how} ({lines[-1]})" if lines else how


def isolated(
    call: Callable[[], Answer],
    files: Mapping[str, bytes],
    unwanted: Callable[[], bool] = lambda: False,
    progress: Callable[[float], None] = lambda done: None,
) -> Answer:
    """Gives what `call`, which must be picklable, returns in a process of its own among these compressed files.

    The process is ended as soon as `unwanted` is true. `progress` is passed what `call` gives to `tell_progress`.
    """
    files = {**files, _CALL.name: zlib.compress(pickle.dumps(call))}
    with contextlib.closing(Child(answer_call, files=files)) as child:
        while child.process.poll() is None and not unwanted():
            with contextlib.suppress(subprocess.TimeoutExpired):
                child.process.wait(POLL_S)
            with contextlib.suppress(OSError, ValueError):  # nothing new, or half written
                progress(float((child.folder / _PROGRESS).read_bytes()))
                (child.folder / _PROGRESS).unlink()
        if not (child.folder / _ANSWER).exists():
            raise Crashed(f"The simulation's process {child.last_words()}.")
        answer: Answer | Exception = pickle.loads((child.folder / _ANSWER).read_bytes())
    if isinstance(answer, Exception):
        raise answer
    return answer


def tell_progress(done: float) -> None:
    """In the isolated process. It is cheap enough to call at every step."""
    global _progress_due_s
    if time.monotonic() >= _progress_due_s:
        _progress_due_s = time.monotonic() + PROGRESS_EVERY_S
        with contextlib.suppress(OSError):
            _PROGRESS.write_bytes(b"%f" % done)


def answer_call() -> None:
    """The main function of the isolated process."""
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


def end_with_parent() -> None:
    """In the child. The system closes the other end of stdin when the parent dies, however it dies."""
    folder, line = Path.cwd(), os.dup(0)
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)  # so that a stray input() fails instead of hanging

    def watch() -> None:
        os.read(line, 1)
        _kill_descendants(os.getpid())
        shutil.rmtree(folder, ignore_errors=True)
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


def _kill_descendants(pid: int, and_itself: bool = False) -> None:
    family = []
    with contextlib.suppress(psutil.Error):
        root = psutil.Process(pid)
        if and_itself:
            root.suspend()  # or it could start another child between our listing and our killing
            family.append(root)
        family += root.children(recursive=True)
    for process in family:
        with contextlib.suppress(psutil.Error):
            process.kill()
