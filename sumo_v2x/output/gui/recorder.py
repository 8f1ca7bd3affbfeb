"""Saves screenshots and the GIF as the run goes, so that both are kept however it ends."""

import contextlib
import logging
import math
import os
import re
import uuid
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from PIL import GifImagePlugin, Image, ImageOps

from sumo_v2x.base.errors import InputError, RunError
from sumo_v2x.engine.settings import Settings, with_home
from sumo_v2x.output.gui import colours
from sumo_v2x.output.gui.canvas import VIEW_ID

MOST_SCREENSHOTS = 200
MOST_FRAMES_PER_S = 20
SHORTEST_GAP_S = 1.0
_SCREENSHOT = re.compile(r"v2x-\d{6,}s\.png")
_log = logging.getLogger("sumo_v2x")
MOST_FRAMES = 300
MOST_BYTES = 20_000_000
LARGEST_PX = (1280, 960)
_UNCHANGED = 255  # the transparent colour
_KEEP_FRAME = 1
_TRAILER = b";"


def check_places(settings: Settings) -> None:
    """Raises InputError if the screenshots or the GIF could not be written, or would replace others."""
    folder, gif = _path(settings.screenshots), _path(settings.gif)
    if folder:
        _check_writable(folder, "--screenshots")
        if _screenshots_in(folder) and not settings.force:
            raise InputError(f"{folder} already holds screenshots. Choose another --screenshots, or add --force.")
    if gif:
        _check_writable(gif.parent, "--gif")
        if gif.suffix.lower() != ".gif" or gif.is_dir() or gif == folder:
            raise InputError(f"--gif {gif} must name a file that ends in .gif, such as run.gif.")
        if gif.exists() and not settings.force:
            raise InputError(f"{gif} already exists. Choose another --gif, or add --force.")


def _path(given: str | None) -> Path | None:
    return Path(with_home(given)) if given else None


def _check_writable(folder: Path, flag: str) -> None:
    try:
        existing = next(path for path in (folder.absolute(), *folder.absolute().parents) if path.exists())
        probe = existing / f".{uuid.uuid4().hex}.tmp"  # on Windows, tempfile would keep trying other names
        probe.touch(exist_ok=False)
        probe.unlink()
    except OSError as error:
        raise InputError(f"Cannot write in {folder} ({error.strerror}). Choose another {flag}.") from None


def _screenshots_in(folder: Path) -> list[Path]:
    return [path for path in folder.glob("*.png") if _SCREENSHOT.fullmatch(path.name)]


class ScreenRecorder:
    """Decides when a picture is due, and saves it. sumo-gui takes it during the step after it is asked to."""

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
        path = folder / f"v2x-{int(time_s):06d}s.png"
        with _writing(path):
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
        cause = error.strerror or error
        raise RunError(f"Cannot write {path} ({cause}). Free some space, or write elsewhere.") from None


class Gif:
    """An animated GIF that is written frame by frame: memory stays flat, and the file is whole after each frame."""

    def __init__(self, path: Path, frame_s: float) -> None:
        self.path, self.frames, self.full = path, 0, False
        self._frame_ms = min(max(round(frame_s * 1000), 20), 60_000)
        self._palette = _palette()
        self._last: NDArray[np.uint8] | None = None

    def add(self, image: Image.Image) -> None:
        if self._last is None:
            image = image.copy()
            image.thumbnail(LARGEST_PX)
        elif image.size != self._last.shape[::-1]:
            image = ImageOps.pad(image, (self._last.shape[1], self._last.shape[0]), color=colours.WHITE)
        frame = image.convert("RGB").quantize(palette=self._palette, dither=Image.Dither.NONE)
        pixels = np.asarray(frame)
        if self._last is None:
            header, _ = GifImagePlugin.getheader(frame, info={"loop": 0, "optimize": False})
            self.path.write_bytes(b"".join(header) + _TRAILER)
        else:
            frame = Image.fromarray(np.where(pixels == self._last, np.uint8(_UNCHANGED), pixels))
        data = b"".join(
            GifImagePlugin.getdata(frame, duration=self._frame_ms, transparency=_UNCHANGED, disposal=_KEEP_FRAME)
        )
        with self.path.open("r+b") as file:
            if file.seek(-len(_TRAILER), os.SEEK_END) + len(data) >= MOST_BYTES:
                self.full = True
                return
            file.write(data + _TRAILER)
        self._last, self.frames = pixels, self.frames + 1
        self.full = self.frames >= MOST_FRAMES


def _palette() -> Image.Image:
    """One for all frames, so that nothing flickers: the overlay's colours, their tints, and a coarse cube."""
    tints = [
        tuple(round(part + (255 - part) * step / 12) for part in colour)
        for colour in colours.ALL
        if min(colour) < 150
        for step in range(1, 12)
    ]
    levels = (0, 85, 170, 255)
    cube = [(red, green, blue) for red in levels for green in levels for blue in levels]
    entries: list[tuple[int, ...]] = [colours.WHITE, *colours.ALL]
    # Pillow matches colours coarsely, and would take a near neighbour for one of the overlay's own.
    entries += [other for other in (*tints, *cube) if min(math.dist(other, own) for own in entries) > 12]
    entries += entries[:1] * (256 - len(entries))  # a repeat is never chosen, which keeps the last one free
    palette = Image.new("P", (1, 1))
    palette.putpalette([part for entry in entries for part in entry])
    return palette
