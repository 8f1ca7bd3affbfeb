"""Fields of records as arrays."""

from collections.abc import Sequence
from operator import attrgetter

import numpy as np

from sumo_v2x.model.parameters import Floats


def column(records: Sequence[object], name: str) -> Floats:
    """None becomes NaN. Values are rounded as the CSV files round them, so that a folder gives the same page."""
    values = np.array(list(map(attrgetter(name), records)), dtype=float)
    return np.where(np.abs(values) >= 1e-3, values.round(6), values.round(9))


def thinned(count: int, most: int) -> list[int]:
    """At most that many evenly spread indices, the first and the last among them."""
    return [round(place) for place in np.linspace(0, count - 1, min(count, most)).tolist()]
