"""The look that all plots share. Figures are made without pyplot, so a host program's backend is left alone."""

import contextlib
import io
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any

from sumo_v2x.base.files.write import write_atomic

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# Okabe and Ito's colours, which stay distinct for colour-blind readers.
_OKABE_ITO = ("#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#D55E00", "#555555", "#B8A800")
COLOURS = (*_OKABE_ITO, "#882255", "#332288", "#8C6239", "#99A8B8")  # enough for all built-in policies and one more
_STYLE: Any = {
    "axes.prop_cycle": f"cycler(color={list(COLOURS)})",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "grid.color": "#e6e6e6",
    "font.size": 9,
    "legend.frameon": False,
    "figure.constrained_layout.use": True,
    "text.parse_math": False,  # a $ in a user's id is a $
    "savefig.dpi": 200,
    "svg.hashsalt": "sumo_v2x",
    "pdf.fonttype": 42,
}
_UNDATED: dict[str, dict[str, Any]] = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}


@contextlib.contextmanager
def figure(width_in: float, height_in: float) -> Iterator["Figure"]:
    """Draw inside the block, where the style holds."""
    import matplotlib

    from sumo_v2x.output.picture import Picture

    with matplotlib.rc_context(_STYLE):
        yield Picture(_STYLE, figsize=(width_in, height_in))


def rendered(drawn: "Figure", kind: str) -> bytes:
    buffer = io.BytesIO()
    drawn.savefig(buffer, format=kind, metadata=_UNDATED.get(kind))
    return buffer.getvalue()


def save(drawn: "Figure", path: Path) -> None:
    write_atomic(path, rendered(drawn, path.suffix[1:]))
