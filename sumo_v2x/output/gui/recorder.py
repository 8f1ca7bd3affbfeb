"""Saves screenshots and the GIF as the run goes, so that both are kept however it ends."""

import contextlib
import logging
import math
import re
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from PIL import Image

from sumo_v2x.base.errors import InputError, RunError
from sumo_v2x.engine.settings import Settings
from sumo_v2x.output.gui.camera import VIEW_ID
from sumo_v2x.output.gui.gif import Gif

MOST_SCREENSHOTS = 200
MOST_FRAMES_PER_S = 20
SHORTEST_GAP_S = 1.0
_SCREENSHOT = re.compile(r"v2x-\d{6,}s\.png")
_log = logging.getLogger("sumo_v2x")


def check_places(settings: Settings) -> None:
    """Writes nothing that lasts."""
    if folder := _path(settings.screenshots):
        _check_writable(folder, "--screenshots")
        if _screenshots_in(folder) and not settings.force:
            raise InputError(f"{folder} already holds screenshots. Choose another --screenshots, or add --force.")
    if gif := _path(settings.gif):
        _check_writable(gif.parent, "--gif")
        if gif.suffix.lower() != ".gif" or gif.is_dir() or gif == folder:
            raise InputError(f"--gif {gif} must name a file that ends in .gif, such as run.gif.")
        if gif.exists() and not settings.force:
            raise InputError(f"{gif} already exists. Choose another --gif, or add --force.")


def _path(given: str | None) -> Path | None:
    return Path(given).expanduser() if given else None


def _check_writable(folder: Path, flag: str) -> None:
    try:
        existing = next(path for path in (folder.absolute(), *folder.absolute().parents) if path.exists())
        tempfile.TemporaryFile(dir=existing).close()
    except OSError as error:
        raise InputError(f"Cannot write in {folder} ({error.strerror}). Choose another {flag}.") from None


def _screenshots_in(folder: Path) -> list[Path]:
    return [path for path in folder.glob("*.png") if _SCREENSHOT.fullmatch(path.name)]


class Recorder:
    """sumo-gui takes a picture during the step after it is asked to."""

    def __init__(self, sumo: Any, settings: Settings, scratch: Path, end_s: float) -> None:
        self._gui, self._file, self._end_s = sumo.gui, scratch / "frame.bmp", end_s
        step_s = sumo.simulation.getDeltaT()
        self._frame_gap_s = step_s * math.ceil(max(SHORTEST_GAP_S, settings.speed / MOST_FRAMES_PER_S) / step_s - 1e-6)
        self._folder, gif = _path(settings.screenshots), _path(settings.gif)
        self._gif = Gif(gif, self._frame_gap_s / settings.speed) if gif else None
        self._screenshots = 0
        self._screenshot_due_s = -math.inf if self._folder else math.inf
        self._frame_due_s = -math.inf if gif else math.inf
        self._asked_s: float | None = None

    def due(self, now_s: float) -> bool:
        return now_s >= min(self._screenshot_due_s, self._frame_due_s)

    def ask(self, now_s: float) -> None:
        self._gui.screenshot(VIEW_ID, str(self._file))
        self._asked_s = now_s

    def collect(self) -> None:
        asked_s, self._asked_s = self._asked_s, None
        if asked_s is None or not self._file.exists():
            return
        with Image.open(self._file) as image:
            if self._folder and asked_s >= self._screenshot_due_s:
                self._save_screenshot(self._folder, image, asked_s)
            if self._gif and asked_s >= self._frame_due_s:
                with _writing(self._gif.path):
                    self._gif.add(image)
                self._frame_due_s = math.inf if self._gif.full else asked_s + self._frame_gap_s - 1e-6
        self._file.unlink()

    def _save_screenshot(self, folder: Path, image: Image.Image, time_s: float) -> None:
        with _writing(path := folder / f"v2x-{int(time_s):06d}s.png"):
            if not self._screenshots:
                for earlier in _screenshots_in(folder):  # --force was given: two runs must not pass for one
                    earlier.unlink()
            image.convert("RGB").save(path, compress_level=3)
        self._screenshots += 1
        gap_s = (self._end_s - time_s) / (MOST_SCREENSHOTS - self._screenshots + 1)
        self._screenshot_due_s = time_s + max(SHORTEST_GAP_S, gap_s) - 1e-6

    def report(self) -> None:
        if self._screenshots:
            _log.info("Saved %d screenshots in %s.", self._screenshots, self._folder)
        if self._gif and self._gif.frames:
            limit = ", which is as long as a GIF gets" if self._gif.full else ""
            _log.info("Saved %d frames in %s%s.", self._gif.frames, self._gif.path, limit)
        elif (self._gif or self._folder) and not self._screenshots:
            _log.warning("No picture was saved: the run ended before there was a bundle to show.")


@contextlib.contextmanager
def _writing(path: Path) -> Iterator[None]:
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        yield
    except OSError as error:
        raise RunError(
            f"Cannot write {path} ({error.strerror or error}). Free some space, or write elsewhere."
        ) from None
