"""A matplotlib figure that keeps our look wherever it is drawn, and that a notebook shows without pyplot."""

import io
from typing import Any

import matplotlib
from matplotlib.figure import Figure

SCREEN_DPI = 110


class Picture(Figure):
    def __init__(self, look: Any, **options: Any) -> None:
        super().__init__(**options)
        self._look = look

    def savefig(self, *arguments: Any, **options: Any) -> None:
        with matplotlib.rc_context(self._look):
            super().savefig(*arguments, **options)

    def _repr_png_(self) -> bytes:
        buffer = io.BytesIO()
        self.savefig(buffer, format="png", dpi=SCREEN_DPI)
        return buffer.getvalue()
