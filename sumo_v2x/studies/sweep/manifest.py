"""sweep.json, and what has changed since it was last written."""

from collections.abc import Mapping, Sequence
from typing import Any

from sumo_v2x.base.version import __version__
from sumo_v2x.studies.sweep.parcel import DIGEST_PREFIX
from sumo_v2x.studies.sweep.preparation import Study
from sumo_v2x.studies.sweep.store import FORMAT
from sumo_v2x.studies.sweep.task import releases


def manifest(study: Study, complete: bool = False, plots: Sequence[str] = ()) -> dict[str, Any]:
    return {
        "format": FORMAT,
        "kind": "sweep",
        "version": __version__,
        "releases": releases(),
        "complete": complete,
        "grid": study.axes,
        "seeds": study.seeds,
        "policies": study.policies,
        "plots": list(plots),
        "points": [
            {"point": point.number, "values": point.values, "digest": point.digest, "settings": point.settings}
            for point in study.points
        ],
    }


def changes(earlier: Mapping[str, Any], study: Study) -> list[str]:
    """What differs at the points that the earlier sweep had too."""
    before = {frozenset(point["values"].items()): point for point in earlier["points"]}
    found: dict[str, None] = {}
    for point in study.points:
        old = before.get(frozenset(point.values.items()))
        if old is None or old["digest"] == point.digest:
            continue
        pairs = {
            name: (old["settings"].get(name), point.settings.get(name)) for name in old["settings"] | point.settings
        }
        differing = [_change(name, *pair) for name, pair in pairs.items() if pair[0] != pair[1]]
        found |= dict.fromkeys(differing or ["the code of a policy"])
    return list(found)


def _change(name: str, old: object, new: object) -> str:
    same_names = DIGEST_PREFIX.sub("", str(old)) == DIGEST_PREFIX.sub("", str(new))
    return f"the files of {name}" if same_names else name
