"""What a run tells its user besides the figures.

Make a remark only where it is true, bears on a figure, and the user can act on it.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

# What each kind bears on. One that is not listed bears on every figure.
ON_CELLS = frozenset({"one_carriageway", "long_cell", "cut_cell", "cell_times"})  # on no policy that ignores cells
ON_DETAILS = frozenset({"prediction", "transit", "cellular_rate"})  # only on transit, rate and their predictions
ON_METHOD = frozenset({"no_effect", "seed", "teleports"})  # on how the run was made, and not on how to read it


@dataclass(frozen=True)
class Remark:
    """Code goes by `kind` and `policies`. It never reads `text`."""

    kind: str
    text: str
    policies: tuple[str, ...] = ()  # those whose figures it bears on; empty for all

    @property
    def changes_headline(self) -> bool:
        """Whether it changes how deliveries, latency and the share on time are to be read."""
        return self.kind not in ON_DETAILS | ON_METHOD


def as_remarks(said: Iterable[str | Remark], kind: str, policies: tuple[str, ...] = ()) -> list[Remark]:
    """Gives a kind to plain sentences: those of a user's router, and those that a file holds."""
    return [one if isinstance(one, Remark) else Remark(kind, str(one), policies) for one in said]


def to_json(remarks: Iterable[Remark]) -> dict[str, list[Any]]:
    """Two keys of a stored summary: the records, and their sentences alone."""
    unique = list(dict.fromkeys(remarks))
    return {
        "caveats": list(dict.fromkeys(remark.text for remark in unique)),
        "remarks": [{"kind": one.kind, "policies": list(one.policies), "text": one.text} for one in unique],
    }


def from_json(stored: Mapping[str, Any]) -> list[Remark]:
    """An earlier release stored only the sentences."""
    if stored.get("remarks") is None:
        return as_remarks(stored.get("caveats") or (), "stored")
    return [Remark(one["kind"], one["text"], tuple(one["policies"])) for one in stored["remarks"]]
