"""report.html: one page that opens offline.

The figures are inline SVG and HTML rather than pictures, so that they reflow in a narrow window, show ids in any
script, and are escaped by the same template engine as the text.
"""

from pathlib import Path

from sumo_v2x.base.errors import InputError
from sumo_v2x.base.files.write import write_atomic
from sumo_v2x.output.folder import REPORT
from sumo_v2x.output.report.page import render
from sumo_v2x.output.results import Results


def write(results: Results) -> Path:
    """Writes the page into the results' folder, in place of any that is there."""
    if results.folder is None:
        raise InputError("These results have no folder for a report. Call `save(folder)` first.")
    path = results.folder / REPORT
    write_atomic(path, render(results))
    return path
