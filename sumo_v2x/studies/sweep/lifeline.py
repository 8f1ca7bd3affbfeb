"""Child processes that end when their parent does, even if it is killed."""

import contextlib
import os
import shutil
import subprocess
import sys
import threading
from collections.abc import Callable
from pathlib import Path

import psutil  # type: ignore[import-untyped]

CONSOLE = "console.log"


def spawn(main: Callable[..., None], folder: Path, *arguments: str) -> subprocess.Popen[bytes]:
    """Runs `main(*arguments)` in a new interpreter that works in `folder` and owns it.

    Not multiprocessing, which would run the user's script again and is barred to Dask's daemonic workers.
    """
    code = (
        f"import sys; from {__name__} import hold; hold(); "
        f"from {main.__module__} import {main.__name__} as main; main(*sys.argv[1:])"
    )
    environment = {
        "OPENBLAS_NUM_THREADS": "1",
        **os.environ,
        "PYTHONPATH": os.pathsep.join(str(Path(entry).absolute()) for entry in sys.path),
        "TMPDIR": str(folder),
    }
    with (folder / CONSOLE).open("ab") as console:
        return subprocess.Popen(
            [sys.executable, "-c", code, *arguments],
            stdin=subprocess.PIPE,
            stdout=console,
            stderr=console,
            cwd=folder,
            env=environment,
            start_new_session=True,  # Ctrl-C reaches the parent alone, which then ends us in order
        )


def hold() -> None:
    """In the child. The system closes the other end of stdin when the parent dies, however it dies."""
    folder, line = Path.cwd(), os.dup(0)
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)  # so that a stray input() fails instead of hanging

    def watch() -> None:
        os.read(line, 1)
        _kill_descendants(os.getpid())
        shutil.rmtree(folder, ignore_errors=True)
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


def end(process: subprocess.Popen[bytes]) -> None:
    if process.poll() is None:
        _kill_descendants(process.pid, and_itself=True)
    process.wait()
    assert process.stdin is not None
    process.stdin.close()


def last_words(process: subprocess.Popen[bytes], folder: Path) -> str:
    """How a process ended, and the last line that it printed."""
    status = process.returncode
    how = f"was killed by signal {-status}" if status < 0 else f"ended with status {status}"
    with contextlib.suppress(OSError), (folder / CONSOLE).open("rb") as console:
        console.seek(max(0, console.seek(0, os.SEEK_END) - 300))
        if lines := console.read().decode(errors="replace").strip().splitlines():
            return f"{how} ({lines[-1]})"
    return how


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
