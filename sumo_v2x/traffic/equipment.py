"""Which vehicles carry data."""

import hashlib
from typing import NamedTuple

from sumo_v2x.network.roads import MOTOR_CLASSES


class Equipment(NamedTuple):
    classes: frozenset[str] = frozenset(MOTOR_CLASSES)
    penetration: float = 1.0
    seed: int = 1

    def fitted(self, vehicle: str, vehicle_class: str) -> bool:
        """The draw depends on the id and seed alone, so a higher share keeps the vehicles of a lower one."""
        if vehicle_class not in self.classes:
            return False
        if self.penetration >= 1:
            return True
        digest = hashlib.blake2b(f"{self.seed}:{vehicle}".encode(), digest_size=8).digest()
        return int.from_bytes(digest) / 2**64 < self.penetration
