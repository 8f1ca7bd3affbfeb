"""Ends the run when sumo-gui hangs on its way out.

sumo-gui 1.28 deadlocks if its window is closed while a screenshot is due: it finishes its output files, then waits for
the picture for ever, and TraCI with it. A pause looks the same to a client, so one output file serves as the sign.
"""

import contextlib
import socket
import threading
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from sumo_v2x.traffic.sumo.config import SumoConfig
from sumo_v2x.traffic.sumo.session import SumoStopped

SIGN_OPTION = "deadlock-output"  # of railways: it stays all but empty, and few scenarios use it
SIGN_FILE = "v2x-window.xml"
LOOK_EVERY_S = 0.25
GRACE_S = 1.0  # for the other outputs to be finished


def sign_options(scenario: Path, folder: Path) -> dict[str, str]:
    """Empty where the scenario asks for that output itself: its file then serves."""
    taken = scenario.is_file() and SumoConfig(scenario).get(SIGN_OPTION)
    return {} if taken else {SIGN_OPTION: str(folder / SIGN_FILE)}


@contextlib.contextmanager
def watchdog(connection: Any) -> Iterator[None]:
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
