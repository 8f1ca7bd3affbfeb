"""Old names, until their callers have moved to `text` and `summary_text`."""

from sumo_v2x.output.summary_text import RATE_NOTE, busy_duration_s, run_text
from sumo_v2x.output.text import NOTHING, aligned, decimals, number, rate_unit, shortened, with_interval

closing_text = run_text
__all__ = [
    "NOTHING",
    "RATE_NOTE",
    "aligned",
    "busy_duration_s",
    "decimals",
    "number",
    "rate_unit",
    "shortened",
    "with_interval",
]
