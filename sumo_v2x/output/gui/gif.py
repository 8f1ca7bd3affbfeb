"""An animated GIF that is written frame by frame: memory stays flat, and the file is whole after each frame."""

import math
import os
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from PIL import GifImagePlugin, Image, ImageOps

from sumo_v2x.output.gui import colours

MOST_FRAMES = 300
MOST_BYTES = 20_000_000
LARGEST_PX = (1280, 960)
_UNCHANGED = 255  # the transparent colour
_KEEP_FRAME = 1
_TRAILER = b";"


class Gif:
    def __init__(self, path: Path, frame_s: float) -> None:
        self.path, self.frames, self.full = path, 0, False
        self._frame_ms = min(max(round(frame_s * 1000), 20), 60_000)
        self._palette = _palette()
        self._last: NDArray[np.uint8] | None = None

    def add(self, image: Image.Image) -> None:
        if self._last is None:
            image = image.copy()
            image.thumbnail(LARGEST_PX)
        elif image.size != (size := (self._last.shape[1], self._last.shape[0])):
            image = ImageOps.pad(image, size, color=colours.WHITE)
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
