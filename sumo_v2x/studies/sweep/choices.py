"""Makes points comparable where the traffic chooses their RSUs or ends.

Left to itself, each point would choose as `run` does. Thinner traffic would then get a nearer destination, and look
the better for it.
"""

import logging
from collections import defaultdict
from collections.abc import Collection, Sequence

from sumo_v2x.studies.sweep.point import Point

_ENDS = ("source", "destination")
_CHOSEN = ("rsus", *_ENDS)
# One point's choice is sure to be valid for another only if they agree in these, as given.
_SAME_TASK = (*_CHOSEN, "flows", "vehicle_classes", "backhaul", "rates")
_log = logging.getLogger("sumo_v2x")


def shared(points: Sequence[Point], stored: Collection[str]) -> list[Point]:
    """Each point takes the choice of the first like it. Those whose digests are `stored` keep theirs, and go first."""
    first: dict[object, Point] = {}
    for point in sorted(points, key=lambda point: point.digest not in stored):
        first.setdefault(_given(point, _SAME_TASK), point)
    agreed = [p if p.digest in stored else _following(p, first[_given(p, _SAME_TASK)]) for p in points]
    if any(new.digest != old.digest for new, old in zip(agreed, points, strict=True)):
        _log.info("The traffic would choose other RSUs or ends at some points. To compare, all take the first choice.")
    if _differ(agreed, ("rsus",)):
        _log.warning("Points differ in their automatic RSUs. To compare them, give `rsus` one of the files in rsus/.")
    if ends := _differ(agreed, _ENDS):
        listed = ", ".join(" → ".join(pair) for pair in ends[:4])
        _log.warning("Points differ in their automatic ends (%s). To compare them, give both ends.", listed)
    return agreed


def _given(point: Point, names: Sequence[str]) -> object:
    return point.net_file, *(getattr(point.given, name) for name in names)


def _following(point: Point, first: Point) -> Point:
    return point.with_settings({name: first.settings[name] for name in _CHOSEN if name in first.settings})


def _differ(points: Sequence[Point], names: Sequence[str]) -> list[tuple[str, ...]]:
    """The choices among points that were given the same on one network, if there is more than one."""
    made: dict[object, dict[tuple[str, ...], None]] = defaultdict(dict)  # ordered sets
    for point in points:
        if all(name in point.settings for name in names):
            made[_given(point, names)][tuple(str(point.settings[name]) for name in names)] = None
    return next((list(choices) for choices in made.values() if len(choices) > 1), [])
