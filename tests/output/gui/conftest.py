"""A private X server, and a way to close the window on it as a window manager would."""

import contextlib
import ctypes
import shutil
import subprocess
from collections.abc import Iterator

import pytest


class Screen:
    def __init__(self, server: subprocess.Popen, name: str) -> None:
        self.server, self.name = server, name

    def close_windows(self) -> None:
        xlib, window = ctypes.CDLL("libX11.so.6"), ctypes.c_ulong
        xlib.XOpenDisplay.restype = ctypes.c_void_p
        xlib.XDefaultRootWindow.restype = xlib.XInternAtom.restype = window
        display = ctypes.c_void_p(xlib.XOpenDisplay(self.name.encode()))
        children, count, unused = ctypes.POINTER(window)(), ctypes.c_uint(), window()
        answers = map(ctypes.byref, (unused, unused, children, count))
        xlib.XQueryTree(display, window(xlib.XDefaultRootWindow(display)), *answers)
        protocols, delete = (xlib.XInternAtom(display, name, 0) for name in (b"WM_PROTOCOLS", b"WM_DELETE_WINDOW"))
        for child in children[: count.value]:
            title = ctypes.c_char_p()
            xlib.XFetchName(display, window(child), ctypes.byref(title))
            if b".sumocfg" in (title.value or b""):
                client_message = (ctypes.c_long * 24)(33, 0, 1, 0, child, protocols, 32, delete)
                xlib.XSendEvent(display, window(child), 0, ctypes.c_long(0), client_message)
        xlib.XCloseDisplay(display)


@contextlib.contextmanager
def _xvfb() -> Iterator[Screen]:
    if not shutil.which("Xvfb"):
        pytest.skip("Xvfb is not installed")
    command = ["Xvfb", "-displayfd", "1", "-screen", "0", "1280x1024x24", "-nolisten", "tcp", "-noreset"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as server:
        try:
            number = server.stdout.readline().strip()
            assert number, "Xvfb did not start"
            yield Screen(server, f":{number}")
        finally:
            server.terminate()


@pytest.fixture
def screen(monkeypatch, tmp_path) -> Iterator[Screen]:
    with _xvfb() as started:
        monkeypatch.setenv("DISPLAY", started.name)
        monkeypatch.setenv("HOME", str(tmp_path))  # sumo-gui keeps its preferences there
        yield started
