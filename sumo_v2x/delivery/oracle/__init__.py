"""The oracle: the earliest delivery possible for each bundle, with all traffic known and no competing bundle.

A bundle floods every contact at the radio's top rate, and no transfer waits for another. Only the search depends on
the reach: cells leave a short log of visits to go through at the end, while contacts in range are too many to keep.
"""

from abc import ABC, abstractmethod

from sumo_v2x.delivery.bundles import Bundle


class Oracle(ABC):
    def __init__(self) -> None:
        self.bundles: list[Bundle] = []  # in order of creation

    def end_step(self) -> None:  # noqa: B027
        """All that happened in the latest step is known."""

    @abstractmethod
    def latencies_s(self) -> dict[int, float]:
        """By bundle number. It lacks those that could not have been delivered by now."""
