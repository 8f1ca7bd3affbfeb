"""Keeps a run from hanging on the screen: on a display that does not answer, or a window that cannot close."""

import contextlib
import os
import socket
import subprocess
import sys
import threading
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from sumo_v2x.base.errors import InputError
from sumo_v2x.base.system import on_windows
from sumo_v2x.traffic.sumo.config import SumoConfig
from sumo_v2x.traffic.sumo.session import SumoStopped

ANSWER_WITHIN_S = 4.0
_REFUSED = 3
_FIX = "Run it on a desktop, over ssh -X, or as `xvfb-run -a sumo-v2x run --gui --gif run.gif`; or leave out --gui."
_FIX_ON_MACOS = "Install XQuartz (brew install --cask xquartz) and log in again, or leave out --gui."
# In a process of its own, because Xlib has no time limit.
_PROBE = f"""
import ctypes, sys
xlib = ctypes.CDLL("libX11.so.6")
xlib.XOpenDisplay.restype = ctypes.c_void_p
sys.exit(0 if xlib.XOpenDisplay(None) else {_REFUSED})
"""
SIGN_OPTION = "deadlock-output"  # of railways: it stays all but empty, and few scenarios use it
SIGN_FILE = "v2x-window.xml"
LOOK_EVERY_S = 0.25
GRACE_S = 1.0  # for the other outputs to be finished


def check_display() -> None:
    """Raises InputError, before anything starts, if sumo-gui could not open a window."""
    if on_windows():
        return
    display = os.environ.get("DISPLAY")
    if sys.platform == "darwin":  # where XQuartz starts when it is first asked, which the probe would not wait for
        if not display:
            raise InputError(f"sumo-gui needs X11, and DISPLAY is not set. {_FIX_ON_MACOS}")
        return
    if not display:
        raise InputError(f"sumo-gui needs a display, and DISPLAY is not set. {_FIX}")
    if not _answers():
        raise InputError(f"sumo-gui needs a display, and DISPLAY={display!r} does not answer or refuses us. {_FIX}")


def _answers() -> bool:
    """A missing Xlib passes: starting SUMO then names the packages to install."""
    try:
        probe = subprocess.run([sys.executable, "-I", "-c", _PROBE], capture_output=True, timeout=ANSWER_WITHIN_S)
    except subprocess.TimeoutExpired:
        return False
    return probe.returncode != _REFUSED


def sign_options(scenario: Path, folder: Path) -> dict[str, str]:
    """Empty where the scenario asks for that output itself: its file then serves."""
    taken = scenario.is_file() and SumoConfig(scenario).get(SIGN_OPTION)
    return {} if taken else {SIGN_OPTION: str(folder / SIGN_FILE)}


@contextlib.contextmanager
def watchdog(connection: Any) -> Iterator[None]:
    """Ends the run when sumo-gui hangs on its way out.

    sumo-gui 1.28 deadlocks if its window is closed while a screenshot is due: it finishes its output files, then waits
    for the picture for ever. A pause looks the same to a client, so one output file serves as the sign.
    """
    named = Path(connection.simulation.getOption(SIGN_OPTION))
    # SUMO may have added a prefix or a suffix to the name.
    signs = [path for path in named.parent.glob("*") if named.stem in path.name and not _finished(path)]
    over, hung = threading.Event(), threading.Event()

    def watch() -> None:
        while not over.wait(LOOK_EVERY_S):
            if any(map(_finished, signs)) and not over.wait(GRACE_S):
                hung.set()
                with contextlib.suppress(OSError, AttributeError):  # closed meanwhile
                    connection._socket.shutdown(socket.SHUT_RDWR)  # traci has no public way to break off a call
                return

    threading.Thread(target=watch, daemon=True).start()
    try:
        yield
    except Exception:
        if hung.is_set():
            raise SumoStopped("The window was closed.", cleanly=True) from None
        raise
    finally:
        over.set()


def _finished(path: Path) -> bool:
    try:
        return path.read_bytes().rstrip().endswith(b"</additional>")
    except OSError:
        return False
