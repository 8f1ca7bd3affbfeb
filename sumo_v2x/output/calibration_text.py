"""An old name, until its caller has moved to `summary_text`."""

from sumo_v2x.output.summary_text import calibration_text

__all__ = ["calibration_text"]
