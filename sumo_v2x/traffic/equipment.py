"""Which vehicles carry data."""

import hashlib
from typing import NamedTuple

from sumo_v2x.network.roads import MOTOR_CLASSES

# SUMO still reads these names, but reports a vehicle by the new one.
OLD_CLASSES = {
    "public_emergency": "emergency",
    "public_authority": "authority",
    "public_army": "army",
    "public_transport": "bus",
    "transport": "truck",
    "lightrail": "tram",
    "cityrail": "rail_urban",
    "rail_slow": "rail",
}


def current_class(name: str) -> str:
    return OLD_CLASSES.get(name, name)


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
