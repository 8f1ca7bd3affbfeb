"""What a file of counts leaves open: which vehicles it covers, and which time."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from sumo_v2x.base.files.xml import head_text, is_xml, iter_elements
from sumo_v2x.calibration.counts.files import Count


def count_caveats(path: Path, counts: Sequence[Count], definitions: Sequence[Path], run: range | None) -> list[str]:
    """`definitions` are the additional files that may have asked SUMO for the counts, and `run` its seconds."""
    said = [_classes(path, definitions), *_period(counts, run)]
    head = head_text(path)
    if ("meandata_file.xsd" in head or "interval_id" in head) and "entered" in head and "departed" not in head:
        said.append(
            "The counts lack `departed`, so each road's count misses the vehicles that started on it. "
            "Add departed and arrived to the edgeData's writeAttributes."
        )
    return said


def _classes(path: Path, definitions: Sequence[Path]) -> str:
    name = next(iter_elements(path, {"interval"})).get("id") if is_xml(path) else None
    covered = "whichever vehicle classes were counted, which the file does not say"
    for definition in definitions:
        for element in iter_elements(definition, {"edgeData"}):
            if element.get("id") == name and Path(element.get("file", "")).name in path.name:
                types = element.get("vTypes")
                covered = f"only the vehicle types {types}" if types else "all vehicle classes, bicycles and trams too"
    return f"The counts cover {covered}. All are taken to carry data: --vehicle-classes cannot filter a count."


def _period(counts: Sequence[Count], run: range | None) -> Iterator[str]:
    intervals = sorted({(count.begin_s, count.end_s) for count in counts})
    begin_s = end_s = intervals[0][0]
    uncounted_s = 0.0
    for its_begin_s, its_end_s in intervals:
        uncounted_s += max(0.0, its_begin_s - end_s)
        end_s = max(end_s, its_end_s)
    if uncounted_s >= 1:
        yield (
            f"No interval covers {uncounted_s:.10g} s between the first and the last. The rates leave that time out; "
            "if no vehicle came then, add counts of 0."
        )
    if run and (begin_s > run.start + 1 or end_s < run.stop - 1):
        yield (
            f"SUMO was set to run from {run.start} to {run.stop} s, but the intervals cover {begin_s:.10g} to "
            f"{end_s:.10g} s. It writes empty intervals too, so the rest was not counted, and the rates leave it out."
        )
