import signal
import sys

import pytest

import sumo_v2x
from sumo_v2x.base.errors import InputError
from sumo_v2x.output.gui import display


def test_no_display_says_what_to_do_and_leaves_nothing(monkeypatch, tmp_path):
    monkeypatch.delenv("DISPLAY", raising=False)
    with pytest.raises(InputError, match=r"DISPLAY is not set.*xvfb-run"):
        sumo_v2x.run(gui=True, out=tmp_path / "run")
    assert not list(tmp_path.iterdir())


@pytest.mark.slow
def test_a_display_that_has_died_is_refused(screen, monkeypatch):
    monkeypatch.setenv("DISPLAY", f"unix/{screen.name}")  # or Xlib would go on to try TCP
    display.check_display()
    screen.server.terminate()
    screen.server.wait()
    with pytest.raises(InputError, match=r"does not answer.*xvfb-run"):
        display.check_display()


@pytest.mark.slow
def test_a_display_that_hangs_is_refused(screen, monkeypatch):
    monkeypatch.setattr(display, "ANSWER_WITHIN_S", 0.5)
    screen.server.send_signal(signal.SIGSTOP)
    try:
        with pytest.raises(InputError, match="does not answer"):
            display.check_display()
    finally:
        screen.server.send_signal(signal.SIGCONT)


def test_windows_needs_no_display_variable(monkeypatch):
    monkeypatch.delenv("DISPLAY", raising=False)
    monkeypatch.setattr(sys, "platform", "win32")
    display.check_display()


def test_macos_needs_xquartz(monkeypatch):
    monkeypatch.setattr(sys, "platform", "darwin")
    monkeypatch.setenv("DISPLAY", "/private/tmp/com.apple.launchd.abc/org.xquartz:0")
    display.check_display()
    monkeypatch.delenv("DISPLAY")
    with pytest.raises(InputError, match="Install XQuartz"):
        display.check_display()
