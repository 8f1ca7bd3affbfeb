"""Finds out, before anything starts, whether sumo-gui could open a window."""

import os
import subprocess
import sys

from sumo_v2x.base.errors import InputError

ANSWER_WITHIN_S = 4.0
_REFUSED = 3
_FIX = "Run it on a desktop, over ssh -X, or as `xvfb-run -a sumo-v2x run --gui --gif run.gif`; or leave out --gui."
# In a process of its own, because Xlib has no time limit.
_PROBE = f"""
import ctypes, sys
xlib = ctypes.CDLL("libX11.so.6")
xlib.XOpenDisplay.restype = ctypes.c_void_p
sys.exit(0 if xlib.XOpenDisplay(None) else {_REFUSED})
"""


def check_display() -> None:
    if sys.platform in ("darwin", "win32"):
        return
    display = os.environ.get("DISPLAY")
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
