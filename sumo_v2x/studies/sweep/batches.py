"""Which points share a SUMO run."""

from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from sumo_v2x.studies.sweep.point import Point

# Every point of a batch keeps its bundles and its log of visits until the run ends.
MAX_POINTS = 50
MAX_BUNDLES = 200_000


class Batch(NamedTuple):
    points: tuple[Point, ...]
    seed: int
    crashed_before: bool = False

    def after_crash(self) -> list["Batch"]:
        """Halves, which corner a point that kills its process. A lone point gets one more try."""
        if len(self.points) == 1 and self.crashed_before:
            return []
        middle = len(self.points) // 2
        return [Batch(half, self.seed, True) for half in (self.points[:middle], self.points[middle:]) if half]


def batches(runs: Iterable[tuple[Point, int]]) -> list[Batch]:
    """Seed by seed, so that a sweep that is cut short covers the whole grid with fewer seeds."""
    groups: dict[tuple[int, str], dict[str, Point]] = defaultdict(dict)
    for point, seed in runs:
        groups[seed, point.traffic].setdefault(point.digest, point)  # two values can mean the same
    made = []
    for (seed, _), group in sorted(groups.items()):
        taken: list[Point] = []
        for point in group.values():
            if taken and (len(taken) == MAX_POINTS or sum(p.bundles for p in (*taken, point)) > MAX_BUNDLES):
                made.append(Batch(tuple(taken), seed))
                taken = []
            taken.append(point)
        made.append(Batch(tuple(taken), seed))
    return made
